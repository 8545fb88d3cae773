//! The preprocessing of Jiang et al., and what the `mls` recipe takes from the signals after it.

use std::sync::Arc;

use dormouse_core::{EpochGrid, Lead, Progress, Role, SpectrumSettings};
use dormouse_signal::Filter;
use rayon::prelude::*;

use super::samples::{Cached, Samples, Stretch};
use super::{RATE_HZ, RowReader, samples_per_epoch};
use crate::Error;
use crate::series::{Series, mean};
use crate::span::Span;

/// Delta, theta, alpha and gamma.
pub(crate) const BANDS_HZ: [Span; 4] = [Span(0.5, 4.0), Span(6.0, 9.0), Span(8.0, 12.0), Span(52.0, 70.0)];
pub(crate) const EMG_HZ: Span = Span(30.0, 70.0);

/// Both are notched, so that a model means the same in every country.
const MAINS_HZ: [f64; 2] = [50.0, 60.0];
const SPECTRUM: SpectrumSettings = SpectrumSettings::hann(4.0, 71.0);

/// The share of the EEG's and the eye's samples that is clipped at either end.
const CLIPPED: f64 = 1e-4;

/// How long the eye must have been within its threshold before it is a new movement to leave it.
const QUIET_S: f64 = 0.1;

/// Of an epoch's z-scores; NaN in a gap.
#[derive(Clone, Copy, Debug)]
pub(crate) struct EpochSummary {
    pub mean: f32,
    pub mean_square: f32,
    pub mean_size: f32,
    /// In [`BANDS_HZ`], for an EEG.
    pub powers: [f32; 4],
}

type Thresholds = [Option<[f32; 2]>; 2];

/// What the passes over a lead have found, by the role that it played.
#[derive(Clone, Default)]
pub(super) struct Cache {
    scale: Cached<Role, Scale>,
    summaries: Cached<Role, Arc<Vec<EpochSummary>>>,
    rates: Cached<Thresholds, [Series; 2]>,
}

/// Clips a filtered signal, and turns it into z-scores.
#[derive(Clone, Copy, Debug)]
struct Scale {
    limits: [f32; 2],
    mean: f32,
    deviation: f32,
}

fn filter(role: Role, rate_hz: f64) -> Filter {
    let notched = MAINS_HZ.into_iter().fold(Filter::new(rate_hz), Filter::notch);
    if role == Role::Emg {
        notched.high_pass(EMG_HZ.0.into(), 4).low_pass(EMG_HZ.1.into(), 4)
    } else {
        notched
    }
}

/// Enough of a signal to clip and scale it exactly: its sums, and its most extreme samples.
#[derive(Default)]
struct Tally {
    count: f64,
    sums: [f64; 2],
    /// The lowest, and the negatives of the highest.
    tails: [Vec<f32>; 2],
}

impl Tally {
    fn of(samples: impl Iterator<Item = f32>, tail: usize) -> Self {
        let finite: Vec<f32> = samples.filter(|sample| sample.is_finite()).collect();
        let sums = [1, 2].map(|power| finite.iter().map(|&sample| f64::from(sample).powi(power)).sum());
        let negatives = finite.iter().map(|sample| -sample).collect();
        Self { count: finite.len() as f64, sums, tails: [finite, negatives] }.trimmed(tail)
    }

    fn trimmed(mut self, tail: usize) -> Self {
        for own in self.tails.iter_mut().filter(|own| own.len() > tail) {
            own.select_nth_unstable_by(tail, f32::total_cmp);
            own.truncate(tail);
            own.shrink_to_fit();
        }
        self
    }

    fn with(mut self, more: Self) -> Self {
        self.count += more.count;
        self.sums.iter_mut().zip(more.sums).for_each(|(sum, more)| *sum += more);
        self.tails.iter_mut().zip(more.tails).for_each(|(own, more)| own.extend(more));
        self
    }

    fn scale(mut self, clipped: f64) -> Scale {
        let beyond = (clipped * self.count) as usize;
        let mut limits = [f32::MIN, f32::MAX];
        for ((own, limit), sign) in
            self.tails.iter_mut().zip(&mut limits).zip([1.0, -1.0]).filter(|((own, _), _)| own.len() > beyond)
        {
            let (outliers, &mut edge, _) = own.select_nth_unstable_by(beyond, f32::total_cmp);
            *limit = sign * edge;
            for (sum, power) in self.sums.iter_mut().zip([1, 2]) {
                let moved =
                    |&outlier: &f32| f64::from(*limit).powi(power) - f64::from(sign * outlier).powi(power);
                *sum += outliers.iter().map(moved).sum::<f64>();
            }
        }
        let [mean, mean_square] = self.sums.map(|sum| sum / self.count);
        Scale { limits, mean: mean as f32, deviation: (mean_square - mean * mean).sqrt() as f32 }
    }
}

impl Scale {
    fn of(lead: &Lead, grid: EpochGrid, role: Role, progress: &Progress) -> Result<Self, Error> {
        let clipped = if role == Role::Emg { 0.0 } else { CLIPPED };
        let tail = (clipped * grid.count as f64 * grid.length.seconds() * lead.rate_hz()) as usize + 2;
        let blocks = Stretch::each_block(lead, grid, &filter(role, lead.rate_hz()), progress, |stretch| {
            Tally::of(stretch.epochs.clone().flat_map(|epoch| stretch.of_epoch(epoch)).copied(), tail)
        })?;
        Ok(blocks
            .into_iter()
            .fold(Tally::default(), |all, block| all.with(block).trimmed(tail))
            .scale(clipped))
    }

    fn applied(self, mut stretch: Stretch) -> Stretch {
        for sample in stretch.samples.iter_mut().filter(|sample| sample.is_finite()) {
            *sample = (sample.max(self.limits[0]).min(self.limits[1]) - self.mean) / self.deviation;
        }
        stretch
    }
}

impl Samples {
    fn scale(&self, role: Role, progress: &Progress) -> Result<Scale, Error> {
        self.prepared.scale.get(role, || Scale::of(&(self.open)()?, self.grid, role, progress))
    }

    /// One pass over the prepared signal, with a result for each epoch of the whole recording.
    fn each_epoch<T: Send>(
        &self,
        lead: &Lead,
        role: Role,
        progress: &Progress,
        measure: impl FnMut(&[f32]) -> T + Clone + Sync,
    ) -> Result<Vec<T>, Error> {
        let scale = self.scale(role, &progress.part(0, 2))?;
        let blocks = Stretch::each_block(
            lead,
            self.grid,
            &filter(role, self.rate_hz),
            &progress.part(1, 2),
            |stretch| {
                let stretch = scale.applied(stretch);
                let mut measure = measure.clone();
                stretch.epochs.clone().map(|epoch| measure(stretch.of_epoch(epoch))).collect::<Vec<T>>()
            },
        )?;
        Ok(blocks.into_iter().flatten().collect())
    }

    pub(crate) fn summaries(&self, role: Role, progress: &Progress) -> Result<Vec<EpochSummary>, Error> {
        let all = self.prepared.summaries.get(role, || {
            let lead = (self.open)()?;
            let (mut welch, bins) = lead.welch(self.grid, SPECTRUM);
            let blends = BANDS_HZ.map(|span| span.blend_of(&Span::of_bands(&bins)));
            let mut density = vec![f32::NAN; bins.len()];
            let summary = move |samples: &[f32]| {
                if role == Role::Eeg {
                    welch.density(samples, &mut density);
                }
                let power = |band: usize| {
                    blends[band]
                        .as_ref()
                        .map_or(f32::NAN, |blend| blend.of(&density) * BANDS_HZ[band].width())
                };
                let mean_of = |change: fn(f32) -> f32| mean(samples.iter().copied().map(change));
                EpochSummary {
                    mean: mean_of(|z| z),
                    mean_square: mean_of(|z| z * z),
                    mean_size: mean_of(f32::abs),
                    powers: std::array::from_fn(power),
                }
            };
            self.each_epoch(&lead, role, progress, summary).map(Arc::new)
        })?;
        Ok(self.own_rows(&all))
    }

    /// For each threshold, how many times a second the eye leaves it in each epoch. NaN without the threshold.
    pub(crate) fn movement_rates(
        &self,
        thresholds: Thresholds,
        progress: &Progress,
    ) -> Result<[Series; 2], Error> {
        let all = self.prepared.rates.get(thresholds, || {
            let quiet = (QUIET_S * self.rate_hz).ceil() as usize;
            let seconds = self.grid.length.seconds() as f32;
            let rates = |samples: &[f32]| {
                thresholds.map(|own| own.map_or(f32::NAN, |own| movements(samples, own, quiet) / seconds))
            };
            let rates = self.each_epoch(&(self.open)()?, Role::Eye, progress, rates)?;
            Ok([0, 1].map(|threshold| rates.iter().map(|rates| rates[threshold]).collect()))
        })?;
        Ok(all.map(|all| self.own_rows(&all)))
    }

    /// What gives epochs of the prepared signal at 100 Hz, end to end. The EMG lies above what that rate holds,
    /// so it is given as its envelope.
    pub(crate) fn waveforms(&self, role: Role, progress: &Progress) -> Result<RowReader, Error> {
        let (lead, scale, own) = ((self.open)()?, self.scale(role, progress)?, self.clone());
        let filter =
            filter(role, self.rate_hz).low_pass(if role == Role::Emg { 0.0 } else { 0.45 * RATE_HZ }, 4);
        Ok(Box::new(move |epochs: &[usize], progress: &Progress| {
            let epochs: Vec<usize> = epochs.iter().map(|&epoch| own.within_whole(epoch)).collect();
            let runs =
                epochs.par_chunks(32).flat_map_iter(|some| some.chunk_by(|a, b| a + 1 == *b)).map(|run| {
                    progress.check()?;
                    let stretch =
                        scale.applied(Stretch::read(&lead, own.grid, run[0]..run[0] + run.len(), &filter)?);
                    let value = |epoch: usize, time_s: f64| match role {
                        Role::Emg => mean(
                            stretch.within(epoch, time_s, time_s + 2.0 / RATE_HZ).iter().map(|z| z.abs()),
                        ),
                        _ => stretch.at(epoch, time_s),
                    };
                    let moments = 0..samples_per_epoch(own.grid.length);
                    Ok(run
                        .iter()
                        .flat_map(|&epoch| {
                            moments.clone().map(move |moment| value(epoch, moment as f64 / RATE_HZ))
                        })
                        .collect())
                });
            Ok(runs.collect::<Result<Vec<Vec<f32>>, Error>>()?.concat())
        }))
    }
}

fn movements(samples: &[f32], [low, high]: [f32; 2], quiet: usize) -> f32 {
    let (mut count, mut since) = (0_u32, quiet);
    for &sample in samples {
        let is_beyond = sample < low || sample > high;
        count += u32::from(is_beyond && since >= quiet);
        since = if is_beyond { 0 } else { since + 1 };
    }
    count as f32
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn blocks_are_clipped_and_scaled_as_the_whole_would_be() {
        let mut samples: Vec<f32> = (0..1000).map(|index| (index as f32).sin() + 3.0).collect();
        (samples[10], samples[500], samples[900], samples[901]) = (90.0, 70.0, -40.0, f32::NAN);
        let blocks = samples.chunks(300).map(|block| Tally::of(block.iter().copied(), 5));
        let scale = blocks.fold(Tally::default(), |all, block| all.with(block).trimmed(5)).scale(0.0025);

        samples.retain(|sample| sample.is_finite());
        samples.sort_by(f32::total_cmp);
        assert_eq!(scale.limits, [samples[2], samples[996]]);
        let z_scores = || {
            samples
                .iter()
                .map(|sample| (sample.clamp(samples[2], samples[996]) - scale.mean) / scale.deviation)
        };
        assert!(mean(z_scores()).abs() < 1e-5 && (mean(z_scores().map(|z| z * z)) - 1.0).abs() < 1e-5);
    }

    #[test]
    fn a_movement_that_wavers_at_the_threshold_counts_once() {
        assert_eq!(movements(&[0.0, 2.0, 0.9, 2.0, 0.0, 0.0, 0.0, -2.0, -2.0, 0.0], [-1.0, 1.0], 3), 2.0);
    }

    #[test]
    fn mains_leaves_the_eeg_and_only_its_band_stays_of_the_emg() {
        let gain = |role: Role, hz: f32| {
            let mut wave: Vec<f32> =
                (0..5000).map(|index| (std::f32::consts::TAU * hz * index as f32 / 500.0).sin()).collect();
            filter(role, 500.0).apply(&mut wave);
            (2.0 * mean(wave[2000..3000].iter().map(|value| value * value))).sqrt()
        };
        assert!(gain(Role::Eeg, 50.0) < 0.01 && gain(Role::Eeg, 60.0) < 0.01 && gain(Role::Eeg, 8.0) > 0.99);
        assert!(gain(Role::Emg, 15.0) < 0.01 && gain(Role::Emg, 42.0) > 0.9 && gain(Role::Emg, 120.0) < 0.01);
    }
}
