//! Events in the time scales: a lane for each kind, and a mark on its trace for each event.

use dormouse_core::{Event, Verdict};
use egui::{Align2, Mesh, Pos2, Rangef, Rect, Stroke, StrokeKind, pos2};

use super::plot::Plot;
use crate::document::{Document, Lane};
use crate::theme::semibold;

/// More on screen could not be told apart, and the lane shows where they are.
const MAX_MARKS: usize = 600;
/// The height of a kind's bar along the top of a trace.
const BAR: f32 = 4.0;

/// A column is the stronger, the more events touch it.
pub(super) fn lane(plot: &Plot, y: Rangef, lane: &Lane, document: &Document) {
    let is_chosen = document.chosen_lane().is_some_and(|chosen| chosen.kind == lane.kind);
    plot.name_row(y, &lane.title, if is_chosen { plot.palette.text } else { plot.palette.weak });
    plot.fill(plot.area.x_range(), y, plot.palette.panel);
    let counts: Vec<(Rangef, usize)> = plot.columns().map(|(x, span)| (x, lane.count_in(span))).collect();
    let most = counts.iter().map(|&(_, count)| count).max().unwrap_or(0);
    let mut mesh = Mesh::default();
    for alike in counts.chunk_by(|a, b| a.1 == b.1).filter(|alike| alike[0].1 > 0) {
        let x = Rangef::new(alike[0].0.min, alike[alike.len() - 1].0.max);
        let strength = if most > 2 { 0.25 + 0.75 * alike[0].1 as f32 / most as f32 } else { 1.0 };
        mesh.add_colored_rect(Rect::from_x_y_ranges(x, y), lane.colour.gamma_multiply(strength));
    }
    plot.inside.add(mesh);
    if document.is_outdated(&lane.kind) {
        plot.annotate(6.0, y.center(), Align2::LEFT_CENTER, "outdated");
    }
}

/// Each event on screen with its place: on its channel's trace, or across them all if that is not shown.
fn marks<'a>(
    plot: &'a Plot,
    rows: &'a [(usize, Rangef)],
    document: &'a Document,
) -> impl Iterator<Item = (&'a Lane, &'a Event, Rect)> {
    let all = rows.first().zip(rows.last()).map(|(top, bottom)| Rangef::new(top.1.min, bottom.1.max));
    let shown =
        document.lanes().iter().filter(move |lane| all.is_some() && lane.count_in(plot.span) <= MAX_MARKS);
    shown.flat_map(move |lane| {
        lane.touching(plot.span).take(2 * MAX_MARKS).filter_map(move |event| {
            let own = rows.iter().find(|(track, _)| document.tracks[*track].lead.name() == &*event.channel);
            let x = Rangef::new(
                plot.screen_from_time(event.span.onset_s),
                plot.screen_from_time(event.span.end_s()),
            );
            Some((
                lane,
                event,
                Rect::from_x_y_ranges(x.min..=x.max.max(x.min + 2.0), own.map(|own| own.1).or(all)?),
            ))
        })
    })
}

/// Only the chosen kind is shaded, so that the traces stay readable. Every kind has a bar, solid once it is accepted.
pub(super) fn on_traces(plot: &Plot, rows: &[(usize, Rangef)], document: &Document) {
    let chosen = document.chosen_lane().map(|lane| &lane.kind);
    for (lane, event, rect) in marks(plot, rows, document) {
        let level = document.lanes().iter().position(|own| own.kind == lane.kind).unwrap_or(0) % 4;
        let top = rect.top() + 1.0 + level as f32 * (BAR + 1.0);
        let half = (rect.width() / 2.0 - 1.0).max(BAR / 2.0 + 1.0);
        let bar = Rect::from_x_y_ranges(rect.center().x - half..=rect.center().x + half, top..=top + BAR);
        let is_selected = document.selected_event() == Some(event);
        if event.counts() {
            if chosen == Some(&lane.kind) {
                plot.inside.rect_filled(
                    rect,
                    0.0,
                    lane.colour.gamma_multiply(if is_selected { 0.24 } else { 0.14 }),
                );
            }
            plot.inside.rect_filled(
                bar,
                0.0,
                lane.colour.gamma_multiply(if event.verdict == Verdict::Accepted { 1.0 } else { 0.7 }),
            );
        } else {
            plot.inside.rect_stroke(bar, 0.0, Stroke::new(1.0, plot.palette.weak), StrokeKind::Inside);
        }
        if is_selected {
            plot.inside.rect_stroke(
                rect.shrink2(egui::vec2(0.0, 2.0)),
                2.0,
                Stroke::new(1.5, lane.colour),
                StrokeKind::Outside,
            );
        }
        if event.verdict != Verdict::Unreviewed && chosen == Some(&lane.kind) {
            let (sign, colour) =
                if event.counts() { ("✓", lane.colour) } else { ("×", plot.palette.weak) };
            plot.inside.text(
                pos2(bar.center().x, bar.bottom() + 1.0),
                Align2::CENTER_TOP,
                sign,
                semibold(11.0),
                colour,
            );
        }
    }
}

/// The event under the pointer; one of the chosen kind before any other.
pub(super) fn at<'a>(
    plot: &'a Plot,
    rows: &'a [(usize, Rangef)],
    document: &'a Document,
    position: Pos2,
) -> Option<&'a Event> {
    let chosen = document.chosen_lane().map(|lane| &lane.kind);
    let under = marks(plot, rows, document)
        .filter(|(.., rect)| rect.expand2(egui::vec2(2.0, 0.0)).contains(position));
    under.min_by_key(|(lane, ..)| chosen != Some(&lane.kind)).map(|(_, event, _)| event)
}
