//! What shows while something trains: how far it is, a way to stop it, and the loss of each network.

use dormouse_analysis::figure::{Axis, Figure, Layer, Panel, Point, Series};
use dormouse_core::{LossCurve, Progress};
use egui::{Ui, vec2};

use crate::analyse::chart::Chart;
use crate::theme::palette;
use crate::widgets;

pub(super) fn show(ui: &mut Ui, progress: &Progress) {
    ui.add_space(14.0);
    ui.horizontal(|ui| {
        widgets::meter(ui, progress.fraction(), 280.0, palette(ui).accent);
        if ui.button("Stop").clicked() {
            progress.cancel();
        }
        ui.label(progress.message());
    });
    ui.weak("You can go on scoring meanwhile.");
    let curves = progress.curves();
    if !curves.is_empty() {
        let figure = losses(&curves, ui);
        ui.add_space(10.0);
        Chart::new(&figure, vec2(ui.available_width(), 240.0)).show(ui, &figure);
    }
}

fn losses(curves: &[LossCurve], ui: &Ui) -> Figure {
    let line = |curve: &LossCurve| {
        let points = curve.points();
        let is_running = points.last().is_none_or(|[done, _]| *done < 0.98);
        let (name, colour) =
            if is_running { ("Training now", palette(ui).accent) } else { ("Finished", palette(ui).weak) };
        let points = points.into_iter().map(|[done, loss]| Point::new(100.0 * f64::from(done), loss.into()));
        Layer::Line(Series::new(name, [colour.r(), colour.g(), colour.b()], points.collect()))
    };
    let x = Axis::numbers("Share of a network's training (%)").including(0.0, 100.0);
    let y = Axis::numbers("Loss").including(0.0, 0.1);
    let caption =
        "There is a network for each split and each set of channels. Its loss should fall and level off.";
    let mut figure = Figure::new(
        "loss",
        "Loss on the training epochs",
        caption.into(),
        vec![Panel::new("", x, y, curves.iter().map(line).collect())],
    );
    figure.columns = 1;
    figure
}
