//! Reading values off the traces: under the pointer, and over a stretch that was dragged.

use egui::{Align2, Grid, Rangef, Rect, RichText, Sense, Stroke, Ui, WidgetInfo, pos2, vec2};
use egui_plot::Line;

use super::plot::Plot;
use super::{Scene, pointer, spectrum, waveform};
use crate::document::Document;
use crate::theme::{palette, plot_font};
use crate::widgets;

/// The time and the value of the sample under the pointer.
pub(super) fn read_out(ui: &Ui, plot: &Plot, lanes: &[(usize, Rangef)], scene: &Scene) {
    let Some(position) = ui.ctx().pointer_hover_pos().filter(|position| plot.area.contains(*position)) else {
        return;
    };
    let Some((index, y)) = pointer::lane_at(lanes, position.y) else { return };
    let track = &scene.document.tracks[index];
    let sample = track.lead.sample_at(plot.time_from_screen(position.x));
    let time = scene.document.clock(scene.settings).exact_reading(sample as f64 / track.lead.rate_hz());
    let value = track.trace.as_ref().map(|trace| trace.sample(sample)).filter(|value| value.is_finite());
    let text = value.map_or(time.clone(), |value| format!("{time}   {}", track.amplitude(value)));
    let galley = plot.inside.layout_no_wrap(text.clone(), plot_font(), plot.palette.text);
    let fits_right = position.x + galley.size().x + 12.0 < plot.area.right();
    let (anchor, x) =
        if fits_right { (Align2::LEFT_TOP, position.x + 8.0) } else { (Align2::RIGHT_TOP, position.x - 8.0) };
    let rect = anchor.anchor_size(pos2(x, y.min + 3.0), galley.size());
    plot.inside.rect_filled(rect.expand2(vec2(4.0, 2.0)), 3.0, plot.palette.panel);
    plot.inside.galley(rect.min, galley, plot.palette.text);
    let label = ui.interact(rect, ui.scope_id().with("read-out"), Sense::hover());
    label.widget_info(|| WidgetInfo::labeled(egui::Role::Label, true, &text));
}

/// Shades the stretch that is measured.
pub(super) fn mark(plot: &Plot, lanes: &[(usize, Rangef)], document: &Document) {
    let Some((track, span, _)) = document.measurement() else { return };
    let Some(&(_, y)) = lanes.iter().find(|(index, _)| std::ptr::eq(&document.tracks[*index], track)) else {
        return;
    };
    let x = Rangef::new(plot.screen_from_time(span.start_s), plot.screen_from_time(span.end_s));
    plot.fill(x, y, plot.palette.accent.gamma_multiply(0.18));
    for edge in [x.min, x.max] {
        plot.inside.vline(edge, y, Stroke::new(1.0, plot.palette.accent));
    }
}

/// A scale bar for time, which a picture needs once its axis is cropped away.
pub(super) fn time_bar(plot: &Plot, lanes: &[(usize, Rangef)]) {
    let Some((_, y)) = lanes.last() else { return };
    let seconds = waveform::round_down(plot.span.length_s() / 8.0);
    let (right, width) = (plot.area.center().x, (seconds / plot.span.length_s()) as f32 * plot.area.width());
    let back = Rect::from_x_y_ranges(right - width - 5.0..=right + 5.0, y.max - 26.0..=y.max - 3.0);
    plot.inside.rect_filled(back, 3.0, plot.palette.page);
    plot.inside.hline(right - width..=right, y.max - 8.0, Stroke::new(2.0, plot.palette.text));
    let above = pos2(right - width / 2.0, y.max - 10.0);
    plot.inside.text(
        above,
        Align2::CENTER_BOTTOM,
        format!("{} s", seconds as f32),
        plot_font(),
        plot.palette.text,
    );
}

/// The side panel's part, in the place of the epoch's spectrum. Returns whether a stretch is measured.
pub(super) fn show(ui: &mut Ui, document: &Document, height: f32) -> bool {
    let Some((track, span, found)) = document.measurement() else { return false };
    widgets::section(ui, &format!("Measured on {}", track.title()));
    let values = [
        ("Duration", Some(format!("{:.3} s", span.length_s()))),
        ("As one wave", Some(format!("{:.2} Hz", span.length_s().recip()))),
        ("Peak to peak", found.peak_to_peak.map(|size| track.amplitude(size))),
        ("Strongest at", found.peak_hz.map(|hz| format!("{hz:.1} Hz"))),
    ];
    Grid::new("measured").min_row_height(15.0).min_col_width(92.0).spacing([8.0, 2.0]).show(ui, |ui| {
        for (name, value) in values {
            ui.weak(name);
            ui.label(value.unwrap_or("–".to_owned()));
            ui.end_row();
        }
    });
    let top_hz =
        (track.lead.rate_hz() / 2.0).min(spectrum::USUAL_TOP_HZ.max(1.5 * found.peak_hz.unwrap_or(0.0)));
    let high_db = found.spectrum.iter().map(|[_, db]| *db).fold(f64::MIN, f64::max);
    if !found.spectrum.is_empty() {
        let (plot, ink) =
            (spectrum::plot(ui, "measured spectrum", track.lead.unit(), height), palette(ui).accent);
        plot.default_x_bounds(0.0, top_hz).default_y_bounds(high_db - 45.0, high_db + 5.0).show(ui, |plot| {
            plot.line(Line::new("Stretch", found.spectrum.clone()).stroke((1.5, ink)));
        });
    }
    let filters = Some(track.filters()).filter(|text| !text.is_empty()).unwrap_or("unfiltered".to_owned());
    ui.label(RichText::new(format!("dB against Hz, as shown: {filters}")).small().weak());
    true
}
