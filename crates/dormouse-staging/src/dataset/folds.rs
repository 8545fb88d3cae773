//! What is held out of training.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt;

use dormouse_core::Stage;
use rand::SeedableRng;
use rand::seq::{IndexedRandom, SliceRandom};
use rand_chacha::ChaCha8Rng;

use crate::{Dataset, Error};

/// Fewer labels than this can be neither learned from nor tested on.
pub(crate) const MIN_LABELS: usize = 20;

/// Gong et al. test on one in so many epochs of each stage.
const TESTED_EVERY: usize = 10;

/// How the labels are divided into those to train on and those to test on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Split {
    /// So many groups of subjects, or blocks of time if there is only one subject.
    Folds(usize),
    LeaveOneOut,
    /// Subjects at random, in the ratio of training to test.
    Repeated {
        ratio: (u8, u8),
        repeats: usize,
    },
    /// A random tenth of each stage of every recording is tested on, as Gong et al. do.
    Random,
    /// The last tenth of each stage of every recording is tested on, as they also do.
    Chronological,
}

impl Default for Split {
    fn default() -> Self {
        Self::Folds(5)
    }
}

/// In a word or two.
impl fmt::Display for Split {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Folds(count) => write!(f, "{count} folds"),
            Self::LeaveOneOut => f.write_str("leave-one-out"),
            Self::Repeated { ratio: (training, test), .. } => write!(f, "{training}:{test}"),
            Self::Random => f.write_str("random"),
            Self::Chronological => f.write_str("chronological"),
        }
    }
}

impl Split {
    /// The ratios of Wang et al., and how often they draw each.
    pub const RATIOS: [(u8, u8); 3] = [(1, 4), (2, 3), (3, 2)];
    pub const REPEATS: usize = 30;

    /// With no more folds than there are subjects to deal out.
    pub(crate) fn among(self, subjects: usize) -> Self {
        match self {
            Self::Folds(count) if subjects > 1 => Self::Folds(count.clamp(2, subjects)),
            other => other,
        }
    }

    pub(crate) fn holds_out_all_once(self) -> bool {
        matches!(self, Self::Folds(_) | Self::LeaveOneOut)
    }

    /// Why its figures mislead, if they do.
    pub fn caution(self) -> Option<&'static str> {
        match self {
            Self::Random => Some(
                "A random split flatters: the model has trained on the very subjects, and on the epochs on either side of each one that it is tested on.",
            ),
            Self::Chronological => Some(
                "A chronological split tests on the subjects that were trained on, so it says nothing of new ones.",
            ),
            _ => None,
        }
    }
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Fold {
    /// By the index of a recording, whether each of its epochs is held out.
    pub held_out: BTreeMap<usize, Vec<bool>>,
}

impl Fold {
    pub(crate) fn of_subjects(dataset: &Dataset, include: impl Fn(&String) -> bool) -> Self {
        let included =
            dataset.recordings.iter().enumerate().filter(|(_, recording)| include(&recording.subject));
        Self {
            held_out: included
                .map(|(index, recording)| (index, vec![true; recording.labels.len()]))
                .collect(),
        }
    }

    /// Each is the index of a recording, and an epoch of it.
    fn of_epochs(dataset: &Dataset, epochs: &[(usize, usize)]) -> Self {
        let mut held_out = BTreeMap::new();
        for &(index, epoch) in epochs {
            held_out.entry(index).or_insert_with(|| vec![false; dataset.recordings[index].labels.len()])
                [epoch] = true;
        }
        Self { held_out }
    }

    /// The stages of which it holds out every label.
    pub(crate) fn unlearned(&self, dataset: &Dataset) -> Vec<Stage> {
        let recordings = dataset.recordings.iter().enumerate();
        let trained: BTreeSet<Stage> = recordings
            .flat_map(|(index, recording)| self.training_labels(index, &recording.labels))
            .flatten()
            .collect();
        dataset
            .label_counts()
            .into_iter()
            .map(|(stage, _)| stage)
            .filter(|stage| !trained.contains(stage))
            .collect()
    }

    pub(crate) fn training_labels(&self, recording: usize, labels: &[Option<Stage>]) -> Vec<Option<Stage>> {
        let Some(held_out) = self.held_out.get(&recording) else { return labels.to_vec() };
        labels
            .iter()
            .zip(held_out)
            .map(|(&label, &is_held_out)| if is_held_out { None } else { label })
            .collect()
    }
}

/// The folds of a split, and what they hold out in words for the user.
pub(crate) fn folds(dataset: &Dataset, split: Split, seed: u64) -> Result<(String, Vec<Fold>), Error> {
    let [one, many] = dataset.kind()?.0.profile().nouns;
    let labelled: Vec<(usize, usize)> = dataset
        .recordings
        .iter()
        .enumerate()
        .flat_map(|(index, recording)| {
            (0..recording.labels.len())
                .filter(|&epoch| recording.labels[epoch].is_some())
                .map(move |epoch| (index, epoch))
        })
        .collect();
    if labelled.len() < MIN_LABELS {
        let labels = labelled.len();
        return Err(Error::Cohort(format!(
            "training needs at least {MIN_LABELS} labelled epochs, and there are {labels}"
        )));
    }
    let subjects = dataset.subjects();
    let mut random = ChaCha8Rng::seed_from_u64(seed);
    let all = if subjects.len() == 1 { format!("one {one}") } else { format!("{} {many}", subjects.len()) };
    let dealt = |count: usize| {
        let fold = |fold: usize| {
            Fold::of_subjects(dataset, |subject| {
                subjects.iter().skip(fold).step_by(count).any(|own| own == subject)
            })
        };
        (0..count).map(fold).collect()
    };
    Ok(match split.among(subjects.len()) {
        Split::Random => (
            format!("a random tenth of each stage's epochs, of {all}"),
            vec![tenths(dataset, &labelled, Some(&mut random))],
        ),
        Split::Chronological => (
            format!("the last tenth of each stage's epochs, of {all}"),
            vec![tenths(dataset, &labelled, None)],
        ),
        Split::Folds(count) if subjects.len() == 1 => {
            let count = count.clamp(2, MIN_LABELS);
            let block = |block: usize| {
                Fold::of_epochs(
                    dataset,
                    &labelled[block * labelled.len() / count..(block + 1) * labelled.len() / count],
                )
            };
            (
                format!("{count} time blocks of {all}, which says little about other {many}"),
                (0..count).map(block).collect(),
            )
        }
        _ if subjects.len() == 1 => {
            return Err(Error::Cohort(format!(
                "the split {split} needs at least two {many}, and there is one"
            )));
        }
        Split::Folds(count) => (format!("{count} folds by {one}, on {all}"), dealt(count)),
        Split::LeaveOneOut => (format!("each of {all} left out in turn"), dealt(subjects.len())),
        Split::Repeated { ratio: (training, test), repeats } => {
            let share = f64::from(test) / (f64::from(training) + f64::from(test)).max(1.0);
            let tested = ((subjects.len() as f64 * share).round() as usize).clamp(1, subjects.len() - 1);
            // A few subjects can be divided in only a few ways, and the same split gives the same figures.
            let draws: BTreeSet<BTreeSet<&String>> =
                (0..repeats.max(1)).map(|_| subjects.sample(&mut random, tested).collect()).collect();
            let folds: Vec<Fold> = draws
                .iter()
                .map(|drawn| Fold::of_subjects(dataset, |subject| drawn.contains(subject)))
                .collect();
            let trained = subjects.len() - tested;
            let splits = if folds.len() == 1 { "split" } else { "splits" };
            (
                format!(
                    "{} random {splits} by {one} at {split}, training on {trained} and testing on {tested}",
                    folds.len()
                ),
                folds,
            )
        }
    })
}

/// Holds out the last tenth of each stage of each recording, after shuffling if there is something to shuffle by.
fn tenths(dataset: &Dataset, labelled: &[(usize, usize)], mut random: Option<&mut ChaCha8Rng>) -> Fold {
    let mut groups = BTreeMap::<_, Vec<(usize, usize)>>::new();
    for &(index, epoch) in labelled {
        groups.entry((index, dataset.recordings[index].labels[epoch])).or_default().push((index, epoch));
    }
    let mut held_out = Vec::new();
    for mut group in groups.into_values() {
        random.iter_mut().for_each(|random| group.shuffle(random));
        held_out.extend(group.split_off(group.len() - (group.len() + TESTED_EVERY / 2) / TESTED_EVERY));
    }
    Fold::of_epochs(dataset, &held_out)
}
