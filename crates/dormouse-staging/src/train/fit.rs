//! Fits a model's experts to the labels that a fold leaves for training.

use std::collections::BTreeSet;
use std::sync::Arc;

use dormouse_core::{EpochLength, Progress, Role, Species, Stage};
use dormouse_learn::{BoostSettings, Examples, Learner, Table};
use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;
use rayon::prelude::*;

use super::dataset::Specimen;
use super::excerpts::excerpts;
use super::{Dataset, disguise};
use crate::evaluate::Fold;
use crate::features::{Features, LeadBands, Powers, Recipe, View, is_rhythmic};
use crate::measure::block_epochs;
use crate::model::{Expert, MOST_STAGES, Parts, Transitions};
use crate::score::casting;
use crate::{Card, Error, Model, tune};

/// Mouse epochs at least this long also train experts for the usual short ones.
const LONG_EPOCH_S: f64 = 10.0;

/// Training takes about two examples from each labelled epoch, but no more than this in all.
const MOST_EXAMPLES: usize = 120_000;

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
    seed: u64,
    species: Species,
    length: EpochLength,
    stages: Vec<Stage>,
    recipe: Recipe,
}

/// One expert to fit.
struct Task<'a> {
    roles: Vec<Role>,
    view: View,
    length: EpochLength,
    start: Option<&'a Expert>,
}

impl<'a> Fitter<'a> {
    pub(crate) fn new(dataset: &'a Dataset, start: Option<&'a Model>, seed: u64) -> Result<Self, Error> {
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
        let recipe = start.map_or_else(|| fitting_recipe(dataset), |start| start.0.recipe.clone());
        Ok(Self { dataset, start, seed, species, length, stages, recipe })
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
        Ok(Model(Arc::new(Parts { name: String::new(), version: 1, species, stages, recipe, experts, card })))
    }

    fn tasks(&self, scope: Scope) -> Vec<Task<'a>> {
        let mut tasks: Vec<Task<'a>> = match self.start {
            Some(start) => {
                let task = |expert: &'a Expert| Task {
                    roles: expert.roles.clone(),
                    view: expert.view,
                    length: expert.epoch_length,
                    start: Some(expert),
                };
                start.0.experts.iter().map(task).collect()
            }
            None => {
                let mut kinds = vec![(View::InContext, self.length)];
                if self.species == Species::Mouse && self.length.seconds() >= LONG_EPOCH_S {
                    kinds.push((View::Alone, self.species.usual_epoch_length()));
                }
                let sets = channel_sets(&self.recipe, self.dataset);
                let of_kind = |(view, length)| {
                    sets.iter().map(move |roles| Task { roles: roles.clone(), view, length, start: None })
                };
                kinds.into_iter().flat_map(of_kind).collect()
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

    /// `None` if the recordings have nothing to teach it.
    fn fit_expert(
        &self,
        task: &Task<'_>,
        lessons: &[(&Specimen, Vec<Option<Stage>>)],
        progress: &Progress,
    ) -> Result<Option<Expert>, Error> {
        // From scratch, a recording that lacks a lesser channel still teaches the others.
        let needed = if task.start.is_some() { &task.roles[..] } else { &task.roles[..1] };
        let useful = |(specimen, _): &&(&Specimen, _)| casting(&specimen.measurements, needed).is_some();
        let lessons: Vec<&(&Specimen, Vec<Option<Stage>>)> = lessons.iter().filter(useful).collect();
        let labelled: usize = lessons.iter().map(|(_, labels)| labels.iter().flatten().count()).sum();
        if labelled == 0 || (task.start.is_some() && task.view != self.own_view()) {
            return Ok(None);
        }
        let per_label = tune("PERLABEL", 2.0).min(MOST_EXAMPLES as f32 / labelled as f32)
            * if task.view == View::Alone { 0.5 } else { 1.0 };
        let parts = lessons.par_iter().enumerate().map(|(index, (specimen, labels))| {
            progress.check()?;
            let mut random = ChaCha8Rng::seed_from_u64(self.seed);
            random.set_stream(index as u64);
            Ok(self.examples(task, specimen, labels, per_label, &mut random))
        });
        let mut examples = Examples::new(Features::width_for(self.bands(task), task.view), self.stages.len());
        for (table, classes) in parts.collect::<Result<Vec<_>, Error>>()?.into_iter().flatten() {
            table.rows().zip(classes).for_each(|(row, class)| examples.push(row, class, 1.0));
        }
        if examples.is_empty() {
            return Ok(None);
        }
        let (learner, watch) = (learner(task, labelled), |done: f32| progress.advance(done).is_ok());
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
                .map_or(if task.view == View::Alone { tune("TSHORT", 1.5) } else { 1.0 }, |start| {
                    start.temperature
                }),
        }))
    }

    fn bands<'b>(&'b self, task: &'b Task<'_>) -> impl Iterator<Item = &'b LeadBands> {
        task.roles.iter().filter_map(|&role| self.recipe.lead(role))
    }

    fn class(&self, label: Option<Stage>) -> Option<usize> {
        self.stages.iter().position(|&stage| Some(stage) == label)
    }

    /// The rows and classes of each excerpt of one recording.
    fn examples(
        &self,
        task: &Task<'_>,
        specimen: &Specimen,
        labels: &[Option<Stage>],
        per_label: f32,
        random: &mut ChaCha8Rng,
    ) -> Vec<(Table, Vec<usize>)> {
        let measurements = &specimen.measurements;
        let leads: Vec<_> = match casting(measurements, &task.roles) {
            Some(leads) => leads.into_iter().map(Some).collect(),
            None => task.roles.iter().map(|&role| measurements.lead(role)).collect(),
        };
        let whole: Vec<Powers> = self
            .bands(task)
            .zip(&leads)
            .map(|(bands, &lead)| Powers::new(bands, lead, labels.len()))
            .collect();
        let has_signal = |epoch: usize| leads.iter().flatten().any(|lead| lead.has_signal(epoch));
        let labels: Vec<Option<Stage>> =
            labels.iter().enumerate().map(|(epoch, label)| label.filter(|_| has_signal(epoch))).collect();
        let rows = (labels.iter().flatten().count() as f32 * per_label).ceil() as usize;
        let mut tables = Vec::new();
        for excerpt in excerpts(&labels, self.length, rows, random) {
            let (mut powers, mut blocks) = (Vec::new(), Vec::new());
            for (whole, bands) in whole.iter().zip(self.bands(task)) {
                let mut part =
                    whole.map(|series| excerpt.epochs.iter().map(|&epoch| series[epoch]).collect());
                disguise::as_another_rig(&mut part, bands, random);
                blocks.push(part.pooled(block_epochs(measurements.grid)));
                powers.push(if task.view == self.own_view() {
                    part
                } else {
                    disguise::as_shorter_epochs(&part, bands, task.length, random)
                });
            }
            let classes =
                excerpt.rows.iter().filter_map(|&row| self.class(labels[excerpt.epochs[row]])).collect();
            tables.push((Features::new(&powers, &blocks, task.view).rows(&excerpt.rows), classes));
        }
        tables
    }

    fn transitions(&self, task: &Task<'_>, lessons: &[&(&Specimen, Vec<Option<Stage>>)]) -> Transitions {
        let usual = task.start.map_or_else(
            || Transitions::usual(&self.stages),
            |start| start.transitions.extended(&self.stages),
        );
        // Long epochs hide the brief bouts of short ones, and scattered corrections gather where stages change.
        let telling = |specimen: &Specimen| {
            task.view == self.own_view()
                && 2 * specimen.labels.iter().flatten().count() >= specimen.labels.len()
        };
        let pairs = lessons
            .iter()
            .filter(|(specimen, _)| telling(specimen))
            .flat_map(|(_, labels)| labels.windows(2));
        usual.updated(pairs.filter_map(|pair| self.class(pair[0]).zip(self.class(pair[1]))), self.length)
    }
}

fn learner(task: &Task<'_>, labelled: usize) -> Learner {
    let mut settings = BoostSettings::default();
    (settings.rounds, settings.leaves, settings.learning_rate, settings.column_share) = match task.view {
        _ if task.start.is_some() => (40, 12, 0.1, 0.25),
        View::Alone => (60, 15, 0.15, 0.3),
        // Without the cortex there is less to learn.
        View::InContext if !is_rhythmic(task.roles[0]) => (60, 20, 0.15, 0.25),
        View::InContext => (
            tune("ROUNDS", 130.0) as usize,
            tune("LEAVES", 24.0) as usize,
            tune("RATE", 0.11),
            tune("COLS", 0.15),
        ),
    };
    settings.bins = 63;
    settings.ridge = tune("RIDGE", 5.0);
    settings.fewest_rows_in_leaf = (labelled / 25).clamp(4, tune("MINLEAF", 40.0) as usize);
    Learner::Boost(settings)
}

/// Every role that any recording has, in the bands that all of those resolve.
fn fitting_recipe(dataset: &Dataset) -> Recipe {
    let bands = |role: Role| {
        let leads: Vec<_> =
            dataset.specimens.iter().filter_map(|specimen| specimen.measurements.lead(role)).collect();
        (!leads.is_empty()).then(|| LeadBands::fitting(role, &leads))
    };
    let mut leads: Vec<LeadBands> = Role::ALL.into_iter().filter_map(bands).collect();
    leads.sort_by_key(|lead| !is_rhythmic(lead.role));
    Recipe::Bands(leads)
}

/// All channels, all but one, the first with the EMG, each brain channel alone, and whatever any recording
/// has; in order of preference.
fn channel_sets(recipe: &Recipe, dataset: &Dataset) -> Vec<Vec<Role>> {
    let all: Vec<Role> = recipe.leads().iter().map(|lead| lead.role).collect();
    let only = |keep: &dyn Fn(Role) -> bool| -> Vec<Role> {
        all.iter().copied().filter(|&role| keep(role)).collect()
    };
    let mut sets = vec![only(&|role| role == all[0] || role == Role::Emg)];
    sets.extend(all.iter().flat_map(|&one| [only(&|role| role != one), vec![one]]));
    sets.retain(|set| set.first().is_some_and(|&first| is_rhythmic(first) || first == Role::Cerebellar));
    sets.push(all.clone());
    sets.extend(
        dataset.specimens.iter().map(|specimen| only(&|role| specimen.measurements.lead(role).is_some())),
    );
    sets.sort_by_key(|set| (!is_rhythmic(set[0]), std::cmp::Reverse(set.len()), set.clone()));
    sets.dedup();
    sets
}
