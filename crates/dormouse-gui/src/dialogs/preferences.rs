//! The preferences dialog, with the lab's own stages.

use dormouse_core::Stage;
use egui::{Button, ComboBox, Context, Grid, TextEdit, ThemePreference, Ui};

use crate::keymap::Keymap;
use crate::message::{Message, Outbox};
use crate::settings::{Digits, OwnStage, Settings};
use crate::widgets::{self, Answer};

pub(crate) struct Preferences {
    settings: Settings,
    new_stage: String,
}

impl Preferences {
    pub(crate) fn new(settings: Settings) -> Self {
        Self { settings, new_stage: String::new() }
    }

    pub(super) fn show(&mut self, ctx: &Context, outbox: &mut Outbox) -> Answer {
        let answer = widgets::dialog(ctx, "Preferences", 540.0, |ui| {
            Grid::new("preferences")
                .num_columns(2)
                .spacing([16.0, 9.0])
                .show(ui, |ui| general(ui, &mut self.settings));
            ui.separator();
            self.own_stages(ui);
            widgets::accept_or_cancel(ui, "Save", true)
        });
        if answer == Answer::Accept {
            self.add_stage();
            outbox.send(Message::Settings(Box::new(self.settings.clone())));
        }
        answer
    }

    fn own_stages(&mut self, ui: &mut Ui) {
        ui.label(widgets::strong("The lab's own stages"));
        ui.weak("They are scored with a key like the others, and models learn them.");
        let free_keys = Keymap::free_keys(&self.settings);
        self.settings.own_stages.retain_mut(|own| {
            let row = ui.horizontal(|ui| {
                ui.color_edit_button_srgb(&mut own.colour)
                    .accessible_name(format!("Colour of {}", own.stage));
                let keys = ComboBox::from_id_salt(own.stage)
                    .width(70.0)
                    .selected_text(format!("Key {}", own.key.name()));
                let shown = keys.show_ui(ui, |ui| {
                    for &key in &free_keys {
                        ui.selectable_value(&mut own.key, key, key.name());
                    }
                });
                shown.response.accessible_name(format!("Key of {}", own.stage));
                ui.label(own.stage.name());
                ui.add(Button::new("Remove").frame_when_inactive(false))
                    .on_hover_text("Epochs that have this stage keep it")
                    .clicked()
            });
            !row.inner
        });
        ui.horizontal(|ui| {
            let field = TextEdit::singleline(&mut self.new_stage).hint_text("Cataplexy").desired_width(180.0);
            ui.add(field.margin(egui::vec2(6.0, 4.0))).accessible_name("Name of a new stage");
            let proposed = self.proposed_stage();
            if ui.add_enabled(proposed.is_some(), Button::new("Add the stage")).clicked() {
                self.add_stage();
            } else if proposed.is_none() && !self.new_stage.trim().is_empty() {
                widgets::error_text(ui, "Use a short, new name that starts with a letter.");
            }
        });
    }

    /// The stage that has been typed, with its initial as its key if that is free.
    fn proposed_stage(&self) -> Option<OwnStage> {
        let is_new = |stage: &Stage| {
            matches!(stage, Stage::Custom(_))
                && self.settings.own_stages.iter().all(|own| own.stage != *stage)
        };
        let stage = Stage::named(&self.new_stage).filter(is_new)?;
        let free_keys = Keymap::free_keys(&self.settings);
        let key = *free_keys.iter().find(|key| stage.name().starts_with(key.name())).or(free_keys.first())?;
        Some(OwnStage { stage, key, colour: stage.colour() })
    }

    fn add_stage(&mut self) {
        self.settings.own_stages.extend(self.proposed_stage());
        self.new_stage.clear();
    }
}

fn general(ui: &mut Ui, settings: &mut Settings) {
    let label = ui.label("Your name");
    let field = TextEdit::singleline(&mut settings.scorer).hint_text("Saved with the scorings you change");
    ui.add(field.margin(egui::vec2(6.0, 4.0))).labelled_by(label.id);
    ui.end_row();

    let themes = [
        (ThemePreference::System, "As the system"),
        (ThemePreference::Light, "Light"),
        (ThemePreference::Dark, "Dark"),
    ];
    choice(ui, "Theme", &mut settings.theme, &themes);
    let digits =
        [(Digits::Sirenia, "Wake, NREM, REM (Sirenia)"), (Digits::AccuSleep, "REM, Wake, NREM (AccuSleep)")];
    choice(ui, "Keys 1, 2, 3", &mut settings.digits, &digits);
    choice(
        ui,
        "Review order",
        &mut settings.review_in_time_order,
        &[(false, "Most doubtful first"), (true, "In time order")],
    );
    choice(ui, "Learn", &mut settings.learn_after_pause, &[(false, "When I ask"), (true, "When I pause")]);
    choice(ui, "Time axis", &mut settings.zeitgeber, &[(false, "Clock time"), (true, "Zeitgeber time")]);

    ui.label("Lights on at");
    ui.horizontal(|ui| crate::fields::lights(ui, &mut settings.lights));
    ui.end_row();
}

fn choice<T: Copy + PartialEq>(ui: &mut Ui, name: &str, value: &mut T, options: &[(T, &str)]) {
    ui.label(name);
    ui.horizontal(|ui| {
        for &(option, text) in options {
            ui.selectable_value(value, option, text);
        }
    });
    ui.end_row();
}
