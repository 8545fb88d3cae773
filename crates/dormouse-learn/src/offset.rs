//! A linear correction to another model's logits, pulled toward none at all.

use std::collections::VecDeque;

use crate::linear::{add_scaled, dot, project};
use crate::{Examples, Table, softmax};

const MAX_STEPS: usize = 60;

/// Past steps from which L-BFGS estimates the curvature.
const MEMORY: usize = 8;

#[derive(Clone, Debug, PartialEq)]
pub struct Offset {
    /// A row for each class.
    weights: Table,
}

impl Offset {
    /// Softmax regression on top of `logits`, which has a row for each example.
    ///
    /// Columns hold no NaN, and each weight has a standard normal prior, so a column's scale says how much it
    /// may matter. `slip` is the chance that an example's class is a mistake: one that flatly contradicts both
    /// the logits and the other examples then has little pull.
    pub fn fit(examples: &Examples, logits: &Table, slip: f32) -> Self {
        let width = examples.table.width();
        let start = vec![0.0; width * logits.width()];
        let weights = minimise(start, |weights| loss(examples, logits, slip, weights));
        Self { weights: Table::new(width, weights) }
    }

    /// Adds the correction for each row of `table` to that row of `logits`.
    pub fn add_to(&self, logits: &mut Table, table: &Table) {
        add_scaled(logits.values_mut(), 1.0, project(table, &self.weights).values());
    }
}

/// The negative log posterior and its gradient.
fn loss(examples: &Examples, logits: &Table, slip: f32, weights: &[f32]) -> (f64, Vec<f32>) {
    let width = examples.table.width();
    let mut loss = f64::from(dot(weights, weights)) / 2.0;
    let mut gradient = weights.to_vec();
    let mut probabilities = vec![0.0; logits.width()];
    for (index, (row, logits)) in examples.table.rows().zip(logits.rows()).enumerate() {
        for ((p, logit), weights) in probabilities.iter_mut().zip(logits).zip(weights.chunks(width)) {
            *p = logit + dot(row, weights);
        }
        softmax(&mut probabilities);
        let (truth, weight) = (examples.classes[index], examples.weights[index]);
        let meant = (1.0 - slip) * probabilities[truth];
        let likelihood = (meant + slip / probabilities.len() as f32).max(f32::MIN_POSITIVE);
        loss -= f64::from(weight * likelihood.ln());
        for (class, (gradient, p)) in gradient.chunks_mut(width).zip(&probabilities).enumerate() {
            add_scaled(gradient, weight * meant / likelihood * (p - f32::from(class == truth)), row);
        }
    }
    (loss, gradient)
}

/// L-BFGS with backtracking.
fn minimise(mut point: Vec<f32>, loss: impl Fn(&[f32]) -> (f64, Vec<f32>)) -> Vec<f32> {
    let (mut value, mut gradient) = loss(&point);
    let mut history: VecDeque<(Vec<f32>, Vec<f32>)> = VecDeque::new();
    for _ in 0..MAX_STEPS {
        let ascent = newton_step(&gradient, &history);
        let promise = f64::from(dot(&ascent, &gradient));
        let attempt = |halvings: i32| {
            let length = 0.5_f32.powi(halvings);
            let mut next = point.clone();
            add_scaled(&mut next, -length, &ascent);
            let (next_value, next_gradient) = loss(&next);
            (next_value < value - 1e-4 * f64::from(length) * promise).then_some((
                next,
                next_value,
                next_gradient,
            ))
        };
        let Some((next, next_value, next_gradient)) = (0..12).find_map(attempt) else { break };
        let (moved, turned) = (difference(&next, &point), difference(&next_gradient, &gradient));
        if dot(&moved, &turned) > 1e-9 {
            history.push_front((moved, turned));
            history.truncate(MEMORY);
        }
        let settled = value - next_value < 1e-6 * value;
        (point, value, gradient) = (next, next_value, next_gradient);
        if settled {
            break;
        }
    }
    point
}

/// The gradient times the inverse curvature that `history`, newest first, implies.
fn newton_step(gradient: &[f32], history: &VecDeque<(Vec<f32>, Vec<f32>)>) -> Vec<f32> {
    let mut step = gradient.to_vec();
    let mut shares = Vec::with_capacity(history.len());
    for (moved, turned) in history {
        let share = dot(moved, &step) / dot(moved, turned);
        add_scaled(&mut step, -share, turned);
        shares.push(share);
    }
    let scale = match history.front() {
        Some((moved, turned)) => dot(moved, turned) / dot(turned, turned),
        None => 1.0 / dot(gradient, gradient).sqrt().max(1.0),
    };
    step.iter_mut().for_each(|value| *value *= scale);
    for ((moved, turned), share) in history.iter().zip(shares).rev() {
        let back = dot(turned, &step) / dot(moved, turned);
        add_scaled(&mut step, share - back, moved);
    }
    step
}

fn difference(a: &[f32], b: &[f32]) -> Vec<f32> {
    a.iter().zip(b).map(|(a, b)| a - b).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The probability of class 1, which the logits put at `log_odds`, after seeing `classes`.
    fn learned(log_odds: f32, classes: &[usize], slip: f32) -> f32 {
        let mut examples = Examples::new(1, 2);
        classes.iter().for_each(|&class| examples.push(&[2.0], class, 1.0));
        let mut logits = Table::new(2, [0.0, log_odds].repeat(classes.len()));
        Offset::fit(&examples, &logits, slip).add_to(&mut logits, &examples.table);
        softmax(logits.row_mut(0));
        logits.row(0)[1]
    }

    #[test]
    fn many_examples_overrule_the_logits() {
        assert!((learned(-2.0, &[1, 1, 1, 0].repeat(100), 0.0) - 0.75).abs() < 0.005);
    }

    #[test]
    fn one_flat_contradiction_is_taken_for_a_slip() {
        assert!(learned(-9.0, &[1], 0.0) > 0.1);
        assert!(learned(-9.0, &[1], 0.02) < 0.001);
    }
}
