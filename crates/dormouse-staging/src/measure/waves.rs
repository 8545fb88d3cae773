//! The pass over a lead's samples that a wavelet recipe asks for.

use std::sync::Arc;

use dormouse_core::{EpochGrid, EpochLength, Lead, Progress, microvolts_in};

use super::samples::{Samples, Stretch};
use super::{RATE_HZ, Transform};
use crate::Error;

/// Each epoch's coefficients, and each epoch's descriptors, as rows end to end. Either may be empty.
pub(crate) type Waves = Arc<[Vec<f32>; 2]>;

pub(crate) fn samples_per_epoch(length: EpochLength) -> usize {
    (length.seconds() * RATE_HZ).round() as usize
}

impl Samples {
    pub(crate) fn waves(&self, transform: Transform, progress: &Progress) -> Result<Waves, Error> {
        let waves = self
            .waves
            .get(transform, || transformed(&(self.open)()?, self.grid, transform, progress).map(Arc::new))?;
        Ok(if self.is_whole() { waves } else { Arc::new(waves.each_ref().map(|all| self.own_rows(all))) })
    }
}

fn transformed(
    lead: &Lead,
    grid: EpochGrid,
    transform: Transform,
    progress: &Progress,
) -> Result<[Vec<f32>; 2], Error> {
    let count = samples_per_epoch(grid.length);
    // These recipes keep amplitudes, so files in different units must be made alike.
    let microvolts = microvolts_in(lead.unit()).unwrap_or(1.0) as f32;
    let blocks = Stretch::each_block(lead, grid, &transform.filter(lead.rate_hz()), progress, |stretch| {
        let mut welch = Transform::welch(count);
        let mut rows = [Vec::new(), Vec::new()];
        for epoch in stretch.epochs.clone() {
            let resampled: Vec<f32> =
                (0..count).map(|index| microvolts * stretch.at(epoch, index as f64 / RATE_HZ)).collect();
            rows.iter_mut()
                .zip(transform.describe(&resampled, &mut welch))
                .for_each(|(rows, row)| rows.extend(row));
        }
        rows
    })?;
    Ok([0, 1].map(|part| blocks.iter().flat_map(|block| &block[part]).copied().collect()))
}
