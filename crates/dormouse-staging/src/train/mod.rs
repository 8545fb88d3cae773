//! Lab models: trained from scratch or refined, and compared with the current one before anyone adopts them.

mod dataset;
mod disguise;
mod examples;
mod excerpts;
mod expert;
mod fit;
mod kinds;
mod method;
mod plan;
mod sampler;
mod search;
mod settings;

use dormouse_core::Progress;

pub use self::dataset::Dataset;
pub(crate) use self::dataset::Specimen;
pub(crate) use self::fit::{Fitted, Fitter, Scope};
pub use self::kinds::{Augmentation, LearnerKind, RecipeKind};
pub use self::method::{Method, Selection};
use crate::evaluate::{Fold, Trial, warmed};
use crate::{Card, Error, Figures, Model, Split, Validation};

/// How a model is trained, and so how training is validated.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Training {
    /// A model to go on from, without its data. Otherwise training starts from scratch.
    pub refine: Option<Model>,
    /// For training from scratch. A refined model keeps the method of the one it goes on from.
    pub method: Method,
    pub split: Split,
    pub seed: u64,
}

impl Default for Training {
    fn default() -> Self {
        Self { refine: None, method: Method::default(), split: Split::default(), seed: 1 }
    }
}

/// A new model, and how it compares with the current one on the same labels, which it had not seen.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Trained {
    pub model: Model,
    /// What was left out, in words for the user.
    pub method: String,
    pub new: Figures,
    /// With its title. `None` without a current model that can score these recordings.
    pub current: Option<(String, Figures)>,
    /// What to bear in mind when comparing, in words for the user.
    pub cautions: Vec<String>,
}

impl Model {
    /// The same model under a name, with the trainer's notes on its card.
    pub fn named(&self, name: &str, notes: &str) -> Self {
        self.with(|parts| (parts.name, parts.card.notes) = (name.trim().into(), notes.trim().into()))
    }
}

/// Validates the training in folds, calibrates by them, and then trains on everything. The model is named
/// after the dataset.
pub fn train(
    dataset: &Dataset,
    training: &Training,
    current: Option<&Model>,
    progress: &Progress,
) -> Result<Trained, Error> {
    let dataset = &*dataset.without(&training.method.without)?;
    let fitter = Fitter::new(dataset, training)?;
    progress.say("Validating");
    let trial =
        Trial::in_folds(dataset, &fitter, training, Scope::BestChannelSets, &progress.between(0.0, 0.5))?;
    let new = trial.figures();
    let mut cautions = trial.cautions(training.refine.as_ref());
    let current = match current {
        Some(model) => {
            progress.say(format!("Scoring with {}", model.title()));
            let trial = Trial::of_model(dataset, model, &progress.between(0.5, 0.5))?;
            cautions.extend(trial.cautions(Some(model)));
            let mut figures = trial.figures();
            figures.agreement = figures.agreement.among(&new.agreement.stages());
            (figures.agreement.epochs() > 0).then(|| (model.title(), figures))
        }
        None => None,
    };
    let mut said = std::collections::BTreeSet::new();
    cautions.retain(|caution| said.insert(caution.clone()));

    progress.say("Training on all recordings");
    let Fitted { model, tuned, .. } =
        fitter.fit(&Fold::default(), Scope::Everything, &progress.between(0.5, 1.0))?;
    let validation = Validation { method: trial.method.clone(), agreement: new.agreement.clone() };
    let method = tuned.map_or_else(|| fitter.describe(), |tuned| format!("{} ({tuned})", fitter.describe()));
    let mut card = card(dataset, training.refine.as_ref(), method, validation)?;
    card.attention =
        crate::score::attention(dataset.specimens.iter().map(|specimen| (specimen, &model)), progress)?;
    let model = warmed(&model, fitter.own_view(), trial.temperature())
        .with(|parts| (parts.name, parts.card) = (dataset.name.clone(), card));
    Ok(Trained { model, method: trial.method, new, current, cautions })
}

fn card(
    dataset: &Dataset,
    start: Option<&Model>,
    method: String,
    validation: Validation,
) -> Result<Card, Error> {
    let mut subjects = dataset.subjects();
    subjects.extend(start.iter().flat_map(|start| start.card().subjects.clone()));
    subjects.sort();
    subjects.dedup();
    Ok(Card {
        made: chrono::Local::now().date_naive().to_string(),
        notes: String::new(),
        method,
        cohort: dataset.name.clone(),
        recordings: dataset.specimens.len(),
        subjects,
        epoch_s: dataset.kind()?.1.seconds(),
        labels: dataset.label_counts(),
        refines: start.map(Model::title),
        simulated: dataset.simulated || start.is_some_and(|start| start.card().simulated),
        validation: Some(validation),
        attention: None,
    })
}
