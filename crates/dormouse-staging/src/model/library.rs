//! A lab's models: every version is kept as a file, and one for each species is current.

use std::fs;
use std::io::ErrorKind;
use std::path::{Path, PathBuf};

use dormouse_core::Species;
use dormouse_formats::DataFolder;

use crate::{Error, Measurements, Model};

/// The characters of a name that go into its file's name.
const LONGEST_STEM: usize = 60;

#[derive(Clone, Debug)]
pub struct Library {
    folder: PathBuf,
}

/// What a library holds.
#[derive(Debug, Default)]
#[non_exhaustive]
pub struct ModelList {
    /// By name, the newest version first.
    pub models: Vec<Model>,
    /// The files that did not open.
    pub problems: Vec<Error>,
}

impl Library {
    /// Nothing is created until a model is added.
    pub fn in_folder(folder: PathBuf) -> Self {
        Self { folder }
    }

    /// The user's own library.
    pub fn of(data: &DataFolder) -> Self {
        Self::in_folder(data.path().join("models"))
    }

    /// The lab model that was last adopted for the species, or else the bundled one.
    pub fn current(&self, species: Species) -> Result<Model, Error> {
        let pointer = self.pointer(species);
        match fs::read_to_string(&pointer) {
            Ok(file) if file.trim().is_empty() => Ok(Model::bundled(species)),
            Ok(file) => {
                let path = self.folder.join(file.trim());
                let bundled = || Model::each_bundled(species).find(|own| own.file_name() == file.trim());
                if path.exists() {
                    Model::load(&path)
                } else {
                    bundled().map_or_else(|| Model::load(&path), Ok)
                }
            }
            Err(cause) if cause.kind() == ErrorKind::NotFound => Ok(Model::bundled(species)),
            Err(cause) => Err(failure(&pointer, cause)),
        }
    }

    /// The current model, or the bundled one where only that fits the recording's channels.
    pub fn current_for(&self, measurements: &Measurements) -> Result<Model, Error> {
        let current = self.current(measurements.species)?;
        let fits = |model: &Model| model.experts_for(measurements).next().is_some();
        let spare = (!fits(&current)).then(|| Model::bundled(measurements.species));
        Ok(spare.filter(fits).unwrap_or(current))
    }

    /// The model that a scoring names, if it is bundled or kept here.
    pub fn titled(&self, title: &str, species: Species) -> Option<Model> {
        let (name, version) = title.rsplit_once(" v")?;
        let kept = || Model::load(&self.folder.join(file_name(name, version.parse().ok()?))).ok();
        let is_it = |model: &Model| model.title() == title;
        // A lab may have kept a model under a title that a later release gave to a bundled one.
        kept().filter(is_it).or_else(|| Model::each_bundled(species).find(is_it))
    }

    /// Makes a model current, adding it first unless it is the bundled one. Returns it as it is kept.
    pub fn adopt(&self, model: &Model) -> Result<Model, Error> {
        self.adopt_for(model, model.species())
    }

    /// The same for a species that the model serves without being its own.
    pub fn adopt_for(&self, model: &Model, species: Species) -> Result<Model, Error> {
        let bundled = Model::each_bundled(species).any(|own| own == *model);
        let model = if bundled { model.clone() } else { self.add(model)? };
        // No name stands for the newest bundled model, whichever that comes to be.
        let file = if model == Model::bundled(species) {
            String::new()
        } else {
            file_name(model.name(), model.version())
        };
        fs::create_dir_all(&self.folder).map_err(|cause| failure(&self.folder, cause))?;
        dormouse_formats::write_bytes(&self.pointer(species), file.as_bytes())?;
        Ok(model)
    }

    /// Keeps a model, under the next free version of its name if its own is taken by another. Nothing is
    /// ever replaced, so a title in a scoring always means the same model. Returns it as it is kept.
    pub fn add(&self, model: &Model) -> Result<Model, Error> {
        fs::create_dir_all(&self.folder).map_err(|cause| failure(&self.folder, cause))?;
        let mut model = model.clone();
        loop {
            let path = self.folder.join(file_name(model.name(), model.version()));
            let bundled =
                Species::all().flat_map(Model::each_bundled).find(|own| own.title() == model.title());
            if !path.exists() && bundled.is_none() {
                model.save(&path)?;
                return Ok(model);
            }
            if bundled.or_else(|| Model::load(&path).ok()).as_ref() == Some(&model) {
                return Ok(model);
            }
            model = model.with(|parts| parts.version = parts.version.wrapping_add(1));
        }
    }

    pub fn list(&self) -> ModelList {
        let mut list = ModelList::default();
        let paths = fs::read_dir(&self.folder).into_iter().flatten().flatten().map(|entry| entry.path());
        let paths = paths.filter(|path| !dormouse_formats::is_hidden(path));
        for path in paths.filter(|path| path.extension().is_some_and(|extension| extension == "json")) {
            match Model::load(&path) {
                Ok(model) => list.models.push(model),
                Err(problem) => list.problems.push(problem),
            }
        }
        list.models.sort_by_key(|model| (model.name().to_lowercase(), std::cmp::Reverse(model.version())));
        list
    }

    #[deprecated = "use `Library::list`"]
    pub fn shelf(&self) -> ModelList {
        self.list()
    }

    fn pointer(&self, species: Species) -> PathBuf {
        self.folder.join(format!("current-{}.txt", species.key()))
    }
}

impl Model {
    /// A name for its file that is safe on every system.
    pub fn file_name(&self) -> String {
        file_name(self.name(), self.version())
    }
}

fn file_name(name: &str, version: u32) -> String {
    let letters = name.chars().flat_map(char::to_lowercase).take(LONGEST_STEM);
    let stem: String = letters.map(|letter| if letter.is_alphanumeric() { letter } else { '-' }).collect();
    format!("{stem}-v{version}.json")
}

fn failure(path: &Path, cause: std::io::Error) -> Error {
    Error::ModelFile { path: path.into(), cause: cause.to_string() }
}
