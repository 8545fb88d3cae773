//! A channel, or the difference of two, bound to its role and ready to be read.

use std::ops::Range;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use dormouse_signal::Welch;
use rayon::prelude::*;

use crate::setup::channel_list;
use crate::{
    Assignment, Band, Body, Cancelled, Channel, Epoch, EpochGrid, EpochRange, Progress, ReadError, Recording,
    Role, SetupError, Spectra, SpectrumSettings,
};

/// Samples that one thread reads at a time: enough to hide the cost of a read, few enough to stay in cache.
const BLOCK_SAMPLES: usize = 1 << 16;

#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum LeadError {
    #[error(transparent)]
    Read(#[from] ReadError),
    #[error(transparent)]
    Cancelled(#[from] Cancelled),
}

#[derive(Clone, Debug)]
pub struct Lead {
    recording: Arc<Recording>,
    role: Role,
    name: String,
    channel: usize,
    minus: Option<usize>,
    rate_hz: f64,
    /// Where the samples of `channel` and of `minus` come from.
    bodies: [Body; 2],
}

impl Lead {
    /// One lead by itself. [`Setup::leads`](crate::Setup::leads) also checks that they go together.
    pub fn bind(recording: &Arc<Recording>, assignment: &Assignment) -> Result<Self, SetupError> {
        let find = |label: &String| match recording.channel_index(label) {
            Some(index) if recording.channels[index].usable => Ok(index),
            Some(_) => Err(SetupError::Unusable(label.clone())),
            None => {
                Err(SetupError::NoSuchChannel { label: label.clone(), channels: channel_list(recording) })
            }
        };
        let channel = find(&assignment.label)?;
        let minus = assignment.minus.as_ref().map(find).transpose()?;
        if let Some(reason) = minus.and_then(|minus| why_not_derived(recording, channel, minus)) {
            return Err(SetupError::Derivation { name: assignment.name(), reason });
        }
        let (rate_hz, body) = at_working_rate(recording, channel);
        let (_, minus_body) = at_working_rate(recording, minus.unwrap_or(channel));
        Ok(Self {
            recording: Arc::clone(recording),
            role: assignment.role,
            name: assignment.name(),
            channel,
            minus,
            rate_hz,
            bodies: [body, minus_body],
        })
    }

    /// The same lead without downsampling, which would blur short pulses.
    pub(crate) fn at_full_rate(&self) -> Self {
        let body = &self.recording.body;
        Self { rate_hz: self.channel().rate_hz, bodies: [body.clone(), body.clone()], ..self.clone() }
    }

    pub(crate) fn duration_s(&self) -> f64 {
        self.recording.duration_s
    }

    pub fn role(&self) -> Role {
        self.role
    }

    /// The channel's label, or `A - B` for a derivation.
    pub fn name(&self) -> &str {
        &self.name
    }

    pub fn unit(&self) -> &str {
        &self.channel().unit
    }

    /// Zero for a lead of a power table. Lower than its channel's, if that is downsampled.
    pub fn rate_hz(&self) -> f64 {
        self.rate_hz
    }

    /// The values at which the signal clips, where they are known.
    pub fn limits(&self) -> Option<(f32, f32)> {
        if self.minus.is_some() { None } else { self.channel().limits }
    }

    fn channel(&self) -> &Channel {
        &self.recording.channels[self.channel]
    }

    /// The powers as the table gives them; `None` for a lead with samples.
    pub fn table(&self) -> Option<&Arc<Spectra>> {
        self.recording.power_table()?.spectra.get(self.channel)
    }

    /// The index of the sample nearest to `time_s`.
    pub fn sample_at(&self, time_s: f64) -> u64 {
        (time_s * self.rate_hz()).round() as u64
    }

    /// Replaces `out` with these samples; those in a gap or past the end are NaN.
    pub fn read(&self, samples: Range<u64>, out: &mut Vec<f32>) -> Result<(), ReadError> {
        let [Body::Signals(source), Body::Signals(minus_source)] = &self.bodies else {
            return Err(ReadError(format!("{}: a power table has no traces", self.recording.name)));
        };
        source.read(self.channel, samples.clone(), out)?;
        if let Some(minus) = self.minus {
            let mut reference = Vec::new();
            minus_source.read(minus, samples, &mut reference)?;
            out.iter_mut().zip(reference).for_each(|(sample, reference)| *sample -= reference);
        }
        Ok(())
    }

    /// One pass over the signal, on all cores, that turns each epoch's samples into a row of `width`
    /// values. Returns the rows end to end. Each thread measures with its own clone of `measure`.
    pub fn measure_epochs(
        &self,
        grid: EpochGrid,
        width: usize,
        progress: &Progress,
        mut measure: impl FnMut(&[f32], &mut [f32]) + Clone + Send,
    ) -> Result<Vec<f32>, LeadError> {
        self.measure_blocks(grid, width, progress, move |epochs, rows| {
            epochs.iter().zip(rows.chunks_mut(width)).for_each(|(samples, row)| measure(samples, row));
        })
    }

    /// As [`Self::measure_epochs`], but `measure` takes some epochs and their rows at a time.
    pub fn measure_blocks(
        &self,
        grid: EpochGrid,
        width: usize,
        progress: &Progress,
        measure: impl FnMut(&[&[f32]], &mut [f32]) + Clone + Send,
    ) -> Result<Vec<f32>, LeadError> {
        let mut rows = vec![0.0; grid.count * width];
        let block_epochs = self.block_epochs(grid);
        let done = AtomicUsize::new(0);
        rows.par_chunks_mut(block_epochs * width.max(1)).enumerate().try_for_each_with(
            (measure, Vec::new()),
            |(measure, samples), (block, rows)| -> Result<(), LeadError> {
                let (first, count) = (block * block_epochs, rows.len() / width);
                measure(&self.read_epochs(grid, (first..first + count).into(), samples)?, rows);
                let done = done.fetch_add(count, Ordering::Relaxed) + count;
                Ok(progress.advance(done as f32 / grid.count as f32)?)
            },
        )?;
        Ok(rows)
    }

    /// How many epochs one thread should read at a time. They fill the lanes of [`Welch::densities`].
    pub fn block_epochs(&self, grid: EpochGrid) -> usize {
        (BLOCK_SAMPLES / (self.sample_at(grid.length.seconds()) as usize).max(1)).max(1).next_multiple_of(8)
    }

    /// The samples of each of `epochs`, which are kept in `buffer`.
    pub fn read_epochs<'a>(
        &self,
        grid: EpochGrid,
        epochs: EpochRange,
        buffer: &'a mut Vec<f32>,
    ) -> Result<Vec<&'a [f32]>, ReadError> {
        let first_sample = |epoch: usize| self.sample_at(grid.onset_s(Epoch(epoch)));
        let origin = first_sample(epochs.start.0);
        self.read(origin..first_sample(epochs.end.0), buffer)?;
        let offset = |epoch: usize| (first_sample(epoch) - origin) as usize;
        Ok(epochs.indices().map(|epoch| &buffer[offset(epoch)..offset(epoch + 1)]).collect())
    }

    /// The estimator for this lead's epochs and the bins it yields. The window never outlasts an epoch.
    pub fn welch(&self, grid: EpochGrid, settings: SpectrumSettings) -> (Welch, Vec<Band>) {
        let shortest_epoch = (grid.length.seconds() * self.rate_hz() + 1e-6) as usize;
        let segment = (self.sample_at(settings.window_s) as usize).min(shortest_epoch);
        let welch = Welch::new(self.rate_hz(), segment, settings.taper, settings.average);
        let frequencies = (0..welch.bins()).map(|bin| bin as f64 * welch.resolution_hz());
        let bands = frequencies.take_while(|&hz| hz <= settings.highest_hz + 1e-9).map(Band::at).collect();
        (welch, bands)
    }

    /// What [`Self::spectra`] gives, if that takes no work: a table's own, or spectra that are still in use.
    pub fn spectra_at_hand(&self, grid: EpochGrid, settings: SpectrumSettings) -> Option<Arc<Spectra>> {
        self.table()
            .cloned()
            .or_else(|| self.recording.spectra_in_use.get((self.channel, self.minus, grid, settings)))
    }

    /// Each epoch's Welch density. A power table gives its own columns, whatever the settings.
    pub fn spectra(
        &self,
        grid: EpochGrid,
        settings: SpectrumSettings,
        progress: &Progress,
    ) -> Result<Arc<Spectra>, LeadError> {
        if let Some(spectra) = self.spectra_at_hand(grid, settings) {
            return Ok(spectra);
        }
        let (mut welch, bands) = self.welch(grid, settings);
        let values = self
            .measure_blocks(grid, bands.len(), progress, move |epochs, rows| welch.densities(epochs, rows))?;
        let spectra = Arc::new(Spectra::new(bands, values));
        self.recording.spectra_in_use.add((self.channel, self.minus, grid, settings), &spectra);
        Ok(spectra)
    }
}

fn at_working_rate(recording: &Recording, channel: usize) -> (f64, Body) {
    if let Body::Signals(source) = &recording.body
        && let Some((rate_hz, downsampled)) = source.downsampled(channel)
    {
        return (rate_hz, Body::Signals(downsampled));
    }
    (recording.channels[channel].rate_hz, recording.body.clone())
}

fn why_not_derived(recording: &Recording, channel: usize, minus: usize) -> Option<&'static str> {
    let (a, b) = (&recording.channels[channel], &recording.channels[minus]);
    if recording.power_table().is_some() {
        Some("a power table has no samples to subtract")
    } else if channel == minus {
        Some("a channel minus itself is flat")
    } else if a.rate_hz != b.rate_hz {
        Some("the two channels have different sampling rates")
    } else if a.unit != b.unit {
        Some("the two channels have different units")
    } else {
        None
    }
}
