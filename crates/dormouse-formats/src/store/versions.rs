//! Earlier versions of a scoring: its history, and the copies that are kept beside it when a save would lose them.

use std::fs;
use std::path::{Path, PathBuf};

use dormouse_core::{Label, Scoring};

use super::SavedScoring;
use super::place::{Place, Places};
use super::side;
use super::stored::{Head, Stored};
use crate::disk::{self, DataFolder, write_bytes};
use crate::error::{FileError, InFile, Result};

const MAX_VERSIONS: usize = 50;
const MAX_BYTES: u64 = 20 << 20;
/// However large they are.
const MIN_VERSIONS: usize = 5;

/// The word in a copy's name, and why it was kept.
const COPIES: [(&str, &str); 4] = [
    ("earlier", "Before changing the epoch length"),
    ("conflict", "Overruled by another window"),
    ("replaced", "Of an earlier recording of this name"),
    ("damaged", "Found damaged"),
];

#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct KeptVersion {
    pub path: PathBuf,
    pub reason: String,
    /// The local time, as `2026-01-31T14:05:00`. Like the rest, it is empty for a file that cannot be read.
    pub saved: String,
    pub scorer: String,
    pub labelled: usize,
}

impl KeptVersion {
    fn of(path: PathBuf, reason: &str) -> Self {
        let (saved, scorer, labelled, kept) = Head::of_file(&path)
            .map(|head| (head.saved, head.scorer, head.labelled, head.kept))
            .unwrap_or_default();
        Self { path, reason: kept.unwrap_or_else(|| reason.to_owned()), saved, scorer, labelled }
    }

    pub fn read(&self) -> Result<SavedScoring> {
        let bytes = disk::read_whole(&self.path).in_file(&self.path)?;
        Stored::decode(&bytes).map(|(_, work)| work).map_err(|cause| FileError::new(&self.path, cause))
    }
}

/// The newest first.
pub fn kept_versions(recording: &Path, animal: Option<&str>, data: &DataFolder) -> Vec<KeptVersion> {
    let places = Places::resolve(recording, animal, data);
    let mut versions = Vec::new();
    for place in [&places.beside, &places.rescued] {
        versions.extend(history(place).into_iter().map(|path| KeptVersion::of(path, "Unreadable")));
        let prefix = disk::file_stem(&place.file) + ".";
        for path in disk::files_in(disk::folder_of(&place.file)).unwrap_or_default() {
            let name = disk::file_stem(&path);
            let word = name.strip_prefix(&prefix).and_then(|rest| rest.split_once('-')).map(|(word, _)| word);
            if let Some((_, reason)) = COPIES.iter().find(|(known, _)| Some(*known) == word) {
                versions.push(KeptVersion::of(path, reason));
            }
        }
    }
    versions.sort_by(|a, b| b.saved.cmp(&a.saved));
    versions
}

/// The last one kept comes first.
fn history(place: &Place) -> Vec<PathBuf> {
    let mut files = place.history().map(|folder| disk::files_in(&folder).unwrap_or_default()).concat();
    files.retain(|file| file.extension().is_some_and(|extension| extension == "json"));
    files.sort_by(|a, b| b.file_name().cmp(&a.file_name()));
    files
}

/// Adds `stored`, which holds `scoring`, to the history, and drops the oldest versions that no longer fit.
pub(super) fn add(place: &Place, stored: &Stored, scoring: &Scoring) -> Result<()> {
    place.create_folder()?;
    // The name holds all that pruning needs, which spares it reading the files.
    let by_hand = scoring.marks().filter(|mark| matches!(mark.label, Some(Label::Technician(_)))).count();
    let name = format!("{}-{by_hand}.json", chrono::Utc::now().format("%Y%m%dT%H%M%S%6f"));
    let write_in = |folder: &Path| {
        [disk::folder_of(folder), folder].into_iter().try_for_each(side::create_folder).in_file(folder)?;
        write_bytes(&folder.join(&name), &stored.to_bytes())
    };
    let [first, second] = place.history();
    write_in(&first).or_else(|_| write_in(&second))?;

    let files = history(place);
    let by_hand = |file: &&PathBuf| {
        disk::file_stem(file).rsplit('-').next().and_then(|count| count.parse::<usize>().ok())
    };
    // If labels were lost unnoticed long ago, this is the version that has them.
    let fullest = files.iter().rev().max_by_key(by_hand);
    let mut bytes = 0;
    for (newer, file) in files.iter().enumerate() {
        bytes += file.metadata().map_or(0, |own| own.len());
        if newer >= MIN_VERSIONS && (newer >= MAX_VERSIONS || bytes > MAX_BYTES) && Some(file) != fullest {
            let _ = fs::remove_file(file);
        }
    }
    Ok(())
}
