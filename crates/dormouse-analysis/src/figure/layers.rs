//! Draws a panel's data.

use super::scene::Plot;
use super::text::SMALL;
use super::{Anchor, Colour, Ink, Layer, Panel, Point, Scene, Series, Shape, Text};
use crate::wording::significant;

/// A line of so few points has each of them marked, with its whisker.
const FEW_POINTS: usize = 12;
const BLOCK_OVERLAP: f32 = 0.25;

pub(super) fn draw(scene: &mut Scene, panel: &Panel, plot: &Plot) {
    for &[from, to] in &panel.shaded {
        let grey = Ink::Data([0x80; 3], 0.15);
        scene.rectangle([plot.x_at(from), plot.min[1]], [plot.x_at(to), plot.max[1]], grey);
    }
    // Every band lies behind every line.
    for layer in &panel.layers {
        if let Layer::Line(series) = layer
            && series.points.len() > FEW_POINTS
        {
            band(scene, series, plot);
        }
    }
    for layer in &panel.layers {
        match layer {
            Layer::Line(series) => line(scene, series, plot),
            Layer::Guide(series) => {
                let points: Vec<_> = layer.points().map(|point| plot.place(point.x, point.y)).collect();
                scene.line(points, 0.5, Ink::Data(series.colour, 1.0));
            }
            Layer::Bars { series, width } => {
                layer.points().for_each(|point| bar(scene, point, *width, series.colour, plot));
            }
            Layer::Means(series) => {
                let ink = Ink::Data(series.colour, 1.0);
                for point in layer.points() {
                    scene.line(point.reach().map(|y| plot.place(point.x, y)), 0.8, ink);
                    scene.dot(plot.place(point.x, point.y), 1.7, ink);
                }
            }
            Layer::Dots { colour, .. } => {
                let ink = Ink::Data(*colour, 1.0);
                layer.points().for_each(|point| scene.dot(plot.place(point.x, point.y), 1.1, ink));
            }
            Layer::Links(links) => {
                for link in links.iter().filter(|link| link.iter().all(Point::is_finite)) {
                    scene.line(
                        link.map(|point| plot.place(point.x, point.y)),
                        0.35,
                        Ink::Data([0x80; 3], 0.6),
                    );
                }
            }
            Layer::Blocks { series, blocks } => {
                for &[[left, right], [low, high]] in blocks {
                    let [top, bottom] =
                        [plot.y_at(low).min(plot.y_at(high)), plot.y_at(low).max(plot.y_at(high))];
                    // A little overlap hides the seams, and keeps the shortest bout in sight.
                    scene.rectangle(
                        [plot.x_at(left), top],
                        [plot.x_at(right) + BLOCK_OVERLAP, bottom + BLOCK_OVERLAP],
                        Ink::Data(series.colour, 1.0),
                    );
                }
            }
            Layer::Heat { rows, full, colour, unit } => heat(scene, rows, *full, *colour, unit, plot),
        }
    }
}

fn band(scene: &mut Scene, series: &Series, plot: &Plot) {
    let stretches = series.points.split(|point| !point.is_finite() || !point.error.is_finite());
    for stretch in stretches.filter(|stretch| stretch.len() > 1) {
        let edges = stretch.iter().map(|point| point.reach().map(|y| plot.place(point.x, y))).collect();
        scene.shapes.push(Shape::Band { edges, ink: Ink::Data(series.colour, 0.25) });
    }
}

fn line(scene: &mut Scene, series: &Series, plot: &Plot) {
    let ink = Ink::Data(series.colour, 1.0);
    for stretch in series.points.split(|point| !point.is_finite()) {
        let points: Vec<_> = stretch.iter().map(|point| plot.place(point.x, point.y)).collect();
        if points.len() == 1 || series.points.len() <= FEW_POINTS {
            for point in stretch {
                scene.dot(plot.place(point.x, point.y), 1.4, ink);
                if point.error.is_finite() {
                    scene.line(point.reach().map(|y| plot.place(point.x, y)), 0.7, ink);
                }
            }
        }
        if points.len() > 1 {
            scene.line(points, 1.1, ink);
        }
    }
}

fn bar(scene: &mut Scene, point: Point, width: f64, colour: Colour, plot: &Plot) {
    let corners = (plot.place(point.x - width / 2.0, 0.0), plot.place(point.x + width / 2.0, point.y));
    scene.rectangle(corners.0, corners.1, Ink::Data(colour, 0.5));
    if point.error.is_finite() {
        scene.line(point.reach().map(|y| plot.place(point.x, y)), 0.6, Ink::Text);
        for y in point.reach() {
            scene.line([-0.2, 0.2].map(|side| plot.place(point.x + side * width, y)), 0.6, Ink::Text);
        }
    }
}

fn heat(scene: &mut Scene, rows: &[Vec<f64>], full: f64, colour: Colour, unit: &str, plot: &Plot) {
    for (y, row) in rows.iter().enumerate() {
        for (x, &value) in row.iter().enumerate().filter(|(_, value)| value.is_finite()) {
            let (x, y) = (x as f64, y as f64);
            // Never so strong that the number in the cell cannot be read.
            let ink =
                Ink::Data(colour, 0.05 + 0.65 * (value / full.max(f64::MIN_POSITIVE)).clamp(0.0, 1.0) as f32);
            scene.rectangle(plot.place(x - 0.48, y - 0.48), plot.place(x + 0.48, y + 0.48), ink);
            let digits = if value < 10.0 { 2 } else { 3 };
            let text = format!("{}{unit}", significant(value, digits));
            scene.text(Text::new(text, plot.place(x, y), Anchor::Middle, SMALL));
        }
    }
}
