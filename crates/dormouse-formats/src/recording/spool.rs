//! Samples from files that can only be read from start to end. They are decoded once into temporary files,
//! so that they too are read on demand and never held whole.

use std::fs::File;
use std::io::{BufWriter, Write};
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use dormouse_core::{Body, Channel, ReadError, Recording, SampleSource};

use crate::error::{Fault, Question, refuse};
use crate::labels::unique_labels;
use crate::{disk, limits, mat};

/// A channel that is being decoded.
pub(super) struct Spool {
    label: String,
    unit: String,
    file: BufWriter<File>,
    samples: u64,
}

impl Spool {
    pub(super) fn new(label: &str, unit: &str) -> Result<Self, Fault> {
        let file = BufWriter::new(tempfile::tempfile()?);
        Ok(Self { label: label.to_owned(), unit: unit.to_owned(), file, samples: 0 })
    }

    pub(super) fn push(&mut self, sample: f64) -> Result<(), Fault> {
        self.samples += 1;
        let sample = Some(sample as f32).filter(|sample| sample.is_finite()).unwrap_or(f32::NAN);
        Ok(self.file.write_all(&sample.to_le_bytes())?)
    }
}

pub(super) fn known_rate(rate_hz: Option<f64>) -> Result<f64, Fault> {
    let rate_hz = rate_hz.ok_or_else(|| Fault::asking(vec![Question::SamplingRate]))?;
    limits::check_rate(rate_hz).map(|()| rate_hz)
}

pub(super) fn into_recording(
    path: &Path,
    spools: Vec<Spool>,
    rate_hz: f64,
    mut repairs: Vec<String>,
) -> Result<Recording, Fault> {
    let duration_s = spools.iter().map(|spool| spool.samples).max().unwrap_or(0) as f64 / rate_hz;
    limits::check_duration(duration_s)?;
    let labels = unique_labels(spools.iter().map(|spool| spool.label.as_str()), &mut repairs);
    let (mut channels, mut files) = (Vec::new(), Vec::new());
    for (spool, label) in spools.into_iter().zip(labels) {
        channels.push(Channel {
            label,
            unit: spool.unit,
            rate_hz,
            stored_samples: spool.samples,
            limits: None,
            usable: true,
        });
        files.push((spool.file.into_inner().map_err(|error| error.into_error())?, spool.samples));
    }
    let name = disk::file_name(path);
    let body = Body::Signals(Arc::new(Spooled { name: name.clone(), files }));
    let mut recording = Recording::new(name, duration_s, channels, body);
    recording.repairs = repairs;
    Ok(recording)
}

struct Spooled {
    name: String,
    /// Each channel's file and number of samples.
    files: Vec<(File, u64)>,
}

impl SampleSource for Spooled {
    fn read(&self, channel: usize, samples: Range<u64>, out: &mut Vec<f32>) -> Result<(), ReadError> {
        let fail = |cause: String| ReadError(format!("{}: {cause}", self.name));
        let (file, stored) =
            self.files.get(channel).ok_or_else(|| fail(format!("there is no channel {}", channel + 1)))?;
        let mut bytes = vec![0; samples.end.min(*stored).saturating_sub(samples.start) as usize * 4];
        disk::read_at(file, samples.start.min(*stored) * 4, &mut bytes)
            .map_err(|error| fail(error.to_string()))?;
        out.clear();
        out.extend(bytes.as_chunks().0.iter().map(|&bytes| f32::from_le_bytes(bytes)));
        out.resize(samples.end.saturating_sub(samples.start) as usize, f32::NAN);
        Ok(())
    }
}

/// Shorter vectors are settings, not signals.
const MIN_SAMPLES: u64 = 100;

fn is_signal(vector: &mat::Vector<'_>) -> bool {
    vector.len >= MIN_SAMPLES
        && !["labels", "t", "time", "times"].contains(&vector.name.to_lowercase().as_str())
}

/// AccuSleep keeps the EEG and the EMG in two files, whose names differ in just those letters.
fn sibling(path: &Path, own: &str, other: &str) -> Option<PathBuf> {
    let name = disk::file_name(path);
    let swapped = name.replace(own, other).replace(&own.to_lowercase(), &other.to_lowercase());
    Some(path.with_file_name(&swapped)).filter(|sibling| swapped != name && sibling.is_file())
}

/// An EMG file counts as a part of its EEG file.
pub(super) fn is_mat_recording(path: &Path) -> bool {
    let mut found = false;
    let stop_at_a_signal = |vector: mat::Vector<'_>| {
        found = is_signal(&vector);
        Ok(!found)
    };
    mat::for_each_vector(path, stop_at_a_signal).is_ok() && found && sibling(path, "EMG", "EEG").is_none()
}

pub(super) fn read_mat(path: &Path, rate_hz: Option<f64>) -> Result<Recording, Fault> {
    let mut spools = spool_vectors(path, rate_hz)?;
    let mut repairs = Vec::new();
    if spools.is_empty() {
        refuse!("it holds no vector of samples, such as EEG or EMG");
    }
    if let Some(emg) = sibling(path, "EEG", "EMG").filter(|_| spools.len() == 1) {
        let name = disk::file_name(&emg);
        match spool_vectors(&emg, rate_hz) {
            Ok(more) => spools.extend(more),
            Err(fault) => repairs.push(format!("{name} is left out: {fault}.")),
        }
    }
    into_recording(path, spools, known_rate(rate_hz)?, repairs)
}

fn spool_vectors(path: &Path, rate_hz: Option<f64>) -> Result<Vec<Spool>, Fault> {
    let mut spools = Vec::new();
    mat::for_each_vector(path, |vector| {
        if is_signal(&vector) {
            limits::check_duration(vector.len as f64 / known_rate(rate_hz)?)?;
            limits::check_channels(spools.len() + 1)?;
            let mut spool = Spool::new(&vector.name, "")?;
            vector.for_each_value(|sample| spool.push(sample))?;
            spools.push(spool);
        }
        Ok(true)
    })?;
    Ok(spools)
}
