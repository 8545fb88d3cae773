//! Samples, decoded on demand.

use std::io;
use std::ops::Range;

use dormouse_core::{ReadError, SampleSource};
use dormouse_signal::vectorised;

use super::Edf;
use super::header::{Scale, Signal};
use crate::disk;
use crate::error::Fault;

/// The most bytes read at once, which keeps them in the processor's cache.
const BLOCK_BYTES: u64 = 1 << 17;
/// Reading through this many bytes of other channels costs less than another call to the system.
const SKIPPED_BYTES: u64 = 1 << 14;

impl SampleSource for Edf {
    fn read(&self, channel: usize, samples: Range<u64>, out: &mut Vec<f32>) -> Result<(), ReadError> {
        let Some(signal) = self.header.channels().nth(channel) else {
            return Err(ReadError(format!("{}: there is no channel {}", self.name, channel + 1)));
        };
        out.resize(samples.end.saturating_sub(samples.start) as usize, f32::NAN);
        let Some(scale) = signal.scale else {
            out.fill(f32::NAN);
            return Ok(());
        };
        let mut filled = 0;
        let first_sample = |onset_s: f64| (onset_s * self.header.rate_hz(signal)).round() as u64;
        let stretches = &self.timeline.stretches;
        let begun = stretches.partition_point(|stretch| first_sample(stretch.onset_s) <= samples.start);
        for stretch in &stretches[begun.saturating_sub(1)..] {
            let origin = first_sample(stretch.onset_s);
            if origin >= samples.end {
                break;
            }
            let wanted =
                samples.start.max(origin)..samples.end.min(origin + stretch.records * signal.per_record);
            if !wanted.is_empty() {
                let stored = stretch.first_record * signal.per_record + wanted.start - origin;
                let part = (wanted.start - samples.start) as usize..(wanted.end - samples.start) as usize;
                out[filled.min(part.start)..part.start].fill(f32::NAN);
                filled = filled.max(part.end);
                self.read_stored(signal, scale, stored, &mut out[part]).map_err(|error| {
                    ReadError(format!("{}: cannot read its samples: {}", self.name, Fault::from(error)))
                })?;
            }
        }
        out[filled..].fill(f32::NAN);
        Ok(())
    }
}

impl Edf {
    /// Fills `out` with the signal's stored samples from `first` on.
    fn read_stored(&self, signal: &Signal, scale: Scale, first: u64, out: &mut [f32]) -> io::Result<()> {
        let (header, per_record) = (&self.header, signal.per_record);
        let width = header.sample_bytes as u64;
        let position =
            |sample: u64| header.position(sample / per_record) + signal.offset + sample % per_record * width;
        let reads_through = header.record_bytes - per_record * width <= SKIPPED_BYTES;
        let records_at_once = if reads_through { (BLOCK_BYTES / header.record_bytes).max(1) } else { 1 };
        let (mut sample, end) = (first, first + out.len() as u64);
        let mut bytes = Vec::new();
        while sample < end {
            let block_end =
                ((sample / per_record + records_at_once) * per_record).min(sample + BLOCK_BYTES).min(end);
            let block_start = position(sample);
            bytes.resize((position(block_end - 1) + width - block_start) as usize, 0);
            disk::read_at(&self.file, block_start, &mut bytes)?;
            while sample < block_end {
                let count = (per_record - sample % per_record).min(block_end - sample);
                let stored = &bytes[(position(sample) - block_start) as usize..][..(count * width) as usize];
                let out = &mut out[(sample - first) as usize..][..count as usize];
                vectorised(
                    #[inline(always)]
                    || decode(stored, scale, out),
                );
                sample += count;
            }
        }
        Ok(())
    }
}

#[inline(always)]
fn decode(stored: &[u8], scale: Scale, out: &mut [f32]) {
    let (gain, offset) = (scale.gain(), scale.offset());
    if stored.len() == out.len() * 2 {
        for (sample, &bytes) in out.iter_mut().zip(stored.as_chunks().0) {
            *sample = (f64::from(i16::from_le_bytes(bytes)) * gain + offset) as f32;
        }
    } else {
        for (sample, &[low, middle, high]) in out.iter_mut().zip(stored.as_chunks().0) {
            *sample = (f64::from(i32::from_le_bytes([0, low, middle, high]) >> 8) * gain + offset) as f32;
        }
    }
}
