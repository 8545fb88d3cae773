//! The one pass over a recording: what any model needs to know of each epoch.

mod defects;
mod faults;

use std::collections::BTreeMap;

use dormouse_core::{
    Defect, Epoch, EpochGrid, Lead, Progress, Role, ScoredRecording, Species, Spectra, SpectrumSettings,
};
use dormouse_learn::Table;
use dormouse_signal::quantiles;

use self::defects::Trace;
use self::faults::Fault;
use crate::Error;
use crate::features::is_brain;
use crate::series::{self, Series};
use crate::span::Span;

/// What the bundled mouse model's tables were made with, but reaching up to the gamma band.
const SPECTRUM: SpectrumSettings = SpectrumSettings::hann(1.0, 101.0);

/// A recording is compared with itself in blocks of this length, whatever its epochs.
const BLOCK_S: f64 = 30.0;

/// Each epoch's spectrum for every channel with a role, and what is wrong with the signals.
/// It depends on the recording and its setup alone, so it serves any model and any labels.
#[derive(Clone, Debug)]
pub struct Measurements {
    pub(crate) grid: EpochGrid,
    pub(crate) species: Species,
    pub(crate) defects: BTreeMap<Epoch, Defect>,
    leads: Vec<MeasuredLead>,
}

#[derive(Clone, Debug)]
pub(crate) struct MeasuredLead {
    pub role: Role,
    pub name: String,
    pub spans: Vec<Span>,
    /// A row for each epoch, in no particular unit. NaN in gaps and where the signal is flat.
    densities: Table,
    fault: Option<Fault>,
}

impl Measurements {
    /// Reads each channel once, a block at a time. The scoring is not looked at.
    pub fn take(scored: &ScoredRecording, progress: &Progress) -> Result<Self, Error> {
        let grid = scored.setup.grid(&scored.recording)?;
        let mut leads = scored.setup.leads(&scored.recording)?;
        leads.retain(|lead| lead.role() != Role::Other);
        let (mut measured, mut defects) = (Vec::new(), Vec::new());
        for (index, lead) in leads.iter().enumerate() {
            let (spans, densities, traces) = match lead.table() {
                Some(spectra) => from_table(spectra, grid),
                None => from_samples(lead, grid, &progress.part(index, leads.len()))?,
            };
            let (role, name) = (lead.role(), lead.name().to_owned());
            let densities = cleaned(densities, defects::silent(&traces, role));
            measured.push(MeasuredLead { role, name, spans, densities, fault: None });
            defects.push(defects::find(&traces, role, grid.length));
        }
        let mut taken = Self::judged(grid, scored.setup.species, measured);
        let of_live_leads = taken.leads.iter().zip(defects).filter(|(lead, _)| taken.is_live(lead));
        // Reversed, so that the first lead's defect is the one kept for an epoch.
        taken.defects = of_live_leads.flat_map(|(_, defects)| defects).rev().collect();
        if taken.live().next().is_none() {
            return Err(Error::NoLiveChannel(taken.faults().collect::<Vec<String>>().join("; ")));
        }
        Ok(taken)
    }

    fn judged(grid: EpochGrid, species: Species, mut leads: Vec<MeasuredLead>) -> Self {
        leads.iter_mut().for_each(|lead| lead.fault = faults::judge(lead, grid));
        Self { grid, species, defects: BTreeMap::new(), leads }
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
            let densities = lead.densities.select(epochs.iter().copied());
            MeasuredLead { densities, name: lead.name.clone(), spans: lead.spans.clone(), ..*lead }
        };
        Self::judged(
            EpochGrid { count: epochs.len(), ..self.grid },
            self.species,
            self.leads.iter().map(cut).collect(),
        )
    }

    /// As if only these roles had been recorded.
    pub(crate) fn of_roles(&self, roles: &[Role]) -> Self {
        let leads = self.leads.iter().filter(|lead| roles.contains(&lead.role)).cloned().collect();
        Self { leads, defects: BTreeMap::new(), ..*self }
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
        let logs = self.densities.rows().map(|row| blend.of(row).ln());
        logs.map(|log| if log.is_finite() { log } else { f32::NAN }).collect()
    }

    pub(crate) fn has_signal(&self, epoch: usize) -> bool {
        self.densities.row(epoch).iter().any(|&density| density > 0.0)
    }
}

/// Without the silent epochs, and scaled to lie near one so that no gain costs precision.
fn cleaned(mut densities: Table, silent: impl Iterator<Item = bool>) -> Table {
    densities.rows_mut().zip(silent).filter(|(_, silent)| *silent).for_each(|(row, _)| row.fill(f32::NAN));
    if let Some([unit]) = quantiles(densities.rows().map(|row| series::mean(row.iter().copied())), [0.5]) {
        densities.values_mut().iter_mut().for_each(|density| *density /= unit);
    }
    densities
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

fn from_samples(lead: &Lead, grid: EpochGrid, progress: &Progress) -> Result<Measured, Error> {
    let (mut welch, bins) = lead.welch(grid, SPECTRUM);
    let bins = Span::of_bands(&bins);
    // Every hertz up to 30, then every five: ten days of four channels stay under 200 MB.
    let narrow = (0..=30_u8).map(f32::from).map(|hz| Span((hz - 0.5).max(0.0), hz + 0.5));
    let wide = (30..100_u8).step_by(5).map(f32::from).map(|hz| Span(hz + 0.5, hz + 5.5));
    let (spans, blends): (Vec<Span>, Vec<_>) =
        narrow.chain(wide).filter_map(|span| Some((span, span.blend_of(&bins)?))).unzip();
    let (width, rate_hz) = (spans.len(), lead.rate_hz());
    let mut spectrum = vec![0.0; bins.len()];
    let rows = lead.measure_epochs(grid, width + Trace::WIDTH, progress, move |samples, row| {
        welch.density(samples, &mut spectrum);
        let (densities, trace) = row.split_at_mut(width);
        densities.iter_mut().zip(&blends).for_each(|(density, blend)| *density = blend.of(&spectrum));
        trace.copy_from_slice(&Trace::of_samples(samples, rate_hz).to_row());
    })?;
    let rows = rows.chunks_exact(width + Trace::WIDTH);
    let traces = rows.clone().map(|row| Trace::from_row(&row[width..])).collect();
    let densities = match width {
        0 => Table::filled(grid.count, 1, f32::NAN),
        _ => Table::new(width, rows.flat_map(|row| &row[..width]).copied().collect()),
    };
    Ok((spans, densities, traces))
}
