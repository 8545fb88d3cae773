//! How accurate a scoring is likely to be, by the model's confidence or by a blind spot check.

use std::fmt;

use dormouse_core::{BlindAnswer, Edit, Epoch, Scoring, SpotCheck, Stage};
use rand::SeedableRng;
use rand::seq::SliceRandom;
use rand_chacha::ChaCha8Rng;

use crate::review::doubtful_below;

/// Fewer answers give an interval too wide to say anything.
const MIN_CHECKED: usize = 10;

/// For an interval of 95%.
const Z: f64 = 1.96;

/// The errors that the model's confidence is worth, against those that labels reveal among its sure epochs.
const PRIOR_ERRORS: f64 = 10.0;

/// When labels overrule so many sure epochs, and over half of those labelled, confidence says nothing.
const MAX_OVERRULED: usize = 8;

#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum AccuracyEstimate {
    /// The model cannot tell, or labels contradict its confidence.
    Unknown,
    /// As [`expected_accuracy`].
    FromConfidence(f64),
    /// How often the model agreed with a person who did not see its stage, on epochs drawn at random from those that
    /// nobody had labelled. The interval is Wilson's, of 95%.
    Checked { agreed: usize, checked: usize, interval: [f64; 2] },
}

impl AccuracyEstimate {
    /// From the answers of one or more spot checks; `None` for too few.
    pub fn of_answers(agreed: usize, checked: usize) -> Option<Self> {
        (checked >= MIN_CHECKED).then(|| Self::Checked { agreed, checked, interval: wilson(agreed, checked) })
    }

    /// A sentence for a paper's methods; `None` without a spot check.
    pub fn methods(&self) -> Option<String> {
        let Self::Checked { agreed, checked, interval } = *self else { return None };
        let [low, high] = percents(interval);
        Some(format!(
            "In a blind check of {checked} epochs drawn at random from those not scored by hand, the model agreed \
             with the scorer on {agreed} (95% Wilson interval {low} to {high}%)."
        ))
    }
}

impl fmt::Display for AccuracyEstimate {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::Unknown => f.write_str("Accuracy unknown: make a spot check"),
            Self::FromConfidence(share) => write!(f, "Expected accuracy {:.1}%, unchecked", 100.0 * share),
            Self::Checked { agreed, checked, interval } => {
                let [low, high] = percents(interval);
                write!(f, "Accuracy {low} to {high}% ({agreed} of {checked} checked)")
            }
        }
    }
}

/// Rounded outward.
fn percents([low, high]: [f64; 2]) -> [f64; 2] {
    [(100.0 * low).floor(), (100.0 * high).ceil().min(100.0)]
}

/// Up to `count` of the scored epochs that nobody has labelled, drawn and ordered at random, for
/// [`record_blind_answers`].
pub fn blind_spot_check(scoring: &Scoring, count: usize, seed: u64) -> Vec<Epoch> {
    let Some(prediction) = scoring.prediction() else { return Vec::new() };
    let open = scoring
        .grid()
        .all()
        .iter()
        .filter(|&epoch| scoring.label(epoch).is_none() && !scoring.is_artifact(epoch));
    let mut drawn: Vec<Epoch> = open.filter(|&epoch| prediction.stage(epoch).is_state()).collect();
    drawn.shuffle(&mut ChaCha8Rng::seed_from_u64(seed));
    drawn.truncate(count);
    drawn
}

/// The edit that adds stages given without sight of the model's to the spot check, or begins one with them if the
/// last was of another prediction. A later answer for an epoch replaces the earlier; one that is no state counts for nothing.
pub fn record_blind_answers(scoring: &Scoring, given: &[(Epoch, Stage)]) -> Edit {
    let Some(prediction) = scoring.prediction().filter(|_| !given.is_empty()) else {
        return Edit::Together(Vec::new());
    };
    let earlier = scoring.spot_check().filter(|check| check.is_of(prediction));
    let mut answers = earlier.map(|check| check.answers.clone()).unwrap_or_default();
    for &(epoch, stage) in given {
        answers.retain(|answer| answer.epoch != epoch);
        if stage.is_state() {
            answers.push(BlindAnswer {
                epoch,
                model: prediction.stage(epoch),
                person: stage.among(prediction.stages()),
            });
        }
    }
    Edit::SpotCheck(Some(SpotCheck::new(prediction.model.clone(), prediction.learned_from, answers)))
}

/// By the spot check, if it is of this prediction or the model has only learned since, or else by the model's
/// confidence. `None` when there is neither.
pub fn estimate_accuracy(scoring: &Scoring) -> Option<AccuracyEstimate> {
    let prediction = scoring.prediction()?;
    let check = scoring.spot_check().filter(|check| check.holds_for(prediction));
    if let Some(estimate) =
        check.and_then(|own| AccuracyEstimate::of_answers(own.agreed(), own.answers.len()))
    {
        return Some(estimate);
    }
    scoring.grid().all().iter().find_map(|epoch| prediction.confidence(epoch))?;
    Some(expected_accuracy(scoring).map_or(AccuracyEstimate::Unknown, AccuracyEstimate::FromConfidence))
}

fn wilson(agreed: usize, checked: usize) -> [f64; 2] {
    let count = checked as f64;
    let share = agreed as f64 / count;
    let reach = Z * (share * (1.0 - share) / count + (Z / (2.0 * count)).powi(2)).sqrt();
    [-reach, reach]
        .map(|reach| ((share + Z * Z / (2.0 * count) + reach) / (1.0 + Z * Z / count)).clamp(0.0, 1.0))
}

/// The share of scored epochs expected to be right, if people's labels are. The model's doubt counts for more as labels
/// overrule epochs that it was sure of. `None` when no model has given its confidence, while the model cannot tell,
/// and when labels contradict that confidence.
pub fn expected_accuracy(scoring: &Scoring) -> Option<f64> {
    let prediction = scoring.prediction().filter(|prediction| prediction.key_epochs.is_empty())?;
    let limit = doubtful_below(prediction);
    let mut all = Tally::default();
    let mut sure_and_labelled = Tally::default();
    let mut overruled = 0;
    let mut has_confidence = false;
    for epoch in scoring.grid().all().iter() {
        let confidence = prediction.confidence(epoch);
        has_confidence |= confidence.is_some();
        match (scoring.label(epoch), confidence) {
            (None, None) => {}
            (None, Some(confidence)) => all.add(confidence),
            (Some(label), confidence) => {
                all.add(1.0);
                if let Some(confidence) = confidence.filter(|&own| own >= limit && label.is_state()) {
                    sure_and_labelled.add(confidence);
                    overruled += usize::from(label.among(prediction.stages()) != prediction.stage(epoch));
                }
            }
        }
    }
    let is_contradicted = overruled >= MAX_OVERRULED && 2 * overruled > sure_and_labelled.epochs;
    let factor = ((overruled as f64 + PRIOR_ERRORS) / (sure_and_labelled.errors + PRIOR_ERRORS)).max(1.0);
    let is_all_labelled = all.errors == 0.0;
    (has_confidence && (is_all_labelled || !is_contradicted))
        .then(|| (1.0 - factor * all.errors / all.epochs as f64).max(0.0))
}

/// Epochs, and the errors expected among them.
#[derive(Default)]
struct Tally {
    epochs: usize,
    errors: f64,
}

impl Tally {
    fn add(&mut self, confidence: f32) {
        self.epochs += 1;
        self.errors += 1.0 - f64::from(confidence);
    }
}
