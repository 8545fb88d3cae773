//! Fits the emissions to a person's labels.

use std::collections::BTreeSet;

use dormouse_core::Stage;
use dormouse_learn::Table;

use super::emissions::{Emissions, Target};
use super::{clusters, correction};
use crate::Measurements;

use crate::model::{MAX_STAGES, Transitions};

/// What share of the epochs a stage is taken to have when only a person's labels know of it.
const NEW_STAGE_SHARE: f32 = 0.02;

/// Clusters overstate their confidence by about this much.
const SCRATCH_TEMPERATURE: f32 = 1.5;

/// The emissions after learning, and the labels that it could use. Without any it starts from scratch.
pub(super) fn fit(
    measurements: &Measurements,
    features: &Table,
    emissions: Option<Emissions>,
    labels: &[(usize, Stage)],
) -> (Emissions, Vec<Target>) {
    let from_scratch = emissions.is_none();

    let mut emissions = emissions.unwrap_or_else(|| blank(measurements, labels));
    let known = emissions.stages.len();
    let labels: Vec<(usize, Stage)> =
        labels.iter().map(|&(epoch, stage)| (epoch, stage.among(&emissions.stages))).collect();
    let learnable: BTreeSet<Stage> =
        labels.iter().filter(|(epoch, _)| emissions.knows(*epoch)).map(|&(_, stage)| stage).collect();
    for stage in learnable {
        if !emissions.stages.contains(&stage) && emissions.stages.len() < 2 * MAX_STAGES {
            emissions.add_stage(stage, NEW_STAGE_SHARE);
        }
    }
    let targets = emissions.targets(&labels);
    if from_scratch {
        clusters::start(&mut emissions, features, &targets);
    } else if emissions.stages.len() > known {
        clusters::introduce(&mut emissions, features, &targets, known);
    }
    if !targets.is_empty() {
        correction::correct(&mut emissions, features, &targets, known);
    }
    (emissions, targets)
}

/// Emissions that hold the labelled stages equally likely wherever there is a signal.
fn blank(measurements: &Measurements, labels: &[(usize, Stage)]) -> Emissions {
    let stages: BTreeSet<Stage> = labels.iter().map(|&(_, stage)| stage).collect();
    let stages: Vec<Stage> = stages.into_iter().take(MAX_STAGES).collect();
    let mut logits = Table::filled(measurements.grid.count, stages.len(), 0.0);
    logits
        .rows_mut()
        .enumerate()
        .filter(|(epoch, _)| !measurements.has_signal(*epoch))
        .for_each(|(_, row)| row.fill(f32::NAN));
    Emissions {
        logits,
        shares: vec![1.0 / stages.len() as f32; stages.len()],
        transitions: Transitions::usual(&stages),
        length: measurements.grid.length,
        coupling: 1.0,
        temperature: SCRATCH_TEMPERATURE,
        stages,
    }
}
