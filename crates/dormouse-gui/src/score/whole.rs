//! The top time scale: the whole recording at a glance.

use egui::Rangef;

use super::plot::{AXIS_HEIGHT, Plot, Rows};
use super::{Scene, hypnogram, overlays};
use crate::document::Scale;

const LIGHTS: f32 = 5.0;
const CONFIDENCE: f32 = 13.0;
const EDITS: f32 = 10.0;
pub(super) const SECOND_SCORING: f32 = 15.0;
const GAP: f32 = 2.0;

fn lanes_height(scene: &Scene) -> f32 {
    scene.lanes.len() as f32 * (10.0 * scene.row_scale).round()
}

pub(super) fn height(scene: &Scene) -> f32 {
    let second = if scene.document.second.is_some() { SECOND_SCORING + GAP } else { 0.0 };
    LIGHTS + lanes_height(scene) + second + CONFIDENCE * scene.row_scale + EDITS + 4.0 * GAP + AXIS_HEIGHT
}

pub(super) fn draw(plot: &Plot, scene: &Scene) {
    let Scene { document, settings, .. } = *scene;
    let mut rows = Rows(plot.area.top());
    hypnogram::lights(plot, rows.take(LIGHTS, GAP), document, settings);
    let top = rows.0;
    hypnogram::stages(plot, rows.take(lanes_height(scene), GAP), &scene.lanes, &document.summary, settings);
    if document.second.is_some() {
        hypnogram::second_scoring(plot, rows.take(SECOND_SCORING, GAP), document, settings);
    }
    hypnogram::confidence(plot, rows.take(CONFIDENCE * scene.row_scale, GAP), document);
    hypnogram::edits(plot, rows.take(EDITS, GAP), document);
    plot.axis(rows.0, document.clock(settings));

    let y = Rangef::new(top, rows.0 - GAP);
    overlays::gaps(plot, y, document);
    overlays::event_pointers(plot, top, document);
    overlays::selection(plot, y, document.cursor.selection());
    overlays::window(plot, y, document.viewport.span(Scale::Context));
    let cursor = plot.screen_from_epochs(document.cursor.selection()).center();
    plot.inside.vline(cursor, y, egui::Stroke::new(1.0, plot.palette.text));
    overlays::hairline(plot, y, scene.pointed_s);
}
