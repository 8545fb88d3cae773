//! One channel's power over the analysed time, coarse enough to draw under a hypnogram.

use std::ops::Range;

use dormouse_core::{Band, Role};

use super::columns::extents;
use crate::stats::Moments;

const COLUMNS: usize = 300;
const SPECTROGRAM_TOP_HZ: f64 = 20.0;
/// Below this, an EMG shows the heartbeat and movements of the cable as much as muscle tone.
const EMG_FROM_HZ: f64 = 10.0;

#[derive(Clone, Debug)]
pub(crate) struct Overview {
    pub role: Role,
    /// The frequencies that each row spans: about a hertz for a spectrogram, and all of them for an EMG.
    pub rows_hz: Vec<[f64; 2]>,
    /// The columns of an epoch's spectrum that each row averages.
    sources: Vec<Range<usize>>,
    bands: Vec<Band>,
    from_s: f64,
    column_s: f64,
    /// The density in each row, for each column of time.
    densities: Vec<Vec<Moments>>,
}

impl Overview {
    pub(super) fn new(role: Role, bands: &[Band], [from_s, to_s]: [f64; 2], epoch_s: f64) -> Self {
        let mut sources: Vec<Range<usize>> = Vec::new();
        for (index, band) in bands.iter().enumerate() {
            let hz = band.centre_hz();
            let is_wanted = match role {
                Role::Emg => hz >= EMG_FROM_HZ || index + 1 == bands.len(),
                _ => {
                    hz > 0.0 && hz <= SPECTROGRAM_TOP_HZ
                        || !band.is_density() && band.low_hz < SPECTROGRAM_TOP_HZ
                }
            };
            match sources.last_mut() {
                _ if !is_wanted => {}
                Some(last) if role == Role::Emg || bands[last.start].centre_hz().ceil() == hz.ceil() => {
                    last.end = index + 1
                }
                _ => sources.push(index..index + 1),
            }
        }
        let extents = extents(bands);
        let column_s = ((to_s - from_s) / COLUMNS as f64 / epoch_s).ceil().max(1.0) * epoch_s;
        Self {
            role,
            rows_hz: sources.iter().map(|own| [extents[own.start][0], extents[own.end - 1][1]]).collect(),
            densities: vec![
                vec![Moments::default(); sources.len()];
                ((to_s - from_s) / column_s).ceil() as usize
            ],
            sources,
            bands: bands.to_vec(),
            from_s,
            column_s,
        }
    }

    /// Takes in the spectrum of the epoch whose middle is at `time_s`, if that is within the analysed time.
    pub(super) fn add(&mut self, time_s: f64, spectrum: &[f32]) {
        let column = (time_s - self.from_s) / self.column_s;
        if column >= 0.0
            && let Some(rows) = self.densities.get_mut(column as usize)
        {
            for (row, source) in rows.iter_mut().zip(&self.sources) {
                source.clone().for_each(|at| row.add(self.bands[at].density(spectrum[at]).into()));
            }
        }
    }

    /// The time that each column spans, and its density in each row in decibels; NaN where there was no signal.
    pub(crate) fn columns(&self) -> impl Iterator<Item = ([f64; 2], Vec<f64>)> {
        self.densities.iter().enumerate().map(|(index, rows)| {
            let span_s = [index, index + 1].map(|edge| self.from_s + edge as f64 * self.column_s);
            (span_s, rows.iter().map(|row| 10.0 * row.mean().log10()).collect())
        })
    }
}
