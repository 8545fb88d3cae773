//! Where a technician was in a recording and how its traces were shown, so that work resumes as it was left.

use crate::Epoch;

/// How one lead is drawn. Filters change the picture only, never a score or a spectrum.
#[derive(Clone, Debug, PartialEq)]
pub struct LeadDisplay {
    /// The lead's name.
    pub name: String,
    /// Magnification over the scale that fits the signal.
    pub gain: f32,
    pub hidden: bool,
    pub high_pass_hz: Option<f64>,
    pub low_pass_hz: Option<f64>,
    pub notch_hz: Option<f64>,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Viewing {
    pub position: Epoch,
    /// The time across the traces, if the technician has zoomed.
    pub trace_span_s: Option<f64>,
    /// The time across the spectrograms, if the technician has zoomed.
    pub context_span_s: Option<f64>,
    /// From top to bottom.
    pub leads: Vec<LeadDisplay>,
}
