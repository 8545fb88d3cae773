//! The way back to a lead's samples, for the recipes that need more than its spectra.

use std::fmt;
use std::ops::Range;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, Mutex, PoisonError};

use dormouse_core::{Epoch, EpochGrid, Lead, Progress};
use dormouse_signal::{Filter, interpolate};
use rayon::prelude::*;

use super::Transform;
use super::prepared::Cache;
use super::waves::Waves;
use crate::Error;

/// The time that is read and filtered at once.
const BLOCK_S: f64 = 600.0;
/// Samples beyond an epoch's ends that interpolation may reach.
const INTERPOLATION_MARGIN: u64 = 16;

/// Gives the rows of some epochs, end to end.
pub(crate) type RowReader = Box<dyn Fn(&[usize], &Progress) -> Result<Vec<f32>, Error> + Send + Sync>;

/// Gives the lead, opening its file again if need be.
pub(crate) type LeadOpener = Arc<dyn Fn() -> Result<Lead, Error> + Send + Sync>;

#[derive(Clone)]
pub(crate) struct Samples {
    pub open: LeadOpener,
    pub rate_hz: f64,
    /// Of the whole recording.
    pub(super) grid: EpochGrid,
    /// Which of its epochs these measurements are of, if not all.
    picked: Option<Vec<usize>>,
    pub(super) waves: Cached<Transform, Waves>,
    pub(super) prepared: Cache,
    pub(super) usual_spectrum: Cached<(), Vec<f32>>,
}

impl fmt::Debug for Samples {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("Samples")
    }
}

impl Samples {
    pub(super) fn of(lead: &Lead, grid: EpochGrid) -> Self {
        let (lead, rate_hz) = (lead.clone(), lead.rate_hz());
        Self {
            open: Arc::new(move || Ok(lead.clone())),
            rate_hz,
            grid,
            picked: None,
            waves: Cached::default(),
            prepared: Cache::default(),
            usual_spectrum: Cached::default(),
        }
    }

    pub(super) fn of_epochs(&self, epochs: &[usize]) -> Self {
        Self { picked: Some(epochs.iter().map(|&epoch| self.within_whole(epoch)).collect()), ..self.clone() }
    }

    pub(super) fn is_whole(&self) -> bool {
        self.picked.is_none()
    }

    pub(super) fn within_whole(&self, epoch: usize) -> usize {
        self.picked.as_ref().map_or(epoch, |picked| picked[epoch])
    }

    /// Of equally long rows for all epochs of the recording, those of these measurements.
    pub(super) fn own_rows<T: Clone>(&self, all: &[T]) -> Vec<T> {
        let (Some(picked), width) = (&self.picked, all.len() / self.grid.count) else { return all.to_vec() };
        picked.iter().flat_map(|epoch| &all[epoch * width..][..width]).cloned().collect()
    }
}

/// The last result of a pass over the samples. Clones share it.
pub(super) struct Cached<K, V>(Arc<Mutex<Option<(K, V)>>>);

impl<K, V> Clone for Cached<K, V> {
    fn clone(&self) -> Self {
        Self(Arc::clone(&self.0))
    }
}

impl<K, V> Default for Cached<K, V> {
    fn default() -> Self {
        Self(Arc::default())
    }
}

impl<K: PartialEq, V: Clone> Cached<K, V> {
    pub(super) fn get(&self, key: K, make: impl FnOnce() -> Result<V, Error>) -> Result<V, Error> {
        // The lock is not held while making: a thread of the pool could come back here while it waits.
        let last = || self.0.lock().unwrap_or_else(PoisonError::into_inner);
        let known = last().as_ref().filter(|(known, _)| *known == key).map(|(_, value)| value.clone());
        let value = known.map_or_else(make, Ok)?;
        *last() = Some((key, value.clone()));
        Ok(value)
    }
}

/// Some consecutive epochs of a lead, filtered as within the whole signal.
pub(super) struct Stretch {
    pub samples: Vec<f32>,
    pub epochs: Range<usize>,
    grid: EpochGrid,
    first: u64,
    rate_hz: f64,
}

impl Stretch {
    pub(super) fn read(
        lead: &Lead,
        grid: EpochGrid,
        epochs: Range<usize>,
        filter: &Filter,
    ) -> Result<Self, Error> {
        let margin = filter.margin_samples() as u64 + INTERPOLATION_MARGIN;
        let sample_at = |epoch: usize| lead.sample_at(grid.onset_s(Epoch(epoch)));
        let first = sample_at(epochs.start).saturating_sub(margin);
        let mut samples = Vec::new();
        lead.read(first..sample_at(epochs.end) + margin, &mut samples)?;
        samples.truncate(samples.iter().rposition(|sample| sample.is_finite()).map_or(0, |last| last + 1));
        filter.apply(&mut samples);
        Ok(Self { samples, epochs, grid, first, rate_hz: lead.rate_hz() })
    }

    /// One pass over a whole lead, on all cores. The results are in order of time.
    pub(super) fn each_block<T: Send>(
        lead: &Lead,
        grid: EpochGrid,
        filter: &Filter,
        progress: &Progress,
        measure: impl Fn(Self) -> T + Sync,
    ) -> Result<Vec<T>, Error> {
        let block = (BLOCK_S / grid.length.seconds()).ceil() as usize;
        let done = AtomicUsize::new(0);
        let blocks = (0..grid.count).into_par_iter().step_by(block).map(|first| {
            progress.advance(done.fetch_add(block, Ordering::Relaxed) as f32 / grid.count as f32)?;
            Self::read(lead, grid, first..(first + block).min(grid.count), filter).map(&measure)
        });
        blocks.collect()
    }

    /// The samples from `from_s` to `to_s` after an epoch's onset. Past the end of the signal there are none.
    pub(super) fn within(&self, epoch: usize, from_s: f64, to_s: f64) -> &[f32] {
        let index = |time_s: f64| (self.position(epoch, time_s).round() as usize).min(self.samples.len());
        &self.samples[index(from_s)..index(to_s)]
    }

    pub(super) fn of_epoch(&self, epoch: usize) -> &[f32] {
        self.within(epoch, 0.0, self.grid.length.seconds())
    }

    /// The value so long after an epoch's onset, between samples too.
    pub(super) fn at(&self, epoch: usize, time_s: f64) -> f32 {
        interpolate(&self.samples, self.position(epoch, time_s))
    }

    fn position(&self, epoch: usize, time_s: f64) -> f64 {
        (self.grid.onset_s(Epoch(epoch)) + time_s) * self.rate_hz - self.first as f64
    }
}
