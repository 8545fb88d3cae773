//! A running mean and variance.

use statrs::distribution::{ContinuousCDF, StudentsT};

/// Welford's sums, which lose no precision to a large mean. Values that are not finite are passed over.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Moments {
    count: usize,
    mean: f64,
    /// The sum of squared deviations from the mean.
    squares: f64,
}

impl Moments {
    pub(crate) fn add(&mut self, value: f64) {
        if value.is_finite() {
            self.count += 1;
            let deviation = value - self.mean;
            self.mean += deviation / self.count as f64;
            self.squares += deviation * (value - self.mean);
        }
    }

    pub(crate) fn merged(self, other: Self) -> Self {
        let count = self.count + other.count;
        let (gap, share) = (other.mean - self.mean, other.count as f64 / count.max(1) as f64);
        let squares = self.squares + other.squares + gap * gap * share * self.count as f64;
        Self { count, mean: self.mean + gap * share, squares }
    }

    /// As if every value had been multiplied by `factor` and then raised by `offset`.
    pub(crate) fn transformed(self, factor: f64, offset: f64) -> Self {
        Self { mean: self.mean * factor + offset, squares: self.squares * factor * factor, ..self }
    }

    /// Of a weighted sum of neighbouring columns. The mean is exact; the spread is that of columns which
    /// rise and fall together, and so errs on the wide side.
    pub(crate) fn blend(parts: impl Iterator<Item = (Self, f64)>) -> Self {
        let (mut count, mut mean, mut root) = (None, 0.0, 0.0);
        for (part, weight) in parts {
            count = Some(part.count.min(count.unwrap_or(usize::MAX)));
            mean += weight * part.mean;
            root += weight * part.squares.sqrt();
        }
        count.filter(|&count| count > 0).map_or_else(Self::default, |count| Self {
            count,
            mean,
            squares: root * root,
        })
    }

    pub(crate) fn count(self) -> usize {
        self.count
    }

    /// NaN without values.
    pub(crate) fn mean(self) -> f64 {
        if self.count > 0 { self.mean } else { f64::NAN }
    }

    pub(crate) fn squares(self) -> f64 {
        self.squares
    }

    /// Half of the mean's 95% confidence interval, by Student's t; NaN with fewer than two values.
    pub(crate) fn margin(self) -> f64 {
        let t = StudentsT::new(0.0, 1.0, self.count as f64 - 1.0);
        t.map_or(f64::NAN, |t| t.inverse_cdf(0.975) * self.sem())
    }

    /// The standard error of the mean; NaN with fewer than two values.
    pub(crate) fn sem(self) -> f64 {
        let count = self.count as f64;
        if self.count > 1 { (self.squares / (count - 1.0) / count).sqrt() } else { f64::NAN }
    }
}

impl FromIterator<f64> for Moments {
    fn from_iter<I: IntoIterator<Item = f64>>(values: I) -> Self {
        let mut moments = Self::default();
        values.into_iter().for_each(|value| moments.add(value));
        moments
    }
}
