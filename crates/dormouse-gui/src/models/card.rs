//! One model's card: what it knows, what it learned from, and how well it did.

use dormouse_core::Species;
use dormouse_staging::{Model, channel_set_name};
use dormouse_workflow::library::Catalogue;
use egui::{Grid, Label, Ui};

use super::{Change, Transfer, figures};
use crate::dialogs::Dialog;
use crate::message::{Message, Outbox};
use crate::theme::palette;
use crate::view_context::ViewContext;
use crate::widgets::{self, counted, grouped};

/// The library never gives a lab model a bundled one's title.
pub(super) fn is_bundled(model: &Model) -> bool {
    Model::bundled_versions(model.species()).iter().any(|own| own.title() == model.title())
}

pub(super) fn show(ui: &mut Ui, model: &Model, catalogue: &Catalogue, cx: ViewContext, outbox: &mut Outbox) {
    ui.heading(model.title());
    ui.horizontal(|ui| {
        let uses = catalogue.uses_of(model);
        if !uses.is_empty() {
            let names: Vec<&str> = uses.iter().map(|species| species.key()).collect();
            ui.label(
                widgets::strong(format!("In use for {} recordings", names.join(" and ")))
                    .color(palette(ui).accent),
            );
        }
        for species in Species::all().filter(|species| !uses.contains(species)) {
            let button = match model.species() {
                own if own == species => widgets::primary(ui, "Use this model"),
                own if own == species.profile().model_species => {
                    egui::Button::new(format!("Use for {} recordings", species.key()))
                }
                _ => continue,
            };
            if ui.add(button).clicked() {
                outbox.send(Change::Keep(model.clone(), Some(species)));
            }
        }
        if ui.button("Export…").on_hover_text("Write it as one file, to hand to a colleague").clicked() {
            outbox.send(Message::Ask(Dialog::Transfer(Box::new(Transfer::export(model, cx)))));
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
    validations(ui, model, cx);
    figures::attention(ui, model);
}

/// Those of the experts for the species' usual epochs come first, since most recordings are scored by them.
fn validations(ui: &mut Ui, model: &Model, cx: ViewContext) {
    let (card, usual_length) = (model.card(), model.species().usual_epoch_length());
    let usual = model.validation_for(usual_length);
    let all = [
        (format!("in epochs of {} s", card.epoch_s), &card.validation),
        ("as it scores short epochs".to_owned(), &card.short_epochs),
        ("in naps".to_owned(), &card.naps),
    ];
    let mut known: Vec<_> = all.iter().filter_map(|(name, own)| Some((name, own.as_ref()?))).collect();
    known.sort_by_key(|(_, own)| usual.is_none_or(|usual| !std::ptr::eq(usual, *own)));
    for (name, validation) in &known {
        ui.add_space(10.0);
        widgets::section(ui, &format!("How it did on what it had not seen, {name}"));
        ui.label(format!("Measured by {}.", validation.method));
        ui.push_id(name, |ui| figures::show(ui, &[(model.title(), &validation.agreement)], cx.settings));
    }
    if usual.is_none() && !known.is_empty() {
        widgets::warning_text(
            ui,
            format!(
                "Epochs of {usual_length} are scored by other experts, which these figures do not cover."
            ),
        );
    }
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
