//! How the review stands, and what to do next.

use dormouse_core::Prediction;
use egui::{Button, RichText, Ui, vec2};

use crate::command::{Action, Command, Direction};
use crate::document::Document;
use crate::message::{Message, Outbox};
use crate::settings::Settings;
use crate::view_context::ViewContext;
use crate::widgets::{self, counted};

/// More errors than this among confident epochs are hard to put down to chance.
const TOLERATED_SPOT_ERRORS: usize = 1;

pub(super) fn show(ui: &mut Ui, cx: ViewContext, document: &Document, outbox: &mut Outbox) {
    widgets::section(ui, "Review");
    let Some(prediction) = document.scored.scoring.prediction() else {
        ui.weak(if document.is_staging() {
            "The model is scoring…"
        } else {
            "No model has scored this recording yet. Press Auto-score, or score it by hand with the keys above."
        });
        return;
    };
    // First, so that a small window does not hide them under a reassuring figure.
    for warning in &prediction.warnings {
        ui.label(RichText::new(warning).size(12.0).color(ui.visuals().warn_fg_color));
    }
    let review = &document.review;
    match review.pending().epochs() {
        0 => ui.label("No doubtful epochs are left."),
        epochs => ui.label(format!(
            "{} in {}",
            counted(epochs, "epoch", "epochs"),
            counted(review.stretches(), "stretch", "stretches")
        )),
    };
    if let Some(accuracy) = review.expected_accuracy() {
        // Simulated data supports no claim about accuracy.
        let name = if document.scored.recording.simulated { "Mean confidence" } else { "Expected accuracy" };
        let label = ui.label(format!("{name} {:.1}%", (accuracy * 1000.0).floor() / 10.0));
        label.on_hover_text(
            "The model's own estimate, counting people's labels as right. A spot check tests it.",
        );
    }
    let mut wide_button = |ui: &mut Ui, text: &str, command: Command| {
        let key = RichText::new(cx.keymap.text(command)).size(10.5).weak();
        let button = Button::new(text).right_text(key).min_size(vec2(ui.available_width(), 24.0));
        cx.button(ui, button, command, outbox).accessible_name(text);
    };
    ui.spacing_mut().item_spacing.y = 4.0;
    if review.pending().is_empty() {
        wide_button(ui, Command::MarkReviewed.text(), Command::MarkReviewed);
    } else {
        wide_button(ui, "Next to review", Action::Doubtful(Direction::Forward).into());
    }
    wide_button(ui, "Spot check", Action::SpotCheck.into());
    if !document.changed.is_empty() {
        wide_button(
            ui,
            &format!("{} changed", counted(document.changed.epochs(), "epoch", "epochs")),
            Action::Changed(Direction::Forward).into(),
        );
    }
    spot_check(ui, document);

    let mut learn_after_pause = cx.settings.learn_after_pause;
    if ui.checkbox(&mut learn_after_pause, "Learn when I pause").changed() {
        let mut settings = Settings::clone(cx.settings);
        settings.learn_after_pause = learn_after_pause;
        outbox.send(Message::Settings(Box::new(settings)));
    }
    model(ui, prediction);
}

fn spot_check(ui: &mut Ui, document: &Document) {
    let Some(tally) = document.review.spot_tally(&document.scored.scoring) else { return };
    ui.label(format!("Checked {} of {}: {} wrong", tally.checked, tally.drawn, tally.wrong));
    if tally.wrong > TOLERATED_SPOT_ERRORS {
        widgets::warning_text(
            ui,
            "The model is wrong where it is sure. Let it learn from these corrections, then check again.",
        );
    } else if tally.checked < tally.drawn {
        ui.label(RichText::new("Confirm or correct each epoch; the next then follows.").small().weak());
    }
}

fn model(ui: &mut Ui, prediction: &Prediction) {
    let learned = match prediction.learned_from {
        0 => String::new(),
        labels => format!(", adapted to {}", counted(labels, "label", "labels")),
    };
    ui.label(RichText::new(format!("Model: {}{learned}", prediction.model)).small().weak());
}
