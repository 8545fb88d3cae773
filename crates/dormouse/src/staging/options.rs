//! Flags that the subcommands share.

use std::path::{Path, PathBuf};

use anyhow::{Context, anyhow};
use dormouse_core::{Cohort, EpochLength, Progress, Role, Species};
use dormouse_formats::{DataFolder, LoadOptions, protect_inputs, read_cohort};
use dormouse_staging::{Dataset, Library, Model, Training};

use super::method::MethodFlags;
use super::split::SplitFlags;
use crate::terminal;

/// A model as the command line names it.
#[derive(Clone, Debug)]
pub(super) enum ModelChoice {
    Bundled(Species),
    /// The one that the window uses.
    Current,
    File(PathBuf),
}

impl From<std::ffi::OsString> for ModelChoice {
    fn from(name: std::ffi::OsString) -> Self {
        match name.to_str().and_then(Species::from_key) {
            Some(species) => Self::Bundled(species),
            None if name.eq_ignore_ascii_case("current") => Self::Current,
            None => Self::File(name.into()),
        }
    }
}

impl ModelChoice {
    /// `species` says whose current model is meant.
    pub(super) fn load(&self, species: Species) -> anyhow::Result<Model> {
        Ok(match self {
            Self::Bundled(species) => Model::bundled(*species),
            Self::Current => Library::of(&DataFolder::locate()).current(species)?,
            Self::File(path) => Model::load(path)?,
        })
    }

    pub(super) fn path(&self) -> Option<&Path> {
        if let Self::File(path) = self { Some(path) } else { None }
    }
}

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
    pub(super) fn cohort(&self) -> anyhow::Result<Cohort> {
        Ok(read_cohort(&self.cohort, &DataFolder::locate())?)
    }

    /// Fails, before any long work, if `output` cannot be written or would replace something that is read.
    pub(super) fn check_output(
        &self,
        output: &Path,
        cohort: &Cohort,
        model: Option<&ModelChoice>,
    ) -> anyhow::Result<()> {
        let members =
            cohort.members.iter().flat_map(|member| member.scores.iter().chain([&member.recording]));
        let models = self.refine.iter().chain(model).filter_map(ModelChoice::path);
        let listings = [self.cohort.clone(), self.cohort.join("cohort.csv")];
        protect_inputs(output, members.chain(&listings).map(PathBuf::as_path).chain(models))?;
        anyhow::ensure!(!output.is_dir(), "{}: it is a folder, not a file", output.display());
        make_folder_of(output)
    }

    pub(super) fn dataset(&self, cohort: &Cohort) -> anyhow::Result<Dataset> {
        let options = LoadOptions { epoch_length: self.epoch, ..LoadOptions::default() };
        let load = |progress: &Progress| Dataset::load(cohort, &DataFolder::locate(), &options, progress);
        let dataset = terminal::with_progress(load)?;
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

    pub(super) fn path(&self) -> &Path {
        &self.cohort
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
