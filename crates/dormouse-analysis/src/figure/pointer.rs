//! The values under the pointer.

use super::scene::Plot;
use super::{Colour, Figure, Layer, Panel, Point, Position, Scene};
use crate::wording::{significant, with_error};

/// How near, in points, the pointer must come to a dot.
const REACH: f32 = 2.5;

#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct ReadOut {
    pub heading: String,
    pub lines: Vec<(Option<Colour>, String)>,
    /// The points that were read, to be marked.
    pub marks: Vec<(Colour, Position)>,
}

impl Figure {
    /// What lies at `position` in `scene`, which must be this figure's.
    pub fn read_out(&self, scene: &Scene, position: Position) -> Option<ReadOut> {
        let (panel, plot) = self.panels.iter().zip(&scene.plots).find(|(_, plot)| {
            (plot.min[0]..=plot.max[0]).contains(&position[0])
                && (plot.min[1]..=plot.floor).contains(&position[1])
        })?;
        read_dot(panel, plot, position)
            .or_else(|| read_cell(panel, plot.data_at(position)))
            .or_else(|| read_series(panel, plot, plot.data_at(position)[0]))
    }
}

fn read_dot(panel: &Panel, plot: &Plot, position: Position) -> Option<ReadOut> {
    let dots = panel.layers.iter().filter_map(|layer| match layer {
        Layer::Dots { colour, dots } => Some(dots.iter().map(move |(point, label)| (*colour, point, label))),
        _ => None,
    });
    let distance = |point: &Point| {
        let [x, y] = plot.place(point.x, point.y);
        (x - position[0]).hypot(y - position[1])
    };
    let near = dots.flatten().filter(|(_, point, _)| distance(point) < REACH);
    let (colour, point, label) = near.min_by(|a, b| distance(a.1).total_cmp(&distance(b.1)))?;
    Some(ReadOut {
        heading: label.clone(),
        lines: vec![(Some(colour), if plot.sideways { &panel.x } else { &panel.y }.reading(point.y))],
        marks: vec![(colour, plot.place(point.x, point.y))],
    })
}

fn read_cell(panel: &Panel, [x, y]: [f64; 2]) -> Option<ReadOut> {
    panel.layers.iter().find_map(|layer| {
        let Layer::Heat { rows, unit, .. } = layer else { return None };
        let value =
            rows.get(y.round() as usize)?.get(x.round() as usize).filter(|value| value.is_finite())?;
        Some(ReadOut {
            heading: format!("{} → {}", panel.y.reading(y), panel.x.reading(x)),
            lines: vec![(None, format!("{}{unit}", significant(*value, 4)))],
            marks: Vec::new(),
        })
    })
}

fn read_series(panel: &Panel, plot: &Plot, x: f64) -> Option<ReadOut> {
    let (places, values) = if plot.sideways { (&panel.y, &panel.x) } else { (&panel.x, &panel.y) };
    let nearest = |layer: &Layer| layer.points().min_by(|a, b| (a.x - x).abs().total_cmp(&(b.x - x).abs()));
    let data = panel.layers.iter().filter(|layer| !matches!(layer, Layer::Guide(_)));
    let read: Vec<_> = data.filter_map(|layer| Some((layer.series()?, nearest(layer)?))).collect();
    let at = read.iter().map(|(_, point)| point.x).min_by(|a, b| (a - x).abs().total_cmp(&(b - x).abs()))?;
    let mut out =
        ReadOut { heading: places.reading(at), lines: vec![(None, values.label.clone())], marks: Vec::new() };
    for (series, point) in read.into_iter().filter(|(_, point)| places.reading(point.x) == places.reading(at))
    {
        let [middle, low, high] =
            [point.y, point.reach()[0], point.reach()[1]].map(|own| significant(own, 3));
        let value = if point.skew.abs() > 0.0 {
            format!("{middle} ({low} to {high})")
        } else {
            with_error(point.y, point.error)
        };
        let separator = if series.name.is_empty() { "" } else { ": " };
        out.lines.push((Some(series.colour), format!("{}{separator}{value}", series.name)));
        out.marks.push((series.colour, plot.place(point.x, point.y)));
    }
    let differing =
        panel.significance.iter().filter(|row| row.spans.iter().any(|&[a, b]| a <= at && at <= b));
    out.lines.extend(differing.map(|row| (None, format!("{} differ", row.label))));
    Some(out)
}
