//! What subcommands say: results on stdout; progress, warnings and errors on stderr.

use std::fmt::Display;
use std::io::{self, ErrorKind, Write};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread;
use std::time::Duration;

use dormouse_core::Progress;
use indicatif::{ProgressBar, ProgressStyle};

/// Prints a result. A reader that has stopped listening, as `head` does, is no error.
pub(crate) fn result(text: impl Display) -> anyhow::Result<()> {
    match writeln!(io::stdout().lock(), "{text}") {
        Err(error) if error.kind() != ErrorKind::BrokenPipe => Err(error.into()),
        _ => Ok(()),
    }
}

pub(crate) fn note(text: impl Display) {
    // If stderr is closed there is nowhere left to say so.
    let _ = writeln!(io::stderr().lock(), "{text}");
}

pub(crate) fn warning(text: impl Display) {
    note(format_args!("warning: {text}"));
}

pub(crate) fn error(error: &anyhow::Error) {
    note(format_args!("error: {error:#}"));
}

/// Runs `work`, showing its progress as a bar when stderr is a terminal.
pub(crate) fn with_progress<T>(work: impl FnOnce(&Progress) -> T) -> T {
    const STEPS: u64 = 1000;
    let progress = &Progress::default();
    let (working, finished) = mpsc::channel::<()>();
    thread::scope(|scope| {
        scope.spawn(move || {
            let style = ProgressStyle::with_template("{bar:30} {percent:>3}% {wide_msg}");
            let bar =
                ProgressBar::new(STEPS).with_style(style.unwrap_or_else(|_| ProgressStyle::default_bar()));
            while finished.recv_timeout(Duration::from_millis(200)) == Err(RecvTimeoutError::Timeout) {
                bar.set_message(format!("{}{}", progress.message(), loss(progress)));
                bar.set_position((progress.fraction() * STEPS as f32) as u64);
            }
            bar.finish_and_clear();
        });
        let _working = working;
        work(progress)
    })
}

/// The latest network's loss while it trains, with its curve in small bars.
fn loss(progress: &Progress) -> String {
    const BARS: [char; 8] = ['▁', '▂', '▃', '▄', '▅', '▆', '▇', '█'];
    let points = progress.curves().pop().map(|curve| curve.points()).unwrap_or_default();
    let Some([_, last]) = points.last().filter(|[done, _]| *done < 0.98) else { return String::new() };
    let highest = points.iter().map(|[_, loss]| *loss).fold(f32::MIN_POSITIVE, f32::max);
    let curve: String =
        points.iter().step_by(5).map(|[_, loss]| BARS[((loss / highest * 8.0) as usize).min(7)]).collect();
    format!("  loss {last:.3} {curve}")
}
