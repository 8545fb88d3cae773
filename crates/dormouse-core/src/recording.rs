//! A recording: what is known about it, and a way to get at its samples or powers.

use std::fmt;
use std::ops::Range;
use std::sync::Arc;

use chrono::{NaiveDateTime, TimeDelta};

use crate::spectra::SpectraInUse;
use crate::{EpochLength, Mark, Spectra};

/// Samples could not be read. The text names the file and the cause.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct ReadError(pub String);

/// Gives samples on demand, from any thread.
pub trait SampleSource: Send + Sync {
    /// Replaces `out` with the `samples` of `channel`, in the channel's unit.
    ///
    /// Sample `i` lies `i / rate_hz` seconds after the start of the recording. Samples in a gap or past
    /// the end are NaN, so `out` always has the length asked for.
    fn read(&self, channel: usize, samples: Range<u64>, out: &mut Vec<f32>) -> Result<(), ReadError>;

    /// For a channel that is sampled far faster than sleep needs: a lower rate, and a source that gives the
    /// channel at that rate, under the same index. A [`Lead`](crate::Lead) reads from it.
    fn downsampled(&self, _channel: usize) -> Option<(f64, Arc<dyn SampleSource>)> {
        None
    }
}

/// Samples held in memory, a vector per channel.
#[derive(Debug)]
pub struct MemorySamples(pub Vec<Vec<f32>>);

impl SampleSource for MemorySamples {
    fn read(&self, channel: usize, samples: Range<u64>, out: &mut Vec<f32>) -> Result<(), ReadError> {
        let all = self.0.get(channel).ok_or_else(|| ReadError(format!("there is no channel {channel}")))?;
        out.clear();
        out.extend(samples.map(|index| all.get(index as usize).copied().unwrap_or(f32::NAN)));
        Ok(())
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct Channel {
    /// Unique within the recording.
    pub label: String,
    pub unit: String,
    /// Zero for a channel of a power table.
    pub rate_hz: f64,
    /// The number of samples in the file; gaps add none.
    pub stored_samples: u64,
    /// The lowest and highest values that the file can hold, where it says so. Clipping sits at these.
    pub limits: Option<(f32, f32)>,
    /// False when the file gives no way to scale the channel.
    pub usable: bool,
}

/// How many microvolts one `unit` is; `None` unless it is a voltage.
pub fn microvolts_in(unit: &str) -> Option<f64> {
    match unit.to_lowercase().as_str() {
        "nv" => Some(1e-3),
        "uv" | "µv" | "μv" => Some(1.0),
        "mv" => Some(1e3),
        "v" => Some(1e6),
        _ => None,
    }
}

/// An event from the recording, or a user's note.
#[derive(Clone, Debug, PartialEq)]
pub struct Annotation {
    pub onset_s: f64,
    /// Zero for an instant.
    pub duration_s: f64,
    pub text: String,
}

/// A stretch of time in which nothing was recorded.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Gap {
    pub onset_s: f64,
    pub duration_s: f64,
}

/// A recording without traces: power per epoch, as many studies publish it.
#[derive(Clone, Debug)]
pub struct PowerTable {
    pub epoch_length: EpochLength,
    /// One for each of the recording's channels, in their order.
    pub spectra: Vec<Arc<Spectra>>,
    /// The table's own stages, one for each epoch; empty if it has none.
    pub marks: Vec<Mark>,
}

#[derive(Clone)]
pub enum Body {
    Signals(Arc<dyn SampleSource>),
    Powers(PowerTable),
}

impl fmt::Debug for Body {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Signals(_) => "Signals",
            Self::Powers(_) => "Powers",
        })
    }
}

/// All times are seconds from its start.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Recording {
    /// What messages call it: usually the file's name.
    pub name: String,
    /// Wall-clock time at the place of recording, if known.
    pub start: Option<NaiveDateTime>,
    /// From the start to the last sample, gaps included.
    pub duration_s: f64,
    pub channels: Vec<Channel>,
    pub annotations: Vec<Annotation>,
    pub gaps: Vec<Gap>,
    /// What was wrong with the file and how it was read nonetheless, in words for the user.
    pub repairs: Vec<String>,
    /// Simulated data is labelled as such wherever it is shown, and supports no accuracy claim.
    pub simulated: bool,
    pub body: Body,
    pub(crate) spectra_in_use: SpectraInUse,
}

impl Recording {
    /// A real recording with no known start, annotations, gaps or repairs.
    pub fn new(name: impl Into<String>, duration_s: f64, channels: Vec<Channel>, body: Body) -> Self {
        Self {
            name: name.into(),
            start: None,
            duration_s,
            channels,
            annotations: Vec::new(),
            gaps: Vec::new(),
            repairs: Vec::new(),
            simulated: false,
            body,
            spectra_in_use: SpectraInUse::default(),
        }
    }

    pub fn labels(&self) -> Vec<String> {
        self.channels.iter().map(|channel| channel.label.clone()).collect()
    }

    /// The index of the channel with this label: exactly, or else in another letter case.
    pub fn channel_index(&self, label: &str) -> Option<usize> {
        let labels = || self.channels.iter().map(|channel| channel.label.as_str());
        let lower = label.trim().to_lowercase();
        labels().position(|own| own == label).or_else(|| labels().position(|own| own.to_lowercase() == lower))
    }

    pub fn power_table(&self) -> Option<&PowerTable> {
        match &self.body {
            Body::Powers(table) => Some(table),
            Body::Signals(_) => None,
        }
    }

    /// The wall-clock time `time_s` after the start, if the start is known.
    pub fn clock_at(&self, time_s: f64) -> Option<NaiveDateTime> {
        self.start?.checked_add_signed(TimeDelta::microseconds((time_s * 1e6).round() as i64))
    }
}
