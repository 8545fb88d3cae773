//! Finds where to split, from histograms of the loss's slopes.

use std::ops::{Add, Sub};

use super::BoostSettings;
use super::bins::{Binned, MISSING};

/// A leaf with less curvature than this holds only rows that are already certain.
pub(super) const MIN_CURVATURE: f32 = 1e-3;

/// A split that gains less than this is none.
const MIN_GAIN: f32 = 1e-6;

/// Gradient, curvature and row count, padded so that adding two is one vector instruction.
#[derive(Clone, Copy, Debug, Default)]
#[repr(align(16))]
pub(super) struct Sums([f32; 4]);

impl Sums {
    pub(super) fn of_row(gradient: f32, curvature: f32) -> Self {
        Self([gradient, curvature, 1.0, 0.0])
    }

    pub(super) fn gradient(self) -> f32 {
        self.0[0]
    }

    pub(super) fn curvature(self) -> f32 {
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
pub(super) type Histogram = [Sums; 256];

#[derive(Clone, Copy)]
pub(super) struct Split {
    pub gain: f32,
    pub column: usize,
    pub last_left_bin: usize,
    pub missing_right: bool,
    pub left: Sums,
}

impl Split {
    /// The same cut through another leaf, which has this histogram of the column.
    pub(super) fn through(self, histogram: &Histogram) -> Self {
        let missing = if self.missing_right { Sums::default() } else { histogram[MISSING] };
        Self { left: histogram[1..=self.last_left_bin].iter().fold(missing, |sum, &bin| sum + bin), ..self }
    }
}

/// Looks through `columns`, of which every leaf has a histogram each.
#[derive(Clone, Copy)]
pub(super) struct Search<'a> {
    pub binned: &'a Binned,
    pub settings: &'a BoostSettings,
    pub columns: &'a [usize],
}

impl Search<'_> {
    pub(super) fn best(self, histograms: &[Histogram], whole: Sums) -> Option<Split> {
        let mut best = None;
        if whole.rows() >= 2.0 * self.settings.fewest_rows_in_leaf as f32 {
            for (&column, histogram) in self.columns.iter().zip(histograms) {
                self.improve(&mut best, column, histogram, whole, false);
                if histogram[MISSING].rows() > 0.0 {
                    self.improve(&mut best, column, histogram, whole, true);
                }
            }
        }
        best
    }

    /// The one cut that gains most over all `leaves` together, and its place among the columns.
    pub(super) fn best_for_all<'b>(
        self,
        leaves: impl Iterator<Item = (&'b [Histogram], Sums)> + Clone,
    ) -> Option<(usize, Split)> {
        let mut best: Option<(usize, Split)> = None;
        for (place, &column) in self.columns.iter().enumerate() {
            let has_missing = leaves.clone().any(|(histograms, _)| histograms[place][MISSING].rows() > 0.0);
            for missing_right in [false, true].into_iter().take(1 + usize::from(has_missing)) {
                let mut gains = [0.0; 256];
                let gains = &mut gains[..self.binned.columns[column].edges.len()];
                for (histograms, whole) in leaves.clone().filter(|(_, whole)| whole.rows() > 1.0) {
                    let (histogram, unsplit) = (&histograms[place], self.worth(whole));
                    let mut left = if missing_right { Sums::default() } else { histogram[MISSING] };
                    for (gain, &bin) in gains.iter_mut().zip(&histogram[1..]) {
                        left = left + bin;
                        *gain += self.worth(left) + self.worth(whole - left) - unsplit;
                    }
                }
                for (last_left_bin, &gain) in (1..).zip(&*gains) {
                    if gain > best.map_or(MIN_GAIN, |(_, split)| split.gain) {
                        let left = Sums::default();
                        best = Some((place, Split { gain, column, last_left_bin, missing_right, left }));
                    }
                }
            }
        }
        best
    }

    fn worth(self, sums: Sums) -> f32 {
        sums.gradient().powi(2) / (sums.curvature() + self.settings.ridge).max(MIN_CURVATURE)
    }

    /// Replaces `best` with any better split of `column`.
    fn improve(
        self,
        best: &mut Option<Split>,
        column: usize,
        histogram: &Histogram,
        whole: Sums,
        missing_right: bool,
    ) {
        let fewest = self.settings.fewest_rows_in_leaf.max(1) as f32;
        let unsplit = self.worth(whole);
        let mut to_beat = best.map_or(MIN_GAIN, |split| split.gain);
        let mut left = if missing_right { Sums::default() } else { histogram[MISSING] };
        let edges = self.binned.columns[column].edges.len();
        for (last_left_bin, &bin) in histogram.iter().enumerate().take(edges + 1).skip(1) {
            left = left + bin;
            let right = whole - left;
            if right.rows() < fewest || right.curvature() < MIN_CURVATURE {
                break;
            }
            let gain = self.worth(left) + self.worth(right) - unsplit;
            if gain > to_beat && left.rows() >= fewest && left.curvature() >= MIN_CURVATURE {
                to_beat = gain;
                *best = Some(Split { gain, column, last_left_bin, missing_right, left });
            }
        }
    }
}
