//! A report's files.

use std::collections::BTreeSet;
use std::fs;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicUsize, Ordering};

use dormouse_core::Progress;
use dormouse_formats::{protect_inputs, write_bytes};
use rayon::prelude::*;

use super::{Report, html};
use crate::figure::{Figure, Format};
use crate::wording::listed;
use crate::{Error, Table, workbook};

enum File<'a> {
    Figure(&'a Figure, Format),
    Table(&'a Table),
    Workbook,
    Page,
}

impl Report {
    /// The name of the HTML page within a report's folder.
    pub const PAGE: &str = "report.html";

    /// Writes every figure in every format, every table, the workbook and the page, whose path it returns.
    /// Nothing is written if any of them would replace an input.
    pub fn write(&self, folder: &Path, progress: &Progress) -> Result<PathBuf, Error> {
        let figures =
            self.figures().flat_map(|figure| Format::ALL.map(|format| File::Figure(figure, format)));
        let files: Vec<File> =
            figures.chain(self.tables().map(File::Table)).chain([File::Workbook, File::Page]).collect();
        for file in &files {
            protect_inputs(&folder.join(file.name()), &self.inputs)?;
        }
        fs::create_dir_all(folder).map_err(|cause| Error::Folder { folder: folder.to_owned(), cause })?;
        let done = AtomicUsize::new(1);
        files.par_iter().with_max_len(1).try_for_each(|file| -> Result<(), Error> {
            write_bytes(&folder.join(file.name()), &file.bytes(self)?)?;
            Ok(progress.advance(done.fetch_add(1, Ordering::Relaxed) as f32 / files.len() as f32)?)
        })?;
        Ok(folder.join(Self::PAGE))
    }

    /// A warning, if the folder has figures of an earlier report that this one does not replace.
    pub fn leftovers(&self, folder: &Path) -> Option<String> {
        let paths = fs::read_dir(folder).ok()?.flatten().map(|entry| entry.path());
        let figures = paths.filter(|path| {
            Format::ALL.iter().all(|format| path.with_extension(format.extension()).is_file())
        });
        let names: BTreeSet<String> = figures
            .filter_map(|path| Some(path.file_stem()?.to_str()?.to_owned()))
            .filter(|name| self.figures().all(|figure| figure.name != *name))
            .collect();
        (!names.is_empty()).then(|| {
            format!("The folder also has figures and tables of an earlier report: {}.", listed(names))
        })
    }

    /// Writes one figure or table of this report, unless that would replace an input.
    pub fn write_one(&self, path: &Path, bytes: &[u8]) -> Result<(), Error> {
        protect_inputs(path, &self.inputs)?;
        Ok(write_bytes(path, bytes)?)
    }
}

impl File<'_> {
    fn name(&self) -> String {
        match self {
            Self::Figure(figure, format) => format!("{}.{}", figure.name, format.extension()),
            Self::Table(table) => format!("{}.csv", table.name()),
            Self::Workbook => "tables.xlsx".to_owned(),
            Self::Page => Report::PAGE.to_owned(),
        }
    }

    fn bytes(&self, report: &Report) -> Result<Vec<u8>, Error> {
        match self {
            Self::Figure(figure, format) => figure.encode(*format),
            Self::Table(table) => table.csv(),
            Self::Workbook => workbook(report.tables()),
            Self::Page => Ok(html::page(report).into_bytes()),
        }
    }
}
