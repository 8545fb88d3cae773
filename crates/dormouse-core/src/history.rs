//! Changes to a scoring, and unlimited undo and redo of them.

use std::collections::BTreeMap;
use std::sync::Arc;

use crate::{
    Annotation, Blinding, Detection, Epoch, Event, EventKind, Mark, Prediction, Scoring, SpotCheck, VideoLink,
};

/// One undo step. A new prediction leaves the marks alone, so nothing automatic overwrites a person.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Edit {
    Marks(Vec<(Epoch, Mark)>),
    Prediction(Option<Arc<Prediction>>),
    Notes(Vec<Annotation>),
    Together(Vec<Edit>),
    SpotCheck(Option<SpotCheck>),
    Blinding(Option<Blinding>),
    /// It leaves people's entries alone.
    Detection(EventKind, Option<Arc<Detection>>),
    /// People's entries. One that is added takes the place of any that is of the same event.
    Events {
        removed: Vec<Event>,
        added: Vec<Event>,
    },
    Video(VideoLink),
}

impl Edit {
    pub fn is_empty(&self) -> bool {
        match self {
            Self::Marks(changes) => changes.is_empty(),
            Self::Together(edits) => edits.iter().all(Self::is_empty),
            Self::Events { removed, added } => removed.is_empty() && added.is_empty(),
            Self::Prediction(_)
            | Self::Notes(_)
            | Self::SpotCheck(_)
            | Self::Blinding(_)
            | Self::Detection(..)
            | Self::Video(_) => false,
        }
    }

    /// The number of epochs whose label or flag it changes.
    pub fn marks_changed(&self) -> usize {
        match self {
            Self::Marks(changes) => changes.len(),
            Self::Together(edits) => edits.iter().map(Self::marks_changed).sum(),
            _ => 0,
        }
    }
}

/// What someone else's edit changed: for each part of a scoring, what it was and what it became.
struct Merged<'a> {
    marks: BTreeMap<Epoch, (Mark, Mark)>,
    before: &'a Scoring,
    after: &'a Scoring,
    /// The entries of events that came or went.
    entries: Vec<&'a Event>,
    has_prediction: bool,
    has_spot_check: bool,
}

impl Merged<'_> {
    /// Rewrites a step so that it leaves the merged changes in place. `reached` has the marks that the steps before
    /// it lead to, by which it tells what the step no longer changes.
    fn rebase(&self, step: &mut Edit, reached: &mut BTreeMap<Epoch, Mark>) {
        match step {
            Edit::Marks(changes) => changes.retain_mut(|(epoch, mark)| {
                let Some(&(old, new)) = self.marks.get(epoch) else { return true };
                if old.label != new.label {
                    mark.label = new.label;
                }
                if old.artifact != new.artifact {
                    mark.artifact = new.artifact;
                }
                reached.insert(*epoch, *mark).unwrap_or(new) != *mark
            }),
            Edit::Prediction(_) if self.has_prediction => *step = Edit::Together(Vec::new()),
            Edit::SpotCheck(_) if self.has_spot_check => *step = Edit::Together(Vec::new()),
            Edit::Detection(kind, _)
                if self.before.events().detection(kind) != self.after.events().detection(kind) =>
            {
                *step = Edit::Together(Vec::new())
            }
            Edit::Video(_) if self.before.video() != self.after.video() => *step = Edit::Together(Vec::new()),
            Edit::Prediction(_)
            | Edit::SpotCheck(_)
            | Edit::Blinding(_)
            | Edit::Detection(..)
            | Edit::Video(_) => {}
            Edit::Events { removed, added } => {
                for events in [removed, added] {
                    events.retain(|event| !self.entries.iter().any(|entry| entry.is_same_event(event)));
                }
            }
            Edit::Notes(notes) => {
                let (old, new) = (self.before.notes(), self.after.notes());
                notes.retain(|note| old.contains(note) == new.contains(note));
                notes.extend(new.iter().filter(|note| !old.contains(note)).cloned());
            }
            Edit::Together(edits) => edits.iter_mut().for_each(|edit| self.rebase(edit, reached)),
        }
    }
}

/// The steps that can be undone and redone. Each carries a `Context` of the caller's, such as what the
/// step was called and where it was made.
#[derive(Clone, Debug)]
pub struct History<Context> {
    done: Vec<(Edit, Context)>,
    undone: Vec<(Edit, Context)>,
}

impl<Context> Default for History<Context> {
    fn default() -> Self {
        Self { done: Vec::new(), undone: Vec::new() }
    }
}

impl<Context> History<Context> {
    /// Makes the edit as a new step. An empty edit is no step, and returns false.
    pub fn apply(&mut self, scoring: &mut Scoring, edit: Edit, context: Context) -> bool {
        if edit.is_empty() {
            return false;
        }
        self.done.push((scoring.apply(edit), context));
        self.undone.clear();
        true
    }

    /// Makes an edit that someone else made. It is no step, and no undo or redo reverts it.
    pub fn merge(&mut self, scoring: &mut Scoring, edit: Edit) {
        let before = scoring.clone();
        scoring.apply(edit);
        let marks = scoring
            .changed_since(&before)
            .iter()
            .map(|epoch| (epoch, (before.mark(epoch), scoring.mark(epoch))));
        let (old, new) = (before.events(), scoring.events());
        let merged = Merged {
            marks: marks.filter(|(_, (old, new))| old != new).collect(),
            before: &before,
            after: scoring,
            entries: old
                .entries()
                .iter()
                .chain(new.entries())
                .filter(|entry| old.has(entry) != new.has(entry))
                .collect(),
            has_prediction: before.prediction().map(Arc::as_ptr) != scoring.prediction().map(Arc::as_ptr),
            has_spot_check: before.spot_check() != scoring.spot_check(),
        };
        for steps in [&mut self.done, &mut self.undone] {
            let mut reached = BTreeMap::new();
            for (step, _) in steps.iter_mut().rev() {
                merged.rebase(step, &mut reached);
            }
            steps.retain(|(step, _)| !step.is_empty());
        }
    }

    pub fn undo(&mut self, scoring: &mut Scoring) -> Option<&Context> {
        Self::step(scoring, &mut self.done, &mut self.undone)
    }

    pub fn redo(&mut self, scoring: &mut Scoring) -> Option<&Context> {
        Self::step(scoring, &mut self.undone, &mut self.done)
    }

    pub fn can_undo(&self) -> bool {
        !self.done.is_empty()
    }

    pub fn can_redo(&self) -> bool {
        !self.undone.is_empty()
    }

    fn step<'a>(
        scoring: &mut Scoring,
        from: &mut Vec<(Edit, Context)>,
        to: &'a mut Vec<(Edit, Context)>,
    ) -> Option<&'a Context> {
        let (edit, context) = from.pop()?;
        to.push((scoring.apply(edit), context));
        to.last().map(|(_, context)| context)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{EpochGrid, Label, Source, Species, Stage};

    fn all_of(stage: Stage) -> Edit {
        let prediction = Prediction::new("test".into(), vec![stage], vec![Some(0); 3], vec![1.0; 3]);
        Edit::Prediction(Some(Arc::new(prediction)))
    }

    fn three_epochs() -> Scoring {
        Scoring::unscored(EpochGrid { length: Species::Mouse.usual_epoch_length(), count: 3 })
    }

    #[test]
    fn a_label_outlives_a_new_prediction_and_undo_walks_back_through_both() {
        let (mut scoring, mut history) = (three_epochs(), History::default());
        history.apply(&mut scoring, all_of(Stage::Wake), "score");
        let rem = Some(Label::Technician(Stage::Rem));
        let correction = scoring.map_marks((1..2).into(), |_, mark| Mark { label: rem, ..mark });
        history.apply(&mut scoring, correction, "correct");
        history.apply(&mut scoring, all_of(Stage::Nrem), "again");
        assert!(scoring.stages().eq([Stage::Nrem, Stage::Rem, Stage::Nrem]));
        assert_eq!(scoring.source(Epoch(1)), Some(Source::Technician));
        assert_eq!(scoring.predicted(Epoch(1)), Stage::Nrem);

        assert_eq!(history.undo(&mut scoring), Some(&"again"));
        assert_eq!(history.undo(&mut scoring), Some(&"correct"));
        assert!(scoring.stages().eq([Stage::Wake; 3]));
        assert_eq!(history.redo(&mut scoring), Some(&"correct"));
        assert!(scoring.stages().eq([Stage::Wake, Stage::Rem, Stage::Wake]));
    }

    #[test]
    fn no_undo_or_redo_reverts_what_was_merged_in() {
        let mut scoring = three_epochs();
        let mut history = History::default();
        let label = |scoring: &Scoring, epochs: std::ops::Range<usize>, stage| {
            scoring.map_marks(epochs.into(), |_, mark| Mark { label: Some(Label::Technician(stage)), ..mark })
        };
        let note = |text: &str| Annotation { onset_s: 0.0, duration_s: 0.0, text: text.to_owned() };
        history.apply(&mut scoring, all_of(Stage::Wake), "score");
        history.apply(&mut scoring, Edit::Notes(vec![note("ours")]), "note");
        for (epochs, stage, name) in [(0..2, Stage::Wake, "two"), (1..2, Stage::Nrem, "overruled")] {
            let edit = label(&scoring, epochs, stage);
            history.apply(&mut scoring, edit, name);
        }
        let flag = scoring.map_marks((0..1).into(), |_, mark| Mark { artifact: true, ..mark });
        let notes = Edit::Notes(vec![note("ours"), note("theirs")]);
        let theirs =
            Edit::Together(vec![label(&scoring, 1..3, Stage::Rem), flag, notes, all_of(Stage::Nrem)]);
        history.merge(&mut scoring, theirs);
        let merged = scoring.clone();

        assert_eq!(history.undo(&mut scoring), Some(&"two"));
        assert_eq!(history.undo(&mut scoring), Some(&"note"));
        assert!(!history.can_undo());
        assert!(scoring.stages().eq([Stage::Nrem, Stage::Rem, Stage::Rem]));
        assert_eq!(scoring.mark(Epoch(0)), Mark { label: None, artifact: true });
        assert_eq!(scoring.notes(), [note("theirs")]);
        while history.redo(&mut scoring).is_some() {}
        assert_eq!(scoring, merged);
    }

    #[test]
    fn confirming_twice_or_confirming_nothing_is_no_step() {
        let (mut scoring, mut history) = (three_epochs(), History::default());
        assert!(scoring.confirmation((0..3).into()).is_empty());
        scoring.apply(all_of(Stage::Wake));
        for expected in [true, false] {
            let confirmation = scoring.confirmation((0..2).into());
            assert_eq!(history.apply(&mut scoring, confirmation, ()), expected);
        }
        assert_eq!(scoring.labelled(), 2);
    }
}
