//! A second pass over a lead's samples, made only when a wavelet recipe asks for it.

use std::fmt;
use std::sync::{Arc, Mutex, PoisonError};

use dormouse_core::{Epoch, EpochGrid, EpochLength, Lead, microvolts_in};
use dormouse_signal::interpolate;
use rayon::prelude::*;

use crate::Error;
use crate::features::{RATE_HZ, Transform};

/// The time that is read and filtered at once.
const BLOCK_S: f64 = 600.0;
/// Samples beyond an epoch's ends that interpolation may reach.
const INTERPOLATION_MARGIN: u64 = 16;

/// Each epoch's coefficients, and each epoch's descriptors, as rows end to end. Either may be empty.
pub(crate) type Waves = Arc<[Vec<f32>; 2]>;

/// Gives the lead, opening its file again if need be.
pub(crate) type LeadOpener = Arc<dyn Fn() -> Result<Lead, Error> + Send + Sync>;

/// The way back to a lead's samples.
#[derive(Clone)]
pub(crate) struct Samples {
    pub open: LeadOpener,
    grid: EpochGrid,
    /// Which epochs of the whole recording these measurements are of, if not all.
    picked: Option<Vec<usize>>,
    last: Arc<Mutex<Option<(Transform, Waves)>>>,
}

impl fmt::Debug for Samples {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("Samples")
    }
}

pub(crate) fn samples_per_epoch(length: EpochLength) -> usize {
    (length.seconds() * RATE_HZ).round() as usize
}

impl Samples {
    pub(super) fn of(lead: &Lead, grid: EpochGrid) -> Self {
        let lead = lead.clone();
        Self { open: Arc::new(move || Ok(lead.clone())), grid, picked: None, last: Arc::default() }
    }

    pub(super) fn of_epochs(&self, epochs: &[usize]) -> Self {
        let whole = |&epoch: &usize| self.picked.as_ref().map_or(epoch, |picked| picked[epoch]);
        Self { picked: Some(epochs.iter().map(whole).collect()), ..self.clone() }
    }

    pub(crate) fn waves(&self, transform: Transform) -> Result<Waves, Error> {
        // The lock is not held while transforming: a thread of the pool could come back here while it waits.
        let last = || self.last.lock().unwrap_or_else(PoisonError::into_inner);
        let known = last().clone().filter(|(known, _)| *known == transform);
        let waves = match known {
            Some((_, waves)) => waves,
            None => Arc::new(transformed(&(self.open)()?, self.grid, transform)?),
        };
        *last() = Some((transform, Arc::clone(&waves)));
        let Some(picked) = &self.picked else { return Ok(waves) };
        let rows = |all: &Vec<f32>| {
            let width = all.len() / self.grid.count;
            picked.iter().flat_map(|epoch| &all[epoch * width..][..width]).copied().collect()
        };
        Ok(Arc::new(waves.each_ref().map(rows)))
    }
}

fn transformed(lead: &Lead, grid: EpochGrid, transform: Transform) -> Result<[Vec<f32>; 2], Error> {
    let (filter, count) = (transform.filter(lead.rate_hz()), samples_per_epoch(grid.length));
    let margin = filter.margin_samples() as u64 + INTERPOLATION_MARGIN;
    // These recipes keep amplitudes, so files in different units must be made alike.
    let microvolts = microvolts_in(lead.unit()).unwrap_or(1.0) as f32;
    let epochs: Vec<Epoch> = grid.all().iter().collect();
    let blocks = epochs.par_chunks((BLOCK_S / grid.length.seconds()).ceil() as usize).map(|epochs| {
        let first = lead.sample_at(grid.onset_s(epochs[0])).saturating_sub(margin);
        let mut samples = Vec::new();
        lead.read(
            first..lead.sample_at(grid.onset_s(Epoch(epochs[0].0 + epochs.len()))) + margin,
            &mut samples,
        )?;
        samples.truncate(samples.iter().rposition(|sample| sample.is_finite()).map_or(0, |last| last + 1));
        filter.apply(&mut samples);
        let (mut welch, mut rows) = (Transform::welch(count), [Vec::new(), Vec::new()]);
        for &epoch in epochs {
            let position =
                |index: usize| (grid.onset_s(epoch) + index as f64 / RATE_HZ) * lead.rate_hz() - first as f64;
            let resampled: Vec<f32> =
                (0..count).map(|index| microvolts * interpolate(&samples, position(index))).collect();
            rows.iter_mut()
                .zip(transform.describe(&resampled, &mut welch))
                .for_each(|(rows, row)| rows.extend(row));
        }
        Ok(rows)
    });
    let blocks: Vec<[Vec<f32>; 2]> = blocks.collect::<Result<_, Error>>()?;
    Ok([0, 1].map(|part| blocks.iter().flat_map(|block| &block[part]).copied().collect()))
}
