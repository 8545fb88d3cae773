//! Versions 1 and 2 of the scoring file. Every later version of Dormouse must read both.
//!
//! Version 2 adds events, the link to video, the trigger's role and the rat. A file without any of them is written as
//! version 1, which a colleague's older Dormouse still opens. One with them it leaves untouched.
//!
//! Labels are stored as runs, which people can read. The prediction's numbers are stored as base64, which
//! keeps ten days of them exact, small and quick to write.

mod events;
mod prediction;
mod spot_check;
mod viewing;

use std::path::Path;
use std::sync::Arc;

use chrono::NaiveDateTime;
use dormouse_core::{
    Annotation, Assignment, Blinding, Edit, EpochGrid, EpochLength, Label, Mark, Recording, Role, Scoring,
    Setup, Source, Species, Stage,
};
use serde::{Deserialize, Serialize};

use self::events::{StoredEvents, StoredVideo};
pub(super) use self::prediction::StoredPrediction;
use self::spot_check::StoredSpotCheck;
use self::viewing::StoredViewing;
use super::SavedScoring;
use super::fingerprint::Fingerprint;
use super::place::digest;
use crate::error::Fault;
use crate::{disk, limits};

const FORMAT: &str = "dormouse-scoring";
const VERSION: u32 = 2;
const CLOCK: &str = "%Y-%m-%dT%H:%M:%S%.f";

#[derive(Debug, thiserror::Error)]
pub(super) enum Unreadable {
    #[error(
        "a newer Dormouse wrote it (format {0}; this one reads format {VERSION}), so it is left untouched. Please update"
    )]
    Newer(u64),
    #[error("it is damaged ({0})")]
    Damaged(String),
}

fn damaged(cause: impl ToString) -> Unreadable {
    Unreadable::Damaged(cause.to_string())
}

pub(super) struct Stored {
    pub(super) head: Head,
    body: Body,
}

/// The part that says what the file is, and how far the work has come.
#[derive(Serialize, Deserialize)]
pub(super) struct Head {
    format: String,
    version: u32,
    pub(super) saved: String,
    pub(super) recording: StoredRecording,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(super) rescue: Option<Rescue>,
    pub(super) animal: Option<String>,
    pub(super) scorer: String,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(super) blind: Option<StoredBlinding>,
    /// Why a version in the history was kept.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(super) kept: Option<String>,
    pub(super) done: bool,
    pub(super) epochs: usize,
    pub(super) scored: usize,
    pub(super) labelled: usize,
}

#[derive(Serialize, Deserialize)]
pub(super) struct StoredRecording {
    pub(super) name: String,
    start: Option<String>,
    /// The first channel's, for files that do not store it.
    pub(super) rate_hz: Option<f64>,
    pub(super) fingerprint: Fingerprint,
}

#[derive(Serialize, Deserialize)]
pub(super) struct StoredBlinding {
    pub(super) scorer: String,
    pub(super) revised: bool,
}

/// What a file in the data folder knows of where it belongs.
#[derive(Serialize, Deserialize)]
pub(super) struct Rescue {
    pub(super) recording: String,
    /// The digest of the recording's first bytes.
    pub(super) head: String,
    /// The digest of the scoring file beside the recording, all of which this work includes.
    pub(super) based_on: Option<String>,
}

#[derive(Serialize, Deserialize)]
struct Body {
    species: String,
    epoch_s: f64,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    age_years: Option<u8>,
    channels: Vec<StoredAssignment>,
    viewing: StoredViewing,
    notes: Vec<StoredNote>,
    /// The first epoch from zero, the number of epochs, the stage and its source.
    labels: Vec<(usize, usize, String, String)>,
    /// The first epoch from zero, and the number of epochs.
    artifacts: Vec<(usize, usize)>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    spot_check: Option<StoredSpotCheck>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    video: Option<StoredVideo>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    events: Vec<StoredEvents>,
    prediction: Option<StoredPrediction>,
}

#[derive(Serialize, Deserialize)]
struct StoredAssignment {
    role: String,
    label: String,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    minus: Option<String>,
}

#[derive(Serialize, Deserialize)]
struct StoredNote {
    onset_s: Option<f64>,
    duration_s: Option<f64>,
    text: String,
}

pub(crate) fn is_scoring_file(path: &Path) -> bool {
    let starts_like_one = |head: Vec<u8>| {
        let text = crate::text::decode(&head);
        text.trim_start().starts_with('{') && text.contains(FORMAT)
    };
    disk::file_name(path).ends_with(super::place::SUFFIX) || disk::head(path).is_ok_and(starts_like_one)
}

/// The scoring in a scoring file, and the start of its recording.
pub(crate) fn read_scoring(path: &Path) -> Result<(Scoring, Option<NaiveDateTime>), Fault> {
    let (stored, work) = Stored::decode(&disk::read_whole(path)?).map_err(Fault::new)?;
    let start =
        stored.head.recording.start.and_then(|start| NaiveDateTime::parse_from_str(&start, CLOCK).ok());
    Ok((work.scoring, start))
}

/// An editor may have added a byte-order mark.
fn json(bytes: &[u8]) -> &[u8] {
    bytes.strip_prefix("\u{feff}".as_bytes()).unwrap_or(bytes)
}

impl Head {
    pub(super) fn of_file(path: &Path) -> Result<Self, Unreadable> {
        Self::decode(&disk::read_whole(path).map_err(damaged)?)
    }

    pub(super) fn decode(bytes: &[u8]) -> Result<Self, Unreadable> {
        #[derive(Deserialize)]
        struct Versioned {
            version: u64,
        }
        match serde_json::from_slice::<Self>(json(bytes)) {
            Ok(head) if (1..=VERSION).contains(&head.version) && head.format == FORMAT => Ok(head),
            head => match serde_json::from_slice(json(bytes)) {
                Ok(Versioned { version }) if version > VERSION.into() => Err(Unreadable::Newer(version)),
                _ => Err(head.map_or_else(damaged, |_| damaged("it is no scoring file"))),
            },
        }
    }
}

impl Stored {
    pub(super) fn of(work: &SavedScoring, fingerprint: &Fingerprint, recording: &Recording) -> Self {
        let (setup, scoring) = (&work.setup, &work.scoring);
        let video = StoredVideo::of(scoring.video());
        let fits_version_1 = scoring.events().is_empty()
            && video.is_none()
            && setup.species != Species::Rat
            && setup.assignments.iter().all(|own| own.role != Role::Trigger);
        let head = Head {
            format: FORMAT.to_owned(),
            version: if fits_version_1 { 1 } else { VERSION },
            saved: chrono::Local::now().format("%Y-%m-%dT%H:%M:%S").to_string(),
            recording: StoredRecording {
                name: recording.name.clone(),
                start: recording.start.map(|start| start.format(CLOCK).to_string()),
                rate_hz: recording
                    .channels
                    .first()
                    .map(|channel| channel.rate_hz)
                    .filter(|&rate_hz| rate_hz > 0.0),
                fingerprint: fingerprint.clone(),
            },
            rescue: None,
            animal: setup.animal.clone(),
            scorer: work.scorer.clone(),
            blind: scoring
                .blinding()
                .map(|own| StoredBlinding { scorer: own.scorer.clone(), revised: own.is_revised }),
            kept: None,
            done: work.done,
            epochs: scoring.grid().count,
            scored: scoring.stages().filter(|&stage| stage != Stage::Unscored).count(),
            labelled: scoring.labelled(),
        };
        let label = |(first, count, label): (usize, usize, Option<Label>)| {
            Some((first, count, label?.stage().name().to_owned(), label?.source().key().to_owned()))
        };
        let assignment = |own: &Assignment| StoredAssignment {
            role: own.role.key().to_owned(),
            label: own.label.clone(),
            minus: own.minus.clone(),
        };
        let note = |own: &Annotation| StoredNote {
            onset_s: Some(own.onset_s),
            duration_s: Some(own.duration_s),
            text: own.text.clone(),
        };
        let body = Body {
            species: setup.species.key().to_owned(),
            epoch_s: scoring.grid().length.seconds(),
            age_years: work.setup.age_years,
            channels: setup.assignments.iter().map(assignment).collect(),
            viewing: StoredViewing::of(&work.viewing),
            notes: scoring.notes().iter().map(note).collect(),
            labels: runs(scoring, |mark| mark.label).filter_map(label).collect(),
            artifacts: runs(scoring, |mark| mark.artifact)
                .filter(|run| run.2)
                .map(|run| (run.0, run.1))
                .collect(),
            spot_check: scoring.spot_check().map(StoredSpotCheck::of),
            video,
            events: StoredEvents::of(scoring.events()),
            prediction: scoring.prediction().map(|prediction| StoredPrediction::of(prediction)),
        };
        Self { head, body }
    }

    /// Marks the file as one for the data folder. `beside` is the scoring file that it stands in for.
    pub(super) fn rescued(mut self, recording: &Path, head: &str, beside: Option<&[u8]>) -> Self {
        let recording = recording.to_string_lossy().into_owned();
        self.head.rescue = Some(Rescue { recording, head: head.to_owned(), based_on: beside.map(digest) });
        self
    }

    pub(super) fn to_bytes(&self) -> Vec<u8> {
        #[derive(Serialize)]
        struct Whole<'a> {
            #[serde(flatten)]
            head: &'a Head,
            #[serde(flatten)]
            body: &'a Body,
        }
        let whole = Whole { head: &self.head, body: &self.body };
        serde_json::to_vec(&whole).expect("structs of text and numbers are always valid JSON")
    }

    pub(super) fn decode(bytes: &[u8]) -> Result<(Self, SavedScoring), Unreadable> {
        let stored =
            Self { head: Head::decode(bytes)?, body: serde_json::from_slice(json(bytes)).map_err(damaged)? };
        stored.work().map(|work| (stored, work))
    }

    fn work(&self) -> Result<SavedScoring, Unreadable> {
        let (head, body) = (&self.head, &self.body);
        limits::check_epochs(head.epochs).map_err(damaged)?;
        let grid = EpochGrid {
            length: EpochLength::from_seconds(body.epoch_s).map_err(damaged)?,
            count: head.epochs,
        };
        let assignment = |own: &StoredAssignment| {
            Ok(Assignment {
                role: known(Role::from_key, &own.role)?,
                label: own.label.clone(),
                minus: own.minus.clone(),
            })
        };
        let setup = Setup {
            species: known(Species::from_key, &body.species)?,
            epoch_length: grid.length,
            assignments: body.channels.iter().map(assignment).collect::<Result<_, _>>()?,
            animal: head.animal.clone(),
            age_years: body.age_years,
        };
        let note = |own: &StoredNote| Annotation {
            onset_s: own.onset_s.unwrap_or(0.0),
            duration_s: own.duration_s.unwrap_or(0.0),
            text: own.text.clone(),
        };
        let mut scoring = Scoring::with_marks(grid, body.marks(grid.count)?);
        let prediction = body.prediction.as_ref().map(StoredPrediction::prediction).transpose()?;
        scoring.apply(Edit::Prediction(prediction.map(Arc::new)));
        scoring
            .apply(Edit::SpotCheck(body.spot_check.as_ref().map(StoredSpotCheck::spot_check).transpose()?));
        let blinding =
            |own: &StoredBlinding| Blinding { scorer: own.scorer.clone(), is_revised: own.revised };
        scoring.apply(Edit::Blinding(head.blind.as_ref().map(blinding)));
        scoring.apply(Edit::Notes(body.notes.iter().map(note).collect()));
        for events in &body.events {
            scoring.apply(events.edit()?);
        }
        scoring
            .apply(Edit::Video(body.video.as_ref().map(StoredVideo::link).transpose()?.unwrap_or_default()));
        Ok(SavedScoring {
            setup,
            scoring,
            scorer: head.scorer.clone(),
            viewing: body.viewing.viewing(),
            done: head.done,
        })
    }
}

/// Each run's first epoch, length and value.
fn runs<T: PartialEq>(
    scoring: &Scoring,
    value: impl Fn(&Mark) -> T,
) -> impl Iterator<Item = (usize, usize, T)> {
    let mut runs: Vec<(usize, usize, T)> = Vec::new();
    for (epoch, own) in scoring.marks().map(value).enumerate() {
        match runs.last_mut() {
            Some((_, count, last)) if *last == own => *count += 1,
            _ => runs.push((epoch, 1, own)),
        }
    }
    runs.into_iter()
}

fn known<T>(from_key: impl Fn(&str) -> Option<T>, key: &str) -> Result<T, Unreadable> {
    from_key(key).ok_or_else(|| damaged(format_args!("{} means nothing here", crate::text::quoted(key))))
}

impl Body {
    fn marks(&self, epochs: usize) -> Result<Vec<Mark>, Unreadable> {
        let mut marks = vec![Mark::default(); epochs];
        let in_order = |next: &mut usize, first: usize, count: usize| {
            let run = first..first.saturating_add(count);
            let fits = first >= std::mem::replace(next, run.end) && run.end <= epochs;
            fits.then_some(run)
                .ok_or_else(|| damaged(format_args!("the run from epoch {first} does not fit")))
        };
        let mut next = 0;
        for (first, count, stage, source) in &self.labels {
            let label = match (known(Stage::named, stage)?, known(Source::from_key, source)?) {
                (stage, Source::Technician) => Label::Technician(stage),
                (stage, Source::Imported) => Label::Imported(stage),
                (_, Source::Model) => return Err(damaged("a label is credited to a model")),
            };
            marks[in_order(&mut next, *first, *count)?].iter_mut().for_each(|mark| mark.label = Some(label));
        }
        let mut next = 0;
        for &(first, count) in &self.artifacts {
            marks[in_order(&mut next, first, count)?].iter_mut().for_each(|mark| mark.artifact = true);
        }
        Ok(marks)
    }
}
