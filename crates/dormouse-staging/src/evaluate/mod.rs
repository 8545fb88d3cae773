//! How well models score subjects that they have never seen.
//!
//! A [`CrossValidation`] pairs each recording with a model that was not trained on it. The other files each measure
//! one thing on those pairs; `matrix` alone makes folds of its own.

mod attention;
mod cautions;
mod cross_validation;
mod curve;
mod distortions;
mod figures;
mod matrix;
mod review;
mod slices;
mod stress;

use dormouse_core::{Progress, Role, Stage};
use dormouse_learn::Roc;

pub(crate) use self::attention::attention;
pub(crate) use self::cross_validation::CrossValidation;
pub use self::figures::{Figures, Metric, Spread};
pub use self::matrix::{Grouping, Matrix, cross_groups};
pub use self::review::{Curves, Review};
pub use self::slices::SliceFigures;
pub use self::stress::StressFigures;
use crate::train::{Fitter, Scope};
use crate::{Attention, Dataset, Error, Model, Training};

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
    /// Also score under cuts, steps in gain, filters and interference.
    pub stress: bool,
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
    pub stress: Vec<StressFigures>,
    pub review: Option<Review>,
    /// What could make the figures mislead, in words for the user.
    pub cautions: Vec<String>,
    /// The recipe, the learner and their options, in words.
    pub training: String,
    /// How long the learner took in each split, for the fullest set of channels. Features and search are apart.
    pub training_s: Vec<f64>,
    /// What the search chose in each split.
    pub tuned: Vec<String>,
    /// In the recordings that were tested on.
    pub attention: Option<Attention>,
}

impl Evaluation {
    /// Over the subjects for which it is defined, each counting once however often it was tested.
    pub fn spread(&self, metric: Metric) -> Option<Spread> {
        Spread::of(self.subjects.iter().filter_map(|(_, figures)| figures.value(metric)))
    }

    /// The mean of the subjects' curves of one stage against the rest.
    pub fn roc(&self, stage: Stage) -> Roc {
        let mut mean = Roc::default();
        self.subjects
            .iter()
            .filter_map(|(_, figures)| figures.rocs.get(&stage))
            .for_each(|own| mean.merge(&own.as_one()));
        mean
    }
}

pub fn evaluate(dataset: &Dataset, protocol: &Protocol, progress: &Progress) -> Result<Evaluation, Error> {
    let training = &protocol.training;
    dataset.kind()?;
    let dataset = &*dataset.without(&training.method.without)?;
    let (validation, described) = match &protocol.model {
        Some(model) => (
            CrossValidation::of_model(dataset, model, &progress.between(0.0, 0.9))?,
            model.card().method.clone(),
        ),
        None => {
            let fitter = Fitter::new(dataset, training)?;
            let scope = match (protocol.channel_sets, protocol.stress || protocol.slices) {
                (true, true) => Scope::Everything,
                (true, false) => Scope::AllChannelSets,
                (false, true) => Scope::ForPieces,
                (false, false) => Scope::BestChannelSets,
            };
            (
                CrossValidation::in_folds(dataset, &fitter, training, scope, &progress.between(0.0, 0.9))?,
                fitter.describe(),
            )
        }
    };
    let cautions = validation.cautions(protocol.model.as_ref().or(training.refine.as_ref()));
    let subjects = validation.by_subject();
    let overall = cross_validation::pooled(&subjects);
    if overall.agreement.epochs() == 0 {
        return Err(Error::Cohort(format!("no labelled epoch could be scored. {}", cautions.join(" "))));
    }
    let channel_sets =
        if protocol.channel_sets { by_channel_set(&validation, progress)? } else { Vec::new() };
    let slices = if protocol.slices { slices::score_slices(&validation, progress)? } else { Vec::new() };
    let stress = if protocol.stress {
        stress::stress(&validation, training.seed, &progress.between(0.9, 0.9))?
    } else {
        Vec::new()
    };
    let review = protocol.review.map(|epochs| {
        review::simulate_review(&validation, epochs, training.seed, &progress.between(0.9, 1.0))
    });
    let first_tests = dataset.recordings.iter().filter_map(|recording| {
        validation.held_out.iter().find(|held| std::ptr::eq(held.recording, recording))
    });
    Ok(Evaluation {
        attention: attention(first_tests.map(|held| (held.recording, &held.model)), progress)?,
        training: described,
        training_s: validation.training_s,
        tuned: validation.tuned,
        method: validation.method,
        overall,
        subjects,
        channel_sets,
        slices,
        stress,
        review: review.transpose()?,
        cautions,
    })
}

fn by_channel_set(
    validation: &CrossValidation<'_>,
    progress: &Progress,
) -> Result<Vec<(Vec<Role>, usize, Figures)>, Error> {
    let mut all = Vec::new();
    for roles in validation.held_out.first().map(|held| held.model.channel_sets()).unwrap_or_default() {
        let subjects = validation.by_subject_from(roles, progress)?;
        if !subjects.is_empty() {
            all.push((roles.to_vec(), subjects.len(), cross_validation::pooled(&subjects)));
        }
    }
    Ok(all)
}
