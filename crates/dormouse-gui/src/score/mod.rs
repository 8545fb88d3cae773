//! The Score view: timelines in the middle, the folder and channels to the left, the epoch to the right.
//!
//! `timelines` stacks three time scales, each a `plot`. `rows` lists what the upper two show, which `hypnogram` and
//! `overviews` paint; `traces` and `waveform` paint the third. `overlays` go across all rows, and `pointer` turns the
//! mouse into messages. Each other file is one part of a side panel.

mod channels;
mod epoch_panel;
mod events;
mod hypnogram;
mod overlays;
mod overviews;
mod plot;
mod pointer;
mod recordings;
mod review_panel;
mod rows;
mod spectrum;
mod start;
mod timelines;
mod traces;
mod waveform;

use dormouse_core::Stage;
use egui::{CentralPanel, Frame, Margin, Panel, ScrollArea, Ui};

use crate::document::Document;
use crate::message::Outbox;
use crate::settings::Settings;
use crate::theme::palette;
use crate::view_context::ViewContext;

/// What the three time scales draw.
struct Scene<'a> {
    document: &'a Document,
    settings: &'a Settings,
    /// The hypnogram's stages from top to bottom.
    lanes: Vec<Stage>,
    /// How much taller than usual the rows can be, on a large screen.
    row_scale: f32,
    /// The time under the pointer.
    pointed_s: Option<f64>,
}

pub(crate) fn show(ui: &mut Ui, cx: ViewContext, outbox: &mut Outbox) {
    let wide = ui.available_width() > 1600.0;
    let side = Frame::new().fill(palette(ui).panel).inner_margin(Margin::symmetric(10, 4));
    if cx.settings.sidebar && (cx.document.is_some() || cx.folder.is_some()) {
        Panel::left("sidebar")
            .resizable(false)
            .exact_size(if wide { 230.0 } else { 184.0 })
            .frame(side)
            .show(ui, |ui| {
                sidebar(ui, cx, outbox);
            });
    }
    if let Some(document) = cx.document {
        Panel::right("epoch").resizable(false).exact_size(if wide { 290.0 } else { 228.0 }).frame(side).show(
            ui,
            |ui| {
                let spectrum_height = (ui.available_height() * 0.24 - 30.0).clamp(100.0, 240.0);
                ScrollArea::vertical().auto_shrink(false).show(ui, |ui| {
                    epoch_panel::show(ui, cx, document, outbox);
                    spectrum::show(ui, document, cx.settings, spectrum_height);
                    crate::exchange::agreement(ui, cx, document, outbox);
                    review_panel::show(ui, cx, document, outbox);
                });
            },
        );
    }
    let page =
        Frame::new().fill(palette(ui).page).inner_margin(Margin { left: 0, right: 0, top: 10, bottom: 2 });
    CentralPanel::no_frame().frame(page).show(ui, |ui| match cx.document {
        Some(document) => timelines::show(ui, document, cx.settings, outbox),
        None => start::show(ui, cx, outbox),
    });
}

fn sidebar(ui: &mut Ui, cx: ViewContext, outbox: &mut Outbox) {
    let height = ui.available_height();
    ScrollArea::vertical().auto_shrink(false).show(ui, |ui| {
        if let Some(folder) = cx.folder {
            recordings::show(
                ui,
                cx,
                folder,
                if cx.document.is_some() { 0.36 * height } else { height - 80.0 },
                outbox,
            );
        }
        if let Some(document) = cx.document {
            channels::show(ui, cx, document, outbox);
            events::show(ui, cx, document, 0.25 * height, outbox);
        }
    });
}
