//! Welch's estimate of power spectral density, as `scipy.signal.welch` computes it.

use std::f64::consts::TAU;
use std::sync::Arc;

use realfft::num_complex::Complex32;
use realfft::{RealFftPlanner, RealToComplex};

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
        let length = segment_samples.max(2);
        let pedestal = match taper {
            Taper::Hann => 0.5,
            Taper::Hamming => 0.54,
        };
        let taper: Vec<f32> = (0..length)
            .map(|i| (pedestal - (1.0 - pedestal) * (TAU * i as f64 / length as f64).cos()) as f32)
            .collect();
        let energy: f64 = taper.iter().map(|&weight| f64::from(weight).powi(2)).sum();
        let fft = RealFftPlanner::new().plan_fft_forward(length);
        Self {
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
        self.combine(density);
        // The two bins without a mirror image are not doubled.
        density[0] *= 0.5;
        if length.is_multiple_of(2) && bins == self.bins() {
            density[bins - 1] *= 0.5;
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

    fn combine(&mut self, density: &mut [f32]) {
        let bins = density.len();
        let segments = self.periodograms.len() / bins;
        match self.average {
            Average::Mean => {
                let scale = self.density_from_power / segments as f32;
                density.fill(0.0);
                for periodogram in self.periodograms.chunks_exact(bins) {
                    density.iter_mut().zip(periodogram).for_each(|(sum, power)| *sum += power * scale);
                }
            }
            Average::Median => {
                let scale = self.density_from_power / median_bias(segments);
                sort_columns(&mut self.periodograms, bins);
                let [below, above] =
                    [(segments - 1) / 2, segments / 2].map(|row| &self.periodograms[row * bins..][..bins]);
                for ((out, below), above) in density.iter_mut().zip(below).zip(above) {
                    *out = (below + (above - below) * 0.5) * scale;
                }
            }
        }
    }
}

/// Sorts every column of rows that lie end to end. Batcher's network compares the same rows whatever they hold, so
/// all columns go through it side by side, many times faster than one after another.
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
