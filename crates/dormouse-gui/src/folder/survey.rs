//! What the folder's table shows of each recording, read in the background while it is on screen.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use dormouse_core::{SetupStatus, Species, Stage};
use dormouse_formats::{DataFolder, RecordingState};
use dormouse_workflow::{RecordingFile, RememberedSetup};

use super::{Entry, Folder};
use crate::jobs::{Job, Jobs, Outcome};
use crate::settings::Settings;
use crate::strip::Strip;

/// A recording's path, and the animal.
type Key = (PathBuf, Option<String>);

#[derive(Default)]
pub(super) struct Glance {
    /// With whether it is only a guess.
    pub(super) species: Option<(Species, bool)>,
    pub(super) duration_s: Option<f64>,
    pub(super) hypnogram: Strip,
    /// Of the epochs that have a stage.
    pub(super) shares: BTreeMap<Stage, f64>,
    /// Epochs in the review queue, if a model has scored it.
    pub(super) to_review: Option<usize>,
    pub(super) warnings: Vec<String>,
    pub(super) error: Option<String>,
}

#[derive(Default)]
pub(super) struct Survey {
    /// Each with the state that it was read in; `None` once that may have changed unseen.
    read: BTreeMap<Key, (Option<RecordingState>, Glance)>,
    reading: Option<(Key, RecordingState)>,
    job: Option<Job<Glance>>,
}

impl Survey {
    pub(super) fn glance(&self, entry: &Entry) -> Option<&Glance> {
        self.read.get(&key(entry)).map(|(_, glance)| glance)
    }

    pub(super) fn outdate(&mut self, key: &Key) {
        if let Some((state, _)) = self.read.get_mut(key) {
            *state = None;
        }
    }
}

fn key(entry: &Entry) -> Key {
    (entry.path.clone(), entry.animal.clone())
}

impl Folder {
    /// Reads one recording at a time, so that the table fills as it goes.
    pub(crate) fn poll_survey(&mut self, jobs: &Jobs, data: &DataFolder, settings: &Settings) {
        let survey = &mut self.survey;
        if let Some(outcome) = Job::take(&mut survey.job)
            && let Some((key, state)) = survey.reading.take()
        {
            let glance = match outcome {
                Outcome::Done(glance) => glance,
                Outcome::Failed(cause) => Glance { error: Some(cause), ..Glance::default() },
                Outcome::Cancelled => Glance::default(),
            };
            survey.read.insert(key, (Some(state), glance));
        }
        let is_due = |entry: &&Entry| {
            survey.read.get(&key(entry)).is_none_or(|(state, _)| state.as_ref() != Some(&entry.state))
        };
        if survey.job.is_none()
            && self.listing.is_none()
            && let Some(entry) = self.entries.iter().find(is_due)
        {
            let ((path, animal), data, remembered) = (key(entry), data.clone(), settings.remembered.clone());
            survey.reading = Some((key(entry), entry.state.clone()));
            survey.job = Some(jobs.start_quietly(move |_| read(&path, animal, &remembered, &data)));
        }
    }
}

fn read(
    path: &Path,
    animal: Option<String>,
    remembered: &[RememberedSetup],
    data: &DataFolder,
) -> anyhow::Result<Glance> {
    let file = RecordingFile::open(path, None, data)?;
    let setups = file.setups(None, remembered);
    let (setup, status) = setups.iter().find(|(setup, _)| setup.animal == animal).unwrap_or(&setups[0]);
    let mut glance = Glance {
        species: Some((setup.species, *status != SetupStatus::Confirmed)),
        duration_s: Some(file.recording.duration_s),
        warnings: file.recording.repairs.clone(),
        ..Glance::default()
    };
    let session = match file.read(setup.clone()) {
        Ok(session) => session,
        // Its roles are asked for when it is opened.
        Err(_) if *status != SetupStatus::Confirmed && setup.grid(&file.recording).is_ok() => {
            return Ok(glance);
        }
        Err(error) => return Ok(Glance { error: Some(format!("{error:#}")), ..glance }),
    };
    let own_stages = file.recording.power_table().filter(|_| session.is_new).map(|table| table.marks.clone());
    let scoring = match own_stages {
        Some(marks) => dormouse_core::Scoring::with_marks(session.work.scoring.grid(), marks),
        None => session.work.scoring,
    };
    // Reading warns of nothing but a saved scoring that cannot be used.
    glance.error = session.warnings.into_iter().next();
    glance.hypnogram = Strip::of(&scoring);
    let staged = scoring.stages().filter(|stage| stage.is_state()).count();
    for stage in scoring.stages().filter(|stage| stage.is_state()) {
        *glance.shares.entry(stage).or_default() += 1.0 / staged as f64;
    }
    if let Some(prediction) = scoring.prediction() {
        glance.warnings.extend(prediction.warnings.iter().cloned());
        glance.to_review = Some(
            crate::document::pending_epochs(&scoring, &dormouse_staging::review_queue(&scoring)).epochs(),
        );
    }
    Ok(glance)
}
