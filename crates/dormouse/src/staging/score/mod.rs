//! `dormouse score`. `setup` applies the flags to each animal's setup, and `destination` names the files of `--out`.

mod destination;
mod setup;

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use anyhow::{Context, anyhow, bail, ensure};
use dormouse_core::{EpochLength, Scoring, Setup, Species};
use dormouse_formats::{
    Codes, DataFolder, FileError, ImportOptions, Question, import_scores, list_recordings,
};
use dormouse_staging::Model;
use dormouse_workflow::{AutoScoring, Earlier, RecordingFile, Reference, Session};

use self::destination::Destination;
use super::options::{ModelChoice, epoch_length};
use crate::setup_flags::{self, ChannelChoice};
use crate::terminal;

#[derive(clap::Args)]
#[group(skip)]
pub(crate) struct Arguments {
    /// Recordings or power tables, or folders of them
    #[arg(value_name = "FILE", required = true)]
    files: Vec<PathBuf>,
    /// [default: that of --model, else the saved one, else mouse]
    #[arg(long, value_name = "NAME", ignore_case = true, value_parser = setup_flags::species())]
    species: Option<Species>,
    /// A bundled model (mouse-v1 is its first version), the one that the window uses, or a model file [default: the species' bundled one]
    #[arg(long, value_name = "mouse|human|current|PATH")]
    model: Option<ModelChoice>,
    /// A long recording of the same animal, by which to scale short ones [default: the one used before]
    #[arg(long, value_name = "FILE|none")]
    reference: Option<PathBuf>,
    /// From 2 to 30 [default: a table's own or the saved one, else the species' usual one]
    #[arg(long, value_name = "SECONDS", value_parser = epoch_length)]
    epoch: Option<EpochLength>,
    /// Give a role to a channel, or to "A - B"; other roles are still guessed, unless given as ROLE=none
    #[arg(long, value_name = "ROLE=LABEL")]
    channel: Vec<ChannelChoice>,
    /// Score only this animal of a file that holds several
    #[arg(long, value_name = "NAME")]
    animal: Option<String>,
    /// The subject's age, for a model that takes it into account
    #[arg(long, value_name = "YEARS")]
    age: Option<u8>,
    /// The sampling rate of files that store none
    #[arg(long, value_name = "HZ")]
    rate: Option<f64>,
    /// Keep these epochs as given, and learn from them
    #[arg(long, value_name = "SCORES")]
    corrections: Option<PathBuf>,
    /// What digits and unknown names in the corrections mean, as 1=Wake,2=NREM
    #[arg(long, value_name = "CODE=STAGE,...", requires = "corrections")]
    codes: Option<Codes>,
    /// Write only a Scores CSV, instead of the scoring file beside each recording
    #[arg(long, value_name = "FILE.csv|FOLDER")]
    out: Option<PathBuf>,
    /// Pass over what a model has scored already, or whose --out file exists
    #[arg(long)]
    skip_scored: bool,
}

struct Batch<'a> {
    arguments: &'a Arguments,
    data: DataFolder,
    /// The one that `--model` names, unless that depends on the recording.
    model: Option<Model>,
    how: AutoScoring,
    /// The models that have been named on stderr.
    announced: HashSet<String>,
    destination: Option<Destination>,
    failures: usize,
}

pub(super) fn run(arguments: &Arguments) -> anyhow::Result<()> {
    let named = arguments.model.as_ref().filter(|choice| !matches!(choice, ModelChoice::Current));
    let model = named.map(|choice| choice.load(Species::default())).transpose()?;
    let data = DataFolder::locate();
    let mut how = AutoScoring::default();
    how.learn = arguments.corrections.is_some();
    how.reference = match &arguments.reference {
        None => Reference::AsBefore,
        Some(word) if word.as_os_str().eq_ignore_ascii_case("none") => Reference::None,
        Some(path) => {
            ensure!(path.exists(), "{}: there is no such file for --reference", path.display());
            Reference::File(path.clone())
        }
    };
    let mut batch =
        Batch { arguments, data, model, how, announced: HashSet::new(), destination: None, failures: 0 };
    let files: Vec<PathBuf> =
        arguments.files.iter().flat_map(|path| batch.attempt(recordings_at(path))).flatten().collect();
    ensure!(
        arguments.corrections.is_none() || files.len() <= 1,
        "--corrections belong to one recording, not to several"
    );
    let inputs = files
        .iter()
        .chain(&arguments.corrections)
        .chain(&arguments.reference)
        .map(PathBuf::as_path)
        .chain(named.and_then(ModelChoice::path));
    batch.destination =
        arguments.out.as_deref().map(|out| Destination::new(out, files.len(), inputs)).transpose()?;
    for path in &files {
        let outcome = batch.score_file(path);
        batch.attempt(outcome);
    }
    ensure!(
        batch.failures == 0,
        "{} could not be scored",
        if batch.failures == 1 { "1 recording".into() } else { format!("{} recordings", batch.failures) }
    );
    Ok(())
}

fn recordings_at(path: &Path) -> anyhow::Result<Vec<PathBuf>> {
    let files = if path.is_dir() { list_recordings(path)? } else { vec![path.to_owned()] };
    ensure!(!files.is_empty(), "{}: the folder holds no recordings", path.display());
    Ok(files)
}

impl Batch<'_> {
    /// Reports a failure and lets the batch go on.
    fn attempt<T>(&mut self, outcome: anyhow::Result<T>) -> Option<T> {
        outcome.inspect_err(terminal::error).inspect_err(|_| self.failures += 1).ok()
    }

    fn score_file(&mut self, path: &Path) -> anyhow::Result<()> {
        let file = RecordingFile::open(path, self.arguments.rate, &self.data).map_err(with_flag)?;
        let animals = setup::animals(&file, self.model.as_ref(), self.arguments);
        let animals = animals.with_context(|| path.display().to_string())?;
        let several = animals.len() > 1;
        for setup in animals {
            let outcome = self.score_animal(&file, setup, several);
            self.attempt(outcome);
        }
        Ok(())
    }

    fn score_animal(&mut self, file: &RecordingFile, setup: Setup, several: bool) -> anyhow::Result<()> {
        let animal = setup.animal.as_deref();
        let name =
            format!("{}{}", file.path.display(), animal.map(|own| format!(" ({own})")).unwrap_or_default());
        let out =
            self.destination.as_mut().map(|to| to.file(&file.namesake(), animal, several)).transpose()?;
        let (mut session, store) = match out {
            Some(_) => (file.read(setup)?, None),
            None => file.load(setup, Earlier::SetAside).map(|(session, store)| (session, Some(store)))?,
        };
        if self.arguments.skip_scored && out.as_ref().map_or(session.was_scored, |out| out.exists()) {
            warn(&name, &mut session);
            terminal::note(format_args!("{name}: already scored"));
            return Ok(());
        }
        if let (Some(old), None) = (session.resampled_from, &out) {
            let new = session.work.setup.epoch_length;
            bail!(
                "{name}: it has corrections on epochs of {old}, which {new} would blur; use --out to score it apart"
            );
        }
        let scored = self.score(&mut session, &name);
        warn(&name, &mut session);
        scored?;
        if let Some(mut store) = store {
            let path = session.save(&mut store)?;
            warn(&name, &mut session);
            report(&name, &session.work.scoring, &path);
        } else if let Some((destination, path)) = self.destination.as_ref().zip(out) {
            destination.write(&path, &file.recording, &session.work.scoring)?;
            report(&name, &session.work.scoring, &path);
        }
        Ok(())
    }

    fn score(&mut self, session: &mut Session, name: &str) -> anyhow::Result<()> {
        if let Some(corrections) = &self.arguments.corrections {
            session.correct(&self.read_corrections(corrections, session)?);
        }
        let species = session.work.setup.species;
        self.how.model =
            if self.arguments.model.is_none() { Some(Model::bundled(species)) } else { self.model.clone() };
        let score = |progress: &dormouse_core::Progress| {
            progress.say(name);
            session.score(&self.how, progress)
        };
        terminal::with_progress(score).with_context(|| name.to_owned())?;
        let title =
            session.work.scoring.prediction().map(|prediction| prediction.model.clone()).unwrap_or_default();
        if self.announced.insert(title.clone()) {
            let key = self.how.model.as_ref().map_or(species, Model::species).key();
            terminal::note(match self.arguments.model {
                None => format!("Using the bundled {key} model, {title}; --model chooses another."),
                Some(_) => format!("Using the {key} model {title}."),
            });
        }
        Ok(())
    }

    fn read_corrections(&self, path: &Path, session: &Session) -> anyhow::Result<Scoring> {
        let mut options = ImportOptions::default();
        options.own_stages = true;
        options.codes = self.arguments.codes.clone().unwrap_or_default();
        let grid = session.work.scoring.grid();
        let mut imported = import_scores(path, &session.file.recording, grid, &options).map_err(with_flag)?;
        if imported.scoring.labelled() == 0 {
            imported.remarks.push("it holds no label from a person, so there is nothing to learn".to_owned());
        }
        for remark in &imported.remarks {
            terminal::warning(format_args!("{}: {remark}", path.display()));
        }
        Ok(imported.scoring)
    }
}

fn warn(name: &str, session: &mut Session) {
    for warning in session.warnings.drain(..) {
        terminal::warning(format_args!("{name}: {warning}"));
    }
}

fn with_flag(error: FileError) -> anyhow::Error {
    match error.questions().first() {
        Some(Question::SamplingRate) => anyhow!("{error}. Use --rate HZ"),
        Some(Question::Codes(_)) => anyhow!("{error}. Use --codes, as in --codes 1=Wake,2=NREM,3=REM"),
        Some(_) => anyhow!("{error}. `dormouse convert` can settle that and write a Scores CSV"),
        None => error.into(),
    }
}

fn report(name: &str, scoring: &Scoring, file: &Path) {
    let grid = scoring.grid();
    let kept = match scoring.labelled() {
        0 => String::new(),
        labels => format!(", {labels} kept as people labelled them"),
    };
    let reference = scoring.prediction().and_then(|prediction| prediction.reference.as_ref());
    let scaled = reference.map(|path| format!(", scaled by {}", path.display())).unwrap_or_default();
    let doubts = dormouse_staging::review_queue(scoring).len();
    terminal::note(format_args!(
        "{name}: {} epochs of {}{scaled}{kept}; stretches to review: {doubts}; wrote {}",
        grid.count,
        grid.length,
        file.display()
    ));
}
