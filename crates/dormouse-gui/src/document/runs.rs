//! A set of epochs kept as ordered runs, which is how the timelines draw them and keys walk them.

use dormouse_core::{Epoch, EpochRange};

use crate::command::Direction;

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Runs {
    runs: Vec<EpochRange>,
    epochs: usize,
}

/// The epochs must come in rising order.
impl FromIterator<Epoch> for Runs {
    fn from_iter<Epochs: IntoIterator<Item = Epoch>>(epochs: Epochs) -> Self {
        let mut runs = Self::default();
        epochs.into_iter().for_each(|epoch| runs.push(epoch));
        runs
    }
}

impl Runs {
    /// Adds an epoch later than any so far.
    pub(crate) fn push(&mut self, epoch: Epoch) {
        self.epochs += 1;
        match self.runs.last_mut() {
            Some(run) if run.end == epoch => run.end = Epoch(epoch.0 + 1),
            _ => self.runs.push(EpochRange::spanning(epoch, epoch)),
        }
    }

    /// Within `range` it becomes `new`, which has nothing outside it.
    pub(crate) fn replace(&mut self, range: EpochRange, new: &Self) {
        let before = self.runs.iter().map(|run| run.start.0..run.end.0.min(range.start.0));
        let after = self.runs.iter().map(|run| run.start.0.max(range.end.0)..run.end.0);
        let mut runs = Self { runs: Vec::with_capacity(self.runs.len() + new.runs.len()), epochs: 0 };
        for part in before
            .chain(new.runs.iter().map(|run| run.indices()))
            .chain(after)
            .filter(|part| !part.is_empty())
        {
            runs.epochs += part.len();
            match runs.runs.last_mut() {
                Some(last) if last.end.0 == part.start => last.end = Epoch(part.end),
                _ => runs.runs.push(part.into()),
            }
        }
        *self = runs;
    }

    pub(crate) fn epochs(&self) -> usize {
        self.epochs
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.epochs == 0
    }

    pub(crate) fn contains(&self, epoch: Epoch) -> bool {
        !self.touching(EpochRange::spanning(epoch, epoch)).is_empty()
    }

    pub(crate) fn touching(&self, range: EpochRange) -> &[EpochRange] {
        let later = &self.runs[self.runs.partition_point(|run| run.end <= range.start)..];
        &later[..later.partition_point(|run| run.start < range.end)]
    }

    /// The start of the nearest run in `direction`, going round at the ends.
    pub(crate) fn next_start(&self, from: Epoch, direction: Direction) -> Option<Epoch> {
        let mut starts = self.runs.iter().map(|run| run.start);
        match direction {
            Direction::Forward => starts.clone().find(|&start| start > from).or(starts.next()),
            Direction::Back => starts.clone().rfind(|&start| start < from).or(starts.next_back()),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn runs_are_found_and_walked_round() {
        let runs: Runs = [2, 3, 4, 9].map(Epoch).into_iter().collect();
        assert_eq!(runs.touching((4..9).into()), [(2..5).into()]);
        assert!(runs.contains(Epoch(9)) && !runs.contains(Epoch(5)));
        assert_eq!(runs.next_start(Epoch(2), Direction::Forward), Some(Epoch(9)));
        assert_eq!(runs.next_start(Epoch(9), Direction::Forward), Some(Epoch(2)));
        assert_eq!(runs.next_start(Epoch(2), Direction::Back), Some(Epoch(9)));
    }
}
