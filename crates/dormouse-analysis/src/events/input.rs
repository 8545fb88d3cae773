//! What a detector is given: its channel or markers, its settings, and the epochs to search.

use std::sync::OnceLock;

use dormouse_core::{
    Annotation, Assignment, Epoch, EpochGrid, Interval, Lead, Progress, Role, ScoredRecording, Scoring,
    Search, Species, Stage, microvolts_in,
};
use dormouse_signal::quantiles;

use super::detector::{Detector, Setting, Source, Values, setting};
use super::trains;
use crate::Error;
use crate::wording::{listed, significant};

/// For detectors whose thresholds are in microvolts.
pub(super) const SCALE: Setting =
    setting("microvolts", "One unit is (0: as the file says)", "µV", 0.0, [0.0, 1e9]);
/// A sleeping person's EEG has a standard deviation well within these microvolts.
const PLAUSIBLE_UV: std::ops::Range<f64> = 3.0..300.0;

pub(super) struct Input<'a> {
    pub scored: &'a ScoredRecording,
    /// With all that was left open filled in.
    pub search: Search,
    pub lead: Option<Lead>,
    /// Those of the lead, or of the markers, once they have been read.
    pub pulses: OnceLock<Vec<Interval>>,
    /// The scoring's epochs, and one more for any time after the last.
    pub grid: EpochGrid,
    pub searched: Vec<bool>,
    pub remarks: Vec<String>,
    pub progress: Progress,
}

impl<'a> Input<'a> {
    pub(super) fn new(
        detector: &Detector,
        scored: &'a ScoredRecording,
        annotations: &[Annotation],
        search: &Search,
        progress: &Progress,
    ) -> Result<Self, Error> {
        let searched = searched(detector.stages, scored);
        let mut input = Self {
            scored,
            search: search.clone(),
            lead: None,
            pulses: OnceLock::new(),
            grid: EpochGrid { count: searched.len(), ..scored.scoring.grid() },
            searched,
            remarks: Vec::new(),
            progress: progress.clone(),
        };
        input.search.settings = detector.values(&search.settings, scored.setup.species)?;
        let assignment = match (detector.source, &search.channel) {
            (Source::Stages, _) => None,
            (Source::Pulses, _) if search.marker.is_some() => None,
            (_, Some(name)) => Some(named(scored, name)),
            (Source::Pulses, None) => input.trigger()?,
            (Source::Lead(roles), None) => {
                let having = |role: &Role| scored.setup.assignments.iter().find(|own| own.role == *role);
                let lacking = || {
                    let labels = listed(scored.recording.channels.iter().map(|channel| &channel.label));
                    input.refusal(format!(
                        "{} need a channel with the role {}; its channels are {labels}",
                        detector.key,
                        roles[0].key()
                    ))
                };
                match (roles.iter().find_map(having), &scored.recording.channels[..]) {
                    (Some(assignment), _) => Some(assignment.clone()),
                    (None, [only]) if scored.setup.assignments.iter().all(|own| own.role == Role::Other) => {
                        input.remarks.push(format!(
                            "Its only channel, \"{}\", is taken for the {}",
                            only.label,
                            roles[0].key()
                        ));
                        Some(Assignment::new(roles[0], &only.label))
                    }
                    _ => return Err(lacking()),
                }
            }
        };
        input.search.channel = assignment.as_ref().map(Assignment::name);
        if let Some(assignment) = assignment {
            input.lead = Some(input.bind(&assignment)?);
        } else if detector.takes_markers() {
            let markers = trains::markers(&mut input, annotations)?;
            input.pulses = markers.into();
        }
        Ok(input)
    }

    /// The same, for the channel of this name; `None` if there is no such channel.
    pub(super) fn on_channel(&self, name: &str) -> Option<Self> {
        let lead = Some(self.bind(&named(self.scored, name)).ok()?);
        let (search, searched, progress) =
            (self.search.clone(), self.searched.clone(), self.progress.clone());
        Some(Self { lead, search, searched, progress, pulses: OnceLock::new(), remarks: Vec::new(), ..*self })
    }

    fn bind(&self, assignment: &Assignment) -> Result<Lead, Error> {
        let lead = Lead::bind(&self.scored.recording, assignment).map_err(|cause| self.refusal(cause))?;
        if lead.table().is_some() {
            return Err(
                self.refusal(format!("a power table has no traces in which to find {}", self.search.kind))
            );
        }
        Ok(lead)
    }

    fn trigger(&mut self) -> Result<Option<Assignment>, Error> {
        let found = self.scored.setup.trigger(&self.scored.recording, &self.progress.between(0.0, 0.3))?;
        let Some((own, _)) = found else { return Ok(None) };
        let labels = self.scored.recording.channels.iter().map(|channel| &channel.label);
        let others: Vec<&String> =
            labels.filter(|&label| *label != own.label && Role::names_a_trigger(label)).collect();
        if !others.is_empty() {
            self.remarks.push(format!(
                "Only channel \"{}\" is searched for trains, and not {}; the role trigger chooses",
                own.label,
                listed(others)
            ));
        } else if !Role::names_a_trigger(&own.label) {
            self.remarks.push(format!("The pulses of channel \"{}\" are taken for the stimulus", own.label));
        }
        Ok(Some(own))
    }

    pub(super) fn refusal(&self, why: impl std::fmt::Display) -> Error {
        Error::NothingToAnalyse(format!("{}: {why}", self.scored.recording.name))
    }

    pub(super) fn lead(&self) -> &Lead {
        self.lead.as_ref().expect("a detector that asks for a lead has been given one")
    }

    pub(super) fn values(&self) -> &Values {
        &self.search.settings
    }

    pub(super) fn species(&self) -> Species {
        self.scored.setup.species
    }

    pub(super) fn is_searched(&self, time_s: f64) -> bool {
        self.searched[self.grid.nearest(time_s).0]
    }

    /// What amplitudes are multiplied by, and the unit that they are then in.
    pub(super) fn amplitude_unit(&self) -> (f64, String) {
        let unit = self.lead.as_ref().map_or("", |lead| lead.unit().trim());
        let chosen = self.values().get(SCALE.key).copied().filter(|&factor| factor > 0.0);
        match chosen
            .or(microvolts_in(unit))
            .filter(|_| self.lead.as_ref().is_some_and(|lead| lead.role() != Role::Trigger))
        {
            Some(factor) => (factor, "µV".to_owned()),
            None => (1.0, if unit.is_empty() { "a.u." } else { unit }.to_owned()),
        }
    }

    /// The microvolts in one unit of the lead, for thresholds that are absolute. Files often state no unit or a wrong
    /// one, so the EEG's size is checked.
    pub(super) fn microvolts(&self, remarks: &mut Vec<String>) -> Result<f32, Error> {
        const PROBES: usize = 60;
        let (lead, (factor, unit)) = (self.lead(), self.amplitude_unit());
        let epochs: Vec<Epoch> = self.grid.all().iter().filter(|epoch| self.searched[epoch.0]).collect();
        let (mut samples, mut deviations) = (Vec::new(), Vec::new());
        for &epoch in epochs.iter().step_by(epochs.len().div_ceil(PROBES).max(1)) {
            let first = lead.sample_at(self.grid.onset_s(epoch));
            lead.read(first..first + lead.sample_at(2.0), &mut samples)?;
            deviations.extend(Some(variance(&samples).sqrt() as f32).filter(|&own| own > 0.0));
        }
        let Some([deviation]) = quantiles(deviations, [0.5]) else { return Ok(factor as f32) };
        let (size, name) = (f64::from(deviation) * factor, lead.name());
        if !PLAUSIBLE_UV.contains(&size) && self.values()[SCALE.key] == 0.0 {
            return Err(self.refusal(format!(
                "the thresholds for {} are in µV, but channel \"{name}\" has a standard deviation of {} {unit}, which is no person's EEG in µV. \
                 The setting \"{}\" (\"One unit is\" in the window) says how many µV one of its units is",
                self.search.kind,
                significant(size, 2),
                SCALE.key
            )));
        } else if unit != "µV" {
            remarks.push(format!("Channel \"{name}\" states no voltage. It has the size of an EEG in µV, and is taken to be one"));
        }
        Ok(factor as f32)
    }
}

pub(super) fn variance(samples: &[f32]) -> f64 {
    let count = samples.len() as f64;
    let mean = samples.iter().map(|&sample| f64::from(sample)).sum::<f64>() / count;
    samples.iter().map(|&sample| (f64::from(sample) - mean).powi(2)).sum::<f64>() / count
}

/// The setup's lead of this name, or else the file's channel.
fn named(scored: &ScoredRecording, name: &str) -> Assignment {
    let given = scored.setup.assignments.iter().find(|own| own.name() == name);
    given.cloned().unwrap_or_else(|| Assignment::new(Role::Other, name))
}

pub(super) fn has_stages(scoring: &Scoring) -> bool {
    scoring.stages().any(Stage::is_state)
}

/// For each epoch of the recording, whole or not, whether a detector for `stages` searches it.
pub(super) fn searched(stages: &[Stage], scored: &ScoredRecording) -> Vec<bool> {
    let scoring = &scored.scoring;
    let count = (scored.recording.duration_s / scoring.grid().length.seconds() - 1e-6).ceil() as usize;
    let is_scored = has_stages(scoring);
    let is_searched = |epoch: Epoch| {
        stages.is_empty()
            || !scoring.is_artifact(epoch) && (!is_scored || stages.contains(&scoring.stage(epoch)))
    };
    (0..count.max(scoring.grid().count)).map(Epoch).map(is_searched).collect()
}

/// FNV-1a. It is stored, so it must never change.
pub(super) fn digest(searched: &[bool]) -> u64 {
    searched
        .iter()
        .fold(0xCBF2_9CE4_8422_2325, |hash, &own| (hash ^ u64::from(own)).wrapping_mul(0x100_0000_01B3))
}
