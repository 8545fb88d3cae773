//! A thread that keeps the newest state on disk. It needs no frames, so it works while the window is hidden.

use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender};
use std::thread::{self, JoinHandle};
use std::time::{Duration, Instant};

use crate::jobs::guarded;

const RETRY_AFTER: Duration = Duration::from_secs(2);
/// A save that only went to another place is repeated ever more seldom, since a drive may stay read-only.
const LONGEST_PAUSE: Duration = Duration::from_secs(120);

struct Request<State> {
    state: State,
    number: u64,
    due: Instant,
}

/// Dropping it writes whatever is still waiting.
pub(crate) struct Autosaver<State, Receipt> {
    requests: Option<Sender<Request<State>>>,
    results: Receiver<(u64, Result<Receipt, String>)>,
    thread: Option<JoinHandle<()>>,
    submitted: u64,
    saved: u64,
    failure: Option<String>,
}

impl<State: Send + 'static, Receipt: Send + 'static> Autosaver<State, Receipt> {
    pub(crate) fn new(
        ctx: egui::Context,
        save: impl FnMut(&State) -> anyhow::Result<Receipt> + Send + 'static,
    ) -> Self {
        Self::repeating(ctx, |_| false, save)
    }

    /// It saves again by itself for as long as the receipt `is_diverted`.
    pub(crate) fn repeating(
        ctx: egui::Context,
        is_diverted: fn(&Receipt) -> bool,
        mut save: impl FnMut(&State) -> anyhow::Result<Receipt> + Send + 'static,
    ) -> Self {
        let (requests, inbox) = mpsc::channel();
        let (outbox, results) = mpsc::channel();
        let thread = thread::spawn(move || {
            let mut pause = RETRY_AFTER;
            serve(&inbox, |request| {
                let result = guarded(|| save(&request.state)).map_err(|error| format!("{error:#}"));
                let again_after = match &result {
                    Ok(receipt) => is_diverted(receipt).then_some(pause),
                    Err(_) => Some(RETRY_AFTER),
                };
                pause = again_after.map_or(RETRY_AFTER, |last| LONGEST_PAUSE.min(2 * last));
                // The receiver outlives this thread, which its owner joins.
                let _ = outbox.send((request.number, result));
                ctx.request_repaint();
                again_after
            });
        });
        Self {
            requests: Some(requests),
            results,
            thread: Some(thread),
            submitted: 0,
            saved: 0,
            failure: None,
        }
    }

    /// Has `state`, or a later one, written no later than `within` from now.
    pub(crate) fn submit(&mut self, state: State, within: Duration) {
        self.submitted += 1;
        if let Some(requests) = &self.requests {
            let _ = requests.send(Request { state, number: self.submitted, due: Instant::now() + within });
        }
    }

    /// The receipts of the saves made since the last call.
    pub(crate) fn receipts(&mut self) -> Vec<Receipt> {
        let results: Vec<_> = self.results.try_iter().collect();
        results.into_iter().filter_map(|result| self.record(result)).collect()
    }

    /// As [`Self::receipts`], but waits until the last submission has been tried.
    pub(crate) fn await_receipts(&mut self) -> Vec<Receipt> {
        let mut receipts = Vec::new();
        while let Ok(result) = self.results.recv() {
            let is_last = result.0 == self.submitted;
            receipts.extend(self.record(result));
            if is_last {
                break;
            }
        }
        receipts
    }

    fn record(&mut self, (number, result): (u64, Result<Receipt, String>)) -> Option<Receipt> {
        self.failure = result.as_ref().err().cloned();
        if result.is_ok() {
            self.saved = number;
        }
        result.ok()
    }

    /// Counts the submissions so far, for [`Self::has_saved`].
    pub(crate) fn submitted(&self) -> u64 {
        self.submitted
    }

    pub(crate) fn has_saved(&self, submitted: u64) -> bool {
        self.saved >= submitted
    }

    /// Why the last save failed. It is tried again until it works.
    pub(crate) fn failure(&self) -> Option<&str> {
        self.failure.as_deref()
    }
}

/// `save` returns after how long it should be called again, if at all.
fn serve<State>(inbox: &Receiver<Request<State>>, mut save: impl FnMut(&Request<State>) -> Option<Duration>) {
    while let Ok(mut waiting) = inbox.recv() {
        loop {
            match inbox.recv_timeout(waiting.due.saturating_duration_since(Instant::now())) {
                Ok(newer) => waiting = Request { due: newer.due.min(waiting.due), ..newer },
                Err(RecvTimeoutError::Timeout) => match save(&waiting) {
                    Some(pause) => waiting.due = Instant::now() + pause,
                    None => break,
                },
                Err(RecvTimeoutError::Disconnected) => {
                    save(&waiting);
                    return;
                }
            }
        }
    }
}

impl<State, Receipt> Drop for Autosaver<State, Receipt> {
    fn drop(&mut self) {
        self.requests = None;
        if let Some(thread) = self.thread.take() {
            let _ = thread.join();
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const HOUR: Duration = Duration::from_secs(3600);

    #[test]
    fn only_the_newest_state_is_written_and_closing_does_not_wait_for_it_to_be_due() {
        let (written, log) = mpsc::channel();
        let mut saver = Autosaver::new(egui::Context::default(), move |&state: &u8| Ok(written.send(state)?));
        (1..=3).for_each(|state| saver.submit(state, HOUR));
        drop(saver);
        assert_eq!(log.iter().collect::<Vec<_>>(), [3]);
    }

    #[test]
    fn a_diverted_save_is_repeated_without_a_new_change() {
        let (written, log) = mpsc::channel();
        let mut saver = Autosaver::repeating(
            egui::Context::default(),
            |()| true,
            move |&state: &u8| Ok(written.send(state)?),
        );
        saver.submit(7, Duration::ZERO);
        assert_eq!([(); 2].map(|()| log.recv_timeout(Duration::from_secs(60))), [Ok(7); 2]);
    }

    #[test]
    fn a_failed_save_is_reported_and_tried_again() {
        let mut attempts = 0;
        let mut saver = Autosaver::new(egui::Context::default(), move |_: &u8| {
            attempts += 1;
            anyhow::ensure!(attempts > 1, "the disk is full");
            Ok(())
        });
        saver.submit(1, Duration::ZERO);
        let mut causes = Vec::new();
        while !saver.has_saved(1) {
            thread::sleep(Duration::from_millis(5));
            saver.receipts();
            causes.extend(saver.failure().map(str::to_owned));
        }
        assert_eq!(causes.first().map(String::as_str), Some("the disk is full"));
        assert_eq!(saver.failure(), None);
    }
}
