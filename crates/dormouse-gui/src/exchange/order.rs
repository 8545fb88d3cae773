//! Carrying out an export, which replaces a file only with the user's consent.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use anyhow::bail;
use dormouse_core::{Progress, ScoredRecording};
use dormouse_formats::{DataFolder, Export, ExportFormat, FolderExport, LoadOptions, labels_lacking};

use crate::path_field::file_name;

pub(super) enum Written {
    /// Nothing was written, because these files are in the way, with so many of people's labels that would be lost.
    Nothing(Vec<PathBuf>, usize),
    File(PathBuf),
    Folder {
        path: PathBuf,
        count: usize,
        losses: BTreeSet<String>,
        failures: Vec<String>,
    },
}

pub(super) fn export<'a>(
    scored: &'a ScoredRecording,
    recording: &'a Path,
    format: ExportFormat,
) -> Export<'a> {
    let mut export = Export::new(&scored.scoring, format);
    export.start = scored.recording.start;
    export.recording = Some(recording);
    export
}

/// An export as it was asked for, to be done in the background.
pub(super) struct Order {
    pub(super) format: ExportFormat,
    pub(super) path: PathBuf,
    /// The files that the user has agreed to replace.
    pub(super) consented: Vec<PathBuf>,
    pub(super) scored: ScoredRecording,
    pub(super) recording: PathBuf,
}

impl Order {
    /// The existing files among those of these exports, unless the user has agreed to replace them all.
    fn in_the_way<'a>(&self, paths: impl Iterator<Item = &'a Path>, lost: usize) -> Option<Written> {
        let existing: Vec<PathBuf> =
            paths.flat_map(|path| self.format.files(path)).filter(|file| file.exists()).collect();
        existing.iter().any(|file| !self.consented.contains(file)).then_some(Written::Nothing(existing, lost))
    }

    pub(super) fn write_file(&self, progress: &Progress) -> anyhow::Result<Written> {
        let name = self.format.file_name(&self.recording, self.scored.setup.animal.as_deref());
        let path = if self.path.is_dir() { self.path.join(name) } else { self.path.clone() };
        self.format.protect(&path, [&self.recording])?;
        // Other formats do not say who scored, so an earlier export of a model's stages would count too.
        let lost = match self.format {
            ExportFormat::ScoresCsv => labels_lacking(&self.scored.scoring, &path, &self.scored.recording),
            _ => 0,
        };
        if let Some(refusal) = self.in_the_way([path.as_path()].into_iter(), lost) {
            return Ok(refusal);
        }
        export(&self.scored, &self.recording, self.format).write(&path, progress)?;
        Ok(Written::File(path))
    }

    pub(super) fn write_folder(&self, data: &DataFolder, progress: &Progress) -> anyhow::Result<Written> {
        let Some(folder) = self.recording.parent() else { bail!("the recording is in no folder") };
        let plan = FolderExport::plan(&folder.join("."), self.format, &self.path, data)?;
        if let Some(refusal) = self.in_the_way(plan.paths(), 0) {
            return Ok(refusal);
        }
        let (mut losses, mut failures, total) = (BTreeSet::new(), Vec::new(), plan.paths().len());
        for (index, path) in plan.paths().enumerate() {
            progress.advance(index as f32 / total as f32)?;
            match plan.write(index, &LoadOptions::default(), data, &progress.part(index, total)) {
                Ok(own) => losses.extend(own.into_iter().map(|loss| format!("{}: {loss}", file_name(path)))),
                Err(error) => failures.push(error.to_string()),
            }
        }
        progress.check()?;
        Ok(Written::Folder { path: self.path.clone(), count: total - failures.len(), losses, failures })
    }
}
