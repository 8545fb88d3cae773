//! Nights that are written across and not down.

use std::borrow::Cow;
use std::collections::BTreeSet;

use super::heading::{Heading, heading};
use super::sheet::is_blank;

/// A shorter line is more likely one row of a table.
const MIN_EPOCHS: usize = 12;

/// The text with a row for each epoch, if it has a line for each column or is a list in brackets.
pub(super) fn unfold(text: &str) -> Cow<'_, str> {
    let list = text
        .trim()
        .strip_prefix('[')
        .and_then(|list| list.strip_suffix(']'))
        .filter(|list| !list.contains('['));
    let lines: Vec<&str> =
        list.map_or_else(|| text.lines().filter(|line| !is_blank(line)).take(5).collect(), |list| vec![list]);
    if lines.len() > 4 {
        return Cow::Borrowed(text);
    }
    let mut columns: Vec<Vec<&str>> = lines.iter().map(|line| cells(line)).collect();
    let is_title = |line: &str| line.split([',', ';', '\t']).filter(|cell| !cell.is_empty()).count() < 4;
    if lines.len() == 2 && is_title(lines[0]) {
        columns.remove(0);
    }
    let epochs = columns.first().map_or(0, Vec::len);
    let repeats = |cells: &Vec<&str>| cells.iter().collect::<BTreeSet<_>>().len() * 2 <= cells.len();
    let is_named =
        |cells: &Vec<&str>| columns.len() == 1 || matches!(heading(cells[0]), Some((Heading::Stage, _)));
    let is_even = epochs >= MIN_EPOCHS && columns.iter().all(|cells| cells.len() == epochs);
    if !is_even || !columns.iter().any(|cells| repeats(cells) && is_named(cells)) {
        return Cow::Borrowed(text);
    }
    let row = |epoch: usize| {
        let cells: Vec<&str> =
            columns.iter().map(|cells| if cells[epoch].is_empty() { "?" } else { cells[epoch] }).collect();
        cells.join("\t") + "\n"
    };
    Cow::Owned((0..epochs).map(row).collect())
}

/// Without any separator, each letter is an epoch.
fn cells(line: &str) -> Vec<&str> {
    let line = line.trim();
    let cells: Vec<&str> = match [';', '\t', ',', '|'].into_iter().find(|&separator| line.contains(separator))
    {
        Some(separator) => line.trim_end_matches(separator).split(separator).collect(),
        None if line.contains(char::is_whitespace) => line.split_whitespace().collect(),
        None => line.split_inclusive(|_| true).collect(),
    };
    cells.into_iter().map(|cell| cell.trim().trim_matches(['"', '\''])).collect()
}
