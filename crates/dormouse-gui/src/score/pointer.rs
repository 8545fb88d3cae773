//! The mouse on a time scale: click or drag to go there, Shift to select, wheel to zoom.

use egui::{Rangef, Sense, Ui, WidgetInfo};

use super::plot::Plot;
use crate::document::{Gesture, Scale};
use crate::message::Outbox;

/// Points of wheel travel that double or halve a span or a gain.
const WHEEL_PER_DOUBLING: f32 = 160.0;

/// Returns the time under the pointer, if it is over the plot.
pub(super) fn on_plot(ui: &Ui, plot: &Plot, scale: Scale, outbox: &mut Outbox) -> Option<f64> {
    let response = ui.interact(plot.area, ui.scope_id().with(scale), Sense::CLICK | Sense::DRAG);
    let name = match scale {
        Scale::Whole => "Whole recording",
        Scale::Context => "Context",
        Scale::Traces => "Traces",
    };
    response.widget_info(|| WidgetInfo::labeled(egui::accesskit::Role::Image, true, name));

    let epoch_at = |x: f32| plot.grid.nearest(plot.time_from_screen(plot.area.x_range().clamp(x)));
    let (pressed, down, shift, origin) = ui.input(|input| {
        let pointer = &input.pointer;
        (pointer.primary_pressed(), pointer.primary_down(), input.modifiers.shift, pointer.press_origin())
    });
    if (pressed || down)
        && let Some(position) = response.interact_pointer_pos()
    {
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
    response.hover_pos().map(|position| plot.time_from_screen(position.x))
}

/// The wheel over a trace's name changes its gain.
pub(super) fn on_name(ui: &Ui, plot: &Plot, track: usize, y: Rangef, outbox: &mut Outbox) {
    let response = ui.interact(plot.gutter(y), ui.scope_id().with(("gain", track)), Sense::hover());
    let wheel = ui.input(|input| input.smooth_scroll_delta().y);
    if response.on_hover_text("Turn the wheel here to change this channel's gain").hovered() && wheel != 0.0 {
        outbox.send(Gesture::Magnify { track, factor: (wheel / WHEEL_PER_DOUBLING).exp2() });
    }
}
