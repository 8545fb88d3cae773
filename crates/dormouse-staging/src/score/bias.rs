//! Doubt about a recording as a whole.
//!
//! Every epoch is set against the same recording, so a model that misjudges the recording errs the same way in all
//! of them, and smoothing then makes it surer still. That shared error is taken as one unknown: a bias on the logit
//! of Wake. Its prior is wide where the recording is short or of one state, and reaches toward what other experts
//! make of it. Probabilities are averaged over it, and each label is evidence for it, so a few labels settle it.

use dormouse_core::{Role, Stage};
use dormouse_learn::{Table, most_likely, normalise, softmax};
use dormouse_signal::quantiles;

use super::emissions::{Emissions, Target, runs};
use crate::Measurements;
use crate::features::{LeadBands, Powers};
use crate::measure::block_epochs;
use crate::series::{Range, mean, pooled};

/// The biases that are tried are multiples of this, up to so many either way.
const SPACING: f32 = 0.75;
const REACH: i8 = 12;

/// The bias's standard deviation for half an hour, which falls with the root of the length.
const DEVIATION: f32 = 0.9;
/// And for a recording of one state, which has nothing to be set against.
const ONE_STATE_DEVIATION: f32 = 1.4;
/// From this share of the rarer of sleep and wake on, a recording holds both.
const BOTH_STATES: f32 = 0.15;

/// The weight and the relative width of the prior's tails.
const TAILS: (f32, f32) = (0.06, 3.0);
/// A narrower prior has none, so that a few slips cannot move a recording that shows its own scale.
const MIN_TAILED: f32 = 0.55;

/// The weight of each other expert, and the difference in the share of Wake that is no disagreement.
const OTHER_EXPERT: f32 = 0.15;
const TOLERATED: f32 = 0.05;

/// The chance that a recording of one state is of the other, when no channel shows muscle tone.
const CONTRARY_WITHOUT_TONE: f32 = 0.2;
/// And at most, when it seems to be Wake though muscle tone hardly ranges and delta far outweighs theta. That sets in
/// and is full at these log ratios of density, which 5% and 1% of waking half hours of 20 mice fall below. On some
/// rigs all wake does, so the ratio never counts alone.
const STILL_TONE: f32 = 0.8;
const CONTRARY_WITH_DELTA: f32 = 0.45;
const THETA_OVER_DELTA: [f32; 2] = [-0.45, -0.85];

/// Less likely biases are impossible, and not worth smoothing.
const MIN_PRIOR: f32 = 2e-4;
const MIN_WEIGHT: f32 = 0.01;

const LABEL_NOISE: f32 = 0.05;
/// All labels together count as no more than so many, since they are no independent sample.
const MAX_LABELS: f32 = 12.0;
/// People correct what is wrong, and every model errs in its most doubtful epochs. A correction among that share
/// of a recording counts for only this much.
const FRINGE: f64 = 0.2;
const FRINGE_WEIGHT: f32 = 0.15;

/// The model cannot tell if, with this probability, this share of the epochs has another stage.
const CONTESTED: (f32, f32) = (0.08, 0.2);

/// Possible biases with their probabilities.
#[derive(Clone, Debug)]
pub(super) struct Bias {
    wake: usize,
    weights: Vec<(f32, f32)>,
}

impl Bias {
    pub(super) fn none() -> Self {
        Self { wake: 0, weights: vec![(0.0, 1.0)] }
    }

    /// `by_block` has the logits of several experts for the same blocks, those of the expert in use first.
    pub(super) fn prior(emissions: &Emissions, by_block: &[Table], measurements: &Measurements) -> Self {
        let Some(wake) = emissions.stages.iter().position(|&stage| stage == Stage::Wake) else {
            return Self::none();
        };
        let calls = || emissions.logits.rows().filter(|row| !row[0].is_nan()).map(most_likely);
        let half_hours = calls().count() as f32 * emissions.length.seconds() as f32 / 1800.0;
        let awake = mean(calls().map(|call| f32::from(call == wake)));
        let one_sided = 1.0 - awake.min(1.0 - awake) / BOTH_STATES;
        let deviation = (DEVIATION / half_hours.max(0.3).sqrt()).max(ONE_STATE_DEVIATION * one_sided);

        let tails = if deviation >= MIN_TAILED { TAILS.0 } else { 0.0 };

        let others =
            by_block.iter().skip(1).map(|other| (bias_toward(&by_block[0], other, wake), OTHER_EXPERT));
        let mut centres: Vec<(f32, f32)> = others.collect();
        centres.push((0.0, 1.0 - OTHER_EXPERT * centres.len() as f32));
        let contrary = one_sided.max(0.0) * chance_of_the_contrary(measurements, awake > 0.5);
        if contrary > 0.0 {
            centres.iter_mut().for_each(|(_, share)| *share *= 1.0 - contrary);
            let rows: Vec<&[f32]> = emissions.logits.rows().filter(|row| !row[0].is_nan()).collect();
            centres.push((bias_for_share(&rows, wake, f32::from(awake <= 0.5)), contrary));
        }
        let biases = || (-REACH..=REACH).map(|index| f32::from(index) * SPACING);
        let mut weights = vec![0.0; biases().count()];
        for (centre, share) in centres {
            for (part, width) in [(1.0 - tails, deviation), (tails, TAILS.1 * deviation)] {
                let mut own: Vec<f32> =
                    biases().map(|bias| -0.5 * ((bias - centre) / width).powi(2)).collect();
                softmax(&mut own);
                weights.iter_mut().zip(own).for_each(|(sum, weight)| *sum += share * part * weight);
            }
        }
        let weights: Vec<(f32, f32)> =
            biases().zip(weights).filter(|&(_, weight)| weight >= MIN_PRIOR).collect();
        if weights.is_empty() { Self::none() } else { Self { wake, weights } }
    }

    /// After seeing the labels.
    pub(super) fn given(&self, emissions: &Emissions, targets: &[Target]) -> Self {
        let margins = (0..emissions.logits.height()).map(|epoch| emissions.margin(epoch));
        let fringe = if targets.is_empty() { None } else { quantiles(margins, [FRINGE]) };
        let weigh = |(target, weight): (Target, f32)| {
            let is_correction = most_likely(emissions.logits.row(target.epoch)) != target.class;
            let is_in_fringe = fringe.is_some_and(|[edge]| emissions.margin(target.epoch) < edge);
            (target, if is_correction && is_in_fringe { FRINGE_WEIGHT * weight } else { weight })
        };
        let labels: Vec<(Target, f32)> = runs(targets).map(weigh).collect();
        let scale = MAX_LABELS / labels.iter().map(|(_, weight)| weight).sum::<f32>().max(MAX_LABELS);
        let log_posterior = |&(bias, prior): &(f32, f32)| {
            let log_likelihood = |(target, weight): &(Target, f32)| {
                let p = probability(emissions.logits.row(target.epoch), target.class, self.wake, bias);
                weight * ((1.0 - LABEL_NOISE) * p + LABEL_NOISE / 2.0).ln()
            };
            prior.ln() + scale * labels.iter().map(log_likelihood).sum::<f32>()
        };
        let mut weights: Vec<f32> = self.weights.iter().map(log_posterior).collect();
        softmax(&mut weights);
        Self { wake: self.wake, weights: self.weights.iter().map(|&(bias, _)| bias).zip(weights).collect() }
    }

    pub(super) fn median(&self) -> f32 {
        let mut below = 0.0;
        for &(bias, weight) in &self.weights {
            below += weight;
            if below >= 0.5 {
                return bias;
            }
        }
        0.0
    }

    pub(super) fn shifted(&self, emissions: &Emissions, bias: f32) -> Emissions {
        let mut shifted = emissions.clone();
        shifted.logits.rows_mut().for_each(|row| row[self.wake] += bias);
        shifted
    }

    /// The calibrated posteriors averaged over the biases, of emissions that already hold the bias `applied`. And, if the model
    /// cannot tell, the epochs whose stage depends on it.
    pub(super) fn average(
        &self,
        emissions: &Emissions,
        applied: f32,
        targets: &[Target],
    ) -> (Table, Vec<usize>) {
        let mut average = Table::filled(emissions.logits.height(), emissions.stages.len(), 0.0);
        let mut outcomes: Vec<(f32, Vec<u8>)> = Vec::new();
        for &(bias, weight) in self.weights.iter().filter(|(_, weight)| *weight >= MIN_WEIGHT) {
            let posteriors =
                emissions.calibrated(self.shifted(emissions, bias - applied).posteriors(targets));
            average.values_mut().iter_mut().zip(posteriors.values()).for_each(|(sum, p)| *sum += weight * p);
            outcomes.push((weight, posteriors.rows().map(|row| most_likely(row) as u8).collect()));
        }
        average.rows_mut().for_each(normalise);

        let known: Vec<usize> = (0..average.height()).filter(|&epoch| emissions.knows(epoch)).collect();
        let mut chance = 0.0;
        let mut likeliest = (0.0, Vec::new());
        for (weight, calls) in outcomes {
            let differs = |&epoch: &usize| usize::from(calls[epoch]) != most_likely(average.row(epoch));
            let differing: Vec<usize> = known.iter().copied().filter(differs).collect();
            if differing.len() as f32 >= CONTESTED.1 * known.len() as f32 {
                chance += weight;
                if weight > likeliest.0 {
                    likeliest = (weight, differing);
                }
            }
        }
        (average, if chance >= CONTESTED.0 { likeliest.1 } else { Vec::new() })
    }
}

fn probability(logits: &[f32], class: usize, wake: usize, bias: f32) -> f32 {
    let biased = |own: usize| logits[own] + if own == wake { bias } else { 0.0 };
    1.0 / (0..logits.len()).map(|other| (biased(other) - biased(class)).exp()).sum::<f32>()
}

fn chance_of_the_contrary(measurements: &Measurements, seems_awake: bool) -> f32 {
    let Some(lead) = measurements.lead(Role::Emg).or(measurements.lead(Role::Cerebellar)) else {
        return CONTRARY_WITHOUT_TONE;
    };
    let tone =
        Powers::new(&LeadBands::fitting(lead.role, &[lead]), Some(lead), measurements.grid.count).tone();
    let is_still = Range::of(&pooled(&tone, block_epochs(measurements.grid))).width() < STILL_TONE;
    let [from, full] = THETA_OVER_DELTA;
    match measurements.theta_over_delta() {
        Some(ratio) if seems_awake && is_still => {
            CONTRARY_WITH_DELTA * ((ratio - from) / (full - from)).clamp(0.0, 1.0)
        }
        _ => 0.0,
    }
}

/// The least bias with which `own` finds about as much Wake as `other` does.
fn bias_toward(own: &Table, other: &Table, wake: usize) -> f32 {
    let both = own.rows().zip(other.rows()).filter(|(own, other)| !own[0].is_nan() && !other[0].is_nan());
    let (own, other): (Vec<&[f32]>, Vec<&[f32]>) = both.unzip();
    bias_for_share(&own, wake, mean(other.iter().map(|row| probability(row, wake, wake, 0.0))))
}

/// The least bias with which about the share `goal` of these rows of logits is Wake.
fn bias_for_share(rows: &[&[f32]], wake: usize, goal: f32) -> f32 {
    let share = |bias: f32| mean(rows.iter().map(|row| probability(row, wake, wake, bias)));
    let direction = (goal - share(0.0)).signum();
    if direction.is_nan() {
        return 0.0;
    }
    let mut biases = (0..=REACH).map(|index| direction * f32::from(index) * SPACING);
    biases
        .find(|&bias| direction * (goal - share(bias)) <= TOLERATED)
        .unwrap_or(direction * f32::from(REACH) * SPACING)
}
