//! The figures of sleep architecture.

use dormouse_core::Stage;

use super::basis::Basis;
use super::groups::{self, SleepTests};
use super::{sleep_tables, tested};
use crate::Phase;
use crate::architecture::{BOUT_CLASSES_S, Measure, Quantity};
use crate::design::{Group, Grouping};
use crate::events::EYE_MOVEMENTS;
use crate::figure::{Axis, Colour, Figure, Layer, Panel, Point, Series};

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

pub(super) struct Artist<'a> {
    pub basis: &'a Basis<'a>,
    pub tests: &'a SleepTests,
}

pub(super) fn all(basis: &Basis, tests: &SleepTests, courses: Vec<Figure>) -> Vec<Figure> {
    let artist = Artist { basis, tests };
    [
        vec![artist.stages()],
        courses,
        vec![artist.bout_lengths(), artist.transitions(), artist.eye_movements()],
    ]
    .concat()
}

impl Artist<'_> {
    fn stages(&self) -> Figure {
        let panel = |title, label, phase, quantity| {
            self.by_stage(title, label, |stage| Measure::Stage(phase, stage, quantity))
        };
        let share = "Share of scored time (%)";
        let mut panels: Vec<Panel> = if self.basis.study.species.is_clinical() {
            Vec::from_iter(panel("Time in each stage", share, None, Quantity::Share))
        } else {
            // A rodent has ten times as much Wake as REM, so each stage gets a scale of its own.
            self.basis.stages.iter().filter_map(|&stage| self.by_phase(stage, share)).collect()
        };
        panels.extend(panel("Number of bouts", "Bouts per hour", None, Quantity::BoutsPerHour));
        panels.extend(panel("Mean length of bouts", "Length (s)", None, Quantity::MeanBout));
        let caption =
            self.basis.caption(true) + &self.tests_named(|measure| matches!(measure, Measure::Stage(..)));
        self.basis.figure("stages", "Time and bouts in each stage", &caption, panels)
    }

    fn by_phase(&self, stage: Stage, label: &str) -> Option<Panel> {
        let category = |phase| Category {
            name: sleep_tables::period(phase),
            colour: self.basis.presentation.colour(stage),
            measure: Measure::Stage(phase, stage, Quantity::Share),
        };
        let mut categories = Vec::from([None, Some(Phase::Light), Some(Phase::Dark)].map(category));
        categories.retain(|own| self.basis.moments(&self.basis.everyone, own.measure).count() > 0);
        self.bars(stage.name(), ["", label], &categories, true)
    }

    fn eye_movements(&self) -> Figure {
        let panel = self.by_stage("", "Eye movements per minute", Measure::EyeMovements);
        let caption = format!(
            "{}{}{}",
            self.basis.caption(true),
            super::methods::events(self.basis, EYE_MOVEMENTS),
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
        let caption = self.basis.caption(false) + " Each class reaches up to the next.";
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
            let whose = if basis.grouping.is_some() {
                format!("{}: ", self.basis.legend(group))
            } else {
                String::new()
            };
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
            true => self.basis.caption(false),
            // Each panel's title then has its group's n.
            false if basis.grouping.is_some() => "Mean per recording.".to_owned(),
            false => format!("Mean per recording, {}.", basis.n(basis.everyone.samples.len())),
        };
        let mut figure =
            basis.figure("transitions", "Transitions between stages", &caption, panels.collect());
        figure.columns = 2;
        figure
    }

    /// Of the stages that have the measure.
    pub(super) fn where_known(
        &self,
        title: &str,
        label: &str,
        measure: impl Fn(Stage) -> Measure,
    ) -> Option<Panel> {
        let is_known =
            |stage: &&Stage| self.basis.moments(&self.basis.everyone, measure(**stage)).count() > 0;
        self.in_stages(self.basis.stages.iter().filter(is_known), title, label, &measure)
    }

    fn by_stage(&self, title: &str, label: &str, measure: impl Fn(Stage) -> Measure) -> Option<Panel> {
        self.in_stages(self.basis.stages.iter(), title, label, measure)
    }

    fn in_stages<'s>(
        &self,
        stages: impl Iterator<Item = &'s Stage>,
        title: &str,
        label: &str,
        measure: impl Fn(Stage) -> Measure,
    ) -> Option<Panel> {
        let colour = |stage| self.basis.presentation.colour(stage);
        let category = |&stage: &Stage| Category {
            name: stage.to_string(),
            colour: colour(stage),
            measure: measure(stage),
        };
        self.bars(title, ["", label], &stages.map(category).collect::<Vec<_>>(), true)
    }

    /// A bar for each group in each category, and if `dotted` a dot for each subject. `None` without data.
    fn bars(&self, title: &str, [x, y]: [&str; 2], categories: &[Category], dotted: bool) -> Option<Panel> {
        let (basis, groups) = (self.basis, self.basis.groups());
        categories.iter().find(|category| basis.moments(&basis.everyone, category.measure).count() > 0)?;
        let width = BARS_WIDTH / groups.len() as f64;
        let centre =
            |index: usize, slot: usize| index as f64 + (slot as f64 + 0.5) * width - BARS_WIDTH / 2.0;
        let mut bars = Vec::new();
        let mut links = Vec::new();
        let mut dots = Vec::new();
        for (slot, group) in groups.iter().enumerate() {
            let legend = basis
                .legend_of(group, categories.iter().map(|own| basis.moments(group, own.measure).count()));
            for (index, category) in categories.iter().enumerate() {
                let colour = if basis.grouping.is_some() { group.colour } else { category.colour };
                let moments = basis.moments(group, category.measure);
                let mean = Point::with_error(centre(index, slot), moments.mean(), moments.sem());
                bars.push(Layer::Bars {
                    series: Series::new(legend.clone(), colour, vec![mean]),
                    width: 0.92 * width,
                });
                if !dotted || basis.is_single() {
                    continue;
                }
                let own = self.dots(group, category.measure, mean.x, width);
                for (other_slot, other) in groups.iter().enumerate() {
                    if basis.grouping.as_ref().is_some_and(|grouping| grouping.are_joined(group, other)) {
                        let theirs = self.dots(other, category.measure, centre(index, other_slot), width);
                        let partner =
                            |subject: &String| Some(theirs.iter().find(|(_, name)| name == subject)?.0);
                        links.extend(
                            own.iter().filter_map(|(point, subject)| Some([*point, partner(subject)?])),
                        );
                    }
                }
                dots.push(Layer::Dots { colour, dots: own });
            }
        }
        let layers = [bars, vec![Layer::Links(links)], dots].concat();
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
        let spread = if self.basis.grouping.as_ref().is_some_and(Grouping::has_repeats) { 0.3 } else { 0.7 };
        let offset =
            |index: usize| ((index as f64 + 0.5) / group.samples.len() as f64 - 0.5) * spread * width;
        let dots = group.samples.iter().enumerate();
        dots.map(|(index, sample)| {
            (Point::new(centre + offset(index), self.basis.value(sample, measure)), sample.subject.clone())
        })
        .collect()
    }

    fn tests_named(&self, shown: impl Fn(Measure) -> bool) -> String {
        let tests = self.tests.iter().filter(|(measure, _)| shown(**measure)).map(|(_, test)| test);
        tested::explanation(tests, "stages", "")
    }
}
