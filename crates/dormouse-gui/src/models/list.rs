//! The side panel: every model and version, and the ways to get another.

use dormouse_staging::Model;
use egui::text::LayoutJob;
use egui::{Button, FontId, ScrollArea, TextFormat, Ui, vec2};

use super::transfer::Transfer;
use super::{Catalogue, Page, Request};
use crate::theme::{palette, semibold};
use crate::widgets;

/// `standings` say how a training and a comparison stand, if there are any.
pub(super) fn show(
    ui: &mut Ui,
    catalogue: &Catalogue,
    chosen: Option<&Model>,
    page: Page,
    standings: [Option<&str>; 2],
) -> Option<Request> {
    let mut request = None;
    let wide = vec2(ui.available_width(), 28.0);
    let pages = [
        ("Train a model…", Page::Training, Request::ShowTraining),
        ("Compare learners and channels…", Page::Lab, Request::ShowLab),
    ];
    for ((title, own, asked), standing) in pages.into_iter().zip(standings) {
        if ui.add_sized(wide, Button::new(standing.unwrap_or(title)).selected(page == own)).clicked() {
            request = Some(asked);
        }
    }
    if ui.add_sized(wide, Button::new("Import a model file…")).clicked() {
        request = Some(Request::Begin(Transfer::import()));
    }
    widgets::section(ui, "Models");
    ScrollArea::vertical().auto_shrink(false).show(ui, |ui| {
        for model in &catalogue.models {
            let is_chosen = chosen.is_some_and(|chosen| chosen.title() == model.title());
            let entry = Button::selectable(is_chosen, entry(ui, model, catalogue.is_current(model)));
            if ui.add(entry.min_size(vec2(ui.available_width(), 0.0)).right_text("").wrap()).clicked() {
                request = Some(Request::Show(model.title()));
            }
        }
        if catalogue.models.iter().all(super::card::is_bundled) {
            ui.add_space(6.0);
            ui.weak("Models that you train or import are kept here, every version of them.");
        }
        catalogue.problems.iter().for_each(|problem| widgets::warning_text(ui, problem));
    });
    request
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
