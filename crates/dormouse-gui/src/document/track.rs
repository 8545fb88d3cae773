//! One lead as the window shows it.

use dormouse_core::{Lead, LeadDisplay, Recording, Role, Species, microvolts_in};
use dormouse_signal::Filter;

use super::{Overview, Trace};
use crate::settings::TraceStyle;

pub(crate) struct Track {
    pub(crate) lead: Lead,
    pub(crate) display: LeadDisplay,
    /// As in [`TraceStyle`]. The gain does not apply to a fixed scale.
    pub(crate) fixed_microvolts: Option<u32>,
    /// `None` for a lead of a power table.
    pub(crate) trace: Option<Trace>,
    /// `None` until it has been measured, and for leads that have none.
    pub(crate) overview: Option<Overview>,
    duration_s: f64,
}

impl Track {
    pub(crate) const GAINS: std::ops::RangeInclusive<f32> = 0.02..=50.0;

    /// The leads in the order and with the settings that were `remembered`; new leads come last. The rig's `styles`
    /// overrule them.
    pub(super) fn arrange(
        leads: Vec<Lead>,
        remembered: &[LeadDisplay],
        species: Species,
        recording: &Recording,
        styles: &[TraceStyle],
    ) -> Vec<Self> {
        let (channels, duration_s) = (recording.labels(), recording.duration_s);
        let place = |lead: &Lead| remembered.iter().position(|display| display.name == lead.name());
        let mut tracks: Vec<Self> = leads
            .into_iter()
            .map(|lead| {
                let mut display =
                    place(&lead).map_or_else(|| usual_display(&lead, species), |at| remembered[at].clone());
                let style = styles.iter().find(|own| {
                    (&own.channels, own.lead.as_str(), own.role) == (&channels, lead.name(), lead.role())
                });
                if let Some(style) = style {
                    [display.high_pass_hz, display.low_pass_hz, display.notch_hz] =
                        style.filters_hz.map(|hz| hz.filter(|&hz| hz < lead.rate_hz() / 2.0));
                }
                let fixed_microvolts = style
                    .and_then(|style| style.fixed_microvolts)
                    .filter(|_| microvolts_in(lead.unit()).is_some());
                Self {
                    trace: trace(&lead, &display, duration_s),
                    lead,
                    display,
                    fixed_microvolts,
                    overview: None,
                    duration_s,
                }
            })
            .collect();
        tracks.sort_by_key(|track| place(&track.lead).unwrap_or(usize::MAX));
        tracks
    }

    /// The role's name, or the channel's label where the role does not tell leads apart.
    pub(crate) fn title(&self) -> String {
        if self.lead.role().repeats() { self.lead.name().to_owned() } else { self.lead.role().to_string() }
    }

    /// The title, with the channel's label too unless that says the same.
    pub(crate) fn caption(&self) -> String {
        let (title, name) = (self.title(), self.lead.name());
        if title.to_lowercase().contains(&name.to_lowercase()) { title } else { format!("{title}\n{name}") }
    }

    pub(crate) fn style(&self, recording: &Recording) -> TraceStyle {
        TraceStyle {
            channels: recording.labels(),
            lead: self.lead.name().to_owned(),
            role: self.lead.role(),
            filters_hz: [self.display.high_pass_hz, self.display.low_pass_hz, self.display.notch_hz],
            fixed_microvolts: self.fixed_microvolts,
        }
    }

    /// The filters that are on, as `0.5–40 Hz, notch 50 Hz`.
    pub(crate) fn filters(&self) -> String {
        let rounded = |hz: Option<f64>| hz.map(|hz| (hz * 100.0).round() / 100.0);
        let band = match (rounded(self.display.high_pass_hz), rounded(self.display.low_pass_hz)) {
            (Some(low), Some(high)) => Some(format!("{low}–{high} Hz")),
            (Some(low), None) => Some(format!("above {low} Hz")),
            (None, high) => high.map(|high| format!("below {high} Hz")),
        };
        let notch = self.display.notch_hz.map(|hz| format!("notch {hz} Hz"));
        band.into_iter().chain(notch).collect::<Vec<_>>().join(", ")
    }

    /// A value of this lead with its unit, to three digits.
    pub(crate) fn amplitude(&self, value: f32) -> String {
        let (value, unit) =
            match (microvolts_in(self.lead.unit()).map(|factor| factor * f64::from(value)), self.lead.unit())
            {
                (Some(microvolts), _) if microvolts.abs() < 1e4 => (microvolts, "µV"),
                (Some(microvolts), _) => (microvolts / 1e3, "mV"),
                (None, "") => (value.into(), "a.u."),
                (None, unit) => (value.into(), unit),
            };
        let decimals =
            if value == 0.0 { 0 } else { (2.0 - value.abs().log10().floor()).clamp(0.0, 9.0) as usize };
        format!("{value:.decimals$} {unit}")
    }

    pub(super) fn set_display(&mut self, display: LeadDisplay) {
        let filters = |display: &LeadDisplay| (display.high_pass_hz, display.low_pass_hz, display.notch_hz);
        if filters(&display) != filters(&self.display) {
            self.trace = trace(&self.lead, &display, self.duration_s);
        }
        self.display = display;
    }

    /// Changes over to the same lead of a recording that has grown.
    pub(super) fn extend(&mut self, lead: Lead, overview: Option<Overview>, duration_s: f64) {
        if let Some(trace) = &mut self.trace {
            trace.extend(lead.clone(), duration_s);
        }
        self.lead = lead;
        self.overview = overview;
        self.duration_s = duration_s;
    }

    pub(super) fn magnify(&mut self, factor: f32) {
        if self.fixed_microvolts.is_none() {
            self.display.gain = (self.display.gain * factor).clamp(*Self::GAINS.start(), *Self::GAINS.end());
        }
    }
}

fn usual_display(lead: &Lead, species: Species) -> LeadDisplay {
    let [high_pass_hz, low_pass_hz] = match lead.role() {
        Role::Other | Role::Trigger => [None, None],
        Role::Emg => species.profile().emg_filter_hz,
        _ => species.profile().eeg_filter_hz,
    };
    let possible = |hz: Option<f64>| hz.filter(|&hz| hz < lead.rate_hz() / 2.0);
    LeadDisplay {
        name: lead.name().to_owned(),
        gain: 1.0,
        hidden: false,
        high_pass_hz: possible(high_pass_hz),
        low_pass_hz: possible(low_pass_hz),
        notch_hz: None,
    }
}

fn trace(lead: &Lead, display: &LeadDisplay, duration_s: f64) -> Option<Trace> {
    // A filter passes over a frequency of zero.
    let filter = Filter::new(lead.rate_hz())
        .high_pass(display.high_pass_hz.unwrap_or(0.0), 2)
        .low_pass(display.low_pass_hz.unwrap_or(0.0), 4)
        .notch(display.notch_hz.unwrap_or(0.0));
    lead.table().is_none().then(|| Trace::new(lead.clone(), filter, duration_s))
}
