//! Flags that the subcommands share.

use std::path::{Path, PathBuf};

use anyhow::{Context, anyhow};
use dormouse_core::{EpochLength, Role};
use dormouse_formats::{DataFolder, protect_inputs};
use dormouse_staging::{Dataset, Training};
use dormouse_workflow::CohortFile;
pub(super) use dormouse_workflow::library::ModelChoice;

use super::method::MethodFlags;
use super::split::SplitFlags;
use crate::terminal;

pub(super) fn epoch_length(text: &str) -> anyhow::Result<EpochLength> {
    let seconds = text.replace(',', ".").parse().map_err(|_| anyhow!("it is not a number of seconds"))?;
    Ok(EpochLength::chosen(seconds)?)
}

fn role(text: &str) -> anyhow::Result<Role> {
    Role::from_key(text).ok_or_else(|| anyhow!("the roles are {}", Role::ALL.map(Role::key).join(", ")))
}

/// What to learn from, and how.
#[derive(clap::Args)]
pub(super) struct Source {
    /// A cohort CSV, a folder of scored recordings, or one scored recording
    cohort: PathBuf,
    /// Go on from this model instead of starting from scratch
    #[arg(long, value_name = "mouse|human|current|PATH", conflicts_with = "MethodFlags")]
    refine: Option<ModelChoice>,
    /// The epoch length [default: that of the scores]
    #[arg(long, value_name = "SECONDS", value_parser = epoch_length)]
    epoch: Option<EpochLength>,
    /// Leave out the channels with this role, such as eye
    #[arg(long, value_name = "ROLE", value_delimiter = ',', value_parser = role)]
    without: Vec<Role>,
    #[command(flatten)]
    pub split: SplitFlags,
    /// The same seed gives the same result
    #[arg(long, value_name = "N", default_value_t = 1)]
    pub seed: u64,
    #[command(flatten)]
    pub method: MethodFlags,
}

impl Source {
    pub(super) fn cohort(&self) -> anyhow::Result<CohortFile> {
        let cohort = CohortFile::read(&self.cohort, &DataFolder::locate())?;
        cohort.warnings.iter().for_each(terminal::warning);
        Ok(cohort)
    }

    /// Fails, before any long work, if `output` cannot be written or would replace something that is read.
    pub(super) fn check_output(
        &self,
        output: &Path,
        cohort: &CohortFile,
        model: Option<&ModelChoice>,
    ) -> anyhow::Result<()> {
        let models = self.refine.iter().chain(model).filter_map(ModelChoice::path);
        protect_inputs(output, cohort.inputs().iter().map(PathBuf::as_path).chain(models))?;
        anyhow::ensure!(!output.is_dir(), "{}: it is a folder, not a file", output.display());
        make_folder_of(output)
    }

    pub(super) fn dataset(&self, cohort: &CohortFile) -> anyhow::Result<Dataset> {
        let dataset = terminal::with_progress(|progress| cohort.measure(self.epoch, progress))?;
        dataset.remarks().iter().for_each(terminal::warning);
        Ok(dataset)
    }

    /// With the first learner and the first split.
    pub(super) fn training(&self, dataset: &Dataset) -> anyhow::Result<Training> {
        let mut training = Training::default();
        let species = dataset.species().unwrap_or_default();
        training.refine = self.refine.as_ref().map(|choice| choice.load(species)).transpose()?;
        (training.method, training.split, training.seed) =
            (self.method.method()?, self.split.splits()[0], self.seed);
        training.method.without.clone_from(&self.without);
        Ok(training)
    }

    /// What an error of training is about.
    pub(super) fn name(&self) -> String {
        self.cohort.display().to_string()
    }
}

pub(super) fn make_folder_of(file: &Path) -> anyhow::Result<()> {
    let folder = file.parent().unwrap_or(Path::new(""));
    std::fs::create_dir_all(folder).with_context(|| format!("{}: cannot make the folder", folder.display()))
}
