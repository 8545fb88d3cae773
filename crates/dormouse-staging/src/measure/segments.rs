//! A deep-brain contact's signal, cut into segments and high-passed as Gong et al. do.

use dormouse_core::{EpochLength, Lead};
use dormouse_signal::{Average, Filter, Taper, Welch, quantiles};

use super::samples::{Samples, Stretch};
use crate::Error;

/// The rate of the paper's implant, to which every other is brought.
pub(crate) const SEGMENT_RATE_HZ: f64 = 500.0;
/// From 0 to 50 Hz.
pub(crate) const SPECTRUM_BINS: usize = 51;

const HIGH_PASS_HZ: f64 = 0.5;
const WINDOW_SAMPLES: usize = SEGMENT_RATE_HZ as usize;
/// How many segments, spread over the recording, give a contact's usual spectrum.
const PROBES: usize = 200;
/// No log power is further than this from the usual, be it an artifact or a dropout.
const MAX_DEVIATION: f32 = 5.0;

pub(crate) struct Contact {
    samples: Samples,
    lead: Lead,
    filter: Filter,
    segment: EpochLength,
    welch: Welch,
    /// The median log density in each bin.
    usual: Vec<f32>,
}

impl Samples {
    pub(crate) fn contact(&self, segment: EpochLength) -> Result<Contact, Error> {
        let low_pass_hz = if self.rate_hz > SEGMENT_RATE_HZ { 0.45 * SEGMENT_RATE_HZ } else { 0.0 };
        let mut contact = Contact {
            samples: self.clone(),
            lead: (self.open)()?,
            filter: Filter::new(self.rate_hz).high_pass(HIGH_PASS_HZ, 2).low_pass(low_pass_hz, 8),
            segment,
            welch: Welch::new(SEGMENT_RATE_HZ, WINDOW_SAMPLES, Taper::Hann, Average::Mean),
            usual: Vec::new(),
        };
        contact.usual = self.usual_spectrum.get((), || contact.usual_spectrum())?;
        Ok(contact)
    }
}

impl Contact {
    /// The first `count` of an epoch; `None` for one that is flat or has a gap.
    pub(crate) fn segments(&self, epoch: usize, count: usize) -> Result<Vec<Option<Vec<f32>>>, Error> {
        self.segments_of_whole(self.samples.within_whole(epoch), count)
    }

    fn segments_of_whole(&self, epoch: usize, count: usize) -> Result<Vec<Option<Vec<f32>>>, Error> {
        let stretch = Stretch::read(&self.lead, self.samples.grid, epoch..epoch + 1, &self.filter)?;
        let length = (self.segment.seconds() * SEGMENT_RATE_HZ).round() as usize;
        let segment = |index: usize| {
            let moments = index * length..(index + 1) * length;
            let clip: Vec<f32> =
                moments.map(|moment| stretch.at(epoch, moment as f64 / SEGMENT_RATE_HZ)).collect();
            (clip.iter().all(|value| value.is_finite()) && clip.iter().any(|&value| value != clip[0]))
                .then_some(clip)
        };
        Ok((0..count).map(segment).collect())
    }

    /// Fills `out` with log spectra against the contact's usual one, which cancels its gain and its filters: one
    /// for the whole clip if there is room for no more, and else one every half second.
    pub(crate) fn spectra(&self, clip: &[f32], out: &mut [f32]) {
        let mut welch = self.welch.clone();
        let window = if out.len() == SPECTRUM_BINS { clip.len() } else { WINDOW_SAMPLES };
        for (frame, spectrum) in
            clip.windows(window).step_by(WINDOW_SAMPLES / 2).zip(out.chunks_mut(SPECTRUM_BINS))
        {
            welch.density(frame, spectrum);
            spectrum.iter_mut().zip(&self.usual).for_each(|(value, usual)| {
                *value = (value.ln() - usual).clamp(-MAX_DEVIATION, MAX_DEVIATION)
            });
        }
    }

    /// NaN above the Nyquist frequency, which masks those bins.
    fn usual_spectrum(&self) -> Result<Vec<f32>, Error> {
        let count = self.samples.grid.count;
        let mut welch = self.welch.clone();
        let mut spectra = Vec::new();
        for epoch in (0..count).step_by(count.div_ceil(PROBES)) {
            for clip in self.segments_of_whole(epoch, 1)?.into_iter().flatten() {
                welch.density(&clip, spectra.push_mut([0.0; SPECTRUM_BINS]));
            }
        }
        let median = |bin: usize| {
            let is_above_nyquist = bin as f64 > self.samples.rate_hz / 2.0;
            if is_above_nyquist {
                None
            } else {
                quantiles(spectra.iter().map(|spectrum| spectrum[bin].ln()), [0.5])
            }
        };
        Ok((0..SPECTRUM_BINS).map(|bin| median(bin).map_or(f32::NAN, |[median]| median)).collect())
    }
}
