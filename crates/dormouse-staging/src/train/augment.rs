//! Makes training data look as if from another rig, or from shorter epochs.
//!
//! Rigs differ in more than their filters. The place of an electrode and the movement that a cable picks up decide
//! how far the stages differ, so those differences are varied too. All amounts are in natural log power.

use dormouse_core::{EpochLength, Role, Stage};
use rand::RngExt;
use rand_chacha::ChaCha8Rng;
use rand_distr::StandardNormal;

use crate::features::{LeadBands, Powers};
use crate::roles::is_rhythmic;
use crate::series::{Range, Series, across, mean};
use crate::span::Span;

/// Standard deviations of a rig's effect: of its slope, low-pass and theta peak.
const FILTERS: [f32; 3] = [0.4, 0.4, 0.35];
const MAX_HIGH_PASS_HZ: f32 = 3.0;

/// The chances that a rig has each trait.
const HIGH_PASS: f64 = 0.4;
const THETA_IN_WAKE: f64 = 0.5;
const COARSE_BANDS: f64 = 0.35;
const SMOOTHED_IN_TIME: f64 = 0.08;
const HEARTBEAT: f64 = 0.4;
const ONE_MUSCLE_BAND: f64 = 0.5;
/// A step in level that is too small or too late to be found.
const STEP: f64 = 0.08;

/// The variance of log power with which a rhythm waxes and wanes from second to second.
const WAXING: f32 = 0.04;

fn normal(random: &mut ChaCha8Rng, deviation: f32) -> f32 {
    deviation * random.sample::<f32, _>(StandardNormal)
}

fn bump(hz: f32, centre_hz: f32, width_hz: f32) -> f32 {
    (-0.5 * ((hz - centre_hz) / width_hz).powi(2)).exp()
}

/// Each band with its centre, broad ones first.
fn bands_mut(powers: &mut Powers) -> impl Iterator<Item = (&mut Series, f32)> {
    let centres = powers.bands.broad.iter().chain(&powers.bands.narrow).map(|span| span.centre());
    powers.broad.iter_mut().chain(&mut powers.narrow).zip(centres)
}

/// What a whole recording shows of one lead, for each band, broad ones first.
pub(super) struct Usual {
    wake: Vec<f32>,
    /// Zero if the recording lacks either.
    rem_over_wake: Vec<f32>,
    floors: Vec<f32>,
}

impl Usual {
    pub(super) fn of(powers: &Powers, labels: &[Option<Stage>]) -> Self {
        let bands = || powers.broad.iter().chain(&powers.narrow);
        let during = |series: &Series, stage: Stage| {
            mean(series.iter().zip(labels).filter(|(_, label)| **label == Some(stage)).map(|(&log, _)| log))
        };
        let rises = bands().map(|series| during(series, Stage::Rem) - during(series, Stage::Wake));
        Self {
            wake: bands().map(|series| during(series, Stage::Wake)).collect(),
            rem_over_wake: rises.map(|rise| if rise.is_finite() { rise } else { 0.0 }).collect(),
            floors: bands().map(|series| Range::of(series).low).collect(),
        }
    }
}

/// How much of each epoch of an excerpt is in Wake, NREM and REM. An epoch beside a change of stage holds some of both.
pub(super) struct StageShares([Series; 3]);

impl StageShares {
    pub(super) fn of(labels: &[Option<Stage>], random: &mut ChaCha8Rng) -> Self {
        let spills: Series = labels.iter().map(|_| random.random_range(0.0..0.4)).collect();
        Self([Stage::Wake, Stage::Nrem, Stage::Rem].map(|stage| {
            let is_in = |epoch: usize| f32::from(labels[epoch.min(labels.len() - 1)] == Some(stage));
            let share = |(epoch, spill): (usize, &f32)| {
                (1.0 - spill) * is_in(epoch)
                    + spill * is_in(epoch.saturating_sub(1)).midpoint(is_in(epoch + 1))
            };
            spills.iter().enumerate().map(share).collect()
        }))
    }
}

/// Changes how far a rodent's stages differ in one lead.
pub(super) fn with_other_stages(
    powers: &mut Powers,
    usual: &Usual,
    shares: &StageShares,
    random: &mut ChaCha8Rng,
) {
    let [wake, nrem, rem] = &shares.0;
    if !is_rhythmic(powers.bands.role) {
        let (rise, atonia) =
            (random.random_range(-1.2..1.2_f32).max(0.0), random.random_range(-0.5..0.5_f32).max(0.0));
        for (series, _) in bands_mut(powers) {
            series
                .iter_mut()
                .enumerate()
                .for_each(|(epoch, log)| *log += rise * wake[epoch] - atonia * rem[epoch]);
        }
        return;
    }
    // A cable that picks up no movement leaves wake's delta steady. An electrode over the hippocampus gives
    // exploring wake the theta of REM, and then only muscle tone tells them apart.
    let movement: Series = powers.broad[0].iter().map(|delta| delta - usual.wake[0]).collect();
    let steadying = random.random_range(0.0..0.7);
    let toward_rem = if random.random_bool(THETA_IN_WAKE) { random.random_range(0.0..1.0) } else { 0.0 };
    let [delta, sigma] = [random.random_range(-0.3..1.1), random.random_range(-0.15..0.8)];
    let [in_nrem, in_rem, theta] = [normal(random, 0.15), normal(random, 0.2), normal(random, 0.25) - 0.1];
    for ((series, hz), rem_over_wake) in bands_mut(powers).zip(&usual.rem_over_wake) {
        let of_movement = steadying * (-(hz - 2.5).max(0.0) / 4.0).exp();
        let of_nrem = in_nrem + delta * bump(hz, 2.0, 3.0) + sigma * bump(hz, 11.0, 7.0);
        let of_rem = in_rem + theta * bump(hz, 7.5, 2.0);
        for (epoch, log) in series.iter_mut().enumerate() {
            let moved = if wake[epoch] > 0.5 && movement[epoch].is_finite() { movement[epoch] } else { 0.0 };
            *log += wake[epoch] * toward_rem * rem_over_wake - of_movement * moved
                + nrem[epoch] * of_nrem
                + rem[epoch] * of_rem;
        }
    }
}

/// Passes a lead through random filters, with an electrode that tells stages apart more or less well.
/// `reach` scales all of it.
pub(super) fn with_other_filters(powers: &mut Powers, usual: &Usual, reach: f32, random: &mut ChaCha8Rng) {
    let [slope, low_pass, theta] = FILTERS.map(|deviation| normal(random, reach * deviation));
    let corner_hz =
        if random.random_bool(HIGH_PASS) { reach * random.random_range(0.5..MAX_HIGH_PASS_HZ) } else { 0.0 };
    let contrast = normal(random, reach * if is_rhythmic(powers.bands.role) { 0.15 } else { 0.3 }).exp();
    for ((series, hz), floor) in bands_mut(powers).zip(&usual.floors) {
        let gain = slope * (hz + 1.0).ln()
            + low_pass * ((hz.min(32.0) - 29.0) / 5.0).exp()
            + theta * bump(hz, 7.5, 2.0)
            - (corner_hz / hz).powi(4).ln_1p();
        series.iter_mut().for_each(|log| *log = floor + (*log - floor) * contrast + gain);
    }
}

/// Adds the heartbeat, which is as strong asleep as awake and changes with the posture that each waking leaves.
pub(super) fn with_heartbeat(
    powers: &mut Powers,
    usual: &Usual,
    labels: &[Option<Stage>],
    random: &mut ChaCha8Rng,
) {
    if is_rhythmic(powers.bands.role) || !random.random_bool(HEARTBEAT) {
        return;
    }
    let strength = random.random_range(-1.0..2.0);
    let restlessness = random.random_range(0.0..0.4);
    let mut posture = 0.0;
    let beat = |label: &Option<Stage>| {
        if *label == Some(Stage::Wake) {
            posture = normal(random, restlessness);
        }
        strength + posture
    };
    let beats: Series = labels.iter().map(beat).collect();
    for ((series, _), floor) in bands_mut(powers).zip(&usual.floors) {
        series.iter_mut().zip(&beats).for_each(|(log, beat)| *log = (log.exp() + (floor + beat).exp()).ln());
    }
}

/// As other programs keep powers: in fewer bands, or smoothed. And now and then with a step in level.
pub(super) fn as_another_table(powers: &mut Powers, random: &mut ChaCha8Rng) {
    if powers.bands.role == Role::Emg && random.random_bool(ONE_MUSCLE_BAND) {
        let noise = random.random_range(0.0..0.08);
        let tone: Series = powers.tone().into_iter().map(|log| log + normal(random, noise)).collect();
        powers.set_tone(&tone);
    } else if !powers.narrow.is_empty() && random.random_bool(COARSE_BANDS) {
        coarsen(powers, random);
    }
    if random.random_bool(SMOOTHED_IN_TIME) {
        *powers = powers.map(|series| across(&[series.to_vec(), crate::series::running_mean(series, 1)]));
    }
    if random.random_bool(STEP) {
        let at = random.random_range(0..powers.broad[0].len());
        let size = normal(random, 0.5);
        bands_mut(powers).for_each(|(series, _)| series[at..].iter_mut().for_each(|log| *log += size));
    }
}

/// The broad bands as they would be read from four or five bands with other edges, and no narrow ones.
fn coarsen(powers: &mut Powers, random: &mut ChaCha8Rng) {
    let mut edges = vec![
        0.5,
        random.random_range(4.0..5.5),
        random.random_range(8.0..10.0),
        random.random_range(12.0..16.0),
    ];
    if random.random_bool(0.6) {
        edges.push(random.random_range(18.0..22.0));
    }
    edges.push(29.5);
    let coarse: Vec<Span> = edges.windows(2).map(|pair| Span(pair[0], pair[1])).collect();
    let gather: Option<Vec<_>> = coarse.iter().map(|span| span.blend_of(&powers.bands.narrow)).collect();
    let Some(gather) = gather else { return };
    let spread: Vec<_> = powers.bands.broad.iter().map(|span| span.blend_of(&coarse)).collect();
    for epoch in 0..powers.broad[0].len() {
        let narrow: Series = powers.narrow.iter().map(|band| band[epoch].exp()).collect();
        let densities: Series = gather.iter().map(|blend| blend.of(&narrow)).collect();
        for (band, blend) in powers.broad.iter_mut().zip(&spread) {
            band[epoch] = blend.as_ref().map_or(band[epoch], |blend| blend.of(&densities).ln());
        }
    }
    powers.narrow.iter_mut().for_each(|band| band.fill(f32::NAN));
}

/// What a random piece of `length` from each epoch might have measured, in the broad bands.
pub(super) fn as_shorter_epochs(powers: &Powers, length: EpochLength, random: &mut ChaCha8Rng) -> Powers {
    let bands: &LeadBands = &powers.bands;
    let rhythmic = is_rhythmic(bands.role);
    // Movement comes in bursts, so a short piece often holds far less of it than the epoch's mean.
    let burstiness = if rhythmic { 0.15 } else { random.random_range(0.4..1.0) };
    let swells: Series =
        powers.broad[0].iter().map(|_| normal(random, burstiness) - burstiness * burstiness / 2.0).collect();
    let waxing = WAXING * random.random_range(0.3..1.5);

    let shorten = |(series, span): (&Series, &Span)| -> Series {
        let floor = if rhythmic { 0.0 } else { Range::of(series).low.exp() };
        // A Welch estimate's variance falls with time and bandwidth.
        let variance = 1.0 / (length.seconds() as f32 * (0.85 * span.width() + 0.7)) + waxing;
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
