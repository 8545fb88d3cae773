//! Times as a lab reads them: by the wall clock, in Zeitgeber time, or elapsed when the start is unknown.

use chrono::{NaiveDateTime, TimeDelta, Timelike};

const DAY_S: f64 = 86_400.0;
const HOUR_S: f64 = 3_600.0;

/// The room's daily light schedule.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Lights {
    /// Seconds after midnight at which the lights go on: Zeitgeber time zero.
    pub(crate) on_s: f64,
    pub(crate) duration_s: f64,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Clock {
    pub(crate) start: Option<NaiveDateTime>,
    /// `None` for people, whose lights follow no schedule.
    pub(crate) lights: Option<Lights>,
    pub(crate) prefers_zeitgeber: bool,
}

impl Clock {
    fn start_of_day_s(self) -> Option<f64> {
        self.start
            .map(|start| f64::from(start.num_seconds_from_midnight()) + f64::from(start.nanosecond()) / 1e9)
    }

    /// Zeitgeber time at the start of the recording, when that is what is shown.
    fn zeitgeber_start_s(self) -> Option<f64> {
        let lights = if self.prefers_zeitgeber { self.lights? } else { return None };
        Some((self.start_of_day_s()? - lights.on_s).rem_euclid(DAY_S))
    }

    /// What this clock reads, in seconds, at the start of the recording.
    fn offset_s(self) -> f64 {
        self.zeitgeber_start_s().or(self.start_of_day_s()).unwrap_or(0.0)
    }

    /// What the readings mean, for the end of an axis.
    pub(crate) fn name(self) -> &'static str {
        match (self.zeitgeber_start_s(), self.start) {
            (Some(_), _) => "ZT",
            (None, Some(_)) => "clock",
            (None, None) => "elapsed",
        }
    }

    /// `14:34:08`, with tenths when there are any.
    pub(crate) fn reading(self, time_s: f64) -> String {
        let prefix = if self.zeitgeber_start_s().is_some() { "ZT " } else { "" };
        let has_tenths = ((time_s + self.offset_s()) * 10.0).round() % 10.0 != 0.0;
        format!("{prefix}{}", self.label(time_s, if has_tenths { 0.1 } else { 1.0 }))
    }

    /// `14:34:08.125`.
    pub(crate) fn exact_reading(self, time_s: f64) -> String {
        let thousandths = ((time_s + self.offset_s()) * 1e3).round().max(0.0);
        format!("{}.{:03}", self.reading((thousandths / 1e3).floor() - self.offset_s()), thousandths % 1e3)
    }

    /// `Mon 3 Mar 2025`, if the start is known.
    pub(crate) fn date(self, time_s: f64) -> Option<String> {
        Some(self.moment(time_s)?.format("%a %-d %b %Y").to_string())
    }

    fn moment(self, time_s: f64) -> Option<NaiveDateTime> {
        self.start?.checked_add_signed(TimeDelta::milliseconds((time_s * 1e3).round() as i64))
    }

    fn label(self, time_s: f64, step_s: f64) -> String {
        let tenths = ((time_s + self.offset_s()) * 10.0).round() as u64;
        let (hours, minutes, seconds) = (tenths / 36_000, tenths / 600 % 60, tenths / 10 % 60);
        let hours = if self.start.is_some() { hours % 24 } else { hours };
        // Without its seconds, an elapsed time would read as minutes and seconds.
        if step_s >= 60.0 && self.start.is_some() {
            format!("{hours:02}:{minutes:02}")
        } else if step_s >= 1.0 {
            format!("{hours:02}:{minutes:02}:{seconds:02}")
        } else {
            format!("{hours:02}:{minutes:02}:{seconds:02}.{}", tenths % 10)
        }
    }

    /// At most `most` round times between `start_s` and `end_s`, with their labels.
    pub(crate) fn ticks(self, start_s: f64, end_s: f64, most: f32) -> Vec<(f64, String)> {
        const STEPS_S: [f64; 21] = [
            0.2,
            0.5,
            1.0,
            2.0,
            4.0,
            5.0,
            10.0,
            15.0,
            30.0,
            60.0,
            120.0,
            300.0,
            600.0,
            900.0,
            1800.0,
            HOUR_S,
            2.0 * HOUR_S,
            3.0 * HOUR_S,
            6.0 * HOUR_S,
            12.0 * HOUR_S,
            DAY_S,
        ];
        let least_s = (end_s - start_s) / f64::from(most.max(1.0));
        let step_s =
            STEPS_S.into_iter().find(|&step| step >= least_s).unwrap_or((least_s / DAY_S).ceil() * DAY_S);
        let offset_s = self.offset_s();
        let first = ((start_s.max(0.0) + offset_s) / step_s - 1e-9).ceil() as u64;
        let times =
            (first..).map(|tick| tick as f64 * step_s - offset_s).take_while(|&time_s| time_s <= end_s);
        let label = |time_s: f64| {
            let starts_a_day = end_s - start_s > 1.5 * DAY_S && (time_s + offset_s).round() % DAY_S == 0.0;
            let day = if starts_a_day { self.moment(time_s) } else { None };
            day.map_or_else(|| self.label(time_s, step_s), |day| day.format("%-d %b").to_string())
        };
        times.map(|time_s| (time_s, label(time_s))).collect()
    }

    /// The starts and ends of the light periods that touch the first `duration_s`; `None` if unknown.
    pub(crate) fn light_periods(self, duration_s: f64) -> Option<impl Iterator<Item = (f64, f64)>> {
        let lights = self.lights?;
        let first_s = (lights.on_s - self.start_of_day_s()?).rem_euclid(DAY_S) - DAY_S;
        let onsets = (0..).map(move |day| first_s + f64::from(day) * DAY_S);
        Some(
            onsets
                .take_while(move |&on_s| on_s < duration_s)
                .map(move |on_s| (on_s, on_s + lights.duration_s)),
        )
    }

    /// The time at which this clock reads `text` (`14:30` or `14:30:08`): on the day of the recording
    /// given by `day`, counted from one, or else the nearest such time to `near_s`.
    pub(crate) fn time_of(self, text: &str, day: Option<u32>, near_s: f64, duration_s: f64) -> Option<f64> {
        let parts: Vec<f64> =
            text.split(':').map(|part| part.trim().replace(',', ".").parse().ok()).collect::<Option<_>>()?;
        let (hours, rest) = parts.split_first()?;
        let hours_allowed = if self.start.is_some() { 0.0..=24.0 } else { 0.0..=f64::MAX };
        if !hours_allowed.contains(hours)
            || rest.len() > 2
            || rest.iter().any(|part| !(0.0..60.0).contains(part))
        {
            return None;
        }
        let reading_s: f64 = parts.iter().zip([HOUR_S, 60.0, 1.0]).map(|(part, unit)| part * unit).sum();
        let first_s =
            if self.start.is_some() { (reading_s - self.offset_s()).rem_euclid(DAY_S) } else { reading_s };
        let days = match day {
            Some(day) => f64::from(day.checked_sub(1)?),
            None if self.start.is_none() => 0.0,
            None => ((near_s - first_s) / DAY_S)
                .round()
                .min(((duration_s - first_s) / DAY_S).ceil() - 1.0)
                .max(0.0),
        };
        Some(first_s + days * DAY_S).filter(|&time_s| time_s < duration_s)
    }
}

/// `4 s`, `22 min 32 s`, `3 h 5 min`, `10 d`: a length in its two largest units.
pub(crate) fn length(seconds: f64) -> String {
    if seconds < 59.95 {
        return format!("{} s", (seconds * 10.0).round() / 10.0);
    }
    let whole = seconds.round() as u64;
    let parts = match whole {
        ..3_600 => [(whole / 60, "min"), (whole % 60, "s")],
        3_600..172_800 => [(whole / 3_600, "h"), (whole / 60 % 60, "min")],
        _ => [(whole / 86_400, "d"), (whole / 3_600 % 24, "h")],
    };
    let parts = parts.iter().filter(|(count, _)| *count > 0).map(|(count, unit)| format!("{count} {unit}"));
    parts.collect::<Vec<_>>().join(" ")
}

#[cfg(test)]
mod tests {
    use super::*;

    fn starting_at_22_30() -> Clock {
        let lights = Lights { on_s: 7.0 * HOUR_S, duration_s: 12.0 * HOUR_S };
        Clock { start: "2025-03-03T22:30:00".parse().ok(), lights: Some(lights), prefers_zeitgeber: false }
    }

    #[test]
    fn readings_follow_the_clock_in_use() {
        let clock = starting_at_22_30();
        assert_eq!(clock.reading(7202.5), "00:30:02.5");
        assert_eq!(Clock { prefers_zeitgeber: true, ..clock }.reading(0.0), "ZT 15:30:00");
        assert_eq!(Clock { start: None, ..clock }.reading(26.0 * HOUR_S), "26:00:00");
    }

    #[test]
    fn ticks_fall_on_round_clock_times() {
        let ticks = starting_at_22_30().ticks(0.0, 3.0 * HOUR_S, 3.0);
        assert_eq!(ticks, [(1800.0, "23:00".into()), (5400.0, "00:00".into()), (9000.0, "01:00".into())]);
    }

    #[test]
    fn light_periods_are_placed_by_the_start_time() {
        let periods: Vec<_> = starting_at_22_30().light_periods(DAY_S).unwrap().collect();
        assert_eq!(periods.last(), Some(&(8.5 * HOUR_S, 20.5 * HOUR_S)));
    }

    #[test]
    fn a_typed_time_is_the_nearest_one_within_the_recording() {
        let time_of = |text, day, near_s| starting_at_22_30().time_of(text, day, near_s, 1.5 * DAY_S);
        assert_eq!(time_of("23:00", None, 0.0), Some(1800.0));
        assert_eq!(time_of("23:00", None, DAY_S), Some(DAY_S + 1800.0));
        assert_eq!(time_of("22:00", None, 1.49 * DAY_S), Some(DAY_S - 1800.0));
        assert_eq!(time_of("23:00", Some(3), 0.0), None);
        assert_eq!(time_of("23:75", None, 0.0), None);
        assert_eq!(time_of("nan:00", None, 0.0), None);
    }

    #[test]
    fn lengths_use_their_two_largest_units() {
        assert_eq!([2.5, 1352.0, DAY_S, 10.0 * DAY_S].map(length), ["2.5 s", "22 min 32 s", "24 h", "10 d"]);
    }
}
