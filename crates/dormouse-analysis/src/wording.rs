//! Numbers and lists as people write them.

use std::fmt::Display;

/// To `digits` significant digits, without trailing zeros. Whole numbers keep all their digits.
pub(crate) fn significant(value: f64, digits: i32) -> String {
    let text = match value.abs() {
        0.0 => return "0".to_owned(),
        size if !size.is_finite() => return "–".to_owned(),
        size @ 1e-4..1e6 => {
            let decimals = (digits - 1 - size.log10().floor() as i32).max(0) as usize;
            trimmed(&format!("{value:.decimals$}")).to_owned()
        }
        _ => {
            let text = format!("{value:.*e}", (digits - 1).max(0) as usize);
            let (mantissa, exponent) = text.split_once('e').unwrap_or((&text, "0"));
            format!("{}e{exponent}", trimmed(mantissa))
        }
    };
    text.replace('-', "−")
}

fn trimmed(number: &str) -> &str {
    if number.contains('.') { number.trim_end_matches('0').trim_end_matches('.') } else { number }
}

/// `12.30 ± 0.41`, both as exact as two digits of the error; or the value alone when the error is unknown.
pub(crate) fn with_error(value: f64, error: f64) -> String {
    match error {
        1e-4..1e5 => {
            let decimals = (1.0 - error.log10().floor()).max(0.0) as usize;
            format!("{value:.decimals$} ± {error:.decimals$}").replace('-', "−")
        }
        _ if error.is_finite() => format!("{} ± {}", significant(value, 3), significant(error, 2)),
        _ => significant(value, 3),
    }
}

/// `a`, `a and b`, `a, b and c`.
pub(crate) fn listed(items: impl IntoIterator<Item = impl Display>) -> String {
    let items: Vec<String> = items.into_iter().map(|item| item.to_string()).collect();
    match items.as_slice() {
        [rest @ .., last] if !rest.is_empty() => format!("{} and {last}", rest.join(", ")),
        _ => items.concat(),
    }
}

/// `1 animal`, `20 animals`.
pub(crate) fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// Seconds after midnight as `07:00`.
pub(crate) fn time_of_day(seconds: f64) -> String {
    let minutes = (seconds / 60.0).round() as i64;
    format!("{:02}:{:02}", (minutes / 60).rem_euclid(24), minutes.rem_euclid(60))
}

/// Reads `7`, `07:00` or `19:30` as seconds after midnight.
pub fn parse_time_of_day(text: &str) -> Option<f64> {
    let (hours, minutes) = text.split_once(':').unwrap_or((text, "0"));
    match (hours.trim().parse::<u32>(), minutes.trim().parse::<u32>()) {
        (Ok(hours @ ..24), Ok(minutes @ ..60)) => Some(f64::from(hours * 3600 + minutes * 60)),
        _ => None,
    }
}

/// Reads `0.5-4`, `0,5–4` or `24 to 48`.
pub fn parse_range(text: &str) -> Option<[f64; 2]> {
    let number =
        |text: &str| text.trim().replace(',', ".").parse().ok().filter(|number: &f64| number.is_finite());
    let (low, high) = text.split_once(['-', '–']).or_else(|| text.split_once(" to "))?;
    Some([number(low)?, number(high)?])
}

/// `6 h`, `30 min`.
pub(crate) fn duration(seconds: f64) -> String {
    match seconds {
        ..60.0 => format!("{seconds} s"),
        ..3600.0 => format!("{} min", seconds / 60.0),
        _ => format!("{} h", significant(seconds / 3600.0, 3)),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_are_short_and_exact_enough() {
        let texts =
            [0.30000000004, -12.345, 21600.0, 100.0, 2.5e-12, -0.0].map(|value| significant(value, 3));
        assert_eq!(texts, ["0.3", "−12.3", "21600", "100", "2.5e−12", "0"]);
    }
}
