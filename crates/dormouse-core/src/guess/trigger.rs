//! The channel that carries a stimulus's pulses, where no setup names one.

use std::sync::Arc;

use super::label::{Kind, Reading};
use crate::{Assignment, Lead, LeadError, Progress, Pulses, Recording, Role, Setup, SetupStatus};

/// A guess on opening must be quick, so it is made in small files only, and from so many blocks.
const GLANCE_BLOCKS: u64 = 16;
const GLANCE_CHANNELS: usize = 8;

impl Role {
    /// Whether a label, a marker's text or a file's name speaks of a stimulus or its trigger.
    pub fn names_a_trigger(text: &str) -> bool {
        Reading::of(text, Default::default(), &[]).kind == Some(Kind::Trigger)
    }
}

impl Setup {
    /// The channel with the role, or else one whose label says so, or else one that switches between two levels
    /// anywhere in the recording. The status says which.
    pub fn trigger(
        &self,
        recording: &Arc<Recording>,
        progress: &Progress,
    ) -> Result<Option<(Assignment, SetupStatus)>, LeadError> {
        if let Some(given) = self.assignments.iter().find(|own| own.role == Role::Trigger) {
            return Ok(Some((given.clone(), SetupStatus::Confirmed)));
        }
        if let Some(label) = self.free_labels(recording).find(|label| Role::names_a_trigger(label)) {
            return Ok(Some((Assignment::new(Role::Trigger, label), SetupStatus::FromLabels)));
        }
        Ok(self.two_level(recording, u64::MAX, progress)?.map(|found| (found, SetupStatus::FromSignals)))
    }

    /// Gives the role to a channel that shows two levels at a glance, unless another has it.
    pub(super) fn suggest_trigger(&mut self, recording: &Recording) {
        let has_one = self.assignments.iter().any(|own| own.role == Role::Trigger);
        if !has_one && self.animal.is_none() && recording.channels.len() <= GLANCE_CHANNELS {
            let found = self.two_level(&Arc::new(recording.clone()), GLANCE_BLOCKS, &Progress::default());
            self.assignments.extend(found.ok().flatten());
        }
    }

    /// Those of the channels with samples that are not scored.
    fn free_labels<'a>(&self, recording: &'a Recording) -> impl Iterator<Item = &'a str> {
        let is_scored =
            |label: &str| self.assignments.iter().any(|own| own.role.is_scored() && own.label == label);
        let channels = recording.channels.iter().filter(|channel| channel.usable && channel.rate_hz > 0.0);
        channels.map(|channel| channel.label.as_str()).filter(move |label| !is_scored(label))
    }

    fn two_level(
        &self,
        recording: &Arc<Recording>,
        most_blocks: u64,
        progress: &Progress,
    ) -> Result<Option<Assignment>, LeadError> {
        let says_nothing = |label: &&str| Reading::of(label, self.species, &[]).kind.is_none();
        for label in self.free_labels(recording).filter(says_nothing) {
            let assignment = Assignment::new(Role::Trigger, label);
            let Ok(lead) = Lead::bind(recording, &assignment) else { continue };
            let pulses = lead.at_full_rate().pulses_in(most_blocks, Pulses::USUAL_THRESHOLD, progress)?;
            if pulses.is_two_level && pulses.spans.len() > 1 && !is_clock(&pulses) {
                return Ok(Some(assignment));
            }
        }
        Ok(None)
    }
}

/// Whether the pulses never pause, as those of a camera or a test signal.
fn is_clock(pulses: &Pulses) -> bool {
    let mut periods_s: Vec<f64> =
        pulses.spans.windows(2).map(|pair| pair[1].onset_s - pair[0].onset_s).collect();
    periods_s.sort_by(f64::total_cmp);
    let usual_s = periods_s[periods_s.len() / 2];
    usual_s < 5.0
        && pulses.spans[0].onset_s < 2.0 * usual_s
        && periods_s[periods_s.len() * 999 / 1000] < 2.0 * usual_s
}
