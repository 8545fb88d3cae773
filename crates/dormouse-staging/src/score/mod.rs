//! From measurements to a prediction.
//!
//! `predict` gives the [`Emissions`]. `clusters` adapts them to the recording, `fit` to a person's labels, and an HMM
//! turns them into probabilities. `warnings` and `explain` put the result in words.

mod clusters;
mod correction;
mod emissions;
mod explain;
mod fit;
mod predict;
mod rem;
mod warnings;

use dormouse_core::{Prediction, Progress, Scoring, Stage};
use dormouse_learn::{Table, most_likely};

use self::emissions::Emissions;
pub use self::explain::{Explainer, Explanation};
use crate::features::local_features;
use crate::{Error, Measurements, Model};

/// What a prediction records as its model when it has only this recording's labels to go by.
const FROM_SCRATCH: &str = "this recording's labels";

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
        Ok(scorer) if scorer.emissions.is_none() && !enough => return Err(Error::TooFewLabels),
        other => other?,
    };
    Ok(scorer.predict(&labels))
}

/// What there is to learn of each epoch: a person's label, unless it is an artifact.
pub(crate) fn targets(scoring: &Scoring) -> Vec<Option<Stage>> {
    let target = |epoch| scoring.label(epoch).filter(|stage| stage.is_state() && !scoring.is_artifact(epoch));
    scoring.grid().all().iter().map(target).collect()
}

/// All the work that does not depend on labels, done once.
pub(crate) struct Scorer<'a> {
    measurements: &'a Measurements,
    title: String,
    /// Only adapting and learning need them.
    features: std::cell::OnceCell<Table>,
    emissions: Option<Emissions>,
    warnings: Vec<String>,
}

impl<'a> Scorer<'a> {
    pub(crate) fn new(
        measurements: &'a Measurements,
        model: Option<&Model>,
        progress: &Progress,
    ) -> Result<Self, Error> {
        let mut warnings = Vec::from_iter(model.and_then(|model| warnings::of_species(measurements, model)));
        warnings.extend(measurements.faults().map(|fault| format!("{fault}.")));
        let mut emissions = model
            .map(|model| predict::predict_logits(measurements, model, &mut warnings, progress))
            .transpose()?;
        let features = std::cell::OnceCell::new();
        if let Some(emissions) = &mut emissions
            && model.is_some_and(|model| model.0.adapts)
        {
            clusters::adapt(emissions, features.get_or_init(|| local_features(measurements)));
        }
        let title = model.map_or_else(|| FROM_SCRATCH.to_owned(), Model::title);
        Ok(Self { measurements, title, features, emissions, warnings })
    }

    /// `labels` are in order of epoch. Without a model there must be some.
    pub(crate) fn predict(&self, labels: &[(usize, Stage)]) -> Prediction {
        let (emissions, targets) = match self.emissions.clone() {
            Some(emissions) if labels.is_empty() => (emissions, Vec::new()),
            emissions => {
                let features = self.features.get_or_init(|| local_features(self.measurements));
                fit::fit(self.measurements, features, emissions, labels)
            }
        };
        let mut probabilities = emissions.probabilities(&targets);
        if let Some(unlearned) = &self.emissions
            && !targets.is_empty()
        {
            // Beside a person's label stands what the model thought before it was told.
            let unlearned = unlearned.probabilities(&[]);
            for target in &targets {
                let (known, new) = probabilities.row_mut(target.epoch).split_at_mut(unlearned.width());
                known.copy_from_slice(unlearned.row(target.epoch));
                new.fill(0.0);
            }
        }
        let calls =
            probabilities.rows().map(|row| (!row[0].is_nan()).then(|| most_likely(row) as u8)).collect();
        let mut prediction =
            Prediction::new(self.title.clone(), emissions.stages, calls, probabilities.into_values());
        prediction.learned_from = targets.len();
        prediction.defects = self.measurements.defects.clone();
        prediction.warnings = self.warnings.clone();
        prediction.warnings.extend(warnings::of_outcome(self.measurements, &prediction));
        prediction
    }
}
