//! A cohort CSV as cells to edit. It keeps what was written, where [`read_cohort`] interprets it.

use std::path::{Path, PathBuf, absolute};

use crate::cohort::read_cohort;
use crate::cohort_table::{existing, find, subject_column};
use crate::disk::{self, DataFolder, write_atomically};
use crate::error::{Fault, InFile, Result};
use crate::protect::protect_inputs;
use crate::text::{column_key, decode, is_missing, read_text, text_cell, text_from_cell};

#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct CohortSheet {
    /// All but `recording`.
    pub columns: Vec<String>,
    /// A recording, and a cell for each column.
    pub rows: Vec<(PathBuf, Vec<String>)>,
    /// The CSV that it was read from, if any.
    pub source: Option<PathBuf>,
}

impl CohortSheet {
    /// Of a cohort CSV, a folder or one recording. It always has a column for the subject.
    pub fn read(path: &Path, data: &DataFolder) -> Result<Self> {
        let path = &absolute(path).in_file(path)?;
        let listing = if path.is_dir() { existing(path, "cohort.csv") } else { path.clone() };
        if disk::head(&listing).is_ok_and(|head| find(&decode(&head)).is_some()) {
            return Self::of_table(&listing).in_file(&listing);
        }
        let mut sheet = Self { columns: vec!["subject".to_owned()], ..Self::default() };
        for member in read_cohort(path, data)?.members {
            let scores = member.scores.map(|scores| scores.display().to_string());
            // Only BIDS says who is who; a folder's subjects are assumed.
            let subject = crate::bids::root_of(path).map(|_| member.subject);
            let given = [
                ("subject".to_owned(), subject),
                ("animal".to_owned(), member.animal),
                ("scores".to_owned(), scores),
            ];
            let cells = given.into_iter().filter_map(|(column, cell)| Some((column, cell?)));
            sheet.push(member.recording, cells.chain(member.traits));
        }
        Ok(sheet)
    }

    fn of_table(path: &Path) -> Result<Self, Fault> {
        let text = read_text(path)?;
        let table = find(&text).ok_or_else(|| Fault::new("its header has no column \"recording\""))?;
        let folder = disk::folder_of(path);
        let [recording, scores] = ["recording", "scores"].map(|key| table.column(&[key]));
        let others: Vec<usize> = (0..table.names.len()).filter(|&at| Some(at) != recording).collect();
        let mut sheet = Self { source: Some(path.to_owned()), ..Self::default() };
        sheet.columns = others.iter().map(|&at| text_from_cell(&table.names[at])).collect();
        table.for_each_row(|row| {
            let cell = |&at: &usize| match row.cell(at) {
                file if Some(at) == scores && !is_missing(file) => {
                    existing(folder, file).display().to_string()
                }
                cell => text_from_cell(cell),
            };
            if !table.is_heading(row) {
                sheet
                    .rows
                    .push((existing(folder, row.optional(recording)), others.iter().map(cell).collect()));
            }
            Ok(())
        })?;
        if subject_column(&table).is_none() {
            sheet.column("subject");
        }
        Ok(sheet)
    }

    /// The index of the column with this name, which is added if need be.
    pub fn column(&mut self, name: &str) -> usize {
        self.columns.iter().position(|own| column_key(own) == column_key(name)).unwrap_or_else(|| {
            self.columns.push(name.trim().to_owned());
            self.rows.iter_mut().for_each(|(_, cells)| cells.push(String::new()));
            self.columns.len() - 1
        })
    }

    /// Takes in the rows of `other` whose recordings it lacks.
    pub fn extend(&mut self, other: Self) {
        let known: Vec<PathBuf> = self.rows.iter().map(|(recording, _)| recording.clone()).collect();
        for (recording, cells) in other.rows.into_iter().filter(|(recording, _)| !known.contains(recording)) {
            let filled = other.columns.iter().cloned().zip(cells).filter(|(_, cell)| !cell.is_empty());
            self.push(recording, filled);
        }
    }

    fn push(&mut self, recording: PathBuf, cells: impl Iterator<Item = (String, String)>) {
        let row = self.rows.len();
        self.rows.push((recording, vec![String::new(); self.columns.len()]));
        for (name, cell) in cells {
            let column = self.column(&name);
            self.rows[row].1[column] = cell;
        }
    }

    /// Files in or below the folder of `path` are written relative to it, so that the folder can be moved.
    pub fn write(&self, path: &Path) -> Result<()> {
        let scores = self.columns.iter().position(|name| column_key(name) == "scores");
        let score_files = self.rows.iter().filter_map(|(_, cells)| Some(Path::new(&cells[scores?])));
        protect_inputs(path, self.rows.iter().map(|(recording, _)| recording.as_path()).chain(score_files))?;
        let whole = absolute(path).in_file(path)?;
        let relative = |file: &Path| match file.strip_prefix(disk::folder_of(&whole)) {
            Ok(own) => Vec::from_iter(own.iter().map(|part| part.to_string_lossy())).join("/"),
            Err(_) => file.display().to_string(),
        };
        // A spreadsheet would take a name that starts so for a formula, and a path must stay a path.
        let file_cell = |file: &Path| match relative(file) {
            name if text_cell(&name) != name => format!("./{name}"),
            name => name,
        };
        write_atomically(path, |out| {
            // Excel reads UTF-8 only after a byte-order mark.
            out.write_all("\u{feff}".as_bytes())?;
            let mut writer = csv::Writer::from_writer(out);
            let names = self.columns.iter().map(|name| text_cell(name).into_owned());
            writer.write_record(["recording".to_owned()].into_iter().chain(names))?;
            for (recording, cells) in &self.rows {
                let cell = |(at, cell): (usize, &String)| {
                    if Some(at) == scores {
                        file_cell(Path::new(cell))
                    } else {
                        text_cell(cell.trim()).into_owned()
                    }
                };
                writer.write_record(
                    [file_cell(recording)].into_iter().chain(cells.iter().enumerate().map(cell)),
                )?;
            }
            writer.flush()
        })
    }
}
