//! The current epoch and the selection.

use dormouse_core::{Epoch, EpochRange, Scoring};

use crate::command::{Direction, Stride};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Cursor {
    pub(crate) at: Epoch,
    /// The other end of the selection, if more than the current epoch is selected.
    anchor: Option<Epoch>,
}

impl Cursor {
    pub(crate) fn on(at: Epoch) -> Self {
        Self { at, anchor: None }
    }

    pub(crate) fn extended_to(self, at: Epoch) -> Self {
        Self { at, anchor: Some(self.anchor.unwrap_or(self.at)).filter(|&anchor| anchor != at) }
    }

    pub(crate) fn selection(self) -> EpochRange {
        EpochRange::spanning(self.at, self.anchor.unwrap_or(self.at))
    }
}

/// The epoch one `stride` away from `from`. A stride of a bout lands on a bout's first epoch.
pub(super) fn stride(
    scoring: &Scoring,
    from: Epoch,
    stride: Stride,
    direction: Direction,
    page: usize,
) -> Epoch {
    let last = scoring.grid().count - 1;
    let distance = match (stride, direction) {
        (Stride::Epoch, _) => 1,
        (Stride::Page, _) => page,
        (Stride::End, _) => last,
        (Stride::Bout, Direction::Forward) => return Epoch(bout_around(scoring, from).end.0.min(last)),
        (Stride::Bout, Direction::Back) => {
            return bout_around(scoring, Epoch(from.0.saturating_sub(1))).start;
        }
    };
    Epoch(match direction {
        Direction::Forward => (from.0 + distance).min(last),
        Direction::Back => from.0.saturating_sub(distance),
    })
}

/// The last epoch of the bout at `from`, or of the next bout if `from` is already that.
pub(super) fn bout_end(scoring: &Scoring, from: Epoch) -> Epoch {
    let next = Epoch((from.0 + 1).min(scoring.grid().count - 1));
    Epoch(bout_around(scoring, next).end.0 - 1)
}

fn bout_around(scoring: &Scoring, epoch: Epoch) -> EpochRange {
    let differs = |&other: &usize| scoring.stage(Epoch(other)) != scoring.stage(epoch);
    let count = scoring.grid().count;
    let start = (0..epoch.0).rev().find(differs).map_or(0, |before| before + 1);
    (start..(epoch.0..count).find(differs).unwrap_or(count)).into()
}

#[cfg(test)]
mod tests {
    use dormouse_core::Stage::{Nrem, Rem, Wake};
    use dormouse_core::{EpochGrid, Label, Mark, Species};

    use super::*;

    #[test]
    fn bouts_are_walked_by_their_first_epochs_and_selected_to_their_last() {
        let stages = [Wake, Wake, Nrem, Nrem, Nrem, Rem];
        let marks = stages.map(|stage| Mark { label: Some(Label::Imported(stage)), artifact: false });
        let scoring = Scoring::with_marks(
            EpochGrid { length: Species::Mouse.usual_epoch_length(), count: 6 },
            marks.into(),
        );
        let jump = |from, direction| stride(&scoring, Epoch(from), Stride::Bout, direction, 1).0;
        assert_eq!([0, 2, 5].map(|from| jump(from, Direction::Forward)), [2, 5, 5]);
        assert_eq!([0, 2, 4].map(|from| jump(from, Direction::Back)), [0, 0, 2]);
        assert_eq!([2, 4, 5].map(|from| bout_end(&scoring, Epoch(from)).0), [4, 5, 5]);
    }
}
