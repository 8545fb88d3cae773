//! What a MATLAB file has beside its signals: the time at which they start, and Spike2's channels of events.

use std::path::Path;

use chrono::{DateTime, NaiveDate, NaiveDateTime, TimeDelta};
use dormouse_core::Annotation;

use crate::error::Fault;
use crate::limits;
use crate::mat::{Inventory, Variable, read_values};
use crate::text::{Stamp, column_key};

const STARTS: [&str; 8] =
    ["start", "starttime", "startdate", "startdatetime", "recordingstart", "recstart", "datetime", "time"];

/// From MATLAB's count of days since the year 0.
pub(super) fn from_datenum(day: f64) -> Option<NaiveDateTime> {
    const DAYS_TO_1970: f64 = 719_529.0;
    let since_1970 = DateTime::from_timestamp_millis(((day - DAYS_TO_1970) * 86_400e3).round() as i64)?;
    Some(since_1970.naive_utc())
}

/// A date and time as text, as a date number or as a date vector. It counts only if the file has no other.
pub(super) fn start(inventory: &Inventory) -> Option<NaiveDateTime> {
    let named = inventory.all().filter(|variable| STARTS.contains(&&*column_key(variable.name())));
    let mut starts: Vec<NaiveDateTime> = named.filter_map(|variable| moment(inventory, variable)).collect();
    starts.dedup();
    <[_; 1]>::try_from(starts).ok().map(|[start]| start)
}

fn moment(inventory: &Inventory, variable: &Variable) -> Option<NaiveDateTime> {
    match variable.head[..] {
        // From 1990 to 2100. A whole number is a date without a time, or the index of a sample.
        [day] if (726_834.0..767_011.0).contains(&day) && day.fract() != 0.0 => from_datenum(day),
        [year, month, day, hour, minute, second]
            if (1990.0..2100.0).contains(&year) && (0.0..60.0).contains(&second) =>
        {
            let date = NaiveDate::from_ymd_opt(year as i32, month as u32, day as u32)?;
            Some(
                date.and_hms_opt(hour as u32, minute as u32, 0)?
                    + TimeDelta::milliseconds((second * 1e3) as i64),
            )
        }
        [] => {
            let stamp = Stamp::parse(inventory.texts(&variable.path).first()?)?;
            <[_; 1]>::try_from(stamp.readings(None)).ok().map(|[start]| start)
        }
        _ => None,
    }
}

/// Whether the variable is a field of a struct in which Spike2 lists events, markers or spikes.
pub(super) fn is_of_events(inventory: &Inventory, variable: &Variable) -> bool {
    ["resolution", "times"]
        .iter()
        .all(|field| inventory.get(&format!("{}.{field}", variable.parent())).is_some())
}

/// The events of those structs, which count from `origin_s` on.
pub(super) fn events(path: &Path, inventory: &Inventory, origin_s: f64) -> Result<Vec<Annotation>, Fault> {
    let mut events = Vec::new();
    let is_listed = |own: &&Variable| own.name() == "times" && own.len() > 0 && is_of_events(inventory, own);
    for times in inventory.numbers().filter(is_listed) {
        let field = |name: &str| format!("{}.{name}", times.parent());
        let is_spikes = inventory.get(&field("values")).is_some();
        if is_spikes || times.len() > (limits::ANNOTATIONS - events.len()) as u64 {
            continue;
        }
        let title = inventory.texts(&field("title")).pop().unwrap_or_else(|| times.parent().to_owned());
        let texts = inventory.texts(&field("text"));
        for (index, time_s) in read_values(path, &times.path)?.into_iter().enumerate() {
            let text =
                texts.get(index).filter(|_| texts.len() as u64 == times.len()).unwrap_or(&title).clone();
            if (0.0..limits::DURATION_S).contains(&(time_s - origin_s)) {
                events.push(Annotation { onset_s: time_s - origin_s, duration_s: 0.0, text });
            }
        }
    }
    events.sort_by(|a, b| a.onset_s.total_cmp(&b.onset_s));
    Ok(events)
}
