//! Multinomial logistic regression, by linfa.

use linfa::prelude::{Dataset, Fit};
use linfa_logistic::MultiLogisticRegression;
use ndarray::{Array1, Array2};

use crate::scale::Reduction;
use crate::{Examples, FitError, Table, Watcher};

const MAX_COLUMNS: usize = 48;
const MAX_ROWS: usize = 20_000;
const MAX_ITERATIONS: u64 = 40;

/// The logit of a class that training never saw.
const UNSEEN: f32 = -30.0;

#[derive(Clone, Debug, PartialEq)]
pub struct Logistic {
    pub(crate) reduction: Reduction,
    pub(crate) planes: Planes,
}

impl Logistic {
    pub(crate) fn fit(
        examples: &Examples,
        ridge: f32,
        seed: u64,
        watch: Watcher<'_>,
    ) -> Result<Self, FitError> {
        let examples = examples.thinned(MAX_ROWS);
        let reduction = Reduction::of(&examples.table, MAX_COLUMNS, seed, watch)?;
        let planes =
            Planes::fit(&reduction.apply(&examples.table), &examples.classes, examples.class_count, ridge)?;
        Ok(Self { reduction, planes })
    }

    pub(crate) fn width(&self) -> usize {
        self.reduction.width()
    }

    pub(crate) fn class_count(&self) -> usize {
        self.planes.class_count()
    }

    pub(crate) fn is_sound(&self) -> bool {
        self.reduction.reduced_width().is_some_and(|width| self.planes.reads(width))
    }

    pub(crate) fn logits(&self, table: &Table) -> Table {
        self.planes.logits(&self.reduction.apply(table))
    }
}

/// For each class, a bias and a weight for each column.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Planes(pub(crate) Vec<(f32, Vec<f32>)>);

impl Planes {
    pub(crate) fn fit(
        table: &Table,
        classes: &[usize],
        class_count: usize,
        ridge: f32,
    ) -> Result<Self, FitError> {
        let mut planes = vec![(UNSEEN, vec![0.0; table.width()]); class_count];
        if classes.iter().all(|&class| class == classes[0]) {
            planes[*classes.first().ok_or(FitError::NoExamples)?].0 = 0.0;
            return Ok(Self(planes));
        }
        // On columns of one size the solver needs a few dozen steps, and otherwise hundreds.
        let sizes: Vec<f64> = table.moments().iter().map(|&(_, size)| f64::from(size).max(1e-3)).collect();
        let cell = |(row, column): (usize, usize)| f64::from(table.row(row)[column]) / sizes[column];
        let dataset = Dataset::new(
            Array2::from_shape_fn((table.height(), table.width()), cell),
            Array1::from(classes.to_vec()),
        );
        let solver =
            MultiLogisticRegression::default().alpha(f64::from(ridge)).max_iterations(MAX_ITERATIONS);
        let fitted = solver.fit(&dataset).map_err(|cause| FitError::Solver(cause.to_string()))?;
        for (index, &class) in fitted.classes().iter().enumerate() {
            let weights = fitted
                .params()
                .column(index)
                .into_iter()
                .zip(&sizes)
                .map(|(weight, size)| (weight / size) as f32);
            planes[class] = (fitted.intercept()[index] as f32, weights.collect());
        }
        Ok(Self(planes))
    }

    pub(crate) fn class_count(&self) -> usize {
        self.0.len()
    }

    pub(crate) fn reads(&self, width: usize) -> bool {
        !self.0.is_empty() && self.0.iter().all(|(_, weights)| weights.len() == width)
    }

    pub(crate) fn logits(&self, table: &Table) -> Table {
        let logit = |row: &[f32], (bias, weights): &(f32, Vec<f32>)| {
            bias + row.iter().zip(weights).map(|(value, weight)| value * weight).sum::<f32>()
        };
        let rows = table.rows().flat_map(|row| self.0.iter().map(move |plane| logit(row, plane)));
        Table::new(self.0.len(), rows.collect())
    }
}
