//! A trained network.

use candle_core::{Device, Result, Tensor};
use dormouse_learn::{Scaler, Table};
use rayon::prelude::*;

use crate::weights::Weights;
use crate::{Design, contacts};

/// Rows and values that pass through a network at a time. On larger tensors candle starts threads of its own.
const BATCH_ROWS: usize = 512;
const BATCH_VALUES: usize = 1 << 19;

/// One that was deserialised is safe to use if it [`Self::is_sound`].
#[derive(Clone, Debug, PartialEq)]
pub struct Network {
    pub(crate) design: Design,
    pub(crate) width: usize,
    pub(crate) classes: usize,
    /// For the columns after the signal.
    pub(crate) scaler: Option<Scaler>,
    pub(crate) weights: Vec<Vec<f32>>,
}

impl Network {
    pub fn design(&self) -> Design {
        self.design
    }

    /// The number of columns that it was trained on.
    pub fn width(&self) -> usize {
        self.width
    }

    pub fn class_count(&self) -> usize {
        self.classes
    }

    /// Whether its parts fit together and read `width` columns, which those from a damaged file may not.
    pub fn is_sound(&self, width: usize) -> bool {
        let runs = || -> Result<bool> {
            let mut weights = Weights::of(&self.weights)?;
            let rows =
                self.batch(&Table::filled(1, width, 0.0), std::iter::repeat_n(0, self.design.run()))?;
            self.design.logits(&rows, self.classes, &mut weights)?;
            Ok(weights.are_all_taken())
        };
        self.width == width
            && self.design.reads(width)
            && (1..=256).contains(&self.classes)
            && self.scaler.as_ref().map_or(0, Scaler::width) == width - self.design.signal_columns(width)
            && runs().unwrap_or(false)
    }

    /// For each row, the logarithm of each class's probability, up to a constant. The rows are taken to follow
    /// each other in time. The result is NaN if the network cannot read so many columns.
    pub fn logits(&self, table: &Table) -> Table {
        let mut logits = Table::filled(table.height(), self.classes, f32::NAN);
        if !self.reads(table) {
            return logits;
        }
        // Runs overlap, so that every row is judged with others on both sides of it.
        let (run, last) = (self.design.run(), table.height().saturating_sub(1));
        let stride = run - 2 * (run / 4);
        let start = |first: usize| first.saturating_sub(run / 4).min(table.height().saturating_sub(run));
        let batch_rows = (BATCH_ROWS.min(BATCH_VALUES / table.width()) / run).max(1) * stride;
        let batches = logits.values_mut().par_chunks_mut(batch_rows * self.classes).enumerate();
        batches.for_each_init(
            || Weights::of(&self.weights),
            |weights, (batch, logits)| {
                let own = batch * batch_rows..batch * batch_rows + logits.len() / self.classes;
                let rows = own
                    .clone()
                    .step_by(stride)
                    .flat_map(|first| (start(first)..start(first) + run).map(|row| row.min(last)));
                let Ok(weights) = weights else { return };
                let found = self.batch(table, rows).and_then(|rows| {
                    self.design.logits(&rows, self.classes, weights)?.flatten_all()?.to_vec1::<f32>()
                });
                let Ok(found) = found else { return };
                for (index, (row, logits)) in own.zip(logits.chunks_mut(self.classes)).enumerate() {
                    let place = index / stride * run + row - start(row - index % stride);
                    logits.copy_from_slice(&found[place * self.classes..][..self.classes]);
                }
            },
        );
        logits
    }

    /// For a network with attention over contacts: the share that it gives each contact, in each row.
    pub fn contact_shares(&self, table: &Table) -> Option<Table> {
        let (Design::Attention(layout), true) = (self.design, self.reads(table)) else { return None };
        let rows = self.batch(table, 0..table.height()).ok()?;
        let (shares, _) = contacts::attend(&rows, layout, &mut Weights::of(&self.weights).ok()?).ok()?;
        Some(Table::new(table.width() / layout.width(), shares.flatten_all().ok()?.to_vec1().ok()?))
    }

    /// For a network that mixes layers: the share of each.
    pub fn layer_shares(&self) -> Option<Vec<f32>> {
        let Design::Attention(layout @ crate::Contacts { layers: 2.., .. }) = self.design else {
            return None;
        };
        contacts::layer_shares(layout, &mut Weights::of(&self.weights).ok()?)
            .ok()?
            .flatten_all()
            .ok()?
            .to_vec1()
            .ok()
    }

    fn reads(&self, table: &Table) -> bool {
        matches!(self.design, Design::Attention(_)) && self.design.reads(table.width())
            || table.width() == self.width
    }

    /// These rows, as the design reads them.
    pub(crate) fn prepared(&self, table: &Table, rows: impl Iterator<Item = usize>) -> Table {
        let (mut batch, signal) = (table.select(rows), self.design.signal_columns(table.width()));
        if let Some(scaler) = &self.scaler {
            for (signal, features) in batch.rows_mut().map(|row| row.split_at_mut(signal)) {
                signal.iter_mut().filter(|value| !value.is_finite()).for_each(|value| *value = 0.0);
                scaler.apply(features);
            }
        }
        batch
    }

    fn batch(&self, table: &Table, rows: impl Iterator<Item = usize>) -> Result<Tensor> {
        tensor(self.prepared(table, rows))
    }
}

pub(crate) fn tensor(table: Table) -> Result<Tensor> {
    let shape = (table.height(), table.width());
    Tensor::from_vec(table.into_values(), shape, &Device::Cpu)
}
