//! Intan's `.rhd`: a `header` that lists the channels, then blocks with timestamps and each channel's samples in
//! turn. Or else the samples lie beside the header, in a `folder`.

mod folder;
mod header;

use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};

use chrono::NaiveDateTime;
use dormouse_core::Progress;

use self::header::{Header, Listed, MAGIC, SignalType};
use super::Opened;
use super::events::Events;
use super::stored::{Layout, StoredChannel, recording_of, whole_count};
use super::timeline::{Run, Stamped};
use crate::bytes::Encoding;
use crate::disk;
use crate::error::{Fault, refuse};

const MAX_HEADER_BYTES: u64 = 1 << 20;
pub(super) const HEADER_FILE: &str = "info.rhd";

pub(super) fn main_file(path: &Path, head: &[u8]) -> Option<PathBuf> {
    let header = path.with_file_name(HEADER_FILE);
    if head.starts_with(&MAGIC) {
        Some(path.to_owned())
    } else {
        (super::has_extension(path, &["dat"]) && header.is_file()).then_some(header)
    }
}

/// The digital inputs, or the outputs, share one word in each sample.
struct DigitalWord {
    words: StoredChannel,
    /// Each with its bit.
    lines: Vec<(String, u16)>,
}

#[derive(Default)]
struct Signals {
    channels: Vec<StoredChannel>,
    digital: Vec<DigitalWord>,
}

pub(super) fn open(path: &Path) -> Result<Opened, Fault> {
    let (file, length) = disk::open(path)?;
    let mut head = Vec::new();
    (&file).take(MAX_HEADER_BYTES).read_to_end(&mut head)?;
    let header = Header::parse(&head)?;
    let mut repairs = Vec::new();
    let is_folder = length == header.bytes && path.ends_with(HEADER_FILE);
    let Signals { channels, digital } = if is_folder {
        folder::read(path, &header, &mut repairs)?
    } else {
        read_blocks(path, &header, &mut repairs)?
    };
    let name =
        disk::file_name(&if is_folder { disk::resolved(disk::folder_of(path)) } else { path.to_owned() });
    let start = start_in_name(&name);
    let mut recording = recording_of(name, channels, repairs)?;
    recording.start = start;
    let read_events = move |events: &mut Events, progress: &Progress| {
        digital.iter().try_for_each(|word| word.read_edges(events, progress))
    };
    Ok(Opened { recording, read_events: Box::new(read_events) })
}

/// The time line of `records`, whose stamps are at each one's `position`.
fn read_stamps(
    file: &File,
    records: u64,
    per_record: u64,
    position: impl Fn(u64) -> u64,
) -> Result<Stamped, Fault> {
    let raw_stamp = |record: u64| -> Result<i32, Fault> {
        let mut bytes = [0; 4];
        disk::read_at(file, position(record), &mut bytes)?;
        Ok(i32::from_le_bytes(bytes))
    };
    let origin = raw_stamp(0)?;
    // The stamps overflow within a day, so each is taken as the nearest to what its place in the file suggests.
    Stamped::search(records, per_record, 0, |record| {
        let usual = (record * per_record) as i64;
        Ok(usual + i64::from(raw_stamp(record)?.wrapping_sub(origin).wrapping_sub(usual as i32)))
    })
}

fn read_blocks(path: &Path, header: &Header, repairs: &mut Vec<String>) -> Result<Signals, Fault> {
    let (file, length) = disk::open(path)?;
    let all = header.samples_per_block;
    let groups: Vec<&[Listed]> =
        header.channels.chunk_by(|a, b| a.is_digital() && a.signal_type == b.signal_type).collect();
    let stamp_bytes = 4 * all;
    let step = stamp_bytes + groups.iter().map(|group| 2 * header.scale(group[0].signal_type).0).sum::<u64>();
    let blocks = whole_count(path, length.saturating_sub(header.bytes), step, repairs);
    if blocks == 0 {
        refuse!("the file holds a header but not one whole block of samples");
    }
    let stamped = read_stamps(&file, blocks, all, |block| header.bytes + block * step)?;
    repairs.extend(stamped.remark());
    let mut signals = Signals::default();
    let mut first = header.bytes + stamp_bytes;
    for group in groups {
        let (per_block, unit, gain, zero) = header.scale(group[0].signal_type);
        let divisor = all / per_block;
        let slower = |run: &Run| {
            let stored = run.stored.start / divisor..run.stored.end / divisor;
            let onset = run.samples.start / divisor;
            Run { samples: onset..onset + stored.end - stored.start, stored }
        };
        let channel = StoredChannel {
            label: group[0].name.clone(),
            unit: unit.to_owned(),
            rate_hz: header.sample_rate / divisor as f64,
            file: path.to_owned(),
            layout: Layout::Blocks { first, per_block, step },
            encoding: if group[0].signal_type == SignalType::Temperature {
                Encoding::I16
            } else {
                Encoding::U16
            },
            gain,
            offset: -zero * gain,
            runs: if divisor == 1 { stamped.runs.clone() } else { stamped.runs.iter().map(slower).collect() },
        };
        first += 2 * per_block;
        if group[0].is_digital() {
            let lines = group.iter().map(|line| (line.name.clone(), line.bit())).collect();
            signals.digital.push(DigitalWord { words: channel, lines });
        } else {
            signals.channels.push(channel);
        }
    }
    Ok(signals)
}

/// The header has no time, but Intan's programs end each name with it.
fn start_in_name(name: &str) -> Option<NaiveDateTime> {
    const PATTERN: &str = "_YYMMDD_HHMMSS";
    let stem = name.trim_end_matches(".rhd");
    let ending = stem.get(stem.len().checked_sub(PATTERN.len())?..)?;
    NaiveDateTime::parse_from_str(ending, "_%y%m%d_%H%M%S").ok()
}

impl DigitalWord {
    fn read_edges(&self, events: &mut Events, progress: &Progress) -> Result<(), Fault> {
        const STEP: usize = 1 << 16;
        let mut words = Vec::new();
        let mut before = 0;
        for run in self.words.runs.iter() {
            for first in run.samples.clone().step_by(STEP) {
                progress.advance(first as f32 / self.words.end() as f32)?;
                self.words.read(first..run.samples.end.min(first + STEP as u64), &mut words)?;
                for (sample, word) in (first..).zip(words.iter().map(|&word| word as u16)) {
                    if word == before {
                        continue;
                    }
                    for (name, bit) in self.lines.iter().filter(|(_, bit)| (word ^ before) & bit != 0) {
                        events.edge(name, sample as f64 / self.words.rate_hz, word & bit != 0);
                    }
                    before = word;
                }
            }
        }
        Ok(())
    }
}
