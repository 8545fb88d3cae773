//! What lies across all the rows of a time scale: gaps, notes, the selection and the cursor.

use dormouse_core::{Annotation, EpochRange};
use egui::{Align2, Color32, Rangef, Rect, Shape, Stroke, StrokeKind, pos2, vec2};

use super::plot::Plot;
use crate::document::{Document, Span};
use crate::theme::plot_font;

pub(super) fn gaps(plot: &Plot, y: Rangef, document: &Document) {
    for gap in &document.scored.recording.gaps {
        let x = Rangef::new(
            plot.screen_from_time(gap.onset_s),
            plot.screen_from_time(gap.onset_s + gap.duration_s),
        );
        let x = x.intersection(plot.area.x_range());
        if x.span() > 0.0 {
            plot.fill(Rangef::new(x.min, x.max.max(x.min + 1.0)), y, plot.palette.control);
        }
        if x.span() > 80.0 {
            let centre = pos2(x.center(), y.center());
            plot.inside.text(centre, Align2::CENTER_CENTER, "not recorded", plot_font(), plot.palette.weak);
        }
    }
}

/// The recording's annotations and the users' notes that touch the plot, each with its colour.
fn notes<'a>(plot: &Plot, document: &'a Document) -> impl Iterator<Item = (&'a Annotation, Color32)> {
    let (span, palette) = (plot.span, plot.palette);
    let notes = document.scored.scoring.notes().iter().map(|note| (note, palette.accent));
    let annotations = document.annotations.iter().map(|annotation| (annotation, palette.weak));
    annotations
        .chain(notes)
        .filter(move |(note, _)| note.onset_s <= span.end_s && note.onset_s + note.duration_s >= span.start_s)
}

/// A small pointer above `top` for each note.
pub(super) fn note_pointers(plot: &Plot, top: f32, document: &Document) {
    let mut last_x = f32::NEG_INFINITY;
    for (note, colour) in notes(plot, document) {
        let tip = pos2(plot.screen_from_time(note.onset_s), top + 2.0);
        if (tip.x - last_x).abs() >= 3.0 && plot.area.x_range().contains(tip.x) {
            let corners = vec![tip, tip + vec2(-4.0, -6.0), tip + vec2(4.0, -6.0)];
            plot.margins.add(Shape::convex_polygon(corners, colour, Stroke::NONE));
            last_x = tip.x;
        }
    }
}

/// A line through `y` for each note, with its text and length along the bottom.
pub(super) fn note_lines(plot: &Plot, y: Rangef, document: &Document) {
    const MAX_NOTES: usize = 200;
    let mut taken: Vec<Rect> = Vec::new();
    for (note, colour) in notes(plot, document).take(MAX_NOTES) {
        let x = Rangef::new(
            plot.screen_from_time(note.onset_s),
            plot.screen_from_time(note.onset_s + note.duration_s),
        );
        plot.inside.vline(x.min, y, Stroke::new(1.0, colour));
        plot.fill(x, Rangef::new(y.max - 2.0, y.max), colour);
        let text: String =
            note.text.chars().take(60).map(|letter| if letter.is_control() { ' ' } else { letter }).collect();
        let galley = plot.inside.layout_no_wrap(text, plot_font(), colour);
        let corner = pos2(x.min.max(plot.area.left()) + 4.0, y.max - 4.0);
        let places = (0..3).map(|line| {
            Align2::LEFT_BOTTOM.anchor_size(corner - vec2(0.0, 16.0 * line as f32), galley.size())
        });
        if let Some(place) =
            places.into_iter().find(|place| !taken.iter().any(|other| other.intersects(*place)))
        {
            plot.inside.rect_filled(
                place.expand2(vec2(2.0, 0.0)),
                3.0,
                plot.palette.page.gamma_multiply(0.85),
            );
            plot.inside.galley(place.min, galley, colour);
            taken.push(place);
        }
    }
}

/// Shades a selection of more than one epoch.
pub(super) fn selection(plot: &Plot, y: Rangef, selection: EpochRange) {
    if selection.len() > 1 {
        plot.fill(plot.screen_from_epochs(selection), y, plot.palette.accent.gamma_multiply(0.22));
    }
}

/// Frames the stretch that the next finer scale shows.
pub(super) fn window(plot: &Plot, y: Rangef, span: Span) {
    let x = Rangef::new(plot.screen_from_time(span.start_s), plot.screen_from_time(span.end_s));
    let x = x.intersection(plot.area.x_range());
    if x.span() < plot.area.width() - 1.0 {
        frame(plot, x.expand((3.0 - x.span()).max(0.0) / 2.0), y, 1.0);
    }
}

/// A frame that shows on any background.
pub(super) fn frame(plot: &Plot, x: Rangef, y: Rangef, width: f32) {
    let rect = Rect::from_x_y_ranges(x, y);
    let painter = plot.margins.with_clip_rect(plot.area.expand(3.0));
    painter.rect_stroke(
        rect,
        2.0,
        Stroke::new(width + 1.0, plot.palette.page.gamma_multiply(0.7)),
        StrokeKind::Outside,
    );
    painter.rect_stroke(rect, 2.0, Stroke::new(width, plot.palette.text), StrokeKind::Outside);
}

/// The pointer's time, through every scale at once.
pub(super) fn hairline(plot: &Plot, y: Rangef, time_s: Option<f64>) {
    if let Some(time_s) = time_s {
        plot.inside.vline(plot.screen_from_time(time_s), y, Stroke::new(1.0, plot.palette.accent));
    }
}
