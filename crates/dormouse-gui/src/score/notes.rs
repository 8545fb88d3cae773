//! The list of notes, annotations and gaps, each of which jumps to its time.

use dormouse_core::Edit;
use egui::{Button, RichText, ScrollArea, Ui};

use crate::command::Command;
use crate::dialogs::Dialog;
use crate::document::{Document, Gesture};
use crate::message::{EventWork, Message, Outbox};
use crate::theme::palette;
use crate::view_context::ViewContext;
use crate::widgets;

/// Lists the users' own notes first, since a file can bring thousands of annotations.
pub(super) fn show(ui: &mut Ui, cx: ViewContext, document: &Document, height: f32, outbox: &mut Outbox) {
    widgets::section(ui, "Notes and markers");
    let (notes, gaps) = (document.scored.scoring.notes(), &document.scored.recording.gaps);
    let count = notes.len() + gaps.len() + document.annotations.len();
    let clock = document.clock(cx.settings);
    ui.scope(|ui| {
        ui.spacing_mut().item_spacing.y = 0.0;
        ui.spacing_mut().button_padding.x = 3.0;
        let list = ScrollArea::vertical().id_salt("notes").max_height(height).auto_shrink([false, true]);
        list.show_rows(ui, ui.spacing().interact_size.y + 2.0, count, |ui, rows| {
            for row in rows {
                let (onset_s, text) = match (notes.get(row), row.checked_sub(notes.len() + gaps.len())) {
                    (Some(note), _) => (note.onset_s, note.text.clone()),
                    (_, Some(at)) => {
                        (document.annotations[at].onset_s, document.annotations[at].text.clone())
                    }
                    _ => {
                        let gap = gaps[row - notes.len()];
                        (gap.onset_s, format!("Gap of {}", crate::clock::length(gap.duration_s)))
                    }
                };
                let colour = if row < notes.len() { palette(ui).accent } else { palette(ui).text };
                let time = RichText::new(clock.reading(onset_s.max(0.0).floor())).small().weak();
                let button = Button::new((
                    time,
                    RichText::new(text.replace(char::is_control, " ")).color(colour).size(12.0),
                ));
                let response =
                    ui.add(button.truncate().frame_when_inactive(false).min_size(egui::vec2(0.0, 24.0)));
                if response.clicked() {
                    outbox.send(Gesture::GoTo(document.grid().nearest(onset_s)));
                }
                if row < notes.len() {
                    let edit = || {
                        Message::Ask(Dialog::Note {
                            text: notes[row].text.clone(),
                            replaces: Some(notes[row].clone()),
                        })
                    };
                    if response.double_clicked() {
                        outbox.send(edit());
                    }
                    response.context_menu(|ui| {
                        if ui.button("Edit the note…").clicked() {
                            outbox.send(edit());
                        }
                        if ui.button("Delete the note").clicked() {
                            let edit = Edit::Notes([&notes[..row], &notes[row + 1..]].concat());
                            outbox.send(Message::Edit { edit, name: "deleting a note".to_owned() });
                        }
                    });
                    response.on_hover_text(format!("{text}\nRight-click to edit or delete"));
                } else if row >= notes.len() + gaps.len() && document.shows_events() {
                    response.context_menu(|ui| {
                        if ui.button("Make events of all markers with this text").clicked() {
                            outbox.send(Message::Events(EventWork::TakeMarkers(text.clone())));
                        }
                    });
                    response.on_hover_text(text);
                } else {
                    response.on_hover_text(text);
                }
            }
        });
    });
    cx.button(ui, Button::new(Command::AddNote.text()), Command::AddNote, outbox);
}
