//! A lead's spectrum in each epoch, in memory that does not grow with the recording.

use std::sync::Arc;

use dormouse_core::{Band, Epoch, EpochGrid, Lead, Progress, Spectra, SpectrumSettings};
use dormouse_signal::Welch;
use rayon::prelude::*;

use crate::Error;

/// Blocks whose spectra are held at once.
const BLOCKS_AT_ONCE: usize = 32;

pub(crate) struct EpochSpectra {
    lead: Lead,
    grid: EpochGrid,
    settings: SpectrumSettings,
    columns: Vec<Band>,
    source: Source,
}

enum Source {
    Kept(Arc<Spectra>),
    Samples(Welch),
}

impl EpochSpectra {
    pub(crate) fn new(lead: Lead, grid: EpochGrid, settings: SpectrumSettings) -> Self {
        let (source, columns) = match lead.spectra_at_hand(grid, settings) {
            Some(spectra) => (Source::Kept(Arc::clone(&spectra)), spectra.bands().to_vec()),
            None => {
                let (welch, columns) = lead.welch(grid, settings);
                (Source::Samples(welch), columns)
            }
        };
        Self { lead, grid, settings, columns, source }
    }

    pub(crate) fn lead(&self) -> &Lead {
        &self.lead
    }

    pub(crate) fn columns(&self) -> &[Band] {
        &self.columns
    }

    /// How many more values keeping the spectra would take.
    pub(super) fn values(&self) -> usize {
        if let Source::Samples(_) = self.source { self.grid.count * self.columns.len() } else { 0 }
    }

    pub(super) fn keep(&mut self, progress: &Progress) -> Result<(), Error> {
        self.source = Source::Kept(self.lead.spectra(self.grid, self.settings, progress)?);
        Ok(())
    }

    /// Passes each epoch's spectrum to `visit`, in order, so that sums come out the same on any machine.
    pub(crate) fn visit(
        &self,
        progress: &Progress,
        mut visit: impl FnMut(Epoch, &[f32]),
    ) -> Result<(), Error> {
        let welch = match &self.source {
            Source::Samples(welch) => welch,
            Source::Kept(spectra) => {
                self.grid.all().iter().zip(spectra.rows()).for_each(|(epoch, row)| visit(epoch, row));
                return Ok(progress.advance(1.0)?);
            }
        };
        let width = self.columns.len();
        let block = self.lead.block_epochs(self.grid);
        let mut rows = Vec::new();
        for first in (0..self.grid.count).step_by(block * BLOCKS_AT_ONCE) {
            progress.advance(first as f32 / self.grid.count as f32)?;
            rows.resize((block * BLOCKS_AT_ONCE).min(self.grid.count - first) * width, f32::NAN);
            let blocks = rows.par_chunks_mut(block * width).enumerate();
            blocks.try_for_each(|(index, rows)| self.measure(first + index * block, welch.clone(), rows))?;
            (first..).zip(rows.chunks(width)).for_each(|(epoch, row)| visit(Epoch(epoch), row));
        }
        Ok(progress.advance(1.0)?)
    }

    /// Fills `rows` with the spectra of the epochs from `first` on.
    fn measure(&self, first: usize, mut welch: Welch, rows: &mut [f32]) -> Result<(), Error> {
        let (epochs, mut buffer) = (first..first + rows.len() / self.columns.len(), Vec::new());
        welch.densities(&self.lead.read_epochs(self.grid, epochs.into(), &mut buffer)?, rows);
        Ok(())
    }
}
