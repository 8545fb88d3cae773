//! The principal components of a table's leading columns.

use ndarray::{Array2, ArrayView2, Axis};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::{FitError, Table, Watcher};

/// The components are found from no more rows than this.
const MAX_ROWS: usize = 3000;
/// Rounds of subspace iteration, each of which turns the axes further toward the largest variances.
const ROUNDS: usize = 12;

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Axes {
    pub(crate) means: Vec<f32>,
    /// The unit vectors end to end, each as long as `means`.
    pub(crate) vectors: Vec<f32>,
}

impl Axes {
    pub(crate) fn of(
        table: &Table,
        columns: usize,
        count: usize,
        seed: u64,
        watch: Watcher<'_>,
    ) -> Result<Self, FitError> {
        let sample = table.select((0..table.height()).step_by(table.height().div_ceil(MAX_ROWS).max(1)));
        let means: Vec<f32> = sample.moments().into_iter().take(columns).map(|(mean, _)| mean).collect();
        let centred = centred(&sample, &means);
        let mut random = ChaCha8Rng::seed_from_u64(seed);
        let mut vectors = Array2::from_shape_simple_fn((count, columns), || random.random_range(-1.0..1.0));
        for round in 0..ROUNDS {
            if !watch(round as f32 / ROUNDS as f32) {
                return Err(FitError::Stopped);
            }
            vectors = vectors.dot(&centred.t()).dot(&centred);
            orthonormalise(&mut vectors);
        }
        // Four decimals are plenty, and halve the size of a model's file.
        Ok(Self { means, vectors: vectors.iter().map(|value| (value * 1e4).round() / 1e4).collect() })
    }

    /// The number of leading columns that it reads.
    pub(crate) fn columns(&self) -> usize {
        self.means.len()
    }

    pub(crate) fn is_sound(&self) -> bool {
        self.count() > 0 && self.vectors.len() == self.count() * self.columns()
    }

    pub(crate) fn count(&self) -> usize {
        self.vectors.len() / self.means.len().max(1)
    }

    pub(crate) fn project(&self, table: &Table) -> Table {
        let (columns, count) = (self.means.len(), self.count());
        let mut projected = Table::filled(table.height(), table.width() - columns + count, f32::NAN);
        if let Ok(vectors) = ArrayView2::from_shape((count, columns), &self.vectors) {
            let components = centred(table, &self.means).dot(&vectors.t());
            for ((out, components), row) in projected.rows_mut().zip(components.rows()).zip(table.rows()) {
                out.iter_mut()
                    .zip(components.iter().chain(&row[columns..]))
                    .for_each(|(out, &value)| *out = value);
            }
        }
        projected
    }
}

/// The leading columns less their means, with missing values at the mean.
fn centred(table: &Table, means: &[f32]) -> Array2<f32> {
    let cell = |(row, column): (usize, usize)| {
        Some(table.row(row)[column] - means[column]).filter(|value| value.is_finite()).unwrap_or(0.0)
    };
    Array2::from_shape_fn((table.height(), means.len()), cell)
}

/// Gram-Schmidt. A row with nothing of its own left becomes zero.
fn orthonormalise(vectors: &mut Array2<f32>) {
    for index in 0..vectors.nrows() {
        let (earlier, mut rest) = vectors.view_mut().split_at(Axis(0), index);
        let mut row = rest.row_mut(0);
        let largest = row.iter().fold(f32::MIN_POSITIVE, |largest, value| value.abs().max(largest));
        row.mapv_inplace(|value| value / largest);
        for other in earlier.rows() {
            let shared = row.dot(&other);
            row.scaled_add(-shared, &other);
        }
        let length = row.dot(&row).sqrt();
        row.mapv_inplace(|value| if length > 1e-5 { value / length } else { 0.0 });
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_axes_are_those_of_largest_variance_in_order() {
        let row = |index: usize| {
            let (wide, narrow) = (10.0 * (index as f32).sin(), (2.7 * index as f32).cos());
            [0.6 * wide + 5.0, 0.8 * wide, narrow, 7.0]
        };
        let table = Table::new(4, (0..500).flat_map(row).collect());
        let axes = Axes::of(&table, 3, 2, 1, &|_| true).unwrap();
        let expected = [0.6, 0.8, 0.0, 0.0, 0.0, 1.0];
        assert!(
            axes.vectors.iter().zip(expected).all(|(ours, exact)| (ours.abs() - exact).abs() < 2e-3),
            "{axes:?}"
        );
        assert_eq!(axes.project(&table).row(9)[2], 7.0);
    }
}
