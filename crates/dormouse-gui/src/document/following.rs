//! Taking in what the rig has written since the recording was opened.
//!
//! One job measures and scores the longer recording, and the document changes over to it within a frame. The cursor
//! stays where it is, so that a key never lands on another epoch than was meant.

use std::sync::Arc;
use std::time::Instant;

use dormouse_analysis::Protocol;
use dormouse_core::{Annotation, Edit, Lead, Prediction, Progress, Recording, ScoredRecording};
use dormouse_formats::resample;
use dormouse_workflow::{AutoScoring, Follower, RecordingFile};

use super::stager::SharedMeasurements;
use super::{Document, Overview, OverviewKind, Revision, Summary};
use crate::jobs::{Job, Outcome};
use crate::message::{Message, Outbox};
use crate::settings::{Settings, Shading};

pub(super) struct Following {
    follower: Follower,
    looked_at: Option<Instant>,
    looking: Option<Job<Option<Grown>>>,
    /// A drive on the network can be away for a moment.
    failures: usize,
}

const MAX_FAILURES: usize = 3;
const STOPPED: &str = "No longer following the recording";

struct Grown {
    /// The prediction that the document had when the job began.
    before: Option<Arc<Prediction>>,
    scored: ScoredRecording,
    /// In the order of the setup, each with its overview.
    leads: Vec<(Lead, Option<Overview>)>,
    measurements: SharedMeasurements,
    annotations: Vec<Annotation>,
    prediction: Result<Prediction, String>,
}

fn grow(
    follower: &Follower,
    how: &AutoScoring,
    shading: Shading,
    file: &RecordingFile,
    before: &ScoredRecording,
    progress: &Progress,
) -> anyhow::Result<Option<Grown>> {
    let Some(scored) = follower.look(before)? else { return Ok(None) };
    let measurements = SharedMeasurements::default();
    let measured = measurements.get(&scored, progress);
    let settings = Protocol::default().spectrum_settings(&scored.setup);
    let mut leads = Vec::new();
    for lead in scored.setup.leads(&scored.recording)? {
        let measure =
            |kind: OverviewKind| kind.measure(&lead, scored.scoring.grid(), settings, shading, progress);
        let overview = OverviewKind::of(lead.role()).map(measure).transpose()?;
        leads.push((lead, overview));
    }
    let prediction = measured
        .and_then(|measured| how.predict(file, &scored, &measured, progress))
        .map_err(|error| format!("{error:#}"));
    let annotations = follower.annotations(progress)?;
    let before = before.scoring.prediction().cloned();
    Ok(Some(Grown { before, scored, leads, measurements, annotations, prediction }))
}

impl Document {
    pub(crate) fn is_following(&self) -> bool {
        self.following.is_some()
    }

    pub(crate) fn toggle_following(&mut self, outbox: &mut Outbox) {
        if self.following.take().is_some() {
            return outbox.status(STOPPED);
        }
        let follower = Follower::new(&self.file);
        self.following = Some(Following { follower, looked_at: None, looking: None, failures: 0 });
        outbox.status("New epochs will be added and scored as the rig writes them");
    }

    pub(super) fn poll_following(&mut self, settings: &Settings, outbox: &mut Outbox) {
        let shading = settings.looks.spectrogram;
        // Their results are for the epochs that there are now.
        let is_busy = self.is_staging() || self.is_measuring() || self.is_spot_checking();
        let Some(following) = self.following.as_mut().filter(|_| !is_busy) else { return };
        match Job::take(&mut following.looking) {
            Some(Outcome::Failed(cause)) if following.failures + 1 == MAX_FAILURES => {
                self.following = None;
                outbox.status(STOPPED);
                outbox.send(Message::Warning(format!("The recording is no longer followed: {cause}.")));
            }
            Some(outcome) => {
                following.failures =
                    if matches!(outcome, Outcome::Failed(_)) { following.failures + 1 } else { 0 };
                following.looked_at = Some(Instant::now());
                self.jobs.ctx().request_repaint();
                if let Outcome::Done(Some(grown)) = outcome {
                    self.change_over(grown, settings, outbox);
                }
            }
            None if following.looking.is_some() => {}
            None => match following.looked_at.and_then(|then| Follower::PAUSE.checked_sub(then.elapsed())) {
                Some(wait) => self.jobs.ctx().request_repaint_after(wait),
                None => {
                    let follower = following.follower.clone();
                    let (how, file) = (self.stager.how.clone(), self.file.clone());
                    let scored = self.scored.clone();
                    let look =
                        move |progress: &Progress| grow(&follower, &how, shading, &file, &scored, progress);
                    following.looking = Some(self.jobs.start_quietly(look));
                }
            },
        }
    }

    fn change_over(&mut self, grown: Grown, settings: &Settings, outbox: &mut Outbox) {
        if grown.before.as_ref().map(Arc::as_ptr) != self.scored.scoring.prediction().map(Arc::as_ptr) {
            // The model has learned meanwhile, so the next look starts from that.
            return;
        }
        let grid = grown.scored.scoring.grid();
        let recording: Arc<Recording> = grown.scored.recording;
        self.saving.follow(&recording);
        self.file.recording = Arc::clone(&recording);
        self.scored.recording = Arc::clone(&recording);
        // Corrections went on while the job ran, so the labels are the document's.
        self.scored.scoring = resample(&self.scored.scoring, grid);
        match grown.prediction {
            Ok(prediction) => {
                self.history.merge(&mut self.scored.scoring, Edit::Prediction(Some(Arc::new(prediction))));
            }
            Err(cause) => outbox.status(format!("The new epochs are not scored: {cause}")),
        }
        let mut leads = grown.leads;
        for track in &mut self.tracks {
            let is_its =
                |(lead, _): &(Lead, _)| (lead.name(), lead.role()) == (track.lead.name(), track.lead.role());
            if let Some(index) = leads.iter().position(is_its) {
                let (lead, overview) = leads.remove(index);
                track.extend(lead, overview, recording.duration_s);
            }
        }
        self.viewport.extend(grid, self.tracks.iter().map(|track| track.lead.rate_hz()).fold(1.0, f64::max));
        self.stager.measurements = grown.measurements;
        self.reading_annotations = None;
        self.reshading = None;
        self.set_annotations(grown.annotations);
        self.revision = Revision::new();
        self.summary = Summary::of(&self.scored.scoring);
        self.confidence =
            self.scored.scoring.prediction().map(|own| super::Confidence::of(own)).unwrap_or_default();
        if let Some(second) = self.second.take() {
            self.compare_with(second.name, resample(&second.scoring, grid));
        }
        self.update_lanes();
        self.find_events_unasked(settings);
    }
}
