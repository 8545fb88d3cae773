//! The continuous background of each site: its power at each frequency, given the mouse's state.
//!
//! Shapes follow the median spectra by stage of the mice of Wang, Guan, Yu et al., with the stronger NREM
//! delta that most laboratories see.

use crate::Site;
use crate::schedule::State;

/// Frames last two seconds, so their bins are half a hertz apart.
const BIN_HZ: f64 = 0.5;

/// A density in µV²/Hz at each of [`KNOTS_HZ`].
type Shape = [f64; 14];

const KNOTS_HZ: Shape = [0.5, 1.0, 2.0, 3.0, 4.0, 6.0, 8.0, 10.0, 12.0, 15.0, 20.0, 30.0, 60.0, 100.0];
const CORTEX_WAKE: Shape = [70., 150., 180., 170., 160., 140., 105., 75., 52., 34., 22., 11., 2.4, 0.5];
const CORTEX_NREM: Shape = [90., 260., 560., 600., 450., 295., 200., 130., 90., 52., 26., 9., 1.1, 0.25];
const CORTEX_REM: Shape = [35., 80., 120., 120., 105., 95., 90., 75., 54., 38., 23., 10., 2.1, 0.4];
const SLOW_WAVES: Shape = [120., 420., 800., 680., 340., 90., 30., 12., 5., 2., 1., 0.1, 0.01, 0.01];
const CEREBELLUM_WAKE: Shape = [90., 150., 110., 68., 50., 28., 19., 16., 12., 8., 6., 4., 2., 1.];
const CEREBELLUM_SLEEP: Shape = [9., 17., 18., 15., 12., 8., 6., 4.8, 3.5, 2.8, 2.1, 1.3, 0.5, 0.2];
const MUSCLE: Shape = [0.01, 0.03, 0.06, 0.1, 0.17, 0.23, 0.3, 0.42, 0.5, 0.55, 0.7, 1.0, 1.3, 1.0];
const ORBIT: Shape = [50., 45., 25., 16., 11., 7., 5., 3., 2., 1.4, 0.9, 0.5, 0.2, 0.1];

/// The shapes, sampled at a frame's bins.
pub(crate) struct Palette {
    cortex_wake: Vec<f32>,
    cortex_nrem: Vec<f32>,
    cortex_rem: Vec<f32>,
    slow_waves: Vec<f32>,
    cerebellum_wake: Vec<f32>,
    cerebellum_sleep: Vec<f32>,
    muscle: Vec<f32>,
    orbit: Vec<f32>,
}

impl Palette {
    pub(crate) fn new(bins: usize) -> Self {
        let sampled = |shape| (0..bins).map(|bin| density_at(shape, bin as f64 * BIN_HZ) as f32).collect();
        Self {
            cortex_wake: sampled(&CORTEX_WAKE),
            cortex_nrem: sampled(&CORTEX_NREM),
            cortex_rem: sampled(&CORTEX_REM),
            slow_waves: sampled(&SLOW_WAVES),
            cerebellum_wake: sampled(&CEREBELLUM_WAKE),
            cerebellum_sleep: sampled(&CEREBELLUM_SLEEP),
            muscle: sampled(&MUSCLE),
            orbit: sampled(&ORBIT),
        }
    }

    /// Fills `density`, in µV²/Hz. `theta_drift`, from 0 to 1, moves the theta peak.
    pub(crate) fn mix(&self, site: Site, state: State, theta_drift: f64, density: &mut [f32]) {
        let State { wake, nrem, rem, activity, depth, phasic } = state;
        let rem_theta_hz = 6.9 + 0.7 * theta_drift + 0.9 * phasic;
        density.fill(0.0);
        match site {
            Site::Cortex => {
                add(density, &self.cortex_wake, wake * (1.05 - 0.2 * activity));
                add(density, &self.cortex_nrem, nrem * (0.8 + 0.4 * depth));
                add(density, &self.slow_waves, nrem * 1.3 * depth * depth);
                add(density, &self.cortex_rem, rem);
                add_peak(
                    density,
                    6.4 + 1.8 * activity + 0.6 * theta_drift,
                    1.2,
                    wake * (35. + 150. * activity),
                );
                add_peak(density, rem_theta_hz, 0.55, rem * (850.0 + 450.0 * phasic));
                add_peak(density, 2.0 * rem_theta_hz, 0.9, rem * 16.0);
            }
            Site::Cerebellum => {
                add(density, &self.cerebellum_sleep, 0.9 + nrem * 0.3 * depth);
                add(density, &self.cerebellum_wake, wake * (0.2 + 1.2 * activity));
                add_peak(density, rem_theta_hz, 0.6, rem * 3.0);
            }
            Site::Neck => add(density, &self.muscle, 1.0),
            Site::Eye => {
                add(density, &self.orbit, 1.0 + wake * 2.0 * activity);
                // An electrode by the eye also picks up the frontal cortex.
                add(density, &self.cortex_nrem, nrem * 0.04);
            }
        }
    }
}

fn add(density: &mut [f32], shape: &[f32], weight: f64) {
    if weight > 0.0 {
        density.iter_mut().zip(shape).for_each(|(sum, part)| *sum += part * weight as f32);
    }
}

fn add_peak(density: &mut [f32], centre_hz: f64, width_hz: f64, height: f64) {
    if height > 0.0 {
        let bin_at = |widths: f64| ((centre_hz + widths * width_hz) / BIN_HZ) as usize;
        for (bin, sum) in density.iter_mut().enumerate().take(bin_at(3.0) + 2).skip(bin_at(-3.0)) {
            let distance = ((bin as f64 * BIN_HZ - centre_hz) / width_hz) as f32;
            *sum += height as f32 * (-0.5 * distance * distance).exp();
        }
    }
}

/// Straight lines on log-log axes between the knots, and a steep fall above the last.
fn density_at(shape: &Shape, hz: f64) -> f64 {
    let last = shape.len() - 1;
    match KNOTS_HZ.partition_point(|&knot| knot <= hz) {
        0 => 0.0,
        above if above > last => shape[last] * (KNOTS_HZ[last] / hz).powi(3),
        above => {
            let along = (hz / KNOTS_HZ[above - 1]).ln() / (KNOTS_HZ[above] / KNOTS_HZ[above - 1]).ln();
            shape[above - 1] * (shape[above] / shape[above - 1]).powf(along)
        }
    }
}
