//! The time of each frame of a clip, as a NumPy array or a column of text gives it.

use std::path::Path;

use chrono::NaiveDateTime;

use crate::error::{Fault, InFile, Result, refuse};
use crate::text::{self, Dialect, SEPARATORS, Stamp};
use crate::{DateOrder, disk, npy};

#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct FrameTimes {
    /// The wall-clock time from which `values` count seconds. Without one, their origin and unit are unknown.
    pub origin: Option<NaiveDateTime>,
    /// One for each frame. They never fall.
    pub values: Vec<f64>,
}

pub fn read_frame_times(path: &Path) -> Result<FrameTimes> {
    let read = || {
        let times =
            if disk::head(path)?.starts_with(npy::MAGIC) { from_array(path)? } else { from_text(path)? };
        if times.values.len() < 2 {
            refuse!("it has the times of fewer than two frames");
        } else if let Some(frame) =
            times.values.windows(2).position(|pair| !(pair[0]..f64::MAX).contains(&pair[1]))
        {
            refuse!("the time of frame {} is missing, or earlier than the one before", frame + 2);
        }
        Ok(times)
    };
    read().in_file(path)
}

fn from_array(path: &Path) -> Result<FrameTimes, Fault> {
    let bytes = disk::read_whole(path)?;
    let header = npy::Header::read(&mut &bytes[..])?;
    if header.shape.iter().filter(|&&size| size > 1).count() > 1 {
        refuse!("it has several columns, where one time for each frame was expected");
    }
    let decode: fn([u8; 8]) -> f64 = match (header.kind, header.width) {
        ('f', 8) => f64::from_le_bytes,
        ('f', 4) => |bytes| f32::from_bits(u64::from_le_bytes(bytes) as u32).into(),
        ('i' | 'u', 4 | 8) => |bytes| i64::from_le_bytes(bytes) as f64,
        _ => refuse!("it does not hold plain numbers"),
    };
    let value = |stored: &[u8]| {
        let mut bytes = [0; 8];
        bytes[..stored.len()].copy_from_slice(stored);
        if header.is_big_endian {
            bytes[..stored.len()].reverse();
        }
        decode(bytes)
    };
    let values = bytes[header.length as usize..].chunks_exact(header.width as usize).map(value).collect();
    Ok(FrameTimes { origin: None, values })
}

/// The column of dates and times, or else the one of numbers that is no mere count of the frames.
fn from_text(path: &Path) -> Result<FrameTimes, Fault> {
    let text = text::read_text(path)?;
    let sample: Vec<&str> = text.lines().filter(|line| !line.trim().is_empty()).take(4).collect();
    let last = sample.last().copied().unwrap_or_default();
    // A comma in a single column is its decimal mark.
    let is_in_all =
        |separator: &u8| last.contains(char::from(*separator)) && sample[0].contains(char::from(*separator));
    let separator = SEPARATORS.iter().copied().find(is_in_all).unwrap_or(b'\t');
    let dialect = Dialect::of(&text, separator);
    let rows: Vec<Vec<String>> = sample.iter().map(|line| Dialect::split(line, separator)).collect();
    let [.., before, last] = &rows[..] else { refuse!("it has the times of fewer than two frames") };
    let moment = |cell: &str| Stamp::parse(cell)?.read(DateOrder::MonthFirst);
    let dated = last.iter().position(|cell| moment(cell).is_some());
    let is_time = |&column: &usize| {
        let step =
            dialect.number(&last[column]).zip(before.get(column).and_then(|cell| dialect.number(cell)));
        step.is_some_and(|(later, earlier)| later > earlier && (last.len() == 1 || later - earlier != 1.0))
    };
    let is_named =
        |column: &usize| rows[0].get(*column).is_some_and(|name| text::fold(name).contains("time"));
    let mut rising = (0..last.len()).filter(is_time);
    let Some(column) = dated.or_else(|| rising.clone().find(is_named)).or_else(|| rising.next()) else {
        refuse!("none of its columns holds dates with times, or rising numbers")
    };
    let (mut times, mut is_first) = (FrameTimes { origin: None, values: Vec::new() }, true);
    dialect.for_each_row(text.as_bytes(), 1, |row| {
        let value = match dated {
            Some(_) => {
                moment(row.cell(column)).map(|own| (own - *times.origin.get_or_insert(own)).as_seconds_f64())
            }
            None => row.try_number(column),
        };
        match (value, std::mem::take(&mut is_first)) {
            (Some(value), _) => times.values.push(value),
            (None, true) => {}
            (None, false) => refuse!("{} is no time", text::quoted(row.cell(column))),
        }
        Ok(())
    })?;
    Ok(times)
}
