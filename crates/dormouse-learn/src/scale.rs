//! Columns brought to one scale, for the learners that weigh them against each other.

use crate::components::Axes;
use crate::{FitError, Table, Watcher};

/// An artifact counts for no more than this many standard deviations.
const MAX_DEVIATION: f32 = 5.0;

/// Each column's mean, and the factor that gives it a variance of one; zero for a column that never varied.
#[derive(Clone, Debug, PartialEq)]
pub struct Scaler(pub(crate) Vec<(f32, f32)>);

impl Scaler {
    pub fn of(table: &Table) -> Self {
        let scale = |(mean, deviation): (f32, f32)| {
            (mean, if deviation > 1e-5 * mean.abs().max(1e-3) { 1.0 / deviation } else { 0.0 })
        };
        Self(table.moments().into_iter().map(scale).collect())
    }

    pub fn width(&self) -> usize {
        self.0.len()
    }

    /// Standardises a row in place. A missing value becomes the mean, which is zero.
    pub fn apply(&self, row: &mut [f32]) {
        for (value, (mean, factor)) in row.iter_mut().zip(&self.0) {
            let scaled = (*value - mean) * factor;
            *value = if scaled.is_nan() { 0.0 } else { scaled.clamp(-MAX_DEVIATION, MAX_DEVIATION) };
        }
    }

    fn applied(&self, table: &Table) -> Table {
        let rows = table.rows().flat_map(|row| &row[..self.width()]);
        let mut table = Table::new(self.width(), rows.copied().collect());
        table.rows_mut().for_each(|row| self.apply(row));
        table
    }
}

/// Standardised columns or, if they are many, their leading principal components. linfa's learners would take
/// minutes over hundreds of columns.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Reduction {
    pub(crate) scaler: Scaler,
    pub(crate) axes: Option<Axes>,
}

impl Reduction {
    pub(crate) fn of(table: &Table, most: usize, seed: u64, watch: Watcher<'_>) -> Result<Self, FitError> {
        if !watch(0.0) {
            return Err(FitError::Stopped);
        }
        let scaler = Scaler::of(table);
        let axes = || Axes::of(&scaler.applied(table), table.width(), most, seed, &|done| watch(done / 4.0));
        Ok(Self { axes: (table.width() > most).then(axes).transpose()?, scaler })
    }

    /// The number of columns that it reads.
    pub(crate) fn width(&self) -> usize {
        self.scaler.width()
    }

    /// The number of columns that it gives; `None` if its parts do not fit together.
    pub(crate) fn reduced_width(&self) -> Option<usize> {
        match &self.axes {
            Some(axes) => (axes.is_sound() && axes.columns() == self.width()).then(|| axes.count()),
            None => (self.width() > 0).then(|| self.width()),
        }
    }

    pub(crate) fn apply(&self, table: &Table) -> Table {
        let scaled = self.scaler.applied(table);
        self.axes.as_ref().map(|axes| axes.project(&scaled)).unwrap_or(scaled)
    }
}

/// To three decimals, which is plenty on this scale and halves the size of a model's file.
pub(crate) fn rounded(mut table: Table) -> Table {
    table.values_mut().iter_mut().for_each(|value| *value = (*value * 1e3).round() / 1e3);
    table
}
