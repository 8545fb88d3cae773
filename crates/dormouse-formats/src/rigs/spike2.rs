//! Spike2's 32-bit `.smr`: a header for each channel, which points at a chain of blocks with their times.

use std::fs::File;
use std::path::{Path, PathBuf};

use chrono::{NaiveDate, NaiveDateTime, TimeDelta};
use dormouse_core::Progress;

use super::Opened;
use super::events::Events;
use super::stored::{Layout, Piece, StoredChannel, recording_of};
use super::timeline::push_run;
use crate::bytes::{Encoding, Fields};
use crate::error::{Fault, refuse};
use crate::text::{decode_field, listing};
use crate::{disk, limits};

const FILE_HEADER_BYTES: usize = 512;
const CHANNEL_HEADER_BYTES: usize = 140;
const BLOCK_HEADER_BYTES: u64 = 20;
/// A stored 32768 is 5 V at the converter.
const STEPS_PER_VOLT: f64 = 6553.6;

#[derive(Clone, Copy, PartialEq)]
enum Kind {
    Waveform(Encoding),
    Event,
    Level,
    Marker,
    TextMarker,
    Spikes,
}

pub(super) fn main_file(path: &Path, head: &[u8]) -> Option<PathBuf> {
    (head.get(2..12) == Some(b"(C) CED 87")).then(|| path.to_owned())
}

struct Header {
    system_id: i16,
    tick_s: f64,
    time_per_adc: u16,
    channels: usize,
    start: Option<NaiveDateTime>,
}

impl Header {
    fn parse(bytes: &[u8]) -> Result<Self, Fault> {
        let system_id = Fields::at(bytes, 0).i16()?;
        if !(1..=9).contains(&system_id) {
            refuse!("it is a Spike2 file of an unknown version, or from an old Macintosh; export it again");
        }
        let mut fields = Fields::at(bytes, 20);
        let us_per_time = fields.u16()?;
        let time_per_adc = fields.u16()?;
        let channels = Fields::at(bytes, 30).u16()?.into();
        limits::check_channels(channels)?;
        let mut fields = Fields::at(bytes, 44);
        let time_base = fields.f64()?;
        let tick_s = f64::from(us_per_time) * if system_id < 6 { 1e-6 } else { time_base };
        if !(1e-12..=1.0).contains(&tick_s) {
            refuse!("its header is damaged: it gives no length for a clock tick");
        }
        let mut date = [0; 6];
        date.copy_from_slice(fields.take(6)?);
        let [hundredths, second, minute, hour, day, month] = date.map(u32::from);
        let year = fields.u16()?;
        let start = NaiveDate::from_ymd_opt(year.into(), month, day)
            .filter(|_| (1980..2200).contains(&year))
            .and_then(|date| date.and_hms_milli_opt(hour, minute, second, hundredths * 10));
        Ok(Self { system_id, tick_s, time_per_adc, channels, start })
    }
}

struct Block {
    /// Of its first item.
    position: u64,
    start_tick: i64,
    items: u64,
}

struct Chain {
    title: String,
    kind: Kind,
    item_bytes: u64,
    /// The ticks from one sample of a waveform to the next.
    interval: i64,
    scale: f64,
    offset: f64,
    units: String,
    starts_low: bool,
    blocks: Vec<Block>,
}

/// Text whose first byte is its length.
fn text(field: &[u8]) -> String {
    let length = usize::from(field[0]).min(field.len() - 1);
    decode_field(&field[1..=length]).trim().to_owned()
}

impl Chain {
    /// `None` for a channel that is switched off.
    fn parse(bytes: &[u8], header: &Header) -> Result<Option<Self>, Fault> {
        let extra_bytes = u64::from(Fields::at(bytes, 16).u16()?);
        let (kind, item_bytes) = match Fields::at(bytes, 122).u8()? {
            0 => return Ok(None),
            1 => (Kind::Waveform(Encoding::I16), 2),
            2 | 3 => (Kind::Event, 4),
            4 => (Kind::Level, 4),
            5 => (Kind::Marker, 8),
            6 => (Kind::Spikes, 8 + extra_bytes),
            7 => (Kind::Marker, 8 + extra_bytes),
            8 => (Kind::TextMarker, 8 + extra_bytes),
            9 => (Kind::Waveform(Encoding::F32), 4),
            other => refuse!("its header is damaged: a channel is of the unknown kind {other}"),
        };
        let mut fields = Fields::at(bytes, 124);
        let scale = f64::from(fields.f32()?);
        let offset = f64::from(fields.f32()?);
        let units = text(fields.take(6)?);
        let divide = fields.u16()?;
        let interval = if header.system_id < 6 {
            i64::from(divide) * i64::from(header.time_per_adc)
        } else {
            Fields::at(bytes, 102).i32()?.into()
        };
        let title = text(Fields::at(bytes, 108).take(10)?);
        let starts_low = Fields::at(bytes, 124).u8()? != 0;
        Ok(Some(Self {
            title,
            kind,
            item_bytes,
            interval,
            scale,
            offset,
            units,
            starts_low,
            blocks: Vec::new(),
        }))
    }

    /// Follows the blocks from `pointer` on, and returns whether the chain ended as it should.
    fn follow(&mut self, file: &File, length: u64, header: &Header, mut pointer: i32) -> Result<bool, Fault> {
        let pointer_bytes = if header.system_id >= 9 { 512 } else { 1 };
        while pointer != -1 {
            let position = u64::try_from(pointer).unwrap_or(0) * pointer_bytes + BLOCK_HEADER_BYTES;
            if position < FILE_HEADER_BYTES as u64 || position > length {
                return Ok(false);
            }
            let mut bytes = [0; BLOCK_HEADER_BYTES as usize];
            disk::read_at(file, position - BLOCK_HEADER_BYTES, &mut bytes)?;
            let mut fields = Fields::at(&bytes, 4);
            pointer = fields.i32()?;
            let start_tick = i64::from(fields.i32()?);
            let _end_tick = fields.i32()?;
            let _channel = fields.u16()?;
            let items = u64::from(fields.u16()?);
            // Times only rise, so this also ends a chain that runs in a circle.
            if self.blocks.last().is_some_and(|last| last.start_tick >= start_tick) {
                return Ok(false);
            }
            let whole = items.min((length - position) / self.item_bytes);
            self.blocks.push(Block { position, start_tick, items: whole });
            if whole < items {
                return Ok(false);
            }
        }
        Ok(true)
    }

    fn waveform(
        &self,
        path: &Path,
        encoding: Encoding,
        tick_s: f64,
        origin: i64,
    ) -> Result<StoredChannel, Fault> {
        if self.interval <= 0 {
            refuse!("its header is damaged: channel \"{}\" has no sampling interval", self.title);
        }
        let mut runs = Vec::new();
        let mut pieces = Vec::new();
        let mut first_sample = 0;
        for block in self.blocks.iter().filter(|block| block.items > 0) {
            // One converter serves the channels in turn, so each starts somewhere within the first interval.
            push_run(&mut runs, ((block.start_tick - origin) / self.interval).cast_unsigned(), block.items);
            pieces.push(Piece { first_sample, position: block.position });
            first_sample += block.items;
        }
        let is_scaled = encoding == Encoding::I16;
        Ok(StoredChannel {
            label: self.title.clone(),
            unit: self.units.clone(),
            rate_hz: (1e6 / (self.interval as f64 * tick_s)).round() / 1e6,
            file: path.to_owned(),
            layout: Layout::Pieces(pieces.into()),
            encoding,
            gain: if is_scaled { self.scale / STEPS_PER_VOLT } else { 1.0 },
            offset: if is_scaled { self.offset } else { 0.0 },
            runs: runs.into(),
        })
    }

    fn read_events(
        &self,
        file: &File,
        seconds: impl Fn(i32) -> f64,
        events: &mut Events,
    ) -> Result<(), Fault> {
        let title = if self.title.is_empty() { "Event" } else { &self.title };
        let mut is_low = self.starts_low;
        if self.kind == Kind::Level && !is_low && !self.blocks.is_empty() {
            events.edge(title, 0.0, true);
        }
        let mut bytes = Vec::new();
        for block in &self.blocks {
            bytes.resize((block.items * self.item_bytes) as usize, 0);
            disk::read_at(file, block.position, &mut bytes)?;
            for item in bytes.chunks(self.item_bytes as usize) {
                let time_s = seconds(Fields::at(item, 0).i32()?);
                match self.kind {
                    Kind::Level => {
                        events.edge(title, time_s, is_low);
                        is_low = !is_low;
                    }
                    Kind::Marker if item[4].is_ascii_graphic() => {
                        events.add(time_s, 0.0, &format!("{title} {}", char::from(item[4])));
                    }
                    Kind::Marker => events.add(time_s, 0.0, &format!("{title} {}", item[4])),
                    Kind::TextMarker => {
                        let note = item[8..].split(|&byte| byte == 0).next().unwrap_or_default();
                        events.add(time_s, 0.0, &decode_field(note));
                    }
                    Kind::Event | Kind::Spikes | Kind::Waveform(_) => events.add(time_s, 0.0, title),
                }
            }
        }
        Ok(())
    }
}

pub(super) fn open(path: &Path) -> Result<Opened, Fault> {
    let (file, length) = disk::open(path)?;
    let mut bytes = [0; FILE_HEADER_BYTES];
    disk::read_at(&file, 0, &mut bytes)?;
    let header = Header::parse(&bytes)?;
    let mut repairs = Vec::new();
    let mut chains = Vec::new();
    let mut spikes = Vec::new();
    for number in 0..header.channels {
        let mut bytes = [0; CHANNEL_HEADER_BYTES];
        disk::read_at(&file, (FILE_HEADER_BYTES + number * CHANNEL_HEADER_BYTES) as u64, &mut bytes)?;
        let Some(mut chain) = Chain::parse(&bytes, &header)? else { continue };
        if chain.kind == Kind::Spikes {
            spikes.push(chain.title);
            continue;
        }
        let first_block = Fields::at(&bytes, 6).i32()?;
        if !chain.follow(&file, length, &header, first_block)? {
            repairs.push(format!(
                "Channel \"{}\" is cut short or damaged, and is read up to there.",
                chain.title
            ));
        }
        chains.push(chain);
    }
    if !spikes.is_empty() {
        repairs.push(format!("Left out for holding sorted spikes: {}.", listing(spikes)));
    }
    let (waveforms, others): (Vec<Chain>, Vec<Chain>) =
        chains.into_iter().partition(|chain| matches!(chain.kind, Kind::Waveform(_)));
    let firsts = waveforms.iter().filter_map(|chain| chain.blocks.iter().find(|block| block.items > 0));
    let origin = firsts.map(|block| block.start_tick).min().unwrap_or(0);
    let mut channels = Vec::new();
    for chain in &waveforms {
        if let Kind::Waveform(encoding) = chain.kind {
            channels.push(chain.waveform(path, encoding, header.tick_s, origin)?);
        }
    }
    let mut recording = recording_of(disk::file_name(path), channels, repairs)?;
    let lead_in = TimeDelta::milliseconds((origin as f64 * header.tick_s * 1e3).round() as i64);
    recording.start = header.start.and_then(|start| start.checked_add_signed(lead_in));
    let read_events = move |events: &mut Events, _: &Progress| {
        let seconds = |tick: i32| (i64::from(tick) - origin) as f64 * header.tick_s;
        others.iter().try_for_each(|chain| chain.read_events(&file, seconds, events))
    };
    Ok(Opened { recording, read_events: Box::new(read_events) })
}
