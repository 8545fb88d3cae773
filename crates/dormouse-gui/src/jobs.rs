//! Work off the UI thread. A job reports its failure, even a panic, and is cancelled when dropped.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError, Weak};
use std::thread;
use std::time::Instant;

use anyhow::anyhow;
use dormouse_core::Progress;

/// A job that is still running.
pub(crate) struct Activity {
    /// What the status bar calls it; quiet jobs have no title.
    pub(crate) title: Option<String>,
    pub(crate) progress: Progress,
}

/// Starts jobs and knows which are running.
#[derive(Clone)]
pub(crate) struct Jobs {
    ctx: egui::Context,
    running: Arc<Mutex<Vec<Weak<Activity>>>>,
}

pub(crate) struct Job<T> {
    progress: Progress,
    outcome: Receiver<anyhow::Result<T>>,
}

/// How a job ended.
pub(crate) enum Outcome<T> {
    Done(T),
    /// The cause, in words for the user.
    Failed(String),
    Cancelled,
}

impl Jobs {
    pub(crate) fn new(ctx: egui::Context) -> Self {
        Self { ctx, running: Arc::default() }
    }

    /// Starts work that the status bar shows under `title`, with its progress and a button to cancel it.
    pub(crate) fn start<T: Send + 'static>(
        &self,
        title: impl Into<String>,
        work: impl FnOnce(&Progress) -> anyhow::Result<T> + Send + 'static,
    ) -> Job<T> {
        self.spawn(Some(title.into()), work)
    }

    /// Starts work too brief or too routine to be shown.
    pub(crate) fn start_quietly<T: Send + 'static>(
        &self,
        work: impl FnOnce(&Progress) -> anyhow::Result<T> + Send + 'static,
    ) -> Job<T> {
        self.spawn(None, work)
    }

    fn spawn<T: Send + 'static>(
        &self,
        title: Option<String>,
        work: impl FnOnce(&Progress) -> anyhow::Result<T> + Send + 'static,
    ) -> Job<T> {
        let progress = Progress::default();
        let activity = Arc::new(Activity { title, progress: progress.clone() });
        self.list().push(Arc::downgrade(&activity));
        let (sender, outcome) = mpsc::channel();
        let ctx = self.ctx.clone();
        // If no thread can be had the sender is dropped, which `Job::take` reports.
        let _ = thread::Builder::new().spawn(move || {
            let result = guarded(|| work(&activity.progress));
            // Nobody listens to a job that was dropped.
            let _ = sender.send(result);
            drop(activity);
            ctx.request_repaint();
        });
        Job { progress, outcome }
    }

    /// The jobs that are still running, oldest first.
    pub(crate) fn running(&self) -> Vec<Arc<Activity>> {
        self.list().iter().filter_map(Weak::upgrade).collect()
    }

    /// The window that jobs wake when they end.
    pub(crate) fn ctx(&self) -> &egui::Context {
        &self.ctx
    }

    fn list(&self) -> MutexGuard<'_, Vec<Weak<Activity>>> {
        let mut list = self.running.lock().unwrap_or_else(PoisonError::into_inner);
        list.retain(|activity| activity.strong_count() > 0);
        list
    }
}

/// Runs `work`, turning a panic into an error so that the window lives on.
pub(crate) fn guarded<T>(work: impl FnOnce() -> anyhow::Result<T>) -> anyhow::Result<T> {
    catch_unwind(AssertUnwindSafe(work)).unwrap_or_else(|panic| {
        let cause = panic.downcast_ref::<String>().map(String::as_str).or(panic.downcast_ref().copied());
        Err(anyhow!("a fault in Dormouse stopped the work: {}", cause.unwrap_or("cause unknown")))
    })
}

impl<T> Job<T> {
    /// If the job in `slot` has ended, empties the slot and says how.
    pub(crate) fn take(slot: &mut Option<Self>) -> Option<Outcome<T>> {
        Self::take_by(slot, Instant::now())
    }

    /// As [`Self::take`], but waits until `deadline` for the job to end.
    pub(crate) fn take_by(slot: &mut Option<Self>, deadline: Instant) -> Option<Outcome<T>> {
        let job = slot.as_ref()?;
        let outcome = match job.outcome.recv_timeout(deadline.saturating_duration_since(Instant::now())) {
            Err(RecvTimeoutError::Timeout) => return None,
            Err(RecvTimeoutError::Disconnected) => {
                Outcome::Failed("the work could not be started".to_owned())
            }
            Ok(Ok(value)) => Outcome::Done(value),
            Ok(Err(_)) if job.progress.check().is_err() => Outcome::Cancelled,
            Ok(Err(error)) => Outcome::Failed(format!("{error:#}")),
        };
        *slot = None;
        Some(outcome)
    }

    pub(crate) fn progress(&self) -> &Progress {
        &self.progress
    }
}

/// A job together with how it last ended.
pub(crate) struct Task<T> {
    pub(crate) job: Option<Job<T>>,
    /// It stays until there is a new one, since it may have taken minutes.
    pub(crate) result: Option<T>,
    pub(crate) failure: Option<String>,
}

impl<T> Default for Task<T> {
    fn default() -> Self {
        Self { job: None, result: None, failure: None }
    }
}

impl<T> Task<T> {
    pub(crate) fn start(&mut self, job: Job<T>) {
        self.job = Some(job);
        self.failure = None;
    }

    /// Returns whether there is a new result.
    pub(crate) fn poll(&mut self) -> bool {
        match Job::take(&mut self.job) {
            Some(Outcome::Done(result)) => {
                self.result = Some(result);
                return true;
            }
            Some(Outcome::Failed(cause)) => self.failure = Some(cause),
            Some(Outcome::Cancelled) | None => {}
        }
        false
    }
}

impl<T> Drop for Job<T> {
    fn drop(&mut self) {
        self.progress.cancel();
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn finish<T>(job: Job<T>) -> Outcome<T> {
        let mut slot = Some(job);
        loop {
            match Job::take(&mut slot) {
                Some(outcome) => return outcome,
                None => thread::yield_now(),
            }
        }
    }

    #[test]
    fn a_panic_becomes_a_failure_with_its_cause() {
        let job = Jobs::new(egui::Context::default()).start::<()>("Test", |_| panic!("index {} is out", 7));
        assert!(matches!(finish(job), Outcome::Failed(cause) if cause.ends_with("index 7 is out")));
    }

    #[test]
    fn a_cancelled_job_is_no_failure() {
        let job = Jobs::new(egui::Context::default()).start::<()>("Test", |progress| {
            loop {
                progress.check()?;
            }
        });
        job.progress().cancel();
        assert!(matches!(finish(job), Outcome::Cancelled));
    }
}
