//! One description of a figure, for files and for the window alike.
//!
//! A [`Figure`] says what to show. [`Figure::lay_out`] turns it into a [`Scene`] of plain shapes, which
//! [`Figure::encode`] writes as SVG, PDF or PNG and which a window can paint and point at.

mod axis;
mod export;
mod fonts;
mod layers;
mod layout;
mod pointer;
mod scene;
mod svg;
mod text;

pub use axis::Axis;
pub use export::Format;
pub use fonts::{SystemFont, no_font_for};
pub use pointer::ReadOut;
pub use scene::{Anchor, Ink, Position, Scene, Shape, Text};
pub(crate) use svg::escaped;

/// sRGB.
pub type Colour = [u8; 3];

#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Figure {
    /// The stem of its files' names.
    pub name: String,
    pub title: String,
    /// What is shown, with n and the tests.
    pub caption: String,
    /// Panels in a row, where there is room for them.
    pub columns: usize,
    pub panels: Vec<Panel>,
}

#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Panel {
    pub title: String,
    pub x: Axis,
    pub y: Axis,
    /// From back to front. Their names make up the legend, each once.
    pub layers: Vec<Layer>,
    /// Rows of bars between the plot and its x axis.
    pub significance: Vec<Significance>,
    /// Stretches of x with a grey ground, such as the dark phase.
    pub shaded: Vec<[f64; 2]>,
}

#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Layer {
    /// Errors are drawn as a band, or as whiskers if the points are few. A point that is not finite breaks the line.
    Line(Series),
    /// A thin line to compare with, such as chance.
    Guide(Series),
    /// Bars from zero, with whiskers. They lie on their side when only the y axis has categories.
    Bars { series: Series, width: f64 },
    /// Marks with whiskers, on an axis that need not reach zero. They lie on their side as bars do.
    Means(Series),
    /// Each point under its own label, such as an animal's name.
    Dots { colour: Colour, dots: Vec<(Point, String)> },
    /// `rows[y][x]` on two axes of categories, from blank at zero to `colour` at `full`.
    Heat { rows: Vec<Vec<f64>>, full: f64, colour: Colour, unit: String },
    /// Thin lines that join one subject's values.
    Links(Vec<[Point; 2]>),
    /// Rectangles as `[x, y]` ranges, in the colour of a series that has no points. The axes must include them.
    Blocks { series: Series, blocks: Vec<[[f64; 2]; 2]> },
}

#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Series {
    pub name: String,
    pub colour: Colour,
    pub points: Vec<Point>,
}

/// On an axis of categories, category `i` is at `i`.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Point {
    pub x: f64,
    pub y: f64,
    /// How far the band or whisker reaches either way; NaN for none.
    pub error: f64,
    /// How far above `y` the middle of that band or whisker lies.
    skew: f64,
}

/// Where along x two series differ.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Significance {
    pub label: String,
    pub colours: [Colour; 2],
    pub spans: Vec<[f64; 2]>,
}

impl Figure {
    /// Its panels are set in two columns, or in three where that fills the rows better.
    pub fn new(name: &str, title: impl Into<String>, caption: String, panels: Vec<Panel>) -> Self {
        let columns = if matches!(panels.len(), 0..=2 | 4) { 2 } else { 3 };
        Self { name: name.to_owned(), title: title.into(), caption, columns, panels }
    }
}

impl Panel {
    pub fn new(title: impl Into<String>, x: Axis, y: Axis, layers: Vec<Layer>) -> Self {
        Self { title: title.into(), x, y, layers, significance: Vec::new(), shaded: Vec::new() }
    }

    /// Whether values run along x, and each point's `x` is its place on the y axis.
    fn is_sideways(&self) -> bool {
        let has_blocks = self.layers.iter().any(|layer| matches!(layer, Layer::Blocks { .. }));
        self.y.has_categories() && !self.x.has_categories() && !has_blocks
    }
}

impl Layer {
    fn series(&self) -> Option<&Series> {
        match self {
            Self::Line(series)
            | Self::Guide(series)
            | Self::Means(series)
            | Self::Bars { series, .. }
            | Self::Blocks { series, .. } => Some(series),
            Self::Dots { .. } | Self::Heat { .. } | Self::Links(_) => None,
        }
    }

    /// The finite points.
    fn points(&self) -> impl Iterator<Item = Point> + '_ {
        let dots = if let Self::Dots { dots, .. } = self { dots.as_slice() } else { &[] };
        let own = self.series().into_iter().flat_map(|series| &series.points);
        own.chain(dots.iter().map(|(point, _)| point)).copied().filter(Point::is_finite)
    }
}

impl Series {
    pub fn new(name: impl Into<String>, colour: Colour, points: Vec<Point>) -> Self {
        Self { name: name.into(), colour, points }
    }
}

impl Point {
    pub fn new(x: f64, y: f64) -> Self {
        Self::with_error(x, y, f64::NAN)
    }

    pub fn with_error(x: f64, y: f64, error: f64) -> Self {
        Self { x, y, error, skew: 0.0 }
    }

    /// With an interval that need not reach as far down as up.
    pub(crate) fn between(x: f64, y: f64, [low, high]: [f64; 2]) -> Self {
        Self { x, y, error: (high - low) / 2.0, skew: f64::midpoint(low, high) - y }
    }

    fn is_finite(&self) -> bool {
        self.x.is_finite() && self.y.is_finite()
    }

    /// The lowest and highest y that the point and its error cover.
    fn reach(&self) -> [f64; 2] {
        if self.error.is_finite() {
            [-self.error, self.error].map(|side| self.y + self.skew + side)
        } else {
            [self.y; 2]
        }
    }
}

impl Significance {
    pub fn new(label: impl Into<String>, colours: [Colour; 2], spans: Vec<[f64; 2]>) -> Self {
        Self { label: label.into(), colours, spans }
    }
}

#[cfg(test)]
mod tests;
