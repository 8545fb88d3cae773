//! Signals as columns of text, a row for each sample.

use std::path::Path;

use chrono::NaiveDateTime;
use dormouse_core::{Annotation, Recording};

use super::column_head::{Head, Kind, is_value, seconds_of_day};
use super::spool::{Spool, into_recording};
use super::timebase::{Sampling, Timebase, check_given_rate};
use crate::error::{Fault, refuse};
use crate::labels::known_unit;
use crate::text::{
    DateOrder, Row, SPACES, Stamp, code_page_warning, counted, decode, is_missing, is_unit, listing,
    parse_number, quoted, stream_text,
};
use crate::{disk, limits};

const DAY_S: f64 = 86_400.0;

/// `EEG (uV)` is a label and a unit.
fn label_and_unit(name: &str) -> (&str, String) {
    let bracketed = name.strip_suffix([')', ']']).and_then(|name| name.rsplit_once(['(', '[']));
    match bracketed.map(|(label, unit)| (label.trim(), known_unit(unit.trim()))) {
        Some((label, unit)) if unit.ends_with('V') => (label, unit),
        _ => (name, String::new()),
    }
}

/// What is gathered while the rows go by.
struct Gathered {
    signals: Vec<(usize, Spool)>,
    timebase: Timebase,
    clock: Clock,
    /// Each with its row.
    notes: Vec<(u64, String)>,
    rows: u64,
    /// The lines that hold no samples.
    passed_over: Vec<usize>,
}

pub(super) fn read(path: &Path, rate_hz: Option<f64>) -> Result<Recording, Fault> {
    let Some(head) = Head::find(&decode(&disk::head(path)?)) else { refuse!("it has no columns of numbers") };
    let kinds = head.kinds();
    limits::check_channels(kinds.len())?;
    let time = head.time_column(&kinds);
    let mut repairs = Vec::from_iter(code_page_warning(path));
    if time.is_none() {
        Sampling::given(head.stated_hz.or(rate_hz))?;
    }
    let gathered = gather(path, &head, &kinds, time)?;
    let title = |column: usize| match head.name(column) {
        "" => format!("column {}", column + 1),
        name => format!("the column {}", quoted(name)),
    };
    let sampling = match (time, head.stated_hz) {
        (Some(column), _) => {
            let unit_s = if let Kind::Time(unit_s) = kinds[column] { unit_s } else { Some(1.0) };
            gathered.timebase.finish(unit_s, rate_hz.or(head.stated_hz), &title(column))?
        }
        (None, Some(stated_hz)) => {
            repairs.extend(check_given_rate(stated_hz, rate_hz, "a line above the table")?);
            Sampling::even(stated_hz)
        }
        (None, None) => Sampling::given(rate_hz)?,
    };
    repairs.extend(sampling.remarks.iter().cloned());
    let unnamed = (0..kinds.len())
        .filter(|&column| head.names.is_empty() && matches!(kinds[column], Kind::Time(_) | Kind::Counter));
    repairs.extend(unnamed.map(|column| {
        format!("Column {} only rises, and is taken for the time and not for a signal.", column + 1)
    }));
    let texts: Vec<String> = (0..kinds.len())
        .filter(|&column| kinds[column] == Kind::Notes && !head.name(column).is_empty())
        .map(title)
        .collect();
    if !texts.is_empty() {
        repairs.push(format!(
            "There is no signal in {}; what changes there is kept as annotations.",
            listing(texts)
        ));
    }
    if let Some(first) = gathered.passed_over.first() {
        repairs.push(format!(
            "Left out for holding no samples: {}, from line {first} on.",
            counted(gathered.passed_over.len(), "line")
        ));
    }
    let start = head.start(&kinds, &mut repairs);
    let spools = gathered.signals.into_iter().map(|(_, spool)| (spool, &sampling)).collect();
    let mut recording = into_recording(path, spools, repairs)?;
    recording.start = start;
    let note = |(row, text)| Annotation { onset_s: sampling.time_s(row), duration_s: 0.0, text };
    recording.annotations = gathered.notes.into_iter().map(note).collect();
    Ok(recording)
}

fn gather(path: &Path, head: &Head, kinds: &[Kind], time: Option<usize>) -> Result<Gathered, Fault> {
    let mut all = Gathered {
        signals: Vec::new(),
        timebase: Timebase::default(),
        clock: Clock::default(),
        notes: Vec::new(),
        rows: 0,
        passed_over: Vec::new(),
    };
    for column in (0..kinds.len()).filter(|&column| kinds[column] == Kind::Signal) {
        let numbered = format!("Channel {}", column + 1);
        let (label, unit) =
            label_and_unit(Some(head.name(column)).filter(|name| !name.is_empty()).unwrap_or(&numbered));
        let below =
            head.units.get(column).map(|unit| known_unit(unit.trim_matches(['(', ')', '[', ']', '*', '-'])));
        all.signals.push((
            column,
            Spool::new(label, &Some(unit).filter(|unit| !unit.is_empty()).or(below).unwrap_or_default())?,
        ));
    }
    if all.signals.is_empty() {
        refuse!("it has no column of samples");
    }
    let mut last_notes = vec![String::new(); kinds.len()];
    let mut previous_line = head.first_line - 1;
    head.dialect.for_each_row(stream_text(path)?, 1, |row| {
        if row.line < head.first_line {
            return Ok(());
        } else if kinds.len() == 1 && head.separator != SPACES {
            // A lone column has no other way to show a missing sample than an empty line.
            all.passed_over.extend(previous_line + 1..row.line);
        }
        previous_line = row.line;
        let has_sample = all.signals.iter().any(|&(column, _)| row.try_number(column).is_some());
        let has_text = || all.signals.iter().any(|&(column, _)| !is_missing(row.cell(column)));
        let is_total = time.is_some_and(|time| {
            row.cell(time).starts_with(char::is_alphabetic) && !is_missing(row.cell(time))
        });
        if row.cell(0).ends_with('=') || is_total || !has_sample && has_text() && is_heading(row, head) {
            all.passed_over.push(row.line);
            return Ok(());
        }
        for (column, spool) in &mut all.signals {
            let sample = row.number_or_nan(*column, spool.label())?;
            spool.push(sample)?;
        }
        if let Some(column) = time {
            let time = if kinds[column] == Kind::Clock {
                all.clock.seconds(row.cell(column))
            } else {
                row.try_number(column)
            };
            all.timebase.push(time.unwrap_or(f64::NAN));
        }
        for column in (0..kinds.len())
            .filter(|&column| kinds[column] == Kind::Notes && row.cell(column) != last_notes[column])
            .collect::<Vec<_>>()
        {
            let cell = row.cell(column);
            cell.clone_into(&mut last_notes[column]);
            if !is_missing(cell) && all.notes.len() < limits::ANNOTATIONS {
                let is_bare = parse_number(cell).is_some();
                all.notes.push((
                    all.rows,
                    if is_bare { format!("{} {cell}", head.name(column)) } else { cell.to_owned() },
                ));
            }
        }
        all.rows += 1;
        Ok(())
    })?;
    Ok(all)
}

/// Whether the row is the header again, or units, or a line of text that does not start as the rows do.
fn is_heading(row: &Row, head: &Head) -> bool {
    let is_text = row.cells().filter(|cell| !cell.is_empty()).count() > 1 || head.rows[0].len() > 1;
    !head.names.is_empty() && row.repeats(&head.names)
        || row.cells().all(is_unit)
        || is_text && !is_value(row.cell(0))
}

/// Turns a column of clock times into seconds that keep rising past midnight.
#[derive(Default)]
struct Clock {
    first: Option<NaiveDateTime>,
    passed_days_s: f64,
    last_s: f64,
}

impl Clock {
    fn seconds(&mut self, cell: &str) -> Option<f64> {
        // Only a date that starts with its year has one reading on every day.
        if cell.get(..4).is_some_and(|year| year.bytes().all(|digit| digit.is_ascii_digit())) {
            let moment = Stamp::parse(cell)?.read(DateOrder::DayFirst)?;
            return Some((moment - *self.first.get_or_insert(moment)).as_seconds_f64());
        }
        let time_s = seconds_of_day(cell)?;
        if time_s < self.last_s - DAY_S / 2.0 {
            self.passed_days_s += DAY_S;
        }
        self.last_s = time_s;
        Some(self.passed_days_s + time_s)
    }
}
