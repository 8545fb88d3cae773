//! Minima and maxima of any stretch of a signal, in time that hardly grows with its length.

use std::ops::Range;

/// Entries of one level that an entry of the next one covers.
const FAN: usize = 8;

/// The lowest and highest of some values.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Extent {
    pub min: f32,
    pub max: f32,
}

impl Extent {
    const EMPTY: Self = Self { min: f32::INFINITY, max: f32::NEG_INFINITY };

    fn of(value: f32) -> Self {
        Self { min: value, max: value }
    }

    /// Passes over a NaN in `other`. A plain comparison is one instruction, where `f32::min` is several.
    pub fn union(self, other: Self) -> Self {
        Self {
            min: if other.min < self.min { other.min } else { self.min },
            max: if other.max > self.max { other.max } else { self.max },
        }
    }
}

/// Values together with their extents over ever longer runs.
#[derive(Clone, Debug, Default)]
pub struct Pyramid {
    values: Vec<f32>,
    levels: Vec<Vec<Extent>>,
}

impl Pyramid {
    pub fn new(values: Vec<f32>) -> Self {
        let mut levels: Vec<Vec<Extent>> = vec![values.chunks(FAN).map(of_values).collect()];
        while let Some(top) = levels.last().filter(|top| top.len() > FAN) {
            levels.push(top.chunks(FAN).map(of_extents).collect());
        }
        Self { values, levels }
    }

    pub fn values(&self) -> &[f32] {
        &self.values
    }

    /// The exact extent of the values in `range`; `None` if it holds nothing but NaN, or nothing.
    pub fn extent(&self, range: Range<usize>) -> Option<Extent> {
        let end = range.end.min(self.values.len());
        let (mut extent, mut range) = trim(&self.values, range.start.min(end)..end, of_values);
        for level in &self.levels {
            if range.is_empty() {
                break;
            }
            let (ends, middle) = trim(level, range, of_extents);
            (extent, range) = (extent.union(ends), middle);
        }
        if let Some(top) = self.levels.last()
            && !range.is_empty()
        {
            extent = extent.union(of_extents(top));
        }
        (extent.min <= extent.max).then_some(extent)
    }
}

/// The extent of the ragged ends of `range`, and what lies between them as a range of the next level.
fn trim<T>(level: &[T], range: Range<usize>, extent: fn(&[T]) -> Extent) -> (Extent, Range<usize>) {
    let middle = range.start.div_ceil(FAN)..range.end / FAN;
    if middle.is_empty() {
        return (extent(&level[range]), 0..0);
    }
    let (head, tail) = (&level[range.start..middle.start * FAN], &level[middle.end * FAN..range.end]);
    (extent(head).union(extent(tail)), middle)
}

fn of_values(values: &[f32]) -> Extent {
    values.iter().map(|&value| Extent::of(value)).fold(Extent::EMPTY, Extent::union)
}

fn of_extents(extents: &[Extent]) -> Extent {
    extents.iter().copied().fold(Extent::EMPTY, Extent::union)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_range_has_the_extent_of_its_values() {
        for length in [1, 64, 150, 512] {
            let values: Vec<f32> = (0..length).map(|i| ((i * 7919) % 613) as f32).collect();
            let pyramid = Pyramid::new(values.clone());
            for start in 0..length {
                for end in start + 1..=length {
                    assert_eq!(pyramid.extent(start..end), Some(of_values(&values[start..end])));
                }
            }
        }
    }

    #[test]
    fn a_lone_spike_survives_and_missing_values_do_not_count() {
        let mut values = vec![f32::NAN; 100_000];
        values[54_321] = 9.0;
        let pyramid = Pyramid::new(values);
        assert_eq!(pyramid.extent(0..usize::MAX), Some(Extent::of(9.0)));
        assert_eq!(pyramid.extent(0..54_321), None);
        assert_eq!(pyramid.extent(200_000..300_000), None);
    }
}
