//! Keeping the scoring file up to date with the open recording.

use std::sync::{Arc, mpsc};
use std::time::Duration;

use dormouse_core::{Edit, Recording, Viewing};
use dormouse_formats::{Saved, SavedScoring, ScoringStore};

use super::{Document, Revision};
use crate::autosave::Autosaver;
use crate::jobs::Jobs;
use crate::message::{Message, Outbox};
use crate::settings::Settings;

/// Long enough to gather a burst of keys into one write, and to leave most of a second for the write.
const SCORING_WITHIN: Duration = Duration::from_millis(200);
/// A place in the recording is not worth a write for every step.
const VIEWING_WITHIN: Duration = Duration::from_secs(3);

pub(crate) enum SaveState<'a> {
    Saved,
    Saving,
    /// Saved, but not beside the recording; the text says where and why.
    Diverted(&'a str),
    Failing(&'a str),
}

pub(super) struct Saving {
    /// With each save comes why a version could not be kept, if any could not.
    saver: Autosaver<SavedScoring, (Saved, Vec<String>)>,
    /// Versions for the history, each with its reason. The saver writes them before the change that follows them.
    versions: mpsc::Sender<(SavedScoring, String)>,
    last_kept: Option<Revision>,
    scorer: String,
    revision: Option<Revision>,
    viewing: Viewing,
    /// The last submission that changed the scoring itself.
    scoring_submitted: u64,
    diverted: Option<String>,
    /// Tells the store what the recording has grown to.
    grown: mpsc::Sender<Arc<Recording>>,
}

impl Saving {
    pub(super) fn new(mut store: ScoringStore, scorer: String, jobs: &Jobs) -> Self {
        let (grown, growth) = mpsc::channel::<Arc<Recording>>();
        let (versions, waiting) = mpsc::channel::<(SavedScoring, String)>();
        let is_diverted = |(saved, _): &(Saved, Vec<String>)| saved.diverted.is_some();
        let saver = Autosaver::repeating(jobs.ctx().clone(), is_diverted, move |work| {
            if let Some(recording) = growth.try_iter().last() {
                // If it cannot be read now, the work is still saved, as that of the shorter recording.
                let _ = store.follow(&recording);
            }
            let failures =
                waiting.try_iter().filter_map(|(version, reason)| store.keep(&version, &reason).err());
            let failures = failures
                .map(|error| format!("A version could not be kept in the history: {error}"))
                .collect();
            Ok((store.save(work)?, failures))
        });
        Self {
            grown,
            saver,
            versions,
            last_kept: None,
            scorer,
            revision: None,
            viewing: Viewing::default(),
            scoring_submitted: 0,
            diverted: None,
        }
    }

    pub(super) fn follow(&self, recording: &Arc<Recording>) {
        // The saver listens for as long as it runs.
        let _ = self.grown.send(Arc::clone(recording));
    }

    /// Says what needs no saving.
    pub(super) fn start_from(&mut self, viewing: Viewing, revision: Option<Revision>) {
        self.viewing = viewing;
        self.revision = revision;
    }
}

impl Document {
    pub(crate) fn save_state(&self) -> SaveState<'_> {
        let Saving { saver, scoring_submitted, diverted, .. } = &self.saving;
        match (saver.failure(), diverted) {
            (Some(cause), _) => SaveState::Failing(cause),
            (None, Some(warning)) => SaveState::Diverted(warning),
            (None, None) if saver.has_saved(*scoring_submitted) => SaveState::Saved,
            (None, None) => SaveState::Saving,
        }
    }

    /// Saves any change to the scoring now, and returns whether it is on a disk.
    pub(crate) fn save_now(&mut self, settings: &Settings, outbox: &mut Outbox) -> bool {
        self.submit_changes(settings);
        if !self.saving.saver.has_saved(self.saving.scoring_submitted) {
            self.submit(Duration::ZERO);
            for (saved, failures) in self.saving.saver.await_receipts() {
                // The banner that would say so goes with the recording.
                if let Some(warning) = &saved.diverted {
                    outbox.send(Message::Warning(warning.clone()));
                }
                self.note_saved(&saved, failures, outbox);
            }
        }
        self.saving.saver.has_saved(self.saving.scoring_submitted)
    }

    /// Whether every stage that there is to give has been given or accepted by a person.
    pub(crate) fn is_done(&self) -> bool {
        dormouse_workflow::is_reviewed(&self.scored.scoring, self.summary.scored(), self.summary.labelled())
    }

    pub(super) fn viewing(&self) -> Viewing {
        Viewing {
            position: self.cursor.at,
            trace_span_s: self.viewport.trace_span_s,
            context_span_s: self.viewport.context_span_s,
            leads: self.tracks.iter().map(|track| track.display.clone()).collect(),
        }
    }

    pub(super) fn poll_saving(&mut self, settings: &Settings, outbox: &mut Outbox) {
        for (saved, failures) in self.saving.saver.receipts() {
            self.note_saved(&saved, failures, outbox);
            // Others' changes must not land on newer ones made here; the next save offers them again.
            let is_current = self.saving.saver.has_saved(self.saving.saver.submitted());
            // Nor may they be shown to someone who scores blind.
            if is_current
                && self.blind.is_none()
                && let Some(incoming) = saved.incoming
            {
                let before = self.scored.scoring.clone();
                self.history.merge(&mut self.scored.scoring, incoming);
                self.scoring_changed(&before);
            }
        }
        self.submit_changes(settings);
    }

    fn note_saved(&mut self, saved: &Saved, failures: Vec<String>, outbox: &mut Outbox) {
        self.saving.diverted.clone_from(&saved.diverted);
        for warning in saved.notices.iter().map(ToString::to_string).chain(failures) {
            outbox.send(Message::Warning(warning));
        }
    }

    /// Hands whatever has changed to the saver.
    pub(crate) fn submit_changes(&mut self, settings: &Settings) {
        if self.saving.revision != Some(self.revision) {
            if !settings.scorer.trim().is_empty() && self.blind.is_none() {
                settings.scorer.trim().clone_into(&mut self.saving.scorer);
            }
            self.submit(SCORING_WITHIN);
            self.saving.scoring_submitted = self.saving.saver.submitted();
        } else if self.viewing() != self.saving.viewing {
            self.submit(VIEWING_WITHIN);
        }
    }

    /// Adds the scoring as it is to the history, before the step of this name.
    pub(super) fn keep_version(&mut self, step: &str) {
        let scoring = &self.scored.scoring;
        let has_anything = scoring.prediction().is_some() || scoring.has_handwork();
        if has_anything && self.saving.last_kept.replace(self.revision) != Some(self.revision) {
            // The saver lives as long as this sender.
            let _ = self.saving.versions.send((self.work(), format!("Before {step}")));
            self.saving.revision = None;
        }
    }

    fn work(&self) -> SavedScoring {
        let mut work = SavedScoring::new(self.scored.setup.clone(), self.scored.scoring.clone());
        work.scorer.clone_from(&self.saving.scorer);
        work.viewing = self.viewing();
        work.done = self.is_done();
        if self.blind.is_some() {
            work.scoring.apply(Edit::Prediction(self.hidden_prediction.clone()));
        }
        work
    }

    fn submit(&mut self, within: Duration) {
        let work = self.work();
        self.saving.viewing.clone_from(&work.viewing);
        self.saving.revision = Some(self.revision);
        self.saving.saver.submit(work, within);
    }
}
