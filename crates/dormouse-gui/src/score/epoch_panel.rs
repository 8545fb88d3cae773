//! The current epoch: its stage, who gave it, the model's probabilities, and the buttons that score it.

use dormouse_core::{Epoch, Prediction, Source, Stage};
use egui::text::LayoutJob;
use egui::{Align, Button, FontId, Grid, Layout, RichText, Ui, vec2};

use crate::clock;
use crate::command::Action;
use crate::document::Document;
use crate::message::Outbox;
use crate::theme::{palette, semibold};
use crate::view_context::ViewContext;
use crate::widgets;

pub(super) fn show(ui: &mut Ui, cx: ViewContext, document: &Document, outbox: &mut Outbox) {
    let (scoring, epoch) = (&document.scored.scoring, document.cursor.at);
    let (clock, onset_s) = (document.clock(cx.settings), document.grid().onset_s(epoch));
    ui.add_space(6.0);
    ui.horizontal(|ui| {
        ui.label(widgets::strong(format!("Epoch {}", widgets::grouped(epoch.number()))));
        ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
            let reading = ui.label(clock.reading(onset_s));
            reading.on_hover_text(match clock.date(onset_s) {
                Some(_) if document.blind.is_some() => "The date is hidden".to_owned(),
                date => date.unwrap_or_else(|| "Time since the start".to_owned()),
            });
        });
    });
    if document.is_spot_checking() {
        spot_check(ui, cx, document);
        return buttons(ui, cx, document, outbox);
    }
    ui.horizontal(|ui| {
        let stage = scoring.stage(epoch);
        widgets::swatch(ui, cx.settings.colour(stage));
        ui.label(RichText::new(stage.name()).font(semibold(19.0)));
        ui.add(egui::Label::new(RichText::new(provenance(document, epoch)).weak()).truncate());
    });
    // Always one line, so that the buttons below hold still from epoch to epoch.
    let (remark, colour) = remark(ui, document, epoch);
    ui.add(egui::Label::new(RichText::new(remark).size(12.0).color(colour)).truncate());
    if let Some(prediction) = scoring.prediction() {
        probabilities(ui, cx, prediction, epoch);
        why(ui, document, prediction.stage(epoch));
    }
    ui.add_space(2.0);
    buttons(ui, cx, document, outbox);
}

fn spot_check(ui: &mut Ui, cx: ViewContext, document: &Document) {
    let (decided, drawn) = document.spot_progress();
    ui.label(RichText::new(format!("Spot check {} of {drawn}", drawn.min(decided + 1))).font(semibold(19.0)));
    widgets::meter(ui, decided as f32 / drawn as f32, ui.available_width(), palette(ui).accent);
    let advice = if document.spot() == Some(document.cursor.at) {
        "Give this epoch its stage.".to_owned()
    } else {
        format!("{} returns to the epoch in question.", cx.keymap.text(Action::SpotCheck.into()))
    };
    ui.label(RichText::new(advice).size(12.0));
    ui.label(RichText::new("The model's stages are hidden until the check ends.").size(12.0).weak());
}

fn provenance(document: &Document, epoch: Epoch) -> &'static str {
    match document.scored.scoring.source(epoch) {
        None => "",
        Some(Source::Model) => "by the model",
        Some(Source::Imported) => "imported",
        Some(Source::Technician) if document.summary.confirmed.contains(epoch) => "confirmed",
        Some(Source::Technician) if document.scored.scoring.predicted(epoch) == Stage::Unscored => {
            "scored by hand"
        }
        Some(Source::Technician) => "corrected",
    }
}

fn remark(ui: &Ui, document: &Document, epoch: Epoch) -> (String, egui::Color32) {
    let (scoring, palette, selection) = (&document.scored.scoring, palette(ui), document.cursor.selection());
    let doubt = document.review.stretch_at(epoch);
    if selection.len() > 1 {
        let length = clock::length(selection.len() as f64 * document.grid().length.seconds());
        (format!("{} epochs selected, {length}", widgets::grouped(selection.len())), palette.accent)
    } else if scoring.mark(epoch).artifact {
        ("Flagged as an artifact".to_owned(), palette.error)
    } else if scoring.label(epoch).is_none()
        && let Some(doubt) = doubt
    {
        (format!("To review: {}", doubt.reason), palette.error)
    } else if document.changed.contains(epoch) && scoring.label(epoch).is_none() {
        ("Just changed by the model".to_owned(), palette.accent)
    } else {
        (" ".to_owned(), palette.weak)
    }
}

fn probabilities(ui: &mut Ui, cx: ViewContext, prediction: &Prediction, epoch: Epoch) {
    let width = ui.available_width();
    Grid::new("probabilities")
        .min_row_height(15.0)
        .min_col_width(44.0)
        .max_col_width(width - 104.0)
        .spacing(vec2(6.0, 2.0))
        .show(ui, |ui| {
            for (stage, &probability) in prediction.stages().iter().zip(prediction.probabilities(epoch)) {
                let known = probability.is_finite() && prediction.call(epoch).is_some();
                ui.add_sized(vec2(48.0, 15.0), |ui: &mut Ui| {
                    ui.with_layout(Layout::left_to_right(Align::Center), |ui| {
                        ui.add(egui::Label::new(RichText::new(stage.name()).size(12.0)).truncate())
                    })
                    .response
                });
                widgets::meter(
                    ui,
                    if known { probability } else { 0.0 },
                    width - 106.0,
                    cx.settings.colour(*stage),
                );
                ui.label(
                    RichText::new(if known { widgets::percent(probability) } else { "–".to_owned() })
                        .size(12.0)
                        .weak(),
                );
                ui.end_row();
            }
        });
}

/// Always two lines, so that the buttons below hold still.
fn why(ui: &mut Ui, document: &Document, stage: Stage) {
    if !document.has_reasons() {
        return;
    }
    let text =
        document.explanation().map_or(String::new(), |why| match (why.overruled, why.reasons.join(", ")) {
            (Some(own), _) => format!("Why {stage}: its context. By itself it looks like {own}."),
            (None, reasons) if reasons.is_empty() => format!("Why {stage}: no one thing stands out."),
            (None, reasons) => format!("Why {stage}: {reasons}"),
        });
    let size = vec2(ui.available_width(), 31.0);
    let mut lines = LayoutJob::simple(text, FontId::proportional(12.0), palette(ui).text, size.x);
    lines.wrap.max_rows = 2;
    ui.allocate_ui(size, |ui| {
        ui.set_min_size(size);
        ui.label(ui.painter().layout_job(lines)).on_hover_text(
            "What moved the model most, strongest first. High and low are against the other stages of this recording. \
             Its context is the epochs around it, similar epochs, and your corrections.",
        );
    });
}

fn buttons(ui: &mut Ui, cx: ViewContext, document: &Document, outbox: &mut Outbox) {
    let stages = cx.settings.stages(document.scored.setup.species);
    let stage_buttons = stages.map(|stage| {
        (Action::Stage(stage), stage.to_string(), cx.settings.colour(stage).gamma_multiply(0.3))
    });
    let others = [(Action::ToggleArtifact, "Artifact"), (Action::Confirm, "Confirm")];
    let all: Vec<_> = stage_buttons
        .chain(others.map(|(action, text)| (action, text.to_owned(), palette(ui).control)))
        .collect();
    ui.scope(|ui| {
        ui.spacing_mut().item_spacing = vec2(4.0, 4.0);
        ui.spacing_mut().button_padding.x = 6.0;
        let (stages, others) = all.split_at(all.len() - others.len());
        for row in stages.chunks(3).chain([others]) {
            let width = (ui.available_width() - 4.0 * (row.len() - 1) as f32) / row.len() as f32;
            ui.horizontal(|ui| {
                for (action, text, fill) in row {
                    let key = RichText::new(cx.keymap.text((*action).into())).size(10.5).weak();
                    let button = Button::new(RichText::new(text).size(12.0))
                        .right_text(key)
                        .gap(2.0)
                        .fill(*fill)
                        .truncate();
                    ui.allocate_ui(vec2(width, 26.0), |ui| {
                        cx.button(ui, button.min_size(vec2(width.floor(), 26.0)), *action, outbox)
                            .accessible_name(text)
                    });
                }
            });
        }
    });
}
