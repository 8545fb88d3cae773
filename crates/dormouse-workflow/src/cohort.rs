//! Gathering scored recordings to train on.

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use dormouse_core::{Cohort, EpochLength, Member, Progress};
use dormouse_formats::{
    DataFolder, LoadOptions, RecordingState, read_cohort_with_warnings, recording_state, scores_beside,
};
use dormouse_staging::{Dataset, Findings, Lab};

/// A cohort CSV, a folder of scored recordings or one recording, with the members that it lists.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct CohortFile {
    pub path: PathBuf,
    pub cohort: Cohort,
    /// What had to be assumed of who is who, on which every fold rests.
    pub warnings: Vec<String>,
    data: DataFolder,
}

/// Where people's labels of a member would come from, as far as that shows without opening it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum MemberLabels {
    ScoreFile,
    ScoringFile {
        labelled: usize,
        epochs: usize,
    },
    /// A power table's own column of stages.
    OwnStages,
    /// Only a model has scored it.
    None,
    Unreadable(String),
}

impl CohortFile {
    pub fn read(path: &Path, data: &DataFolder) -> anyhow::Result<Self> {
        let (mut cohort, mut warnings) = read_cohort_with_warnings(path, data)?;
        let rows = cohort.members.len();
        let mut seen = HashSet::new();
        cohort.members.retain(|member| {
            seen.insert((member.recording.clone(), member.animal.clone(), member.scores.clone()))
        });
        if cohort.members.len() < rows {
            warnings.push(
                "Training reads whole recordings, so one that stands in several rows counts once.".to_owned(),
            );
        }
        Ok(Self { path: path.to_owned(), cohort, warnings, data: data.clone() })
    }

    /// Every file that is read, which no output may replace.
    pub fn inputs(&self) -> Vec<PathBuf> {
        let members =
            self.cohort.members.iter().flat_map(|member| member.scores.iter().chain([&member.recording]));
        members.cloned().chain([self.path.clone(), self.path.join("cohort.csv")]).collect()
    }

    pub fn labels_of(&self, member: &Member) -> MemberLabels {
        let animal = member.animal.as_deref();
        match recording_state(&member.recording, animal, &self.data) {
            _ if member.scores.is_some() => MemberLabels::ScoreFile,
            RecordingState::Scored(summary) if summary.labelled > 0 => {
                MemberLabels::ScoringFile { labelled: summary.labelled, epochs: summary.epochs }
            }
            RecordingState::Scored(_) if scores_beside(&member.recording, animal).is_file() => {
                MemberLabels::ScoreFile
            }
            RecordingState::Scored(_) => MemberLabels::None,
            RecordingState::Unscored => MemberLabels::OwnStages,
            RecordingState::Unreadable(cause) => MemberLabels::Unreadable(cause),
        }
    }

    /// Opens and measures every member, at `epoch_length` or else at that of its scores.
    pub fn measure(&self, epoch_length: Option<EpochLength>, progress: &Progress) -> anyhow::Result<Dataset> {
        let options = LoadOptions { epoch_length, ..LoadOptions::default() };
        Ok(Dataset::load(&self.cohort, &self.data, &options, progress)?)
    }

    /// Runs the model lab on what [`Self::measure`] gave. Its report can then replace none of the inputs.
    pub fn compare(&self, dataset: &Dataset, lab: &Lab, progress: &Progress) -> anyhow::Result<Findings> {
        let mut found = lab.run(dataset, progress)?;
        found.inputs.extend(self.inputs());
        Ok(found)
    }
}
