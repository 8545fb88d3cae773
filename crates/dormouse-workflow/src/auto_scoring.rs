//! Running a model on one animal: which model, whether it learns, and by which reference it is scaled.

use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError};

use anyhow::{Context as _, bail};
use dormouse_core::{Prediction, Progress, ScoredRecording, Scoring, Setup};
use dormouse_formats::{Question, resolved};
use dormouse_staging::{Explainer, Library, Measurements, Model};

use crate::RecordingFile;

/// A long recording of the same animal, by which a short one is scaled.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub enum Reference {
    /// That of the last prediction, if it had one.
    #[default]
    AsBefore,
    None,
    File(PathBuf),
}

type MeasuredReference = (PathBuf, Setup, Measurements);

/// Its clones share the reference that was last measured, which a batch or a window needs many times.
#[derive(Clone, Debug, Default)]
pub struct AutoScoring {
    /// By default the one in use for such a recording.
    pub model: Option<Model>,
    /// Whether to learn from people's labels. It does anyway if the last prediction had: scoring again never throws
    /// learning away.
    pub learn: bool,
    pub reference: Reference,
    measured: Arc<Mutex<Option<MeasuredReference>>>,
}

impl AutoScoring {
    /// `measurements` are those of `scored`, which is in `file`.
    pub fn predict(
        &self,
        file: &RecordingFile,
        scored: &ScoredRecording,
        measurements: &Measurements,
        progress: &Progress,
    ) -> anyhow::Result<Prediction> {
        let (scoring, last) = (&scored.scoring, scored.scoring.prediction());
        let wanted = match &self.reference {
            Reference::AsBefore => last.and_then(|last| reference_of(last, file)),
            Reference::None => None,
            Reference::File(path) => Some(std::path::absolute(path)?),
        };
        // A folder may be scored against one of its own files.
        let mut reference = wanted.filter(|path| resolved(path) != resolved(&file.path));
        let mut warning = None;
        let scaled = match reference
            .as_ref()
            .map(|path| self.scaled(path, file, &scored.setup, measurements, &progress.between(0.0, 0.5)))
        {
            Some(Err(error)) if self.reference == Reference::AsBefore => {
                progress.check()?;
                reference = None;
                warning = Some(format!("Scored without its earlier reference: {error:#}."));
                None
            }
            scaled => scaled.transpose()?,
        };
        let measurements = scaled.as_ref().unwrap_or(measurements);
        let model = match &self.model {
            Some(model) => model.clone(),
            None => Library::of(&file.data).current_for(measurements)?,
        };
        let progress = &progress.between(0.5, 1.0);
        let mut prediction = if self.learn || last.is_some_and(|last| last.learned_from > 0) {
            dormouse_staging::learn(measurements, Some(&model), scoring, progress)?
        } else {
            dormouse_staging::auto_score(measurements, &model, progress)?
        };
        prediction.warnings.extend(warning);
        // So that the two can move together.
        prediction.reference =
            reference.map(|path| path.strip_prefix(folder_of(file)).map_or(path.clone(), Path::to_owned));
        Ok(prediction)
    }

    /// For the prediction that `scored` has. `None` if its model is not on this computer, or cannot be explained.
    pub fn explainer(
        &self,
        file: &RecordingFile,
        scored: &ScoredRecording,
        measurements: &Measurements,
        progress: &Progress,
    ) -> anyhow::Result<Option<Explainer>> {
        let Some(prediction) = scored.scoring.prediction() else { return Ok(None) };
        let Some(model) = Library::of(&file.data).titled(&prediction.model, scored.setup.species) else {
            return Ok(None);
        };
        let scale = |path: PathBuf| self.scaled(&path, file, &scored.setup, measurements, progress);
        let scaled = reference_of(prediction, file).map(scale).transpose()?;
        Ok(Explainer::new(scaled.as_ref().unwrap_or(measurements), &model, prediction, progress)?)
    }

    fn scaled(
        &self,
        path: &Path,
        file: &RecordingFile,
        setup: &Setup,
        measurements: &Measurements,
        progress: &Progress,
    ) -> anyhow::Result<Measurements> {
        let mut slot = self.measured.lock().unwrap_or_else(PoisonError::into_inner);
        let name = || format!("the reference {}", path.display());
        let known = slot.take().filter(|(own_path, own_setup, _)| own_path == path && own_setup == setup);
        let measured = match known {
            Some(known) => known,
            None => (path.to_owned(), setup.clone(), measure(path, file, setup, progress)?),
        };
        measurements.clone().with_reference(&slot.insert(measured).2).with_context(name)
    }
}

/// Where the reference of a prediction for `file` is.
pub fn reference_of(prediction: &Prediction, file: &RecordingFile) -> Option<PathBuf> {
    prediction.reference.as_ref().map(|path| folder_of(file).join(path))
}

fn folder_of(file: &RecordingFile) -> PathBuf {
    let path = std::path::absolute(&file.path).unwrap_or_else(|_| file.path.clone());
    path.parent().map(Path::to_owned).unwrap_or_default()
}

/// With the roles of `setup` if the reference has those channels, and else with its own for that animal.
fn measure(
    path: &Path,
    file: &RecordingFile,
    setup: &Setup,
    progress: &Progress,
) -> anyhow::Result<Measurements> {
    let reference = match RecordingFile::open(path, None, &file.data) {
        Err(error) if error.questions().contains(&Question::SamplingRate) => RecordingFile::open(
            path,
            file.recording.channels.first().map(|channel| channel.rate_hz),
            &file.data,
        ),
        opened => opened,
    };
    let reference = reference.context("the reference cannot be opened")?;
    let mut setup = setup.clone();
    if setup.leads(&reference.recording).is_err() {
        let own = reference.setups(Some(setup.species), &[]);
        match own.iter().find(|(other, _)| own.len() == 1 || other.animal == setup.animal) {
            Some((other, _)) => setup.assignments.clone_from(&other.assignments),
            None => {
                bail!("the reference {} holds several animals, and none has this one's name", path.display())
            }
        }
    }
    let measure = || -> anyhow::Result<Measurements> {
        let scoring = Scoring::unscored(setup.grid(&reference.recording)?);
        Ok(Measurements::take(&ScoredRecording { recording: reference.recording, setup, scoring }, progress)?)
    };
    measure().with_context(|| format!("the reference {}", path.display()))
}
