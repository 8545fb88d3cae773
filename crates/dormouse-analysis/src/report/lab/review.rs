//! What a simulated review gains.

use dormouse_staging::Review;

use crate::design::COLOURS;
use crate::figure::{Axis, Figure, Layer, Panel, Point, Series};

/// Mean accuracy against the epochs reviewed: with learning, without it, and at random.
pub fn review_figure(review: &Review) -> Figure {
    let curves = [
        ("Least confident, learning", COLOURS[2], &review.mean.learning),
        ("Least confident, no learning", COLOURS[1], &review.mean.without_learning),
        ("At random", COLOURS[0], &review.mean.random),
    ];
    let point = |(&epochs, accuracy): (&usize, &f64)| Point::new(epochs as f64, 100.0 * accuracy);
    let lines = curves.map(|(name, colour, curve)| {
        Layer::Line(Series::new(name, colour, review.reviewed.iter().zip(curve).map(point).collect()))
    });
    let x = Axis::numbers("Epochs reviewed in each recording");
    let panel = Panel::new("", x, Axis::numbers("Mean accuracy (%)"), lines.into());
    Figure::new("review", "Simulated review", "Reviewed epochs count as right.".into(), vec![panel])
}
