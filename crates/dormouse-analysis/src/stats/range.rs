//! The distribution of the studentized range, on which Tukey's test rests.
//!
//! The upper tail is integrated directly, so that small p values keep their digits. Both integrands are
//! smooth bells, for which the trapezoid rule converges faster than any power of its step.

use std::collections::BTreeMap;
use std::f64::consts::{LN_2, SQRT_2, TAU};
use std::sync::{Mutex, PoisonError};

use statrs::distribution::{ContinuousCDF, StudentsT};
use statrs::function::erf::erfc;
use statrs::function::gamma::ln_gamma;

use super::ALPHA;

/// The range that `means` means exceed by chance with probability [`ALPHA`].
pub(super) fn critical(means: usize, df: f64) -> f64 {
    if means == 2 {
        return StudentsT::new(0.0, 1.0, df).map_or(f64::NAN, |t| SQRT_2 * t.inverse_cdf(1.0 - ALPHA / 2.0));
    }
    // Each takes dozens of integrals, and a report asks for the same few at every frequency.
    static KNOWN: Mutex<BTreeMap<(usize, u64), f64>> = Mutex::new(BTreeMap::new());
    *KNOWN.lock().unwrap_or_else(PoisonError::into_inner).entry((means, df.to_bits())).or_insert_with(|| {
        let [mut low, mut high] = [0.0, 64.0];
        for _ in 0..32 {
            let middle = f64::midpoint(low, high);
            if upper_tail(middle, means, df) > ALPHA {
                low = middle;
            } else {
                high = middle;
            }
        }
        high
    })
}

/// The chance that the studentized range of `means` means exceeds `q`, with `df` degrees of freedom.
pub(super) fn upper_tail(q: f64, means: usize, df: f64) -> f64 {
    if !q.is_finite() {
        return f64::NAN;
    }
    // Over u, the logarithm of the estimated standard deviation, around where the integrand peaks.
    let (peak, spread) = (0.5 * (df / (df + q * q / 2.0)).ln(), (2.0 * df).sqrt().recip());
    let (from, to) = (peak - 25.0 / df - 8.0 * spread, peak + (10.0 * spread).min(3.0));
    let step = (0.6 * spread).min(0.12);
    let log_scale = LN_2 + df / 2.0 * (df / 2.0).ln() - ln_gamma(df / 2.0);
    let terms = (0..=((to - from) / step) as usize).map(|index| {
        let u = from + index as f64 * step;
        (log_scale + df * u - df * (2.0 * u).exp() / 2.0).exp() * range_exceeds(q * u.exp(), means)
    });
    (terms.sum::<f64>() * step).min(1.0)
}

/// The chance that the range of `count` standard normal values exceeds `width`.
fn range_exceeds(width: f64, count: usize) -> f64 {
    const STEP: f64 = 0.35;
    let below = |z: f64| 0.5 * erfc(-z / SQRT_2);
    let others = count as f64 - 1.0;
    let terms = (-20..=20).map(|index| {
        // With the largest at z, the rest lie below it, but not all within `width` of it.
        let z = width / 2.0 + f64::from(index) * STEP;
        let (all, beyond) = (below(z), below(z - width));
        (-z * z / 2.0).exp() * all.powf(others) * -(others * (-(beyond / all).min(1.0)).ln_1p()).exp_m1()
    });
    terms.sum::<f64>() * STEP * count as f64 / TAU.sqrt()
}
