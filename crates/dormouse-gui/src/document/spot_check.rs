//! The blind spot check, during which the window shows nothing of what the model said.

use std::time::{SystemTime, UNIX_EPOCH};

use dormouse_core::{Edit, Epoch, EpochRange, Stage};

use super::Document;
use crate::command::{Action, Stride};
use crate::message::Outbox;

const EPOCHS: usize = 20;

/// Whether the action would show the model's stages, or change them.
pub(super) fn reveals_model(action: Action) -> bool {
    use Action::*;
    matches!(
        action,
        Confirm
            | ConfirmStretch
            | TakeSecond
            | KeepOwn
            | Doubtful(_)
            | Changed(_)
            | Disagreement(_)
            | AutoScore
            | Learn
    ) || matches!(action, Move(Stride::Bout, _) | Extend(Stride::Bout, _))
}

impl Document {
    pub(crate) fn is_spot_checking(&self) -> bool {
        !self.spots.is_empty()
    }

    /// How many of the epochs drawn have been decided, and how many were drawn.
    pub(crate) fn spot_progress(&self) -> (usize, usize) {
        (self.spots.iter().filter(|&&epoch| !self.is_open(epoch)).count(), self.spots.len())
    }

    /// The epoch that the check asks for.
    pub(crate) fn spot(&self) -> Option<Epoch> {
        self.spots.iter().copied().find(|&epoch| self.is_open(epoch))
    }

    fn is_open(&self, epoch: Epoch) -> bool {
        let mark = self.scored.scoring.mark(epoch);
        mark.label.is_none() && !mark.artifact
    }

    /// Where the check under way goes on, or where a new one starts.
    pub(super) fn begin_spot_check(&mut self) -> Option<Epoch> {
        if self.spot().is_none() {
            let seed =
                SystemTime::now().duration_since(UNIX_EPOCH).map_or(0, |elapsed| elapsed.as_nanos() as u64);
            self.spots = dormouse_staging::blind_spot_check(&self.scored.scoring, EPOCHS, seed);
            self.stager.cancel_learning();
        }
        self.spot()
    }

    /// `edit`, which gives `stage` to `epochs`, together with the answers that this gives.
    pub(super) fn with_answers(&self, edit: Edit, epochs: EpochRange, stage: Stage) -> Edit {
        let answered = self.spots.iter().filter(|&&epoch| epochs.contains(epoch) && !edit.is_empty());
        let answers: Vec<_> = answered.map(|&epoch| (epoch, stage)).collect();
        Edit::Together(vec![edit, dormouse_staging::record_blind_answers(&self.scored.scoring, &answers)])
    }

    /// Where the check goes on, if `decided` holds one of its epochs. It ends after the last.
    pub(super) fn after_spot(&mut self, decided: EpochRange, outbox: &mut Outbox) -> Option<Epoch> {
        self.spots.iter().find(|&&epoch| decided.contains(epoch))?;
        if self.spot().is_none() {
            self.end_spot_check(outbox);
        }
        self.spot()
    }

    pub(super) fn end_spot_check(&mut self, outbox: &mut Outbox) {
        self.spots.clear();
        let scoring = &self.scored.scoring;
        let check =
            scoring.spot_check().filter(|check| scoring.prediction().is_some_and(|own| check.is_of(own)));
        outbox.status(match check {
            Some(check) => {
                format!("Spot check ended: the model agreed on {} of {}", check.agreed(), check.answers.len())
            }
            None => "Spot check ended".to_owned(),
        });
    }
}
