//! The line along the bottom, and the banners for what must not be missed.

use std::time::Duration;

use egui::{Align, Color32, Frame, Label, Layout, Margin, Panel, ScrollArea, Ui};

use crate::command::Command;
use crate::document::{Document, Gesture, SaveState};
use crate::message::{Message, Outbox};
use crate::theme::palette;
use crate::view_context::ViewContext;
use crate::widgets::{self, grouped};

/// How often a progress bar is redrawn.
const PROGRESS_TICK: Duration = Duration::from_millis(100);

pub(super) fn show(ui: &mut Ui, cx: ViewContext, status: &str) {
    let frame = Frame::new().fill(palette(ui).panel).inner_margin(Margin::symmetric(10, 2));
    Panel::bottom("status bar").exact_size(27.0).frame(frame).show(ui, |ui| {
        ui.style_mut().override_font_id = Some(egui::FontId::proportional(12.0));
        ui.horizontal_centered(|ui| {
            if let Some(document) = cx.document {
                ui.weak(tally(document));
            }
            ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
                if !activity(ui, cx) && cx.document.is_some() {
                    ui.weak(format!("{} lists the keys", cx.keymap.text(Command::Keys)));
                }
                ui.with_layout(Layout::left_to_right(Align::Center), |ui| {
                    ui.add_space(16.0);
                    ui.add(Label::new(cx.masked(status)).truncate());
                });
            });
        });
    });
}

fn tally(document: &Document) -> String {
    let summary = &document.summary;
    let mut parts = vec![format!(
        "{} · {} of {}",
        document.scored.setup.species.profile().name,
        widgets::counted(document.grid().count, "epoch", "epochs"),
        document.grid().length
    )];
    let has_model = document.scored.scoring.prediction().is_some();
    if has_model {
        parts.push(format!("{} to review", grouped(document.review.pending().epochs())));
    }
    let counts = [
        (&summary.corrected, if has_model { "corrected" } else { "scored by hand" }),
        (&summary.confirmed, "confirmed"),
        (&summary.imported, "imported"),
        (&summary.artifacts, "flagged"),
    ];
    parts.extend(
        counts
            .iter()
            .filter(|(runs, _)| !runs.is_empty() && !document.is_spot_checking())
            .map(|(runs, what)| format!("{} {what}", grouped(runs.epochs()))),
    );
    parts.push(
        match document.save_state() {
            SaveState::Saved => "saved",
            SaveState::Saving => "saving",
            SaveState::Diverted(_) => "saved in your data folder",
            SaveState::Failing(_) => "NOT SAVED",
        }
        .to_owned(),
    );
    parts.join(" · ")
}

/// Shows the newest job that has a title, and returns whether there is one.
fn activity(ui: &mut Ui, cx: ViewContext) -> bool {
    let running = cx.jobs.running();
    let mut shown = running.iter().filter(|activity| activity.progress.check().is_ok());
    let Some((title, progress)) =
        shown.by_ref().rev().find_map(|activity| Some((activity.title.as_ref()?, &activity.progress)))
    else {
        return false;
    };
    if ui.small_button("Stop").clicked() {
        progress.cancel();
    }
    widgets::meter(ui, progress.fraction(), 120.0, palette(ui).accent);
    ui.label(match progress.message() {
        message if message.is_empty() => format!("{title}…"),
        message => format!("{title}: {message}"),
    });
    ui.ctx().request_repaint_after(PROGRESS_TICK);
    true
}

/// Trouble with saving stays for as long as it lasts; other warnings until they are dismissed.
pub(super) fn banners(
    ui: &mut Ui,
    cx: ViewContext,
    warnings: &[String],
    settings_failure: Option<&str>,
    outbox: &mut Outbox,
) {
    let palette = palette(ui);
    match cx.document.map(Document::save_state) {
        Some(SaveState::Failing(cause)) => banner(ui, "not saved", palette.error, |ui| {
            ui.label(widgets::strong(format!(
                "Your changes are not being saved. Dormouse keeps trying. {}",
                cx.masked(cause)
            )));
        }),
        Some(SaveState::Diverted(warning)) => banner(ui, "diverted", palette.warning, |ui| {
            ui.label(cx.masked(warning));
        }),
        _ => {}
    }
    if let Some((document, swap)) = cx.document.and_then(|document| Some((document, document.swap.as_ref()?)))
    {
        banner(ui, "swap", palette.warning, |ui| {
            ui.horizontal_wrapped(|ui| {
                ui.label(&swap.reason);
                if ui.add(widgets::primary(ui, "Swap them")).clicked() {
                    outbox.send(Message::Open(document.request(Some(swap.setup.clone()))));
                }
                if ui.button("Keep the roles").clicked() {
                    outbox.send(Gesture::KeepRoles);
                }
            });
        });
    }
    if let Some(cause) = settings_failure {
        banner(ui, "preferences", palette.warning, |ui| {
            ui.label(format!("Preferences cannot be saved: {cause}"));
        });
    }
    if !warnings.is_empty() {
        banner(ui, "warnings", palette.warning, |ui| {
            ui.with_layout(Layout::right_to_left(Align::Min), |ui| {
                if ui.small_button("Dismiss").clicked() {
                    outbox.send(Message::DismissWarnings);
                }
                ui.with_layout(Layout::top_down(Align::Min), |ui| {
                    ScrollArea::vertical()
                        .max_height(84.0)
                        .min_scrolled_height(84.0)
                        .auto_shrink([false, true])
                        .show(ui, |ui| {
                            for warning in warnings {
                                ui.label(cx.masked(warning));
                            }
                        });
                });
            });
        });
    }
}

fn banner(ui: &mut Ui, id: &str, colour: Color32, contents: impl FnOnce(&mut Ui)) {
    let frame =
        Frame::new().fill(palette(ui).page.lerp_to_gamma(colour, 0.2)).inner_margin(Margin::symmetric(12, 6));
    Panel::top(("banner", id)).resizable(false).frame(frame).show(ui, contents);
}
