//! Keeping every nth sample, after a filter that removes what would fold into the rest.

use std::f64::consts::PI;

use crate::vectorised;

/// New samples on either side that each is made from.
const REACH: usize = 13;
/// Of the Kaiser window. With this reach, the filter is flat up to 0.4 of the new rate and 80 dB down from 0.6.
const BETA: f64 = 8.1;
/// Sums that are kept apart, so that the compiler can add them side by side.
const LANES: usize = 16;

/// A windowed-sinc low-pass without delay, computed only at the samples that are kept.
#[derive(Clone, Debug)]
pub struct Decimator {
    factor: usize,
    taps: Vec<f32>,
}

impl Decimator {
    pub fn new(factor: usize) -> Self {
        let factor = factor.max(1);
        let margin = REACH * factor;
        let tap = |index: usize| {
            let distance = (index as f64 - margin as f64) / factor as f64;
            let sinc = if index == margin { 1.0 } else { (PI * distance).sin() / (PI * distance) };
            sinc * bessel_i0(BETA * (1.0 - (distance / REACH as f64).powi(2)).sqrt())
        };
        let sum: f64 = (0..=2 * margin).map(tap).sum();
        Self { factor, taps: (0..=2 * margin).map(|index| (tap(index) / sum) as f32).collect() }
    }

    /// How many samples [`Self::apply`] needs before the first that it keeps, and after the last.
    pub fn margin(&self) -> usize {
        self.taps.len() / 2
    }

    /// A missing sample (NaN) stays missing, and those beside a gap are made from their own side of it.
    pub fn apply(&self, samples: &[f32]) -> Vec<f32> {
        let windows = samples.windows(self.taps.len()).step_by(self.factor);
        let mut kept = vec![0.0; windows.len()];
        vectorised(
            #[inline(always)]
            || {
                for (kept, window) in kept.iter_mut().zip(windows) {
                    *kept = self.filtered(window);
                }
            },
        );
        kept
    }

    #[inline(always)]
    fn filtered(&self, window: &[f32]) -> f32 {
        let centre = self.margin();
        if window[centre].is_nan() {
            return f32::NAN;
        }
        let value = dot(window, &self.taps);
        if !value.is_nan() {
            return value;
        }
        let start = window[..centre].iter().rposition(|sample| sample.is_nan()).map_or(0, |gap| gap + 1);
        let length = window[start..].iter().take_while(|sample| !sample.is_nan()).count();
        let taps = &self.taps[start..start + length];
        dot(&window[start..start + length], taps) / taps.iter().sum::<f32>()
    }
}

#[inline(always)]
fn dot(a: &[f32], b: &[f32]) -> f32 {
    let (a_lanes, a_rest) = a.as_chunks::<LANES>();
    let (b_lanes, b_rest) = b.as_chunks::<LANES>();
    let mut sums = [0.0; LANES];
    for (a, b) in a_lanes.iter().zip(b_lanes) {
        for lane in 0..LANES {
            sums[lane] += a[lane] * b[lane];
        }
    }
    for width in [8, 4, 2, 1] {
        for lane in 0..width {
            sums[lane] += sums[lane + width];
        }
    }
    sums[0] + a_rest.iter().zip(b_rest).map(|(a, b)| a * b).sum::<f32>()
}

fn bessel_i0(x: f64) -> f64 {
    let mut term = 1.0;
    let mut sum = 1.0;
    for k in 1..30 {
        term *= (x / f64::from(2 * k)).powi(2);
        sum += term;
    }
    sum
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The largest difference between a wave that went from 30 kHz to 1 kHz, and `gain` times the wave itself.
    fn error(hz: f64, gain: f32) -> f32 {
        let decimator = Decimator::new(30);
        let wave = |index: usize| (2.0 * PI * hz * index as f64 / 30_000.0 + 1.0).sin() as f32;
        let kept = decimator.apply(&Vec::from_iter((0..9000).map(wave)));
        let expected = (decimator.margin()..).step_by(30).map(wave);
        kept.iter().zip(expected).map(|(kept, expected)| (kept - gain * expected).abs()).fold(0.0, f32::max)
    }

    #[test]
    fn slow_waves_pass_without_delay_and_fast_ones_do_not_fold() {
        for hz in [0.0, 2.0, 60.0, 400.0] {
            assert!(error(hz, 1.0) < 2e-4, "{hz}");
        }
        for hz in [600.0, 993.0, 2007.0, 14_998.0] {
            assert!(error(hz, 0.0) < 1e-4, "{hz}");
        }
    }

    #[test]
    fn a_gap_keeps_its_length_and_parts_the_levels() {
        let decimator = Decimator::new(10);
        let samples = [vec![5.0; decimator.margin() + 200], vec![f32::NAN; 30], vec![-7.0; 400]].concat();
        let kept = decimator.apply(&samples);
        assert!(kept[..20].iter().all(|value| (value - 5.0).abs() < 1e-4));
        assert!(kept[20..23].iter().all(|value| value.is_nan()));
        assert!(kept[23..].iter().all(|value| (value + 7.0).abs() < 1e-4));
    }
}
