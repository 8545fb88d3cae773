//! What the timelines and the status bar show of a scoring, worked out once for each change to it.

use dormouse_core::{Epoch, EpochRange, Label, Prediction, Scoring, Stage};

use super::Runs;

#[derive(Debug, Default)]
pub(crate) struct Summary {
    /// Where each stage in use is. Unscored epochs are in none.
    stages: Vec<(Stage, Runs)>,
    /// A technician's labels that differ from the model's stage.
    pub(crate) corrected: Runs,
    pub(crate) confirmed: Runs,
    pub(crate) imported: Runs,
    pub(crate) artifacts: Runs,
}

impl Summary {
    pub(crate) fn of(scoring: &Scoring) -> Self {
        let mut summary = Self::default();
        let mut lane = 0;
        for (epoch, mark) in scoring.grid().all().iter().zip(scoring.marks()) {
            let predicted = scoring.predicted(epoch);
            let stage = mark.label.map_or(predicted, Label::stage);
            match mark.label {
                Some(Label::Technician(_)) if stage == predicted => summary.confirmed.push(epoch),
                Some(Label::Technician(_)) => summary.corrected.push(epoch),
                Some(Label::Imported(_)) => summary.imported.push(epoch),
                None => {}
            }
            if mark.artifact || stage == Stage::Artifact {
                summary.artifacts.push(epoch);
            }
            if stage != Stage::Unscored {
                if summary.stages.get(lane).is_none_or(|(current, _)| *current != stage) {
                    lane = summary.lane_for(stage);
                }
                summary.stages[lane].1.push(epoch);
            }
        }
        summary
    }

    fn lane_for(&mut self, stage: Stage) -> usize {
        self.stages.iter().position(|(known, _)| *known == stage).unwrap_or_else(|| {
            self.stages.push((stage, Runs::default()));
            self.stages.len() - 1
        })
    }

    pub(crate) fn stages(&self) -> impl Iterator<Item = (Stage, &Runs)> {
        self.stages.iter().map(|(stage, runs)| (*stage, runs))
    }

    pub(crate) fn scored(&self) -> usize {
        self.stages().map(|(_, runs)| runs.epochs()).sum()
    }

    pub(crate) fn by_technician(&self) -> usize {
        self.corrected.epochs() + self.confirmed.epochs()
    }

    /// Epochs with any person's label.
    pub(crate) fn labelled(&self) -> usize {
        self.by_technician() + self.imported.epochs()
    }
}

/// Running sums of the model's confidence, which give its mean over any stretch at once.
#[derive(Debug, Default)]
pub(crate) struct Confidence(Vec<(f64, u32)>);

impl Confidence {
    pub(crate) fn of(prediction: &Prediction) -> Self {
        let sums = (0..prediction.epochs()).scan((0.0, 0), |(sum, count), index| {
            if let Some(confidence) = prediction.confidence(Epoch(index)) {
                (*sum, *count) = (*sum + f64::from(confidence), *count + 1);
            }
            Some((*sum, *count))
        });
        Self([(0.0, 0)].into_iter().chain(sums).collect())
    }

    pub(crate) fn mean(&self, epochs: EpochRange) -> Option<f32> {
        let (before, after) = (self.0.get(epochs.start.0)?, self.0.get(epochs.end.0)?);
        (after.1 > before.1).then(|| ((after.0 - before.0) / f64::from(after.1 - before.1)) as f32)
    }
}
