//! What the context shows of one lead over the whole recording: a spectrogram, or its power.

use std::ops::RangeInclusive;
use std::sync::Arc;

use dormouse_core::{Band, EpochGrid, Lead, LeadError, Progress, Role, Spectra, SpectrumSettings};
use dormouse_signal::{Pyramid, quantiles};

use super::Spectrogram;
use crate::settings::Shading;

pub(crate) enum Overview {
    Spectra {
        /// `None` while only the picture from an earlier opening is there.
        spectra: Option<Arc<Spectra>>,
        picture: Spectrogram,
    },
    /// In decibels, with limits that outliers do not stretch.
    Power { levels: Pyramid, limits: [f32; 2] },
}

/// Which kind of [`Overview`] a role has.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum OverviewKind {
    Spectra,
    /// The power within these hertz.
    Power(RangeInclusive<f64>),
}

impl OverviewKind {
    pub(crate) fn of(role: Role) -> Option<Self> {
        match role {
            Role::Eeg | Role::Eeg2 | Role::Cerebellar | Role::Lfp => Some(Self::Spectra),
            Role::Emg => Some(Self::Power(10.0..=100.0)),
            Role::Eye => Some(Self::Power(0.5..=30.0)),
            _ => None,
        }
    }

    /// Spectra have the `settings` of the analysis, so that the two share one pass.
    pub(super) fn measure(
        self,
        lead: &Lead,
        grid: EpochGrid,
        settings: SpectrumSettings,
        shading: Shading,
        progress: &Progress,
    ) -> Result<Overview, LeadError> {
        Ok(match self {
            Self::Spectra => {
                let spectra = lead.spectra(grid, settings, progress)?;
                Overview::Spectra { picture: Spectrogram::of(&spectra, shading), spectra: Some(spectra) }
            }
            Self::Power(hz) => {
                let levels: Vec<f32> =
                    band_power(lead, grid, hz, progress)?.into_iter().map(decibels).collect();
                let [low, high] = quantiles(levels.iter().copied(), [0.005, 0.998]).unwrap_or([0.0, 1.0]);
                Overview::Power { levels: Pyramid::new(levels), limits: [low, high.max(low + 3.0)] }
            }
        })
    }
}

/// NaN for a power that is zero or missing.
pub(crate) fn decibels(power: f32) -> f32 {
    if power > 0.0 { 10.0 * power.log10() } else { f32::NAN }
}

fn band_power(
    lead: &Lead,
    grid: EpochGrid,
    hz: RangeInclusive<f64>,
    progress: &Progress,
) -> Result<Vec<f32>, LeadError> {
    // A slow channel or a table may have nothing in the band; then all it has is better than nothing.
    let columns = |bands: &[Band]| {
        let first = bands.iter().position(|band| hz.contains(&band.centre_hz()));
        let last = bands.iter().rposition(|band| hz.contains(&band.centre_hz()));
        first.zip(last).map_or(0..bands.len(), |(first, last)| first..last + 1)
    };
    if let Some(table) = lead.table() {
        let columns = columns(table.bands());
        return Ok(table.rows().map(|row| row[columns.clone()].iter().sum()).collect());
    }
    let (mut welch, bands) = lead.welch(grid, SpectrumSettings::hann(1.0, *hz.end()));
    let (columns, bins, mut densities) = (columns(&bands), bands.len(), Vec::new());
    lead.measure_blocks(grid, 1, progress, move |epochs, powers| {
        densities.resize(epochs.len() * bins, 0.0);
        welch.densities(epochs, &mut densities);
        for (power, density) in powers.iter_mut().zip(densities.chunks(bins)) {
            *power = density[columns.clone()].iter().sum::<f32>() * welch.resolution_hz() as f32;
        }
    })
}
