//! How far the open scoring and a second one agree.

use dormouse_core::{Agreement, Stage};
use egui::{Align2, Button, FontId, Label, RichText, Role, Sense, Ui, WidgetInfo, vec2};

use crate::command::{Action, Direction};
use crate::document::{Document, Gesture, agreement_between, figures};
use crate::message::{Message, Outbox};
use crate::theme::palette;
use crate::view_context::ViewContext;
use crate::widgets::{self, counted, grouped};

/// The part of the Score view's right panel that compares the two scorings, if there are two.
pub(crate) fn agreement(ui: &mut Ui, cx: ViewContext, document: &Document, outbox: &mut Outbox) {
    let Some(second) = &document.second else {
        for (scorer, path) in &document.second_scorers {
            if ui
                .add(
                    Button::new(format!("Compare with {scorer}"))
                        .truncate()
                        .min_size(vec2(ui.available_width(), 24.0)),
                )
                .clicked()
            {
                outbox.send(Message::CompareWith(path.clone()));
            }
        }
        return;
    };
    let agreement = agreement_between(&document.summary, &second.summary, document.grid().all());
    widgets::section(ui, "Second scoring");
    ui.add(Label::new(&second.name).truncate());
    match figures(&agreement) {
        None => {
            ui.weak("No epoch has a stage in both yet.");
        }
        Some(now) => {
            ui.label(widgets::strong(format!("Agreement {now}")));
            if let Some(first) = second.first_figures(&document.scored.scoring).filter(|first| *first != now)
            {
                ui.label(format!("At first {first}"));
            }
            let epochs = counted(agreement.epochs(), "epoch", "epochs");
            ui.label(
                RichText::new(format!("In {epochs}. Rows are this scoring, columns the second."))
                    .small()
                    .weak(),
            );
            matrix(ui, &agreement);
        }
    }
    ui.spacing_mut().item_spacing.y = 4.0;
    let size = vec2(ui.available_width(), 24.0);
    if !second.disagreements.is_empty() {
        let count = counted(second.disagreements.epochs(), "disagreement", "disagreements");
        for (text, action) in [
            (count.as_str(), Action::Disagreement(Direction::Forward)),
            ("Take the second's stage", Action::TakeSecond),
            ("Keep this stage", Action::KeepOwn),
        ] {
            let key = RichText::new(cx.keymap.text(action.into())).size(10.5).weak();
            cx.button(ui, Button::new(text).right_text(key).min_size(size), action, outbox)
                .accessible_name(text);
        }
    }
    if ui
        .add(Button::new("Stop comparing").right_text("").min_size(size))
        .accessible_name("Stop comparing")
        .clicked()
    {
        outbox.send(Gesture::EndComparison);
    }
}

/// Each cell is tinted by its share of its row.
fn matrix(ui: &mut Ui, agreement: &Agreement) {
    let stages = agreement.stages();
    let size = vec2(ui.available_width() / (stages.len() + 1) as f32, 20.0);
    let is_roomy = size.x >= 42.0;
    let (palette, font) = (palette(ui), FontId::proportional(if is_roomy { 11.5 } else { 9.5 }));
    let short = |stage: &Stage| stage.name().chars().take(if is_roomy { 5 } else { 4 }).collect::<String>();
    let cell = |ui: &mut Ui, text: String, tint: Option<f32>| {
        let (rect, response) = ui.allocate_exact_size(size, Sense::hover());
        if let Some(tint) = tint {
            let fill = palette.control.lerp_to_gamma(palette.accent, 0.4 * tint);
            ui.painter().rect_filled(rect.shrink(1.0), 2.0, fill);
        }
        let colour = if tint.is_some() { palette.text } else { palette.weak };
        ui.painter().text(rect.center(), Align2::CENTER_CENTER, text, font.clone(), colour);
        response
    };
    ui.scope(|ui| {
        ui.spacing_mut().item_spacing = vec2(0.0, 0.0);
        ui.spacing_mut().interact_size.y = size.y;
        ui.horizontal(|ui| {
            for name in [String::new()].into_iter().chain(stages.iter().map(short)) {
                cell(ui, name, None);
            }
        });
        for own in &stages {
            let in_row: usize = stages.iter().map(|&other| agreement.count(*own, other)).sum();
            ui.horizontal(|ui| {
                cell(ui, short(own), None);
                for &other in &stages {
                    let count = agreement.count(*own, other);
                    let meaning =
                        format!("{own} here and {other} there: {}", counted(count, "epoch", "epochs"));
                    let response = cell(ui, grouped(count), Some(count as f32 / in_row.max(1) as f32));
                    response.widget_info(|| WidgetInfo::labeled(Role::Label, true, &meaning));
                    response.on_hover_text(&meaning);
                }
            });
        }
    });
}
