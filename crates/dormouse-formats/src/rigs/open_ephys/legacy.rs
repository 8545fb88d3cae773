//! The "Open Ephys format": a `.continuous` file for each channel, with a text header and then stamped records.

use std::fs::File;
use std::io::{BufReader, Read};
use std::path::{Path, PathBuf};

use chrono::{NaiveDate, NaiveDateTime};
use dormouse_core::Progress;

use super::{line_name, session_name, usual_unit};
use crate::bytes::{Encoding, Fields};
use crate::error::{Fault, refuse};
use crate::rigs::events::Events;
use crate::rigs::stored::{Layout, StoredChannel, recording_of, whole_count};
use crate::rigs::timeline::Stamped;
use crate::rigs::{Opened, has_extension};
use crate::text::{decode_field, parse_number, read_text};
use crate::{disk, limits};

const MAGIC: &[u8] = b"header.format = 'Open Ephys Data Format'";
const HEADER_BYTES: u64 = 1024;
const PER_RECORD: u64 = 1024;
/// The timestamp, the number of samples and the number of the recording.
const RECORD_HEAD_BYTES: u64 = 12;
const RECORD_END: [u8; 10] = [0, 1, 2, 3, 4, 5, 6, 7, 8, 255];
const RECORD_BYTES: u64 = RECORD_HEAD_BYTES + 2 * PER_RECORD + RECORD_END.len() as u64;

struct Header {
    path: PathBuf,
    text: String,
}

impl Header {
    fn read(path: &Path) -> Option<Self> {
        let mut bytes = Vec::new();
        File::open(path).ok()?.take(HEADER_BYTES).read_to_end(&mut bytes).ok()?;
        bytes.starts_with(MAGIC).then(|| Self { path: path.to_owned(), text: decode_field(&bytes) })
    }

    fn get(&self, key: &str) -> &str {
        let value = self.text.split_once(&format!("header.{key} = ")).map_or("", |(_, rest)| rest);
        value.split(';').next().unwrap_or_default().trim().trim_matches('\'')
    }

    fn holds_samples(&self) -> bool {
        self.get("channelType") == "Continuous" || has_extension(&self.path, &["continuous"])
    }

    /// Early versions write the time without colons or padding, so that it can have several readings.
    fn created(&self) -> Vec<NaiveDateTime> {
        let Some((date, time)) = self.get("date_created").split_once(' ') else { return Vec::new() };
        let Ok(date) = NaiveDate::parse_from_str(date, "%d-%b-%Y") else { return Vec::new() };
        let digits = time.replace(':', "");
        let reading = |(first, second): (usize, usize)| {
            let parts = [digits.get(..first)?, digits.get(first..second)?, digits.get(second..)?];
            let is_possible = |part: &&str| digits.len() == 6 || part.len() == 1 || !part.starts_with('0');
            if parts[2].len() > 2 || !parts.iter().all(is_possible) {
                return None;
            }
            date.and_hms_opt(parts[0].parse().ok()?, parts[1].parse().ok()?, parts[2].parse().ok()?)
        };
        [(2, 4), (2, 3), (1, 3), (1, 2)].into_iter().filter_map(reading).collect()
    }

    /// A folder can hold several experiments. The files of one are created within moments.
    fn is_of_same_recording(&self, other: &Self) -> bool {
        const SLACK_S: i64 = 2;
        let others = other.created();
        self.get("date_created") == other.get("date_created")
            || self.created().iter().any(|a| others.iter().any(|b| (*a - *b).num_seconds().abs() <= SLACK_S))
    }

    /// Labs rename the files to say what each channel is, and the header keeps the number.
    fn label(&self) -> String {
        let channel = self.get("channel");
        let stem = disk::file_stem(&self.path);
        let after_processor = stem.split_once('_').filter(|(id, _)| id.parse::<u16>().is_ok());
        let Some((_, name)) = after_processor else { return stem };
        let without_experiment = name.rsplit_once('_').filter(|(_, number)| number.parse::<u16>().is_ok());
        let has_channel = |name: &str| name.ends_with(channel) || name.parse::<u16>().is_ok();
        if !channel.is_empty()
            && (has_channel(name) || without_experiment.is_some_and(|(name, _)| has_channel(name)))
        {
            channel.to_owned()
        } else {
            name.to_owned()
        }
    }
}

/// Those of the files in the folder that have this extension, in natural order.
fn headers_in(folder: &Path, extension: &str) -> Vec<Header> {
    let mut paths = disk::files_in(folder).unwrap_or_default();
    paths.retain(|path| has_extension(path, &[extension]));
    paths.sort_by(|a, b| natord::compare(&disk::file_name(a), &disk::file_name(b)));
    paths.iter().filter_map(|path| Header::read(path)).collect()
}

fn channels_of(own: Header) -> Vec<Header> {
    let mut headers = headers_in(disk::folder_of(&own.path), "continuous");
    headers.retain(|header| header.is_of_same_recording(&own));
    // So that the main file has the same form as the path that was given.
    headers
        .iter_mut()
        .for_each(|header| header.path = own.path.with_file_name(disk::file_name(&header.path)));
    if own.holds_samples() && headers.iter().all(|header| header.path != own.path) {
        return vec![own];
    }
    headers
}

pub(super) fn recordings_in(folder: &Path) -> Vec<PathBuf> {
    let mut firsts: Vec<Header> = Vec::new();
    for header in headers_in(folder, "continuous") {
        if !firsts.iter().any(|first| first.is_of_same_recording(&header)) {
            firsts.push(header);
        }
    }
    firsts.into_iter().map(|header| header.path).collect()
}

pub(in crate::rigs) fn main_file(path: &Path, head: &[u8]) -> Option<PathBuf> {
    if head.starts_with(MAGIC) {
        return channels_of(Header::read(path)?).into_iter().next().map(|first| first.path);
    }
    let is_companion = has_extension(path, &["events", "timestamps", "openephys", "continuous"])
        || disk::file_name(path).starts_with("settings") && has_extension(path, &["xml"]);
    if !is_companion {
        return None;
    }
    let first = recordings_in(disk::folder_of(path)).into_iter().next()?;
    Some(path.with_file_name(disk::file_name(&first)))
}

/// The records of one channel's file.
struct Records {
    file: File,
    count: u64,
}

impl Records {
    fn open(path: &Path, repairs: &mut Vec<String>) -> Result<Self, Fault> {
        let (file, length) = disk::open(path)?;
        let count = whole_count(path, length.saturating_sub(HEADER_BYTES), RECORD_BYTES, repairs);
        let mut records = Self { file, count };
        if count > 0 && !records.is_whole(count - 1)? {
            // Bytes that were lost shift all the records after them.
            let mut whole = 0;
            let mut damaged = count - 1;
            while whole < damaged {
                let middle = whole.midpoint(damaged);
                if records.is_whole(middle)? { whole = middle + 1 } else { damaged = middle }
            }
            records.count = whole;
            let name = disk::file_name(path);
            repairs.push(format!(
                "{name} is damaged after {whole} of its {count} records, and is read up to there."
            ));
        }
        Ok(records)
    }

    fn is_whole(&self, record: u64) -> Result<bool, Fault> {
        let mut end = [0; RECORD_END.len()];
        disk::read_at(&self.file, HEADER_BYTES + (record + 1) * RECORD_BYTES - end.len() as u64, &mut end)?;
        Ok(end == RECORD_END)
    }

    fn stamp(&self, record: u64) -> Result<i64, Fault> {
        let mut bytes = [0; 8];
        disk::read_at(&self.file, HEADER_BYTES + record * RECORD_BYTES, &mut bytes)?;
        Ok(i64::from_le_bytes(bytes))
    }
}

pub(in crate::rigs) fn open(path: &Path) -> Result<Opened, Fault> {
    let Some(own) = Header::read(path) else { refuse!("its Open Ephys header is damaged") };
    let headers = channels_of(own);
    limits::check_channels(headers.len())?;
    let mut repairs = Vec::new();
    for other in disk::files_in(disk::folder_of(path)).unwrap_or_default() {
        if has_extension(&other, &["continuous"]) && Header::read(&other).is_none() {
            repairs.push(format!("{} has no header, and is left out.", disk::file_name(&other)));
        }
    }
    // Each with its rate and its first stamp.
    let mut files = Vec::new();
    for header in &headers {
        let Some(rate_hz) = parse_number(header.get("sampleRate")) else {
            refuse!("the header of {} gives no sampling rate", disk::file_name(&header.path))
        };
        let records = Records::open(&header.path, &mut repairs)?;
        let first = if records.count > 0 { records.stamp(0)? } else { i64::MAX };
        files.push((records, rate_hz, first));
    }
    let mut channels: Vec<StoredChannel> = Vec::new();
    let mut clock = None;
    for (header, (records, rate_hz, _)) in headers.iter().zip(&files) {
        // Streams of different rates count their samples apart, and start together.
        let origin = files.iter().filter(|other| other.1 == *rate_hz).map(|other| other.2).min().unwrap_or(0);
        let stamped = Stamped::search(records.count, PER_RECORD, origin, |record| records.stamp(record))?;
        repairs.extend(stamped.remark().filter(|remark| !repairs.contains(remark)));
        channels.push(StoredChannel {
            label: header.label(),
            unit: usual_unit(header.get("channel")).to_owned(),
            rate_hz: *rate_hz,
            file: header.path.clone(),
            layout: Layout::Blocks {
                first: HEADER_BYTES + RECORD_HEAD_BYTES,
                per_block: PER_RECORD,
                step: RECORD_BYTES,
            },
            encoding: Encoding::I16BigEndian,
            gain: parse_number(header.get("bitVolts")).unwrap_or(0.0),
            offset: 0.0,
            runs: stamped.runs.clone(),
        });
        if clock.is_none() && records.count > 0 {
            clock = Some((stamped, *rate_hz));
        }
    }
    let is_one_stream = files.iter().all(|(_, rate_hz, _)| *rate_hz == files[0].1);
    let clock = clock.filter(|_| is_one_stream);
    if !is_one_stream {
        repairs.push("Its events are left out, since its samples are not counted by one clock.".to_owned());
    }
    let mut recording = recording_of(session_name(path), channels, repairs)?;
    let Some(first) = headers.into_iter().next() else { refuse!("it holds no samples") };
    recording.start = <[_; 1]>::try_from(first.created()).ok().map(|[start]| start);
    let read_events = move |events: &mut Events, _: &Progress| {
        let Some((stamped, rate_hz)) = clock else { return Ok(()) };
        read_events(&first, |stamp| stamped.place(stamp) / rate_hz, events)
    };
    Ok(Opened { recording, read_events: Box::new(read_events) })
}

fn read_events(own: &Header, seconds: impl Fn(i64) -> f64, events: &mut Events) -> Result<(), Fault> {
    const TTL: u8 = 3;
    let folder = disk::folder_of(&own.path);
    // The messages have no header. Like the other files of a later experiment, theirs ends with its number.
    let mut messages = "messages.events".to_owned();
    for header in headers_in(folder, "events").iter().filter(|header| header.is_of_same_recording(own)) {
        let stem = disk::file_stem(&header.path);
        if let Some(experiment) = stem.rsplit('_').next().and_then(|number| number.parse::<u16>().ok()) {
            messages = format!("messages_{experiment}.events");
        }
        let mut file = BufReader::new(File::open(&header.path)?);
        file.seek_relative(HEADER_BYTES.cast_signed())?;
        let mut record = [0; 16];
        while file.read_exact(&mut record).is_ok() {
            let [.., event_type, _processor, state, line, _, _] = record;
            if event_type == TTL {
                events.edge(
                    &line_name(u64::from(line) + 1),
                    seconds(Fields::at(&record, 0).i64()?),
                    state != 0,
                );
            }
        }
    }
    for line in read_text(&folder.join(messages)).unwrap_or_default().lines() {
        let Some((stamp, text)) = line.split_once([',', ' ']) else { continue };
        let is_routine =
            ["software time", "start time"].iter().any(|words| text.to_lowercase().contains(words));
        if !is_routine && let Ok(stamp) = stamp.parse() {
            events.add(seconds(stamp), 0.0, text);
        }
    }
    Ok(())
}
