//! Roles from the shape of a signal's spectrum: an EEG's falls steeply, and an EMG's does not.

use dormouse_signal::{Average, Taper, Welch};

use crate::{Assignment, Body, Recording, Role, SampleSource};

/// How many stretches are read from each channel, and how long each is.
const STRETCHES: usize = 24;
const STRETCH_S: f64 = 4.0;
/// With more channels than this, a guess among them is worth nothing.
const MAX_CHANNELS: usize = 16;
const LOWEST_RATE_HZ: f64 = 100.0;
/// Both bands stay below the mains and above slow drift.
const SLOW_HZ: [usize; 2] = [2, 12];
const FAST_HZ: [usize; 2] = [30, 45];
/// An EEG's slow band has at least ten times the density of its fast band, and an EMG's far less.
const EEG_FROM_DB: f32 = 10.0;
/// Labs filter the EEG from 25 Hz up, but a signal that has fallen this many times by here is a slow sensor's.
const MIDDLE_HZ: [usize; 2] = [15, 22];
const FALL_OF_A_SENSOR: f32 = 1000.0;
/// A stretch whose slow band peaks this many times above its median is a test wave, a pulse or an artifact.
const PEAK_OF_A_TONE: f32 = 100.0;

/// Every EEG-like channel as an EEG, steepest first, and then the flattest of the rest as the EMG.
pub(super) fn suggest(recording: &Recording, is_free: impl Fn(&str) -> bool) -> Vec<Assignment> {
    let Body::Signals(source) = &recording.body else { return Vec::new() };
    let channels = recording.channels.iter().enumerate();
    let free: Vec<_> = channels
        .filter(|(_, own)| own.usable && own.rate_hz >= LOWEST_RATE_HZ && is_free(&own.label))
        .collect();
    if free.len() > MAX_CHANNELS || recording.duration_s < STRETCH_S * STRETCHES as f64 / 4.0 {
        return Vec::new();
    }
    let mut falls: Vec<(&str, f32)> = free
        .into_iter()
        .filter_map(|(index, own)| {
            Some((own.label.as_str(), fall_db(&**source, index, own.rate_hz, recording.duration_s)?))
        })
        .collect();
    falls.sort_by(|a, b| b.1.total_cmp(&a.1));
    let eegs = falls.iter().filter(|(_, fall)| *fall >= EEG_FROM_DB);
    let emg = falls.last().filter(|(_, fall)| *fall < EEG_FROM_DB);
    let eegs = eegs.map(|(label, _)| Assignment::new(Role::Eeg, *label));
    eegs.chain(emg.map(|(label, _)| Assignment::new(Role::Emg, *label))).collect()
}

/// By how much the density falls from the slow band to the fast one, in the median stretch.
fn fall_db(source: &dyn SampleSource, channel: usize, rate_hz: f64, duration_s: f64) -> Option<f32> {
    let mut welch = Welch::new(rate_hz, rate_hz.round() as usize, Taper::Hann, Average::Mean);
    let (mut samples, mut density, mut falls) = (Vec::new(), vec![0.0; welch.bins()], Vec::new());
    for stretch in 0..STRETCHES {
        let first = ((duration_s - STRETCH_S) * stretch as f64 / STRETCHES as f64 * rate_hz) as u64;
        source.read(channel, first..first + (STRETCH_S * rate_hz) as u64, &mut samples).ok()?;
        welch.density(&samples, &mut density);
        // The median bin, so that one line of interference does not count.
        let level = |[low, high]: [usize; 2]| median(density[low..=high].to_vec());
        let (Some(slow), Some(fast)) = (level(SLOW_HZ), level(FAST_HZ)) else { continue };
        let is_tone = density[SLOW_HZ[0]..=SLOW_HZ[1]].iter().any(|&bin| bin >= PEAK_OF_A_TONE * slow);
        if !is_tone
            && !is_drawn(&samples)
            && level(MIDDLE_HZ).is_some_and(|middle| slow < FALL_OF_A_SENSOR * middle)
        {
            falls.push(10.0 * (slow / fast).log10());
        }
    }
    Some(falls).filter(|falls| falls.len() > STRETCHES / 2).and_then(median)
}

/// Whether the samples run in straight lines between steps, as those of a marker or a test signal do.
fn is_drawn(samples: &[f32]) -> bool {
    let steps: Vec<f32> = samples.windows(2).map(|pair| pair[1] - pair[0]).collect();
    let usual = median(steps.clone()).unwrap_or(0.0);
    let surprises: Vec<f32> = steps.iter().map(|step| (step - usual).abs()).collect();
    let largest = surprises.iter().copied().fold(0.0, f32::max);
    median(surprises).is_none_or(|typical| typical <= 1e-3 * largest)
}

fn median(mut values: Vec<f32>) -> Option<f32> {
    values.retain(|value| value.is_finite());
    values.sort_by(f32::total_cmp);
    values.get(values.len() / 2).copied()
}
