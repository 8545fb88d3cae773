//! The list of keys, in which each can be changed.

use dormouse_core::{Species, Stage};
use egui::{Button, Context, Event, Grid, Key, RichText, ScrollArea, Ui};

use crate::command::{Action, COMMANDS, Command};
use crate::keymap::Keymap;
use crate::message::Outbox;
use crate::theme::semibold;
use crate::view_context::ViewContext;
use crate::widgets::{self, Answer};

const MOUSE: [(&str, &str); 7] = [
    ("Click, drag", "Go there"),
    ("Drag on traces", "Select epochs"),
    ("Ctrl+drag", "Measure a trace"),
    ("Shift+click", "Select up to there"),
    ("Right click", "Stages, notes, pictures, options"),
    ("Wheel", "Zoom; on a name, gain"),
    ("Shift+wheel", "Scroll in time"),
];

#[derive(Default)]
pub(crate) struct KeysDialog {
    /// The command that the next key press is for.
    changing: Option<Command>,
    remark: String,
}

impl KeysDialog {
    pub(super) fn show(&mut self, ctx: &Context, cx: ViewContext, outbox: &mut Outbox) -> Answer {
        if let Some(command) = self.changing {
            self.take_key(ctx, command, cx, outbox);
        }
        widgets::dialog(ctx, "Keys", 1080.0, |ui| {
            let height = (ctx.content_rect().height() - 200.0).max(100.0);
            ScrollArea::vertical().max_height(height).min_scrolled_height(height).show(ui, |ui| {
                ui.columns(3, |columns| {
                    for (index, (title, entries)) in COMMANDS.iter().enumerate() {
                        let stages = if index == 0 { stages(cx) } else { Vec::new() };
                        let commands = stages.into_iter().chain(entries.iter().map(|entry| entry.0));
                        self.group(&mut columns[[0, 0, 1, 2, 1, 0][index]], title, commands, cx);
                    }
                    mouse(&mut columns[2], cx);
                });
            });
            ui.horizontal(|ui| {
                if ui
                    .add_enabled(!cx.settings.keys.is_empty(), Button::new("Back to the usual keys"))
                    .clicked()
                {
                    cx.change_settings(outbox, |settings| settings.keys.clear());
                    self.remark.clear();
                }
                if self.remark.is_empty() {
                    ui.weak("Click a key to change it.");
                } else {
                    widgets::warning_text(ui, &self.remark);
                }
            });
            widgets::close_button(ui)
        })
    }

    /// Escape leaves the key as it is.
    fn take_key(&mut self, ctx: &Context, command: Command, cx: ViewContext, outbox: &mut Outbox) {
        let press = |event: Event| match event {
            Event::Key { key, modifiers, .. } => Some((key, modifiers)),
            _ => None,
        };
        let is_press =
            |event: &mut Event| matches!(event, Event::Key { key, pressed: true, .. } if !is_modifier(*key));
        let Some((key, modifiers)) =
            ctx.input_mut(|input| input.events.extract_if(.., is_press).find_map(press))
        else {
            return;
        };
        self.changing = None;
        if key != Key::Escape {
            let loser = cx.keymap.command(key, modifiers).filter(|&other| other != command);
            self.remark =
                loser.map(|other| format!("That key was taken from “{}”.", other.text())).unwrap_or_default();
            cx.change_settings(outbox, |settings| settings.bind(command, Keymap::shortcut(key, modifiers)));
        }
    }

    fn group(&mut self, ui: &mut Ui, title: &str, commands: impl Iterator<Item = Command>, cx: ViewContext) {
        rows(ui, title, |ui| {
            for command in commands {
                let is_changing = self.changing == Some(command);
                let key = match cx.keymap.text(command) {
                    _ if is_changing => "Press a key".to_owned(),
                    key if key.is_empty() => "none".to_owned(),
                    key => key,
                };
                let text = command.text().replace('…', "");
                let key = if key == "none" {
                    RichText::new(key).size(12.0).weak()
                } else {
                    RichText::new(key).font(semibold(12.0))
                };
                let button = Button::new(key).small().selected(is_changing);
                let response =
                    ui.add(button.frame_when_inactive(is_changing)).accessible_name(format!("Key of {text}"));
                if response.clicked() {
                    self.changing = Some(command);
                    // Or Space and Enter would press it again.
                    response.surrender_focus();
                }
                ui.label(RichText::new(text).size(12.5));
                ui.end_row();
            }
        });
    }
}

fn is_modifier(key: Key) -> bool {
    ["Shift", "Control", "Alt", "Super"].iter().any(|name| key.name().starts_with(name))
}

fn species(cx: ViewContext) -> Species {
    cx.document.map_or(Species::default(), |document| document.scored.setup.species)
}

fn stages(cx: ViewContext) -> Vec<Command> {
    cx.settings.stages(species(cx)).map(|stage| Action::Stage(stage).into()).collect()
}

fn mouse(ui: &mut Ui, cx: ViewContext) {
    let digits = cx.settings.digits.stages().map(|stage| stage.to_string()).join(", ");
    let digits = species(cx).stages().contains(&Stage::Nrem).then_some(("1  2  3", digits.as_str()));
    rows(ui, "Digits and the mouse", |ui| {
        for (gesture, text) in digits.into_iter().chain(MOUSE) {
            ui.label(RichText::new(gesture).font(semibold(12.0)));
            ui.label(RichText::new(text).size(12.5));
            ui.end_row();
        }
    });
}

fn rows(ui: &mut Ui, title: &str, rows: impl FnOnce(&mut Ui)) {
    widgets::section(ui, title);
    ui.spacing_mut().button_padding.x = 2.0;
    Grid::new(title).min_col_width(112.0).min_row_height(16.0).spacing([8.0, 2.0]).show(ui, rows);
}
