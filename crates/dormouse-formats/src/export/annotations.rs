//! Scores as EDF+ annotations, alone or in a copy of the recording.

use std::path::Path;

use dormouse_core::{Annotation, Epoch, EpochRange, Progress, Scoring, Stage};

use super::Export;
use crate::disk::{self, write_atomically};
use crate::edf::{Edf, is_edf, write_annotations};
use crate::error::{FileError, InFile, Result};
use crate::scores::{FLAG_TEXT, STAGE_PREFIX, is_stage_annotation};

/// An annotation for each bout, each run of flagged epochs and each note.
fn annotations_of(scoring: &Scoring) -> Vec<Annotation> {
    let grid = scoring.grid();
    let over = |epochs: EpochRange, text: String| Annotation {
        onset_s: grid.onset_s(epochs.start),
        duration_s: grid.onset_s(Epoch(epochs.len())),
        text,
    };
    let bouts = scoring.bouts().into_iter().map(|bout| {
        let name = match bout.stage {
            Stage::Wake => "W",
            Stage::Nrem => "N",
            Stage::N1 => "1",
            Stage::N2 => "2",
            Stage::N3 => "3",
            Stage::Rem => "R",
            Stage::Unscored => "?",
            Stage::N2N3 | Stage::Artifact | Stage::Custom(_) => bout.stage.name(),
        };
        over(bout.epochs, format!("{STAGE_PREFIX}{name}"))
    });
    let mut annotations: Vec<Annotation> = bouts.chain(scoring.notes().iter().cloned()).collect();
    let mut first = 0;
    for run in scoring.marks().map(|mark| mark.artifact).collect::<Vec<bool>>().chunk_by(bool::eq) {
        if run[0] {
            annotations.push(over((first..first + run.len()).into(), FLAG_TEXT.to_owned()));
        }
        first += run.len();
    }
    annotations
}

fn by_onset(mut annotations: Vec<Annotation>) -> Vec<Annotation> {
    annotations.sort_by(|a, b| a.onset_s.total_cmp(&b.onset_s));
    annotations
}

pub(super) fn write_alone(path: &Path, export: &Export<'_>) -> Result<()> {
    write_atomically(path, |out| {
        write_annotations(out, export.start, &by_onset(annotations_of(export.scoring)))
    })
}

/// The copy keeps the recording's own annotations, but for those of an earlier scoring.
pub(super) fn write_copy(path: &Path, export: &Export<'_>, progress: &Progress) -> Result<()> {
    let Some(recording) = export.recording else {
        return Err(FileError::new(path, "a copy of the recording needs the recording's file"));
    };
    if !is_edf(&disk::head(recording).in_file(recording)?) {
        return Err(FileError::new(recording, "only an EDF or BDF recording can be copied with annotations"));
    }
    let edf = Edf::open(recording).in_file(recording)?;
    let mut annotations = edf.annotations(&progress.between(0.0, 0.2)).in_file(recording)?;
    annotations.retain(|own| !is_stage_annotation(own) && !export.scoring.notes().contains(own));
    annotations.extend(annotations_of(export.scoring));
    write_atomically(path, |out| edf.write_copy(out, &by_onset(annotations), &progress.between(0.2, 1.0)))
}
