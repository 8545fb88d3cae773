//! Running the model on the open recording, in the background.

use std::sync::{Arc, Mutex, PoisonError};
use std::time::{Duration, Instant};

use dormouse_core::{Edit, Prediction, Progress, ScoredRecording};
use dormouse_formats::DataFolder;
use dormouse_staging::{Library, Measurements};

use super::Document;
use crate::jobs::{Job, Jobs, Outcome};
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
    pub data: DataFolder,
    pub measurements: SharedMeasurements,
    task: Task,
    running: Option<Job<Prediction>>,
    last_label: Option<Instant>,
    /// Whether there are labels that the model has not been asked to learn from.
    has_new_labels: bool,
}

impl Stager {
    pub(super) fn new(data: DataFolder, has_new_labels: bool) -> Self {
        Self {
            data,
            measurements: SharedMeasurements::default(),
            task: Task::AutoScore,
            running: None,
            last_label: None,
            has_new_labels,
        }
    }

    pub(super) fn start(&mut self, task: Task, scored: &ScoredRecording, jobs: &Jobs) {
        let (measurements, scored, data) = (self.measurements.clone(), scored.clone(), self.data.clone());
        (self.task, self.last_label, self.has_new_labels) = (task, None, task == Task::AutoScore);
        self.running =
            Some(jobs.start(if task == Task::AutoScore { "Scoring" } else { "Learning" }, move |progress| {
                let measurements = measurements.get(&scored, &progress.between(0.0, 0.8))?;
                progress.advance(0.8)?;
                let model = Library::of(&data).current_for(&measurements)?;
                let scoring = &progress.between(0.8, 1.0);
                let prediction = match task {
                    Task::AutoScore => dormouse_staging::auto_score(&measurements, &model, scoring)?,
                    _ => dormouse_staging::learn(&measurements, Some(&model), &scored.scoring, scoring)?,
                };
                progress.check()?;
                Ok(prediction)
            }));
    }

    pub(super) fn note_label(&mut self) {
        (self.last_label, self.has_new_labels) = (Some(Instant::now()), true);
    }

    pub(super) fn cancel_learning(&mut self) {
        self.last_label = None;
        self.running.take_if(|_| self.task != Task::AutoScore);
    }
}

impl Document {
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
            (Some(Outcome::Done(prediction)), task) => self.adopt(prediction, task, outbox),
            (Some(Outcome::Failed(cause)), Task::LearnUnasked) => {
                outbox.status(format!("Not learning yet: {cause}"))
            }
            (Some(Outcome::Failed(cause)), task) => {
                let title = if task == Task::AutoScore { "Cannot auto-score" } else { "Cannot learn yet" };
                let advice = if task == Task::AutoScore {
                    "\n\nIf no model fits, label a few epochs of each stage and choose Learn from corrections."
                } else {
                    ""
                };
                outbox.send(Message::error(title, format!("{}: {cause}{advice}", self.title())));
            }
            (Some(Outcome::Cancelled) | None, _) => {}
        }
        if let Some(labelled_at) =
            self.stager.last_label.filter(|_| settings.learn_after_pause && !self.is_staging())
        {
            match PAUSE.checked_sub(labelled_at.elapsed()) {
                Some(wait) => self.jobs.ctx().request_repaint_after(wait),
                None => self.stager.start(Task::LearnUnasked, &self.scored, &self.jobs),
            }
        }
    }

    fn adopt(&mut self, prediction: Prediction, task: Task, outbox: &mut Outbox) {
        let (model, learned_from) = (prediction.model.clone(), prediction.learned_from);
        let had_learned = self.scored.scoring.prediction().is_some_and(|old| old.learned_from > 0);
        let name = if task == Task::AutoScore { "auto-scoring" } else { "learning" };
        self.edit(Edit::Prediction(Some(Arc::new(prediction))), name);
        let done = match task {
            Task::AutoScore => format!("Scored with {model}"),
            _ => format!("Learned from {}", counted(learned_from, "label", "labels")),
        };
        outbox.status(match (self.changed.epochs(), task) {
            (_, Task::AutoScore) if had_learned => {
                format!("{done}, afresh. Your labels are kept; L learns from them again.")
            }
            (0, Task::AutoScore) => format!("{done}. Space goes to what needs a look."),
            (0, _) => format!("{done}: no other epoch changed"),
            (changed, _) => {
                format!("{done}: {} changed. J walks through them.", counted(changed, "epoch", "epochs"))
            }
        });
    }
}
