//! Which bands of which channels a model looks at.

use dormouse_core::Role;

use crate::measure::MeasuredLead;
use crate::span::Span;

/// Delta, theta, sigma, two of beta and two of gamma. Mains, at 50 or 60 Hz, falls in none of them.
const BROAD: [Span; 7] = [
    Span(0.5, 4.5),
    Span(5.5, 9.5),
    Span(9.5, 15.5),
    Span(15.5, 24.5),
    Span(24.5, 29.5),
    Span(30.5, 45.5),
    Span(65.5, 95.5),
];

/// The edges of the narrow bands, which resolve the theta peak.
const NARROW_EDGES: [f32; 17] =
    [0.0, 0.5, 1.5, 2.5, 3.5, 4.5, 5.5, 6.5, 7.5, 8.5, 9.5, 10.5, 12.5, 15.5, 19.5, 24.5, 29.5];

/// More columns than this are merged, so that a wide table stays quick.
const MOST_BROAD: usize = 8;
const MOST_NARROW: usize = 40;

/// How features are made. What a recipe computes never changes, since stored models rely on it.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Recipe {
    /// Log band powers, set against the recording's own range and the neighbouring epochs.
    Bands(Vec<LeadBands>),
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct LeadBands {
    pub role: Role,
    pub broad: Vec<Span>,
    /// May be empty.
    pub narrow: Vec<Span>,
}

impl Recipe {
    pub(crate) const NAMES: [&str; 1] = ["bands"];

    pub(crate) fn name(&self) -> &'static str {
        match self {
            Self::Bands(_) => Self::NAMES[0],
        }
    }

    pub(crate) fn leads(&self) -> &[LeadBands] {
        let Self::Bands(leads) = self;
        leads
    }

    pub(crate) fn lead(&self, role: Role) -> Option<&LeadBands> {
        self.leads().iter().find(|lead| lead.role == role)
    }
}

impl LeadBands {
    /// The usual bands as far as all of `leads` resolve them, or else the first one's own columns.
    pub(crate) fn fitting(role: Role, leads: &[&MeasuredLead]) -> Self {
        let resolved = |span: &Span| leads.iter().all(|lead| span.is_resolved_by(&lead.spans));
        let narrow: Vec<Span> =
            NARROW_EDGES.windows(2).map(|edges| Span(edges[0], edges[1])).filter(resolved).collect();
        let own = leads.first().map_or(&[][..], |lead| &lead.spans);
        if narrow.len() + 3 >= NARROW_EDGES.len() {
            let narrow = if is_rhythmic(role) { narrow } else { Vec::new() };
            Self { role, broad: BROAD.into_iter().filter(resolved).collect(), narrow }
        } else {
            let narrow = if own.len() > MOST_BROAD { merged(own, MOST_NARROW) } else { Vec::new() };
            Self { role, broad: merged(own, MOST_BROAD), narrow }
        }
    }
}

/// Whether a stage shows in the channel's rhythms, and not only in how active it is.
pub(crate) fn is_rhythmic(role: Role) -> bool {
    matches!(role, Role::Eeg | Role::Eeg2 | Role::Lfp)
}

pub(crate) fn is_brain(role: Role) -> bool {
    is_rhythmic(role) || role == Role::Cerebellar
}

/// Neighbours joined, so that at most `most` remain.
fn merged(spans: &[Span], most: usize) -> Vec<Span> {
    let join = |group: &[Span]| group.iter().copied().reduce(|a, b| Span(a.0.min(b.0), a.1.max(b.1)));
    spans.chunks(spans.len().div_ceil(most).max(1)).filter_map(join).collect()
}
