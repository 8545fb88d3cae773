//! Dates and times as score files write them.

use chrono::{Month, NaiveDate, NaiveDateTime, NaiveTime, TimeDelta};

/// Which comes first in a date such as 04/12/2018.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum DateOrder {
    DayFirst,
    MonthFirst,
}

/// A time of day, with each reading of its date that is a real date.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Stamp {
    pub(crate) time: NaiveTime,
    /// Spreadsheets drop the seconds when they save a date.
    pub(crate) has_seconds: bool,
    day_first: Option<NaiveDate>,
    month_first: Option<NaiveDate>,
}

impl Stamp {
    /// A time with an optional date before it. A time zone after it is ignored: all times are wall-clock.
    pub(crate) fn parse(text: &str) -> Option<Self> {
        let text = super::narrow(text);
        let text = text.trim();
        let colon = text.find(':')?;
        let (date, time) = text.split_at(text[..colon].trim_end_matches(|c: char| c.is_ascii_digit()).len());
        let (time, has_seconds) = parse_time(time)?;
        let date = date.trim_end_matches('T').trim();
        let [day_first, month_first] = if date.is_empty() { [None; 2] } else { parse_date(date)? };
        Some(Self { time, has_seconds, day_first, month_first })
    }

    pub(crate) fn has_date(self) -> bool {
        self.day_first.or(self.month_first).is_some()
    }

    pub(crate) fn read(self, order: DateOrder) -> Option<NaiveDateTime> {
        let date = if order == DateOrder::DayFirst { self.day_first } else { self.month_first };
        Some(date?.and_time(self.time))
    }
}

fn parse_time(text: &str) -> Option<(NaiveTime, bool)> {
    let end = text.find(|c: char| !c.is_ascii_digit() && !":.,".contains(c)).unwrap_or(text.len());
    let mut parts = text[..end].split(':');
    let (mut hour, minute): (u32, u32) = (parts.next()?.parse().ok()?, parts.next()?.parse().ok()?);
    let seconds = parts.next().map(super::parse_number);
    match text[end..].trim_start().chars().next().map(|letter| letter.to_ascii_lowercase()) {
        Some('a') if hour <= 12 => hour %= 12,
        Some('p') if hour <= 12 => hour = hour % 12 + 12,
        _ => {}
    }
    let second = seconds.unwrap_or(Some(0.0)).filter(|second| (0.0..60.0).contains(second))?;
    let time =
        NaiveTime::from_hms_opt(hour, minute, 0)? + TimeDelta::microseconds((second * 1e6).round() as i64);
    Some((time, seconds.is_some()))
}

/// The date read day first and month first, of which at least one is real.
fn parse_date(text: &str) -> Option<[Option<NaiveDate>; 2]> {
    let month = text.split(|c: char| !c.is_ascii_alphabetic()).find_map(|word| word.parse::<Month>().ok());
    let parts: Vec<&str> =
        text.split(|c: char| !c.is_ascii_digit()).filter(|part| !part.is_empty()).collect();
    let date = |year: &str, month: &str, day: &str| {
        let year = match year.parse().ok()? {
            year @ 0..85 => year + 2000,
            year @ 85..100 => year + 1900,
            year @ 1000..=9999 => year,
            _ => return None,
        };
        NaiveDate::from_ymd_opt(year, month.parse().ok()?, day.parse().ok()?)
    };
    let readings = match (month.map(|month| month.number_from_month().to_string()), parts.as_slice()) {
        (Some(month), [year, day]) if year.len() == 4 => [date(year, &month, day); 2],
        (Some(month), [day, year]) => [date(year, &month, day); 2],
        (None, [year, month, day]) if year.len() == 4 => [date(year, month, day); 2],
        // No country writes the month first with dots.
        (None, [day, month, year]) if text.contains('.') => [date(year, month, day); 2],
        (None, [first, second, year]) => [date(year, second, first), date(year, first, second)],
        _ => return None,
    };
    readings.iter().any(Option::is_some).then_some(readings)
}

#[cfg(test)]
mod tests {
    use super::DateOrder::{DayFirst, MonthFirst};
    use super::Stamp;

    #[test]
    fn each_spelling_gives_its_real_readings() {
        let readings = |text| {
            let stamp = Stamp::parse(text).unwrap();
            [DayFirst, MonthFirst].map(|order| stamp.read(order).map_or(String::new(), |at| at.to_string()))
        };
        assert_eq!(readings("04/12/2018 11:00:11"), ["2018-12-04 11:00:11", "2018-04-12 11:00:11"]);
        assert_eq!(readings("1/28/22 2:34:27 PM"), ["", "2022-01-28 14:34:27"]);
        for text in ["2019-01-02T00:00:02.5Z", "2 Jan 2019 12:00:02,5 am", "02.01.2019 0:00:02.500"] {
            assert_eq!(readings(text), ["2019-01-02 00:00:02.500"; 2], "{text}");
        }
        assert_eq!(["31/31/2019 10:00", "25:00:00", "Wake"].map(Stamp::parse), [None; 3]);
    }
}
