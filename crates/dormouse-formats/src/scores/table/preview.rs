//! The top of a table of stages, for the user to name its columns by.

use std::path::Path;

use dormouse_core::Recording;

use super::values::kind_of;
use super::{examine, read_text};
use crate::layout::Layout;
use crate::scores::align::Anchor;
use crate::scores::{Container, ImportOptions, Reader};
use crate::text::column_key;

const ROWS: usize = 5;

#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct TablePreview {
    /// One for each column; empty where the table has no header.
    pub names: Vec<String>,
    /// The first few.
    pub rows: Vec<Vec<String>>,
    /// The one given, or else the best guess.
    pub layout: Layout,
    /// What files of one origin have in common: their header, or else the kinds of their columns.
    pub signature: String,
}

/// `None` for a file that is no table of text.
pub fn preview_table(
    path: &Path,
    recording: Option<&Recording>,
    options: &ImportOptions,
) -> Option<TablePreview> {
    if Container::of(path).ok()? != Container::Text {
        return None;
    }
    let anchor = recording.map(Anchor::of);
    let mut reader = Reader::new(path, anchor.as_ref(), options);
    let (sheet, _, guess) = examine(&read_text(path).ok()?.0, &mut reader, &mut Vec::new()).ok()?;
    let mark = |column: usize| match column_key(&sheet.names[column]) {
        key if key.is_empty() => format!("({:?})", kind_of(&sheet, column)).to_lowercase(),
        key => key,
    };
    let cells =
        |row: &crate::text::Row| (0..sheet.width()).map(|column| row.cell(column).to_owned()).collect();
    Some(TablePreview {
        signature: (0..sheet.width()).map(mark).collect::<Vec<_>>().join(","),
        rows: sheet.rows.iter().take(ROWS).map(cells).collect(),
        layout: guess.layout,
        names: sheet.names,
    })
}
