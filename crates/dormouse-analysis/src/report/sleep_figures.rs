//! The figures of sleep architecture.

use dormouse_core::Stage;

use super::basis::Basis;
use super::groups::{self, SleepTests};
use super::tested;
use crate::Phase;
use crate::architecture::{BOUT_CLASSES_S, Measure, Quantity};
use crate::design::Group;
use crate::figure::{Axis, Colour, Figure, Layer, Panel, Point, Series};
use crate::measure::{EYE_THRESHOLD, Timeline};
use crate::stats::ALPHA;
use crate::wording::time_of_day;

/// How much of a category's width its bars take together.
const BARS_WIDTH: f64 = 0.72;
const HEAT: Colour = [0x0B, 0x9A, 0x93];

/// One place along an axis of categories.
struct Category {
    name: String,
    /// Its bar's colour when there are no groups.
    colour: Colour,
    measure: Measure,
}

struct Artist<'a> {
    basis: &'a Basis<'a>,
    tests: &'a SleepTests,
}

pub(super) fn all(basis: &Basis, tests: &SleepTests) -> Vec<Figure> {
    let artist = Artist { basis, tests };
    vec![artist.stages(), artist.hours(), artist.bout_lengths(), artist.transitions(), artist.eye_movements()]
}

impl Artist<'_> {
    fn stages(&self) -> Figure {
        let panel = |title, label, phase, quantity| {
            self.by_stage(title, label, |stage| Measure::Stage(phase, stage, quantity))
        };
        let share = "Share of scored time (%)";
        let panels = [
            panel("Time in each stage", share, None, Quantity::Share),
            panel("In the light", share, Some(Phase::Light), Quantity::Share),
            panel("In the dark", share, Some(Phase::Dark), Quantity::Share),
            panel("Number of bouts", "Bouts per hour", None, Quantity::BoutsPerHour),
            panel("Mean length of bouts", "Length (s)", None, Quantity::MeanBout),
        ];
        let mut panels: Vec<Panel> = panels.into_iter().flatten().collect();
        if let (5, Some(top)) = (panels.len(), self.highest_share()) {
            // The three are read side by side, so they share a scale.
            panels[..3].iter_mut().for_each(|panel| panel.y = panel.y.clone().including(0.0, top));
        }
        let caption = self.caption(true) + &self.tests_named(|measure| matches!(measure, Measure::Stage(..)));
        self.basis.figure("stages", "Time and bouts in each stage", &caption, panels)
    }

    fn highest_share(&self) -> Option<f64> {
        let shares = self
            .basis
            .measures()
            .into_iter()
            .filter(|measure| matches!(measure, Measure::Stage(.., Quantity::Share)));
        let samples = || self.basis.groups().iter().flat_map(|group| &group.samples);
        shares
            .flat_map(|measure| samples().map(move |sample| self.basis.value(sample, measure)))
            .reduce(f64::max)
    }

    fn eye_movements(&self) -> Figure {
        let panel = self.by_stage("", "Eye movements per minute", Measure::EyeMovements);
        let caption = format!(
            "{} A movement is a step in the eye channel of over {EYE_THRESHOLD} standard deviations of its background.{}",
            self.caption(true),
            self.tests_named(|measure| matches!(measure, Measure::EyeMovements(_)))
        );
        self.basis.figure("eye_movements", "Eye movements in each stage", &caption, Vec::from_iter(panel))
    }

    fn bout_lengths(&self) -> Figure {
        let panel = |&stage: &Stage| {
            let category = |(class, edge): (usize, &f64)| Category {
                name: edge.to_string(),
                colour: self.basis.presentation.colour(stage),
                measure: Measure::BoutLengths(stage, class),
            };
            let categories: Vec<Category> = BOUT_CLASSES_S.iter().enumerate().map(category).collect();
            self.bars(stage.name(), ["Bout length, from (s)", "Share of bouts (%)"], &categories, false)
        };
        let caption = self.caption(false) + " Each class reaches up to the next.";
        let panels = self.basis.stages.iter().filter_map(panel).collect();
        self.basis.figure("bout_lengths", "Lengths of bouts", &caption, panels)
    }

    fn transitions(&self) -> Figure {
        let (basis, stages) = (self.basis, &self.basis.stages);
        let heat = |title: String, group: &Group, measure: fn(Stage, Stage) -> Measure, unit: &str| {
            let row =
                |&from| stages.iter().map(|&to| basis.moments(group, measure(from, to)).mean()).collect();
            let rows: Vec<Vec<f64>> = stages.iter().map(row).collect();
            let full = if unit == "%" { 100.0 } else { rows.iter().flatten().copied().fold(1.0, f64::max) };
            let layer = Layer::Heat { rows, full, colour: HEAT, unit: unit.to_owned() };
            Panel::new(title, Axis::categories("To", stages), Axis::categories("From", stages), vec![layer])
        };
        let panels = basis.groups().iter().flat_map(|group| {
            let whose =
                if basis.grouping.is_some() { format!("{}: ", self.legend(group)) } else { String::new() };
            [
                heat(format!("{whose}Number"), group, Measure::Transitions, ""),
                heat(
                    format!("{whose}Share of those out of each stage"),
                    group,
                    Measure::TransitionShare,
                    "%",
                ),
            ]
        });
        let caption = match basis.is_single() {
            true => self.caption(false),
            // Each panel's title then has its group's n.
            false if basis.grouping.is_some() => "Mean per recording.".to_owned(),
            false => format!("Mean per recording, {}.", basis.n(basis.everyone.samples.len())),
        };
        let mut figure =
            basis.figure("transitions", "Transitions between stages", &caption, panels.collect());
        figure.columns = 2;
        figure
    }

    fn hours(&self) -> Figure {
        let (basis, protocol) = (self.basis, &self.basis.study.protocol);
        let hour = |measure| if let Measure::HourShare(hour, _) = measure { Some(hour) } else { None };
        let hours: Vec<u32> = basis.measures().into_iter().filter_map(hour).collect();
        let mut panels = Vec::new();
        if let [first, .., last] = hours[..]
            && first < last
        {
            for &stage in &basis.stages {
                let colour = basis.presentation.colour(stage);
                let share = |hour| Measure::HourShare(hour, stage);
                let y = Axis::numbers("Share of the hour (%)").including(0.0, 0.0);
                panels.extend(self.course(stage.name(), y, colour, [first, last], share));
            }
            let delta = protocol.delta(basis.study.species);
            let has_depths = basis.study.species.is_clinical() && !basis.stages.contains(&Stage::Nrem);
            let (stage, name) = if has_depths { (Stage::N3, "N2 and N3") } else { (Stage::Nrem, "NREM") };
            let title = format!("{name} delta, {}–{} Hz", delta.low_hz, delta.high_hz);
            let colour = basis.presentation.colour(stage);
            let y = Axis::numbers("EEG power (% of mean)").including(80.0, 120.0);
            panels.extend(self.course(&title, y, colour, [first, last], Measure::Delta));
        }
        let mut caption = self.caption(false);
        if basis.timeline != Timeline::Elapsed {
            caption += &format!(
                " Zeitgeber time 0 is lights-on, at {}; the dark phase is shaded.",
                time_of_day(protocol.lights_on_s)
            );
        }
        basis.figure("hourly", "Stages and delta power by hour", &caption, panels)
    }

    /// A line for each group through the hours from `first` to `last`.
    fn course(
        &self,
        title: &str,
        y: Axis,
        colour: Colour,
        [first, last]: [u32; 2],
        measure: impl Fn(u32) -> Measure,
    ) -> Option<Panel> {
        let basis = self.basis;
        let line = |group: &Group| {
            let point = |hour| self.point(f64::from(hour) + 0.5, group, measure(hour));
            let colour = if basis.grouping.is_some() { group.colour } else { colour };
            Series::new(self.legend(group), colour, (first..=last).map(point).collect())
        };
        let lines: Vec<Series> = basis.groups().iter().map(line).collect();
        lines.iter().flat_map(|line| &line.points).find(|point| point.y.is_finite())?;
        let x = match basis.timeline {
            Timeline::Elapsed => Axis::hours("Time from the start (h)", false),
            _ => Axis::hours("Zeitgeber time (h)", true),
        };
        let x = x.including(f64::from(first), f64::from(last + 1));
        let mut panel = Panel::new(title, x, y, lines.into_iter().map(Layer::Line).collect());
        if basis.timeline != Timeline::Elapsed {
            let night =
                |day: u32| [f64::from(day * 24) + basis.study.protocol.light_hours, f64::from(day * 24 + 24)];
            panel.shaded = (0..=last / 24).map(night).collect();
        }
        Some(panel)
    }

    fn by_stage(&self, title: &str, label: &str, measure: impl Fn(Stage) -> Measure) -> Option<Panel> {
        let colour = |stage| self.basis.presentation.colour(stage);
        let category = |&stage: &Stage| Category {
            name: stage.to_string(),
            colour: colour(stage),
            measure: measure(stage),
        };
        self.bars(title, ["", label], &self.basis.stages.iter().map(category).collect::<Vec<_>>(), true)
    }

    /// A bar for each group in each category, and if `dotted` a dot for each subject. `None` without data.
    fn bars(&self, title: &str, [x, y]: [&str; 2], categories: &[Category], dotted: bool) -> Option<Panel> {
        let (basis, groups) = (self.basis, self.basis.groups());
        categories.iter().find(|category| basis.moments(&basis.everyone, category.measure).count() > 0)?;
        let (width, mut layers) = (BARS_WIDTH / groups.len() as f64, Vec::new());
        for (slot, group) in groups.iter().enumerate() {
            for (index, category) in categories.iter().enumerate() {
                let centre = index as f64 + (slot as f64 + 0.5) * width - BARS_WIDTH / 2.0;
                let colour = if basis.grouping.is_some() { group.colour } else { category.colour };
                let series = Series::new(
                    self.legend(group),
                    colour,
                    vec![self.point(centre, group, category.measure)],
                );
                layers.push(Layer::Bars { series, width: 0.92 * width });
                if dotted && !basis.is_single() {
                    layers.push(Layer::Dots {
                        colour,
                        dots: self.dots(group, category.measure, centre, width),
                    });
                }
            }
        }
        let names = categories.iter().map(|category| &category.name);
        let mut panel = Panel::new(title, Axis::categories(x, names), Axis::numbers(y), layers);
        let tests = (0_u32..).zip(categories).map(|(index, category)| {
            ([-0.5, 0.5].map(|side| f64::from(index) + side * BARS_WIDTH), self.tests.get(&category.measure))
        });
        panel.significance = tested::bars(tests, &groups::conditions(basis));
        Some(panel)
    }

    /// Spread evenly over the bar, so that equal values stay apart.
    fn dots(&self, group: &Group, measure: Measure, centre: f64, width: f64) -> Vec<(Point, String)> {
        let offset = |index: usize| ((index as f64 + 0.5) / group.samples.len() as f64 - 0.5) * 0.7 * width;
        let dots = group.samples.iter().enumerate();
        dots.map(|(index, sample)| {
            (Point::new(centre + offset(index), self.basis.value(sample, measure)), sample.subject.clone())
        })
        .collect()
    }

    fn point(&self, x: f64, group: &Group, measure: Measure) -> Point {
        let moments = self.basis.moments(group, measure);
        Point::with_error(x, moments.mean(), moments.sem())
    }

    /// Empty when there are no groups to tell apart.
    fn legend(&self, group: &Group) -> String {
        self.basis
            .grouping
            .as_ref()
            .map(|_| format!("{} (n = {})", group.name, group.samples.len()))
            .unwrap_or_default()
    }

    fn caption(&self, dotted: bool) -> String {
        let (basis, noun) = (self.basis, self.basis.noun());
        if basis.is_single() {
            return format!("One {noun} (n = 1).");
        }
        let dots = if dotted { format!("; each dot is one {noun}") } else { String::new() };
        match &basis.grouping {
            Some(grouping) => format!("Mean ± SEM over {noun}s, by {}{dots}.", grouping.column),
            None => format!("Mean ± SEM, {}{dots}.", basis.n(basis.everyone.samples.len())),
        }
    }

    fn tests_named(&self, shown: impl Fn(Measure) -> bool) -> String {
        match tested::names(self.tests.iter().filter(|(measure, _)| shown(**measure)).map(|(_, test)| test)) {
            names if names.is_empty() => names,
            names => format!(
                " Bars below mark the stages in which a pair differs: {names}, with Benjamini–Hochberg correction across stages (q < {ALPHA})."
            ),
        }
    }
}
