//! From logits to probabilities, and how honest those probabilities are.

use crate::Table;

/// Equal parts of the range of confidence, over which calibration is judged.
const CONFIDENCE_BINS: usize = 15;

/// Turns logits into probabilities in place.
pub fn softmax(row: &mut [f32]) {
    let highest = row.iter().copied().fold(f32::NEG_INFINITY, f32::max);
    row.iter_mut().for_each(|value| *value = (*value - highest).exp());
    normalise(row);
}

/// Scales a row to a sum of one.
pub fn normalise(row: &mut [f32]) {
    let sum: f32 = row.iter().sum();
    row.iter_mut().for_each(|value| *value /= sum);
}

/// The index of the highest value; the first, if several tie.
pub fn most_likely(row: &[f32]) -> usize {
    (0..row.len()).rev().max_by(|&a, &b| row[a].total_cmp(&row[b])).unwrap_or(0)
}

/// The number to divide `logits` by so that their probabilities best predict `classes`, from 0.5 to 4.
pub fn temperature(logits: &Table, classes: &[usize]) -> f32 {
    // The loss is convex in the inverse temperature, so bisection on its slope finds the least.
    let slope = |inverse: f32| -> f64 {
        let mut probabilities = vec![0.0; logits.width()];
        let slope_of_row = |(row, &class): (&[f32], &usize)| {
            probabilities.iter_mut().zip(row).for_each(|(p, logit)| *p = logit * inverse);
            softmax(&mut probabilities);
            f64::from(probabilities.iter().zip(row).map(|(p, logit)| p * logit).sum::<f32>() - row[class])
        };
        logits.rows().zip(classes).map(slope_of_row).sum()
    };
    if classes.is_empty() {
        return 1.0;
    }
    let (mut low, mut high) = (0.25_f32, 2.0_f32);
    for _ in 0..12 {
        let middle = (low + high) / 2.0;
        if slope(middle) > 0.0 {
            high = middle;
        } else {
            low = middle;
        }
    }
    2.0 / (low + high)
}

/// Adds up predictions whose answers are known.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Calibration {
    count: usize,
    loss: f64,
    /// For each bin, the sum of confidence less the number of right answers.
    overconfidence: [f64; CONFIDENCE_BINS],
}

impl Calibration {
    /// `confidence` is the probability given to the answer, and `of_truth` that given to the true class.
    pub fn add(&mut self, confidence: f32, right: bool, of_truth: f32) {
        let bin = ((confidence * CONFIDENCE_BINS as f32) as usize).min(CONFIDENCE_BINS - 1);
        self.overconfidence[bin] += f64::from(confidence) - f64::from(right);
        self.loss -= f64::from(of_truth.max(1e-7)).ln();
        self.count += 1;
    }

    pub fn merge(&mut self, more: &Self) {
        self.count += more.count;
        self.loss += more.loss;
        self.overconfidence.iter_mut().zip(more.overconfidence).for_each(|(sum, more)| *sum += more);
    }

    pub fn log_loss(&self) -> Option<f64> {
        (self.count > 0).then(|| self.loss / self.count as f64)
    }

    /// The expected calibration error: how far confidence is from accuracy, averaged over the bins.
    pub fn expected_error(&self) -> Option<f64> {
        (self.count > 0)
            .then(|| self.overconfidence.iter().map(|sum| sum.abs()).sum::<f64>() / self.count as f64)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn temperature_brings_confidence_down_to_accuracy() {
        // Right nine times in ten, with odds of 81 to 1.
        let logits = Table::new(2, [81_f32.ln(), 0.0].repeat(10));
        assert!((temperature(&logits, &[0, 0, 0, 0, 0, 0, 0, 0, 0, 1]) - 2.0).abs() < 0.01);
    }

    #[test]
    fn errors_in_different_bins_do_not_cancel() {
        let mut calibration = Calibration::default();
        [true, false]
            .into_iter()
            .for_each(|right| calibration.add(0.9, right, if right { 0.9 } else { 0.1 }));
        (0..2).for_each(|_| calibration.add(0.6, true, 0.6));
        assert!((calibration.expected_error().unwrap() - 0.4).abs() < 1e-6);
        assert!((calibration.log_loss().unwrap() + (0.9_f64 * 0.1 * 0.36).ln() / 4.0).abs() < 1e-6);
    }
}
