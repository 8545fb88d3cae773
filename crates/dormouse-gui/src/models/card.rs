//! One model's card: what it knows, what it learned from, and how well it did.

use dormouse_staging::{Model, channel_set_name};
use egui::{Grid, Label, Ui};

use super::transfer::Transfer;
use super::{Request, figures};
use crate::theme::palette;
use crate::view_context::ViewContext;
use crate::widgets::{self, counted, grouped};

/// The library never gives a lab model a bundled one's title.
pub(super) fn is_bundled(model: &Model) -> bool {
    Model::bundled(model.species()).title() == model.title()
}

pub(super) fn show(ui: &mut Ui, model: &Model, is_current: bool, cx: ViewContext) -> Option<Request> {
    let mut request = None;
    ui.heading(model.title());
    ui.horizontal(|ui| {
        if is_current {
            let text = format!("In use for {} recordings", model.species().key());
            ui.label(widgets::strong(text).color(palette(ui).accent));
        } else if ui.add(widgets::primary(ui, "Use this model")).clicked() {
            request = Some(Request::Keep { model: model.clone(), adopt: true });
        }
        if ui.button("Export…").on_hover_text("Write it as one file, to hand to a colleague").clicked() {
            request = Some(Request::Begin(Transfer::export(model, cx)));
        }
    });
    let card = model.card();
    if card.simulated {
        widgets::warning_text(
            ui,
            "It learned from simulated recordings, so its figures say nothing of real ones.",
        );
    }
    ui.add_space(8.0);
    facts(ui, model, cx);
    if let Some(validation) = &card.validation {
        ui.add_space(10.0);
        widgets::section(ui, "How it did on what it had not seen");
        ui.label(format!("Measured by {}.", validation.method));
        figures::show(ui, &[(model.title(), &validation.agreement)], cx.settings);
    }
    figures::attention(ui, model);
    request
}

fn facts(ui: &mut Ui, model: &Model, cx: ViewContext) {
    let card = model.card();
    let recordings = counted(card.recordings, "recording", "recordings");
    let labels: Vec<String> =
        card.labels.iter().map(|(stage, epochs)| format!("{} {stage}", grouped(*epochs))).collect();
    let sets: Vec<String> = model.channel_sets().into_iter().map(channel_set_name).collect();
    let start =
        card.refines.as_ref().map_or("From scratch".to_owned(), |title| format!("Refined from {title}"));
    let rows = [
        ("Channels", sets.join("\n")),
        ("Trained on", format!("{recordings} of {}, in epochs of {} s", card.cohort, card.epoch_s)),
        ("People's labels", labels.join(", ")),
        ("Subjects", card.subjects.join(", ")),
        ("Training", format!("{start} on {}", card.made)),
        (
            "Method",
            if card.method.is_empty() { format!("recipe {}", model.recipe()) } else { card.method.clone() },
        ),
        ("Notes", card.notes.clone()),
    ];
    let text_width = ui.available_width() - 130.0;
    Grid::new("card")
        .num_columns(2)
        .min_col_width(110.0)
        .max_col_width(text_width)
        .spacing([16.0, 6.0])
        .show(ui, |ui| {
            ui.weak("Stages");
            ui.horizontal_wrapped(|ui| {
                model.stages().iter().for_each(|&stage| figures::stage(ui, stage, cx.settings))
            });
            ui.end_row();
            for (name, text) in rows.into_iter().filter(|(_, text)| !text.is_empty()) {
                ui.with_layout(egui::Layout::top_down(egui::Align::Min), |ui| ui.weak(name));
                ui.with_layout(egui::Layout::top_down(egui::Align::Min), |ui| {
                    ui.add(Label::new(text).wrap().selectable(true))
                });
                ui.end_row();
            }
        });
}
