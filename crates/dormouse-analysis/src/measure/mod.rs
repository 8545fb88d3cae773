//! From one recording's signals and stages to the few numbers that a study keeps of it.
//!
//! `epochs` gives each epoch's spectrum, which `power` averages by stage and `columns` sums into bands. `events` counts events,
//! `around` looks before and after them, and `timing` places the recording in the day, by its row's `schedule`. `overview` keeps a
//! small spectrogram. `summary` runs them all and keeps the result.

pub(crate) mod around;
mod automatic;
pub(crate) mod columns;
mod epochs;
mod events;
mod overview;
mod power;
mod schedule;
mod summary;
mod timing;

use std::sync::Arc;

use dormouse_core::{EpochGrid, Lead, Progress, Recording, ScoredRecording, Setup, SpectrumSettings};

use crate::{Error, Protocol};
pub(crate) use around::{Lags, Surroundings};
pub(crate) use automatic::Automatic;
pub(crate) use epochs::EpochSpectra;
pub(crate) use events::{EventSummaries, EventTally, KindSummary};
pub(crate) use overview::Overview;
pub(crate) use power::{ChannelKey, ChannelPower, Power};
pub(crate) use schedule::Schedule;
pub(crate) use summary::{Row, Stretch, Summary};
pub(crate) use timing::{DAY_S, HOUR_S, SHORTEST_BIN_S, Timeline, Timing};

/// The most spectral values that are kept for one recording: 128 MB.
const MAX_KEPT_VALUES: usize = 32 << 20;

/// What is known of a recording's signals whatever its stages. Keeping it makes a study follow corrections
/// without reading the signals again.
pub struct Measured {
    recording: Arc<Recording>,
    setup: Setup,
    settings: SpectrumSettings,
    leads: Vec<EpochSpectra>,
}

impl Measured {
    /// Reads the signals, and keeps each epoch's spectrum unless the recording is very long.
    pub fn take(scored: &ScoredRecording, protocol: &Protocol, progress: &Progress) -> Result<Self, Error> {
        let mut measured = Self::streamed(scored, protocol)?;
        let count = measured.leads.len();
        if measured.leads.iter().map(EpochSpectra::values).sum::<usize>() <= MAX_KEPT_VALUES {
            for (index, lead) in measured.leads.iter_mut().enumerate() {
                lead.keep(&progress.part(index, count))?;
            }
        }
        Ok(measured)
    }

    /// Whether this still stands for `scored` under `protocol`.
    pub fn fits(&self, scored: &ScoredRecording, protocol: &Protocol) -> bool {
        Arc::ptr_eq(&self.recording, &scored.recording)
            && self.setup == scored.setup
            && self.settings == protocol.spectrum_settings(&scored.setup)
    }

    /// Keeps no spectra: they are computed as they are summed.
    pub(crate) fn streamed(scored: &ScoredRecording, protocol: &Protocol) -> Result<Self, Error> {
        protocol.check()?;
        let (leads, grid) = leads(scored)?;
        let settings = protocol.spectrum_settings(&scored.setup);
        let analysed = leads.into_iter().filter(|lead| lead.role().is_scored());
        Ok(Self {
            recording: Arc::clone(&scored.recording),
            setup: scored.setup.clone(),
            settings,
            leads: analysed.map(|lead| EpochSpectra::new(lead, grid, settings)).collect(),
        })
    }
}

/// The leads and epochs of a recording that has been scored.
pub(crate) fn leads(scored: &ScoredRecording) -> Result<(Vec<Lead>, EpochGrid), Error> {
    let name = || scored.recording.name.clone();
    if !scored.scoring.stages().any(|stage| stage.is_state()) {
        return Err(Error::Unscored(name()));
    }
    if scored.recording.channels.is_empty() {
        return Ok((Vec::new(), scored.scoring.grid()));
    }
    let leads =
        scored.setup.leads(&scored.recording).map_err(|cause| Error::Setup { name: name(), cause })?;
    Ok((leads, scored.scoring.grid()))
}

impl Protocol {
    /// How spectra are estimated. Whoever holds spectra of these settings spares the analysis its own.
    pub fn spectrum_settings(&self, setup: &Setup) -> SpectrumSettings {
        let (window_s, bands) = (self.window_s(setup.species), self.bands(setup.species));
        let needed_hz = bands.iter().map(|band| band.high_hz).fold(self.high_hz, f64::max);
        let bin_hz = window_s.min(setup.epoch_length.seconds()).recip();
        SpectrumSettings::hann(window_s, needed_hz.max(self.delta(setup.species).high_hz) + bin_hz)
    }
}
