//! All that can be said of a recording by reading it through.

use std::path::Path;

use dormouse_core::{Body, Progress, Recording};

use super::{Kind, OpenOptions, annotations_of, kind_of, open};
use crate::edf::Edf;
use crate::error::{Fault, InFile, Result};

/// The lowest, highest and mean value of a channel, in its own unit.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Levels {
    pub min: f64,
    pub max: f64,
    pub mean: f64,
}

#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Description {
    /// With its annotations. A hypnogram file gives a recording without channels.
    pub recording: Recording,
    /// For each channel; `None` if it has no values.
    pub levels: Vec<Option<Levels>>,
}

pub fn describe_recording(path: &Path, options: &OpenOptions, progress: &Progress) -> Result<Description> {
    let recording = open_whole(path, options, &progress.between(0.0, 0.1)).in_file(path)?;
    let count = recording.channels.len();
    let progress = progress.between(0.1, 1.0);
    let levels: Result<_, Fault> =
        (0..count).map(|channel| levels(&recording, channel, &progress.part(channel, count))).collect();
    Ok(Description { levels: levels.in_file(path)?, recording })
}

fn open_whole(path: &Path, options: &OpenOptions, progress: &Progress) -> Result<Recording, Fault> {
    if kind_of(path)? != Kind::Edf {
        let mut recording = open(path, options)?;
        recording.annotations.extend(annotations_of(path, progress)?);
        return Ok(recording);
    }
    let edf = Edf::open(path)?;
    let annotations = edf.annotations(progress)?;
    let mut recording = edf.into_recording();
    if recording.channels.is_empty() {
        recording.duration_s =
            annotations.iter().map(|each| each.onset_s + each.duration_s).fold(0.0, f64::max);
    }
    recording.annotations = annotations;
    Ok(recording)
}

fn levels(recording: &Recording, channel: usize, progress: &Progress) -> Result<Option<Levels>, Fault> {
    const STEP: u64 = 1 << 16;
    let (mut min, mut max, mut sum, mut count) = (f32::INFINITY, f32::NEG_INFINITY, 0.0, 0_u64);
    let mut add = |values: &[f32]| {
        for &value in values.iter().filter(|value| !value.is_nan()) {
            min = min.min(value);
            max = max.max(value);
            sum += f64::from(value);
            count += 1;
        }
    };
    match &recording.body {
        Body::Powers(table) => table.spectra[channel].rows().for_each(add),
        Body::Signals(source) => {
            let rate_hz = recording.channels[channel].rate_hz;
            let (mut samples, mut done) = (Vec::new(), 0);
            let starts =
                std::iter::once(0.0).chain(recording.gaps.iter().map(|gap| gap.onset_s + gap.duration_s));
            let ends = recording.gaps.iter().map(|gap| gap.onset_s).chain([recording.duration_s]);
            for (start_s, end_s) in starts.zip(ends) {
                // A stretch starts at its nearest sample, so it can reach one further than its time says.
                let start = done.max((start_s * rate_hz) as u64);
                let end = (end_s * rate_hz).ceil() as u64 + 1;
                for first in (start..end).step_by(STEP as usize) {
                    source.read(channel, first..end.min(first + STEP), &mut samples).map_err(Fault::new)?;
                    add(&samples);
                    progress.advance((first as f64 / rate_hz / recording.duration_s) as f32)?;
                }
                done = end;
            }
        }
    }
    Ok((count > 0).then(|| Levels { min: min.into(), max: max.into(), mean: sum / count as f64 }))
}
