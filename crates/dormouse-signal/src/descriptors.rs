//! Single numbers that describe a stretch of signal: its moments, energies and fractal dimensions.

use crate::quantiles;

/// The longest stride of Higuchi's method.
const HIGUCHI_STRIDES: usize = 10;

/// Mean, median, standard deviation, excess kurtosis and skewness, none corrected for sample size.
pub fn statistics(values: &[f32]) -> [f32; 5] {
    let [median] = quantiles(values.iter().copied(), [0.5]).unwrap_or([f32::NAN]);
    let values = widened(values);
    let (kurtosis, skewness) = kurtosis_and_skewness(&values);
    [mean(values.iter().copied()), f64::from(median), variance(&values).sqrt(), kurtosis, skewness]
        .map(finite)
}

/// The fractal dimensions of Sevcik, Katz, Petrosian and Higuchi; the base-10 logarithms of instantaneous and
/// Teager energy; Hjorth's mobility and complexity; excess kurtosis and skewness. NaN where one is undefined.
pub fn complexities(values: &[f32]) -> [f32; 10] {
    let values = widened(values);
    let slopes = differences(&values);
    let mobility = (variance(&slopes) / variance(&values)).sqrt();
    let (kurtosis, skewness) = kurtosis_and_skewness(&values);
    [
        sevcik(&values, &slopes),
        katz(&values, &slopes),
        petrosian(&slopes),
        higuchi(&values),
        mean(values.iter().map(|value| value * value)).log10(),
        mean(values.windows(3).map(|three| (three[1] * three[1] - three[0] * three[2]).abs())).log10(),
        mobility,
        (variance(&differences(&slopes)) / variance(&slopes)).sqrt() / mobility,
        kurtosis,
        skewness,
    ]
    .map(finite)
}

fn widened(values: &[f32]) -> Vec<f64> {
    values.iter().copied().map(f64::from).collect()
}

fn finite(value: f64) -> f32 {
    Some(value as f32).filter(|value| value.is_finite()).unwrap_or(f32::NAN)
}

fn mean(values: impl Iterator<Item = f64>) -> f64 {
    let (sum, count) = values.fold((0.0, 0.0), |(sum, count), value| (sum + value, count + 1.0));
    sum / count
}

fn central_moment(values: &[f64], order: i32) -> f64 {
    let centre = mean(values.iter().copied());
    mean(values.iter().map(|value| (value - centre).powi(order)))
}

fn variance(values: &[f64]) -> f64 {
    central_moment(values, 2)
}

fn kurtosis_and_skewness(values: &[f64]) -> (f64, f64) {
    let variance = variance(values);
    (central_moment(values, 4) / variance.powi(2) - 3.0, central_moment(values, 3) / variance.powf(1.5))
}

fn differences(values: &[f64]) -> Vec<f64> {
    values.windows(2).map(|pair| pair[1] - pair[0]).collect()
}

/// From the curve's length once it is scaled into the unit square.
fn sevcik(values: &[f64], slopes: &[f64]) -> f64 {
    let height =
        values.iter().copied().fold(f64::MIN, f64::max) - values.iter().copied().fold(f64::MAX, f64::min);
    let steps = slopes.len() as f64;
    let length: f64 = slopes.iter().map(|slope| ((slope / height).powi(2) + steps.powi(-2)).sqrt()).sum();
    1.0 + length.ln() / (2.0 * steps).ln()
}

fn katz(values: &[f64], slopes: &[f64]) -> f64 {
    let step = mean(slopes.iter().map(|slope| slope.abs()));
    let furthest = values.iter().map(|value| (value - values[0]).abs()).fold(0.0, f64::max);
    (slopes.len() as f64).ln() / (furthest / step).ln()
}

fn petrosian(slopes: &[f64]) -> f64 {
    let count = slopes.len() as f64 + 1.0;
    let turns = slopes.windows(2).filter(|pair| (pair[0] < 0.0) != (pair[1] < 0.0)).count() as f64;
    count.ln() / (count.ln() + (count / (count + 0.4 * turns)).ln())
}

/// How fast the curve's length falls as it is walked in longer strides.
fn higuchi(values: &[f64]) -> f64 {
    let length_at = |stride: usize| {
        let from = |start: usize| {
            let walk = values[start..].iter().step_by(stride);
            mean(walk.clone().zip(walk.skip(1)).map(|(a, b)| (b - a).abs()))
        };
        mean((0..stride).map(from)) * (values.len() - 1) as f64 / (stride * stride) as f64
    };
    let strides = 1..=HIGUCHI_STRIDES.min(values.len() / 2);
    let (x, y): (Vec<f64>, Vec<f64>) =
        strides.map(|stride| (-(stride as f64).ln(), length_at(stride).ln())).unzip();
    let centre = mean(x.iter().copied());
    mean(x.iter().zip(&y).map(|(x, y)| (x - centre) * y)) / variance(&x)
}

#[cfg(test)]
mod tests {
    #[test]
    fn flat_and_empty_stretches_have_no_shape() {
        for values in [&[][..], &[2.0], &[0.0; 40]] {
            let [sevcik, katz, _, higuchi, _, _, mobility, ..] = super::complexities(values);
            assert!([katz, higuchi, mobility].iter().all(|value| value.is_nan()), "{values:?}");
            assert!(sevcik.is_nan() && super::statistics(values)[3].is_nan(), "{values:?}");
        }
    }
}
