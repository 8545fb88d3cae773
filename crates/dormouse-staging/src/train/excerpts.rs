//! Pieces of a recording to train on as if each were a whole recording.
//!
//! Features compare an epoch with the rest of its recording. A classifier that saw only whole days would find a
//! third of any recording asleep; one that also sees short, sleepless and sleepy pieces does not.

use dormouse_core::{EpochLength, Stage};
use rand::RngExt;
use rand::seq::{IndexedRandom, SliceRandom};
use rand_chacha::ChaCha8Rng;

use crate::series::running_mean;

/// The whole recording is shown this many times, each through another rig's filters.
const WHOLES: usize = 8;
const WINDOWS: usize = 32;
const OF_ONE_STATE: usize = 16;

const SHORTEST_S: f64 = 600.0;
const LONGEST_WINDOW_S: f64 = 12.0 * 3600.0;

type IsInState = fn(Stage) -> bool;

/// Wake, sleep, and sleep without REM: each with its longest excerpt in seconds, and its share of the examples.
const STATES: [(IsInState, f64, f32); 3] = [
    (|stage| !stage.is_sleep(), 6.0 * 3600.0, 0.15),
    (Stage::is_sleep, 6.0 * 3600.0, 0.08),
    (|stage| stage.is_sleep() && stage != Stage::Rem, 3600.0, 0.1),
];

pub(super) struct Excerpt {
    /// In order of time.
    pub epochs: Vec<usize>,
    /// Places in `epochs` that become examples. All have labels.
    pub rows: Vec<usize>,
}

/// Excerpts that together give about `rows` examples: half from the whole, a quarter from windows of it, and
/// the rest from its wake and its sleep.
pub(super) fn excerpts(
    labels: &[Option<Stage>],
    length: EpochLength,
    rows: usize,
    random: &mut ChaCha8Rng,
) -> Vec<Excerpt> {
    let mut labelled: Vec<usize> = (0..labels.len()).filter(|&epoch| labels[epoch].is_some()).collect();
    labelled.shuffle(random);
    let quota = |share: f32, pieces: usize| (rows as f32 * share / pieces as f32).ceil() as usize;
    let wholes = labelled.chunks(quota(0.5, WHOLES).max(1)).take(WHOLES);
    let mut excerpts: Vec<Excerpt> =
        wholes.map(|rows| Excerpt { epochs: (0..labels.len()).collect(), rows: rows.to_vec() }).collect();

    let mut add = |pool: &[usize], longest_s: f64, quota: usize, random: &mut ChaCha8Rng| {
        let epochs = window(pool, labels, length, longest_s, random);
        let open: Vec<usize> = (0..epochs.len()).filter(|&place| labels[epochs[place]].is_some()).collect();
        let rows: Vec<usize> = open.sample(random, quota).copied().collect();
        if !rows.is_empty() {
            excerpts.push(Excerpt { epochs, rows });
        }
    };
    let all: Vec<usize> = (0..labels.len()).collect();
    (0..WINDOWS).for_each(|_| add(&all, LONGEST_WINDOW_S, quota(0.25, WINDOWS), random));
    for (is_in_state, longest_s, share) in STATES {
        for piece in 0..OF_ONE_STATE {
            add(&mostly(labels, is_in_state, piece, length), longest_s, quota(share, OF_ONE_STATE), random);
        }
    }
    excerpts
}

/// A run of `pool` around a labelled epoch, as likely to be short as long.
fn window(
    pool: &[usize],
    labels: &[Option<Stage>],
    length: EpochLength,
    longest_s: f64,
    random: &mut ChaCha8Rng,
) -> Vec<usize> {
    let labelled: Vec<usize> = (0..pool.len()).filter(|&place| labels[pool[place]].is_some()).collect();
    let Some(&centre) = labelled.choose(random) else { return Vec::new() };
    let seconds = random.random_range(SHORTEST_S.ln()..longest_s.ln()).exp();
    let count = ((seconds / length.seconds()) as usize).clamp(1, pool.len());
    pool[centre.saturating_sub(count / 2).min(pool.len() - count)..][..count].to_vec()
}

/// The epochs spent in one state. By `kind` they are all such epochs, only those deep in a bout, or the
/// stretches where the state prevails with their brief interruptions.
fn mostly(labels: &[Option<Stage>], is_in_state: IsInState, kind: usize, length: EpochLength) -> Vec<usize> {
    let (reach_s, purity) = [(0.0, 1.0), (60.0, 1.0), (120.0, 1.0), (300.0, 0.75)][kind % 4];
    let in_state: Vec<f32> =
        labels.iter().map(|label| label.map_or(f32::NAN, |stage| f32::from(is_in_state(stage)))).collect();
    let share = running_mean(&in_state, (reach_s / length.seconds()) as usize);
    (0..labels.len()).filter(|&epoch| labels[epoch].is_some() && share[epoch] >= purity).collect()
}
