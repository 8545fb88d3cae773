//! The recordings of a folder, how far each has got, and scoring them all.

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::mpsc::{self, Receiver};

use anyhow::Context as _;
use dormouse_core::{Edit, Progress, Recording, ScoredRecording, Setup};
use dormouse_formats::{DataFolder, RecordingState};
use dormouse_staging::{Library, Measurements};

use crate::command::Direction;
use crate::document::Document;
use crate::jobs::{Job, Jobs, Outcome};
use crate::message::{Message, Outbox};
use crate::opening::{self, Animal, Opening, Request, Standing};
use crate::path_field::file_name;
use crate::settings::Settings;
use crate::widgets::counted;

/// A recording, or one animal of it.
pub(crate) struct Entry {
    pub(crate) path: PathBuf,
    pub(crate) animal: Option<String>,
    pub(crate) state: RecordingState,
}

impl Entry {
    pub(crate) fn title(&self) -> String {
        let name = self.path.file_stem().unwrap_or_default().to_string_lossy();
        self.animal.as_ref().map_or_else(|| name.to_string(), |animal| format!("{name} · {animal}"))
    }

    pub(crate) fn is(&self, document: &Document) -> bool {
        self.path == document.path && self.animal == document.scored.setup.animal
    }

    pub(crate) fn request(&self) -> Request {
        Request { animal: Animal::This(self.animal.clone()), ..Request::of(self.path.clone()) }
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
    batch: Option<Batch>,
}

struct Batch {
    job: Option<Job<()>>,
    /// For each recording, how many scorings were made of it, or why none.
    results: Receiver<Result<usize, String>>,
    scored: usize,
    failures: Vec<String>,
}

impl Folder {
    pub(crate) fn open(path: PathBuf, jobs: &Jobs, data: &DataFolder) -> Self {
        let mut folder =
            Self { path, entries: Vec::new(), opened: None, visited: None, listing: None, batch: None };
        folder.refresh(jobs, data);
        folder
    }

    pub(crate) fn refresh(&mut self, jobs: &Jobs, data: &DataFolder) {
        let (path, data) = (self.path.clone(), data.clone());
        self.listing = Some(jobs.start_quietly(move |progress| list(&path, &data, progress)));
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
            let at = self
                .entries
                .iter()
                .take_while(|entry| (&entry.path, &entry.animal) < (&path, &animal))
                .count();
            self.entries.insert(at, Entry { path, animal, state: RecordingState::Unscored });
        }
    }

    pub(crate) fn is_listing(&self) -> bool {
        self.listing.is_some()
    }

    pub(crate) fn can_score(&self) -> bool {
        self.batch.is_none() && !self.entries.is_empty()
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

    /// Scores every recording that no model has yet, but for the open one, which the window scores itself.
    pub(crate) fn score_all(
        &mut self,
        open: Option<&Document>,
        jobs: &Jobs,
        data: &DataFolder,
        settings: &Settings,
    ) {
        let mut paths: Vec<PathBuf> = self.entries.iter().map(|entry| entry.path.clone()).collect();
        paths.dedup();
        let open = open.map(|document| (document.path.clone(), document.scored.setup.animal.clone()));
        let (data, settings, (report, results)) = (data.clone(), settings.clone(), mpsc::channel());
        let job = jobs.start("Scoring the folder", move |progress| {
            for (index, path) in paths.iter().enumerate() {
                let name = file_name(path);
                progress.say(format!("{name} ({} of {})", index + 1, paths.len()));
                let is_open = |setup: &Setup| {
                    open.as_ref().is_some_and(|(at, animal)| at == path && *animal == setup.animal)
                };
                let result = score_file(path, is_open, &data, &settings, &progress.part(index, paths.len()));
                progress.check()?;
                let named =
                    |cause: String| if cause.contains(&name) { cause } else { format!("{name}: {cause}") };
                report.send(result.map_err(|error| named(format!("{error:#}"))))?;
            }
            Ok(())
        });
        self.batch = Some(Batch { job: Some(job), results, scored: 0, failures: Vec::new() });
    }

    pub(crate) fn poll(&mut self, jobs: &Jobs, data: &DataFolder, outbox: &mut Outbox) {
        match Job::take(&mut self.listing) {
            Some(Outcome::Done(entries)) => {
                self.entries = entries;
                self.list_opened();
            }
            Some(Outcome::Failed(cause)) => outbox.send(Message::Warning(cause)),
            _ => {}
        }
        let Some(batch) = &mut self.batch else { return };
        let (ended, scored_before) = (Job::take(&mut batch.job), batch.scored);
        for result in batch.results.try_iter() {
            match result {
                Ok(scorings) => batch.scored += scorings,
                Err(cause) => batch.failures.push(cause),
            }
        }
        let changed = batch.scored > scored_before;
        if let Some(outcome) = &ended {
            let scored = counted(batch.scored, "recording", "recordings");
            outbox.status(match outcome {
                Outcome::Done(()) => format!("Scored {scored} in the folder"),
                _ => format!("Stopped after scoring {scored}"),
            });
            if let Outcome::Failed(cause) = outcome {
                batch.failures.push(cause.clone());
            }
            if !batch.failures.is_empty() {
                outbox.send(Message::error("Some recordings were not scored", batch.failures.join("\n\n")));
            }
            self.batch = None;
        }
        if ended.is_some() || (changed && !self.is_listing()) {
            self.refresh(jobs, data);
        }
    }
}

fn list(folder: &Path, data: &DataFolder, progress: &Progress) -> anyhow::Result<Vec<Entry>> {
    let mut entries = Vec::new();
    for path in dormouse_formats::list_recordings(folder)? {
        progress.check()?;
        let mut animals = dormouse_formats::saved_animals(&path, data);
        if animals.is_empty() {
            animals.push(None);
        }
        for animal in animals {
            let state = dormouse_formats::recording_state(&path, animal.as_deref(), data);
            entries.push(Entry { path: path.clone(), animal, state });
        }
    }
    Ok(entries)
}

/// Returns how many of the file's animals it scored.
fn score_file(
    path: &Path,
    is_open: impl Fn(&Setup) -> bool,
    data: &DataFolder,
    settings: &Settings,
    progress: &Progress,
) -> anyhow::Result<usize> {
    let mut request = Request::of(path.to_owned());
    let recording =
        opening::open_recording(&mut request, data)?.context("open it once to give its sampling rate")?;
    let mut scored = 0;
    for (setup, standing) in opening::candidates(path, &recording, data, settings) {
        anyhow::ensure!(
            standing == Standing::Confirmed || setup.leads(&recording).is_ok(),
            "its labels do not say which channel is which; open it once to give the roles"
        );
        if !is_open(&setup) {
            scored += usize::from(score_animal(request.clone(), &recording, setup, data, progress)?);
        }
    }
    Ok(scored)
}

fn score_animal(
    request: Request,
    recording: &Arc<Recording>,
    setup: Setup,
    data: &DataFolder,
    progress: &Progress,
) -> anyhow::Result<bool> {
    let Opening::Ready(mut loaded) = opening::load(request, Arc::clone(recording), setup, data)? else {
        anyhow::bail!("the file has changed since it was scored; open it to decide what to keep");
    };
    let work = &mut loaded.work;
    if work.scoring.prediction().is_some() {
        return Ok(false);
    }
    let scored = ScoredRecording {
        recording: Arc::clone(recording),
        setup: work.setup.clone(),
        scoring: work.scoring.clone(),
    };
    let measurements = Measurements::take(&scored, &progress.between(0.0, 0.8))?;
    let model = Library::of(data).current_for(&measurements)?;
    let prediction = dormouse_staging::auto_score(&measurements, &model, &progress.between(0.8, 1.0))?;
    work.scoring.apply(Edit::Prediction(Some(Arc::new(prediction))));
    loaded.store.save(work)?;
    Ok(true)
}
