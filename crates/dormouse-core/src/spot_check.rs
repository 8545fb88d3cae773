//! A blind spot check: the stages that a person gave to random epochs without seeing the model's.

use crate::{Epoch, Prediction, Stage};

/// It stays as it was given, since a label that is changed in sight of the model's stage is no evidence.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct BlindAnswer {
    pub epoch: Epoch,
    pub model: Stage,
    pub person: Stage,
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct SpotCheck {
    /// The [`Prediction::model`] that was checked.
    pub model: String,
    /// Its [`Prediction::learned_from`] at the time.
    pub learned_from: usize,
    pub answers: Vec<BlindAnswer>,
}

impl SpotCheck {
    pub fn new(model: String, learned_from: usize, answers: Vec<BlindAnswer>) -> Self {
        Self { model, learned_from, answers }
    }

    /// Whether `prediction` gives the stages that were checked.
    pub fn is_of(&self, prediction: &Prediction) -> bool {
        self.model == prediction.model
            && self.learned_from == prediction.learned_from
            && self.answers.iter().all(|answer| prediction.stage(answer.epoch) == answer.model)
    }

    /// Whether it is of `prediction`, or of its model before that learned from more labels.
    pub fn holds_for(&self, prediction: &Prediction) -> bool {
        self.is_of(prediction)
            || self.model == prediction.model && self.learned_from < prediction.learned_from
    }

    pub fn agreed(&self) -> usize {
        self.answers.iter().filter(|answer| answer.model == answer.person).count()
    }
}
