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
    let view = model.view_for(grid.length);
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
        doubt_waking_rem(&mut emissions, measurements);
    }
    Ok(emissions)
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
            View::InContext if model.0.adapts => COUPLING_IN_CONTEXT,
            View::InContext => 0.0,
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
