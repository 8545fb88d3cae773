//! A recording that a rig wrote as several files.

use std::path::{Path, PathBuf};

use dormouse_formats::{DataFolder, FileError, JoinOptions, consecutive_parts, join_recordings, parts_of};

const ENDING: &str = ".joined.json";

/// Files that make one recording.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Parts {
    pub paths: Vec<PathBuf>,
    /// The joined recording, which lies beside them.
    pub joined: PathBuf,
    /// Whether that already lists them all.
    pub is_joined: bool,
}

impl Parts {
    /// Those that the file at `path` is one of, if it does not stand alone.
    pub fn around(path: &Path) -> Option<Self> {
        if let Some(joined) = joined_with(path) {
            return Some(Self { paths: parts_of(&joined), joined, is_joined: true });
        }
        let paths = consecutive_parts(path);
        let first = paths.first()?;
        let joined = joined_with(first).unwrap_or_else(|| first.with_extension(&ENDING[1..]));
        Some(Self { paths, joined, is_joined: false })
    }

    /// Returns what the user should know.
    pub fn join(&self, data: &DataFolder) -> Result<Vec<String>, FileError> {
        if self.is_joined {
            return Ok(Vec::new());
        }
        join_recordings(&self.paths, &self.joined, &JoinOptions::default(), data)
    }
}

/// A joined recording beside the file that lists it.
fn joined_with(part: &Path) -> Option<PathBuf> {
    let own = dormouse_formats::resolved(part);
    let entries = std::fs::read_dir(std::path::absolute(part).ok()?.parent()?).ok()?.flatten();
    let named = entries.filter(|entry| entry.file_name().to_string_lossy().ends_with(ENDING));
    let lists_it =
        |joined: &PathBuf| parts_of(joined).iter().any(|listed| dormouse_formats::resolved(listed) == own);
    named.map(|entry| part.with_file_name(entry.file_name())).filter(lists_it).min()
}
