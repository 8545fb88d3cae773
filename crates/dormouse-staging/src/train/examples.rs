//! One recording's rows for training, as each recipe makes them.

use dormouse_core::{Role, Stage};
use dormouse_learn::Table;
use rand::RngExt;
use rand::seq::SliceRandom;
use rand_chacha::ChaCha8Rng;

use crate::Measurements;
use crate::features::{Features, LeadBands, Night, Powers};
use crate::measure::MeasuredLead;

/// Rows of features, and the epoch that each is of.
pub(super) type Rows = (Table, Vec<usize>);

/// A night is shown as this many other rigs would have recorded it, each with its share of the epochs.
const RIGS: usize = 4;
/// The most, in log power, by which another rig's filters and electrodes tilt the spectrum from end to end.
const TILT: f32 = 0.8;
/// And by which they raise or lower a single band.
const RIPPLE: f32 = 0.15;

/// Up to `most` of the labelled epochs, at random.
pub(super) fn sampled(labels: &[Option<Stage>], most: usize, random: &mut ChaCha8Rng) -> Vec<usize> {
    let mut epochs: Vec<usize> = (0..labels.len()).filter(|&epoch| labels[epoch].is_some()).collect();
    epochs.shuffle(random);
    epochs.truncate(most);
    epochs
}

/// A classifier for a single EEG also sees the second one in its place, since labs choose other derivations.
pub(super) fn of_night(
    measurements: &Measurements,
    cast: &[(&LeadBands, Option<&MeasuredLead>)],
    epochs: &[usize],
    random: &mut ChaCha8Rng,
) -> Vec<Rows> {
    let understudy =
        measurements.lead(Role::Eeg2).filter(|_| cast.iter().all(|(bands, _)| bands.role != Role::Eeg2));
    let mut all = Vec::new();
    for (rig, epochs) in epochs.chunks(epochs.len().div_ceil(RIGS).max(1)).enumerate() {
        let lead_for = |&(bands, lead): &(&LeadBands, _)| {
            understudy.filter(|_| rig == 0 && bands.role == Role::Eeg).or(lead)
        };
        let Some(first) = cast.first().and_then(lead_for) else { continue };
        let powers = cast
            .iter()
            .map(|part| tilted(Powers::new(part.0, lead_for(part), measurements.grid.count), random));
        let features =
            Features::of_night(&powers.collect::<Vec<Powers>>(), &Night::of(first, measurements.grid.length));
        all.push((features.rows(epochs), epochs.to_vec()));
    }
    all
}

fn tilted(mut powers: Powers, random: &mut ChaCha8Rng) -> Powers {
    let slope = random.random_range(-TILT..TILT) / powers.broad.len() as f32;
    for (index, band) in powers.broad.iter_mut().enumerate() {
        let gain = slope * index as f32 + random.random_range(-RIPPLE..RIPPLE);
        band.iter_mut().for_each(|level| *level += gain);
    }
    powers
}
