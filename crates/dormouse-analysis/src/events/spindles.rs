//! Sleep spindles: in people by Lacourse et al. (2019), whose method is called A7, and in rodents by Uygun et al. (2019).

use std::f32::consts::TAU;
use std::ops::Range;

use dormouse_core::{Interval, Species};
use dormouse_signal::{Passband, Welch, quantiles};

use super::blocks::{self, Block, crossings, extremes};
use super::detector::{BRAIN, Detector, Findings, NREM, Setting, Source, Values, joined, runs, setting};
use super::input::{Input, SCALE};
use crate::Error;

pub(super) const DETECTOR: Detector = Detector {
    key: "spindles",
    title: "Spindles",
    colour: [0x7B, 0x5C, 0xD6],
    usual_duration_s: 1.0,
    is_automatic: false,
    source: Source::Lead(BRAIN),
    stages: NREM,
    is_rare: false,
    around_s: [10.0, 10.0],
    settings: |species| if species.is_clinical() { A7 } else { UYGUN },
    find: |input| if input.species().is_clinical() { a7(input) } else { uygun(input) },
    columns: &["amplitude", "frequency_hz"],
    measure,
    method,
};

const A7: &[Setting] = &[
    setting("low_hz", "From", "Hz", 11.0, [6.0, 20.0]),
    setting("high_hz", "To", "Hz", 16.0, [8.0, 25.0]),
    setting("power", "Sigma power above", "log µV²", 1.25, [-2.0, 5.0]),
    setting("relative_power", "Relative power above", "SD", 1.6, [0.0, 10.0]),
    setting("covariance", "Covariance above", "SD", 1.3, [0.0, 10.0]),
    setting("correlation", "Correlation above", "", 0.69, [0.0, 1.0]),
    setting("shortest_s", "Shortest", "s", 0.3, [0.1, 10.0]),
    setting("longest_s", "Longest", "s", 2.5, [0.2, 10.0]),
    SCALE,
];

const UYGUN: &[Setting] = &[
    setting("low_hz", "From", "Hz", 10.0, [5.0, 20.0]),
    setting("high_hz", "To", "Hz", 15.0, [6.0, 25.0]),
    setting("window_s", "RMS over", "s", 0.75, [0.1, 5.0]),
    setting("bounds", "Bounds at", "× mean", 1.2, [0.1, 100.0]),
    setting("peak", "Peak above", "× mean", 3.5, [0.1, 100.0]),
    setting("shortest_s", "Shortest", "s", 0.5, [0.1, 20.0]),
    setting("longest_s", "Longest", "s", 10.0, [0.2, 20.0]),
];

/// About that of the Butterworth filter of order 20 that A7 uses.
const SLOPE_HZ: f64 = 1.5;
const BROAD: Passband = Passband { corners_hz: [0.3, 30.0], slopes_hz: [0.4, 8.0] };
/// Sigma's relative power is its share of this band.
const TOTAL_HZ: [f64; 2] = [4.5, 30.0];
const WINDOW_S: f64 = 0.3;
const STEP_S: f64 = 0.1;
/// In steps: a baseline is 30 s long, and moves once a second.
const BASELINE: usize = 300;
const BASELINE_STEP: usize = 10;
const ENVELOPE_STEP_S: f64 = 0.05;
/// A rodent's spindles that are closer than this are one.
const MIN_INTERVAL_S: f64 = 0.1;

fn method(values: &Values, species: Species) -> String {
    let [low, high, shortest, longest] =
        ["low_hz", "high_hz", "shortest_s", "longest_s"].map(|key| values[key]);
    if species.is_clinical() {
        let [power, relative, covariance, correlation] =
            ["power", "relative_power", "covariance", "correlation"].map(|key| values[key]);
        format!(
            "Spindles ({low}–{high} Hz, {shortest} to {longest} s) were detected by the A7 method of Lacourse et al. (2019), with thresholds of {power} \
             for log sigma power, {relative} for relative power, {covariance} for covariance and {correlation} for correlation."
        )
    } else {
        let [window, bounds, peak] = ["window_s", "bounds", "peak"].map(|key| values[key]);
        format!(
            "Spindles ({low}–{high} Hz, {shortest} to {longest} s) were detected after Uygun et al. (2019), where the cube of the RMS over {window} s stays above \
             {bounds} times its mean in the searched time and peaks above {peak} times. This detector has been checked on simulated signals only."
        )
    }
}

fn band(input: &Input) -> Passband {
    Passband::flat(input.values()["low_hz"], input.values()["high_hz"], SLOPE_HZ)
}

fn has_length(input: &Input, span: &Interval) -> bool {
    (input.values()["shortest_s"] - 1e-6..=input.values()["longest_s"] + 1e-6).contains(&span.duration_s)
}

fn measure(input: &Input, spans: &[Interval]) -> Result<Vec<Vec<f64>>, Error> {
    blocks::measure(input, spans, band(input), |samples, rate_hz| {
        let [lowest, highest] = extremes(samples);
        // The median half wave, since noise at either end of a spindle has a frequency of its own.
        let crossings: Vec<f64> = crossings(samples).map(|(at, _)| at).collect();
        let halves = crossings.windows(2).map(|pair| (pair[1] - pair[0]) as f32);
        vec![
            highest - lowest,
            quantiles(halves, [0.5]).map_or(f64::NAN, |[half]| rate_hz / f64::from(2.0 * half)),
        ]
    })
}

fn uygun(input: &Input) -> Result<Findings, Error> {
    let values = input.values();
    let (envelopes, mut findings) = blocks::search(input, |block| {
        let [sigma] = block.filtered([band(input)]);
        let mut sums = vec![0.0];
        sums.extend(sigma.iter().scan(0.0, |sum, &sample| {
            *sum += f64::from(sample).powi(2);
            Some(*sum)
        }));
        let [first, end] =
            [block.own_s.start, block.own_s.end].map(|time_s| (time_s / ENVELOPE_STEP_S).round() as usize);
        let half_s = values["window_s"] / 2.0;
        let rms = |step: usize| {
            let [from, at, to] = [-half_s, 0.0, half_s]
                .map(|side_s| block.index((step as f64 + 0.5) * ENVELOPE_STEP_S + side_s));
            if block.samples[at].is_finite() {
                ((sums[to] - sums[from]) / (to - from) as f64).sqrt() as f32
            } else {
                f32::NAN
            }
        };
        (first, (first..end).map(rms).collect::<Vec<f32>>())
    })?;
    let mut envelope = Vec::new();
    for (first, own) in envelopes {
        envelope.resize(first, f32::NAN);
        envelope.extend(own);
    }
    let mut counts = input.searched.clone();
    findings.blank.iter().for_each(|&epoch| counts[epoch] = false);
    let counted = || {
        let is_counted = |&(step, rms): &(usize, &f32)| {
            rms.is_finite() && counts[input.grid.nearest(step as f64 * ENVELOPE_STEP_S).0]
        };
        envelope.iter().enumerate().filter(is_counted).map(|(_, &rms)| rms)
    };
    let cubed = |rms: f32| f64::from(rms).powi(3);
    let (sum, count) = counted().fold((0.0, 0.0), |(sum, count), rms| (sum + cubed(rms), count + 1.0));
    let [highest] = quantiles(counted().step_by(7), [0.998]).unwrap_or([f32::MAX]);
    if count > 20_000.0 && counted().filter(|&rms| rms > highest).map(cubed).sum::<f64>() > 0.5 * sum {
        findings.remarks.push("A few moments hold most of the sigma band's power, which raises the threshold for spindles. If they are artifacts, flag them".to_owned());
    }
    let [bounds, peak] = ["bounds", "peak"].map(|key| (values[key] * sum / count).cbrt() as f32);
    let mut above = runs(envelope.len(), |step| envelope[step] > bounds);
    above.retain(|run| envelope[run.clone()].iter().any(|&rms| rms > peak));
    let span = |run: Range<usize>| {
        Interval::between(run.start as f64 * ENVELOPE_STEP_S, run.end as f64 * ENVELOPE_STEP_S)
    };
    findings.spans = joined(above.into_iter().map(span), MIN_INTERVAL_S);
    findings.spans.retain(|span| has_length(input, span));
    Ok(findings)
}

fn a7(input: &Input) -> Result<Findings, Error> {
    let (values, mut remarks) = (input.values(), Vec::new());
    let microvolts = input.microvolts(&mut remarks)?;
    let [power, relative, covariance, correlation] =
        ["power", "relative_power", "covariance", "correlation"].map(|key| values[key] as f32);
    let (spans, findings) = blocks::search(input, |block| {
        let mut windows = Windows::of(block, input, microvolts);
        // Each moment takes the mean of the three windows that hold it.
        let count = windows.power.len();
        let mean = |step: usize, of: &mut dyn FnMut(usize) -> f32| {
            if step == 0 || step + 1 == count {
                f32::NAN
            } else {
                (step - 1..=step + 1).map(of).sum::<f32>() / 3.0
            }
        };
        let mut candidates = runs(count, |step| {
            mean(step, &mut |at| windows.power[at]) > power
                && mean(step, &mut |at| windows.covariance.z_score(at)) > covariance
        });
        candidates.retain(|run| {
            run.clone().any(|step| {
                mean(step, &mut |at| windows.correlation[at]) > correlation
                    && mean(step, &mut |at| windows.relative_power.z_score(at)) > relative
            })
        });
        let time_s = |step: usize| windows.start_s + step as f64 * STEP_S + (WINDOW_S - STEP_S) / 2.0;
        let spans = candidates.into_iter().map(|run| Interval::between(time_s(run.start), time_s(run.end)));
        spans.filter(|span| block.owns(*span) && has_length(input, span)).collect::<Vec<_>>()
    })?;
    Ok(Findings { spans: spans.concat(), remarks, ..findings })
}

/// A7's four measures, in a window at every step. They are NaN where there is no signal.
struct Windows {
    start_s: f64,
    power: Vec<f32>,
    correlation: Vec<f32>,
    covariance: Standardised,
    relative_power: Standardised,
}

impl Windows {
    fn of(block: &Block, input: &Input, microvolts: f32) -> Self {
        let sigma_hz = ["low_hz", "high_hz"].map(|key| input.values()[key]);
        let [sigma, broad] =
            block.filtered([Passband { corners_hz: sigma_hz, slopes_hz: [SLOPE_HZ; 2] }, BROAD]);
        // On whole seconds, so that windows and baselines fall alike wherever a block begins.
        let start_s = block.start_s.ceil();
        let length = (WINDOW_S * block.rate_hz).round() as usize;
        let firsts = (0..).map(|step| block.index(start_s + f64::from(step) * STEP_S));
        let firsts: Vec<usize> = firsts.take_while(|first| first + length <= sigma.len()).collect();
        let [mut power, mut correlation, mut covariance] = [(); 3].map(|()| vec![f32::NAN; firsts.len()]);
        let mut shares = SigmaShares::new(length, block.rate_hz, sigma_hz);
        for (step, &first) in firsts.iter().enumerate() {
            let [raw, sigma, broad] = [&block.samples, &sigma, &broad].map(|all| &all[first..first + length]);
            let mut sums = [0.0; 5];
            for (&sigma, &broad) in sigma.iter().zip(broad) {
                let terms = [sigma, broad, sigma * sigma, broad * broad, sigma * broad];
                sums = std::array::from_fn(|at| sums[at] + terms[at]);
            }
            let [of_sigma, of_broad, sigma_square, broad_square, product] =
                sums.map(|sum| sum / length as f32);
            shares.add(broad, of_broad);
            if raw[0].is_finite() && raw[length - 1].is_finite() && !blocks::is_blank(raw) {
                let shared = product - of_sigma * of_broad;
                power[step] = (sigma_square * microvolts * microvolts).log10();
                correlation[step] = shared
                    / ((sigma_square - of_sigma * of_sigma) * (broad_square - of_broad * of_broad)).sqrt();
                covariance[step] = (shared.max(0.0) * microvolts * microvolts + 1.0).log10();
            }
        }
        let known = |(share, power): (f32, &f32)| if power.is_nan() { f32::NAN } else { share.log10() };
        let relative_power = Standardised::new(shares.finish().into_iter().zip(&power).map(known).collect());
        Self { start_s, power, correlation, covariance: Standardised::new(covariance), relative_power }
    }
}

/// The share of sigma in each window's periodogram.
struct SigmaShares {
    welch: Welch,
    taper: Vec<f32>,
    /// For sigma and for the total, how much of each bin lies within the band.
    weights: [Vec<f32>; 2],
    /// Tapered windows that wait for their transform, each followed by zeros.
    waiting: Vec<f32>,
    padded: usize,
    shares: Vec<f32>,
}

impl SigmaShares {
    const AT_ONCE: usize = 64;

    fn new(length: usize, rate_hz: f64, sigma_hz: [f64; 2]) -> Self {
        let padded = (3 * length).next_power_of_two();
        let welch = Welch::untapered(rate_hz, padded);
        let bin_hz = welch.resolution_hz();
        let weights = [sigma_hz, TOTAL_HZ].map(|[low, high]| {
            let overlap = |bin: usize| {
                ((high / bin_hz).min(bin as f64 + 0.5) - (low / bin_hz).max(bin as f64 - 0.5)).max(0.0) as f32
            };
            (0..welch.bins().min((TOTAL_HZ[1] / bin_hz) as usize + 2)).map(overlap).collect()
        });
        let taper = (0..length).map(|index| 0.5 - 0.5 * (TAU * index as f32 / length as f32).cos()).collect();
        Self { welch, taper, weights, waiting: Vec::new(), padded, shares: Vec::new() }
    }

    fn add(&mut self, window: &[f32], mean: f32) {
        self.waiting.extend(window.iter().zip(&self.taper).map(|(sample, weight)| (sample - mean) * weight));
        self.waiting.resize(self.waiting.len().next_multiple_of(self.padded), 0.0);
        if self.waiting.len() == Self::AT_ONCE * self.padded {
            self.transform();
        }
    }

    fn transform(&mut self) {
        let windows: Vec<&[f32]> = self.waiting.chunks(self.padded).collect();
        let mut spectra = vec![0.0; windows.len() * self.weights[0].len()];
        self.welch.densities(&windows, &mut spectra);
        for spectrum in spectra.chunks(self.weights[0].len()) {
            let [sigma, total] =
                self.weights.each_ref().map(|own| own.iter().zip(spectrum).map(|(a, b)| a * b).sum::<f32>());
            self.shares.push(sigma / total);
        }
        self.waiting.clear();
    }

    fn finish(mut self) -> Vec<f32> {
        self.transform();
        self.shares
    }
}

/// A series against the middle 80% of the half minute around each of its values.
struct Standardised {
    values: Vec<f32>,
    /// The mean and the standard deviation for each second, once they have been needed.
    baselines: Vec<Option<[f32; 2]>>,
}

impl Standardised {
    fn new(values: Vec<f32>) -> Self {
        Self { baselines: vec![None; values.len().div_ceil(BASELINE_STEP)], values }
    }

    fn z_score(&mut self, step: usize) -> f32 {
        let second = step / BASELINE_STEP;
        let [mean, deviation] = *self.baselines[second].get_or_insert_with(|| {
            let centre = second * BASELINE_STEP + BASELINE_STEP / 2;
            let around = &self.values
                [centre.saturating_sub(BASELINE / 2)..self.values.len().min(centre + BASELINE / 2)];
            let [low, high] = quantiles(around.iter().copied(), [0.1, 0.9]).unwrap_or([f32::NAN; 2]);
            let middle = || around.iter().filter(|value| (low..=high).contains(value));
            let count = middle().count() as f32;
            let mean = middle().sum::<f32>() / count;
            [mean, (middle().map(|value| (value - mean).powi(2)).sum::<f32>() / count).sqrt()]
        });
        (self.values[step] - mean) / deviation
    }
}
