//! What the Score view shows before a recording is open.

use egui::{Button, Label, RichText, Ui, vec2};

use crate::command::{Command, Direction};
use crate::message::{Message, Outbox};
use crate::path_field::file_name;
use crate::theme::semibold;
use crate::view_context::ViewContext;
use crate::widgets;

const WIDTH: f32 = 500.0;

pub(super) fn show(ui: &mut Ui, cx: ViewContext, outbox: &mut Outbox) {
    if let Some(folder) = cx.folder.filter(|folder| folder.blind_scorer.is_some()) {
        let title =
            format!("{}, in random order", widgets::counted(folder.entries.len(), "recording", "recordings"));
        return widgets::empty_state(
            ui,
            &title,
            "Their names, the model and other scorers are hidden.",
            |ui| {
                cx.button(
                    ui,
                    widgets::primary(ui, "Open the next"),
                    Command::Recording(Direction::Forward),
                    outbox,
                );
            },
        );
    }
    if let Some(folder) = cx.folder.filter(|folder| !folder.entries.is_empty()) {
        return crate::folder::table::show(ui, cx, folder, outbox);
    }
    let page = ui.available_rect_before_wrap();
    let top = page.center_top() + vec2(-WIDTH / 2.0, 0.16 * page.height());
    ui.scope_builder(
        egui::UiBuilder::new().max_rect(egui::Rect::from_min_size(top, vec2(WIDTH, 0.8 * page.height()))),
        |ui| {
            ui.label(RichText::new("Dormouse").font(semibold(32.0)));
            ui.weak("Open an EDF recording or your rig's own file, or drop one on this window.");
            if let Some(folder) = cx.folder.filter(|folder| !folder.is_listing()) {
                widgets::warning_text(ui, format!("There are no recordings in {}.", folder.path.display()));
            }
            ui.add_space(14.0);
            ui.spacing_mut().button_padding = vec2(14.0, 7.0);
            ui.horizontal(|ui| {
                cx.button(ui, widgets::primary(ui, Command::Open.text()), Command::Open, outbox);
                for command in [Command::OpenFolder, Command::OpenTypedPath] {
                    cx.button(ui, Button::new(command.text()), command, outbox);
                }
            });
            ui.add_space(14.0);
            ui.weak("No recording at hand? Try a simulated day of a mouse.");
            cx.button(ui, Button::new(Command::OpenDemo.text()), Command::OpenDemo, outbox);
            recent(ui, cx, outbox);
        },
    );
}

fn recent(ui: &mut Ui, cx: ViewContext, outbox: &mut Outbox) {
    if !cx.settings.recent.is_empty() {
        ui.add_space(14.0);
        widgets::section(ui, "Recent");
    }
    for path in cx.settings.recent.iter().take(8) {
        ui.horizontal(|ui| {
            if ui.link(file_name(path)).clicked() {
                outbox.send(Message::open(path));
            }
            let folder = path.parent().map(|folder| folder.display().to_string()).unwrap_or_default();
            ui.add(Label::new(RichText::new(folder).small().weak()).truncate());
        });
    }
}
