//! Arithmetic on a value for each epoch. NaN is a missing value, and is passed over.

use std::collections::VecDeque;

use dormouse_signal::quantiles;

pub(crate) type Series = Vec<f32>;

pub(crate) fn mean(values: impl IntoIterator<Item = f32>) -> f32 {
    let finite = values.into_iter().filter(|value| value.is_finite());
    let (sum, count) = finite.fold((0.0, 0.0), |(sum, count), value| (sum + f64::from(value), count + 1.0));
    (sum / count) as f32
}

pub(crate) fn median(values: impl IntoIterator<Item = f32>) -> f32 {
    quantiles(values, [0.5]).map_or(f32::NAN, |[median]| median)
}

/// Each epoch's mean over all of `several`.
pub(crate) fn across(several: &[Series]) -> Series {
    let epochs = several.first().map_or(0, Vec::len);
    (0..epochs).map(|epoch| mean(several.iter().map(|series| series[epoch]))).collect()
}

pub(crate) fn difference(a: &[f32], b: &[f32]) -> Series {
    a.iter().zip(b).map(|(a, b)| a - b).collect()
}

pub(crate) fn less(series: &[f32], origin: f32) -> Series {
    series.iter().map(|value| value - origin).collect()
}

/// The value `by` epochs later. Past either end or in a gap it is the nearest or the epoch's own.
pub(crate) fn shifted(series: &[f32], by: isize) -> Series {
    let other = |epoch: usize| series[epoch.saturating_add_signed(by).min(series.len() - 1)];
    (0..series.len()).map(|epoch| if other(epoch).is_nan() { series[epoch] } else { other(epoch) }).collect()
}

/// The mean of the values within `reach` epochs.
pub(crate) fn running_mean(series: &[f32], reach: usize) -> Series {
    let mut totals = vec![(0.0_f64, 0.0_f64)];
    for (epoch, &value) in series.iter().enumerate() {
        let (sum, count) = totals[epoch];
        totals.push(if value.is_finite() { (sum + f64::from(value), count + 1.0) } else { (sum, count) });
    }
    let around = |epoch: usize| {
        let (before, after) =
            (totals[epoch.saturating_sub(reach)], totals[(epoch + reach + 1).min(series.len())]);
        ((after.0 - before.0) / (after.1 - before.1)) as f32
    };
    (0..series.len()).map(around).collect()
}

/// The least of the values within `reach` epochs.
pub(crate) fn running_least(series: &[f32], reach: usize) -> Series {
    // Epochs that may yet be the least; their values rise from front to back.
    let mut candidates: VecDeque<usize> = VecDeque::new();
    let mut least = Vec::with_capacity(series.len());
    for newest in 0..series.len() + reach {
        if let Some(&value) = series.get(newest).filter(|value| value.is_finite()) {
            while candidates.pop_back_if(|last| series[*last] >= value).is_some() {}
            candidates.push_back(newest);
        }
        candidates.pop_front_if(|first| *first + 2 * reach < newest);
        if newest >= reach {
            least.push(candidates.front().map_or(f32::NAN, |&first| series[first]));
        }
    }
    least
}

/// The logarithm of the mean power of each `block` epochs, from logarithms of power.
pub(crate) fn pooled(logs: &[f32], block: usize) -> Series {
    if block <= 1 {
        return logs.to_vec();
    }
    // A short last block would be noisier than the others, and so set the extremes.
    let blocks = logs.chunks(block).take((logs.len() / block).max(1));
    blocks.map(|logs| mean(logs.iter().map(|log| log.exp())).ln()).collect()
}

/// Mean zero and variance one, with missing values at zero.
pub(crate) fn standardised(series: &[f32]) -> Series {
    let centred = less(series, mean(series.iter().copied()));
    let spread = mean(centred.iter().map(|value| value * value)).sqrt().max(1e-3);
    centred.into_iter().map(|value| if value.is_finite() { value / spread } else { 0.0 }).collect()
}

pub(crate) fn correlation(a: &[f32], b: &[f32]) -> f32 {
    let products = standardised(a).into_iter().zip(standardised(b)).map(|(a, b)| a * b);
    mean(products.zip(difference(a, b)).filter(|(_, both)| both.is_finite()).map(|(product, _)| product))
}

/// A range of log power narrower than this is not stretched to fill the scale.
const NARROWEST_RANGE: f32 = 0.5;

/// Where a recording's values lie. The ends are near enough to the extremes to find a stage that is rare.
#[derive(Clone, Copy)]
pub(crate) struct Range {
    pub low: f32,
    pub middle: f32,
    high: f32,
}

impl Range {
    pub(crate) fn of(series: &[f32]) -> Self {
        let [low, middle, high] =
            quantiles(series.iter().copied(), [0.03, 0.5, 0.97]).unwrap_or([f32::NAN; 3]);
        Self { low, middle, high }
    }

    pub(crate) fn width(self) -> f32 {
        self.high - self.low
    }

    pub(crate) fn distances(self, series: &[f32]) -> [Series; 3] {
        [self.low, self.middle, self.high].map(|origin| less(series, origin))
    }

    pub(crate) fn scaled(self, series: &[f32]) -> Series {
        let width = self.width().max(NARROWEST_RANGE);
        series.iter().map(|value| (value - self.low) / width).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const GAPPED: [f32; 6] = [4.0, 1.0, f32::NAN, 5.0, 3.0, 7.0];

    #[test]
    fn windows_pass_over_gaps_and_stop_at_the_ends() {
        assert_eq!(running_mean(&GAPPED, 1), [2.5, 2.5, 3.0, 4.0, 5.0, 5.0]);
        assert_eq!(running_least(&GAPPED, 1), [1.0, 1.0, 1.0, 3.0, 3.0, 3.0]);
        assert_eq!(running_least(&GAPPED, 9), [1.0; 6]);
        assert_eq!(shifted(&GAPPED, 1), [1.0, 1.0, 5.0, 3.0, 7.0, 7.0]);
    }

    #[test]
    fn correlation_ignores_scale() {
        let opposite: Series = GAPPED.iter().map(|value| 2.0 - 3.0 * value).collect();
        assert!((correlation(&GAPPED, &opposite) + 1.0).abs() < 1e-5);
    }
}
