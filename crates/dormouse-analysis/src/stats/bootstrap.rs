//! Confidence intervals of a mean over subjects, by resampling the subjects and then each one's trials.

use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use rand_distr::{Binomial, Distribution, StandardNormal};

use super::Moments;

pub(crate) const RESAMPLES: usize = 1000;

/// One subject's trials at one moment.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Trials {
    /// So many hits among so many. Resampling them is drawing from a binomial distribution.
    Share(usize, usize),
    /// The mean of resampled values is taken to be normal.
    Values(Moments),
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Bootstrapped {
    pub mean: f64,
    /// The 95% percentile interval; NaN if there is only one trial of one subject.
    pub interval: [f64; 2],
    /// The subjects that have any trial.
    pub n: usize,
}

impl Trials {
    fn count(self) -> usize {
        match self {
            Self::Share(_, count) => count,
            Self::Values(values) => values.count(),
        }
    }

    fn mean(self) -> f64 {
        match self {
            Self::Share(hits, count) => hits as f64 / count as f64,
            Self::Values(values) => values.mean(),
        }
    }
}

/// Every call draws the same subjects, so that intervals run smoothly through time and a report can be made again.
pub(crate) fn bootstrap(subjects: impl IntoIterator<Item = Trials>) -> Bootstrapped {
    let subjects: Vec<Trials> = subjects.into_iter().filter(|own| own.count() > 0).collect();
    let n = subjects.len();
    let mean = subjects.iter().map(|own| own.mean()).sum::<f64>() / n as f64;
    if subjects.iter().map(|own| own.count()).sum::<usize>() < 2 {
        return Bootstrapped { mean, interval: [f64::NAN; 2], n };
    }
    let binomials: Vec<Option<Binomial>> =
        subjects.iter().map(|own| Binomial::new(own.count() as u64, own.mean()).ok()).collect();
    let [mut choosing, mut drawing] = [1, 2].map(ChaCha8Rng::seed_from_u64);
    let mut resampled = || {
        let index = choosing.random_range(0..n);
        match (subjects[index], &binomials[index]) {
            (Trials::Share(_, count), Some(binomial)) => binomial.sample(&mut drawing) as f64 / count as f64,
            (Trials::Values(values), _) => {
                let normal: f64 = StandardNormal.sample(&mut drawing);
                values.mean() + normal * values.squares().sqrt() / values.count() as f64
            }
            (own, None) => own.mean(),
        }
    };
    let mut means: Vec<f64> =
        (0..RESAMPLES).map(|_| (0..n).map(|_| resampled()).sum::<f64>() / n as f64).collect();
    means.sort_by(f64::total_cmp);
    let interval = [means[RESAMPLES / 40], means[RESAMPLES - 1 - RESAMPLES / 40]];
    Bootstrapped { mean, interval, n }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn one_subjects_interval_is_that_of_its_trials_and_each_subject_weighs_the_same() {
        let [low, high] = bootstrap([Trials::Share(50, 100)]).interval;
        assert!((low - 0.402).abs() < 0.02 && (high - 0.598).abs() < 0.02, "{low} {high}");
        let [low, high] =
            bootstrap([Trials::Values((0..400).map(|index| f64::from(index % 2 * 2)).collect())]).interval;
        assert!((low - 0.902).abs() < 0.02 && (high - 1.098).abs() < 0.02, "{low} {high}");
        let unequal = bootstrap([Trials::Share(1000, 1000), Trials::Share(0, 2), Trials::Share(0, 0)]);
        assert_eq!((unequal.mean, unequal.interval, unequal.n), (0.5, [0.0, 1.0], 2));
    }
}
