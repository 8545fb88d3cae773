//! What a person's labels add to the logits: a linear function of the features and of time, pulled toward none.

use dormouse_learn::{Examples, Offset, Table, most_likely, softmax};

use super::emissions::{Emissions, Target};

/// More labels than this are thinned, which keeps learning quick.
const MAX_TARGETS: usize = 3000;

/// A run of epochs labelled at a stroke says little more than this many do.
const FULL_RUN: f32 = 3.0;

/// The share of labels taken to be mistakes.
const LABEL_NOISE: f32 = 0.02;

/// How many logits all the features together may be expected to add.
const FEATURES_REACH: f32 = 2.5;

/// Time is cut into hours, but into no more pieces than this.
const MAX_KNOTS: usize = 48;

/// So many unlabelled epochs keep the model's own probabilities as soft targets: the anchors.
const ANCHORS: usize = 1000;

/// The weight of all anchors in labels, and the sum of doubt in confirmed epochs that halves it.
const ANCHOR_WEIGHT: f32 = 600.0;
const ANCHOR_WEIGHT_HALVED_BY: f32 = 2.5;

/// Stages from `known` on are new to the model.
pub(super) fn correct(emissions: &mut Emissions, features: &Table, targets: &[Target], known: usize) {
    let design = design(emissions, features);
    let mut examples = Examples::new(design.width(), emissions.stages.len());
    let mut epochs: Vec<usize> = Vec::new();
    let mut add = |epoch: usize, class: usize, weight: f32| {
        examples.push(design.row(epoch), class, weight);
        epochs.push(epoch);
    };
    let stride = targets.len().div_ceil(MAX_TARGETS);
    let runs = targets.chunk_by(|a, b| a.epoch + 1 == b.epoch && a.class == b.class);
    let weighted =
        runs.flat_map(|run| run.iter().map(|target| (target, (FULL_RUN / run.len() as f32).sqrt().min(1.0))));
    weighted
        .step_by(stride)
        .for_each(|(target, weight)| add(target.epoch, target.class, weight * stride as f32));

    // People label the errors and pass over what is right. The rest of the recording, as the model sees it,
    // speaks for what they passed over: it barely resists a small change, and strongly a sweeping one.
    let anchors = (0..design.height()).step_by(design.height().div_ceil(ANCHORS));
    let anchors: Vec<usize> = anchors.filter(|&epoch| emissions.knows(epoch)).collect();
    let weight = anchor_weight(emissions, targets, known) / anchors.len() as f32;
    for epoch in anchors {
        let likely = probabilities(emissions, epoch).into_iter().enumerate().filter(|&(_, p)| p > 0.005);
        likely.for_each(|(class, p)| add(epoch, class, p * weight));
    }
    Offset::fit(&examples, &emissions.logits.select(epochs), LABEL_NOISE)
        .add_to(&mut emissions.logits, &design);
}

fn probabilities(emissions: &Emissions, epoch: usize) -> Vec<f32> {
    let mut row = emissions.logits.row(epoch).to_vec();
    softmax(&mut row);
    row
}

/// How many labels the model's own view of the recording is worth.
///
/// Less as a person also confirms doubtful epochs, for then the labels are a fair sample of the doubtful ones.
/// More where neighbours count, since a small shift in each epoch adds up over a bout.
fn anchor_weight(emissions: &Emissions, targets: &[Target], known: usize) -> f32 {
    let doubt_confirmed = |target: &Target| match probabilities(emissions, target.epoch) {
        // The model has no view of a stage that is new to it.
        _ if target.class >= known => 1.0,
        row if most_likely(&row) == target.class => 1.0 - row[target.class],
        _ => 0.0,
    };
    let confirmed: f32 = targets.iter().map(doubt_confirmed).sum();
    ANCHOR_WEIGHT * (1.0 + 2.0 * emissions.coupling) / (1.0 + confirmed / ANCHOR_WEIGHT_HALVED_BY)
}

/// The features, a bump for each hour and a constant, each scaled by how much it may matter.
fn design(emissions: &Emissions, features: &Table) -> Table {
    let hours = features.height() as f64 * emissions.length.seconds() / 3600.0;
    let knots = (hours.round() as usize).clamp(1, MAX_KNOTS);
    let scale = FEATURES_REACH / (features.width() as f32).sqrt();
    let mut design = Table::filled(features.height(), features.width() + knots + 1, 1.0);
    for (epoch, (row, own)) in design.rows_mut().zip(features.rows()).enumerate() {
        let (scaled, bumps) = row.split_at_mut(own.len());
        scaled.iter_mut().zip(own).for_each(|(out, value)| *out = scale * value);
        // Electrodes drift, so a label says most about the hours around it.
        let place = (epoch as f32 + 0.5) / features.height() as f32 * knots as f32 - 0.5;
        for (knot, bump) in bumps[..knots].iter_mut().enumerate() {
            let distance = place - knot as f32;
            *bump = if distance.abs() < 4.0 { (-0.5 * distance * distance).exp() } else { 0.0 };
        }
    }
    design
}
