//! A hidden Markov model, which lets each step of a sequence borrow evidence from its neighbours.

use crate::{Table, normalise};

/// No evidence is taken as quite conclusive, so that no sequence is impossible.
const MIN_EVIDENCE: f32 = 1e-12;

#[derive(Clone, Debug, PartialEq)]
pub struct Hmm {
    /// The weight of going from a row's state to a column's.
    steps: Table,
}

impl Hmm {
    /// `weight(from, to)` must be positive: a transition probability, or any multiple or power of one.
    pub fn new(states: usize, weight: impl Fn(usize, usize) -> f32) -> Self {
        let weights = (0..states * states).map(|index| weight(index / states, index % states));
        Self { steps: Table::new(states, weights.collect()) }
    }

    /// Each state's probability at each step given all the `evidence`, which has a row of likelihoods for
    /// each step. A row with a NaN says nothing.
    pub fn posteriors(&self, evidence: &Table) -> Table {
        let states = self.steps.width();
        let weigh = |belief: &mut [f32], row: &[f32]| {
            let highest = row.iter().copied().fold(0.0, f32::max);
            if highest > 0.0 && row.iter().all(|value| value.is_finite()) {
                belief.iter_mut().zip(row).for_each(|(p, value)| *p *= (value / highest).max(MIN_EVIDENCE));
            }
            normalise(belief);
        };
        let mut posteriors = Table::filled(evidence.height(), states, 0.0);
        let mut carried = vec![1.0; states];
        for (belief, row) in posteriors.rows_mut().zip(evidence.rows()) {
            belief.copy_from_slice(&carried);
            weigh(belief, row);
            for (to, next) in carried.iter_mut().enumerate() {
                *next = self.steps.column(to).zip(&*belief).map(|(step, p)| step * p).sum();
            }
        }
        carried.fill(1.0);
        let mut later = carried.clone();
        for (belief, row) in posteriors.rows_mut().zip(evidence.rows()).rev() {
            belief.iter_mut().zip(&carried).for_each(|(p, future)| *p *= future);
            normalise(belief);
            later.copy_from_slice(&carried);
            weigh(&mut later, row);
            for (earlier, steps) in carried.iter_mut().zip(self.steps.rows()) {
                *earlier = steps.iter().zip(&later).map(|(step, p)| step * p).sum();
            }
        }
        posteriors
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn posteriors_match_a_sum_over_every_path() {
        let step = |from: usize, to: usize| [[0.9, 0.1], [0.3, 0.7]][from][to];
        let evidence = Table::new(2, vec![0.8, 0.2, f32::NAN, 1.0, 0.1, 0.5, 0.6, 0.4]);
        let mut expected = Table::filled(4, 2, 0.0);
        for path in 0..16_usize {
            let state = |time: usize| path >> time & 1;
            let seen: f32 = [0, 2, 3].map(|time| evidence.row(time)[state(time)]).iter().product();
            let walked: f32 = (1..4).map(|time| step(state(time - 1), state(time))).product();
            (0..4).for_each(|time| expected.row_mut(time)[state(time)] += seen * walked);
        }
        expected.rows_mut().for_each(normalise);
        let posteriors = Hmm::new(2, step).posteriors(&evidence);
        assert!(posteriors.values().iter().zip(expected.values()).all(|(a, b)| (a - b).abs() < 1e-6));
    }
}
