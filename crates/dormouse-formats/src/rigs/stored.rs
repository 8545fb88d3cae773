//! Channels whose samples lie at known places in files, read on demand.

use std::fs::File;
use std::io;
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use dormouse_core::{Body, Channel, ReadError, Recording, SampleSource};

use super::timeline::{Run, gaps_between};
use crate::bytes::Encoding;
use crate::error::{Fault, refuse};
use crate::labels::{known_unit, unique_labels};
use crate::{disk, limits};

/// The most bytes read at once, which keeps them in the processor's cache.
const READ_BYTES: u64 = 1 << 17;
/// Reading through this many bytes of other channels costs less than another call to the system.
const SKIPPED_BYTES: u64 = 1 << 14;

/// Where in its file each sample of a channel is.
#[derive(Clone)]
pub(crate) enum Layout {
    /// One sample every `step` bytes.
    Even { first: u64, step: u64 },
    /// `per_block` samples side by side, every `step` bytes.
    Blocks { first: u64, per_block: u64, step: u64 },
    /// Samples side by side in pieces, in order.
    Pieces(Arc<[Piece]>),
}

#[derive(Clone, Copy)]
pub(crate) struct Piece {
    pub(crate) first_sample: u64,
    pub(crate) position: u64,
}

#[derive(Clone)]
pub(crate) struct StoredChannel {
    pub(crate) label: String,
    pub(crate) unit: String,
    pub(crate) rate_hz: f64,
    /// It is opened for each read, since a recording in parts can have more files than may be open at once.
    pub(crate) file: PathBuf,
    pub(crate) layout: Layout,
    pub(crate) encoding: Encoding,
    /// A value is the stored number times `gain`, plus `offset`.
    pub(crate) gain: f64,
    pub(crate) offset: f64,
    pub(crate) runs: Arc<[Run]>,
}

impl StoredChannel {
    fn is_usable(&self) -> bool {
        self.gain.is_normal() && self.offset.is_finite()
    }

    fn scaled(&self, stored: f64) -> f32 {
        let value = (stored * self.gain + self.offset) as f32;
        if value.is_finite() { value } else { f32::NAN }
    }

    pub(crate) fn end(&self) -> u64 {
        self.runs.last().map_or(0, |last| last.samples.end)
    }

    /// As [`SampleSource::read`].
    pub(crate) fn read(&self, samples: Range<u64>, out: &mut Vec<f32>) -> io::Result<()> {
        out.clear();
        out.resize(samples.end.saturating_sub(samples.start) as usize, f32::NAN);
        if !self.is_usable() || out.is_empty() {
            return Ok(());
        }
        let file = File::open(&self.file)?;
        let first = self.runs.partition_point(|run| run.samples.end <= samples.start);
        for run in self.runs[first..].iter().take_while(|run| run.samples.start < samples.end) {
            let wanted = samples.start.max(run.samples.start)..samples.end.min(run.samples.end);
            if wanted.is_empty() {
                continue;
            }
            let out =
                &mut out[(wanted.start - samples.start) as usize..(wanted.end - samples.start) as usize];
            let first_stored = run.stored_at(wanted.start);
            if run.is_one_to_one() {
                self.read_stored(&file, first_stored, out)?;
            } else {
                let mut stored = vec![0.0; (run.stored_at(wanted.end - 1) - first_stored + 1) as usize];
                self.read_stored(&file, first_stored, &mut stored)?;
                for (value, sample) in out.iter_mut().zip(wanted) {
                    *value = stored[(run.stored_at(sample) - first_stored) as usize];
                }
            }
        }
        for value in out {
            *value = self.scaled(f64::from(*value));
        }
        Ok(())
    }

    /// Where the sample is, how many from there on are evenly spaced, and by how many bytes.
    fn place(&self, sample: u64) -> (u64, u64, u64) {
        let width = self.encoding.width();
        match self.layout {
            Layout::Even { first, step } => (first + sample * step, u64::MAX, step),
            Layout::Blocks { first, per_block, step } => {
                let within = sample % per_block;
                (first + sample / per_block * step + within * width, per_block - within, width)
            }
            Layout::Pieces(ref pieces) => {
                let next = pieces.partition_point(|piece| piece.first_sample <= sample);
                let piece = pieces[next - 1];
                let count = pieces.get(next).map_or(u64::MAX, |next| next.first_sample - sample);
                (piece.position + (sample - piece.first_sample) * width, count, width)
            }
        }
    }

    fn read_stored(&self, file: &File, first: u64, out: &mut [f32]) -> io::Result<()> {
        let width = self.encoding.width();
        let end = first + out.len() as u64;
        let reads_through = matches!(self.layout, Layout::Blocks { step, .. } if step <= SKIPPED_BYTES);
        let mut bytes = Vec::new();
        let mut held = 0..0;
        let mut sample = first;
        while sample < end {
            let (position, count, step) = self.place(sample);
            let count = count.min(end - sample).min(READ_BYTES.div_ceil(step));
            let needed = position..position + (count - 1) * step + width;
            if needed.start < held.start || needed.end > held.end {
                held = needed.clone();
                if reads_through {
                    held.end = (self.place(end - 1).0 + width).min(needed.end + READ_BYTES);
                }
                bytes.resize((held.end - held.start) as usize, 0);
                disk::read_at(file, held.start, &mut bytes)?;
            }
            let out = &mut out[(sample - first) as usize..][..count as usize];
            self.encoding.decode(&bytes[(position - held.start) as usize..], step as usize, out);
            sample += count;
        }
        Ok(())
    }
}

struct StoredChannels {
    name: String,
    channels: Vec<StoredChannel>,
}

impl SampleSource for StoredChannels {
    fn read(&self, channel: usize, samples: Range<u64>, out: &mut Vec<f32>) -> Result<(), ReadError> {
        let Some(stored) = self.channels.get(channel) else {
            return Err(ReadError(format!("{}: there is no channel {}", self.name, channel + 1)));
        };
        stored.read(samples, out).map_err(|error| {
            let name = disk::file_name(&stored.file);
            ReadError(format!("{name}: cannot read its samples: {}", Fault::from(error)))
        })
    }
}

/// Its gaps are the times at which no channel has samples.
pub(crate) fn recording_of(
    name: String,
    mut stored: Vec<StoredChannel>,
    mut repairs: Vec<String>,
) -> Result<Recording, Fault> {
    limits::check_channels(stored.len())?;
    if stored.iter().all(|channel| channel.end() == 0) {
        refuse!("it holds no samples");
    }
    for empty in stored.extract_if(.., |channel| channel.end() == 0) {
        repairs.push(format!("Channel \"{}\" has no samples, and is left out.", empty.label));
    }
    let labels = unique_labels(stored.iter().map(|channel| channel.label.as_str()), &mut repairs);
    let mut channels = Vec::new();
    let mut duration_s: f64 = 0.0;
    for (own, label) in stored.iter().zip(labels) {
        limits::check_rate(own.rate_hz)?;
        duration_s = duration_s.max(own.end() as f64 / own.rate_hz);
        if !own.is_usable() {
            repairs.push(format!("Channel \"{label}\" is unusable: the header gives it no scale."));
        }
        let ends =
            own.encoding.limits().filter(|_| own.is_usable()).map(|ends| ends.map(|end| own.scaled(end)));
        channels.push(Channel {
            label,
            unit: known_unit(own.unit.trim()),
            rate_hz: own.rate_hz,
            stored_samples: own.runs.iter().map(|run| run.stored.end - run.stored.start).sum(),
            limits: ends.map(|[a, b]| (a.min(b), a.max(b))),
            usable: own.is_usable(),
        });
    }
    limits::check_duration(duration_s)?;
    let gaps = gaps_between(stored.iter().map(|own| (&own.runs[..], own.rate_hz)));
    let body = Body::Signals(Arc::new(StoredChannels { name: name.clone(), channels: stored }));
    let mut recording = Recording::new(name, duration_s, channels, body);
    recording.gaps = gaps;
    recording.repairs = repairs;
    Ok(recording)
}

/// How many whole units of `unit_bytes` the `bytes` of a file hold. What is left over is reported.
pub(crate) fn whole_count(path: &Path, bytes: u64, unit_bytes: u64, repairs: &mut Vec<String>) -> u64 {
    let spare = bytes % unit_bytes;
    if spare > 0 {
        let name = disk::file_name(path);
        repairs.push(format!("The last {spare} bytes of {name} are no whole record, and are left out."));
    }
    bytes / unit_bytes
}
