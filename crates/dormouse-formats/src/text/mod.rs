//! Text as people save it. Every reader of text goes through here, so each fault is handled once: `decode`
//! finds the encoding, `table` the header and the separator, and `number` and `clock` read the cells.

mod clock;
mod decode;
mod number;
mod table;

use std::borrow::Cow;

pub use clock::DateOrder;
pub(crate) use clock::{Stamp, is_date, parse_elapsed};
pub(crate) use decode::code_page_warning;
pub(crate) use decode::{decode, decode_field, read_text, read_text_with_words, stream_text};
pub(crate) use number::{is_missing, parse_number, short_decimal};
pub(crate) use table::{Dialect, Row, SEPARATORS, SPACES, Table, column_key, is_unit};

/// A user's text for a cell of a CSV or TSV file, so that a spreadsheet shows it and never runs it.
///
/// Text that starts like a formula gets a leading apostrophe, and so does any part of it that a spreadsheet
/// with another separator would take for a cell of its own. Plain numbers are left as they are.
pub fn text_cell(text: &str) -> Cow<'_, str> {
    if text.parse::<f64>().is_ok_and(f64::is_finite) || !text.split(CELL_BREAKS).any(starts_like_formula) {
        return Cow::Borrowed(text);
    }
    let guarded = |part: &str| format!("{}{part}", if starts_like_formula(part) { "'" } else { "" });
    Cow::Owned(text.split_inclusive(CELL_BREAKS).map(guarded).collect())
}

/// The text that [`text_cell`] was given.
pub(crate) fn text_from_cell(cell: &str) -> String {
    let parts = cell.split_inclusive(CELL_BREAKS);
    parts
        .map(|part| part.strip_prefix('\'').filter(|rest| starts_like_formula(rest)).unwrap_or(part))
        .collect()
}

const CELL_BREAKS: [char; 4] = [';', '\t', '\n', '\r'];

fn starts_like_formula(text: &str) -> bool {
    text.trim_start().trim_start_matches('"').starts_with(['=', '+', '-', '@', '＝', '＋', '－', '＠'])
}

/// The text with ASCII in place of the full-width letters and digits that Japanese and Chinese keyboards type.
pub(crate) fn narrow(text: &str) -> Cow<'_, str> {
    if text.is_ascii() {
        return Cow::Borrowed(text);
    }
    let plain = |c: char| match c {
        '！'..='～' => char::from((u32::from(c) - u32::from('！')) as u8 + b'!'),
        '−' | '–' => '-',
        '\u{3000}' => ' ',
        _ => c,
    };
    Cow::Owned(text.chars().map(plain).collect())
}

/// The text in lower case and without accents, so that `Éveil` and `eveil` are one word.
pub(crate) fn fold(text: &str) -> String {
    let plain = |letter: char| match letter {
        'à' | 'á' | 'â' | 'ä' | 'ã' => 'a',
        'è' | 'é' | 'ê' | 'ë' => 'e',
        'ì' | 'í' | 'î' | 'ï' => 'i',
        'ò' | 'ó' | 'ô' | 'ö' => 'o',
        'ù' | 'ú' | 'û' | 'ü' => 'u',
        'ñ' => 'n',
        'µ' | 'μ' => 'u',
        _ => letter,
    };
    let text = narrow(text);
    let letters = text.chars().flat_map(char::to_lowercase);
    letters.filter(|letter| !('\u{300}'..='\u{36f}').contains(letter)).map(plain).collect()
}

/// The first few of `items` with commas between them, for a message.
pub(crate) fn listing(items: impl IntoIterator<Item = String>) -> String {
    const MAX_LISTED: usize = 8;
    let items: Vec<String> = items.into_iter().collect();
    if items.len() > MAX_LISTED {
        format!("{} and {} more", items[..MAX_LISTED].join(", "), items.len() - MAX_LISTED)
    } else {
        items.join(", ")
    }
}

/// `1 row`, `2 rows`.
pub(crate) fn counted(number: usize, noun: &str) -> String {
    format!("{number} {noun}{}", if number == 1 { "" } else { "s" })
}

/// The start of a value, in quotes, for a message.
pub(crate) fn quoted(text: &str) -> String {
    let start: String = text.chars().take(40).map(|c| if c.is_control() { ' ' } else { c }).collect();
    format!("\"{start}{}\"", if text.chars().nth(40).is_some() { "…" } else { "" })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn formulas_become_text_and_come_back() {
        for (text, cell) in [
            ("=SUM(A1)", "'=SUM(A1)"),
            (" @cmd", "' @cmd"),
            ("+/-", "'+/-"),
            ("dose;=1+1", "dose;'=1+1"),
            ("-3.5", "-3.5"),
            ("it's a=b", "it's a=b"),
        ] {
            assert_eq!(text_cell(text), cell);
            assert_eq!(text_from_cell(cell), text);
        }
    }
}
