//! What could make a trial's figures mislead, in words for the user.

use std::collections::{BTreeMap, BTreeSet};

use super::folds::{FEWEST_LABELS, Split};
use super::trial::{Case, Trial};
use crate::features::masks;
use crate::score::has_stand_in;
use crate::{Model, RecipeKind};

impl Trial<'_> {
    /// `trained` is a model that was trained before this trial.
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
    fn named(&self, include: impl Fn(&Case<'_>) -> bool) -> Option<String> {
        let cases = self.cases.iter().filter(|case| include(case));
        let names: BTreeSet<&str> = cases.map(|case| case.specimen.name.as_str()).collect();
        (!names.is_empty()).then(|| Vec::from_iter(names).join(", "))
    }

    fn of_channels(&self) -> Vec<String> {
        let Some(Case { model, .. }) = self.cases.first() else { return Vec::new() };
        let title = if model.name().is_empty() { "The new model".into() } else { model.title() };
        let mut cautions = Vec::new();
        if let Some(unfit) = self.named(|case| case.prediction.is_none()) {
            cautions.push(format!(
                "{title} lacks the channels or bands to score {unfit}, which its figures leave out."
            ));
        }
        if let Some(strained) = self.named(|case| has_stand_in(&case.specimen.measurements, &case.model)) {
            cautions
                .push(format!("{title} found no EEG in {strained}, and read another channel in its place."));
        }
        let mut masked = BTreeMap::<String, Vec<&str>>::new();
        for specimen in self.dataset.specimens.iter().filter(|_| model.recipe() == RecipeKind::Mls) {
            for mask in masks(&specimen.measurements, &self.dataset.left_out) {
                masked.entry(mask).or_default().push(&specimen.name);
            }
        }
        cautions.extend(masked.into_iter().map(|(mask, names)| {
            match names.len() == self.dataset.specimens.len() {
                true => mask,
                false => format!("{}: {mask}", names.join(", ")),
            }
        }));
        cautions
    }

    fn of_labels(&self) -> Vec<String> {
        let (specimens, mut cautions) = (&self.dataset.specimens, Vec::new());
        let mut labels = BTreeMap::<&str, usize>::new();
        for specimen in specimens {
            *labels.entry(&specimen.subject).or_default() += specimen.labels.iter().flatten().count();
        }
        if labels.values().sum::<usize>() * 4 < specimens.iter().map(|specimen| specimen.labels.len()).sum() {
            cautions.push("Few epochs have labels. If they are corrections, they are the hardest, and every model looks worse than it is.".into());
        }
        let scant = labels.iter().filter(|&(_, &count)| count < FEWEST_LABELS && labels.len() > 1);
        cautions.extend(scant.map(|(subject, count)| {
            format!("Only {count} of the epochs of {subject} are labelled, yet it weighs as much as any other in a mean of the subjects.")
        }));
        cautions.extend(self.untaught.iter().map(|stage| {
            format!("A split tested {stage} without having any to train on, so the figures for {stage} are too low.")
        }));
        let tested: BTreeSet<&str> = self.cases.iter().map(|case| case.specimen.subject.as_str()).collect();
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
