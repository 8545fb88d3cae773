//! What 100% is, where power is relative or set against baseline.

use std::collections::{BTreeMap, BTreeSet};

use dormouse_core::Stage;

use super::{Channel, Stages};
use crate::Study;
use crate::measure::Power;
use crate::notes::Notes;
use crate::stats::Moments;
use crate::wording::listed;

/// What scaling needs to know of one recording's channel.
pub(super) struct Source<'a> {
    /// The subject and the unit: only recordings that share both can share a 100%.
    pub owner: (&'a str, String),
    /// The power in the reference hours; empty unless it is a baseline.
    pub reference: Stages,
}

impl Channel {
    /// Names the recordings that lack a stage, since they change what 100% means for all the others.
    pub(super) fn note_narrow_reference(&self, study: &Study, notes: &mut Notes) {
        let all: BTreeSet<&Stage> = self.recordings.values().flat_map(Stages::keys).collect();
        for (&index, _) in self.recordings.iter().filter(|(_, stages)| stages.len() < all.len()) {
            let reference = self.reference_in_words();
            notes.about(
                &study.summaries[index].name,
                format!("Relative power is against {reference} only, for want of other stages in"),
            );
        }
    }

    pub(crate) fn reference_in_words(&self) -> String {
        if self.reference.is_empty() {
            "each recording's own stages".to_owned()
        } else {
            listed(&self.reference)
        }
    }

    /// Stages weigh equally, and only those that every recording has, so that how much a subject slept
    /// does not move its 100%.
    pub(super) fn make_relative(&mut self, sources: &BTreeMap<usize, Source>, by_subject: bool) {
        let everywhere = |stage: &&Stage| self.recordings.values().all(|stages| stages.contains_key(stage));
        self.reference =
            self.recordings.values().take(1).flat_map(Stages::keys).filter(everywhere).copied().collect();
        let counts = |stage: &Stage| self.reference.is_empty() || self.reference.contains(stage);
        let totals: Vec<(usize, f64)> =
            self.recordings.iter().map(|(&index, stages)| (index, self.total(stages, counts))).collect();
        for (&index, stages) in &mut self.recordings {
            let shares_it =
                |other: usize| other == index || by_subject && sources[&other].owner == sources[&index].owner;
            let total: Moments =
                totals.iter().filter(|(other, _)| shares_it(*other)).map(|(_, total)| *total).collect();
            stages.values_mut().flatten().for_each(|power| *power = power.scaled(100.0 / total.mean()));
        }
    }

    /// Each power becomes a percentage of the same one in the reference hours of the subject's baseline.
    pub(super) fn set_against_baseline(
        &mut self,
        sources: &BTreeMap<usize, Source>,
        study: &Study,
        notes: &mut Notes,
    ) {
        self.unscaled = self.recordings.clone();
        for (index, stages) in &mut self.recordings {
            let owner = &sources[index].owner;
            let baselines: Vec<&Source> = sources
                .iter()
                .filter(|(other, source)| source.owner == *owner && self.unscaled.contains_key(other))
                .map(|(_, source)| source)
                .collect();
            stages.retain(|stage, powers| {
                let references: Vec<&Vec<Power>> =
                    baselines.iter().filter_map(|source| source.reference.get(stage)).collect();
                for (at, power) in powers.iter_mut().enumerate() {
                    let reference = references.iter().fold(Power::default(), |sum, own| sum.merged(own[at]));
                    let factor = 100.0 / reference.linear.mean();
                    *power = if factor.is_finite() { power.scaled(factor) } else { Power::default() };
                }
                if references.is_empty() {
                    let why = "for want of that stage, in the same unit, in the baseline's reference hours";
                    notes.about(
                        &study.summaries[*index].subject,
                        format!("{} in {stage} is left out, {why}", self.title),
                    );
                }
                !references.is_empty()
            });
        }
    }
}
