//! Why the model gave an epoch its stage, in a technician's words.
//!
//! Each rhythm or channel in turn is made as it usually is in another stage of the same recording. Those that then
//! cost the stage most of its lead over the other are the reasons. This needs only predictions, so it works with any learner.

use std::cmp::Ordering;

use dormouse_core::Convention::{Clinical, Rodent};
use dormouse_core::{Epoch, Prediction, Progress, Role, Species, Stage};
use dormouse_learn::{Table, most_likely};
use dormouse_signal::quantiles;

use crate::features::{Aspect, ExtraColumns, Features, Meaning, Quantity};
use crate::model::Predictor;
use crate::roles::is_rhythmic;
use crate::series::mean;
use crate::span::Span;
use crate::{Error, Measurements, Model};

const MAX_REASONS: usize = 3;

/// A reason must be worth this much in log odds, and this share of the best one.
const MIN_EFFECT: f32 = 0.2;
const MIN_SHARE: f32 = 0.12;

/// The epochs of each stage that its usual values are taken from.
const SAMPLED_EPOCHS: usize = 200;

const MUSCLE: &str = "EMG";
const NEIGHBOURS: &str = "the epochs around it";

#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Explanation {
    /// The strongest first, such as `theta high` and `EMG low`.
    pub reasons: Vec<String>,
    /// The stage that the epoch's features suggested, if its neighbours or corrections then overruled that.
    pub overruled: Option<Stage>,
}

/// Holds what is the same for all epochs of a recording, so that each is explained at once.
pub struct Explainer {
    predictor: Predictor,
    stages: Vec<Stage>,
    features: Features,
    extras: ExtraColumns,
    has_signal: Vec<bool>,
    /// What a technician would look at, such as `theta`.
    subjects: Vec<String>,
    columns: Vec<Column>,
    /// One for each stage that the recording has.
    usual: Vec<Usual>,
}

struct Usual {
    class: usize,
    epochs: usize,
    /// Of every column.
    medians: Vec<f32>,
}

#[derive(Clone, Copy, PartialEq)]
enum Column {
    /// It says whether its subject is high or low.
    Level(usize),
    About(usize),
    /// It counts toward whichever of the two has moved further.
    Ratio(usize, usize),
    Fixed,
}

impl Explainer {
    /// `None` for a model that reads the signals themselves, or that does not fit the recording.
    pub fn new(
        measurements: &Measurements,
        model: &Model,
        prediction: &Prediction,
        progress: &Progress,
    ) -> Result<Option<Self>, Error> {
        let (recipe, epochs) = (&model.0.recipe, 0..measurements.grid.count);
        let measurements = &*model.input(measurements);
        let Some((expert, leads)) = model.experts_for(measurements).next() else { return Ok(None) };
        if recipe.unnamed_columns(&expert.roles) > 0 || recipe.kind() == crate::RecipeKind::Lfp {
            return Ok(None);
        }
        let mut subjects = Vec::new();
        let meanings =
            recipe.meanings(&expert.roles, expert.view).into_iter().chain(model.0.extras.meanings());
        let mut predictor = expert.predictor.clone();
        // An ensemble's trees see the same things as its network, and answer in a hundredth of the time.
        if predictor.classifier.is_some() {
            predictor.network = None;
        }
        let mut explainer = Self {
            stages: model.stages()[..predictor.class_count()].to_vec(),
            predictor,
            features: recipe.features(measurements, &expert.roles, &leads, expert.view, progress)?,
            extras: model.0.extras.columns(measurements, false),
            has_signal: epochs.clone().map(|epoch| recipe.has_signal(measurements, &leads, epoch)).collect(),
            columns: meanings.map(|meaning| Column::of(meaning, model.species(), &mut subjects)).collect(),
            subjects,
            usual: Vec::new(),
        };
        for (class, stage) in explainer.stages.clone().into_iter().enumerate() {
            let own: Vec<usize> =
                epochs.clone().filter(|&epoch| prediction.stage(Epoch(epoch)) == stage).collect();
            let sampled: Vec<usize> =
                own.iter().copied().step_by(own.len().div_ceil(SAMPLED_EPOCHS).max(1)).collect();
            let rows = explainer.rows(&sampled)?;
            let median =
                |column: usize| quantiles(rows.column(column), [0.5]).map_or(f32::NAN, |[median]| median);
            let usual =
                || Usual { class, epochs: own.len(), medians: (0..rows.width()).map(median).collect() };
            explainer.usual.extend((!own.is_empty()).then(usual));
        }
        Ok(Some(explainer))
    }

    fn rows(&self, epochs: &[usize]) -> Result<Table, Error> {
        Ok(self.extras.after(self.features.rows(epochs, &Progress::default())?, epochs.iter().copied()))
    }

    /// `None` where a channel is missing, or for a stage that only corrections have taught.
    pub fn explain(&self, Epoch(epoch): Epoch, stage: Stage) -> Option<Explanation> {
        if self.has_signal.get(epoch) != Some(&true) {
            return None;
        }
        let class = self.stages.iter().position(|&own| own == stage)?;
        let reach = self.predictor.network.as_ref().map_or(0, |network| network.design().run() / 4);
        let around: Vec<usize> =
            (epoch.saturating_sub(reach)..(epoch + reach + 1).min(self.has_signal.len())).collect();
        let rows = self.rows(&around).ok()?;
        let own = epoch - around[0];
        let mut changes = Vec::new();
        let mut variants = vec![rows.clone()];
        let others = || self.usual.iter().filter(|usual| usual.class != class);
        let rise = |subject: usize, usual: &Usual| self.rise(subject, rows.row(own), &usual.medians);
        for usual in others() {
            let rises: Vec<f32> = (0..self.subjects.len()).map(|subject| rise(subject, usual)).collect();
            for subject in 0..rises.len() {
                // Wake has more delta than REM, but nobody who sees the NREM around it would call that high.
                let overall: f32 = others().map(|other| other.epochs as f32 * rise(subject, other)).sum();
                if overall * rises[subject] < 0.0 {
                    continue;
                }
                let changed = variants.push_mut(rows.clone());
                for (column, &median) in usual.medians.iter().enumerate() {
                    if self.columns[column].subject(&rises) == Some(subject) {
                        changed.rows_mut().for_each(|row| row[column] = median);
                    }
                }
                let way = match rises[subject].partial_cmp(&0.0) {
                    Some(Ordering::Greater) => " high",
                    Some(Ordering::Less) => " low",
                    _ => "",
                };
                changes.push((usual.class, (subject, way)));
            }
        }
        let logs = self.predict_variants(&variants, own);
        let as_it_is = logs.row(0);
        let mut effects: Vec<((usize, &str), f32)> = Vec::new();
        for ((other, reason), changed) in changes.into_iter().zip(logs.rows().skip(1)) {
            let effect = (as_it_is[class] - as_it_is[other]) - (changed[class] - changed[other]);
            match effects.iter_mut().find(|(known, _)| *known == reason) {
                Some((_, sum)) => *sum += effect,
                None => effects.push((reason, effect)),
            }
        }
        // Trees can gain from any value, but no scorer takes low muscle tone for wake, or high for sleep.
        let against_the_stage = if stage.is_sleep() { " high" } else { " low" };
        if stage.is_sleep() || stage == Stage::Wake {
            effects
                .retain(|&((subject, way), _)| self.subjects[subject] != MUSCLE || way != against_the_stage);
        }
        let suggested = self.stages[most_likely(as_it_is)];
        Some(Explanation {
            reasons: self.strongest(effects),
            overruled: (suggested != stage).then_some(suggested),
        })
    }

    /// The log probabilities of the row `own` of each variant. Single rows can all be judged at once.
    fn predict_variants(&self, variants: &[Table], own: usize) -> Table {
        if self.predictor.network.is_none() {
            return self.predictor.log_probabilities(&Table::new(
                self.columns.len(),
                variants.iter().flat_map(Table::values).copied().collect(),
            ));
        }
        Table::new(
            self.stages.len(),
            variants
                .iter()
                .flat_map(|rows| self.predictor.log_probabilities(rows).row(own).to_vec())
                .collect(),
        )
    }

    /// How far a subject lies above its usual level in another stage; NaN if it has no level.
    fn rise(&self, subject: usize, row: &[f32], usual: &[f32]) -> f32 {
        let levels = (0..row.len()).filter(|&column| self.columns[column] == Column::Level(subject));
        mean(levels.map(|column| row[column] - usual[column]))
    }

    /// What can be seen in the epoch itself comes before its neighbours.
    fn strongest(&self, mut effects: Vec<((usize, &str), f32)>) -> Vec<String> {
        effects.sort_by(|a, b| b.1.total_cmp(&a.1));
        let least = effects.first().map_or(0.0, |(_, best)| MIN_SHARE * best).max(MIN_EFFECT);
        let mut kept: Vec<(usize, &str)> = Vec::new();
        for (reason, _) in effects.into_iter().filter(|(_, effect)| *effect >= least) {
            if kept.len() < MAX_REASONS && kept.iter().all(|(subject, _)| *subject != reason.0) {
                kept.push(reason);
            }
        }
        kept.sort_by_key(|(subject, _)| self.subjects[*subject] == NEIGHBOURS);
        kept.into_iter().map(|(subject, way)| format!("{}{way}", self.subjects[subject])).collect()
    }
}

impl Column {
    /// Adds to `subjects` whichever of its own are new.
    fn of(Meaning { topic, aspect }: Meaning, species: Species, subjects: &mut Vec<String>) -> Self {
        let mut subject = |words: String| {
            subjects.iter().position(|known| *known == words).unwrap_or_else(|| {
                subjects.push(words);
                subjects.len() - 1
            })
        };
        let of_channel = |words: &str| match topic.role {
            Some(Role::Eeg2) => format!("second EEG's {words}"),
            Some(Role::Lfp) => format!("LFP {words}"),
            Some(Role::Cerebellar) => "cerebellar EEG".to_owned(),
            Some(Role::Emg) => MUSCLE.to_owned(),
            Some(Role::Eye) => "eye movements".to_owned(),
            _ => words.to_owned(),
        };
        let own = match (aspect, topic.quantity) {
            (Aspect::Whole(_) | Aspect::Following(_), _) => return Self::Fixed,
            (Aspect::Around(_), _) => return Self::About(subject(NEIGHBOURS.to_owned())),
            (_, Quantity::Ratio(over, under)) if topic.role.is_some_and(is_rhythmic) => {
                return Self::Ratio(
                    subject(of_channel(rhythm(over, species))),
                    subject(of_channel(rhythm(under, species))),
                );
            }
            (_, Quantity::Ratio(..)) => return Self::About(subject(of_channel(""))),
            (_, Quantity::Power(span)) => subject(of_channel(rhythm(span, species))),
            (_, Quantity::ThetaPeak) => subject(of_channel("theta peak")),
            (_, Quantity::Named(name)) => subject(of_channel(name)),
        };
        if aspect == Aspect::Itself { Self::Level(own) } else { Self::About(own) }
    }

    fn subject(self, rises: &[f32]) -> Option<usize> {
        match self {
            Self::Level(subject) | Self::About(subject) => Some(subject),
            Self::Ratio(over, under) => {
                Some(if rises[over].abs() >= rises[under].abs() { over } else { under })
            }
            Self::Fixed => None,
        }
    }
}

fn rhythm(span: Span, species: Species) -> &'static str {
    match (species.profile().convention, span.centre()) {
        (Rodent, ..4.75) | (Clinical, ..4.0) => "delta",
        (Rodent, ..9.75) | (Clinical, ..8.0) => "theta",
        (Clinical, ..12.0) => "alpha",
        (_, ..16.0) => "sigma",
        (_, ..30.0) => "beta",
        _ => "gamma",
    }
}
