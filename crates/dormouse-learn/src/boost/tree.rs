//! A regression tree, laid out for prediction, and its stored form.

use serde::{Deserialize, Serialize};

use super::masks::{Masks, ROWS, Split};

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
    /// A faster form, for a tree that is small enough.
    masks: Option<Masks>,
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
        let is_whole = roots == 1 && ends_well && self.values.len() == self.columns.len();
        (Tree { masks: is_whole.then(|| masks(&nodes)).flatten(), nodes, depth }, is_whole)
    }

    fn split_count(&self) -> usize {
        self.columns.iter().filter(|&&column| column >= 0).count()
    }
}

fn masks(nodes: &[Node]) -> Option<Masks> {
    let (mut leaves, mut leaves_before) = (Vec::new(), Vec::with_capacity(nodes.len()));
    for node in nodes {
        leaves_before.push(leaves.len());
        leaves.extend((node.next[0] == node.next[1]).then_some(node.value));
    }
    let split = |node: &Node| {
        let [left, right, missing] = node.next;
        let [first, end] = [left, right].map(|child| 1 << leaves_before[child as usize]);
        (left != right).then_some(Split {
            column: node.column,
            threshold: node.value,
            sends_missing_right: missing == right,
            left_leaves: end - first,
        })
    };
    Masks::new(&leaves, nodes.iter().filter_map(split))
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

    /// Adds to each of `sums` the value of the leaf that its row falls in. `columns` holds the same rows.
    #[inline(always)]
    pub(super) fn add_values(&self, rows: &[f32], columns: &[[f32; ROWS]], sums: &mut [f32; ROWS]) {
        match &self.masks {
            Some(masks) => masks.add_values(columns, sums),
            None => self.descend(rows, columns.len(), sums),
        }
    }

    fn descend(&self, rows: &[f32], width: usize, sums: &mut [f32]) {
        for (rows, sums) in rows.chunks(LANES * width).zip(sums[..rows.len() / width].chunks_mut(LANES)) {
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

#[cfg(test)]
mod tests {
    use rand::{RngExt, SeedableRng};
    use rand_chacha::ChaCha8Rng;

    use super::*;

    fn grow(stored: &mut Preorder, leaves: usize, random: &mut ChaCha8Rng) {
        if leaves == 1 {
            return stored.push_leaf(random.random());
        }
        stored.push_split(random.random_range(0..3), random.random_range(0..4_u8).into(), random.random());
        let left = random.random_range(1..leaves);
        grow(stored, left, random);
        grow(stored, leaves - left, random);
    }

    #[test]
    fn masks_find_the_leaf_that_descending_finds() {
        let mut random = ChaCha8Rng::seed_from_u64(1);
        for leaves in (1..=33).cycle().take(330) {
            let mut stored = Preorder::default();
            grow(&mut stored, leaves, &mut random);
            let tree = Tree::try_from(stored).unwrap();
            assert_eq!(tree.masks.is_some(), leaves <= 32);
            let values = [0.0, 1.0, 2.0, 3.5, f32::NAN, f32::INFINITY];
            let rows: Vec<f32> = (0..3 * ROWS).map(|_| values[random.random_range(0..6)]).collect();
            let columns = [0, 1, 2].map(|column| std::array::from_fn(|row| rows[3 * row + column]));
            let (mut masked, mut descended) = ([0.0; ROWS], [0.0; ROWS]);
            tree.add_values(&rows, &columns, &mut masked);
            tree.descend(&rows, 3, &mut descended);
            assert_eq!(masked, descended);
        }
    }
}
