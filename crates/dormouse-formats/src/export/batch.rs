//! Exporting every scored recording of a folder.

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use dormouse_core::{Member, Progress, Stage};

use super::{Export, ExportFormat};
use crate::cohort::members_in_folder;
use crate::disk::{self, DataFolder};
use crate::error::{FileError, InFile, Result};
use crate::member::{LoadOptions, load_member_with};

/// Where each scoring of a folder is to go. Nothing is written until [`Self::write`].
#[derive(Clone, Debug)]
pub struct FolderExport {
    format: ExportFormat,
    entries: Vec<(Member, PathBuf)>,
}

impl FolderExport {
    /// Plans the export of the scored recordings in the folder `from` into the folder `to`.
    pub fn plan(from: &Path, format: ExportFormat, to: &Path, data: &DataFolder) -> Result<Self> {
        if to.is_file() {
            return Err(FileError::new(to, "it is a file, but a folder's scores are exported to a folder"));
        }
        let mut taken = HashSet::new();
        let entry = |member: Member| {
            let usual = format.file_name(&member.recording, member.animal.as_deref());
            let numbered = (2..).map(|number| format!("{number}-{usual}"));
            let name =
                [usual.clone()].into_iter().chain(numbered).find(|name| taken.insert(name.to_lowercase()));
            (member, to.join(name.unwrap_or(usual)))
        };
        Ok(Self { format, entries: members_in_folder(from, data)?.into_iter().map(entry).collect() })
    }

    /// The main file of each scoring's export.
    pub fn paths(&self) -> impl ExactSizeIterator<Item = &Path> {
        self.entries.iter().map(|(_, path)| path.as_path())
    }

    /// Exports the scoring at this index of [`Self::paths`], and says what the format could not hold of it.
    pub fn write(
        &self,
        index: usize,
        options: &LoadOptions,
        data: &DataFolder,
        progress: &Progress,
    ) -> Result<Vec<String>> {
        let (member, path) = &self.entries[index];
        let inputs =
            self.entries.iter().flat_map(|(member, _)| member.scores.iter().chain([&member.recording]));
        self.format.protect(path, inputs)?;
        let (scored, _) = load_member_with(member, data, options)?;
        if scored.scoring.stages().all(|stage| stage == Stage::Unscored) {
            return Err(FileError::new(&member.recording, "it has not been scored"));
        }
        if self.format == ExportFormat::ScoresCsv
            && crate::labels_lacking(&scored.scoring, path, &scored.recording) > 0
        {
            return Err(FileError::new(
                path,
                "it holds people's labels, which would be lost; choose another folder",
            ));
        }
        let folder = disk::folder_of(path);
        std::fs::create_dir_all(folder).in_file(folder)?;
        let export = Export {
            start: scored.recording.start,
            recording: Some(&member.recording),
            ..Export::new(&scored.scoring, self.format)
        };
        export.write(path, progress).map(|()| export.losses())
    }
}
