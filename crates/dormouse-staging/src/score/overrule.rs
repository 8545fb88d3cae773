//! Labels that contradict a model where it is surest show it to be wrong throughout, and then take its place.

use dormouse_learn::{Table, most_likely};
use dormouse_signal::quantiles;

use super::emissions::{Emissions, Target};
use super::fit;
use crate::Measurements;

/// So many separate corrections are needed, and they must be this share of all separate labels.
const MIN_CORRECTIONS: usize = 6;
const CORRECTED_SHARE: f32 = 0.6;

/// Correcting a good model's errors takes as many. But few of those lie in the surer part of the recording, and
/// beyond this margin in log odds.
const MIN_SURE_CORRECTIONS: usize = 4;
const SURE_SHARE: f32 = 0.35;
const SURER_FROM: f64 = 0.35;
const MIN_MARGIN: f32 = 2.0;

/// A longer recording is seldom of one stage, so labels of one stage cannot stand for it.
const MAX_ONE_STAGE_S: f64 = 2.0 * 3600.0;

/// How far below the best lies the logit of a stage that nobody has labelled.
const UNLABELLED: f32 = 4.0;

/// `is_suspect` if the setup seems wrong, when no epoch counts as doubtful.
pub(super) fn is_overruled(emissions: &Emissions, targets: &[Target], is_suspect: bool) -> bool {
    let runs = targets.chunk_by(|a, b| a.epoch + 1 == b.epoch && a.class == b.class);
    let middles: Vec<Target> = runs.map(|run| run[run.len() / 2]).collect();
    let is_correction = |target: &&Target| most_likely(emissions.logits.row(target.epoch)) != target.class;
    let corrections: Vec<&Target> = middles.iter().filter(is_correction).collect();
    let is_enough = |count: usize, least: usize, share: f32| {
        count >= least && count as f32 >= share * middles.len() as f32
    };
    if !is_enough(corrections.len(), MIN_CORRECTIONS, CORRECTED_SHARE) {
        return false;
    }
    let epochs = emissions.logits.height();
    let is_one_stage = targets.iter().all(|target| target.class == targets[0].class);
    if is_one_stage && epochs as f64 * emissions.length.seconds() >= MAX_ONE_STAGE_S {
        return false;
    }
    let [surer] =
        quantiles((0..epochs).map(|epoch| emissions.margin(epoch)), [SURER_FROM]).unwrap_or_default();
    let sure = corrections.iter().filter(|target| emissions.margin(target.epoch) >= surer.max(MIN_MARGIN));
    is_suspect || is_enough(sure.count(), MIN_SURE_CORRECTIONS, SURE_SHARE)
}

/// Emissions for the model's stages, from the labels alone.
pub(super) fn from_labels(
    measurements: &Measurements,
    features: &Table,
    model: &Emissions,
    targets: &[Target],
) -> Emissions {
    let labels: Vec<_> = targets.iter().map(|target| (target.epoch, model.stages[target.class])).collect();
    let (fresh, _) = fit::fit(measurements, features, None, &labels);
    let mut emissions =
        Emissions { coupling: fresh.coupling, temperature: fresh.temperature, ..model.clone() };
    emissions.shares.fill(1.0 / model.stages.len() as f32);
    for (row, own) in emissions.logits.rows_mut().zip(fresh.logits.rows()).filter(|(row, _)| !row[0].is_nan())
    {
        for (logit, stage) in row.iter_mut().zip(&model.stages) {
            let class = fresh.stages.iter().position(|known| known == stage);
            *logit = class.map_or(own[most_likely(own)] - UNLABELLED, |class| own[class]);
        }
    }
    emissions
}
