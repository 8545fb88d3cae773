//! From the columns of a spectrum to the power in a band, or to the columns of another spectrum.

use dormouse_core::Band;

/// Frequencies this close are the same.
pub(crate) const SAME_HZ: f64 = 1e-6;

/// A band is measured when bins cover this much of it, so that 15–30 Hz can be had from bins up to 29 Hz.
const ENOUGH_COVER: f64 = 0.9;

/// The columns to add up, each with its weight.
pub(crate) type Weights = Vec<(usize, f64)>;

/// The frequencies that each column stands for: a density reaches halfway to its neighbours.
pub(crate) fn extents(columns: &[Band]) -> Vec<[f64; 2]> {
    let extent = |(index, column): (usize, &Band)| {
        if !column.is_density() {
            return [column.low_hz, column.high_hz];
        }
        let gap = |other: &Band| (other.low_hz - column.low_hz).abs();
        let below = columns[..index].iter().rfind(|other| other.is_density()).map(gap);
        let above = columns[index + 1..].iter().find(|other| other.is_density()).map(gap);
        let [below, above] = [below.or(above), above.or(below)].map(|gap| gap.unwrap_or(1.0) / 2.0);
        [(column.low_hz - below).max(0.0), column.high_hz + above]
    };
    columns.iter().enumerate().map(extent).collect()
}

/// How to get the density at a frequency, or the power in a band. `None` if `columns` cannot give it.
pub(crate) fn weights(columns: &[Band], target: Band) -> Option<Weights> {
    let same = |column: &Band| {
        (column.low_hz - target.low_hz).abs() + (column.high_hz - target.high_hz).abs() < SAME_HZ
    };
    match columns.iter().position(same) {
        Some(index) => Some(vec![(index, 1.0)]),
        None if target.is_density() => interpolation(columns, target.low_hz),
        None => integral(columns, target).or_else(|| sum_of_bands(columns, target)),
    }
}

/// NaN without weights.
pub(crate) fn weighted(weights: Option<&Weights>, row: &[f32]) -> f64 {
    weights.map_or(f64::NAN, |weights| {
        weights.iter().map(|&(index, weight)| weight * f64::from(row[index])).sum()
    })
}

fn interpolation(columns: &[Band], hz: f64) -> Option<Weights> {
    let below = columns.iter().rposition(|column| column.is_density() && column.low_hz < hz)?;
    let above = columns.iter().position(|column| column.is_density() && column.low_hz > hz)?;
    let along = (hz - columns[below].low_hz) / (columns[above].low_hz - columns[below].low_hz);
    Some(vec![(below, 1.0 - along), (above, along)])
}

fn integral(columns: &[Band], target: Band) -> Option<Weights> {
    let overlaps =
        extents(columns).into_iter().map(|[low, high]| high.min(target.high_hz) - low.max(target.low_hz));
    let weights: Weights =
        overlaps.enumerate().filter(|&(index, hz)| hz > SAME_HZ && columns[index].is_density()).collect();
    let cover: f64 = weights.iter().map(|(_, hz)| hz).sum();
    (cover >= ENOUGH_COVER * (target.high_hz - target.low_hz)).then_some(weights)
}

/// Power in a band cannot be divided, so the target must be made of whole ones, end to end.
fn sum_of_bands(columns: &[Band], target: Band) -> Option<Weights> {
    let (mut weights, mut reached_hz) = (Weights::new(), target.low_hz);
    while reached_hz < target.high_hz - SAME_HZ {
        let next = columns.iter().position(|column| {
            (column.low_hz - reached_hz).abs() < SAME_HZ
                && column.high_hz > reached_hz + SAME_HZ
                && column.high_hz < target.high_hz + SAME_HZ
        })?;
        weights.push((next, 1.0));
        reached_hz = columns[next].high_hz;
    }
    Some(weights)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn band(low_hz: f64, high_hz: f64) -> Band {
        Band { low_hz, high_hz }
    }

    #[test]
    fn densities_are_integrated_and_interpolated() {
        let bins = [0.0, 1.0, 2.0, 3.0, 4.0].map(Band::at);
        assert_eq!(weights(&bins, band(0.5, 3.0)), Some(vec![(1, 1.0), (2, 1.0), (3, 0.5)]));
        assert_eq!(weights(&bins, Band::at(1.25)), Some(vec![(1, 0.75), (2, 0.25)]));
        assert_eq!([band(3.0, 9.0), Band::at(4.5)].map(|target| weights(&bins, target)), [None, None]);
    }

    #[test]
    fn bands_are_joined_but_never_divided() {
        let bands = [band(0.5, 4.0), band(4.0, 8.0), band(8.0, 12.0)];
        assert_eq!(weights(&bands, band(4.0, 12.0)), Some(vec![(1, 1.0), (2, 1.0)]));
        assert_eq!([band(6.0, 9.0), Band::at(6.0)].map(|target| weights(&bands, target)), [None, None]);
    }
}
