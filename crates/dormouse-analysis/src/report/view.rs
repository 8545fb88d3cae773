//! One channel in one stage, and the values that are read from its spectrum.

use std::f64::consts::LN_10;

use dormouse_core::{Role, Stage};

use super::basis::Basis;
use crate::Scale;
use crate::channel::Channel;
use crate::design::{Group, Sample};
use crate::stats::Moments;

#[derive(Clone, Copy)]
pub(super) struct View<'a> {
    basis: &'a Basis<'a>,
    pub channel: &'a Channel,
    pub stage: Stage,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Feature {
    /// At one of the channel's columns.
    Density(usize),
    /// In one of the protocol's bands.
    Band(usize),
    ThetaPeak,
}

/// A mean on the chosen scale, with its standard error.
#[derive(Clone, Copy)]
pub(super) struct Estimate {
    pub mean: f64,
    pub sem: f64,
    pub n: usize,
}

impl<'a> View<'a> {
    /// Each stage of `channel` that has any epochs.
    pub(super) fn of(basis: &'a Basis, channel: &'a Channel) -> impl Iterator<Item = Self> {
        let all = basis.stages.iter().map(move |&stage| Self { basis, channel, stage });
        all.filter(|view| count(&view.spectrum(&basis.everyone)) > 0)
    }

    pub(super) fn all(basis: &'a Basis) -> impl Iterator<Item = Self> {
        basis.channels.iter().flat_map(|channel| Self::of(basis, channel))
    }

    pub(super) fn densities(self) -> impl Iterator<Item = Feature> {
        (0..self.channel.columns.len()).map(Feature::Density)
    }

    /// The bands, and the theta peak if this is a brain's channel and most subjects have one.
    pub(super) fn features(self) -> Vec<Feature> {
        let having = |feature| {
            let samples = self.basis.everyone.samples.iter();
            samples.filter(|sample| self.value(sample, feature).is_finite()).count()
        };
        let has_peak = !matches!(self.channel.role, Role::Emg | Role::Eye)
            && 2 * having(Feature::ThetaPeak) > having(Feature::Density(0));
        (0..self.basis.bands.len()).map(Feature::Band).chain(has_peak.then_some(Feature::ThetaPeak)).collect()
    }

    pub(super) fn name(self, feature: Feature) -> String {
        match feature {
            Feature::Density(index) => format!("{} Hz", self.channel.columns[index].centre_hz()),
            Feature::Band(index) => self.basis.bands[index].to_string(),
            Feature::ThetaPeak => "Theta peak".to_owned(),
        }
    }

    pub(super) fn unit(self, feature: Feature) -> String {
        match feature {
            Feature::Density(_) => self.channel.unit(true),
            Feature::Band(_) => self.channel.unit(false),
            Feature::ThetaPeak => "Hz".to_owned(),
        }
    }

    /// The linear power over the sample's epochs. Of the theta peak, only the count means anything.
    pub(super) fn epochs(self, sample: &Sample, feature: Feature) -> Moments {
        let index = match feature {
            Feature::Density(index) => index,
            Feature::Band(index) => self.channel.columns.len() + index,
            Feature::ThetaPeak => 0,
        };
        self.channel.power(sample, self.stage, index).linear
    }

    /// What tests compare: power is skewed, and gain multiplies it, so it is taken in decibels.
    pub(super) fn tested(self, sample: &Sample, feature: Feature) -> f64 {
        match feature {
            Feature::ThetaPeak => self.theta_peak_hz(sample),
            _ => 10.0 * self.epochs(sample, feature).mean().log10(),
        }
    }

    /// On the chosen scale; NaN if the sample lacks it.
    pub(super) fn value(self, sample: &Sample, feature: Feature) -> f64 {
        if feature == Feature::ThetaPeak || self.channel.scale == Scale::Decibels {
            self.tested(sample, feature)
        } else {
            self.epochs(sample, feature).mean()
        }
    }

    /// Over the group's subjects; over epochs if the whole study has one subject.
    pub(super) fn estimate(self, group: &Group, feature: Feature) -> Estimate {
        if let (true, [sample]) = (self.basis.is_single(), group.samples.as_slice()) {
            let epochs = self.epochs(sample, feature);
            let sem = match (feature, self.channel.scale) {
                (Feature::ThetaPeak, _) => f64::NAN,
                (_, Scale::Decibels) => 10.0 / LN_10 * epochs.sem() / epochs.mean(),
                _ => epochs.sem(),
            };
            return Estimate { mean: self.value(sample, feature), sem, n: epochs.count() };
        }
        let subjects: Moments = group.samples.iter().map(|sample| self.value(sample, feature)).collect();
        Estimate { mean: subjects.mean(), sem: subjects.sem(), n: subjects.count() }
    }

    pub(super) fn spectrum(self, group: &Group) -> Vec<Estimate> {
        self.densities().map(|density| self.estimate(group, density)).collect()
    }

    /// The top of the parabola through the highest local maximum in the theta range and its neighbours,
    /// since bins are wider than the shifts that matter. NaN if there is no such maximum.
    fn theta_peak_hz(self, sample: &Sample) -> f64 {
        let [low, high] = self.basis.study.species.profile().theta_peak_hz;
        let columns = &self.channel.columns;
        let level = |index| self.channel.undistorted_power(sample, self.stage, index).linear.mean().log10();
        let within =
            |&index: &usize| columns[index].is_density() && (low..=high).contains(&columns[index].low_hz);
        let is_peak = |&index: &usize| level(index) > level(index - 1) && level(index) >= level(index + 1);
        let peaks = (1..columns.len().saturating_sub(1)).filter(within).filter(is_peak);
        peaks.max_by(|&a, &b| level(a).total_cmp(&level(b))).map_or(f64::NAN, |top| {
            let (rise, fall) = (level(top) - level(top - 1), level(top) - level(top + 1));
            let bin_hz = (columns[top + 1].low_hz - columns[top - 1].low_hz) / 2.0;
            (columns[top].low_hz + bin_hz * (rise - fall) / (2.0 * (rise + fall))).clamp(low, high)
        })
    }
}

/// How many subjects, or epochs, a spectrum is of.
pub(super) fn count(spectrum: &[Estimate]) -> usize {
    spectrum.iter().map(|estimate| estimate.n).max().unwrap_or(0)
}
