//! The recordings of a folder, and how far each has got.
//!
//! `survey` reads more of each for the `table`. `blind` hides their names and shuffles them.

mod blind;
mod survey;
pub(crate) mod table;

use std::path::{Path, PathBuf};

use dormouse_core::Progress;
use dormouse_formats::{DataFolder, RecordingState};

use self::survey::Survey;
pub(crate) use self::table::Column;
use crate::command::Direction;
use crate::document::Document;
use crate::jobs::{Job, Jobs, Outcome};
use crate::message::{Message, Outbox};
use crate::opening::{Animal, Request};

/// A recording, or one animal of it.
pub(crate) struct Entry {
    pub(crate) path: PathBuf,
    pub(crate) animal: Option<String>,
    pub(crate) state: RecordingState,
}

impl Entry {
    pub(crate) fn title(&self) -> String {
        let name = title_of(&self.path);
        self.animal.as_ref().map_or_else(|| name.clone(), |animal| format!("{name} · {animal}"))
    }

    pub(crate) fn is(&self, document: &Document) -> bool {
        self.path == document.path && self.animal == document.scored.setup.animal
    }

    pub(crate) fn request(&self) -> Request {
        Request { animal: Animal::This(self.animal.clone()), ..Request::of(self.path.clone()) }
    }
}

/// Open Ephys and Intan call the files of every recording the same, so those go by their folder.
fn title_of(path: &Path) -> String {
    let stem = path.file_stem().unwrap_or_default().to_string_lossy();
    let folder = path.parent().and_then(Path::file_name).unwrap_or_default().to_string_lossy();
    if path.ends_with("structure.oebin") || path.ends_with("info.rhd") {
        folder.into_owned()
    } else if path.extension().is_some_and(|extension| extension == "continuous") {
        // The files of a later experiment end with its number.
        let experiment =
            stem.rsplit_once('_').filter(|(name, number)| name.contains('_') && number.parse::<u8>().is_ok());
        experiment.map_or(folder.to_string(), |(_, number)| format!("{folder} ({number})"))
    } else {
        stem.into_owned()
    }
}

pub(crate) struct Folder {
    pub(crate) path: PathBuf,
    pub(crate) entries: Vec<Entry>,
    /// The path and animal last opened from here.
    opened: Option<(PathBuf, Option<String>)>,
    /// The same, or a later one that was stepped to and did not open.
    visited: Option<(PathBuf, Option<String>)>,
    listing: Option<Job<Vec<Entry>>>,
    /// Who is scoring it blind.
    pub(crate) blind_scorer: Option<String>,
    survey: Survey,
    /// The table's column to sort by, and whether the greatest come first.
    order: (Column, bool),
}

impl Folder {
    pub(crate) fn open(path: PathBuf, blind_scorer: Option<String>, jobs: &Jobs, data: &DataFolder) -> Self {
        let mut folder = Self {
            path,
            blind_scorer,
            survey: Survey::default(),
            order: (Column::Name, false),
            entries: Vec::new(),
            opened: None,
            visited: None,
            listing: None,
        };
        folder.refresh(jobs, data);
        folder
    }

    pub(crate) fn refresh(&mut self, jobs: &Jobs, data: &DataFolder) {
        let (path, scorer, data) = (self.path.clone(), self.blind_scorer.clone(), data.clone());
        self.listing =
            Some(jobs.start_quietly(move |progress| list(&path, scorer.as_deref(), &data, progress)));
        if let Some(opened) = &self.opened {
            self.survey.outdate(opened);
        }
    }

    /// Lists an animal that has just been opened, and so may have no scoring file yet.
    pub(crate) fn include(&mut self, path: &Path, animal: Option<String>) {
        self.opened = Some((path.to_owned(), animal));
        self.visited.clone_from(&self.opened);
        self.list_opened();
    }

    fn list_opened(&mut self) {
        let Some((path, animal)) = self.opened.clone() else { return };
        if self.entries.iter().all(|entry| entry.path != path || entry.animal != animal) {
            self.entries
                .retain(|entry| entry.path != path || !matches!(entry.state, RecordingState::Unscored));
            let scorer = self.blind_scorer.as_deref();
            let place = |path: &Path, animal: &Option<String>| {
                (scorer.map(|own| blind::rank(own, path)), path.to_owned(), animal.clone())
            };
            let at = self
                .entries
                .iter()
                .take_while(|entry| place(&entry.path, &entry.animal) < place(&path, &animal))
                .count();
            self.entries.insert(at, Entry { path, animal, state: RecordingState::Unscored });
        }
    }

    pub(crate) fn title_of(&self, entry: &Entry) -> String {
        self.blind(&entry.path).map_or_else(|| entry.title(), |blind| blind.alias)
    }

    /// By the same column again, it turns the order round.
    pub(crate) fn sort_by(&mut self, column: Column) {
        self.order = (column, self.order == (column, false));
    }

    pub(crate) fn is_listing(&self) -> bool {
        self.listing.is_some()
    }

    /// The next recording in `direction`. It counts as visited at once, so one that does not open is passed.
    pub(crate) fn step(&mut self, direction: Direction) -> Option<Request> {
        let is_visited = |entry: &Entry| {
            self.visited.as_ref().is_some_and(|(path, animal)| (path, animal) == (&entry.path, &entry.animal))
        };
        let entry = self.entries.get(match (self.entries.iter().position(is_visited), direction) {
            (None, _) => 0,
            (Some(at), Direction::Forward) => at + 1,
            (Some(at), Direction::Back) => at.checked_sub(1)?,
        })?;
        self.visited = Some((entry.path.clone(), entry.animal.clone()));
        Some(entry.request())
    }

    pub(crate) fn poll(&mut self, outbox: &mut Outbox) {
        match Job::take(&mut self.listing) {
            Some(Outcome::Done(entries)) => {
                self.entries = entries;
                self.list_opened();
            }
            Some(Outcome::Failed(cause)) => outbox.send(Message::Warning(cause)),
            _ => {}
        }
    }
}

fn list(
    folder: &Path,
    blind_scorer: Option<&str>,
    data: &DataFolder,
    progress: &Progress,
) -> anyhow::Result<Vec<Entry>> {
    let mut entries = Vec::new();
    let mut paths = dormouse_formats::list_recordings(folder)?;
    paths.sort_by_cached_key(|path| blind_scorer.map(|scorer| blind::rank(scorer, path)));
    for path in paths {
        progress.check()?;
        let mut animals = dormouse_formats::saved_animals(&path, data);
        if animals.is_empty() {
            animals.push(None);
        }
        for animal in animals {
            let state = match blind_scorer {
                Some(scorer) => dormouse_formats::blind_state(&path, animal.as_deref(), scorer, data),
                None => dormouse_formats::recording_state(&path, animal.as_deref(), data),
            };
            entries.push(Entry { path: path.clone(), animal, state });
        }
    }
    Ok(entries)
}
