//! What named formats add to a table: their codes, and what they take for granted.

use dormouse_core::Stage;

use super::heading::Heading;
use super::sheet::Sheet;
use crate::layout::{Column, ColumnRole, Layout, TimeUnit};
use crate::scores::codes::{ACCUSLEEP, CodeTable, SIRENIA, SLEEPSIGN, SPINDLE};
use crate::text::column_key;

#[derive(Default)]
pub(super) struct Customs {
    pub(super) format: Option<&'static str>,
    pub(super) codes: CodeTable,
    /// The columns, where they have no names.
    pub(super) layout: Option<Layout>,
    /// The unit of times that name none.
    pub(super) unit: Option<TimeUnit>,
    pub(super) usual_epoch_s: Option<f64>,
    pub(super) is_month_first: bool,
    /// The tool itself passes over empty lines.
    pub(super) skips_empty_lines: bool,
    /// Dormouse's own columns. Such a table may be sparse, and its seconds count from the start of the recording.
    pub(super) is_ours: bool,
    /// Exporting again adds to the file, so only the last table counts.
    pub(super) appends: bool,
}

impl Customs {
    pub(super) fn of(sheet: &Sheet) -> Self {
        let named = |format| Self { format: Some(format), ..Self::default() };
        let in_seconds = |format| Self { unit: Some(TimeUnit::Seconds), ..named(format) };
        let has_scorers = sheet.names.iter().any(|name| column_key(name).ends_with("numeric"));
        if sheet.has("onsets") {
            Self { is_ours: true, ..in_seconds("Scores CSV") }
        } else if sheet.has("score#") && sheet.has("starttime") {
            Self { codes: SIRENIA, is_month_first: true, ..named("Sirenia text") }
        } else if has_scorers && sheet.has("time") {
            Self { codes: SIRENIA, is_month_first: true, ..in_seconds("Sirenia TSV") }
        } else if sheet.has("epochno") && sheet.has("time") {
            Self { codes: SLEEPSIGN, appends: true, ..named("SleepSign") }
        } else if sheet.has("brainstate") {
            Self { codes: ACCUSLEEP, skips_empty_lines: true, ..named("AccuSleePy") }
        } else if sheet.has("onset") && sheet.has("duration") {
            in_seconds(if sheet.has("description") && sheet.width() <= 4 {
                "MNE annotations"
            } else {
                "BIDS events"
            })
        } else if sheet.has("class") && sheet.has("instance") {
            in_seconds("Luna")
        } else if sheet.has("recordingonset") {
            in_seconds("EDFbrowser annotations")
        } else if sheet.preamble_has("remlogic") {
            named("RemLogic")
        } else if sheet.preamble_has("signal id") {
            named("Domino")
        } else if sheet.preamble_has("=sleep stage=") || sheet.preamble_has("3-wake 2-rem") {
            Self { codes: &[("init", Stage::Unscored, false)], ..in_seconds("MiSleep") }
        } else if sheet
            .preamble
            .iter()
            .any(|(_, line)| line.contains('*') && column_key(line).starts_with("duration"))
        {
            let end = Column { role: ColumnRole::End, unit: Some(TimeUnit::Seconds) };
            Self {
                layout: Some(Layout(vec![ColumnRole::Stage.into(), end])),
                ..named("Visbrain or Somnotate")
            }
        } else if is_spindle(sheet) {
            let roles = [ColumnRole::Epoch].into_iter().chain(std::iter::repeat(ColumnRole::Stage));
            let layout = Some(Layout(roles.take(sheet.width()).map(Column::from).collect()));
            Self { codes: SPINDLE, layout, usual_epoch_s: Some(4.0), ..named("SPINDLE") }
        } else {
            Self::default()
        }
    }

    /// The format of a table that has no other mark than its shape.
    pub(super) fn format_of(&self, sheet: &Sheet, is_human: bool) -> &'static str {
        let is_yasa = || sheet.headings == [Some(Heading::Epoch), Some(Heading::Stage)];
        match self.format {
            Some(format) => format,
            None if is_human && sheet.width() == 1 && !sheet.has_header() => "Luna",
            None if is_human && is_yasa() || sheet.has("yasa") => "YASA",
            None if sheet.width() == 1 => "List of stages",
            None => "Table of stages",
        }
    }
}

/// An index, then single letters. Digits are SPINDLE's artifacts only among SPINDLE's letters.
fn is_spindle(sheet: &Sheet) -> bool {
    let letters = || (1..sheet.width()).flat_map(|column| sheet.cells(column));
    let counts = sheet
        .rows
        .windows(2)
        .all(|pair| pair[0].try_number(0).map(|index| index + 1.0) == pair[1].try_number(0));
    !sheet.has_header()
        && counts
        && sheet.rows.first().is_some_and(|first| first.try_number(0).is_some())
        && letters().all(|cell| cell.len() <= 1)
        && letters().any(|cell| cell.eq_ignore_ascii_case("n"))
}
