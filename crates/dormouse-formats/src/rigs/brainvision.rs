//! BrainVision: a text header (`.vhdr`) that names a file of samples (`.eeg`) and one of markers (`.vmrk`).

use std::path::{Path, PathBuf};
use std::sync::Arc;

use chrono::{NaiveDateTime, TimeDelta};
use dormouse_core::Progress;

use super::events::Events;
use super::stored::{Layout, StoredChannel, recording_of, whole_count};
use super::timeline::{Run, push_run};
use super::{Opened, has_extension};
use crate::bytes::Encoding;
use crate::error::{Fault, refuse};
use crate::text::{decode_field, parse_number};
use crate::{disk, limits};

fn is_header(head: &[u8]) -> bool {
    let line = String::from_utf8_lossy(&head[..head.len().min(80)]).replace(' ', "");
    line.trim_start_matches('\u{feff}').starts_with("BrainVision") && line.contains("HeaderFile")
}

pub(super) fn main_file(path: &Path, head: &[u8]) -> Option<PathBuf> {
    if is_header(head) {
        return Some(path.to_owned());
    } else if !has_extension(path, &["eeg", "dat", "vmrk"]) {
        return None;
    }
    let namesake = path.with_extension("vhdr");
    if disk::head(&namesake).is_ok_and(|head| is_header(&head)) {
        return Some(namesake);
    }
    let name = disk::file_name(path);
    let names_it = |other: &PathBuf| {
        has_extension(other, &["vhdr"])
            && Entries::read(other).is_ok_and(|header| header.0.iter().any(|(_, value)| *value == name))
    };
    disk::files_in(disk::folder_of(path)).ok()?.into_iter().filter(names_it).min()
}

/// The `key=value` lines of a header or a marker file, with their keys in lower case.
struct Entries(Vec<(String, String)>);

impl Entries {
    fn read(path: &Path) -> Result<Self, Fault> {
        let bytes = disk::read_whole(path)?;
        let mut entries = Vec::new();
        let mut is_wanted = true;
        for line in bytes.split(|&byte| byte == b'\n') {
            let line = decode_field(line.trim_ascii());
            if line.starts_with('[') {
                // The electrodes' coordinates have the channels' keys, and the comment is free text.
                is_wanted = line.to_lowercase().contains("infos") && !line.to_lowercase().contains("user");
            } else if is_wanted && let Some((key, value)) = line.split_once('=') {
                entries.push((key.trim().to_lowercase(), value.trim().to_owned()));
            }
        }
        Ok(Self(entries))
    }

    fn get(&self, key: &str) -> Option<&str> {
        self.0.iter().find(|(own, _)| own.eq_ignore_ascii_case(key)).map(|(_, value)| value.as_str())
    }

    fn is(&self, key: &str, value: &str) -> bool {
        self.get(key).is_some_and(|own| own.eq_ignore_ascii_case(value))
    }

    fn number(&self, key: &str) -> Result<f64, Fault> {
        let number = self.get(key).and_then(parse_number).filter(|number| *number > 0.0);
        number.ok_or_else(|| Fault::new(format_args!("its header gives no {key}")))
    }

    /// People rename the three files and leave the names within the header as they were.
    fn file(&self, key: &str, header: &Path, repairs: &mut Vec<String>) -> Result<PathBuf, String> {
        let written = self.get(key).unwrap_or_default().rsplit(['/', '\\']).next().unwrap_or_default();
        let named = header.with_file_name(written.replace("$b", &disk::file_stem(header)));
        let namesake = header.with_extension(named.extension().unwrap_or_default());
        if named == namesake || !namesake.is_file() || written.is_empty() {
            return if named.is_file() { Ok(named) } else { Err(written.to_owned()) };
        }
        let used = disk::file_name(&namesake);
        repairs.push(format!(
            "The header names {written}, but {used}, which has the header's own name, is used."
        ));
        Ok(namesake)
    }
}

/// The fields of an entry, in which `\1` stands for a comma.
fn fields<const N: usize>(value: &str) -> [String; N] {
    let mut fields = value.split(',');
    std::array::from_fn(|_| fields.next().unwrap_or_default().trim().replace("\\1", ","))
}

struct Marker {
    text: String,
    /// The stored sample, from zero.
    sample: u64,
    length: u64,
    /// Set where recording began or went on.
    segment_start: Option<NaiveDateTime>,
}

fn read_markers(path: &Path) -> Result<Vec<Marker>, Fault> {
    let mut markers = Vec::new();
    for (_, value) in Entries::read(path)?.0.iter().filter(|(key, _)| key.starts_with("mk")) {
        let [kind, description, position, length, _channel, date] = fields(value);
        let Ok(position) = position.parse::<u64>() else { continue };
        let date = NaiveDateTime::parse_from_str(&date, "%Y%m%d%H%M%S%6f").ok();
        let is_plain = kind == "Comment" && !description.is_empty();
        markers.push(Marker {
            segment_start: date.filter(|_| kind == "New Segment"),
            text: if is_plain { description } else { format!("{kind} {description}") },
            sample: position.saturating_sub(1),
            length: length.parse().unwrap_or(0),
        });
    }
    markers.sort_by_key(|marker| marker.sample);
    Ok(markers)
}

/// The start, and the runs between the pauses that the dates of the segments show.
fn timeline(markers: &[Marker], samples: u64, rate_hz: f64) -> (Option<NaiveDateTime>, Vec<Run>) {
    /// The dates come from the computer's clock, which does not keep step with the amplifier's.
    const SLACK_S: f64 = 0.1;
    let within = markers.iter().filter(|marker| marker.sample < samples);
    let segments: Vec<(u64, NaiveDateTime)> =
        within.filter_map(|marker| Some((marker.sample, marker.segment_start?))).collect();
    let start = segments.first().filter(|(sample, _)| *sample == 0).map(|&(_, start)| start);
    let mut runs = Vec::new();
    let mut onset = 0;
    let mut stored = 0;
    if let Some(start) = start {
        for &(sample, date) in &segments[1..] {
            push_run(&mut runs, onset, sample - stored);
            let reached = runs.last().map_or(0, |last| last.samples.end);
            let dated = ((date - start).as_seconds_f64() * rate_hz).round();
            onset = if dated > reached as f64 + SLACK_S * rate_hz { dated as u64 } else { reached };
            stored = sample;
        }
    }
    push_run(&mut runs, onset, samples - stored);
    (start.filter(|start| *start > NaiveDateTime::default() + TimeDelta::days(1)), runs)
}

fn encoding_of(header: &Entries) -> Result<Encoding, Fault> {
    if header.is("DataFormat", "ASCII") {
        refuse!("its samples are text, which is not read; export it again in the binary format, or as EDF");
    } else if header.get("DataType").is_some() && !header.is("DataType", "TIMEDOMAIN") {
        refuse!("it holds spectra, not signals");
    } else if header.get("SegmentationType").is_some() && !header.is("SegmentationType", "NOTSEGMENTED") {
        refuse!("it is cut into segments; open the continuous recording that they came from");
    }
    let format = header.get("BinaryFormat").unwrap_or("INT_16").to_uppercase();
    Ok(match (format.as_str(), header.is("UseBigEndianOrder", "YES")) {
        ("INT_16", false) => Encoding::I16,
        ("INT_16", true) => Encoding::I16BigEndian,
        ("UINT_16", false) => Encoding::U16,
        ("INT_32", false) => Encoding::I32,
        ("IEEE_FLOAT_32", _) => Encoding::F32,
        _ => refuse!("its samples are of the type {format}, which is not read; export it again as EDF"),
    })
}

pub(super) fn open(path: &Path) -> Result<Opened, Fault> {
    let header = Entries::read(path)?;
    let encoding = encoding_of(&header)?;
    let count = header.number("NumberOfChannels")?.ceil() as usize;
    limits::check_channels(count)?;
    let rate_hz = 1e6 / header.number("SamplingInterval")?;
    limits::check_rate(rate_hz)?;
    let mut repairs = Vec::new();
    let file = header.file("DataFile", path, &mut repairs).map_err(|name| {
        Fault::new(format_args!(
            "its samples are in \"{name}\", which is not beside it; copy all three files"
        ))
    })?;
    let width = encoding.width();
    let frame_bytes = width * count as u64;
    let length = std::fs::metadata(&file)?.len();
    let samples = whole_count(&file, length, frame_bytes, &mut repairs);
    let is_vectorized = header.is("DataOrientation", "VECTORIZED");
    let is_miscounted = header.number("DataPoints").is_ok_and(|claimed| claimed != samples as f64);
    if is_vectorized && (is_miscounted || length % frame_bytes != 0) {
        refuse!("{} is cut short, so it is not known where each channel begins", disk::file_name(&file));
    } else if is_miscounted {
        repairs.push(format!("The header miscounts the samples; the {samples} in the file are used."));
    }
    let markers = match header.file("MarkerFile", path, &mut repairs) {
        Ok(markers) => read_markers(&markers).map_err(|fault| fault.to_string()),
        Err(name) if name.is_empty() => Ok(Vec::new()),
        Err(name) => Err(format!("{name} is not beside the header")),
    };
    let markers = markers.unwrap_or_else(|cause| {
        repairs.push(format!("Its markers, start time and pauses are not known: {cause}."));
        Vec::new()
    });
    let (start, runs) = timeline(&markers, samples, rate_hz);
    let runs: Arc<[Run]> = runs.into();

    let mut channels = Vec::new();
    for index in 0..count as u64 {
        let Some(entry) = header.get(&format!("Ch{}", index + 1)) else {
            refuse!("its header counts {count} channels, but does not describe channel {}", index + 1)
        };
        let [label, _reference, resolution, unit] = fields(entry);
        channels.push(StoredChannel {
            label,
            unit: if unit.is_empty() { "uV".to_owned() } else { unit },
            rate_hz,
            file: file.clone(),
            layout: if is_vectorized {
                Layout::Even { first: index * samples * width, step: width }
            } else {
                Layout::Even { first: index * width, step: frame_bytes }
            },
            encoding,
            gain: if resolution.is_empty() { 1.0 } else { parse_number(&resolution).unwrap_or(0.0) },
            offset: 0.0,
            runs: Arc::clone(&runs),
        });
    }
    let mut recording = recording_of(disk::file_name(path), channels, repairs)?;
    recording.start = start;
    let read_events = move |events: &mut Events, _: &Progress| {
        for marker in markers.iter().filter(|marker| marker.sample > 0 || marker.segment_start.is_none()) {
            let run = &runs[runs.partition_point(|run| run.stored.start <= marker.sample).saturating_sub(1)];
            let onset = marker.sample as f64 + (run.samples.start - run.stored.start) as f64;
            // An instant has the length of one sample.
            let length = if marker.length > 1 { marker.length as f64 } else { 0.0 };
            events.add(onset / rate_hz, length / rate_hz, &marker.text);
        }
        Ok(())
    };
    Ok(Opened { recording, read_events: Box::new(read_events) })
}
