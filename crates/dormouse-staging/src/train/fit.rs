//! Fits a model's experts to the labels that a fold leaves for training.

use std::collections::BTreeSet;
use std::sync::Arc;

use dormouse_core::{EpochLength, Progress, Role, Species, Stage};
use dormouse_learn::Examples;
use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;
use rayon::prelude::*;

use super::dataset::Specimen;
use super::plan::{Task, fitting_recipe};
use super::{Dataset, Method, Training};
use crate::evaluate::Fold;
use crate::features::{Extras, Recipe, View};
use crate::model::{Expert, MOST_STAGES, Parts, Transitions};
use crate::score::casting;
use crate::{Card, Error, Model};

/// Training takes two examples from each labelled epoch, but no more than this many in all.
const MOST_EXAMPLES: usize = 120_000;

/// And no more than fit in about 500 MB.
const MOST_VALUES: usize = 1 << 27;

/// Short epochs made from long ones are too alike, and a classifier of them too sure by about this much.
const SHORTENED_TEMPERATURE: f32 = 1.5;

/// Which experts to fit. Validation saves time by leaving out those that it will not ask.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Scope {
    Everything,
    /// Every set of channels, at the recordings' own epoch length.
    AllChannelSets,
    /// The best set of channels for each recording.
    BestChannelSets,
}

pub(crate) struct Fitter<'a> {
    dataset: &'a Dataset,
    /// The model to refine.
    pub(super) start: Option<&'a Model>,
    seed: u64,
    pub(super) species: Species,
    pub(super) length: EpochLength,
    stages: Vec<Stage>,
    pub(super) recipe: Recipe,
    method: Method,
    extras: Extras,
}

impl<'a> Fitter<'a> {
    pub(crate) fn new(dataset: &'a Dataset, training: &'a Training) -> Result<Self, Error> {
        let (start, seed) = (training.refine.as_ref(), training.seed);
        let (species, length) = dataset.kind()?;
        let mut stages = start.map_or_else(Vec::new, |start| start.stages().to_vec());
        let labelled: Vec<Stage> = dataset.label_counts().into_iter().map(|(stage, _)| stage).collect();
        stages.extend(
            labelled.iter().filter(|stage| start.is_none_or(|start| !start.stages().contains(stage))),
        );
        if !(2..=MOST_STAGES).contains(&stages.len()) {
            let count = stages.len();
            return Err(Error::Cohort(format!(
                "a model learns from 2 to {MOST_STAGES} stages, and the labels have {count}"
            )));
        }
        if let Some(start) = start.filter(|start| start.species() != species) {
            let (title, own, given) = (start.title(), start.species().key(), species.key());
            return Err(Error::Cohort(format!(
                "{title} is a {own} model, and cannot be refined on {given} recordings"
            )));
        }
        let (recipe, extras, method) = match start {
            Some(start) => (
                start.0.recipe.clone(),
                start.0.extras,
                Method { learner: Some(super::LearnerKind::Boost), ..Method::default() },
            ),
            None => (
                fitting_recipe(dataset, &training.method)?,
                training.method.extras(),
                training.method.clone(),
            ),
        };
        if method.age && dataset.specimens.iter().all(|specimen| specimen.measurements.age_years.is_none()) {
            return Err(Error::Cohort(
                "no recording has an age; give the cohort a column \"age\", in years".into(),
            ));
        }
        Ok(Self { dataset, start, seed, species, length, stages, recipe, method, extras })
    }

    pub(super) fn describe(&self) -> String {
        Method { age: self.extras.age, ..self.method.clone() }.describe(&self.recipe)
    }

    /// A model without a name or a card, which has seen no label that `fold` holds out.
    pub(crate) fn fit(&self, fold: &Fold, scope: Scope, progress: &Progress) -> Result<Model, Error> {
        let labelled = self.dataset.specimens.iter().enumerate();
        let lessons: Vec<(&Specimen, Vec<Option<Stage>>)> = labelled
            .map(|(index, specimen)| (specimen, fold.training_labels(index, &specimen.labels)))
            .collect();
        let tasks = self.tasks(scope);
        let mut experts = Vec::new();
        let mut any_fitted = false;
        for (index, task) in tasks.iter().enumerate() {
            let fitted = self.fit_expert(task, &lessons, &progress.part(index, tasks.len()))?;
            any_fitted |= fitted.is_some();
            experts.extend(fitted.or_else(|| task.start.cloned()));
        }
        if !any_fitted {
            return Err(Error::Cohort("no labelled epoch has the channels that the model needs".into()));
        }
        let (species, stages, recipe) = (self.species, self.stages.clone(), self.recipe.clone());
        let card = Card::default();
        Ok(Model(Arc::new(Parts {
            name: String::new(),
            version: 1,
            species,
            stages,
            recipe,
            extras: self.extras,
            experts,
            card,
        })))
    }

    fn tasks(&self, scope: Scope) -> Vec<Task<'a>> {
        let mut tasks = match self.start {
            Some(start) => start.0.experts.iter().map(Task::refining).collect(),
            None => Task::all_from_scratch(&self.recipe, self.dataset, self.species, self.length),
        };
        if scope != Scope::Everything {
            tasks.retain(|task| task.view == self.own_view());
        }
        if scope == Scope::BestChannelSets {
            let best = |specimen: &Specimen| {
                tasks.iter().find(|task| casting(&specimen.measurements, &task.roles).is_some())
            };
            let asked: BTreeSet<Vec<Role>> =
                self.dataset.specimens.iter().filter_map(best).map(|task| task.roles.clone()).collect();
            tasks.retain(|task| asked.contains(&task.roles));
        }
        tasks
    }

    /// The view of the experts that serve the recordings' own epochs.
    pub(crate) fn own_view(&self) -> View {
        self.start.map_or(View::InContext, |start| start.view_for(self.length))
    }

    /// `None` if the recordings have nothing to teach it.
    fn fit_expert(
        &self,
        task: &Task<'_>,
        lessons: &[(&Specimen, Vec<Option<Stage>>)],
        progress: &Progress,
    ) -> Result<Option<Expert>, Error> {
        // From scratch, a recording that lacks a lesser channel still teaches the others.
        let needs_all = task.start.is_some() || self.recipe.transform().is_some();
        let needed = if needs_all { &task.roles[..] } else { &task.roles[..1] };
        let useful = |(specimen, _): &&(&Specimen, _)| casting(&specimen.measurements, needed).is_some();
        let lessons: Vec<&(&Specimen, Vec<Option<Stage>>)> = lessons.iter().filter(useful).collect();
        let labelled: usize = lessons.iter().map(|(_, labels)| labels.iter().flatten().count()).sum();
        if labelled == 0 || (task.start.is_some() && task.view != self.own_view()) {
            return Ok(None);
        }
        let width = self.recipe.width(&task.roles, task.view) + self.extras.width();
        let is_shortened = task.view != self.own_view();
        let per_label = (MOST_EXAMPLES.min(MOST_VALUES / width) as f32 / labelled as f32).min(2.0)
            * if is_shortened { 0.5 } else { 1.0 };
        let parts = lessons.par_iter().enumerate().map(|(index, (specimen, labels))| {
            progress.check()?;
            let mut random = ChaCha8Rng::seed_from_u64(self.seed);
            random.set_stream(index as u64);
            let extras = self.extras.columns(&specimen.measurements, true);
            let parts = self
                .rows(task, specimen, labels, per_label, &mut random)
                .map_err(|error| error.in_member(&specimen.name))?;
            let classes = |epochs: &[usize]| {
                epochs.iter().filter_map(|&epoch| self.class(labels[epoch])).collect::<Vec<usize>>()
            };
            Ok(parts
                .into_iter()
                .map(|(table, epochs)| (extras.after(table, epochs.iter().copied()), classes(&epochs)))
                .collect::<Vec<_>>())
        });
        let mut examples = Examples::new(width, self.stages.len());
        for (table, classes) in parts.collect::<Result<Vec<_>, Error>>()?.into_iter().flatten() {
            table.rows().zip(classes).for_each(|(row, class)| examples.push(row, class, 1.0));
        }
        if examples.is_empty() {
            return Ok(None);
        }
        let (kind, watch) = (self.recipe.kind(), |done: f32| progress.advance(done).is_ok());
        self.method.balance(kind, &mut examples, &self.stages, self.seed);
        let learner = self.method.learner(
            kind,
            task.boost(kind, labelled),
            &self.stages,
            self.recipe.coefficients(&task.roles),
        );
        let classifier = match task.start {
            Some(start) => learner.refine(&start.classifier, &examples, self.seed, &watch)?,
            None => learner.fit(&examples, self.seed, &watch)?,
        };
        let mut shares = examples.shares();
        task.start.iter().for_each(|start| shares[..start.shares.len()].copy_from_slice(&start.shares));
        Ok(Some(Expert {
            roles: task.roles.clone(),
            view: task.view,
            epoch_length: task.length,
            classifier,
            shares,
            transitions: self.transitions(task, &lessons),
            temperature: task
                .start
                .map_or(if is_shortened { SHORTENED_TEMPERATURE } else { 1.0 }, |start| start.temperature),
        }))
    }

    fn class(&self, label: Option<Stage>) -> Option<usize> {
        self.stages.iter().position(|&stage| Some(stage) == label)
    }

    fn transitions(&self, task: &Task<'_>, lessons: &[&(&Specimen, Vec<Option<Stage>>)]) -> Transitions {
        let usual = task.start.map_or_else(
            || Transitions::usual(&self.stages),
            |start| start.transitions.extended(&self.stages),
        );
        // Long epochs hide the brief bouts of short ones, and scattered corrections gather where stages change.
        let telling = |specimen: &Specimen| task.view == self.own_view() && specimen.is_mostly_labelled();
        let pairs = lessons
            .iter()
            .filter(|(specimen, _)| telling(specimen))
            .flat_map(|(_, labels)| labels.windows(2));
        usual.updated(pairs.filter_map(|pair| self.class(pair[0]).zip(self.class(pair[1]))), self.length)
    }
}
