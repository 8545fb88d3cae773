//! The division of a recording into epochs.

use std::fmt;
use std::ops::{Range, RangeInclusive};

/// The index of an epoch, from zero. People are shown [`Epoch::number`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Epoch(pub usize);

impl Epoch {
    /// The epoch as people count it, from one.
    pub fn number(self) -> usize {
        self.0 + 1
    }
}

/// Consecutive epochs, `start` included and `end` excluded.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct EpochRange {
    pub start: Epoch,
    pub end: Epoch,
}

impl EpochRange {
    /// From one epoch to another, both included, in either order.
    pub fn spanning(a: Epoch, b: Epoch) -> Self {
        Self { start: a.min(b), end: Epoch(a.max(b).0 + 1) }
    }

    pub fn len(self) -> usize {
        self.indices().len()
    }

    pub fn is_empty(self) -> bool {
        self.len() == 0
    }

    pub fn contains(self, epoch: Epoch) -> bool {
        self.indices().contains(&epoch.0)
    }

    pub fn indices(self) -> Range<usize> {
        self.start.0..self.end.0
    }

    pub fn iter(self) -> impl DoubleEndedIterator<Item = Epoch> + ExactSizeIterator + Clone {
        self.indices().map(Epoch)
    }
}

impl From<Range<usize>> for EpochRange {
    fn from(indices: Range<usize>) -> Self {
        Self { start: Epoch(indices.start), end: Epoch(indices.end) }
    }
}

/// The length of an epoch, in whole microseconds so that onsets do not drift over days.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct EpochLength {
    micros: u32,
}

#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[error("an epoch must last from {} to {} s, not {seconds} s", allowed.start(), allowed.end())]
pub struct EpochLengthError {
    seconds: f64,
    allowed: RangeInclusive<f64>,
}

impl EpochLength {
    /// The lengths, in seconds, at which raw signals can be scored.
    pub const CHOICES_S: RangeInclusive<f64> = 2.0..=30.0;

    pub(crate) const fn whole_seconds(seconds: u32) -> Self {
        Self { micros: seconds * 1_000_000 }
    }

    /// A length that a file brings with it: from a tenth of a second to an hour.
    pub fn from_seconds(seconds: f64) -> Result<Self, EpochLengthError> {
        Self::within(seconds, 0.1..=3600.0)
    }

    /// A length that a user asks for: within [`Self::CHOICES_S`].
    pub fn chosen(seconds: f64) -> Result<Self, EpochLengthError> {
        Self::within(seconds, Self::CHOICES_S)
    }

    fn within(seconds: f64, allowed: RangeInclusive<f64>) -> Result<Self, EpochLengthError> {
        if allowed.contains(&seconds) {
            Ok(Self { micros: (seconds * 1e6).round() as u32 })
        } else {
            Err(EpochLengthError { seconds, allowed })
        }
    }

    pub fn seconds(self) -> f64 {
        f64::from(self.micros) / 1e6
    }
}

impl fmt::Display for EpochLength {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} s", self.seconds())
    }
}

/// Equal epochs laid end to end from the start of a recording.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct EpochGrid {
    pub length: EpochLength,
    pub count: usize,
}

impl EpochGrid {
    /// The whole epochs within `duration_s`; a shorter remainder is left out.
    pub fn covering(duration_s: f64, length: EpochLength) -> Self {
        Self { length, count: (duration_s / length.seconds() + 1e-6) as usize }
    }

    pub fn all(self) -> EpochRange {
        (0..self.count).into()
    }

    /// Seconds from the start of the recording to the start of `epoch`.
    pub fn onset_s(self, epoch: Epoch) -> f64 {
        epoch.0 as f64 * f64::from(self.length.micros) / 1e6
    }

    pub fn duration_s(self) -> f64 {
        self.onset_s(Epoch(self.count))
    }

    /// The epoch that holds `time_s`, or the first or last one for a time outside the grid.
    pub fn nearest(self, time_s: f64) -> Epoch {
        Epoch(((time_s / self.length.seconds() + 1e-9) as usize).min(self.count.saturating_sub(1)))
    }

    /// The epochs that any part of the time from `start_s` to `end_s` falls in.
    pub fn overlapping(self, start_s: f64, end_s: f64) -> EpochRange {
        let length = self.length.seconds();
        let end = ((end_s / length - 1e-9).ceil() as usize).min(self.count);
        (((start_s / length + 1e-9) as usize).min(end)..end).into()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_grid_holds_whole_epochs_only() {
        let grid = EpochGrid::covering(11.0, EpochLength::chosen(2.5).unwrap());
        assert_eq!((grid.count, grid.duration_s()), (4, 10.0));
        assert_eq!([-3.0, 2.5, 99.0].map(|time| grid.nearest(time)), [Epoch(0), Epoch(1), Epoch(3)]);
        assert_eq!(grid.overlapping(2.5, 5.1).indices(), 1..3);
        assert!(grid.overlapping(20.0, 30.0).is_empty());
    }

    #[test]
    fn impossible_lengths_name_the_allowed_range() {
        let error = EpochLength::chosen(45.0).unwrap_err();
        assert_eq!(error.to_string(), "an epoch must last from 2 to 30 s, not 45 s");
        assert!(EpochLength::from_seconds(f64::NAN).is_err());
    }
}
