//! Channels that are sampled for spikes, brought down to a rate that suits sleep.
//!
//! A block is filtered when it is first read, and is then kept in a temporary file.

use std::collections::HashMap;
use std::fs::File;
use std::io::{Seek, SeekFrom, Write};
use std::ops::Range;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError, Weak};

use dormouse_core::{Body, ReadError, Recording, SampleSource};
use dormouse_signal::Decimator;

use crate::bytes::Encoding;
use crate::disk;

/// Slower channels are read as they are.
const MIN_RATE_HZ: f64 = 4000.0;
/// It keeps 400 Hz, which is all of an EMG.
const TARGET_HZ: f64 = 1000.0;
const BLOCK_SAMPLES: u64 = 1 << 12;

/// One that gives a whole number of samples a second, if there is one near.
fn factor_for(rate_hz: f64) -> u64 {
    let largest = (rate_hz / TARGET_HZ) as u64;
    let is_whole = |factor: &u64| (rate_hz / *factor as f64).fract() == 0.0;
    (largest * 3 / 4..=largest).rev().find(is_whole).unwrap_or(largest)
}

fn locked<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// A channel's index and a block's number.
type Key = (usize, u64);

/// The blocks that have been filtered. A recording that grows keeps its cache.
#[derive(Default)]
pub(crate) struct Cache(Mutex<Kept>);

#[derive(Default)]
struct Kept {
    file: Option<File>,
    positions: HashMap<Key, u64>,
}

impl Cache {
    fn has(&self, key: Key) -> bool {
        locked(&self.0).positions.contains_key(&key)
    }

    fn get(&self, key: Key) -> Option<Vec<f32>> {
        let mut bytes = vec![0; BLOCK_SAMPLES as usize * 4];
        let kept = locked(&self.0);
        disk::read_at(kept.file.as_ref()?, *kept.positions.get(&key)?, &mut bytes).ok()?;
        drop(kept);
        let mut block = vec![0.0; BLOCK_SAMPLES as usize];
        Encoding::F32.decode(&bytes, 4, &mut block);
        Some(block)
    }

    /// On a full disk the block is not kept, and is filtered again when it is next read.
    fn put(&self, key: Key, block: &[f32]) -> std::io::Result<()> {
        let bytes: Vec<u8> = block.iter().flat_map(|sample| sample.to_le_bytes()).collect();
        let mut kept = locked(&self.0);
        let file = match &mut kept.file {
            Some(file) => file,
            none => none.insert(tempfile::tempfile()?),
        };
        let position = file.seek(SeekFrom::End(0))?;
        file.write_all(&bytes)?;
        kept.positions.insert(key, position);
        Ok(())
    }
}

/// Lets the recording's leads read its fast channels downsampled. Its own samples stay as they are.
pub(crate) fn offer(recording: &mut Recording, cache: Arc<Cache>) {
    let rates_hz: Vec<f64> = recording.channels.iter().map(|channel| channel.rate_hz).collect();
    if let Body::Signals(native) = &recording.body
        && rates_hz.iter().any(|&rate_hz| rate_hz >= MIN_RATE_HZ)
    {
        let shared = Shared {
            native: Arc::clone(native),
            duration_s: recording.duration_s,
            in_use: Mutex::new(rates_hz.iter().map(|_| Weak::new()).collect()),
            rates_hz,
            cache,
            busy: Default::default(),
        };
        recording.body = Body::Signals(Arc::new(Fast(Arc::new(shared))));
    }
}

struct Shared {
    native: Arc<dyn SampleSource>,
    rates_hz: Vec<f64>,
    duration_s: f64,
    cache: Arc<Cache>,
    /// For each channel, its source for as long as a lead holds it.
    in_use: Mutex<Vec<Weak<Downsampled>>>,
    /// A thread holds the one for its block's number while it filters, so that no other does the same work.
    busy: [Mutex<()>; 31],
}

struct Fast(Arc<Shared>);

impl SampleSource for Fast {
    fn read(&self, channel: usize, samples: Range<u64>, out: &mut Vec<f32>) -> Result<(), ReadError> {
        self.0.native.read(channel, samples, out)
    }

    fn downsampled(&self, channel: usize) -> Option<(f64, Arc<dyn SampleSource>)> {
        let rate_hz = *self.0.rates_hz.get(channel).filter(|&&rate_hz| rate_hz >= MIN_RATE_HZ)?;
        let factor = factor_for(rate_hz);
        let mut in_use = locked(&self.0.in_use);
        let source = in_use[channel].upgrade().unwrap_or_else(|| {
            let decimator = Decimator::new(factor as usize);
            Arc::new(Downsampled { shared: Arc::clone(&self.0), channel, factor, decimator })
        });
        in_use[channel] = Arc::downgrade(&source);
        Some((rate_hz / factor as f64, source))
    }
}

struct Downsampled {
    shared: Arc<Shared>,
    channel: usize,
    factor: u64,
    decimator: Decimator,
}

impl Downsampled {
    fn block(&self, number: u64) -> Result<Vec<f32>, ReadError> {
        let Shared { cache, busy, in_use, .. } = &*self.shared;
        let _busy = locked(&busy[(number % busy.len() as u64) as usize]);
        if let Some(block) = cache.get((self.channel, number)) {
            return Ok(block);
        }
        let block = self.filter(number)?;
        if cache.has((self.channel, number)) {
            // Channels mostly lie interleaved, so the others in use are filtered while these bytes are in memory.
            let others: Vec<Arc<Self>> = locked(in_use).iter().filter_map(Weak::upgrade).collect();
            for other in others.iter().filter(|other| other.factor == self.factor) {
                if !cache.has((other.channel, number)) {
                    // Its own reader will hear of a fault.
                    let _ = other.filter(number);
                }
            }
        }
        Ok(block)
    }

    fn filter(&self, number: u64) -> Result<Vec<f32>, ReadError> {
        let Shared { native, rates_hz, duration_s, cache, .. } = &*self.shared;
        let recorded = (duration_s * rates_hz[self.channel]).round() as u64;
        let first = (number * BLOCK_SAMPLES).saturating_mul(self.factor);
        if first >= recorded {
            return Ok(vec![f32::NAN; BLOCK_SAMPLES as usize]);
        }
        let margin = self.decimator.margin() as u64;
        let end = first + (BLOCK_SAMPLES - 1) * self.factor + margin + 1;
        let mut samples = Vec::new();
        native.read(self.channel, first.saturating_sub(margin)..end, &mut samples)?;
        samples.splice(..0, std::iter::repeat_n(f32::NAN, margin.saturating_sub(first) as usize));
        let block = self.decimator.apply(&samples);
        // A channel's last block changes if the recording grows.
        if end <= recorded && samples.last().is_some_and(|last| !last.is_nan()) {
            let _ = cache.put((self.channel, number), &block);
        }
        Ok(block)
    }
}

impl SampleSource for Downsampled {
    fn read(&self, _channel: usize, samples: Range<u64>, out: &mut Vec<f32>) -> Result<(), ReadError> {
        out.clear();
        let mut sample = samples.start;
        while sample < samples.end {
            let within = sample % BLOCK_SAMPLES;
            let count = (BLOCK_SAMPLES - within).min(samples.end - sample);
            out.extend(&self.block(sample / BLOCK_SAMPLES)?[within as usize..][..count as usize]);
            sample += count;
        }
        Ok(())
    }
}
