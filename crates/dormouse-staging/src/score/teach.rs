//! Fits an opinion to a person's labels.

use std::collections::BTreeSet;

use dormouse_core::Stage;
use dormouse_learn::Table;

use super::opinion::{Lesson, Opinion};
use super::{clusters, correction};
use crate::Measurements;

use crate::model::{MOST_STAGES, Transitions};

/// What share of the epochs a stage is taken to have when only a person's labels know of it.
const NEW_STAGE_SHARE: f32 = 0.02;

/// Clusters overstate their confidence by about this much.
const SCRATCH_TEMPERATURE: f32 = 1.5;

/// The opinion after learning, and the labels that it could use. Without an opinion it starts from scratch.
pub(super) fn teach(
    measurements: &Measurements,
    features: &Table,
    opinion: Option<Opinion>,
    labels: &[(usize, Stage)],
) -> (Opinion, Vec<Lesson>) {
    let from_scratch = opinion.is_none();

    let mut opinion = opinion.unwrap_or_else(|| blank(measurements, labels));
    let known = opinion.stages.len();
    let labels: Vec<(usize, Stage)> =
        labels.iter().map(|&(epoch, stage)| (epoch, stage.among(&opinion.stages))).collect();
    let teachable: BTreeSet<Stage> =
        labels.iter().filter(|(epoch, _)| opinion.knows(*epoch)).map(|&(_, stage)| stage).collect();
    for stage in teachable {
        if !opinion.stages.contains(&stage) && opinion.stages.len() < 2 * MOST_STAGES {
            opinion.add_stage(stage, NEW_STAGE_SHARE);
        }
    }
    let lesson = |&(epoch, stage): &(usize, Stage)| {
        let class = opinion.stages.iter().position(|&own| own == stage)?;
        opinion.knows(epoch).then_some(Lesson { epoch, class })
    };
    let lessons: Vec<Lesson> = labels.iter().filter_map(lesson).collect();
    if from_scratch {
        clusters::start(&mut opinion, features, &lessons);
    } else if opinion.stages.len() > known {
        clusters::introduce(&mut opinion, features, &lessons, known);
    }
    if !lessons.is_empty() {
        correction::correct(&mut opinion, features, &lessons, known);
    }
    (opinion, lessons)
}

/// An opinion that holds the labelled stages equally likely wherever there is a signal.
fn blank(measurements: &Measurements, labels: &[(usize, Stage)]) -> Opinion {
    let stages: BTreeSet<Stage> = labels.iter().map(|&(_, stage)| stage).collect();
    let stages: Vec<Stage> = stages.into_iter().take(MOST_STAGES).collect();
    let mut logits = Table::filled(measurements.grid.count, stages.len(), 0.0);
    logits
        .rows_mut()
        .enumerate()
        .filter(|(epoch, _)| !measurements.has_signal(*epoch))
        .for_each(|(_, row)| row.fill(f32::NAN));
    Opinion {
        logits,
        shares: vec![1.0 / stages.len() as f32; stages.len()],
        transitions: Transitions::usual(&stages),
        length: measurements.grid.length,
        coupling: 1.0,
        temperature: SCRATCH_TEMPERATURE,
        stages,
    }
}
