//! Finds rapid eye movements: steps far steeper than the channel's own background.

use dormouse_core::{Epoch, EpochGrid, Lead, Progress, Species};
use dormouse_signal::quantiles;

use crate::Error;

/// In standard deviations of the background's steps.
pub(crate) const THRESHOLD: f32 = 6.0;
/// The median of the absolute value of a standard normal variable.
const MEDIAN_DEVIATION: f32 = 0.6745;
/// How many stretches, spread over the recording, the background is measured in.
const PROBES: usize = 200;
/// How long the channel must be quiet before the next step is a new movement.
const QUIET_S: f64 = 0.1;

#[derive(Clone, Copy)]
struct Detector {
    /// In samples.
    rise: usize,
    quiet: usize,
    threshold: f32,
}

impl Detector {
    /// `None` if the channel is flat.
    fn of(lead: &Lead, grid: EpochGrid, species: Species) -> Result<Option<Self>, Error> {
        let rise_s = species.profile().eye_movement_rise_s;
        let [rise, quiet] = [rise_s, QUIET_S].map(|seconds| (lead.sample_at(seconds) as usize).max(1));
        Ok(background(lead, grid, rise)?.map(|deviation| Self {
            rise,
            quiet,
            threshold: THRESHOLD * deviation,
        }))
    }

    /// The sample at which each movement in an epoch begins; `None` in a gap.
    fn onsets(self, samples: &[f32]) -> Option<impl Iterator<Item = usize>> {
        let mut since = self.quiet;
        let begins = move |(index, step): (usize, f32)| {
            let is_new = step > self.threshold && since >= self.quiet;
            since = if step > self.threshold { 0 } else { since + 1 };
            is_new.then_some(index + 2 * self.rise - 1)
        };
        samples
            .iter()
            .all(|sample| sample.is_finite())
            .then(|| steps(samples, self.rise).enumerate().filter_map(begins))
    }
}

/// The number of movements in each epoch, NaN in a gap. `None` if the channel is flat.
pub(super) fn count(
    lead: &Lead,
    grid: EpochGrid,
    species: Species,
    progress: &Progress,
) -> Result<Option<Vec<f32>>, Error> {
    let Some(detector) = Detector::of(lead, grid, species)? else { return Ok(None) };
    let count = move |samples: &[f32], row: &mut [f32]| {
        row[0] = detector.onsets(samples).map_or(f32::NAN, |onsets| onsets.count() as f32)
    };
    Ok(Some(lead.measure_epochs(grid, 1, progress, count)?))
}

/// When each of the movements that a report counts begins, in seconds and in order.
pub fn eye_movements(
    lead: &Lead,
    grid: EpochGrid,
    species: Species,
    progress: &Progress,
) -> Result<Vec<f64>, Error> {
    let Some(detector) = Detector::of(lead, grid, species)? else { return Ok(Vec::new()) };
    let (mut samples, mut onsets_s) = (Vec::new(), Vec::new());
    for epoch in grid.all().iter() {
        progress.advance(epoch.0 as f32 / grid.count as f32)?;
        let [first, end] = [epoch, Epoch(epoch.0 + 1)].map(|epoch| lead.sample_at(grid.onset_s(epoch)));
        lead.read(first..end, &mut samples)?;
        onsets_s.extend(
            detector
                .onsets(&samples)
                .into_iter()
                .flatten()
                .map(|index| (first + index as u64) as f64 / lead.rate_hz()),
        );
    }
    Ok(onsets_s)
}

fn background(lead: &Lead, grid: EpochGrid, rise: usize) -> Result<Option<f32>, Error> {
    let (mut samples, mut medians) = (Vec::new(), Vec::new());
    for epoch in grid.all().iter().step_by(grid.count.div_ceil(PROBES).max(1)) {
        let onset_s = grid.onset_s(epoch);
        lead.read(lead.sample_at(onset_s)..lead.sample_at(onset_s + grid.length.seconds()), &mut samples)?;
        medians.extend(quantiles(steps(&samples, rise), [0.5]).into_iter().flatten());
    }
    Ok(quantiles(medians, [0.5])
        .map(|[median]| median / MEDIAN_DEVIATION)
        .filter(|&deviation| deviation > 0.0))
}

/// At each sample, how far the sum of the next `rise` samples is from that of the last.
fn steps(samples: &[f32], rise: usize) -> impl Iterator<Item = f32> {
    let change = move |index: usize| f64::from(samples[index + rise]) - f64::from(samples[index]);
    let mut sum = 0.0;
    (0..(samples.len() + 1).saturating_sub(2 * rise)).map(move |index| {
        sum = if index == 0 {
            (0..rise).map(change).sum()
        } else {
            sum + change(index + rise - 1) - change(index - 1)
        };
        sum.abs() as f32
    })
}
