//! People's labels that lie in a score file but not in a scoring, and so could be overlooked or overwritten.

use std::path::{Path, PathBuf};

use dormouse_core::{Recording, Scoring};

use super::{ImportOptions, import_scores};
use crate::disk;
use crate::store::name_part;

pub(crate) const SCORES_ENDING: &str = ".scores.csv";

/// How many epochs have a person's label in the file at `scores` and none in `scoring`.
/// A file that is missing or cannot be read as scores has none.
pub fn labels_lacking(scoring: &Scoring, scores: &Path, recording: &Recording) -> usize {
    let options = ImportOptions { own_stages: true, ..ImportOptions::default() };
    let Ok(theirs) = import_scores(scores, recording, scoring.grid(), &options) else { return 0 };
    let is_lacking = |&epoch: &_| theirs.scoring.label(epoch).is_some() && scoring.label(epoch).is_none();
    scoring.grid().all().iter().filter(is_lacking).count()
}

/// `NAME.scores.csv` beside the recording, whether or not it exists.
pub fn scores_beside(recording: &Path, animal: Option<&str>) -> PathBuf {
    let recording = &crate::rigs::main_file(recording);
    recording.with_file_name(format!(
        "{}{}{SCORES_ENDING}",
        disk::file_stem(recording),
        animal_suffix(animal)
    ))
}

pub(crate) fn animal_suffix(animal: Option<&str>) -> String {
    animal.map(|animal| format!(".{}", name_part(animal))).unwrap_or_default()
}
