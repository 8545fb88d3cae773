//! Grows one tree from histograms of the loss's slopes.

use std::ops::Range;

use super::bins::{Binned, MISSING};
use super::split::{Histogram, MIN_CURVATURE, Search, Split, Sums};
use super::tree::{Preorder, Tree};
use super::{BoostSettings, Growth};

/// Keeps a leaf of rows that are confidently wrong from taking a huge Newton step.
const LONGEST_STEP: f32 = 10.0;

struct Leaf {
    /// Its place among the shapes.
    node: usize,
    depth: usize,
    /// Its part of [`Grower::order`].
    rows: Range<usize>,
    sums: Sums,
    histograms: Vec<Histogram>,
    best: Option<Split>,
}

enum Shape {
    Leaf(f32),
    /// The right child comes after the left.
    Split {
        split: Split,
        left: usize,
    },
}

/// Keeps its buffers from one tree to the next.
pub(super) struct Grower<'a> {
    binned: &'a Binned,
    settings: &'a BoostSettings,
    /// Row numbers, those of each leaf together.
    order: Vec<u32>,
    right_rows: Vec<u32>,
    gathered: Vec<Sums>,
    spare: Vec<Vec<Histogram>>,
    /// How much the splits on each column have lowered the loss, over all trees so far.
    pub gains: Vec<f64>,
}

impl<'a> Grower<'a> {
    pub(super) fn new(binned: &'a Binned, settings: &'a BoostSettings) -> Self {
        let (right_rows, gains) = (vec![0; binned.height], vec![0.0; binned.columns.len()]);
        Self {
            binned,
            settings,
            order: Vec::new(),
            right_rows,
            gathered: Vec::new(),
            spare: Vec::new(),
            gains,
        }
    }

    /// Fits a tree on `columns` to the rows' `slopes`, and adds its values to their `logits`.
    pub(super) fn grow(&mut self, slopes: &[Sums], columns: &[usize], logits: &mut [f32]) -> Tree {
        self.order.clear();
        self.order.extend(0..self.binned.height as u32);
        let rows = 0..self.binned.height;
        let sums = slopes.iter().fold(Sums::default(), |sum, &row| sum + row);
        let histograms = self.histograms(rows.clone(), slopes, columns);
        let root = self.with_best(Leaf { node: 0, depth: 0, rows, sums, histograms, best: None }, columns);
        let mut shapes = vec![Shape::Leaf(0.0)];
        let leaves = match self.settings.growth {
            Growth::Oblivious => self.level_by_level(root, &mut shapes, slopes, columns),
            Growth::LeafWise | Growth::DepthWise => self.leaf_by_leaf(root, &mut shapes, slopes, columns),
        };
        for leaf in leaves {
            let step =
                -leaf.sums.gradient() / (leaf.sums.curvature().max(MIN_CURVATURE) + self.settings.ridge);
            // Rounded here, not on saving, so that a stored model predicts exactly as the trained one.
            let value =
                (step.clamp(-LONGEST_STEP, LONGEST_STEP) * self.settings.learning_rate * 1e4).round() / 1e4;
            self.order[leaf.rows].iter().for_each(|&row| logits[row as usize] += value);
            shapes[leaf.node] = Shape::Leaf(value);
            self.spare.extend(Some(leaf.histograms).filter(|histograms| !histograms.is_empty()));
        }
        self.tree(&shapes)
    }

    /// Under a limit of depth every leaf that can gain is split in the end, so the order makes no difference.
    fn leaf_by_leaf(
        &mut self,
        root: Leaf,
        shapes: &mut Vec<Shape>,
        slopes: &[Sums],
        columns: &[usize],
    ) -> Vec<Leaf> {
        let mut leaves = vec![root];
        while self.settings.growth == Growth::DepthWise || leaves.len() < self.settings.leaves {
            let splits = leaves.iter().enumerate().filter_map(|(index, leaf)| Some((index, leaf.best?)));
            let Some((index, split)) = splits.max_by(|a, b| a.1.gain.total_cmp(&b.1.gain)) else { break };
            self.gains[split.column] += f64::from(split.gain);
            let parent = leaves.swap_remove(index);
            leaves.extend(self.children(parent, split, shapes, slopes, columns));
        }
        leaves
    }

    fn level_by_level(
        &mut self,
        root: Leaf,
        shapes: &mut Vec<Shape>,
        slopes: &[Sums],
        columns: &[usize],
    ) -> Vec<Leaf> {
        let mut leaves = vec![root];
        while !self.is_deepest(leaves[0].depth) {
            let level = leaves.iter().map(|leaf| (&leaf.histograms[..], leaf.sums));
            let Some((place, cut)) = self.search(columns).best_for_all(level) else { break };
            self.gains[cut.column] += f64::from(cut.gain);
            for parent in std::mem::take(&mut leaves) {
                let split = cut.through(&parent.histograms[place]);
                leaves.extend(self.children(parent, split, shapes, slopes, columns));
            }
        }
        leaves
    }

    fn children(
        &mut self,
        parent: Leaf,
        split: Split,
        shapes: &mut Vec<Shape>,
        slopes: &[Sums],
        columns: &[usize],
    ) -> [Leaf; 2] {
        let (node, depth) = (shapes.len(), parent.depth + 1);
        shapes[parent.node] = Shape::Split { split, left: node };
        shapes.extend([Shape::Leaf(0.0), Shape::Leaf(0.0)]);
        let middle = self.partition(parent.rows.clone(), split);
        let (left_rows, right_rows) = (parent.rows.start..middle, middle..parent.rows.end);
        // Only the smaller child is counted; the larger is what remains of the parent.
        let left_is_smaller = left_rows.len() < right_rows.len();
        let smaller = match self.is_deepest(depth) {
            true => Vec::new(),
            false => self.histograms(
                if left_is_smaller { &left_rows } else { &right_rows }.clone(),
                slopes,
                columns,
            ),
        };
        let mut larger = parent.histograms;
        for (whole, part) in larger.iter_mut().zip(&smaller) {
            whole[..self.binned.bin_count]
                .iter_mut()
                .zip(part)
                .for_each(|(whole, &part)| *whole = *whole - part);
        }
        let (left, right) = if left_is_smaller { (smaller, larger) } else { (larger, smaller) };
        [(node, left_rows, split.left, left), (node + 1, right_rows, parent.sums - split.left, right)].map(
            |(node, rows, sums, histograms)| {
                self.with_best(Leaf { node, depth, rows, sums, histograms, best: None }, columns)
            },
        )
    }

    /// Moves the left child's rows to the front of `rows`, keeping their order, and says where they end.
    fn partition(&mut self, rows: Range<usize>, split: Split) -> usize {
        let bins = &self.binned.columns[split.column].bins;
        let mut goes_left: [bool; 256] = std::array::from_fn(|bin| bin <= split.last_left_bin);
        goes_left[MISSING] = !split.missing_right;
        let (mut middle, mut right) = (rows.start, 0);
        for place in rows.clone() {
            // Written to both sides, since a branch here would be mispredicted half the time.
            let row = self.order[place];
            let left = goes_left[usize::from(bins[row as usize])];
            (self.order[middle], self.right_rows[right]) = (row, row);
            middle += usize::from(left);
            right += usize::from(!left);
        }
        self.order[middle..rows.end].copy_from_slice(&self.right_rows[..right]);
        middle
    }

    fn histograms(&mut self, rows: Range<usize>, slopes: &[Sums], columns: &[usize]) -> Vec<Histogram> {
        let mut histograms = self.spare.pop().unwrap_or_default();
        histograms.resize(columns.len(), [Sums::default(); 256]);
        histograms.iter_mut().for_each(|histogram| histogram[..self.binned.bin_count].fill(Sums::default()));
        let rows = &self.order[rows];
        self.gathered.clear();
        self.gathered.extend(rows.iter().map(|&row| slopes[row as usize]));
        let (fours, rest) = histograms.as_chunks_mut::<4>();
        let (column_fours, column_rest) = columns.as_chunks::<4>();
        for (histograms, &columns) in fours.iter_mut().zip(column_fours) {
            count(self.binned, rows, &self.gathered, columns, histograms);
        }
        for (histogram, &column) in rest.iter_mut().zip(column_rest) {
            count(self.binned, rows, &self.gathered, [column], std::array::from_mut(histogram));
        }
        histograms
    }

    fn search<'b>(&'b self, columns: &'b [usize]) -> Search<'b> {
        Search { binned: self.binned, settings: self.settings, columns }
    }

    /// Whether a leaf at this depth can never be split.
    fn is_deepest(&self, depth: usize) -> bool {
        self.settings.growth != Growth::LeafWise && 1 << depth >= self.settings.leaves
    }

    fn with_best(&self, mut leaf: Leaf, columns: &[usize]) -> Leaf {
        if self.settings.growth != Growth::Oblivious && !self.is_deepest(leaf.depth) {
            leaf.best = self.search(columns).best(&leaf.histograms, leaf.sums);
        }
        leaf
    }

    fn tree(&self, shapes: &[Shape]) -> Tree {
        let mut preorder = Preorder::default();
        let mut waiting = vec![0];
        while let Some(node) = waiting.pop() {
            match shapes[node] {
                Shape::Leaf(value) => preorder.push_leaf(value),
                Shape::Split { split, left } => {
                    let threshold = self.binned.columns[split.column].edges[split.last_left_bin - 1];
                    preorder.push_split(split.column, threshold, split.missing_right);
                    waiting.extend([left + 1, left]);
                }
            }
        }
        preorder.linked().0
    }
}

/// Several columns in one pass over the rows, which shares the loads and hides the stores' latency.
fn count<const N: usize>(
    binned: &Binned,
    rows: &[u32],
    slopes: &[Sums],
    columns: [usize; N],
    histograms: &mut [Histogram; N],
) {
    let bins = columns.map(|column| &binned.columns[column].bins[..binned.height]);
    for (&row, &slope) in rows.iter().zip(slopes) {
        for (histogram, bins) in histograms.iter_mut().zip(bins) {
            let sum = &mut histogram[usize::from(bins[row as usize])];
            *sum = *sum + slope;
        }
    }
}
