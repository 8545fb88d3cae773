//! Columns cut into bins of about equal population.

use rayon::prelude::*;

use crate::Table;

/// The bin of a missing value. The others follow it in rising order.
pub(super) const MISSING: usize = 0;

/// Rows looked at to place the edges.
const SAMPLED_ROWS: usize = 10_000;

pub(super) struct Binned {
    pub columns: Vec<Column>,
    pub height: usize,
    /// No column's bins reach this number.
    pub bin_count: usize,
}

pub(super) struct Column {
    /// The highest value in bin 1, 2 and so on; the last bin has no edge.
    pub edges: Vec<f32>,
    pub bins: Vec<u8>,
}

impl Binned {
    pub(super) fn new(table: &Table, bins: usize) -> Self {
        let bins = bins.clamp(2, 255);
        let columns = (0..table.width()).into_par_iter().map(|index| {
            let values: Vec<f32> = table.column(index).collect();
            let edges = edges(&values, bins);
            let bin = |value: f32| {
                if value.is_nan() { MISSING } else { 1 + edges.partition_point(|&edge| edge < value) }
            };
            Column { bins: values.into_iter().map(|value| bin(value) as u8).collect(), edges }
        });
        Self { columns: columns.collect(), height: table.height(), bin_count: bins + 1 }
    }

    /// The columns that hold more than one value.
    pub(super) fn splittable(&self) -> impl Iterator<Item = usize> + '_ {
        (0..self.columns.len()).filter(|&index| !self.columns[index].edges.is_empty())
    }
}

fn edges(values: &[f32], bins: usize) -> Vec<f32> {
    let stride = values.len().div_ceil(SAMPLED_ROWS).max(1);
    let mut sample: Vec<f32> =
        values.iter().step_by(stride).copied().filter(|value| value.is_finite()).collect();
    sample.sort_unstable_by(f32::total_cmp);
    let between_neighbours = |bin: usize| {
        let below = *sample.get(bin * sample.len() / bins)?;
        let above = *sample.get(sample.partition_point(|&value| value <= below))?;
        Some(shortened(below + (above - below) / 2.0))
    };
    let mut edges: Vec<f32> = (1..bins).filter_map(between_neighbours).collect();
    edges.dedup();
    edges
}

/// To four significant digits, which halves the size of a stored model.
fn shortened(value: f32) -> f32 {
    format!("{value:.3e}").parse().unwrap_or(value)
}
