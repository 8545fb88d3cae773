//! The pulses on a channel that switches between two levels, such as a laser's trigger or a camera's strobe.

use std::sync::atomic::{AtomicUsize, Ordering};

use dormouse_signal::quantiles;
use rayon::prelude::*;

use crate::{Interval, Lead, LeadError, Progress, ReadError};

const BLOCK_SAMPLES: u64 = 1 << 16;
/// How many pairs of neighbouring samples give the resting level and the noise.
const PROBES: u64 = 1 << 16;
/// A day of noise reaches six of its standard deviations.
const MIN_HEIGHT_IN_DEVIATIONS: f32 = 15.0;
/// Of the channel's whole range. A converter's last bits flicker on a line that is otherwise flat.
const MIN_HEIGHT_IN_RANGE: f32 = 0.001;
/// A pulse ends at this share of the level at which it began, so that noise on a slow edge does not split it.
const HYSTERESIS: f32 = 0.6;

#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Pulses {
    /// None on a channel that has only noise.
    pub spans: Vec<Interval>,
    /// Whether the signal is seldom between its resting level and its full height.
    pub is_two_level: bool,
}

impl Pulses {
    /// The share of the highest pulse from which a departure from rest counts.
    pub const USUAL_THRESHOLD: f32 = 0.25;
}

/// What a first look at one block finds.
struct Outline {
    extremes: [f32; 2],
    probes: Vec<[f32; 2]>,
}

#[derive(Default)]
struct Edges {
    /// The sample from which the signal is in a pulse, or is not.
    changes: Vec<(u64, bool)>,
    near_the_top: usize,
    in_between: usize,
}

impl Lead {
    /// Every departure from the resting level, in either direction, by more than `threshold` of the largest one.
    pub fn pulses(&self, threshold: f32, progress: &Progress) -> Result<Pulses, LeadError> {
        self.at_full_rate().pulses_in(u64::MAX, threshold, progress)
    }

    /// How far the signal moves from just before one of its pulses to within it.
    pub fn pulse_height(&self, pulse: Interval) -> Result<f32, ReadError> {
        const BEFORE: u64 = 3;
        let (lead, mut samples) = (self.at_full_rate(), Vec::new());
        let [first, end] = [pulse.onset_s, pulse.end_s()].map(|time_s| lead.sample_at(time_s));
        let Some(before) = first.checked_sub(BEFORE) else { return Ok(f32::NAN) };
        lead.read(before..end.min(first + BLOCK_SAMPLES), &mut samples)?;
        let within = samples.iter().skip(BEFORE as usize).map(|sample| (sample - samples[0]).abs());
        Ok(quantiles(within, [0.5]).map_or(f32::NAN, |[height]| height))
    }

    /// Looks at no more than `most_blocks` blocks, which are spread over the recording.
    pub(crate) fn pulses_in(
        &self,
        most_blocks: u64,
        threshold: f32,
        progress: &Progress,
    ) -> Result<Pulses, LeadError> {
        let end = self.sample_at(self.duration_s());
        let stride = end.div_ceil(BLOCK_SAMPLES).div_ceil(most_blocks).max(1) * BLOCK_SAMPLES;
        let firsts: Vec<u64> = (0..end).step_by(stride as usize).collect();
        let done = AtomicUsize::new(0);
        let read = |first: u64| -> Result<Vec<f32>, LeadError> {
            progress.advance(done.fetch_add(1, Ordering::Relaxed) as f32 / (2 * firsts.len()) as f32)?;
            let mut samples = Vec::new();
            self.read(first..end.min(first + BLOCK_SAMPLES), &mut samples)?;
            Ok(samples)
        };
        // Odd, so that it seldom keeps time with the pulses.
        let step = (end.min(firsts.len() as u64 * BLOCK_SAMPLES) / PROBES) as usize | 1;
        let outlines = firsts.par_iter().map(|&first| Ok(Outline::of(&read(first)?, step)));
        let outlines = outlines.collect::<Result<Vec<Outline>, LeadError>>()?;
        let Some([rest, height]) = self.levels(&outlines) else { return Ok(Pulses::default()) };

        let edges = firsts.par_iter().zip(&outlines).map(|(&first, outline)| {
            let is_quiet = outline.extremes.iter().all(|own| (own - rest).abs() < 0.2 * threshold * height);
            if is_quiet {
                return Ok(Edges { changes: vec![(first, false)], ..Edges::default() });
            }
            let shares = read(first)?.into_iter().map(|sample| (sample - rest).abs() / height);
            Ok(Edges::of(shares, first, threshold))
        });
        let edges = edges.collect::<Result<Vec<Edges>, LeadError>>()?;
        let (mut spans, mut since) = (Vec::new(), None);
        for &(sample, is_pulse) in edges.iter().flat_map(|own| &own.changes).chain([&(end, false)]) {
            if is_pulse {
                since.get_or_insert(sample);
            } else if let Some(onset) = since.take() {
                spans.push(Interval::between(onset as f64 / self.rate_hz(), sample as f64 / self.rate_hz()));
            }
        }
        let total = |count: fn(&Edges) -> usize| edges.iter().map(count).sum::<usize>();
        Ok(Pulses { spans, is_two_level: 2 * total(|own| own.in_between) <= total(|own| own.near_the_top) })
    }

    /// The resting level and the largest departure from it; `None` if that is no more than noise.
    fn levels(&self, outlines: &[Outline]) -> Option<[f32; 2]> {
        let probes = || outlines.iter().flat_map(|outline| &outline.probes);
        let extremes = outlines.iter().flat_map(|outline| outline.extremes).filter(|own| own.is_finite());
        let [lowest, highest] = quantiles(extremes, [0.0, 1.0])?;
        let [low, median, high] = quantiles(probes().map(|pair| pair[0]), [0.1, 0.5, 0.9])?;
        // Where both levels are common, time alone does not tell which is rest. It is the usual level if the recording
        // also begins and ends there, and else the one nearer zero.
        let are_both_common = high - low > 0.5 * (highest - lowest);
        let is_usual =
            |pair: Option<&[f32; 2]>| pair.is_some_and(|pair| (pair[0] - median).abs() < 0.25 * (high - low));
        let idle = if high.abs() < 0.5 * low.abs() { high } else { low };
        let rest = if are_both_common && !(is_usual(probes().next()) && is_usual(probes().last())) {
            idle
        } else {
            median
        };
        let height = (highest - rest).max(rest - lowest);
        // The median step between neighbours is about one standard deviation of white noise.
        let [noise] = quantiles(probes().map(|[a, b]| (a - b).abs()), [0.5])?;
        let range = self.limits().map_or(0.0, |(low, high)| (high - low).abs());
        // A digital line's 0 and 1 are small in a range of 16 bits too, but they are whole numbers.
        let is_flicker = height < MIN_HEIGHT_IN_RANGE * range && height.fract() != 0.0;
        (height > MIN_HEIGHT_IN_DEVIATIONS * noise && !is_flicker).then_some([rest, height])
    }
}

impl Outline {
    fn of(samples: &[f32], step: usize) -> Self {
        let extremes = [f32::min, f32::max].map(|pick| samples.iter().copied().fold(f32::NAN, pick));
        Self { extremes, probes: samples.windows(2).step_by(step).map(|pair| [pair[0], pair[1]]).collect() }
    }
}

impl Edges {
    fn of(shares: impl Iterator<Item = f32>, first: u64, threshold: f32) -> Self {
        let (mut edges, mut state) = (Self::default(), None);
        for (sample, share) in (first..).zip(shares) {
            edges.near_the_top += usize::from(share > 0.6);
            edges.in_between += usize::from((0.15..=0.6).contains(&share));
            let is_pulse = share > threshold;
            let is_undecided = !is_pulse && share >= HYSTERESIS * threshold;
            if !is_undecided && state.replace(is_pulse) != Some(is_pulse) {
                edges.changes.push((sample, is_pulse));
            }
        }
        edges
    }
}
