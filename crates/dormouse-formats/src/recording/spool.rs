//! Samples from files that can only be read from start to end. They are decoded once into temporary files,
//! so that they too are read on demand and never held whole.

use std::fs::File;
use std::io::{BufWriter, Write};
use std::ops::Range;
use std::path::Path;
use std::sync::Arc;

use dormouse_core::{Body, Channel, Gap, ReadError, Recording, SampleSource};

use super::timebase::{Sampling, Stretch};
use crate::error::Fault;
use crate::labels::unique_labels;
use crate::{disk, limits};

/// A channel that is being decoded.
pub(super) struct Spool {
    label: String,
    unit: String,
    file: BufWriter<File>,
    samples: u64,
    missing: u64,
}

impl Spool {
    pub(super) fn new(label: &str, unit: &str) -> Result<Self, Fault> {
        let file = BufWriter::new(tempfile::tempfile()?);
        Ok(Self { label: label.to_owned(), unit: unit.to_owned(), file, samples: 0, missing: 0 })
    }

    pub(super) fn label(&self) -> &str {
        &self.label
    }

    pub(super) fn push(&mut self, sample: f64) -> Result<(), Fault> {
        self.samples += 1;
        let sample = Some(sample as f32).filter(|sample| sample.is_finite()).unwrap_or(f32::NAN);
        self.missing += u64::from(sample.is_nan());
        Ok(self.file.write_all(&sample.to_le_bytes())?)
    }
}

/// A recording of the channels, each sampled as is given with it. The gaps are those of the first.
pub(super) fn into_recording(
    path: &Path,
    spools: Vec<(Spool, &Sampling)>,
    mut repairs: Vec<String>,
) -> Result<Recording, Fault> {
    let labels = unique_labels(spools.iter().map(|(spool, _)| spool.label.as_str()), &mut repairs);
    let (mut channels, mut stored) = (Vec::new(), Vec::new());
    for ((spool, sampling), label) in spools.into_iter().zip(labels) {
        let rate_hz = sampling.rate_hz;
        limits::check_rate(rate_hz)?;
        limits::check_duration(sampling.time_s(spool.samples))?;
        if spool.missing > 0 {
            repairs.push(format!(
                "Channel \"{label}\" lacks {} of its {} values.",
                spool.missing, spool.samples
            ));
        }
        let parts = parts(sampling, spool.samples);
        stored.push(Stored { file: spool.file.into_inner().map_err(|error| error.into_error())?, parts });
        channels.push(Channel {
            label,
            unit: spool.unit,
            rate_hz,
            stored_samples: spool.samples,
            limits: None,
            usable: true,
        });
    }
    let end_s = |(own, channel): (&Stored, &Channel)| {
        own.parts.last().map_or(0, |last| last.samples.end) as f64 / channel.rate_hz
    };
    let duration_s = stored.iter().zip(&channels).map(end_s).fold(0.0, f64::max);
    let gaps = stored
        .first()
        .zip(channels.first())
        .map(|(own, channel)| own.gaps(channel.rate_hz))
        .unwrap_or_default();
    let name = disk::file_name(path);
    let body = Body::Signals(Arc::new(Spooled { name: name.clone(), channels: stored }));
    let mut recording = Recording::new(name, duration_s, channels, body);
    recording.gaps = gaps;
    recording.repairs = repairs;
    Ok(recording)
}

/// Samples on the recording's time line, and where the first of them is in the file.
struct Part {
    samples: Range<u64>,
    first_row: u64,
}

fn parts(sampling: &Sampling, rows: u64) -> Vec<Part> {
    let ends = sampling.stretches.iter().skip(1).map(|next| next.first_row).chain([rows]);
    let mut end = 0;
    let part = |(stretch, end_row): (&Stretch, u64)| {
        let start = end.max((stretch.onset_s * sampling.rate_hz).round() as u64);
        end = start + end_row.min(rows).saturating_sub(stretch.first_row);
        Part { samples: start..end, first_row: stretch.first_row }
    };
    sampling.stretches.iter().zip(ends).map(part).collect()
}

struct Stored {
    file: File,
    parts: Vec<Part>,
}

impl Stored {
    fn gaps(&self, rate_hz: f64) -> Vec<Gap> {
        let between = self.parts.windows(2).map(|pair| pair[0].samples.end..pair[1].samples.start);
        let gap = |missing: Range<u64>| Gap {
            onset_s: missing.start as f64 / rate_hz,
            duration_s: (missing.end - missing.start) as f64 / rate_hz,
        };
        between.filter(|missing| !missing.is_empty()).map(gap).collect()
    }
}

struct Spooled {
    name: String,
    channels: Vec<Stored>,
}

impl SampleSource for Spooled {
    fn read(&self, channel: usize, samples: Range<u64>, out: &mut Vec<f32>) -> Result<(), ReadError> {
        let fail = |cause: String| ReadError(format!("{}: {cause}", self.name));
        let stored =
            self.channels.get(channel).ok_or_else(|| fail(format!("there is no channel {}", channel + 1)))?;
        out.clear();
        out.resize(samples.end.saturating_sub(samples.start) as usize, f32::NAN);
        let first = stored.parts.partition_point(|part| part.samples.end <= samples.start);
        for part in stored.parts[first..].iter().take_while(|part| part.samples.start < samples.end) {
            let start = samples.start.max(part.samples.start);
            let mut bytes = vec![0; samples.end.min(part.samples.end).saturating_sub(start) as usize * 4];
            disk::read_at(&stored.file, (part.first_row + start - part.samples.start) * 4, &mut bytes)
                .map_err(|error| fail(error.to_string()))?;
            for (sample, &bytes) in
                out[(start - samples.start) as usize..].iter_mut().zip(bytes.as_chunks().0)
            {
                *sample = f32::from_le_bytes(bytes);
            }
        }
        Ok(())
    }
}
