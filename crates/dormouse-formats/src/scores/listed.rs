//! Stages listed one per epoch, without times: AccuSleep, AccuSleePy, YASA, SPINDLE and Luna.

use dormouse_core::{Species, Stage};

use super::vocabulary::{ACCUSLEEP, SPINDLE, known_name};
use super::{Body, Parsed, Reader, STAGE_COLUMNS};
use crate::error::{Fault, refuse};
use crate::resample::Span;
use crate::text::{Row, Table, parse_number};
use crate::{limits, mat};

/// The epoch of human scoring, on which YASA and Luna rely.
const HUMAN_EPOCH_S: f64 = 30.0;
const SPINDLE_EPOCH_S: f64 = 4.0;

pub(super) fn find(text: &str) -> Option<Table<'_>> {
    Table::find(text, |table| table.has(STAGE_COLUMNS))
}

pub(super) fn parse(table: &Table<'_>, reader: &mut Reader<'_>) -> Result<Parsed, Fault> {
    let mut remarks = Vec::new();
    let is_accusleepy = table.has(&["brainstate"]);
    if is_accusleepy {
        reader.vocabulary.learn(ACCUSLEEP);
    }
    if table.has(&["confidencescore", "confidence"]) {
        remarks.push(
            "It has confidences, so a model may have written it; its stages count as imported labels."
                .to_owned(),
        );
    }
    let stage = reader.choose_column(table, table.column(STAGE_COLUMNS).as_slice(), &mut remarks)?;
    let spans =
        read_spans(table, table.column(&["epoch", "epochno", "epochnumber", "epoch#"]), stage, reader)?;
    let (format, usual_s) = match (is_accusleepy, is_human(&spans)) {
        (true, _) => ("AccuSleePy", None),
        (false, true) => ("YASA", Some(HUMAN_EPOCH_S)),
        (false, false) => ("Table of stages", None),
    };
    Ok(Parsed { remarks, ..Parsed::new(format, Body::Counted { spans, usual_s }) })
}

/// Rows of one stage, or of an index and one stage for each scorer.
pub(super) fn find_headless(text: &str) -> Option<Table<'_>> {
    let is_whole = |cell: &str| parse_number(cell).is_some_and(|number| number.fract() == 0.0);
    let is_stage =
        |cell: &str| !cell.is_empty() && known_name(cell).is_some() || is_whole(cell) && cell.len() < 12;
    let is_code =
        |cell: &str| cell.chars().count() <= 3 && cell.chars().all(char::is_alphabetic) && !cell.is_empty();
    Table::find_headless(text, |cells| match cells {
        [stage, rest @ ..] if rest.iter().all(String::is_empty) => is_stage(stage) || is_code(stage),
        [index, stage, ..] => is_whole(index) && (is_stage(stage) || is_code(stage)),
        _ => false,
    })
}

pub(super) fn parse_headless(table: &Table<'_>, reader: &mut Reader<'_>) -> Result<Parsed, Fault> {
    let width = table.names.iter().rposition(|cell| !cell.is_empty()).map_or(1, |last| last + 1);
    if width == 1 {
        let spans = read_spans(table, None, 0, reader)?;
        let (format, usual_s) =
            if is_human(&spans) { ("Luna", Some(HUMAN_EPOCH_S)) } else { ("List of stages", None) };
        return Ok(Parsed::new(format, Body::Counted { spans, usual_s }));
    }
    let mut remarks = Vec::new();
    let stage = reader.choose_column(table, &Vec::from_iter(1..width), &mut remarks)?;
    // Digits are SPINDLE's artifacts only among SPINDLE's letters.
    let mut is_spindle = false;
    table.for_each_row(|row| {
        is_spindle |= matches!(row.cell(stage), "w" | "n" | "W" | "N");
        Ok(())
    })?;
    if is_spindle {
        reader.vocabulary.learn(SPINDLE);
    }
    let spans = read_spans(table, Some(0), stage, reader)?;
    let (format, usual_s) = match (is_human(&spans), is_spindle) {
        (true, _) => ("List of stages", Some(HUMAN_EPOCH_S)),
        (false, true) => ("SPINDLE", Some(SPINDLE_EPOCH_S)),
        (false, false) => ("List of stages", None),
    };
    Ok(Parsed { remarks, ..Parsed::new(format, Body::Counted { spans, usual_s }) })
}

fn is_human(spans: &[Span]) -> bool {
    spans.iter().any(|span| span.stage.species() == Some(Species::Human))
}

/// An `index` counts from zero if the first row has zero, and else from one.
fn read_spans(
    table: &Table<'_>,
    index: Option<usize>,
    stage: usize,
    reader: &mut Reader<'_>,
) -> Result<Vec<Span>, Fault> {
    let mut spans = Vec::new();
    let mut first_index = None;
    let mut position = |row: &Row, count: usize| -> Result<f64, Fault> {
        let Some(column) = index else { return Ok(count as f64) };
        let index = row.number(column, "the epoch's number")?;
        if index < 0.0 || index.fract() != 0.0 {
            refuse!("{index} is no number of an epoch");
        }
        Ok(index - *first_index.get_or_insert(index.min(1.0)))
    };
    let has_header = table.has(STAGE_COLUMNS);
    table.for_each_row(|row| {
        if !(has_header && table.is_heading(row)) {
            let meaning = reader.vocabulary.meaning(row.cell(stage), row.line)?;
            spans.push(Span::imported(position(row, spans.len())?, 1.0, meaning, row.line));
        }
        limits::check_epochs(spans.len())
    })?;
    Ok(spans)
}

pub(super) fn parse_mat(reader: &mut Reader<'_>) -> Result<Parsed, Fault> {
    reader.vocabulary.learn(ACCUSLEEP);
    reader.vocabulary.learn_code("4", (Stage::Unscored, false));
    let mut spans = Vec::new();
    mat::for_each_vector(reader.path, |vector| {
        if !vector.name.eq_ignore_ascii_case("labels") {
            return Ok(true);
        }
        limits::check_epochs(vector.len as usize)?;
        vector.for_each_value(|code| {
            spans.push(Span::imported(
                spans.len() as f64,
                1.0,
                reader.vocabulary.meaning(&code.to_string(), 0)?,
                0,
            ));
            Ok(())
        })?;
        Ok(false)
    })?;
    if spans.is_empty() {
        refuse!("it holds no vector called \"labels\"");
    }
    Ok(Parsed::new("AccuSleep", Body::Counted { spans, usual_s: None }))
}
