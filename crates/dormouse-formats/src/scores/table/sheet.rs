//! Finding the table in a text: its separator, the lines above it, its header and its rows.

use std::collections::BTreeMap;

use super::heading::{Heading, heading};
use super::unfold::unfold;
use crate::error::Fault;
use crate::layout::TimeUnit;
use crate::limits;
use crate::scores::names::known_name;
use crate::text::{
    Dialect, Row, SEPARATORS, SPACES, Stamp, column_key, is_date, is_unit, parse_elapsed, parse_number,
};

/// How many lines are looked at to find the table.
const SAMPLED_LINES: usize = 300;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum CellKind {
    Empty,
    Number,
    /// A date, a time of day, or an amount of time with colons.
    Time,
    Text,
}

impl CellKind {
    pub(super) fn of(cell: &str) -> Self {
        if cell.is_empty() {
            Self::Empty
        } else if !cell.contains(|c: char| c.is_numeric()) {
            Self::Text
        } else if parse_number(cell).is_some() {
            Self::Number
        } else if Stamp::parse(cell).is_some()
            || parse_elapsed(cell).is_some()
            || is_date(cell) && cell.starts_with(char::is_numeric)
        {
            Self::Time
        } else {
            Self::Text
        }
    }

    fn is_value(self) -> bool {
        matches!(self, Self::Number | Self::Time)
    }
}

/// One of the first lines, under some separator.
struct Line<'a> {
    number: usize,
    /// Where it starts in the text.
    offset: usize,
    text: &'a str,
    cells: Vec<String>,
    /// How many cells are numbers, times or stages.
    values: usize,
    /// How many are known headings.
    headings: usize,
}

impl<'a> Line<'a> {
    fn new(number: usize, offset: usize, text: &'a str, separator: u8) -> Self {
        // NumPy and MNE put the header in a comment.
        let cells = Dialect::split(text.strip_prefix("# ").unwrap_or(text), separator);
        let is_value = |cell: &&String| {
            !cell.is_empty() && (CellKind::of(cell).is_value() || known_name(cell).is_some())
        };
        let values = if text.starts_with("# ") { 0 } else { cells.iter().filter(is_value).count() };
        let is_heading = |cell: &&String| values < cells.len().min(3) && heading(cell).is_some();
        Self { number, offset, text, values, headings: cells.iter().filter(is_heading).count(), cells }
    }

    /// Without the empty cells at its end.
    fn width(&self) -> usize {
        self.cells.iter().rposition(|cell| !cell.is_empty()).map_or(0, |last| last + 1)
    }

    fn is_metadata(&self) -> bool {
        self.cells.first().is_some_and(|first| first.starts_with('*') || first.ends_with([':', '=']))
    }

    fn names_stages(&self) -> bool {
        self.cells.iter().any(|cell| matches!(heading(cell), Some((Heading::Stage | Heading::Event, _))))
    }
}

pub(super) struct Sheet {
    /// The lines above the table that are not empty, with their numbers.
    pub(super) preamble: Vec<(usize, String)>,
    /// One for each column; empty where there is no header.
    pub(super) names: Vec<String>,
    pub(super) headings: Vec<Option<Heading>>,
    /// From the names, or from a row of units under them.
    pub(super) units: Vec<Option<TimeUnit>>,
    pub(super) rows: Vec<Row>,
    /// The rows before which the header stands again.
    pub(super) repeated_headers: Vec<usize>,
    /// The numbers of the empty lines below the header or the preamble.
    pub(super) blank_lines: Vec<usize>,
}

impl Sheet {
    /// `None` if the text has nothing like a table of stages.
    pub(super) fn find(text: &str) -> Result<Option<Self>, Fault> {
        let text = unfold(text);
        let separator = separator_of(&text);
        let lines = first_lines(&text, separator);
        let Some(width) = usual_width(&lines) else { return Ok(None) };
        // In a lone column, pandas and R write a missing value as "" so that it is no empty line.
        if width == 1 && text.lines().any(|line| line == "\"\"") {
            let filled: Vec<&str> =
                text.lines().map(|line| if line == "\"\"" { "?" } else { line }).collect();
            return Self::find(&filled.join("\n"));
        }
        let (header, first) = match named_header(&lines, width) {
            Some(header) => (Some(header), header + 1),
            None => {
                let Some(first) = first_row(&lines, width) else { return Ok(None) };
                let is_header = |&above: &usize| {
                    width > 1
                        && lines[above].width() > 1
                        && lines[above].width().abs_diff(width) <= 1
                        && !lines[above].is_metadata()
                };
                (first.checked_sub(1).filter(is_header), first)
            }
        };
        let above = first.checked_sub(1).map(|above| &lines[above]);
        let body = &text[above.map_or(0, |above| above.offset + above.text.len())..];
        let first_line = above.map_or(1, |above| above.number + 1);
        let mut sheet = Self {
            preamble: lines[..header.unwrap_or(first)]
                .iter()
                .map(|line| (line.number, line.text.trim().to_owned()))
                .collect(),
            names: header.map_or(Vec::new(), |header| lines[header].cells[..lines[header].width()].to_vec()),
            headings: Vec::new(),
            units: Vec::new(),
            rows: Vec::new(),
            repeated_headers: Vec::new(),
            blank_lines: (first_line..)
                .zip(body.lines())
                .filter(|(_, line)| is_blank(line))
                .map(|(number, _)| number)
                .collect(),
        };
        let units = sheet.read_rows(body, first_line, separator)?;
        sheet.name_columns(width, &units);
        Ok(Some(sheet))
    }

    /// Gives the row of units, if there is one.
    fn read_rows(&mut self, body: &str, first_line: usize, separator: u8) -> Result<Vec<String>, Fault> {
        let mut units = Vec::new();
        let start = body.len() - body.trim_start_matches('\n').len();
        Dialect::of(&body[start..], separator).for_each_row(body.as_bytes(), first_line, |row| {
            let follows_header = !self.names.is_empty()
                && (self.rows.is_empty() || self.repeated_headers.last() == Some(&self.rows.len()));
            if !self.names.is_empty() && row.repeats(&self.names) {
                self.repeated_headers.push(self.rows.len());
            } else if follows_header && row.len() > 1 && row.cells().all(is_unit) {
                units = row.cells().map(str::to_owned).collect();
            } else if !is_decoration(row) {
                self.rows.push(row.clone());
            }
            limits::check_epochs(self.rows.len())
        })?;
        Ok(units)
    }

    fn name_columns(&mut self, width: usize, units: &[String]) {
        // R leaves the column of row numbers out of the header.
        let counts_rows =
            (1..).zip(&self.rows).all(|(number, row)| row.try_number(0) == Some(f64::from(number)));
        let first_heading = self.names.first().and_then(|name| heading(name));
        if self.names.len() + 1 == width
            && counts_rows
            && first_heading.is_some_and(|(own, _)| own != Heading::Epoch)
        {
            self.names.insert(0, String::new());
        }
        self.names.resize(self.names.len().max(width), String::new());
        for (column, name) in self.names.iter().enumerate() {
            let bracketed = name
                .strip_suffix([')', ']'])
                .and_then(|name| name.rsplit_once(['(', '[']))
                .map(|(_, unit)| unit);
            let below = bracketed
                .or(units.get(column).map(String::as_str))
                .and_then(|unit| heading(&format!("time {unit}"))?.1);
            self.headings.push(heading(name).map(|(heading, _)| heading));
            self.units.push(heading(name).and_then(|(_, unit)| unit).or(below));
        }
        // Alone, an offset may as well be a start.
        if let (true, Some(offset)) = (
            self.headings.contains(&Some(Heading::Start))
                && !self.headings.contains(&Some(Heading::Duration)),
            self.column(&["offset", "offsets", "offsetsec"]),
        ) {
            self.headings[offset] = Some(Heading::End);
        }
    }

    pub(super) fn width(&self) -> usize {
        self.names.len()
    }

    pub(super) fn has_header(&self) -> bool {
        self.names.iter().any(|name| !name.is_empty())
    }

    /// The first column with one of these [`column_key`]s.
    pub(super) fn column(&self, keys: &[&str]) -> Option<usize> {
        self.names.iter().position(|name| keys.contains(&column_key(name).as_str()))
    }

    pub(super) fn has(&self, key: &str) -> bool {
        self.column(&[key]).is_some()
    }

    pub(super) fn cells(&self, column: usize) -> impl Iterator<Item = &str> + Clone {
        self.rows.iter().map(move |row| row.cell(column))
    }

    /// What messages call the column.
    pub(super) fn title(&self, column: usize) -> String {
        match self.names.get(column).filter(|name| !name.is_empty()) {
            Some(name) => crate::text::quoted(name),
            None => format!("column {}", column + 1),
        }
    }

    /// The value of a line such as `Start time: 22:00` above the table.
    pub(super) fn property(&self, keys: &[&str]) -> Option<&str> {
        self.preamble.iter().find_map(|(_, line)| {
            let (key, value) =
                line.split_once([':', '=', '\t', ',', ';']).or_else(|| line.rsplit_once(' '))?;
            let value = value.trim_matches([' ', '\t', ',', ';', '"', ':']);
            keys.contains(&column_key(key).trim_start_matches('#')).then_some(value)
        })
    }

    pub(super) fn preamble_has(&self, text: &str) -> bool {
        self.preamble.iter().any(|(_, line)| line.to_lowercase().contains(text))
    }
}

/// A rule, the title of a section, or a line of Visbrain's header. A lone `---` may stand for an epoch.
fn is_decoration(row: &Row) -> bool {
    let text: String = row.cells().collect();
    let is_rule = text.len() > 4 && text.chars().all(|c| c == '-' || c == ':');
    is_rule
        || ["====", "*duration", "*datafile"]
            .iter()
            .any(|start| text.get(..start.len()).is_some_and(|own| own.eq_ignore_ascii_case(start)))
}

pub(super) fn is_blank(line: &str) -> bool {
    line.chars().all(|c| c.is_whitespace() || ",;|\"\u{feff}\u{200b}".contains(c))
}

fn first_lines(text: &str, separator: u8) -> Vec<Line<'_>> {
    let mut end = 0;
    let lines = (1..).zip(text.split_inclusive('\n')).filter_map(|(number, line)| {
        end += line.len();
        (!is_blank(line)).then(|| (number, end - line.len(), line))
    });
    let short = lines.take(SAMPLED_LINES).take_while(|(.., line)| line.len() < 1 << 16);
    short.map(|(number, offset, line)| Line::new(number, offset, line, separator)).collect()
}

/// The separator under which most cells make sense. One column counts as separated by tabs.
fn separator_of(text: &str) -> u8 {
    let head = &text[..text.floor_char_boundary(1 << 16)];
    let has_other_separator = |line: &str| {
        let is_decimal =
            |(at, _)| line[..at].ends_with(char::is_numeric) && line[at + 1..].starts_with(char::is_numeric);
        line.trim().contains(['\t', ';', '|']) || !line.match_indices(',').all(is_decimal)
    };
    let sense = |&separator: &u8| -> usize {
        let mut lines = first_lines(head, separator);
        if separator == SPACES {
            // The space in "Stage 2" is no separator.
            let is_split = |line: &Line<'_>| {
                line.width() > 1 && !has_other_separator(line.text) && known_name(line.text).is_none()
            };
            let last = &lines[lines.len().saturating_sub(20)..];
            let is_usual = last.iter().filter(|line| is_split(line)).count() * 4 >= last.len() * 3;
            lines.retain(|line| is_usual && is_split(line) && line.values > 0);
        }
        // Stages that stand in a sentence must not outweigh the rows.
        lines.iter().map(|line| (line.values + line.headings).min(4)).sum()
    };
    let present = SEPARATORS
        .into_iter()
        .chain([SPACES])
        .filter(|&separator| separator == b'\t' || head.contains(char::from(separator)));
    present.rev().max_by_key(sense).unwrap_or(b'\t')
}

/// The commonest width of the lines that have values, or of all if a heading is all there is to go by.
fn usual_width(lines: &[Line<'_>]) -> Option<usize> {
    let has_values = lines.iter().any(|line| line.values > 0);
    let has_codes = lines.iter().all(|line| line.text.trim().chars().count() <= 4)
        || lines.iter().any(Line::names_stages);
    let mut counts = BTreeMap::new();
    for line in lines
        .iter()
        .filter(|line| if has_values { line.values > 0 && !line.is_metadata() } else { has_codes })
    {
        *counts.entry(line.width()).or_insert(0) += line.values.clamp(1, 2);
    }
    let widest = counts.into_iter().max_by_key(|&(_, count)| count).map(|(width, _)| width);
    widest.filter(|&width| width <= 16 * limits::CHANNELS)
}

/// The line whose cells are most like the names of a table of stages.
fn named_header(lines: &[Line<'_>], width: usize) -> Option<usize> {
    let is_header = |&index: &usize| {
        let (line, next) = (&lines[index], lines.get(index + 1));
        let is_wide = line.width() + 1 >= width && line.width() >= width.min(2);
        let is_named =
            line.headings > 1 || line.headings == 1 && line.values == 0 && is_wide && line.names_stages();
        // Rows such as `Epoch,1,Stage,W` all start alike, and a title may stand above the real header.
        let is_followed = next.is_some_and(|next| {
            let is_units = next.cells.iter().all(|cell| is_unit(cell));
            line.values > 0 && next.cells[0] == line.cells[0]
                || next.values == 0 && next.headings > 0 && !is_units
        });
        is_named && !is_followed && !line.is_metadata()
    };
    let headers: Vec<usize> = (0..lines.len()).filter(is_header).collect();
    // A table of totals may stand above or below the scores, and is the shorter.
    let rows_below = |index: usize| {
        let next = headers.iter().find(|&&other| other > index && lines[other].cells != lines[index].cells);
        next.unwrap_or(&lines.len()) - index
    };
    headers.iter().rev().copied().max_by_key(|&index| (lines[index].names_stages(), rows_below(index)))
}

/// The first line that has the shape of most.
fn first_row(lines: &[Line<'_>], width: usize) -> Option<usize> {
    let usual: Vec<&Line<'_>> =
        lines.iter().filter(|line| line.width() >= width && line.values > 0).collect();
    let usual_kind = |column: usize| {
        let share = |kind| usual.iter().filter(|line| CellKind::of(&line.cells[column]) == kind).count();
        [CellKind::Number, CellKind::Time]
            .into_iter()
            .find(|&kind| share(kind) * 2 > usual.len())
            .map(|kind| (column, kind))
    };
    let kinds: Vec<(usize, CellKind)> = (0..width).filter_map(usual_kind).collect();
    lines.iter().position(|line| {
        if line.cells.len() < width || line.is_metadata() || line.text.starts_with("# ") {
            return false;
        } else if width == 1 || kinds.is_empty() {
            let recurs = lines.iter().filter(|other| other.text.trim() == line.text.trim()).count() > 1;
            let is_code = line.cells.iter().all(|cell| cell.chars().count() <= 3);
            return line.values * 2 >= line.width() || recurs || is_code;
        }
        // The header that pandas writes above an index starts with an empty cell.
        let lacks_index = kinds[0].0 == 0 && line.cells[0].is_empty();
        let alike = kinds.iter().filter(|&&(column, kind)| CellKind::of(&line.cells[column]) == kind).count();
        alike * 2 >= kinds.len() && !lacks_index
    })
}
