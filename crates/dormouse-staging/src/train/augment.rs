//! Makes training data look as if from another rig, or from shorter epochs.

use dormouse_core::{EpochLength, Stage};
use rand::RngExt;
use rand_chacha::ChaCha8Rng;
use rand_distr::StandardNormal;

use crate::features::{LeadBands, Powers};
use crate::roles::is_rhythmic;
use crate::series::{Range, Series, mean};
use crate::span::Span;

/// Standard deviations of a rig's effect on log power: of its slope, high-pass, low-pass and theta peak.
const FILTERS: [f32; 4] = [0.24, 0.48, 0.32, 0.24];

/// The share of muscle and cerebellar electrodes that pick up mostly heartbeat and noise.
const POOR_ELECTRODES: f64 = 0.2;

/// The variance of log power with which a rhythm waxes and wanes from second to second.
const WAXING: f32 = 0.04;

fn normal(random: &mut ChaCha8Rng, deviation: f32) -> f32 {
    deviation * random.sample::<f32, _>(StandardNormal)
}

/// Passes a lead through random filters, and gives it an electrode that tells stages apart more or less well.
pub(super) fn as_another_rig(powers: &mut Powers, bands: &LeadBands, random: &mut ChaCha8Rng) {
    let [slope, high_pass, low_pass, theta] = FILTERS.map(|deviation| normal(random, deviation));
    let contrast = normal(random, if is_rhythmic(bands.role) { 0.1 } else { 0.25 }).exp();

    let poor = !is_rhythmic(bands.role) && random.random_bool(POOR_ELECTRODES);
    let contrast = contrast * if poor { random.random_range(0.15..0.7) } else { 1.0 };
    let log_gain = |hz: f32| {
        slope * (hz + 1.0).ln()
            + high_pass * (-hz / 1.5).exp()
            + low_pass * ((hz.min(32.0) - 29.0) / 5.0).exp()
            + theta * (-0.5 * ((hz - 7.5) / 2.0).powi(2)).exp()
    };
    for (series, span) in
        powers.broad.iter_mut().zip(&bands.broad).chain(powers.narrow.iter_mut().zip(&bands.narrow))
    {
        let centre = mean(series.iter().copied());
        let log_gain = log_gain(span.centre());
        series.iter_mut().for_each(|log| *log = centre + (*log - centre) * contrast + log_gain);
    }
}

/// For each band, broad ones first, how far a mouse's REM lies above its Wake; zero if it lacks either.
pub(super) fn rem_over_wake(powers: &Powers, labels: &[Option<Stage>]) -> Vec<f32> {
    let usual = |series: &Series, stage: Stage| {
        mean(series.iter().zip(labels).filter(|(_, label)| **label == Some(stage)).map(|(&log, _)| log))
    };
    let rises = powers
        .broad
        .iter()
        .chain(&powers.narrow)
        .map(|series| usual(series, Stage::Rem) - usual(series, Stage::Wake));
    rises.map(|rise| if rise.is_finite() { rise } else { 0.0 }).collect()
}

/// Moves a mouse's waking EEG some way toward its REM.
///
/// How alike the two look depends on the lab: an electrode over the hippocampus and a cable that picks up no
/// movement give exploring wake the theta and low delta of REM, and then only muscle tone tells them apart.
pub(super) fn with_theta_in_wake(
    powers: &mut Powers,
    rem_over_wake: &[f32],
    labels: &[Option<Stage>],
    random: &mut ChaCha8Rng,
) {
    let way = random.random_range(0.0..1.0_f32);
    for (series, rise) in powers.broad.iter_mut().chain(&mut powers.narrow).zip(rem_over_wake) {
        let awake = series.iter_mut().zip(labels).filter(|(_, label)| **label == Some(Stage::Wake));
        awake.for_each(|(log, _)| *log += way * rise);
    }
}

/// What a random piece of `length` from each epoch might have measured, in the broad bands.
pub(super) fn as_shorter_epochs(
    powers: &Powers,
    bands: &LeadBands,
    length: EpochLength,
    random: &mut ChaCha8Rng,
) -> Powers {
    let rhythmic = is_rhythmic(bands.role);
    let epochs = powers.broad.first().map_or(0, Vec::len);
    // Movement comes in bursts, so a short piece often holds far less of it than the epoch's mean.
    let burstiness = if rhythmic { 0.15 } else { 0.6 };
    let swells: Series =
        (0..epochs).map(|_| normal(random, burstiness) - burstiness * burstiness / 2.0).collect();

    let shorten = |(series, span): (&Series, &Span)| -> Series {
        let floor = if rhythmic { 0.0 } else { Range::of(series).low.exp() };
        // A Welch estimate's variance falls with time and bandwidth.
        let variance = 1.0 / (length.seconds() as f32 * (0.85 * span.width() + 0.7)) + WAXING;
        let piece = |(log, swell): (&f32, &f32)| {
            let power = log.exp() + (log.exp() - floor).max(0.0) * swell.exp_m1();
            power.ln() + normal(random, variance.sqrt()) - variance / 2.0
        };
        series.iter().zip(&swells).map(piece).collect()
    };
    Powers {
        bands: bands.clone(),
        broad: powers.broad.iter().zip(&bands.broad).map(shorten).collect(),
        narrow: Vec::new(),
    }
}
