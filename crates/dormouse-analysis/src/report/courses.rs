//! Time courses: their figures, and the tests of group against time.

use std::collections::BTreeSet;

use dormouse_core::Stage;

use super::basis::{Basis, Question};
use super::tested::{self, TestTables};
use super::{groups, methods, sleep_tables};
use crate::Table;
use crate::architecture::{MINUTE_S, Measure};
use crate::design::{Group, Grouping};
use crate::event_measures::EventQuantity;
use crate::figure::{Axis, Colour, Figure, Layer, Panel, Point, Series};
use crate::measure::{DAY_S, HOUR_S, Timeline};
use crate::notes::Notes;
use crate::stats::{ALPHA, Comparison};
use crate::table::row;
use crate::wording::{duration, significant};

/// One measure followed through the bins.
#[derive(Clone, Copy)]
enum Course {
    Stage(Stage),
    Delta,
    Gained(Stage),
    /// The density of the study's kind with this index.
    Events(usize),
}

/// The ANOVA of a course, and the groups compared in each of its bins.
struct CourseTests {
    overall: Option<Comparison>,
    bins: Vec<(u32, Option<Comparison>)>,
}

impl Course {
    fn measure(self, bin: u32) -> Measure {
        match self {
            Self::Stage(stage) => Measure::BinShare(bin, stage),
            Self::Delta => Measure::Delta(bin),
            Self::Gained(stage) => Measure::Gained(bin, stage),
            Self::Events(kind) => Measure::EventBin(kind, bin, EventQuantity::Density),
        }
    }

    fn timeline(self, basis: &Basis) -> Timeline {
        if let Self::Gained(_) = self { basis.timeline.with(HOUR_S, false) } else { basis.timeline }
    }

    /// What turns the measure into the unit that is shown: for a stage, per cent into minutes of a bin.
    fn factor(self, basis: &Basis) -> f64 {
        if let Self::Stage(_) = self { basis.timeline.bin_s / MINUTE_S / 100.0 } else { 1.0 }
    }

    /// Those in which at least `share` of the group's subjects have a value.
    fn bins(self, basis: &Basis, group: &Group, share: f64) -> BTreeSet<u32> {
        let bin = |measure| match measure {
            Measure::BinShare(bin, _)
            | Measure::Delta(bin)
            | Measure::Gained(bin, _)
            | Measure::EventBin(_, bin, _)
                if self.measure(bin) == measure =>
            {
                Some(bin)
            }
            _ => None,
        };
        let is_full = |&bin: &u32| {
            basis.moments(group, self.measure(bin)).count() as f64 >= share * group.samples.len() as f64
        };
        basis.measures().into_iter().filter_map(bin).filter(is_full).collect()
    }
}

/// The figures, and the tables of their tests.
pub(super) fn all(basis: &Basis, notes: &mut Notes) -> (Vec<Figure>, [Table; 2]) {
    let courses: Vec<Course> =
        basis.stages.iter().copied().map(Course::Stage).chain([Course::Delta]).collect();
    let tests =
        basis.grouping.as_ref().map(|grouping| test(basis, grouping, &courses, notes)).unwrap_or_default();
    let panels: Vec<Panel> =
        courses.iter().enumerate().filter_map(|(at, &course)| panel(basis, course, tests.get(at))).collect();
    let has_delta = !Course::Delta.bins(basis, &basis.everyone, 0.5).is_empty();
    let mut caption = basis.caption(false) + &methods::courses(basis, has_delta);
    if let Some(names) = basis.tests_of(Question::Course) {
        let interactions: Vec<String> =
            courses.iter().zip(&tests).filter_map(|(&course, own)| interaction(basis, course, own)).collect();
        caption += &format!(" By {names}: {}.", interactions.join("; "));
    }
    caption += &tested::explanation(
        tests.iter().flat_map(|own| &own.bins).filter_map(|(_, test)| test.as_ref()),
        "bins",
        "",
    );
    let title = if has_delta { "Stages and delta power over time" } else { "Stages over time" };
    let mut figures = vec![basis.figure("hourly", title, &caption, panels)];

    let sleep = basis.stages.iter().filter(|stage| stage.is_sleep());
    let panels = sleep.filter_map(|&stage| panel(basis, Course::Gained(stage), None)).collect();
    let caption = basis.caption(false) + &methods::gained(basis);
    figures.push(basis.figure("sleep_gained", "Sleep lost and regained", &caption, panels));
    (figures, tables(basis, "hourly", "stage", &courses, &tests))
}

/// For each kind of event, the panel of its density over time and a sentence on its test; and the tables of the tests.
pub(super) fn of_events(basis: &Basis, notes: &mut Notes) -> (Vec<(Option<Panel>, String)>, [Table; 2]) {
    let courses: Vec<Course> = (0..basis.kinds.len()).map(Course::Events).collect();
    let tests =
        basis.grouping.as_ref().map(|grouping| test(basis, grouping, &courses, notes)).unwrap_or_default();
    let shown = |(at, &course): (usize, &Course)| {
        let verdict = tests.get(at).and_then(|own| {
            Some(format!(
                " Over time, by {}: {}.",
                own.overall.as_ref()?.name(),
                interaction(basis, course, own)?
            ))
        });
        (panel(basis, course, tests.get(at)), verdict.unwrap_or_default())
    };
    (
        courses.iter().enumerate().map(shown).collect(),
        tables(basis, "events_hourly", "kind", &courses, &tests),
    )
}

fn test(basis: &Basis, grouping: &Grouping, courses: &[Course], notes: &mut Notes) -> Vec<CourseTests> {
    let bins_of = |course: Course, share| {
        let each = grouping.groups.iter().map(|group| course.bins(basis, group, share));
        Vec::from_iter(each.reduce(|a, b| &a & &b).unwrap_or_default())
    };
    let mut overall = Vec::new();
    for &course in courses {
        // The ANOVA loses every subject that lacks one of its bins, so it takes only bins that most have.
        let bins = bins_of(course, 0.75);
        let value =
            |sample: &_, at: usize| course.factor(basis) * basis.value(sample, course.measure(bins[at]));
        let comparison = if bins.len() > 1 && grouping.groups.len() > 1 {
            grouping.anova(bins.len(), value)
        } else {
            None
        };
        for sample in grouping.groups.iter().flat_map(|group| &group.samples) {
            if comparison.is_some() && (0..bins.len()).any(|at| value(sample, at).is_nan()) {
                let what = match course {
                    Course::Delta => "delta power",
                    Course::Events(kind) => basis.kinds[kind].kind.key(),
                    _ => "stages",
                };
                notes.about(
                    &sample.subject,
                    format!(
                        "Left out of the ANOVA of {what} over time, for want of a value in one of its bins"
                    ),
                );
            }
        }
        overall.push(comparison);
    }
    basis.correct(Question::Course, &mut overall);
    let with_bins = |(&course, overall): (&Course, Option<Comparison>)| {
        let bins = if overall.is_some() { bins_of(course, 0.5) } else { Vec::new() };
        let compare = |&bin: &u32| {
            grouping.compare(|sample| course.factor(basis) * basis.value(sample, course.measure(bin)))
        };
        let mut comparisons: Vec<_> = bins.iter().map(compare).collect();
        basis.correct(Question::GroupsInBins, &mut comparisons);
        CourseTests { overall, bins: bins.into_iter().zip(comparisons).collect() }
    };
    courses.iter().zip(overall).map(with_bins).collect()
}

/// `NREM, day × time F(3, 33) = 41, ε = 0.7, q = 0.001`, for the interaction of all factors.
fn interaction(basis: &Basis, course: Course, tests: &CourseTests) -> Option<String> {
    let effect = tests.overall.as_ref()?.effects.last()?;
    let [over, under] = effect.df;
    let q = if effect.q < ALPHA / 50.0 {
        format!("q < {}", ALPHA / 50.0)
    } else {
        format!("q = {}", significant(effect.q, 2))
    };
    let [f, epsilon] = [significant(effect.f, 3), significant(effect.epsilon, 2)];
    Some(format!("{}, {} F({over}, {under}) = {f}, ε = {epsilon}, {q}", title(basis, course).0, effect.name))
}

/// `subject` names the column that says what a course is of.
fn tables(basis: &Basis, name: &str, subject: &str, courses: &[Course], tests: &[CourseTests]) -> [Table; 2] {
    let hour = basis.hour_column();
    let mut overall = TestTables::new(name, "Groups over time", &[subject, "measure"]);
    let mut in_bins = TestTables::new(name, "Groups in each bin", &[hour, subject, "measure"]);
    let conditions = groups::conditions(basis);
    for (&course, tests) in courses.iter().zip(tests) {
        let (keys, unit) = match course {
            Course::Stage(stage) => (row![stage, "Time"], "min"),
            Course::Events(kind) => (
                row![basis.kinds[kind].kind.key(), "Density"],
                sleep_tables::name_and_unit(basis, course.measure(0)).1,
            ),
            _ => (row!["", "NREM delta power"], sleep_tables::name_and_unit(basis, course.measure(0)).1),
        };
        if let Some(comparison) = &tests.overall {
            overall.push(&keys, comparison, &conditions, unit);
        }
        for (bin, comparison) in &tests.bins {
            if let Some(comparison) = comparison {
                in_bins.push(
                    &[row![basis.timeline.hour_of(*bin)], keys.clone()].concat(),
                    comparison,
                    &conditions,
                    unit,
                );
            }
        }
    }
    let [overall, _] = overall.finish(true);
    let [_, pairs] = in_bins.finish(false);
    [overall, pairs]
}

/// With the colour of its line where there are no groups.
fn title(basis: &Basis, course: Course) -> (String, Colour) {
    if let Course::Events(kind) = course {
        return ("Density over time".to_owned(), crate::events::colour(&basis.kinds[kind].kind));
    }
    let (Course::Stage(stage) | Course::Gained(stage)) = course else {
        let has_depths = basis.study.species.is_clinical() && !basis.stages.contains(&Stage::Nrem);
        let (stage, name) = if has_depths { (Stage::N3, "N2 and N3") } else { (Stage::Nrem, "NREM") };
        let delta = basis.study.protocol.delta(basis.study.species);
        return (
            format!("{name} delta, {}–{} Hz", delta.low_hz, delta.high_hz),
            basis.presentation.colour(stage),
        );
    };
    (stage.to_string(), basis.presentation.colour(stage))
}

/// A line for each group, through the bins that at least half of its subjects have. `None` without two such.
fn panel(basis: &Basis, course: Course, tests: Option<&CourseTests>) -> Option<Panel> {
    let timeline = course.timeline(basis);
    let shown: Vec<(&Group, BTreeSet<u32>)> =
        basis.groups().iter().map(|group| (group, course.bins(basis, group, 0.5))).collect();
    let all = || shown.iter().flat_map(|(_, bins)| bins).copied();
    let [first, last] = [all().min()?, all().max()?];
    if first == last {
        return None;
    }
    let (title, colour) = title(basis, course);
    let mut layers = Vec::new();
    for (group, bins) in shown.iter().filter(|(_, bins)| !bins.is_empty()) {
        let moments = |bin| basis.moments(group, course.measure(bin)).transformed(course.factor(basis), 0.0);
        // A sum holds at the end of its hour, and everything else stands in the middle of its bin.
        let place = if let Course::Gained(_) = course { 1.0 - 1e-9 } else { 0.5 };
        let point = |bin: u32| {
            let x = timeline.hour_of(bin) + place * timeline.hour_of(1);
            if bins.contains(&bin) {
                Point::with_error(x, moments(bin).mean(), moments(bin).sem())
            } else {
                Point::new(x, f64::NAN)
            }
        };
        let counts = || bins.iter().map(|&bin| moments(bin).count());
        let name = match (counts().min()?, counts().max()?) {
            (fewest, most) if fewest < most => format!("{} (n = {fewest} to {most})", group.name),
            (_, n) if basis.grouping.is_some() || n < group.samples.len() => {
                format!("{} (n = {n})", group.name)
            }
            _ => String::new(),
        };
        let colour = if basis.grouping.is_some() { group.colour } else { colour };
        layers.push(Layer::Line(Series::new(name, colour, (first..=last).map(point).collect())));
    }
    let end_h = timeline.hour_of(last + 1).min(if timeline.is_folded { 24.0 } else { f64::INFINITY });
    let ends = [timeline.hour_of(first), end_h];
    let y = match course {
        Course::Stage(_) => {
            Axis::numbers(format!("Time (min per {})", duration(timeline.bin_s).trim_start_matches("1 ")))
                .including(0.0, 0.0)
        }
        Course::Delta => {
            Axis::numbers(format!("EEG power ({})", sleep_tables::name_and_unit(basis, course.measure(0)).1))
                .including(80.0, 120.0)
        }
        Course::Events(_) => {
            Axis::numbers(format!("Density ({})", sleep_tables::name_and_unit(basis, course.measure(0)).1))
                .including(0.0, 0.0)
        }
        Course::Gained(_) => {
            layers.insert(
                0,
                Layer::Guide(Series::new("", [0x80; 3], ends.map(|x| Point::new(x, 0.0)).to_vec())),
            );
            Axis::numbers("Against baseline (min)")
        }
    };
    let mut panel = Panel::new(title, time_axis(timeline, ends), y, layers);
    panel.shaded = dark_phases(basis, timeline, end_h);
    if let Some(tests) = tests {
        let spans = tests
            .bins
            .iter()
            .map(|(bin, test)| ([*bin, bin + 1].map(|edge| timeline.hour_of(edge)), test.as_ref()));
        panel.significance = tested::bars(spans, &groups::conditions(basis));
    }
    Some(panel)
}

pub(super) fn time_axis(timeline: Timeline, [from_h, to_h]: [f64; 2]) -> Axis {
    let label = if timeline.is_zeitgeber() { "Zeitgeber time (h)" } else { "Time from the start (h)" };
    Axis::bins(label, timeline.is_zeitgeber(), timeline.hour_of(1)).including(from_h, to_h)
}

pub(super) fn dark_phases(basis: &Basis, timeline: Timeline, end_h: f64) -> Vec<[f64; 2]> {
    let days = if timeline.is_zeitgeber() { (end_h * HOUR_S / DAY_S).ceil() as u32 } else { 0 };
    (0..days)
        .map(|day| [f64::from(day * 24) + basis.study.protocol.light_hours, f64::from(day * 24 + 24)])
        .collect()
}
