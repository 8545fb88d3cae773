//! The section on events: each kind by stage and over time, and the groups compared.

use super::basis::{Basis, Question};
use super::groups::{self, SleepTests};
use super::sleep_figures::Artist;
use super::tested::{self, TestTables};
use super::{Section, Topic, around, courses, methods, sleep_tables};
use crate::architecture::Measure;
use crate::event_measures::EventQuantity::{Amplitude, Count, Density, Duration, Frequency};
use crate::notes::Notes;

pub(super) fn section(basis: &Basis, notes: &mut Notes) -> Section {
    let tests = tests(basis);
    let (courses, course_tests) = courses::of_events(basis, notes);
    let (mut figures, around_tables) = around::all(basis, notes);
    for (index, (kind, (course, verdict))) in basis.kinds.iter().zip(courses).enumerate() {
        let panel = |quantity| {
            let (name, unit) = kind.name_and_unit(quantity);
            Artist { basis, tests: &tests }.where_known(name, &format!("{name} ({unit})"), |stage| {
                Measure::Event(index, Some(stage), quantity)
            })
        };
        let panels =
            [Density, Duration, Amplitude, Frequency].into_iter().filter_map(panel).chain(course).collect();
        let own =
            tests.iter().filter(|(measure, _)| matches!(measure, Measure::Event(own, ..) if *own == index));
        let is_lacking = |measure: &Measure| {
            matches!(measure, Measure::Event(own, ..) if *own == index)
                && basis.moments(&basis.everyone, *measure).count() < basis.everyone.samples.len()
        };
        let lacking = if basis.measures().iter().any(is_lacking) {
            format!(
                " Not every {} has every value: the table gives each n, and a group of one is not tested.",
                basis.noun()
            )
        } else {
            String::new()
        };
        let caption = format!(
            "{}{} A density is per time searched in the stage.{lacking}{}{verdict}",
            basis.caption(true),
            methods::events(basis, kind.kind.key()),
            tested::explanation(own.map(|(_, test)| test), "stages", "")
        );
        // People's own kinds may have names that no file can have.
        let is_plain = kind.kind.key().chars().all(|letter| letter.is_ascii_alphanumeric() || letter == '-');
        let name = if is_plain {
            format!("events_{}", kind.kind.key().replace('-', "_"))
        } else {
            format!("events__{}", index + 1)
        };
        figures.push(basis.figure(&name, &kind.title, &caption, panels));
    }
    let mut tables = sleep_tables::of_events(basis);
    if let Some(grouping) = &basis.grouping {
        let mut table = TestTables::new(
            "group_events",
            &format!("Events by {}", grouping.column),
            &["kind", "stage", "measure"],
        );
        for (&measure, comparison) in &tests {
            let unit = sleep_tables::name_and_unit(basis, measure).1;
            table.push(&sleep_tables::keys(basis, measure), comparison, &groups::conditions(basis), unit);
        }
        tables.extend(table.finish(true));
    }
    tables.extend(course_tests.into_iter().chain(around_tables));
    Section { topic: Topic::Events, verdict: None, figures, tables }
}

/// Each measure of each kind is corrected across its stages. Counts are not tested, since they follow the time slept.
fn tests(basis: &Basis) -> SleepTests {
    let (mut tests, measures) = (SleepTests::new(), basis.measures());
    let Some(grouping) = &basis.grouping else { return tests };
    let family_of = |measure: Measure| match measure {
        Measure::Event(kind, _, quantity) if quantity != Count => Some((kind, quantity)),
        _ => None,
    };
    for family in std::collections::BTreeSet::from_iter(measures.iter().copied().filter_map(family_of)) {
        let own: Vec<Measure> =
            measures.iter().copied().filter(|&measure| family_of(measure) == Some(family)).collect();
        tests.extend(groups::test_family(basis, grouping, Question::EventsByGroup, own));
    }
    tests
}
