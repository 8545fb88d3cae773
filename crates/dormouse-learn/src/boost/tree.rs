//! A regression tree, laid out for prediction, and its stored form.

use serde::{Deserialize, Serialize};

/// Rows that descend a tree side by side, so that one's wait for memory hides another's.
const LANES: usize = 8;

#[derive(Clone, Copy, Debug, PartialEq)]
struct Node {
    column: u32,
    /// A split's threshold or a leaf's value.
    value: f32,
    /// Where a value up to the threshold goes, a higher one, and a missing one. A leaf leads to itself.
    next: [u32; 3],
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(try_from = "Preorder", into = "Preorder")]
pub(crate) struct Tree {
    nodes: Vec<Node>,
    depth: usize,
}

/// Each node comes before its left subtree, which comes before its right one.
#[derive(Clone, Default, Serialize, Deserialize)]
pub(super) struct Preorder {
    /// -1 for a leaf.
    columns: Vec<i32>,
    values: Vec<f32>,
    /// The splits that send a missing value to the right.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    missing_right: Vec<usize>,
}

impl Preorder {
    pub(super) fn push_leaf(&mut self, value: f32) {
        self.columns.push(-1);
        self.values.push(value);
    }

    pub(super) fn push_split(&mut self, column: usize, threshold: f32, missing_right: bool) {
        if missing_right {
            self.missing_right.push(self.columns.len());
        }
        self.columns.push(column as i32);
        self.values.push(threshold);
    }

    /// Links the nodes, and says whether they made exactly one tree.
    pub(super) fn linked(&self) -> (Tree, bool) {
        let mut nodes: Vec<Node> = Vec::with_capacity(self.columns.len());
        let mut without_right: Vec<(usize, usize)> = Vec::new();
        let (mut level, mut depth, mut roots) = (0, 0, 0);
        for (index, (&column, &value)) in self.columns.iter().zip(&self.values).enumerate() {
            let (here, left) = (index as u32, index as u32 + 1);
            depth = depth.max(level);
            if let Ok(column) = u32::try_from(column) {
                nodes.push(Node { column, value, next: [left; 3] });
                level += 1;
                without_right.push((index, level));
                continue;
            }
            nodes.push(Node { column: 0, value, next: [here; 3] });
            match without_right.pop() {
                Some((parent, child_level)) => {
                    let sides = if self.missing_right.contains(&parent) { 1..3 } else { 1..2 };
                    nodes[parent].next[sides].fill(here + 1);
                    level = child_level;
                }
                None => roots += 1,
            }
        }
        let ends_well = without_right.is_empty() && self.columns.len() == 2 * self.split_count() + 1;
        (Tree { nodes, depth }, roots == 1 && ends_well && self.values.len() == self.columns.len())
    }

    fn split_count(&self) -> usize {
        self.columns.iter().filter(|&&column| column >= 0).count()
    }
}

impl TryFrom<Preorder> for Tree {
    type Error = &'static str;

    fn try_from(stored: Preorder) -> Result<Self, Self::Error> {
        let (tree, whole) = stored.linked();
        let finite = stored.values.iter().all(|value| value.is_finite());
        (whole && finite).then_some(tree).ok_or("a tree is damaged")
    }
}

impl From<Tree> for Preorder {
    fn from(tree: Tree) -> Self {
        let mut stored = Self::default();
        for Node { column, value, next: [left, right, missing] } in tree.nodes {
            if left == right {
                stored.push_leaf(value);
            } else {
                stored.push_split(column as usize, value, missing == right);
            }
        }
        stored
    }
}

impl Tree {
    /// The fewest columns that a row must have.
    pub(super) fn width(&self) -> usize {
        self.nodes.iter().map(|node| node.column as usize + 1).max().unwrap_or(0)
    }

    /// Adds to each of `sums` the value of the leaf that its row falls in.
    pub(super) fn add_values(&self, rows: &[f32], width: usize, sums: &mut [f32]) {
        for (rows, sums) in rows.chunks(LANES * width).zip(sums.chunks_mut(LANES)) {
            let starts: [usize; LANES] = std::array::from_fn(|lane| lane.min(sums.len() - 1) * width);
            let mut places = [0_u32; LANES];
            for _ in 0..self.depth {
                let before = places;
                for (place, start) in places.iter_mut().zip(starts) {
                    let node = &self.nodes[*place as usize];
                    let value = rows[start + node.column as usize];
                    *place = node.next[usize::from(value > node.value) + 2 * usize::from(value.is_nan())];
                }
                if places == before {
                    break;
                }
            }
            sums.iter_mut().zip(places).for_each(|(sum, place)| *sum += self.nodes[place as usize].value);
        }
    }
}
