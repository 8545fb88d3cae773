//! A random forest: linfa's trees, each grown on its own sample of the rows and columns, voting together.

use std::sync::atomic::{AtomicUsize, Ordering};

use linfa::prelude::{Dataset, Fit};
use linfa_trees::{DecisionTree, TreeNode};
use ndarray::{Array1, Array2};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use crate::{Examples, FitError, Table, Watcher};

const TREES: usize = 100;
const DEPTH: usize = 12;
/// linfa's time grows with the rows times the nodes.
const MOST_ROWS: usize = 4000;
const FEWEST_ROWS_IN_LEAF: f32 = 2.0;
/// Votes that every class is given, so that none is ever ruled out.
const FREE_VOTES: f32 = 0.5;

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(untagged)]
enum Node {
    /// The class.
    Leaf(usize),
    /// The column, its threshold, and where a higher value goes. Any other goes to the next node.
    Split(usize, f32, usize),
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Forest {
    classes: usize,
    /// What stands in for a missing value in each column.
    means: Vec<f32>,
    trees: Vec<Vec<Node>>,
}

impl Forest {
    pub(crate) fn fit(examples: &Examples, seed: u64, watch: Watcher<'_>) -> Result<Self, FitError> {
        let means: Vec<f32> = examples.table.moments().into_iter().map(|(mean, _)| mean).collect();
        let done = AtomicUsize::new(0);
        let trees = (0..TREES).into_par_iter().map(|tree| {
            if !watch(done.fetch_add(1, Ordering::Relaxed) as f32 / TREES as f32) {
                return Err(FitError::Stopped);
            }
            let mut random = ChaCha8Rng::seed_from_u64(seed);
            random.set_stream(tree as u64);
            grow(examples, &means, &mut random)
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
                Node::Leaf(class) => class < self.classes,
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
            votes.rows_mut().zip(table.rows()).for_each(|(votes, row)| votes[self.vote(tree, row)] += 1.0);
        }
        votes.values_mut().iter_mut().for_each(|votes| *votes = votes.ln());
        votes
    }

    fn vote(&self, tree: &[Node], row: &[f32]) -> usize {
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

fn grow(examples: &Examples, means: &[f32], random: &mut ChaCha8Rng) -> Result<Vec<Node>, FitError> {
    // linfa cannot draw columns for each split, so a tree gets more of them than the usual square root.
    let width = means.len();
    let columns = rand::seq::index::sample(random, width, (2 * width.isqrt()).min(width)).into_vec();
    let rows: Vec<usize> =
        (0..examples.len().min(MOST_ROWS)).map(|_| random.random_range(0..examples.len())).collect();
    let cell = |(row, column): (usize, usize)| value(examples.table.row(rows[row]), columns[column], means);
    let classes: Array1<usize> = rows.iter().map(|&row| examples.classes[row]).collect();
    let dataset = Dataset::new(Array2::from_shape_fn((rows.len(), columns.len()), cell), classes);
    let settings = DecisionTree::params().max_depth(Some(DEPTH)).min_weight_leaf(FEWEST_ROWS_IN_LEAF);
    let tree = settings.fit(&dataset).map_err(|_: linfa::Error| FitError::NoExamples)?;
    let mut nodes = Vec::new();
    flatten(tree.root_node(), &columns, &mut nodes);
    Ok(nodes)
}

fn flatten(node: &TreeNode<f32, usize>, columns: &[usize], nodes: &mut Vec<Node>) {
    let at = nodes.len();
    nodes.push(Node::Leaf(node.prediction().unwrap_or_default()));
    if let (false, [Some(lower), Some(higher)]) = (node.is_leaf(), &node.children()[..]) {
        let (column, threshold, _) = node.split();
        flatten(lower, columns, nodes);
        nodes[at] = Node::Split(columns[column], threshold, nodes.len());
        flatten(higher, columns, nodes);
    }
}
