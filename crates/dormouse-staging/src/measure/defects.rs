//! Clipping, flat lines and extreme amplitudes, judged against the channel's own range so that gain is moot.

use dormouse_core::{Defect, Epoch, EpochLength, Role};
use dormouse_signal::quantiles;

use crate::roles::is_rhythmic;

/// Flatness is looked for in pieces of this length.
const PIECE_S: f64 = 0.25;

/// The shortest flat line that is flagged.
const FLAT_S: f64 = 1.0;

/// The share of an epoch's samples that must sit at its extreme for it to be clipped.
const CLIPPED_SHARE: f32 = 0.01;

/// A value that more of the epochs rest on is the signal's floor, as in a rectified EMG, and no defect.
const USUAL_SHARE: f32 = 0.25;

/// The outline of one epoch of one lead. All is NaN in a gap.
#[derive(Clone, Copy, Debug)]
pub(super) struct Trace {
    lowest: f32,
    highest: f32,
    /// Shares of the samples.
    at_lowest: f32,
    at_highest: f32,
    flat: f32,
}

impl Trace {
    pub(super) const WIDTH: usize = 5;

    #[inline(always)]
    pub(super) fn of_samples(samples: &[f32], rate_hz: f64) -> Self {
        let Some((lowest, highest)) = extremes(samples) else { return Self::of_power(f32::NAN) };
        let (mut at_lowest, mut at_highest) = (0_u32, 0_u32);
        for &sample in samples {
            at_lowest += u32::from(sample == lowest);
            at_highest += u32::from(sample == highest);
        }
        let share = |count: u32| if count < 3 { 0.0 } else { count as f32 / samples.len() as f32 };
        let pieces = samples.chunks_exact(((PIECE_S * rate_hz) as usize).max(8).min(samples.len()));
        let flat_pieces = pieces.clone().filter(|piece| piece.iter().all(|&sample| sample == piece[0]));
        let flat = flat_pieces.count() as f32 / pieces.len() as f32;
        Self { lowest, highest, at_lowest: share(at_lowest), at_highest: share(at_highest), flat }
    }

    /// What a power table can tell.
    pub(super) fn of_power(power: f32) -> Self {
        let amplitude = if power < 0.0 { 0.0 } else { power.sqrt() };
        let flat = f32::from(amplitude == 0.0);
        Self { lowest: -amplitude, highest: amplitude, at_lowest: 0.0, at_highest: 0.0, flat }
    }

    pub(super) fn to_row(self) -> [f32; Self::WIDTH] {
        [self.lowest, self.highest, self.at_lowest, self.at_highest, self.flat]
    }

    pub(super) fn from_row(row: &[f32]) -> Self {
        Self { lowest: row[0], highest: row[1], at_lowest: row[2], at_highest: row[3], flat: row[4] }
    }

    fn range(&self) -> f32 {
        self.highest - self.lowest
    }
}

/// `None` without samples, or if one is NaN. In lanes and by plain comparison, so that it vectorises.
#[inline(always)]
fn extremes(samples: &[f32]) -> Option<(f32, f32)> {
    const LANES: usize = 16;
    let (blocks, rest) = samples.as_chunks::<LANES>();
    let mut last = [*samples.first()?; LANES];
    last[..rest.len()].copy_from_slice(rest);
    let (mut lowest, mut highest, mut sums) = (last, last, last);
    for block in blocks {
        for lane in 0..LANES {
            lowest[lane] = if block[lane] < lowest[lane] { block[lane] } else { lowest[lane] };
            highest[lane] = if block[lane] > highest[lane] { block[lane] } else { highest[lane] };
            sums[lane] += block[lane];
        }
    }
    if sums.iter().any(|sum| sum.is_nan()) {
        return None;
    }
    lowest.into_iter().reduce(f32::min).zip(highest.into_iter().reduce(f32::max))
}

/// The range that nine tenths of the epochs with any signal stay within.
fn usual_range(traces: &[Trace]) -> f32 {
    let ranges = traces.iter().map(Trace::range).filter(|&range| range > 0.0);
    quantiles(ranges, [0.9]).map_or(f32::NAN, |[range]| range)
}

/// For each epoch, whether too little of it has any signal to be measured.
pub(super) fn silent(traces: &[Trace], role: Role) -> impl Iterator<Item = bool> {
    // Muscles and eyes do fall almost silent, and a sensor of eye movements may rest at one value.
    let faintest = usual_range(traces) / if is_rhythmic(role) { 50.0 } else { 2000.0 };
    let flattest = if role == Role::Eye { 1.0 } else { 0.5 };
    traces.iter().map(move |trace| trace.flat >= flattest || trace.range() < faintest)
}

pub(super) fn find(traces: &[Trace], role: Role, length: EpochLength) -> Vec<(Epoch, Defect)> {
    let usual = usual_range(traces);
    let top = rail(traces, usual, |trace| (trace.highest, trace.at_highest));
    let bottom = rail(traces, usual, |trace| (-trace.lowest, trace.at_lowest));
    let extreme = match role {
        Role::Cerebellar => 8.0 * usual,
        _ if is_rhythmic(role) => 3.0 * usual,
        _ => f32::INFINITY,
    };
    let flat = if role == Role::Eye { f32::INFINITY } else { (FLAT_S / length.seconds()).min(0.5) as f32 };
    let defect = |(epoch, (trace, silent)): (usize, (&Trace, bool))| {
        let defect = if top[epoch] || bottom[epoch] {
            Defect::Clipping
        } else if trace.flat >= flat || (silent && role != Role::Eye) {
            Defect::FlatLine
        } else if trace.range() > extreme {
            Defect::ExtremeAmplitude
        } else {
            return None;
        };
        Some((Epoch(epoch), defect))
    };
    traces.iter().zip(silent(traces, role)).enumerate().filter_map(defect).collect()
}

/// For each epoch, whether it rests on the channel's highest value. `side` gives an epoch's highest value and
/// the share of samples there. The file's limits are no guide, since an amplifier can clip within them.
fn rail(traces: &[Trace], usual_range: f32, side: impl Fn(&Trace) -> (f32, f32)) -> Vec<bool> {
    let rail = traces.iter().map(|trace| side(trace).0).fold(f32::NEG_INFINITY, f32::max);
    let rests = |(value, share): (f32, f32)| share >= CLIPPED_SHARE && value >= rail - 0.02 * usual_range;
    let mut resting: Vec<bool> = traces.iter().map(side).map(rests).collect();
    if resting.iter().filter(|&&rests| rests).count() as f32 > USUAL_SHARE * traces.len() as f32 {
        resting.fill(false);
    }
    resting
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_kind_of_defect_is_found_at_any_gain() {
        for gain in [1.0, -1000.0] {
            let trace = |epoch: usize| {
                let wave =
                    (0..400).map(|i| (i as f32 * 0.37 + epoch as f32).sin() * (1.0 + i as f32 / 900.0));
                let spoiled = wave.enumerate().map(|(i, sample)| match epoch {
                    3 => (sample * 20.0).clamp(-9.0, 9.0),
                    5 if i < 150 => 0.2,
                    7 => sample * 5.0,
                    9 => f32::NAN,
                    _ => sample,
                });
                Trace::of_samples(&spoiled.map(|sample| sample * gain).collect::<Vec<f32>>(), 100.0)
            };
            let traces: Vec<Trace> = (0..60).map(trace).collect();
            assert_eq!(
                find(&traces, Role::Eeg, EpochLength::chosen(4.0).unwrap()),
                [
                    (Epoch(3), Defect::Clipping),
                    (Epoch(5), Defect::FlatLine),
                    (Epoch(7), Defect::ExtremeAmplitude)
                ]
            );
        }
    }
}
