//! The bar along the top: menus, the views, and the three steps of the main job.

use egui::{Align, Button, Frame, Layout, Margin, MenuBar, Panel, Ui};

use crate::command::{Action, Command, Direction, EventAction, Stride, View};
use crate::document::Document;
use crate::message::{Message, Outbox};
use crate::path_field::file_name;
use crate::theme::palette;
use crate::view_context::ViewContext;
use crate::widgets::{self, counted};

/// Each menu's groups of commands.
const MENUS: [(&str, &[&[Command]]); 6] = {
    use {Action::*, Command::*, Direction::*, EventAction::*};
    [
        (
            "File",
            &[
                &[Open, OpenFolder, OpenTypedPath, OpenDemo],
                &[Recording(Forward), Recording(Back), Setup, Follow],
                &[Import, Compare, Export, SavePicture],
                &[Close, Quit],
            ],
        ),
        (
            "Edit",
            &[
                &[Do(Undo), Do(Redo), History],
                &[Do(Confirm), Do(ToggleArtifact), Do(ClearLabel)],
                &[AddNote, Do(MarkLightsOff), Do(MarkLightsOn), CopyPicture],
                &[Preferences],
            ],
        ),
        (
            "View",
            &[
                &[GoTo, Do(Move(Stride::Bout, Forward)), Do(Move(Stride::Bout, Back))],
                &[
                    Do(ZoomIn),
                    Do(ZoomOut),
                    Do(ZoomContextIn),
                    Do(ZoomContextOut),
                    Do(GainUp),
                    Do(GainDown),
                    Do(ResetView),
                ],
                &[ToggleVideo, Do(Play), SyncVideo],
                &[ToggleGrid, ToggleSidebar, ToggleTheme],
                &[LargerText, SmallerText, UsualText],
            ],
        ),
        (
            "Review",
            &[
                &[Do(AutoScore), Reference, Do(Learn), ScoreFolder],
                &[Do(Doubtful(Forward)), Do(Doubtful(Back)), Do(ConfirmStretch)],
                &[Do(Changed(Forward)), Do(Disagreement(Forward)), Do(SpotCheck)],
                &[ScoreBlind, EndBlind],
                &[MarkReviewed],
            ],
        ),
        (
            "Events",
            &[
                &[FindEvents, Do(Event(NextKind))],
                &[
                    Do(Event(Walk(Forward))),
                    Do(Event(Walk(Back))),
                    Do(Event(Accept)),
                    Do(Event(Reject)),
                    Do(Event(Add)),
                ],
                &[
                    Do(Event(MoveStart(Back))),
                    Do(Event(MoveStart(Forward))),
                    Do(Event(MoveEnd(Back))),
                    Do(Event(MoveEnd(Forward))),
                ],
                &[ImportEvents, ExportEvents],
            ],
        ),
        ("Help", &[&[Manual, Keys, About]]),
    ]
};

pub(super) fn show(ui: &mut Ui, cx: ViewContext, view: View, outbox: &mut Outbox) {
    let frame = Frame::new().fill(palette(ui).panel).inner_margin(Margin::symmetric(8, 6));
    Panel::top("menu bar").frame(frame).show(ui, |ui| {
        let style = ui.style().clone();
        MenuBar::new().ui(ui, |ui| {
            ui.spacing_mut().button_padding = egui::vec2(6.0, 4.0);
            ui.spacing_mut().item_spacing.x = 2.0;
            for (title, groups) in MENUS {
                ui.menu_button(title, |ui| menu(ui, cx, groups, outbox))
                    .response
                    .accessible_name(format!("{title} menu"));
            }
            ui.set_style(style);
            ui.add_space(24.0);
            ui.separator();
            for (tab, title) in [
                (View::Score, "Score"),
                (View::Analyse, "Analyse"),
                (View::Models, "Models"),
                (View::Folder, "Folder"),
            ] {
                cx.button(
                    ui,
                    Button::selectable(view == tab, widgets::strong(title)),
                    Command::Show(tab),
                    outbox,
                );
            }
            if let Some(scorer) = cx.blind_scorer() {
                ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
                    cx.button(ui, Button::new(Command::EndBlind.text()), Command::EndBlind, outbox);
                    ui.label(widgets::strong(format!("{scorer} is scoring blind")).color(palette(ui).accent));
                });
            } else if view == View::Score
                && let Some(document) = cx.document
            {
                ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
                    // With large text there is no room for the steps, and the menus have them too.
                    if ui.available_width() > 530.0 {
                        steps(ui, cx, document, outbox);
                    }
                    badges(ui, document, outbox);
                });
            }
        });
    });
}

fn menu(ui: &mut Ui, cx: ViewContext, groups: &[&[Command]], outbox: &mut Outbox) {
    ui.set_min_width(250.0);
    ui.spacing_mut().item_spacing.y = 2.0;
    for (index, &group) in groups.iter().enumerate() {
        if index > 0 {
            ui.separator();
        }
        group.iter().for_each(|&command| cx.menu_item(ui, command, outbox));
        if group.contains(&Command::Open) {
            recent(ui, cx, outbox);
        } else if group.contains(&Command::ToggleGrid) {
            crate::score::spectrogram_menu(ui, cx, outbox);
        }
    }
}

fn recent(ui: &mut Ui, cx: ViewContext, outbox: &mut Outbox) {
    ui.add_enabled_ui(!cx.settings.recent.is_empty() && cx.allows(Command::Open), |ui| {
        ui.menu_button("Open recent", |ui| {
            ui.style_mut().wrap_mode = Some(egui::TextWrapMode::Extend);
            for path in &cx.settings.recent {
                let name = file_name(path);
                if ui.button(name).on_hover_text(path.display().to_string()).clicked() {
                    outbox.send(Message::open(path));
                }
            }
        });
    });
}

/// The step that is due next stands out.
fn steps(ui: &mut Ui, cx: ViewContext, document: &Document, outbox: &mut Outbox) {
    let (summary, prediction) = (&document.summary, document.scored.scoring.prediction());
    let button =
        |ui: &Ui, text: String, due: bool| if due { widgets::primary(ui, text) } else { Button::new(text) };
    let learn = match (summary.labelled(), summary.labelled() == summary.corrected.epochs()) {
        (labels, _) if labels == 0 || document.is_spot_checking() => {
            Command::Do(Action::Learn).text().to_owned()
        }
        (labels, true) => format!("Learn from {}", counted(labels, "correction", "corrections")),
        (labels, false) => format!("Learn from {}", counted(labels, "label", "labels")),
    };
    let done = document.is_done();
    cx.button(ui, button(ui, Command::Export.text().to_owned(), done), Command::Export, outbox);
    cx.button(ui, button(ui, learn, document.is_learning_due() && !done), Action::Learn, outbox);
    cx.button(
        ui,
        button(ui, Command::Do(Action::AutoScore).text().to_owned(), prediction.is_none() && !done),
        Action::AutoScore,
        outbox,
    );
}

fn badges(ui: &mut Ui, document: &Document, outbox: &mut Outbox) {
    if document.is_following() {
        ui.add_space(12.0);
        let badge =
            egui::RichText::new("FOLLOWING").font(crate::theme::semibold(11.5)).color(palette(ui).accent);
        if ui
            .add(Button::new(badge).frame(false))
            .on_hover_text("New epochs are added and scored. Click to stop.")
            .clicked()
        {
            outbox.send(Command::Follow);
        }
    }
    if document.scored.recording.simulated {
        ui.add_space(12.0);
        let badge = egui::RichText::new("SIMULATED DATA")
            .font(crate::theme::semibold(11.5))
            .color(palette(ui).warning);
        ui.label(badge).on_hover_text("No animal was recorded. Nothing here says how accurate a model is.");
    }
}
