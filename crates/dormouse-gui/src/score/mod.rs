//! The Score view: timelines in the middle, the folder and channels to the left, the epoch to the right.
//!
//! `timelines` stacks three time scales, each a `plot`. `rows` lists what the upper two show, which `hypnogram` and
//! `overviews` paint; `traces` and `waveform` paint the third. `overlays` go across all rows,
//! `event_marks` show events in all three, and `pointer` turns the
//! mouse into messages, with `menus` for a right click. Each other file is one part of a side panel.

mod channels;
mod epoch_panel;
mod event_marks;
mod event_panels;
mod hypnogram;
mod measurement;
mod menus;
mod notes;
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
mod video_pane;
mod waveform;

use dormouse_core::Stage;
use egui::{CentralPanel, Frame, Margin, Panel, ScrollArea, Ui};

pub(crate) use self::menus::spectrogram_menu;
pub(crate) use self::recordings::review_progress;
use crate::document::Document;
use crate::message::Outbox;
use crate::settings::{Looks, Settings};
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
    if cx.settings.sidebar && (cx.document.is_some() || cx.folder.is_some()) {
        side_panel(
            ui,
            Panel::left,
            [184.0, 230.0],
            |looks| &mut looks.sidebar_width,
            cx,
            outbox,
            |ui, outbox| sidebar(ui, cx, outbox),
        );
    }
    if let Some(document) = cx.document {
        side_panel(
            ui,
            Panel::right,
            [234.0, 296.0],
            |looks| &mut looks.panel_width,
            cx,
            outbox,
            |ui, outbox| {
                let spectrum_height = (ui.available_height() * 0.24 - 30.0).clamp(100.0, 240.0);
                ScrollArea::vertical().auto_shrink(false).show(ui, |ui| {
                    video_pane::docked(ui, cx, document, outbox);
                    event_panels::selected(ui, cx, document, outbox);
                    epoch_panel::show(ui, cx, document, outbox);
                    if !measurement::show(ui, document, spectrum_height) {
                        spectrum::show(ui, document, cx.settings, spectrum_height);
                    }
                    crate::exchange::agreement(ui, cx, document, outbox);
                    review_panel::show(ui, cx, document, outbox);
                });
            },
        );
    }
    cx.document.into_iter().for_each(|document| video_pane::detached(ui.ctx(), cx, document, outbox));
    let page =
        Frame::new().fill(palette(ui).page).inner_margin(Margin { left: 0, right: 0, top: 10, bottom: 2 });
    CentralPanel::no_frame().frame(page).show(ui, |ui| match cx.document {
        Some(document) => timelines::show(ui, cx, document, outbox),
        None => start::show(ui, cx, outbox),
    });
}

/// A panel of the `usual` width for a small or a large screen, until the user drags it to another.
fn side_panel(
    ui: &mut Ui,
    side: fn((u32, bool)) -> Panel,
    usual: [f32; 2],
    chosen: fn(&mut Looks) -> &mut Option<f32>,
    cx: ViewContext,
    outbox: &mut Outbox,
    content: impl FnOnce(&mut Ui, &mut Outbox),
) {
    let screen_width = ui.ctx().content_rect().width();
    let is_wide = screen_width > 1600.0;
    let width = chosen(&mut { cx.settings.looks }).unwrap_or(usual[usize::from(is_wide)]);
    let frame = Frame::new().fill(palette(ui).panel).inner_margin(Margin::symmetric(10, 4));
    let panel = side((usual[0].to_bits(), is_wide))
        .frame(frame)
        .default_size(width)
        .size_range(usual[0]..=usual[0].max(0.35 * screen_width));
    let shown = panel.show(ui, |ui| content(ui, outbox)).response.rect.width();
    if ui.input(|input| input.pointer.any_released()) && (shown - width).abs() > 2.0 {
        cx.change_settings(outbox, |settings| *chosen(&mut settings.looks) = Some(shown));
    }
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
            event_panels::kinds(ui, cx, document, outbox);
            notes::show(ui, cx, document, 0.25 * height, outbox);
        }
    });
}
