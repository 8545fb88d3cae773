//! Power by epoch and frequency, whether computed from samples or read from a table.

use std::sync::{Arc, Mutex, PoisonError, Weak};

use dormouse_signal::{Average, Taper};

use crate::{Epoch, EpochGrid};

/// A column of [`Spectra`]: the density at one frequency, or the power between two.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Band {
    pub low_hz: f64,
    pub high_hz: f64,
}

impl Band {
    /// The density at one frequency.
    pub fn at(hz: f64) -> Self {
        Self { low_hz: hz, high_hz: hz }
    }

    pub fn is_density(self) -> bool {
        self.low_hz == self.high_hz
    }

    pub fn centre_hz(self) -> f64 {
        (self.low_hz + self.high_hz) / 2.0
    }

    /// The mean density of a column of this band that holds `value`.
    pub fn density(self, value: f32) -> f32 {
        if self.is_density() { value } else { value / (self.high_hz - self.low_hz) as f32 }
    }
}

/// How an epoch's samples become its spectrum.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct SpectrumSettings {
    pub window_s: f64,
    /// Bins above this are dropped, to save memory.
    pub highest_hz: f64,
    pub taper: Taper,
    pub average: Average,
}

impl SpectrumSettings {
    /// The mean of Hann-windowed segments.
    pub const fn hann(window_s: f64, highest_hz: f64) -> Self {
        Self { window_s, highest_hz, taper: Taper::Hann, average: Average::Mean }
    }
}

/// One lead's linear power: a row for each epoch, a column for each band. Missing values are NaN.
#[derive(Clone, Debug, PartialEq)]
pub struct Spectra {
    bands: Vec<Band>,
    values: Vec<f32>,
}

impl Spectra {
    /// `bands` rise in frequency, and `values` holds the rows end to end.
    pub fn new(bands: Vec<Band>, values: Vec<f32>) -> Self {
        Self { bands, values }
    }

    pub fn bands(&self) -> &[Band] {
        &self.bands
    }

    pub fn epochs(&self) -> usize {
        self.rows().len()
    }

    /// Empty for an epoch past the end.
    pub fn row(&self, epoch: Epoch) -> &[f32] {
        self.rows().nth(epoch.0).unwrap_or_default()
    }

    pub fn rows(&self) -> std::slice::ChunksExact<'_, f32> {
        self.values.chunks_exact(self.bands.len().max(1))
    }
}

/// What spectra are of: a channel, the one that is subtracted from it, the epochs and the settings.
pub(crate) type SpectraKey = (usize, Option<usize>, EpochGrid, SpectrumSettings);

/// The spectra of a recording that somebody still holds, so that nobody computes them again.
#[derive(Debug, Default)]
pub(crate) struct SpectraInUse(Mutex<Vec<(SpectraKey, Weak<Spectra>)>>);

/// A copy of a recording may be given other samples, so it starts without any.
impl Clone for SpectraInUse {
    fn clone(&self) -> Self {
        Self::default()
    }
}

impl SpectraInUse {
    pub(crate) fn get(&self, key: SpectraKey) -> Option<Arc<Spectra>> {
        let all = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        all.iter().filter(|(own, _)| *own == key).find_map(|(_, spectra)| spectra.upgrade())
    }

    pub(crate) fn add(&self, key: SpectraKey, spectra: &Arc<Spectra>) {
        let mut all = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        all.retain(|(_, spectra)| spectra.strong_count() > 0);
        all.push((key, Arc::downgrade(spectra)));
    }
}
