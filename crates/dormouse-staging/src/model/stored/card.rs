//! A model's card as its file has it.

use dormouse_core::{Agreement, Stage};
use serde::{Deserialize, Serialize};

use super::stage;
use crate::{Attention, Card, Validation};

#[derive(Default, Serialize, Deserialize)]
#[serde(default)]
pub(super) struct StoredCard {
    made: String,
    notes: String,
    method: String,
    cohort: String,
    recordings: usize,
    subjects: Vec<String>,
    epoch_s: f64,
    labels: Vec<(String, usize)>,
    refines: Option<String>,
    simulated: bool,
    validation: Option<StoredValidation>,
    #[serde(skip_serializing_if = "Option::is_none")]
    short_epochs: Option<StoredValidation>,
    #[serde(skip_serializing_if = "Option::is_none")]
    naps: Option<StoredValidation>,
    #[serde(skip_serializing_if = "Option::is_none")]
    attention: Option<StoredAttention>,
}

#[derive(Serialize, Deserialize)]
struct StoredAttention {
    recordings: Vec<(String, Vec<(String, f32)>)>,
    layers: Vec<f32>,
}

#[derive(Serialize, Deserialize)]
struct StoredValidation {
    method: String,
    /// For whoever reads the file; the program works them out from `confusion`.
    accuracy: Option<f64>,
    kappa: Option<f64>,
    /// A person's stage, the model's, and the number of epochs.
    confusion: Vec<(String, String, u32)>,
}

impl StoredCard {
    pub(super) fn new(card: Card) -> Self {
        Self {
            made: card.made,
            notes: card.notes,
            method: card.method,
            cohort: card.cohort,
            recordings: card.recordings,
            subjects: card.subjects,
            epoch_s: card.epoch_s,
            labels: card.labels.into_iter().map(|(stage, epochs)| (stage.to_string(), epochs)).collect(),
            refines: card.refines,
            simulated: card.simulated,
            validation: card.validation.map(StoredValidation::new),
            short_epochs: card.short_epochs.map(StoredValidation::new),
            naps: card.naps.map(StoredValidation::new),
            attention: card
                .attention
                .map(|Attention { recordings, layers }| StoredAttention { recordings, layers }),
        }
    }

    pub(super) fn card(self) -> Result<Card, String> {
        let labels = self.labels.iter().map(|(name, epochs)| Ok((stage(name)?, *epochs)));
        Ok(Card {
            labels: labels.collect::<Result<_, String>>()?,
            validation: self.validation.map(StoredValidation::validation).transpose()?,
            short_epochs: self.short_epochs.map(StoredValidation::validation).transpose()?,
            naps: self.naps.map(StoredValidation::validation).transpose()?,
            made: self.made,
            notes: self.notes,
            method: self.method,
            cohort: self.cohort,
            recordings: self.recordings,
            subjects: self.subjects,
            epoch_s: self.epoch_s,
            refines: self.refines,
            simulated: self.simulated,
            attention: self
                .attention
                .map(|StoredAttention { recordings, layers }| Attention { recordings, layers }),
        })
    }
}

impl StoredValidation {
    fn new(Validation { method, agreement }: Validation) -> Self {
        let stages = agreement.stages();
        let pairs = stages.iter().flat_map(|&truth| stages.iter().map(move |&call| (truth, call)));
        let cell = |(truth, call): (Stage, Stage)| {
            (truth.to_string(), call.to_string(), agreement.count(truth, call) as u32)
        };
        Self {
            method,
            accuracy: agreement.accuracy(),
            kappa: agreement.kappa(),
            confusion: pairs.map(cell).collect(),
        }
    }

    fn validation(self) -> Result<Validation, String> {
        let mut agreement = Agreement::default();
        for (truth, call, epochs) in &self.confusion {
            agreement.add(stage(truth)?, stage(call)?, *epochs as usize);
        }
        Ok(Validation { method: self.method, agreement })
    }
}
