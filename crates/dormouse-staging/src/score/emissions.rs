//! The emissions of a hidden Markov model, which are each epoch's logits, and the posteriors that they give.

use dormouse_core::{EpochLength, Stage};
use dormouse_learn::{Hmm, Table, most_likely, normalise, softmax};

use crate::model::{RULED_OUT, Transitions};

/// The chance that a person's label is a mistake, as far as its neighbours are concerned.
const LABEL_NOISE: f32 = 0.002;

/// An epoch is beyond doubt from this probability on.
const SURE: f32 = 0.9;

/// A person's label on an epoch that has a signal.
#[derive(Clone, Copy, Debug)]
pub(super) struct Target {
    pub epoch: usize,
    pub class: usize,
}

/// A run of epochs labelled at a stroke says little more than this many do.
const FULL_RUN: f32 = 3.0;

/// Each target with its weight, which is less within a long run.
pub(super) fn runs(targets: &[Target]) -> impl Iterator<Item = (Target, f32)> {
    let runs = targets.chunk_by(|a, b| a.epoch + 1 == b.epoch && a.class == b.class);
    runs.flat_map(|run| run.iter().map(|&target| (target, (FULL_RUN / run.len() as f32).sqrt().min(1.0))))
}

#[derive(Clone, Debug)]
pub(super) struct Emissions {
    pub stages: Vec<Stage>,
    /// A row for each epoch, judged by itself; NaN where there is nothing to judge.
    pub logits: Table,
    /// The share of each stage that the logits take for granted.
    pub shares: Vec<f32>,
    pub transitions: Transitions,
    pub length: EpochLength,
    /// How much neighbours count, from 0 to 1: less where the logits have seen them already.
    pub coupling: f32,
    pub temperature: f32,
}

impl Emissions {
    pub(super) fn knows(&self, epoch: usize) -> bool {
        !self.logits.row(epoch)[0].is_nan()
    }

    /// How far the epoch's best logit leads the next; NaN where there is nothing to judge.
    pub(super) fn margin(&self, epoch: usize) -> f32 {
        let row = self.logits.row(epoch);
        let best = most_likely(row);
        let others = (0..row.len()).filter(|&class| class != best).map(|class| row[class]);
        row[best] - others.fold(RULED_OUT + row[best], f32::max)
    }

    /// The labels that are of its stages, on epochs that it has judged.
    pub(super) fn targets(&self, labels: &[(usize, Stage)]) -> Vec<Target> {
        let target = |&(epoch, stage): &(usize, Stage)| {
            let class = self.stages.iter().position(|&own| own == stage.among(&self.stages))?;
            self.knows(epoch).then_some(Target { epoch, class })
        };
        labels.iter().filter_map(target).collect()
    }

    /// Makes room for another stage, as yet ruled out.
    pub(super) fn add_stage(&mut self, stage: Stage, share: f32) {
        let rows = self.logits.rows().flat_map(|row| row.iter().copied().chain([row[0] + RULED_OUT]));
        self.logits = Table::new(self.stages.len() + 1, rows.collect());
        self.stages.push(stage);
        self.shares.push(share);
        self.transitions = self.transitions.extended(&self.stages);
    }

    /// Each epoch's probabilities, given its neighbours and their labels. An epoch's own label is left out,
    /// since the model's opinion is kept beside it. Rows with nothing to judge are NaN.
    pub(super) fn posteriors(&self, targets: &[Target]) -> Table {
        let hmm = Hmm::new(self.stages.len(), |from, to| {
            (self.transitions.probability(from, to, self.length) / self.shares[to]).powf(self.coupling)
        });
        let weigh = |table: &mut Table, against: f32| {
            for target in targets {
                let row = table.row_mut(target.epoch);
                row.iter_mut()
                    .enumerate()
                    .filter(|&(class, _)| class != target.class)
                    .for_each(|(_, p)| *p *= against);
                normalise(row);
            }
        };
        let mut evidence = self.logits.clone();
        for row in evidence.rows_mut() {
            if row[0].is_nan() {
                row.copy_from_slice(&self.shares);
                row.iter_mut().for_each(|share| *share = share.powf(self.coupling));
            } else {
                softmax(row);
            }
        }
        weigh(&mut evidence, LABEL_NOISE);
        let mut posteriors = hmm.posteriors(&evidence);
        weigh(&mut posteriors, 1.0 / LABEL_NOISE);
        posteriors
            .rows_mut()
            .enumerate()
            .filter(|(epoch, _)| !self.knows(*epoch))
            .for_each(|(_, row)| row.fill(f32::NAN));
        posteriors
    }

    /// One for the stage of each epoch that is beyond doubt, and zero elsewhere.
    pub(super) fn sure_memberships(&self) -> Table {
        let mut memberships = self.posteriors(&[]);
        memberships.values_mut().iter_mut().for_each(|p| *p = f32::from(*p >= SURE));
        memberships
    }

    pub(super) fn calibrated(&self, mut posteriors: Table) -> Table {
        for row in posteriors.rows_mut() {
            row.iter_mut().for_each(|p| *p = p.powf(1.0 / self.temperature));
            normalise(row);
        }
        posteriors
    }
}
