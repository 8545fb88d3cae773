//! The rate and the gaps of samples that each have a time.

use crate::error::{Fault, Question, refuse};
use crate::limits;
use crate::text::short_decimal;

/// How many times are held to learn the usual step from.
const FIRST_ROWS: usize = 4096;
/// How often a time is kept, to check afterwards that the rate is even.
const ROWS_PER_CHECK: u64 = 1024;

/// Samples that follow each other without a gap.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Stretch {
    pub(super) onset_s: f64,
    pub(super) first_row: u64,
}

/// A row and its time.
type Point = (u64, f64);

/// Takes the times one by one, since there are too many to hold.
#[derive(Default)]
pub(super) struct Timebase {
    first_times: Vec<f64>,
    /// The shortest and longest steps that are no gaps.
    steps: Option<(f64, f64)>,
    runs: Vec<Run>,
    checks: Vec<Point>,
    rows: u64,
    last: f64,
    /// The first row whose time is missing, or earlier than the one before.
    bad_row: Option<u64>,
}

struct Run {
    first: Point,
    /// The first and the last row at which the time changed. Only there is a coarse clock exact.
    ticks: Option<(Point, Point)>,
}

/// When the samples of a channel were taken.
#[derive(Clone)]
pub(super) struct Sampling {
    pub(super) rate_hz: f64,
    pub(super) stretches: Vec<Stretch>,
    pub(super) remarks: Vec<String>,
}

impl Timebase {
    pub(super) fn push(&mut self, time: f64) {
        if self.steps.is_some() {
            return self.follow(time);
        }
        self.first_times.push(time);
        if self.first_times.len() == FIRST_ROWS {
            self.learn_steps();
        }
    }

    fn learn_steps(&mut self) {
        let times = std::mem::take(&mut self.first_times);
        let mut steps: Vec<f64> =
            times.windows(2).map(|pair| pair[1] - pair[0]).filter(|&step| step > 0.0).collect();
        steps.sort_by(f64::total_cmp);
        // In a short file one step in a hundred may be a gap, so no more than the middle one is trusted.
        let longest =
            if steps.len() < 200 { steps.len().saturating_sub(1) / 2 } else { steps.len() * 99 / 100 };
        self.steps = Some(steps.get(longest).map_or((0.0, f64::INFINITY), |&longest| (steps[0], longest)));
        times.into_iter().for_each(|time| self.follow(time));
    }

    fn follow(&mut self, time: f64) {
        let point = (self.rows, time);
        let longest = self.steps.map_or(f64::INFINITY, |(_, longest)| longest);
        match self.runs.last_mut() {
            _ if self.bad_row.is_some() => {}
            _ if time.is_nan() || self.rows > 0 && time < self.last => self.bad_row = Some(self.rows),
            Some(run) if time - self.last <= 1.6 * longest => {
                if time > self.last {
                    run.ticks = Some((run.ticks.map_or(point, |(first, _)| first), point));
                }
                if self.rows.is_multiple_of(ROWS_PER_CHECK) {
                    self.checks.push(point);
                }
            }
            _ => self.runs.push(Run { first: point, ticks: None }),
        }
        self.rows += 1;
        self.last = time;
    }

    /// `unit_s` is `None` where the file does not say what the times count. `name` is what messages call them.
    pub(super) fn finish(
        mut self,
        unit_s: Option<f64>,
        given_hz: Option<f64>,
        name: &str,
    ) -> Result<Sampling, Fault> {
        /// Slower than this, unnamed times more likely count milliseconds or samples.
        const MIN_RATE_HZ: f64 = 10.0;
        if self.steps.is_none() {
            self.learn_steps();
        }
        let (shortest, longest) = self.steps.unwrap_or_default();
        // If the time changes at once, the first row is as exact as any.
        let bounds = |run: &Run| {
            run.ticks.map(|(first, last)| {
                (if first.0 == run.first.0 + 1 && first.0 == last.0 { run.first } else { first }, last)
            })
        };
        let spans = self.runs.iter().filter_map(bounds);
        let (rows, span) = spans.fold((0.0, 0.0), |(rows, span), (first, last)| {
            (rows + (last.0 - first.0) as f64, span + last.1 - first.1)
        });
        let per_unit = rows / span;
        let cause = match self.bad_row {
            Some(row) => format!("{name} is missing or goes back at sample {}", row + 1),
            None if !per_unit.is_normal() => format!("{name} changes too seldom to give the sampling rate"),
            None => String::new(),
        };
        if !cause.is_empty() {
            let rate_hz = given_hz.ok_or_else(|| Fault::asking_because(&cause, Question::SamplingRate))?;
            let remark =
                format!("The samples are taken to follow each other at {rate_hz} Hz, since {cause}.");
            return Ok(Sampling { remarks: vec![remark], ..Sampling::even(rate_hz) });
        }
        let unit_s = match (unit_s, given_hz) {
            (Some(unit_s), _) => unit_s,
            (None, _) if (MIN_RATE_HZ..=limits::RATE_HZ).contains(&per_unit) => 1.0,
            (None, None) => {
                let cause = format!("{name} has no unit, so it does not give the sampling rate");
                return Err(Fault::asking_because(cause, Question::SamplingRate));
            }
            // Times that rise by one just count the samples.
            (None, Some(given_hz)) if (per_unit - 1.0).abs() < 1e-9 => 1.0 / given_hz,
            (None, Some(given_hz)) => {
                let units_s = [1.0, 1e-3, 1e-6, 1e-9, 60.0, 3600.0, 86_400.0];
                units_s
                    .into_iter()
                    .find(|unit_s| (per_unit / unit_s / given_hz - 1.0).abs() < 0.1)
                    .unwrap_or(1e-3)
            }
        };
        // Rounded times leave the rate this unsure, and within that the roundest is taken.
        let is_coarse = longest * per_unit > 2.0 && shortest * per_unit > 2.0;
        let error = if is_coarse { 1.0 / rows } else { (longest - shortest) / span } * self.runs.len() as f64;
        let measured_hz = per_unit / unit_s;
        let round = [1.0, 10.0, 100.0, 1e3, 1e4].map(|parts| (measured_hz * parts).round() / parts);
        let rate_hz = round
            .into_iter()
            .find(|round_hz| (round_hz / measured_hz - 1.0).abs() <= error + 1e-7)
            .unwrap_or(measured_hz);
        let remarks = Vec::from_iter(check_given_rate(rate_hz, given_hz, name)?);

        let onset_s = |run: &Run| {
            let (row, time) =
                if is_coarse { run.ticks.map_or(run.first, |(first, _)| first) } else { run.first };
            time * unit_s - (row - run.first.0) as f64 / rate_hz
        };
        let origin_s = self.runs.first().map_or(0.0, onset_s);
        let stretches: Vec<Stretch> = self
            .runs
            .iter()
            .map(|run| Stretch { onset_s: onset_s(run) - origin_s, first_row: run.first.0 })
            .collect();
        let mut sampling = Sampling { rate_hz, stretches, remarks };
        let stray_s = |&(row, time): &Point| (time * unit_s - origin_s - sampling.time_s(row)).abs();
        let worst_s = self.checks.iter().map(stray_s).fold(0.0, f64::max);
        if worst_s > (2.0 * longest * unit_s).max(0.1) {
            sampling.remarks.push(format!(
                "The samples are not evenly spaced: at {} Hz some lie {} s from where {name} has them.",
                short_decimal(rate_hz, 3),
                short_decimal(worst_s, 2)
            ));
        }
        Ok(sampling)
    }
}

impl Sampling {
    pub(super) fn even(rate_hz: f64) -> Self {
        Self { rate_hz, stretches: vec![Stretch { onset_s: 0.0, first_row: 0 }], remarks: Vec::new() }
    }

    /// For a channel that begins `onset_s` after the recording. Less than one sample is no delay.
    pub(super) fn late(onset_s: f64, rate_hz: f64) -> Self {
        let onset_s = if onset_s * rate_hz >= 1.0 { onset_s } else { 0.0 };
        Self { stretches: vec![Stretch { onset_s, first_row: 0 }], ..Self::even(rate_hz) }
    }

    /// When the sample in this row was taken.
    pub(super) fn time_s(&self, row: u64) -> f64 {
        let own = self.stretches
            [self.stretches.partition_point(|stretch| stretch.first_row <= row).saturating_sub(1)];
        own.onset_s + (row - own.first_row) as f64 / self.rate_hz
    }

    /// For samples whose file says nothing of their rate.
    pub(super) fn given(rate_hz: Option<f64>) -> Result<Self, Fault> {
        Ok(Self::even(rate_hz.ok_or(Question::SamplingRate)?))
    }
}

/// Refuses a given rate that contradicts the file's own. A nominal rate that is a little off gets a remark.
pub(super) fn check_given_rate(
    own_hz: f64,
    given_hz: Option<f64>,
    source: &str,
) -> Result<Option<String>, Fault> {
    let Some(given_hz) = given_hz else { return Ok(None) };
    let own = short_decimal(own_hz, 4);
    match (given_hz / own_hz - 1.0).abs() {
        ..1e-6 => Ok(None),
        ..0.01 => Ok(Some(format!(
            "The rate is {own} Hz, as {source} says, and not the {given_hz} Hz that were given."
        ))),
        _ => refuse!(
            "{source} says that the rate is {own} Hz, but {given_hz} Hz was given; give no rate for this file"
        ),
    }
}
