//! Means, comparisons of means, and correction for making many of them.
//!
//! `moments` gathers a mean and variance, `comparison` tests whether conditions differ, and `range` is the
//! distribution behind Tukey's test. This file corrects p values for their number.

mod comparison;
mod moments;
mod range;

pub(crate) use comparison::{Comparison, Pair, Test};
pub(crate) use moments::Moments;

/// The false-discovery rate below which a difference is called significant.
pub(crate) const ALPHA: f64 = 0.05;

/// Fills in the q values of comparisons of the same conditions, such as one at each frequency. The overall
/// tests are corrected together, and so are each pair's.
pub(crate) fn correct(family: &mut [Option<Comparison>]) {
    let mut family: Vec<&mut Comparison> = family.iter_mut().flatten().collect();
    let overall = benjamini_hochberg(family.iter().map(|comparison| comparison.p).collect());
    family.iter_mut().zip(overall).for_each(|(comparison, q)| comparison.q = q);
    let mut pairs: Vec<&mut Pair> = family.iter_mut().flat_map(|comparison| &mut comparison.pairs).collect();
    pairs.sort_by_key(|pair| pair.conditions);
    for same in pairs.chunk_by_mut(|a, b| a.conditions == b.conditions) {
        let corrected = benjamini_hochberg(same.iter().map(|pair| pair.p).collect());
        same.iter_mut().zip(corrected).for_each(|(pair, q)| pair.q = q);
    }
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
