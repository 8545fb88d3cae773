//! The measures of sleep architecture as tables: means over subjects, and each subject's own values.

use dormouse_core::Stage;

use super::basis::Basis;
use crate::architecture::{BOUT_CLASSES_S, Measure, Overall, Quantity};
use crate::design::Group;
use crate::table::row;
use crate::{Cell, Phase, Table};

/// The table that a measure belongs in.
#[derive(Clone, Copy, PartialEq)]
enum Family {
    Summary,
    Stages,
    BoutLengths,
    EyeMovements,
    Transitions,
    Hours,
    Delta,
    Gained,
    Events,
    EventHours,
}

pub(super) fn all(basis: &Basis) -> Vec<Table> {
    let hour = basis.hour_column();
    let summary =
        if basis.study.species.is_clinical() { "Sleep summary" } else { "Total sleep and latencies" };
    let families: [(Family, &str, &str, &[&str]); 8] = [
        (Family::Summary, "sleep_summary", summary, &["measure"]),
        (Family::Stages, "stages", "Time and bouts in each stage", &["period", "stage", "measure"]),
        (Family::BoutLengths, "bout_lengths", "Bouts by length", &["stage", "length"]),
        (Family::EyeMovements, "eye_movements", "Eye movements", &["stage", "measure"]),
        (Family::Transitions, "transitions", "Transitions", &["from", "to", "measure"]),
        (Family::Hours, "hourly", "Stages by hour", &[hour, "stage", "measure"]),
        (Family::Delta, "nrem_delta", "NREM delta power by hour", &[hour, "measure"]),
        (
            Family::Gained,
            "sleep_gained",
            "Sleep lost and regained by the end of each hour",
            &[hour, "stage", "measure"],
        ),
    ];
    tables(basis, &families)
}

pub(super) fn of_events(basis: &Basis) -> Vec<Table> {
    let families: [(Family, &str, &str, &[&str]); 2] = [
        (Family::Events, "events", "Events in each stage", &["kind", "stage", "measure"]),
        (Family::EventHours, "events_hourly", "Events by hour", &["kind", basis.hour_column(), "measure"]),
    ];
    tables(basis, &families)
}

/// Each family comes with its table's name, title and keys.
fn tables(basis: &Basis, families: &[(Family, &str, &str, &[&str])]) -> Vec<Table> {
    let (all, mut tables) = (basis.measures(), Vec::new());
    for &(family, name, title, keys) in families {
        let measures: Vec<Measure> =
            all.iter().copied().filter(|&measure| place(basis, measure).0 == family).collect();
        tables.push(match family {
            Family::Summary => summary_table(basis, name, title, &measures),
            Family::Stages | Family::EyeMovements | Family::Events => {
                means(basis, name, title, keys, &measures).for_reading()
            }
            _ => means(basis, name, title, keys, &measures),
        });
        if !basis.is_single() {
            tables.push(by_subject(basis, name, title, keys, &measures));
        }
    }
    tables
}

fn estimate(basis: &Basis, group: &Group, measure: Measure) -> Vec<Cell> {
    let moments = basis.moments(group, measure);
    row![name_and_unit(basis, measure).1, moments.mean(), moments.sem(), moments.count()]
}

fn means(basis: &Basis, name: &str, title: &str, keys: &[&str], measures: &[Measure]) -> Table {
    let mut table = Table::of_means(name, title, &[&["group"], keys].concat());
    for group in basis.groups() {
        // A baseline gains nothing against itself.
        let is_known = |measure: &&Measure| {
            !matches!(measure, Measure::Gained(..)) || basis.moments(group, **measure).count() > 0
        };
        for &measure in measures.iter().filter(is_known) {
            table.push(
                [row![group.name.as_str()], place(basis, measure).1, estimate(basis, group, measure)]
                    .concat(),
            );
        }
    }
    table
}

/// Its many measures read best one under another, with the groups side by side.
fn summary_table(basis: &Basis, name: &str, title: &str, measures: &[Measure]) -> Table {
    let mut table = Table::of_means(name, title, &["measure", "group"]);
    for &measure in measures {
        for group in basis.groups() {
            table.push(
                [place(basis, measure).1, row![group.name.as_str()], estimate(basis, group, measure)]
                    .concat(),
            );
        }
    }
    table.for_reading()
}

fn by_subject(basis: &Basis, name: &str, title: &str, keys: &[&str], measures: &[Measure]) -> Table {
    let columns = [&["subject", "group"], keys, &["unit", "value"]].concat();
    let mut table = Table::new(&format!("{name}_by_subject"), format!("{title}, by subject"), &columns);
    for (group, sample) in
        basis.groups().iter().flat_map(|group| group.samples.iter().map(move |own| (group, own)))
    {
        for &measure in measures {
            let who = row![sample.subject.as_str(), group.name.as_str()];
            let value = basis.value(sample, measure);
            if value.is_finite() {
                table.push(
                    [who, place(basis, measure).1, row![name_and_unit(basis, measure).1, value]].concat(),
                );
            }
        }
    }
    table
}

/// The measure's table, and its keys there.
fn place(basis: &Basis, measure: Measure) -> (Family, Vec<Cell>) {
    let name = name_and_unit(basis, measure).0;
    match measure {
        Measure::Overall(_) | Measure::SleepShare(_) => (Family::Summary, row![name]),
        Measure::Stage(phase, stage, _) => (Family::Stages, row![period(phase), stage, name]),
        Measure::BoutLengths(stage, _) => (Family::BoutLengths, row![stage, name]),
        Measure::EyeMovements(stage) => (Family::EyeMovements, row![stage, name]),
        Measure::Transitions(from, to) | Measure::TransitionShare(from, to) => {
            (Family::Transitions, row![from, to, name])
        }
        Measure::BinMinutes(bin, stage) | Measure::BinShare(bin, stage) => {
            (Family::Hours, row![basis.timeline.hour_of(bin), stage, name])
        }
        Measure::Delta(bin) => (Family::Delta, row![basis.timeline.hour_of(bin), name]),
        Measure::Gained(hour, stage) => (Family::Gained, row![f64::from(hour), stage, name]),
        Measure::Event(kind, stage, _) => {
            (Family::Events, row![basis.kinds[kind].kind.key(), searched(stage), name])
        }
        Measure::EventBin(kind, bin, _) => {
            (Family::EventHours, row![basis.kinds[kind].kind.key(), basis.timeline.hour_of(bin), name])
        }
    }
}

/// A measure's keys in its table.
pub(super) fn keys(basis: &Basis, measure: Measure) -> Vec<Cell> {
    place(basis, measure).1
}

pub(super) fn searched(stage: Option<Stage>) -> String {
    stage.map_or("All".to_owned(), |stage| stage.to_string())
}

pub(super) fn period(phase: Option<Phase>) -> String {
    phase.map_or("Whole".to_owned(), |phase| phase.to_string())
}

pub(super) fn name_and_unit<'a>(basis: &'a Basis, measure: Measure) -> (String, &'a str) {
    let (name, unit) = match measure {
        Measure::Stage(.., Quantity::Minutes) | Measure::BinMinutes(..) => ("Time", "min"),
        Measure::Stage(.., Quantity::Share) | Measure::BinShare(..) | Measure::TransitionShare(..) => {
            ("Share", "%")
        }
        Measure::Stage(.., Quantity::Bouts) => ("Bouts", ""),
        Measure::Stage(.., Quantity::BoutsPerHour) => ("Bout rate", "per h"),
        Measure::Stage(.., Quantity::MeanBout) => ("Mean bout", "s"),
        Measure::Stage(.., Quantity::MedianBout) => ("Median bout", "s"),
        Measure::Overall(Overall::TimeInBed) => ("Time in bed", "min"),
        Measure::Overall(Overall::TotalSleep) => ("Total sleep time", "min"),
        Measure::Overall(Overall::Efficiency) => ("Sleep efficiency", "%"),
        Measure::Overall(Overall::SleepLatency) => ("Sleep latency", "min"),
        Measure::Overall(Overall::RemLatency) => ("REM latency", "min"),
        Measure::Overall(Overall::WakeAfterOnset) => ("WASO", "min"),
        Measure::Transitions(..) => ("Transitions", ""),
        Measure::EyeMovements(_) => ("Eye movements", "per min"),
        Measure::Delta(_) if basis.study.baseline().is_some() => ("NREM delta power", "% of baseline"),
        Measure::Delta(_) => ("NREM delta power", "% of mean"),
        Measure::Gained(..) => ("Time against baseline", "min"),
        Measure::Event(kind, _, quantity) | Measure::EventBin(kind, _, quantity) => {
            basis.kinds[kind].name_and_unit(quantity)
        }
        Measure::SleepShare(stage) => return (format!("{stage} share of sleep"), "%"),
        Measure::BoutLengths(_, class) => {
            let upper = BOUT_CLASSES_S
                .get(class + 1)
                .map_or("or more".to_owned(), |edge| format!("to under {edge} s"));
            let unit = if class + 1 == BOUT_CLASSES_S.len() { " s" } else { "" };
            return (format!("{}{unit} {upper}", BOUT_CLASSES_S[class]), "%");
        }
    };
    (name.to_owned(), unit)
}
