//! Fits an opinion to one recording: to the clusters in its own signals, and to a person's labels.

use std::collections::BTreeSet;

use dormouse_core::Stage;
use dormouse_learn::{Examples, Offset, Table, discriminate, softmax};

use super::opinion::{Lesson, Opinion};
use crate::features::local_features;
use crate::model::{MOST_STAGES, Transitions};
use crate::{Measurements, tune};

/// A stage seen for less than this has no cluster to speak of.
const LEAST_CLUSTER_S: f32 = 60.0;

/// The most that a cluster can say for or against a stage in one epoch, as a log ratio of likelihoods.
const CLUSTER_LIMIT: f32 = 8.0;

/// What share of the epochs a stage is taken to have when only a person's labels know of it.
const NEW_STAGE_SHARE: f32 = 0.02;

/// More labels than this are thinned, which keeps learning quick and costs it nothing.
const MOST_LESSONS: usize = 3000;

/// The opinion after learning, and the labels that it could use.
pub(super) fn teach(
    measurements: &Measurements,
    opinion: Option<Opinion>,
    labels: &[(usize, Stage)],
) -> (Opinion, Vec<Lesson>) {
    let from_scratch = opinion.is_none();
    let mut opinion = opinion.unwrap_or_else(|| blank(measurements, labels));
    if labels.is_empty() && opinion.adaptation == 0.0 {
        return (opinion, Vec::new());
    }
    let features = local_features(measurements);
    let known = opinion.stages.len();
    let labelled: BTreeSet<Stage> =
        labels.iter().filter(|(epoch, _)| opinion.knows(*epoch)).map(|&(_, stage)| stage).collect();
    for stage in labelled {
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
        start(&mut opinion, &features, &lessons);
    } else {
        if opinion.adaptation > 0.0 {
            adapt(&mut opinion, &features, known);
        }
        if opinion.stages.len() > known {
            introduce(&mut opinion, &features, &lessons, known);
        }
    }
    if !lessons.is_empty() {
        correct(&mut opinion, &features, &lessons);
    }
    (opinion, lessons)
}

/// An opinion that holds the labelled stages equally likely wherever there is a signal.
fn blank(measurements: &Measurements, labels: &[(usize, Stage)]) -> Opinion {
    let stages: BTreeSet<Stage> = labels.iter().map(|&(_, stage)| stage).collect();
    let stages: Vec<Stage> = stages.into_iter().take(MOST_STAGES).collect();
    let mut logits = Table::filled(measurements.grid.count, stages.len(), 0.0);
    for (epoch, row) in logits.rows_mut().enumerate() {
        if !measurements.live().any(|lead| lead.has_signal(epoch)) {
            row.fill(f32::NAN);
        }
    }
    Opinion {
        logits,
        shares: vec![1.0 / stages.len() as f32; stages.len()],
        transitions: Transitions::usual(&stages),
        length: measurements.grid.length,
        coupling: tune("SCOUPLE", 1.0),
        adaptation: 1.0,
        temperature: tune("STEMP", 1.5),
        stages,
    }
}

/// Grows a cluster from each stage's labels.
fn start(opinion: &mut Opinion, features: &Table, lessons: &[Lesson]) {
    let classes = opinion.stages.len();
    let mut memberships = Table::filled(features.height(), classes, 0.0);
    let rounds = tune("SROUNDS", 4.0) as usize;
    for round in 0..rounds {
        // The labels count as much as all the other epochs together, so that the clusters cannot drift away.
        let weight = if round == 0 {
            1.0
        } else {
            (tune("SW", 0.3) * features.height() as f32 / lessons.len() as f32).max(1.0)
        };
        pin(&mut memberships, lessons, weight);
        let ridge = if round == 0 { tune("SRIDGE0", 0.3) } else { tune("SRIDGE", 0.1) };
        let evidence = clusters(features, &memberships, ridge, &vec![true; classes]);
        for (row, evidence) in
            opinion.logits.rows_mut().zip(evidence.rows()).filter(|(row, _)| !row[0].is_nan())
        {
            row.copy_from_slice(evidence);
        }
        memberships = without_gaps(opinion.posteriors(lessons));
    }
}

/// Lets the recording's own clusters weigh in. They draw on every band and channel, and know the noise of this
/// rig at this length of epoch, which the model could only guess.
fn adapt(opinion: &mut Opinion, features: &Table, known: usize) {
    let original = opinion.logits.clone();
    let least = LEAST_CLUSTER_S / opinion.length.seconds() as f32;
    for _ in 0..tune("AROUNDS", 2.0) as usize {
        let memberships = without_gaps(opinion.posteriors(&[]));
        let seen: Vec<bool> = (0..memberships.width())
            .map(|class| memberships.column(class).sum::<f32>() >= least.max(5.0))
            .collect();
        if seen.iter().filter(|&&seen| seen).count() < 2 {
            return;
        }
        let evidence = clusters(features, &memberships, tune("ARIDGE", 0.05), &seen);
        for ((row, original), evidence) in opinion.logits.rows_mut().zip(original.rows()).zip(evidence.rows())
        {
            let best = original.iter().copied().fold(f32::NEG_INFINITY, f32::max);
            for class in 0..known {
                let own = evidence[class] + opinion.shares[class].ln();
                let original = original[class] - best;
                row[class] =
                    if seen[class] { original + opinion.adaptation * (own - original) } else { original };
            }
        }
    }
}

/// Gives each stage from `known` on, which the model has never heard of, the epochs that resemble its labels.
fn introduce(opinion: &mut Opinion, features: &Table, lessons: &[Lesson], known: usize) {
    let classes = opinion.stages.len();
    let original = opinion.logits.clone();
    let mut memberships = without_gaps(opinion.posteriors(&[]));
    for _ in 0..3 {
        pin(&mut memberships, lessons, 1.0);
        let evidence = clusters(features, &memberships, 0.1, &vec![true; classes]);
        for ((row, original), evidence) in opinion.logits.rows_mut().zip(original.rows()).zip(evidence.rows())
        {
            let best = original.iter().copied().fold(f32::NEG_INFINITY, f32::max);
            let odds = |class: usize| evidence[class] + opinion.shares[class].ln();
            let rival = (0..known).map(odds).fold(f32::NEG_INFINITY, f32::max);
            (known..classes)
                .filter(|_| best.is_finite())
                .for_each(|class| row[class] = best + odds(class) - rival);
        }
        // The epochs that it wins leave the other clusters, but only a person's labels define its own.
        memberships = without_gaps(opinion.posteriors(lessons));
        memberships.rows_mut().for_each(|row| row[known..].fill(0.0));
    }
}

/// Adds a linear function of the features and of time to the logits, pulled toward none.
fn correct(opinion: &mut Opinion, features: &Table, lessons: &[Lesson]) {
    let design = design(opinion, features);
    let mut examples = Examples::new(design.width(), opinion.stages.len());
    let mut epochs: Vec<usize> = Vec::new();
    let stride = lessons.len().div_ceil(MOST_LESSONS);
    let runs = lessons.chunk_by(|a, b| a.epoch + 1 == b.epoch && a.class == b.class);
    // A run of epochs labelled at a stroke says little more than a few of them do.
    let weighted = runs.flat_map(|run| {
        run.iter().map(|lesson| (lesson, (tune("RUN", 3.0) / run.len() as f32).sqrt().min(1.0)))
    });
    for (lesson, weight) in weighted.step_by(stride) {
        examples.push(design.row(lesson.epoch), lesson.class, weight * stride as f32);
        epochs.push(lesson.epoch);
    }
    // People label the errors and pass over what is right. The rest of the recording, as the model sees it,
    // speaks for what they passed over: it barely resists a small change, and strongly a sweeping one.
    let anchors: Vec<usize> = (0..design.height())
        .step_by(design.height().div_ceil(1000))
        .filter(|&epoch| opinion.knows(epoch))
        .collect();
    for &epoch in &anchors {
        let mut row = opinion.logits.row(epoch).to_vec();
        softmax(&mut row);
        for (class, p) in row.into_iter().enumerate().filter(|&(_, p)| p > 0.005) {
            examples.push(design.row(epoch), class, p * tune("ANCHOR", 100.0) / anchors.len() as f32);
            epochs.push(epoch);
        }
    }
    Offset::fit(&examples, &opinion.logits.select(epochs), tune("SLIP", 0.02))
        .add_to(&mut opinion.logits, &design);
}

/// The columns of the correction, each scaled by how much it may matter.
fn design(opinion: &Opinion, features: &Table) -> Table {
    let hours = features.height() as f32 * opinion.length.seconds() as f32 / 3600.0;
    let knots = ((hours / tune("KNOT", 1.0)).round() as usize).clamp(1, 48);
    let scale = tune("SCALE", 2.5) / (features.width() as f32).sqrt();
    let (bias, timely) = (tune("BIAS", 1.0), tune("TIME", 1.0));
    let mut design = Table::filled(features.height(), features.width() + knots + 1, bias);
    for (epoch, (row, features)) in design.rows_mut().zip(features.rows()).enumerate() {
        let (scaled, bumps) = row.split_at_mut(features.len());
        scaled.iter_mut().zip(features).for_each(|(out, value)| *out = scale * value);
        // Electrodes drift and scorers tire, so a label says most about the hours around it.
        let place = (epoch as f32 + 0.5) / opinion.logits.height() as f32 * knots as f32 - 0.5;
        for (knot, bump) in bumps[..knots].iter_mut().enumerate() {
            let distance = place - knot as f32;
            *bump = if distance.abs() < 4.0 { timely * (-0.5 * distance * distance).exp() } else { 0.0 };
        }
    }
    design
}

/// Each epoch's log likelihood under each of the `seen` clusters, the best at zero and the worst bounded, since
/// real signals have heavier tails than Gaussians.
fn clusters(features: &Table, memberships: &Table, ridge: f32, seen: &[bool]) -> Table {
    let mut evidence = discriminate(features, memberships, ridge);
    let (limit, sharp) = (tune("LIMIT", CLUSTER_LIMIT), tune("SHARP", 0.6));
    for row in evidence.rows_mut() {
        let best = row
            .iter()
            .zip(seen)
            .filter(|(_, seen)| **seen)
            .map(|(&value, _)| value)
            .fold(f32::NEG_INFINITY, f32::max);
        row.iter_mut().for_each(|value| *value = limit * (sharp * (*value - best) / limit).tanh());
    }
    evidence
}

fn pin(memberships: &mut Table, lessons: &[Lesson], weight: f32) {
    for lesson in lessons {
        let row = memberships.row_mut(lesson.epoch);
        row.fill(0.0);
        row[lesson.class] = weight;
    }
}

fn without_gaps(mut posteriors: Table) -> Table {
    posteriors.values_mut().iter_mut().filter(|p| p.is_nan()).for_each(|p| *p = 0.0);
    posteriors
}
