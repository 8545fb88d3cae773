//! Counts rapid eye movements: steps far steeper than the channel's own background.

use dormouse_core::{EpochGrid, Lead, Progress, Species};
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

/// The number of movements in each epoch, NaN in a gap. `None` if the channel is flat.
pub(super) fn count(
    lead: &Lead,
    grid: EpochGrid,
    species: Species,
    progress: &Progress,
) -> Result<Option<Vec<f32>>, Error> {
    let rise_s = match species {
        Species::Mouse => 0.03,
        Species::Human => 0.06,
    };
    let [rise, quiet] = [rise_s, QUIET_S].map(|seconds| (lead.sample_at(seconds) as usize).max(1));
    let Some(threshold) = background(lead, grid, rise)?.map(|deviation| THRESHOLD * deviation) else {
        return Ok(None);
    };
    let counts = lead.measure_epochs(grid, 1, progress, move |samples, row| {
        if samples.iter().all(|sample| sample.is_finite()) {
            let (mut count, mut since) = (0_u32, quiet);
            for step in steps(samples, rise) {
                count += u32::from(step > threshold && since >= quiet);
                since = if step > threshold { 0 } else { since + 1 };
            }
            row[0] = count as f32;
        }
    })?;
    Ok(Some(counts))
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
    samples.windows(2 * rise).map(move |window| {
        let (before, after) = window.split_at(rise);
        before.iter().zip(after).map(|(before, after)| after - before).sum::<f32>().abs()
    })
}
