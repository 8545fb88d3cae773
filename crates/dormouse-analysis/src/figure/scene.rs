//! A figure laid out as plain shapes, in points from its top left corner.

use super::Colour;
use super::axis::Ruler;

pub type Position = [f32; 2];

#[derive(Clone, Debug, Default)]
pub struct Scene {
    pub size: [f32; 2],
    /// From back to front.
    pub shapes: Vec<Shape>,
    /// One for each panel.
    pub(super) plots: Vec<Plot>,
}

/// Inks other than data's are named by their use, so that a window can follow its theme.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Ink {
    Text,
    Weak,
    Faint,
    /// A colour and its opacity.
    Data(Colour, f32),
}

#[derive(Clone, Debug, PartialEq)]
pub enum Shape {
    Line {
        points: Vec<Position>,
        width: f32,
        ink: Ink,
    },
    /// The area between the first and the second of each pair.
    Band {
        edges: Vec<[Position; 2]>,
        ink: Ink,
    },
    Rectangle {
        min: Position,
        max: Position,
        ink: Ink,
    },
    Dot {
        centre: Position,
        radius: f32,
        ink: Ink,
    },
    Text(Text),
}

#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Text {
    pub text: String,
    /// Halfway up the line of text, at its anchor.
    pub at: Position,
    pub anchor: Anchor,
    pub size: f32,
    pub bold: bool,
    /// Reads from bottom to top.
    pub upright: bool,
    pub ink: Ink,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Anchor {
    Start,
    Middle,
    End,
}

/// Where a panel's data is drawn.
#[derive(Clone, Debug)]
pub(super) struct Plot {
    pub min: Position,
    pub max: Position,
    /// The height of the x axis, which lies below any significance bars.
    pub floor: f32,
    pub x: Ruler,
    pub y: Ruler,
    pub sideways: bool,
}

impl Plot {
    pub(super) fn x_at(&self, x: f64) -> f32 {
        self.min[0] + self.x.fraction(x) * (self.max[0] - self.min[0])
    }

    pub(super) fn y_at(&self, y: f64) -> f32 {
        self.max[1] - self.y.fraction(y) * (self.max[1] - self.min[1])
    }

    /// The position of a point of data.
    pub(super) fn place(&self, x: f64, y: f64) -> Position {
        if self.sideways { [self.x_at(y), self.y_at(x)] } else { [self.x_at(x), self.y_at(y)] }
    }

    /// The inverse of [`Self::place`].
    pub(super) fn data_at(&self, [left, top]: Position) -> [f64; 2] {
        let x = self.x.value((left - self.min[0]) / (self.max[0] - self.min[0]));
        let y = self.y.value((self.max[1] - top) / (self.max[1] - self.min[1]));
        if self.sideways { [y, x] } else { [x, y] }
    }
}

impl Text {
    pub(super) fn new(text: impl Into<String>, at: Position, anchor: Anchor, size: f32) -> Self {
        Self { text: text.into(), at, anchor, size, bold: false, upright: false, ink: Ink::Text }
    }
}

impl Scene {
    pub(super) fn line(&mut self, points: impl Into<Vec<Position>>, width: f32, ink: Ink) {
        self.shapes.push(Shape::Line { points: points.into(), width, ink });
    }

    /// Between any two opposite corners.
    pub(super) fn rectangle(&mut self, a: Position, b: Position, ink: Ink) {
        let (min, max) = ([a[0].min(b[0]), a[1].min(b[1])], [a[0].max(b[0]), a[1].max(b[1])]);
        self.shapes.push(Shape::Rectangle { min, max, ink });
    }

    pub(super) fn dot(&mut self, centre: Position, radius: f32, ink: Ink) {
        self.shapes.push(Shape::Dot { centre, radius, ink });
    }

    pub(super) fn text(&mut self, text: Text) {
        if !text.text.is_empty() {
            self.shapes.push(Shape::Text(text));
        }
    }
}
