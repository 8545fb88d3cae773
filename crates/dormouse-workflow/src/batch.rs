//! Scoring many recordings with nobody watching. Every question is asked beforehand.

use std::path::{Path, PathBuf};

use anyhow::{Context as _, ensure};
use dormouse_core::{Cancelled, Progress, Setup, SetupStatus};
use dormouse_formats::DataFolder;

use crate::{AutoScoring, Earlier, RecordingFile, RememberedSetup};

/// Files with the same channels, whose setup nobody has confirmed.
#[derive(Debug)]
#[non_exhaustive]
pub struct Unconfirmed {
    pub first: RecordingFile,
    /// As [`RecordingFile::setups`] gives them for the first.
    pub setups: Vec<(Setup, SetupStatus)>,
    pub files: usize,
}

/// What became of one file.
#[derive(Debug, Default)]
#[non_exhaustive]
pub struct Outcome {
    /// How many of its animals were scored.
    pub scored: usize,
    pub warnings: Vec<String>,
    pub failures: Vec<anyhow::Error>,
}

/// One for each new set of channels. A file that cannot be scored at all is left for [`score`] to report.
pub fn unconfirmed(
    paths: &[PathBuf],
    remembered: &[RememberedSetup],
    data: &DataFolder,
    progress: &Progress,
) -> Result<Vec<Unconfirmed>, Cancelled> {
    let mut found: Vec<Unconfirmed> = Vec::new();
    for (index, path) in paths.iter().enumerate() {
        progress.advance(index as f32 / paths.len() as f32)?;
        let Ok(file) = RecordingFile::open(path, None, data) else { continue };
        let setups = file.setups(None, remembered);
        let is_open = |(setup, status): &(Setup, SetupStatus)| {
            *status != SetupStatus::Confirmed && setup.grid(&file.recording).is_ok()
        };
        if setups.iter().any(is_open) {
            match found.iter_mut().find(|other| other.first.recording.labels() == file.recording.labels()) {
                Some(other) => other.files += 1,
                None => found.push(Unconfirmed { first: file, setups, files: 1 }),
            }
        }
    }
    Ok(found)
}

/// Scores and saves each animal of the file that is `wanted` and not scored yet, with the model in use.
/// A guessed setup is never scored, since the scoring file would make it count as confirmed.
pub fn score(
    path: &Path,
    wanted: impl Fn(&Setup) -> bool,
    remembered: &[RememberedSetup],
    data: &DataFolder,
    progress: &Progress,
) -> Outcome {
    let mut outcome = Outcome::default();
    let file = match RecordingFile::open(path, None, data) {
        Ok(file) => file,
        Err(error) if error.questions().is_empty() => {
            return Outcome { failures: vec![error.into()], ..outcome };
        }
        Err(error) => {
            return Outcome { failures: vec![anyhow::anyhow!("{error}. Open it once to say")], ..outcome };
        }
    };
    for (setup, status) in file.setups(None, remembered).into_iter().filter(|(setup, _)| wanted(setup)) {
        if let Err(error) = score_animal(&file, setup, status, &mut outcome, progress) {
            outcome.failures.push(error);
        }
    }
    outcome
}

fn score_animal(
    file: &RecordingFile,
    setup: Setup,
    status: SetupStatus,
    outcome: &mut Outcome,
    progress: &Progress,
) -> anyhow::Result<()> {
    let name = &file.recording.name;
    let name = setup.animal.as_ref().map_or(name.clone(), |animal| format!("{name} ({animal})"));
    setup.grid(&file.recording).context(name.clone())?;
    ensure!(status == SetupStatus::Confirmed, "{name}: its species, epochs and roles were not confirmed");
    let (mut session, mut store) = file.load(setup, Earlier::Ask)?;
    if !session.was_scored {
        session.look_for_other_labels();
        session.score(&AutoScoring::default(), progress).context(name.clone())?;
        session.save(&mut store)?;
        outcome.scored += 1;
    }
    outcome.warnings.extend(session.warnings.iter().map(|warning| format!("{name}: {warning}")));
    Ok(())
}
