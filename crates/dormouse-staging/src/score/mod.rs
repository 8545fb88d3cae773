//! From measurements to a prediction: a model's opinion, fitted to the recording and to a person's labels.

mod attention;
mod clusters;
mod consult;
mod correction;
mod explain;
mod opinion;
mod rem;
mod teach;
mod warnings;

use dormouse_core::{Prediction, Progress, Scoring, Stage};
use dormouse_learn::{Table, most_likely};

pub(crate) use self::attention::attention;
pub(crate) use self::consult::{casting, fits, has_stand_in};
pub use self::explain::{Explainer, Explanation};
use self::opinion::Opinion;
pub(crate) use self::opinion::RULED_OUT;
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
    Ok(Scorer::new(measurements, Some(model), progress)?.taught(&[]))
}

/// As [`auto_score`], but taught by people's labels in `scoring`; its earlier prediction plays no part.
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
        Ok(scorer) if scorer.opinion.is_none() && !enough => return Err(Error::TooFewLabels),
        other => other?,
    };
    Ok(scorer.taught(&labels))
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
    opinion: Option<Opinion>,
    warnings: Vec<String>,
}

impl<'a> Scorer<'a> {
    pub(crate) fn new(
        measurements: &'a Measurements,
        model: Option<&Model>,
        progress: &Progress,
    ) -> Result<Self, Error> {
        let mut warnings: Vec<String> = measurements.faults().map(|fault| format!("{fault}.")).collect();
        let mut opinion =
            model.map(|model| consult::consult(measurements, model, &mut warnings, progress)).transpose()?;
        let features = std::cell::OnceCell::new();
        if let Some(opinion) = opinion.as_mut().filter(|_| model.is_some_and(|model| model.0.adapts)) {
            clusters::adapt(opinion, features.get_or_init(|| local_features(measurements)));
        }
        let title = model.map_or_else(|| FROM_SCRATCH.to_owned(), Model::title);
        Ok(Self { measurements, title, features, opinion, warnings })
    }

    /// `labels` are in order of epoch. Without a model there must be some.
    pub(crate) fn taught(&self, labels: &[(usize, Stage)]) -> Prediction {
        let (opinion, lessons) = match self.opinion.clone() {
            Some(opinion) if labels.is_empty() => (opinion, Vec::new()),
            opinion => {
                let features = self.features.get_or_init(|| local_features(self.measurements));
                teach::teach(self.measurements, features, opinion, labels)
            }
        };
        let mut probabilities = opinion.probabilities(&lessons);
        if let Some(untaught) = self.opinion.as_ref().filter(|_| !lessons.is_empty()) {
            // Beside a person's label stands what the model thought before it was told.
            let untaught = untaught.probabilities(&[]);
            for lesson in &lessons {
                let (known, new) = probabilities.row_mut(lesson.epoch).split_at_mut(untaught.width());
                known.copy_from_slice(untaught.row(lesson.epoch));
                new.fill(0.0);
            }
        }
        let calls =
            probabilities.rows().map(|row| (!row[0].is_nan()).then(|| most_likely(row) as u8)).collect();
        let mut prediction =
            Prediction::new(self.title.clone(), opinion.stages, calls, probabilities.into_values());
        prediction.learned_from = lessons.len();
        prediction.defects = self.measurements.defects.clone();
        prediction.warnings = self.warnings.clone();
        prediction.warnings.extend(warnings::of_outcome(self.measurements, &prediction));
        prediction
    }
}
