//! Asks a model's classifiers about each epoch, each time the best one whose channels are working.

use dormouse_core::{Progress, Role};
use dormouse_learn::Table;

use super::opinion::{Opinion, RULED_OUT};
use super::rem::doubt_waking_rem;
use super::warnings;
use crate::features::View;
use crate::measure::MeasuredLead;
use crate::model::Expert;
use crate::{Error, Measurements, Model, channel_set_name};

/// Feature values that are laid out at a time, which bounds the memory that a long recording takes.
const BATCH_VALUES: usize = 1 << 21;

/// A classifier that has seen an epoch's neighbours leaves little for the chain to add.
const COUPLING_IN_CONTEXT: f32 = 0.1;

/// Neighbouring epochs share their errors, so each that is judged alone counts for less than it claims.
const STRENGTH_ALONE: f64 = 0.8;

/// The leads that play `roles`, if all can be filled. One cortical channel stands in for another.
pub(crate) fn casting<'a>(measurements: &'a Measurements, roles: &[Role]) -> Option<Vec<&'a MeasuredLead>> {
    let understudy = |role: Role| {
        let spare =
            [Role::Eeg2, Role::Lfp].into_iter().filter(|other| role == Role::Eeg && !roles.contains(other));
        spare.filter_map(|other| measurements.lead(other)).next()
    };
    roles.iter().map(|&role| measurements.lead(role).or_else(|| understudy(role))).collect()
}

/// The experts that can score the recording, best first, each with its leads.
pub(super) fn able<'a>(
    measurements: &'a Measurements,
    model: &'a Model,
) -> impl Iterator<Item = (&'a Expert, Vec<&'a MeasuredLead>)> {
    let view = model.view_for(measurements.grid.length);
    let experts = model.0.experts.iter().filter(move |expert| expert.view == view);
    let cast = experts.filter_map(|expert| Some((expert, casting(measurements, &expert.roles)?)));
    cast.filter(|(expert, leads)| covers(model, expert, leads))
}

/// Whether the model has an expert for the recording's working channels.
pub(crate) fn fits(measurements: &Measurements, model: &Model) -> bool {
    able(measurements, model).next().is_some()
}

pub(crate) fn has_stand_in(measurements: &Measurements, model: &Model) -> bool {
    let best = able(measurements, model).next();
    best.is_some_and(|(expert, leads)| expert.roles.iter().zip(leads).any(|(&role, lead)| lead.role != role))
}

pub(super) fn consult(
    measurements: &Measurements,
    model: &Model,
    warnings: &mut Vec<String>,
    progress: &Progress,
) -> Result<Opinion, Error> {
    let grid = measurements.grid;
    let view = model.view_for(grid.length);
    let cast: Vec<(&Expert, Vec<&MeasuredLead>)> = able(measurements, model).collect();
    let Some((best, leads)) = cast.first() else { return Err(no_fit(measurements, model)) };
    warnings.extend(warnings::of_fit(measurements, model, best, leads));

    let classes = best.judge.class_count();
    let mut logits = Table::filled(grid.count, classes, f32::NAN);
    let extras = model.0.extras.columns(measurements, false);
    for (expert, leads) in &cast {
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
            let logs = expert.judge.log_probabilities(&table);
            for (&epoch, logs) in batch.iter().zip(logs.values().chunks(segments * logs.width())) {
                let known = logs.len() / segments;
                let of_class =
                    |class: usize| logs[class..].iter().step_by(known).sum::<f32>() / segments as f32;
                let row = (0..known).map(of_class).chain(std::iter::repeat(RULED_OUT));
                logits.row_mut(epoch).iter_mut().zip(row).for_each(|(logit, log)| *logit = log);
            }
        }
    }
    let mut opinion = opinion(model, best, logits, measurements);
    if view == View::Alone {
        doubt_waking_rem(&mut opinion, measurements);
    }
    Ok(opinion)
}

fn opinion(model: &Model, expert: &Expert, mut logits: Table, measurements: &Measurements) -> Opinion {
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
    Opinion {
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

/// Whether each lead has at least half of the bands that the expert reads.
fn covers(model: &Model, expert: &Expert, leads: &[&MeasuredLead]) -> bool {
    expert.roles.iter().filter_map(|&role| model.0.recipe.lead(role)).zip(leads).all(|(bands, lead)| {
        2 * bands.broad.iter().filter(|span| span.blend_of(&lead.spans).is_some()).count()
            >= bands.broad.len()
    })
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
