//! What could make a cross-validation's figures mislead, in words for the user.

use std::collections::{BTreeMap, BTreeSet};

use super::cross_validation::{CrossValidation, HeldOut};
use crate::dataset::{MIN_LABELS, Split};
use crate::features::masks;
use crate::{Model, RecipeKind};

impl CrossValidation<'_> {
    /// `trained` is a model that was trained beforehand.
    pub(crate) fn cautions(&self, trained: Option<&Model>) -> Vec<String> {
        let mut cautions = Vec::from_iter(self.dataset.caution_if_simulated());
        cautions.extend(self.split.and_then(Split::caution).map(str::to_owned));
        cautions.extend(trained.and_then(|model| self.of_known_subjects(model)));
        cautions.extend(self.of_channels());
        cautions.extend(self.of_labels());
        cautions
    }

    fn of_known_subjects(&self, model: &Model) -> Option<String> {
        let seen =
            self.dataset.subjects().iter().filter(|subject| model.card().subjects.contains(subject)).count();
        (seen > 0).then(|| format!(
            "{} was trained on {seen} of these subjects, going by their names, which flatters it and what is refined from it.",
            model.title()
        ))
    }

    /// The recordings of some cases, if there are any.
    fn named(&self, include: impl Fn(&HeldOut<'_>) -> bool) -> Option<String> {
        let held_out = self.held_out.iter().filter(|held| include(held));
        let names: BTreeSet<&str> = held_out.map(|held| held.recording.name.as_str()).collect();
        (!names.is_empty()).then(|| Vec::from_iter(names).join(", "))
    }

    fn of_channels(&self) -> Vec<String> {
        let Some(HeldOut { model, .. }) = self.held_out.first() else { return Vec::new() };
        let title = if model.name().is_empty() { "The new model".into() } else { model.title() };
        let mut cautions = Vec::new();
        if let Some(unfit) = self.named(|held| held.prediction.is_none()) {
            cautions.push(format!(
                "{title} lacks the channels or bands to score {unfit}, which its figures leave out."
            ));
        }
        let uses_fallback = |held: &HeldOut<'_>| {
            let best = held.model.experts_for(&held.recording.measurements).next();
            best.is_some_and(|(expert, leads)| {
                expert.roles.iter().zip(leads).any(|(&role, lead)| lead.role != role)
            })
        };
        if let Some(names) = self.named(uses_fallback) {
            cautions.push(format!("{title} found no EEG in {names}, and read another channel in its place."));
        }
        if model.recipe() != RecipeKind::Mls {
            return cautions;
        }
        let mut masked = BTreeMap::<String, Vec<&str>>::new();
        for recording in &self.dataset.recordings {
            for mask in masks(&recording.measurements, &self.dataset.left_out) {
                masked.entry(mask).or_default().push(&recording.name);
            }
        }
        cautions.extend(masked.into_iter().map(|(mask, names)| {
            match names.len() == self.dataset.recordings.len() {
                true => mask,
                false => format!("{}: {mask}", names.join(", ")),
            }
        }));
        cautions
    }

    fn of_labels(&self) -> Vec<String> {
        let (recordings, mut cautions) = (&self.dataset.recordings, Vec::new());
        let mut labels = BTreeMap::<&str, usize>::new();
        for recording in recordings {
            *labels.entry(&recording.subject).or_default() += recording.labels.iter().flatten().count();
        }
        if labels.values().sum::<usize>() * 4
            < recordings.iter().map(|recording| recording.labels.len()).sum()
        {
            cautions.push("Few epochs have labels. If they are corrections, they are the hardest, and every model looks worse than it is.".into());
        }
        let scant = labels.iter().filter(|&(_, &count)| count < MIN_LABELS && labels.len() > 1);
        cautions.extend(scant.map(|(subject, count)| {
            format!("Only {count} of the epochs of {subject} are labelled, yet it weighs as much as any other in a mean of the subjects.")
        }));
        cautions.extend(self.unlearned.iter().map(|stage| {
            format!("A split tested {stage} without having any to train on, so the figures for {stage} are too low.")
        }));
        let tested: BTreeSet<&str> =
            self.held_out.iter().map(|held| held.recording.subject.as_str()).collect();
        if tested.len() < labels.len() && matches!(self.split, Some(Split::Repeated { .. })) {
            cautions.push(format!(
                "The splits tested only {} of {} subjects; repeat them more often.",
                tested.len(),
                labels.len()
            ));
        }
        cautions
    }
}
