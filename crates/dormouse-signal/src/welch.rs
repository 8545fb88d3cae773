//! Welch's estimate of power spectral density, as `scipy.signal.welch` computes it.

use std::f64::consts::TAU;
use std::sync::Arc;

use realfft::num_complex::Complex32;
use realfft::{RealFftPlanner, RealToComplex};

use crate::periodograms::{Periodograms, Plan};
use crate::vector::{vectorised, with_vectors};

/// The window applied to each segment, in its periodic form.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Taper {
    Hann,
    Hamming,
}

/// How the segments' periodograms are combined.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Average {
    Mean,
    /// Corrected for the median's bias, so that it estimates the same density as the mean.
    Median,
}

/// A planned estimator: half overlap, mean removed per segment, one-sided density.
/// It owns its scratch space, so each thread takes a clone.
#[derive(Clone)]
pub struct Welch {
    fft: Arc<dyn RealToComplex<f32>>,
    /// For many epochs at once, if the length allows.
    plan: Option<Arc<Plan>>,
    taper: Vec<f32>,
    average: Average,
    resolution_hz: f64,
    density_from_power: f32,
    segment: Vec<f32>,
    spectrum: Vec<Complex32>,
    scratch: Vec<Complex32>,
    periodograms: Vec<f32>,
}

impl Welch {
    /// Segments shorter than two samples are lengthened to two.
    pub fn new(rate_hz: f64, segment_samples: usize, taper: Taper, average: Average) -> Self {
        let pedestal = match taper {
            Taper::Hann => 0.5,
            Taper::Hamming => 0.54,
        };
        Self::with_pedestal(rate_hz, segment_samples, pedestal, average)
    }

    /// For segments that the caller has tapered, and perhaps padded with zeros.
    pub fn untapered(rate_hz: f64, segment_samples: usize) -> Self {
        Self::with_pedestal(rate_hz, segment_samples, 1.0, Average::Mean)
    }

    fn with_pedestal(rate_hz: f64, segment_samples: usize, pedestal: f64, average: Average) -> Self {
        let length = segment_samples.max(2);
        let taper: Vec<f32> = (0..length)
            .map(|i| (pedestal - (1.0 - pedestal) * (TAU * i as f64 / length as f64).cos()) as f32)
            .collect();
        let energy: f64 = taper.iter().map(|&weight| f64::from(weight).powi(2)).sum();
        let fft = RealFftPlanner::new().plan_fft_forward(length);
        Self {
            plan: Plan::new(length).map(Arc::new),
            taper,
            average,
            resolution_hz: rate_hz / length as f64,
            density_from_power: (2.0 / (rate_hz * energy)) as f32,
            segment: fft.make_input_vec(),
            spectrum: fft.make_output_vec(),
            scratch: fft.make_scratch_vec(),
            periodograms: Vec::new(),
            fft,
        }
    }

    /// The number of bins from 0 Hz to the Nyquist frequency.
    pub fn bins(&self) -> usize {
        self.spectrum.len()
    }

    /// The spacing of the bins.
    pub fn resolution_hz(&self) -> f64 {
        self.resolution_hz
    }

    /// Fills `density` with the lowest bins, in the signal's unit squared per Hz. Bins above the Nyquist
    /// frequency are NaN, as are all bins when a segment holds a NaN or no segment fits.
    pub fn density(&mut self, samples: &[f32], density: &mut [f32]) {
        let length = self.taper.len();
        let bins = density.len().min(self.bins());
        density.fill(f32::NAN);
        if samples.len() < length || bins == 0 {
            return;
        }
        let density = &mut density[..bins];
        self.periodograms.clear();
        for segment in samples.windows(length).step_by(length - length / 2) {
            if !self.transform(segment) {
                return;
            }
            self.periodograms.extend(self.spectrum[..bins].iter().map(Complex32::norm_sqr));
        }
        let mut periodograms = std::mem::take(&mut self.periodograms);
        self.combine(&mut periodograms, density);
        self.periodograms = periodograms;
        self.halve_unmirrored(density);
    }

    /// As [`Self::density`] for each of `epochs`, into equal `rows` that lie end to end, and several times faster.
    pub fn densities(&mut self, epochs: &[&[f32]], rows: &mut [f32]) {
        let width = rows.len() / epochs.len().max(1);
        let (half, bins) = (self.taper.len() / 2, width.min(self.bins()));
        let mut rows = rows.chunks_exact_mut(width.max(1));
        let Some(plan) = self.plan.clone().filter(|_| bins > 0) else {
            return epochs.iter().zip(rows).for_each(|(samples, row)| self.density(samples, row));
        };
        let segments_in = |samples: &[f32]| (samples.len() / half).saturating_sub(1);
        let mut combined = Vec::new();
        for epochs in epochs.chunk_by(|a, b| segments_in(a) == segments_in(b)) {
            let mut rows = rows.by_ref().take(epochs.len());
            let segments = segments_in(epochs[0]);
            if segments == 0 {
                rows.for_each(|row| row.fill(f32::NAN));
                continue;
            }
            let sink = |powers: &mut [f32], sums: &[f32]| {
                combined.resize(bins * sums.len(), 0.0);
                vectorised(
                    #[inline(always)]
                    || self.combine(powers, &mut combined),
                );
                for ((lane, sum), row) in sums.iter().enumerate().zip(&mut rows) {
                    row.fill(f32::NAN);
                    if sum.is_finite() {
                        row.iter_mut()
                            .zip(combined.chunks_exact(sums.len()))
                            .for_each(|(out, bin)| *out = bin[lane]);
                        self.halve_unmirrored(&mut row[..bins]);
                    }
                }
            };
            with_vectors(Periodograms { plan: &plan, taper: &self.taper, epochs, segments, bins, sink });
        }
    }

    /// The two bins without a mirror image are not doubled.
    fn halve_unmirrored(&self, density: &mut [f32]) {
        density[0] *= 0.5;
        if self.taper.len().is_multiple_of(2) && density.len() == self.bins() {
            density[self.bins() - 1] *= 0.5;
        }
    }

    /// Leaves the segment's transform in `self.spectrum`; false if the segment is not all finite.
    fn transform(&mut self, segment: &[f32]) -> bool {
        let mean = mean(segment);
        for ((out, sample), weight) in self.segment.iter_mut().zip(segment).zip(&self.taper) {
            *out = (sample - mean) * weight;
        }
        mean.is_finite()
            && self.fft.process_with_scratch(&mut self.segment, &mut self.spectrum, &mut self.scratch).is_ok()
    }

    #[inline(always)]
    fn combine(&self, periodograms: &mut [f32], density: &mut [f32]) {
        let bins = density.len();
        let segments = periodograms.len() / bins;
        match self.average {
            Average::Mean => {
                let scale = self.density_from_power / segments as f32;
                density.fill(0.0);
                for periodogram in periodograms.chunks_exact(bins) {
                    density.iter_mut().zip(periodogram).for_each(|(sum, power)| *sum += power * scale);
                }
            }
            Average::Median => {
                let scale = self.density_from_power / median_bias(segments);
                sort_columns(periodograms, bins);
                let [below, above] =
                    [(segments - 1) / 2, segments / 2].map(|row| &periodograms[row * bins..][..bins]);
                for ((out, below), above) in density.iter_mut().zip(below).zip(above) {
                    *out = (below + (above - below) * 0.5) * scale;
                }
            }
        }
    }
}

/// Sorts every column of rows that lie end to end. Batcher's network compares the same rows whatever they hold, so
/// all columns go through it side by side, many times faster than one after another.
#[inline(always)]
fn sort_columns(rows: &mut [f32], width: usize) {
    let height = rows.len() / width;
    let mut order = |first: usize, second: usize| {
        let (earlier, later) = rows.split_at_mut(second * width);
        for (low, high) in earlier[first * width..][..width].iter_mut().zip(later) {
            (*low, *high) =
                (if *high < *low { *high } else { *low }, if *high < *low { *low } else { *high });
        }
    };
    for merged in (0..height.next_power_of_two().ilog2()).map(|level| 1_usize << level) {
        for gap in (0..=merged.ilog2()).rev().map(|level| 1 << level) {
            let firsts = (gap % merged..height).step_by(2 * gap).flat_map(|start| start..start + gap);
            let is_pair =
                |&first: &usize| first + gap < height && first / (2 * merged) == (first + gap) / (2 * merged);
            firsts.filter(is_pair).for_each(|first| order(first, first + gap));
        }
    }
}

/// Summed in f64 so that a large offset costs no precision, and in lanes so that it vectorises.
fn mean(samples: &[f32]) -> f32 {
    let (blocks, rest) = samples.as_chunks::<8>();
    let mut lanes = [0.0_f64; 8];
    for block in blocks {
        lanes.iter_mut().zip(block).for_each(|(lane, &sample)| *lane += f64::from(sample));
    }
    let sum: f64 = lanes.into_iter().chain(rest.iter().map(|&sample| f64::from(sample))).sum();
    (sum / samples.len() as f64) as f32
}

/// The expected median of `count` exponential variates of mean one.
fn median_bias(count: usize) -> f32 {
    1.0 + (1..=(count - 1) / 2).map(|k| 1.0 / (2 * k + 1) as f32 - 1.0 / (2 * k) as f32).sum::<f32>()
}

#[cfg(test)]
mod tests {
    use super::{Average, Taper, Welch};

    #[test]
    fn many_epochs_at_once_come_out_as_each_does_alone() {
        let noise = |index: usize| ((index * index % 1009) as f32 * 12.9).sin();
        let mut samples: Vec<f32> = (0..60_000).map(|index| 300.0 + noise(index)).collect();
        samples[2100] = f32::NAN;
        for (length, average) in [2, 6, 14, 125, 250, 256, 360, 500, 1000]
            .into_iter()
            .zip([Average::Mean, Average::Median].into_iter().cycle())
        {
            let mut welch = Welch::new(500.0, length, Taper::Hamming, average);
            let mut epochs: Vec<&[f32]> = samples.chunks(2000).collect();
            epochs[11] = &epochs[11][..1999];
            epochs[12] = &epochs[12][..1];
            let width = welch.bins() + 1;
            let (mut rows, mut alone) = (vec![0.0; epochs.len() * width], vec![0.0; width]);
            welch.densities(&epochs, &mut rows);
            for (epoch, row) in epochs.iter().zip(rows.chunks(width)) {
                welch.density(epoch, &mut alone);
                let top = alone.iter().copied().fold(0.0, f32::max);
                let is_same = |(a, b): (&f32, &f32)| (a - b).abs() < 2e-4 * top || a.is_nan() && b.is_nan();
                assert!(row.iter().zip(&alone).all(is_same), "{length}: {row:?} {alone:?}");
            }
        }
    }

    #[test]
    fn columns_of_any_height_are_sorted() {
        for height in 1..70 {
            let mut rows: Vec<f32> = (0..height * 5).map(|index| (index as f32 * 12.9).sin()).collect();
            let column =
                |rows: &[f32], index: usize| rows[index..].iter().step_by(5).copied().collect::<Vec<f32>>();
            let mut expected = [0, 4].map(|index| column(&rows, index));
            expected.iter_mut().for_each(|column| column.sort_by(f32::total_cmp));
            super::sort_columns(&mut rows, 5);
            assert_eq!([0, 4].map(|index| column(&rows, index)), expected);
        }
    }
}
