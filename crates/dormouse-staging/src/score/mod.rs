//! From measurements to a prediction.
//!
//! A [`Scorer`] holds the steps. `predict` gives the emissions, `clusters` adapts them to the recording, and an HMM turns
//! them into probabilities, averaged over the `bias` that the whole recording may have. A person's labels narrow that
//! bias, fit a `correction`, or `overrule` the model. `warnings` and `explain` put the result in words.

mod bias;
mod clusters;
mod correction;
mod emissions;
mod explain;
mod fit;
mod overrule;
mod predict;
mod rem;
mod scorer;
mod warnings;

use dormouse_core::{Prediction, Progress, Scoring, Stage};

pub use self::explain::{Explainer, Explanation};
pub(crate) use self::scorer::Scorer;
use crate::{Error, Measurements, Model};

/// Each epoch's stage and calibrated probabilities. Gaps, and epochs without any working channel, get none.
pub fn auto_score(
    measurements: &Measurements,
    model: &Model,
    progress: &Progress,
) -> Result<Prediction, Error> {
    Ok(Scorer::new(measurements, Some(model), progress)?.predict(&[]))
}

/// As [`auto_score`], but fitted to people's labels in `scoring`; its earlier prediction plays no part.
/// Without a model that fits the channels, the labels start one from scratch.
pub fn learn(
    measurements: &Measurements,
    model: Option<&Model>,
    scoring: &Scoring,
    progress: &Progress,
) -> Result<Prediction, Error> {
    if scoring.grid() != measurements.grid {
        return Err(Error::OtherEpochs);
    }
    let labels =
        targets(scoring).into_iter().enumerate().filter(|&(epoch, _)| measurements.has_signal(epoch));
    let labels: Vec<(usize, Stage)> = labels.filter_map(|(epoch, label)| Some((epoch, label?))).collect();
    let enough = labels.iter().any(|(_, stage)| *stage != labels[0].1);
    let scorer = match Scorer::new(measurements, model, progress) {
        Err(unfit @ Error::NoFit { .. }) if enough => {
            let mut scorer = Scorer::new(measurements, None, progress)?;
            scorer.warnings.push(format!("Learned from the labels alone: {unfit}."));
            scorer
        }
        Ok(_) if model.is_none() && !enough => return Err(Error::TooFewLabels),
        other => other?,
    };
    Ok(scorer.predict(&labels))
}

/// What there is to learn of each epoch: a person's label, unless it is an artifact.
pub(crate) fn targets(scoring: &Scoring) -> Vec<Option<Stage>> {
    let target = |epoch| scoring.label(epoch).filter(|stage| stage.is_state() && !scoring.is_artifact(epoch));
    scoring.grid().all().iter().map(target).collect()
}
