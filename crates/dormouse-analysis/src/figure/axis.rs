//! Axes: what they cover, and where their ticks fall.

use crate::wording::significant;

#[derive(Clone, Debug)]
pub struct Axis {
    pub(super) label: String,
    pub(super) categories: Vec<String>,
    kind: Kind,
    /// Covered whatever the data.
    included: Option<[f64; 2]>,
    /// Never passed, whatever the data.
    bounds: [f64; 2],
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Kind {
    Numbers,
    Hours { of_day: bool, bin_h: f64 },
    Categories,
}

/// An axis fitted to its data.
#[derive(Clone, Debug)]
pub(super) struct Ruler {
    pub ends: [f64; 2],
    pub ticks: Vec<(f64, String)>,
}

impl Axis {
    /// The label carries the unit, as in "Frequency (Hz)".
    pub fn numbers(label: impl Into<String>) -> Self {
        Self {
            label: label.into(),
            categories: Vec::new(),
            kind: Kind::Numbers,
            included: None,
            bounds: [f64::MIN, f64::MAX],
        }
    }

    /// Ticks fall on fractions of a day; `of_day` makes their labels start again at 24.
    pub fn hours(label: impl Into<String>, of_day: bool) -> Self {
        Self { kind: Kind::Hours { of_day, bin_h: 1.0 }, ..Self::numbers(label) }
    }

    /// As [`Self::hours`], for points that each stand for a bin of this length.
    pub(crate) fn bins(label: impl Into<String>, of_day: bool, bin_h: f64) -> Self {
        Self { kind: Kind::Hours { of_day, bin_h }, ..Self::numbers(label) }
    }

    /// From left to right, or from top to bottom.
    pub fn categories(label: impl Into<String>, names: impl IntoIterator<Item = impl ToString>) -> Self {
        let categories = names.into_iter().map(|name| name.to_string()).collect();
        Self { categories, kind: Kind::Categories, ..Self::numbers(label) }
    }

    /// Covers at least `low` to `high`.
    #[must_use]
    pub fn including(self, low: f64, high: f64) -> Self {
        Self { included: Some([low, high]), ..self }
    }

    /// For a quantity that cannot pass these, although a whisker may.
    #[must_use]
    pub(crate) fn within(self, low: f64, high: f64) -> Self {
        Self { bounds: [low, high], ..self }
    }

    pub(super) fn has_categories(&self) -> bool {
        self.kind == Kind::Categories
    }

    /// A value on this axis, in words.
    pub(super) fn reading(&self, value: f64) -> String {
        match self.kind {
            Kind::Categories => self.categories.get(value.round() as usize).cloned().unwrap_or_default(),
            Kind::Hours { of_day, bin_h } => {
                let hour = (value / bin_h).floor() * bin_h;
                let hour = if of_day { hour.rem_euclid(24.0) } else { hour };
                format!("{}: {} to {}", self.label, significant(hour, 4), significant(hour + bin_h, 4))
            }
            Kind::Numbers => format!("{}: {}", self.label, significant(value, 4)),
        }
    }

    /// Covers `values` with about `most_ticks` ticks; `to_ticks` moves both ends out to a tick.
    pub(super) fn fit(&self, values: impl Iterator<Item = f64>, most_ticks: f64, to_ticks: bool) -> Ruler {
        if self.has_categories() {
            let ticks = self.categories.iter().enumerate().map(|(index, name)| (index as f64, name.clone()));
            return Ruler { ends: [-0.5, self.categories.len().max(1) as f64 - 0.5], ticks: ticks.collect() };
        }
        let values = values.chain(self.included.into_iter().flatten()).filter(|value| value.is_finite());
        let values = values.map(|value| value.clamp(self.bounds[0], self.bounds[1]));
        let [low, high] = match values.fold([f64::MAX, f64::MIN], |[a, b], x| [a.min(x), b.max(x)]) {
            [low, high] if low > high => [0.0, 1.0],
            [low, high] if high - low <= 1e-9 * high.abs() => [low, low + low.abs().max(1.0)],
            ends => ends,
        };
        let step = self.step((high - low) / most_ticks.max(2.0));
        let ends = match to_ticks {
            true => [(low / step + 1e-9).floor() * step, (high / step - 1e-9).ceil() * step],
            false => [low, high],
        };
        let counts = (ends[0] / step - 1e-9).ceil() as i64..=(ends[1] / step + 1e-9).floor() as i64;
        let ticks = counts.map(|count| count as f64 * step).map(|value| match self.kind {
            Kind::Hours { of_day: true, .. } if high > 24.0 => {
                (value, significant(value.rem_euclid(24.0), 6))
            }
            _ => (value, significant(value, 6)),
        });
        Ruler { ends, ticks: ticks.collect() }
    }

    fn step(&self, least: f64) -> f64 {
        let (unit, multiples): (f64, &[f64]) = match self.kind {
            Kind::Hours { .. } if least > 0.5 => (1.0, &[1.0, 2.0, 3.0, 6.0, 12.0, 24.0]),
            _ => (10.0_f64.powf(least.log10().floor()), &[1.0, 2.0, 5.0, 10.0]),
        };
        let mut steps = multiples.iter().map(|multiple| multiple * unit);
        steps.find(|&step| step >= least * (1.0 - 1e-9)).unwrap_or_else(|| (least / 24.0).ceil() * 24.0)
    }
}

impl Ruler {
    /// From 0 at the axis's first end to 1 at its last.
    pub(super) fn fraction(&self, value: f64) -> f32 {
        ((value - self.ends[0]) / (self.ends[1] - self.ends[0])).clamp(0.0, 1.0) as f32
    }

    pub(super) fn value(&self, fraction: f32) -> f64 {
        self.ends[0] + f64::from(fraction) * (self.ends[1] - self.ends[0])
    }
}
