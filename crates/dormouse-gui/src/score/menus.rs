//! What a right click on a time scale offers, and the spectrogram's range and contrast.

use egui::containers::menu::{MenuConfig, SubMenuButton};
use egui::{Grid, PopupCloseBehavior, Rangef, Response, Slider, Ui};

use super::{channels, pointer};
use crate::command::{Action, Command, EventAction};
use crate::document::{Document, Scale};
use crate::message::Outbox;
use crate::settings::Shading;
use crate::view_context::ViewContext;

pub(super) fn on_plot(
    response: &Response,
    scale: Scale,
    lanes: &[(usize, Rangef)],
    cx: ViewContext,
    document: &Document,
    outbox: &mut Outbox,
) {
    let id = response.id.with("clicked track");
    if let Some(position) = response.interact_pointer_pos().filter(|_| response.secondary_clicked()) {
        let track = pointer::lane_at(lanes, position.y).map(|(track, _)| track);
        response.ctx.data_mut(|data| data.insert_temp(id, track));
    }
    response.context_menu(|ui| {
        let stages =
            cx.settings.stages(document.scored.setup.species).map(|stage| Action::Stage(stage).into());
        let scoring: Vec<Command> = stages
            .chain([
                Action::ToggleArtifact.into(),
                Action::ClearLabel.into(),
                Command::AddNote,
                EventAction::Add.into(),
            ])
            .collect();
        ui.set_min_width(240.0);
        ui.spacing_mut().item_spacing.y = 2.0;
        for group in [&scoring[..], &[Command::CopyPicture, Command::SavePicture, Command::ToggleGrid]] {
            group.iter().for_each(|&command| cx.menu_item(ui, command, outbox));
            ui.separator();
        }
        match ui
            .data(|data| data.get_temp::<Option<usize>>(id))
            .flatten()
            .filter(|&track| scale == Scale::Traces && track < document.tracks.len())
        {
            Some(track) => {
                form(ui, &format!("Scale and filters of {}", document.tracks[track].title()), |ui| {
                    channels::options(ui, document, track, outbox)
                })
            }
            None => spectrogram_menu(ui, cx, outbox),
        }
    });
}

pub(crate) fn spectrogram_menu(ui: &mut Ui, cx: ViewContext, outbox: &mut Outbox) {
    form(ui, "Spectrogram", |ui| {
        let mut shading = cx.settings.looks.spectrogram;
        // Menus draw their widgets flat, but this is a form.
        ui.set_style(ui.ctx().global_style());
        Grid::new("shading").show(ui, |ui| {
            let [darkest, brightest] = &mut shading.shift_db;
            for (name, slider) in [
                ("Up to", Slider::new(&mut shading.top_hz, 5..=30).suffix(" Hz")),
                ("Darkest", Slider::new(darkest, -20..=20).suffix(" dB")),
                ("Brightest", Slider::new(brightest, -20..=20).suffix(" dB")),
            ] {
                let label = ui.label(name);
                ui.add(slider).labelled_by(label.id);
                ui.end_row();
            }
        });
        if ui.button("As usual").clicked() {
            shading = Shading::default();
        }
        cx.change_settings(outbox, |settings| settings.looks.spectrogram = shading);
    });
}

/// A submenu that stays open while its values are changed.
fn form(ui: &mut Ui, title: &str, content: impl FnOnce(&mut Ui)) {
    let stays_open = MenuConfig::new().close_behavior(PopupCloseBehavior::CloseOnClickOutside);
    SubMenuButton::new(title).config(stays_open).ui(ui, content).0.accessible_name(title);
}
