//! The one reader for tables of stages.
//!
//! `sheet` finds the table in the text, and `customs` recognises the formats that have codes or habits of their own.
//! `roles` and `units` work out a [`Layout`] from each column's `heading` and `values`, unless the user gives one;
//! what they cannot settle becomes a question. `times` (with `clock` and `blanks`) then places each row by that
//! layout, `rows` turns the rows into stages and notes, and `axis` says when those begin. `extras` and `bids` add
//! what only the Scores CSV and BIDS have.

mod axis;
mod bids;
mod blanks;
mod clock;
mod customs;
mod extras;
mod heading;
mod preview;
mod roles;
mod rows;
mod sheet;
mod time_roles;
mod times;
mod unfold;
mod units;
mod values;

use std::collections::HashMap;
use std::path::Path;

use self::customs::Customs;
pub use self::preview::{TablePreview, preview_table};
use self::roles::Guess;
use self::sheet::Sheet;
use super::align::Anchor;
use super::events::Kind;
use super::names::known_name;
use super::spacing::MAX_EPOCH_S;
use super::vocabulary::{OwnStages, Vocabulary};
use super::{ImportOptions, Parsed, Reader};
use crate::error::{Fault, Question, refuse};
use crate::layout::{Column, ColumnRole, Layout, TimeUnit};
use crate::text::{Row, column_key, counted, listing, parse_number, read_text_with_words};

/// What a table is read against.
struct Context<'a> {
    customs: &'a Customs,
    options: &'a ImportOptions,
    anchor: Option<&'a Anchor>,
    vocabulary: &'a Vocabulary,
    /// By the user, or by a line above the table.
    stated_epoch_s: Option<f64>,
}

impl<'a> Context<'a> {
    fn new(sheet: &Sheet, customs: &'a Customs, reader: &'a Reader<'a>) -> Self {
        const KEYS: &[&str] = &[
            "epochlength",
            "epochlengths",
            "epochlengthsec",
            "epochduration",
            "epochsize",
            "rate",
            "timebase",
        ];
        let stated = sheet.property(KEYS).and_then(|value| {
            parse_number(
                value.to_lowercase().trim_end_matches("onds").trim_end_matches("ec").trim_end_matches('s'),
            )
        });
        let given = reader.options.epoch_length.map(|length| length.seconds());
        Self {
            customs,
            options: reader.options,
            anchor: reader.anchor,
            vocabulary: &reader.vocabulary,
            stated_epoch_s: given.or(stated.filter(|length_s| (1.0..=MAX_EPOCH_S).contains(length_s))),
        }
    }

    fn seconds_in(&self, unit: TimeUnit) -> Option<f64> {
        if unit == TimeUnit::Samples { Some(1.0 / self.anchor?.rate_hz?) } else { unit.seconds() }
    }

    /// Whether scores that end then end within an epoch of the recording.
    fn fills(&self, end_s: f64) -> bool {
        self.anchor
            .is_some_and(|anchor| (anchor.duration_s - end_s).abs() < 30.0_f64.min(0.02 * anchor.duration_s))
    }

    /// Whether scores that end then, or up to `slack_s` later, cover nearly all of the recording and no more.
    fn is_about_filled_by(&self, end_s: f64, slack_s: f64) -> bool {
        self.holds(end_s) && self.anchor.is_some_and(|anchor| end_s + slack_s >= 0.9 * anchor.duration_s)
    }

    /// Whether the recording lasts until then.
    fn holds(&self, end_s: f64) -> bool {
        self.anchor.is_some_and(|anchor| end_s <= anchor.duration_s + 30.0_f64.min(0.1 * anchor.duration_s))
    }
}

/// A text, in the code page in which its words are stages and headings, and any warning about that.
pub(super) fn read_text(path: &Path) -> Result<(String, Option<String>), Fault> {
    read_text_with_words(path, |word| known_name(word).is_some() || heading::heading(word).is_some())
}

/// Whether the text is a table with a column that is called "Stage" or is full of stages' names.
pub(crate) fn has_stage_column(text: &str) -> bool {
    // The text may be the start of a file, and end within a quotation.
    let Some(sheet) = [text, &text.replace('"', "")].into_iter().find_map(|text| Sheet::find(text).ok()?)
    else {
        return false;
    };
    roles::has_stage_column(&sheet, &Vocabulary::default())
}

pub(super) fn parse(text: &str, reader: &mut Reader<'_>) -> Result<Parsed, Fault> {
    let mut parsed = Parsed::default();
    let (mut sheet, customs, guess) = examine(text, reader, &mut parsed.remarks)?;
    let Guess { layout, remarks, doubt } = guess;
    if sheet.rows.is_empty() {
        refuse!("it has a header but no scores");
    }
    if let Some(doubt) = doubt {
        return Err(Question::Layout { doubt, guess: layout }.into());
    }
    parsed.remarks.extend(remarks);
    let stage = choose_stage_column(&sheet, &layout, reader, &mut parsed.remarks)?;
    rows::drop_footer(&mut sheet, &layout, stage, &reader.vocabulary, &mut parsed.remarks);
    parsed.explanation = explain(&sheet, &layout, stage);
    rows::read(&mut sheet, &layout, stage, &customs, reader, &mut parsed)?;
    Ok(parsed)
}

/// Finds the table, teaches the reader its codes, and settles its layout as far as that can be done.
fn examine(
    text: &str,
    reader: &mut Reader<'_>,
    remarks: &mut Vec<String>,
) -> Result<(Sheet, Customs, Guess), Fault> {
    let Some(mut sheet) = Sheet::find(text)? else {
        refuse!("it is of no score format that Dormouse knows, and has no table of stages")
    };
    let customs = Customs::of(&sheet);
    if let (true, Some(&first)) = (customs.appends, sheet.repeated_headers.last()) {
        sheet.rows.drain(..first);
        let line = sheet.rows.first().map_or(0, |row| row.line);
        remarks.push(format!("It holds several exports; the last one, from line {line} on, is read."));
    }
    reader.vocabulary.learn(customs.codes);
    if customs.is_ours && (sheet.has("source") || sheet.has("artifactepochs")) {
        reader.vocabulary.set_own_stages(OwnStages::Prefer);
    } else if reader.options.own_stages && (customs.is_ours || sheet.has("onset") && sheet.has("stage")) {
        reader.vocabulary.set_own_stages(OwnStages::Allow);
    }
    let mut stages = Vec::new();
    if sheet.has("onset") && sheet.has("duration") {
        let levels = bids::levels_beside(reader.path, remarks);
        let described = (0..sheet.width())
            .find_map(|column| Some((column, levels.get(&column_key(&sheet.names[column]))?)));
        if let Some((column, codes)) = described {
            codes.iter().for_each(|(code, &meaning)| reader.vocabulary.learn_code(code, meaning));
            stages.push(column);
        }
    }
    stages.extend(column_by_name(&sheet, reader.options));

    let context = Context::new(&sheet, &customs, reader);
    let mut guess = match reader.options.layout.as_ref().or(customs.layout.as_ref()) {
        Some(layout) => given(layout, &sheet),
        None => roles::guess(&sheet, &context, &stages),
    };
    units::settle(&sheet, &context, &mut guess);
    let kinds_of_start = [guess.layout.clock(ColumnRole::Start), guess.layout.amount(ColumnRole::Start)];
    if guess.layout.all(ColumnRole::Start).count() > kinds_of_start.iter().flatten().count() {
        guess.doubt("two columns can be the start only if one of them is a clock time".to_owned());
    }
    Ok((sheet, customs, guess))
}

fn given(layout: &Layout, sheet: &Sheet) -> Guess {
    let mut guess = Guess { layout: layout.clone(), ..Guess::default() };
    guess.layout.0.resize(sheet.width(), Column::default());
    for column in &mut guess.layout.0 {
        let is_clock_duration = (column.role, column.unit) == (ColumnRole::Duration, Some(TimeUnit::Clock));
        if !column.role.has_unit() || is_clock_duration {
            column.unit = None;
        }
    }
    let repeated = [ColumnRole::End, ColumnRole::Duration, ColumnRole::Epoch, ColumnRole::Date]
        .into_iter()
        .find(|&role| layout.all(role).count() > 1);
    if layout.0.iter().skip(sheet.width()).any(|column| column.role != ColumnRole::Ignored) {
        guess.doubt(format!("it has only {}", counted(sheet.width(), "column")));
    } else if layout.first(ColumnRole::Stage).is_none() {
        guess.doubt("no column is chosen for the stages".to_owned());
    } else if let Some(role) = repeated {
        guess.doubt(format!("only one column can be the {}", role.name().to_lowercase()));
    }
    guess
}

/// The rows that are surely stages, or all if too few are. Only these tile the time.
fn stage_rows<'a>(sheet: &'a Sheet, layout: &Layout, vocabulary: &Vocabulary) -> Vec<&'a Row> {
    let all = || sheet.rows.iter().collect();
    let Some(stage) = layout.first(ColumnRole::Stage) else { return all() };
    let words = rows::words(sheet, layout, stage, vocabulary);
    let kinds = vocabulary.kinds(words.iter().copied());
    let mut events = HashMap::new();
    let mut is_event = |word| *events.entry(word).or_insert_with(|| super::names::is_event_name(word));
    let are_mixed = sheet.headings[stage] != Some(heading::Heading::Stage)
        || words.iter().zip(sheet.cells(stage)).any(|(word, cell)| *word != cell);
    let is_stage = |(word, kind): (&'a str, Kind)| match kind {
        Kind::Stage => true,
        Kind::Event => false,
        Kind::Either | Kind::Unknown => !are_mixed && !is_event(word) || word.len() <= 3,
    };
    let rows: Vec<&Row> = words
        .iter()
        .copied()
        .zip(kinds)
        .map(is_stage)
        .zip(&sheet.rows)
        .filter_map(|(is_stage, row)| is_stage.then_some(row))
        .collect();
    if rows.len() < 2 { all() } else { rows }
}

fn column_by_name(sheet: &Sheet, options: &ImportOptions) -> Option<usize> {
    let name = options.column.as_ref().filter(|name| name.parse::<usize>().is_err())?;
    sheet.column(&[&column_key(name)])
}

fn choose_stage_column(
    sheet: &Sheet,
    layout: &Layout,
    reader: &mut Reader<'_>,
    remarks: &mut Vec<String>,
) -> Result<usize, Fault> {
    let scorers: Vec<usize> = layout.all(ColumnRole::Stage).collect();
    reader.stage_columns = scorers.len();
    let Some(wanted) = &reader.options.column else {
        if scorers.len() > 1 {
            remarks.push(format!("It has {} columns of stages, and the first is read.", scorers.len()));
        }
        return scorers.first().copied().ok_or_else(|| Fault::new("it has no column of stages"));
    };
    let by_number =
        wanted.parse::<usize>().ok().and_then(|number| scorers.get(number.checked_sub(1)?).copied());
    by_number
        .or_else(|| column_by_name(sheet, reader.options))
        .ok_or_else(|| Fault::new(format_args!("it has no column of stages \"{wanted}\"")))
}

/// What was made of each column, and of the lines above them.
fn explain(sheet: &Sheet, layout: &Layout, stage: usize) -> Vec<String> {
    let (mut used, mut unused) = (Vec::new(), Vec::new());
    for (column, own) in layout.0.iter().enumerate() {
        let (title, role) = (sheet.title(column), own.role.name().to_lowercase());
        match (own.role, own.unit) {
            _ if column == stage => used.push(format!("{title} as the stage")),
            (ColumnRole::Ignored, _) if extras::is_extra(sheet, column) => {}
            (ColumnRole::Ignored | ColumnRole::Stage, _) => unused.push(title),
            (_, Some(unit)) => used.push(format!("{title} as the {role} ({})", unit.name())),
            (_, None) => used.push(format!("{title} as the {role}")),
        }
    }
    let order = if layout.has_times() { "" } else { ", with a row for each epoch" };
    let mut explanation = vec![format!("Read {}{order}.", used.join(", "))];
    if !sheet.preamble.is_empty() {
        unused.push(format!("{} above the table", counted(sheet.preamble.len(), "line")));
    }
    if !unused.is_empty() {
        explanation.push(format!("Left out: {}.", listing(unused)));
    }
    explanation
}
