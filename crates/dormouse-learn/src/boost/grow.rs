//! Grows one tree, leaf by leaf, from histograms of the loss's slopes.

use std::ops::{Add, Range, Sub};

use super::BoostSettings;
use super::bins::{Binned, MISSING};
use super::tree::{Preorder, Tree};

/// A leaf with less curvature than this holds only rows that are already certain.
const LEAST_CURVATURE: f32 = 1e-3;

/// Keeps a leaf of rows that are confidently wrong from taking a huge Newton step.
const LONGEST_STEP: f32 = 10.0;

/// Gradient, curvature and row count, padded so that adding two is one vector instruction.
#[derive(Clone, Copy, Debug, Default)]
#[repr(align(16))]
pub(super) struct Sums([f32; 4]);

impl Sums {
    pub(super) fn of_row(gradient: f32, curvature: f32) -> Self {
        Self([gradient, curvature, 1.0, 0.0])
    }

    fn gradient(self) -> f32 {
        self.0[0]
    }

    fn curvature(self) -> f32 {
        self.0[1]
    }

    fn rows(self) -> f32 {
        self.0[2]
    }
}

impl Add for Sums {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self(std::array::from_fn(|lane| self.0[lane] + other.0[lane]))
    }
}

impl Sub for Sums {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        Self(std::array::from_fn(|lane| self.0[lane] - other.0[lane]))
    }
}

/// Has a place for every `u8`, so that indexing needs no check.
type Histogram = [Sums; 256];

#[derive(Clone, Copy)]
struct Split {
    gain: f32,
    column: usize,
    last_left_bin: usize,
    missing_right: bool,
    left: Sums,
}

struct Leaf {
    /// Its place among the shapes.
    node: usize,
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
}

impl<'a> Grower<'a> {
    pub(super) fn new(binned: &'a Binned, settings: &'a BoostSettings) -> Self {
        let right_rows = vec![0; binned.height];
        Self { binned, settings, order: Vec::new(), right_rows, gathered: Vec::new(), spare: Vec::new() }
    }

    /// Fits a tree on `columns` to the rows' `slopes`, and adds its values to their `logits`.
    pub(super) fn grow(&mut self, slopes: &[Sums], columns: &[usize], logits: &mut [f32]) -> Tree {
        self.order.clear();
        self.order.extend(0..self.binned.height as u32);
        let rows = 0..self.binned.height;
        let sums = slopes.iter().fold(Sums::default(), |sum, &row| sum + row);
        let histograms = self.histograms(rows.clone(), slopes, columns);
        let mut leaves = vec![self.leaf(0, rows, sums, histograms, columns)];
        let mut shapes = vec![Shape::Leaf(0.0)];
        while leaves.len() < self.settings.leaves {
            let splits = leaves.iter().enumerate().filter_map(|(index, leaf)| Some((index, leaf.best?)));
            let Some((index, split)) = splits.max_by(|a, b| a.1.gain.total_cmp(&b.1.gain)) else { break };
            let parent = leaves.swap_remove(index);
            let left = shapes.len();
            shapes[parent.node] = Shape::Split { split, left };
            shapes.extend([Shape::Leaf(0.0), Shape::Leaf(0.0)]);
            leaves.extend(self.children(parent, split, left, slopes, columns));
        }
        for leaf in leaves {
            let step =
                -leaf.sums.gradient() / (leaf.sums.curvature().max(LEAST_CURVATURE) + self.settings.ridge);
            // Rounded here, not on saving, so that a stored model predicts exactly as the trained one.
            let value =
                (step.clamp(-LONGEST_STEP, LONGEST_STEP) * self.settings.learning_rate * 1e4).round() / 1e4;
            self.order[leaf.rows].iter().for_each(|&row| logits[row as usize] += value);
            shapes[leaf.node] = Shape::Leaf(value);
            self.spare.push(leaf.histograms);
        }
        self.tree(&shapes)
    }

    fn children(
        &mut self,
        parent: Leaf,
        split: Split,
        node: usize,
        slopes: &[Sums],
        columns: &[usize],
    ) -> [Leaf; 2] {
        let middle = self.partition(parent.rows.clone(), split);
        let (left_rows, right_rows) = (parent.rows.start..middle, middle..parent.rows.end);
        // Only the smaller child is counted; the larger is what remains of the parent.
        let left_is_smaller = left_rows.len() < right_rows.len();
        let smaller =
            self.histograms(if left_is_smaller { &left_rows } else { &right_rows }.clone(), slopes, columns);
        let mut larger = parent.histograms;
        for (whole, part) in larger.iter_mut().zip(&smaller) {
            whole[..self.binned.bin_count]
                .iter_mut()
                .zip(part)
                .for_each(|(whole, &part)| *whole = *whole - part);
        }
        let (left, right) = if left_is_smaller { (smaller, larger) } else { (larger, smaller) };
        [
            self.leaf(node, left_rows, split.left, left, columns),
            self.leaf(node + 1, right_rows, parent.sums - split.left, right, columns),
        ]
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

    fn leaf(
        &self,
        node: usize,
        rows: Range<usize>,
        sums: Sums,
        histograms: Vec<Histogram>,
        columns: &[usize],
    ) -> Leaf {
        let mut best = None;
        if rows.len() >= 2 * self.settings.fewest_rows_in_leaf {
            for (&column, histogram) in columns.iter().zip(&histograms) {
                self.improve(&mut best, column, histogram, sums, false);
                if histogram[MISSING].rows() > 0.0 {
                    self.improve(&mut best, column, histogram, sums, true);
                }
            }
        }
        Leaf { node, rows, sums, histograms, best }
    }

    /// Replaces `best` with any better split of `column`.
    fn improve(
        &self,
        best: &mut Option<Split>,
        column: usize,
        histogram: &Histogram,
        whole: Sums,
        missing_right: bool,
    ) {
        let fewest = self.settings.fewest_rows_in_leaf.max(1) as f32;
        let worth = |sums: Sums| sums.gradient().powi(2) / (sums.curvature() + self.settings.ridge);
        let unsplit = worth(whole);
        let mut to_beat = best.map_or(1e-6, |split| split.gain);
        let mut left = if missing_right { Sums::default() } else { histogram[MISSING] };
        let edges = self.binned.columns[column].edges.len();
        for (last_left_bin, &bin) in histogram.iter().enumerate().take(edges + 1).skip(1) {
            left = left + bin;
            let right = whole - left;
            if right.rows() < fewest || right.curvature() < LEAST_CURVATURE {
                break;
            }
            let gain = worth(left) + worth(right) - unsplit;
            if gain > to_beat && left.rows() >= fewest && left.curvature() >= LEAST_CURVATURE {
                to_beat = gain;
                *best = Some(Split { gain, column, last_left_bin, missing_right, left });
            }
        }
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
