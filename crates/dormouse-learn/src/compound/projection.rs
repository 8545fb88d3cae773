//! A classifier that sees the leading columns through their principal components.

use super::fit_part;
use crate::components::Axes;
use crate::{Classifier, Examples, FitError, Learner, Table, Watcher};

#[derive(Clone, Debug, PartialEq)]
pub struct Projection {
    pub(crate) axes: Axes,
    /// Reads the components, and then the columns that were not projected.
    pub(crate) inner: Classifier,
}

impl Projection {
    pub(crate) fn fit(
        learner: &Learner,
        (columns, components): (usize, usize),
        examples: &Examples,
        seed: u64,
        watch: Watcher<'_>,
    ) -> Result<Classifier, FitError> {
        if !(1..=examples.table.width()).contains(&columns) || components == 0 {
            return Err(FitError::Mismatch);
        }
        let axes =
            Axes::of(&examples.table, columns, components.min(columns), seed, &|done| watch(done / 2.0))?;
        let (classes, weights) = (examples.classes.clone(), examples.weights.clone());
        let projected = Examples {
            table: axes.project(&examples.table),
            classes,
            weights,
            class_count: examples.class_count,
        };
        let inner = fit_part(learner, &projected, seed, watch, (1, 2))?;
        Ok(Classifier::Projection(Box::new(Self { axes, inner })))
    }

    pub(crate) fn width(&self) -> usize {
        (self.inner.width() + self.axes.columns()).saturating_sub(self.axes.count())
    }

    pub(crate) fn class_count(&self) -> usize {
        self.inner.class_count()
    }

    pub(crate) fn is_sound(&self) -> bool {
        self.inner.is_sound() && self.axes.is_sound() && self.axes.count() <= self.inner.width()
    }

    pub(crate) fn logits(&self, table: &Table) -> Table {
        self.inner.logits(&self.axes.project(table))
    }
}
