//! From a path to a recording that is ready to show, or to the question that must be answered first.
//! All of this reads files, so it runs in the background.

use std::path::{Path, PathBuf};

use anyhow::Context as _;
use dormouse_core::{EpochLength, Lead, Progress, Scoring, Setup, SetupStatus};
use dormouse_formats::{DataFolder, Question, ScoringStore};
use dormouse_simulate::Simulation;
use dormouse_workflow::{Earlier, Parts, RecordingFile, Replaced, Session};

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

/// What to do, should the file be one of several that make a recording.
#[derive(Clone, Debug, Default)]
pub(crate) enum Series {
    #[default]
    Ask,
    Alone,
    Join(Parts),
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Request {
    pub(crate) series: Series,
    pub(crate) path: PathBuf,
    pub(crate) animal: Animal,
    /// For files that do not state their sampling rate.
    pub(crate) rate_hz: Option<f64>,
    /// What the user has just confirmed.
    pub(crate) setup: Option<Setup>,
    pub(crate) earlier: Earlier,
    /// What joining its parts had to say.
    pub(crate) remarks: Vec<String>,
    pub(crate) blind: Option<Blind>,
    /// A version from the history, to take the place of the saved scoring.
    pub(crate) restored: Option<Box<Scoring>>,
}

#[derive(Clone, Debug)]
pub(crate) struct Blind {
    pub(crate) scorer: String,
    /// What the recording is called instead of its name.
    pub(crate) alias: String,
}

impl Request {
    pub(crate) fn of(path: PathBuf) -> Self {
        Self { path: std::path::absolute(&path).unwrap_or(path), ..Self::default() }
    }
}

pub(crate) struct Loaded {
    pub(crate) request: Request,
    pub(crate) session: Session,
    pub(crate) store: ScoringStore,
    pub(crate) leads: Vec<Lead>,
    /// Each one's name and file.
    pub(crate) second_scorers: Vec<(String, PathBuf)>,
}

/// The setups to choose from, one for each animal.
pub(crate) struct Proposal {
    pub(crate) request: Request,
    pub(crate) file: RecordingFile,
    pub(crate) setups: Vec<(Setup, SetupStatus)>,
}

pub(crate) enum Opening {
    Ready(Box<Loaded>),
    Folder(PathBuf),
    /// Not a recording but a list of them, which can be analysed.
    Cohort(PathBuf),
    /// Not a recording but scores, which can be imported.
    Scores(PathBuf),
    Events(PathBuf),
    /// The file is one of these.
    Parts(Request, Parts),
    NeedsRate(Request),
    NeedsSetup(Proposal),
    /// The file was replaced since it was scored; the text says how that shows.
    Replaced(Request, String),
}

pub(crate) fn open(mut request: Request, data: &DataFolder, settings: &Settings) -> anyhow::Result<Opening> {
    request.path = dormouse_formats::main_file(&request.path);
    if request.path.is_dir() {
        let has_none =
            dormouse_formats::list_recordings(&request.path).is_ok_and(|recordings| recordings.is_empty());
        // A BIDS data set keeps its recordings further down.
        let is_cohort = has_none && request.path.join("participants.tsv").is_file();
        return Ok(if is_cohort { Opening::Cohort(request.path) } else { Opening::Folder(request.path) });
    }
    match std::mem::replace(&mut request.series, Series::Alone) {
        Series::Ask if request.setup.is_none() => {
            if let Some(parts) = Parts::around(&request.path) {
                return Ok(Opening::Parts(request, parts));
            }
        }
        Series::Join(parts) => request = Request { remarks: parts.join(data)?, ..Request::of(parts.joined) },
        Series::Ask | Series::Alone => {}
    }
    let path = &request.path;
    let file = match RecordingFile::open(path, request.rate_hz, data) {
        Ok(file) => file,
        Err(error) if error.questions().contains(&Question::SamplingRate) => {
            return Ok(Opening::NeedsRate(request));
        }
        Err(_) if dormouse_formats::is_events(path) => return Ok(Opening::Events(request.path)),
        Err(_) if dormouse_formats::is_scores(path) => return Ok(Opening::Scores(request.path)),
        Err(_) if lists_recordings(path, data) => return Ok(Opening::Cohort(request.path)),
        Err(error) => return Err(error.into()),
    };
    if let Some(setup) = request.setup.clone() {
        return load(request, &file, setup);
    }
    let setups = file.setups(None, &settings.remembered);
    let wanted = setups.iter().find(|(setup, _)| setups.len() == 1 || request.animal.is(setup));
    if let Some((setup, SetupStatus::Confirmed)) = wanted {
        return load(request, &file, setup.clone());
    }
    // No answer in the dialog would help with either of these.
    let recording = &file.recording;
    anyhow::ensure!(
        recording.channels.iter().any(|channel| channel.usable),
        "{}: it has no usable channel",
        path.display()
    );
    if recording.duration_s < *EpochLength::CHOICES_S.start() {
        setups[0].0.grid(recording).with_context(|| path.display().to_string())?;
    }
    Ok(Opening::NeedsSetup(Proposal { request, file, setups }))
}

fn lists_recordings(path: &Path, data: &DataFolder) -> bool {
    let cohort = dormouse_formats::read_cohort(path, data);
    cohort.is_ok_and(|cohort| cohort.members.iter().any(|member| member.recording != path))
}

fn load(request: Request, file: &RecordingFile, setup: Setup) -> anyhow::Result<Opening> {
    let loaded = match &request.blind {
        Some(blind) => file.load_blind(setup.clone(), request.earlier, &blind.scorer),
        None => file.load(setup.clone(), request.earlier),
    };
    let (mut session, store) = match loaded {
        Ok(loaded) => loaded,
        Err(error) => {
            let Replaced(evidence) = error.downcast()?;
            return Ok(Opening::Replaced(Request { setup: Some(setup), ..request }, evidence));
        }
    };
    let recording = &file.recording;
    if session.is_new {
        session
            .warnings
            .extend(recording.repairs.iter().map(|repair| format!("{}: {repair}", recording.name)));
    }
    session.warnings.extend(request.remarks.iter().cloned());
    if let Some(restored) = &request.restored {
        session.work.scoring = dormouse_formats::resample(restored, session.work.scoring.grid());
        session.is_outdated = false;
    }
    let mut second_scorers = Vec::new();
    if request.blind.is_none() {
        session.look_for_other_labels();
        second_scorers = dormouse_formats::second_scorers(&file.path, setup.animal.as_deref(), &file.data);
    }
    Ok(Opening::Ready(Box::new(Loaded {
        request,
        session,
        store,
        leads: setup.leads(recording)?,
        second_scorers,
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
            request.setup = proposal.setups.into_iter().next().map(|(setup, _)| setup);
            open(request, data, settings)
        }
        opening => Ok(opening),
    }
}
