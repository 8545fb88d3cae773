//! A recording that is still being written.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use dormouse_core::Recording;

use super::downsample::{self, Cache};
use super::joined::{Joined, next_part};
use super::{Kind, OpenOptions, kind_of, open_native};
use crate::error::{Fault, InFile, Result, refuse};

/// Looks for what has been added to one recording. Only whole records are ever read.
#[derive(Clone)]
pub struct Growth {
    path: PathBuf,
    cache: Arc<Cache>,
}

impl std::fmt::Debug for Growth {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_tuple("Growth").field(&self.path).finish()
    }
}

impl Growth {
    pub fn of(path: &Path) -> Self {
        Self { path: path.to_owned(), cache: Arc::default() }
    }

    /// The recording as it is now, which must still begin as `before` does. Parts that have arrived after the last
    /// of a joined recording are first added to its file.
    pub fn reopen(&self, before: &Recording) -> Result<Recording> {
        self.open_grown(before).in_file(&self.path)
    }

    /// A file that continues a recording which is not joined.
    pub fn next_file(&self) -> Option<PathBuf> {
        next_part(&self.path, None).map(|(_, next)| next.path)
    }

    fn open_grown(&self, before: &Recording) -> Result<Recording, Fault> {
        match kind_of(&self.path)? {
            Kind::Joined => self.add_new_parts()?,
            Kind::Edf | Kind::Rig => {}
            _ => refuse!("a file of this kind is read whole, so it cannot be followed"),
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
                joined.parts.last().and_then(|last| next_part(&last.path, Some(&joined)))
        {
            joined.push(&last, &next)?;
        }
        if joined.parts.len() > listed { joined.write(&self.path) } else { Ok(()) }
    }
}
