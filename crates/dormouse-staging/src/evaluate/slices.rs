//! Pieces of real recordings that are nothing like a whole day, each scored as if it were all there is.

use dormouse_core::{EpochLength, Progress, Stage};

use super::Figures;
use super::cross_validation::{CrossValidation, predicted};
use crate::Error;

const HOUR_S: f64 = 3600.0;

#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct SliceFigures {
    /// The kind of slice, in words for the user.
    pub kind: &'static str,
    pub slices: usize,
    /// Over all their epochs. On all-wake slices it is the share scored as Wake.
    pub accuracy: f64,
    pub worst: f64,
    /// The accuracy on the same epochs when the whole recording is scored.
    pub within_whole: f64,
    /// How many came with a warning.
    pub warned: usize,
}

type Cutter = fn(&[Option<Stage>], EpochLength) -> Vec<Vec<usize>>;

const KINDS: [(&str, Cutter); 6] = [
    ("4 h of unbroken wake", unbroken_wake),
    ("4 h of wake, bouts joined", |labels, length| joined(labels, false, epochs_in(4.0 * HOUR_S, length))),
    ("2 h of sleep, bouts joined", |labels, length| joined(labels, true, epochs_in(2.0 * HOUR_S, length))),
    ("30 minutes of NREM, bouts joined", nrem_joined),
    ("the sleepiest hour", sleepiest_hour),
    ("10 minutes of each hour", ten_minutes),
];

/// Kinds of which the recordings hold no slice are left out.
pub(super) fn score_slices(
    validation: &CrossValidation<'_>,
    progress: &Progress,
) -> Result<Vec<SliceFigures>, Error> {
    let mut all = Vec::new();
    for (kind, cut) in KINDS {
        let mut alone = Figures::default();
        let mut within = Figures::default();
        let mut accuracies = Vec::new();
        let mut warned = 0;
        for held in &validation.held_out {
            let measurements = &held.recording.measurements;
            for epochs in cut(&held.labels, measurements.grid.length) {
                progress.check()?;
                let prediction =
                    predicted(held.recording, &measurements.of_epochs(&epochs), &held.model, progress)?;
                let (Some(prediction), Some(whole)) = (prediction, &held.prediction) else { continue };
                let figures = Figures::of(
                    &prediction,
                    &epochs.iter().map(|&epoch| held.labels[epoch]).collect::<Vec<_>>(),
                );
                accuracies.extend(figures.agreement.accuracy());
                alone.merge(&figures);
                warned +=
                    usize::from(prediction.warnings.iter().any(|warning| !whole.warnings.contains(warning)));
                let mut labels = vec![None; held.labels.len()];
                epochs.iter().for_each(|&epoch| labels[epoch] = held.labels[epoch]);
                within.merge(&Figures::of(whole, &labels));
            }
        }
        if let (Some(accuracy), Some(within_whole)) =
            (alone.agreement.accuracy(), within.agreement.accuracy())
        {
            let worst = accuracies.iter().copied().fold(1.0, f64::min);
            all.push(SliceFigures { kind, slices: accuracies.len(), accuracy, worst, within_whole, warned });
        }
    }
    Ok(all)
}

fn epochs_in(seconds: f64, length: EpochLength) -> usize {
    ((seconds / length.seconds()).round() as usize).max(1)
}

fn in_state(labels: &[Option<Stage>], asleep: bool) -> Vec<usize> {
    let is = |stage: Stage| if asleep { stage.is_sleep() } else { stage == Stage::Wake };
    (0..labels.len()).filter(|&epoch| labels[epoch].is_some_and(is)).collect()
}

fn unbroken_wake(labels: &[Option<Stage>], length: EpochLength) -> Vec<Vec<usize>> {
    let awake = in_state(labels, false);
    let bouts = awake.chunk_by(|a, b| a + 1 == *b);
    bouts.flat_map(|bout| bout.chunks_exact(epochs_in(4.0 * HOUR_S, length))).map(<[usize]>::to_vec).collect()
}

fn joined(labels: &[Option<Stage>], asleep: bool, count: usize) -> Vec<Vec<usize>> {
    in_state(labels, asleep).chunks_exact(count).map(<[usize]>::to_vec).collect()
}

fn nrem_joined(labels: &[Option<Stage>], length: EpochLength) -> Vec<Vec<usize>> {
    let without_rem: Vec<Option<Stage>> =
        labels.iter().map(|label| label.filter(|&stage| stage != Stage::Rem)).collect();
    joined(&without_rem, true, epochs_in(HOUR_S / 2.0, length))
}

fn sleepiest_hour(labels: &[Option<Stage>], length: EpochLength) -> Vec<Vec<usize>> {
    let asleep = in_state(labels, true);
    let count = epochs_in(HOUR_S, length);
    let within = |&start: &usize| {
        asleep.partition_point(|&epoch| epoch < start + count)
            - asleep.partition_point(|&epoch| epoch < start)
    };
    let starts = asleep.iter().copied().filter(|start| start + count <= labels.len());
    starts.max_by_key(within).map(|start| (start..start + count).collect()).into_iter().collect()
}

fn ten_minutes(labels: &[Option<Stage>], length: EpochLength) -> Vec<Vec<usize>> {
    let count = epochs_in(600.0, length);
    let starts = (0..labels.len()).step_by(epochs_in(HOUR_S, length));
    let labelled = |&start: &usize| {
        labels.get(start..start + count).is_some_and(|labels| labels.iter().any(Option::is_some))
    };
    starts.filter(labelled).map(|start| (start..start + count).collect()).collect()
}
