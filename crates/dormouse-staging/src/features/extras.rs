//! Columns that any recipe can have after its own: the subject's age, and which half of the night it is.

use dormouse_learn::Table;

use super::{Aspect, Meaning, Night, Topic};
use crate::Measurements;
use crate::series::Series;

/// In training, one epoch in so many goes without its age, so that a model can do without one too.
const AGELESS_EVERY: usize = 7;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Extras {
    pub age: bool,
    /// The last column, which chooses between a classifier for each half.
    pub halves: bool,
}

pub(crate) struct ExtraColumns(Vec<Series>);

impl Extras {
    pub(crate) fn width(self) -> usize {
        usize::from(self.age) + usize::from(self.halves)
    }

    pub(crate) fn meanings(self) -> impl Iterator<Item = Meaning> {
        let names = self.age.then_some("age").into_iter().chain(self.halves.then_some("half of the night"));
        names.map(|name| Meaning { topic: Topic::general(name), aspect: Aspect::Whole("") })
    }

    pub(crate) fn columns(self, measurements: &Measurements, is_training: bool) -> ExtraColumns {
        let epochs = || 0..measurements.grid.count;
        let age = |epoch: usize| {
            let is_withheld = is_training && epoch.is_multiple_of(AGELESS_EVERY);
            if is_withheld { f32::NAN } else { measurements.age_years.map_or(f32::NAN, f32::from) }
        };
        let half = || {
            let middle = measurements
                .live()
                .next()
                .map_or(0, |lead| Night::of(lead, measurements.grid.length).middle());
            epochs().map(|epoch| f32::from(epoch >= middle)).collect()
        };
        ExtraColumns(
            self.age.then(|| epochs().map(age).collect()).into_iter().chain(self.halves.then(half)).collect(),
        )
    }
}

impl ExtraColumns {
    /// `table`, whose rows are these `epochs`, with the columns after its own.
    pub(crate) fn after(&self, table: Table, epochs: impl Iterator<Item = usize>) -> Table {
        if self.0.is_empty() {
            return table;
        }
        let rows = table.rows().zip(epochs).flat_map(|(row, epoch)| {
            row.iter().copied().chain(self.0.iter().map(move |column| column[epoch]))
        });
        Table::new(table.width() + self.0.len(), rows.collect())
    }
}
