//! Means, comparisons of means, and correction for making many of them.
//!
//! `moments` gathers a mean and variance, `comparison` tests whether conditions differ, and `range` is the
//! distribution behind Tukey's test. `factorial` is the ANOVA for several factors, and `bootstrap` resamples
//! subjects and trials. This file corrects p values for
//! their number.

mod bootstrap;
mod comparison;
mod factorial;
mod moments;
mod range;

use std::collections::BTreeMap;

pub(crate) use bootstrap::{Bootstrapped, RESAMPLES, Trials, bootstrap};
pub(crate) use comparison::Comparison;
pub(crate) use factorial::{Factor, Subject};
pub(crate) use moments::Moments;

/// The false-discovery rate below which a difference is called significant.
pub(crate) const ALPHA: f64 = 0.05;

/// Fills in the q values of comparisons of the same conditions, such as one at each frequency. Each effect's tests are
/// corrected together, and so are each pair's. The pairs of two factors are all corrected together, since no Tukey
/// test has allowed for their number.
pub(crate) fn correct(family: &mut [Option<Comparison>]) {
    let mut tests: BTreeMap<Family, Vec<(f64, &mut f64)>> = BTreeMap::new();
    for Comparison { test, effects, pairs } in family.iter_mut().flatten() {
        for effect in effects {
            tests.entry(Family::Effect(&effect.name)).or_default().push((effect.p, &mut effect.q));
        }
        for pair in pairs {
            let own = if pair.test == *test { Family::Pair(pair.conditions) } else { Family::SimpleEffects };
            tests.entry(own).or_default().push((pair.p, &mut pair.q));
        }
    }
    for same in tests.into_values() {
        let corrected = benjamini_hochberg(same.iter().map(|(p, _)| *p).collect());
        same.into_iter().zip(corrected).for_each(|((_, q), corrected)| *q = corrected);
    }
}

#[derive(PartialEq, Eq, PartialOrd, Ord)]
enum Family<'a> {
    Effect(&'a str),
    Pair([usize; 2]),
    SimpleEffects,
}

/// Tests that could not be made (NaN) stay so, and do not count.
fn benjamini_hochberg(mut values: Vec<f64>) -> Vec<f64> {
    let mut ranked: Vec<&mut f64> = values.iter_mut().filter(|p| p.is_finite()).collect();
    ranked.sort_by(|a, b| a.total_cmp(b));
    let (count, mut least) = (ranked.len() as f64, 1.0_f64);
    for (rank, p) in ranked.into_iter().enumerate().rev() {
        least = least.min(*p * count / (rank + 1) as f64);
        *p = least;
    }
    values
}

#[cfg(test)]
mod tests;
