//! Another scorer's stages beside the document's own, and settling where they differ.

use dormouse_core::{Agreement, Epoch, EpochRange, Label, Mark, Scoring};

use super::{Cursor, Document, Runs, Summary};
use crate::command::Direction;
use crate::message::Outbox;

pub(crate) struct SecondScoring {
    pub(crate) name: String,
    pub(crate) scoring: Scoring,
    pub(crate) summary: Summary,
    pub(crate) disagreements: Runs,
    /// As it was before anything was settled, which is the figure to publish.
    pub(crate) first_agreement: Agreement,
}

impl SecondScoring {
    pub(super) fn update(&mut self, own: &Scoring, changed: EpochRange) {
        self.disagreements.replace(changed, &disagreements(own, &self.scoring, changed));
    }
}

impl Document {
    pub(crate) fn compare_with(&mut self, name: String, scoring: Scoring) {
        let (summary, all) = (Summary::of(&scoring), self.grid().all());
        let disagreements = disagreements(&self.scored.scoring, &scoring, all);
        let first_agreement = agreement_between(&self.summary, &summary, all);
        self.second = Some(SecondScoring { name, scoring, summary, disagreements, first_agreement });
    }

    /// Labels the selection's disagreements with one side's stage, and goes to the next.
    pub(super) fn settle(&mut self, takes_second: bool, outbox: &mut Outbox) {
        let (Some(second), selection, own) = (&self.second, self.cursor.selection(), &self.scored.scoring)
        else {
            return;
        };
        let chosen = if takes_second { &second.scoring } else { own };
        let edit = own.map_marks(selection, |epoch, mark| match second.disagreements.contains(epoch) {
            true => Mark { label: Some(Label::Technician(chosen.stage(epoch))), ..mark },
            false => mark,
        });
        let last = Epoch(selection.end.0 - 1);
        let next = Some(selection.end).filter(|&next| second.disagreements.contains(next)).or_else(|| {
            second.disagreements.next_start(last, Direction::Forward).filter(|&next| next > last)
        });
        self.label(edit, "settling", selection);
        match next {
            Some(epoch) => self.place(Cursor::on(epoch)),
            None => outbox.status("That was the last disagreement"),
        }
    }
}

fn disagreements(first: &Scoring, second: &Scoring, epochs: EpochRange) -> Runs {
    let differs = |&epoch: &Epoch| {
        let (a, b) = (first.stage(epoch), second.stage(epoch));
        a.among(&[b]) != b.among(&[a]) && a.is_state() && b.is_state()
    };
    epochs.iter().filter(differs).collect()
}

/// Counts by runs, which are few enough to be walked in every frame.
pub(crate) fn agreement_between(first: &Summary, second: &Summary, all: EpochRange) -> Agreement {
    let mut agreement = Agreement::default();
    for (own, own_runs) in first.stages() {
        for (other, other_runs) in second.stages() {
            agreement.add(own, other, shared_epochs(own_runs.touching(all), other_runs.touching(all)));
        }
    }
    agreement.among(&agreement.stages())
}

fn shared_epochs(mut a: &[EpochRange], mut b: &[EpochRange]) -> usize {
    let mut shared = 0;
    while let (Some(x), Some(y)) = (a.first(), b.first()) {
        shared += x.end.min(y.end).0.saturating_sub(x.start.max(y.start).0);
        if x.end < y.end {
            a = &a[1..];
        } else {
            b = &b[1..];
        }
    }
    shared
}
