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
        Self::within(scoring, scoring.grid().all())
    }

    /// Takes in a change that was only to these epochs.
    pub(crate) fn update(&mut self, scoring: &Scoring, changed: EpochRange) {
        let mut new = Self::within(scoring, changed);
        for (stage, _) in &new.stages {
            self.lane_for(*stage);
        }
        for (stage, runs) in &mut self.stages {
            let lane = new.lane_for(*stage);
            runs.replace(changed, &new.stages[lane].1);
        }
        self.stages.retain(|(_, runs)| !runs.is_empty());
        self.corrected.replace(changed, &new.corrected);
        self.confirmed.replace(changed, &new.confirmed);
        self.imported.replace(changed, &new.imported);
        self.artifacts.replace(changed, &new.artifacts);
    }

    fn within(scoring: &Scoring, epochs: EpochRange) -> Self {
        let mut summary = Self::default();
        let mut lane = 0;
        for epoch in epochs.iter() {
            let (mark, predicted) = (scoring.mark(epoch), scoring.predicted(epoch));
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
                *sum += f64::from(confidence);
                *count += 1;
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

#[cfg(test)]
mod tests {
    use dormouse_core::{EpochGrid, Mark, Species};

    use super::*;

    #[test]
    fn updating_gives_what_counting_afresh_does() {
        let mut scoring =
            Scoring::unscored(EpochGrid { length: Species::Mouse.usual_epoch_length(), count: 5000 });
        let mut summary = Summary::of(&scoring);
        let sorted = |summary: &Summary| {
            summary.stages.iter().cloned().collect::<std::collections::BTreeMap<Stage, Runs>>()
        };
        for (epochs, stage) in [
            (1000..3100, Some(Stage::Wake)),
            (2047..2048, Some(Stage::Rem)),
            (4999..5000, Some(Stage::Wake)),
            (2047..2048, Some(Stage::Wake)),
            (0..1030, None),
        ] {
            let earlier = scoring.clone();
            scoring.apply(scoring.map_marks(epochs.into(), |_, _| Mark {
                label: stage.map(Label::Technician),
                artifact: stage == Some(Stage::Rem),
            }));
            summary.update(&scoring, scoring.changed_since(&earlier));
            let afresh = Summary::of(&scoring);
            assert_eq!(
                (sorted(&summary), &summary.corrected, &summary.artifacts),
                (sorted(&afresh), &afresh.corrected, &afresh.artifacts)
            );
        }
    }
}
