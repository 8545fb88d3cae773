//! Stages in Sirenia's database, within a PVFS file or by itself.

use std::path::Path;

use chrono::{NaiveDateTime, TimeDelta};

use super::{Body, Parsed, Reader};
use crate::error::{Fault, refuse};
use crate::resample::Span;
use crate::rigs::pvfs::{Database, is_pvfs};
use crate::text::listing;
use crate::{disk, limits};

pub(crate) fn is_database(head: &[u8]) -> bool {
    head.starts_with(b"SQLite format 3\0")
}

/// Whether the file is a PVFS recording that has been scored in Sirenia. It can then be read as scores too.
pub fn holds_sirenia_scores(path: &Path) -> bool {
    disk::head(path).is_ok_and(|head| is_pvfs(&head))
        && Database::open(path)
            .and_then(|database| database.sessions())
            .is_ok_and(|sessions| !sessions.is_empty())
}

pub(super) fn parse(reader: &mut Reader<'_>) -> Result<Parsed, Fault> {
    let database = Database::open(reader.path)?;
    let sessions = database.sessions()?;
    let scorers = listing(sessions.iter().map(|session| session.scorer.clone()));
    reader.stage_columns = sessions.len();
    let chosen = match &reader.options.column {
        _ if sessions.is_empty() => refuse!("it holds no scores"),
        None => sessions.first(),
        Some(wanted) => match wanted.parse::<usize>() {
            Ok(number) => number.checked_sub(1).and_then(|index| sessions.get(index)),
            Err(_) => sessions.iter().find(|session| session.scorer.eq_ignore_ascii_case(wanted)),
        },
    };
    let Some(session) = chosen else { refuse!("it has no such scoring session; its scorers are {scorers}") };
    let epochs = database.scores(session)?;
    limits::check_epochs(epochs.len())?;
    let origin_s = epochs.first().map_or(0.0, |first| first.start_s);
    // Times since 1970 are exact to less than a microsecond only.
    let rounded = |time_s: f64| (time_s * 1e3).round() / 1e3;
    let mut spans = Vec::new();
    for epoch in &epochs {
        let meaning = reader.vocabulary.meaning(&epoch.text, 0)?;
        spans.push(Span::imported(
            rounded(epoch.start_s - origin_s),
            rounded(epoch.end_s - epoch.start_s),
            meaning,
            0,
        ));
    }
    let mut parsed = Parsed::new("Sirenia database", Body::timed(spans));
    // Sirenia counts its epochs from when recording was switched on, a moment before the first sample.
    let snapped = |start: NaiveDateTime| {
        let mut starts = reader.anchor.iter().flat_map(|anchor| &anchor.starts).copied();
        starts.find(|own| (*own - start).abs() < TimeDelta::milliseconds(100)).unwrap_or(start)
    };
    parsed.starts = Vec::from_iter(database.local_time(origin_s).map(snapped));
    if sessions.len() > 1 && reader.options.column.is_none() {
        parsed.remarks.push(format!("It has scoring sessions of {scorers}, and the first is read."));
    }
    Ok(parsed)
}
