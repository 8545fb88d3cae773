//! Sets a figure's title, panels, axes, legends and caption on the page.

use std::collections::BTreeSet;

use super::axis::Ruler;
use super::scene::Plot;
use super::text::{BOLD_WIDTH, HEADING, LABEL, SMALL, TINY, TITLE, fitted, width, wrapped};
use super::{Anchor, Figure, Ink, Layer, Panel, Point, Position, Scene, Text, layers};

const MARGIN: f32 = 6.0;
const GUTTER: f32 = 12.0;
const NARROWEST_PANEL: f32 = 135.0;
const LINE: f32 = 9.0;
const TICK: f32 = 2.5;
const AXIS_STROKE: f32 = 0.6;
const SWATCH: f32 = 9.0;
const MEAN_ROW: f32 = 5.0;
const SIGNIFICANCE_ROW: f32 = 6.5;

/// The room given to one panel.
#[derive(Clone, Copy)]
struct Cell {
    left: f32,
    top: f32,
    width: f32,
    /// From the cell's left edge to the plot.
    indent: f32,
}

impl Figure {
    /// Lays the figure out `page_width` points wide, with plots `plot_height` points high.
    pub fn lay_out(&self, page_width: f32, plot_height: f32) -> Scene {
        let mut scene = Scene::default();
        let room = (page_width - 2.0 * MARGIN).max(NARROWEST_PANEL);
        let mut top = MARGIN;
        for line in wrapped(&self.title, TITLE * BOLD_WIDTH, room) {
            scene.text(Text { bold: true, ..Text::new(line, [MARGIN, top + 5.0], Anchor::Start, TITLE) });
            top += 12.0;
        }
        let columns = self.columns.min(((room + GUTTER) / (NARROWEST_PANEL + GUTTER)) as usize).max(1);
        let width = (room + GUTTER) / columns as f32 - GUTTER;
        let indents = self.panels.iter().map(|panel| indent(panel, plot_height));
        let indent = indents.fold(0.0, f32::max).min(0.45 * width);
        for row in self.panels.chunks(columns) {
            let cell = Cell { left: MARGIN, top: top + 5.0, width, indent };
            top = set_row(&mut scene, row, cell, plot_height, self.panels.len() > 1);
        }
        top += 3.0;
        for line in wrapped(&self.caption, SMALL, room) {
            scene.text(Text { ink: Ink::Weak, ..Text::new(line, [MARGIN, top + 4.5], Anchor::Start, SMALL) });
            top += LINE;
        }
        scene.size = [room + 2.0 * MARGIN, top + MARGIN];
        scene
    }
}

/// Sets panels side by side with their plots level, and returns where the row ends.
fn set_row(scene: &mut Scene, row: &[Panel], first: Cell, plot_height: f32, lettered: bool) -> f32 {
    let cell = |column: usize| Cell { left: first.left + column as f32 * (first.width + GUTTER), ..first };
    let mut plot_top = first.top;
    for (column, panel) in row.iter().enumerate() {
        let letter = if lettered { ('A'..='Z').nth(scene.plots.len() + column) } else { None };
        plot_top = plot_top.max(set_heading(scene, panel, cell(column), letter) + 5.0);
    }
    let most_categories = row.iter().map(|panel| panel.y.categories.len()).max().unwrap_or(0);
    let most_means =
        row.iter().map(|panel| panel.layers.iter().filter(|layer| matches!(layer, Layer::Means(_))).count());
    let category_height = LINE.max(most_means.max().unwrap_or(0) as f32 * MEAN_ROW);
    let plot_height = plot_height.max(most_categories as f32 * category_height);
    let strip = match row.iter().map(|panel| panel.significance.len()).max() {
        Some(rows @ 1..) => rows as f32 * SIGNIFICANCE_ROW + 8.0,
        _ => 0.0,
    };
    let floor = plot_top + plot_height + strip;
    for (column, panel) in row.iter().enumerate() {
        let cell = cell(column);
        let plot = Plot {
            min: [cell.left + cell.indent, plot_top],
            max: [cell.left + cell.width - 4.0, plot_top + plot_height],
            floor,
            x: x_ruler(panel, cell.width - cell.indent),
            y: y_ruler(panel, plot_height),
            sideways: panel.is_sideways(),
        };
        layers::draw(scene, panel, &plot);
        set_significance(scene, panel, &plot, cell);
        set_x_axis(scene, panel, &plot);
        set_y_axis(scene, panel, &plot, cell);
        scene.plots.push(plot);
    }
    floor + if row.iter().all(|panel| panel.x.label.is_empty()) { 15.0 } else { 25.0 }
}

/// Sets the letter, title and legend, and returns where they end.
fn set_heading(scene: &mut Scene, panel: &Panel, cell: Cell, letter: Option<char>) -> f32 {
    let bold =
        |text, left| Text { bold: true, ..Text::new(text, [left, cell.top + 5.0], Anchor::Start, HEADING) };
    let (start, end) = (cell.left + 12.0, cell.left + cell.width);
    scene.text(bold(letter.map(String::from).unwrap_or_default(), cell.left));
    scene.text(bold(fitted(&panel.title, HEADING * BOLD_WIDTH, end - start), start));
    let [mut left, mut bottom]: Position = [end, cell.top + 11.0];
    let mut listed = BTreeSet::from([""]);
    for layer in &panel.layers {
        let Some(series) = layer.series().filter(|series| listed.insert(&series.name)) else { continue };
        let name = fitted(&series.name, SMALL, end - start - SWATCH);
        let needed = SWATCH + width(&name, SMALL);
        if left + needed > end {
            [left, bottom] = [start, bottom + LINE];
        }
        let middle = bottom - LINE / 2.0;
        let half = if matches!(layer, Layer::Bars { .. } | Layer::Blocks { .. }) { 2.5 } else { 0.9 };
        let ink = Ink::Data(series.colour, 1.0);
        scene.rectangle([left, middle - half], [left + SWATCH - 2.5, middle + half], ink);
        scene.text(Text::new(name, [left + SWATCH, middle], Anchor::Start, SMALL));
        left += needed + 6.0;
    }
    bottom
}

/// Every value that the axis of values has to cover.
fn values(panel: &Panel) -> impl Iterator<Item = f64> + '_ {
    let has_bars = panel.layers.iter().any(|layer| matches!(layer, Layer::Bars { .. }));
    points(panel).flat_map(|point| point.reach()).chain(has_bars.then_some(0.0))
}

fn points(panel: &Panel) -> impl Iterator<Item = Point> + '_ {
    panel.layers.iter().flat_map(Layer::points)
}

fn x_ruler(panel: &Panel, length: f32) -> Ruler {
    let most_ticks = f64::from(length / 17.0).min(9.0);
    match panel.is_sideways() {
        true => panel.x.fit(values(panel), most_ticks / 1.5, true),
        false => panel.x.fit(points(panel).map(|point| point.x), most_ticks, false),
    }
}

fn y_ruler(panel: &Panel, length: f32) -> Ruler {
    let mut ruler = panel.y.fit(values(panel), f64::from(length / 14.0).min(7.0), true);
    if panel.y.has_categories() {
        ruler.ends.reverse();
    }
    ruler
}

fn widest_tick(ruler: &Ruler) -> f32 {
    ruler.ticks.iter().map(|(_, text)| width(text, SMALL)).fold(0.0, f32::max)
}

fn indent(panel: &Panel, plot_height: f32) -> f32 {
    let label_lines = wrapped(&panel.y.label, LABEL, plot_height + 16.0).len() as f32;
    let axis = label_lines * LINE + widest_tick(&y_ruler(panel, plot_height)) + TICK + 5.0;
    panel.significance.iter().map(|row| width(&row.label, TINY) + 3.0).fold(axis, f32::max)
}

fn set_x_axis(scene: &mut Scene, panel: &Panel, plot: &Plot) {
    let (floor, length) = (plot.floor, plot.max[0] - plot.min[0]);
    scene.line([[plot.min[0], floor], [plot.max[0], floor]], AXIS_STROKE, Ink::Text);
    let room = length / plot.x.ticks.len().max(1) as f32 - 1.0;
    let size = if widest_tick(&plot.x) > room { TINY } else { SMALL };
    for (value, text) in &plot.x.ticks {
        let x = plot.x_at(*value);
        let text = if panel.x.has_categories() { fitted(text, size, room) } else { text.clone() };
        scene.line([[x, floor], [x, floor + TICK]], AXIS_STROKE, Ink::Text);
        scene.text(Text::new(text, [x, floor + 8.0], Anchor::Middle, size));
    }
    let centre = [plot.min[0] + length / 2.0, floor + 18.0];
    scene.text(Text::new(fitted(&panel.x.label, LABEL, length + 16.0), centre, Anchor::Middle, LABEL));
}

fn set_y_axis(scene: &mut Scene, panel: &Panel, plot: &Plot, cell: Cell) {
    let (left, length) = (plot.min[0], plot.max[1] - plot.min[1]);
    scene.line([plot.min, [left, plot.max[1]]], AXIS_STROKE, Ink::Text);
    let label = wrapped(&panel.y.label, LABEL, length + 16.0);
    let room = (cell.indent - label.len() as f32 * LINE - TICK - 5.0).min(widest_tick(&plot.y));
    for (value, text) in &plot.y.ticks {
        let y = plot.y_at(*value);
        let text = if panel.y.has_categories() { fitted(text, SMALL, room) } else { text.clone() };
        scene.line([[left - TICK, y], [left, y]], AXIS_STROKE, Ink::Text);
        scene.text(Text::new(text, [left - TICK - 1.5, y], Anchor::End, SMALL));
    }
    for (index, line) in label.into_iter().rev().enumerate() {
        let at = [left - TICK - 5.0 - room - (index as f32 + 0.5) * LINE, plot.min[1] + length / 2.0];
        scene.text(Text { upright: true, ..Text::new(line, at, Anchor::Middle, LABEL) });
    }
}

fn set_significance(scene: &mut Scene, panel: &Panel, plot: &Plot, cell: Cell) {
    for (index, row) in panel.significance.iter().enumerate() {
        let y = plot.max[1] + 8.5 + index as f32 * SIGNIFICANCE_ROW;
        let label = fitted(&row.label, TINY, cell.indent - 3.0);
        scene.text(Text::new(label, [plot.min[0] - 3.0, y], Anchor::End, TINY));
        scene.line([[plot.min[0], y], [plot.max[0], y]], 0.5, Ink::Faint);
        for &[from, to] in &row.spans {
            for (colour, edge) in row.colours.into_iter().zip([y - 1.5, y + 1.5]) {
                scene.rectangle([plot.x_at(from), y], [plot.x_at(to), edge], Ink::Data(colour, 1.0));
            }
        }
    }
}
