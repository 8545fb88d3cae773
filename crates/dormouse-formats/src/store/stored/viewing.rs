//! The view, as the scoring file stores it.

use dormouse_core::{Epoch, LeadDisplay, Viewing};
use serde::{Deserialize, Serialize};

#[derive(Default, Serialize, Deserialize)]
#[serde(default)]
pub(super) struct StoredViewing {
    position: usize,
    trace_span_s: Option<f64>,
    context_span_s: Option<f64>,
    leads: Vec<StoredLead>,
}

#[derive(Default, Serialize, Deserialize)]
#[serde(default)]
struct StoredLead {
    name: String,
    gain: Option<f32>,
    hidden: bool,
    high_pass_hz: Option<f64>,
    low_pass_hz: Option<f64>,
    notch_hz: Option<f64>,
}

impl StoredViewing {
    pub(super) fn of(viewing: &Viewing) -> Self {
        let lead = |own: &LeadDisplay| StoredLead {
            name: own.name.clone(),
            gain: Some(own.gain),
            hidden: own.hidden,
            high_pass_hz: own.high_pass_hz,
            low_pass_hz: own.low_pass_hz,
            notch_hz: own.notch_hz,
        };
        Self {
            position: viewing.position.0,
            trace_span_s: viewing.trace_span_s,
            context_span_s: viewing.context_span_s,
            leads: viewing.leads.iter().map(lead).collect(),
        }
    }

    pub(super) fn viewing(&self) -> Viewing {
        let lead = |own: &StoredLead| LeadDisplay {
            name: own.name.clone(),
            gain: own.gain.unwrap_or(1.0),
            hidden: own.hidden,
            high_pass_hz: own.high_pass_hz,
            low_pass_hz: own.low_pass_hz,
            notch_hz: own.notch_hz,
        };
        Viewing {
            position: Epoch(self.position),
            trace_span_s: self.trace_span_s,
            context_span_s: self.context_span_s,
            leads: self.leads.iter().map(lead).collect(),
        }
    }
}
