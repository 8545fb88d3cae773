//! Each epoch's logits, from the best expert whose channels work in that epoch.

use dormouse_core::Progress;
use dormouse_learn::Table;

use super::emissions::Emissions;
use super::rem::doubt_waking_rem;
use super::warnings;
use crate::features::View;
use crate::measure::MeasuredLead;
use crate::model::{Expert, RULED_OUT};
use crate::{Error, Measurements, Model, channel_set_name};

/// Feature values that are laid out at a time, which bounds the memory that a long recording takes.
const BATCH_VALUES: usize = 1 << 21;

/// Experts are compared on no more blocks than this.
const MAX_BLOCKS: usize = 400;
const MAX_OTHER_EXPERTS: usize = 3;

/// A classifier that has seen an epoch's neighbours leaves little for the HMM to add.
const COUPLING_IN_CONTEXT: f32 = 0.1;

/// Neighbouring epochs share their errors, so each that is judged alone counts for less than it claims.
const STRENGTH_ALONE: f64 = 0.8;

pub(super) fn predict_logits(
    measurements: &Measurements,
    model: &Model,
    warnings: &mut Vec<String>,
    progress: &Progress,
) -> Result<Emissions, Error> {
    let grid = measurements.grid;
    let view = model.view_of(grid);
    let matched: Vec<(&Expert, Vec<&MeasuredLead>)> = model.experts_for(measurements).collect();
    let Some((best, leads)) = matched.first() else { return Err(no_fit(measurements, model)) };
    warnings.extend(warnings::of_fit(measurements, model, best, leads));

    let classes = best.predictor.class_count();
    let mut logits = Table::filled(grid.count, classes, f32::NAN);
    let extras = model.0.extras.columns(measurements, false);
    for (expert, leads) in &matched {
        let open = |&epoch: &usize| {
            logits.row(epoch)[0].is_nan() && model.0.recipe.has_signal(measurements, leads, epoch)
        };
        let epochs: Vec<usize> = (0..grid.count).filter(open).collect();
        if epochs.is_empty() {
            continue;
        }
        let features =
            model.0.recipe.features(measurements, &expert.roles, leads, view, &progress.between(0.0, 0.3))?;
        let segments = features.rows_per_epoch();
        let batches = epochs.chunks(BATCH_VALUES.div_ceil(features.width() * segments));
        let count = batches.len();
        for (index, batch) in batches.enumerate() {
            progress.between(0.3, 1.0).advance(index as f32 / count as f32)?;
            let table =
                extras.after(features.rows(batch, progress)?, features.epochs_of_rows(batch).into_iter());
            let logs = expert.predictor.log_probabilities(&table);
            for (&epoch, logs) in batch.iter().zip(logs.values().chunks(segments * logs.width())) {
                let known = logs.len() / segments;
                let of_class =
                    |class: usize| logs[class..].iter().step_by(known).sum::<f32>() / segments as f32;
                let row = (0..known).map(of_class).chain(std::iter::repeat(RULED_OUT));
                logits.row_mut(epoch).iter_mut().zip(row).for_each(|(logit, log)| *logit = log);
            }
        }
    }
    let mut emissions = emissions(model, best, logits, measurements);
    if view == View::Alone {
        warnings.extend(doubt_waking_rem(&mut emissions, measurements, model.0.format));
    }
    Ok(emissions)
}

/// The logits of each block by the expert in use, and then by up to three others that see the recording differently:
/// with and without the neighbours and the narrow bands, and with and without the channels beside the first.
pub(super) fn logits_by_block(
    measurements: &Measurements,
    model: &Model,
    progress: &Progress,
) -> Result<Vec<Table>, Error> {
    let Some((best, _)) = model.experts_for(measurements).next() else { return Ok(Vec::new()) };
    let blocks = measurements.in_blocks();
    let is_other = |expert: &&Expert| {
        !std::ptr::eq(*expert, best)
            && (expert.roles == best.roles || expert.roles == best.roles[..1])
            && expert.predictor.class_count() == best.predictor.class_count()
    };
    let others: Vec<&Expert> = model.0.experts.iter().filter(is_other).take(MAX_OTHER_EXPERTS).collect();
    let Some(pooled) = blocks.match_channels(&best.roles) else { return Ok(Vec::new()) };
    if others.is_empty() {
        return Ok(Vec::new());
    }
    let sampled: Vec<usize> =
        (0..blocks.grid.count).step_by(blocks.grid.count.div_ceil(MAX_BLOCKS)).collect();
    let extras = model.0.extras.columns(&blocks, false);
    let logits = |expert: &Expert| {
        let leads = &pooled[..expert.roles.len()];
        let features = model.0.recipe.features(&blocks, &expert.roles, leads, expert.view, progress)?;
        let table = extras.after(features.rows(&sampled, progress)?, sampled.iter().copied());
        let mut logits = expert.predictor.log_probabilities(&table);
        for (row, &block) in logits.rows_mut().zip(&sampled) {
            if !model.0.recipe.has_signal(&blocks, leads, block) {
                row.fill(f32::NAN);
            }
        }
        Ok(logits)
    };
    [best].into_iter().chain(others).map(logits).collect()
}

fn emissions(model: &Model, expert: &Expert, mut logits: Table, measurements: &Measurements) -> Emissions {
    let length = measurements.grid.length;
    if expert.view == View::Alone {
        let strength =
            (STRENGTH_ALONE * (length.seconds() / expert.epoch_length.seconds()).sqrt()).min(1.0) as f32;
        for row in logits.rows_mut() {
            row.iter_mut()
                .zip(&expert.shares)
                .for_each(|(logit, share)| *logit = strength * *logit + (1.0 - strength) * share.ln());
        }
    }
    Emissions {
        stages: model.stages()[..logits.width()].to_vec(),
        logits,
        shares: expert.shares.clone(),
        transitions: expert.transitions.clone(),
        length,
        coupling: match expert.view {
            View::Alone => 1.0,
            View::InContext | View::Nap if model.0.adapts => COUPLING_IN_CONTEXT,
            View::InContext | View::Nap => 0.0,
        },
        temperature: expert.temperature,
    }
}

fn no_fit(measurements: &Measurements, model: &Model) -> Error {
    let sets = model.channel_sets();
    let fewest = sets.iter().map(|set| set.len()).min();
    let least: Vec<String> =
        sets.iter().filter(|set| Some(set.len()) == fewest).map(|set| channel_set_name(set)).collect();
    let describe = |lead: &MeasuredLead| match (lead.spans.first(), lead.spans.last()) {
        (Some(first), Some(last)) if model.0.recipe.lead(lead.role).is_some() => {
            format!("{} from {} to {} Hz", lead.role, first.0, last.1)
        }
        _ => lead.role.to_string(),
    };
    let has: Vec<String> = measurements.live().map(describe).chain(measurements.faults()).collect();
    Error::NoFit { model: model.title(), needs: least.join(" or "), has: has.join("; ") }
}
