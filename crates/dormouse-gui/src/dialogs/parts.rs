//! The offer to open consecutive files as one recording.

use dormouse_workflow::Parts;
use egui::{Context, Key, Modifiers};

use crate::message::{Message, Outbox};
use crate::opening::{Request, Series};
use crate::path_field::file_name;
use crate::widgets::{self, Answer, dialog};

/// So many names are shown at either end of a long list.
const SHOWN: usize = 3;

pub(super) fn show(ctx: &Context, request: &Request, parts: &Parts, outbox: &mut Outbox) -> Answer {
    dialog(ctx, "A recording in parts", 500.0, |ui| {
        let count = parts.paths.len();
        let name = file_name(&request.path);
        let joined = file_name(&parts.joined);
        ui.label(if parts.is_joined {
            format!("{name} is one of the {count} parts of {joined}.")
        } else {
            format!(
                "{name} is one of {count} files that have the same channels and follow each other in time."
            )
        });
        ui.indent("parts", |ui| {
            ui.spacing_mut().item_spacing.y = 2.0;
            for (index, path) in parts.paths.iter().enumerate() {
                if index < SHOWN || index + SHOWN >= count || count == 2 * SHOWN + 1 {
                    ui.label(file_name(path));
                } else if index == SHOWN {
                    ui.weak(format!("{} more", count - 2 * SHOWN));
                }
            }
        });
        ui.weak(if parts.is_joined {
            "What you score in one part alone does not reach the joined recording.".to_owned()
        } else {
            format!("Nothing is copied: a small file, {joined}, will list them. Their scores carry over.")
        });
        widgets::button_row(ui, |ui| {
            let is_confirmed = ui.input_mut(|input| input.consume_key(Modifiers::NONE, Key::Enter));
            if ui.add(widgets::primary(ui, "Open as one")).clicked() || is_confirmed {
                outbox
                    .send(Message::Open(Request { series: Series::Join(parts.clone()), ..request.clone() }));
            } else if ui.button("Only this file").clicked() {
                outbox.send(Message::OpenAlone(Request { series: Series::Alone, ..request.clone() }));
            } else if ui.button("Cancel").clicked() {
                return Answer::Cancel;
            } else {
                return Answer::Pending;
            }
            Answer::Accept
        })
    })
}
