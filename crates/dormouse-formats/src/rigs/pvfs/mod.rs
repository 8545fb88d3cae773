//! Sirenia's PVFS. The `container` holds a `database` of channels, annotations and scores, and for each channel
//! an index of times and a file of samples, in chunks of some seconds. It may hold `video` too.

mod container;
mod database;
mod video;

use std::path::{Path, PathBuf};

use dormouse_core::Progress;

use self::container::{Container, Member};
pub(crate) use self::database::Database;
use self::database::Listed;
pub use self::video::EmbeddedVideo;
use super::Opened;
use super::events::Events;
use super::stored::{Layout, Piece, StoredChannel, recording_of};
use super::timeline::Run;
use crate::bytes::{Encoding, Fields};
use crate::error::{Fault, refuse};
use crate::text::{listing, short_decimal};
use crate::{disk, limits};

const INDEX_MAGIC: u32 = 0xFF01_FF01;
const INDEX_HEADER_BYTES: usize = 1000;
const INDEX_ENTRY_BYTES: usize = 44;
const MARKER: [u8; 8] = [0xA5; 8];
/// A chunk has a marker and its time before its samples, and a checksum after them.
const CHUNK_HEAD_BYTES: u64 = 32;
const CHECKSUM_BYTES: u64 = 4;
const SAMPLE_BYTES: u64 = 4;
/// The times are those at which samples reached the computer, and are off by up to half a second.
const JITTER_S: f64 = 1.0;
/// Over so long, that jitter is small beside the error of the nominal rate.
const RUN_S: f64 = 600.0;

pub(crate) fn is_pvfs(head: &[u8]) -> bool {
    head.starts_with(b"PVFS") && head.contains(&0)
}

pub(super) fn main_file(path: &Path, head: &[u8]) -> Option<PathBuf> {
    is_pvfs(head).then(|| path.to_owned())
}

struct Chunk {
    time_s: f64,
    /// Of its first sample, in the channel's file.
    address: u64,
    samples: u64,
}

struct Index {
    rate_hz: f64,
    /// Sirenia ends with one that has no samples and the time of the last.
    chunks: Vec<Chunk>,
    is_cut: bool,
}

impl Index {
    fn parse(bytes: &[u8], data: &Member) -> Result<Self, Fault> {
        if Fields::at(bytes, 0).u32()? != INDEX_MAGIC {
            refuse!("the index of a channel is damaged");
        }
        let rate_hz = f64::from(Fields::at(bytes, 12).f32()?);
        limits::check_rate(rate_hz)?;
        let mut index = Self { rate_hz, chunks: Vec::new(), is_cut: data.is_cut };
        for entry in bytes.get(INDEX_HEADER_BYTES..).unwrap_or_default().as_chunks::<INDEX_ENTRY_BYTES>().0 {
            let mut fields = Fields::at(entry, MARKER.len());
            let time_s = fields.i64()? as f64 + fields.f64()?;
            let _reserved = fields.i64()?;
            let location = fields.u64()?;
            let earliest = index.chunks.last().map_or(0, |last| last.address);
            let is_sound = entry.starts_with(&MARKER) && time_s.is_finite() && location >= earliest;
            if !is_sound || location.saturating_add(CHUNK_HEAD_BYTES) > data.size {
                // Without its entry, it is not known where the chunk before it ends.
                index.is_cut = true;
                return Ok(index);
            }
            if let Some(last) = index.chunks.last_mut() {
                last.samples = (location - last.address).saturating_sub(CHECKSUM_BYTES) / SAMPLE_BYTES;
            }
            index.chunks.push(Chunk { time_s, address: location + CHUNK_HEAD_BYTES, samples: 0 });
        }
        index.is_cut |= index.chunks.last().is_some_and(|last| data.size > last.address + CHECKSUM_BYTES);
        Ok(index)
    }

    /// Runs that follow the chunks' times, and whether those ever went back.
    fn runs(&self, origin_s: f64) -> Result<(Vec<Run>, bool), Fault> {
        let mut runs: Vec<Run> = Vec::new();
        // How far the clock has been set back so far.
        let mut shift_s = 0.0;
        let mut may_go_on = false;
        for pair in self.chunks.windows(2).filter(|pair| pair[0].samples > 0) {
            let (chunk, next) = (&pair[0], &pair[1]);
            let nominal_s = chunk.samples as f64 / self.rate_hz;
            let start_s = chunk.time_s + shift_s - origin_s;
            let late_s = next.time_s - chunk.time_s - nominal_s;
            let is_joined = late_s.abs() <= JITTER_S;
            let end_s = start_s + nominal_s + if is_joined { late_s } else { 0.0 };
            limits::check_duration(end_s)?;
            if late_s < -JITTER_S {
                shift_s -= late_s;
            }
            let sample_at = |time_s: f64| (time_s * self.rate_hz).round() as u64;
            let reached = runs.last().map_or(0, |last| last.samples.end);
            let is_after_gap = start_s * self.rate_hz > reached as f64 + JITTER_S * self.rate_hz / 2.0;
            match runs.last_mut() {
                Some(last) if may_go_on && !is_after_gap => {
                    last.samples.end = sample_at(end_s).max(reached);
                    last.stored.end += chunk.samples;
                }
                last => {
                    let stored = last.map_or(0, |last| last.stored.end);
                    let onset = if is_after_gap { sample_at(start_s) } else { reached };
                    let samples = onset..sample_at(end_s).max(onset + 1);
                    runs.push(Run { samples, stored: stored..stored + chunk.samples });
                }
            }
            let length = runs.last().map_or(0, |last| last.samples.end - last.samples.start);
            may_go_on = (length as f64) < RUN_S * self.rate_hz;
        }
        Ok((runs, shift_s > 0.0))
    }

    fn pieces(&self, data: &Member) -> Result<Vec<Piece>, Fault> {
        let mut pieces = Vec::new();
        let mut first_sample = 0;
        for chunk in &self.chunks {
            let mut done = 0;
            while done < chunk.samples {
                let (position, bytes) = data.locate(chunk.address + done * SAMPLE_BYTES);
                if bytes < SAMPLE_BYTES {
                    refuse!("its blocks cut through samples, which Sirenia's own do not; export it as EDF");
                }
                pieces.push(Piece { first_sample: first_sample + done, position });
                done += bytes / SAMPLE_BYTES;
            }
            first_sample += chunk.samples;
        }
        Ok(pieces)
    }
}

/// Says so if the samples came at another rate than the nominal one.
fn rate_remark(channel: &StoredChannel) -> Option<String> {
    let stored: u64 = channel.runs.iter().map(|run| run.stored.end - run.stored.start).sum();
    let samples: u64 = channel.runs.iter().map(|run| run.samples.end - run.samples.start).sum();
    let ratio = stored as f64 / samples as f64;
    ((ratio - 1.0).abs() > 0.01).then(|| {
        format!(
            "Channel \"{}\" has {} samples a second, not its nominal {}. They are placed by the file's times.",
            channel.label,
            short_decimal(channel.rate_hz * ratio, 1),
            channel.rate_hz
        )
    })
}

type Indexed = (Index, Member, Listed);

/// The channels that have samples, and the names of the others.
fn indexed(container: &Container, database: &Database) -> Result<(Vec<Indexed>, Vec<String>), Fault> {
    let listed = database.channels()?;
    limits::check_channels(listed.len())?;
    let (mut indexed, mut others) = (Vec::new(), Vec::new());
    for channel in listed {
        let member = |ending: &str| container.member(&format!("{}{ending}", channel.filename));
        match (member(".index"), member(".idat")) {
            (Some(index), Some(data)) if index.size > 0 => {
                indexed.push((Index::parse(&container.read(&index)?, &data)?, data, channel));
            }
            _ if member("_frames").is_some() => {}
            _ => others.push(channel.name),
        }
    }
    Ok((indexed, others))
}

/// When the recording starts, in seconds since 1970.
fn origin_s(indexed: &[Indexed]) -> f64 {
    let firsts = indexed.iter().filter_map(|(index, ..)| index.chunks.first());
    firsts.map(|chunk| chunk.time_s).fold(f64::INFINITY, f64::min)
}

pub(super) fn open(path: &Path) -> Result<Opened, Fault> {
    let container = Container::open(path)?;
    let database = Database::within(&container)?;
    let (indexed, others) = indexed(&container, &database)?;
    let mut repairs = Vec::new();
    if !others.is_empty() {
        repairs.push(format!("Left out for holding no samples: {}.", listing(others)));
    }
    let origin_s = origin_s(&indexed);
    let mut channels = Vec::new();
    for (index, data, listed) in indexed {
        let (runs, went_back) = index.runs(origin_s)?;
        if index.is_cut {
            repairs.push(format!(
                "Channel \"{}\" is cut short or damaged, and is read up to there.",
                listed.name
            ));
        }
        if went_back {
            repairs.push(format!(
                "The times of channel \"{}\" go back. Its samples are taken to follow each other there, so later \
                 scores and annotations may be misplaced.",
                listed.name
            ));
        }
        let channel = StoredChannel {
            label: listed.name,
            unit: listed.unit,
            rate_hz: index.rate_hz,
            file: path.to_owned(),
            layout: Layout::Pieces(index.pieces(&data)?.into()),
            encoding: Encoding::F32,
            gain: 1.0,
            offset: 0.0,
            runs: runs.into(),
        };
        repairs.extend(rate_remark(&channel));
        channels.push(channel);
    }
    let mut recording = recording_of(disk::file_name(path), channels, repairs)?;
    recording.start = database.local_time(origin_s);
    let read_events = move |events: &mut Events, _: &Progress| {
        for annotation in database.annotations()? {
            events.add(
                annotation.start_s - origin_s,
                annotation.end_s - annotation.start_s,
                &annotation.text,
            );
        }
        Ok(())
    };
    Ok(Opened { recording, read_events: Box::new(read_events) })
}
