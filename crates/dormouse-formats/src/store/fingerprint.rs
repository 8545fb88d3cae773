//! Telling whether a recording is still the one that was scored.
//!
//! A few values from it are compared, not its bytes or its dates, so that copying it, anonymising its header
//! or adding annotations changes nothing.

use dormouse_core::{Body, Epoch, ReadError, Recording};
use serde::{Deserialize, Serialize};

const CHANNELS: usize = 3;
const VALUES: u64 = 4;
/// Where the values are taken, as shares of the duration.
const POSITIONS: [f64; 4] = [0.01, 0.3, 0.6, 0.95];

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) struct Fingerprint {
    pub(super) duration_s: f64,
    probes: Vec<Probe>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
struct Probe {
    channel: usize,
    /// The index of a sample, or of a power table's epoch.
    at: u64,
    values: Vec<Option<f32>>,
}

pub(super) enum Likeness {
    Same,
    Grown,
    Shrunk,
    Other,
}

impl Fingerprint {
    pub(super) fn of(recording: &Recording) -> Result<Self, ReadError> {
        let mut probes = Vec::new();
        for (channel, own) in
            recording.channels.iter().enumerate().filter(|(_, own)| own.usable).take(CHANNELS)
        {
            let per_second =
                recording.power_table().map_or(own.rate_hz, |table| 1.0 / table.epoch_length.seconds());
            for position in POSITIONS {
                let at = (outside_gaps(recording, position) * per_second).ceil() as u64;
                probes.push(Probe { channel, at, values: values(recording, channel, at)? });
            }
        }
        Ok(Self { duration_s: recording.duration_s, probes })
    }

    pub(super) fn likeness(&self, recording: &Recording) -> Result<Likeness, ReadError> {
        let has_shrunk = recording.duration_s < self.duration_s - 1e-6;
        let mut matches = 0;
        for probe in &self.probes {
            let now = values(recording, probe.channel, probe.at)?;
            for (index, &then) in probe.values.iter().enumerate() {
                match (then, now.get(index).copied().flatten()) {
                    (Some(then), Some(now)) if (then - now).abs() <= 1e-3 * then.abs().max(now.abs()) => {
                        matches += 1
                    }
                    (None, _) => {}
                    (Some(_), None) if has_shrunk => {}
                    _ => return Ok(Likeness::Other),
                }
            }
        }
        Ok(match has_shrunk {
            true if matches == 0 => Likeness::Other,
            true => Likeness::Shrunk,
            false if recording.duration_s > self.duration_s + 1e-6 => Likeness::Grown,
            false => Likeness::Same,
        })
    }
}

/// The time by which this share of the recorded time has passed.
fn outside_gaps(recording: &Recording, share: f64) -> f64 {
    let recorded_s = recording.duration_s - recording.gaps.iter().map(|gap| gap.duration_s).sum::<f64>();
    let skip = |time_s: f64, gap: &dormouse_core::Gap| {
        if gap.onset_s <= time_s { time_s + gap.duration_s } else { time_s }
    };
    recording.gaps.iter().fold(share * recorded_s, skip)
}

fn values(recording: &Recording, channel: usize, at: u64) -> Result<Vec<Option<f32>>, ReadError> {
    let mut values = Vec::new();
    match &recording.body {
        _ if channel >= recording.channels.len() || at > u64::MAX >> 8 => {}
        Body::Signals(source) => source.read(channel, at..at + VALUES, &mut values)?,
        Body::Powers(table) => {
            values.extend(table.spectra[channel].row(Epoch(at as usize)).iter().take(VALUES as usize))
        }
    }
    Ok(values.into_iter().map(|value| Some(value).filter(|value| value.is_finite())).collect())
}
