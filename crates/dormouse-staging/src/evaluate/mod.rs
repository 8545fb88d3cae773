//! How well models score subjects that they have never seen.

mod curve;
mod folds;
mod matrix;
mod slices;
mod technician;
mod trial;

use dormouse_core::{Progress, Role};

pub(crate) use self::folds::Fold;
pub use self::matrix::{Grouping, Matrix, cross_groups};
pub use self::slices::SliceFigures;
pub use self::technician::{Curves, Review};
pub use self::trial::Figures;
pub(crate) use self::trial::{Trial, warmed};
use crate::train::{Fitter, Scope};
use crate::{Dataset, Error, Measurements, Model, Training};

/// What to evaluate, and what to measure beyond plain accuracy.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Protocol {
    /// A model to judge as it is. Otherwise `training` is judged, in folds.
    pub model: Option<Model>,
    pub training: Training,
    /// Also score from each lesser set of channels.
    pub channel_sets: bool,
    /// Also score short, sleepless and sleepy slices by themselves.
    pub slices: bool,
    /// Also simulate the review of this many epochs of each recording.
    pub review: Option<usize>,
}

#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Evaluation {
    /// What was left out, in words for the user.
    pub method: String,
    pub overall: Figures,
    pub subjects: Vec<(String, Figures)>,
    /// Each over the subjects in which all of its channels work, whose number comes second.
    pub channel_sets: Vec<(Vec<Role>, usize, Figures)>,
    pub slices: Vec<SliceFigures>,
    pub review: Option<Review>,
    /// What could make the figures mislead, in words for the user.
    pub cautions: Vec<String>,
}

pub fn evaluate(dataset: &Dataset, protocol: &Protocol, progress: &Progress) -> Result<Evaluation, Error> {
    let training = &protocol.training;
    dataset.kind()?;
    let trial = match &protocol.model {
        Some(model) => Trial::of_model(dataset, model),
        None => {
            let fitter = Fitter::new(dataset, training)?;
            // In a slice a channel may look dead, and the model then falls back on the others.
            let scope = if protocol.channel_sets || protocol.slices {
                Scope::AllChannelSets
            } else {
                Scope::BestChannelSets
            };
            Trial::in_folds(dataset, &fitter, training.folds, scope, &progress.between(0.0, 0.9))?
        }
    };
    progress.say("Scoring what was left out");
    let cautions = trial.cautions(protocol.model.as_ref().or(training.refine.as_ref()));
    let subjects = trial.by_subject(|all| Some(all.clone()), progress)?;
    let overall = trial::pooled(&subjects);
    if overall.agreement.epochs() == 0 {
        return Err(Error::Cohort(format!("no labelled epoch could be scored. {}", cautions.join(" "))));
    }
    let channel_sets = if protocol.channel_sets { by_channel_set(&trial, progress)? } else { Vec::new() };
    let slices = if protocol.slices { slices::score_slices(&trial, progress)? } else { Vec::new() };
    let review = protocol.review.map(|epochs| {
        technician::simulate_review(&trial, epochs, training.seed, &progress.between(0.9, 1.0))
    });
    Ok(Evaluation {
        method: trial.method,
        overall,
        subjects,
        channel_sets,
        slices,
        review: review.transpose()?,
        cautions,
    })
}

fn by_channel_set(trial: &Trial<'_>, progress: &Progress) -> Result<Vec<(Vec<Role>, usize, Figures)>, Error> {
    let mut all = Vec::new();
    for roles in trial.cases.first().map(|case| case.model.channel_sets()).unwrap_or_default() {
        let only = |all: &Measurements| {
            roles.iter().all(|&role| all.lead(role).is_some()).then(|| all.of_roles(roles))
        };
        let subjects = trial.by_subject(only, progress)?;
        if !subjects.is_empty() {
            all.push((roles.to_vec(), subjects.len(), trial::pooled(&subjects)));
        }
    }
    Ok(all)
}
