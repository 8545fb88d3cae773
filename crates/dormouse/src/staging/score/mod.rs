//! `dormouse score`.

mod destination;
mod setup;

use std::path::{Path, PathBuf};
use std::sync::Arc;

use anyhow::{Context, anyhow, bail, ensure};
use dormouse_core::{Edit, EpochLength, Mark, Recording, ScoredRecording, Scoring, Setup, Species};
use dormouse_formats::{
    Codes, DataFolder, FileError, ImportOptions, OpenOptions, Question, SavedScoring, ScoringStore,
    import_scores, list_recordings, open_recording_with, read_work, remembered_rate, resample,
};
use dormouse_staging::{Measurements, Model, auto_score, learn};

use self::destination::Destination;
use self::setup::ChannelChoice;
use super::options::{ModelChoice, epoch_length};
use crate::terminal;

#[derive(clap::Args)]
#[group(skip)]
pub(crate) struct Arguments {
    /// Recordings or power tables, or folders of them
    #[arg(value_name = "FILE", required = true)]
    files: Vec<PathBuf>,
    /// A bundled model, the one that the window uses for mice, or a model file [default: mouse]
    #[arg(long, value_name = "mouse|human|current|PATH")]
    model: Option<ModelChoice>,
    /// From 2 to 30 [default: a table's own or the saved one, else 4 for mice and 30 for people]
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
    model: Model,
    species: Species,
    destination: Option<Destination>,
    failures: usize,
}

pub(super) fn run(arguments: &Arguments) -> anyhow::Result<()> {
    let choice = arguments.model.clone().unwrap_or(ModelChoice::Bundled(Species::Mouse));
    let model = choice.load(Species::Mouse)?;
    let (species, title) = (model.species(), model.title());
    let mut batch =
        Batch { arguments, data: DataFolder::locate(), model, species, destination: None, failures: 0 };
    let files: Vec<PathBuf> =
        arguments.files.iter().flat_map(|path| batch.attempt(recordings_at(path))).flatten().collect();
    ensure!(
        arguments.corrections.is_none() || files.len() <= 1,
        "--corrections belong to one recording, not to several"
    );
    let inputs = files.iter().chain(&arguments.corrections).map(PathBuf::as_path).chain(choice.path());
    batch.destination =
        arguments.out.as_deref().map(|out| Destination::new(out, files.len(), inputs)).transpose()?;
    terminal::note(match arguments.model {
        None => format!("Using the bundled mouse model, {title}; --model chooses another."),
        Some(_) => format!("Using the {} model {title}.", species.key()),
    });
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
        let rate_hz = self.arguments.rate.or_else(|| remembered_rate(path, &self.data));
        let recording = Arc::new(open_recording_with(path, &OpenOptions { rate_hz }).map_err(with_flag)?);
        recording
            .repairs
            .iter()
            .for_each(|repair| terminal::warning(format_args!("{}: {repair}", path.display())));
        let animals = setup::animals(path, &recording, self.species, self.arguments, &self.data);
        let animals = animals.with_context(|| path.display().to_string())?;
        let several = animals.len() > 1;
        for guessed in animals {
            let name = guessed
                .animal
                .as_ref()
                .map_or(path.display().to_string(), |animal| format!("{} ({animal})", path.display()));
            let outcome = self.score_animal(path, &recording, guessed, several, &name);
            self.attempt(outcome);
        }
        Ok(())
    }

    fn score_animal(
        &mut self,
        path: &Path,
        recording: &Arc<Recording>,
        guessed: Setup,
        several: bool,
        name: &str,
    ) -> anyhow::Result<()> {
        let animal = guessed.animal.clone();
        let skipped = || {
            terminal::note(format_args!("{name}: already scored"));
            Ok(())
        };
        if let Some(destination) = &mut self.destination {
            let file = destination.file(path, animal.as_deref(), several)?;
            if self.arguments.skip_scored && file.exists() {
                return skipped();
            }
            let saved = read_work(path, recording, animal.as_deref(), &self.data).unwrap_or_else(|error| {
                terminal::warning(format_args!("the saved scoring was not used: {error}"));
                None
            });
            let work = self.scored(recording, guessed, saved, name)?;
            self.destination
                .iter()
                .try_for_each(|destination| destination.write(&file, recording, &work.scoring))?;
            report(name, &work.scoring, &file);
            return Ok(());
        }
        let mut opened = ScoringStore::open(path, recording, animal.as_deref(), &self.data)?;
        opened.notices.iter().for_each(|notice| terminal::warning(format_args!("{name}: {notice}")));
        let is_scored = |work: &SavedScoring| {
            work.done
                || work.scoring.prediction().is_some_and(|old| old.epochs() >= work.scoring.grid().count)
        };
        if self.arguments.skip_scored && opened.work.as_ref().is_some_and(is_scored) {
            return skipped();
        }
        let work = self.scored(recording, guessed, opened.work, name)?;
        let saved = opened.store.save(&work)?;
        let notices = saved.notices.iter().map(ToString::to_string).chain(saved.diverted);
        notices.for_each(|notice| terminal::warning(format_args!("{name}: {notice}")));
        report(name, &work.scoring, &saved.path);
        Ok(())
    }

    /// The saved work with a new prediction. People's labels stay.
    fn scored(
        &self,
        recording: &Arc<Recording>,
        guessed: Setup,
        saved: Option<SavedScoring>,
        name: &str,
    ) -> anyhow::Result<SavedScoring> {
        let mut work = self.prepared(recording, guessed, saved, name).with_context(|| name.to_owned())?;
        let had_learned = work.scoring.prediction().is_some_and(|old| old.learned_from > 0);
        if let Some(corrections) = &self.arguments.corrections {
            self.correct(&mut work.scoring, corrections, recording)?;
        }
        let scored = ScoredRecording {
            recording: Arc::clone(recording),
            setup: work.setup.clone(),
            scoring: work.scoring.clone(),
        };
        let prediction = terminal::with_progress(|progress| {
            progress.say(name);
            let measurements = Measurements::take(&scored, &progress.between(0.0, 0.8))?;
            let progress = &progress.between(0.8, 1.0);
            if self.arguments.corrections.is_some() || had_learned {
                learn(&measurements, Some(&self.model), &scored.scoring, progress)
            } else {
                auto_score(&measurements, &self.model, progress)
            }
        });
        let prediction = prediction.with_context(|| name.to_owned())?;
        prediction.warnings.iter().for_each(|warning| terminal::warning(format_args!("{name}: {warning}")));
        work.scoring.apply(Edit::Prediction(Some(Arc::new(prediction))));
        Ok(work)
    }

    /// The work as the flags set it up, before any scoring.
    fn prepared(
        &self,
        recording: &Recording,
        guessed: Setup,
        saved: Option<SavedScoring>,
        name: &str,
    ) -> anyhow::Result<SavedScoring> {
        let rewrites = self.destination.is_none();
        let known = saved.as_ref().map(|work| work.setup.species);
        if known.or_else(|| Species::guess(recording)) == Some(Species::Human)
            && self.arguments.model.is_none()
        {
            ensure!(
                known.is_none(),
                "it is set up as human, and would be scored as a mouse; say which --model to use"
            );
            terminal::warning(format_args!(
                "{name}: it looks like a human recording, but is scored as a mouse"
            ));
        }
        let setup = saved.as_ref().map_or(guessed, |work| work.setup.clone());
        let setup = setup::adjusted(setup, recording, self.species, self.arguments, name)?;
        let grid = setup.grid(recording)?;
        let Some(mut work) = saved else {
            // The scoring file takes over from a table's own stages, so they must go into it.
            let own = recording.power_table().filter(|_| rewrites).map(|table| table.marks.clone());
            return Ok(SavedScoring::new(setup, Scoring::with_marks(grid, own.unwrap_or_default())));
        };
        let old = work.scoring.grid().length;
        if rewrites && old != grid.length && work.scoring.marks().any(|mark| *mark != Mark::default()) {
            bail!(
                "it has corrections on epochs of {old}, which {} would blur; use --out to score it apart",
                grid.length
            );
        }
        (work.scoring, work.setup) = (resample(&work.scoring, grid), setup);
        Ok(work)
    }

    fn correct(
        &self,
        scoring: &mut Scoring,
        corrections: &Path,
        recording: &Recording,
    ) -> anyhow::Result<()> {
        let mut options = ImportOptions::default();
        options.own_stages = true;
        options.codes = self.arguments.codes.clone().unwrap_or_default();
        let imported = import_scores(corrections, recording, scoring.grid(), &options).map_err(with_flag)?;
        let warn = |text: &str| terminal::warning(format_args!("{}: {text}", corrections.display()));
        imported.remarks.iter().for_each(|remark| warn(remark));
        if imported.scoring.labelled() == 0 {
            warn("it holds no label from a person, so there is nothing to learn");
        }
        scoring.apply(scoring.map_marks(
            scoring.grid().all(),
            |epoch, old| match imported.scoring.mark(epoch) {
                given if given.label.is_some() => given,
                given => Mark { artifact: old.artifact || given.artifact, ..old },
            },
        ));
        Ok(())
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
    let doubts = dormouse_staging::review_queue(scoring).len();
    terminal::note(format_args!(
        "{name}: {} epochs of {}{kept}; stretches to review: {doubts}; wrote {}",
        grid.count,
        grid.length,
        file.display()
    ));
}
