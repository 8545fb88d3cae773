//! Steep filters without delay, applied to a whole stretch through its Fourier transform.

use std::f64::consts::PI;

use std::sync::Arc;

use realfft::num_complex::Complex32;
use realfft::{ComplexToReal, RealFftPlanner};

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Passband {
    /// Where half of the amplitude passes.
    pub corners_hz: [f64; 2],
    /// How wide the raised cosine around each corner is.
    pub slopes_hz: [f64; 2],
}

impl Passband {
    /// The filter that passes all from `low_hz` to `high_hz` whole, and nothing `slope_hz` beyond.
    pub fn flat(low_hz: f64, high_hz: f64, slope_hz: f64) -> Self {
        let lower_hz = slope_hz.min(low_hz);
        Self {
            corners_hz: [low_hz - lower_hz / 2.0, high_hz + slope_hz / 2.0],
            slopes_hz: [lower_hz, slope_hz],
        }
    }

    fn gain(self, hz: f64) -> f64 {
        let edge = |inside_hz: f64, slope_hz: f64| match inside_hz / slope_hz {
            0.5.. => 1.0,
            along @ -0.5.. => 0.5 + 0.5 * (PI * along).sin(),
            _ => 0.0,
        };
        edge(hz - self.corners_hz[0], self.slopes_hz[0]) * edge(self.corners_hz[1] - hz, self.slopes_hz[1])
    }

    /// The samples through each of `bands`. Gaps (NaN) are bridged by straight lines first. A few times the
    /// reciprocal of the narrowest slope is spoiled at either end.
    pub fn apply<const N: usize>(bands: [Self; N], samples: &[f32], rate_hz: f64) -> [Vec<f32>; N] {
        let length = samples.len().next_power_of_two().max(2);
        let mut planner = RealFftPlanner::<f32>::new();
        let (forward, inverse) = (planner.plan_fft_forward(length), planner.plan_fft_inverse(length));
        let mut spectrum = forward.make_output_vec();
        forward.process(&mut bridged(samples, length), &mut spectrum).expect("the lengths are the plan's");
        bands.map(|band| {
            let passed = |(bin, value): (usize, &Complex32)| {
                value * (band.gain(bin as f64 * rate_hz / length as f64) / length as f64) as f32
            };
            let mut passed: Vec<Complex32> = spectrum.iter().enumerate().map(passed).collect();
            for outermost in [0, length / 2] {
                passed[outermost].im = 0.0;
            }
            let mut filtered = inverse.make_output_vec();
            inverse.process(&mut passed, &mut filtered).expect("the lengths are the plan's");
            filtered.truncate(samples.len());
            filtered
        })
    }
}

/// `length` values that start and end at zero and have no jump but the signal's own.
fn bridged(samples: &[f32], length: usize) -> Vec<f32> {
    let first = samples.iter().copied().find(|sample| sample.is_finite()).unwrap_or(0.0);
    let mut values: Vec<f32> = samples.iter().map(|sample| sample - first).collect();
    values.resize(length, f32::NAN);
    let mut next = 0;
    while let Some(start) = values[next..].iter().position(|value| !value.is_finite()).map(|at| next + at) {
        next = values[start..].iter().position(|value| value.is_finite()).map_or(length, |at| start + at);
        let from = start.checked_sub(1).map_or(0.0, |before| values[before]);
        let step = (values.get(next).unwrap_or(&0.0) - from) / (next - start + 1) as f32;
        values[start..next]
            .iter_mut()
            .zip(1..)
            .for_each(|(value, steps)| *value = from + step * steps as f32);
    }
    values
}

/// For the simulator, and no part of this crate's contract. Each crate that plans a transform compiles all of the FFT.
#[doc(hidden)]
#[inline(never)]
pub fn inverse_fft(length: usize) -> Arc<dyn ComplexToReal<f32>> {
    RealFftPlanner::new().plan_fft_inverse(length)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_band_passes_whole_and_on_time_beside_an_offset_and_a_gap() {
        let wave = |hz: f64, index: usize| (2.0 * PI * hz * index as f64 / 100.0).sin() as f32;
        let mut samples: Vec<f32> = (0..6000).map(|at| 1e4 + wave(12.0, at) + 9.0 * wave(8.0, at)).collect();
        samples[500..900].fill(f32::NAN);
        let corner = Passband { corners_hz: [12.0, 16.0], slopes_hz: [1.5; 2] };
        let [whole, half] = Passband::apply([Passband::flat(11.0, 16.0, 1.5), corner], &samples, 100.0);
        for at in 2000..5000 {
            assert!(
                (whole[at] - wave(12.0, at)).abs() < 5e-3 && (half[at] - wave(12.0, at) / 2.0).abs() < 5e-3
            );
        }
    }
}
