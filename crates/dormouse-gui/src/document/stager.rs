//! Running the model on the open recording, in the background.

use std::sync::{Arc, Mutex, PoisonError};
use std::time::{Duration, Instant};

use dormouse_core::{Edit, Prediction, Progress, ScoredRecording};
use dormouse_staging::Measurements;
use dormouse_workflow::{AutoScoring, Reference};

use super::Document;
use crate::command::{Action, Direction};
use crate::jobs::{Job, Outcome};
use crate::keymap::Keymap;
use crate::message::{Message, Outbox};
use crate::settings::Settings;
use crate::widgets::counted;

/// How long after the last label the model learns by itself, for those who have asked for that.
const PAUSE: Duration = Duration::from_secs(3);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Task {
    AutoScore,
    Learn,
    LearnUnasked,
}

/// The signals are measured once, by whichever job needs them first.
#[derive(Clone, Default)]
pub(super) struct SharedMeasurements(Arc<Mutex<Option<Arc<Measurements>>>>);

impl SharedMeasurements {
    pub(super) fn get(
        &self,
        scored: &ScoredRecording,
        progress: &Progress,
    ) -> anyhow::Result<Arc<Measurements>> {
        let mut slot = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        let measurements = match slot.take() {
            Some(measurements) => measurements,
            None => Arc::new(Measurements::take(scored, progress)?),
        };
        Ok(Arc::clone(slot.insert(measurements)))
    }
}

pub(super) struct Stager {
    pub measurements: SharedMeasurements,
    pub how: AutoScoring,
    task: Task,
    running: Option<Job<Prediction>>,
    last_label: Option<Instant>,
    /// Whether there are labels that the model has not been asked to learn from.
    has_new_labels: bool,
}

impl Stager {
    pub(super) fn new(has_new_labels: bool) -> Self {
        Self {
            measurements: SharedMeasurements::default(),
            how: AutoScoring::default(),
            task: Task::AutoScore,
            running: None,
            last_label: None,
            has_new_labels,
        }
    }

    pub(super) fn note_label(&mut self) {
        self.last_label = Some(Instant::now());
        self.has_new_labels = true;
    }

    pub(super) fn cancel_learning(&mut self) {
        self.last_label = None;
        self.running.take_if(|_| self.task != Task::AutoScore);
    }
}

impl Document {
    pub(crate) fn score_with(&mut self, reference: Reference) {
        self.start(Task::AutoScore, reference);
    }

    pub(super) fn start_staging(&mut self, task: Task) {
        self.start(task, Reference::AsBefore);
    }

    fn start(&mut self, task: Task, reference: Reference) {
        let (measurements, scored, file) =
            (self.stager.measurements.clone(), self.scored.clone(), self.file.clone());
        let learn = task != Task::AutoScore;
        let mut how = self.stager.how.clone();
        how.learn = learn;
        how.reference = reference;
        let job = self.jobs.start(if learn { "Learning" } else { "Scoring" }, move |progress| {
            let measurements = measurements.get(&scored, &progress.between(0.0, 0.8))?;
            progress.advance(0.8)?;
            let prediction = how.predict(&file, &scored, &measurements, &progress.between(0.8, 1.0))?;
            progress.check()?;
            Ok(prediction)
        });
        let had_learned = self.scored.scoring.prediction().is_some_and(|old| old.learned_from > 0);
        self.stager.has_new_labels = !learn && !had_learned;
        self.stager.task = task;
        self.stager.last_label = None;
        self.stager.running = Some(job);
    }

    pub(crate) fn is_staging(&self) -> bool {
        self.stager.running.is_some()
    }

    /// Whether learning is the step that is due.
    pub(crate) fn is_learning_due(&self) -> bool {
        self.stager.has_new_labels
            && self.scored.scoring.prediction().is_some()
            && !self.summary.corrected.is_empty()
    }

    pub(super) fn poll_stager(&mut self, settings: &Settings, outbox: &mut Outbox) {
        match (Job::take(&mut self.stager.running), self.stager.task) {
            (Some(Outcome::Done(prediction)), task) => self.adopt(prediction, task, settings, outbox),
            (Some(Outcome::Failed(cause)), Task::LearnUnasked) => {
                outbox.status(format!("Not learning yet: {cause}"))
            }
            (Some(Outcome::Failed(cause)), task) => {
                let title = if task == Task::AutoScore { "Cannot auto-score" } else { "Cannot learn yet" };
                let advice = if task == Task::AutoScore && !cause.starts_with("the reference") {
                    "\n\nIf no model fits, label a few epochs of each stage and choose Learn from corrections."
                } else {
                    ""
                };
                outbox.send(Message::error(title, format!("{}: {cause}{advice}", self.title())));
            }
            (Some(Outcome::Cancelled) | None, _) => {}
        }
        if settings.learn_after_pause
            && !self.is_staging()
            && self.allows(Action::Learn)
            && let Some(labelled_at) = self.stager.last_label
        {
            match PAUSE.checked_sub(labelled_at.elapsed()) {
                Some(wait) => self.jobs.ctx().request_repaint_after(wait),
                None => self.start_staging(Task::LearnUnasked),
            }
        }
    }

    fn adopt(&mut self, prediction: Prediction, task: Task, settings: &Settings, outbox: &mut Outbox) {
        let keymap = Keymap::new(self.scored.setup.species, settings);
        let key = |action: Action| keymap.text(action.into());
        let labels = counted(prediction.learned_from, "label", "labels");
        let done = match (task, prediction.learned_from) {
            (Task::AutoScore, 0) => format!("Scored with {}", prediction.model),
            (Task::AutoScore, _) => {
                format!("Scored with {}, and learned again from {labels}", prediction.model)
            }
            _ => format!("Learned from {labels}"),
        };
        let name = if task == Task::AutoScore { "auto-scoring" } else { "learning" };
        self.edit(Edit::Prediction(Some(Arc::new(prediction))), name);
        outbox.status(match (self.changed.epochs(), task) {
            (0, Task::AutoScore) => {
                format!("{done}. {} goes to what needs a look.", key(Action::Doubtful(Direction::Forward)))
            }
            (0, _) => format!("{done}: no other epoch changed"),
            (changed, _) => {
                format!(
                    "{done}: {} changed. {} walks through them.",
                    counted(changed, "epoch", "epochs"),
                    key(Action::Changed(Direction::Forward))
                )
            }
        });
    }
}
