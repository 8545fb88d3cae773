//! How long work reports its progress and learns that it should stop.

use std::sync::atomic::{AtomicBool, AtomicU32, Ordering};
use std::sync::{Arc, Mutex, PoisonError};

/// The work was cancelled by the user.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("cancelled")]
pub struct Cancelled;

#[derive(Debug, Default)]
struct Shared {
    cancelled: AtomicBool,
    fraction_bits: AtomicU32,
    /// What is being done, and which part of it.
    message: Mutex<(String, String)>,
    curves: Mutex<Vec<LossCurve>>,
}

/// The curves of so many trainings are kept.
const MAX_CURVES: usize = 6;

/// How the loss of one training has fallen so far. Clones see the same curve.
#[derive(Clone, Debug, Default)]
pub struct LossCurve(Arc<Mutex<Vec<[f32; 2]>>>);

impl LossCurve {
    /// Each point is the share of that training that was done, and the loss then.
    pub fn points(&self) -> Vec<[f32; 2]> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner).clone()
    }

    /// A batch's loss is noisy, so those within a hundredth of the training make one point.
    pub fn add(&self, done: f32, loss: f32) {
        let mut points = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        match points.last_mut() {
            Some([since, mean]) if done - *since < 0.01 => *mean += (loss - *mean) / 3.0,
            _ => points.push([done, loss]),
        }
    }
}

/// A handle shared by a piece of work and whoever waits for it. Clones see the same work.
#[derive(Clone, Debug)]
pub struct Progress {
    shared: Arc<Shared>,
    start: f32,
    span: f32,
}

impl Default for Progress {
    fn default() -> Self {
        Self { shared: Arc::default(), start: 0.0, span: 1.0 }
    }
}

impl Progress {
    /// A handle for the part of this work that runs from fraction `start` to fraction `end`.
    pub fn between(&self, start: f32, end: f32) -> Self {
        Self {
            shared: Arc::clone(&self.shared),
            start: self.start + start * self.span,
            span: (end - start) * self.span,
        }
    }

    /// A handle for one of `count` equal parts of this work.
    pub fn part(&self, index: usize, count: usize) -> Self {
        let count = count.max(1) as f32;
        self.between(index as f32 / count, (index + 1) as f32 / count)
    }

    /// Reports that `fraction` of this part is done, and says whether to go on. Progress never falls back.
    pub fn advance(&self, fraction: f32) -> Result<(), Cancelled> {
        let overall = self.start + fraction.clamp(0.0, 1.0) * self.span;
        if overall > 0.0 {
            // Positive floats order as their bits do.
            self.shared.fraction_bits.fetch_max(overall.to_bits(), Ordering::Relaxed);
        }
        self.check()
    }

    pub fn check(&self) -> Result<(), Cancelled> {
        if self.shared.cancelled.load(Ordering::Relaxed) { Err(Cancelled) } else { Ok(()) }
    }

    /// Says what is being done now, in words for the user.
    pub fn say(&self, message: impl Into<String>) {
        *self.shared.message.lock().unwrap_or_else(PoisonError::into_inner) = (message.into(), String::new());
    }

    /// Adds to what was last said which part of it is being done.
    pub fn detail(&self, detail: impl Into<String>) {
        self.shared.message.lock().unwrap_or_else(PoisonError::into_inner).1 = detail.into();
    }

    /// A curve for a training that begins now.
    pub fn new_curve(&self) -> LossCurve {
        let mut curves = self.shared.curves.lock().unwrap_or_else(PoisonError::into_inner);
        if curves.len() == MAX_CURVES {
            curves.remove(0);
        }
        curves.push_mut(LossCurve::default()).clone()
    }

    pub fn forget_curves(&self) {
        self.shared.curves.lock().unwrap_or_else(PoisonError::into_inner).clear();
    }

    /// Those of the latest trainings, oldest first.
    pub fn curves(&self) -> Vec<LossCurve> {
        self.shared.curves.lock().unwrap_or_else(PoisonError::into_inner).clone()
    }

    pub fn cancel(&self) {
        self.shared.cancelled.store(true, Ordering::Relaxed);
    }

    /// How much of the whole work is done, from 0 to 1.
    pub fn fraction(&self) -> f32 {
        f32::from_bits(self.shared.fraction_bits.load(Ordering::Relaxed))
    }

    pub fn message(&self) -> String {
        match &*self.shared.message.lock().unwrap_or_else(PoisonError::into_inner) {
            (message, detail) if detail.is_empty() => message.clone(),
            (message, detail) => format!("{message}: {detail}"),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn parts_report_to_the_whole_and_share_its_cancellation() {
        let whole = Progress::default();
        let part = whole.part(1, 2).part(0, 2);
        assert_eq!(part.advance(0.5), Ok(()));
        assert_eq!(whole.fraction(), 0.625);
        whole.cancel();
        assert_eq!(part.advance(0.1), Err(Cancelled));
        assert_eq!(whole.fraction(), 0.625);
    }
}
