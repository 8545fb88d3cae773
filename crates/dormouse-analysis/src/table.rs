//! Tidy tables, as CSV, as a workbook, and arranged for reading.

use dormouse_core::Stage;
use dormouse_formats::text_cell;
use rust_xlsxwriter::{Format, Workbook, Worksheet, XlsxError};

use crate::Error;
use crate::wording::{significant, with_error};

/// The rows that a sheet has room for under its heading.
const SHEET_ROWS: usize = 1_048_575;
/// The columns that end a table of means.
const MEAN_COLUMNS: [&str; 4] = ["unit", "mean", "sem", "n"];

/// One observation in each row.
#[derive(Clone, Debug, PartialEq)]
pub struct Table {
    name: String,
    title: String,
    columns: Vec<String>,
    rows: Vec<Vec<Cell>>,
    brief: bool,
}

#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Cell {
    Text(String),
    Number(f64),
    Empty,
}

/// A row from values of any kind that a [`Cell`] can hold.
macro_rules! row {
    ($($value:expr),* $(,)?) => { vec![$($crate::Cell::from($value)),*] };
}
pub(crate) use row;

impl Table {
    /// `name` is the stem of its file's name, and the name of its sheet.
    pub fn new(name: &str, title: impl Into<String>, columns: &[&str]) -> Self {
        let columns = columns.iter().map(|&column| column.to_owned()).collect();
        Self { name: name.to_owned(), title: title.into(), columns, rows: Vec::new(), brief: false }
    }

    /// Has `keys`, then `unit,mean,sem,n`. For reading, the values of the last key are set side by side.
    pub(crate) fn of_means(name: &str, title: impl Into<String>, keys: &[&str]) -> Self {
        Self::new(name, title, &[keys, &MEAN_COLUMNS].concat())
    }

    /// Marks the table as one for people to read, and not only for their software.
    #[must_use]
    pub fn for_reading(self) -> Self {
        Self { brief: true, ..self }
    }

    /// `row` is cut or padded to fit the columns.
    pub fn push(&mut self, mut row: Vec<Cell>) {
        row.resize(self.columns.len(), Cell::Empty);
        self.rows.push(row);
    }

    pub fn name(&self) -> &str {
        &self.name
    }

    pub fn title(&self) -> &str {
        &self.title
    }

    pub fn columns(&self) -> &[String] {
        &self.columns
    }

    pub fn rows(&self) -> &[Vec<Cell>] {
        &self.rows
    }

    /// UTF-8, with every digit, and with no cell that a spreadsheet would take for a formula.
    pub fn csv(&self) -> Result<Vec<u8>, Error> {
        let failed = |cause: &dyn ToString| Error::encoding(format!("{}.csv", self.name), cause.to_string());
        let mut writer = csv::Writer::from_writer(Vec::new());
        let heading: Vec<Cell> = self.columns.iter().map(|column| column.as_str().into()).collect();
        for row in [&heading].into_iter().chain(&self.rows) {
            let fields = row.iter().map(|cell| match cell {
                Cell::Text(text) => text_cell(text).into_owned(),
                Cell::Number(number) if *number != 0.0 && number.abs() < 1e-5 => format!("{number:e}"),
                Cell::Number(number) => number.to_string(),
                Cell::Empty => String::new(),
            });
            writer.write_record(fields).map_err(|cause| failed(&cause))?;
        }
        writer.into_inner().map_err(|cause| failed(&cause))
    }

    /// A heading and rounded rows, if the table is meant to be read.
    pub fn readable(&self) -> Option<Vec<Vec<String>>> {
        if !self.brief {
            return None;
        }
        if self.columns.len() > MEAN_COLUMNS.len() && self.columns.ends_with(&MEAN_COLUMNS.map(String::from))
        {
            return Some(self.spread());
        }
        let heading = self.columns.iter().map(|column| heading(column)).collect();
        Some(
            [heading]
                .into_iter()
                .chain(self.rows.iter().map(|row| row.iter().map(Cell::rounded).collect()))
                .collect(),
        )
    }

    /// A table of means with a column for each value of its last key, and then n.
    fn spread(&self) -> Vec<Vec<String>> {
        let keys = self.columns.len() - MEAN_COLUMNS.len() - 1;
        let one_unit = |row: &[Cell]| {
            self.rows.iter().all(|other| other[keys] != row[keys] || other[keys + 1] == row[keys + 1])
        };
        let unit = |row: &[Cell]| row[keys + 1].rounded();
        let label = |row: &[Cell]| match one_unit(row) && !unit(row).is_empty() {
            true => format!("{} ({})", row[keys].rounded(), unit(row)),
            false => row[keys].rounded(),
        };
        let mut across: Vec<&Vec<Cell>> = Vec::new();
        for row in &self.rows {
            if across.iter().all(|known| known[keys] != row[keys]) {
                across.push(row);
            }
        }
        // A column that names the same group in every row says nothing.
        let same_group = self.columns[0] == "group" && self.rows.iter().all(|row| row[0] == self.rows[0][0]);
        let shown = usize::from(same_group).min(keys)..keys;
        let headings = self.columns[shown.clone()].iter().map(|column| heading(column));
        let mut lines =
            vec![headings.chain(across.iter().map(|row| label(row))).chain(["n".to_owned()]).collect()];
        for rows in self.rows.chunk_by(|a, b| a[..keys] == b[..keys]) {
            let values = across.iter().map(|known| match rows.iter().find(|row| row[keys] == known[keys]) {
                Some(row) => {
                    let value = with_error(row[keys + 2].number(), row[keys + 3].number());
                    if one_unit(row) { value } else { format!("{value} {}", unit(row)) }
                }
                None => "–".to_owned(),
            });
            let counts = rows.iter().map(|row| row[keys + 4].number()).filter(|count| count.is_finite());
            let n = match (counts.clone().reduce(f64::min), counts.reduce(f64::max)) {
                (Some(least), Some(most)) if least < most => format!("{least}–{most}"),
                (least, _) => least.map(|least| least.to_string()).unwrap_or_default(),
            };
            lines.push(rows[0][shown.clone()].iter().map(Cell::rounded).chain(values).chain([n]).collect());
        }
        lines
    }
}

/// A column's name for people. Those of statistics keep their case.
fn heading(column: &str) -> String {
    let words = column.replace("ci_", "95% CI ").replace('_', " ");
    match words.split_at_checked(1) {
        Some((first, rest)) if !rest.is_empty() && !rest.starts_with(' ') => first.to_uppercase() + rest,
        _ => words,
    }
}

/// One xlsx file with a sheet for each table. Text is stored as text, never as a formula.
pub fn workbook<'a>(tables: impl IntoIterator<Item = &'a Table>) -> Result<Vec<u8>, Error> {
    let build = || -> Result<Vec<u8>, XlsxError> {
        let mut book = Workbook::new();
        for table in tables {
            for (part, rows) in table.rows.chunks(SHEET_ROWS).enumerate() {
                let name =
                    if part == 0 { table.name.clone() } else { format!("{} {}", table.name, part + 1) };
                fill(book.add_worksheet().set_name(name)?, &table.columns, rows)?;
            }
        }
        book.save_to_buffer()
    };
    build().map_err(|cause| Error::encoding("the workbook", cause))
}

fn fill(sheet: &mut Worksheet, columns: &[String], rows: &[Vec<Cell>]) -> Result<(), XlsxError> {
    sheet.write_row_with_format(0, 0, columns, &Format::new().set_bold())?.set_freeze_panes(1, 0)?;
    sheet.set_column_range_width(0, columns.len().saturating_sub(1) as u16, 16)?;
    for (row, cells) in (1..).zip(rows) {
        for (column, cell) in (0..).zip(cells) {
            match cell {
                Cell::Text(text) => sheet.write_string(row, column, text)?,
                Cell::Number(number) => sheet.write_number(row, column, *number)?,
                Cell::Empty => continue,
            };
        }
    }
    Ok(())
}

impl Cell {
    /// NaN for anything but a number.
    pub fn number(&self) -> f64 {
        if let Self::Number(number) = self { *number } else { f64::NAN }
    }

    fn rounded(&self) -> String {
        match self {
            Self::Text(text) => text.clone(),
            Self::Number(number) => significant(*number, 3),
            Self::Empty => String::new(),
        }
    }
}

impl From<f64> for Cell {
    fn from(number: f64) -> Self {
        if number.is_finite() { Self::Number(number) } else { Self::Empty }
    }
}

impl From<usize> for Cell {
    fn from(count: usize) -> Self {
        Self::Number(count as f64)
    }
}

impl From<&str> for Cell {
    fn from(text: &str) -> Self {
        Self::Text(text.to_owned())
    }
}

impl From<String> for Cell {
    fn from(text: String) -> Self {
        Self::Text(text)
    }
}

impl From<Stage> for Cell {
    fn from(stage: Stage) -> Self {
        stage.name().into()
    }
}
