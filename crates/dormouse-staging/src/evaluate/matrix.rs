//! Who a model works for: trained on each group in turn, and tested on every group.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;

use dormouse_core::{Agreement, Progress};
use dormouse_signal::quantiles;

use super::Figures;
use super::cross_validation::predicted;
use crate::dataset::{Fold, LabelledRecording, Split};
use crate::train::{Fitter, Scope};
use crate::{Dataset, Error, Training};

/// A numeric column with more values than this is cut into this many groups.
const NUMERIC_GROUPS: usize = 4;
const MAX_GROUPS: usize = 12;

#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Grouping {
    /// By a cohort's column. Numbers are cut where `edges` begin a new group, or else at their quartiles.
    Column { name: String, edges: Vec<f64> },
    /// Early against late, either side of the midpoint between a recording's first and last sleep.
    Halves,
}

#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Matrix {
    /// What was left out, in words for the user.
    pub method: String,
    /// Each group's name and its number of subjects.
    pub groups: Vec<(String, usize)>,
    /// A row for each group trained on, and in it a cell for each group tested on.
    pub cells: Vec<Vec<Agreement>>,
    pub cautions: Vec<String>,
}

impl Matrix {
    /// The stages that occur in any cell, in order.
    pub fn stages(&self) -> Vec<dormouse_core::Stage> {
        let stages: BTreeSet<_> = self.cells.iter().flatten().flat_map(Agreement::stages).collect();
        stages.into_iter().collect()
    }
}

/// The epochs that a group has of each recording, by the recording's index.
type Group = BTreeMap<usize, Range<usize>>;

/// Subjects are left out in folds, so nobody is on both sides, not even within one group or one night.
pub fn cross_groups(
    dataset: &Dataset,
    training: &Training,
    grouping: &Grouping,
    progress: &Progress,
) -> Result<Matrix, Error> {
    let dataset = &*dataset.without(&training.method.without)?;
    let fitter = Fitter::new(dataset, training)?;
    let (names, groups): (Vec<String>, Vec<Group>) = groups(dataset, grouping)?.into_iter().unzip();
    let subjects_of = |group: &Group| -> BTreeSet<&str> {
        group.keys().map(|&index| dataset.recordings[index].subject.as_str()).collect()
    };
    // Dealt out group by group, so that every fold has some of each.
    let mut subjects: Vec<&str> = Vec::new();
    for subject in groups.iter().flat_map(subjects_of) {
        if !subjects.contains(&subject) {
            subjects.push(subject);
        }
    }
    if subjects.len() < 2 {
        return Err(Error::Cohort(
            "comparing groups needs at least two subjects, since nobody may be on both sides".into(),
        ));
    }
    let folds = match training.split {
        Split::Folds(count) => count.clamp(2, subjects.len()),
        Split::LeaveOneOut => subjects.len(),
        _ => {
            return Err(Error::Cohort(
                "groups are compared in folds, or with one subject left out at a time".into(),
            ));
        }
    };
    let mut cells = vec![vec![Agreement::default(); groups.len()]; groups.len()];
    for fold in 0..folds {
        let is_tested = |recording: &LabelledRecording| {
            subjects.iter().skip(fold).step_by(folds).any(|&subject| subject == recording.subject)
        };
        for (row, group) in groups.iter().enumerate() {
            if group.keys().all(|&index| is_tested(&dataset.recordings[index])) {
                continue;
            }
            progress.say(format!("Training on {}, fold {} of {folds}", names[row], fold + 1));
            let part = progress.part(fold * groups.len() + row, folds * groups.len());
            let model = fitter.fit(&all_but(dataset, group, is_tested), Scope::BestChannelSets, &part)?.model;
            for (index, recording) in
                dataset.recordings.iter().enumerate().filter(|(_, recording)| is_tested(recording))
            {
                progress.check()?;
                let Some(prediction) = predicted(recording, &recording.measurements, &model, progress)?
                else {
                    continue;
                };
                for (cell, tested) in cells[row].iter_mut().zip(&groups) {
                    let within =
                        |epoch: usize| tested.get(&index).is_some_and(|epochs| epochs.contains(&epoch));
                    let labels: Vec<_> = recording
                        .labels
                        .iter()
                        .enumerate()
                        .map(|(epoch, &label)| if within(epoch) { label } else { None })
                        .collect();
                    cell.merge(&Figures::of(&prediction, &labels).agreement);
                }
            }
        }
    }
    let ungrouped =
        (0..dataset.recordings.len()).filter(|index| groups.iter().all(|group| !group.contains_key(index)));
    let mut cautions: Vec<String> = ungrouped
        .map(|index| format!("{} is in no group, and was left out.", dataset.recordings[index].name))
        .collect();
    cautions.extend(dataset.caution_if_simulated());
    Ok(Matrix {
        method: format!("{folds} folds by subject, on {} subjects", subjects.len()),
        groups: names.into_iter().zip(groups.iter().map(|group| subjects_of(group).len())).collect(),
        cells,
        cautions,
    })
}

/// Holds out everything but the group's epochs of the subjects who are not being tested.
fn all_but(dataset: &Dataset, group: &Group, is_tested: impl Fn(&LabelledRecording) -> bool) -> Fold {
    let around = |(index, recording): (usize, &LabelledRecording)| {
        let kept = if is_tested(recording) { 0..0 } else { group.get(&index).cloned().unwrap_or_default() };
        (index, (0..recording.labels.len()).map(|epoch| !kept.contains(&epoch)).collect())
    };
    Fold { held_out: dataset.recordings.iter().enumerate().map(around).collect() }
}

fn groups(dataset: &Dataset, grouping: &Grouping) -> Result<Vec<(String, Group)>, Error> {
    let Grouping::Column { name, edges } = grouping else { return Ok(halves(dataset)) };
    let column = name.trim().to_lowercase();
    let value = |(index, recording): (usize, &LabelledRecording)| {
        Some((index, recording.traits.get(&column)?.clone()))
    };
    let values: Vec<(usize, String)> = dataset.recordings.iter().enumerate().filter_map(value).collect();
    if values.is_empty() {
        let known: BTreeSet<&str> = dataset
            .recordings
            .iter()
            .flat_map(|recording| recording.traits.keys())
            .map(String::as_str)
            .collect();
        let known = if known.is_empty() { "none".to_owned() } else { Vec::from_iter(known).join(", ") };
        return Err(Error::Cohort(format!(
            "there is no column \"{name}\" to group by; the cohort has: {known}"
        )));
    }
    let numbers: Option<Vec<(usize, f64)>> = values
        .iter()
        .map(|(index, value)| {
            Some((*index, value.replace(',', ".").parse().ok().filter(|number: &f64| number.is_finite())?))
        })
        .collect();
    let named = match numbers {
        Some(numbers) => binned(&numbers, edges),
        None if edges.is_empty() => by_text(&values),
        None => {
            return Err(Error::Cohort(format!(
                "the column \"{name}\" is not all numbers, so it cannot be cut at edges"
            )));
        }
    };
    if !(2..=MAX_GROUPS).contains(&named.len()) {
        return Err(Error::Cohort(format!(
            "the column \"{name}\" must make from 2 to {MAX_GROUPS} groups, and makes {}",
            named.len()
        )));
    }
    let whole = |members: Vec<usize>| {
        members.into_iter().map(|index| (index, 0..dataset.recordings[index].labels.len())).collect()
    };
    Ok(named.into_iter().map(|(name, members)| (name, whole(members))).collect())
}

fn by_text(values: &[(usize, String)]) -> Vec<(String, Vec<usize>)> {
    let mut groups: BTreeMap<String, (String, Vec<usize>)> = BTreeMap::new();
    for (index, value) in values {
        groups.entry(value.to_lowercase()).or_insert_with(|| (value.clone(), Vec::new())).1.push(*index);
    }
    groups.into_values().collect()
}

/// Each group is named by its own lowest and highest number.
fn binned(numbers: &[(usize, f64)], edges: &[f64]) -> Vec<(String, Vec<usize>)> {
    let mut sorted = numbers.to_vec();
    sorted.sort_by(|a, b| a.1.total_cmp(&b.1));
    let is_few = sorted.chunk_by(|a, b| a.1 == b.1).count() <= NUMERIC_GROUPS;
    let quartiles =
        quantiles(sorted.iter().map(|&(_, number)| number as f32), [0.25, 0.5, 0.75]).unwrap_or_default();
    let alike = |a: f64, b: f64| match edges {
        [] if is_few => a == b,
        [] => quartiles.iter().all(|&edge| (a as f32 > edge) == (b as f32 > edge)),
        _ => edges.iter().all(|&edge| (a >= edge) == (b >= edge)),
    };
    let group = |members: &[(usize, f64)]| {
        let (low, high) = (members[0].1, members[members.len() - 1].1);
        (
            if low == high { low.to_string() } else { format!("{low} to {high}") },
            members.iter().map(|&(index, _)| index).collect(),
        )
    };
    sorted.chunk_by(|a, b| alike(a.1, b.1)).map(group).collect()
}

fn halves(dataset: &Dataset) -> Vec<(String, Group)> {
    let (mut early, mut late) = (Group::new(), Group::new());
    for (index, LabelledRecording { labels, .. }) in dataset.recordings.iter().enumerate() {
        let mut asleep =
            (0..labels.len()).filter(|&epoch| labels[epoch].is_some_and(|stage| stage.is_sleep()));
        if let (Some(first), Some(last)) = (asleep.next(), asleep.next_back()) {
            let middle = first.midpoint(last + 1);
            early.insert(index, 0..middle);
            late.insert(index, middle..labels.len());
        }
    }
    vec![("early".to_owned(), early), ("late".to_owned(), late)]
}

#[cfg(test)]
mod tests {
    use super::binned;

    #[test]
    fn numbers_are_cut_at_the_edges_or_at_their_quartiles() {
        let ages: Vec<(usize, f64)> =
            [88.0, 25.0, 26.0, 50.0, 51.0, 66.0, 67.0, 85.0].into_iter().enumerate().collect();
        let names =
            |edges: &[f64]| binned(&ages, edges).into_iter().map(|(name, _)| name).collect::<Vec<_>>();
        assert_eq!(names(&[]), ["25 to 26", "50 to 51", "66 to 67", "85 to 88"]);
        assert_eq!(names(&[50.0, 88.0]), ["25 to 26", "50 to 85", "88"]);
        assert_eq!(
            binned(&ages[..3], &[]),
            [("25".into(), vec![1]), ("26".into(), vec![2]), ("88".into(), vec![0])]
        );
    }
}
