//! How the review stands, and what to do next.

use dormouse_core::Prediction;
use dormouse_staging::AccuracyEstimate;
use egui::{Button, RichText, Ui, vec2};

use crate::command::{Action, Command, Direction};
use crate::document::{Document, Gesture};
use crate::message::Outbox;
use crate::path_field::file_name;
use crate::view_context::ViewContext;
use crate::widgets::{self, counted};

/// With an accuracy that is surely under this, the model should learn before it is trusted.
const LOW_ACCURACY: f64 = 0.95;

pub(super) fn show(ui: &mut Ui, cx: ViewContext, document: &Document, outbox: &mut Outbox) {
    if let Some(blind) = &document.blind {
        widgets::section(ui, &blind.alias);
        ui.weak(match document.is_second {
            true => "Your labels go to a scoring of your own, to be compared with the recording's.",
            false => "Your labels are this recording's scoring.",
        });
        return;
    }
    widgets::section(ui, "Review");
    let Some(prediction) = document.scored.scoring.prediction() else {
        ui.weak(if document.is_staging() {
            "The model is scoring…"
        } else {
            "No model has scored this recording yet. Press Auto-score, or score it by hand with the keys above."
        });
        return;
    };
    if document.is_spot_checking() {
        let key = RichText::new(cx.keymap.text(Action::Deselect.into())).size(10.5).weak();
        let button =
            Button::new("End the spot check").right_text(key).min_size(vec2(ui.available_width(), 24.0));
        if ui.add(button).accessible_name("End the spot check").clicked() {
            outbox.send(Gesture::GoTo(document.cursor.at));
            outbox.send(Action::Deselect);
        }
        return;
    }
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
    accuracy(ui, document, prediction);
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

    let mut learn_after_pause = cx.settings.learn_after_pause;
    if ui.checkbox(&mut learn_after_pause, "Learn when I pause").changed() {
        cx.change_settings(outbox, |settings| settings.learn_after_pause = learn_after_pause);
    }
    model(ui, prediction);
}

fn accuracy(ui: &mut Ui, document: &Document, prediction: &Prediction) {
    let check = document.scored.scoring.spot_check();
    match document.review.accuracy() {
        None => {}
        // Simulated data supports no claim about accuracy.
        Some(AccuracyEstimate::FromConfidence(share)) if document.scored.recording.simulated => {
            ui.label(format!("Mean confidence {:.1}%", (share * 1000.0).floor() / 10.0));
        }
        Some(estimate @ AccuracyEstimate::Checked { interval: [_, highest], .. }) => {
            ui.label(estimate.to_string()).on_hover_text(
                "How often the model agreed with you in the spot check, as a 95% interval. Checking more narrows it.",
            );
            if check.is_some_and(|check| !check.is_of(prediction)) {
                ui.label(RichText::new("That was before it last learned. Check again.").small().weak());
            } else if highest < LOW_ACCURACY {
                widgets::warning_text(
                    ui,
                    "The model is often wrong here. Let it learn from these labels, then check again.",
                );
            }
        }
        Some(estimate) => {
            ui.label(estimate.to_string()).on_hover_text(
                "From the model's confidence, and from how often you overruled it. Ten answers in a spot check measure it.",
            );
        }
    }
}

fn model(ui: &mut Ui, prediction: &Prediction) {
    let learned = match prediction.learned_from {
        0 => String::new(),
        labels => format!(", adapted to {}", counted(labels, "label", "labels")),
    };
    let scaled = prediction
        .reference
        .as_deref()
        .map(|path| format!(", scaled by {}", file_name(path)))
        .unwrap_or_default();
    ui.label(RichText::new(format!("Model: {}{scaled}{learned}", prediction.model)).small().weak());
}
