//! Columns of clock times, as seconds from the first.

use chrono::{DateTime, NaiveDateTime, TimeDelta, Timelike};

use crate::edf::UNKNOWN_START;
use crate::error::Fault;
use crate::scores::spacing::median;
use crate::text::{DateOrder, Row, Stamp, quoted};

const DAY_S: f64 = 86_400.0;
const HOUR_S: f64 = 3600.0;

pub(super) struct ClockTimes {
    /// Each row's seconds from the first.
    pub(super) times_s: Vec<f64>,
    /// The readings of the first row's time, month first.
    pub(super) starts: Vec<NaiveDateTime>,
    pub(super) stamps: Vec<Stamp>,
    pub(super) is_unix: bool,
}

/// The row's time, on the day that the column `date` gives.
pub(super) fn stamp(row: &Row, time: usize, date: Option<usize>) -> Result<Stamp, Fault> {
    if let Some(serial) = row.try_number(time).and_then(from_serial) {
        return Ok(Stamp::at(serial));
    }
    let own = Stamp::parse(row.cell(time));
    let day: Vec<&str> = row.optional(date).split_whitespace().filter(|part| !part.contains(':')).collect();
    let text = format!("{} {}", day.join(" "), row.cell(time));
    let stamp = own.filter(|own| own.has_date() || day.is_empty()).or_else(|| Stamp::parse(&text));
    stamp.ok_or_else(|| {
        Fault::new(format_args!("{} is no date and time", quoted(text.trim()))).on_line(row.line)
    })
}

/// Excel's days since 1900, or Unix time in seconds or milliseconds. A part of a day has no date.
fn from_serial(number: f64) -> Option<NaiveDateTime> {
    const EXCEL_DAYS_TO_1970: f64 = 25_569.0;
    let seconds = match number {
        0.0..2.0 => UNKNOWN_START.and_utc().timestamp() as f64 + number * DAY_S,
        2e4..8e4 => (number - EXCEL_DAYS_TO_1970) * DAY_S,
        3e8..5e9 => number,
        3e11..5e12 => number / 1e3,
        _ => return None,
    };
    // Days are written with so few decimals that only tenths of a second mean anything.
    let parts = if number < 1e5 { 10.0 } else { 1e3 };
    Some(DateTime::from_timestamp_millis(((seconds * parts).round() * 1e3 / parts) as i64)?.naive_utc())
}

impl ClockTimes {
    pub(super) fn read(
        rows: &[Row],
        time: usize,
        date: Option<usize>,
        order: Option<DateOrder>,
    ) -> Result<Self, Fault> {
        let stamps: Vec<Stamp> = rows.iter().map(|row| stamp(row, time, date)).collect::<Result<_, _>>()?;
        let orders = order.map_or(vec![DateOrder::MonthFirst, DateOrder::DayFirst], |order| vec![order]);
        let attempts: Vec<Result<Vec<NaiveDateTime>, usize>> =
            if stamps.first().is_some_and(|first| first.has_date()) {
                let read = |&order| {
                    stamps.iter().zip(rows).map(|(stamp, row)| stamp.read(order).ok_or(row.line)).collect()
                };
                orders.iter().map(read).collect()
            } else {
                vec![Ok(without_dates(&stamps))]
            };
        // Across midnight the wrong reading leaps a month.
        let length = |times: &&Vec<NaiveDateTime>| Some(*times.iter().max()? - *times.iter().min()?);
        let Some(best) = attempts.iter().flatten().min_by_key(length) else {
            let line =
                attempts.iter().filter_map(|attempt| attempt.as_ref().err()).max().copied().unwrap_or(0);
            let order = if order.is_some() { "that was asked for" } else { "of the other dates" };
            return Err(Fault::new(format_args!(
                "the date is not real with day and month in the order {order}"
            ))
            .on_line(line));
        };
        let equals = attempts.iter().flatten().filter(|times| length(times) == length(&best));
        let mut starts: Vec<NaiveDateTime> = equals.filter_map(|times| times.first().copied()).collect();
        starts.dedup();
        starts.retain(|&start| start != UNKNOWN_START);
        // Where MNE knows no start, it counts from the start of 1970.
        let origin = match best.first() {
            Some(first) if first.date() == DateTime::UNIX_EPOCH.date_naive() => {
                starts.clear();
                DateTime::UNIX_EPOCH.naive_utc()
            }
            first => first.copied().unwrap_or_default(),
        };
        let times_s = best.iter().map(|&time| (time - origin).as_seconds_f64()).collect();
        let is_unix = rows.first().and_then(|first| first.try_number(time)) > Some(1e8);
        Ok(Self { times_s, starts, stamps, is_unix })
    }

    /// Whether the seconds are gone, as when a spreadsheet has saved the file.
    pub(super) fn is_coarse(&self) -> bool {
        self.stamps.iter().all(|stamp| !stamp.has_seconds)
            && self.times_s.windows(2).any(|pair| pair[0] == pair[1])
    }

    /// Takes out the hour by which the clock changes for summer time. `numbers` are the epochs', if the rows have any.
    pub(super) fn remove_clock_changes(
        &mut self,
        rows: &[Row],
        durations_s: &[f64],
        numbers: Option<&[f64]>,
    ) -> Vec<String> {
        let steps_s: Vec<f64> = self.times_s.windows(2).map(|pair| pair[1] - pair[0]).collect();
        let usual_s = median(steps_s.iter().copied()).unwrap_or(0.0);
        let slack_s = if self.is_coarse() { 61.0 } else { 1.0 };
        let (mut shift_s, mut remarks) = (0.0, Vec::new());
        for (before, step_s) in steps_s.into_iter().enumerate() {
            let line = rows[before + 1].line;
            let leap_s = step_s - if durations_s[before] > 0.0 { durations_s[before] } else { usual_s };
            let follows = numbers.map(|numbers| numbers[before + 1] - numbers[before] == 1.0);
            let is_night = (1..=4).contains(&self.stamps[before + 1].time.hour());
            if (leap_s + HOUR_S).abs() < slack_s && follows.unwrap_or(is_night) {
                remarks.push(format!(
                    "At line {line} the clock goes back an hour, which is taken for the end of summer time."
                ));
                shift_s += HOUR_S;
            } else if (leap_s - HOUR_S).abs() < slack_s && follows == Some(true) {
                remarks.push(format!(
                    "At line {line} the clock leaps an hour, which is taken for the start of summer time."
                ));
                shift_s -= HOUR_S;
            } else if (leap_s - HOUR_S).abs() < slack_s && follows.is_none() && is_night {
                remarks.push(format!(
                    "At line {line} the clock leaps an hour, which is left unscored. If summer time began there, all later stages are an hour late."
                ));
            }
            self.times_s[before + 1] += shift_s;
        }
        remarks
    }
}

/// From a row's start to its end, which may be on the next day.
pub(super) fn seconds_between(start: Stamp, end: Stamp) -> f64 {
    let orders = [DateOrder::MonthFirst, DateOrder::DayFirst].into_iter();
    let dated = orders.filter_map(|order| Some((end.read(order)? - start.read(order)?).as_seconds_f64()));
    dated
        .min_by(|a, b| a.abs().total_cmp(&b.abs()))
        .unwrap_or((end.time - start.time).as_seconds_f64().rem_euclid(DAY_S))
}

/// Times of day alone. Each is the next such time, unless it is a little earlier, or goes back to about the first.
fn without_dates(stamps: &[Stamp]) -> Vec<NaiveDateTime> {
    let Some(first) = stamps.first().map(|first| UNKNOWN_START.date().and_time(first.time)) else {
        return Vec::new();
    };
    let mut previous = first;
    let on_its_day = |stamp: &Stamp| {
        let later_s = (stamp.time - previous.time()).as_seconds_f64().rem_euclid(DAY_S);
        let next = previous + TimeDelta::microseconds((later_s * 1e6).round() as i64);
        let earlier = next - TimeDelta::days(1);
        let goes_back =
            later_s > 18.0 * HOUR_S || later_s > 12.1 * HOUR_S && earlier >= first - TimeDelta::hours(1);
        previous = if goes_back { earlier } else { next };
        previous
    };
    stamps.iter().map(on_its_day).collect()
}
