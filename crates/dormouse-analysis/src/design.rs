//! Who counts as one unit, and who is compared with whom.

use std::collections::{BTreeMap, BTreeSet};

use dormouse_core::Member;

use crate::figure::Colour;
use crate::notes::Notes;
use crate::stats::{Comparison, Moments, Test};
use crate::wording::listed;
use crate::{Error, Study};

/// Told apart by colour-blind readers, on white and on black.
pub(crate) const COLOURS: [Colour; 8] = [
    [0x6B, 0x72, 0x80],
    [0xD5, 0x5E, 0x00],
    [0x00, 0x9E, 0x73],
    [0x7B, 0x5C, 0xD6],
    [0x56, 0xB4, 0xE9],
    [0xB5, 0xA0, 0x00],
    [0xAA, 0x44, 0x99],
    [0x99, 0x66, 0x44],
];

/// One subject's recordings within a group: the unit of statistics.
#[derive(Clone, Debug)]
pub(crate) struct Sample {
    pub subject: String,
    /// Indices into the study's summaries.
    pub recordings: Vec<usize>,
}

#[derive(Clone, Debug)]
pub(crate) struct Group {
    pub name: String,
    pub colour: Colour,
    pub samples: Vec<Sample>,
}

/// The groups of one cohort column.
#[derive(Clone, Debug)]
pub(crate) struct Grouping {
    pub column: String,
    pub groups: Vec<Group>,
    /// Whether the same subjects make up every group, as when each gets a drug and its vehicle.
    paired: bool,
}

impl Group {
    pub(crate) fn everyone(study: &Study) -> Self {
        Self::of("All".to_owned(), COLOURS[0], study, 0..study.summaries.len())
    }

    fn of(name: String, colour: Colour, study: &Study, recordings: impl IntoIterator<Item = usize>) -> Self {
        let mut samples: Vec<Sample> = Vec::new();
        for index in recordings {
            let subject = &study.summaries[index].subject;
            match samples.iter_mut().find(|sample| sample.subject == *subject) {
                Some(sample) => sample.recordings.push(index),
                None => samples.push(Sample { subject: subject.clone(), recordings: vec![index] }),
            }
        }
        Self { name, colour, samples }
    }

    fn sample(&self, subject: &str) -> Option<&Sample> {
        self.samples.iter().find(|sample| sample.subject == subject)
    }
}

impl Grouping {
    pub(crate) fn by(column: &str, study: &Study, notes: &mut Notes) -> Result<Self, Error> {
        let (column, known) = (column.trim().to_lowercase(), study.columns());
        if !known.contains(&column) {
            let known = if known.is_empty() { "none".to_owned() } else { listed(known) };
            return Err(Error::Setting(format!(
                "{} has no column \"{column}\" to group by; it has {known}",
                study.name
            )));
        }
        let mut values = Vec::new();
        for (index, summary) in study.summaries.iter().enumerate() {
            match summary
                .traits
                .get(&column)
                .map(|value| value.trim())
                .filter(|value| !Member::is_unknown(value))
            {
                Some(value) => values.push((index, value)),
                None => notes.about(&summary.name, format!("In no group, for want of a value for {column}")),
            }
        }
        let classes = numeric_classes(&values).unwrap_or_else(|| named_classes(&values));
        if classes.is_empty() || classes.len() > COLOURS.len() {
            let (count, most) = (classes.len(), COLOURS.len());
            return Err(Error::Setting(format!(
                "the column \"{column}\" makes {count} groups; 1 to {most} can be shown"
            )));
        }
        let group = |((name, recordings), colour)| Group::of(name, colour, study, recordings);
        let mut grouping =
            Self { column, groups: classes.into_iter().zip(COLOURS).map(group).collect(), paired: false };
        grouping.decide_pairing(notes);
        Ok(grouping)
    }

    /// A subject in several groups is never passed off as several subjects.
    fn decide_pairing(&mut self, notes: &mut Notes) {
        let memberships = self.memberships();
        let everywhere = memberships.values().filter(|&&count| count == self.groups.len()).count();
        let paired = self.groups.len() > 1 && everywhere > 1 && 2 * everywhere >= memberships.len();
        for (subject, &count) in &memberships {
            if paired && count < self.groups.len() {
                notes.about(
                    subject,
                    "Left out of the paired tests between groups, for not being in every group",
                );
            } else if !paired && count > 1 {
                notes.about(subject, "Left out of the tests between groups, for being in more than one");
            }
        }
        for group in self.groups.iter().filter(|group| group.samples.len() < 2 || self.groups.len() < 2) {
            notes.about(&group.name, "Shown but not tested, since a test needs two groups of two or more");
        }
        self.paired = paired;
    }

    /// The test that is made wherever every subject has the measure.
    pub(crate) fn test(&self) -> Test {
        match (self.paired, self.groups.iter().filter(|group| group.samples.len() > 1).count() > 2) {
            (true, true) => Test::Repeated,
            (true, false) => Test::Paired,
            (false, true) => Test::OneWay,
            (false, false) => Test::Welch,
        }
    }

    /// How many groups each subject is in.
    fn memberships(&self) -> BTreeMap<&str, usize> {
        let mut counts = BTreeMap::new();
        for sample in self.groups.iter().flat_map(|group| &group.samples) {
            *counts.entry(sample.subject.as_str()).or_default() += 1;
        }
        counts
    }

    /// Compares the groups on `value`, which is NaN for a sample that lacks it.
    pub(crate) fn compare(&self, value: impl Fn(&Sample) -> f64) -> Option<Comparison> {
        let memberships = self.memberships();
        if self.paired {
            let row = |subject| {
                self.groups.iter().map(|group| group.sample(subject).map_or(f64::NAN, &value)).collect()
            };
            let subjects: Vec<Vec<f64>> = memberships.into_keys().map(row).collect();
            return Comparison::repeated(&subjects, &(0..self.groups.len()).collect::<Vec<_>>());
        }
        let is_independent = |sample: &&Sample| memberships[sample.subject.as_str()] == 1;
        let moments = |group: &Group| group.samples.iter().filter(is_independent).map(&value).collect();
        Comparison::independent(&self.groups.iter().map(moments).collect::<Vec<Moments>>())
    }
}

type Classes = Vec<(String, Vec<usize>)>;

/// In the order of the cohort, whatever their letter case.
fn named_classes(values: &[(usize, &str)]) -> Classes {
    let mut classes = Classes::new();
    for &(index, value) in values {
        match classes.iter_mut().find(|(name, _)| name.to_lowercase() == value.to_lowercase()) {
            Some((_, members)) => members.push(index),
            None => classes.push((value.to_owned(), vec![index])),
        }
    }
    classes
}

/// For a column of numbers: each value if they are few, as doses are, and otherwise halves or quarters.
fn numeric_classes(values: &[(usize, &str)]) -> Option<Classes> {
    let parse = |text: &str| text.replace(',', ".").parse::<f64>().ok().filter(|number| number.is_finite());
    let mut numbers: Vec<(f64, usize)> =
        values.iter().map(|&(index, text)| Some((parse(text)?, index))).collect::<Option<_>>()?;
    numbers.sort_by(|a, b| a.0.total_cmp(&b.0));
    let distinct: BTreeSet<u64> = numbers.iter().map(|(number, _)| number.to_bits()).collect();
    let parts = if numbers.len() < 24 { 2 } else { 4 };
    let part = |number: f64| numbers.partition_point(|other| other.0 < number) * parts / numbers.len();
    let together =
        |a: &(f64, usize), b: &(f64, usize)| a.0 == b.0 || (distinct.len() > 6 && part(a.0) == part(b.0));
    let class = |members: &[(f64, usize)]| {
        let (low, high) = (members[0].0, members[members.len() - 1].0);
        let name = if low == high { low.to_string() } else { format!("{low}–{high}") };
        (name, members.iter().map(|&(_, index)| index).collect())
    };
    Some(numbers.chunk_by(together).map(class).collect())
}
