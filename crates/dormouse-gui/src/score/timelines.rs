//! The three time scales, stacked in the middle of the Score view.

use egui::{CursorIcon, Rect, Sense, Ui, WidgetInfo};

use super::plot::Plot;
use super::{Scene, hypnogram, measurement, menus, pointer, rows, traces};
use crate::document::{Document, Scale};
use crate::message::Outbox;
use crate::view_context::ViewContext;

/// The height that the rows' usual sizes are meant for, as on a 768-pixel screen.
const USUAL_HEIGHT: f32 = 690.0;
const GAP: f32 = 8.0;

pub(super) fn show(ui: &mut Ui, cx: ViewContext, document: &Document, outbox: &mut Outbox) {
    let rect = ui.available_rect_before_wrap();
    let is_pictured = crate::picture::frame(ui, rect.with_min_y(rect.top() - GAP));
    let row_scale = (rect.height() / USUAL_HEIGHT).clamp(1.0, 1.6);
    let mut scene = Scene {
        document,
        settings: cx.settings,
        lanes: hypnogram::lanes(document),
        row_scale,
        pointed_s: None,
    };
    let plot = |scale: Scale, rect: Rect| {
        (scale, Plot::new(ui, rect, document.viewport.span(scale), document.grid()))
    };

    let (mut plots, mut rest) = (Vec::new(), rect);
    if !document.viewport.is_context_whole() {
        let (whole, below) = rect.split_top_bottom_at_y(rect.top() + rows::height(&scene, Scale::Whole));
        plots.push(plot(Scale::Whole, whole));
        rest = below.with_min_y(below.top() + GAP);
    }
    if document.has_traces() {
        // However many channels there are, the traces keep half of the height unless the user gives them less.
        let usual = rows::height(&scene, Scale::Context).min(rest.height() - 0.5 * rect.height());
        let chosen = cx.settings.looks.context_share.map(|share| share.min(0.8) * rest.height());
        let height = chosen.map_or(usual, |own| own.max(rows::least_height(&scene, Scale::Context)));
        let (context, traces) = rest.split_top_bottom_at_y(rest.top() + height.round());
        plots.extend([
            plot(Scale::Context, context),
            plot(Scale::Traces, traces.with_min_y(traces.top() + GAP / 2.0)),
        ]);
    } else {
        plots.push(plot(Scale::Context, rest));
    }
    for (scale, plot) in &plots {
        let lanes = if *scale == Scale::Traces { traces::rows(plot, &scene) } else { Vec::new() };
        let response = pointer::on_plot(ui, plot, *scale, &lanes, document, outbox);
        let pointed = response.hover_pos().filter(|_| !is_pictured);
        scene.pointed_s = pointed.map(|position| plot.time_from_screen(position.x)).or(scene.pointed_s);
        menus::on_plot(&response, *scale, &lanes, cx, document, outbox);
    }
    for (scale, plot) in &plots {
        if *scale != Scale::Traces {
            rows::draw(plot, &scene, *scale);
            continue;
        }
        traces::draw(plot, &scene);
        let lanes = traces::rows(plot, &scene);
        lanes.iter().for_each(|&(track, y)| pointer::on_name(ui, plot, track, y, outbox));
        measurement::mark(plot, &lanes, document);
        if is_pictured {
            measurement::time_bar(plot, &lanes);
        } else if scene.pointed_s.is_some() {
            measurement::read_out(ui, plot, &lanes, &scene);
        }
        divider(ui, plot.area.top() - GAP / 2.0, rest, cx, outbox);
    }
}

/// Dragging the line at `y` shares out `both` between the context and the traces.
fn divider(ui: &Ui, y: f32, both: Rect, cx: ViewContext, outbox: &mut Outbox) {
    let rect = Rect::from_x_y_ranges(both.x_range(), y - 4.0..=y + 4.0);
    let response = ui.interact(rect, ui.scope_id().with("divider"), Sense::CLICK | Sense::DRAG);
    let response = response.on_hover_and_drag_cursor(CursorIcon::ResizeVertical);
    response.widget_info(|| WidgetInfo::labeled(egui::Role::Splitter, true, "Divider above the traces"));
    if response.hovered() || response.dragged() {
        ui.painter().hline(both.x_range(), y, (1.0, crate::theme::palette(ui).weak));
    }
    if response.double_clicked() {
        cx.change_settings(outbox, |settings| settings.looks.context_share = None);
    } else if let Some(position) = response.interact_pointer_pos().filter(|_| response.drag_delta().y != 0.0)
    {
        let share = ((position.y - both.top()) / both.height()).clamp(0.0, 1.0);
        cx.change_settings(outbox, |settings| settings.looks.context_share = Some(share));
    }
}
