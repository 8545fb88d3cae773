//! The figures that set the entries of one question side by side.

use dormouse_core::Stage;
use dormouse_staging::{Evaluation, Metric, Question, Spread};

use super::Contest;
use crate::design::COLOURS;
use crate::figure::{Axis, Figure, Layer, Panel, Point, Series};

const GREY: [u8; 3] = COLOURS[0];
const PALE: [u8; 3] = [0xB4, 0xB8, 0xC0];

pub(super) fn point(place: f64, spread: Option<Spread>) -> Point {
    Point::with_error(
        place,
        spread.map_or(f64::NAN, |own| own.mean),
        spread.and_then(|own| own.sd).unwrap_or(f64::NAN),
    )
}

/// Longer names than this need wider panels.
const LONGEST_NAME: usize = 16;

/// The corner of a ROC plot in which good curves differ: up to this false and from this true positive rate.
const CORNER: [f64; 2] = [0.2, 0.8];

/// The same line in steps so short that it can be cut anywhere.
fn finely(points: &[(f64, f64)]) -> impl Iterator<Item = (f64, f64)> {
    const STEP: f64 = 0.002;
    points.array_windows().flat_map(|&[(x, y), (to_x, to_y)]| {
        let steps = ((to_x - x).max(to_y - y) / STEP).ceil().max(1.0) as u32;
        (1..=steps)
            .map(move |step| f64::from(step) / f64::from(steps))
            .map(move |share| (x + share * (to_x - x), y + share * (to_y - y)))
    })
}

fn share_axis(metric: Metric) -> Axis {
    Axis::numbers(metric.title())
        .including(0.95, 1.0)
        .within(if metric == Metric::Kappa { -1.0 } else { 0.0 }, 1.0)
}

impl Contest<'_> {
    pub(super) fn figures(&self) -> Vec<Figure> {
        let by_split = (self.splits().len() > 1).then(|| self.by_split());
        [self.roomy(self.overall()), self.roomy(self.by_stage()), self.rocs()]
            .into_iter()
            .chain(by_split)
            .chain([self.confusions()])
            .collect()
    }

    fn figure(&self, file: &str, title: &str, caption: &str, panels: Vec<Panel>) -> Figure {
        let (shown, split) = (self.shown(), self.splits().pop());
        let (method, subjects) =
            shown.first().map_or(("", 0), |(_, own)| (own.method.as_str(), own.subjects.len()));
        let learner = self.entries.first().and_then(|(finding, _)| finding.learner);
        let learner = if self.question == Question::Learners { None } else { learner };
        let learner = learner.map(|learner| format!("{learner} and ")).unwrap_or_default();
        let caution =
            split.and_then(|split| split.caution()).map(|own| format!(" {own}")).unwrap_or_default();
        let caption = format!("{caption} Measured with {learner}{method}; n = {subjects}.{caution}");
        Figure::new(&self.file(file), format!("{}: {title}", self.question), caption, panels)
    }

    /// For a figure with the entries' names on its axes.
    fn roomy(&self, figure: Figure) -> Figure {
        let is_long = |name: &&str| name.chars().count() > LONGEST_NAME;
        Figure { columns: if self.names().iter().any(is_long) { 2 } else { figure.columns }, ..figure }
    }

    fn entry_axis(&self) -> Axis {
        Axis::categories("", self.shown().into_iter().map(|(name, _)| name))
    }

    fn means(&self, offset: f64, spread: impl Fn(&Evaluation) -> Option<Spread>) -> Vec<Point> {
        (0..)
            .zip(self.shown())
            .map(|(place, (_, own))| point(f64::from(place) + offset, spread(own)))
            .collect()
    }

    fn overall(&self) -> Figure {
        let panel = |metric: Metric| {
            let of_entry = |(place, (_, own)): (i32, (&str, &Evaluation))| {
                let dot = |(subject, figures): &(String, dormouse_staging::Figures)| {
                    Some((Point::new(f64::from(place) + 0.25, figures.value(metric)?), subject.clone()))
                };
                own.subjects.iter().filter_map(dot).collect::<Vec<_>>()
            };
            let dots =
                Layer::Dots { colour: PALE, dots: (0..).zip(self.shown()).flat_map(of_entry).collect() };
            let means = Layer::Means(Series::new("", COLOURS[1], self.means(-0.1, |own| own.spread(metric))));
            Panel::new(metric.title(), share_axis(metric), self.entry_axis(), vec![dots, means])
        };
        let seconds = self.means(0.0, |own| Spread::of(own.training_s.iter().copied()));
        let is_trained = seconds.iter().any(|point| point.y.is_finite());
        let bars = Layer::Bars { series: Series::new("", GREY, seconds), width: 0.6 };
        let time = is_trained.then(|| {
            Panel::new(
                "Training time",
                Axis::numbers("Seconds for each split").within(0.0, f64::MAX),
                self.entry_axis(),
                vec![bars],
            )
        });
        let panels = [Metric::Accuracy, Metric::Kappa].map(panel).into_iter().chain(time).collect();
        self.figure(
            "overall",
            "agreement with people's scores",
            "Mean ± SD, with a dot for each subject.",
            panels,
        )
    }

    fn by_stage(&self) -> Figure {
        let panel = |metric: fn(Stage) -> Metric| {
            let layer = |(index, &stage): (usize, &Stage)| {
                let offset = 0.75 * ((index as f64 + 0.5) / self.stages.len() as f64 - 0.5);
                Layer::Means(Series::new(
                    stage.name(),
                    (self.stage_colour)(stage),
                    self.means(offset, |own| own.spread(metric(stage))),
                ))
            };
            let title = metric(Stage::Wake).title();
            Panel::new(
                title,
                share_axis(metric(Stage::Wake)),
                self.entry_axis(),
                self.stages.iter().enumerate().map(layer).collect(),
            )
        };
        self.figure(
            "stages",
            "each stage against the rest",
            "Mean ± SD of the subjects.",
            Metric::OF_STAGE.map(panel).to_vec(),
        )
    }

    fn rocs(&self) -> Figure {
        let panel = |stage: Stage, is_corner: bool| {
            let [right, bottom] = if is_corner { CORNER } else { [1.0, 0.0] };
            let curve = |(name, own): (&str, &Evaluation)| {
                let roc = own.roc(stage);
                let mut points: Vec<(f64, f64)> = [(0.0, 0.0)].into_iter().chain(roc.points()).collect();
                if is_corner {
                    points = finely(&points).filter(|&(x, y)| x <= right && y >= bottom).collect();
                }
                let label = if is_corner { String::new() } else { format!("{name} {:.3}", roc.area()?) };
                Some(Layer::Line(Series::new(
                    label,
                    self.colour(name),
                    points.into_iter().map(|(x, y)| Point::new(x, y)).collect(),
                )))
            };
            let chance = (!is_corner).then(|| {
                Layer::Guide(Series::new("", PALE, vec![Point::new(0.0, 0.0), Point::new(1.0, 1.0)]))
            });
            Panel::new(
                if is_corner { format!("{stage}, the upper left corner") } else { stage.to_string() },
                Axis::numbers("False positive rate").including(0.0, right),
                Axis::numbers("True positive rate").including(bottom, 1.0).within(0.0, 1.0),
                chance.into_iter().chain(self.shown().into_iter().filter_map(curve)).collect(),
            )
        };
        let panels = [false, true]
            .into_iter()
            .flat_map(|is_corner| self.stages.iter().map(move |&stage| (stage, is_corner)));
        let caption = "The mean of the subjects' curves, with the mean AUC after each name.";
        self.figure(
            "roc",
            "ROC curves",
            caption,
            panels.map(|(stage, is_corner)| panel(stage, is_corner)).collect(),
        )
    }

    fn by_split(&self) -> Figure {
        let splits = self.splits();
        let panel = |metric: Metric, title: String| {
            let line = |name: &str| {
                let own = self.entries.iter().filter(|(finding, _)| finding.name == name);
                let place = |split| splits.iter().position(|&own| own == split).unwrap_or(0) as f64;
                let points = own.map(|(finding, own)| {
                    Point::new(
                        place(finding.split),
                        own.spread(metric).map_or(f64::NAN, |spread| spread.mean),
                    )
                });
                Layer::Line(Series::new(name, self.colour(name), points.collect()))
            };
            Panel::new(
                title,
                Axis::categories("Split", &splits),
                share_axis(metric),
                self.names().into_iter().map(line).collect(),
            )
        };
        let aucs = self.stages.iter().map(|&stage| panel(Metric::Auc(stage), format!("AUC of {stage}")));
        let panels = [panel(Metric::Accuracy, "Accuracy".into())].into_iter().chain(aucs).collect();
        let cautions: String =
            splits.iter().filter_map(|split| split.caution()).map(|own| format!(" {own}")).collect();
        let caption = format!(
            "The mean of the subjects. A ratio is of the subjects trained on to those tested on.{cautions}"
        );
        Figure::new(&self.file("splits"), format!("{}: under each split", self.question), caption, panels)
    }

    fn confusions(&self) -> Figure {
        let panel = |(name, own): (&str, &Evaluation)| {
            let agreement = &own.overall.agreement;
            let row = |&truth: &Stage| {
                let total: usize = self.stages.iter().map(|&call| agreement.count(truth, call)).sum();
                self.stages
                    .iter()
                    .map(|&call| (1000.0 * agreement.count(truth, call) as f64 / total as f64).round() / 10.0)
                    .collect()
            };
            let heat = Layer::Heat {
                rows: self.stages.iter().map(row).collect(),
                full: 100.0,
                colour: self.colour(name),
                unit: "%".into(),
            };
            Panel::new(
                name,
                Axis::categories("The model's stage", &self.stages),
                Axis::categories("People's stage", &self.stages),
                vec![heat],
            )
        };
        self.figure(
            "confusion",
            "confusion matrices",
            "Each row's epochs, of all subjects together.",
            self.shown().into_iter().map(panel).collect(),
        )
    }
}
