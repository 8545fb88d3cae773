//! The side panels' parts on events: the kinds, and the one event that is selected.

use dormouse_core::{EventSource, Verdict};
use egui::{Align, Button, Layout, RichText, Ui};

use crate::command::{Command, EventAction};
use crate::document::{Document, Gesture};
use crate::message::{EventWork, Message, Outbox};
use crate::view_context::ViewContext;
use crate::widgets::{self, grouped};

pub(super) fn kinds(ui: &mut Ui, cx: ViewContext, document: &Document, outbox: &mut Outbox) {
    if !document.shows_events() {
        return;
    }
    widgets::section(ui, "Events");
    for lane in document.lanes() {
        let is_chosen = document.chosen_lane().is_some_and(|chosen| chosen.kind == lane.kind);
        ui.horizontal(|ui| {
            ui.spacing_mut().item_spacing.x = 4.0;
            ui.spacing_mut().button_padding = egui::vec2(4.0, 2.0);
            widgets::swatch(ui, lane.colour);
            ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
                ui.label(RichText::new(grouped(lane.count())).small().weak());
                ui.with_layout(Layout::left_to_right(Align::Center), |ui| {
                    let button = ui
                        .add(Button::selectable(is_chosen, RichText::new(&lane.title).size(12.0)).truncate());
                    if button
                        .on_hover_text(format!(
                            "{} reviewed. Click to make the keys act on this kind.",
                            grouped(lane.reviewed)
                        ))
                        .clicked()
                    {
                        outbox.send(Gesture::ChooseKind(lane.kind.clone()));
                    }
                });
            });
        });
        if document.is_outdated(&lane.kind) {
            let link = ui
                .link(RichText::new("Outdated: find again").small())
                .accessible_name(format!("Find {} again", lane.title));
            if link
                .on_hover_text(
                    "The stages have changed since. Exports and reports search again by themselves.",
                )
                .clicked()
            {
                outbox.send(Message::Events(EventWork::Find(document.search_for(&lane.kind, cx.settings))));
            }
        }
    }
    cx.button(ui, Button::new(Command::FindEvents.text()), Command::FindEvents, outbox);
}

pub(super) fn selected(ui: &mut Ui, cx: ViewContext, document: &Document, outbox: &mut Outbox) {
    let (Some(event), Some(lane)) = (document.selected_event(), document.chosen_lane()) else { return };
    let number = lane.events.partition_point(|own| own.span.onset_s < event.span.onset_s) + 1;
    ui.add_space(6.0);
    ui.horizontal(|ui| {
        widgets::swatch(ui, lane.colour);
        ui.add(
            egui::Label::new(widgets::strong(format!(
                "{}: {} of {}",
                lane.title,
                grouped(number),
                grouped(lane.events.len())
            )))
            .truncate(),
        );
    });
    let source = match event.source {
        EventSource::Detector => "Detected",
        EventSource::Technician => "Marked by hand",
        _ => "Imported",
    };
    let verdict = match event.verdict {
        Verdict::Rejected => ", rejected",
        Verdict::Accepted if event.source != EventSource::Technician => ", accepted",
        _ => "",
    };
    let onset = document.clock(cx.settings).exact_reading(event.span.onset_s);
    ui.weak(format!("{onset} for {:.2} s\n{source}{verdict}", event.span.duration_s));
    ui.horizontal(|ui| {
        for (action, name) in [(EventAction::Accept, "Accept"), (EventAction::Reject, "Reject")] {
            cx.button(
                ui,
                Button::new((name, RichText::new(cx.keymap.text(action.into())).small().weak())),
                action,
                outbox,
            )
            .accessible_name(name);
        }
    });
    ui.separator();
}
