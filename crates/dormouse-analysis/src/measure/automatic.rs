//! Where a recording's automatic stages came from, and how they were checked.

use dormouse_core::{Scoring, SpotCheck};

#[derive(Clone, Debug)]
pub(crate) struct Automatic {
    pub model: String,
    pub has_reference: bool,
    pub warnings: Vec<String>,
    pub check: Option<SpotCheck>,
    /// Whether the model has learned from more labels since `check`.
    pub has_learned_since: bool,
}

impl Automatic {
    pub(crate) fn of(scoring: &Scoring) -> Option<Self> {
        let prediction = scoring.prediction()?;
        let check =
            scoring.spot_check().filter(|check| check.holds_for(prediction) && !check.answers.is_empty());
        Some(Self {
            model: prediction.model.clone(),
            has_reference: prediction.reference.is_some(),
            warnings: prediction.warnings.clone(),
            check: check.cloned(),
            has_learned_since: check.is_some_and(|check| !check.is_of(prediction)),
        })
    }
}
