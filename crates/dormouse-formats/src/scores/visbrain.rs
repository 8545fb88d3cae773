//! Visbrain's and Somnotate's hypnograms: each bout's stage, and the time at which it ends.

use super::vocabulary::known_name;
use super::{Body, Parsed, Reader};
use crate::error::{Fault, refuse};
use crate::resample::Span;
use crate::text::{Table, parse_number};
use crate::{limits, text};

pub(super) struct Bouts<'a> {
    text: &'a str,
    /// `None` when spaces stand where the tabs should.
    table: Option<Table<'a>>,
}

fn is_metadata(cell: &str) -> bool {
    cell.trim_start_matches([' ', '"']).starts_with('*')
}

pub(super) fn find(text: &str) -> Option<Bouts<'_>> {
    let has_metadata =
        text.lines().take(100).any(|line| is_metadata(line) && line.to_lowercase().contains("duration"));
    let table = Table::find_headless(text, |cells| match cells {
        [stage, end, rest @ ..] if rest.iter().all(String::is_empty) && !is_metadata(stage) => {
            let is_word = has_metadata && parse_number(stage).is_none()
                || !stage.is_empty() && known_name(stage).is_some();
            is_word
                && (has_metadata || parse_number(end).is_some())
                && end.starts_with(|c: char| c.is_ascii_digit())
        }
        _ => false,
    });
    (has_metadata || table.is_some()).then_some(Bouts { text, table })
}

pub(super) fn parse(bouts: Bouts<'_>, reader: &mut Reader<'_>) -> Result<Parsed, Fault> {
    let mut spans: Vec<Span> = Vec::new();
    let mut push = |stage: &str, end_s: f64, line: usize| {
        let onset_s = spans.last().map_or(0.0, Span::end_s);
        if end_s < onset_s - 1e-6 {
            refuse!(
                "the bout ends at {end_s} s, before the one above it does; the numbers must be ends, not lengths"
            );
        }
        let meaning = reader.vocabulary.meaning(stage, line)?;
        if end_s > onset_s + 1e-6 {
            spans.push(Span::imported(onset_s, end_s - onset_s, meaning, line));
        }
        limits::check_epochs(spans.len())
    };
    if let Some(table) = bouts.table {
        table.for_each_row(|row| {
            if is_metadata(row.cell(0)) {
                Ok(())
            } else {
                push(row.cell(0), row.number(1, "the bout's end")?, row.line)
            }
        })?;
    } else {
        let lines = (1..).zip(bouts.text.lines().map(str::trim)).skip_while(|(_, line)| !is_metadata(line));
        for (number, line) in lines.filter(|(_, line)| !line.is_empty() && !is_metadata(line)) {
            let bout = line
                .rsplit_once(char::is_whitespace)
                .and_then(|(stage, end)| Some((stage.trim(), parse_number(end)?)));
            let no_bout = || {
                Fault::new(format_args!(
                    "{} is not a stage and the time at which it ends",
                    text::quoted(line)
                ))
            };
            bout.ok_or_else(no_bout)
                .and_then(|(stage, end_s)| push(stage, end_s, number))
                .map_err(|fault| fault.on_line(number))?;
        }
    }
    Ok(Parsed::new("Visbrain or Somnotate", Body::timed(spans)))
}
