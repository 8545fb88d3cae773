//! Fits a model's experts to the labels that a fold leaves for training.

use std::collections::BTreeSet;
use std::sync::Arc;

use dormouse_core::{EpochLength, Progress, Role, Species, Stage};

use super::plan::{Task, fitting_recipe};
use super::{Method, Training};
use crate::dataset::{Fold, LabelledRecording};
use crate::features::{Extras, Meaning, Recipe, View};
use crate::model::{Format, MAX_STAGES, Parts};
use crate::parallel::parallel_map;
use crate::{Card, Dataset, Error, LearnerKind, Model, RecipeKind};

/// Which experts to fit. Validation saves time by leaving out those that it will not ask.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Scope {
    Everything,
    /// Every set of channels, at the recordings' own epoch length.
    AllChannelSets,
    /// The best set of channels for each recording.
    BestChannelSets,
    /// The same, also for short epochs and for naps.
    BestInEveryView,
    /// Those, and the first channel alone, which a model asks how sure it should be of a piece of a recording.
    ForPieces,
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
pub(super) struct TrainingLabels<'a> {
    pub recording: &'a LabelledRecording,
    pub labels: Vec<Option<Stage>>,
}

/// All that goes into one expert of one fold.
pub(super) struct FitContext<'a> {
    pub fitter: &'a Fitter<'a>,
    /// With whatever it takes from this fold's labels.
    pub recipe: &'a Recipe,
    pub task: &'a Task<'a>,
    pub training: Vec<&'a TrainingLabels<'a>>,
    /// The number of labels in all recordings; at least one.
    pub labelled: usize,
}

impl FitContext<'_> {
    /// Whether the expert is for shorter epochs than those of the recordings.
    pub(super) fn is_shortened(&self) -> bool {
        self.task.view == View::Alone && self.fitter.own_view() != View::Alone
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
        if !(2..=MAX_STAGES).contains(&stages.len()) {
            let count = stages.len();
            return Err(Error::Cohort(format!(
                "a model learns from 2 to {MAX_STAGES} stages, and the labels have {count}"
            )));
        }
        if let Some(start) = start.filter(|start| !start.suits(species)) {
            let title = start.title();
            let own = start.species().key();
            let given = species.key();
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
        if method.age && dataset.recordings.iter().all(|recording| recording.measurements.age_years.is_none())
        {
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

    fn adapts(&self) -> bool {
        let is_published =
            matches!(self.recipe.kind(), RecipeKind::Psd90 | RecipeKind::Mls | RecipeKind::Lfp);
        self.start.map_or(!is_published && self.method.selection.is_none(), |start| start.0.adapts)
    }

    /// The oldest that can hold the model, so that as many colleagues as possible can open it.
    fn format(&self) -> Format {
        let is_new = matches!(self.recipe, Recipe::Contrasts(_) | Recipe::Night(_));
        self.start.map_or(if is_new { Format::Second } else { Format::First }, |start| start.0.format)
    }

    /// Whether the model will level gains, as its training must then do too.
    pub(super) fn levels(&self) -> bool {
        self.format().is_robust(self.adapts())
    }

    /// The channels that the recipe reads, the most telling first.
    pub(crate) fn roles(&self) -> Vec<Role> {
        self.recipe.leads().iter().map(|lead| lead.role).collect()
    }

    /// A model which has seen no label that `fold` holds out.
    pub(crate) fn fit(&self, fold: &Fold, scope: Scope, progress: &Progress) -> Result<Fitted, Error> {
        let (training, tasks) = (self.training(fold), self.tasks(scope));
        let recipe = self.recipe_from(&training, progress)?;
        let context = |index: usize| self.context(&recipe, tasks.get(index)?, &training);
        let searching = if self.method.search { 0.7 } else { 0.0 };
        let choices = match (0..tasks.len()).find_map(context) {
            Some(first) if self.method.search => first.search(&progress.between(0.0, searching))?,
            _ => Vec::new(),
        };
        let fitted = parallel_map(tasks.len(), |index| {
            let progress = progress.between(searching, 1.0).part(index, tasks.len());
            context(index).map_or(Ok(None), |context| context.expert(&choices, &progress))
        })?;
        let (_, seconds) = fitted.iter().flatten().next().ok_or_else(nothing_to_learn)?;
        let seconds = *seconds;
        let tuned = choices.into_iter().map(|(_, words)| words).reduce(|a, b| format!("{a}; {b}"));
        let experts = fitted
            .into_iter()
            .zip(&tasks)
            .filter_map(|(fitted, task)| fitted.map(|(expert, _)| expert).or(task.start.cloned()));
        let parts = Parts {
            format: self.format(),
            name: String::new(),
            version: 1,
            species: self.species,
            stages: self.stages.clone(),
            extras: self.extras,
            adapts: self.adapts(),
            experts: experts.collect(),
            recipe,
            card: Card::default(),
        };
        Ok(Fitted { model: Model(Arc::new(parts)), seconds, tuned })
    }

    /// The features of all channels, each with its share of the gain on what `fold` leaves for training.
    pub(crate) fn ranked(&self, fold: &Fold, progress: &Progress) -> Result<Vec<(Meaning, f64)>, Error> {
        let (training, tasks) = (self.training(fold), self.tasks(Scope::AllChannelSets));
        let recipe = self.recipe_from(&training, progress)?;
        let context = tasks
            .first()
            .and_then(|task| self.context(&recipe, task, &training))
            .ok_or_else(nothing_to_learn)?;
        context.ranked(&context.examples(1, &progress.part(0, 2))?.0, &progress.part(1, 2))
    }

    fn training(&self, fold: &Fold) -> Vec<TrainingLabels<'a>> {
        let recordings = self.dataset.recordings.iter().enumerate();
        recordings
            .map(|(index, recording)| TrainingLabels {
                recording,
                labels: fold.training_labels(index, &recording.labels),
            })
            .collect()
    }

    fn recipe_from(&self, training: &[TrainingLabels<'_>], progress: &Progress) -> Result<Recipe, Error> {
        Ok(match &self.recipe {
            Recipe::Mls(leads, mls) if self.start.is_none() => {
                let training = training.iter().map(|own| (&own.recording.measurements, &own.labels[..]));
                Recipe::Mls(leads.clone(), mls.fitted(training, &progress.between(0.0, 0.0))?)
            }
            recipe => recipe.clone(),
        })
    }

    /// `None` if the recordings have no examples for the expert.
    fn context<'b>(
        &'b self,
        recipe: &'b Recipe,
        task: &'b Task<'b>,
        training: &'b [TrainingLabels<'b>],
    ) -> Option<FitContext<'b>> {
        // From scratch, a recording that lacks a lesser channel is still of use to the recipes made for that.
        let needs_all =
            task.start.is_some() || !matches!(recipe.kind(), RecipeKind::Bands | RecipeKind::Night);
        let needed = if needs_all { &task.roles[..] } else { &task.roles[..1] };
        let training: Vec<&TrainingLabels<'_>> = training
            .iter()
            .filter(|own| own.recording.measurements.match_channels(needed).is_some())
            .collect();
        let labelled: usize = training.iter().map(|own| own.labels.iter().flatten().count()).sum();
        let is_other_view = task.start.is_some() && task.view != self.own_view();
        (labelled > 0 && !is_other_view).then_some(FitContext {
            fitter: self,
            recipe,
            task,
            training,
            labelled,
        })
    }

    fn tasks(&self, scope: Scope) -> Vec<Task<'a>> {
        let mut tasks = match self.start {
            Some(start) => start.0.experts.iter().map(Task::refining).collect(),
            None => {
                Task::all_from_scratch(&self.recipe, &self.method, self.dataset, self.species, self.length)
            }
        };
        if matches!(scope, Scope::AllChannelSets | Scope::BestChannelSets) {
            tasks.retain(|task| task.view == self.own_view());
        }
        if matches!(scope, Scope::BestChannelSets | Scope::BestInEveryView | Scope::ForPieces) {
            let best = |recording: &LabelledRecording| {
                tasks.iter().find(|task| recording.measurements.match_channels(&task.roles).is_some())
            };
            let asked: BTreeSet<Vec<Role>> =
                self.dataset.recordings.iter().filter_map(best).map(|task| task.roles.clone()).collect();
            let is_first_alone = |task: &Task<'_>| asked.iter().any(|roles| task.roles == roles[..1]);
            tasks.retain(|task| {
                asked.contains(&task.roles) || (scope == Scope::ForPieces && is_first_alone(task))
            });
        }
        tasks
    }

    /// The view of the experts that serve the recordings' own epochs.
    pub(crate) fn own_view(&self) -> View {
        let grids = self.dataset.recordings.iter().map(|recording| recording.measurements.grid);
        let longest = grids.max_by_key(|grid| grid.count);
        self.start.zip(longest).map_or(View::InContext, |(start, grid)| start.view_of(grid))
    }

    pub(super) fn class(&self, label: Option<Stage>) -> Option<usize> {
        let label = label?.among(&self.stages);
        self.stages.iter().position(|&stage| stage == label)
    }
}

fn nothing_to_learn() -> Error {
    Error::Cohort("no labelled epoch has the channels that the model needs".into())
}
