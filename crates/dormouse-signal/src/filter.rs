//! Zero-phase Butterworth and notch filters, as `scipy.signal.sosfiltfilt` applies them.

use std::f64::consts::PI;

/// The notch's centre frequency over its width.
const NOTCH_QUALITY: f64 = 30.0;

/// A second-order section, with the leading feedback coefficient scaled to one.
#[derive(Clone, Copy, Debug)]
struct Section {
    b: [f64; 3],
    a: [f64; 2],
}

impl Section {
    /// Filters in place, starting as if the first value had always been there.
    fn run(self, samples: &mut [f64]) {
        let Self { b: [b0, b1, b2], a: [a1, a2] } = self;
        let first = samples.first().copied().unwrap_or_default();
        let settled = first * (b0 + b1 + b2) / (1.0 + a1 + a2);
        let (mut z1, mut z2) = (settled - b0 * first, b2 * first - a2 * settled);
        for sample in samples {
            let (input, output) = (*sample, b0 * *sample + z1);
            z1 = b1 * input + z2 - a1 * output;
            z2 = b2 * input - a2 * output;
            *sample = output;
        }
    }

    /// Samples until a disturbance has died down to a thousandth.
    fn settling_samples(self) -> f64 {
        0.001_f64.ln() / self.a[1].sqrt().ln()
    }
}

/// A cascade of filters for one sampling rate. A frequency that is not between zero and the Nyquist
/// frequency adds nothing to it.
#[derive(Clone, Debug)]
pub struct Filter {
    rate_hz: f64,
    sections: Vec<Section>,
}

impl Filter {
    /// The filter that passes everything.
    pub fn new(rate_hz: f64) -> Self {
        Self { rate_hz, sections: Vec::new() }
    }

    /// Adds a Butterworth high-pass. An odd order is rounded up.
    pub fn high_pass(self, hz: f64, order: usize) -> Self {
        self.butterworth(hz, order, |_| [1.0, -2.0, 1.0])
    }

    /// Adds a Butterworth low-pass. An odd order is rounded up.
    pub fn low_pass(self, hz: f64, order: usize) -> Self {
        self.butterworth(hz, order, |k| [k * k, 2.0 * k * k, k * k])
    }

    /// Adds a narrow notch, as for mains hum.
    pub fn notch(mut self, hz: f64) -> Self {
        if let Some(half_angle) = self.half_angle(hz) {
            let gain = 1.0 / (1.0 + (half_angle / NOTCH_QUALITY).tan());
            let middle = -2.0 * gain * (2.0 * half_angle).cos();
            self.sections.push(Section { b: [gain, middle, gain], a: [middle, 2.0 * gain - 1.0] });
        }
        self
    }

    fn butterworth(mut self, hz: f64, order: usize, numerator: impl Fn(f64) -> [f64; 3]) -> Self {
        if let Some(k) = self.half_angle(hz).map(f64::tan) {
            let pairs = order.div_ceil(2);
            self.sections.extend((0..pairs).map(|pair| {
                let damping = 2.0 * (PI * (2 * pair + 1) as f64 / (4 * pairs) as f64).sin();
                let norm = 1.0 + damping * k + k * k;
                Section {
                    b: numerator(k).map(|b| b / norm),
                    a: [2.0 * (k * k - 1.0) / norm, (1.0 - damping * k + k * k) / norm],
                }
            }));
        }
        self
    }

    fn half_angle(&self, hz: f64) -> Option<f64> {
        (hz > 0.0 && hz < self.rate_hz / 2.0).then(|| PI * hz / self.rate_hz)
    }

    /// The samples to read on either side of a stretch so that it is filtered as within the whole signal.
    pub fn margin_samples(&self) -> usize {
        self.sections.iter().map(|section| section.settling_samples()).fold(0.0, f64::max).ceil() as usize
    }

    /// Filters forward and backward, in place. NaN stays NaN, and each run between is filtered alone.
    pub fn apply(&self, samples: &mut [f32]) {
        if self.sections.is_empty() {
            return;
        }
        for run in samples.split_mut(|sample| !sample.is_finite()).filter(|run| !run.is_empty()) {
            let padding = (3 * (2 * self.sections.len() + 1)).min(run.len() - 1);
            let mut padded = reflected(run, padding);
            for _direction in 0..2 {
                self.sections.iter().for_each(|section| section.run(&mut padded));
                padded.reverse();
            }
            run.iter_mut().zip(&padded[padding..]).for_each(|(out, &value)| *out = value as f32);
        }
    }
}

/// `run` with each end continued by its point reflection, which keeps both level and slope.
fn reflected(run: &[f32], padding: usize) -> Vec<f64> {
    let last = run.len() - 1;
    let at = |index: usize| f64::from(run[index]);
    let before = (1..=padding).rev().map(|back| 2.0 * at(0) - at(back));
    let after = (1..=padding).map(|on| 2.0 * at(last) - at(last - on));
    before.chain((0..=last).map(at)).chain(after).collect()
}

#[cfg(test)]
mod tests {
    use super::Filter;

    #[test]
    fn gaps_stay_gaps_and_short_runs_are_filtered() {
        let mut samples = [5.0, f32::NAN, 3.0, 3.0, 3.0];
        Filter::new(200.0).high_pass(1.0, 2).apply(&mut samples);
        assert!(samples[1].is_nan());
        assert!([0, 2, 3, 4].iter().all(|&index| samples[index].abs() < 1e-6), "{samples:?}");
    }

    #[test]
    fn a_cut_off_above_the_nyquist_frequency_changes_nothing() {
        let mut samples = [1.0, -4.0, 2.0];
        Filter::new(100.0).low_pass(70.0, 4).notch(60.0).apply(&mut samples);
        assert_eq!(samples, [1.0, -4.0, 2.0]);
    }

    #[test]
    fn a_stretch_with_its_margins_is_filtered_as_within_the_whole() {
        let filter = Filter::new(200.0).high_pass(0.5, 2).notch(50.0);
        let mut whole: Vec<f32> =
            (0..6000).map(|i| (i as f32 * 0.01).sin() + (i as f32 * 0.7).cos()).collect();
        let margin = filter.margin_samples();
        let mut stretch = whole[3000 - margin..3100 + margin].to_vec();
        filter.apply(&mut whole);
        filter.apply(&mut stretch);
        assert!((0..100).all(|i| (whole[3000 + i] - stretch[margin + i]).abs() < 5e-3));
    }
}
