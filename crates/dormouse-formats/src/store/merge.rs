//! Putting one writer's changes onto what another has saved.

use std::sync::Arc;

use dormouse_core::{Annotation, Edit, EpochGrid, EpochLength, Mark, Prediction, Scoring};

use super::SavedScoring;
use super::stored::StoredPrediction;
use crate::resample::resample;

/// What of the other version a merge could not keep.
#[derive(Clone, Copy, Debug)]
pub(super) enum Loss {
    EpochLength(EpochLength),
    Conflicts(usize),
}

pub(super) struct Outcome {
    pub(super) work: SavedScoring,
    pub(super) loss: Option<Loss>,
}

/// Whatever changed from `base` to `ours`, done to `theirs`. Without a base, all that we have is a change.
pub(super) fn merge(base: Option<&SavedScoring>, ours: &SavedScoring, theirs: &SavedScoring) -> Outcome {
    let (our_grid, their_grid) = (ours.scoring.grid(), theirs.scoring.grid());
    if our_grid.length != their_grid.length {
        return Outcome {
            work: ours.clone(),
            loss: theirs.scoring.has_handwork().then_some(Loss::EpochLength(their_grid.length)),
        };
    }
    let blank =
        SavedScoring::new(theirs.setup.clone(), Scoring::unscored(EpochGrid { count: 0, ..our_grid }));
    let base = base.filter(|base| base.scoring.grid().length == our_grid.length).unwrap_or(&blank);
    let grid = EpochGrid { count: our_grid.count.max(their_grid.count), ..our_grid };
    let mut scoring = resample(&theirs.scoring, grid);

    let mut conflicts = 0;
    let marks = scoring.map_marks(our_grid.all(), |epoch, their| {
        let (before, our) = (base.scoring.mark(epoch), ours.scoring.mark(epoch));
        let stage = |mark: Mark| mark.label.map(|label| label.stage());
        let both_changed = our.label != before.label && their.label != before.label;
        // Taking back our own label says nothing of one that we have not seen.
        let keeps_theirs = both_changed && our.label.is_none();
        conflicts +=
            usize::from(both_changed && !keeps_theirs && their.label.is_some() && stage(our) != stage(their));
        Mark {
            label: if keeps_theirs { their.label } else { changed(before.label, our.label, their.label) },
            artifact: changed(before.artifact, our.artifact, their.artifact),
        }
    });
    let prediction = if is_same(base.scoring.prediction(), ours.scoring.prediction()) {
        &theirs.scoring
    } else {
        &ours.scoring
    };
    let prediction = Edit::Prediction(prediction.prediction().cloned());
    let notes = Edit::Notes(merge_notes(base.scoring.notes(), ours.scoring.notes(), theirs.scoring.notes()));
    let check = changed(base.scoring.spot_check(), ours.scoring.spot_check(), theirs.scoring.spot_check());
    scoring.apply(Edit::Together(vec![marks, prediction, notes, Edit::SpotCheck(check.cloned())]));
    let blinding = changed(base.scoring.blinding(), ours.scoring.blinding(), theirs.scoring.blinding());
    scoring.apply(Edit::Blinding(blinding.cloned()));
    scoring.apply(base.scoring.events().edit_to(ours.scoring.events()));
    scoring.apply(Edit::Video(
        changed(base.scoring.video(), ours.scoring.video(), theirs.scoring.video()).clone(),
    ));

    let work = SavedScoring {
        setup: changed(&base.setup, &ours.setup, &theirs.setup).clone(),
        scoring,
        scorer: changed(&base.scorer, &ours.scorer, &theirs.scorer).clone(),
        viewing: changed(&base.viewing, &ours.viewing, &theirs.viewing).clone(),
        done: changed(base.done, ours.done, theirs.done),
    };
    Outcome { work, loss: (conflicts > 0).then_some(Loss::Conflicts(conflicts)) }
}

/// Ours if we changed it, and else theirs.
fn changed<T: PartialEq>(base: T, ours: T, theirs: T) -> T {
    if ours == base { theirs } else { ours }
}

fn merge_notes(base: &[Annotation], ours: &[Annotation], theirs: &[Annotation]) -> Vec<Annotation> {
    if base == theirs || base == ours {
        return changed(base, ours, theirs).to_vec();
    }
    let kept = theirs.iter().filter(|note| ours.contains(note) || !base.contains(note));
    let added = ours.iter().filter(|note| !base.contains(note) && !theirs.contains(note));
    kept.chain(added).cloned().collect()
}

/// Predictions hold NaN, so they are compared as they are stored.
fn is_same(a: Option<&Arc<Prediction>>, b: Option<&Arc<Prediction>>) -> bool {
    match (a, b) {
        (Some(a), Some(b)) => Arc::ptr_eq(a, b) || StoredPrediction::of(a) == StoredPrediction::of(b),
        _ => a.is_none() && b.is_none(),
    }
}

/// The edit that makes `from` like `to`, if they differ within the epochs of `from`.
pub(super) fn difference(from: &Scoring, to: &Scoring) -> Option<Edit> {
    let mut edits = vec![from.map_marks(from.grid().all(), |epoch, _| to.mark(epoch))];
    let fitted = || resample(to, from.grid()).prediction().cloned();
    if !is_same(from.prediction(), to.prediction()) && !is_same(from.prediction(), fitted().as_ref()) {
        edits.push(Edit::Prediction(fitted()));
    }
    if from.notes() != to.notes() {
        edits.push(Edit::Notes(to.notes().to_vec()));
    }
    if from.blinding() != to.blinding() {
        edits.push(Edit::Blinding(to.blinding().cloned()));
    }
    if from.spot_check() != to.spot_check() {
        edits.push(Edit::SpotCheck(to.spot_check().cloned()));
    }
    edits.push(from.events().edit_to(to.events()));
    if from.video() != to.video() {
        edits.push(Edit::Video(to.video().clone()));
    }
    Some(Edit::Together(edits)).filter(|edit| !edit.is_empty())
}
