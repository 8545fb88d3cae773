//! The one pass over a recording: what any model needs to know of each epoch.

mod defects;

use std::collections::BTreeMap;

use dormouse_core::{
    Defect, Epoch, EpochGrid, Lead, Progress, Role, ScoredRecording, Species, Spectra, SpectrumSettings,
};
use dormouse_learn::Table;
use dormouse_signal::quantiles;

use self::defects::Trace;
use crate::Error;
use crate::series::{self, Series};
use crate::span::Span;

/// What the bundled mouse model's tables were made with, but reaching up to the gamma band.
const SPECTRUM: SpectrumSettings = SpectrumSettings::hann(1.0, 101.0);

/// A recording is compared with itself in blocks of this length, whatever its epochs.
const BLOCK_S: f64 = 30.0;

/// The fewest blocks from which a channel can be called dead.
const BLOCKS_TO_JUDGE: usize = 10;

/// Amplifier noise alone varies by less than this, in log power; the quietest live channels by more.
const DEAD_SPREAD: f32 = 0.3;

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
    /// Why it is left out, if it is.
    fault: Option<&'static str>,
}

impl Measurements {
    /// Reads each channel once, a block at a time. The scoring is not looked at.
    pub fn take(scored: &ScoredRecording, progress: &Progress) -> Result<Self, Error> {
        let grid = scored.setup.grid(&scored.recording)?;
        let mut leads = scored.setup.leads(&scored.recording)?;
        leads.retain(|lead| lead.role() != Role::Other);
        let mut taken =
            Self { grid, species: scored.setup.species, defects: BTreeMap::new(), leads: Vec::new() };
        for (index, lead) in leads.iter().enumerate() {
            let (spans, mut densities, traces) = match lead.table() {
                Some(spectra) => from_table(spectra, grid),
                None => from_samples(lead, grid, &progress.part(index, leads.len()))?,
            };
            let defects = defects::find(&traces, lead.role(), grid.length);
            for (row, silent) in densities.rows_mut().zip(defects::silent(&traces, lead.role())) {
                if silent {
                    row.fill(f32::NAN);
                }
            }
            // Near one, so that no gain costs precision.
            if let Some([unit]) =
                quantiles(densities.rows().map(|row| series::mean(row.iter().copied())), [0.5])
            {
                densities.values_mut().iter_mut().for_each(|density| *density /= unit);
            }
            let (role, name) = (lead.role(), lead.name().to_owned());
            let lead = MeasuredLead { role, name, spans, densities, fault: None }.judged(grid);
            if lead.fault.is_none() {
                defects
                    .into_iter()
                    .for_each(|(epoch, defect)| _ = taken.defects.entry(epoch).or_insert(defect));
            }
            taken.leads.push(lead);
        }
        if taken.live().next().is_none() {
            let faults: Vec<String> = taken.faults().collect();
            return Err(Error::NoLiveChannel(faults.join("; ")));
        }
        Ok(taken)
    }

    pub(crate) fn live(&self) -> impl Iterator<Item = &MeasuredLead> {
        self.leads.iter().filter(|lead| lead.fault.is_none())
    }

    /// The first working lead with this role.
    pub(crate) fn lead(&self, role: Role) -> Option<&MeasuredLead> {
        self.live().find(|lead| lead.role == role)
    }

    /// What is wrong with each lead that is left out.
    pub(crate) fn faults(&self) -> impl Iterator<Item = String> {
        let describe =
            |lead: &MeasuredLead| Some(format!("{} channel \"{}\" is {}", lead.role, lead.name, lead.fault?));
        self.leads.iter().filter_map(describe)
    }

    /// As if only these epochs had been recorded.
    pub(crate) fn of_epochs(&self, epochs: &[usize]) -> Self {
        let grid = EpochGrid { count: epochs.len(), ..self.grid };
        let cut = |lead: &MeasuredLead| {
            let densities = lead.densities.select(epochs.iter().copied());
            MeasuredLead { densities, name: lead.name.clone(), spans: lead.spans.clone(), ..*lead }
                .judged(grid)
        };
        Self {
            grid,
            species: self.species,
            defects: BTreeMap::new(),
            leads: self.leads.iter().map(cut).collect(),
        }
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

    fn judged(mut self, grid: EpochGrid) -> Self {
        let with_signal = (0..grid.count).filter(|&epoch| self.has_signal(epoch)).count();
        self.fault = if with_signal == 0 {
            Some("flat")
        } else {
            self.is_only_noise(grid).then_some("dead: its power never changes")
        };
        self
    }

    fn is_only_noise(&self, grid: EpochGrid) -> bool {
        let spread = |span: Span| {
            let blocks = series::pooled(&self.log_power(span), block_epochs(grid));
            let enough = blocks.iter().filter(|block| block.is_finite()).count() >= BLOCKS_TO_JUDGE;
            quantiles(blocks, [0.01, 0.99]).filter(|_| enough).map(|[low, high]| high - low)
        };
        let steady = |span: Span, limit: f32| spread(span).map(|spread| spread < limit);
        // A dead muscle lead still picks up drift, so only what lies above that is asked to change.
        let slow_is_steady =
            || self.role == Role::Emg || steady(Span(0.5, 9.5), 2.0 * DEAD_SPREAD) != Some(false);
        let fast_is_steady = || {
            [Span(30.5, 45.5), Span(65.5, 95.5)]
                .iter()
                .all(|&span| steady(span, 1.5 * DEAD_SPREAD) != Some(false))
        };
        steady(Span(9.5, 24.5), crate::tune("DEAD", DEAD_SPREAD)) == Some(true)
            && slow_is_steady()
            && fast_is_steady()
    }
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
