//! A signal's values between its samples, which is how it moves to another rate.

use std::f64::consts::PI;

/// Samples on either side that a value is made from.
const REACH: isize = 12;

/// The band-limited value at `position`, counted in samples. Past the ends the signal holds its last value.
/// Going to a lower rate, filter first.
pub fn interpolate(samples: &[f32], position: f64) -> f32 {
    let Some(last) = samples.len().checked_sub(1) else { return f32::NAN };
    let at = |index: isize| samples[index.clamp(0, last as isize) as usize];
    if (position - position.round()).abs() < 1e-6 {
        return at(position.round() as isize);
    }
    let (before, fraction) = (position.floor() as isize, position - position.floor());
    let (mut sum, mut weights) = (0.0, 0.0);
    for offset in 1 - REACH..=REACH {
        let distance = fraction - offset as f64;
        // The sine in the sinc is the same for every offset but for its sign, and cancels below.
        let sinc = if offset % 2 == 0 { 1.0 } else { -1.0 } / (PI * distance);
        let weight = sinc * (1.0 - (distance / REACH as f64).powi(2)).powi(3);
        sum += weight * f64::from(at(before + offset));
        weights += weight;
    }
    (sum / weights) as f32
}

#[cfg(test)]
mod tests {
    use std::f64::consts::TAU;

    use super::interpolate;

    #[test]
    fn a_30_hz_wave_goes_from_128_to_100_hz_unchanged() {
        let wave = |time_s: f64| (TAU * 30.0 * time_s).sin() as f32;
        let samples: Vec<f32> = (0..256).map(|index| wave(f64::from(index) / 128.0)).collect();
        for time_s in (20..180).map(|index| f64::from(index) / 100.0) {
            assert!((interpolate(&samples, time_s * 128.0) - wave(time_s)).abs() < 2e-3, "{time_s}");
        }
    }
}
