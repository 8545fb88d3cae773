//! A lab's own model: cross-validated, compared with the current one, and then trained on everything.

use dormouse_core::Progress;

use crate::dataset::Fold;
use crate::evaluate::{CrossValidation, attention};
use crate::train::{Fitted, Fitter, Scope};
use crate::{Card, Dataset, Error, Figures, Model, Training, Validation};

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
    /// The same model under a name, with the trainer's notes on its card. A new name starts at version 1.
    pub fn named(&self, name: &str, notes: &str) -> Self {
        self.with(|parts| {
            if parts.name != name.trim() {
                parts.version = 1;
            }
            parts.name = name.trim().into();
            parts.card.notes = notes.trim().into();
        })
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
    let tested = CrossValidation::in_folds(
        dataset,
        &fitter,
        training,
        Scope::BestInEveryView,
        &progress.between(0.0, 0.5),
    )?;
    let new = tested.figures();
    let mut cautions = tested.cautions(training.refine.as_ref());
    let current = match current {
        Some(model) => {
            progress.say(format!("Scoring with {}", model.title()));
            let tested = CrossValidation::of_model(dataset, model, &progress.between(0.5, 0.5))?;
            cautions.extend(tested.cautions(Some(model)));
            let mut figures = tested.figures();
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
    let validation = Validation { method: tested.method.clone(), agreement: new.agreement.clone() };
    let method = tuned.map_or_else(|| fitter.describe(), |tuned| format!("{} ({tuned})", fitter.describe()));
    let mut card = card(dataset, training.refine.as_ref(), method, validation)?;
    card.short_epochs = tested.of_short_epochs(progress)?;
    card.naps = tested.of_naps(progress)?;
    card.attention = attention(dataset.recordings.iter().map(|recording| (recording, &model)), progress)?;
    let model = model
        .with_temperature(fitter.own_view(), tested.temperature())
        .with(|parts| (parts.name, parts.card) = (dataset.name.clone(), card));
    Ok(Trained { model, method: tested.method, new, current, cautions })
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
        recordings: dataset.recordings.len(),
        subjects,
        epoch_s: dataset.kind()?.1.seconds(),
        labels: dataset.label_counts(),
        refines: start.map(Model::title),
        simulated: dataset.simulated || start.is_some_and(|start| start.card().simulated),
        validation: Some(validation),
        ..Card::default()
    })
}
