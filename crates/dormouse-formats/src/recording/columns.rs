//! Signals as columns of text, a row for each sample.

use std::path::Path;

use dormouse_core::Recording;

use super::spool::{Spool, into_recording, known_rate};
use crate::error::{Fault, refuse};
use crate::labels::known_unit;
use crate::text::{Table, column_key, decode, parse_number, stream_text};
use crate::{disk, limits};

/// Columns that count or time the samples.
const NOT_SIGNALS: [&str; 10] =
    ["", "t", "time", "times", "timems", "timesec", "seconds", "timestamp", "sample", "index"];

fn is_numbers(cells: &[String]) -> bool {
    let mut filled = cells.iter().filter(|cell| !cell.is_empty()).peekable();
    filled.peek().is_some() && filled.all(|cell| parse_number(cell).is_some())
}

/// The table, and whether its first line is a header.
pub(super) fn find(text: &str) -> Option<(Table<'_>, bool)> {
    let fits = |table: &Table<'_>| {
        let row = table.first_row();
        is_numbers(&row) && row.len() == table.names.len() && table.names.iter().any(|name| !name.is_empty())
    };
    let table = Table::find(text, fits)?;
    if is_numbers(&table.names) {
        Some((Table::find_headless(text, is_numbers)?, false))
    } else {
        Some((table, true))
    }
}

/// Many files are columns of numbers. Only these are taken for recordings when a folder is listed.
pub(super) fn names_a_signal(text: &str) -> bool {
    let is_signal =
        |key: &String| ["eeg", "emg", "eog", "ecog", "lfp"].iter().any(|kind| key.starts_with(kind));
    find(text).is_some_and(|(table, _)| table.keys().iter().any(is_signal))
}

/// `EEG (uV)` is a label and a unit.
fn label_and_unit(name: &str) -> (&str, String) {
    let bracketed = name.strip_suffix([')', ']']).and_then(|name| name.rsplit_once(['(', '[']));
    match bracketed.map(|(label, unit)| (label.trim(), known_unit(unit.trim()))) {
        Some((label, unit)) if unit.ends_with('V') => (label, unit),
        _ => (name, String::new()),
    }
}

pub(super) fn read(path: &Path, rate_hz: Option<f64>) -> Result<Recording, Fault> {
    let head = decode(&disk::head(path)?);
    let Some((table, has_header)) = find(&head) else { refuse!("it has no columns of numbers") };
    let rate_hz = known_rate(rate_hz)?;
    limits::check_channels(table.names.len())?;
    let (mut columns, mut spools) = (Vec::new(), Vec::new());
    for (column, name) in table.names.iter().enumerate() {
        let numbered = format!("Channel {}", column + 1);
        let (label, unit) = label_and_unit(if has_header || name.is_empty() { name } else { &numbered });
        if !NOT_SIGNALS.contains(&column_key(label).as_str()) {
            spools.push(Spool::new(label, &unit)?);
            columns.push((column, label.to_owned()));
        }
    }
    if spools.is_empty() {
        refuse!("it has no column of samples");
    }
    let mut in_body = false;
    table.dialect.for_each_row(stream_text(path)?, 1, |row| {
        in_body |= columns.iter().all(|&(column, _)| row.try_number(column).is_some());
        if in_body {
            for ((column, label), spool) in columns.iter().zip(&mut spools) {
                spool.push(row.number_or_nan(*column, label)?)?;
            }
        }
        Ok(())
    })?;
    into_recording(path, spools, rate_hz, Vec::new())
}
