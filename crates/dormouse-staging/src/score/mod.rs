//! From measurements to a prediction: a model's opinion, fitted to the recording and to a person's labels.

mod consult;
mod opinion;
mod teach;
mod warnings;

use dormouse_core::{Prediction, Scoring, Stage};

pub(crate) use self::consult::{casting, fits};
use self::opinion::Opinion;
use crate::{Error, Measurements, Model};

/// What a prediction records as its model when it has only this recording's labels to go by.
const FROM_SCRATCH: &str = "this recording's labels";

/// Each epoch's stage and calibrated probabilities. Gaps, and epochs without any working channel, get none.
pub fn auto_score(measurements: &Measurements, model: &Model) -> Result<Prediction, Error> {
    Ok(Scorer::new(measurements, Some(model))?.taught(&[]))
}

/// As [`auto_score`], but taught by people's labels in `scoring`; its earlier prediction plays no part.
/// Without a model that fits the channels, the labels start one from scratch.
pub fn learn(
    measurements: &Measurements,
    model: Option<&Model>,
    scoring: &Scoring,
) -> Result<Prediction, Error> {
    if scoring.grid() != measurements.grid {
        return Err(Error::OtherEpochs);
    }
    let label = |epoch| scoring.label(epoch).filter(|stage| stage.is_state() && !scoring.is_artifact(epoch));
    let labels: Vec<(usize, Stage)> =
        scoring.grid().all().iter().filter_map(|epoch| Some((epoch.0, label(epoch)?))).collect();
    let enough = labels.iter().any(|(_, stage)| *stage != labels[0].1);
    let scorer = match Scorer::new(measurements, model) {
        Err(unfit @ Error::NoFit { .. }) if enough => {
            let mut scorer = Scorer::new(measurements, None)?;
            scorer.warnings.push(format!("Learned from the labels alone: {unfit}."));
            scorer
        }
        Ok(scorer) if scorer.opinion.is_none() && !enough => return Err(Error::TooFewLabels),
        other => other?,
    };
    Ok(scorer.taught(&labels))
}

/// All the work that does not depend on labels, done once.
pub(crate) struct Scorer<'a> {
    measurements: &'a Measurements,
    title: String,
    opinion: Option<Opinion>,
    warnings: Vec<String>,
}

impl<'a> Scorer<'a> {
    pub(crate) fn new(measurements: &'a Measurements, model: Option<&Model>) -> Result<Self, Error> {
        let mut warnings: Vec<String> =
            measurements.faults().map(|fault| format!("{fault}. It was left out.")).collect();
        let opinion = model.map(|model| consult::consult(measurements, model, &mut warnings)).transpose()?;
        let title = model.map_or_else(|| FROM_SCRATCH.to_owned(), Model::title);
        Ok(Self { measurements, title, opinion, warnings })
    }

    /// `labels` are in order of epoch. Without a model there must be some.
    pub(crate) fn taught(&self, labels: &[(usize, Stage)]) -> Prediction {
        let (opinion, lessons) = teach::teach(self.measurements, self.opinion.clone(), labels);
        let mut prediction = opinion.prediction(self.title.clone(), &lessons);
        prediction.learned_from = lessons.len();
        prediction.defects = self.measurements.defects.clone();
        prediction.warnings = self.warnings.clone();
        prediction.warnings.extend(warnings::of_outcome(self.measurements, &prediction));
        prediction
    }
}
