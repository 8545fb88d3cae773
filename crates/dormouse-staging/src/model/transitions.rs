//! How likely each stage is to follow another.

use dormouse_core::{EpochLength, Stage};

/// No change of stage is ever ruled out: narcoleptic mice do go from Wake to REM.
const RAREST_PER_S: f32 = 5e-5;

/// However long the epochs, a stage is at least this likely to go on.
const MIN_STAYING: f32 = 0.4;

/// How long each stage is taken to have been watched already, before any labels are counted.
const PRIOR_WATCH_S: f32 = 1800.0;

/// Changes per second from a row's stage to a column's; zero on the diagonal.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Transitions(pub Vec<Vec<f32>>);

impl Transitions {
    /// What holds for mice, and middling rates for other stages.
    pub(crate) fn usual(stages: &[Stage]) -> Self {
        Self(Vec::new()).extended(stages)
    }

    /// With the usual rates for those of `stages` that come after its own.
    pub(crate) fn extended(&self, stages: &[Stage]) -> Self {
        let rate = |from: usize, to: usize| {
            let own = self.0.get(from).and_then(|row| row.get(to)).copied();
            own.unwrap_or_else(|| usual_rate(stages[from], stages[to]))
        };
        Self((0..stages.len()).map(|from| (0..stages.len()).map(|to| rate(from, to)).collect()).collect())
    }

    /// Moved toward what these pairs of neighbouring epochs' classes show.
    pub(crate) fn updated(&self, pairs: impl Iterator<Item = (usize, usize)>, length: EpochLength) -> Self {
        let mut changes: Vec<Vec<f32>> =
            self.0.iter().map(|row| row.iter().map(|rate| rate * PRIOR_WATCH_S).collect()).collect();
        let mut watched_s = vec![f64::from(PRIOR_WATCH_S); self.0.len()];
        for (from, to) in pairs {
            watched_s[from] += length.seconds();
            changes[from][to] += f32::from(from != to);
        }
        let rates =
            |(row, seconds): (Vec<f32>, f64)| row.into_iter().map(|count| count / seconds as f32).collect();
        Self(changes.into_iter().zip(watched_s).map(rates).collect())
    }

    /// The probability that an epoch of class `from` is followed by one of class `to`.
    pub(crate) fn probability(&self, from: usize, to: usize, length: EpochLength) -> f32 {
        let change = |to: usize| self.0[from][to].max(RAREST_PER_S) * length.seconds() as f32;
        let leaving: f32 = (0..self.0.len()).filter(|&to| to != from).map(change).sum();
        let scale = ((1.0 - MIN_STAYING) / leaving).min(1.0);
        if from == to { 1.0 - leaving * scale } else { change(to) * scale }
    }
}

/// The rates among Wake, NREM and REM are counted from 2,163 h of 92 mice of five labs, scored at 4 s
/// (Rose et al., OpenNeuro ds006366): changes of stage divided by the time spent in the first.
fn usual_rate(from: Stage, to: Stage) -> f32 {
    match (from, to) {
        _ if from == to => 0.0,
        (Stage::Wake, Stage::Nrem) => 0.0067,
        (Stage::Wake, Stage::Rem) => 0.000013,
        (Stage::Nrem, Stage::Wake) => 0.0069,
        (Stage::Nrem, Stage::Rem) => 0.0017,
        (Stage::Rem, Stage::Wake) => 0.012,
        (Stage::Rem, Stage::Nrem) => 0.00073,
        (Stage::Custom(_), _) => 0.005,
        _ => 0.001,
    }
}
