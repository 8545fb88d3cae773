//! From a path to a recording that is ready to show, or to the question that must be answered first.
//! All of this reads files, so it runs in the background.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use anyhow::Context as _;
use dormouse_core::{Edit, Lead, Progress, Recording, Scoring, Setup, Species};
use dormouse_formats::{DataFolder, OpenOptions, Question, SavedScoring, ScoringStore};
use dormouse_simulate::Simulation;

use crate::path_field::file_name;
use crate::settings::Settings;

/// Which animal to open, should the file hold several.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) enum Animal {
    #[default]
    Ask,
    /// The one whose setup has this `animal`.
    This(Option<String>),
}

impl Animal {
    pub(crate) fn is(&self, setup: &Setup) -> bool {
        matches!(self, Self::This(animal) if *animal == setup.animal)
    }
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Request {
    pub(crate) path: PathBuf,
    pub(crate) animal: Animal,
    /// For files that do not state their sampling rate.
    pub(crate) rate_hz: Option<f64>,
    /// What the user has just confirmed.
    pub(crate) setup: Option<Setup>,
    /// Whether to use a scoring that was made for an earlier file of this name.
    pub(crate) adopt_earlier: Option<bool>,
}

impl Request {
    pub(crate) fn of(path: PathBuf) -> Self {
        Self { path: std::path::absolute(&path).unwrap_or(path), ..Self::default() }
    }
}

pub(crate) struct Loaded {
    pub(crate) path: PathBuf,
    pub(crate) given_rate_hz: Option<f64>,
    pub(crate) recording: Arc<Recording>,
    pub(crate) leads: Vec<Lead>,
    pub(crate) store: ScoringStore,
    pub(crate) work: SavedScoring,
    /// Whether `work` differs from what is on disk.
    pub(crate) unsaved: bool,
    /// Whether the recording has no scoring file yet.
    pub(crate) is_new: bool,
    pub(crate) warnings: Vec<String>,
}

/// The setups to choose from, one for each animal.
pub(crate) struct Proposal {
    pub(crate) request: Request,
    pub(crate) recording: Arc<Recording>,
    pub(crate) setups: Vec<Setup>,
    /// Whether the roles come from the look of the signals, the labels having said nothing.
    pub(crate) from_signals: bool,
}

pub(crate) enum Opening {
    Ready(Box<Loaded>),
    Folder(PathBuf),
    /// Not a recording but a list of them, which can be analysed.
    Cohort(PathBuf),
    /// Not a recording but scores, which can be imported.
    Scores(PathBuf),
    NeedsRate(Request),
    NeedsSetup(Proposal),
    /// The file was replaced since it was scored; the text says how that shows.
    Replaced(Request, String),
}

pub(crate) fn open(mut request: Request, data: &DataFolder, settings: &Settings) -> anyhow::Result<Opening> {
    if request.path.is_dir() {
        return Ok(Opening::Folder(request.path));
    }
    let recording = match open_recording(&mut request, data) {
        Ok(Some(recording)) => recording,
        Ok(None) => return Ok(Opening::NeedsRate(request)),
        Err(_) if dormouse_formats::is_scores(&request.path) => return Ok(Opening::Scores(request.path)),
        Err(_) if lists_recordings(&request.path, data) => return Ok(Opening::Cohort(request.path)),
        Err(error) => return Err(error),
    };
    let setup = match request.setup.clone() {
        Some(setup) => setup,
        None => {
            let candidates = candidates(&request.path, &recording, data, settings);
            let wanted = |(setup, _): &&(Setup, Standing)| candidates.len() == 1 || request.animal.is(setup);
            match candidates.iter().find(wanted) {
                Some((setup, Standing::Confirmed)) => setup.clone(),
                _ => return propose(request, recording, candidates),
            }
        }
    };
    load(request, recording, setup, data)
}

fn lists_recordings(path: &Path, data: &DataFolder) -> bool {
    let cohort = dormouse_formats::read_cohort(path, data);
    cohort.is_ok_and(|cohort| cohort.members.iter().any(|member| member.recording != path))
}

/// `None` when the file does not state its sampling rate, and nobody has yet.
pub(crate) fn open_recording(
    request: &mut Request,
    data: &DataFolder,
) -> anyhow::Result<Option<Arc<Recording>>> {
    let attempt =
        |rate_hz| match dormouse_formats::open_recording_with(&request.path, &OpenOptions { rate_hz }) {
            Err(error) if error.questions().contains(&Question::SamplingRate) => Ok(None),
            opened => opened.map(|recording| Some(Arc::new(recording))),
        };
    if let Some(recording) = attempt(request.rate_hz)? {
        return Ok(Some(recording));
    }
    let Some(rate_hz) = dormouse_formats::remembered_rate(&request.path, data) else { return Ok(None) };
    let recording = attempt(Some(rate_hz))?;
    request.rate_hz = Some(rate_hz);
    Ok(recording)
}

/// Whether a person has agreed to a setup, for this file or for one with the same channels.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Standing {
    Confirmed,
    Guessed,
}

/// The best setup known for each animal in the file.
pub(crate) fn candidates(
    path: &Path,
    recording: &Arc<Recording>,
    data: &DataFolder,
    settings: &Settings,
) -> Vec<(Setup, Standing)> {
    let mut confirmed: Vec<Setup> = Vec::new();
    for animal in dormouse_formats::saved_animals(path, data) {
        // A scoring file that cannot be read is dealt with, and explained, when its store is opened.
        let work = dormouse_formats::read_work(path, recording, animal.as_deref(), data).ok().flatten();
        confirmed.extend(work.map(|work| work.setup));
    }
    confirmed.extend(settings.remembered(recording));
    confirmed.retain(|setup| setup.leads(recording).is_ok() && setup.grid(recording).is_ok());

    // Whoever confirmed a setup for the file as a whole has said that it holds one animal.
    let holds_one = !confirmed.is_empty() && confirmed.iter().all(|setup| setup.animal.is_none());
    let scored_as = confirmed.is_empty().then(|| dormouse_formats::scored_as(path, recording)).flatten();
    let species = scored_as.map(|(species, _)| species).or_else(|| Species::guess(recording));
    let mut guessed = Setup::guess_animals(recording, species.unwrap_or_default());
    if let Some((_, length)) = scored_as.filter(|_| recording.power_table().is_none()) {
        guessed.iter_mut().for_each(|setup| setup.epoch_length = length);
    }
    guessed.retain(|setup| confirmed.is_empty() || (!holds_one && setup.animal.is_some()));
    let mut all: Vec<(Setup, Standing)> = Vec::new();
    let confirmed = confirmed.into_iter().map(|setup| (setup, Standing::Confirmed));
    for (setup, standing) in confirmed.chain(guessed.into_iter().map(|setup| (setup, Standing::Guessed))) {
        if all.iter().all(|(known, _)| known.animal != setup.animal) {
            all.push((setup, standing));
        }
    }
    all.sort_by(|(a, _), (b, _)| a.animal.cmp(&b.animal));
    all
}

fn propose(
    request: Request,
    recording: Arc<Recording>,
    candidates: Vec<(Setup, Standing)>,
) -> anyhow::Result<Opening> {
    let name = request.path.display();
    anyhow::ensure!(
        recording.channels.iter().any(|channel| channel.usable),
        "{name}: it has no usable channel"
    );
    let mut setups: Vec<Setup> = candidates.into_iter().map(|(setup, _)| setup).collect();
    let mut from_signals = false;
    if let [only] = &mut setups[..] {
        if recording.power_table().is_none()
            && recording.duration_s < *dormouse_core::EpochLength::CHOICES_S.start()
        {
            only.grid(&recording).with_context(|| name.to_string())?;
        }
        if only.leads(&recording).is_err()
            && let Some(suggested) = Setup::suggest(&recording, only.species)
        {
            (*only, from_signals) = (suggested, true);
        }
    }
    Ok(Opening::NeedsSetup(Proposal { request, recording, setups, from_signals }))
}

pub(crate) fn load(
    request: Request,
    recording: Arc<Recording>,
    setup: Setup,
    data: &DataFolder,
) -> anyhow::Result<Opening> {
    let name = || request.path.display().to_string();
    let (grid, leads) =
        (setup.grid(&recording).with_context(name)?, setup.leads(&recording).with_context(name)?);
    let opened = ScoringStore::open(&request.path, &recording, setup.animal.as_deref(), data)?;
    let mut warnings: Vec<String> = opened.notices.iter().map(ToString::to_string).collect();
    if opened.earlier.is_some() {
        if request.adopt_earlier.is_none() {
            return Ok(Opening::Replaced(Request { setup: Some(setup), ..request }, warnings.join("\n")));
        }
        warnings.clear();
    }
    let earlier = opened.earlier.filter(|_| request.adopt_earlier == Some(true));
    let unsaved = request.setup.is_some();
    let saved = opened.work.or(earlier);
    let is_new = saved.is_none();
    let mut work = match saved {
        Some(work) => work,
        None => {
            warnings.extend(recording.repairs.iter().map(|repair| format!("{}: {repair}", recording.name)));
            let own_marks = recording.power_table().map(|table| table.marks.clone()).unwrap_or_default();
            SavedScoring::new(setup.clone(), Scoring::with_marks(grid, own_marks))
        }
    };
    if work.scoring.grid() != grid {
        work.scoring = dormouse_formats::resample(&work.scoring, grid);
    }
    if work.setup.species != setup.species {
        // What a model of the other species made of it means nothing. People's labels stay.
        work.scoring.apply(Edit::Prediction(None));
    }
    if work.setup.species != setup.species || work.setup.epoch_length != setup.epoch_length {
        let was_at_s = work.viewing.position.0 as f64 * work.setup.epoch_length.seconds();
        work.viewing = dormouse_core::Viewing { position: grid.nearest(was_at_s), ..Default::default() };
    }
    let scores = dormouse_formats::scores_beside(&request.path, setup.animal.as_deref());
    if let lacking @ 1.. = dormouse_formats::labels_lacking(&work.scoring, &scores, &recording) {
        let (name, labels) = (file_name(&scores), crate::widgets::counted(lacking, "label", "labels"));
        warnings.push(format!("{name}, beside this recording, has {labels} that this scoring lacks. Import scores (File menu) takes them in."));
    }
    work.setup = setup;
    Ok(Opening::Ready(Box::new(Loaded {
        path: request.path,
        given_rate_hz: request.rate_hz,
        recording,
        leads,
        store: opened.store,
        work,
        unsaved,
        is_new,
        warnings,
    })))
}

/// The simulated day, written to the data folder the first time so that it is a recording like any other.
pub(crate) fn open_demo(
    data: &DataFolder,
    settings: &Settings,
    progress: &Progress,
) -> anyhow::Result<Opening> {
    let folder = data.path().join("Demo");
    let mut request = Request::of(folder.join("Simulated mouse.edf"));
    if !request.path.exists() {
        std::fs::create_dir_all(&folder).with_context(|| folder.display().to_string())?;
        dormouse_formats::write_edf(&request.path, Simulation::default().run()?.recording(), progress)?;
    }
    match open(request.clone(), data, settings)? {
        Opening::NeedsSetup(proposal) => {
            request.setup = proposal.setups.into_iter().next();
            open(request, data, settings)
        }
        opening => Ok(opening),
    }
}
