//! One channel's power in each stage of one recording.

use std::collections::BTreeMap;

use dormouse_core::{Band, Epoch, Progress, Role, Stage};

use super::EpochSpectra;
use super::columns::{weighted, weights};
use crate::stats::Moments;
use crate::{Error, NamedBand};

/// The power at one frequency or in one band, over epochs.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Power {
    pub linear: Moments,
    /// Of each epoch's power in dB, which is what tests among epochs compare.
    pub decibels: Moments,
}

/// What makes channels of different recordings the same: their role, and their label if roles repeat.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct ChannelKey(pub Role, String);

#[derive(Clone, Debug)]
pub(crate) struct ChannelPower {
    pub key: ChannelKey,
    pub name: String,
    pub unit: String,
    pub columns: Vec<Band>,
    /// A power for each column, then one for each of the protocol's bands.
    pub stages: BTreeMap<Stage, Vec<Power>>,
    /// The same over the reference hours, if this is a baseline.
    pub reference: BTreeMap<Stage, Vec<Power>>,
    /// Epochs that were passed over because the signal was flat or missing.
    pub blank: usize,
}

impl Power {
    fn add(&mut self, value: f64) {
        self.linear.add(value);
        self.decibels.add(10.0 * value.log10());
    }

    pub(crate) fn merged(self, other: Self) -> Self {
        Self { linear: self.linear.merged(other.linear), decibels: self.decibels.merged(other.decibels) }
    }

    pub(crate) fn scaled(self, factor: f64) -> Self {
        let decibels = self.decibels.transformed(1.0, 10.0 * factor.log10());
        Self { linear: self.linear.transformed(factor, 0.0), decibels }
    }

    /// The weighted sum of some of `powers`.
    pub(crate) fn blend(powers: &[Self], weights: &[(usize, f64)]) -> Self {
        let total: f64 = weights.iter().map(|(_, weight)| weight).sum();
        let mean_of = |part: fn(Self) -> Moments| {
            Moments::blend(weights.iter().map(|&(index, weight)| (part(powers[index]), weight / total)))
        };
        Self { linear: mean_of(|power| power.linear), decibels: mean_of(|power| power.decibels) }
            .scaled(total)
    }
}

impl ChannelPower {
    /// Sums the epochs to which `stages` gives a stage, and apart from them those of `reference`, which may be
    /// empty. `also` sees every epoch that has a signal.
    pub(super) fn sum(
        spectra: &EpochSpectra,
        stages: &[Option<Stage>],
        reference: &[Option<Stage>],
        bands: &[NamedBand],
        progress: &Progress,
        mut also: impl FnMut(Epoch, &[f32]),
    ) -> Result<Self, Error> {
        let (lead, columns) = (spectra.lead(), spectra.columns());
        let label = if lead.role().repeats() { lead.name().to_lowercase() } else { String::new() };
        let mut sum = Self {
            key: ChannelKey(lead.role(), label),
            name: lead.name().to_owned(),
            unit: lead.unit().trim().to_owned(),
            columns: columns.to_vec(),
            stages: BTreeMap::new(),
            reference: BTreeMap::new(),
            blank: 0,
        };
        let bands: Vec<_> = bands.iter().map(|band| weights(columns, band.band())).collect();
        spectra.visit(progress, |epoch, row| {
            if !row.iter().any(|&value| value > 0.0) {
                sum.blank += usize::from(stages[epoch.0].is_some());
                return;
            }
            also(epoch, row);
            for (stages, sums) in [(stages, &mut sum.stages), (reference, &mut sum.reference)] {
                let Some(&Some(stage)) = stages.get(epoch.0) else { continue };
                let blank = || vec![Power::default(); columns.len() + bands.len()];
                let in_bands = bands.iter().map(|weights| weighted(weights.as_ref(), row));
                let values = row.iter().map(|&value| f64::from(value)).chain(in_bands);
                let powers = sums.entry(stage).or_insert_with(blank);
                powers.iter_mut().zip(values).for_each(|(power, value)| power.add(value));
            }
        })?;
        Ok(sum)
    }

    /// The number of epochs that were summed.
    pub(crate) fn epochs(&self) -> usize {
        self.stages.values().filter_map(|powers| powers.iter().map(|power| power.linear.count()).max()).sum()
    }
}
