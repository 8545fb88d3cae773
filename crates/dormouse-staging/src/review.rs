//! Where a person should look, from a scoring alone.

use std::fmt;

use dormouse_core::{Defect, Epoch, EpochRange, Prediction, Scoring, Stage};
use rand::SeedableRng;
use rand::seq::IndexedRandom;
use rand_chacha::ChaCha8Rng;

/// An epoch is doubtful when the model's confidence is below this. People's stages shade into one another,
/// so the mouse's limit would queue most of a night.
pub(crate) fn doubtful_below(prediction: &Prediction) -> f32 {
    if prediction.stages().contains(&Stage::N2) { 0.6 } else { 0.85 }
}

/// A doubtful stretch is no longer than this, so that it can be taken in at a glance.
const LONGEST_STRETCH: usize = 9;

/// Urgency is about the errors found for each epoch looked at. Doubt gives it from 0.07 to 0.6.
const TRANSITION_URGENCY: f32 = 0.5;
const DEFECT_URGENCY: f32 = 0.2;

/// A stretch to look at.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Doubt {
    pub epochs: EpochRange,
    pub reason: Reason,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Reason {
    Doubtful,
    /// Rare in health, though real in narcolepsy: it is flagged, never forbidden.
    Transition {
        from: Stage,
        to: Stage,
    },
    Defect(Defect),
}

impl fmt::Display for Reason {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Doubtful => f.write_str("the model is unsure"),
            Self::Transition { from, to } => write!(f, "{from} straight to {to}"),
            Self::Defect(Defect::Clipping) => f.write_str("the signal clips"),
            Self::Defect(Defect::FlatLine) => f.write_str("the signal is flat"),
            Self::Defect(Defect::ExtremeAmplitude) => f.write_str("extreme amplitude"),
        }
    }
}

/// The stretches that nobody has decided yet, the most urgent first. No epoch is in two.
///
/// While the model cannot tell, the few epochs that would settle it come before all others.
pub fn review_queue(scoring: &Scoring) -> Vec<Doubt> {
    let Some(prediction) = scoring.prediction() else { return Vec::new() };
    let limit = doubtful_below(prediction);
    let mut defects = prediction.defects.iter().peekable();
    // Each with the errors expected in it.
    let mut stretches: Vec<(Doubt, f32)> = Vec::new();
    let mut previous = Stage::Unscored;
    let mut queue = Vec::new();
    for (epoch, mark) in scoring.grid().all().iter().zip(scoring.marks()) {
        let defect = defects.next_if(|&(&at, _)| at == epoch).map(|(_, &defect)| defect);
        let stage = scoring.stage(epoch);
        let from = std::mem::replace(&mut previous, stage);
        let to = stage;
        if mark.label.is_some() || mark.artifact {
            continue;
        }
        if prediction.key_epochs.contains(&epoch) {
            queue.push(Doubt { epochs: EpochRange::spanning(epoch, epoch), reason: Reason::Doubtful });
            continue;
        }
        let confidence = prediction.confidence(epoch).unwrap_or(1.0);
        let reason = match defect {
            _ if from == Stage::Wake && matches!(to, Stage::Rem | Stage::N3) => {
                Reason::Transition { from, to }
            }
            Some(defect) => Reason::Defect(defect),
            None if confidence < limit => Reason::Doubtful,
            None => continue,
        };
        match stretches.last_mut() {
            Some((last, errors)) if last.goes_on(epoch, reason) => {
                last.epochs.end = Epoch(epoch.0 + 1);
                *errors += 1.0 - confidence;
            }
            _ => stretches
                .push((Doubt { epochs: EpochRange::spanning(epoch, epoch), reason }, 1.0 - confidence)),
        }
    }
    let urgency = |&(doubt, errors): &(Doubt, f32)| {
        // Getting to a stretch costs about as much as looking at one more epoch.
        let of_doubt = errors / (doubt.epochs.len() + 1) as f32;
        match doubt.reason {
            Reason::Doubtful => of_doubt,
            Reason::Transition { .. } => of_doubt + TRANSITION_URGENCY,
            Reason::Defect(_) => of_doubt.max(DEFECT_URGENCY),
        }
    };
    stretches.sort_by(|a, b| urgency(b).total_cmp(&urgency(a)));
    queue.extend(stretches.into_iter().map(|(doubt, _)| doubt));
    queue
}

impl Doubt {
    fn goes_on(&self, epoch: Epoch, reason: Reason) -> bool {
        let has_room = reason != Reason::Doubtful || self.epochs.len() < LONGEST_STRETCH;
        self.reason == reason && self.epochs.end == epoch && has_room
    }
}

/// Up to `count` epochs that the model is sure of and nobody has labelled, at random and in order of time.
pub fn spot_check(scoring: &Scoring, count: usize, seed: u64) -> Vec<Epoch> {
    let Some(prediction) = scoring.prediction() else { return Vec::new() };
    let limit = doubtful_below(prediction);
    let sure = |&epoch: &Epoch| prediction.confidence(epoch).is_some_and(|confidence| confidence >= limit);
    let open = |&epoch: &Epoch| scoring.label(epoch).is_none() && !scoring.is_artifact(epoch);
    let candidates: Vec<Epoch> = scoring.grid().all().iter().filter(sure).filter(open).collect();
    let mut chosen: Vec<Epoch> =
        candidates.sample(&mut ChaCha8Rng::seed_from_u64(seed), count).copied().collect();
    chosen.sort_unstable();
    chosen
}

#[cfg(test)]
mod tests {
    use std::sync::Arc;

    use dormouse_core::{Edit, EpochGrid, EpochLength};

    use super::*;
    use crate::expected_accuracy;

    /// Epoch 6 goes from Wake to REM, and epoch 8 clips.
    fn scoring() -> Scoring {
        let calls = [
            (0, 1.0),
            (0, 0.8),
            (0, 1.0),
            (0, 0.5),
            (0, 0.6),
            (0, 1.0),
            (1, 1.0),
            (1, 1.0),
            (1, 1.0),
            (1, 0.9),
        ];
        let rows = calls.iter().flat_map(|&(call, p)| if call == 0 { [p, 1.0 - p] } else { [1.0 - p, p] });
        let calls = calls.iter().map(|&(call, _)| Some(call)).collect();
        let mut prediction =
            Prediction::new("test".into(), vec![Stage::Wake, Stage::Rem], calls, rows.collect());
        prediction.defects.insert(Epoch(8), Defect::Clipping);
        let mut scoring =
            Scoring::unscored(EpochGrid { length: EpochLength::chosen(4.0).unwrap(), count: 10 });
        scoring.apply(Edit::Prediction(Some(Arc::new(prediction))));
        scoring
    }

    fn places(scoring: &Scoring) -> Vec<std::ops::Range<usize>> {
        review_queue(scoring).iter().map(|doubt| doubt.epochs.indices()).collect()
    }

    #[test]
    fn stretches_are_ranked_and_leave_the_queue_when_confirmed() {
        let mut scoring = scoring();
        assert_eq!(places(&scoring), [6..7, 3..5, 8..9, 1..2]);
        assert_eq!(review_queue(&scoring)[0].reason.to_string(), "Wake straight to REM");
        assert!((expected_accuracy(&scoring).unwrap() - 0.88).abs() < 1e-6);
        scoring.apply(scoring.confirmation((3..7).into()));
        assert_eq!(places(&scoring), [8..9, 1..2]);
        assert!((expected_accuracy(&scoring).unwrap() - 0.97).abs() < 1e-6);
    }

    #[test]
    fn a_spot_check_takes_only_confident_epochs_without_a_label() {
        let mut scoring = scoring();
        scoring.apply(scoring.confirmation((0..1).into()));
        assert_eq!(spot_check(&scoring, 99, 1), [2, 5, 6, 7, 8, 9].map(Epoch));
        assert_eq!(spot_check(&scoring, 3, 1), spot_check(&scoring, 3, 1));
        assert_ne!(spot_check(&scoring, 3, 1), spot_check(&scoring, 3, 2));
    }
}
