//! Which models there are, and which one a user means.

use std::ffi::{OsStr, OsString};
use std::path::{Path, PathBuf};

use anyhow::Context as _;
use dormouse_core::Species;
use dormouse_formats::{DataFolder, protect_inputs};
use dormouse_staging::{Library, Model};

/// A model as a user names it.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum ModelChoice {
    Bundled(Species),
    /// One version of the bundled model, as in `mouse-v1`.
    Version(Species, u32),
    /// The one in use.
    Current,
    File(PathBuf),
}

impl From<OsString> for ModelChoice {
    fn from(name: OsString) -> Self {
        match name.to_str().and_then(Species::from_key) {
            Some(species) => Self::Bundled(species),
            None if name.eq_ignore_ascii_case("current") => Self::Current,
            None => version(&name).unwrap_or_else(|| Self::File(name.into())),
        }
    }
}

/// A file of that name comes first.
fn version(name: &OsStr) -> Option<ModelChoice> {
    let lower = name.to_str().filter(|name| !Path::new(name).is_file())?.to_lowercase();
    let (species, number) = lower.split_once("-v")?;
    Some(ModelChoice::Version(Species::from_key(species)?, number.parse().ok()?))
}

impl ModelChoice {
    /// `species` says whose current model is meant.
    pub fn load(&self, species: Species) -> anyhow::Result<Model> {
        Ok(match self {
            Self::Bundled(species) => Model::bundled(*species),
            Self::Version(species, version) => {
                let versions = Model::bundled_versions(*species);
                let titles: Vec<String> = versions.iter().map(Model::title).collect();
                let found = versions.into_iter().find(|model| model.version() == *version);
                found.with_context(|| {
                    format!("no version {version} is bundled, only {}", titles.join(" and "))
                })?
            }
            Self::Current => Library::of(&DataFolder::locate()).current(species)?,
            Self::File(path) => Model::load(path)?,
        })
    }

    pub fn path(&self) -> Option<&Path> {
        if let Self::File(path) = self { Some(path) } else { None }
    }
}

/// The bundled models and the lab's, as they were last read.
#[derive(Debug, Default)]
#[non_exhaustive]
pub struct Catalogue {
    pub models: Vec<Model>,
    /// The title of the one in use for each species.
    pub current: Vec<(Species, String)>,
    pub problems: Vec<String>,
}

impl Catalogue {
    pub fn read(data: &DataFolder) -> Self {
        let library = Library::of(data);
        let kept = library.list();
        let bundled = Species::all()
            .filter(|&species| species.profile().model_species == species)
            .flat_map(Model::bundled_versions);
        let mut catalogue = Self {
            models: bundled.chain(kept.models).collect(),
            current: Vec::new(),
            problems: kept.problems.iter().map(ToString::to_string).collect(),
        };
        for species in Species::all() {
            match library.current(species) {
                Ok(model) => catalogue.current.push((species, model.title())),
                Err(error) => catalogue.problems.push(format!(
                    "The {} model in use does not open, so choose another: {error}",
                    species.key()
                )),
            }
        }
        catalogue
    }

    /// The species that `model` is in use for.
    pub fn uses_of(&self, model: &Model) -> Vec<Species> {
        self.current
            .iter()
            .filter(|(_, title)| *title == model.title())
            .map(|(species, _)| *species)
            .collect()
    }
}

/// Writes a model as one file for a colleague, but never over a recording or a model of the library.
pub fn export(model: &Model, path: &Path, data: &DataFolder) -> anyhow::Result<()> {
    let kept = std::fs::read_dir(data.path().join("models")).into_iter().flatten().flatten();
    protect_inputs(path, kept.map(|entry| entry.path()))?;
    Ok(model.save(path)?)
}
