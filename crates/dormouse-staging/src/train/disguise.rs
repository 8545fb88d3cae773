//! Makes training data look as if from another rig, or from shorter epochs.

use dormouse_core::EpochLength;
use rand::RngExt;
use rand_chacha::ChaCha8Rng;
use rand_distr::StandardNormal;

use crate::features::{LeadBands, Powers, Range, is_rhythmic};
use crate::series::{Series, mean};
use crate::span::Span;
use crate::tune;

fn normal(random: &mut ChaCha8Rng, deviation: f32) -> f32 {
    deviation * random.sample::<f32, _>(StandardNormal)
}

/// Passes a lead through random filters, and gives it an electrode that tells stages apart more or less well.
pub(super) fn as_another_rig(powers: &mut Powers, bands: &LeadBands, random: &mut ChaCha8Rng) {
    let [slope, high_pass, low_pass, theta] =
        [0.3, 0.6, 0.4, 0.3].map(|deviation| normal(random, deviation * tune("TILT", 1.0)));
    let contrast =
        normal(random, tune("CONTRAST", 1.0) * if is_rhythmic(bands.role) { 0.1 } else { 0.25 }).exp();
    let log_gain = |hz: f32| {
        slope * (hz + 1.0).ln()
            + high_pass * (-hz / 1.5).exp()
            + low_pass * ((hz.min(32.0) - 29.0) / 5.0).exp()
            + theta * (-0.5 * ((hz - 7.5) / 2.0).powi(2)).exp()
    };
    for (series, span) in
        powers.broad.iter_mut().zip(&bands.broad).chain(powers.narrow.iter_mut().zip(&bands.narrow))
    {
        let (centre, log_gain) = (mean(series.iter().copied()), log_gain(span.centre()));
        series.iter_mut().for_each(|log| *log = centre + (*log - centre) * contrast + log_gain);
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
    let burstiness = if rhythmic { 0.15 } else { tune("BURST", 0.8) };
    let swells: Series =
        (0..epochs).map(|_| normal(random, burstiness) - burstiness * burstiness / 2.0).collect();
    let wax = tune("WAX", 0.04);
    let shorten = |(series, span): (&Series, &Span)| -> Series {
        let floor = if rhythmic { 0.0 } else { Range::of(series).low.exp() };
        // A Welch estimate's variance falls with time and bandwidth; rhythms also wax and wane by themselves.
        let variance = 1.0 / (length.seconds() as f32 * (0.85 * span.width() + 0.7)) + wax;
        let piece = |(log, swell): (&f32, &f32)| {
            let power = log.exp() + (log.exp() - floor).max(0.0) * swell.exp_m1();
            power.ln() + normal(random, variance.sqrt()) - variance / 2.0
        };
        series.iter().zip(&swells).map(piece).collect()
    };
    Powers {
        role: powers.role,
        broad: powers.broad.iter().zip(&bands.broad).map(shorten).collect(),
        narrow: Vec::new(),
    }
}
