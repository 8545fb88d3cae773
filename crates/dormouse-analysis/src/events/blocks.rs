//! One pass over an EEG in blocks of about ten minutes, slowed to a rate that suits waves of sleep.

use std::ops::Range;
use std::sync::atomic::{AtomicUsize, Ordering};

use dormouse_core::{Epoch, Interval};
use dormouse_signal::{Decimator, Passband};
use rayon::prelude::*;

use super::detector::Findings;
use super::input::Input;
use crate::Error;

const LOWEST_RATE_HZ: f64 = 100.0;
/// With its margins. A power of two is the quickest to filter.
const BLOCK_SAMPLES: f64 = 65_000.0;
/// Holds half of a baseline, the longest event, and the ringing of the steepest filter.
const MARGIN_S: f64 = 30.0;

pub(super) struct Block {
    /// With the margins. Those outside the recording or in a gap are NaN.
    pub samples: Vec<f32>,
    pub rate_hz: f64,
    /// The time of the first sample.
    pub start_s: f64,
    /// The time without the margins. An event is the block's if it begins within it.
    pub own_s: Range<f64>,
    pub epochs: Range<usize>,
}

impl Block {
    pub(super) fn filtered<const N: usize>(&self, bands: [Passband; N]) -> [Vec<f32>; N] {
        Passband::apply(bands, &self.samples, self.rate_hz)
    }

    pub(super) fn time_s(&self, index: f64) -> f64 {
        self.start_s + index / self.rate_hz
    }

    /// Of the sample nearest to that time, within the block.
    pub(super) fn index(&self, time_s: f64) -> usize {
        (((time_s - self.start_s) * self.rate_hz).round() as usize).min(self.samples.len())
    }

    pub(super) fn indices(&self, span: Interval) -> Range<usize> {
        self.index(span.onset_s)..self.index(span.end_s())
    }

    pub(super) fn of_epoch(&self, input: &Input, epoch: usize) -> &[f32] {
        let [first, end] = [epoch, epoch + 1].map(|edge| self.index(input.grid.onset_s(Epoch(edge))));
        &self.samples[first..end]
    }

    /// Whether the span begins in this block, and has no gap.
    pub(super) fn owns(&self, span: Interval) -> bool {
        self.own_s.contains(&span.onset_s)
            && self.samples[self.indices(span)].iter().all(|own| own.is_finite())
    }
}

/// Whether an epoch's samples are flat or missing.
pub(super) fn is_blank(samples: &[f32]) -> bool {
    let mut present = samples.iter().filter(|sample| sample.is_finite());
    let Some(&first) = present.clone().next() else { return true };
    // Slowing a flat line leaves it a rounding error.
    present.all(|sample| (sample - first).abs() <= 1e-6 * first.abs())
}

/// What `work` makes of each block that has an epoch to search, in order; and findings that so far say which epochs
/// are blank.
pub(super) fn search<T: Send>(
    input: &Input,
    work: impl Fn(&Block) -> T + Sync,
) -> Result<(Vec<T>, Findings), Error> {
    let is_wanted = |epochs: &Range<usize>| input.searched[epochs.clone()].contains(&true);
    let results = each_block(input, is_wanted, |block| {
        let blank: Vec<usize> =
            block.epochs.clone().filter(|&epoch| is_blank(block.of_epoch(input, epoch))).collect();
        (work(block), blank)
    })?;
    let (results, blank): (Vec<T>, Vec<Vec<usize>>) = results.into_iter().unzip();
    Ok((results, Findings { blank: blank.concat(), ..Findings::default() }))
}

/// What `measure` makes of the samples of each of `spans` once they are through `band`, given their rate.
pub(super) fn measure(
    input: &Input,
    spans: &[Interval],
    band: Passband,
    measure: impl Fn(&[f32], f64) -> Vec<f64> + Sync,
) -> Result<Vec<Vec<f64>>, Error> {
    let within = |epochs: &Range<usize>| {
        let edge = |epoch: usize| spans.partition_point(|span| input.grid.nearest(span.onset_s).0 < epoch);
        &spans[edge(epochs.start)..edge(epochs.end)]
    };
    let rows = each_block(
        input,
        |epochs| !within(epochs).is_empty(),
        |block| {
            let [filtered] = block.filtered([band]);
            let row = |&span: &Interval| {
                let indices = block.indices(span);
                let is_whole = indices.end < filtered.len()
                    && block.samples[indices.clone()].iter().all(|own| own.is_finite());
                if is_whole { measure(&filtered[indices], block.rate_hz) } else { Vec::new() }
            };
            within(&block.epochs).iter().map(row).collect::<Vec<_>>()
        },
    )?;
    Ok(rows.concat())
}

fn each_block<T: Send>(
    input: &Input,
    is_wanted: impl Fn(&Range<usize>) -> bool,
    work: impl Fn(&Block) -> T + Sync,
) -> Result<Vec<T>, Error> {
    let (lead, grid, high_hz) = (input.lead(), input.grid, input.values()["high_hz"]);
    if lead.rate_hz() < 2.5 * high_hz {
        let (name, rate_hz) = (lead.name(), lead.rate_hz());
        return Err(input.refusal(format!(
            "channel \"{name}\" has {rate_hz} samples a second, too few for waves of {high_hz} Hz"
        )));
    }
    let factor = ((lead.rate_hz() / LOWEST_RATE_HZ.max(4.0 * high_hz)) as u64).max(1);
    let rate_hz = lead.rate_hz() / factor as f64;
    let decimator = (factor > 1).then(|| Decimator::new(factor as usize));
    let reach = decimator.as_ref().map_or(0, |own| own.margin() as u64);
    let own_s = (BLOCK_SAMPLES / rate_hz - 2.0 * MARGIN_S).max(2.0 * MARGIN_S);
    let count = ((own_s / grid.length.seconds()) as usize).max(1);
    let blocks = (0..grid.count).step_by(count).map(|first| first..grid.count.min(first + count));
    let blocks: Vec<Range<usize>> = blocks.filter(is_wanted).collect();
    let done = AtomicUsize::new(0);
    let block = |epochs: &Range<usize>| {
        input.progress.advance(done.fetch_add(1, Ordering::Relaxed) as f32 / blocks.len() as f32)?;
        let own_s = grid.onset_s(Epoch(epochs.start))..grid.onset_s(Epoch(epochs.end));
        let [first, last] =
            [own_s.start - MARGIN_S, own_s.end + MARGIN_S].map(|time_s| (time_s * rate_hz).round() as i64);
        let from = first * factor as i64 - reach as i64;
        let mut samples = Vec::new();
        lead.read(from.max(0) as u64..last as u64 * factor + reach + 1, &mut samples)?;
        samples.splice(..0, std::iter::repeat_n(f32::NAN, (-from).max(0) as usize));
        let samples = decimator.as_ref().map(|own| own.apply(&samples)).unwrap_or(samples);
        Ok(work(&Block { samples, rate_hz, start_s: first as f64 / rate_hz, own_s, epochs: epochs.clone() }))
    };
    blocks.par_iter().map(block).collect()
}

/// Where the samples cross zero, between samples too, and whether upward.
pub(super) fn crossings(samples: &[f32]) -> impl Iterator<Item = (f64, bool)> {
    let crossing = |(index, pair): (usize, &[f32])| {
        ((pair[0] < 0.0) != (pair[1] < 0.0))
            .then(|| (index as f64 + f64::from(pair[0] / (pair[0] - pair[1])), pair[0] < 0.0))
    };
    samples.windows(2).enumerate().filter_map(crossing)
}

/// The lowest and the highest.
pub(super) fn extremes(samples: &[f32]) -> [f64; 2] {
    [f32::min, f32::max].map(|pick| samples.iter().copied().fold(f32::NAN, pick).into())
}
