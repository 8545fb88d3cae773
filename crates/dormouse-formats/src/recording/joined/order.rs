//! Each part's place in a joined recording.

use std::path::PathBuf;

use chrono::{NaiveDateTime, TimeDelta, Timelike};
use dormouse_core::Recording;

use super::series::numbers_in;
use super::{Joined, Part, match_channels, open_part};
use crate::disk::file_name;
use crate::edf::has_unknown_date;
use crate::error::{Fault, refuse};
use crate::text::short_decimal;

/// Most formats give their start in whole seconds.
pub(super) const CLOCK_STEP_S: f64 = 1.0;

/// A part's time, before it has a place.
#[derive(Clone)]
pub(crate) struct Timing {
    pub(crate) path: PathBuf,
    pub(super) start: Option<NaiveDateTime>,
    pub(super) duration_s: f64,
}

impl Timing {
    pub(crate) fn of(path: PathBuf, recording: &Recording) -> Self {
        Self { path, start: recording.start, duration_s: recording.duration_s }
    }

    /// From its end to the start of `next`; negative if they overlap.
    pub(super) fn gap_before(&self, next: &Self) -> Option<f64> {
        Some(elapsed(self.start?, next.start?).as_seconds_f64() - self.duration_s)
    }
}

/// Where the date was removed, an earlier time of day is on the next day.
fn elapsed(from: NaiveDateTime, to: NaiveDateTime) -> TimeDelta {
    if has_unknown_date(from) && has_unknown_date(to) && to < from {
        to - from + TimeDelta::days(1)
    } else {
        to - from
    }
}

fn length(seconds: f64) -> String {
    match seconds {
        ..120.0 => format!("{} s", short_decimal(seconds, 2)),
        ..7200.0 => format!("{} min", short_decimal(seconds / 60.0, 1)),
        _ => format!("{} h", short_decimal(seconds / 3600.0, 1)),
    }
}

impl Joined {
    /// Places the parts by their start times, or else one after the other in the natural order of their names.
    pub(crate) fn plan(
        paths: &[PathBuf],
        rate_hz: Option<f64>,
        by_name: bool,
        remarks: &mut Vec<String>,
    ) -> Result<Self, Fault> {
        let mut paths = paths.to_vec();
        paths.sort_by(|a, b| natord::compare_ignore_case(&a.to_string_lossy(), &b.to_string_lossy()));
        let mut channels = Vec::new();
        let mut timings: Vec<Timing> = Vec::new();
        let mut seen = std::collections::HashSet::new();
        for path in paths {
            let part = open_part(&path, rate_hz)?;
            if !seen.insert(crate::disk::resolved(&path)) {
                refuse!("the part {} is given twice", file_name(&path));
            }
            if timings.is_empty() {
                channels.clone_from(&part.channels);
            }
            match_channels(&channels, &part)
                .map_err(|why| Fault::new(format_args!("{} {why}", file_name(&path))))?;
            timings.push(Timing::of(path, &part));
        }
        let Some(first_start) = timings.first().map(|first| first.start) else {
            refuse!("there are no parts to join")
        };
        let is_dated = timings.iter().all(|part| part.start.is_some_and(|start| !has_unknown_date(start)));
        let has_times_of_day = timings.iter().all(|part| part.start.is_some_and(has_unknown_date))
            && timings.iter().any(|part| part.start != first_start);
        let by_time = !by_name && (is_dated || has_times_of_day);
        if by_time && is_dated {
            timings.sort_by_key(|part| part.start);
        } else if !by_time && timings.len() > 1 {
            let cause = if by_name { "as was asked" } else { "since not all have a start time" };
            remarks.push(format!(
                "The parts follow each other in the order of their names, without gaps, {cause}."
            ));
            remarks.extend(skipped_number(&timings));
        }
        let first = Part { path: timings[0].path.clone(), onset_s: 0.0, start: timings[0].start };
        let mut joined = Self { parts: vec![first], rate_hz, by_time };
        for pair in timings.windows(2) {
            remarks.extend(joined.push(&pair[0], &pair[1])?);
        }
        Ok(joined)
    }

    /// Adds `next` after the `last` part, and says so if that leaves a gap.
    pub(crate) fn push(&mut self, last: &Timing, next: &Timing) -> Result<Option<String>, Fault> {
        let reached_s = self.parts.last().map_or(0.0, |part| part.onset_s) + last.duration_s;
        let mut onset_s = reached_s;
        let (last_name, next_name) = (file_name(&last.path), file_name(&next.path));
        if self.by_time
            && let Some(gap_s) = last.gap_before(next)
        {
            if gap_s < -CLOCK_STEP_S {
                refuse!(
                    "the parts overlap: {next_name} starts {} before {last_name} ends. They may be of different \
                     animals, or the clock was set back between them",
                    length(-gap_s)
                );
            }
            // Counted from the first part, so that what is passed over at each join does not add up.
            let starts: Vec<NaiveDateTime> =
                self.parts.iter().filter_map(|part| part.start).chain(next.start).collect();
            let by_clock: TimeDelta = starts.windows(2).map(|pair| elapsed(pair[0], pair[1])).sum();
            let is_exact = starts.iter().any(|start| start.nanosecond() != 0);
            let slack_s = if is_exact { 0.05 } else { CLOCK_STEP_S - 1e-6 };
            if by_clock.as_seconds_f64() - reached_s > slack_s {
                onset_s = by_clock.as_seconds_f64();
            }
        }
        crate::limits::check_duration(onset_s + next.duration_s)?;
        self.parts.push(Part { path: next.path.clone(), onset_s, start: next.start });
        let gap_s = onset_s - reached_s;
        let doubt =
            if gap_s > 0.9 * last.duration_s.min(next.duration_s) { " Is a part missing?" } else { "" };
        Ok((gap_s > 0.0).then(|| {
            format!("There is a gap of {} between {last_name} and {next_name}.{doubt}", length(gap_s))
        }))
    }
}

/// Without times, only the numbers in the names can show that a part is missing.
fn skipped_number(timings: &[Timing]) -> Option<String> {
    let number = |part: &Timing| numbers_in(&part.path).last()?.parse::<u64>().ok();
    let step = |pair: &[Timing]| number(&pair[1])?.checked_sub(number(&pair[0])?);
    let pair = timings.windows(2).find(|pair| step(pair).is_some_and(|step| step > 1))?;
    Some(format!(
        "The numbers skip from {} to {}. If a part is missing there, all later times are wrong.",
        file_name(&pair[0].path),
        file_name(&pair[1].path)
    ))
}
