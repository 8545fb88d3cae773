//! The further columns of a Scores CSV: who gave each stage, and a model's probabilities.

use dormouse_core::{Source, Stage};

use super::customs::Customs;
use super::sheet::Sheet;
use crate::error::{Fault, refuse};
use crate::limits;
use crate::resample::{Probabilities, Span, with_confidences};
use crate::scores::names::meaning_of_name;
use crate::text::{Row, column_key, is_missing, quoted};

/// The stage of a column `p_<stage>`.
fn stage_of(name: &str) -> Option<Stage> {
    Some(meaning_of_name(name.strip_prefix(['p', 'P'])?.strip_prefix(['_', ' ', '-'])?)?.0)
}

/// Whether [`read`] reads the column.
pub(super) fn is_extra(sheet: &Sheet, column: usize) -> bool {
    let name = &sheet.names[column];
    sheet.has("source")
        && (["source", "confidence"].contains(&column_key(name).as_str()) || stage_of(name).is_some())
}

/// Gives each span its source, and its row among the probabilities.
pub(super) fn read(
    sheet: &Sheet,
    customs: &Customs,
    spans: &mut [Span],
    remarks: &mut Vec<String>,
) -> Result<Probabilities, Fault> {
    let confidence = sheet.column(&["confidence", "confidencescore"]);
    let Some(source) = sheet.column(&["source"]) else {
        if confidence.is_some() && !customs.is_ours || sheet.has("yasa") {
            remarks.push("A model may have written it, but its stages count as imported labels.".to_owned());
        }
        return Ok(Probabilities::default());
    };
    let mut columns: Vec<(Stage, usize)> = (0..sheet.width())
        .filter_map(|column| Some((stage_of(&sheet.names[column])?, column)))
        .take(limits::STAGES)
        .collect();
    columns.sort();
    let (mut confidences, mut values) = (Vec::new(), Vec::new());
    for (index, span) in spans.iter_mut().enumerate() {
        let row = &sheet.rows[span.row];
        let share =
            |column: usize| share(row, column, &sheet.names[column]).map_err(|fault| fault.on_line(row.line));
        span.source = source_of(row.cell(source), span.stage);
        span.row = index;
        confidences.push(confidence.map_or(Ok(f32::NAN), share)?);
        for &(_, column) in &columns {
            values.push(share(column)?);
        }
    }
    let stages = columns.into_iter().map(|(stage, _)| stage).collect();
    Ok(with_confidences(Probabilities { stages, values }, spans, &confidences))
}

pub(super) fn is_set(cell: &str) -> Result<bool, Fault> {
    let is_one_of = |words: &[&str]| words.iter().any(|word| word.eq_ignore_ascii_case(cell));
    match crate::text::parse_number(cell) {
        Some(number) => Ok(number != 0.0),
        None if is_one_of(&["true", "yes", "y", "x", "wahr", "vrai"]) => Ok(true),
        None if is_one_of(&["false", "no", "n", "falsch", "faux"]) || is_missing(cell) => Ok(false),
        None => refuse!("the artifact flag is {}, which is neither 0 nor 1", quoted(cell)),
    }
}

/// Only a technician can say that an epoch is to stay unscored.
fn source_of(cell: &str, stage: Stage) -> Option<Source> {
    match Source::from_key(cell).unwrap_or(Source::Imported) {
        Source::Technician => Some(Source::Technician),
        source => (stage != Stage::Unscored).then_some(source),
    }
}

fn share(row: &Row, column: usize, name: &str) -> Result<f32, Fault> {
    let percent = row.cell(column).strip_suffix('%').and_then(crate::text::parse_number);
    let share = percent.map_or_else(|| row.number_or_nan(column, name), |percent| Ok(percent / 100.0))?;
    if !share.is_nan() && !(0.0..=1.001).contains(&share) {
        refuse!("{name} is {share}, but must be from 0 to 1");
    }
    Ok(share as f32)
}
