//! A recording that is still being written.

use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError};

use dormouse_core::{Annotation, Progress, Recording};

use super::downsample::{self, Cache};
use super::joined::{Joined, is_read_in_place, later_file, next_part, parts_of};
use super::{OpenOptions, annotations_of, open_native};
use crate::error::{Fault, InFile, Result, refuse};

/// Looks for what has been added to one recording. Only whole records are ever read.
#[derive(Clone)]
pub struct Growth {
    path: PathBuf,
    cache: Arc<Cache>,
    /// Those of the parts that are complete. Finding a digital line's pulses reads a whole part.
    annotations: Arc<Mutex<Vec<Vec<Annotation>>>>,
}

impl std::fmt::Debug for Growth {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_tuple("Growth").field(&self.path).finish()
    }
}

impl Growth {
    pub fn of(path: &Path) -> Self {
        Self { path: path.to_owned(), cache: Arc::default(), annotations: Arc::default() }
    }

    /// The recording as it is now, which must still begin as `before` does. Parts that have arrived after the last
    /// of a joined recording are first added to its file.
    pub fn reopen(&self, before: &Recording) -> Result<Recording> {
        self.open_grown(before).in_file(&self.path)
    }

    /// As [`read_annotations`](crate::read_annotations) gives them now.
    pub fn annotations(&self, progress: &Progress) -> Result<Vec<Annotation>> {
        let mut finished = self.annotations.lock().unwrap_or_else(PoisonError::into_inner);
        match Joined::read(&self.path) {
            Ok(joined) => joined.annotations(&mut finished, progress),
            Err(_) => annotations_of(&self.path, progress),
        }
        .in_file(&self.path)
    }

    /// A later file of the same series that is not taken in: the recording is not joined, or the rig has paused.
    pub fn next_file(&self) -> Option<PathBuf> {
        let parts = parts_of(&self.path);
        later_file(parts.last().unwrap_or(&self.path), &parts)
    }

    fn open_grown(&self, before: &Recording) -> Result<Recording, Fault> {
        let parts = parts_of(&self.path);
        if !is_read_in_place(parts.last().unwrap_or(&self.path))? {
            refuse!("a file of this kind is read whole, so it cannot be followed");
        }
        if !parts.is_empty() {
            self.add_new_parts()?;
        }
        let mut now = open_native(&self.path, &OpenOptions::default())?;
        let channels = |recording: &Recording| -> Vec<(String, f64)> {
            recording.channels.iter().map(|channel| (channel.label.clone(), channel.rate_hz)).collect()
        };
        if now.start != before.start
            || channels(&now) != channels(before)
            || now.duration_s < before.duration_s
        {
            refuse!("another recording has taken its place");
        }
        downsample::offer(&mut now, Arc::clone(&self.cache));
        Ok(now)
    }

    fn add_new_parts(&self) -> Result<(), Fault> {
        let mut joined = Joined::read(&self.path)?;
        let listed = joined.parts.len();
        while joined.by_time
            && let Some((last, next)) =
                joined.parts.last().and_then(|last| next_part(&last.path, &joined.paths()))
        {
            joined.push(&last, &next)?;
        }
        if joined.parts.len() > listed { joined.write(&self.path) } else { Ok(()) }
    }
}
