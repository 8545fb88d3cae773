//! Keeping the scoring file up to date with the open recording.

use std::sync::{Arc, mpsc};
use std::time::Duration;

use dormouse_core::{Recording, Viewing};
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
    saver: Autosaver<SavedScoring, Saved>,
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
        let saver = Autosaver::new(jobs.ctx().clone(), move |work| {
            if let Some(recording) = growth.try_iter().last() {
                // If it cannot be read now, the work is still saved, as that of the shorter recording.
                let _ = store.follow(&recording);
            }
            Ok(store.save(work)?)
        });
        Self {
            grown,
            saver,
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
            for saved in self.saving.saver.await_receipts() {
                // The banner that would say so goes with the recording.
                if let Some(warning) = &saved.diverted {
                    outbox.send(Message::Warning(warning.clone()));
                }
                self.note_saved(&saved, outbox);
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
        for saved in self.saving.saver.receipts() {
            self.note_saved(&saved, outbox);
            // Others' changes must not land on newer ones made here; the next save offers them again.
            let is_current = self.saving.saver.has_saved(self.saving.saver.submitted());
            if is_current && let Some(incoming) = saved.incoming {
                let before = self.scored.scoring.clone();
                self.history.merge(&mut self.scored.scoring, incoming);
                self.scoring_changed(&before);
            }
        }
        self.submit_changes(settings);
    }

    fn note_saved(&mut self, saved: &Saved, outbox: &mut Outbox) {
        self.saving.diverted.clone_from(&saved.diverted);
        for notice in &saved.notices {
            outbox.send(Message::Warning(notice.to_string()));
        }
    }

    /// Hands whatever has changed to the saver.
    pub(crate) fn submit_changes(&mut self, settings: &Settings) {
        if self.saving.revision != Some(self.revision) {
            if !settings.scorer.trim().is_empty() {
                settings.scorer.trim().clone_into(&mut self.saving.scorer);
            }
            self.submit(SCORING_WITHIN);
            self.saving.scoring_submitted = self.saving.saver.submitted();
        } else if self.viewing() != self.saving.viewing {
            self.submit(VIEWING_WITHIN);
        }
    }

    fn submit(&mut self, within: Duration) {
        let mut work = SavedScoring::new(self.scored.setup.clone(), self.scored.scoring.clone());
        work.scorer.clone_from(&self.saving.scorer);
        work.viewing = self.viewing();
        work.done = self.is_done();
        self.saving.viewing.clone_from(&work.viewing);
        self.saving.revision = Some(self.revision);
        self.saving.saver.submit(work, within);
    }
}
