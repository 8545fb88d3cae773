//! What a column's values look like, and how two columns of times go together.

use std::collections::HashMap;

use super::sheet::{CellKind, Sheet};
use crate::limits;
use crate::scores::spacing::median;
use crate::scores::vocabulary::Vocabulary;
use crate::text::{Row, Stamp, is_missing, parse_elapsed, parse_number};

/// How many rows a column's kind is told from.
const SAMPLED_ROWS: usize = 400;

/// The kind of most of the column's cells that are not empty.
pub(super) fn kind_of(sheet: &Sheet, column: usize) -> CellKind {
    let sample = sheet.cells(column).step_by(sheet.rows.len().div_ceil(SAMPLED_ROWS).max(1));
    let kinds: Vec<CellKind> = sample.filter(|cell| !is_missing(cell)).map(CellKind::of).collect();
    let count = |kind: &CellKind| kinds.iter().filter(|&own| own == kind).count();
    let kind = [CellKind::Text, CellKind::Time, CellKind::Number].into_iter().max_by_key(count);
    kind.filter(|kind| count(kind) > 0).unwrap_or(CellKind::Empty)
}

/// How often each word stands in the column; `None` if there are too many for stages and events.
pub(super) fn count_words(sheet: &Sheet, column: usize, max_words: usize) -> Option<HashMap<&str, usize>> {
    let mut counts = HashMap::new();
    for cell in sheet.cells(column) {
        *counts.entry(cell).or_default() += 1;
        if counts.len() > max_words {
            return None;
        }
    }
    Some(counts)
}

/// How many rows of the column name a state, and how many different states they name.
pub(super) fn count_states(sheet: &Sheet, column: usize, vocabulary: &Vocabulary) -> (usize, usize) {
    let mut counts = count_words(sheet, column, 20_000).unwrap_or_default();
    counts.retain(|word, _| {
        parse_number(word).is_none() && vocabulary.look_up(word).is_some_and(|(stage, _)| stage.is_state())
    });
    (counts.values().sum(), counts.len())
}

/// Whether the column has a few different words or small whole numbers, as codes for stages are.
pub(super) fn is_code_like(sheet: &Sheet, column: usize) -> bool {
    let is_code =
        |word: &&str| parse_number(word).is_none_or(|number| number.fract() == 0.0 && number.abs() < 1000.0);
    count_words(sheet, column, limits::STAGES).is_some_and(|counts| counts.keys().all(is_code))
}

pub(super) fn is_constant(sheet: &Sheet, column: usize) -> bool {
    count_words(sheet, column, 1).is_some()
}

/// Whether rows that agree in the column `by` also agree in `column`.
pub(super) fn is_determined(sheet: &Sheet, column: usize, by: usize) -> bool {
    let mut known = HashMap::new();
    let last_line = sheet.rows.last().map(|last| last.line);
    sheet.rows.iter().all(|row| {
        let (own, usual) = (row.cell(column), *known.entry(row.cell(by)).or_insert(row.cell(column)));
        // The last row may be cut short.
        own == usual || Some(row.line) == last_line && usual.starts_with(own)
    })
}

/// A number, also with an `s` after it.
pub(super) fn amount(row: &Row, column: usize) -> Option<f64> {
    row.try_number(column)
        .or_else(|| parse_number(row.cell(column).trim_end_matches("ec").strip_suffix('s')?))
}

/// A column's numbers, or its times in seconds, in some of the rows. NaN stands for a cell that has neither.
#[derive(Clone)]
pub(super) struct Series(pub(super) Vec<f64>);

impl Series {
    pub(super) fn of(rows: &[&Row], column: usize) -> Self {
        const DAY_S: f64 = 86_400.0;
        let (mut previous, mut day_s) = (f64::NAN, 0.0);
        let value = |row: &&Row| {
            if let Some(number) = amount(row, column) {
                return number;
            }
            let cell = row.cell(column);
            let of_day = || Some((Stamp::parse(cell)?.time - chrono::NaiveTime::MIN).as_seconds_f64());
            let Some(time_s) = of_day().or_else(|| parse_elapsed(cell)) else { return f64::NAN };
            if time_s < previous - DAY_S / 2.0 {
                day_s += DAY_S;
            }
            previous = time_s;
            time_s + day_s
        };
        Self(rows.iter().map(value).collect())
    }

    pub(super) fn first(&self) -> f64 {
        self.0.first().copied().unwrap_or(f64::NAN)
    }

    pub(super) fn last(&self) -> f64 {
        self.0.last().copied().unwrap_or(f64::NAN)
    }

    pub(super) fn numbers(&self) -> impl Iterator<Item = f64> + Clone + '_ {
        self.0.iter().copied().filter(|number| !number.is_nan())
    }

    pub(super) fn steps(&self) -> impl Iterator<Item = f64> + Clone + '_ {
        self.0.windows(2).map(|pair| pair[1] - pair[0]).filter(|step| !step.is_nan())
    }

    pub(super) fn usual_step(&self) -> Option<f64> {
        median(self.steps().filter(|&step| step > 0.0))
    }

    pub(super) fn is_whole(&self) -> bool {
        self.numbers().all(|number| number.fract() == 0.0)
    }

    pub(super) fn plus(&self, other: &Self) -> Self {
        Self(self.0.iter().zip(&other.0).map(|(a, b)| a + b).collect())
    }

    /// Whether hardly any value stands twice.
    pub(super) fn is_distinct(&self) -> bool {
        let mut sorted: Vec<f64> = self.numbers().collect();
        sorted.sort_by(f64::total_cmp);
        share(Self(sorted).steps(), |step| step > 0.0) >= 0.9
    }

    /// Files that were joined start again, so a few steps may go back.
    pub(super) fn rises(&self) -> bool {
        self.numbers().count() * 2 > self.0.len() && share(self.steps(), |step| step > 0.0) >= 0.95
    }

    /// Whether it numbers the rows, though some may be missing.
    pub(super) fn counts_rows(&self) -> bool {
        self.rises() && self.is_whole() && share(self.steps(), |step| step == 1.0) > 0.5
    }

    /// Whether most of its steps are the same.
    pub(super) fn is_even(&self) -> bool {
        self.usual_step()
            .is_some_and(|usual| share(self.steps(), |step| (step - usual).abs() <= 0.2 * usual) >= 0.8)
    }

    /// Whether rows that start at `self` and end at `ends` follow each other, with a few holes at most.
    pub(super) fn is_tiled_to(&self, ends: &Self) -> bool {
        let mut rows: Vec<(f64, f64)> = self
            .0
            .iter()
            .copied()
            .zip(ends.0.iter().copied())
            .filter(|(start, end)| !(start + end).is_nan())
            .collect();
        rows.sort_by(|a, b| a.0.total_cmp(&b.0));
        let holes = || rows.windows(2).map(|pair| pair[1].0 - pair[0].1);
        let step = Self(rows.iter().map(|&(start, _)| start).collect()).usual_step().unwrap_or(0.0);
        let slack = (0.05 * step).min(0.02);
        // An end may be the last second or epoch within the row.
        let is_closed = |hole: f64| hole.abs() <= slack || (hole - 1.0).abs() <= slack && step > 2.0;
        rows.len() > 1
            && rows.iter().all(|(start, end)| end >= start)
            && share(holes(), |hole| hole >= -slack) >= 0.95
            && share(holes(), is_closed) >= 0.5
    }
}

/// The share of `values` for which `holds` is true; all of none.
pub(super) fn share(values: impl Iterator<Item = f64>, holds: impl Fn(f64) -> bool) -> f64 {
    let (holding, all) =
        values.fold((0, 0), |(holding, all), value| (holding + usize::from(holds(value)), all + 1));
    if all == 0 { 1.0 } else { holding as f64 / all as f64 }
}
