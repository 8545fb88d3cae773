//! Dates and times as score files write them.

use std::borrow::Cow;

use chrono::{Month, NaiveDate, NaiveDateTime, NaiveTime, TimeDelta};

use super::parse_number;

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
        let text = with_colons(text);
        let colon = text.find(':')?;
        let (date, time) = text.split_at(text[..colon].trim_end_matches(|c: char| c.is_ascii_digit()).len());
        // Chinese, Japanese and Korean put the half of the day before the time.
        let halves =
            [("上午", "am"), ("午前", "am"), ("오전", "am"), ("下午", "pm"), ("午後", "pm"), ("오후", "pm")];
        let half =
            halves.into_iter().find_map(|(word, half)| Some((date.trim_end().strip_suffix(word)?, half)));
        let (date, half) = half.unwrap_or((date, ""));
        let (time, has_seconds) = parse_time(&format!("{time}{half}"))?;
        let date = date.trim_end_matches(['T', 't']).trim();
        // Natus counts the days of a study as `d1`, `d2`.
        let is_day_count = date.strip_prefix('d').is_some_and(|day| day.parse::<u8>().is_ok());
        let [day_first, month_first] =
            if date.is_empty() || is_day_count { [None; 2] } else { parse_date(date)? };
        Some(Self { time, has_seconds, day_first, month_first })
    }

    pub(crate) fn at(moment: NaiveDateTime) -> Self {
        let date = Some(moment.date());
        Self { time: moment.time(), has_seconds: true, day_first: date, month_first: date }
    }

    pub(crate) fn has_date(self) -> bool {
        self.day_first.or(self.month_first).is_some()
    }

    /// Its real readings, month first.
    pub(crate) fn readings(self, order: Option<DateOrder>) -> Vec<NaiveDateTime> {
        let orders = order.map_or(vec![DateOrder::MonthFirst, DateOrder::DayFirst], |order| vec![order]);
        let mut readings: Vec<NaiveDateTime> =
            orders.into_iter().filter_map(|order| self.read(order)).collect();
        readings.dedup();
        readings
    }

    pub(crate) fn read(self, order: DateOrder) -> Option<NaiveDateTime> {
        let date = if order == DateOrder::DayFirst { self.day_first } else { self.month_first };
        Some(date?.and_time(self.time))
    }
}

/// Some clinical systems write `22.05.30`. Alone that could be a date too, so its column has to tell.
fn with_colons(text: &str) -> Cow<'_, str> {
    let (before, last) = text.split_at(text.rfind(' ').map_or(0, |space| space + 1));
    let is_short = |part: &str| (1..=2).contains(&part.len());
    let parts: Vec<&str> = last.split(['.', ',']).collect();
    if !text.contains(':') && parts.len() >= 3 && parts[..3].iter().copied().all(is_short) {
        Cow::Owned(format!("{before}{}", last.replacen('.', ":", 2)))
    } else {
        Cow::Borrowed(text)
    }
}

fn parse_time(text: &str) -> Option<(NaiveTime, bool)> {
    let end = text.find(|c: char| !c.is_ascii_digit() && !":.,".contains(c)).unwrap_or(text.len());
    let parts: Vec<&str> = text[..end].split(':').collect();
    let second = match parts[..] {
        [_, _] => 0.0,
        [_, _, second] => parse_number(second)?,
        [_, _, second, milliseconds] if milliseconds.len() == 3 => {
            parse_number(&format!("{second}.{milliseconds}"))?
        }
        _ => return None,
    };
    let mut hour: u32 = parts[0].parse().ok()?;
    let rest = text[end..].trim().to_lowercase().replace(['.', ' '], "");
    let is_zone = rest.starts_with(['+', '-'])
        || ["utc", "gmt"].iter().any(|zone| rest.starts_with(zone))
        || ["", "z", "h", "uhr", "cet", "cest", "jst", "est", "edt", "cst", "cdt", "pst", "pdt"]
            .contains(&&*rest);
    if rest.starts_with("am") && hour <= 12 {
        hour %= 12;
    } else if rest.starts_with("pm") && hour <= 12 {
        hour = hour % 12 + 12;
    } else if !is_zone && rest != "pm" {
        return None;
    }
    let minute = NaiveTime::from_hms_opt(hour, parts[1].parse().ok()?, 0)?;
    let time = (0.0..60.0)
        .contains(&second)
        .then(|| minute + TimeDelta::microseconds((second * 1e6).round() as i64));
    Some((time?, parts.len() > 2))
}

/// The seconds in `25:00:30`, `0:30` (minutes and seconds) or pandas' `1 days 01:00:30`.
pub(crate) fn parse_elapsed(text: &str) -> Option<f64> {
    let text = super::narrow(text).to_lowercase();
    let (days, clock) = match text.split_once("day") {
        Some((days, clock)) => (parse_number(days)?, clock.trim_start_matches(['s', ','])),
        None => (0.0, &*text),
    };
    let parts: Option<Vec<f64>> = clock.split(':').map(parse_number).collect();
    let parts = parts.filter(|parts| (2..=3).contains(&parts.len()) && !clock.contains('-'))?;
    Some(days * 86_400.0 + parts.iter().fold(0.0, |sum, part| sum * 60.0 + part))
}

pub(crate) fn is_date(text: &str) -> bool {
    !text.contains(':') && parse_date(&super::narrow(text)).is_some()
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
        (None, [digits]) if digits.len() == 8 => [date(&digits[..4], &digits[4..6], &digits[6..]); 2],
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
        for text in [
            "2019-01-02T00:00:02.5Z",
            "2 Jan 2019 12:00:02,5 am",
            "02.01.2019 0:00:02.500",
            "02.01.19 00.00.02,5",
            "2019年1月2日 上午12:00:02:500",
            "20190102-00:00:02.5",
        ] {
            assert_eq!(readings(text), ["2019-01-02 00:00:02.500"; 2], "{text}");
        }
        assert_eq!(
            ["31/31/2019 10:00", "25:00:00", "Wake", "15:22:00:00", "22:00 W"].map(Stamp::parse),
            [None; 5]
        );
    }
}
