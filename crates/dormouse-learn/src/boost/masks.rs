//! A small tree as a list of splits that many rows take at once, after QuickScorer (Lucchese et al. 2015).
//!
//! Each row has a bit for every leaf. A split that sends it right clears those of the leaves on its left, and the
//! lowest bit that stays is the row's leaf. No step depends on another, so the compiler makes vectors of them.

/// Rows whose bits stay in the processor's registers.
pub(super) const ROWS: usize = 32;
const MAX_LEAVES: usize = u32::BITS as usize;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Split {
    pub column: u32,
    pub threshold: f32,
    pub sends_missing_right: bool,
    /// A bit for each leaf under its left side.
    pub left_leaves: u32,
}

#[derive(Clone, Debug, PartialEq)]
pub(super) struct Masks {
    splits: Vec<Split>,
    /// From left to right.
    leaves: [f32; MAX_LEAVES],
}

impl Masks {
    /// `None` if there are too many leaves, in which case no split is asked for.
    pub(super) fn new(values: &[f32], splits: impl Iterator<Item = Split>) -> Option<Self> {
        let mut leaves = [0.0; MAX_LEAVES];
        leaves.get_mut(..values.len())?.copy_from_slice(values);
        Some(Self { splits: splits.collect(), leaves })
    }

    #[inline(always)]
    pub(super) fn add_values(&self, columns: &[[f32; ROWS]], sums: &mut [f32; ROWS]) {
        let mut cleared = [0_u32; ROWS];
        for &Split { column, threshold, sends_missing_right, left_leaves } in &self.splits {
            let values = &columns[column as usize];
            if sends_missing_right {
                for row in 0..ROWS {
                    cleared[row] |= if values[row] <= threshold { 0 } else { left_leaves };
                }
            } else {
                for row in 0..ROWS {
                    cleared[row] |= if values[row] > threshold { left_leaves } else { 0 };
                }
            }
        }
        for row in 0..ROWS {
            sums[row] += self.leaves[cleared[row].trailing_ones() as usize % MAX_LEAVES];
        }
    }
}
