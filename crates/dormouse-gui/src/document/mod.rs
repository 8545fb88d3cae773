//! The open recording, with its scoring and all that the window has worked out about it.
//!
//! `actions` applies keys and gestures to the `cursor`, the `viewport` and the scoring, and `saving` keeps that on disk.
//! `summary` and `runs` hold the scoring as it is drawn. Background jobs fill in the rest: each `track` has a `trace`
//! and an `overview` (a `spectrogram`, or a power), `stager` runs the model, `review` ranks its doubts, and `reasons`
//! explains the current epoch. `spot_check` asks for stages without showing the model's.
//! `following` takes in what the rig goes on writing.

mod actions;
mod cursor;
mod following;
mod overview;
mod reasons;
mod review;
mod runs;
mod saving;
mod spectrogram;
mod spot_check;
mod stager;
mod summary;
mod trace;
mod track;
mod viewport;

use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};
use std::time::{Duration, Instant};

use dormouse_analysis::Protocol;
use dormouse_core::{
    Annotation, Edit, Epoch, EpochGrid, EpochRange, History, Role, ScoredRecording, Scoring, Setup,
};
use dormouse_workflow::{RecordingFile, Session, Swap};

pub(crate) use actions::Gesture;
use cursor::Cursor;
pub(crate) use overview::{Overview, OverviewKind, decibels};
use reasons::Reasons;
use review::Review;
pub(crate) use runs::Runs;
pub(crate) use saving::SaveState;
use saving::Saving;
pub(crate) use spectrogram::Spectrogram;
use stager::Stager;
use summary::Confidence;
pub(crate) use summary::Summary;
pub(crate) use trace::Trace;
pub(crate) use track::Track;
use viewport::Viewport;
pub(crate) use viewport::{Scale, Span};

use crate::clock::Clock;
use crate::jobs::{Job, Jobs, Outcome};
use crate::message::{Message, Outbox};
use crate::opening::{Animal, Loaded, Request};
use crate::settings::Settings;

/// How long a frame waits for samples before it is drawn without them.
const MAX_TRACE_WAIT: Duration = Duration::from_millis(4);

/// Stands for one state of one scoring: whatever was worked out from it holds while this is the same.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Revision(u64);

impl Revision {
    fn new() -> Self {
        static NEXT: AtomicU64 = AtomicU64::new(0);
        Self(NEXT.fetch_add(1, Ordering::Relaxed))
    }
}

struct Measured {
    /// Each by its lead's name.
    overviews: Vec<(String, Overview)>,
    of_spectra: bool,
    swap: Option<Swap>,
}

/// What an undo step was called, and where it was made if it was made somewhere.
struct Step {
    name: String,
    cursor: Option<Cursor>,
}

/// Another scorer's stages, shown beside the document's own.
pub(crate) struct SecondScoring {
    pub(crate) name: String,
    pub(crate) scoring: Scoring,
    pub(crate) summary: Summary,
    pub(crate) disagreements: Runs,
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
    /// When each begins, in seconds and in order, once they have been found.
    pub(crate) eye_movements_s: Vec<f64>,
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
    finding_eye_movements: Option<Job<Vec<f64>>>,
}

impl Document {
    pub(crate) fn new(loaded: Loaded, jobs: &Jobs) -> Self {
        let Loaded { request, session: Session { file, work, .. }, store, leads } = loaded;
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
            eye_movements_s: Vec::new(),
            tracks: Track::arrange(leads, &work.viewing.leads, species, recording.duration_s),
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
            swap: None,
            spots: Vec::new(),
            history: History::default(),
            reasons: Reasons::default(),
            stager: Stager::new(work.scoring.prediction().is_some_and(|old| old.learned_from == 0)),
            saving: Saving::new(store, work.scorer, jobs),
            jobs: jobs.clone(),
            reading_annotations: Some(jobs.start_quietly(move |progress| {
                Ok(dormouse_formats::read_annotations(&annotations_path, progress)?)
            })),
            following: None,
            measuring: None,
            finding_eye_movements: None,
            scored: ScoredRecording { recording, setup: work.setup, scoring: work.scoring },
        };
        // A setup that the user has just confirmed is not on disk yet.
        document.saving.start_from(document.viewing(), request.setup.is_none().then_some(document.revision));
        document.measure_overviews(true);
        document
    }

    pub(crate) fn grid(&self) -> EpochGrid {
        self.scored.scoring.grid()
    }

    /// The file's name, and the animal's if it holds several.
    pub(crate) fn title(&self) -> String {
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
        let before = self.scored.scoring.clone();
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
            second.disagreements.replace(changed, &disagreements(scoring, &second.scoring, changed));
        }
    }

    pub(crate) fn compare_with(&mut self, name: String, scoring: Scoring) {
        let summary = Summary::of(&scoring);
        let disagreements = disagreements(&self.scored.scoring, &scoring, self.grid().all());
        self.second = Some(SecondScoring { name, scoring, summary, disagreements });
    }

    /// The spectrograms come first, and then the powers, for which the model's measurements are taken.
    fn measure_overviews(&mut self, of_spectra: bool) {
        let wanted = |track: &Track| {
            let kind = OverviewKind::of(track.lead.role())
                .filter(|kind| (*kind == OverviewKind::Spectra) == of_spectra)?;
            Some((track.lead.clone(), kind))
        };
        let leads: Vec<_> = self.tracks.iter().filter_map(wanted).collect();
        let grid = self.grid();
        let scored = self.scored.clone();
        let measurements = self.stager.measurements.clone();
        let settings = Protocol::default().spectrum_settings(&scored.setup);
        self.measuring = Some(self.jobs.start(
            if of_spectra { "Computing spectrograms" } else { "Measuring the signals" },
            move |progress| {
                // If this fails, the job that needs the measurements tries again and reports it.
                let measurements = (!of_spectra).then(|| measurements.get(&scored, progress).ok()).flatten();
                let count = leads.len();
                let measured = leads.into_iter().enumerate().map(|(index, (lead, kind))| {
                    Ok((
                        lead.name().to_owned(),
                        kind.measure(
                            &lead,
                            grid,
                            settings,
                            measurements.as_deref(),
                            &progress.part(index, count),
                        )?,
                    ))
                });
                let overviews = measured.collect::<anyhow::Result<_>>()?;
                let swap = measurements.and_then(|own| Swap::suggested(&own, &scored.setup));
                Ok(Measured { overviews, of_spectra, swap })
            },
        ));
    }

    /// Takes in what background work has finished, and starts what is now needed.
    pub(crate) fn poll(&mut self, settings: &Settings, outbox: &mut Outbox) {
        match Job::take(&mut self.reading_annotations) {
            Some(Outcome::Done(annotations)) => self.set_annotations(annotations),
            Some(Outcome::Failed(cause)) => outbox.send(Message::Warning(cause)),
            _ => {}
        }
        match Job::take(&mut self.measuring) {
            Some(Outcome::Done(overviews)) => self.receive_overviews(overviews),
            Some(Outcome::Failed(cause)) => {
                outbox.send(Message::error("The spectrograms could not be computed", cause))
            }
            _ => {}
        }
        // A file that cannot be read says so in its traces.
        if let Some(Outcome::Done(onsets_s)) = Job::take(&mut self.finding_eye_movements) {
            self.eye_movements_s = onsets_s;
        }
        self.poll_stager(settings, outbox);
        self.poll_following(outbox);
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

    fn receive_overviews(&mut self, Measured { overviews, of_spectra, swap }: Measured) {
        self.swap = swap;
        for (name, overview) in overviews {
            let wants_it = |track: &&mut Track| track.lead.name() == name && track.overview.is_none();
            if let Some(track) = self.tracks.iter_mut().find(wants_it) {
                track.overview = Some(overview);
            }
        }
        if of_spectra {
            self.review.outdate();
            return self.measure_overviews(false);
        }
        self.find_eye_movements();
    }

    fn find_eye_movements(&mut self) {
        let eye = self.tracks.iter().find(|track| track.lead.role() == Role::Eye && track.trace.is_some());
        let (grid, species) = (self.grid(), self.scored.setup.species);
        self.finding_eye_movements = eye.map(|track| track.lead.clone()).map(|lead| {
            self.jobs.start_quietly(move |progress| {
                Ok(dormouse_analysis::eye_movements(&lead, grid, species, progress)?)
            })
        });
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

fn disagreements(first: &Scoring, second: &Scoring, epochs: EpochRange) -> Runs {
    let differs = |&epoch: &Epoch| {
        let (a, b) = (first.stage(epoch), second.stage(epoch));
        a.among(&[b]) != b.among(&[a]) && a.is_state() && b.is_state()
    };
    epochs.iter().filter(differs).collect()
}
