//! The three time scales, stacked in the middle of the Score view.

use egui::{Rect, Ui};

use super::plot::Plot;
use super::{Scene, hypnogram, pointer, rows, traces};
use crate::document::{Document, Scale};
use crate::message::Outbox;
use crate::settings::Settings;

/// The height that the rows' usual sizes are meant for, as on a 768-pixel screen.
const USUAL_HEIGHT: f32 = 690.0;
const GAP: f32 = 8.0;

pub(super) fn show(ui: &mut Ui, document: &Document, settings: &Settings, outbox: &mut Outbox) {
    let rect = ui.available_rect_before_wrap();
    let row_scale = (rect.height() / USUAL_HEIGHT).clamp(1.0, 1.6);
    let mut scene =
        Scene { document, settings, lanes: hypnogram::lanes(document), row_scale, pointed_s: None };

    let (whole_rect, rest) = rect.split_top_bottom_at_y(rect.top() + rows::height(&scene, Scale::Whole));
    let rest = rest.with_min_y(rest.top() + GAP);
    // However many channels there are, the traces keep half of the height.
    let context_height = if document.has_traces() {
        rows::height(&scene, Scale::Context).min(rest.height() - 0.5 * rect.height())
    } else {
        rest.height()
    };
    let (context_rect, rest) = rest.split_top_bottom_at_y(rest.top() + context_height.round());

    let plot = |scale: Scale, rect: Rect| {
        (scale, Plot::new(ui, rect, document.viewport.span(scale), document.grid()))
    };
    let mut plots = vec![plot(Scale::Whole, whole_rect), plot(Scale::Context, context_rect)];
    if document.has_traces() {
        plots.push(plot(Scale::Traces, rest.with_min_y(rest.top() + GAP / 2.0)));
    }
    for (scale, plot) in &plots {
        scene.pointed_s = pointer::on_plot(ui, plot, *scale, outbox).or(scene.pointed_s);
    }
    for (scale, plot) in &plots {
        match scale {
            Scale::Whole | Scale::Context => rows::draw(plot, &scene, *scale),
            Scale::Traces => {
                traces::draw(plot, &scene);
                for (track, y) in traces::rows(plot, &scene) {
                    pointer::on_name(ui, plot, track, y, outbox);
                }
            }
        }
    }
}
