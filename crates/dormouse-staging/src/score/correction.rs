//! What a person's labels add to the logits: a linear function of the features and of time, pulled toward none.

use dormouse_learn::{Examples, Offset, Table, most_likely, softmax};

use super::emissions::{Emissions, Target, runs};

/// More labels than this are thinned, which keeps learning quick.
const MAX_TARGETS: usize = 3000;

/// The share of labels taken to be mistakes.
const LABEL_NOISE: f32 = 0.02;

/// How many logits all the features together may be expected to add.
const FEATURES_REACH: f32 = 2.5;

/// And those of each neighbouring epoch, and each of the epoch's own log posteriors, which go no lower than this.
const NEIGHBOURS_REACH: f32 = 1.25;
const LOGIT_REACH: f32 = 0.3;
const MIN_LOGIT: f32 = -9.0;

/// The model's view of a recording with fewer epochs than this counts for less.
const FULL_ANCHORS: f32 = 4000.0;

/// Time is cut into hours, but into no more pieces than this.
const MAX_KNOTS: usize = 48;

/// So many unlabelled epochs keep the model's own probabilities as soft targets: the anchors.
const ANCHORS: usize = 1000;

/// The weight of all anchors in labels, and the sum of doubt in confirmed epochs that halves it.
const ANCHOR_WEIGHT: f32 = 600.0;
const ANCHOR_WEIGHT_HALVED_BY: f32 = 2.5;

/// Stages from `known` on are new to the model.
pub(super) fn correct(emissions: &mut Emissions, features: &Table, targets: &[Target], known: usize) {
    let weight = anchor_weight(emissions, targets, known);
    fit_offset(emissions, &design(emissions, features), targets, weight);
}

/// The same correction after smoothing, to `posteriors` that have the labels' effect on their neighbours.
///
/// Doubt lies mostly at the edges of bouts. There a label says how a scorer draws the edge, given the epochs on either
/// side. Before smoothing, that would be taken for a lean of all epochs, and add up over whole bouts.
pub(super) fn correct_posteriors(
    emissions: &Emissions,
    posteriors: &Table,
    features: &Table,
    targets: &[Target],
) -> Table {
    let mut smoothed = Emissions { logits: posteriors.clone(), coupling: 0.0, ..emissions.clone() };
    for logit in smoothed.logits.values_mut().iter_mut().filter(|p| !p.is_nan()) {
        *logit = logit.ln().max(MIN_LOGIT);
    }
    let mut known = posteriors.clone();
    for target in targets {
        known
            .row_mut(target.epoch)
            .iter_mut()
            .enumerate()
            .for_each(|(class, p)| *p = f32::from(class == target.class));
    }
    // From corrections alone, these columns would learn that whatever is doubtful is wrong.
    let confirmed = confirmed_doubt(&smoothed, targets, emissions.stages.len());
    let trust = confirmed / (confirmed + ANCHOR_WEIGHT_HALVED_BY);
    let own = design(emissions, features);
    let scale = NEIGHBOURS_REACH / (features.width() as f32).sqrt();
    let mut values = Vec::new();
    for (epoch, row) in own.rows().enumerate() {
        let beside = |by: isize| epoch.saturating_add_signed(by).min(own.height() - 1);
        values.extend(row);
        values.extend([-1, 1].into_iter().flat_map(|by| features.row(beside(by))).map(|value| scale * value));
        let stages = [-2, -1, 1, 2].into_iter().flat_map(|by| known.row(beside(by))).copied();
        let logits = smoothed.logits.row(epoch).iter().map(|logit| LOGIT_REACH * logit);
        values.extend(stages.chain(logits).map(|value| if value.is_finite() { trust * value } else { 0.0 }));
    }
    let design = Table::new(values.len() / own.height(), values);
    let weight = anchor_weight(&smoothed, targets, emissions.stages.len())
        * (own.height() as f32 / FULL_ANCHORS).min(1.0);
    fit_offset(&mut smoothed, &design, targets, weight);
    smoothed.logits.rows_mut().for_each(softmax);
    smoothed.logits
}

fn fit_offset(emissions: &mut Emissions, design: &Table, targets: &[Target], anchor_weight: f32) {
    let mut examples = Examples::new(design.width(), emissions.stages.len());
    let mut epochs: Vec<usize> = Vec::new();
    let mut add = |epoch: usize, class: usize, weight: f32| {
        examples.push(design.row(epoch), class, weight);
        epochs.push(epoch);
    };
    let stride = targets.len().div_ceil(MAX_TARGETS);
    runs(targets)
        .step_by(stride)
        .for_each(|(target, weight)| add(target.epoch, target.class, weight * stride as f32));

    // People label the errors and pass over what is right. The rest of the recording, as the model sees it,
    // speaks for what they passed over: it barely resists a small change, and strongly a sweeping one.
    let anchors = (0..design.height()).step_by(design.height().div_ceil(ANCHORS));
    let anchors: Vec<usize> = anchors.filter(|&epoch| emissions.knows(epoch)).collect();
    let weight = anchor_weight / anchors.len() as f32;
    for epoch in anchors {
        let likely = probabilities(emissions, epoch).into_iter().enumerate().filter(|&(_, p)| p > 0.005);
        likely.for_each(|(class, p)| add(epoch, class, p * weight));
    }
    Offset::fit(&examples, &emissions.logits.select(epochs), LABEL_NOISE)
        .add_to(&mut emissions.logits, design);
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
    ANCHOR_WEIGHT * (1.0 + 2.0 * emissions.coupling)
        / (1.0 + confirmed_doubt(emissions, targets, known) / ANCHOR_WEIGHT_HALVED_BY)
}

/// The sum of the model's doubt in the epochs where a person agreed with it.
fn confirmed_doubt(emissions: &Emissions, targets: &[Target], known: usize) -> f32 {
    let doubt_confirmed = |target: &Target| match probabilities(emissions, target.epoch) {
        // The model has no view of a stage that is new to it.
        _ if target.class >= known => 1.0,
        row if most_likely(&row) == target.class => 1.0 - row[target.class],
        _ => 0.0,
    };
    targets.iter().map(doubt_confirmed).sum()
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
