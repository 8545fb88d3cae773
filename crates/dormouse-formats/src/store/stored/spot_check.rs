//! A blind spot check, as the scoring file stores it.

use dormouse_core::{BlindAnswer, Epoch, SpotCheck, Stage};
use serde::{Deserialize, Serialize};

use super::{Unreadable, known};

#[derive(Serialize, Deserialize)]
pub(super) struct StoredSpotCheck {
    model: String,
    learned_from: usize,
    /// The epoch from zero, the model's stage and the person's.
    answers: Vec<(usize, String, String)>,
}

impl StoredSpotCheck {
    pub(super) fn of(check: &SpotCheck) -> Self {
        let answer = |own: &BlindAnswer| (own.epoch.0, own.model.to_string(), own.person.to_string());
        Self {
            model: check.model.clone(),
            learned_from: check.learned_from,
            answers: check.answers.iter().map(answer).collect(),
        }
    }

    pub(super) fn spot_check(&self) -> Result<SpotCheck, Unreadable> {
        let answer = |(epoch, model, person): &(usize, String, String)| {
            Ok(BlindAnswer {
                epoch: Epoch(*epoch),
                model: known(Stage::named, model)?,
                person: known(Stage::named, person)?,
            })
        };
        let answers = self.answers.iter().map(answer).collect::<Result<_, _>>()?;
        Ok(SpotCheck::new(self.model.clone(), self.learned_from, answers))
    }
}
