//! Who counts as one unit, and who is compared with whom.

use std::collections::{BTreeMap, BTreeSet};

use dormouse_core::Member;

use crate::figure::Colour;
use crate::notes::Notes;
use crate::stats::{self, Comparison, Moments, Subject};
use crate::wording::listed;
use crate::{Error, Study};

/// Told apart by colour-blind readers, on white and on black.
pub(crate) const COLOURS: [Colour; 12] = [
    [0x6B, 0x72, 0x80],
    [0xD5, 0x5E, 0x00],
    [0x00, 0x9E, 0x73],
    [0x7B, 0x5C, 0xD6],
    [0x56, 0xB4, 0xE9],
    [0xB5, 0xA0, 0x00],
    [0xAA, 0x44, 0x99],
    [0x99, 0x66, 0x44],
    [0x00, 0x72, 0xB2],
    [0xE0, 0x8F, 0xA8],
    [0x66, 0x99, 0x33],
    [0xE6, 0x9F, 0x00],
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
    /// Its level of each factor.
    levels: Vec<usize>,
}

/// One cohort column.
#[derive(Clone, Debug)]
struct Factor {
    column: String,
    levels: usize,
    /// Whether the same subjects have each level, as when each gets a drug and its vehicle.
    is_within: bool,
}

/// The groups of one cohort column, or of each combination of two.
#[derive(Clone, Debug)]
pub(crate) struct Grouping {
    /// `genotype`, or `genotype and treatment`.
    pub column: String,
    pub groups: Vec<Group>,
    factors: Vec<Factor>,
}

/// One subject's samples, as an ANOVA takes them.
struct Cells<'a> {
    between: usize,
    within: Vec<Option<&'a Sample>>,
}

impl Group {
    /// Without the baselines, which would pull every percentage of baseline towards 100.
    pub(crate) fn everyone(study: &Study) -> Self {
        let recordings = (0..study.summaries.len()).filter(|&index| !study.summaries[index].is_baseline);
        Self::of("All".to_owned(), COLOURS[0], study, recordings)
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
        Self { name, colour, samples, levels: Vec::new() }
    }

    pub(crate) fn sample(&self, subject: &str) -> Option<&Sample> {
        self.samples.iter().find(|sample| sample.subject == subject)
    }
}

impl Grouping {
    /// `by` is a column, or two with a comma between them.
    pub(crate) fn by(by: &str, study: &Study, notes: &mut Notes) -> Result<Self, Error> {
        let columns = columns(by, study)?;
        // Unless the baseline is one of the groups, it only gives each subject its 100%.
        let shows_baseline = study.baseline().is_some_and(|baseline| columns.contains(&baseline.column));
        let recordings: Vec<usize> = (0..study.summaries.len())
            .filter(|&index| shows_baseline || !study.summaries[index].is_baseline)
            .collect();
        let mut groups = vec![(Vec::new(), Vec::new(), recordings.clone())];
        let mut factors = Vec::new();
        for column in &columns {
            let classes = classes(column, &recordings, study, notes);
            let mut split = Vec::new();
            for (names, levels, members) in &groups {
                for (level, (name, own)) in classes.iter().enumerate() {
                    let both: Vec<usize> =
                        members.iter().copied().filter(|index| own.contains(index)).collect();
                    split.push((
                        [&names[..], std::slice::from_ref(name)].concat(),
                        [&levels[..], &[level]].concat(),
                        both,
                    ));
                }
            }
            groups = split;
            factors.push(Factor {
                column: column.clone(),
                levels: classes.len(),
                is_within: is_within(&classes, study),
            });
        }
        for (names, ..) in groups.extract_if(.., |(.., members)| members.is_empty()) {
            notes.about(
                &names.join(" with "),
                "The two factors cannot be tested together, since no recording is of",
            );
        }
        let column = listed(&columns);
        if groups.is_empty() || groups.len() > COLOURS.len() {
            let count = groups.len();
            return Err(Error::Setting(format!(
                "\"{column}\" makes {count} groups; 1 to {} can be shown",
                COLOURS.len()
            )));
        }
        let group = |((names, levels, members), colour): ((Vec<String>, _, Vec<usize>), _)| Group {
            levels,
            ..Group::of(names.join(", "), colour, study, members)
        };
        let grouping = Self { column, groups: groups.into_iter().zip(COLOURS).map(group).collect(), factors };
        grouping.note_left_out(notes);
        Ok(grouping)
    }

    /// Whether subjects are compared with themselves.
    pub(crate) fn has_repeats(&self) -> bool {
        self.factors.iter().any(|factor| factor.is_within)
    }

    /// `genotype (between animals) and day (within animals)`.
    pub(crate) fn factors_in_words(&self, noun: &str) -> String {
        listed(self.factors.iter().map(|own| {
            format!("{} ({} {noun}s)", own.column, if own.is_within { "within" } else { "between" })
        }))
    }

    /// Whether a line joins a subject's values in these two groups.
    pub(crate) fn are_joined(&self, a: &Group, b: &Group) -> bool {
        let mut differing = self.factors.iter().enumerate().filter(|(at, _)| a.levels[*at] != b.levels[*at]);
        matches!((differing.next(), differing.next()), (Some((at, factor)), None) if factor.is_within && a.levels[at] + 1 == b.levels[at])
    }

    /// A subject in several groups is never passed off as several subjects.
    fn note_left_out(&self, notes: &mut Notes) {
        for (subject, cells) in self.cells() {
            match cells {
                None => {
                    notes.about(subject, "Left out of the tests between groups, for being in more than one")
                }
                Some(cells) if cells.within.iter().any(Option::is_none) => notes.about(
                    subject,
                    "Left out of the paired tests between groups, for not being in every group",
                ),
                Some(_) => {}
            }
        }
        for group in self.groups.iter().filter(|group| group.samples.len() < 2 || self.groups.len() < 2) {
            let what = if self.factors.len() == 1 { "tested" } else { "compared in pairs" };
            notes.about(
                &group.name,
                format!("Shown but not {what}, since a test needs two groups of two or more"),
            );
        }
    }

    /// `None` for a subject that has two levels of a factor between subjects.
    fn cells(&self) -> BTreeMap<&str, Option<Cells<'_>>> {
        let cell = |group: &Group, is_within: bool| {
            let own =
                self.factors.iter().zip(&group.levels).filter(|(factor, _)| factor.is_within == is_within);
            own.fold(0, |cell, (factor, level)| cell * factor.levels + level)
        };
        let repeats =
            self.factors.iter().filter(|factor| factor.is_within).map(|factor| factor.levels).product();
        let mut subjects = BTreeMap::new();
        for group in &self.groups {
            let between = cell(group, false);
            for sample in &group.samples {
                let known = subjects
                    .entry(sample.subject.as_str())
                    .or_insert_with(|| Some(Cells { between, within: vec![None; repeats] }));
                match known {
                    Some(cells) if cells.between == between => cells.within[cell(group, true)] = Some(sample),
                    _ => *known = None,
                }
            }
        }
        subjects
    }

    /// Compares the groups on `value`, which is NaN for a sample that lacks it. With two factors, the pairs are the
    /// simple effects: the levels of each factor, compared at each level of the other.
    pub(crate) fn compare(&self, value: impl Fn(&Sample) -> f64) -> Option<Comparison> {
        let mut parts = Vec::new();
        let cells = self.cells();
        for (at, factor) in self.factors.iter().enumerate() {
            let mut families: BTreeMap<Option<usize>, Vec<usize>> = BTreeMap::new();
            for (index, group) in self.groups.iter().enumerate() {
                families.entry(group.levels.get(1 - at).copied()).or_default().push(index);
            }
            parts.extend(
                families
                    .values()
                    .filter_map(|family| self.compare_some(family, factor.is_within, &cells, &value)),
            );
        }
        if self.factors.len() == 1 {
            return parts.pop();
        }
        let mut comparison = self.anova(1, |sample, _| value(sample))?;
        comparison.pairs = parts.into_iter().flat_map(|part| part.pairs).collect();
        Some(comparison)
    }

    fn compare_some(
        &self,
        groups: &[usize],
        are_paired: bool,
        cells: &BTreeMap<&str, Option<Cells>>,
        value: &impl Fn(&Sample) -> f64,
    ) -> Option<Comparison> {
        let value = |index: usize, subject: &str| match self.groups[index].sample(subject) {
            Some(sample) if groups.contains(&index) => value(sample),
            _ => f64::NAN,
        };
        let subjects = || cells.iter().filter(|(_, cells)| cells.is_some()).map(|(subject, _)| *subject);
        let all = 0..self.groups.len();
        if are_paired {
            let rows: Vec<Vec<f64>> =
                subjects().map(|subject| all.clone().map(|index| value(index, subject)).collect()).collect();
            Comparison::repeated(&rows, groups)
        } else {
            let moments = |index| subjects().map(|subject| value(index, subject)).collect();
            Comparison::independent(&all.map(moments).collect::<Vec<Moments>>())
        }
    }

    /// The ANOVA of the factors, with time as a further one within subjects if there are several `times`.
    pub(crate) fn anova(&self, times: usize, value: impl Fn(&Sample, usize) -> f64) -> Option<Comparison> {
        let factors = |is_within: bool| -> Vec<stats::Factor> {
            let own = self.factors.iter().filter(|factor| factor.is_within == is_within && factor.levels > 1);
            own.map(|factor| stats::Factor { name: &factor.column, levels: factor.levels }).collect()
        };
        let mut within = factors(true);
        if times > 1 {
            within.push(stats::Factor { name: "time", levels: times });
        }
        let mut subjects = Vec::new();
        for cells in self.cells().into_values().flatten() {
            let places = cells.within.iter().flat_map(|sample| (0..times).map(move |time| (sample, time)));
            let values =
                places.map(|(sample, time)| sample.map_or(f64::NAN, |sample| value(sample, time))).collect();
            subjects.push(Subject { cell: cells.between, values });
        }
        Comparison::factorial(&factors(false), &within, subjects)
    }
}

fn columns(by: &str, study: &Study) -> Result<Vec<String>, Error> {
    let known = study.columns();
    let by = by.trim().to_lowercase();
    let columns: Vec<String> = if known.contains(&by) {
        vec![by]
    } else {
        by.split(',').map(|column| column.trim().to_owned()).collect()
    };
    if let Some(column) = columns.iter().find(|column| !known.contains(column)) {
        let known = if known.is_empty() { "none".to_owned() } else { listed(known) };
        return Err(Error::Setting(format!(
            "{} has no column \"{column}\" to group by; it has {known}",
            study.name
        )));
    }
    match &columns[..] {
        [_] => Ok(columns),
        [first, second] if first != second => Ok(columns),
        _ => Err(Error::Setting("groups are by one column, or by two different ones".to_owned())),
    }
}

fn classes(column: &str, recordings: &[usize], study: &Study, notes: &mut Notes) -> Classes {
    let mut values = Vec::new();
    for &index in recordings {
        let summary = &study.summaries[index];
        match summary.traits.get(column).map(|value| value.trim()).filter(|value| !Member::is_unknown(value))
        {
            Some(value) => values.push((index, value)),
            None => notes.about(&summary.name, format!("In no group, for want of a value for {column}")),
        }
    }
    numeric_classes(&values).unwrap_or_else(|| named_classes(&values))
}

/// Whether the only subject is in every class, or at least two and half of all are.
fn is_within(classes: &Classes, study: &Study) -> bool {
    let mut levels: BTreeMap<&str, BTreeSet<usize>> = BTreeMap::new();
    for (level, (_, members)) in classes.iter().enumerate() {
        for &index in members {
            levels.entry(&study.summaries[index].subject).or_default().insert(level);
        }
    }
    let everywhere = levels.values().filter(|own| own.len() == classes.len()).count();
    classes.len() > 1 && 2 * everywhere >= levels.len() && (everywhere > 1 || levels.len() == 1)
}

type Classes = Vec<(String, Vec<usize>)>;

/// In the order of the cohort.
fn named_classes(values: &[(usize, &str)]) -> Classes {
    let mut classes = Classes::new();
    for &(index, value) in values {
        match classes.iter_mut().find(|(name, _)| name == value) {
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
