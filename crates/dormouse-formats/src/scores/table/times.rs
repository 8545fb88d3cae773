//! Each row's onset and duration, by a layout.

use chrono::{NaiveDateTime, SubsecRound, TimeDelta, Timelike};

use super::Context;
use super::clock::{ClockTimes, seconds_between, stamp};
use super::sheet::Sheet;
use super::values::{amount, share};
use crate::error::{Fault, Question, refuse};
use crate::layout::ColumnRole::{self, Date, Duration, End, Epoch, Start};
use crate::layout::{Layout, TimeUnit};
use crate::scores::spacing::{Spacing, USUAL_LENGTHS_S, median, spacing};
use crate::text::{Row, is_missing, parse_elapsed};

#[derive(Default)]
pub(super) struct Times {
    /// In seconds, or in epochs if `are_epochs`.
    pub(super) onsets: Vec<f64>,
    /// NaN where the row does not say.
    pub(super) durations: Vec<f64>,
    pub(super) are_epochs: bool,
    /// The readings of the wall-clock time at which onsets are zero.
    pub(super) starts: Vec<NaiveDateTime>,
    /// By how much the onsets may be rounded, if they come from a clock.
    pub(super) clock_slack_s: Option<f64>,
    /// The number that the file gives each row's epoch.
    pub(super) numbers: Option<Vec<f64>>,
    pub(super) remarks: Vec<String>,
}

/// A column of amounts of time, in seconds where its unit allows.
struct Amounts {
    values: Vec<f64>,
    are_epochs: bool,
}

impl Amounts {
    fn of_role(
        sheet: &Sheet,
        role: ColumnRole,
        layout: &Layout,
        context: &Context<'_>,
    ) -> Result<Option<Self>, Fault> {
        layout.amount(role).map(|column| Self::read(sheet, column, layout, context)).transpose()
    }

    fn read(sheet: &Sheet, column: usize, layout: &Layout, context: &Context<'_>) -> Result<Self, Fault> {
        let own = layout.0[column];
        let unit = own.unit.unwrap_or(TimeUnit::Epochs);
        let scale = match context.seconds_in(unit) {
            None if unit == TimeUnit::Samples => {
                refuse!("times in samples need a recording whose channels share one rate")
            }
            scale => scale.unwrap_or(1.0),
        };
        let name = match own.role {
            Start => "the onset",
            End => "the end",
            Duration => "the duration",
            _ => "the epoch's number",
        };
        // Without starts, the next row depends on where this one ends.
        let may_be_open = matches!(own.role, End | Duration) && layout.first(Start).is_some();
        let value = |row: &Row| {
            let cell = row.cell(column);
            let per_part =
                if unit == TimeUnit::Minutes && cell.matches(':').count() == 1 { 60.0 } else { 1.0 };
            match amount(row, column)
                .map(|amount| amount * scale)
                .or_else(|| Some(parse_elapsed(cell)? * per_part))
            {
                Some(value) => Ok(value),
                None if may_be_open && (is_missing(cell) || cell.starts_with('.')) => Ok(f64::NAN),
                None => row.number(column, name).map_err(|fault| fault.on_line(row.line)),
            }
        };
        Ok(Self {
            values: sheet.rows.iter().map(value).collect::<Result<_, _>>()?,
            are_epochs: unit == TimeUnit::Epochs,
        })
    }

    fn scale(&mut self, epoch_s: f64) {
        if std::mem::take(&mut self.are_epochs) {
            self.values.iter_mut().for_each(|value| *value *= epoch_s);
        }
    }
}

/// The columns of a table that say when its rows are.
struct TimeColumns {
    starts: Option<Amounts>,
    ends: Option<Amounts>,
    durations: Option<Amounts>,
    /// Of the starts, or else of the ends.
    clock: Option<ClockTimes>,
}

impl TimeColumns {
    fn read(sheet: &Sheet, layout: &Layout, context: &Context<'_>) -> Result<Self, Fault> {
        let amounts = |role| Amounts::of_role(sheet, role, layout, context);
        let clock =
            |column| ClockTimes::read(&sheet.rows, column, layout.first(Date), context.options.date_order);
        Ok(Self {
            starts: amounts(Start)?,
            ends: amounts(End)?,
            durations: amounts(Duration)?,
            clock: layout.clock(Start).or(layout.clock(End)).map(clock).transpose()?,
        })
    }

    /// Turns epochs into seconds if any column has seconds, and else says that all count epochs.
    fn unify(&mut self, context: &Context<'_>) -> Result<bool, Question> {
        let amounts = || [&self.starts, &self.ends, &self.durations].into_iter().flatten();
        if self.clock.is_none() && amounts().all(|own| own.are_epochs) {
            return Ok(true);
        } else if !amounts().any(|own| own.are_epochs) {
            return Ok(false);
        }
        let onsets =
            self.starts.as_ref().map(|own| &own.values).or(self.clock.as_ref().map(|own| &own.times_s));
        let measured_s = || epoch_length(onsets?, self.durations.as_ref()?);
        let epoch_s = context.stated_epoch_s.or_else(measured_s).ok_or(Question::EpochLength)?;
        for column in [&mut self.starts, &mut self.ends, &mut self.durations].into_iter().flatten() {
            column.scale(epoch_s);
        }
        Ok(false)
    }
}

impl Times {
    /// `is_stage` marks the rows that are surely stages, by which ends and epoch lengths are judged.
    pub(super) fn read(
        sheet: &Sheet,
        layout: &Layout,
        context: &Context<'_>,
        is_stage: &[bool],
    ) -> Result<Self, Fault> {
        let mut times = Self::default();
        let has_other_times = layout.0.iter().any(|column| column.role.has_unit());
        times.numbers = match Amounts::of_role(sheet, Epoch, layout, context) {
            Err(_) if has_other_times => None,
            numbers => numbers?.map(|numbers| numbers.values),
        };
        if !has_other_times {
            return times.of_numbered_epochs(sheet, layout);
        }
        let mut columns = TimeColumns::read(sheet, layout, context)?;
        if let (Some(starts), Some(ends)) = (&mut columns.starts, &mut columns.ends) {
            include_ends(starts, ends, is_stage);
        }
        times.count_epochs_from_zero(
            &mut columns,
            layout.amount(Start).is_some_and(|start| sheet.names[start].is_empty()),
        );
        times.are_epochs = columns.unify(context)?;

        let TimeColumns { starts, ends, durations, mut clock } = columns;
        times.durations = durations.map_or(vec![f64::NAN; sheet.rows.len()], |durations| durations.values);
        if let Some(clock) = &mut clock {
            if let (Some(_), Some(end)) = (layout.clock(Start), layout.clock(End)) {
                times.take_clock_ends(sheet, clock, end, is_stage)?;
            }
            let changes = clock.remove_clock_changes(&sheet.rows, &times.durations, times.numbers.as_deref());
            times.remarks.extend(changes);
            if clock.is_unix {
                times.remarks.push(
                    "Its times are Unix times, which know no time zone, and are read as UTC.".to_owned(),
                );
            }
        }
        let [starts, ends] = [starts, ends].map(|column| column.map(|own| own.values));
        times.place(starts, ends, clock, layout.clock(Start).is_some())?;
        times.check_durations(sheet, layout)?;
        Ok(times)
    }

    fn count_epochs_from_zero(&mut self, columns: &mut TimeColumns, is_index: bool) {
        let Some(starts) = columns.starts.as_ref().filter(|starts| starts.are_epochs) else { return };
        let base = self.base_of(&starts.values, is_index);
        for column in
            [&mut columns.starts, &mut columns.ends].into_iter().flatten().filter(|own| own.are_epochs)
        {
            column.values.iter_mut().for_each(|value| *value -= base);
        }
    }

    fn check_durations(&self, sheet: &Sheet, layout: &Layout) -> Result<(), Fault> {
        let Some(row) = self.durations.iter().position(|&duration| duration < 0.0) else { return Ok(()) };
        let duration = self.durations[row];
        let cause = if layout.first(Start).is_none() && layout.first(End).is_some() {
            let end = self.onsets[row] + duration;
            format!(
                "the bout ends at {end} s, before the one above it does; the numbers must be ends, not lengths"
            )
        } else {
            format!("the duration is {duration} s, which is less than nothing")
        };
        Err(Fault::new(cause).on_line(sheet.rows[row].line))
    }

    fn of_numbered_epochs(mut self, sheet: &Sheet, layout: &Layout) -> Result<Self, Fault> {
        let numbers = self.numbers.take().unwrap_or_default();
        if let Some(row) = numbers.iter().position(|number| *number < 0.0 || number.fract() != 0.0) {
            return Err(Fault::new(format_args!("{} is no number of an epoch", numbers[row]))
                .on_line(sheet.rows[row].line));
        }
        // A column without a name under a header is pandas' index.
        let base = self.base_of(
            &numbers,
            sheet.has_header()
                && layout.first(Epoch).is_some_and(|column| sheet.names[column].is_empty())
                && numbers.first() > Some(&1.0),
        );
        Ok(Self {
            onsets: numbers.iter().map(|number| number - base).collect(),
            durations: vec![1.0; numbers.len()],
            are_epochs: true,
            ..self
        })
    }

    /// The number of the recording's first epoch.
    fn base_of(&mut self, numbers: &[f64], is_index: bool) -> f64 {
        let first = numbers.iter().copied().fold(f64::INFINITY, f64::min);
        let base = if first < 1.0 || is_index && first > 1.0 { 0.0 } else { 1.0 };
        if first > 1.0 {
            self.remarks.push(format!("It starts at epoch {first}, and the first epoch of the recording is taken to be number {base}."));
        }
        base
    }

    fn take_clock_ends(
        &mut self,
        sheet: &Sheet,
        clock: &ClockTimes,
        column: usize,
        is_stage: &[bool],
    ) -> Result<(), Fault> {
        let mut ends = Amounts { values: Vec::new(), are_epochs: false };
        for ((row, &start), time_s) in sheet.rows.iter().zip(&clock.stamps).zip(&clock.times_s) {
            let is_open = is_missing(row.cell(column)) || row.cell(column).starts_with('.');
            ends.values.push(if is_open {
                f64::NAN
            } else {
                time_s + seconds_between(start, stamp(row, column, None)?)
            });
        }
        if clock.is_coarse() {
            return Ok(());
        }
        include_ends(&mut Amounts { values: clock.times_s.clone(), are_epochs: false }, &mut ends, is_stage);
        for ((duration_s, end_s), time_s) in self.durations.iter_mut().zip(ends.values).zip(&clock.times_s) {
            // The row in which summer time starts or ends seems an hour too long or too short.
            let own_s = end_s - time_s;
            let unchanged_s = [own_s + 3600.0, own_s - 23.0 * 3600.0]
                .into_iter()
                .find(|length_s| (0.0..=60.0).contains(length_s));
            if duration_s.is_nan() {
                *duration_s = unchanged_s.unwrap_or(own_s);
            }
        }
        Ok(())
    }

    fn place(
        &mut self,
        starts: Option<Vec<f64>>,
        ends: Option<Vec<f64>>,
        clock: Option<ClockTimes>,
        clock_starts: bool,
    ) -> Result<(), Fault> {
        let is_counted = starts.is_some();
        let (starts, ends) = match clock {
            None => (starts, ends),
            Some(clock) => {
                // Seconds are more exact than a clock, which then only says when they began.
                let first_s = starts.as_ref().and_then(|starts| starts.first()).copied().unwrap_or(0.0);
                let before = TimeDelta::try_milliseconds((first_s * 1e3) as i64).unwrap_or_default();
                self.starts =
                    clock.starts.iter().filter_map(|start| start.checked_sub_signed(before)).collect();
                if clock.stamps.iter().all(|stamp| stamp.time.nanosecond() == 0) {
                    self.starts.iter_mut().for_each(|start| *start = start.round_subsecs(0));
                }
                if !is_counted {
                    self.clock_slack_s = Some(if clock.is_coarse() { 60.0 } else { 1.0 });
                }
                match (starts, clock_starts) {
                    (Some(_), false) => refuse!("an end by the clock needs a start by the clock"),
                    (Some(starts), true) => (Some(starts), ends),
                    (None, true) if ends.is_some() => refuse!("an end in seconds needs a start in seconds"),
                    (None, true) => (Some(clock.times_s), None),
                    (None, false) => (None, Some(clock.times_s)),
                }
            }
        };
        match (starts, ends) {
            (Some(starts), ends) => {
                for ((duration, start), end) in
                    self.durations.iter_mut().zip(&starts).zip(ends.unwrap_or_default())
                {
                    if duration.is_nan() {
                        *duration = end - start;
                    }
                }
                self.onsets = starts;
            }
            (None, Some(ends)) => self.place_by_ends(&ends)?,
            (None, None) => {
                self.onsets = self
                    .durations
                    .iter()
                    .scan(0.0, |sum, duration| Some(std::mem::replace(sum, *sum + duration)))
                    .collect();
            }
        }
        Ok(())
    }

    /// A row starts where the one before it ends.
    fn place_by_ends(&mut self, ends: &[f64]) -> Result<(), Fault> {
        let each_epoch = match spacing(&Vec::from_iter(ends.iter().map(|&end| (end, ())))) {
            Spacing::Epochs(length) if self.clock_slack_s.is_some() => Some(length),
            _ if self.clock_slack_s.is_some() && self.durations.iter().any(|duration| duration.is_nan()) => {
                refuse!("it gives only the clock times at which bouts end, so the first has no start")
            }
            _ => None,
        };
        let mut previous = 0.0;
        for (duration, &end) in self.durations.iter_mut().zip(ends) {
            if duration.is_nan() {
                *duration = each_epoch.unwrap_or(end - previous);
            }
            self.onsets.push(end - *duration);
            previous = end;
        }
        Ok(())
    }
}

/// Where each row ends one second, sample or epoch before the next starts, the end is a part of the row.
fn include_ends(starts: &mut Amounts, ends: &mut Amounts, is_stage: &[bool]) {
    let mut rows: Vec<(f64, f64)> = (0..is_stage.len())
        .filter(|&row| is_stage[row])
        .map(|row| (starts.values[row], ends.values[row]))
        .collect();
    rows.sort_by(|a, b| a.0.total_cmp(&b.0));
    let holes = || rows.windows(2).map(|pair| pair[1].0 - pair[0].1);
    let smallest = holes().fold(f64::INFINITY, f64::min);
    let is_usual = share(holes(), |hole| (hole - smallest).abs() < 1e-4) >= 0.5;
    let hole = match smallest {
        _ if starts.are_epochs != ends.are_epochs => return,
        // People count epochs from the first to the last.
        1.0.. if starts.are_epochs => 1.0,
        1e-6..=1.000_1 if is_usual => smallest,
        _ => return,
    };
    ends.values.iter_mut().for_each(|end| *end += hole);
    if !starts.are_epochs && rows.first().is_some_and(|first| (first.0 - hole).abs() < 1e-4) {
        starts.values.iter_mut().chain(&mut ends.values).for_each(|value| *value -= hole);
    }
}

/// The seconds in an epoch, where either the starts or the durations count epochs.
fn epoch_length(onsets: &[f64], durations: &Amounts) -> Option<f64> {
    let ratio = median(
        onsets.windows(2).zip(&durations.values).map(|(pair, duration)| (pair[1] - pair[0]) / duration),
    )?;
    let length_s = if durations.are_epochs { ratio } else { 1.0 / ratio };
    USUAL_LENGTHS_S.into_iter().find(|usual_s| (usual_s / length_s - 1.0).abs() < 0.01)
}
