//! The size and the spectrum of a stretch of one trace, as it is filtered on screen.

use dormouse_signal::{Average, Taper, Welch};

use super::{Document, Span, Track};
use crate::jobs::{Job, Jobs, Outcome};

/// A longer stretch is averaged over segments of this length.
const SEGMENT_S: f64 = 4.0;
const MIN_SPECTRUM_SAMPLES: usize = 8;

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Stretch {
    /// The lead's name.
    pub(crate) lead: String,
    pub(crate) span: Span,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Measurement {
    /// In the lead's unit; `None` where nothing was recorded.
    pub(crate) peak_to_peak: Option<f32>,
    /// Hertz and decibels. Empty for a few samples, and across a gap.
    pub(crate) spectrum: Vec<[f64; 2]>,
    pub(crate) peak_hz: Option<f64>,
}

impl Measurement {
    fn of(samples: &[f32], rate_hz: f64) -> Self {
        let known = || samples.iter().copied().filter(|sample| sample.is_finite());
        let peak_to_peak = known().reduce(f32::max).zip(known().reduce(f32::min)).map(|(max, min)| max - min);
        if samples.len() < MIN_SPECTRUM_SAMPLES {
            return Self { peak_to_peak, ..Self::default() };
        }
        let mut welch = Welch::new(
            rate_hz,
            samples.len().min((SEGMENT_S * rate_hz) as usize),
            Taper::Hann,
            Average::Mean,
        );
        let mut density = vec![0.0; welch.bins()];
        welch.density(samples, &mut density);
        let point = |(bin, &power): (usize, &f32)| {
            [bin as f64 * welch.resolution_hz(), super::decibels(power).into()]
        };
        let spectrum: Vec<[f64; 2]> =
            density.iter().enumerate().skip(1).map(point).filter(|[_, db]| db.is_finite()).collect();
        Self { peak_to_peak, peak_hz: peak_hz(&spectrum), spectrum }
    }
}

/// The top of a parabola through the highest bin and its neighbours, since a short stretch has coarse bins.
fn peak_hz(spectrum: &[[f64; 2]]) -> Option<f64> {
    let top = (0..spectrum.len()).max_by(|&a, &b| spectrum[a][1].total_cmp(&spectrum[b][1]))?;
    Some(match top.checked_sub(1).and_then(|before| spectrum.get(before..top + 2)) {
        Some(&[[_, before], [hz, at], [next_hz, after]]) if before + after < 2.0 * at => {
            hz + (next_hz - hz) * (before - after) / (2.0 * (before - 2.0 * at + after))
        }
        _ => spectrum[top][0],
    })
}

#[derive(Default)]
pub(super) struct Measuring {
    pub(super) wanted: Option<Stretch>,
    /// What `result` is of, or will be once `job` ends.
    pub(super) asked: Option<Stretch>,
    job: Option<Job<Measurement>>,
    result: Measurement,
}

impl Measuring {
    pub(super) fn poll(&mut self, tracks: &[Track], jobs: &Jobs) {
        match Job::take(&mut self.job) {
            Some(Outcome::Done(result)) => self.result = result,
            // The trace says why it cannot be read.
            Some(_) => self.result = Measurement::default(),
            None => {}
        }
        let Some(stretch) = &self.wanted else { return *self = Self::default() };
        if self.job.is_none() && self.asked != self.wanted {
            self.asked.clone_from(&self.wanted);
            let track = tracks.iter().find(|track| track.lead.name() == stretch.lead);
            self.job = track.and_then(|track| {
                let (read, rate_hz) = (track.trace.as_ref()?.reader(stretch.span), track.lead.rate_hz());
                Some(jobs.start_quietly(move |_| Ok(Measurement::of(&read()?, rate_hz))))
            });
        }
    }
}

impl Document {
    pub(crate) fn measurement(&self) -> Option<(&Track, Span, &Measurement)> {
        let stretch = self.stretch.wanted.as_ref()?;
        let track = self.shown_tracks().find(|track| track.lead.name() == stretch.lead)?;
        Some((track, stretch.span, &self.stretch.result))
    }
}

#[cfg(test)]
mod tests {
    use super::Measurement;

    #[test]
    fn a_short_spindle_gives_its_size_and_a_frequency_between_the_bins() {
        let wave = |index: usize| 40.0 * (std::f32::consts::TAU * 12.7 * index as f32 / 512.0).sin() + 300.0;
        let mut samples: Vec<f32> = (0..300).map(wave).collect();
        let found = Measurement::of(&samples, 512.0);
        assert!(
            (found.peak_to_peak.unwrap() - 80.0).abs() < 0.1 && (found.peak_hz.unwrap() - 12.7).abs() < 0.1,
            "{found:?}"
        );
        samples[100] = f32::NAN;
        assert_eq!(Measurement::of(&samples, 512.0).peak_hz, None);
        assert_eq!(Measurement::of(&[], 512.0).peak_to_peak, None);
    }
}
