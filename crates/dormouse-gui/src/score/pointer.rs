//! The mouse on a time scale: click or drag to go there, Shift to select, Ctrl to measure, wheel to zoom.

use egui::{Rangef, Response, Sense, Ui, WidgetInfo};

use super::plot::Plot;
use crate::document::{Document, Gesture, Scale, Span, Stretch};
use crate::message::Outbox;

/// Points of wheel travel that double or halve a span or a gain.
const WHEEL_PER_DOUBLING: f32 = 160.0;

/// The track whose lane holds `y`, with that lane.
pub(super) fn lane_at(lanes: &[(usize, Rangef)], y: f32) -> Option<(usize, Rangef)> {
    lanes.iter().copied().find(|(_, lane)| lane.contains(y))
}

/// `lanes` are those of the traces, if the plot has any.
pub(super) fn on_plot(
    ui: &Ui,
    plot: &Plot,
    scale: Scale,
    lanes: &[(usize, Rangef)],
    document: &Document,
    outbox: &mut Outbox,
) -> Response {
    let response = ui.interact(plot.area, ui.scope_id().with(scale), Sense::CLICK | Sense::DRAG);
    let name = match scale {
        Scale::Whole => "Whole recording",
        Scale::Context => "Context",
        Scale::Traces => "Traces",
    };
    response.widget_info(|| WidgetInfo::labeled(egui::accesskit::Role::Image, true, name));

    let time_at = |x: f32| plot.time_from_screen(plot.area.x_range().clamp(x));
    let epoch_at = |x: f32| plot.grid.nearest(time_at(x));
    let (pressed, down, shift, origin) = ui.input(|input| {
        let pointer = &input.pointer;
        (pointer.primary_pressed(), pointer.primary_down(), input.modifiers.shift, pointer.press_origin())
    });
    if pressed {
        // A drag stays what it began as, even if the key is let go first.
        let is_measuring = ui.input(|input| input.modifiers.command || input.modifiers.alt);
        ui.data_mut(|data| data.insert_temp(response.id, is_measuring));
    }
    let is_measuring = ui.data(|data| data.get_temp(response.id)) == Some(true);
    let measured =
        origin.filter(|_| is_measuring).and_then(|origin| Some((origin, lane_at(lanes, origin.y)?.0)));
    let position = response.interact_pointer_pos();
    if let Some(position) = position.filter(|_| response.secondary_clicked()) {
        let epoch = epoch_at(position.x);
        if !document.cursor.selection().contains(epoch) {
            outbox.send(Gesture::Point { epoch, scale, extend: false });
        }
    } else if let (true, Some(position), Some((origin, track))) = (down, position, measured) {
        let span =
            Span { start_s: time_at(origin.x.min(position.x)), end_s: time_at(origin.x.max(position.x)) };
        if span.length_s() > 0.0 {
            outbox.send(Gesture::Measure(Stretch {
                lead: document.tracks[track].lead.name().to_owned(),
                span,
            }));
        }
    } else if let Some(position) = position.filter(|_| pressed || down) {
        if pressed {
            outbox.send(Gesture::Point {
                epoch: epoch_at(origin.unwrap_or(position).x),
                scale,
                extend: shift,
            });
        }
        // Among the traces there is nowhere far to go, so a drag selects.
        outbox.send(Gesture::Point {
            epoch: epoch_at(position.x),
            scale,
            extend: shift || scale == Scale::Traces,
        });
    }

    if let Some(position) = position.filter(|_| response.clicked() && !shift && !is_measuring)
        && let Some(event) = super::event_marks::at(plot, lanes, document, position)
    {
        outbox.send(Gesture::SelectEvent(event.clone()));
    }

    if response.hovered() {
        let (wheel, pinch) = ui.input(|input| (input.smooth_scroll_delta(), input.zoom_delta()));
        let factor = (-wheel.y / WHEEL_PER_DOUBLING).exp2() / pinch;
        if factor != 1.0 {
            outbox.send(Gesture::Zoom { scale, factor: f64::from(factor) });
        }
        if wheel.x != 0.0 {
            outbox
                .send(Gesture::Pan { by_s: f64::from(-wheel.x / plot.area.width()) * plot.span.length_s() });
        }
    }
    response
}

/// The wheel over a trace's name changes its gain.
pub(super) fn on_name(ui: &Ui, plot: &Plot, track: usize, y: Rangef, outbox: &mut Outbox) {
    let response = ui.interact(plot.gutter(y), ui.scope_id().with(("gain", track)), Sense::hover());
    let wheel = ui.input(|input| input.smooth_scroll_delta().y);
    if response.on_hover_text("Turn the wheel here to change this channel's gain").hovered() && wheel != 0.0 {
        outbox.send(Gesture::Magnify { track, factor: (wheel / WHEEL_PER_DOUBLING).exp2() });
    }
}
