//! The list of keys, and what Dormouse is.

use dormouse_core::{Species, Stage};
use egui::{Context, Grid, RichText, ScrollArea, Ui};

use crate::command::{Action, COMMANDS, Command};
use crate::theme::semibold;
use crate::view_context::ViewContext;
use crate::widgets::{self, Answer};

const MOUSE: [(&str, &str); 5] = [
    ("Click, drag", "Go there"),
    ("Drag on traces", "Select epochs"),
    ("Shift+click", "Select up to there"),
    ("Wheel", "Zoom; on a name, gain"),
    ("Shift+wheel", "Scroll in time"),
];

pub(super) fn keys(ctx: &Context, cx: ViewContext) -> Answer {
    let species = cx.document.map_or(Species::default(), |document| document.scored.setup.species);
    let row = |command: Command, text: String| {
        Some((cx.keymap.text(command), text)).filter(|(key, _)| !key.is_empty())
    };
    let mut groups: Vec<(&str, Vec<(String, String)>)> = COMMANDS
        .iter()
        .map(|&(title, entries)| {
            (
                title,
                entries
                    .iter()
                    .filter_map(|&(command, text, _)| row(command, text.replace('…', "")))
                    .collect(),
            )
        })
        .collect();
    let stages = species.stages().iter().copied().chain(cx.settings.own_stages.iter().map(|own| own.stage));
    let mut stages: Vec<_> = stages
        .filter_map(|stage| row(Action::Stage(stage).into(), format!("{stage}, and advance")))
        .collect();
    if species.stages().contains(&Stage::Nrem) {
        stages.push((
            "1  2  3".to_owned(),
            cx.settings.digits.stages().map(|stage| stage.to_string()).join(", "),
        ));
    }
    groups[0].1.splice(0..0, stages);
    groups.insert(3, ("Mouse", MOUSE.map(|(gesture, text)| (gesture.to_owned(), text.to_owned())).into()));

    widgets::dialog(ctx, "Keys", 1000.0, |ui| {
        ScrollArea::vertical()
            .max_height(ctx.content_rect().height() - 170.0)
            .min_scrolled_height(560.0)
            .show(ui, |ui| {
                ui.columns(3, |columns| {
                    for (ui, groups) in columns.iter_mut().zip(groups.chunks(2)) {
                        groups.iter().for_each(|(title, rows)| group(ui, title, rows));
                    }
                });
            });
        widgets::close_button(ui)
    })
}

fn group(ui: &mut Ui, title: &str, rows: &[(String, String)]) {
    widgets::section(ui, title);
    Grid::new(title).min_col_width(104.0).min_row_height(16.0).spacing([8.0, 3.0]).show(ui, |ui| {
        for (key, text) in rows {
            ui.label(RichText::new(key).font(semibold(12.0)));
            ui.label(RichText::new(text).size(12.5));
            ui.end_row();
        }
    });
}

pub(super) fn about(ctx: &Context, cx: ViewContext) -> Answer {
    widgets::dialog(ctx, concat!("Dormouse ", env!("CARGO_PKG_VERSION")), 440.0, |ui| {
        ui.label("A workstation for scoring sleep. It is for research and is not a medical device.");
        ui.label("MIT licence. The Inter typeface is under the SIL Open Font License. Each model's card, in the Models view, credits the data it was trained on.");
        ui.weak(format!("Preferences, lab models and the demo are kept in {}", cx.data.path().display()));
        widgets::close_button(ui)
    })
}
