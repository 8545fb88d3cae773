//! The start of a recording, which a header gives twice and often wrongly.

use chrono::{NaiveDate, NaiveDateTime, NaiveTime};

use crate::text::quoted;

/// What EDF+ writes for a start that is unknown or withheld.
pub(crate) const UNKNOWN_START: NaiveDateTime =
    NaiveDate::from_ymd_opt(1985, 1, 1).expect("a real date").and_time(NaiveTime::MIN);

/// Anonymised files keep the time of day and replace the date.
pub(crate) fn has_unknown_date(start: NaiveDateTime) -> bool {
    start.date() == UNKNOWN_START.date()
}

/// The best reading of the `date` and `time` fields and of the "Startdate" in the `recording` field.
pub(super) fn read_start(
    date: &str,
    time: &str,
    recording: &str,
    repairs: &mut Vec<String>,
) -> Option<NaiveDateTime> {
    let in_full =
        recording.split_whitespace().nth(1).and_then(|date| NaiveDate::parse_from_str(date, "%d-%b-%Y").ok());
    let in_full = in_full.filter(|&date| (1900..=9999).contains(&chrono::Datelike::year(&date)));
    let short = |month_first: bool| {
        let [first, second, year] = three_numbers(date)?;
        let (day, month) = if month_first { (second, first) } else { (first, second) };
        let year = if year < 85 { year + 2000 } else { year + 1900 };
        NaiveDate::from_ymd_opt(year as i32, month, day)
    };
    let swapped = || {
        let day = short(true)?;
        repairs.push(format!("The start date {} has its month first, and is read as {day}.", quoted(date)));
        Some(day)
    };
    let day = in_full.or_else(|| short(false)).or_else(swapped);
    let clock =
        three_numbers(time).and_then(|[hour, minute, second]| NaiveTime::from_hms_opt(hour, minute, second));
    let Some((day, clock)) = day.zip(clock) else {
        let start = quoted(format!("{date} {time}").trim());
        repairs.push(format!("The start {start} is no real date and time, so the clock time is unknown."));
        return None;
    };
    Some(day.and_time(clock)).filter(|&start| start != UNKNOWN_START)
}

/// Three numbers of up to two digits, with any separators or none.
fn three_numbers(field: &str) -> Option<[u32; 3]> {
    let mut parts: Vec<&str> =
        field.split(|c: char| !c.is_ascii_digit()).filter(|part| !part.is_empty()).collect();
    if let [digits] = parts[..]
        && digits.len() == 6
    {
        parts = vec![&digits[..2], &digits[2..4], &digits[4..]];
    }
    let numbers: Option<Vec<u32>> =
        parts.iter().map(|part| part.parse().ok().filter(|&number| number < 100)).collect();
    numbers?.try_into().ok()
}
