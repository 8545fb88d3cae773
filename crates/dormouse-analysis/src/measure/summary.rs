//! All that a study keeps of one recording: some kilobytes, however long its signals.

use std::collections::BTreeMap;

use dormouse_core::{
    Annotation, Blinding, Epoch, Progress, Role, ScoredRecording, Scoring, Source, Stage, microvolts_in,
};

use super::automatic::Automatic;
use super::columns::{weighted, weights};
use super::{ChannelPower, EventSummaries, Measured, Overview, SHORTEST_BIN_S, Schedule, Timeline, Timing};
use crate::stats::Moments;
use crate::{Error, Protocol};

/// What a cohort says of a recording, or of a part of it.
#[derive(Clone, Debug, Default)]
pub(crate) struct Row {
    /// Tells its file from the cohort's others.
    pub file_name: String,
    pub subject: String,
    pub traits: BTreeMap<String, String>,
    pub schedule: Schedule,
    pub is_baseline: bool,
    /// Whether it is the study's only one, and so is drawn with its spectrogram.
    pub is_alone: bool,
}

#[derive(Clone, Debug)]
pub(crate) struct Summary {
    pub name: String,
    /// The name without the hours, which rows of one recording share.
    pub file: String,
    pub subject: String,
    pub traits: BTreeMap<String, String>,
    pub is_baseline: bool,
    pub simulated: bool,
    /// Whether the spectra were computed from samples, and not read from a table.
    pub has_traces: bool,
    pub epoch_s: f64,
    pub automatic: Option<Automatic>,
    pub blinding: Option<Blinding>,
    pub timing: Timing,
    pub tally: Tally,
    /// The bouts within [`Timing::period`], unscored stretches included.
    pub bouts: Vec<Stretch>,
    pub channels: Vec<ChannelPower>,
    pub delta: Delta,
    pub overviews: Vec<Overview>,
    pub events: EventSummaries,
}

/// The EEG's delta power in NREM.
#[derive(Clone, Debug, Default)]
pub(crate) struct Delta {
    /// Of the amplitude, in lower case. Every voltage is converted to µV, so that recordings can be compared.
    pub unit: String,
    /// Pieces that lie within one bin of any timeline, by onset.
    pub pieces: Vec<(f64, Moments)>,
    /// Over the reference hours, if this is a baseline.
    pub reference: Moments,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Stretch {
    pub stage: Stage,
    pub from_s: f64,
    pub to_s: f64,
}

/// Counts of the epochs in the time range.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Tally {
    pub by_model: usize,
    pub by_technician: usize,
    pub imported: usize,
    pub unscored: usize,
    /// Left out of the spectra as artifacts.
    pub artifacts: usize,
    /// Left out of the spectra as transitions.
    pub transitions: usize,
    /// Of the rest, those whose signal the model found suspect.
    pub suspect: usize,
}

impl Summary {
    pub(crate) fn of(
        scored: &ScoredRecording,
        measured: &Measured,
        row: Row,
        annotations: &[Annotation],
        protocol: &Protocol,
        progress: &Progress,
    ) -> Result<Self, Error> {
        let (scoring, grid, species) = (&scored.scoring, scored.scoring.grid(), scored.setup.species);
        let timing = Timing::of(scored, annotations, row.schedule, protocol);
        let (clean, tally) = clean_stages(scoring, timing.span, protocol);
        let in_phase = |epoch| {
            protocol.phase.is_none_or(|phase| timing.phase_at(middle_s(scoring, epoch)) == Some(phase))
        };
        let selected: Vec<_> =
            grid.all().iter().map(|epoch| if in_phase(epoch) { clean[epoch.0] } else { None }).collect();
        let mut reference = Vec::new();
        if row.is_baseline
            && let Some(baseline) = &protocol.baseline
        {
            reference = clean_stages(scoring, timing.row, protocol).0;
            for (epoch, stage) in grid.all().iter().zip(&mut reference) {
                if !baseline.hours.hold(&timing, middle_s(scoring, epoch), selected[epoch.0].is_some()) {
                    *stage = None;
                }
            }
        }

        let mut channels = Vec::new();
        let mut delta = Delta::default();
        let mut overviews = Vec::new();
        for (index, spectra) in measured.leads.iter().enumerate() {
            let lead = spectra.lead();
            let microvolts = microvolts_in(lead.unit().trim());
            if lead.role() == Role::Eeg {
                delta.unit = microvolts.map_or(lead.unit().trim().to_lowercase(), |_| "µv".to_owned());
            }
            let delta_weights = weights(spectra.columns(), protocol.delta(species));
            let mut overview = row
                .is_alone
                .then(|| Overview::new(lead.role(), spectra.columns(), timing.span, grid.length.seconds()));
            let follow = |epoch: Epoch, spectrum: &[f32]| {
                let time_s = middle_s(scoring, epoch);
                let power = || weighted(delta_weights.as_ref(), spectrum) * microvolts.unwrap_or(1.0).powi(2);
                if lead.role() == Role::Eeg && has_slow_waves(clean[epoch.0]) {
                    piece_at(&mut delta.pieces, &timing, time_s).add(power());
                }
                if lead.role() == Role::Eeg && has_slow_waves(reference.get(epoch.0).copied().flatten()) {
                    delta.reference.add(power());
                }
                if let Some(overview) = &mut overview {
                    overview.add(time_s, spectrum);
                }
            };
            let progress = progress.between(0.0, 0.5).part(index, measured.leads.len());
            channels.push(ChannelPower::sum(
                spectra,
                &selected,
                &reference,
                &protocol.bands(species),
                &progress,
                follow,
            )?);
            overviews.extend(overview);
        }

        // Every microarousal lies beside a change of stage.
        let (stages, _) =
            clean_stages(scoring, timing.span, &Protocol { skip_transitions: false, ..protocol.clone() });
        let events =
            EventSummaries::of(scored, annotations, &stages, &timing, protocol, &progress.between(0.5, 1.0))?;
        let animal = scored.setup.animal.as_ref().map(|animal| format!(" ({animal})")).unwrap_or_default();
        let hours =
            row.schedule.hours.map(|[from_h, to_h]| format!(" {from_h}–{to_h} h")).unwrap_or_default();
        Ok(Self {
            name: format!("{}{animal}{hours}", row.file_name),
            file: format!("{}{animal}", row.file_name),
            subject: row.subject,
            traits: row.traits,
            is_baseline: row.is_baseline,
            simulated: scored.recording.simulated,
            has_traces: scored.recording.power_table().is_none() && !channels.is_empty(),
            epoch_s: grid.length.seconds(),
            automatic: Automatic::of(scoring),
            blinding: scoring.blinding().filter(|_| scoring.labelled() > 0).cloned(),
            timing,
            tally,
            bouts: bouts(scoring, timing.period()),
            channels,
            delta,
            overviews,
            events,
        })
    }
}

impl Stretch {
    pub(crate) fn seconds(&self) -> f64 {
        self.to_s - self.from_s
    }
}

impl Tally {
    pub(crate) fn scored(&self) -> usize {
        self.by_model + self.by_technician + self.imported
    }
}

fn has_slow_waves(stage: Option<Stage>) -> bool {
    matches!(stage, Some(Stage::Nrem | Stage::N2 | Stage::N2N3 | Stage::N3))
}

pub(super) fn middle_s(scoring: &Scoring, epoch: Epoch) -> f64 {
    scoring.grid().onset_s(epoch) + scoring.grid().length.seconds() / 2.0
}

/// Each epoch's stage, if its middle is in the time range and its signal counts.
fn clean_stages(
    scoring: &Scoring,
    [from_s, to_s]: [f64; 2],
    protocol: &Protocol,
) -> (Vec<Option<Stage>>, Tally) {
    let mut tally = Tally::default();
    let clean_stage = |epoch: Epoch| {
        if !(from_s..to_s).contains(&middle_s(scoring, epoch)) {
            return None;
        }
        let stage = scoring.stage(epoch);
        match (stage, scoring.source(epoch)) {
            (Stage::Unscored, _) | (_, None) => tally.unscored += 1,
            (_, Some(Source::Model)) => tally.by_model += 1,
            (_, Some(Source::Technician)) => tally.by_technician += 1,
            (_, Some(Source::Imported)) => tally.imported += 1,
        }
        let neighbours = [epoch.0.saturating_sub(1), epoch.0 + 1].map(|index| scoring.stage(Epoch(index)));
        if stage == Stage::Unscored {
            None
        } else if stage == Stage::Artifact || (scoring.is_artifact(epoch) && !protocol.keep_artifacts) {
            tally.artifacts += 1;
            None
        } else if protocol.skip_transitions
            && neighbours.iter().any(|&other| other.is_state() && other != stage)
        {
            tally.transitions += 1;
            None
        } else {
            let suspect =
                scoring.prediction().is_some_and(|prediction| prediction.defects.contains_key(&epoch));
            tally.suspect += usize::from(suspect);
            if suspect && protocol.skip_suspect { None } else { Some(stage) }
        }
    };
    (scoring.grid().all().iter().map(clean_stage).collect(), tally)
}

/// The last piece, or a new one if `time_s` lies in another bin.
pub(super) fn piece_at<'a, T: Default>(
    pieces: &'a mut Vec<(f64, T)>,
    timing: &Timing,
    time_s: f64,
) -> &'a mut T {
    let bins = |time_s: f64| {
        let zeitgeber = timing.cycle.map(|cycle| (cycle.zeitgeber_at(time_s) / SHORTEST_BIN_S + 1e-9) as u32);
        (Timeline::elapsed(SHORTEST_BIN_S).bin_at(timing, time_s).0, zeitgeber)
    };
    if pieces.last().is_none_or(|&(onset_s, _)| bins(onset_s) != bins(time_s)) {
        pieces.push((time_s, T::default()));
    }
    let last = pieces.len() - 1;
    &mut pieces[last].1
}

fn bouts(scoring: &Scoring, [from_s, to_s]: [f64; 2]) -> Vec<Stretch> {
    let clipped = scoring.bouts().into_iter().map(|bout| Stretch {
        stage: bout.stage,
        from_s: scoring.grid().onset_s(bout.epochs.start).max(from_s),
        to_s: scoring.grid().onset_s(bout.epochs.end).min(to_s),
    });
    clipped.filter(|stretch| stretch.seconds() > 1e-6).collect()
}
