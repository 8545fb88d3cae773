//! The `psd90` recipe of Wang et al.: 30 bins of a hertz for each of the EEG, the cerebellar EEG and the EMG.

use dormouse_core::Role;
use dormouse_signal::quantiles;

use super::{Aspect, Features, LeadBands, Powers, Quantity};
use crate::measure::MeasuredLead;
use crate::series::{Series, less, mean};
use crate::span::Span;

const BINS: u8 = 30;

impl LeadBands {
    /// The bins that all of `leads` resolve. A table of broad bands keeps its own.
    pub(crate) fn of_bins(role: Role, leads: &[&MeasuredLead]) -> Option<Self> {
        let resolved = |span: &Span| leads.iter().all(|lead| span.is_resolved_by(&lead.spans));
        let bins: Vec<Span> = (0..BINS).map(|hz| Span::of_hertz(hz.into())).filter(resolved).collect();
        let broad = if 2 * bins.len() >= BINS.into() { bins } else { Self::fitting(role, leads).broad };
        matches!(role, Role::Eeg | Role::Cerebellar | Role::Emg).then_some(Self {
            role,
            broad,
            narrow: Vec::new(),
        })
    }
}

impl Features {
    /// The paper scales each signal to a variance of one. Here that is the variance midway between a quiet and a
    /// loud epoch's, which neither artifacts nor the share of sleep move.
    pub(super) fn of_bins(leads: &[Powers]) -> Self {
        let mut features = Self::default();
        for lead in leads {
            let epochs = lead.broad.first().map_or(0, Vec::len);
            let totals: Series =
                (0..epochs).map(|epoch| mean(lead.broad.iter().map(|bin| bin[epoch].exp())).ln()).collect();
            let usual = quantiles(totals, [0.1, 0.9]).map_or(f32::NAN, |[quiet, loud]| quiet.midpoint(loud));
            for (bin, &span) in lead.broad.iter().zip(&lead.bands.broad) {
                features.add(lead.topic(Quantity::Power(span)), [(Aspect::Itself, less(bin, usual))]);
            }
        }
        features
    }
}
