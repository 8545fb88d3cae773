//! Groups compared within each stage: their spectra, their power in bands and their sleep.

use std::collections::BTreeMap;

use super::basis::{Basis, Question};
use super::tested::TestTables;
use super::view::{Feature, View};
use super::{Section, Topic, sleep_tables, spectra};
use crate::Table;
use crate::architecture::Measure;
use crate::design::Grouping;
use crate::figure::Colour;
use crate::stats::Comparison;
use crate::table::row;

pub(super) type SleepTests = BTreeMap<Measure, Comparison>;

pub(super) fn conditions(basis: &Basis) -> Vec<(String, Colour)> {
    basis.groups().iter().map(|group| (group.name.clone(), group.colour)).collect()
}

/// Each measure is corrected across its stages, and the measures of the sleep summary across one another.
pub(super) fn sleep_tests(basis: &Basis) -> SleepTests {
    let Some(grouping) = &basis.grouping else { return SleepTests::new() };
    let mut families: BTreeMap<_, Vec<Measure>> = BTreeMap::new();
    for measure in basis.measures() {
        let family = match measure {
            Measure::Stage(phase, _, quantity) => ("stage", phase, Some(quantity)),
            Measure::Overall(_) | Measure::SleepShare(_) => ("summary", None, None),
            Measure::EyeMovements(_) => ("eye", None, None),
            _ => continue,
        };
        families.entry(family).or_default().push(measure);
    }
    families
        .into_values()
        .flat_map(|measures| test_family(basis, grouping, Question::SleepByGroup, measures))
        .collect()
}

/// Compares the groups on each of `measures`, and corrects across them.
pub(super) fn test_family(
    basis: &Basis,
    grouping: &Grouping,
    question: Question,
    measures: Vec<Measure>,
) -> SleepTests {
    let compare = |&measure| grouping.compare(|sample| basis.value(sample, measure));
    let mut comparisons: Vec<_> = measures.iter().map(compare).collect();
    basis.correct(question, &mut comparisons);
    measures.into_iter().zip(comparisons).filter_map(|(measure, test)| Some((measure, test?))).collect()
}

pub(super) fn section(
    basis: &Basis,
    grouping: &Grouping,
    sleep_tests: &SleepTests,
    course_tests: [Table; 2],
) -> Section {
    let (conditions, column) = (conditions(basis), &grouping.column);
    let keys = ["channel", "stage", "freq_hz"];
    let mut means =
        Table::of_means("group_spectra", format!("Spectra by {column}"), &[&["group"][..], &keys].concat());
    let mut tests = TestTables::new("group_spectra", &format!("Spectra by {column}"), &keys);
    let mut figures = Vec::new();
    for (number, channel) in (1..).zip(&basis.channels) {
        let (mut panels, mut all_comparisons) = (Vec::new(), Vec::new());
        for view in View::of(basis, channel) {
            let comparisons = compare(basis, view, grouping, view.densities());
            let spectra: Vec<_> = grouping.groups.iter().map(|group| view.spectrum(group)).collect();
            for (index, frequency) in channel.columns.iter().enumerate() {
                let keys = row![channel.title.as_str(), view.stage, frequency.centre_hz()];
                for (group, own) in grouping.groups.iter().zip(spectra.iter().map(|spectrum| spectrum[index]))
                {
                    let values = row![channel.unit(true), own.mean, own.sem, own.n];
                    means.push([row![group.name.as_str()], keys.clone(), values].concat());
                }
                if let Some(comparison) = &comparisons[index] {
                    tests.push(&keys, comparison, &conditions, "dB");
                }
            }
            panels.push(spectra::panel(
                basis,
                channel,
                Some(view.stage),
                &conditions,
                &spectra,
                &comparisons,
            ));
            all_comparisons.extend(comparisons.into_iter().flatten());
        }
        let suffix = if channel.role.repeats() { format!("_{number}") } else { String::new() };
        let name = format!("group_spectra_{}{suffix}", channel.role.key());
        let title = format!("{}: power spectral density by {column}", channel.title);
        figures.push(basis.figure(&name, &title, &spectra::caption(basis, &all_comparisons), panels));
    }
    let mut tables = band_tables(basis, grouping);
    tables.extend(sleep_table(basis, grouping, sleep_tests));
    tables.extend(course_tests);
    tables.push(means);
    tables.extend(tests.finish(false));
    Section { topic: Topic::Groups, verdict: None, figures, tables }
}

/// At each of `features`, corrected across them.
fn compare(
    basis: &Basis,
    view: View,
    grouping: &Grouping,
    features: impl Iterator<Item = Feature>,
) -> Vec<Option<Comparison>> {
    let mut comparisons: Vec<_> =
        features.map(|feature| grouping.compare(|sample| view.tested(sample, feature))).collect();
    basis.correct(Question::PowerByGroup, &mut comparisons);
    comparisons
}

fn band_tables(basis: &Basis, grouping: &Grouping) -> Vec<Table> {
    let (title, conditions) = (format!("Power in bands by {}", grouping.column), conditions(basis));
    let mut means = Table::of_means("group_bands", &title, &["channel", "stage", "group", "measure"]);
    let mut tests = TestTables::new("group_bands", &title, &["channel", "stage", "measure"]);
    for view in View::all(basis) {
        let (keys, features) = (row![view.channel.title.as_str(), view.stage], view.features());
        for group in &grouping.groups {
            for &feature in &features {
                let own = view.estimate(group, feature);
                let name = view.name(feature);
                let unit = view.unit(feature);
                means.push(
                    [keys.clone(), row![group.name.as_str(), name, unit, own.mean, own.sem, own.n]].concat(),
                );
            }
        }
        for (&feature, comparison) in
            features.iter().zip(compare(basis, view, grouping, features.iter().copied()))
        {
            if let Some(comparison) = comparison {
                let unit = if feature == Feature::ThetaPeak { "Hz" } else { "dB" };
                tests.push(
                    &[keys.clone(), row![view.name(feature)]].concat(),
                    &comparison,
                    &conditions,
                    unit,
                );
            }
        }
    }
    [means.for_reading()].into_iter().chain(tests.finish(true)).collect()
}

fn sleep_table(basis: &Basis, grouping: &Grouping, sleep_tests: &SleepTests) -> [Table; 2] {
    let title = format!("Architecture by {}", grouping.column);
    let mut tests = TestTables::new("group_sleep", &title, &["period", "stage", "measure"]);
    for (&measure, comparison) in sleep_tests {
        let (name, unit) = sleep_tables::name_and_unit(basis, measure);
        let keys = match measure {
            Measure::Stage(phase, stage, _) => row![sleep_tables::period(phase), stage, name],
            Measure::EyeMovements(stage) => row![sleep_tables::period(None), stage, name],
            _ => row![sleep_tables::period(None), "", name],
        };
        tests.push(&keys, comparison, &conditions(basis), unit);
    }
    tests.finish(true)
}
