//! A log of what went wrong, in the data folder, for a program that has no console to say it in.
//!
//! A window keeps `running-….log` locked while it is open, and removes it on closing. One that nobody holds any more is
//! a crash's, be that a panic, a driver's fault or a power cut.

use std::backtrace::Backtrace;
use std::fs::{self, File};
use std::io::Write;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};

use dormouse_formats::DataFolder;

const RUNNING: &str = "running-";
const CRASH: &str = "crash-";
const KEPT_LOGS: usize = 20;

struct Log {
    path: PathBuf,
    file: File,
    has_panic: bool,
}

static LOG: Mutex<Option<Log>> = Mutex::new(None);

fn log() -> MutexGuard<'static, Option<Log>> {
    LOG.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Log {
    /// Where the data folder cannot be written to, there is no log.
    fn begin(data: &DataFolder) -> Option<Self> {
        let (folder, now) = (data.path().join("logs"), chrono::Local::now());
        let path =
            folder.join(format!("{RUNNING}{}-{}.log", now.format("%Y%m%d-%H%M%S"), std::process::id()));
        fs::create_dir_all(folder).ok()?;
        let mut file = File::create(&path).ok()?;
        let _ = file.try_lock();
        let (version, system, processor) =
            (env!("CARGO_PKG_VERSION"), std::env::consts::OS, std::env::consts::ARCH);
        writeln!(
            file,
            "Dormouse {version} on {system} {processor}, started {}",
            now.format("%Y-%m-%d %H:%M:%S")
        )
        .ok()?;
        Some(Self { path, file, has_panic: false })
    }
}

/// From now on a panic is written to a log too, whether or not the program lives on.
pub fn record_panics(data: DataFolder) {
    let usual = std::panic::take_hook();
    std::panic::set_hook(Box::new(move |panic| {
        usual(panic);
        let mut log = log();
        *log = log.take().or_else(|| Log::begin(&data));
        if let Some(log) = &mut *log {
            log.has_panic = true;
            let _ = writeln!(
                log.file,
                "{} {panic}\n{}",
                chrono::Local::now().format("%H:%M:%S"),
                Backtrace::force_capture()
            );
        }
    }));
}

/// Begins a window's log.
pub fn begin(data: &DataFolder) {
    *log() = Log::begin(data);
}

/// A warning, once, if an earlier run crashed.
pub fn earlier_crash(data: &DataFolder) -> Option<String> {
    let path = set_aside_abandoned(&data.path().join("logs"))?;
    Some(format!("Dormouse did not close properly last time. It left a log in {}", path.display()))
}

pub fn note(text: &str) {
    if let Some(log) = &mut *log() {
        let _ = writeln!(log.file, "{text}");
    }
}

/// The window has closed as it should. Its log stays only if a job had a fault.
pub fn end() {
    let Some(Log { path, file, has_panic }) = log().take() else { return };
    drop(file);
    let _ = if has_panic { fs::rename(&path, renamed(&path)) } else { fs::remove_file(path) };
}

fn renamed(running: &Path) -> PathBuf {
    running
        .with_file_name(running.file_name().unwrap_or_default().to_string_lossy().replacen(RUNNING, CRASH, 1))
}

/// Returns the latest of them.
fn set_aside_abandoned(folder: &Path) -> Option<PathBuf> {
    let named = |prefix: &str| {
        let entries = fs::read_dir(folder).into_iter().flatten().flatten();
        let mut paths = Vec::from_iter(
            entries.filter(|own| own.file_name().to_string_lossy().starts_with(prefix)).map(|own| own.path()),
        );
        paths.sort();
        paths
    };
    let mut latest = None;
    for path in named(RUNNING) {
        let is_abandoned = File::options().write(true).open(&path).is_ok_and(|file| file.try_lock().is_ok());
        if is_abandoned && fs::rename(&path, renamed(&path)).is_ok() {
            latest = Some(renamed(&path));
        }
    }
    named(CRASH).iter().rev().skip(KEPT_LOGS).for_each(|old| drop(fs::remove_file(old)));
    latest
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_log_that_nobody_holds_is_a_crashs_and_it_is_named_once() {
        let folder = tempfile::tempdir().unwrap();
        let (data, logs) = (DataFolder::at(folder.path()), folder.path().join("logs"));
        let open = Log::begin(&data).unwrap();
        assert_eq!(set_aside_abandoned(&logs), None);
        drop(open);
        let crashed = set_aside_abandoned(&logs).unwrap();
        assert!(fs::read_to_string(crashed).unwrap().starts_with("Dormouse 0."));
        assert_eq!(set_aside_abandoned(&logs), None);
    }
}
