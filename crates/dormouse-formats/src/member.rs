//! Loading one member of a cohort with all that is needed to train on it or analyse it.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use dormouse_core::{
    Body, EpochLength, Member, MemorySamples, Recording, ScoredRecording, Scoring, Setup, SetupStatus,
    Species, Stage,
};

use crate::disk::DataFolder;
use crate::error::{FileError, Question, Result};
use crate::recording::{OpenOptions, is_scores, open_recording_with};
use crate::resample::resample;
use crate::scores::{ImportOptions, read_scores};
use crate::store::{SavedScoring, read_work_noting, remembered_rate, saved_animals};

/// What overrules the files.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct LoadOptions {
    pub species: Option<Species>,
    pub epoch_length: Option<EpochLength>,
    /// For recordings that do not store their sampling rate.
    pub rate_hz: Option<f64>,
}

/// The stages come from the member's `scores`, or else from the scoring file, or else from a power table's
/// own column. Without any of these the scoring is unscored. Roles are the scoring file's, or else guessed.
/// So is the species, unless the member's column `species` gives it.
pub fn load_member(member: &Member, data: &DataFolder) -> Result<ScoredRecording> {
    load_member_with(member, data, &LoadOptions::default()).map(|(scored, _)| scored)
}

/// Like [`load_member`], and also says what was repaired or assumed.
pub fn load_member_with(
    member: &Member,
    data: &DataFolder,
    options: &LoadOptions,
) -> Result<(ScoredRecording, Vec<String>)> {
    let path = &member.recording;
    let in_cohort = member.traits.get("species").and_then(|name| Species::from_key(name));
    let options = &LoadOptions { species: options.species.or(in_cohort), ..*options };
    let recording = match reopen_recording(path, options.rate_hz, data) {
        Err(_) if member.scores.is_none() && is_scores(path) => return load_hypnogram(path, options),
        opened => opened?,
    };
    let mut remarks = recording.repairs.clone();
    let animal = animal_of(member, &recording, data)?;
    let work = match read_work_noting(path, &recording, animal.as_deref(), data) {
        Ok((work, notices)) => {
            remarks.extend(notices.into_iter().map(|notice| notice.text));
            work
        }
        // With scores from elsewhere, the scoring file would have given the roles only.
        Err(error) if member.scores.is_some() => {
            remarks.push(error.cause());
            None
        }
        Err(error) => return Err(error),
    };
    let scores =
        member.scores.clone().or_else(|| overlooked_scores(path, &recording, work.as_ref()?, &mut remarks));
    let scores =
        scores.or_else(|| (work.is_none() && crate::holds_sirenia_scores(path)).then(|| path.clone()));
    let chosen = options.species.or(work.as_ref().map(|work| work.setup.species));
    let options = &LoadOptions { species: chosen, ..*options };
    let scoring = scoring_of(scores.as_deref(), &recording, work.as_ref(), options, &mut remarks)?;
    let guessed = || scoring.as_ref().and_then(species_of).or_else(|| Species::guess(&recording));
    let species = chosen.or_else(guessed).unwrap_or_default();
    if let Some(stage) = scoring.iter().flat_map(Scoring::stages).find(|stage| stage.is_foreign_to(species)) {
        remarks.push(format!(
            "It is taken as {}, as it was set up, although it has the stage {stage}.",
            species.key()
        ));
    }
    let mut setup = match work {
        Some(work) => Setup { species, ..work.setup },
        None => guessed_setup(&recording, species, animal.as_deref(), &mut remarks),
    };
    let age = member.traits.get("age").and_then(|age| age.replace(',', ".").parse::<f64>().ok());
    setup.age_years =
        age.filter(|years| (0.0..=150.0).contains(years)).map(|years| years as u8).or(setup.age_years);
    setup.epoch_length =
        options.epoch_length.or(scoring.as_ref().map(|own| own.grid().length)).unwrap_or(setup.epoch_length);
    let grid = setup.grid(&recording).map_err(|error| FileError::new(path, error))?;
    let scoring = scoring.map_or_else(|| Scoring::unscored(grid), |scoring| resample(&scoring, grid));
    Ok((ScoredRecording { recording: Arc::new(recording), setup, scoring }, remarks))
}

/// A score file by itself, as a recording without channels.
fn load_hypnogram(path: &Path, options: &LoadOptions) -> Result<(ScoredRecording, Vec<String>)> {
    let imported = read_scores(
        path,
        None,
        options.epoch_length,
        &ImportOptions { own_stages: true, ..ImportOptions::default() },
    )?;
    let scoring = imported.scoring;
    let no_signals = Body::Signals(Arc::new(MemorySamples(Vec::new())));
    let mut recording =
        Recording::new(crate::disk::file_name(path), scoring.grid().duration_s(), Vec::new(), no_signals);
    recording.start = imported.start;
    let species = options.species.or(species_of(&scoring)).unwrap_or_default();
    let setup = Setup { epoch_length: scoring.grid().length, ..Setup::guess(&recording, species) };
    Ok((ScoredRecording { recording: Arc::new(recording), setup, scoring }, imported.remarks))
}

/// Opens a recording. One that stores no sampling rate gets `rate_hz`, or else the rate at which it was scored.
pub fn reopen_recording(path: &Path, rate_hz: Option<f64>, data: &DataFolder) -> Result<Recording> {
    match open_recording_with(path, &OpenOptions { rate_hz }) {
        Err(error) if error.questions().contains(&Question::SamplingRate) => {
            open_recording_with(path, &OpenOptions { rate_hz: remembered_rate(path, data) })
        }
        opened => opened,
    }
}

/// The species and epoch length of the Scores CSV beside a recording, if its stages tell.
pub fn scored_as(path: &Path, recording: &Recording) -> Option<(Species, EpochLength)> {
    let scores =
        if crate::holds_sirenia_scores(path) { path.to_owned() } else { crate::scores_beside(path, None) };
    let scoring =
        scoring_of(Some(&scores), recording, None, &LoadOptions::default(), &mut Vec::new()).ok()??;
    Some((species_of(&scoring)?, scoring.grid().length))
}

/// Labs also use a column `animal` for plain identifiers, which select nothing in a file with one animal.
fn animal_of(member: &Member, recording: &Recording, data: &DataFolder) -> Result<Option<String>> {
    let saved = saved_animals(&member.recording, data);
    let guessed = Setup::guess_animals(recording, Species::default()).into_iter().map(|setup| setup.animal);
    let mut named: Vec<String> = saved.iter().cloned().chain(guessed).flatten().collect();
    named.sort();
    named.dedup();
    let wanted =
        member.animal.as_ref().and_then(|wanted| named.iter().find(|name| name.eq_ignore_ascii_case(wanted)));
    match (wanted, &saved[..], &member.animal) {
        (Some(name), ..) | (None, [Some(name)], None) => Ok(Some(name.clone())),
        _ if named.is_empty() || saved.contains(&None) => Ok(None),
        _ => Err(FileError::new(
            &member.recording,
            format_args!(
                "it holds the animals {}; name one with --animal, or in a cohort's column \"animal\"",
                named.join(", ")
            ),
        )),
    }
}

/// The Scores CSV beside the recording, if it has people's labels and the scoring file only a model's stages.
fn overlooked_scores(
    path: &Path,
    recording: &Recording,
    work: &SavedScoring,
    remarks: &mut Vec<String>,
) -> Option<PathBuf> {
    let scores = crate::scores_beside(path, work.setup.animal.as_deref());
    let lacking =
        Some(crate::labels_lacking(&work.scoring, &scores, recording)).filter(|&lacking| lacking > 0)?;
    let (name, is_preferred) = (crate::disk::file_name(&scores), work.scoring.labelled() == 0);
    remarks.push(if is_preferred {
        format!("The labels in {name} were used, since the scoring file has only a model's stages.")
    } else {
        format!(
            "The scoring file was used, although {name} has labels on {lacking} epochs where it has none."
        )
    });
    is_preferred.then_some(scores)
}

fn scoring_of(
    scores: Option<&Path>,
    recording: &Recording,
    work: Option<&SavedScoring>,
    options: &LoadOptions,
    remarks: &mut Vec<String>,
) -> Result<Option<Scoring>> {
    let Some(scores) = scores else {
        let table = recording.power_table().filter(|table| !table.marks.is_empty()).map(|table| {
            let grid = dormouse_core::EpochGrid { length: table.epoch_length, count: table.marks.len() };
            Scoring::with_marks(grid, table.marks.clone())
        });
        let saved = work.map(|work| work.scoring.clone());
        let has_stages =
            saved.as_ref().is_some_and(|saved| saved.stages().any(|stage| stage != Stage::Unscored));
        return Ok(if has_stages { saved } else { table.or(saved) });
    };
    let import = ImportOptions { own_stages: true, ..ImportOptions::default() };
    let mut imported = read_scores(scores, Some(recording), options.epoch_length, &import)?;
    let is_chosen = options.epoch_length.is_some() || recording.power_table().is_some();
    if !is_chosen && EpochLength::chosen(imported.scoring.grid().length.seconds()).is_err() {
        let usual =
            options.species.or(species_of(&imported.scoring)).unwrap_or_default().usual_epoch_length();
        imported = read_scores(scores, Some(recording), Some(usual), &import)?;
    }
    remarks.extend(
        imported.remarks.iter().map(|remark| format!("{}: {remark}", crate::disk::file_name(scores))),
    );
    Ok(Some(imported.scoring))
}

fn species_of(scoring: &Scoring) -> Option<Species> {
    scoring.stages().find_map(Stage::species)
}

fn guessed_setup(
    recording: &Recording,
    species: Species,
    animal: Option<&str>,
    remarks: &mut Vec<String>,
) -> Setup {
    let mut proposed = Setup::propose(recording, species);
    let own = proposed.iter().position(|(setup, _)| setup.animal.as_deref() == animal);
    let (setup, status) = proposed.swap_remove(own.unwrap_or(0));
    if status == SetupStatus::FromSignals {
        let roles: Vec<String> =
            setup.assignments.iter().map(|each| format!("{} as {}", each.label, each.role)).collect();
        remarks.push(format!(
            "The labels name no kind of signal; by the signals themselves, it takes {}.",
            roles.join(", ")
        ));
    }
    setup
}
