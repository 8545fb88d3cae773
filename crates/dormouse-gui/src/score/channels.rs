//! The list of channels, where each is hidden, moved, magnified and filtered.

use dormouse_core::microvolts_in;
use egui::containers::menu::{MenuButton, MenuConfig};
use egui::{Align, Button, Checkbox, DragValue, Grid, Layout, PopupCloseBehavior, Slider, Ui};

use crate::command::Command;
use crate::document::{Document, Gesture, Track};
use crate::message::Outbox;
use crate::view_context::ViewContext;
use crate::widgets;

pub(super) fn show(ui: &mut Ui, cx: ViewContext, document: &Document, outbox: &mut Outbox) {
    widgets::section(ui, "Channels");
    for (index, track) in document.tracks.iter().enumerate() {
        let mut display = track.display.clone();
        ui.horizontal(|ui| {
            ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
                let stays_open = MenuConfig::new().close_behavior(PopupCloseBehavior::CloseOnClickOutside);
                let button =
                    MenuButton::from_button(Button::new("…").frame_when_inactive(false)).config(stays_open);
                let (response, _) = button.ui(ui, |ui| options(ui, document, index, outbox));
                response
                    .accessible_name(format!("Options of {}", track.title()))
                    .on_hover_text("Scale, filters and order");
                ui.with_layout(Layout::left_to_right(Align::Center), |ui| {
                    ui.style_mut().wrap_mode = Some(egui::TextWrapMode::Truncate);
                    let mut shown = !display.hidden;
                    ui.add(Checkbox::new(&mut shown, track.title())).on_hover_text(describe(track));
                    display.hidden = !shown;
                });
            });
        });
        if display != track.display {
            outbox.send(Gesture::Display { track: index, display });
        }
    }
    cx.button(ui, Button::new(Command::Setup.text()), Command::Setup, outbox);
}

fn describe(track: &Track) -> String {
    match track.trace {
        Some(_) => format!("{} · {} Hz", track.lead.name(), (track.lead.rate_hz() * 100.0).round() / 100.0),
        None => format!("{} · powers only", track.lead.name()),
    }
}

pub(super) fn options(ui: &mut Ui, document: &Document, index: usize, outbox: &mut Outbox) {
    let track = &document.tracks[index];
    let mut display = track.display.clone();
    // Menus draw their widgets flat, but this is a form.
    ui.set_style(ui.ctx().global_style());
    ui.label(widgets::strong(describe(track)));
    if track.trace.is_some() {
        let highest_hz = 0.49 * track.lead.rate_hz();
        Grid::new("display").num_columns(2).show(ui, |ui| {
            if microvolts_in(track.lead.unit()).is_some() {
                scale(ui, index, track.fixed_microvolts, outbox);
            }
            let label = ui.label("Gain");
            ui.add_enabled(
                track.fixed_microvolts.is_none(),
                Slider::new(&mut display.gain, Track::GAINS)
                    .logarithmic(true)
                    .prefix("×")
                    .max_decimals(2)
                    .clamping(egui::SliderClamping::Edits),
            )
            .labelled_by(label.id);
            ui.end_row();
            cut_off(ui, "High-pass", &mut display.high_pass_hz, 0.5, highest_hz);
            cut_off(ui, "Low-pass", &mut display.low_pass_hz, 30.0, highest_hz);
            ui.label("Notch");
            ui.horizontal(|ui| {
                for (hz, name) in [(None, "Off"), (Some(50.0), "50 Hz"), (Some(60.0), "60 Hz")] {
                    ui.add_enabled_ui(hz.is_none_or(|hz| hz < highest_hz), |ui| {
                        ui.selectable_value(&mut display.notch_hz, hz, name)
                    });
                }
            });
            ui.end_row();
        });
        ui.small("The scale and the filters carry over to every file with these channels.\nFilters change the trace and what you measure on it, never a score or a report.");
    }
    if display != track.display {
        outbox.send(Gesture::Display { track: index, display });
    }
    ui.horizontal(|ui| {
        let below = Some(index + 1).filter(|&below| below < document.tracks.len());
        for (name, other) in [("Move up", index.checked_sub(1)), ("Move down", below)] {
            if let (true, Some(other)) = (ui.add_enabled(other.is_some(), Button::new(name)).clicked(), other)
            {
                outbox.send(Gesture::Swap { track: index, other });
                ui.close();
            }
        }
    });
}

fn scale(ui: &mut Ui, track: usize, fixed: Option<u32>, outbox: &mut Outbox) {
    ui.label("Scale, ± µV");
    ui.horizontal(|ui| {
        ui.spacing_mut().item_spacing.x = 1.0;
        ui.spacing_mut().button_padding.x = 5.0;
        for microvolts in [None].into_iter().chain([25, 50, 100, 200, 500, 1000, 2000].map(Some)) {
            let name = microvolts.map_or("Fit".to_owned(), |size| size.to_string());
            if ui.selectable_label(fixed == microvolts, name).clicked() {
                outbox.send(Gesture::FixScale { track, microvolts });
            }
        }
    });
    ui.end_row();
}

fn cut_off(ui: &mut Ui, name: &str, hz: &mut Option<f64>, usual_hz: f64, highest_hz: f64) {
    let (mut on, mut value) = (hz.is_some(), hz.unwrap_or(usual_hz.min(highest_hz)));
    ui.checkbox(&mut on, name);
    let speed = 0.02 * value;
    let field = DragValue::new(&mut value)
        .range(0.05_f64.min(highest_hz)..=highest_hz)
        .clamp_existing_to_range(false)
        .speed(speed)
        .max_decimals(2)
        .suffix(" Hz");
    ui.add_enabled(on, field.update_while_editing(false)).accessible_name(format!("{name} frequency"));
    *hz = on.then_some(value);
    ui.end_row();
}
