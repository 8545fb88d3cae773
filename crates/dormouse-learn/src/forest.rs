//! A random forest: linfa's trees, each grown on its own sample of the rows and columns, voting together.
//!
//! Each tree tells one class from the rest. With more classes than two, linfa adds up their impurities in no
//! fixed order, and the same seed would give different trees.

use std::sync::atomic::{AtomicUsize, Ordering};

use linfa::prelude::{Dataset, Fit};
use linfa_trees::{DecisionTree, TreeNode};
use ndarray::{Array1, Array2};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use rayon::prelude::*;

use crate::{Examples, FitError, Table, Watcher};

/// An example of a tree's own class weighs a trifle more, so that no leaf is ever a tie.
const OWN_WEIGHT: f32 = 1.0 + 1.0 / 4096.0;
/// Votes that every class is given, so that none is ever ruled out.
const FREE_VOTES: f32 = 0.5;

#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct ForestSettings {
    pub trees_per_class: usize,
    pub depth: usize,
    pub fewest_rows_in_leaf: usize,
    /// For each tree. linfa's time grows with the rows times the nodes.
    pub most_rows: usize,
}

impl Default for ForestSettings {
    fn default() -> Self {
        Self { trees_per_class: 30, depth: 10, fewest_rows_in_leaf: 2, most_rows: 3000 }
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Node {
    /// The class that it votes for, if any.
    Leaf(Option<usize>),
    /// The column, its threshold, and where a higher value goes. Any other goes to the next node.
    Split(usize, f32, usize),
}

#[derive(Clone, Debug, PartialEq)]
pub struct Forest {
    pub(crate) classes: usize,
    /// What stands in for a missing value in each column.
    pub(crate) means: Vec<f32>,
    pub(crate) trees: Vec<Vec<Node>>,
}

impl Forest {
    pub(crate) fn fit(
        examples: &Examples,
        settings: &ForestSettings,
        seed: u64,
        watch: Watcher<'_>,
    ) -> Result<Self, FitError> {
        let means: Vec<f32> = examples.table.moments().into_iter().map(|(mean, _)| mean).collect();
        let (done, count) = (AtomicUsize::new(0), settings.trees_per_class.max(1) * examples.class_count);
        let trees = (0..count).into_par_iter().map(|tree| {
            if !watch(done.fetch_add(1, Ordering::Relaxed) as f32 / count as f32) {
                return Err(FitError::Stopped);
            }
            let mut random = ChaCha8Rng::seed_from_u64(seed);
            random.set_stream(tree as u64);
            grow(examples, tree % examples.class_count, &means, settings, &mut random)
        });
        Ok(Self { classes: examples.class_count, trees: trees.collect::<Result<_, _>>()?, means })
    }

    pub(crate) fn width(&self) -> usize {
        self.means.len()
    }

    pub(crate) fn class_count(&self) -> usize {
        self.classes
    }

    /// Every path leads onward to a leaf.
    pub(crate) fn is_sound(&self) -> bool {
        let leads_on = |tree: &Vec<Node>| {
            let sound = |(at, node): (usize, &Node)| match *node {
                Node::Leaf(class) => class.is_none_or(|class| class < self.classes),
                Node::Split(column, _, higher) => {
                    column < self.width() && (at + 1..tree.len()).contains(&higher)
                }
            };
            !tree.is_empty() && tree.iter().enumerate().all(sound)
        };
        !self.trees.is_empty() && self.trees.iter().all(leads_on)
    }

    pub(crate) fn logits(&self, table: &Table) -> Table {
        let mut votes = Table::filled(table.height(), self.classes, FREE_VOTES);
        for tree in &self.trees {
            for (votes, row) in votes.rows_mut().zip(table.rows()) {
                self.vote(tree, row).into_iter().for_each(|class| votes[class] += 1.0);
            }
        }
        votes.values_mut().iter_mut().for_each(|votes| *votes = votes.ln());
        votes
    }

    fn vote(&self, tree: &[Node], row: &[f32]) -> Option<usize> {
        let mut at = 0;
        loop {
            match tree[at] {
                Node::Leaf(class) => return class,
                Node::Split(column, threshold, higher) if value(row, column, &self.means) > threshold => {
                    at = higher
                }
                Node::Split(..) => at += 1,
            }
        }
    }
}

fn value(row: &[f32], column: usize, means: &[f32]) -> f32 {
    if row[column].is_finite() { row[column] } else { means[column] }
}

fn grow(
    examples: &Examples,
    class: usize,
    means: &[f32],
    settings: &ForestSettings,
    random: &mut ChaCha8Rng,
) -> Result<Vec<Node>, FitError> {
    // linfa cannot draw columns for each split, so a tree gets more of them than the usual square root.
    let width = means.len();
    let columns = rand::seq::index::sample(random, width, (width.isqrt() + 6).min(width)).into_vec();
    let rows: Vec<usize> = (0..examples.len().min(settings.most_rows.max(1)))
        .map(|_| random.random_range(0..examples.len()))
        .collect();
    let cell = |(row, column): (usize, usize)| value(examples.table.row(rows[row]), columns[column], means);
    let is_own: Array1<bool> = rows.iter().map(|&row| examples.classes[row] == class).collect();
    let weights = is_own.mapv(|is_own| if is_own { OWN_WEIGHT } else { 1.0 });
    let dataset =
        Dataset::new(Array2::from_shape_fn((rows.len(), columns.len()), cell), is_own).with_weights(weights);
    let grower = DecisionTree::params()
        .max_depth(Some(settings.depth))
        .min_weight_leaf(settings.fewest_rows_in_leaf.max(1) as f32);
    let tree = grower.fit(&dataset).map_err(|cause: linfa::Error| FitError::Solver(cause.to_string()))?;
    let mut nodes = Vec::new();
    flatten(tree.root_node(), class, &columns, &mut nodes);
    Ok(nodes)
}

fn flatten(node: &TreeNode<f32, bool>, class: usize, columns: &[usize], nodes: &mut Vec<Node>) {
    let at = nodes.len();
    nodes.push(Node::Leaf(node.prediction().unwrap_or_default().then_some(class)));
    if let (false, [Some(lower), Some(higher)]) = (node.is_leaf(), &node.children()[..]) {
        let (column, threshold, _) = node.split();
        flatten(lower, class, columns, nodes);
        nodes[at] = Node::Split(columns[column], threshold, nodes.len());
        flatten(higher, class, columns, nodes);
    }
}
