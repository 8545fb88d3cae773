//! The filtered samples of one lead near the cursor, read in the background and kept in blocks.

use std::collections::BTreeMap;
use std::ops::Range;
use std::time::{Duration, Instant};

use dormouse_core::{Lead, ReadError, Role};
use dormouse_signal::{Extent, Filter, Pyramid, quantiles};

use super::Span;
use crate::jobs::{Job, Jobs, Outcome};

const BLOCK_SAMPLES: u64 = 1 << 14;
/// Few enough that a job for a place the user has already left is soon over.
const BLOCKS_PER_JOB: usize = 16;
const LONGEST_MARGIN: u64 = 1 << 18;
const RETRY_AFTER: Duration = Duration::from_secs(2);

/// The level and size of a signal, which set its scale on screen.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Fit {
    pub(crate) centre: f32,
    /// The distance from the centre that nearly all samples stay within.
    pub(crate) reach: f32,
}

impl Fit {
    fn holding(self, extent: Extent) -> Self {
        let (low, high) =
            (extent.min.min(self.centre - self.reach), extent.max.max(self.centre + self.reach));
        Self { centre: low.midpoint(high), reach: (high - low) / 2.0 }
    }
}

struct Loaded {
    fit: Fit,
    blocks: Vec<(u64, Pyramid)>,
}

pub(crate) struct Trace {
    lead: Lead,
    filter: Filter,
    duration_s: f64,
    fit: Option<Fit>,
    blocks: BTreeMap<u64, Pyramid>,
    loading: Option<Job<Loaded>>,
    failure: Option<(String, Instant)>,
}

impl Trace {
    pub(super) fn new(lead: Lead, filter: Filter, duration_s: f64) -> Self {
        Self { lead, filter, duration_s, fit: None, blocks: BTreeMap::new(), loading: None, failure: None }
    }

    /// Keeps the scale, and the blocks that the old end of the recording did not reach into.
    pub(super) fn extend(&mut self, lead: Lead, duration_s: f64) {
        let margin = (self.filter.margin_samples() as u64).min(LONGEST_MARGIN);
        let first_changed = self.lead.sample_at(self.duration_s).saturating_sub(margin) / BLOCK_SAMPLES;
        self.blocks.retain(|&number, _| number < first_changed);
        self.loading = None;
        self.lead = lead;
        self.duration_s = duration_s;
    }

    pub(crate) fn fit(&self) -> Option<Fit> {
        self.fit
    }

    /// Why the samples could not be read, as when a drive is gone.
    pub(crate) fn failure(&self) -> Option<&str> {
        self.failure.as_ref().map(|(cause, _)| cause.as_str())
    }

    /// NaN for a sample that is missing or not yet read.
    pub(crate) fn sample(&self, index: u64) -> f32 {
        let block = self.blocks.get(&(index / BLOCK_SAMPLES));
        block.map_or(f32::NAN, |block| block.values()[(index % BLOCK_SAMPLES) as usize])
    }

    pub(crate) fn extent(&self, samples: Range<u64>) -> Option<Extent> {
        let blocks = self.blocks.range(samples.start / BLOCK_SAMPLES..=samples.end / BLOCK_SAMPLES);
        let extents = blocks.filter_map(|(number, block)| {
            let within = |index: u64| index.saturating_sub(number * BLOCK_SAMPLES) as usize;
            block.extent(within(samples.start)..within(samples.end))
        });
        extents.reduce(Extent::union)
    }

    /// NaN if any is missing. Of many samples it takes a few, evenly spread.
    pub(crate) fn mean(&self, samples: Range<u64>) -> f32 {
        let Some(block) = self.blocks.get(&(samples.start / BLOCK_SAMPLES)) else { return f32::NAN };
        let (first, count) =
            ((samples.start % BLOCK_SAMPLES) as usize, (samples.end - samples.start) as usize);
        let taken =
            block.values()[first..(first + count).min(block.values().len())].iter().step_by(count / 12 + 1);
        taken.clone().sum::<f32>() / taken.len() as f32
    }

    /// What reads the filtered samples of `span`, for a job to call.
    pub(super) fn reader(&self, span: Span) -> impl FnOnce() -> Result<Vec<f32>, ReadError> + use<> {
        let (lead, filter) = (self.lead.clone(), self.filter.clone());
        move || filtered(&lead, &filter, lead.sample_at(span.start_s)..lead.sample_at(span.end_s) + 1)
    }

    /// Starts reading what `span` needs, then its surroundings, and forgets what is far away.
    pub(super) fn request(&mut self, span: Span, jobs: &Jobs) {
        self.collect();
        if self.loading.is_some()
            || self.failure.as_ref().is_some_and(|(_, when)| when.elapsed() < RETRY_AFTER)
        {
            return;
        }
        let kept = self.blocks_of(span, 16);
        self.blocks.retain(|number, _| kept.contains(number));
        let mut wanted: Vec<u64> = self.missing(span, 0).take(BLOCKS_PER_JOB).collect();
        if wanted.is_empty() {
            wanted.extend(self.missing(span, 2).take(BLOCKS_PER_JOB));
        }
        if wanted.is_empty() {
            return;
        }
        let lead = self.lead.clone();
        let filter = self.filter.clone();
        let fit = self.fit;
        let duration_s = self.duration_s;
        self.loading = Some(jobs.start_quietly(move |_| {
            let read =
                |number: u64| filtered(&lead, &filter, number * BLOCK_SAMPLES..(number + 1) * BLOCK_SAMPLES);
            let blocks = wanted.into_iter().map(|number| Ok((number, Pyramid::new(read(number)?))));
            let blocks = blocks.collect::<Result<_, ReadError>>()?;
            Ok(Loaded { fit: fit.map_or_else(|| measure_fit(&lead, &filter, duration_s), Ok)?, blocks })
        }));
    }

    /// Gives a read that `span` needs until `deadline` to finish, which spares a jump its blank frame.
    pub(super) fn await_request(&mut self, span: Span, deadline: Instant) {
        if self.missing(span, 0).next().is_some()
            && let Some(outcome) = Job::take_by(&mut self.loading, deadline)
        {
            self.receive(outcome);
        }
    }

    fn collect(&mut self) {
        if let Some(outcome) = Job::take(&mut self.loading) {
            self.receive(outcome);
        }
    }

    fn receive(&mut self, outcome: Outcome<Loaded>) {
        match outcome {
            Outcome::Done(loaded) => {
                // A trigger's pulses are too rare for a sample of the recording to hold one.
                let pulsed = loaded.blocks.iter().filter(|_| self.lead.role() == Role::Trigger);
                let extents = pulsed.filter_map(|(_, block)| block.extent(0..block.values().len()));
                self.fit = Some(extents.fold(loaded.fit, Fit::holding));
                self.failure = None;
                self.blocks.extend(loaded.blocks);
            }
            Outcome::Failed(cause) => self.failure = Some((cause, Instant::now())),
            Outcome::Cancelled => {}
        }
    }

    fn blocks_of(&self, span: Span, extra: u64) -> Range<u64> {
        let block_at = |time_s: f64| self.lead.sample_at(time_s.min(self.duration_s)) / BLOCK_SAMPLES;
        block_at(span.start_s).saturating_sub(extra)
            ..(block_at(span.end_s) + extra).min(block_at(self.duration_s)) + 1
    }

    fn missing(&self, span: Span, extra: u64) -> impl Iterator<Item = u64> {
        self.blocks_of(span, extra).filter(|number| !self.blocks.contains_key(number))
    }
}

fn filtered(lead: &Lead, filter: &Filter, samples: Range<u64>) -> Result<Vec<f32>, ReadError> {
    let margin = (filter.margin_samples() as u64).min(LONGEST_MARGIN);
    let first = samples.start.saturating_sub(margin);
    let mut values = Vec::new();
    lead.read(first..samples.end + margin, &mut values)?;
    filter.apply(&mut values);
    Ok(values[(samples.start - first) as usize..(samples.end - first) as usize].to_vec())
}

/// Samples the whole recording in short stretches, so that one scale suits every stage and never shifts.
fn measure_fit(lead: &Lead, filter: &Filter, duration_s: f64) -> Result<Fit, ReadError> {
    const STRETCHES: u32 = 48;
    let length = lead.sample_at(4.0).clamp(4, 2048);
    let mut extremes = Vec::new();
    let mut medians = Vec::new();
    for stretch in 0..STRETCHES {
        let first = lead.sample_at(duration_s * f64::from(stretch) / f64::from(STRETCHES));
        if let Some([low, median, high]) =
            quantiles(filtered(lead, filter, first..first + length)?, [0.002, 0.5, 0.998])
        {
            extremes.push((low, high));
            medians.push(median);
        }
    }
    let [centre] = quantiles(medians, [0.5]).unwrap_or([0.0]);
    let reaches = extremes.into_iter().map(|(low, high)| (high - centre).max(centre - low));
    let reach = quantiles(reaches, [0.9]).map(|[reach]| reach).filter(|&reach| reach > 1e-20);
    Ok(Fit { centre, reach: reach.unwrap_or(1.0) })
}
