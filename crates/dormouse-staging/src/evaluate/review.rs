//! A simulated technician, who gives the true label to the epochs that the model is least sure of.

use dormouse_core::{Epoch, Prediction, Progress, Stage};
use rand::SeedableRng;
use rand::seq::SliceRandom;
use rand_chacha::ChaCha8Rng;

use super::cross_validation::{CrossValidation, HeldOut};
use super::figures::labelled;
use crate::Error;
use crate::score::Scorer;

const ROUNDS: usize = 5;

/// Accuracy before the review and after each round of it. Reviewed epochs count as right.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Curves {
    /// The least confident epochs, with learning after each round.
    pub learning: Vec<f64>,
    /// The least confident epochs of the first prediction.
    pub without_learning: Vec<f64>,
    /// The very epochs that `learning` reviewed, over the first prediction.
    pub same_without_learning: Vec<f64>,
    /// Epochs at random, over the first prediction.
    pub random: Vec<f64>,
}

#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Review {
    /// The epochs of each recording that have been reviewed at each point of a curve.
    pub reviewed: Vec<usize>,
    /// The mean over the recordings.
    pub mean: Curves,
    pub recordings: Vec<(String, Curves)>,
}

impl Review {
    /// The recording that ends lowest with learning, and its accuracy.
    pub fn lowest(&self) -> Option<(&str, f64)> {
        self.least(|curves| curves.learning[ROUNDS])
    }

    /// The recording that gains least from learning, over the same corrections without it, and its gain.
    pub fn least_gain(&self) -> Option<(&str, f64)> {
        self.least(|curves| curves.learning[ROUNDS] - curves.same_without_learning[ROUNDS])
    }

    fn least(&self, figure: impl Fn(&Curves) -> f64) -> Option<(&str, f64)> {
        self.recordings
            .iter()
            .map(|(name, curves)| (name.as_str(), figure(curves)))
            .min_by(|a, b| a.1.total_cmp(&b.1))
    }
}

/// Reviews `epochs` of each recording in five rounds.
pub(super) fn simulate_review(
    validation: &CrossValidation<'_>,
    epochs: usize,
    seed: u64,
    progress: &Progress,
) -> Result<Review, Error> {
    let reviewed: Vec<usize> = (0..=ROUNDS).map(|round| epochs.saturating_mul(round) / ROUNDS).collect();
    let mut random = ChaCha8Rng::seed_from_u64(seed);
    let mut recordings = Vec::new();
    for (index, held) in validation.held_out.iter().enumerate() {
        progress.advance(index as f32 / validation.held_out.len() as f32)?;
        recordings.extend(
            review(held, &reviewed, &mut random, &progress.between(0.0, 0.0))
                .map(|curves| (held.recording.name.clone(), curves)),
        );
    }
    let mean_of = |curve: fn(&Curves) -> &Vec<f64>| {
        let at = |point: usize| {
            recordings.iter().map(|(_, curves)| curve(curves)[point]).sum::<f64>() / recordings.len() as f64
        };
        (0..=ROUNDS).map(at).collect()
    };
    let mean = Curves {
        learning: mean_of(|curves| &curves.learning),
        without_learning: mean_of(|curves| &curves.without_learning),
        same_without_learning: mean_of(|curves| &curves.same_without_learning),
        random: mean_of(|curves| &curves.random),
    };
    Ok(Review { reviewed, mean, recordings })
}

fn review(
    held: &HeldOut<'_>,
    reviewed: &[usize],
    random: &mut ChaCha8Rng,
    progress: &Progress,
) -> Option<Curves> {
    let scorer = Scorer::new(&held.recording.measurements, Some(&held.model), progress).ok()?;
    let first = scorer.predict(&[]);
    let truths: Vec<(Epoch, Stage)> =
        labelled(&held.labels, &first).filter(|&(epoch, _)| first.call(epoch).is_some()).collect();
    if truths.is_empty() {
        return None;
    }
    let doubt_first = |order: &mut [(Epoch, Stage)], prediction: &Prediction| {
        let confidence = |epoch: Epoch| prediction.confidence(epoch).unwrap_or(0.0);
        order.sort_by(|a, b| confidence(a.0).total_cmp(&confidence(b.0)));
    };
    // Of an order whose first `done` epochs have been reviewed.
    let accuracy = |order: &[(Epoch, Stage)], done: usize, prediction: &Prediction| {
        let wrong = order[done..].iter().filter(|&&(epoch, truth)| prediction.stage(epoch) != truth).count();
        1.0 - wrong as f64 / order.len() as f64
    };
    let (mut adaptive, mut fixed, mut shuffled) = (truths.clone(), truths.clone(), truths);
    doubt_first(&mut fixed, &first);
    shuffled.shuffle(random);
    let mut curves = Curves::default();
    let mut latest = first.clone();
    let mut done = 0;
    for &goal in reviewed {
        doubt_first(&mut adaptive[done..], &latest);
        done = goal.min(adaptive.len());
        let mut labels: Vec<(usize, Stage)> =
            adaptive[..done].iter().map(|&(epoch, stage)| (epoch.0, stage)).collect();
        labels.sort_unstable();
        latest = scorer.predict(&labels);
        curves.learning.push(accuracy(&adaptive, done, &latest));
        curves.same_without_learning.push(accuracy(&adaptive, done, &first));
        curves.without_learning.push(accuracy(&fixed, done, &first));
        curves.random.push(accuracy(&shuffled, done, &first));
    }
    Some(curves)
}
