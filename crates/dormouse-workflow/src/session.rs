//! One animal's scoring: loading it under a setup, correcting it, running the model and saving.

use std::collections::BTreeSet;
use std::path::PathBuf;
use std::sync::Arc;

use anyhow::Context as _;
use dormouse_core::{Edit, Epoch, EpochLength, Mark, Progress, ScoredRecording, Scoring, Setup, Viewing};
use dormouse_formats::{
    Opened, SavedScoring, ScoringStore, labels_lacking, read_work, resample, scores_beside,
};
use dormouse_staging::Measurements;

use crate::{AutoScoring, RecordingFile};

/// What to do with a scoring that was made for an earlier file of the same name.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Earlier {
    /// Fail with [`Replaced`].
    #[default]
    Ask,
    Use,
    /// Start afresh. The earlier scoring is kept under another name.
    SetAside,
}

/// The file was replaced since it was scored. The text says how that shows.
#[derive(Debug, thiserror::Error)]
#[error("{0} Open it to decide what to keep.")]
pub struct Replaced(pub String);

#[derive(Debug)]
#[non_exhaustive]
pub struct Session {
    pub file: RecordingFile,
    pub work: SavedScoring,
    /// Whether nothing was saved before.
    pub is_new: bool,
    /// Whether what was saved had a model's stage for every epoch, or was fully reviewed.
    pub was_scored: bool,
    /// The epoch length of people's labels, if they had to be moved to another.
    pub resampled_from: Option<EpochLength>,
    /// Whether the model's stages were made with other roles than those of the setup.
    pub is_outdated: bool,
    /// Whether it is a second scorer's, and not the recording's own.
    pub is_second: bool,
    /// What the user has yet to be told.
    pub warnings: Vec<String>,
}

impl RecordingFile {
    /// The saved scoring, fitted to `setup`, or a new one; and the store that saves it.
    pub fn load(&self, setup: Setup, earlier: Earlier) -> anyhow::Result<(Session, ScoringStore)> {
        let opened = ScoringStore::open(&self.path, &self.recording, setup.animal.as_deref(), &self.data)?;
        // The scoring file takes over from a table's own stages, so they must go into it.
        let own_marks = self.recording.power_table().map(|table| table.marks.clone());
        let (mut session, store) = self.load_opened(opened, setup, earlier, own_marks.unwrap_or_default())?;
        session.take_sirenia_scores();
        Ok((session, store))
    }

    /// As [`Self::load`], for someone who scores blind. That is the recording's own scoring only while nobody else has
    /// worked on it; otherwise they are a second scorer.
    pub fn load_blind(
        &self,
        setup: Setup,
        earlier: Earlier,
        scorer: &str,
    ) -> anyhow::Result<(Session, ScoringStore)> {
        let second = ScoringStore::open_second(
            &self.path,
            &self.recording,
            setup.animal.as_deref(),
            scorer,
            &self.data,
        )?;
        let mut warning = None;
        if second.work.is_none() && second.earlier.is_none() {
            let (session, store) = self.load(setup.clone(), earlier)?;
            let scoring = &session.work.scoring;
            let theirs = scoring.blinding().filter(|own| own.scorer.to_lowercase() == scorer.to_lowercase());
            // A report would take a few blind labels in place of a finished file of scores.
            let is_untouched = || !scoring.has_handwork() && session.labels_beside().1 == 0;
            if theirs.map_or_else(is_untouched, |own| !own.is_revised) {
                return Ok((session, store));
            }
            warning = theirs.map(|_| {
                "Your blind labels here are kept, but hidden, since someone has added to them unblinded. You now start a scoring of your own.".to_owned()
            });
        }
        let (mut session, store) = self.load_opened(second, setup, earlier, Vec::new())?;
        session.is_second = true;
        session.warnings.extend(warning);
        Ok((session, store))
    }

    fn load_opened(
        &self,
        opened: Opened,
        setup: Setup,
        earlier: Earlier,
        own_marks: Vec<Mark>,
    ) -> anyhow::Result<(Session, ScoringStore)> {
        let mut warnings: Vec<String> = opened.notices.iter().map(ToString::to_string).collect();
        let saved = match (opened.earlier, earlier) {
            (Some(_), Earlier::Ask) => return Err(Replaced(warnings.join("\n")).into()),
            (Some(earlier), Earlier::Use) => {
                warnings.clear();
                opened.work.or(Some(earlier))
            }
            _ => opened.work,
        };
        Ok((self.session(setup, saved, own_marks, warnings)?, opened.store))
    }

    /// As [`Self::load`], for a scoring that will not be saved. It leaves out a table's own stages.
    pub fn read(&self, setup: Setup) -> anyhow::Result<Session> {
        match read_work(&self.path, &self.recording, setup.animal.as_deref(), &self.data) {
            Ok(saved) => self.session(setup, saved, Vec::new(), Vec::new()),
            Err(error) => self.session(
                setup,
                None,
                Vec::new(),
                vec![format!("the saved scoring was not used: {error}")],
            ),
        }
    }

    fn session(
        &self,
        setup: Setup,
        saved: Option<SavedScoring>,
        own_marks: Vec<Mark>,
        warnings: Vec<String>,
    ) -> anyhow::Result<Session> {
        let grid = setup.leads(&self.recording).and(setup.grid(&self.recording));
        let grid = grid.with_context(|| self.path.display().to_string())?;
        let is_new = saved.is_none();
        let mut work =
            saved.unwrap_or_else(|| SavedScoring::new(setup.clone(), Scoring::with_marks(grid, own_marks)));
        let old = work.scoring.grid();
        let was_scored = work.done || work.scoring.prediction().is_some_and(|own| own.epochs() >= old.count);
        let has_marks = work.scoring.marks().any(|mark| *mark != Mark::default());
        let resampled_from = (has_marks && old.length != grid.length).then_some(old.length);
        work.scoring = resample(&work.scoring, grid);
        if work.setup.species != setup.species {
            // What a model of the other species made of it means nothing. People's labels stay.
            work.scoring.apply(Edit::Prediction(None));
        }
        if work.setup.species != setup.species || old.length != grid.length {
            work.viewing =
                Viewing { position: grid.nearest(old.onset_s(work.viewing.position)), ..Viewing::default() };
        }
        let scored_leads = |setup: &Setup| {
            let scored = setup.assignments.iter().filter(|own| own.role.is_scored());
            scored.map(|own| (own.role.key(), own.name())).collect::<BTreeSet<_>>()
        };
        let (before, now) = (scored_leads(&work.setup), scored_leads(&setup));
        let is_outdated = before != now && work.scoring.prediction().is_some();
        if is_outdated {
            work.scoring.apply(Edit::SpotCheck(None));
        }
        // An EMG's display filter would hide an EEG's slow waves.
        work.viewing
            .leads
            .retain(|lead| now.symmetric_difference(&before).all(|(_, name)| *name != lead.name));
        work.setup = setup;
        Ok(Session {
            file: self.clone(),
            work,
            is_new,
            was_scored,
            resampled_from,
            is_outdated,
            is_second: false,
            warnings,
        })
    }
}

impl Session {
    pub fn scored(&self) -> ScoredRecording {
        let recording = Arc::clone(&self.file.recording);
        ScoredRecording { recording, setup: self.work.setup.clone(), scoring: self.work.scoring.clone() }
    }

    /// The Scores CSV beside the recording, and how many of its labels this scoring lacks.
    fn labels_beside(&self) -> (PathBuf, usize) {
        let scores = scores_beside(&self.file.path, self.work.setup.animal.as_deref());
        let lacking = labels_lacking(&self.work.scoring, &scores, &self.file.recording);
        (scores, lacking)
    }

    /// Warns of labels in the Scores CSV beside the recording that this scoring lacks.
    pub fn look_for_other_labels(&mut self) {
        let (scores, lacking) = self.labels_beside();
        if lacking > 0 {
            self.warnings.push(format!(
                "{}, beside this recording, has {lacking} {} that this scoring lacks. Import scores (File menu) takes them in.",
                scores.file_name().unwrap_or_default().display(),
                if lacking == 1 { "label" } else { "labels" }
            ));
        }
    }

    /// Takes the labels and artifact flags of `given`, and removes none.
    pub fn correct(&mut self, given: &Scoring) {
        let scoring = &mut self.work.scoring;
        let is_replaced = |&epoch: &Epoch| {
            scoring.label(epoch).zip(given.label(epoch)).is_some_and(|(old, new)| old != new)
        };
        if let replaced @ 1.. = scoring.grid().all().iter().filter(is_replaced).count() {
            self.warnings
                .push(format!("The corrections give another stage to {replaced} of its saved labels."));
        }
        let edit = scoring.map_marks(scoring.grid().all(), |epoch, old| {
            let new = given.mark(epoch);
            Mark { label: new.label.or(old.label), artifact: new.artifact || old.artifact }
        });
        scoring.apply(scoring.with_blinding(edit, None));
    }

    /// Measures the recording, and gives the scoring a new prediction.
    pub fn score(&mut self, how: &AutoScoring, progress: &Progress) -> anyhow::Result<()> {
        let scored = self.scored();
        let measurements = Measurements::take(&scored, &progress.between(0.0, 0.8))?;
        let prediction = how.predict(&self.file, &scored, &measurements, &progress.between(0.8, 1.0))?;
        self.warnings.extend(self.file.recording.repairs.iter().chain(&prediction.warnings).cloned());
        self.work.scoring.apply(Edit::Prediction(Some(Arc::new(prediction))));
        Ok(())
    }

    /// Returns where the work went. If that is not beside the recording, a warning says why.
    pub fn save(&mut self, store: &mut ScoringStore) -> anyhow::Result<PathBuf> {
        let scoring = &self.work.scoring;
        let scored = scoring.grid().all().iter().filter(|&epoch| scoring.source(epoch).is_some()).count();
        self.work.done = is_reviewed(scoring, scored, scoring.labelled());
        let saved = store.save(&self.work)?;
        self.warnings.extend(saved.notices.iter().map(ToString::to_string).chain(saved.diverted));
        Ok(saved.path)
    }
}

/// Whether a person has given or accepted every stage that there is to give. It takes the numbers of epochs with a
/// stage and with a label, which the window keeps count of.
pub fn is_reviewed(scoring: &Scoring, scored: usize, labelled: usize) -> bool {
    let scorable = if scoring.prediction().is_some() { scored } else { scoring.grid().count };
    labelled >= scorable.max(1)
}
