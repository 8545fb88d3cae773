//! Whether the signals are what their roles and the species say.

use std::fmt;

use dormouse_core::{Role, Species};
use dormouse_signal::quantiles;

use super::faults::Fault;
use super::{MeasuredLead, Measurements, block_epochs};
use crate::series::{difference, pooled};
use crate::span::{BROAD, Span};

const DELTA: Span = BROAD[0];
const THETA: Span = BROAD[1];
const BETA: Span = BROAD[3];

/// How far theta stands above beta, in log density. In 20 mice it is 1.7 to 2.2 for the EEG, and at most 0.7 for
/// the EMG, whose spectrum is flat or rises.
const EEG_SLOPE: f32 = 1.1;
const SLOPE_MARGIN: f32 = 0.7;

/// Log density of theta over delta. In 20 mice its median is above -0.8 and its top tenth above -0.3. In 127 nights of
/// people the frontal median is below -1.2.
const RODENT_MIN_MEDIAN: f32 = -1.5;
const RODENT_MIN_HIGH: f32 = -0.8;
const RODENT_MIN_HUMP: f32 = 0.4;
const CLINICAL_MAX_MEDIAN: f32 = -0.7;
const CLINICAL_MAX_LOW: f32 = -1.3;

/// A sign that the recording is set up wrongly.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum SetupProblem {
    /// The names of the leads that now have these roles.
    Swapped {
        eeg: String,
        emg: String,
    },
    UnlikeSpecies {
        given: Species,
    },
}

impl fmt::Display for SetupProblem {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Swapped { eeg, emg } => write!(
                f,
                "The EEG and the EMG seem to be swapped: \"{eeg}\" looks like muscle, and \"{emg}\" like an EEG. \
                 Exchange their roles and score again."
            ),
            Self::UnlikeSpecies { given } => write!(
                f,
                "The EEG does not look like that of a {}: it has too {} theta. Check the species and the roles.",
                given.key(),
                if given.is_clinical() { "much" } else { "little" }
            ),
        }
    }
}

impl Measurements {
    /// Empty if nothing seems wrong.
    pub fn check_setup(&self) -> Vec<SetupProblem> {
        self.swapped().or_else(|| self.unlike_species()).into_iter().collect()
    }

    /// The EEG's median log ratio of density.
    pub(crate) fn theta_over_delta(&self) -> Option<f32> {
        self.ratio(self.match_channels(&[Role::Eeg])?[0], THETA, DELTA, [0.5]).map(|[median]| median)
    }

    /// Leads that seem dead count too, since each of a swapped pair is judged by the other's standard.
    fn swapped(&self) -> Option<SetupProblem> {
        let slope = |lead: &MeasuredLead| self.ratio(lead, THETA, BETA, [0.75]).map(|[slope]| slope);
        let with_role = |role: Role| self.leads.iter().filter(move |lead| lead.role == role);
        let eeg = with_role(Role::Eeg).find(|eeg| eeg.fault != Some(Fault::Flat))?;
        // A table may give muscle one band, which has no slope.
        let own = slope(eeg).unwrap_or(0.0);
        if own >= EEG_SLOPE {
            return None;
        }
        let emg = with_role(Role::Emg).find(|emg| slope(emg) > Some(EEG_SLOPE.max(own + SLOPE_MARGIN)))?;
        Some(SetupProblem::Swapped { eeg: eeg.name.clone(), emg: emg.name.clone() })
    }

    fn unlike_species(&self) -> Option<SetupProblem> {
        let eeg = self.lead(Role::Eeg).filter(|eeg| eeg.fault.is_none())?;
        let [low, median, high] = self.ratio(eeg, THETA, DELTA, [0.1, 0.5, 0.9])?;
        let is_unlike = if self.species.is_clinical() {
            median > CLINICAL_MAX_MEDIAN && low > CLINICAL_MAX_LOW
        } else {
            // Filters can tilt any spectrum, but none takes away the hump that a rodent's theta makes in it.
            let [over_beta] = self.ratio(eeg, THETA, BETA, [0.5])?;
            median < RODENT_MIN_MEDIAN
                && high < RODENT_MIN_HIGH
                && median.midpoint(over_beta) < RODENT_MIN_HUMP
        };
        is_unlike.then_some(SetupProblem::UnlikeSpecies { given: self.species })
    }

    /// Quantiles of the blocks' log ratio of two bands; `None` unless the lead tells those apart.
    fn ratio<const N: usize>(
        &self,
        lead: &MeasuredLead,
        over: Span,
        under: Span,
        levels: [f64; N],
    ) -> Option<[f32; N]> {
        let is_in_one = |span: &Span| {
            span.0 <= over.centre().min(under.centre()) && span.1 >= over.centre().max(under.centre())
        };
        if lead.spans.iter().any(is_in_one) {
            return None;
        }
        let blocks = |span: Span| pooled(&lead.log_power(span), block_epochs(self.grid));
        quantiles(difference(&blocks(over), &blocks(under)), levels)
    }
}
