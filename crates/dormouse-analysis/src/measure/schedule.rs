//! What a cohort's row says of time: its `start`, its `lights_on` and its range of `hours`.

use dormouse_core::Member;

use crate::notes::Notes;
use crate::wording::{parse_range, parse_time_of_day};

/// Times of day are seconds after midnight. Each overrules the recording and the settings.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Schedule {
    pub start_s: Option<f64>,
    pub lights_on_s: Option<f64>,
    /// From the start of the recording.
    pub hours: Option<[f64; 2]>,
}

impl Schedule {
    /// One for each member, or why its row cannot be read.
    pub(crate) fn of_all(members: &[Member], notes: &mut Notes) -> Vec<Result<Self, String>> {
        let lights_on = |text: &str| clock_time(text).or_else(|| parse_time_of_day(text));
        let hours =
            |text: &str| parse_range(text.trim_end_matches(['h', 'H'])).filter(|[from, to]| from < to);
        let starts = column(members, &["start", "starttime"], "a time such as 07:00", clock_time, notes);
        let lights = column(members, &["lightson", "lighton"], "a time such as 07:00", lights_on, notes);
        let ranges = column(members, &["hours"], "a range such as 24-48", hours, notes);
        let rows = starts.into_iter().zip(lights).zip(ranges);
        rows.map(|((start, lights), hours)| Ok(Self { start_s: start?, lights_on_s: lights?, hours: hours? }))
            .collect()
    }
}

/// A column in which no value can be read is taken to mean something else, such as each recording's length.
fn column<T>(
    members: &[Member],
    keys: &[&str],
    wanted: &str,
    parse: impl Fn(&str) -> Option<T>,
    notes: &mut Notes,
) -> Vec<Result<Option<T>, String>> {
    let is_it =
        |name: &str| keys.contains(&name.replace(|letter: char| !letter.is_alphanumeric(), "").as_str());
    let read = |member: &Member| match member
        .traits
        .iter()
        .find(|(name, value)| is_it(name) && !Member::is_unknown(value))
    {
        None => Ok(None),
        Some((name, value)) => {
            parse(value).map(Some).ok_or_else(|| format!("its {name} \"{value}\" is not {wanted}"))
        }
    };
    let values: Vec<_> = members.iter().map(read).collect();
    match values.iter().find_map(|value| value.as_ref().err()) {
        Some(cause) if !values.iter().any(|value| matches!(value, Ok(Some(_)))) => {
            notes.alert(format!(
                "A column of the cohort is not used for timing: in the first row that fills it, {cause}"
            ));
            members.iter().map(|_| Ok(None)).collect()
        }
        _ => values,
    }
}

/// The time of day in `19:00`, `7:00:30 PM` or `2025-01-06T19:00`. The date plays no part in a light cycle.
fn clock_time(text: &str) -> Option<f64> {
    let lower = text.to_lowercase().replace(".m.", "m");
    let time = lower.split([' ', 't']).find(|part| part.contains(':'))?;
    let mut fields =
        time.trim_end_matches(['a', 'p', 'm', 'z']).split(':').map(|field| field.parse::<f64>().ok());
    let [mut hours, minutes] = [fields.next()??, fields.next()??];
    let seconds = fields.next().unwrap_or(Some(0.0))?;
    if hours <= 12.0 && (lower.ends_with("am") || lower.ends_with("pm")) {
        hours = hours % 12.0 + if lower.ends_with("pm") { 12.0 } else { 0.0 };
    }
    let is_valid =
        (0.0..24.0).contains(&hours) && [minutes, seconds].iter().all(|own| (0.0..60.0).contains(own));
    is_valid.then_some(hours * 3600.0 + minutes * 60.0 + seconds)
}

#[cfg(test)]
mod tests {
    use super::clock_time;

    #[test]
    fn a_start_is_read_as_spreadsheets_write_it() {
        for text in [
            "19:30",
            "19:30:00",
            "7:30 PM",
            "7:30:00 p.m.",
            "7:30pm",
            "2025-01-06T19:30",
            "6.1.2025 19:30",
            "6 Oct 2025 19:30",
        ] {
            assert_eq!(clock_time(text), Some(19.5 * 3600.0), "{text}");
        }
        assert_eq!(clock_time("12:05 AM"), Some(300.0));
        for text in ["2025-01-06", "7", "25:00", "7:75", "morning"] {
            assert_eq!(clock_time(text), None, "{text}");
        }
    }
}
