//! People's labels that lie in a score file but not in a scoring, and so could be overlooked or overwritten.

use std::path::{Path, PathBuf};

use dormouse_core::{EpochLength, Recording, Scoring, Species, Stage};

use super::{ImportOptions, import_scores, read_scores};
use crate::ExportFormat;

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
    recording.with_file_name(ExportFormat::ScoresCsv.file_name(recording, animal))
}

/// The species and epoch length of the Scores CSV beside a recording, if its stages tell.
pub fn scored_as(path: &Path, recording: &Recording) -> Option<(Species, EpochLength)> {
    let options = ImportOptions { own_stages: true, ..ImportOptions::default() };
    let scoring = read_scores(&scores_beside(path, None), Some(recording), None, &options).ok()?.scoring;
    let species = scoring.stages().find_map(Stage::species)?;
    Some((
        species,
        EpochLength::chosen(scoring.grid().length.seconds()).unwrap_or(species.usual_epoch_length()),
    ))
}
