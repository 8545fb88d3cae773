//! How far a recording's scoring has come, found without opening the recording.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use super::place::{Places, SCORER, SUFFIX, rescue_folders};
use super::stored::Head;
use crate::disk::{self, DataFolder};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Summary {
    pub epochs: usize,
    /// Epochs with a stage, whoever gave it.
    pub scored: usize,
    /// Epochs with a person's label.
    pub labelled: usize,
    /// Whether someone has marked the review as finished.
    pub done: bool,
}

impl Summary {
    /// From 0 to 1.
    pub fn labelled_share(self) -> f32 {
        self.labelled as f32 / self.epochs.max(1) as f32
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum RecordingState {
    /// There is no scoring file, or no epoch in it has a stage.
    Unscored,
    Scored(Summary),
    /// The scoring file is damaged or too new, as the text says.
    Unreadable(String),
}

pub fn recording_state(recording_path: &Path, animal: Option<&str>, data: &DataFolder) -> RecordingState {
    file_at(Places::resolve(recording_path, animal, data))
        .map_or(RecordingState::Unscored, |file| state_of(&file))
}

/// As [`recording_state`], but of nothing except what `scorer` has scored blind.
pub fn blind_state(
    recording_path: &Path,
    animal: Option<&str>,
    scorer: &str,
    data: &DataFolder,
) -> RecordingState {
    let is_theirs = |file: &PathBuf| {
        let blind = Head::of_file(file).ok().and_then(|head| head.blind);
        blind.is_some_and(|own| !own.revised && own.scorer.to_lowercase() == scorer.to_lowercase())
    };
    let own = file_at(Places::of_scorer(recording_path, animal, Some(scorer), data));
    let file = own.or_else(|| file_at(Places::resolve(recording_path, animal, data)).filter(is_theirs));
    match file.map(|file| state_of(&file)) {
        Some(RecordingState::Scored(summary)) if summary.labelled > 0 => RecordingState::Scored(summary),
        Some(unreadable @ RecordingState::Unreadable(_)) => unreadable,
        _ => RecordingState::Unscored,
    }
}

/// The name and the scoring file of each second scorer who has labelled anything.
pub fn second_scorers(
    recording_path: &Path,
    animal: Option<&str>,
    data: &DataFolder,
) -> Vec<(String, PathBuf)> {
    let recording_path = &crate::rigs::main_file(recording_path);
    let stem = disk::file_stem(recording_path);
    let folders =
        rescue_folders(recording_path, data).into_iter().chain([disk::folder_of(recording_path).to_owned()]);
    let files = folders.flat_map(|folder| disk::files_in(&folder).unwrap_or_default());
    let scorer = |file: PathBuf| {
        let name = disk::file_name(&file);
        let head =
            (name.starts_with(&stem) && name.contains(SCORER)).then(|| Head::of_file(&file).ok())??;
        // Kept copies, and the files of other animals and recordings, have such names too.
        let own = file_at(Places::of_scorer(recording_path, animal, Some(&head.scorer), data))?;
        (head.labelled > 0 && disk::file_name(&own) == name).then_some((head.scorer, own))
    };
    files.filter_map(scorer).collect::<BTreeSet<_>>().into_iter().collect()
}

fn file_at(places: Places) -> Option<PathBuf> {
    [places.rescued.file, places.beside.file].into_iter().find(|file| file.exists())
}

fn state_of(file: &Path) -> RecordingState {
    match Head::of_file(file) {
        Ok(Head { scored: 0, .. }) => RecordingState::Unscored,
        Ok(Head { epochs, scored, labelled, done, .. }) => {
            RecordingState::Scored(Summary { epochs, scored, labelled, done })
        }
        Err(cause) => RecordingState::Unreadable(format!("{}: {cause}", disk::file_name(file))),
    }
}

/// The animals of a recording that have a scoring file, in order. `None` stands for a file with one animal.
pub fn saved_animals(recording_path: &Path, data: &DataFolder) -> Vec<Option<String>> {
    let recording_path = &crate::rigs::main_file(recording_path);
    let (name, stem) = (disk::file_name(recording_path), disk::file_stem(recording_path));
    let folders =
        rescue_folders(recording_path, data).into_iter().chain([disk::folder_of(recording_path).to_owned()]);
    let entries = folders.flat_map(|folder| std::fs::read_dir(folder).into_iter().flatten().flatten());
    let named = entries.filter_map(|entry| {
        let file = entry.file_name().to_string_lossy().into_owned();
        let middle = file.strip_suffix(SUFFIX)?;
        let animal = middle.strip_prefix(&name).or_else(|| middle.strip_prefix(&stem))?.strip_prefix('.')?;
        // A damaged file is known by its name alone.
        Head::of_file(&entry.path()).map_or(Some(animal.to_owned()), |head| head.animal)
    });
    let mut animals: Vec<Option<String>> = named.map(Some).chain([None]).collect();
    animals.sort();
    animals.dedup();
    animals.retain(|animal| {
        let places = Places::resolve(recording_path, animal.as_deref(), data);
        places.beside.file.exists() || places.rescued.file.exists()
    });
    animals
}

/// The sampling rate at which the recording was scored, for files that do not store theirs.
pub fn remembered_rate(recording_path: &Path, data: &DataFolder) -> Option<f64> {
    saved_animals(recording_path, data).into_iter().find_map(|animal| {
        let places = Places::resolve(recording_path, animal.as_deref(), data);
        let files = [vec![places.rescued.file], places.beside.last_good(), vec![places.beside.file]].concat();
        files.iter().find_map(|file| Head::of_file(file).ok()?.recording.rate_hz)
    })
}
