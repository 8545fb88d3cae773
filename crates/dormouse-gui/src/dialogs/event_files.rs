//! The prompts that import and export events.

use egui::Context;

use super::prompts::with_focus;
use crate::document::Document;
use crate::exchange::chosen_path;
use crate::message::{EventWork, Message, Outbox};
use crate::path_field::{PathField, Pick};
use crate::view_context::ViewContext;
use crate::widgets::{self, Answer, dialog};

pub(super) fn import(
    ctx: &Context,
    field: &mut PathField,
    document: &Document,
    cx: ViewContext,
    outbox: &mut Outbox,
) -> Answer {
    let answer = dialog(ctx, "Import events", 560.0, |ui| {
        ui.label("A table with the columns onset_s, duration_s and kind, or EDF+ annotations. Events that someone has marked or judged here stay as they are.");
        let response = field.show(ui, cx.jobs, "Events to import", Pick::File);
        with_focus(ui, &response, "Import", field.path().is_some())
    });
    if let (Answer::Accept, Some(path)) = (answer, chosen_path(field, document)) {
        outbox.send(Message::Events(EventWork::Import(path)));
    }
    answer
}

pub(super) fn export(
    ctx: &Context,
    field: &mut PathField,
    document: &Document,
    cx: ViewContext,
    outbox: &mut Outbox,
) -> Answer {
    let answer = dialog(ctx, "Export events", 560.0, |ui| {
        ui.label("Every kind that has a lane, found again under the stages as they are now, without the rejected ones.");
        let path = chosen_path(field, document).unwrap_or_default();
        let is_edf = path.extension().is_some_and(|own| own.eq_ignore_ascii_case("edf"));
        ui.horizontal(|ui| {
            for (extension, name) in
                [("csv", "A table, with each event's measures"), ("edf", "EDF+ annotations")]
            {
                if ui.radio(is_edf == (extension == "edf"), name).clicked() {
                    *field = PathField::new(&path.with_extension(extension));
                }
            }
        });
        let response = field.show(ui, cx.jobs, "Export events to", Pick::NewFile);
        if path.is_file() {
            widgets::warning_text(ui, "A file of this name is there already.");
            return widgets::click_or_cancel(ui, "Replace", true);
        }
        with_focus(ui, &response, "Export", field.path().is_some())
    });
    if let (Answer::Accept, Some(path)) = (answer, chosen_path(field, document)) {
        outbox.send(Message::Events(EventWork::Export(path)));
    }
    answer
}
