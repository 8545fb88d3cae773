//! The "binary format": `structure.oebin` lists streams, each an interleaved `continuous.dat`, and events. Both
//! have the numbers of their samples beside them as NumPy arrays.

use std::fs::File;
use std::path::{Path, PathBuf};

use chrono::{DateTime, NaiveDateTime, TimeDelta};
use dormouse_core::Progress;
use serde::Deserialize;

use super::{line_name, own_folder, recordings_in, session_name, usual_unit};
use crate::bytes::Encoding;
use crate::error::{Fault, refuse};
use crate::rigs::events::Events;
use crate::rigs::stored::{Layout, StoredChannel, recording_of, whole_count};
use crate::rigs::timeline::Stamped;
use crate::rigs::{Opened, has_extension};
use crate::text::{decode_field, read_text};
use crate::{disk, limits, npy};

pub(super) const STRUCTURE: &str = "structure.oebin";
const SYNC_MESSAGES: &str = "sync_messages.txt";

#[derive(Deserialize)]
struct Structure {
    continuous: Vec<Stream>,
    #[serde(default)]
    events: Vec<Stream>,
}

#[derive(Deserialize)]
struct Stream {
    folder_name: String,
    sample_rate: f64,
    #[serde(default)]
    stream_name: String,
    #[serde(default)]
    channels: Vec<Listed>,
}

#[derive(Deserialize)]
struct Listed {
    channel_name: String,
    bit_volts: f64,
    #[serde(default)]
    units: String,
}

impl Stream {
    fn name(&self) -> &str {
        if self.stream_name.is_empty() { self.source() } else { &self.stream_name }
    }

    fn source(&self) -> &str {
        self.folder_name.split('/').next().unwrap_or_default()
    }
}

pub(in crate::rigs) fn main_file(path: &Path, _head: &[u8]) -> Option<PathBuf> {
    /// A stream's events lie deepest: `events/SOURCE/TTL/states.npy`.
    const MAX_DEPTH: usize = 4;
    let name = disk::file_name(path);
    if has_extension(path, &["oebin"]) {
        return Some(path.to_owned());
    } else if name == SYNC_MESSAGES {
        return Some(path.with_file_name(STRUCTURE)).filter(|structure| structure.is_file());
    } else if name.starts_with("settings") && has_extension(path, &["xml"]) {
        return recordings_in(&disk::folder_of(path).join(experiment_of_settings(&name))).into_iter().next();
    } else if !has_extension(path, &["dat", "npy"]) {
        return None;
    }
    let path = std::path::absolute(path).ok()?;
    let is_own =
        |folder: &&Path| ["continuous", "events", "spikes"].iter().any(|name| folder.ends_with(name));
    let mut structures =
        path.ancestors().take(MAX_DEPTH).filter(is_own).map(|own| own.with_file_name(STRUCTURE));
    structures.find(|structure| structure.is_file())
}

fn experiment_of_settings(name: &str) -> String {
    let number: String = name.chars().filter(char::is_ascii_digit).collect();
    format!("experiment{}", if number.is_empty() { "1" } else { &number })
}

/// A one-dimensional array. Its header's count is only written when recording stops, so the file's length decides.
struct Column {
    file: File,
    header: npy::Header,
    count: u64,
}

impl Column {
    /// The first of these files that holds values of this kind. The names differ between versions.
    fn open(folder: &Path, names: &[&str], kind: char) -> Option<Self> {
        names.iter().find_map(|name| {
            let (mut file, length) = disk::open(&folder.join(name)).ok()?;
            let header = npy::Header::read(&mut file).ok().filter(|header| header.kind == kind)?;
            let count = length.checked_sub(header.length)?.checked_div(header.width)?;
            Some(Self { file, header, count })
        })
    }

    fn sample_numbers(folder: &Path) -> Option<Self> {
        Self::open(folder, &["sample_numbers.npy", "timestamps.npy"], 'i')
    }

    fn bytes(&self, index: u64) -> Result<Vec<u8>, Fault> {
        let mut bytes = vec![0; self.header.width as usize];
        disk::read_at(&self.file, self.header.length + index * self.header.width, &mut bytes)?;
        Ok(bytes)
    }

    fn integer(&self, index: u64) -> Result<i64, Fault> {
        let bytes = self.bytes(index)?;
        let sign = bytes.last().map_or(0, |highest| i64::from(highest.cast_signed() >> 7));
        Ok(bytes.iter().rev().fold(sign, |number, &byte| number << 8 | i64::from(byte)))
    }
}

pub(in crate::rigs) fn open(path: &Path) -> Result<Opened, Fault> {
    let structure: Structure = serde_json::from_str(&read_text(path)?)
        .map_err(|error| Fault::new(format_args!("its Open Ephys description is damaged: {error}")))?;
    let folder = disk::folder_of(path).to_owned();
    let samples_of =
        |stream: &Stream| folder.join("continuous").join(&stream.folder_name).join("continuous.dat");
    let (streams, missing): (Vec<Stream>, Vec<Stream>) = structure
        .continuous
        .into_iter()
        .partition(|stream| samples_of(stream).is_file() && !stream.channels.is_empty());
    if streams.is_empty() {
        refuse!(
            "no continuous.dat that it lists is in the folder \"continuous\" beside it; copy the whole folder"
        );
    }
    limits::check_channels(streams.iter().map(|stream| stream.channels.len()).sum())?;
    let mut repairs: Vec<String> = missing
        .iter()
        .map(|stream| format!("The stream {} has no file of samples.", stream.name()))
        .collect();
    let has_several = streams.len() > 1;
    let mut channels = Vec::new();
    let mut clocks = Vec::new();
    for stream in streams {
        let file = samples_of(&stream);
        let step = 2 * stream.channels.len() as u64;
        let samples = whole_count(&file, std::fs::metadata(&file)?.len(), step, &mut repairs);
        let numbers = Column::sample_numbers(disk::folder_of(&file)).filter(|numbers| numbers.count > 0);
        let stamped = stamps(numbers.as_ref(), samples)?;
        repairs.extend(stamped.remark());
        for (index, listed) in (0..).zip(&stream.channels) {
            let name = &listed.channel_name;
            channels.push(StoredChannel {
                label: if has_several { format!("{name} ({})", stream.name()) } else { name.clone() },
                unit: if listed.units.is_empty() {
                    usual_unit(name).to_owned()
                } else {
                    listed.units.clone()
                },
                rate_hz: stream.sample_rate,
                file: file.clone(),
                layout: Layout::Even { first: 2 * index, step },
                encoding: Encoding::I16,
                gain: listed.bit_volts,
                offset: 0.0,
                runs: stamped.runs.clone(),
            });
        }
        if numbers.is_none() {
            let name = stream.name();
            repairs.push(format!(
                "The stream {name} has no sample numbers, so its gaps and events are not known."
            ));
        } else {
            clocks.push((stream, stamped));
        }
    }
    let mut recording = recording_of(session_name(path), channels, repairs)?;
    recording.start = start_of(&folder);
    let read_events = move |events: &mut Events, progress: &Progress| {
        for source in &structure.events {
            progress.check()?;
            let is_its = |(stream, _): &&(Stream, Stamped)| {
                stream.source() == source.source() || stream.name() == source.name()
            };
            let has_its_rate = |(stream, _): &&(Stream, Stamped)| stream.sample_rate == source.sample_rate;
            if let Some((stream, stamped)) =
                clocks.iter().find(is_its).or_else(|| clocks.iter().find(has_its_rate))
            {
                let seconds = |stamp| stamped.place(stamp) / stream.sample_rate;
                let suffix = if has_several { format!(" ({})", stream.name()) } else { String::new() };
                read_events(&folder.join("events").join(&source.folder_name), &suffix, seconds, events)?;
            }
        }
        Ok(())
    };
    Ok(Opened { recording, read_events: Box::new(read_events) })
}

/// Samples that have no number, as after a crash, are taken to follow the last that has one.
fn stamps(numbers: Option<&Column>, samples: u64) -> Result<Stamped, Fault> {
    let stamp = |sample: u64| {
        let Some(numbers) = numbers else { return Ok(sample.cast_signed()) };
        let known = sample.min(numbers.count - 1);
        Ok(numbers.integer(known)?.wrapping_add((sample - known).cast_signed()))
    };
    Stamped::search(samples, 1, stamp(0)?, stamp)
}

fn read_events(
    folder: &Path,
    suffix: &str,
    seconds: impl Fn(i64) -> f64,
    events: &mut Events,
) -> Result<(), Fault> {
    let Some(numbers) = Column::sample_numbers(folder) else { return Ok(()) };
    if let Some(states) = Column::open(folder, &["states.npy", "channel_states.npy"], 'i') {
        for index in 0..numbers.count.min(states.count) {
            let state = states.integer(index)?;
            events.edge(
                &(line_name(state.unsigned_abs()) + suffix),
                seconds(numbers.integer(index)?),
                state > 0,
            );
        }
    } else if let Some(texts) = Column::open(folder, &["text.npy"], 'S') {
        for index in 0..numbers.count.min(texts.count) {
            let bytes = texts.bytes(index)?;
            let text = decode_field(bytes.split(|&byte| byte == 0).next().unwrap_or_default());
            events.add(seconds(numbers.integer(index)?), 0.0, &text);
        }
    }
    Ok(())
}

/// A recording's own time is in UTC. The experiment's settings have the local time at which its first began.
fn start_of(recording: &Path) -> Option<NaiveDateTime> {
    const ZONE_STEP_S: f64 = 900.0;
    const SLACK_S: f64 = 60.0;
    let recording = std::path::absolute(recording).ok()?;
    let experiment = recording.parent()?;
    let settings = match own_folder(experiment)? {
        (_, 1) => "settings.xml".to_owned(),
        (_, number) => format!("settings_{number}.xml"),
    };
    let settings = read_text(&experiment.with_file_name(settings)).ok()?;
    let (date, _) = settings.split_once("<DATE>")?.1.split_once('<')?;
    let local = NaiveDateTime::parse_from_str(date.trim(), "%d %b %Y %H:%M:%S").ok()?;
    let first = experiment.join("recording1");
    let Some(first_utc) = utc_start(&first) else { return (recording == first).then_some(local) };
    let ahead_s = (local - first_utc).as_seconds_f64();
    let zone_s = (ahead_s / ZONE_STEP_S).round() * ZONE_STEP_S;
    if (ahead_s - zone_s).abs() > SLACK_S || zone_s.abs() > 14.0 * 3600.0 {
        return None;
    }
    utc_start(&recording)?.checked_add_signed(TimeDelta::seconds(zone_s as i64))
}

fn utc_start(recording: &Path) -> Option<NaiveDateTime> {
    let text = read_text(&recording.join(SYNC_MESSAGES)).ok()?;
    let milliseconds = text.split_once("1970 UTC):")?.1.split_whitespace().next()?.parse().ok()?;
    Some(DateTime::from_timestamp_millis(milliseconds)?.naive_utc())
}
