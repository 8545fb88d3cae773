//! The same recordings cut short, and as worse rigs would have made them, with accuracy beside confidence.

use dormouse_core::{Epoch, Progress, Role, Stage};
use rand::SeedableRng;
use rand::seq::IndexedRandom;
use rand_chacha::ChaCha8Rng;
use rayon::prelude::*;

use super::cross_validation::{CrossValidation, HeldOut};
use super::distortions::Distortion;
use super::figures::labelled;
use crate::score::Scorer;
use crate::{Error, Measurements, channel_set_name};

const HALF_HOUR_S: f64 = 1800.0;

/// How many random epochs of a piece get their true label.
const LABELS: usize = 10;

/// Each piece with a reference costs as much as a whole recording, so no more than about this many are tried.
const MAX_REFERENCED: usize = 120;

/// A piece is sure and wrong with a mean confidence above the first, and an accuracy below the second.
const SURE_AND_WRONG: (f64, f64) = (0.85, 0.6);

/// How a model does under one condition.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct StressFigures {
    /// In words for the user.
    pub condition: String,
    /// The recordings, or the pieces of them, that were scored.
    pub pieces: usize,
    /// Over all their epochs, but for those whose label the model was given.
    pub accuracy: f64,
    pub confidence: f64,
    /// The accuracy of the worst piece.
    pub worst: f64,
    /// The pieces with a mean confidence above 0.85 and an accuracy below 0.6.
    pub sure_and_wrong: usize,
}

#[derive(Clone, Copy)]
enum Condition {
    Whole,
    /// Into pieces of so many half hours.
    Cut(usize),
    HalfHoursWithLabels,
    /// The rest of the recording is the reference.
    HalfHoursWithReference,
    Distorted(Distortion),
    HalfHoursDistorted(Distortion),
    Only(Role),
}

/// The sums over one piece.
#[derive(Clone, Copy, Default)]
struct Tally {
    epochs: f64,
    right: f64,
    confidence: f64,
}

/// Conditions that no recording allows are left out.
pub(super) fn stress(
    validation: &CrossValidation<'_>,
    seed: u64,
    progress: &Progress,
) -> Result<Vec<StressFigures>, Error> {
    let conditions = Condition::all(validation);
    let mut all = Vec::new();
    for (index, condition) in conditions.iter().enumerate() {
        progress.advance(index as f32 / conditions.len() as f32)?;
        progress.detail(condition.name());
        let referenced = MAX_REFERENCED.div_ceil(validation.held_out.len().max(1));
        let of_recording =
            |held: &HeldOut<'_>| condition.tallies(held, referenced, seed, &progress.between(0.0, 0.0));
        let tallies: Vec<Vec<Tally>> =
            validation.held_out.par_iter().map(of_recording).collect::<Result<_, _>>()?;
        let tallies: Vec<Tally> = tallies.into_iter().flatten().filter(|tally| tally.epochs > 0.0).collect();
        let pooled = |sum: fn(&Tally) -> f64| {
            tallies.iter().map(sum).sum::<f64>() / tallies.iter().map(|own| own.epochs).sum::<f64>()
        };
        let is_sure_and_wrong = |own: &&Tally| {
            own.confidence > SURE_AND_WRONG.0 * own.epochs && own.right < SURE_AND_WRONG.1 * own.epochs
        };
        all.extend((!tallies.is_empty()).then(|| StressFigures {
            condition: condition.name(),
            pieces: tallies.len(),
            accuracy: pooled(|own| own.right),
            confidence: pooled(|own| own.confidence),
            worst: tallies.iter().map(|own| own.right / own.epochs).fold(1.0, f64::min),
            sure_and_wrong: tallies.iter().filter(is_sure_and_wrong).count(),
        }));
    }
    Ok(all)
}

impl Condition {
    fn all(validation: &CrossValidation<'_>) -> Vec<Self> {
        let mut all = vec![Self::Whole, Self::Cut(8), Self::Cut(2), Self::Cut(1), Self::HalfHoursWithLabels];
        // Distortions and references change the spectra, which some recipes do not read.
        if validation.held_out.iter().all(|held| held.model.0.recipe.reads_only_spectra()) {
            all.push(Self::HalfHoursWithReference);
            all.extend(Distortion::all().map(Self::Distorted));
            all.extend([Self::HalfHoursDistorted(Distortion::Heartbeat), Self::Only(Role::Eeg)]);
        }
        all
    }

    fn name(self) -> String {
        match self {
            Self::Whole => "whole recordings".into(),
            Self::Cut(1) => "half hours".into(),
            Self::Cut(2) => "hours".into(),
            Self::Cut(count) => format!("{} hours", count / 2),
            Self::HalfHoursWithLabels => format!("half hours, {LABELS} random labels"),
            Self::HalfHoursWithReference => "half hours, with a reference".into(),
            Self::Distorted(distortion) => distortion.to_string(),
            Self::HalfHoursDistorted(distortion) => format!("half hours, {distortion}"),
            Self::Only(role) => format!("{} alone", channel_set_name(&[role])),
        }
    }

    fn tallies(
        self,
        held: &HeldOut<'_>,
        referenced: usize,
        seed: u64,
        progress: &Progress,
    ) -> Result<Vec<Tally>, Error> {
        let recorded = &held.recording.measurements;
        let whole = match self {
            Self::Distorted(distortion) | Self::HalfHoursDistorted(distortion) => {
                distortion.applied(recorded)
            }
            Self::Only(role) => {
                let has_others = recorded.lead(role).is_some() && recorded.live().count() > 1;
                has_others.then(|| recorded.of_roles(&[role]))
            }
            _ => Some(recorded.clone()),
        };
        let Some(whole) = whole else { return Ok(Vec::new()) };
        let half_hours = match self {
            Self::Whole | Self::Distorted(_) | Self::Only(_) => {
                return Ok(vec![tally(held, &whole, &held.labels, &[], progress)?]);
            }
            Self::Cut(count) => count,
            _ => 1,
        };
        let epochs: Vec<usize> = (0..whole.grid.count).collect();
        let pieces = epochs
            .chunks_exact((half_hours as f64 * HALF_HOUR_S / whole.grid.length.seconds()).ceil() as usize);
        let has_reference = matches!(self, Self::HalfHoursWithReference);
        let stride = if has_reference { pieces.len().div_ceil(referenced).max(1) } else { 1 };
        let mut random = ChaCha8Rng::seed_from_u64(seed);
        let mut tallies = Vec::new();
        for piece in pieces.step_by(stride) {
            progress.check()?;
            let (start, end) = (piece[0], piece[0] + piece.len());
            let mut measurements = whole.of_epochs(piece);
            if has_reference {
                let rest = whole.of_epochs(&[&epochs[..start], &epochs[end..]].concat());
                let Ok(scaled) = measurements.with_reference(&rest) else { continue };
                measurements = scaled;
            }
            let labels = &held.labels[start..end];
            let mut given: Vec<(usize, Stage)> = Vec::new();
            if matches!(self, Self::HalfHoursWithLabels) {
                let known: Vec<_> =
                    labels.iter().enumerate().filter_map(|(epoch, label)| Some((epoch, (*label)?))).collect();
                given.extend(known.sample(&mut random, LABELS));
                given.sort_unstable();
            }
            tallies.push(tally(held, &measurements, labels, &given, progress)?);
        }
        Ok(tallies)
    }
}

/// Of no epochs if the model has nothing to go by.
fn tally(
    held: &HeldOut<'_>,
    measurements: &Measurements,
    labels: &[Option<Stage>],
    given: &[(usize, Stage)],
    progress: &Progress,
) -> Result<Tally, Error> {
    let mut tally = Tally::default();
    let prediction = match Scorer::new(measurements, Some(&held.model), progress) {
        Err(Error::NoFit { .. } | Error::NeedsSamples { .. }) => return Ok(tally),
        scorer => scorer.map_err(|error| error.in_member(&held.recording.name))?.predict(given),
    };
    let was_given = |Epoch(epoch): Epoch| given.iter().any(|&(own, _)| own == epoch);
    for (epoch, truth) in labelled(labels, &prediction).filter(|&(epoch, _)| !was_given(epoch)) {
        let Some(confidence) = prediction.confidence(epoch) else { continue };
        tally.epochs += 1.0;
        tally.right += f64::from(prediction.stage(epoch) == truth);
        tally.confidence += f64::from(confidence);
    }
    Ok(tally)
}
