//! The settings of an analysis.

use dormouse_analysis::{NamedBand, Phase, Presentation, Protocol, Scale, Study};
use dormouse_core::Species;
use egui::{Button, TextEdit, Ui, vec2};

use super::{design, event_controls};
use crate::fields::{self, choice, number, time_of_day};
use crate::message::{Message, Outbox};
use crate::settings::Settings;
use crate::view_context::ViewContext;
use crate::widgets::section;

const MAX_HZ: f64 = 5000.0;
/// The least that a range of frequencies or of hours can span.
const MIN_SPAN: f64 = 0.1;
const LABEL_WIDTH: f32 = 72.0;

pub(super) fn show(
    ui: &mut Ui,
    study: &Study,
    protocol: &mut Protocol,
    presentation: &mut Presentation,
    cx: ViewContext,
    outbox: &mut Outbox,
) {
    ui.spacing_mut().item_spacing = vec2(5.0, 4.0);
    ui.spacing_mut().button_padding = vec2(6.0, 3.0);
    ui.spacing_mut().interact_size.x = 54.0;
    design::show(ui, study, protocol, presentation);
    row(ui, "Credit", |ui| {
        let field = TextEdit::singleline(&mut presentation.credit).hint_text("Ends each caption");
        ui.add(field).accessible_name("Credit for the data");
    });

    if study.has_spectra() {
        section(ui, "Spectra");
        spectra(ui, study, protocol, presentation);
        epochs(ui, protocol);
        if study.recordings() > 1 {
            ui.checkbox(&mut presentation.keep_dead_channels, "Keep channels that look dead");
        }
    }
    section(ui, "Time");
    time(ui, protocol, presentation);
    if study.recordings() > 1 && !study.species().is_clinical() {
        ui.checkbox(&mut presentation.days_apart, "Keep days apart")
            .on_hover_text("Otherwise a recording's days are folded onto 24 h");
    }
    if !study.species().is_clinical() {
        section(ui, "Lights");
        // The room's schedule is the same setting as in the preferences.
        let mut schedule = cx.settings.lights;
        row(ui, "On at", |ui| fields::lights(ui, &mut schedule));
        if schedule != cx.settings.lights {
            outbox.send(Message::Settings(Box::new(Settings { lights: schedule, ..cx.settings.clone() })));
        }
        if study.lacks_start_times() || protocol.assumed_start_s.is_some() {
            start(ui, &mut protocol.assumed_start_s, cx.settings.lights.on_s);
        }
    }
    section(ui, "Events");
    event_controls::show(ui, study, protocol, cx, outbox);
    if study.has_spectra() {
        section(ui, "Bands");
        bands(ui, &mut protocol.bands, study.species());
    }
}

/// Settings chosen for other data may leave nothing to analyse here, and so no controls to undo them with.
pub(super) fn show_reset(ui: &mut Ui, protocol: &mut Protocol, presentation: &mut Presentation) {
    let mut usual = Protocol::default();
    usual.lights_on_s = protocol.lights_on_s;
    usual.light_hours = protocol.light_hours;
    usual.searches.clone_from(&protocol.searches);
    ui.add_space(6.0);
    if *protocol != usual && ui.button("Reset the settings").clicked() {
        *protocol = usual;
        presentation.by = None;
    }
}

fn spectra(ui: &mut Ui, study: &Study, protocol: &mut Protocol, presentation: &mut Presentation) {
    row(ui, "Power", |ui| {
        if protocol.baseline.is_some() {
            ui.label("% of baseline");
            return;
        }
        let shown = presentation.scale.unwrap_or(study.usual_scale());
        for (scale, name) in
            [(Scale::Absolute, "Absolute"), (Scale::Decibels, "dB"), (Scale::Relative, "Relative")]
        {
            if ui.selectable_label(shown == scale, name).clicked() {
                presentation.scale = Some(scale);
            }
        }
    });
    row(ui, "Frequency", |ui| hertz(ui, "the spectra", &mut protocol.low_hz, &mut protocol.high_hz));
    if study.has_traces() {
        row(ui, "Window", |ui| {
            let mut window_s = protocol.window_s.unwrap_or(Protocol::usual_window_s(study.species()));
            if number(ui, &mut window_s, Protocol::WINDOWS_S, " s", "Window length") {
                protocol.window_s = Some(window_s);
            }
        });
    }
}

fn epochs(ui: &mut Ui, protocol: &mut Protocol) {
    row(ui, "Phase", |ui| {
        for (phase, name) in [(None, "Both"), (Some(Phase::Light), "Light"), (Some(Phase::Dark), "Dark")] {
            ui.selectable_value(&mut protocol.phase, phase, name);
        }
    });
    let mut skip_artifacts = !protocol.keep_artifacts;
    ui.checkbox(&mut skip_artifacts, "Leave out artifacts");
    protocol.keep_artifacts = !skip_artifacts;
    ui.checkbox(&mut protocol.skip_suspect, "Leave out suspect epochs").on_hover_text(
        "Those that the model found clipped, flat or extreme, even if nobody has flagged them",
    );
    ui.checkbox(&mut protocol.skip_transitions, "Leave out transition epochs");
}

fn time(ui: &mut Ui, protocol: &mut Protocol, presentation: &mut Presentation) {
    row(ui, "Hours", |ui| {
        let mut limited = protocol.to_h.is_some();
        if ui
            .checkbox(&mut limited, "Only")
            .on_hover_text("Hours from the start of each recording, or of its row's own hours")
            .changed()
        {
            protocol.from_h = 0.0;
            protocol.to_h = limited.then_some(6.0);
        }
        if let Some(to_h) = &mut protocol.to_h {
            number(ui, &mut protocol.from_h, 0.0..=*to_h - MIN_SPAN, "", "First hour");
            ui.label("to");
            number(ui, to_h, protocol.from_h + MIN_SPAN..=f64::from(u16::MAX), " h", "Last hour");
        }
    });
    row(ui, "Bins", |ui| {
        let choices = [1.0 / 12.0, 0.25, 0.5, 1.0, 2.0, 3.0, 4.0, 6.0, 12.0]
            .map(|hours| (hours != 1.0).then_some(hours));
        choice(ui, "Length of bins", &mut presentation.bin_h, choices, |bin_h| match bin_h.unwrap_or(1.0) {
            hours @ ..1.0 => format!("{:.0} min", 60.0 * hours),
            hours => format!("{hours} h"),
        });
    });
}

fn start(ui: &mut Ui, start_s: &mut Option<f64>, lights_on_s: f64) {
    ui.horizontal(|ui| {
        let mut known = start_s.is_some();
        let why = "Light and dark need a start time, which these files do not give";
        if ui.checkbox(&mut known, "Recordings began at").on_hover_text(why).changed() {
            *start_s = known.then_some(lights_on_s);
        }
        if let Some(start_s) = start_s {
            time_of_day(ui, start_s, "Start of the recordings");
        }
    });
}

fn bands(ui: &mut Ui, chosen: &mut Option<Vec<NamedBand>>, species: Species) {
    let usual = NamedBand::usual(species);
    let (mut bands, mut position) = (chosen.take().unwrap_or_else(|| usual.clone()), 0);
    bands.retain_mut(|band| {
        position += 1;
        let (name, what) = (TextEdit::singleline(&mut band.name), format!("band {position}"));
        let kept = ui.horizontal(|ui| {
            ui.add_sized([LABEL_WIDTH, 20.0], name).accessible_name(format!("Name of {what}"));
            hertz(ui, &what, &mut band.low_hz, &mut band.high_hz);
            !ui.add(Button::new("×").frame(false)).accessible_name(format!("Remove {what}")).clicked()
        });
        kept.inner
    });
    if ui.button("Add a band").clicked() {
        let low_hz = bands.last().map_or(0.5, |band| band.high_hz.min(MAX_HZ - 10.0));
        bands.push(NamedBand { name: format!("Band {}", bands.len() + 1), low_hz, high_hz: low_hz + 10.0 });
    }
    *chosen = (bands != usual).then_some(bands);
}

pub(super) fn row(ui: &mut Ui, label: &str, content: impl FnOnce(&mut Ui)) {
    ui.horizontal(|ui| {
        let used = ui.label(label).rect.width();
        ui.add_space((LABEL_WIDTH - used).max(0.0));
        content(ui);
    });
}

fn hertz(ui: &mut Ui, what: &str, low: &mut f64, high: &mut f64) {
    number(ui, low, 0.0..=*high - MIN_SPAN, "", &format!("Lowest frequency of {what}"));
    ui.label("to");
    number(ui, high, *low + MIN_SPAN..=MAX_HZ, " Hz", &format!("Highest frequency of {what}"));
}
