//! Tables with any separator, below any title, with stray spaces and empty rows.

use std::io::{BufRead, BufReader, Read};

use csv::StringRecord;

use super::number::{DecimalMark, is_missing};
use super::quoted;
use crate::error::Fault;

/// How far down a header is looked for.
const TITLE_LINES: usize = 100;
const UNITS: &[&str] =
    &["", "-", "s", "sec", "seconds", "ms", "min", "hz", "%", "a.u.", "hh:mm:ss", "v", "volts"];
pub(crate) const SEPARATORS: [u8; 4] = *b"\t;,|";
/// The separator that stands for any run of spaces.
pub(crate) const SPACES: u8 = b' ';

/// Whether the cell could stand in a row of units.
pub(crate) fn is_unit(cell: &str) -> bool {
    let unit = super::fold(cell.trim_matches(['(', ')', '[', ']']));
    UNITS.contains(&unit.as_str())
        || cell.starts_with(['(', '[']) && cell.ends_with([')', ']'])
        || ["uv", "mv", "v^", "v²"].iter().any(|volts| unit.starts_with(volts))
}

/// A column's name reduced to what every spelling of it shares: `Onset (s)` and `onset_s` give `onsets`.
pub(crate) fn column_key(name: &str) -> String {
    super::narrow(name)
        .chars()
        .filter(|&c| c.is_alphanumeric() || c == '#')
        .flat_map(char::to_lowercase)
        .collect()
}

/// How a table's rows are written.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Dialect {
    separator: u8,
    mark: DecimalMark,
}

impl Dialect {
    /// The cells of one line.
    pub(crate) fn split(line: &str, separator: u8) -> Vec<String> {
        if separator == SPACES {
            return split_at_spaces(line);
        } else if !line.contains('"') {
            return line.split(char::from(separator)).map(|cell| tidy(cell).to_owned()).collect();
        }
        let record = reader(line.as_bytes(), separator).into_records().next().and_then(Result::ok);
        record.iter().flatten().map(|cell| tidy(cell).to_owned()).collect()
    }

    pub(crate) fn of(body: &str, separator: u8) -> Self {
        let usual = if separator == b';' { DecimalMark::Comma } else { DecimalMark::Point };
        let mut lead_of_points = 0;
        for line in body.lines().take(50) {
            for mark in Self::split(line, separator).iter().filter_map(|cell| DecimalMark::shown_by(cell)) {
                lead_of_points += if mark == DecimalMark::Point { 1 } else { -1 };
            }
        }
        let mark = match lead_of_points {
            0 => usual,
            1.. => DecimalMark::Point,
            _ => DecimalMark::Comma,
        };
        Self { separator, mark }
    }

    pub(crate) fn number(self, cell: &str) -> Option<f64> {
        self.mark.parse(cell)
    }

    /// Visits each row that is neither empty nor a `#` comment. The text starts on `first_line`.
    pub(crate) fn for_each_row(
        self,
        text: impl Read,
        first_line: usize,
        mut visit: impl FnMut(&Row) -> Result<(), Fault>,
    ) -> Result<(), Fault> {
        if self.separator == SPACES {
            for (line, text) in (first_line..).zip(BufReader::new(text).lines()) {
                let text = text?;
                let row = Row { cells: StringRecord::from(split_at_spaces(&text)), line, mark: self.mark };
                if !row.is_empty() && !row.is_comment() && !text.starts_with("# ") {
                    visit(&row).map_err(|fault| fault.on_line(line))?;
                }
            }
            return Ok(());
        }
        // The last newline makes every record end in one, so that its line can be told from where it ends.
        let mut reader = reader(text.chain(&b"\n"[..]), self.separator);
        let mut row = Row { cells: StringRecord::new(), line: 0, mark: self.mark };
        let mut open_quote = None;
        while reader.read_record(&mut row.cells).map_err(Fault::new)? {
            row.line = (first_line + reader.position().line() as usize).saturating_sub(2).max(first_line);
            // A quotation mark that is never closed takes the rest of the file for one cell.
            let rest = row
                .cells
                .iter()
                .next_back()
                .filter(|cell| cell.ends_with('\n') && cell.trim_end().contains('\n'));
            open_quote = rest.map(|rest| (row.line + 1).saturating_sub(rest.matches('\n').count()));
            if !row.is_empty() && !row.is_comment() {
                visit(&row).map_err(|fault| fault.on_line(open_quote.unwrap_or(row.line)))?;
            }
        }
        open_quote.map_or(Ok(()), |line| Err(Fault::new("a quotation mark is never closed").on_line(line)))
    }
}

fn reader<R: Read>(text: R, separator: u8) -> csv::Reader<R> {
    csv::ReaderBuilder::new().delimiter(separator).has_headers(false).flexible(true).from_reader(text)
}

/// Trims what cannot be seen, and the quotes that the CSV reader keeps when a space comes before them.
fn tidy(cell: &str) -> &str {
    let cell = cell.trim_matches(|c: char| c.is_whitespace() || matches!(c, '\u{feff}' | '\u{200b}' | '\0'));
    cell.strip_prefix('"')
        .and_then(|cell| cell.strip_suffix('"'))
        .filter(|inner| !inner.contains('"'))
        .map_or(cell, str::trim)
}

/// In a row of data, a name of several words is one cell: `0 30 Sleep stage 2`, `10:00:00 PM`.
fn split_at_spaces(line: &str) -> Vec<String> {
    let is_value =
        |word: &str| word.trim_start_matches(['-', '+', '.']).starts_with(|c: char| c.is_ascii_digit());
    let is_data = line.split_whitespace().map(tidy).any(is_value);
    let mut cells: Vec<String> = Vec::new();
    for word in line.split_whitespace().map(tidy) {
        let continues = |last: &str| {
            let is_name =
                !is_value(last) && !is_value(word) && (last.len() > 4 || word.len() > 4 || word == "X");
            is_name
                || ["stage", "stade", "stadium", "stadio", "fase"]
                    .iter()
                    .any(|own| last.to_lowercase().ends_with(own))
                    && word.len() <= 3
                || ["am", "pm"].iter().any(|half| word.eq_ignore_ascii_case(half))
                || ["no", "non"].iter().any(|own| last.eq_ignore_ascii_case(own))
        };
        match cells.last_mut() {
            Some(last) if is_data && continues(last) || word.starts_with(['(', '[']) => {
                *last += &format!(" {word}")
            }
            _ => cells.push(word.to_owned()),
        }
    }
    cells
}

#[derive(Clone)]
pub(crate) struct Row {
    cells: StringRecord,
    pub(crate) line: usize,
    mark: DecimalMark,
}

impl Row {
    /// Empty for a column that the row lacks.
    pub(crate) fn cell(&self, column: usize) -> &str {
        tidy(self.cells.get(column).unwrap_or_default())
    }

    pub(crate) fn optional(&self, column: Option<usize>) -> &str {
        column.map_or("", |column| self.cell(column))
    }

    pub(crate) fn len(&self) -> usize {
        self.cells.len()
    }

    pub(crate) fn cells(&self) -> impl Iterator<Item = &str> {
        self.cells.iter().map(tidy)
    }

    /// Whether the row has these cells, in any letter case.
    pub(crate) fn repeats(&self, names: &[String]) -> bool {
        names.iter().enumerate().all(|(column, name)| self.cell(column).eq_ignore_ascii_case(name))
    }

    fn is_empty(&self) -> bool {
        self.cells().all(str::is_empty)
    }

    fn is_comment(&self) -> bool {
        self.cell(0).starts_with("# ")
            || self.len() == 1 && (self.cell(0) == "#" || self.cell(0).starts_with("```"))
    }

    pub(crate) fn try_number(&self, column: usize) -> Option<f64> {
        // Most cells of most files need no mending, and large tables have millions.
        match self.cells.get(column)?.parse::<f64>() {
            Ok(number) if number.is_finite() && self.mark == DecimalMark::Point => Some(number),
            _ => self.mark.parse(self.cell(column)),
        }
    }

    /// `name` is what a message calls the column.
    pub(crate) fn number(&self, column: usize, name: &str) -> Result<f64, Fault> {
        self.try_number(column).ok_or_else(|| match self.cell(column) {
            "" => Fault::new(format_args!("{name} is missing")),
            cell => Fault::new(format_args!("{name} is {}, which is not a number", quoted(cell))),
        })
    }

    /// NaN for a value that is marked as missing.
    pub(crate) fn number_or_nan(&self, column: usize, name: &str) -> Result<f64, Fault> {
        match self.try_number(column) {
            Some(number) => Ok(number),
            None if is_missing(self.cell(column)) => Ok(f64::NAN),
            None => self.number(column, name),
        }
    }
}

pub(crate) struct Table<'a> {
    /// The header's cells as they are written.
    pub(crate) names: Vec<String>,
    keys: Vec<String>,
    body: &'a str,
    /// The line on which the body starts.
    pub(crate) first_line: usize,
    dialect: Dialect,
}

impl<'a> Table<'a> {
    fn new(header: &str, body: &'a str, first_line: usize, dialect: Dialect) -> Self {
        let names = Dialect::split(header, dialect.separator);
        let keys = names.iter().map(|name| column_key(name)).collect();
        Self { names, keys, body, first_line, dialect }
    }

    /// The table under the first line that `is_header` accepts with some separator.
    pub(crate) fn find(text: &'a str, is_header: impl Fn(&Table<'_>) -> bool) -> Option<Self> {
        let mut end = 0;
        let table = text.split_inclusive('\n').take(TITLE_LINES).enumerate().find_map(|(index, line)| {
            end += line.len();
            let body = &text[end..];
            let mut separators: Vec<u8> =
                SEPARATORS.into_iter().filter(|&separator| line.contains(char::from(separator))).collect();
            if separators.is_empty() {
                separators.push(b'\t'); // One column, whose cells may hold decimal commas.
            }
            let dialects =
                separators.into_iter().map(|separator| Dialect { separator, mark: DecimalMark::Point });
            dialects.map(|dialect| Self::new(line, body, index + 2, dialect)).find(|table| is_header(table))
        })?;
        Some(Self { dialect: Dialect::of(table.body, table.dialect.separator), ..table })
    }

    /// The column with the first of these [`column_key`]s that any has.
    pub(crate) fn column(&self, keys: &[&str]) -> Option<usize> {
        keys.iter().find_map(|key| self.keys.iter().position(|own| own == key))
    }

    pub(crate) fn has(&self, keys: &[&str]) -> bool {
        self.column(keys).is_some()
    }

    /// Whether the row is no data: it repeats the header, as happens when files are joined, or gives units under it.
    pub(crate) fn is_heading(&self, row: &Row) -> bool {
        row.repeats(&self.names) || row.line == self.first_line && row.len() > 1 && row.cells().all(is_unit)
    }

    pub(crate) fn for_each_row(&self, visit: impl FnMut(&Row) -> Result<(), Fault>) -> Result<(), Fault> {
        self.dialect.for_each_row(self.body.as_bytes(), self.first_line, visit)
    }

    /// The number of the last line that has any text.
    pub(crate) fn last_line(&self) -> usize {
        self.first_line + self.body.trim_end().matches('\n').count()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_title_spaces_and_empty_rows_change_nothing_but_the_line_numbers() {
        let text = "Mouse 3, day 1\n\n ONSET (s) ; \"Stage\"\n0,5; W\n;\n\n1.002,5;N";
        let table = Table::find(text, |table| table.has(&["onsets"])).unwrap();
        assert_eq!(table.column(&["stage"]), Some(1));
        let mut rows = Vec::new();
        let visit = |row: &Row| {
            rows.push((row.line, row.number(0, "onset")?, row.cell(1).to_owned()));
            Ok(())
        };
        table.for_each_row(visit).unwrap();
        assert_eq!(rows, [(4, 0.5, "W".to_owned()), (7, 1002.5, "N".to_owned())]);
    }
}
