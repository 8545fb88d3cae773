//! Numbers with either decimal mark, and with thousands grouped.

/// The character that a file puts before its decimals.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum DecimalMark {
    Point,
    Comma,
}

impl DecimalMark {
    /// The mark that this cell proves. `1,234` proves none.
    pub(super) fn shown_by(cell: &str) -> Option<Self> {
        let at = cell.rfind(['.', ','])?;
        let (mark, other) =
            if cell[at..].starts_with('.') { (Self::Point, Self::Comma) } else { (Self::Comma, Self::Point) };
        (mark.parse(cell).is_some() && other.ungrouped(cell).is_none()).then_some(mark)
    }

    /// A finite number. The other mark groups thousands where it can, and else is a decimal mark too.
    pub(crate) fn parse(self, cell: &str) -> Option<f64> {
        let plain = |text: &str| text.parse::<f64>().ok().filter(|number| number.is_finite());
        if let (Self::Point, Some(number)) = (self, plain(cell)) {
            return Some(number);
        }
        let cell = super::narrow(cell).trim().trim_start_matches('\'').to_owned();
        plain(&self.ungrouped(&cell).unwrap_or(cell).replace(',', "."))
    }

    /// The cell without its thousands separators, if it has some and all stand where they should.
    fn ungrouped(self, cell: &str) -> Option<String> {
        let (mark, other) = if self == Self::Point { ('.', ',') } else { (',', '.') };
        let (whole, decimals) = cell.split_at(cell.find(mark).unwrap_or(cell.len()));
        let groups: Vec<&str> = whole.split([other, ' ', '\u{a0}', '\u{202f}', '\'', '’']).collect();
        let is_digits = |group: &str| group.bytes().all(|byte| byte.is_ascii_digit());
        let (first, rest) = groups.split_first()?;
        let first = first.trim_start_matches(['-', '+']);
        let leads = (1..=3).contains(&first.len()) && is_digits(first) && !first.starts_with('0');
        (leads && !rest.is_empty() && rest.iter().all(|group| group.len() == 3 && is_digits(group)))
            .then(|| groups.concat() + decimals)
    }
}

/// A number on its own, in which a comma can only be a decimal mark.
pub(crate) fn parse_number(text: &str) -> Option<f64> {
    super::narrow(text).trim().replace(',', ".").parse().ok().filter(|number: &f64| number.is_finite())
}

/// Whether a cell is one of the ways in which programs write "no value".
pub(crate) fn is_missing(cell: &str) -> bool {
    ["", "nan", "na", "n/a", "#n/a", "null", "none", "-"].iter().any(|word| word.eq_ignore_ascii_case(cell))
}

/// The number with at most `decimals` decimals, and no trailing zeros.
pub(crate) fn short_decimal(number: f64, decimals: usize) -> String {
    let mut text = format!("{number:.decimals$}");
    if text.contains('.') {
        text.truncate(text.trim_end_matches('0').trim_end_matches('.').len());
    }
    if text == "-0" { "0".to_owned() } else { text }
}

#[cfg(test)]
mod tests {
    use super::DecimalMark::{self, Comma, Point};

    #[test]
    fn numbers_are_read_by_the_mark_of_their_file() {
        for (mark, cell, number) in [
            (Point, "1,234", 1234.0),
            (Comma, "1,234", 1.234),
            (Comma, "1.234,5", 1234.5),
            (Point, "2,5", 2.5),
            (Comma, "0.125", 0.125),
            (Point, "12\u{a0}000", 12_000.0),
            (Comma, "−1,5E+02", -150.0),
        ] {
            assert_eq!(mark.parse(cell), Some(number), "{cell}");
        }
        assert_eq!(["inf", "1.2.3", "x"].map(|cell| Point.parse(cell)), [None; 3]);
        let shown = ["1,234", "2,5", "0.125", "1.234,5", "7"].map(DecimalMark::shown_by);
        assert_eq!(shown, [None, Some(Comma), Some(Point), Some(Comma), None]);
    }
}
