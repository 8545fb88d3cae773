//! Writing scores for other tools. An [`Export`] pairs a scoring with a format: `tables`, `tools` and
//! `annotations` write it, `losses` says what the format cannot hold, and `batch` does so for a folder.

mod annotations;
mod batch;
mod losses;
mod tables;
mod tools;

use std::fmt;
use std::path::{Path, PathBuf};

use chrono::NaiveDateTime;
use dormouse_core::{Progress, Scoring};

pub use self::batch::FolderExport;
use crate::disk::{self, write_atomically};
use crate::edf::Edf;
use crate::error::{FileError, Result};
use crate::protect::protect;
use crate::recording::is_signal_file;
use crate::scores::{SCORES_ENDING, animal_suffix};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, strum::VariantArray)]
#[non_exhaustive]
pub enum ExportFormat {
    #[default]
    ScoresCsv,
    Bouts,
    /// EDF+ annotations alone.
    Edf,
    /// EDF+ annotations in a copy of the recording.
    EdfCopy,
    Sirenia,
    AccuSleePy,
    Visbrain,
    Bids,
    Luna,
}

impl ExportFormat {
    pub const ALL: &[Self] = <Self as strum::VariantArray>::VARIANTS;

    /// Its key, its name, and how the names of its files end.
    fn names(self) -> [&'static str; 3] {
        match self {
            Self::ScoresCsv => ["csv", "Scores CSV", SCORES_ENDING],
            Self::Bouts => ["bouts", "Bout list", ".bouts.csv"],
            Self::Edf => ["edf", "EDF+ annotations", ".hypnogram.edf"],
            Self::EdfCopy => ["edf-copy", "EDF+ copy of the recording", ".scored.edf"],
            Self::Sirenia => ["sirenia", "Sirenia", ".sirenia.txt"],
            Self::AccuSleePy => ["accusleepy", "AccuSleePy", ".accusleepy.csv"],
            Self::Visbrain => ["visbrain", "Visbrain / Somnotate", ".hyp.txt"],
            Self::Bids => ["bids", "BIDS events", "_events.tsv"],
            Self::Luna => ["luna", "Luna", ".eannot"],
        }
    }

    /// The format's name on the command line.
    pub fn key(self) -> &'static str {
        self.names()[0]
    }

    /// The format's name for people.
    pub fn name(self) -> &'static str {
        self.names()[1]
    }

    /// Whether the format stores the date of the recording.
    pub fn holds_dates(self) -> bool {
        matches!(self, Self::Edf | Self::EdfCopy | Self::Sirenia | Self::Bouts)
    }

    /// The usual name for the export of a recording, or of one of its animals.
    pub fn file_name(self, recording: &Path, animal: Option<&str>) -> String {
        let stem = disk::file_stem(recording);
        let stem = if self == Self::Bids { stem.strip_suffix("_eeg").unwrap_or(&stem) } else { &stem };
        let is_bdf =
            self == Self::EdfCopy && recording.extension().is_some_and(|own| own.eq_ignore_ascii_case("bdf"));
        format!("{stem}{}{}", animal_suffix(animal), if is_bdf { ".scored.bdf" } else { self.names()[2] })
    }

    /// Every file that an export to `path` writes.
    pub fn files(self, path: &Path) -> Vec<PathBuf> {
        let sidecar = (self == Self::Bids).then(|| path.with_extension("json"));
        [path.to_owned()].into_iter().chain(sidecar).collect()
    }

    /// Refuses an export to `path` that would replace one of `inputs`, a scoring file or a recording.
    /// Only a copy with scores may replace an earlier such copy.
    pub fn protect(
        self,
        path: &Path,
        inputs: impl IntoIterator<Item = impl AsRef<Path>> + Clone,
    ) -> Result<()> {
        let is_renewed =
            |file: &Path| self == Self::EdfCopy && Edf::open(file).is_ok_and(|edf| edf.is_copy());
        let is_irreplaceable = |file: &Path| is_signal_file(file) && !is_renewed(file);
        self.files(path).iter().try_for_each(|file| protect(file, inputs.clone(), is_irreplaceable))
    }
}

impl fmt::Display for ExportFormat {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

/// A scoring, and how it is to be written.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Export<'a> {
    pub scoring: &'a Scoring,
    pub format: ExportFormat,
    /// The wall-clock time of the first epoch.
    pub start: Option<NaiveDateTime>,
    /// The recording's file, which is needed for a copy and is never replaced.
    pub recording: Option<&'a Path>,
}

impl<'a> Export<'a> {
    pub fn new(scoring: &'a Scoring, format: ExportFormat) -> Self {
        Self { scoring, format, start: None, recording: None }
    }

    /// What of this scoring the format cannot hold, in words for the user.
    pub fn losses(&self) -> Vec<String> {
        losses::of(self)
    }

    /// Writes all of [`ExportFormat::files`]. It replaces an earlier export, but no recording or scoring file.
    pub fn write(&self, path: &Path, progress: &Progress) -> Result<()> {
        let files = self.format.files(path);
        self.format.protect(path, self.recording)?;
        let scoring = self.scoring;
        match self.format {
            ExportFormat::ScoresCsv => write_scores_csv(path, scoring),
            ExportFormat::Bouts => write_atomically(path, |out| tables::bouts(out, scoring, self.start)),
            ExportFormat::Edf => annotations::write_alone(path, self),
            ExportFormat::EdfCopy => annotations::write_copy(path, self, progress),
            ExportFormat::Sirenia => write_atomically(path, |out| tools::sirenia(out, scoring, self.start)),
            ExportFormat::AccuSleePy => write_atomically(path, |out| tools::accusleepy(out, scoring)),
            ExportFormat::Visbrain => {
                write_atomically(path, |out| tools::visbrain(out, scoring, self.recording))
            }
            ExportFormat::Luna => write_atomically(path, |out| tools::luna(out, scoring)),
            ExportFormat::Bids if files[0] == files[1] => {
                Err(FileError::new(path, "that is the sidecar's name; BIDS events end in .tsv"))
            }
            ExportFormat::Bids => {
                write_atomically(path, |out| tables::bids_events(out, scoring))?;
                write_atomically(&files[1], |out| tables::bids_sidecar(out, scoring))
            }
        }
    }
}

/// Writes a row for each epoch: `onset_s,duration_s,stage,source,confidence,artifact`, the model's
/// `p_<stage>` if there is a prediction, and `note` if there are notes.
pub fn write_scores_csv(path: &Path, scoring: &Scoring) -> Result<()> {
    write_atomically(path, |out| tables::scores(out, scoring))
}
