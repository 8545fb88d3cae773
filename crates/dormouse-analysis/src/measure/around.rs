//! One recording's stages, spectrogram and other channels before and after its events of one kind.

use std::collections::BTreeMap;

use dormouse_core::{Assignment, Epoch, Lead, Progress, Role, ScoredRecording, Stage, microvolts_in};
use dormouse_signal::{Average, Taper, Welch, quantiles};
use rayon::prelude::*;

use super::Timing;
use crate::events::EventList;
use crate::stats::Moments;
use crate::{Around, Error, Protocol};

/// Signals are read around no more events than this, spread evenly over them all.
pub(crate) const MAX_TRIALS: usize = 1000;
/// The spectrogram has a row for each hertz from 1 to this.
pub(crate) const TOP_HZ: usize = 30;
/// And a column for so many bins.
pub(crate) const COLUMN_BINS: usize = 3;
const MAX_BINS: f64 = 200.0;
/// More channels without a role are the spare contacts of a probe.
const MAX_UNASSIGNED: usize = 8;

/// The bins of time from an event's onset, which lies on an edge between two columns.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Lags {
    pub bin_s: f64,
    pub before: usize,
    pub count: usize,
}

impl Lags {
    pub(crate) fn of(around: &Around) -> Self {
        let sides_s = around.sides_s();
        let round = (-2..5).flat_map(|power| [1.0, 2.0, 5.0].map(|digit| digit * 10_f64.powi(power)));
        let bin_s =
            round.into_iter().find(|bin_s| sides_s[0] + sides_s[1] <= MAX_BINS * bin_s + 1e-9).unwrap_or(1e5);
        let [before, after] = sides_s
            .map(|side_s| ((side_s / bin_s - 1e-6).ceil() as usize).max(1).next_multiple_of(COLUMN_BINS));
        Self { bin_s, before, count: before + after }
    }

    /// The time from the onset at so many bins from the first one's start.
    pub(crate) fn time_s(self, bins: f64) -> f64 {
        ((bins - self.before as f64) * self.bin_s * 1e6).round() / 1e6
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Surroundings {
    pub events: usize,
    pub median_duration_s: f64,
    /// For each bin, how many events have each stage there.
    pub stages: Vec<BTreeMap<Stage, usize>>,
    /// The EEG's log power over events, by column and then by row. Empty without an EEG's samples.
    pub spectrogram_db: Vec<Moments>,
    pub channels: Vec<ChannelCourse>,
}

#[derive(Clone, Debug)]
pub(crate) struct ChannelCourse {
    pub name: String,
    pub unit: String,
    /// For each bin, over events.
    pub level: Vec<Moments>,
    /// The same, less each event's own mean before its onset.
    pub change: Vec<Moments>,
}

impl Surroundings {
    pub(super) fn of(
        scored: &ScoredRecording,
        list: &EventList,
        around: &Around,
        timing: &Timing,
        protocol: &Protocol,
        progress: &Progress,
    ) -> Result<Self, Error> {
        let lags = Lags::of(around);
        let is_analysed = |onset_s: f64| {
            (timing.span[0]..timing.span[1]).contains(&onset_s)
                && protocol.phase.is_none_or(|phase| timing.phase_at(onset_s) == Some(phase))
        };
        let spans: Vec<_> =
            list.rows.iter().map(|row| row.event.span).filter(|span| is_analysed(span.onset_s)).collect();
        let mut stages = vec![BTreeMap::new(); lags.count];
        for span in &spans {
            for (bin, counts) in stages.iter_mut().enumerate() {
                let epoch = epoch_at(scored, span.onset_s + lags.time_s(bin as f64 + 0.5));
                if let Some(stage) =
                    epoch.map(|epoch| scored.scoring.stage(epoch)).filter(|stage| stage.is_state())
                {
                    *counts.entry(stage).or_default() += 1;
                }
            }
        }
        let [median_s] =
            quantiles(spans.iter().map(|span| span.duration_s as f32), [0.5]).unwrap_or([f32::NAN]);
        let count = spans.len().min(MAX_TRIALS);
        let onsets_s: Vec<f64> = (0..count).map(|trial| spans[trial * spans.len() / count].onset_s).collect();
        let trials = Trials { scored, onsets_s, lags, protocol, progress };
        let leads = leads(scored);
        let brain = leads
            .iter()
            .filter(|lead| matches!(lead.role(), Role::Eeg | Role::Eeg2 | Role::Cerebellar | Role::Lfp));
        let spectrogram_db =
            brain.min_by_key(|lead| lead.role()).map(|lead| trials.spectrogram(lead)).transpose()?;
        let others = leads.iter().filter(|lead| matches!(lead.role(), Role::Other | Role::Emg));
        Ok(Self {
            events: spans.len(),
            median_duration_s: median_s.into(),
            stages,
            spectrogram_db: spectrogram_db.unwrap_or_default(),
            channels: others.map(|lead| trials.channel(lead)).collect::<Result<_, _>>()?,
        })
    }
}

fn epoch_at(scored: &ScoredRecording, time_s: f64) -> Option<Epoch> {
    let grid = scored.scoring.grid();
    (0.0..grid.duration_s()).contains(&time_s).then(|| grid.nearest(time_s))
}

/// The setup's, and the channels that it leaves out. In a file of several animals, those are another's.
fn leads(scored: &ScoredRecording) -> Vec<Lead> {
    let ScoredRecording { recording, setup, .. } = scored;
    let is_free = |label: &&String| {
        setup.animal.is_none()
            && setup.assignments.iter().all(|own| own.label != **label && own.minus.as_ref() != Some(label))
    };
    let free = recording.channels.iter().map(|channel| &channel.label).filter(is_free);
    let mut free: Vec<Assignment> = free.map(|label| Assignment::new(Role::Other, label)).collect();
    if free.len() > MAX_UNASSIGNED {
        free.clear();
    }
    let leads = setup.assignments.iter().chain(&free).filter_map(|own| Lead::bind(recording, own).ok());
    leads.filter(|lead| lead.table().is_none()).collect()
}

struct Trials<'a> {
    scored: &'a ScoredRecording,
    onsets_s: Vec<f64>,
    lags: Lags,
    protocol: &'a Protocol,
    progress: &'a Progress,
}

impl Trials<'_> {
    /// For each trial, what `measure` makes of the samples of every column of so many `bins`. A column takes at least
    /// `shortest` samples around its middle; one that reaches outside the recording has none.
    fn each(
        &self,
        lead: &Lead,
        bins: usize,
        shortest: i64,
        measure: impl Fn(f64, &[&[f32]]) -> Vec<f64> + Sync,
    ) -> Result<Vec<Vec<f64>>, Error> {
        let length = (lead.sample_at(bins as f64 * self.lags.bin_s) as i64).max(shortest);
        let trial = |&onset_s: &f64| {
            self.progress.check()?;
            let first = |column: usize| {
                let middle_s = onset_s + self.lags.time_s((column as f64 + 0.5) * bins as f64);
                (middle_s * lead.rate_hz() - length as f64 / 2.0).round() as i64
            };
            let columns = self.lags.count / bins;
            let (origin, mut samples) = (first(0).max(0), Vec::new());
            lead.read(origin as u64..(first(columns - 1) + length).max(origin) as u64, &mut samples)?;
            let part = |column| {
                usize::try_from(first(column) - origin)
                    .map_or(&[][..], |at| &samples[at..at + length as usize])
            };
            Ok(measure(onset_s, &Vec::from_iter((0..columns).map(part))))
        };
        self.onsets_s.par_iter().map(trial).collect()
    }

    fn spectrogram(&self, lead: &Lead) -> Result<Vec<Moments>, Error> {
        let second = lead.sample_at(1.0);
        let welch = Welch::new(lead.rate_hz(), second as usize, Taper::Hann, Average::Mean);
        let trials = self.each(lead, COLUMN_BINS, second as i64, |onset_s, columns| {
            let mut densities = vec![0.0; columns.len() * (TOP_HZ + 1)];
            welch.clone().densities(columns, &mut densities);
            let mut levels = Vec::new();
            for (column, spectrum) in densities.chunks(TOP_HZ + 1).enumerate() {
                let epoch = epoch_at(
                    self.scored,
                    onset_s + self.lags.time_s((column as f64 + 0.5) * COLUMN_BINS as f64),
                );
                let is_spoiled = !self.protocol.keep_artifacts
                    && epoch.is_some_and(|own| self.scored.scoring.is_artifact(own));
                levels.extend(
                    spectrum[1..]
                        .iter()
                        .map(|&own| if is_spoiled { f64::NAN } else { 10.0 * f64::from(own).log10() }),
                );
            }
            levels
        })?;
        Ok(over_trials(&trials, self.lags.count / COLUMN_BINS * TOP_HZ))
    }

    /// An EMG is taken by its standard deviation in each bin, and any other channel by its mean.
    fn channel(&self, lead: &Lead) -> Result<ChannelCourse, Error> {
        let (is_emg, microvolts) = (lead.role() == Role::Emg, microvolts_in(lead.unit().trim()));
        let factor = if is_emg { microvolts.unwrap_or(1.0) } else { 1.0 };
        let mut trials = self.each(lead, 1, if is_emg { 8 } else { 1 }, |_, bins| {
            let value = |samples: &&[f32]| {
                let mean_of = |part: &dyn Fn(f64) -> f64| {
                    samples.iter().map(|&own| part(own.into())).sum::<f64>() / samples.len() as f64
                };
                let mean = mean_of(&|sample| sample);
                if is_emg { factor * mean_of(&|sample| (sample - mean).powi(2)).sqrt() } else { mean }
            };
            bins.iter().map(value).collect()
        })?;
        let level = over_trials(&trials, self.lags.count);
        for trial in &mut trials {
            let before = trial[..self.lags.before].iter().copied().collect::<Moments>().mean();
            trial.iter_mut().for_each(|value| *value -= before);
        }
        let unit = match lead.unit().trim() {
            _ if is_emg && microvolts.is_some() => "µV",
            "" => "a.u.",
            unit => unit,
        };
        let name = if is_emg { "EMG amplitude" } else { lead.name() };
        Ok(ChannelCourse {
            name: name.to_owned(),
            unit: unit.to_owned(),
            level,
            change: over_trials(&trials, self.lags.count),
        })
    }
}

fn over_trials(trials: &[Vec<f64>], count: usize) -> Vec<Moments> {
    (0..count).map(|place| trials.iter().map(|trial| trial[place]).collect()).collect()
}
