//! The clusters that the stages form within one recording.
//!
//! They draw on every band of every channel, and know this rig and this animal, which a model can only guess.

use dormouse_learn::{Table, discriminate};

use super::emissions::{Emissions, Target};

/// How far the clusters count against the model, from 0 to 1.
const ADAPTATION: f32 = 0.25;

/// A stage seen for less than this has no cluster to speak of.
const MIN_CLUSTER_S: f64 = 60.0;
const MIN_CLUSTER_EPOCHS: f64 = 5.0;

/// Real signals have heavier tails than Gaussians, so a cluster's log likelihood is scaled down and bounded.
const EVIDENCE_SCALE: f32 = 0.6;
const EVIDENCE_LIMIT: f32 = 8.0;

/// What is added to the variances when a cluster has a few labels to go by, labels and guesses, or sure epochs.
const RIDGE_OF_LABELS: f32 = 0.3;
const RIDGE_OF_GUESSES: f32 = 0.1;
const RIDGE_OF_SURE: f32 = 0.05;

/// From scratch, the labels weigh as much as this share of all epochs, so that no cluster drifts away from them.
const LABELS_SHARE: f32 = 0.3;

/// Grows a cluster from each stage's labels.
pub(super) fn start(emissions: &mut Emissions, features: &Table, targets: &[Target]) {
    let all = vec![true; emissions.stages.len()];
    let mut memberships = Table::filled(features.height(), all.len(), 0.0);
    let weight = (LABELS_SHARE * features.height() as f32 / targets.len() as f32).max(1.0);
    for ridge in [RIDGE_OF_LABELS, RIDGE_OF_GUESSES, RIDGE_OF_GUESSES, RIDGE_OF_GUESSES] {
        pin(&mut memberships, targets, weight);
        let evidence = evidence(features, &memberships, ridge, &all);
        let rows = emissions.logits.rows_mut().zip(evidence.rows());
        rows.filter(|(row, _)| !row[0].is_nan()).for_each(|(row, evidence)| row.copy_from_slice(evidence));
        memberships = without_gaps(emissions.posteriors(targets));
    }
}

/// Moves the logits some way toward what the clusters say.
pub(super) fn adapt(emissions: &mut Emissions, features: &Table) {
    let original = relative_to_best(&emissions.logits);
    let least = (MIN_CLUSTER_S / emissions.length.seconds()).max(MIN_CLUSTER_EPOCHS) as f32;
    for _ in 0..2 {
        // Only epochs that are beyond doubt, or a rare stage's cluster would be taken over by its fringe.
        let memberships = emissions.sure_memberships();
        let seen: Vec<bool> =
            (0..memberships.width()).map(|class| memberships.column(class).sum::<f32>() >= least).collect();
        if seen.iter().filter(|&&seen| seen).count() < 2 {
            return;
        }
        let evidence = evidence(features, &memberships, RIDGE_OF_SURE, &seen);
        emissions.logits = original.clone();
        for class in (0..seen.len()).filter(|&class| seen[class]) {
            let prior = emissions.shares[class].ln();
            for (row, evidence) in emissions.logits.rows_mut().zip(evidence.column(class)) {
                row[class] += ADAPTATION * (evidence + prior - row[class]);
            }
        }
    }
}

/// Gives each stage from `known` on, which the model has never heard of, the epochs that resemble its labels.
pub(super) fn introduce(emissions: &mut Emissions, features: &Table, targets: &[Target], known: usize) {
    let all = vec![true; emissions.stages.len()];
    emissions.logits = relative_to_best(&emissions.logits);
    let mut memberships = without_gaps(emissions.posteriors(&[]));
    for _ in 0..3 {
        pin(&mut memberships, targets, 1.0);
        let evidence = evidence(features, &memberships, RIDGE_OF_GUESSES, &all);
        for (row, evidence) in
            emissions.logits.rows_mut().zip(evidence.rows()).filter(|(row, _)| !row[0].is_nan())
        {
            let odds = |class: usize| evidence[class] + emissions.shares[class].ln();
            let rival = (0..known).map(odds).fold(f32::NEG_INFINITY, f32::max);
            (known..all.len()).for_each(|class| row[class] = odds(class) - rival);
        }
        // The epochs that it wins leave the other clusters, but only a person's labels define its own.
        memberships = without_gaps(emissions.posteriors(targets));
        memberships.rows_mut().for_each(|row| row[known..].fill(0.0));
    }
}

/// Each epoch's log likelihood under each cluster, with the best of those `seen` at zero.
fn evidence(features: &Table, memberships: &Table, ridge: f32, seen: &[bool]) -> Table {
    let mut evidence = discriminate(features, memberships, ridge);
    for row in evidence.rows_mut() {
        let best = row
            .iter()
            .zip(seen)
            .filter(|(_, seen)| **seen)
            .map(|(&value, _)| value)
            .fold(f32::NEG_INFINITY, f32::max);
        row.iter_mut().for_each(|value| {
            *value = EVIDENCE_LIMIT * (EVIDENCE_SCALE * (*value - best) / EVIDENCE_LIMIT).tanh()
        });
    }
    evidence
}

fn relative_to_best(logits: &Table) -> Table {
    let mut relative = logits.clone();
    for row in relative.rows_mut() {
        let best = row.iter().copied().fold(f32::NEG_INFINITY, f32::max);
        row.iter_mut().for_each(|logit| *logit -= best);
    }
    relative
}

fn pin(memberships: &mut Table, targets: &[Target], weight: f32) {
    for target in targets {
        let row = memberships.row_mut(target.epoch);
        row.fill(0.0);
        row[target.class] = weight;
    }
}

fn without_gaps(mut posteriors: Table) -> Table {
    posteriors.values_mut().iter_mut().filter(|p| p.is_nan()).for_each(|p| *p = 0.0);
    posteriors
}
