//! The open recording, with its scoring and all that the window has worked out about it.
//!
//! `actions` applies keys and gestures to the `cursor`, the `viewport` and the scoring, and `saving` keeps that on disk.
//! `summary` and `runs` hold the scoring as it is drawn. Background jobs fill in the rest: each `track` has a `trace`
//! and an `overview` (a `spectrogram`, or a power), `stager` runs the model, `review` ranks its doubts, and `reasons`
//! explains the current epoch. `spot_check` asks for stages without showing the model's, `second` compares with
//! another scorer, `measurement` measures a stretch of a trace, and `versions` keeps and restores the history.
//! `following` takes in what the rig goes on writing. `lanes` holds the events, which `event_actions` edits, and `video`
//! the frame at the cursor. `measuring_overviews` fills in the overviews, at first from `last_overviews`.

mod actions;
mod cursor;
mod event_actions;
mod following;
mod lanes;
mod last_overviews;
mod measurement;
mod measuring_overviews;
mod overview;
mod reasons;
mod review;
mod runs;
mod saving;
mod second;
mod spectrogram;
mod spot_check;
mod stager;
mod summary;
mod trace;
mod track;
mod versions;
mod video;
mod viewport;

use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};
use std::time::{Duration, Instant};

use dormouse_core::{
    Annotation, Edit, Epoch, EpochGrid, History, Prediction, ScoredRecording, Scoring, Setup,
};
use dormouse_workflow::{RecordingFile, Session, Swap};

pub(crate) use actions::Gesture;
use cursor::Cursor;
pub(crate) use lanes::Lane;
use lanes::Lanes;
use measurement::Measuring;
pub(crate) use measurement::Stretch;
use measuring_overviews::Measured;
pub(crate) use overview::{Overview, OverviewKind, decibels};
use reasons::Reasons;
use review::Review;
pub(crate) use review::pending_epochs;
pub(crate) use runs::Runs;
pub(crate) use saving::SaveState;
use saving::Saving;
pub(crate) use second::{SecondScoring, agreement_between, figures};
pub(crate) use spectrogram::Spectrogram;
use stager::Stager;
use summary::Confidence;
pub(crate) use summary::Summary;
pub(crate) use trace::Trace;
pub(crate) use track::Track;
pub(crate) use video::Footage;
use video::VideoState;
use viewport::Viewport;
pub(crate) use viewport::{Scale, Span};

use crate::clock::Clock;
use crate::jobs::{Job, Jobs, Outcome};
use crate::message::{Message, Outbox};
use crate::opening::{Animal, Blind, Loaded, Request};
use crate::settings::Settings;

/// How long a frame waits for samples before it is drawn without them.
const MAX_TRACE_WAIT: Duration = Duration::from_millis(4);

/// A step that changes so many epochs is preceded by a version in the history.
const SWEEPING_EPOCHS: usize = 500;

/// Stands for one state of one scoring: whatever was worked out from it holds while this is the same.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Revision(u64);

impl Revision {
    fn new() -> Self {
        static NEXT: AtomicU64 = AtomicU64::new(0);
        Self(NEXT.fetch_add(1, Ordering::Relaxed))
    }
}

/// What an undo step was called, and where it was made if it was made somewhere.
struct Step {
    name: String,
    cursor: Option<Cursor>,
}

pub(crate) struct Document {
    pub(crate) path: PathBuf,
    pub(crate) file: RecordingFile,
    /// The sampling rate that the user gave, for a file that states none.
    given_rate_hz: Option<f64>,
    pub(crate) scored: ScoredRecording,
    pub(crate) revision: Revision,
    /// The recording's own events, once they have been read.
    pub(crate) annotations: Vec<Annotation>,
    /// From top to bottom.
    pub(crate) tracks: Vec<Track>,
    pub(crate) cursor: Cursor,
    pub(crate) viewport: Viewport,
    pub(crate) summary: Summary,
    pub(crate) confidence: Confidence,
    /// The epochs whose stage the model changed when it last scored or learned.
    pub(crate) changed: Runs,
    pub(crate) review: Review,
    pub(crate) second: Option<SecondScoring>,
    /// The name and the file of each who has scored this recording too.
    pub(crate) second_scorers: Vec<(String, PathBuf)>,
    pub(crate) blind: Option<Blind>,
    /// Whether this is a second scorer's scoring, and not the recording's own.
    pub(crate) is_second: bool,
    /// The model's stages, which blind scoring leaves in the file.
    hidden_prediction: Option<Arc<Prediction>>,
    stretch: Measuring,
    reshading: Option<Job<(String, Spectrogram)>>,
    pub(crate) swap: Option<Swap>,
    /// The epochs drawn for the spot check under way.
    spots: Vec<Epoch>,
    history: History<Step>,
    stager: Stager,
    reasons: Reasons,
    saving: Saving,
    jobs: Jobs,
    reading_annotations: Option<Job<Vec<Annotation>>>,
    following: Option<following::Following>,
    measuring: Option<Job<Measured>>,
    events: Lanes,
    pub(crate) video: VideoState,
}

impl Document {
    pub(crate) fn new(loaded: Loaded, settings: &Settings, jobs: &Jobs) -> Self {
        let Loaded { request, session, store, leads, second_scorers } = loaded;
        let Session { file, mut work, is_second, is_outdated, .. } = session;
        let is_blind = request.blind.is_some();
        let hidden_prediction = work.scoring.prediction().filter(|_| is_blind && !is_outdated).cloned();
        if is_blind {
            work.scoring.apply(Edit::Prediction(None));
        }
        let recording = Arc::clone(&file.recording);
        let (grid, species) = (work.scoring.grid(), work.setup.species);
        let fastest_rate_hz = leads.iter().map(|lead| lead.rate_hz()).fold(1.0, f64::max);
        let mut viewport = Viewport::new(grid, species, fastest_rate_hz, &work.viewing);
        let cursor = Cursor::on(work.viewing.position.min(Epoch(grid.count - 1)));
        viewport.follow(cursor.at, Some(Scale::Whole));
        let annotations_path = file.path.clone();
        let mut document = Self {
            path: request.path,
            file,
            given_rate_hz: request.rate_hz,
            revision: Revision::new(),
            annotations: Vec::new(),
            tracks: Track::arrange(leads, &work.viewing.leads, species, &recording, &settings.trace_styles),
            cursor,
            viewport,
            summary: Summary::of(&work.scoring),
            confidence: work
                .scoring
                .prediction()
                .map(|prediction| Confidence::of(prediction))
                .unwrap_or_default(),
            changed: Runs::default(),
            review: Review::default(),
            second: None,
            second_scorers,
            is_second,
            hidden_prediction,
            stretch: Measuring::default(),
            reshading: None,
            swap: None,
            spots: Vec::new(),
            history: History::default(),
            reasons: Reasons::default(),
            stager: Stager::new(work.scoring.prediction().is_some_and(|old| old.learned_from == 0)),
            saving: Saving::new(
                store,
                request.blind.as_ref().map_or(work.scorer, |own| own.scorer.clone()),
                jobs,
            ),
            blind: request.blind,
            jobs: jobs.clone(),
            // They may name the treatment, or hold another scorer's stages.
            reading_annotations: (!is_blind).then(|| {
                jobs.start_quietly(move |progress| {
                    Ok(dormouse_formats::read_annotations(&annotations_path, progress)?)
                })
            }),
            following: None,
            measuring: None,
            events: Lanes::default(),
            video: VideoState::default(),
            scored: ScoredRecording { recording, setup: work.setup, scoring: work.scoring },
        };
        // A setup that the user has just confirmed is not on disk yet.
        document.saving.start_from(document.viewing(), request.setup.is_none().then_some(document.revision));
        document.begin_overviews(settings.looks.spectrogram);
        document.rebuild_lanes();
        document
    }

    pub(crate) fn grid(&self) -> EpochGrid {
        self.scored.scoring.grid()
    }

    /// The file's name, and the animal's if it holds several.
    pub(crate) fn title(&self) -> String {
        if let Some(blind) = &self.blind {
            return blind.alias.clone();
        }
        let name = &self.scored.recording.name;
        self.scored.setup.animal.as_ref().map_or_else(|| name.clone(), |animal| format!("{name} · {animal}"))
    }

    pub(crate) fn clock(&self, settings: &Settings) -> Clock {
        let lights = if self.scored.setup.species.is_clinical() { None } else { Some(settings.lights) };
        Clock { start: self.scored.recording.start, lights, prefers_zeitgeber: settings.zeitgeber }
    }

    /// What opens this animal again, under `setup`.
    pub(crate) fn request(&self, setup: Option<Setup>) -> Request {
        let animal = Animal::This(self.scored.setup.animal.clone());
        Request { animal, rate_hz: self.given_rate_hz, setup, ..Request::of(self.path.clone()) }
    }

    pub(crate) fn has_traces(&self) -> bool {
        self.scored.recording.power_table().is_none()
    }

    pub(crate) fn shown_tracks(&self) -> impl Iterator<Item = &Track> {
        self.tracks.iter().filter(|track| !track.display.hidden)
    }

    pub(crate) fn is_measuring(&self) -> bool {
        self.measuring.is_some()
    }

    /// Makes `edit` as one undo step.
    pub(crate) fn edit(&mut self, edit: Edit, name: impl Into<String>) {
        self.step(edit, Step { name: name.into(), cursor: None });
    }

    fn step(&mut self, edit: Edit, step: Step) -> bool {
        if edit.marks_changed() >= SWEEPING_EPOCHS && self.summary.labelled() > 0 {
            self.keep_version(&step.name);
        }
        let before = self.scored.scoring.clone();
        let edit = before.with_blinding(edit, self.blind.as_ref().map(|blind| blind.scorer.as_str()));
        let changed = self.history.apply(&mut self.scored.scoring, edit, step);
        if changed {
            self.scoring_changed(&before);
        }
        changed
    }

    /// Brings up to date all that is drawn from the scoring, which was as `earlier` is.
    fn scoring_changed(&mut self, earlier: &Scoring) {
        let (scoring, before) = (&self.scored.scoring, earlier.prediction());
        let changed = scoring.changed_since(earlier);
        self.revision = Revision::new();
        self.summary.update(scoring, changed);
        if before.map(Arc::as_ptr) != scoring.prediction().map(Arc::as_ptr) {
            self.spots.clear();
            self.confidence =
                scoring.prediction().map(|prediction| Confidence::of(prediction)).unwrap_or_default();
            self.changed = before.zip(scoring.prediction()).map_or_else(Runs::default, |(before, after)| {
                let changed = |&epoch: &Epoch| {
                    scoring.label(epoch).is_none() && before.stage(epoch) != after.stage(epoch)
                };
                scoring.grid().all().iter().filter(changed).collect()
            });
        }
        if let Some(second) = &mut self.second {
            second.update(scoring, changed);
        }
        self.update_lanes();
    }

    /// Takes in what background work has finished, and starts what is now needed.
    pub(crate) fn poll(&mut self, settings: &Settings, outbox: &mut Outbox) {
        match Job::take(&mut self.reading_annotations) {
            Some(Outcome::Done(annotations)) => self.set_annotations(annotations),
            Some(Outcome::Failed(cause)) => outbox.send(Message::Warning(cause)),
            _ => {}
        }
        self.poll_overviews(settings, outbox);
        self.poll_events(settings, outbox);
        self.stretch.poll(&self.tracks, &self.jobs);
        self.poll_stager(settings, outbox);
        self.poll_following(settings, outbox);
        self.poll_reasons();
        self.review.poll(&self.scored.scoring, self.revision, &self.tracks, &self.jobs, outbox);
        self.poll_saving(settings, outbox);
    }

    /// Takes those that were `read`, with those that came with the recording.
    fn set_annotations(&mut self, read: Vec<Annotation>) {
        self.annotations = read;
        self.annotations.extend(self.scored.recording.annotations.iter().cloned());
        self.annotations.sort_by(|a, b| a.onset_s.total_cmp(&b.onset_s));
    }

    /// Reads the samples that the traces are about to show.
    pub(crate) fn fetch_traces(&mut self) {
        let (span, deadline) = (self.viewport.span(Scale::Traces), Instant::now() + MAX_TRACE_WAIT);
        let shown = self.tracks.iter_mut().filter(|track| !track.display.hidden);
        let mut traces: Vec<&mut Trace> = shown.filter_map(|track| track.trace.as_mut()).collect();
        traces.iter_mut().for_each(|trace| trace.request(span, &self.jobs));
        traces.iter_mut().for_each(|trace| trace.await_request(span, deadline));
    }
}
