//! The stages of a recording: people's labels over a model's prediction.

use std::mem;
use std::sync::Arc;

use crate::marks::Marks;
use crate::{
    Annotation, Edit, Epoch, EpochGrid, EpochRange, Events, Prediction, SpotCheck, Stage, VideoLink,
};

/// Who gave an epoch its stage.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Source {
    Model,
    Technician,
    Imported,
}

impl Source {
    /// The source's name in files.
    pub fn key(self) -> &'static str {
        match self {
            Self::Model => "model",
            Self::Technician => "technician",
            Self::Imported => "imported",
        }
    }

    pub fn from_key(key: &str) -> Option<Self> {
        [Self::Model, Self::Technician, Self::Imported]
            .into_iter()
            .find(|source| source.key().eq_ignore_ascii_case(key.trim()))
    }
}

/// A person's decision on an epoch. A model's output cannot be one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Label {
    Technician(Stage),
    Imported(Stage),
}

impl Label {
    pub fn stage(self) -> Stage {
        let (Self::Technician(stage) | Self::Imported(stage)) = self;
        stage
    }

    pub fn source(self) -> Source {
        match self {
            Self::Technician(_) => Source::Technician,
            Self::Imported(_) => Source::Imported,
        }
    }
}

/// All that people have said of one epoch.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Mark {
    pub label: Option<Label>,
    pub artifact: bool,
}

/// A longest run of epochs of one stage.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Bout {
    pub stage: Stage,
    pub epochs: EpochRange,
}

/// That people's labels were given without sight of a model, of other scorers, or of the recording's name.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Blinding {
    pub scorer: String,
    /// Whether any has been added or changed in sight of those since.
    pub is_revised: bool,
}

/// Cloning is cheap, so background work takes a snapshot.
#[derive(Clone, Debug, PartialEq)]
pub struct Scoring {
    grid: EpochGrid,
    marks: Marks,
    prediction: Option<Arc<Prediction>>,
    notes: Vec<Annotation>,
    spot_check: Option<SpotCheck>,
    blinding: Option<Blinding>,
    events: Events,
    video: VideoLink,
}

impl Scoring {
    pub fn unscored(grid: EpochGrid) -> Self {
        Self::with_marks(grid, Vec::new())
    }

    /// `marks` is cut or padded to fit the grid.
    pub fn with_marks(grid: EpochGrid, mut marks: Vec<Mark>) -> Self {
        marks.resize(grid.count, Mark::default());
        Self {
            grid,
            marks: Marks::new(&marks),
            prediction: None,
            notes: Vec::new(),
            spot_check: None,
            blinding: None,
            events: Events::default(),
            video: VideoLink::default(),
        }
    }

    pub fn grid(&self) -> EpochGrid {
        self.grid
    }

    /// One for each epoch.
    pub fn marks(&self) -> impl Iterator<Item = &Mark> + Clone {
        self.marks.iter()
    }

    /// Epochs outside these are as they were in an `earlier` state of this scoring.
    pub fn changed_since(&self, earlier: &Self) -> EpochRange {
        let is_same_prediction =
            self.prediction.as_ref().map(Arc::as_ptr) == earlier.prediction.as_ref().map(Arc::as_ptr);
        if is_same_prediction { self.marks.unshared(&earlier.marks) } else { self.grid.all() }
    }

    pub fn mark(&self, epoch: Epoch) -> Mark {
        self.marks.get(epoch).copied().unwrap_or_default()
    }

    pub fn prediction(&self) -> Option<&Arc<Prediction>> {
        self.prediction.as_ref()
    }

    /// The users' own notes, by onset.
    pub fn notes(&self) -> &[Annotation] {
        &self.notes
    }

    /// The last one that was made, whichever prediction it was of.
    pub fn spot_check(&self) -> Option<&SpotCheck> {
        self.spot_check.as_ref()
    }

    pub fn blinding(&self) -> Option<&Blinding> {
        self.blinding.as_ref()
    }

    pub fn events(&self) -> &Events {
        &self.events
    }

    pub fn video(&self) -> &VideoLink {
        &self.video
    }

    /// Whether a person has labelled, flagged, marked or noted anything.
    pub fn has_handwork(&self) -> bool {
        !self.notes.is_empty()
            || !self.events.entries().is_empty()
            || self.marks().any(|mark| *mark != Mark::default())
    }

    /// The stage that a person gave the epoch. Only these are ever training targets.
    pub fn label(&self, epoch: Epoch) -> Option<Stage> {
        self.mark(epoch).label.map(Label::stage)
    }

    /// The model's stage, whether or not a person has overruled it.
    pub fn predicted(&self, epoch: Epoch) -> Stage {
        self.prediction.as_ref().map_or(Stage::Unscored, |prediction| prediction.stage(epoch))
    }

    /// The stage that counts: a person's, or else the model's.
    pub fn stage(&self, epoch: Epoch) -> Stage {
        self.label(epoch).unwrap_or_else(|| self.predicted(epoch))
    }

    pub fn stages(&self) -> impl ExactSizeIterator<Item = Stage> + '_ {
        self.grid.all().iter().map(|epoch| self.stage(epoch))
    }

    /// `None` for an epoch that nobody has scored.
    pub fn source(&self, epoch: Epoch) -> Option<Source> {
        match self.mark(epoch).label {
            Some(label) => Some(label.source()),
            None => (self.predicted(epoch) != Stage::Unscored).then_some(Source::Model),
        }
    }

    /// Whether the epoch is flagged as an artifact or staged as one.
    pub fn is_artifact(&self, epoch: Epoch) -> bool {
        self.mark(epoch).artifact || self.stage(epoch) == Stage::Artifact
    }

    /// The number of epochs that have a person's label.
    pub fn labelled(&self) -> usize {
        self.marks.iter().filter(|mark| mark.label.is_some()).count()
    }

    /// Every bout in order, unscored stretches included.
    pub fn bouts(&self) -> Vec<Bout> {
        let mut bouts: Vec<Bout> = Vec::new();
        for (index, stage) in self.stages().enumerate() {
            match bouts.last_mut() {
                Some(bout) if bout.stage == stage => bout.epochs.end = Epoch(index + 1),
                _ => bouts.push(Bout { stage, epochs: (index..index + 1).into() }),
            }
        }
        bouts
    }

    /// The edit that passes the marks of `epochs` through `change`. It holds only real changes.
    pub fn map_marks(&self, epochs: EpochRange, mut change: impl FnMut(Epoch, Mark) -> Mark) -> Edit {
        let changes = epochs.iter().filter_map(|epoch| {
            let before = *self.marks.get(epoch)?;
            Some((epoch, change(epoch, before))).filter(|&(_, after)| after != before)
        });
        Edit::Marks(changes.collect())
    }

    #[deprecated(note = "renamed to `map_marks`")]
    pub fn remark(&self, epochs: EpochRange, change: impl FnMut(Epoch, Mark) -> Mark) -> Edit {
        self.map_marks(epochs, change)
    }

    /// The edit by which a technician accepts the model's stages for those of `epochs` without a label.
    pub fn confirmation(&self, epochs: EpochRange) -> Edit {
        self.map_marks(epochs, |epoch, mark| match (mark.label, self.predicted(epoch)) {
            (Some(_), _) | (_, Stage::Unscored) => mark,
            (None, stage) => Mark { label: Some(Label::Technician(stage)), ..mark },
        })
    }

    /// `edit`, and with it what keeps [`Self::blinding`] true. `blind_scorer` is who makes it, if they score blind.
    pub fn with_blinding(&self, edit: Edit, blind_scorer: Option<&str>) -> Edit {
        let blinding = match (blind_scorer, &self.blinding) {
            _ if edit.marks_changed() == 0 => return edit,
            (Some(scorer), _) => Some(Blinding { scorer: scorer.to_owned(), is_revised: false }),
            // After a change as large as all the labels, they are no longer mostly blind.
            (None, Some(old)) if !old.is_revised || edit.marks_changed() > 1 => {
                (self.labelled() > edit.marks_changed()).then(|| Blinding { is_revised: true, ..old.clone() })
            }
            (None, _) => return edit,
        };
        // First, so that an edit which restores an earlier blinding has the last word.
        if blinding == self.blinding { edit } else { Edit::Together(vec![Edit::Blinding(blinding), edit]) }
    }

    /// Makes the edit and returns the one that takes it back.
    pub fn apply(&mut self, edit: Edit) -> Edit {
        match edit {
            Edit::Marks(mut changes) => {
                for (epoch, mark) in &mut changes {
                    if let Some(slot) = self.marks.get_mut(*epoch) {
                        mem::swap(slot, mark);
                    }
                }
                changes.reverse();
                Edit::Marks(changes)
            }
            Edit::Prediction(prediction) => Edit::Prediction(mem::replace(&mut self.prediction, prediction)),
            Edit::Notes(mut notes) => {
                notes.sort_by(|a, b| a.onset_s.total_cmp(&b.onset_s));
                Edit::Notes(mem::replace(&mut self.notes, notes))
            }
            Edit::Blinding(blinding) => Edit::Blinding(mem::replace(&mut self.blinding, blinding)),
            Edit::SpotCheck(check) => Edit::SpotCheck(mem::replace(&mut self.spot_check, check)),
            Edit::Detection(kind, detection) => self.events.detect(kind, detection),
            Edit::Events { removed, added } => self.events.enter(removed, added),
            Edit::Video(video) => Edit::Video(mem::replace(&mut self.video, video)),
            Edit::Together(edits) => {
                let mut inverses: Vec<Edit> = edits.into_iter().map(|edit| self.apply(edit)).collect();
                inverses.reverse();
                Edit::Together(inverses)
            }
        }
    }
}
