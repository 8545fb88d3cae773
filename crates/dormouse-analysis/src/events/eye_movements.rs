//! Rapid eye movements: steps far steeper than the channel's own background.

use std::sync::atomic::{AtomicUsize, Ordering};

use dormouse_core::{Epoch, EpochGrid, Interval, Lead, Progress, Role, Species};
use dormouse_signal::quantiles;
use rayon::prelude::*;

use super::blocks::extremes;
use super::detector::{Detector, Findings, Setting, Source, Values, joined, setting};
use super::input::Input;
use crate::Error;

pub(crate) const KEY: &str = "eye-movements";

pub(super) const DETECTOR: Detector = Detector {
    key: KEY,
    title: "Eye movements",
    colour: [0xAA, 0x44, 0x99],
    usual_duration_s: 0.2,
    is_automatic: true,
    source: Source::Lead(&[Role::Eye]),
    stages: &[],
    is_rare: false,
    around_s: [10.0, 10.0],
    settings: |species| if species.is_clinical() { PEOPLE } else { RODENTS },
    find: |input| in_lead(input.lead(), input.grid, input.values(), &input.progress),
    columns: &["amplitude"],
    measure,
    method: |values, _| {
        format!(
            "Eye movements are steps over {} s of more than {} robust standard deviations of the eye channel's background.",
            values["rise_s"], values["threshold"]
        )
    },
};

const RODENTS: &[Setting] = &settings(Species::Mouse.profile().eye_movement_rise_s);
const PEOPLE: &[Setting] = &settings(Species::Human.profile().eye_movement_rise_s);

const fn settings(rise_s: f64) -> [Setting; 3] {
    [
        setting("threshold", "Step above", "SD", 6.0, [2.0, 100.0]),
        setting("rise_s", "Step over", "s", rise_s, [0.01, 1.0]),
        setting("quiet_s", "Quiet between two", "s", 0.1, [0.01, 5.0]),
    ]
}

/// The median of the absolute value of a standard normal variable.
const MEDIAN_DEVIATION: f32 = 0.6745;
/// How many stretches, spread over the recording, the background is measured in.
const PROBES: usize = 200;

pub(super) fn in_lead(
    lead: &Lead,
    grid: EpochGrid,
    values: &Values,
    progress: &Progress,
) -> Result<Findings, Error> {
    let rise = (lead.sample_at(values["rise_s"]) as usize).max(1);
    let Some(deviation) = background(lead, grid, rise)? else {
        let remarks = vec![format!("Channel \"{}\" is flat, so no eye movements are counted", lead.name())];
        return Ok(Findings { spans: Vec::new(), blank: (0..grid.count).collect(), remarks });
    };
    let threshold = values["threshold"] as f32 * deviation;
    let (count, done) = (lead.block_epochs(grid), AtomicUsize::new(0));
    let first_sample = |epoch: usize| lead.sample_at(grid.onset_s(Epoch(epoch)));
    let block = |first: usize| -> Result<(Vec<Interval>, Vec<usize>), Error> {
        progress.advance(done.fetch_add(count, Ordering::Relaxed) as f32 / grid.count as f32)?;
        let (epochs, origin, mut samples) =
            (first..grid.count.min(first + count), first_sample(first), Vec::new());
        // The last steps reach into the next block, so that none is missed on a border.
        lead.read(origin..first_sample(epochs.end) + 2 * rise as u64 - 1, &mut samples)?;
        let mut steep = Vec::new();
        let mut at = origin;
        for run in samples.split(|sample| !sample.is_finite()) {
            for (index, _) in steps(run, rise).enumerate().filter(|(_, step)| *step > threshold) {
                let sample = (at + (index + 2 * rise) as u64) as f64;
                steep.push(Interval::between((sample - 1.0) / lead.rate_hz(), sample / lead.rate_hz()));
            }
            at += run.len() as u64 + 1;
        }
        let of_epoch = |epoch: usize| {
            &samples[(first_sample(epoch) - origin) as usize..(first_sample(epoch + 1) - origin) as usize]
        };
        let blank = epochs.filter(|&epoch| !of_epoch(epoch).iter().any(|sample| sample.is_finite()));
        Ok((joined(steep, values["quiet_s"]), blank.collect()))
    };
    let blocks: Vec<_> =
        (0..grid.count).into_par_iter().step_by(count).map(block).collect::<Result<_, _>>()?;
    let (spans, blank): (Vec<Vec<Interval>>, Vec<Vec<usize>>) = blocks.into_iter().unzip();
    Ok(Findings {
        spans: joined(spans.concat(), values["quiet_s"]),
        blank: blank.concat(),
        remarks: Vec::new(),
    })
}

fn measure(input: &Input, spans: &[Interval]) -> Result<Vec<Vec<f64>>, Error> {
    let (lead, rise_s) = (input.lead(), input.values()["rise_s"]);
    let row = |samples: &mut Vec<f32>, span: &Interval| {
        input.progress.check()?;
        lead.read(
            lead.sample_at(span.onset_s - rise_s)..lead.sample_at(span.end_s().min(span.onset_s + 60.0)),
            samples,
        )?;
        let [lowest, highest] = extremes(samples);
        Ok(vec![highest - lowest])
    };
    spans.par_iter().map_with(Vec::new(), row).collect()
}

/// The standard deviation of the steps; `None` if the channel is flat.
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
