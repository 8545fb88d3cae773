//! Working out the unit of each column of times: from its heading, from the other columns, and from the recording.

use super::heading::is_called_time;
use super::roles::Guess;
use super::sheet::{CellKind, Sheet};
use super::values::{Series, kind_of, share};
use super::{Context, stage_rows};
use crate::layout::ColumnRole::{Duration, End, Stage, Start};
use crate::layout::TimeUnit::{self, Clock, Epochs, Hours, Milliseconds, Minutes, Samples, Seconds};
use crate::layout::{Column, ColumnRole};
use crate::scores::spacing::{MAX_EPOCH_S, USUAL_LENGTHS_S, common_length, median};
use crate::text::{Row, Stamp, parse_elapsed};

/// Gives a unit to each column of times that has none.
pub(super) fn settle(sheet: &Sheet, context: &Context<'_>, guess: &mut Guess) {
    let rows = stage_rows(sheet, &guess.layout, context.vocabulary);
    let mut units = Units { sheet, context, rows: &rows, guess };
    // The start comes first, since the others are measured against it.
    for role in [Start, End, Duration] {
        let mut columns: Vec<usize> = units.guess.layout.all(role).collect();
        columns.sort_by_key(|&column| kind_of(sheet, column) != CellKind::Time);
        for column in columns {
            if units.guess.layout.0[column].unit.is_none() {
                units.guess.layout.0[column] = units.settle(column, role);
            }
        }
    }
}

struct Units<'a> {
    sheet: &'a Sheet,
    context: &'a Context<'a>,
    rows: &'a [&'a Row],
    guess: &'a mut Guess,
}

impl Units<'_> {
    fn settle(&mut self, column: usize, role: ColumnRole) -> Column {
        let values = Series::of(self.rows, column);
        let stated = self.sheet.units[column].or(self.context.customs.unit);
        let (clock, amount) = (self.guess.layout.clock(Start), self.guess.layout.amount(Start));
        let unit = match (role, amount.or(clock)) {
            _ if kind_of(self.sheet, column) == CellKind::Time => self.with_colons(column, role, &values),
            (Start, _) if clock.is_some() => match self.beside_clock(&values, clock, stated) {
                Some(unit) => unit,
                None => return Column::default(),
            },
            (Start | End, _) if is_serial_time(&values) && stated != Some(Samples) => Clock,
            _ if stated.is_some() => stated.unwrap_or(Seconds),
            (End, Some(start)) if amount.is_some() => self.guess.layout.0[start].unit.unwrap_or(Seconds),
            (Duration, Some(start)) => self.against_start(&values, start),
            _ => self.on_its_own(column, role, &values),
        };
        Column { role, unit: Some(unit) }
    }

    /// A time of day, or an amount of time written like one.
    fn with_colons(&mut self, column: usize, role: ColumnRole, values: &Series) -> TimeUnit {
        let cells = || self.rows.iter().map(|row| row.cell(column));
        let start = self
            .guess
            .layout
            .all(Start)
            .find(|&start| start != column && kind_of(self.sheet, start) == CellKind::Time);
        if let (End, Some(unit)) = (role, start.and_then(|start| self.guess.layout.0[start].unit)) {
            return unit;
        }
        let is_amount = |cell: &str| parse_elapsed(cell).is_some();
        let has_date = self.guess.layout.first(ColumnRole::Date).is_some();
        if role != Duration && (has_date || !cells().next().is_some_and(is_amount)) {
            return Clock;
        }
        let is_short = cells().all(|cell| cell.matches(':').count() == 1);
        let in_minutes =
            |unit: Option<TimeUnit>| if is_short && unit == Some(Minutes) { Minutes } else { Seconds };
        if role == Duration {
            let start = self.guess.layout.first(Start).map(|start| Series::of(self.rows, start));
            // A series reads two parts as hours and minutes.
            let is_hours = start.is_some_and(|start| start.is_tiled_to(&start.plus(values)))
                && self.guess.layout.clock(Start).is_some();
            return in_minutes(if is_hours { Some(Minutes) } else { self.sheet.units[column] });
        }
        let passes_a_day = cells().any(|cell| is_amount(cell) && Stamp::parse(cell).is_none());
        let stands_still = values.steps().any(|step| step == 0.0) && is_short;
        let name = self.sheet.names[column].to_lowercase();
        let is_called_elapsed = ["elapsed", "relative", "from start", "from_start", "since"]
            .iter()
            .any(|word| name.contains(word));
        let counts_from_zero = values.first() == 0.0 || role == End && self.context.fills(values.last());
        let since_start_s = self.context.anchor.and_then(|anchor| anchor.starts.first()).map(|start| {
            (values.first() - (start.time() - chrono::NaiveTime::MIN).as_seconds_f64()).rem_euclid(86_400.0)
        });
        if stands_still {
            return Clock;
        } else if passes_a_day || is_called_elapsed || counts_from_zero {
            let midnight_s =
                since_start_s.filter(|&since_s| since_s > 0.0 && !passes_a_day && !is_called_elapsed);
            let span_s = values.last() - values.first();
            if midnight_s.is_some_and(|since_s| self.context.holds(since_s + span_s)) && !is_short {
                self.guess.doubt(format!(
                    "{} starts at 0:00, which could be midnight or the start of the recording",
                    self.sheet.title(column)
                ));
            }
            return in_minutes(self.sheet.units[column]);
        }
        let is_early = values.first() < 2.0 * 3600.0;
        if is_early && role == End {
            return Seconds;
        }
        let may_be_elapsed =
            self.context.holds(values.last()) || self.context.anchor.is_none() && !values.is_even();
        if is_early && may_be_elapsed && since_start_s.is_none_or(|since_s| since_s > values.first()) {
            self.guess.doubt(format!(
                "{} could hold times of day, or time since the start of the recording",
                self.sheet.title(column)
            ));
        }
        Clock
    }

    /// The unit in which the numbers keep step with the clock, if there is one.
    fn beside_clock(
        &self,
        values: &Series,
        clock: Option<usize>,
        stated: Option<TimeUnit>,
    ) -> Option<TimeUnit> {
        let times = Series::of(self.rows, clock?);
        let pairs = || {
            times
                .0
                .iter()
                .zip(&values.0)
                .map(|(time_s, value)| (time_s - times.first(), value - values.first()))
        };
        let keeps_step = |unit: &TimeUnit| {
            let Some(scale) = unit.seconds() else { return false };
            let slack_s = if times.steps().all(|step_s| step_s % 60.0 == 0.0) { 60.0 } else { 1.01 };
            // The clock may change for summer time.
            let is_near =
                |off_s: f64| [0.0, 3600.0].iter().any(|hour_s| (off_s.abs() - hour_s).abs() <= slack_s);
            share(pairs().map(|(time_s, value)| time_s - value * scale), is_near) >= 0.99
        };
        [stated.unwrap_or(Seconds), Milliseconds].into_iter().find(keeps_step)
    }

    /// The unit in which each row lasts until the next starts.
    fn against_start(&mut self, durations: &Series, start: usize) -> TimeUnit {
        let own = self.guess.layout.0[start].unit.filter(|&unit| unit != Clock).unwrap_or(Seconds);
        let starts = Series::of(self.rows, start);
        let ratios =
            || starts.0.windows(2).zip(&durations.0).map(|(pair, duration)| (pair[1] - pair[0]) / duration);
        let ratio = median(ratios()).filter(|ratio| {
            self.rows.len() > 2 && share(ratios(), |other| (other / ratio - 1.0).abs() < 0.05) >= 0.5
        });
        let Some(ratio) = ratio.filter(|ratio| (ratio - 1.0).abs() >= 0.05) else { return own };
        let Some(scale) = self.context.seconds_in(own) else {
            return if USUAL_LENGTHS_S.iter().any(|length_s| (length_s * ratio - 1.0).abs() < 0.05) {
                Seconds
            } else {
                own
            };
        };
        let fits = |seconds: f64| (ratio * scale / seconds - 1.0).abs() < 0.05;
        let is_count =
            durations.is_whole() && common_length(durations.numbers()).is_none_or(|length| length < 4.0);
        let fixed = [Seconds, Milliseconds, Minutes, Hours, Samples]
            .into_iter()
            .find(|&unit| self.context.seconds_in(unit).is_some_and(fits));
        let is_varied = durations.steps().any(|step| step != 0.0) || durations.first() == 1.0;
        fixed
            .or((is_count && is_varied && USUAL_LENGTHS_S.into_iter().any(fits)).then_some(Epochs))
            .unwrap_or(own)
    }

    /// The unit in which the rows are as long as epochs or bouts are, and fill the recording.
    fn on_its_own(&mut self, column: usize, role: ColumnRole, values: &Series) -> TimeUnit {
        let shape = self.shape(role, values);
        let title = self.sheet.title(column);
        let is_likely =
            |unit: TimeUnit| self.context.seconds_in(unit).is_some_and(|scale| shape.is_likely(scale));
        let fills = |scale: f64| self.context.is_about_filled_by(shape.end * scale, shape.slack * scale);
        let others = [Minutes, Milliseconds, Samples, Hours].into_iter().filter(|&unit| is_likely(unit));
        let filling = others.clone().find(|&unit| self.context.seconds_in(unit).is_some_and(fills));
        let is_on_grid = |scale: f64| common_length(shape.times.iter().map(|time| time * scale)).is_some();
        let is_whole = values.is_whole() && !is_on_grid(1.0);
        let fills_as_epochs =
            is_whole && USUAL_LENGTHS_S.into_iter().any(|length_s| length_s > 1.0 && fills(length_s));
        let by_recording = if filling.is_none() && fills_as_epochs { Some(Epochs) } else { filling };
        let by_grid = others.clone().find(|&unit| self.context.seconds_in(unit).is_some_and(is_on_grid));

        // Whole numbers may as well count epochs, and small ones minutes.
        let is_seconds_enough = match values.is_whole() {
            true => is_called_time(&self.sheet.names[column]) && !shape.may_count_epochs,
            false => by_grid.is_none() && shape.bout.is_some_and(|bout| bout >= 12.0),
        };
        // Seconds that cover a quarter of the recording would fill it as epochs of 4 s.
        let is_count = shape.may_count_epochs && !is_called_time(&self.sheet.names[column]);
        let could_be_seconds =
            is_likely(Seconds) && (is_on_grid(1.0) || by_recording == Some(Epochs) && !is_count);
        let (unit, reason) = match (by_recording, by_grid) {
            _ if fills(1.0) || is_likely(Seconds) && is_on_grid(1.0) && by_recording.is_none() => {
                return Seconds;
            }
            (Some(unit), _) if !could_be_seconds => (unit, "in which it fills the recording"),
            (None, Some(unit)) if shape.step.is_some_and(|step| step != 1.0) && !is_likely(Seconds) => {
                (unit, "in which its rows are as long as epochs")
            }
            (None, _) if is_likely(Seconds) && is_seconds_enough => (Seconds, "for want of a unit"),
            _ => {
                self.guess.doubt(format!("it is not clear whether {title} is in seconds, minutes or epochs"));
                return by_recording.or(by_grid).unwrap_or(Seconds);
            }
        };
        self.guess.remarks.push(format!("{title} is taken to be in {}, {reason}.", unit.name()));
        unit
    }

    fn shape(&self, role: ColumnRole, values: &Series) -> Shape {
        let of = |role| {
            self.guess.layout.amount(role).filter(|&column| {
                kind_of(self.sheet, column) == CellKind::Number && self.sheet.units[column].is_none()
            })
        };
        let stage = self.guess.layout.first(Stage).unwrap_or(0);
        let mut times: Vec<f64> = values.0.clone();
        if role == Duration {
            times = values
                .numbers()
                .scan(0.0, |sum, duration| Some(std::mem::replace(sum, *sum + duration)))
                .collect();
        }
        let ends = of(End).map(|end| Series::of(self.rows, end));
        let last_duration = of(Duration).map(|duration| Series::of(self.rows, duration).last());
        let repeats = self.rows.windows(2).any(|pair| pair[0].cell(stage) == pair[1].cell(stage));
        let starts = Series(times);
        let step = if repeats && starts.is_even() { starts.usual_step() } else { None };
        let latest = starts.numbers().fold(0.0, f64::max);
        let end = ends
            .as_ref()
            .map(|ends| ends.numbers().fold(0.0, f64::max))
            .or(last_duration.or(step).map(|last| latest + last));
        let is_inclusive = role == Start
            && ends.is_some_and(|ends| {
                share(
                    starts.0[1.min(starts.0.len())..].iter().zip(&ends.0).map(|(next, end)| next - end),
                    |hole| hole == 1.0,
                ) >= 0.5
            });
        let changes = self
            .rows
            .windows(2)
            .zip(starts.0.iter().skip(1))
            .filter(|(pair, _)| pair[0].cell(stage) != pair[1].cell(stage));
        let mut changes: Vec<f64> =
            [starts.first()].into_iter().chain(changes.map(|(_, &time)| time)).collect();
        changes.sort_by(f64::total_cmp);
        let stages = self
            .rows
            .iter()
            .take(500)
            .filter_map(|row| self.context.vocabulary.look_up(row.cell(stage))?.0.species());
        Shape {
            step,
            bout: Series(changes).usual_step(),
            end: end.unwrap_or(latest),
            slack: if end.is_some() { step.unwrap_or(1.0) } else { 0.5 * latest },
            is_human: stages.into_iter().any(|species| species.is_clinical()),
            may_count_epochs: is_inclusive || starts.first() == 1.0 || step == Some(1.0),
            times: starts.numbers().collect(),
        }
    }
}

/// How a column's times lie, in its own unit.
struct Shape {
    times: Vec<f64>,
    /// Set if there is a row for each epoch.
    step: Option<f64>,
    /// The length of a typical bout.
    bout: Option<f64>,
    end: f64,
    /// How much later the last row may end.
    slack: f64,
    is_human: bool,
    may_count_epochs: bool,
}

impl Shape {
    /// Whether sleep could be scored so, at this many seconds to the unit.
    fn is_likely(&self, scale: f64) -> bool {
        let shortest_bout_s = if self.is_human { 20.0 } else { 2.0 };
        self.step.is_none_or(|step| (0.99..=MAX_EPOCH_S).contains(&(step * scale)))
            && self.bout.is_none_or(|bout| (shortest_bout_s..=3.0 * 3600.0).contains(&(bout * scale)))
    }
}

/// Excel's days since 1900, or seconds since 1970.
fn is_serial_time(values: &Series) -> bool {
    let is_days = (2e4..8e4).contains(&values.first()) && values.usual_step().is_some_and(|step| step < 0.05);
    is_days || (3e8..5e9).contains(&values.first()) || (3e11..5e12).contains(&values.first())
}
