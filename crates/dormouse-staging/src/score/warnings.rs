//! What limits trust in a prediction, in words for the user.

use dormouse_core::{Epoch, Prediction, Species, Stage};

use super::rem::LONGEST_REM_S;
use crate::features::{View, masks};
use crate::measure::MeasuredLead;
use crate::model::Expert;
use crate::roles::is_rhythmic;
use crate::{LevelStep, Measurements, Model, RecipeKind, series};

/// A shorter recording seldom holds enough of each stage to be compared with itself.
const SHORT_S: f64 = 1200.0;

/// With less than this share of sleep, or of wake, there is nothing to set the other against.
const SCARCE: f32 = 0.05;

/// Not even rebound sleep has a larger share of REM.
const MAX_REM: f32 = 0.4;

const MAX_NAMED_STEPS: usize = 4;

/// A mean confidence below this is remarked on. Five stages leave more room for doubt than three.
fn unsure_below(species: Species) -> f32 {
    if species.is_clinical() { 0.65 } else { 0.8 }
}

/// `None` for a model of the recording's own species.
pub(super) fn of_species(measurements: &Measurements, model: &Model) -> Option<String> {
    let own = model.species().key();
    let given = measurements.species.key();
    (own != given).then(|| match model.suits(measurements.species) {
        true => format!(
            "The model {} has seen no {given}. Check its stages, or train a {given} model.",
            model.title()
        ),
        false => format!("This is a {own} model, and the recording is set up as {given}."),
    })
}

/// How the recording differs from what the model was trained on.
pub(super) fn of_fit(
    measurements: &Measurements,
    model: &Model,
    expert: &Expert,
    leads: &[&MeasuredLead],
) -> Vec<String> {
    let mut warnings = Vec::new();
    if model.0.extras.age && measurements.age_years.is_none() {
        warnings.push("The model takes age into account, and none was given.".into());
    }
    let (length, trained) = (measurements.grid.length, expert.epoch_length);
    // Segments are as long as ever, whatever the epochs.
    if expert.view != View::Alone
        && model.recipe() != RecipeKind::Lfp
        && !(0.6..=1.7).contains(&(length.seconds() / trained.seconds()))
    {
        warnings.push(format!(
            "The model was trained on epochs of {trained}, and may do worse on these of {length}."
        ));
    }
    for (bands, lead) in expert.roles.iter().filter_map(|&role| model.0.recipe.lead(role)).zip(leads) {
        if lead.role != bands.role {
            warnings.push(format!("\"{}\" stood in for the {} channel.", lead.name, bands.role));
        }
        if !bands
            .broad
            .iter()
            .chain(&bands.narrow)
            .all(|span| span.is_resolved_by(&lead.spans) || span.0 == 0.0)
        {
            warnings.push(format!(
                "\"{}\" has fewer or coarser bands than the model was trained on, so expect more errors.",
                lead.name
            ));
        }
    }
    if model.recipe() == RecipeKind::Mls {
        warnings.extend(masks(measurements, &[]));
    }
    let cortical = |expert: &Expert| expert.roles.iter().any(|&role| is_rhythmic(role));
    if !cortical(expert) && model.0.experts.iter().any(cortical) {
        warnings.push("Without a working EEG the model cannot tell REM from NREM well.".into());
    }
    warnings
}

/// Where the level of each lead stepped, for a model that follows it. `input` may go on beyond `epochs`.
pub(super) fn of_steps(input: &Measurements, epochs: usize) -> Vec<String> {
    let mut steps = input.level_steps();
    steps.retain(|step| step.epoch.0 < epochs);
    let of_lead = |steps: &[LevelStep]| {
        let place = |step: &LevelStep| {
            let seconds = input.grid.onset_s(step.epoch) as u64;
            let time = format!("{}:{:02}:{:02}", seconds / 3600, seconds / 60 % 60, seconds % 60);
            format!("to {:.2} times at epoch {} ({time} from the start)", step.factor, step.epoch.number())
        };
        let mut places: Vec<String> = steps.iter().take(MAX_NAMED_STEPS).map(place).collect();
        places.extend(
            (steps.len() > MAX_NAMED_STEPS)
                .then(|| format!("and in {} more places", steps.len() - MAX_NAMED_STEPS)),
        );
        format!(
            "The amplitude of \"{}\" steps {}. Scoring allows for each step in gain; spectra and reports keep the recorded amplitudes.",
            steps[0].lead,
            places.join(", ")
        )
    };
    steps.chunk_by(|a, b| a.lead == b.lead).map(of_lead).collect()
}

/// Of the longest bout of REM, if that is longer than rodents have.
pub(super) fn of_long_rem(measurements: &Measurements, prediction: &Prediction) -> Option<String> {
    let epochs: Vec<Epoch> = measurements.grid.all().iter().collect();
    let longest =
        epochs.split(|&epoch| prediction.stage(epoch) != Stage::Rem).max_by_key(|bout| bout.len())?;
    let seconds = longest.len() as f64 * measurements.grid.length.seconds();
    (seconds > 1.5 * LONGEST_REM_S && !measurements.species.is_clinical()).then(|| {
        format!(
            "The bout of REM from epoch {} lasts {seconds:.0} s, which is rare. Check that it is not Wake.",
            longest[0].number()
        )
    })
}

pub(super) fn is_unsure(measurements: &Measurements, prediction: &Prediction) -> bool {
    let confidences = measurements.grid.all().iter().filter_map(|epoch| prediction.confidence(epoch));
    series::mean(confidences) < unsure_below(measurements.species)
}

/// Where the recording gives the model too little to go by.
pub(super) fn of_outcome(measurements: &Measurements, prediction: &Prediction) -> Vec<String> {
    let grid = measurements.grid;
    let stages: Vec<Stage> =
        grid.all().iter().map(|epoch| prediction.stage(epoch)).filter(|stage| stage.is_state()).collect();
    let mut warnings = Vec::new();
    if stages.len() < grid.count {
        warnings.push(format!(
            "{} epochs have no signal to score, and were left unscored.",
            grid.count - stages.len()
        ));
    }
    if stages.len() as f64 * grid.length.seconds() < SHORT_S && !measurements.has_reference() {
        warnings.push(
            "The recording is too short for the model to tell stages apart reliably. Check all of it.".into(),
        );
    }
    let asleep = series::mean(stages.iter().map(|stage| f32::from(stage.is_sleep())));
    let scarce =
        [(asleep < SCARCE, "sleep"), (asleep > 1.0 - SCARCE && !measurements.species.is_clinical(), "wake")]
            .into_iter()
            .find(|(scarce, _)| *scarce && !measurements.has_reference());
    if let Some((_, state)) = scarce {
        warnings.push(format!(
            "Little or no {state} was found. With nothing to compare, the model cannot tell for sure: spot-check it."
        ));
    }
    let share = |wanted: Stage| series::mean(stages.iter().map(|&stage| f32::from(stage == wanted)));
    let only = prediction.stages().iter().find(|&&stage| share(stage) > 1.0 - SCARCE);
    if let (None, Some(stage)) = (scarce, only)
        && !measurements.has_reference()
    {
        warnings
            .push(format!("Nearly all of it was scored as {stage}. Check the channels' roles and signals."));
    }
    if share(Stage::Rem) > MAX_REM {
        warnings.push("There is more REM than is likely. Check the channels' roles and signals.".into());
    }
    if is_unsure(measurements, prediction) {
        warnings.push(
            "The model is unsure of much of this recording. Check the channels' roles and signals.".into(),
        );
    }
    warnings
}
