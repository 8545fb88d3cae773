//! From the rows of a table whose layout is known to stages and notes.

use dormouse_core::{Annotation, Species, Stage};

use super::customs::Customs;
use super::heading::Heading;
use super::sheet::{CellKind, Sheet};
use super::times::Times;
use super::values::{count_states, is_determined, kind_of};
use super::{Context, axis, blanks, extras};
use crate::error::Fault;
use crate::layout::{ColumnRole, Layout};
use crate::resample::Span;
use crate::scores::events::{Entry, Kind, find_stages};
use crate::scores::names::{Meaning, event_text, known_name};

use crate::scores::vocabulary::Vocabulary;
use crate::scores::{Blanks, Body, Parsed, Reader};
use crate::text::{Row, counted, is_missing, quoted, text_from_cell};

/// Leaves out a last line that is cut short, and lines below the table, such as totals.
pub(super) fn drop_footer(
    sheet: &mut Sheet,
    layout: &Layout,
    stage: usize,
    vocabulary: &Vocabulary,
    remarks: &mut Vec<String>,
) {
    let time = [ColumnRole::Start, ColumnRole::Epoch, ColumnRole::End, ColumnRole::Duration]
        .into_iter()
        .find_map(|role| layout.first(role));
    let Some(time) = time else { return };
    let is_timed = |row: &Row| matches!(CellKind::of(row.cell(time)), CellKind::Number | CellKind::Time);
    let needed = layout.0.iter().rposition(|column| column.role.has_unit()).unwrap_or(0).max(stage);
    if let [.., before, last] = &sheet.rows[..]
        && is_timed(before)
        && last.len() <= needed
        && before.len() > needed
    {
        remarks.push(format!("Line {} is cut short, and is left out.", last.line));
        sheet.rows.pop();
    }
    let is_footer = |row: &&Row| {
        !is_timed(row) && vocabulary.look_up(row.cell(stage)).is_none_or(|(stage, _)| !stage.is_state())
    };
    let kept = sheet.rows.len() - sheet.rows.iter().rev().take_while(is_footer).count();
    if let (1.., Some(first)) = (kept, sheet.rows.get(kept)) {
        remarks.push(format!(
            "Left out below the table: {}, from line {} on.",
            counted(sheet.rows.len() - kept, "line"),
            first.line
        ));
        sheet.rows.truncate(kept);
    }
}

/// The column that says what each row is, where the column of stages says only in which stage it happened.
fn event_column(sheet: &Sheet, layout: &Layout, vocabulary: &Vocabulary) -> Option<usize> {
    let is_kind_of_row = |&column: &usize| {
        sheet.headings[column] != Some(Heading::Note)
            && count_states(sheet, column, vocabulary).0 * 10 > sheet.rows.len()
    };
    layout.all(ColumnRole::Event).find(is_kind_of_row)
}

/// The stage or the event of each row.
pub(super) fn words<'a>(
    sheet: &'a Sheet,
    layout: &Layout,
    stage: usize,
    vocabulary: &Vocabulary,
) -> Vec<&'a str> {
    let Some(event) = event_column(sheet, layout, vocabulary) else { return sheet.cells(stage).collect() };
    let kinds = vocabulary.kinds(sheet.cells(event));
    let word = |(row, kind): (&'a Row, Kind)| {
        row.cell(if kind == Kind::Stage || row.cell(event).is_empty() { stage } else { event })
    };
    sheet.rows.iter().zip(kinds).map(word).collect()
}

pub(super) fn read(
    sheet: &mut Sheet,
    layout: &Layout,
    stage: usize,
    customs: &Customs,
    reader: &mut Reader<'_>,
    parsed: &mut Parsed,
) -> Result<(), Fault> {
    reader.vocabulary.consider(sheet.cells(stage));
    let of_cells =
        blanks::of_cells(&Vec::from_iter(sheet.cells(stage)), &Context::new(sheet, customs, reader))?;
    let is_kept = |row: &Row| match row.cell(stage) {
        "" => of_cells != Blanks::Ignored,
        word => layout.has_times() || !reader.options.codes.is_event(word),
    };
    sheet.rows.retain(is_kept);
    let sheet = &*sheet;
    let mut words = words(sheet, layout, stage, &reader.vocabulary);
    if of_cells == Blanks::Repeat {
        for row in 1..words.len() {
            if words[row].is_empty() {
                words[row] = words[row - 1];
            }
        }
    }
    let context = Context::new(sheet, customs, reader);
    let stated_epoch_s = context.stated_epoch_s;
    let mut times = read_times(sheet, layout, &words, &context, parsed)?;
    let is_stage = separate_events(sheet, layout, stage, &words, &times, &context, &mut parsed.notes);
    let code = code_column(sheet, stage);

    let mut spans = Vec::new();
    for (index, row) in sheet.rows.iter().enumerate().filter(|&(index, _)| is_stage[index]) {
        let (stage, flagged) = meaning(words[index], row.optional(code), row.line, &mut reader.vocabulary)?;
        let is_set = extras::is_set(row.optional(layout.first(ColumnRole::Artifact)))
            .map_err(|fault| fault.on_line(row.line))?;
        let artifact = flagged || is_set && stage != Stage::Artifact;
        spans.push(Span {
            row: index,
            ..Span::imported(times.onsets[index], times.durations[index], (stage, artifact), row.line)
        });
    }
    // A bout of no length between two ends is no row at all.
    spans.retain(|span| span.duration_s != 0.0 || layout.first(ColumnRole::Start).is_some());
    parsed.notes.extend(notes(sheet, layout, &times, &is_stage, &reader.vocabulary));
    axis::even_out(&mut spans, &times, stated_epoch_s, &mut parsed.remarks)?;
    let probabilities = extras::read(sheet, customs, &mut spans, &mut parsed.remarks)?;

    let is_human = spans.iter().any(|span| span.stage.species().is_some_and(Species::is_clinical));
    parsed.format = customs.format_of(sheet, is_human);
    parsed.is_conventional = customs.is_month_first;
    parsed.may_be_sparse = customs.is_ours;
    parsed.remarks.append(&mut times.remarks);
    axis::find_origin(sheet, layout, &times, &Context::new(sheet, customs, reader), &mut spans, parsed);
    parsed.body = if times.are_epochs {
        let human_s =
            (is_human && is_like_a_night(&spans)).then(|| Species::Human.usual_epoch_length().seconds());
        Body::Counted {
            spans,
            probabilities,
            stated_s: stated_epoch_s,
            usual_s: customs.usual_epoch_s.or(human_s),
        }
    } else {
        Body::Timed { spans, probabilities }
    };
    Ok(())
}

fn read_times(
    sheet: &Sheet,
    layout: &Layout,
    words: &[&str],
    context: &Context<'_>,
    parsed: &mut Parsed,
) -> Result<Times, Fault> {
    if layout.has_times() {
        let kinds = context.vocabulary.kinds(words.iter().copied());
        let is_coded = !kinds.contains(&Kind::Stage);
        let is_stage: Vec<bool> = kinds.iter().map(|&kind| is_coded || kind == Kind::Stage).collect();
        return Times::read(sheet, layout, context, &is_stage);
    }
    if let (Some((line, title)), false) = (sheet.preamble.last(), sheet.has_header()) {
        parsed
            .remarks
            .push(format!("Line {line}, {}, is taken for a title and not for an epoch.", quoted(title)));
    }
    if sheet.has_header() && words.first() == Some(&"-") && !words[1..].contains(&"-") {
        parsed
            .remarks
            .push("The dash below its header is taken for an unscored epoch, and not for a unit.".to_owned());
    }
    let (onsets, durations) = blanks::place_rows(sheet, words, context, &mut parsed.remarks)?;
    Ok(Times { onsets, durations, are_epochs: true, ..Times::default() })
}

/// Says of each row whether it is a stage, and keeps the others as `notes`.
fn separate_events(
    sheet: &Sheet,
    layout: &Layout,
    stage: usize,
    words: &[&str],
    times: &Times,
    context: &Context<'_>,
    notes: &mut Vec<Annotation>,
) -> Vec<bool> {
    let kinds = context.vocabulary.kinds(words.iter().copied());
    let entry = |row: usize| {
        let is_other = words[row] != sheet.rows[row].cell(stage) && !sheet.rows[row].cell(stage).is_empty();
        let kind = if is_other && kinds[row] == Kind::Unknown { Kind::Event } else { kinds[row] };
        Entry {
            onset_s: times.onsets[row],
            duration_s: times.durations[row],
            text: words[row],
            kind,
            line: sheet.rows[row].line,
        }
    };
    let entries: Vec<Entry<'_>> = (0..words.len()).map(entry).collect();
    // Rows that are placed by their order cannot overlap, and times without seconds all seem to.
    let are_placed = layout.first(ColumnRole::Start).is_some()
        && times.clock_slack_s.is_none_or(|slack_s| slack_s <= 1.0)
        || !layout.0.iter().any(|column| column.role.has_unit()) && layout.has_times();
    let is_stage = if are_placed && !context.customs.is_ours {
        find_stages(&entries, sheet.headings[stage] != Some(Heading::Event))
    } else {
        entries.iter().map(|entry| entry.kind != Kind::Event).collect()
    };
    notes.extend(
        entries
            .iter()
            .zip(&is_stage)
            .filter(|(_, is_stage)| !**is_stage)
            .filter_map(|(entry, _)| entry.note()),
    );
    is_stage
}

/// Whether the rows could be those of one night at the usual length, and are not each epoch's stage several times over.
fn is_like_a_night(spans: &[Span]) -> bool {
    const MAX_EPOCHS: usize = 2 * 60 * 25;
    let runs: Vec<usize> = spans.chunk_by(|a, b| a.stage == b.stage).map(<[Span]>::len).collect();
    let is_repeated =
        |times: usize| runs.len() > 5 && runs[..runs.len() - 1].iter().all(|run| run % times == 0);
    spans.len() <= MAX_EPOCHS && ![3, 5].into_iter().any(is_repeated)
}

/// The notes that stand beside stages.
fn notes(
    sheet: &Sheet,
    layout: &Layout,
    times: &Times,
    is_stage: &[bool],
    vocabulary: &Vocabulary,
) -> Vec<Annotation> {
    let kind_of_row = event_column(sheet, layout, vocabulary);
    let mut notes = Vec::new();
    for column in layout.all(ColumnRole::Event).filter(|&column| Some(column) != kind_of_row) {
        let is_typed = sheet.headings[column] == Some(Heading::Note);
        for (row, cell) in sheet
            .cells(column)
            .enumerate()
            .filter(|&(row, cell)| is_stage[row] && (is_typed || !is_missing(cell) && cell != "."))
        {
            for text in cell.split('\n').filter(|text| !text.is_empty()).map(text_from_cell) {
                let text = if is_typed { text } else { event_text(&text) };
                notes.push(Annotation { onset_s: times.onsets[row], duration_s: 0.0, text });
            }
        }
    }
    notes
}

/// The column that has a number for each of the names in `stage`, as Sirenia writes them.
fn code_column(sheet: &Sheet, stage: usize) -> Option<usize> {
    let is_code = |&column: &usize| {
        sheet.headings[column] == Some(Heading::Stage)
            && kind_of(sheet, column) == CellKind::Number
            && is_determined(sheet, stage, column)
    };
    if kind_of(sheet, stage) == CellKind::Text { (0..sheet.width()).find(is_code) } else { None }
}

/// Labs can renumber their scores, so a name outweighs its code. A name that is cut short may lose its flag.
fn meaning(name: &str, code: &str, line: usize, vocabulary: &mut Vocabulary) -> Result<Meaning, Fault> {
    if code.is_empty() {
        return vocabulary.meaning(name, line);
    }
    let by_code = vocabulary.look_up(code);
    let is_named =
        !name.is_empty() && (known_name(name).is_some() || vocabulary.users_meaning(name).is_some());
    if vocabulary.users_meaning(code).is_some() || !is_named && by_code.is_some() {
        return vocabulary.meaning(code, line);
    }
    let (stage, flagged) = vocabulary.meaning(name, line)?;
    Ok((stage, flagged || by_code == Some((stage, true))))
}
