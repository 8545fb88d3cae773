//! A long recording of the same animal, which gives a short one its scale.
//!
//! The two are scored as one, with the reference last, so that the recording's epochs keep their numbers.

use std::sync::Arc;

use dormouse_core::{EpochGrid, Role};
use dormouse_learn::Table;
use dormouse_signal::quantiles;

use super::{MeasuredLead, Measurements, Span, block_epochs};
use crate::Error;

/// Powers further apart than this factor are in other units, or from another amplifier.
const MAX_POWER_RATIO: f32 = 100.0;

/// Its power depends little on the stage.
const STEADY_BAND: Span = Span(4.0, 20.0);
/// By how much an electrode's power may change between days.
const DRIFT: f32 = 1.5;

/// What turns the densities of `partner` into those of `lead`.
fn unit_ratio(lead: &MeasuredLead, partner: &MeasuredLead) -> f32 {
    Some(partner.unit / lead.unit)
        .filter(|ratio| (1.0 / MAX_POWER_RATIO..MAX_POWER_RATIO).contains(ratio))
        .unwrap_or(1.0)
}

impl Measurements {
    /// From now on, scoring sets these epochs against those of `reference` too: a longer recording of the same
    /// animal on the same rig, measured with the same setup. It needs no scores.
    pub fn with_reference(mut self, reference: &Self) -> Result<Self, Error> {
        let lacking = self.live().find(|lead| reference.partner(&self, lead).is_none());
        let cause = if reference.species != self.species {
            format!(
                "it is set up as {}, and the recording as {}",
                reference.species.key(),
                self.species.key()
            )
        } else if reference.grid.length != self.grid.length {
            format!("it has epochs of {}, and the recording of {}", reference.grid.length, self.grid.length)
        } else if reference.grid.count < self.grid.count {
            "it is shorter than the recording".to_owned()
        } else if let Some(lead) = lacking {
            format!("it has no working {} channel with the bands of \"{}\"", lead.role, lead.name)
        } else if let Some(factor) = self.gain_against(reference) {
            format!(
                "its EEG is {:.2} times as large as the recording's, so it was made with another gain",
                factor.recip()
            )
        } else {
            self.reference = Some(Arc::new(Self { reference: None, ..reference.clone() }));
            return Ok(self);
        };
        Err(Error::Reference(cause))
    }

    /// The ratio of the amplitudes, if this recording's EEG is usually larger or smaller than the reference's ever is.
    fn gain_against(&self, reference: &Self) -> Option<f32> {
        let eeg = self.live().find(|lead| lead.role == Role::Eeg)?;
        let partner = reference.partner(self, eeg)?;
        STEADY_BAND.blend_of(&eeg.spans).and(STEADY_BAND.blend_of(&partner.spans))?;
        let [own] = quantiles(eeg.log_power(STEADY_BAND), [0.5])?;
        let [low, median, high] = quantiles(partner.log_power(STEADY_BAND), [0.01, 0.5, 0.99])?;
        let own = own - unit_ratio(eeg, partner).ln();
        (!(low - DRIFT.ln()..=high + DRIFT.ln()).contains(&own)).then(|| ((own - median) / 2.0).exp())
    }

    pub(crate) fn has_reference(&self) -> bool {
        self.reference.is_some()
    }

    /// The recording, a gap, and its reference; `None` without one.
    pub(crate) fn joined(&self) -> Option<Self> {
        let reference = self.reference.as_ref()?;
        let block = block_epochs(self.grid);
        let start = self.grid.count.next_multiple_of(block) + block;
        let grid = EpochGrid { count: start + reference.grid.count, ..self.grid };
        let join = |lead: &MeasuredLead| {
            let mut densities = Table::filled(grid.count, lead.densities.width(), f32::NAN);
            densities.values_mut()[..lead.densities.values().len()].copy_from_slice(lead.densities.values());
            if let Some(partner) = reference.partner(self, lead) {
                let ratio = unit_ratio(lead, partner);
                let blends: Vec<_> = lead.spans.iter().map(|span| span.blend_of(&partner.spans)).collect();
                for (row, source) in densities.rows_mut().skip(start).zip(partner.densities.rows()) {
                    for (density, blend) in row.iter_mut().zip(&blends) {
                        *density = blend.as_ref().map_or(f32::NAN, |blend| ratio * blend.of(source));
                    }
                }
            }
            MeasuredLead { densities: Arc::new(densities), samples: None, ..lead.clone() }
        };
        // A lead that does not work here stays left out, whatever it did in the reference.
        Some(self.with_leads(grid, self.live().map(join).collect()))
    }

    /// The lead that has the role, and the place among those with that role, that `lead` has in `recording`.
    fn partner(&self, recording: &Self, lead: &MeasuredLead) -> Option<&MeasuredLead> {
        let same_role = |other: &&MeasuredLead| other.role == lead.role;
        let place = recording.leads.iter().filter(same_role).position(|own| own.name == lead.name)?;
        let partner = self.leads.iter().filter(same_role).nth(place)?;
        let mut needed = lead.spans.iter().filter(|span| span.1 <= 30.0 || lead.samples.is_none());
        (self.is_live(partner) && needed.all(|span| span.blend_of(&partner.spans).is_some()))
            .then_some(partner)
    }
}
