//! Another scorer's stages beside the document's own, and settling where they differ.

use dormouse_core::{Agreement, Annotation, Edit, Epoch, EpochRange, Label, Mark, Scoring};

use super::{Cursor, Document, Runs, Summary};
use crate::command::Direction;
use crate::message::Outbox;

pub(crate) struct SecondScoring {
    pub(crate) name: String,
    pub(crate) scoring: Scoring,
    pub(crate) summary: Summary,
    pub(crate) disagreements: Runs,
    /// As it was when the comparison began.
    first_agreement: Agreement,
}

impl SecondScoring {
    fn note_start(&self) -> String {
        format!("Before settling with {}: ", self.name)
    }

    /// The agreement before anything was settled, in this sitting or an earlier one.
    pub(crate) fn first_figures(&self, own: &Scoring) -> Option<String> {
        self.noted_figures(own).map(str::to_owned).or_else(|| figures(&self.first_agreement))
    }

    fn noted_figures<'a>(&self, own: &'a Scoring) -> Option<&'a str> {
        own.notes().iter().find_map(|note| note.text.strip_prefix(&self.note_start()))
    }

    /// `edit`, with a note of the first agreement if that is about to be lost.
    pub(super) fn with_note(&self, own: &Scoring, edit: Edit) -> Edit {
        match figures(&self.first_agreement).filter(|_| !edit.is_empty() && self.noted_figures(own).is_none())
        {
            Some(figures) => {
                let note = Annotation { onset_s: 0.0, duration_s: 0.0, text: self.note_start() + &figures };
                Edit::Together(vec![edit, Edit::Notes([own.notes(), &[note]].concat())])
            }
            None => edit,
        }
    }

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
        let before = second.disagreements.touching((0..selection.start.0).into()).len();
        self.label(second.with_note(own, edit), "settling", selection);
        match next {
            Some(epoch) => self.place(Cursor::on(epoch)),
            None if before == 0 => outbox.status("That was the last disagreement"),
            None => outbox
                .status("No disagreement follows. Before this epoch are those that you kept or passed over."),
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

pub(crate) fn figures(agreement: &Agreement) -> Option<String> {
    let kappa = agreement.kappa().map_or("undefined".to_owned(), |kappa| format!("{kappa:.3}"));
    Some(format!("{:.1}% · κ {kappa}", agreement.accuracy()? * 100.0))
}
