//! The nearest examples vote, found through linfa's k-d tree.

use linfa_nn::distance::L2Dist;
use linfa_nn::{KdTreeIndex, NearestNeighbourIndex};
use ndarray::{ArrayView1, ArrayView2};
use rayon::prelude::*;

use crate::scale::{Reduction, rounded};
use crate::{Examples, FitError, Table, Watcher};

const MAX_COLUMNS: usize = 12;
/// The examples are stored with the model, and searched for every row.
const MAX_ROWS: usize = 6000;
const ROWS_IN_LEAF: usize = 32;
/// Votes that every class is given, so that none is ever ruled out.
const FREE_VOTES: f32 = 0.05;

#[derive(Clone, Debug, PartialEq)]
pub struct Neighbours {
    pub(crate) reduction: Reduction,
    pub(crate) count: usize,
    pub(crate) class_count: usize,
    /// The examples' reduced rows, end to end.
    pub(crate) rows: Vec<f32>,
    pub(crate) classes: Vec<usize>,
}

impl Neighbours {
    pub(crate) fn fit(
        examples: &Examples,
        count: usize,
        seed: u64,
        watch: Watcher<'_>,
    ) -> Result<Self, FitError> {
        let Examples { table, classes, class_count, .. } = examples.thinned(MAX_ROWS);
        let reduction = Reduction::of(&table, MAX_COLUMNS, seed, watch)?;
        // With too many voters for the examples, the commonest class would win everywhere.
        let count = count.min(classes.len().isqrt()).max(1);
        Ok(Self {
            rows: rounded(reduction.apply(&table)).into_values(),
            reduction,
            count,
            class_count,
            classes,
        })
    }

    pub(crate) fn width(&self) -> usize {
        self.reduction.width()
    }

    pub(crate) fn class_count(&self) -> usize {
        self.class_count
    }

    pub(crate) fn is_sound(&self) -> bool {
        self.reduction.reduced_width().is_some_and(|width| self.rows.len() == width * self.classes.len())
            && (1..=self.classes.len()).contains(&self.count)
            && self.classes.iter().all(|&class| class < self.class_count)
    }

    pub(crate) fn logits(&self, table: &Table) -> Table {
        let table = self.reduction.apply(table);
        let mut votes = Table::filled(table.height(), self.class_count, FREE_VOTES);
        let known = ArrayView2::from_shape((self.classes.len(), table.width()), &self.rows);
        if let Some(index) =
            known.as_ref().ok().and_then(|known| KdTreeIndex::new(known, ROWS_IN_LEAF, L2Dist).ok())
        {
            let rows = table.values().par_chunks(table.width());
            rows.zip(votes.values_mut().par_chunks_mut(self.class_count)).with_min_len(64).for_each(
                |(row, votes)| {
                    let nearest = index.k_nearest(ArrayView1::from(row), self.count).unwrap_or_default();
                    nearest.into_iter().for_each(|(_, example)| votes[self.classes[example]] += 1.0);
                },
            );
        }
        votes.values_mut().iter_mut().for_each(|votes| *votes = votes.ln());
        votes
    }
}
