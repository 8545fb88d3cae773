//! The one pass over a recording: what any model needs to know of each epoch.
//!
//! [`Measurements`] holds each lead's spectra. `defects` flags bad epochs and `faults` bad channels. Recipes that need
//! more than spectra go back to the file through `samples`: for wavelets (`waves`), `mls` (`prepared`) and `lfp` (`segments`).
//! `levels` follows changes of gain, `setup` checks roles and species, and `reference` joins a longer recording.

mod clusters;
mod defects;
mod faults;
mod levels;
mod prepared;
mod reference;
mod samples;
mod segments;
mod setup;
mod wavelets;
mod waves;

use std::collections::BTreeMap;
use std::sync::{Arc, OnceLock};

use dormouse_core::{
    Defect, Epoch, EpochGrid, Lead, Progress, Role, ScoredRecording, Species, Spectra, SpectrumSettings,
};
use dormouse_learn::Table;
use dormouse_signal::{Average, Filter, Taper, quantiles, vectorised};

use self::defects::Trace;
use self::faults::Fault;
use self::levels::Gains;
pub use self::levels::LevelStep;
pub(crate) use self::prepared::{BANDS_HZ, EMG_HZ, EpochSummary};
pub(crate) use self::samples::{RowReader, Samples};
pub(crate) use self::segments::{Contact, SEGMENT_RATE_HZ, SPECTRUM_BINS};
pub use self::setup::SetupProblem;
pub use self::wavelets::WaveletFeatures;
pub(crate) use self::wavelets::{RATE_HZ, Transform};
pub(crate) use self::waves::{Waves, samples_per_epoch};
use crate::Error;
use crate::roles::is_brain;
use crate::series::{self, Series};
use crate::span::Span;

/// What the bundled mouse model's tables were made with, but reaching up to the gamma band.
const SPECTRUM: SpectrumSettings = SpectrumSettings::hann(1.0, 101.0);

/// What the bundled human model's tables were made with, and their bands; then two more, for muscle.
const CLINICAL_SPECTRUM: SpectrumSettings =
    SpectrumSettings { window_s: 4.0, highest_hz: 96.0, taper: Taper::Hamming, average: Average::Median };
const CLINICAL_SPANS: [Span; 7] = [
    Span(0.5, 4.0),
    Span(4.0, 8.0),
    Span(8.0, 12.0),
    Span(12.0, 16.0),
    Span(16.0, 30.0),
    Span(30.5, 45.5),
    Span(65.5, 95.5),
];
/// Those tables' band-pass leaves the bands as they are. What it removes is the drift that a Hamming window leaks.
const CLINICAL_HIGH_PASS_HZ: f64 = 0.2;

/// A recording is compared with itself in blocks of this length, whatever its epochs.
const BLOCK_S: f64 = 30.0;

/// Each epoch's spectrum for every channel with a role, and what is wrong with the signals.
/// It depends on the recording and its setup alone, so it serves any model and any labels.
#[derive(Clone, Debug)]
pub struct Measurements {
    pub(crate) grid: EpochGrid,
    pub(crate) species: Species,
    pub(crate) age_years: Option<u8>,
    pub(crate) defects: BTreeMap<Epoch, Defect>,
    leads: Vec<MeasuredLead>,
    reference: Option<Arc<Self>>,
    /// For each lead, once they have been looked for.
    gains: OnceLock<Vec<Option<Gains>>>,
}

#[derive(Clone, Debug)]
pub(crate) struct MeasuredLead {
    pub role: Role,
    pub name: String,
    pub spans: Vec<Span>,
    /// A row for each epoch, in no particular unit. NaN in gaps and where the signal is flat.
    densities: Arc<Table>,
    /// The density that counts as one, in the unit of the recording.
    unit: f32,
    /// What is taken off its log power, if it has been levelled.
    gains: Option<Gains>,
    fault: Option<Fault>,
    /// `None` for a lead of a power table.
    pub samples: Option<Samples>,
}

impl Measurements {
    /// Reads each channel once, a block at a time. The scoring is not looked at.
    pub fn take(scored: &ScoredRecording, progress: &Progress) -> Result<Self, Error> {
        let grid = scored.setup.grid(&scored.recording)?;
        let mut leads = scored.setup.leads(&scored.recording)?;
        leads.retain(|lead| lead.role().is_scored());
        let (mut measured, mut defects) = (Vec::new(), Vec::new());
        for (index, lead) in leads.iter().enumerate() {
            let (spans, densities, traces) = match lead.table() {
                Some(spectra) => from_table(spectra, grid),
                None => from_samples(lead, grid, scored.setup.species, &progress.part(index, leads.len()))?,
            };
            let (role, name) = (lead.role(), lead.name().to_owned());
            let (densities, unit) = cleaned(densities, defects::silent(&traces, role));
            let samples = lead.table().is_none().then(|| Samples::of(lead, grid));
            measured.push(MeasuredLead {
                role,
                name,
                spans,
                densities: Arc::new(densities),
                unit,
                gains: None,
                fault: None,
                samples,
            });
            defects.push(defects::find(&traces, role, grid.length));
        }
        let mut taken = Self::checked(grid, scored.setup.species, scored.setup.age_years, measured);
        let of_live_leads = taken.leads.iter().zip(defects).filter(|(lead, _)| taken.is_live(lead));
        // Reversed, so that the first lead's defect is the one kept for an epoch.
        taken.defects = of_live_leads.flat_map(|(_, defects)| defects).rev().collect();
        if taken.live().next().is_none() {
            return Err(Error::NoLiveChannel(taken.faults().collect::<Vec<String>>().join("; ")));
        }
        Ok(taken)
    }

    /// The natural logarithm of each epoch's power between two frequencies, up to a constant; NaN where there is
    /// none. `None` unless the lead of this name was measured and has much of that band.
    pub fn log_power(&self, lead: &str, low_hz: f32, high_hz: f32) -> Option<Vec<f32>> {
        let lead = self.leads.iter().find(|own| own.name == lead)?;
        let span = Span(low_hz, high_hz);
        span.blend_of(&lead.spans).map(|_| lead.log_power(span))
    }

    fn checked(
        grid: EpochGrid,
        species: Species,
        age_years: Option<u8>,
        mut leads: Vec<MeasuredLead>,
    ) -> Self {
        leads.iter_mut().for_each(|lead| lead.fault = faults::find(lead, grid));
        Self {
            grid,
            species,
            age_years,
            defects: BTreeMap::new(),
            leads,
            reference: None,
            gains: OnceLock::new(),
        }
    }

    fn with_leads(&self, grid: EpochGrid, leads: Vec<MeasuredLead>) -> Self {
        Self::checked(grid, self.species, self.age_years, leads)
    }

    /// A brain channel that only looks dead is kept when there is no other, since the judgement may be wrong.
    fn is_live(&self, lead: &MeasuredLead) -> bool {
        let is_last_resort = || {
            is_brain(lead.role)
                && !self.leads.iter().any(|other| is_brain(other.role) && other.fault.is_none())
        };
        lead.fault.is_none() || (lead.fault == Some(Fault::Dead) && is_last_resort())
    }

    pub(crate) fn live(&self) -> impl Iterator<Item = &MeasuredLead> {
        self.leads.iter().filter(|lead| self.is_live(lead))
    }

    /// Whether any working lead has a signal in the epoch.
    pub(crate) fn has_signal(&self, epoch: usize) -> bool {
        self.live().any(|lead| lead.has_signal(epoch))
    }

    /// The first working lead with this role.
    pub(crate) fn lead(&self, role: Role) -> Option<&MeasuredLead> {
        self.live().find(|lead| lead.role == role)
    }

    /// The leads for `roles`, if each has one. Another cortical channel serves for a missing EEG.
    pub(crate) fn match_channels(&self, roles: &[Role]) -> Option<Vec<&MeasuredLead>> {
        let fallback = |role: Role| {
            let mut spare = [Role::Eeg2, Role::Lfp]
                .into_iter()
                .filter(|other| role == Role::Eeg && !roles.contains(other));
            spare.find_map(|other| self.lead(other))
        };
        roles.iter().map(|&role| self.lead(role).or_else(|| fallback(role))).collect()
    }

    /// The name of every LFP lead in order, and the lead if it works.
    pub(crate) fn contacts(&self) -> impl Iterator<Item = (&str, Option<&MeasuredLead>)> {
        let contacts = self.leads.iter().filter(|lead| lead.role == Role::Lfp);
        contacts.map(|lead| (lead.name.as_str(), self.is_live(lead).then_some(lead)))
    }

    /// What is wrong with each faulty lead, and what comes of it.
    pub(crate) fn faults(&self) -> impl Iterator<Item = String> {
        self.leads.iter().filter_map(|lead| {
            let outcome = if self.is_live(lead) {
                "but there is no other, so do not trust the stages"
            } else {
                "and was left out"
            };
            Some(format!("{} channel \"{}\" is {} {outcome}", lead.role, lead.name, lead.fault?))
        })
    }

    /// As if only these epochs had been recorded.
    pub(crate) fn of_epochs(&self, epochs: &[usize]) -> Self {
        let cut = |lead: &MeasuredLead| {
            let samples = lead.samples.as_ref().map(|samples| samples.of_epochs(epochs));
            MeasuredLead {
                samples,
                ..lead.with_spectra(lead.spans.clone(), lead.densities.select(epochs.iter().copied()))
            }
        };
        self.with_leads(EpochGrid { count: epochs.len(), ..self.grid }, self.leads.iter().map(cut).collect())
    }

    /// Lets go of the recording's file, which `open` gives again should a recipe need its samples.
    pub(crate) fn close_file(
        &mut self,
        open: impl Fn() -> Result<ScoredRecording, Error> + Clone + Send + Sync + 'static,
    ) {
        for lead in &mut self.leads {
            let open = open.clone();
            let name = lead.name.clone();
            let Some(samples) = &mut lead.samples else { continue };
            samples.open = Arc::new(move || {
                let scored = open()?;
                let lead =
                    scored.setup.leads(&scored.recording)?.into_iter().find(|lead| lead.name() == name);
                lead.ok_or_else(|| {
                    Error::Cohort(format!("{} no longer has the channel \"{name}\"", scored.recording.name))
                })
            });
        }
    }

    /// As if only these roles had been recorded.
    pub(crate) fn of_roles(&self, roles: &[Role]) -> Self {
        let leads = self.leads.iter().filter(|lead| roles.contains(&lead.role)).cloned().collect();
        Self { leads, defects: BTreeMap::new(), reference: None, gains: OnceLock::new(), ..*self }
    }

    /// As if each lead had been recorded as `change` makes it.
    pub(crate) fn map_leads(&self, change: impl Fn(&MeasuredLead) -> MeasuredLead) -> Self {
        self.with_leads(self.grid, self.leads.iter().map(change).collect())
    }

    /// As if it had been measured in blocks, with only the leads that work.
    pub(crate) fn in_blocks(&self) -> Self {
        let block = block_epochs(self.grid);
        let pool = |lead: &MeasuredLead| {
            let band = |&span: &Span| {
                series::pooled(&lead.log_power(span), block).into_iter().map(f32::exp).collect()
            };
            lead.with_spectra(
                lead.spans.clone(),
                Table::from_columns(&lead.spans.iter().map(band).collect::<Vec<Series>>()),
            )
        };
        let length = dormouse_core::EpochLength::from_seconds(block as f64 * self.grid.length.seconds());
        let grid =
            EpochGrid { length: length.unwrap_or(self.grid.length), count: (self.grid.count / block).max(1) };
        let leads = self.live().filter(|lead| !lead.spans.is_empty()).map(pool).collect();
        Self { grid, leads, defects: BTreeMap::new(), reference: None, gains: OnceLock::new(), ..*self }
    }
}

/// The number of epochs that make a block.
pub(crate) fn block_epochs(grid: EpochGrid) -> usize {
    ((BLOCK_S / grid.length.seconds()).round() as usize).max(1)
}

impl MeasuredLead {
    /// The logarithm of each epoch's mean density in `span`; NaN where there is none.
    pub(crate) fn log_power(&self, span: Span) -> Series {
        let Some(blend) = span.blend_of(&self.spans) else { return vec![f32::NAN; self.densities.height()] };
        let gain = |epoch: usize| self.gains.as_ref().map_or(0.0, |gains| gains[epoch]);
        let logs = self.densities.rows().enumerate().map(|(epoch, row)| blend.of(row).ln() - gain(epoch));
        logs.map(|log| if log.is_finite() { log } else { f32::NAN }).collect()
    }

    pub(crate) fn densities(&self) -> &Table {
        &self.densities
    }

    /// The same lead as a table of other spectra.
    pub(crate) fn with_spectra(&self, spans: Vec<Span>, densities: Table) -> Self {
        Self { spans, densities: Arc::new(densities), gains: None, samples: None, ..self.clone() }
    }

    /// `None` for a power table, or for epochs of another length.
    pub(crate) fn samples_in(&self, length: dormouse_core::EpochLength) -> Option<&Samples> {
        self.samples.as_ref().filter(|samples| samples.grid.length == length)
    }

    /// The highest frequency that it holds.
    pub(crate) fn limit_hz(&self) -> f32 {
        let of_table = || self.spans.iter().map(|span| span.1).fold(0.0, f32::max);
        self.samples.as_ref().map_or_else(of_table, |samples| samples.rate_hz as f32 / 2.0)
    }

    pub(crate) fn has_signal(&self, epoch: usize) -> bool {
        self.densities.row(epoch).iter().any(|&density| density > 0.0)
    }
}

/// Without the silent epochs, and divided by a unit to lie near one, so that no gain costs precision.
fn cleaned(mut densities: Table, silent: impl Iterator<Item = bool>) -> (Table, f32) {
    densities.rows_mut().zip(silent).filter(|(_, silent)| *silent).for_each(|(row, _)| row.fill(f32::NAN));
    let [unit] =
        quantiles(densities.rows().map(|row| series::mean(row.iter().copied())), [0.5]).unwrap_or([1.0]);
    densities.values_mut().iter_mut().for_each(|density| *density /= unit);
    (densities, unit)
}

type Measured = (Vec<Span>, Table, Vec<Trace>);

fn from_table(spectra: &Spectra, grid: EpochGrid) -> Measured {
    let bands = spectra.bands();
    let spans = Span::of_bands(bands);
    let mut densities = Table::filled(grid.count, bands.len().max(1), f32::NAN);
    for (row, powers) in densities.rows_mut().zip(spectra.rows()) {
        row.iter_mut()
            .zip(bands.iter().zip(powers))
            .for_each(|(out, (band, &power))| *out = band.density(power));
    }
    let power =
        |row: &[f32]| series::mean(row.iter().zip(&spans).map(|(density, span)| density * span.width()));
    let traces = densities.rows().map(|row| Trace::of_power(power(row))).collect();
    (spans, densities, traces)
}

/// How a species' spectra are estimated, and the spans that are kept of them.
fn spectrum_for(species: Species) -> (SpectrumSettings, Vec<Span>) {
    // Every hertz up to 30, then every five: ten days of four channels stay under 200 MB.
    let narrow = (0..=30_u8).map(f32::from).map(Span::of_hertz);
    let wide = (30..100_u8).step_by(5).map(f32::from).map(|hz| Span(hz + 0.5, hz + 5.5));
    if species.is_clinical() {
        (CLINICAL_SPECTRUM, CLINICAL_SPANS.to_vec())
    } else {
        (SPECTRUM, narrow.chain(wide).collect())
    }
}

fn from_samples(
    lead: &Lead,
    grid: EpochGrid,
    species: Species,
    progress: &Progress,
) -> Result<Measured, Error> {
    let (settings, spans) = spectrum_for(species);
    let (mut welch, bins) = lead.welch(grid, settings);
    let bins = Span::of_bands(&bins);
    // Weighing each bin by its overlap with a band is the trapezoid rule, edges included.
    let (spans, blends): (Vec<Span>, Vec<_>) =
        spans.into_iter().filter_map(|span| Some((span, span.blend_of(&bins)?))).unzip();
    let high_pass =
        species.is_clinical().then(|| Filter::new(lead.rate_hz()).high_pass(CLINICAL_HIGH_PASS_HZ, 2));
    let width = spans.len();
    let rate_hz = lead.rate_hz();
    let (mut spectra, bins) = (Vec::new(), bins.len());
    let mut rows = lead.measure_blocks(grid, width + Trace::WIDTH, progress, move |epochs, rows| {
        spectra.resize(epochs.len() * bins, 0.0);
        if let Some(filter) = &high_pass {
            let mut filtered: Vec<Vec<f32>> = epochs.iter().map(|samples| samples.to_vec()).collect();
            filtered.iter_mut().for_each(|samples| filter.apply(samples));
            welch.densities(&Vec::from_iter(filtered.iter().map(Vec::as_slice)), &mut spectra);
        } else {
            welch.densities(epochs, &mut spectra);
        }
        for ((samples, spectrum), row) in
            epochs.iter().zip(spectra.chunks(bins)).zip(rows.chunks_mut(width + Trace::WIDTH))
        {
            let (densities, trace) = row.split_at_mut(width);
            densities.iter_mut().zip(&blends).for_each(|(density, blend)| *density = blend.of(spectrum));
            trace.copy_from_slice(
                &vectorised(
                    #[inline(always)]
                    || Trace::of_samples(samples, rate_hz),
                )
                .to_row(),
            );
        }
    })?;
    let traces = rows.chunks_exact(width + Trace::WIDTH).map(|row| Trace::from_row(&row[width..])).collect();
    for epoch in 0..grid.count {
        let first = epoch * (width + Trace::WIDTH);
        rows.copy_within(first..first + width, epoch * width);
    }
    rows.truncate(grid.count * width);
    let densities = if width == 0 { Table::filled(grid.count, 1, f32::NAN) } else { Table::new(width, rows) };
    Ok((spans, densities, traces))
}
