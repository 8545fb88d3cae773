//! Two classifiers, between which the last column chooses.

use super::fit_part;
use crate::{Classifier, Examples, FitError, Learner, Table, Watcher};

#[derive(Clone, Debug, PartialEq)]
pub struct Switch {
    /// For rows whose last column is zero, and for the others.
    pub(crate) sides: [Classifier; 2],
}

fn side_of(row: &[f32], width: usize) -> usize {
    usize::from(row[width - 1] > 0.0)
}

impl Switch {
    /// With no example on one side, the result is a plain classifier for both.
    pub(crate) fn fit(
        learner: &Learner,
        examples: &Examples,
        seed: u64,
        watch: Watcher<'_>,
    ) -> Result<Classifier, FitError> {
        let width = examples.table.width();
        let of_side = |side: usize| {
            examples
                .relabelled(examples.class_count, |row, class| (side_of(row, width) == side).then_some(class))
        };
        let [first, second] = [0, 1].map(of_side);
        if first.is_empty() || second.is_empty() {
            return learner.fit(examples, seed, watch);
        }
        let sides = [
            fit_part(learner, &first, seed, watch, (0, 2))?,
            fit_part(learner, &second, seed, watch, (1, 2))?,
        ];
        Ok(Classifier::Switch(Box::new(Self { sides })))
    }

    pub(crate) fn width(&self) -> usize {
        self.sides[0].width()
    }

    pub(crate) fn class_count(&self) -> usize {
        self.sides[0].class_count()
    }

    pub(crate) fn is_sound(&self) -> bool {
        let [first, second] = &self.sides;
        first.is_sound()
            && second.is_sound()
            && first.width() > 0
            && (first.width(), first.class_count()) == (second.width(), second.class_count())
    }

    pub(crate) fn logits(&self, table: &Table) -> Table {
        let mut logits = Table::filled(table.height(), self.class_count(), 0.0);
        for (side, classifier) in self.sides.iter().enumerate() {
            let rows: Vec<usize> =
                (0..table.height()).filter(|&row| side_of(table.row(row), self.width()) == side).collect();
            let own = classifier.logits(&table.select(rows.iter().copied()));
            rows.iter().zip(own.rows()).for_each(|(&row, own)| logits.row_mut(row).copy_from_slice(own));
        }
        logits
    }
}
