//! Tables that give each epoch a wall-clock time: Sirenia's text and TSV exports, and SleepSign's.

use chrono::{NaiveDateTime, TimeDelta};

use super::vocabulary::{Meaning, SIRENIA, SLEEPSIGN, Vocabulary, known_name};
use super::{Body, Parsed, Reader, STAGE_COLUMNS};
use crate::edf::UNKNOWN_START;
use crate::error::{Fault, refuse};
use crate::limits;
use crate::resample::Span;
use crate::text::{DateOrder, Row, Stamp, Table, quoted};

const TIME_COLUMNS: &[&str] = &["starttime", "time", "datetime", "timestamp", "clocktime", "start"];
const NUMBER_COLUMNS: &[&str] = &["epoch#", "epochno", "epochnumber", "epoch"];

pub(super) fn find(text: &str) -> Option<Table<'_>> {
    Table::find(text, |table| {
        table.has(TIME_COLUMNS)
            && (table.has(STAGE_COLUMNS) || table.has(&["score#"]) || !numeric_columns(table).is_empty())
    })
}

/// Sirenia's TSV has one for each scorer.
fn numeric_columns(table: &Table<'_>) -> Vec<usize> {
    (0..table.keys().len()).filter(|&column| table.keys()[column].ends_with("numeric")).collect()
}

struct Columns {
    date: Option<usize>,
    time: usize,
    end: Option<usize>,
    number: Option<usize>,
    stage: usize,
    /// Sirenia writes each stage as a code and then as a name.
    name: Option<usize>,
}

struct Entry {
    line: usize,
    stamp: Stamp,
    number: Option<f64>,
    meaning: Meaning,
}

pub(super) fn parse(table: Table<'_>, reader: &mut Reader<'_>) -> Result<Parsed, Fault> {
    let mut parsed = Parsed::default();
    let table = last_block(table, &mut parsed.remarks)?;
    let (code, scorers) = (table.column(&["score#"]), numeric_columns(&table));
    let (format, codes, candidates) = match code {
        Some(code) => ("Sirenia text", SIRENIA, vec![code]),
        None if !scorers.is_empty() => ("Sirenia TSV", SIRENIA, scorers),
        None if table.has(&["epochno"]) => {
            ("SleepSign", SLEEPSIGN, Vec::from_iter(table.column(STAGE_COLUMNS)))
        }
        None => ("Table of times and stages", &[][..], Vec::from_iter(table.column(STAGE_COLUMNS))),
    };
    (parsed.format, parsed.is_conventional) = (format, codes == SIRENIA);
    reader.vocabulary.learn(codes);
    let columns = Columns {
        date: table.column(&["date"]),
        time: table.column(TIME_COLUMNS).unwrap_or(0),
        end: table.column(&["endtime"]),
        // Stray bytes at the start of the file can garble the first name.
        number: table
            .column(NUMBER_COLUMNS)
            .or(code.filter(|_| table.column(TIME_COLUMNS) == Some(1)).map(|_| 0)),
        stage: reader.choose_column(&table, &candidates, &mut parsed.remarks)?,
        name: code.and(table.column(&["score"])),
    };
    let (entries, first_length_s) =
        read_entries(&table, &columns, &mut reader.vocabulary, &mut parsed.remarks)?;
    let times = read_times(&entries, reader.options.date_order, &mut parsed.starts)?;
    let stated_s = first_length_s.or(reader.options.epoch_length.map(|length| length.seconds()));
    parsed.body = Body::timed(lay_out(&entries, &times, stated_s, &mut parsed.remarks)?);
    Ok(parsed)
}

/// SleepSign appends to a file when it exports again.
fn last_block<'a>(table: Table<'a>, remarks: &mut Vec<String>) -> Result<Table<'a>, Fault> {
    let mut last_header = None;
    table.for_each_row(|row| {
        let is_header = ["time", "stage"]
            .iter()
            .all(|name| (0..row.len()).any(|column| row.cell(column).eq_ignore_ascii_case(name)));
        if is_header {
            last_header = Some(row.line);
        }
        Ok(())
    })?;
    let Some(line) = last_header else { return Ok(table) };
    remarks.push(format!("It holds several exports; the last one, from line {line} on, is read."));
    Ok(table.with_header_on(line))
}

/// Also gives the first epoch's length, where the file has end times.
fn read_entries(
    table: &Table<'_>,
    columns: &Columns,
    vocabulary: &mut Vocabulary,
    remarks: &mut Vec<String>,
) -> Result<(Vec<Entry>, Option<f64>), Fault> {
    let (mut entries, mut first_length_s) = (Vec::new(), None);
    let last_line = table.last_line();
    table.for_each_row(|row| {
        let is_units =
            entries.is_empty() && row.cell(columns.time).is_empty() && row.cell(columns.stage).is_empty();
        let last_needed = columns.name.unwrap_or(0).max(columns.stage).max(columns.time);
        if is_units || table.is_heading(row) {
            return Ok(());
        } else if row.line == last_line && (row.len() <= last_needed || row.cell(columns.stage).is_empty()) {
            remarks.push(format!("Line {} is cut short, and is left out.", row.line));
            return Ok(());
        }
        let date = row
            .optional(columns.date)
            .split_whitespace()
            .filter(|part| !part.contains(':'))
            .collect::<Vec<_>>()
            .join(" ");
        let text = format!("{date} {}", row.cell(columns.time));
        let Some(stamp) = Stamp::parse(&text) else { refuse!("{} is no date and time", quoted(text.trim())) };
        if entries.is_empty() {
            let end = Stamp::parse(row.optional(columns.end)).filter(|end| end.has_seconds);
            first_length_s = end
                .map(|end| (end.time - stamp.time).as_seconds_f64().rem_euclid(86_400.0))
                .filter(|&length_s| length_s > 0.0);
        }
        let number = columns.number.and_then(|column| row.try_number(column));
        entries.push(Entry { line: row.line, stamp, number, meaning: meaning_of(row, columns, vocabulary)? });
        limits::check_epochs(entries.len())
    })?;
    Ok((entries, first_length_s))
}

/// Labs can renumber Sirenia's scores, so a name outweighs its code. A name that is cut short may lose its flag.
fn meaning_of(row: &Row, columns: &Columns, vocabulary: &mut Vocabulary) -> Result<Meaning, Fault> {
    let (code, name) = (row.cell(columns.stage), row.optional(columns.name));
    if name.is_empty() {
        return vocabulary.meaning(code, row.line);
    }
    let by_user = vocabulary.users_meaning(code).or_else(|| vocabulary.users_meaning(name));
    let by_code = vocabulary.look_up(code);
    let by_name = known_name(name).map(|(stage, flagged)| (stage, flagged || by_code == Some((stage, true))));
    by_user.or(by_name).or(by_code).map_or_else(|| vocabulary.meaning(name, row.line), Ok)
}

/// Each entry's seconds from the first. `starts` gets the readings of the first one's time, month first.
fn read_times(
    entries: &[Entry],
    order: Option<DateOrder>,
    starts: &mut Vec<NaiveDateTime>,
) -> Result<Vec<f64>, Fault> {
    let Some(first) = entries.first() else { return Ok(Vec::new()) };
    let orders = order.map_or(vec![DateOrder::MonthFirst, DateOrder::DayFirst], |order| vec![order]);
    let attempts: Vec<Result<Vec<NaiveDateTime>, usize>> = if first.stamp.has_date() {
        orders
            .iter()
            .map(|&order| entries.iter().map(|entry| entry.stamp.read(order).ok_or(entry.line)).collect())
            .collect()
    } else {
        vec![Ok(without_dates(entries))]
    };
    // Across midnight the wrong reading leaps a month.
    let length = |times: &&Vec<NaiveDateTime>| (times[times.len() - 1] - times[0]).abs();
    let Some(best) = attempts.iter().flatten().min_by_key(length) else {
        let line = attempts.iter().filter_map(|attempt| attempt.as_ref().err()).max().copied().unwrap_or(0);
        let order = if order.is_some() { "that was asked for" } else { "of the other dates" };
        return Err(Fault::new(format_args!("the date is not real with day and month in the order {order}"))
            .on_line(line));
    };
    starts.extend(
        attempts.iter().flatten().filter(|times| length(times) == length(&best)).map(|times| times[0]),
    );
    starts.dedup();
    starts.retain(|&start| start != UNKNOWN_START);
    Ok(best.iter().map(|&time| (time - best[0]).as_seconds_f64()).collect())
}

/// Times of day alone, which pass into the next day when they fall by more than half of one.
fn without_dates(entries: &[Entry]) -> Vec<NaiveDateTime> {
    let mut previous = UNKNOWN_START;
    let on_its_day = |entry: &Entry| {
        let time = previous.date().and_time(entry.stamp.time);
        previous = if previous - time > TimeDelta::hours(12) { time + TimeDelta::days(1) } else { time };
        previous
    };
    entries.iter().map(on_its_day).collect()
}

/// Puts the entries on an even grid if their times allow one, since timestamps are often rounded.
fn lay_out(
    entries: &[Entry],
    times_s: &[f64],
    stated_s: Option<f64>,
    remarks: &mut Vec<String>,
) -> Result<Vec<Span>, Fault> {
    let Some(&last_s) = times_s.last() else { return Ok(Vec::new()) };
    let numbers: Option<Vec<f64>> =
        entries.iter().map(|entry| Some(entry.number? - entries[0].number?)).collect();
    let numbers = numbers.filter(|numbers| numbers.is_sorted_by(|a, b| a < b));
    let numbers = numbers.unwrap_or_else(|| (0..entries.len()).map(|index| index as f64).collect());
    let has_seconds = entries.iter().any(|entry| entry.stamp.has_seconds);
    let (slack_s, steps) = (if has_seconds { 1.0 } else { 60.0 }, numbers[numbers.len() - 1]);
    let mut differences: Vec<f64> =
        times_s.windows(2).map(|pair| pair[1] - pair[0]).filter(|&step| step > 0.0).collect();
    differences.sort_by(f64::total_cmp);
    let usual_s = differences.get(differences.len() / 2).copied().filter(|_| has_seconds);
    let means_s = [2.0, 100.0, 1e6]
        .map(|parts| Some((last_s / steps * parts).round() / parts).filter(|_| slack_s / steps < 0.5));
    let fits = |&length_s: &f64| {
        length_s > 0.0
            && numbers
                .iter()
                .zip(times_s)
                .all(|(number, time_s)| (number * length_s - time_s).abs() < slack_s)
    };
    if let Some(length_s) = [stated_s, usual_s].into_iter().chain(means_s).flatten().find(fits) {
        let span = |(entry, number): (&Entry, &f64)| {
            Span::imported(number * length_s, length_s, entry.meaning, entry.line)
        };
        return Ok(entries.iter().zip(&numbers).map(span).collect());
    }
    let Some(length_s) = usual_s.or(stated_s).filter(|_| has_seconds) else {
        return Err(Fault::asking(vec![crate::Question::EpochLength]));
    };
    let mut spans: Vec<Span> = Vec::new();
    let mut shift_s = 0.0;
    for (index, (entry, time_s)) in entries.iter().zip(times_s).enumerate() {
        let leap_s = spans.last().map_or(0.0, |last| time_s + shift_s - last.end_s());
        let follows = index > 0 && entry.number.is_some() && numbers[index] - numbers[index - 1] == 1.0;
        if (leap_s + 3600.0).abs() < slack_s && follows {
            remarks.push(format!(
                "At line {} the clock goes back an hour, which is taken for the end of summer time.",
                entry.line
            ));
            shift_s -= leap_s;
        } else if (leap_s - 3600.0).abs() < slack_s && follows {
            remarks.push(format!(
                "At line {} the clock leaps an hour, which is taken for the start of summer time.",
                entry.line
            ));
            shift_s -= leap_s;
        }
        spans.push(Span::imported(time_s + shift_s, length_s, entry.meaning, entry.line));
    }
    Ok(spans)
}
