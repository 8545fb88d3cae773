//! The start time in a clip's name.

use std::ops::Range;

use chrono::{NaiveDate, NaiveDateTime, TimeDelta};

const MONTHS: [&str; 12] =
    ["jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec"];

/// A date with the year first, or as in `03-MAY-2013`, and a time to the second or finer; and where in `name` they are.
pub(crate) fn start_in(name: &str) -> Option<(NaiveDateTime, Range<usize>)> {
    let bytes = name.as_bytes();
    let begins_a_number =
        |&at: &usize| bytes[at].is_ascii_digit() && (at == 0 || !bytes[at - 1].is_ascii_digit());
    (0..bytes.len()).filter(begins_a_number).find_map(|at| {
        let (moment, rest) = year_first(&name[at..])
            .or_else(|| month_named(&name[at..]))
            .or_else(|| short_year(&name[at..]))?;
        let (fraction, rest) = rest.strip_prefix('.').map_or(("", rest), digits);
        let micros = format!("0.{fraction}0").parse::<f64>().ok()? * 1e6;
        Some((moment + TimeDelta::microseconds(micros.round() as i64), at..name.len() - rest.len()))
    })
}

fn digits(text: &str) -> (&str, &str) {
    text.split_at(text.find(|letter: char| !letter.is_ascii_digit()).unwrap_or(text.len()))
}

/// Numbers of these widths, each after at most one separator, and the rest. No digit may follow the last.
fn fields<const N: usize>(mut text: &str, widths: [usize; N]) -> Option<([u32; N], &str)> {
    let mut values = [0; N];
    for (value, width) in values.iter_mut().zip(widths) {
        text = text.strip_prefix(['-', '_', '.', ':', ' ', 'T', 'h', 'm']).unwrap_or(text);
        *value = digits(text).0.get(..width)?.parse().ok()?;
        text = &text[width..];
    }
    digits(text).0.is_empty().then_some((values, text))
}

fn moment([year, month, day, hour, minute, second]: [u32; 6]) -> Option<NaiveDateTime> {
    NaiveDate::from_ymd_opt(year as i32, month, day)
        .filter(|_| (1985..2100).contains(&year))?
        .and_hms_opt(hour, minute, second)
}

fn year_first(text: &str) -> Option<(NaiveDateTime, &str)> {
    let (values, rest) = fields(text, [4, 2, 2, 2, 2, 2])?;
    Some((moment(values)?, rest))
}

/// As TDT writes it: `180127-065847`. With more separators, the year could as well be the day.
fn short_year(text: &str) -> Option<(NaiveDateTime, &str)> {
    let (mut values, rest) = fields(text, [2; 6])
        .filter(|(_, rest)| digits(text).0.len() == 6 && text.len() - rest.len() == 13)?;
    values[0] += 2000;
    Some((moment(values)?, rest))
}

fn month_named(text: &str) -> Option<(NaiveDateTime, &str)> {
    let (day, rest) = digits(text);
    let (month, rest) = rest.trim_start_matches(['-', '_', ' ']).split_at_checked(3)?;
    let month = MONTHS.iter().position(|own| own.eq_ignore_ascii_case(month))? as u32 + 1;
    let ([year, hour, minute, second], rest) = fields(rest, [4, 2, 2, 2])?;
    Some((moment([year, month, day.parse().ok()?, hour, minute, second])?, rest))
}

#[cfg(test)]
mod tests {
    use super::start_in;

    #[test]
    fn a_start_is_read_as_recorders_write_it_and_nothing_else_is() {
        for (name, expected) in [
            ("ID_03-MAY-2013_14h45m49.013s_Video", "2013-05-03 14:45:49.013"),
            ("CAM-1_2018-01-27_06-58-47", "2018-01-27 06:58:47"),
            ("鼠2019_video2018-01-27T06_58_47", "2018-01-27 06:58:47"),
            ("m12_20180127_065847_001", "2018-01-27 06:58:47"),
            ("20180127065847", "2018-01-27 06:58:47"),
            ("Subject1-180127-065847_Cam1", "2018-01-27 06:58:47"),
        ] {
            assert_eq!(start_in(name).unwrap().0.to_string(), expected);
        }
        for name in [
            "mouse_2018-01-27",
            "2018-01-27_06-58",
            "01-02-18_06-58-47",
            "03-04-2018_06-58-47",
            "2018-13-27_06-58-47",
            "7é",
        ] {
            assert_eq!(start_in(name), None, "{name}");
        }
    }
}
