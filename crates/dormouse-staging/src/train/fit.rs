//! Fits a model's experts to the labels that a fold leaves for training.

use std::collections::BTreeSet;
use std::sync::Arc;

use dormouse_core::{EpochLength, Progress, Role, Species, Stage};

use super::dataset::Specimen;
use super::plan::{Task, fitting_recipe};
use super::{Dataset, LearnerKind, Method, RecipeKind, Training};
use crate::evaluate::Fold;
use crate::features::{Extras, Meaning, Recipe, View};
use crate::model::{MOST_STAGES, Parts};
use crate::parallel::side_by_side;
use crate::score::casting;
use crate::{Card, Error, Model};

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
    start: Option<&'a Model>,
    pub(super) seed: u64,
    pub(super) species: Species,
    pub(super) length: EpochLength,
    pub(super) stages: Vec<Stage>,
    recipe: Recipe,
    pub(super) method: Method,
    pub(super) extras: Extras,
}

pub(crate) struct Fitted {
    /// Without a name or a card.
    pub model: Model,
    /// How long the learner took for the first expert.
    pub seconds: f64,
    /// What a search chose, in words.
    pub tuned: Option<String>,
}

/// A recording, and those of its labels that training may see.
pub(super) struct Lesson<'a> {
    pub specimen: &'a Specimen,
    pub labels: Vec<Option<Stage>>,
}

/// All that goes into one expert of one fold.
pub(super) struct Sitting<'a> {
    pub fitter: &'a Fitter<'a>,
    /// With whatever it takes from this fold's labels.
    pub recipe: &'a Recipe,
    pub task: &'a Task<'a>,
    pub lessons: Vec<&'a Lesson<'a>>,
    /// The labels in all lessons; at least one.
    pub labelled: usize,
}

impl Sitting<'_> {
    /// Whether the expert is for shorter epochs than those of the lessons.
    pub(super) fn is_shortened(&self) -> bool {
        self.task.view != self.fitter.own_view()
    }
}

impl<'a> Fitter<'a> {
    pub(crate) fn new(dataset: &'a Dataset, training: &'a Training) -> Result<Self, Error> {
        let (start, seed) = (training.refine.as_ref(), training.seed);
        let (species, length) = dataset.kind()?;
        let mut stages = start.map_or_else(Vec::new, |start| start.stages().to_vec());
        // Deep-brain signals do not tell N2 from N3.
        let merges = start.map_or(training.method.recipe_for(dataset) == RecipeKind::Lfp, |_| {
            stages.contains(&Stage::N2N3)
        });
        for (stage, _) in dataset.label_counts() {
            let stage = if merges { stage.among(&[Stage::N2N3]) } else { stage.among(&stages) };
            if !stages.contains(&stage) {
                stages.push(stage);
            }
        }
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
                Method { learner: Some(LearnerKind::Boost), ..Method::default() },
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

    pub(crate) fn describe(&self) -> String {
        Method { age: self.extras.age, ..self.method.clone() }.describe(&self.recipe)
    }

    pub(crate) fn learner(&self) -> LearnerKind {
        self.method.learner_for(self.recipe.kind())
    }

    /// The channels that the recipe reads, the most telling first.
    pub(crate) fn roles(&self) -> Vec<Role> {
        self.recipe.leads().iter().map(|lead| lead.role).collect()
    }

    /// A model which has seen no label that `fold` holds out.
    pub(crate) fn fit(&self, fold: &Fold, scope: Scope, progress: &Progress) -> Result<Fitted, Error> {
        let (lessons, tasks) = (self.lessons(fold), self.tasks(scope));
        let recipe = self.recipe_from(&lessons, progress)?;
        let sitting = |index: usize| self.sitting(&recipe, tasks.get(index)?, &lessons);
        let searching = if self.method.search { 0.7 } else { 0.0 };
        let first = (0..tasks.len()).find_map(sitting).filter(|_| self.method.search);
        let choices = first
            .map(|first| first.search(&progress.between(0.0, searching)))
            .transpose()?
            .unwrap_or_default();
        let fitted = side_by_side(tasks.len(), |index| {
            let progress = progress.between(searching, 1.0).part(index, tasks.len());
            sitting(index).map_or(Ok(None), |sitting| sitting.expert(&choices, &progress))
        })?;
        let (_, seconds) = fitted.iter().flatten().next().ok_or_else(nothing_to_learn)?;
        let (seconds, tuned) =
            (*seconds, choices.into_iter().map(|(_, words)| words).reduce(|a, b| format!("{a}; {b}")));
        let experts = fitted
            .into_iter()
            .zip(&tasks)
            .filter_map(|(fitted, task)| fitted.map(|(expert, _)| expert).or(task.start.cloned()));
        let is_published = matches!(recipe.kind(), RecipeKind::Psd90 | RecipeKind::Mls | RecipeKind::Lfp);
        let parts = Parts {
            name: String::new(),
            version: 1,
            species: self.species,
            stages: self.stages.clone(),
            extras: self.extras,
            adapts: self
                .start
                .map_or(!is_published && self.method.selection.is_none(), |start| start.0.adapts),
            experts: experts.collect(),
            recipe,
            card: Card::default(),
        };
        Ok(Fitted { model: Model(Arc::new(parts)), seconds, tuned })
    }

    /// The features of all channels, each with its share of the gain on what `fold` leaves for training.
    pub(crate) fn ranked(&self, fold: &Fold, progress: &Progress) -> Result<Vec<(Meaning, f64)>, Error> {
        let (lessons, tasks) = (self.lessons(fold), self.tasks(Scope::AllChannelSets));
        let recipe = self.recipe_from(&lessons, progress)?;
        let sitting = tasks
            .first()
            .and_then(|task| self.sitting(&recipe, task, &lessons))
            .ok_or_else(nothing_to_learn)?;
        sitting.ranked(&sitting.examples(1, &progress.part(0, 2))?.0, &progress.part(1, 2))
    }

    fn lessons(&self, fold: &Fold) -> Vec<Lesson<'a>> {
        let specimens = self.dataset.specimens.iter().enumerate();
        specimens
            .map(|(index, specimen)| Lesson {
                specimen,
                labels: fold.training_labels(index, &specimen.labels),
            })
            .collect()
    }

    fn recipe_from(&self, lessons: &[Lesson<'_>], progress: &Progress) -> Result<Recipe, Error> {
        Ok(match &self.recipe {
            Recipe::Mls(leads, mls) if self.start.is_none() => {
                let lessons =
                    lessons.iter().map(|lesson| (&lesson.specimen.measurements, &lesson.labels[..]));
                Recipe::Mls(leads.clone(), mls.fitted(lessons, &progress.between(0.0, 0.0))?)
            }
            recipe => recipe.clone(),
        })
    }

    /// `None` if the recordings have nothing to teach the expert.
    fn sitting<'b>(
        &'b self,
        recipe: &'b Recipe,
        task: &'b Task<'b>,
        lessons: &'b [Lesson<'b>],
    ) -> Option<Sitting<'b>> {
        // From scratch, a recording that lacks a lesser channel still teaches the recipes made for that.
        let needs_all = task.start.is_some() || !matches!(recipe, Recipe::Bands(_) | Recipe::Night(_));
        let needed = if needs_all { &task.roles[..] } else { &task.roles[..1] };
        let lessons: Vec<&Lesson<'_>> = lessons
            .iter()
            .filter(|lesson| casting(&lesson.specimen.measurements, needed).is_some())
            .collect();
        let labelled: usize = lessons.iter().map(|lesson| lesson.labels.iter().flatten().count()).sum();
        let is_other_view = task.start.is_some() && task.view != self.own_view();
        (labelled > 0 && !is_other_view).then_some(Sitting { fitter: self, recipe, task, lessons, labelled })
    }

    fn tasks(&self, scope: Scope) -> Vec<Task<'a>> {
        let mut tasks = match self.start {
            Some(start) => start.0.experts.iter().map(Task::refining).collect(),
            None => {
                Task::all_from_scratch(&self.recipe, self.learner(), self.dataset, self.species, self.length)
            }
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

    pub(super) fn class(&self, label: Option<Stage>) -> Option<usize> {
        let label = label?.among(&self.stages);
        self.stages.iter().position(|&stage| stage == label)
    }
}

fn nothing_to_learn() -> Error {
    Error::Cohort("no labelled epoch has the channels that the model needs".into())
}
