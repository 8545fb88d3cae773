//! Where a scoring is kept: beside its recording, or in the data folder when that fails.

use std::fs::{self, File};
use std::io::ErrorKind;
use std::path::{Path, PathBuf};

use super::disk_state::Backup;
use super::side::{self, Lock};
use super::stored::Head;
use crate::disk::{self, DataFolder, write_bytes};
use crate::error::{FileError, InFile, Result};

pub(super) const SUFFIX: &str = ".dormouse.json";
/// What comes before the name in a second scorer's file.
pub(super) const SCORER: &str = ".dormouse.scorer-";
const LAST_GOOD: &str = ".last-good";
const WRITING: &str = ".writing";

/// FNV-1a. Its results are in files, so unlike the standard library's hash it must never change.
pub(super) fn digest(bytes: &[u8]) -> String {
    let hash = bytes.iter().fold(0xCBF2_9CE4_8422_2325_u64, |hash, &byte| {
        (hash ^ u64::from(byte)).wrapping_mul(0x100_0000_01B3)
    });
    format!("{hash:016x}")
}

#[derive(Clone, Debug)]
pub(super) struct Places {
    pub(super) recording: PathBuf,
    animal: Option<String>,
    scorer: Option<String>,
    data: DataFolder,
    pub(super) beside: Place,
    pub(super) rescued: Place,
}

impl Places {
    pub(super) fn resolve(recording: &Path, animal: Option<&str>, data: &DataFolder) -> Self {
        Self::of_scorer(recording, animal, None, data)
    }

    /// `scorer` is a second scorer, who has a file of their own.
    pub(super) fn of_scorer(
        recording: &Path,
        animal: Option<&str>,
        scorer: Option<&str>,
        data: &DataFolder,
    ) -> Self {
        let recording = &crate::rigs::main_file(recording);
        let name = disk::file_name(recording);
        let folder = disk::folder_of(recording);
        let recording = disk::resolved(folder).join(&name);
        let suffix = scorer.map_or(SUFFIX.to_owned(), |scorer| {
            format!("{SCORER}{}.json", name_part(&scorer.to_lowercase()))
        });
        let ending = animal.map_or(suffix.clone(), |animal| format!(".{}{suffix}", name_part(animal)));
        let usual = folder.join(disk::file_stem(&recording) + &ending);
        let with_extension = folder.join(name.clone() + &ending);
        let is_taken = || {
            let owner = Head::of_file(&usual).map(|head| folder.join(head.recording.name));
            owner.is_ok_and(|owner| {
                owner.is_file() && !same_file::is_same_file(&owner, &recording).unwrap_or(true)
            })
        };
        let beside = if with_extension.exists() || is_taken() { with_extension } else { usual };
        let rescued = rescued_file(&recording, &(name + &ending), data);
        Self {
            recording,
            animal: animal.map(str::to_owned),
            scorer: scorer.map(str::to_owned),
            data: data.clone(),
            beside: Place { file: beside },
            rescued: Place { file: rescued },
        }
    }

    pub(super) fn again(&self) -> Self {
        let beside =
            Self::of_scorer(&self.recording, self.animal.as_deref(), self.scorer.as_deref(), &self.data)
                .beside;
        Self { beside, ..self.clone() }
    }
}

/// The folders with rescued work on recordings of this name, one for each path that such a recording had.
pub(super) fn rescue_folders(recording: &Path, data: &DataFolder) -> Vec<PathBuf> {
    let folders = fs::read_dir(rescue_root(recording, data)).into_iter().flatten().flatten();
    folders.map(|entry| entry.path()).collect()
}

fn rescue_root(recording: &Path, data: &DataFolder) -> PathBuf {
    data.path().join("rescued").join(disk::file_name(recording))
}

/// A drive can come back under another name, so work on a path that is gone goes to its namesake.
fn rescued_file(recording: &Path, name: &str, data: &DataFolder) -> PathBuf {
    let own = rescue_root(recording, data).join(digest(recording.as_os_str().as_encoded_bytes())).join(name);
    let is_orphan = |file: &PathBuf| {
        let rescue = Head::of_file(file).ok().and_then(|head| head.rescue);
        rescue.is_some_and(|rescue| {
            !Path::new(&rescue.recording).exists() && rescue.head == head_digest(recording)
        })
    };
    let orphan =
        || rescue_folders(recording, data).into_iter().map(|folder| folder.join(name)).find(is_orphan);
    if own.exists() { own } else { orphan().unwrap_or(own) }
}

/// Tells recordings of one name apart without opening them.
pub(super) fn head_digest(recording: &Path) -> String {
    disk::head(recording).map(|head| digest(&head)).unwrap_or_default()
}

/// The text as a part of a file's name on any system. Different texts stay different.
pub(crate) fn name_part(text: &str) -> String {
    let escape = |c: char| {
        if c.is_control() || r#"<>:"/\|?*%."#.contains(c) {
            format!("%{:02X}", c as u32)
        } else {
            c.to_string()
        }
    };
    text.chars().map(escape).collect()
}

/// A scoring file, with its last good copy and its lock.
#[derive(Clone, Debug)]
pub(super) struct Place {
    pub(super) file: PathBuf,
}

impl Place {
    /// Those that exist, the newest first.
    pub(super) fn last_good(&self) -> Vec<PathBuf> {
        let dated = |path: PathBuf| Some((path.metadata().ok()?.modified().ok(), path));
        let mut copies: Vec<_> = side::files(&self.file, LAST_GOOD).into_iter().filter_map(dated).collect();
        copies.sort_by(|a, b| b.cmp(a));
        copies.into_iter().map(|(_, path)| path).collect()
    }

    /// The folders that may hold it.
    pub(super) fn history(&self) -> [PathBuf; 2] {
        side::files(&self.file, ".history")
    }

    pub(super) fn create_folder(&self) -> Result<()> {
        let folder = disk::folder_of(&self.file);
        fs::create_dir_all(folder).in_file(folder)
    }

    pub(super) fn read(&self) -> Result<Option<Vec<u8>>> {
        match disk::with_retries(|| fs::read(&self.file)) {
            Err(error) if matches!(error.kind(), ErrorKind::NotFound | ErrorKind::NotADirectory) => Ok(None),
            read => read.map(Some).in_file(&self.file),
        }
    }

    pub(super) fn lock(&self) -> Result<Lock> {
        let lock = Lock::of(&self.file);
        match lock {
            Lock::Busy => {
                return Err(FileError::new(&self.file, "another window or a batch run keeps it locked"));
            }
            Lock::Held { .. } => self.remove_unfinished(),
            Lock::Unavailable => {}
        }
        Ok(lock)
    }

    /// Clears away what a killed writer left. Only the holder of the lock may.
    fn remove_unfinished(&self) {
        // A killed writer also leaves this mark, which spares every other save a search of the folder.
        if !side::files(&self.file, WRITING).iter().any(|mark| mark.exists()) {
            return;
        }
        for file in side::files(&self.file, LAST_GOOD).into_iter().chain([self.file.clone()]) {
            let prefix = disk::unfinished_prefix(&file);
            for entry in fs::read_dir(disk::folder_of(&file)).into_iter().flatten().flatten() {
                let name = entry.file_name().to_string_lossy().into_owned();
                if name.starts_with(&prefix) && name.ends_with(disk::UNFINISHED) {
                    let _ = fs::remove_file(entry.path());
                }
            }
        }
    }

    /// The work is safe once the file is written. Returns whether it has a last good copy too.
    pub(super) fn write(&self, bytes: &[u8]) -> Result<bool> {
        let mark = side::files(&self.file, WRITING).into_iter().find(|mark| File::create(mark).is_ok());
        let copy = |path: &PathBuf| {
            side::create_folder(disk::folder_of(path)).is_ok() && write_bytes(path, bytes).is_ok()
        };
        let written =
            write_bytes(&self.file, bytes).map(|()| side::files(&self.file, LAST_GOOD).iter().any(copy));
        let _ = mark.map(fs::remove_file);
        written
    }

    pub(super) fn remove(&self) {
        if fs::remove_file(&self.file).is_ok() {
            self.last_good().iter().for_each(|copy| drop(fs::remove_file(copy)));
        }
    }

    /// Writes the version as `NAME.dormouse.REASON-N.json`, unless just such a file is there already.
    pub(super) fn keep(&self, backup: &Backup) -> Result<PathBuf> {
        let stem = disk::file_stem(&self.file);
        let mut number = 1;
        loop {
            let path = self.file.with_file_name(format!("{stem}.{}-{number}.json", backup.reason));
            if !path.exists() {
                return write_bytes(&path, &backup.bytes).map(|()| path);
            } else if fs::read(&path).is_ok_and(|bytes| bytes == backup.bytes) {
                return Ok(path);
            }
            number += 1;
        }
    }
}
