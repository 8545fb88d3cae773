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
    message: Mutex<String>,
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
        *self.shared.message.lock().unwrap_or_else(PoisonError::into_inner) = message.into();
    }

    pub fn cancel(&self) {
        self.shared.cancelled.store(true, Ordering::Relaxed);
    }

    /// How much of the whole work is done, from 0 to 1.
    pub fn fraction(&self) -> f32 {
        f32::from_bits(self.shared.fraction_bits.load(Ordering::Relaxed))
    }

    pub fn message(&self) -> String {
        self.shared.message.lock().unwrap_or_else(PoisonError::into_inner).clone()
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
