//! The side panel: every model and version, and the ways to get another.

use dormouse_staging::Model;
use egui::text::LayoutJob;
use egui::{Button, FontId, ScrollArea, TextFormat, Ui, vec2};

use super::{Change, Page, State, Transfer};
use crate::dialogs::Dialog;
use crate::message::{Message, Outbox};
use crate::theme::{palette, semibold};
use crate::widgets;

pub(super) fn show(ui: &mut Ui, state: &State, outbox: &mut Outbox) {
    let catalogue = &state.catalogue;
    let training = match (&state.training.job, &state.training.result) {
        (Some(_), _) => ("Training…", Page::Training),
        (None, Some(_)) => ("A new model awaits you", Page::Training),
        (None, None) => ("Train a model…", Page::Training),
    };
    let lab = match (&state.comparison.job, &state.comparison.result) {
        (Some(_), _) => ("Comparing…", Page::Lab),
        (None, Some(_)) if state.page != Page::Lab => ("The comparison's findings", Page::Findings),
        (None, _) => ("Compare learners and channels…", Page::Lab),
    };
    let wide = vec2(ui.available_width(), 28.0);
    for (text, page) in [training, lab] {
        if ui.add_sized(wide, Button::new(text).selected(state.page == page)).clicked() {
            outbox.send(Change::Show(page));
        }
    }
    if ui.add_sized(wide, Button::new("Import a model file…")).clicked() {
        outbox.send(Message::Ask(Dialog::Transfer(Box::new(Transfer::import()))));
    }
    widgets::section(ui, "Models");
    ScrollArea::vertical().auto_shrink(false).show(ui, |ui| {
        for model in &catalogue.models {
            let is_chosen = state.chosen().is_some_and(|chosen| chosen.title() == model.title());
            let entry = Button::selectable(is_chosen, entry(ui, model, !catalogue.uses_of(model).is_empty()));
            if ui.add(entry.min_size(vec2(ui.available_width(), 0.0)).right_text("").wrap()).clicked() {
                outbox.send(Change::Show(Page::Card(model.title())));
            }
        }
        if catalogue.models.iter().all(super::card::is_bundled) {
            ui.add_space(6.0);
            ui.weak("Models that you train or import are kept here, every version of them.");
        }
        catalogue.problems.iter().for_each(|problem| widgets::warning_text(ui, problem));
    });
}

fn entry(ui: &Ui, model: &Model, is_current: bool) -> LayoutJob {
    let (palette, mut text) = (palette(ui), LayoutJob::default());
    text.append(&model.title(), 0.0, TextFormat::simple(semibold(13.0), palette.text));
    if is_current {
        text.append("  in use", 0.0, TextFormat::simple(semibold(13.0), palette.accent));
    }
    let origin = if super::card::is_bundled(model) { "bundled" } else { &model.card().made };
    let details = format!("\n{} · {origin}", model.species().key());
    text.append(&details, 0.0, TextFormat::simple(FontId::proportional(11.5), palette.weak));
    text
}
