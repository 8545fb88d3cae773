//! What is held out of training: whole subjects, or blocks of time when there is only one.

use std::ops::Range;

use dormouse_core::{Species, Stage};

use crate::{Dataset, Error};

/// Fewer labels than this can be neither learned from nor tested on.
const FEWEST_LABELS: usize = 20;

#[derive(Clone, Debug, Default)]
pub(crate) struct Fold {
    /// The index of a recording, and its epochs.
    pub held_out: Vec<(usize, Range<usize>)>,
}

impl Fold {
    pub(super) fn of_recordings(dataset: &Dataset, include: impl Fn(&str) -> bool) -> Self {
        let included =
            dataset.specimens.iter().enumerate().filter(|(_, specimen)| include(&specimen.subject));
        Self { held_out: included.map(|(index, specimen)| (index, 0..specimen.labels.len())).collect() }
    }

    pub(crate) fn training_labels(&self, recording: usize, labels: &[Option<Stage>]) -> Vec<Option<Stage>> {
        let mut labels = labels.to_vec();
        for (_, epochs) in self.held_out.iter().filter(|(index, _)| *index == recording) {
            labels[epochs.clone()].fill(None);
        }
        labels
    }
}

/// Up to `count` folds that hold out every label once, and how they do it in words for the user.
pub(super) fn folds(dataset: &Dataset, count: usize) -> Result<(String, Vec<Fold>), Error> {
    let (one, many) = match dataset.kind()?.0 {
        Species::Mouse => ("animal", "animals"),
        Species::Human => ("person", "people"),
    };
    let labelled: Vec<(usize, usize)> = dataset
        .specimens
        .iter()
        .enumerate()
        .flat_map(|(index, specimen)| {
            (0..specimen.labels.len())
                .filter(|&epoch| specimen.labels[epoch].is_some())
                .map(move |epoch| (index, epoch))
        })
        .collect();
    if labelled.len() < FEWEST_LABELS {
        let labels = labelled.len();
        return Err(Error::Cohort(format!(
            "training needs at least {FEWEST_LABELS} labelled epochs, and there are {labels}"
        )));
    }
    let subjects = dataset.subjects();
    if subjects.len() > 1 {
        let count = count.clamp(2, subjects.len());
        let fold = |fold: usize| {
            Fold::of_recordings(dataset, |subject| {
                subjects.iter().skip(fold).step_by(count).any(|own| own == subject)
            })
        };
        return Ok((
            format!("{count} folds by {one}, on {} {many}", subjects.len()),
            (0..count).map(fold).collect(),
        ));
    }
    let count = count.clamp(2, FEWEST_LABELS);
    let block = |block: usize| {
        let labels = &labelled[block * labelled.len() / count..(block + 1) * labelled.len() / count];
        let runs = labels.chunk_by(|a, b| a.0 == b.0);
        Fold { held_out: runs.map(|run| (run[0].0, run[0].1..run[run.len() - 1].1 + 1)).collect() }
    };
    let method = format!("{count} time blocks of one {one}, which says little about other {many}");
    Ok((method, (0..count).map(block).collect()))
}
