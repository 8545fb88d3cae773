//! Why the model gave the current epoch its stage, worked out in the background.

use std::sync::Arc;
use std::time::{Duration, Instant};

use dormouse_core::{Epoch, Prediction};
use dormouse_staging::{Explainer, Explanation};

use super::Document;
use crate::jobs::{Job, Outcome};

/// How long a frame waits for the reasons, which spares a step its blank line.
const MAX_WAIT: Duration = Duration::from_millis(2);

#[derive(Default)]
pub(super) struct Reasons {
    /// The prediction that all the rest is about.
    of: Option<Arc<Prediction>>,
    preparing: Option<Job<Option<Arc<Explainer>>>>,
    explainer: Option<Arc<Explainer>>,
    asking: Option<Job<(Epoch, Option<Explanation>)>>,
    answer: Option<(Epoch, Option<Explanation>)>,
}

impl Document {
    /// Whether the prediction can be explained, or soon will. Not if its model is on another computer.
    pub(crate) fn has_reasons(&self) -> bool {
        self.reasons.explainer.is_some() || self.reasons.preparing.is_some() || self.is_measuring()
    }

    pub(crate) fn explanation(&self) -> Option<&Explanation> {
        self.reasons.answer.as_ref().filter(|(epoch, _)| *epoch == self.cursor.at)?.1.as_ref()
    }

    pub(super) fn poll_reasons(&mut self) {
        let prediction = self.scored.scoring.prediction();
        if prediction.map(Arc::as_ptr) != self.reasons.of.as_ref().map(Arc::as_ptr) && !self.is_measuring() {
            self.reasons = Reasons {
                of: prediction.cloned(),
                preparing: prediction.map(|_| self.prepare()),
                ..Reasons::default()
            };
        }
        let (reasons, epoch) = (&mut self.reasons, self.cursor.at);
        // What stops this stops scoring too, which reports it.
        if let Some(Outcome::Done(explainer)) = Job::take(&mut reasons.preparing) {
            reasons.explainer = explainer;
        }
        reasons.collect(Instant::now());
        let is_due = reasons.asking.is_none() && reasons.answer.as_ref().is_none_or(|(own, _)| *own != epoch);
        if let (true, Some(explainer), Some(prediction)) = (is_due, reasons.explainer.clone(), &reasons.of) {
            let stage = prediction.stage(epoch);
            reasons.asking =
                Some(self.jobs.start_quietly(move |_| Ok((epoch, explainer.explain(epoch, stage)))));
            reasons.collect(Instant::now() + MAX_WAIT);
        }
    }

    fn prepare(&self) -> Job<Option<Arc<Explainer>>> {
        let (measurements, how) = (self.stager.measurements.clone(), self.stager.how.clone());
        let (scored, file) = (self.scored.clone(), self.file.clone());
        self.jobs.start_quietly(move |progress| {
            Ok(how.explainer(&file, &scored, &*measurements.get(&scored, progress)?, progress)?.map(Arc::new))
        })
    }
}

impl Reasons {
    fn collect(&mut self, deadline: Instant) {
        match Job::take_by(&mut self.asking, deadline) {
            Some(Outcome::Done(answer)) => self.answer = Some(answer),
            // Asking again would fail again, in every frame.
            Some(_) => self.explainer = None,
            None => {}
        }
    }
}
