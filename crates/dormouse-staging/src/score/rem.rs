//! Scorers' rules for telling REM from exploring wake, whose EEG can pass for it in an epoch of a few seconds.
//!
//! A classifier that takes one for the other does so for a whole bout, which no smoothing undoes. The rules
//! make REM less likely by a bounded amount, so clear REM stands wherever it occurs.

use dormouse_core::{Role, Stage};
use dormouse_learn::most_likely;
use dormouse_signal::quantiles;

use super::emissions::Emissions;
use crate::Measurements;
use crate::features::{LeadBands, Powers};
use crate::model::Format;
use crate::series::{Series, across};

/// The most that REM's logit loses. A twitch costs too little to end a bout.
const PENALTY: f32 = 2.5;

/// The share of the way from NREM's muscle tone to Wake's at which the penalty sets in.
const TOLERATED: f32 = 0.3;

/// The fewest sure epochs that show a stage's muscle tone.
const MIN_EPOCHS: usize = 10;

/// An animal is up after this much wake, and settled again after this much unbroken NREM.
const UP_S: f64 = 60.0;
const SETTLED_S: f64 = 24.0;

/// Of 7,029 REM bouts of 92 mice, the longest lasted 304 s (Rose et al., OpenNeuro ds006366).
pub(super) const LONGEST_REM_S: f64 = 300.0;

/// How often REM's probability may be halved in Wake's favour.
const MAX_STEPS: usize = 6;

/// REM has no more muscle tone than NREM. Where no muscle tone shows, REM is taken to follow sleep.
///
/// Returns a warning if a rule changed the whole recording, which only that of model format 1 does.
pub(super) fn doubt_waking_rem(
    emissions: &mut Emissions,
    measurements: &Measurements,
    format: Format,
) -> Option<String> {
    let class = |stage: Stage| emissions.stages.iter().position(|&own| own == stage);
    let (wake, nrem, rem) = (class(Stage::Wake)?, class(Stage::Nrem)?, class(Stage::Rem)?);
    let mut halvings = 0;
    let wakefulness = by_muscle_tone(emissions, measurements, wake, nrem).unwrap_or_else(|| {
        if format == Format::First {
            halvings = shorten_endless_rem(emissions, wake, rem);
        }
        by_history(emissions, wake, nrem)
    });
    for (row, wakefulness) in
        emissions.logits.rows_mut().zip(wakefulness).filter(|(_, value)| value.is_finite())
    {
        row[rem] -= PENALTY * wakefulness;
    }
    (halvings > 0).then(|| format!("A bout of REM lasted over {LONGEST_REM_S} s, so this model made REM {} times less likely throughout. That would hide a rebound of REM.", 1 << halvings))
}

/// From 0 to 1, on the scale that the sure epochs set. `None` unless the EMG tells those apart.
fn by_muscle_tone(
    emissions: &Emissions,
    measurements: &Measurements,
    wake: usize,
    nrem: usize,
) -> Option<Series> {
    let lead = measurements.lead(Role::Emg).or(measurements.lead(Role::Cerebellar))?;
    let tone = across(
        &Powers::new(&LeadBands::fitting(lead.role, &[lead]), Some(lead), measurements.grid.count).broad,
    );
    let sure = emissions.sure_memberships();
    let quartiles = |class: usize| {
        let own =
            tone.iter().zip(sure.column(class)).filter(|&(_, member)| member > 0.0).map(|(&tone, _)| tone);
        if own.clone().count() < MIN_EPOCHS { None } else { quantiles(own, [0.25, 0.5, 0.75]) }
    };
    let ([wake_low, awake, _], [_, asleep, nrem_high]) = (quartiles(wake)?, quartiles(nrem)?);
    let way =
        |tone: &f32| (((tone - asleep) / (awake - asleep) - TOLERATED) / (1.0 - TOLERATED)).clamp(0.0, 1.0);
    (wake_low > nrem_high).then(|| tone.iter().map(way).collect())
}

/// A bout of REM longer than mice have shows that this recording's wake passes for REM. Throughout it,
/// probability then goes from REM to Wake, a step at a time, until there is no such bout. Returns the steps.
fn shorten_endless_rem(emissions: &mut Emissions, wake: usize, rem: usize) -> usize {
    for step in 0..MAX_STEPS {
        let is_rem: Vec<bool> = emissions.posteriors(&[]).column(rem).map(|p| p > 0.5).collect();
        let longest = is_rem.split(|is_rem| !is_rem).map(<[bool]>::len).max().unwrap_or(0);
        if longest as f64 * emissions.length.seconds() <= LONGEST_REM_S {
            return step;
        }
        for row in emissions.logits.rows_mut() {
            row[rem] -= std::f32::consts::LN_2;
            row[wake] = (row[wake].exp() + row[rem].exp()).ln();
        }
    }
    MAX_STEPS
}

/// One from when the animal is up until it has settled again, and zero elsewhere.
fn by_history(emissions: &Emissions, wake: usize, nrem: usize) -> Series {
    let (mut awake_s, mut settled_s) = (0.0, 0.0);
    let is_up = |row: &[f32]| {
        let call = (!row[0].is_nan()).then(|| most_likely(row));
        settled_s = if call == Some(nrem) { settled_s + emissions.length.seconds() } else { 0.0 };
        if call == Some(wake) {
            awake_s += emissions.length.seconds();
        } else if call.is_none() || settled_s >= SETTLED_S {
            awake_s = 0.0;
        }
        f32::from(awake_s >= UP_S)
    };
    emissions.posteriors(&[]).rows().map(is_up).collect()
}
