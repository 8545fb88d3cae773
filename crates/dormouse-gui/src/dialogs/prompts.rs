//! Dialogs that say one thing or ask one thing.

use dormouse_core::{Annotation, Edit, Epoch};
use dormouse_workflow::{Earlier, Reference};
use egui::{Context, Label, Response, ScrollArea, TextEdit, Ui};

use crate::command::{Command, View};
use crate::document::{Document, Gesture};
use crate::exchange::chosen_path;
use crate::message::{Message, Outbox};
use crate::models;
use crate::opening::Request;
use crate::path_field::{PathField, Pick, file_name};
use crate::picture::Target;
use crate::settings::Settings;
use crate::view_context::ViewContext;
use crate::widgets::{self, Answer, accept_or_cancel, counted, dialog, grouped};

pub(super) fn error(ctx: &Context, title: &str, cause: &str) -> Answer {
    dialog(ctx, title, 480.0, |ui| {
        ScrollArea::vertical().max_height(360.0).show(ui, |ui| ui.add(Label::new(cause).selectable(true)));
        widgets::close_button(ui)
    })
}

pub(super) fn path(ctx: &Context, field: &mut PathField, cx: ViewContext, outbox: &mut Outbox) -> Answer {
    let answer = dialog(ctx, "Open", 560.0, |ui| {
        ui.label("Type or paste the path of a recording or a folder.");
        let response = field.show(ui, cx.jobs, "Path", Pick::File);
        with_focus(ui, &response, "Open", field.path().is_some())
    });
    if let (Answer::Accept, Some(path)) = (answer, field.path()) {
        outbox.send(Message::open(path));
    }
    answer
}

pub(super) fn reference(
    ctx: &Context,
    field: &mut PathField,
    document: &Document,
    cx: ViewContext,
    outbox: &mut Outbox,
) -> Answer {
    let has_one = document.scored.scoring.prediction().is_some_and(|own| own.reference.is_some());
    let answer = dialog(ctx, "Auto-score with a reference", 560.0, |ui| {
        ui.label(
            "A short recording is scored better when it is scaled by a long one of the same animal, made with the \
             same electrodes and gain. That one needs no scores.",
        );
        let response = field.show(ui, cx.jobs, "Reference recording", Pick::File);
        if has_one {
            ui.weak("Leave it empty to score without one.");
        }
        with_focus(ui, &response, "Score", has_one || field.path().is_some())
    });
    if answer == Answer::Accept {
        outbox
            .send(Message::Reference(chosen_path(field, document).map_or(Reference::None, Reference::File)));
    }
    answer
}

pub(super) fn rate(
    ctx: &Context,
    request: &Request,
    text: &mut String,
    cx: ViewContext,
    outbox: &mut Outbox,
) -> Answer {
    let parse = |text: &str| {
        text.trim().replace(',', ".").parse::<f64>().ok().filter(|hz| hz.is_finite() && *hz > 0.0)
    };
    let answer = dialog(ctx, "Sampling rate", 400.0, |ui| {
        let name = cx.masked(&file_name(&request.path));
        ui.label(format!("{name} does not say how fast it was sampled."));
        let response = field(ui, text, "Samples per second", "Samples per second, such as 512");
        with_focus(ui, &response, "Continue", parse(text).is_some())
    });
    if answer == Answer::Accept {
        outbox.send(Message::Open(Request { rate_hz: parse(text), ..request.clone() }));
    }
    answer
}

pub(super) fn earlier(ctx: &Context, request: &Request, evidence: &str, outbox: &mut Outbox) -> Answer {
    dialog(ctx, "This file has changed since it was scored", 500.0, |ui| {
        ui.label(evidence);
        ui.label("Use the earlier scoring only if this is the same recording, for instance exported anew.");
        widgets::button_row(ui, |ui| {
            for (text, earlier) in
                [("Start afresh", Earlier::SetAside), ("Use the earlier scoring", Earlier::Use)]
            {
                if ui.button(text).clicked() {
                    outbox.send(Message::Open(Request { earlier, ..request.clone() }));
                    return Answer::Accept;
                }
            }
            if ui.button("Cancel").clicked() { Answer::Cancel } else { Answer::Pending }
        })
    })
}

pub(super) fn go_to(
    ctx: &Context,
    text: &mut String,
    document: &Document,
    settings: &Settings,
    outbox: &mut Outbox,
) -> Answer {
    let (clock, grid) = (document.clock(settings), document.grid());
    let answer = dialog(ctx, "Go to", 400.0, |ui| {
        let response = field(ui, text, "Time or epoch", "14:30, 14:30:08, day 2 14:30, or an epoch's number");
        let target = target(text, document, settings);
        match target {
            Some(epoch) => ui.weak(format!(
                "Epoch {} at {}",
                grouped(epoch.number()),
                clock.reading(grid.onset_s(epoch))
            )),
            None => ui.weak(format!(
                "Epochs 1 to {}, from {} to {}",
                grouped(grid.count),
                clock.reading(0.0),
                clock.reading(grid.duration_s())
            )),
        };
        with_focus(ui, &response, "Go", target.is_some())
    });
    if let (Answer::Accept, Some(epoch)) = (answer, target(text, document, settings)) {
        outbox.send(Gesture::GoTo(epoch));
    }
    answer
}

fn target(text: &str, document: &Document, settings: &Settings) -> Option<Epoch> {
    let (grid, text) = (document.grid(), text.trim().to_lowercase());
    if !text.contains(':') {
        let number: usize = text.replace([',', ' '], "").parse().ok()?;
        return (1..=grid.count).contains(&number).then(|| Epoch(number - 1));
    }
    let (day, time) = match text.strip_prefix("day").and_then(|rest| rest.trim().split_once(' ')) {
        Some((day, time)) => (Some(day.trim_end_matches(',').parse().ok()?), time.trim()),
        None => (None, text.as_str()),
    };
    let mut clock = document.clock(settings);
    clock.prefers_zeitgeber |= time.starts_with("zt");
    let time_s = clock.time_of(
        time.trim_start_matches("zt"),
        day,
        grid.onset_s(document.cursor.at),
        grid.duration_s(),
    )?;
    Some(grid.nearest(time_s))
}

pub(super) fn note(
    ctx: &Context,
    text: &mut String,
    replaces: Option<&Annotation>,
    document: &Document,
    settings: &Settings,
    outbox: &mut Outbox,
) -> Answer {
    let (grid, selection) = (document.grid(), document.cursor.selection());
    let onset_s = grid.onset_s(selection.start);
    let duration_s = if selection.len() > 1 { grid.onset_s(selection.end) - onset_s } else { 0.0 };
    let (onset_s, duration_s) = replaces.map_or((onset_s, duration_s), |old| (old.onset_s, old.duration_s));
    let (title, accept, name) = if replaces.is_some() {
        ("Edit the note", "Save", "editing a note")
    } else {
        ("Add a note", "Add", "adding a note")
    };
    let answer = dialog(ctx, title, 420.0, |ui| {
        let length = if duration_s > 0.0 {
            format!(", for {}", crate::clock::length(duration_s))
        } else {
            String::new()
        };
        ui.weak(format!("At {}{length}", document.clock(settings).reading(onset_s)));
        let response = field(ui, text, "Note", "Injection, cage change, loose cable…");
        with_focus(ui, &response, accept, !text.trim().is_empty())
    });
    if answer == Answer::Accept {
        let note = Annotation { onset_s, duration_s, text: text.trim().to_owned() };
        let mut notes = document.scored.scoring.notes().to_vec();
        match notes.iter_mut().find(|old| Some(&**old) == replaces) {
            Some(old) => *old = note,
            None => notes.push(note),
        }
        outbox.send(Message::Edit { edit: Edit::Notes(notes), name: name.to_owned() });
    }
    answer
}

pub(super) fn mark_reviewed(ctx: &Context, document: &Document, outbox: &mut Outbox) -> Answer {
    let answer = dialog(ctx, "Mark as reviewed", 440.0, |ui| {
        let unlabelled =
            counted(document.summary.scored().saturating_sub(document.summary.labelled()), "epoch", "epochs");
        ui.label(format!(
            "This accepts the model's stage for {unlabelled} as your own. They then count as reviewed in reports, \
             lab models train on them, and no model changes them again. Undo takes it back."
        ));
        if !document.review.pending().is_empty() {
            widgets::warning_text(
                ui,
                format!(
                    "{} of them are still in the review queue.",
                    grouped(document.review.pending().epochs())
                ),
            );
        }
        accept_or_cancel(ui, "Accept all", true)
    });
    if answer == Answer::Accept {
        let edit = document.scored.scoring.confirmation(document.grid().all());
        outbox.send(Message::SweepingEdit { edit, name: "marking as reviewed".to_owned() });
    }
    answer
}

pub(super) fn score_blind(ctx: &Context, scorer: &mut String, outbox: &mut Outbox) -> Answer {
    let answer = dialog(ctx, "Score the folder blind", 520.0, |ui| {
        ui.label(
            "The recordings come in random order, without their names and annotations, the model's stages or anyone \
             else's labels. Where someone has scored already, you get a scoring of your own, to compare with theirs.",
        );
        ui.weak("Give the same name next time to go on where you stopped.");
        let response = field(ui, scorer, "Your name", "Your name");
        with_focus(ui, &response, "Begin", (1..=40).contains(&scorer.trim().chars().count()))
    });
    if answer == Answer::Accept {
        outbox.send(Message::ScoreBlind(scorer.trim().to_owned()));
    }
    answer
}

pub(super) fn save_picture(
    ctx: &Context,
    field: &mut PathField,
    document: &Document,
    cx: ViewContext,
    outbox: &mut Outbox,
) -> Answer {
    let chosen = |field: &PathField| {
        let path = chosen_path(field, document)?;
        let is_png = path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("png"));
        Some(if is_png { path } else { path.with_added_extension("png") })
    };
    let answer = dialog(ctx, "Save as a picture", 560.0, |ui| {
        ui.label("The timelines and traces as they are on screen, with scale bars, as a PNG file.");
        let response = field.show(ui, cx.jobs, "Save to", Pick::NewFile);
        if chosen(field).is_some_and(|path| path.exists()) {
            widgets::warning_text(ui, "This replaces the one that is there.");
        }
        with_focus(ui, &response, "Save", field.path().is_some())
    });
    if let (Answer::Accept, Some(path)) = (answer, chosen(field)) {
        outbox.send(Message::Picture(Target::File(path)));
    }
    answer
}

pub(super) fn unkept_model(ctx: &Context, outbox: &mut Outbox) -> Answer {
    dialog(ctx, "A new model has not been kept", 440.0, |ui| {
        ui.label("If you quit now, it will have to be trained again.");
        widgets::button_row(ui, |ui| {
            if ui.add(widgets::primary(ui, "Show it")).clicked() {
                outbox.send(Command::Show(View::Models));
                outbox.send(models::Change::Show(models::Page::Training));
            } else if ui.button("Quit and lose it").clicked() {
                outbox.send(Message::QuitAnyway);
            } else if !ui.button("Cancel").clicked() {
                return Answer::Pending;
            }
            Answer::Accept
        })
    })
}

pub(super) fn unsaved(ctx: &Context, outbox: &mut Outbox) -> Answer {
    dialog(ctx, "The latest changes are not saved", 480.0, |ui| {
        ui.label("They can be written neither beside the recording nor to your data folder. Free some space, or export the scores to another drive.");
        widgets::button_row(ui, |ui| {
            if ui.add(widgets::primary(ui, Command::Export.text())).clicked() {
                outbox.send(Command::Export);
            } else if ui.button("Close and lose them").clicked() {
                outbox.send(Message::Abandon);
            } else if !ui.button("Keep working").clicked() {
                return Answer::Pending;
            }
            Answer::Accept
        })
    })
}

fn field(ui: &mut Ui, text: &mut String, name: &str, hint: &str) -> Response {
    let field =
        TextEdit::singleline(text).hint_text(hint).desired_width(f32::INFINITY).margin(egui::vec2(6.0, 4.0));
    ui.add(field).accessible_name(name)
}

/// The buttons of a dialog with one field, which keeps the keyboard until the dialog is answered.
pub(super) fn with_focus(ui: &mut Ui, field: &Response, accept: &str, ready: bool) -> Answer {
    let answer = accept_or_cancel(ui, accept, ready);
    if answer == Answer::Pending && ui.memory(|memory| memory.focused().is_none()) {
        field.request_focus();
    }
    answer
}
