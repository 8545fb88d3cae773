//! One lead as the window shows it.

use dormouse_core::{Lead, LeadDisplay, Role, Species};
use dormouse_signal::Filter;

use super::{Overview, Trace};

pub(crate) struct Track {
    pub(crate) lead: Lead,
    pub(crate) display: LeadDisplay,
    /// `None` for a lead of a power table.
    pub(crate) trace: Option<Trace>,
    /// `None` until it has been measured, and for leads that have none.
    pub(crate) overview: Option<Overview>,
    duration_s: f64,
}

impl Track {
    pub(crate) const GAINS: std::ops::RangeInclusive<f32> = 0.02..=50.0;

    /// The leads in the order and with the settings that were `remembered`; new leads come last.
    pub(super) fn arrange(
        leads: Vec<Lead>,
        remembered: &[LeadDisplay],
        species: Species,
        duration_s: f64,
    ) -> Vec<Self> {
        let place = |lead: &Lead| remembered.iter().position(|display| display.name == lead.name());
        let mut tracks: Vec<Self> = leads
            .into_iter()
            .map(|lead| {
                let display =
                    place(&lead).map_or_else(|| usual_display(&lead, species), |at| remembered[at].clone());
                Self { trace: trace(&lead, &display, duration_s), lead, display, overview: None, duration_s }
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
        self.display.gain = (self.display.gain * factor).clamp(*Self::GAINS.start(), *Self::GAINS.end());
    }
}

fn usual_display(lead: &Lead, species: Species) -> LeadDisplay {
    let [high_pass_hz, low_pass_hz] = match lead.role() {
        Role::Other => [None, None],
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
