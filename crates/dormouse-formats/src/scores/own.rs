//! Tables that give each row's onset in seconds: the Scores CSV, the bout list, BIDS events, power tables.

use dormouse_core::{Annotation, Source, Stage};

use super::vocabulary::meaning_of_name;
use super::{Body, ONSET_COLUMNS, Parsed, Reader, STAGE_COLUMNS, bids};
use crate::error::{Fault, refuse};
use crate::limits;
use crate::resample::{Probabilities, Span};
use crate::text::{Row, Table, is_missing, quoted, text_from_cell};

const DURATION_COLUMNS: &[&str] = &["durations", "duration", "durationsec", "durationseconds"];
/// Other names for the onset, which count only where the rows hold numbers.
const TIME_COLUMNS: &[&str] = &["starts", "start", "times", "time", "timesec", "seconds"];
const END_COLUMNS: &[&str] = &["ends", "end", "stops", "stop"];
/// Where BIDS tools put stages for want of a column of their own.
const EVENT_COLUMNS: &[&str] = &["trialtype", "description", "value"];

pub(super) fn find(text: &str) -> Option<Table<'_>> {
    Table::find(text, |table| {
        let is_timed_by_number = || {
            let first =
                table.column(TIME_COLUMNS).and_then(|column| table.first_row().into_iter().nth(column));
            first.is_some_and(|cell| crate::text::parse_number(&cell).is_some())
        };
        let has_stages = table.has(STAGE_COLUMNS);
        table.has(ONSET_COLUMNS) && (has_stages || table.has(DURATION_COLUMNS))
            || has_stages && is_timed_by_number()
    })
}

struct Columns {
    onset: usize,
    duration: Option<usize>,
    end: Option<usize>,
    stage: usize,
    source: Option<usize>,
    confidence: Option<usize>,
    artifact: Option<usize>,
    note: Option<usize>,
    /// The `p_<stage>` columns.
    probabilities: Vec<(usize, Stage)>,
}

impl Columns {
    fn of(table: &Table<'_>, stage: usize) -> Self {
        let probability = |(column, name): (usize, &String)| {
            let stage = name.strip_prefix(['p', 'P'])?.strip_prefix(['_', ' ', '-'])?;
            Some((column, meaning_of_name(stage)?.0)).filter(|_| table.has(&["source"]))
        };
        let mut probabilities: Vec<(usize, Stage)> =
            table.names.iter().enumerate().filter_map(probability).take(limits::STAGES).collect();
        probabilities.sort_by_key(|&(_, stage)| stage);
        Self {
            onset: table.column(ONSET_COLUMNS).or_else(|| table.column(TIME_COLUMNS)).unwrap_or(0),
            duration: table.column(DURATION_COLUMNS),
            end: table.column(END_COLUMNS),
            stage,
            source: table.column(&["source"]),
            confidence: table.column(&["confidence"]),
            artifact: table.column(&["artifact", "artefact"]),
            note: table.column(&["note", "notes"]),
            probabilities,
        }
    }

    /// NaN where the row lasts until the next one.
    fn duration_s(&self, row: &Row, onset_s: f64) -> Result<f64, Fault> {
        let duration_s = match (self.duration, self.end) {
            (Some(column), _) => row.number_or_nan(column, "the duration")?,
            (None, Some(column)) => row.number(column, "the end")? - onset_s,
            (None, None) => f64::NAN,
        };
        if duration_s < 0.0 {
            refuse!("the duration is {duration_s} s, which is less than nothing");
        }
        Ok(duration_s)
    }
}

pub(super) fn parse(table: &Table<'_>, reader: &mut Reader<'_>) -> Result<Parsed, Fault> {
    let is_bids = table.has(&["onset"]) && table.has(&["duration"]);
    let is_ours = table.has(&["onsets"]) && table.has(&["source", "artifactepochs"]);
    let mut parsed = Parsed::new(if is_bids { "BIDS events" } else { "Scores CSV" }, Body::default());
    let stage = stage_column(table, reader, is_bids, &mut parsed.remarks)?;
    reader.vocabulary.allow_own_stages(is_ours || reader.options.own_stages);
    let (columns, last_line) = (Columns::of(table, stage), table.last_line());
    let (mut spans, mut confidences, mut probabilities) = (Vec::new(), Vec::new(), Vec::new());
    table.for_each_row(|row| {
        if table.is_heading(row) {
            return Ok(());
        } else if row.len() <= columns.stage && row.line == last_line && !spans.is_empty() {
            parsed.remarks.push(format!("Line {} is cut short, and is left out.", row.line));
            return Ok(());
        }
        let onset_s = row.number(columns.onset, "the onset")?;
        let (stage, flagged) = reader.vocabulary.meaning(row.cell(columns.stage), row.line)?;
        let artifact = flagged || is_set(row.optional(columns.artifact))? && stage != Stage::Artifact;
        let mut span =
            Span::imported(onset_s, columns.duration_s(row, onset_s)?, (stage, artifact), row.line);
        span.source = source_of(row.optional(columns.source), stage);
        span.row = spans.len();
        spans.push(span);
        confidences
            .push(columns.confidence.map_or(Ok(f32::NAN), |column| share(row, column, "the confidence"))?);
        for &(column, _) in &columns.probabilities {
            probabilities.push(share(row, column, &table.names[column])?);
        }
        for text in row.optional(columns.note).split('\n').filter(|text| !text.is_empty()) {
            parsed.notes.push(Annotation { onset_s, duration_s: 0.0, text: text_from_cell(text) });
        }
        limits::check_epochs(spans.len())
    })?;
    let stages = columns.probabilities.iter().map(|&(_, stage)| stage).collect();
    let probabilities =
        with_confidences(Probabilities { stages, values: probabilities }, &spans, &confidences);
    parsed.body = Body::Timed { spans, probabilities };
    Ok(parsed)
}

fn stage_column(
    table: &Table<'_>,
    reader: &mut Reader<'_>,
    is_bids: bool,
    remarks: &mut Vec<String>,
) -> Result<usize, Fault> {
    let levels = if is_bids { bids::levels_beside(reader.path, remarks) } else { bids::Levels::new() };
    let described = levels.keys().find_map(|key| table.column(&[key]));
    let found = table.column(STAGE_COLUMNS).or(described).or_else(|| table.column(EVENT_COLUMNS));
    if found.is_none() && reader.options.column.is_none() {
        return Err(Fault::new("the header has no column \"stage\"").on_line(table.first_line - 1));
    }
    let column = reader.choose_column(table, found.as_slice(), remarks)?;
    for (code, &meaning) in levels.get(&table.keys()[column]).into_iter().flatten() {
        reader.vocabulary.learn_code(code, meaning);
    }
    Ok(column)
}

fn is_set(cell: &str) -> Result<bool, Fault> {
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
        source => Some(source).filter(|_| stage != Stage::Unscored),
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

/// Gives every stage that a model called a column, in which the confidence stands for a missing probability.
fn with_confidences(given: Probabilities, spans: &[Span], confidences: &[f32]) -> Probabilities {
    let by_model = || spans.iter().filter(|span| span.source == Some(Source::Model));
    let mut stages = given.stages.clone();
    for span in by_model() {
        if !stages.contains(&span.stage) {
            stages.push(span.stage);
        }
    }
    stages[given.stages.len()..].sort();
    let (old_width, width) = (given.stages.len(), stages.len());
    let mut probabilities = vec![f32::NAN; spans.len() * width];
    for row in 0..spans.len() {
        probabilities[row * width..][..old_width]
            .copy_from_slice(&given.values[row * old_width..][..old_width]);
    }
    for span in by_model() {
        let own = &mut probabilities
            [span.row * width + stages.iter().position(|&stage| stage == span.stage).unwrap_or(0)];
        if own.is_nan() {
            *own = confidences[span.row];
        }
    }
    Probabilities { stages, values: probabilities }
}
