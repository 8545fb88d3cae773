//! Pieces of a recording to train on as if each were a whole recording.
//!
//! Features compare an epoch with the rest of its recording. A classifier that saw only whole days would find a
//! third of any recording asleep; one that also sees short, sleepless and sleepy pieces does not.

use dormouse_core::{EpochLength, Stage};
use rand::RngExt;
use rand::seq::{IndexedRandom, SliceRandom};
use rand_chacha::ChaCha8Rng;

use crate::model::MAX_NAP_S;
use crate::series::running_mean;

/// The whole recording is shown this many times, each through another rig's filters.
const WHOLES: usize = 12;

/// What a recording is as a whole is learned from one example for each excerpt, so there are many, of few rows each.
const ROWS_PER_EXCERPT: usize = 12;
const EXCERPTS: std::ops::RangeInclusive<usize> = 48..=320;

const SHORTEST_S: f64 = 600.0;
const LONGEST_WINDOW_S: f64 = 6.0 * 3600.0;
const SHORTEST_NAP_S: f64 = 900.0;

type IsInState = fn(Stage) -> bool;

/// Wake, sleep, and sleep without REM: each with its longest excerpt in seconds, and its share of the excerpts.
const STATES: [(IsInState, f64, f32); 3] = [
    (|stage| !stage.is_sleep(), 4.0 * 3600.0, 0.12),
    (Stage::is_sleep, 2.0 * 3600.0, 0.08),
    (|stage| stage.is_sleep() && stage != Stage::Rem, 3600.0, 0.08),
];

pub(super) struct Excerpt {
    /// In order of time.
    pub epochs: Vec<usize>,
    /// Places in `epochs` that become examples. All have labels.
    pub rows: Vec<usize>,
}

/// Excerpts that together give about `rows` examples, of which `whole_share` come from the whole recording. The
/// others are windows of it, and pieces of its wake and its sleep.
pub(super) fn excerpts(
    labels: &[Option<Stage>],
    length: EpochLength,
    (rows, whole_share): (usize, f32),
    random: &mut ChaCha8Rng,
) -> Vec<Excerpt> {
    let all: Vec<usize> = (0..labels.len()).collect();
    let mut labelled = places(&all, labels, |_| true);
    labelled.shuffle(random);
    let of_wholes = (rows as f32 * whole_share).ceil() as usize;
    let wholes = labelled.chunks(of_wholes.div_ceil(WHOLES).max(1)).take(WHOLES);
    let mut excerpts: Vec<Excerpt> =
        wholes.map(|rows| Excerpt { epochs: all.clone(), rows: rows.to_vec() }).collect();

    let (count, quota) = count_and_quota(rows - of_wholes, length);
    let mut add = |pool: &[usize], is_centre: IsInState, longest_s: f64, share: f32| {
        let centres = places(pool, labels, is_centre);
        for _ in 0..(share * count as f32).round() as usize {
            excerpts.extend(window(
                pool,
                &centres,
                labels,
                epochs_between(SHORTEST_S, longest_s, length, random),
                quota,
                random,
            ));
        }
    };
    let of_windows = 1.0 - STATES.iter().map(|(_, _, share)| share).sum::<f32>();
    add(&all, |_| true, LONGEST_WINDOW_S, of_windows * 2.0 / 3.0);
    // Many labs record only while their animals mostly sleep.
    add(&all, Stage::is_sleep, LONGEST_WINDOW_S, of_windows / 3.0);
    for (is_in_state, longest_s, share) in STATES {
        (0..4).for_each(|kind| {
            add(&mostly(labels, is_in_state, kind, length), |_| true, longest_s, share / 4.0)
        });
    }
    excerpts
}

/// Naps cut from a night, which together give about `rows` examples. Half of them lie around each stage equally often,
/// since a nap, or an excerpt chosen for study, may be of any.
pub(super) fn naps(
    labels: &[Option<Stage>],
    length: EpochLength,
    rows: usize,
    random: &mut ChaCha8Rng,
) -> Vec<Excerpt> {
    let all: Vec<usize> = (0..labels.len()).collect();
    let anywhere = places(&all, labels, |_| true);
    let stages: std::collections::BTreeSet<Stage> = labels.iter().flatten().copied().collect();
    let by_stage: Vec<Vec<usize>> =
        stages.into_iter().map(|stage| places(&all, labels, |own| own == stage)).collect();
    let (count, quota) = count_and_quota(rows, length);
    let nap = |index: usize| {
        let centres = by_stage.get(index % (2 * by_stage.len()).max(1)).unwrap_or(&anywhere);
        window(
            &all,
            centres,
            labels,
            epochs_between(SHORTEST_NAP_S, MAX_NAP_S, length, random),
            quota,
            random,
        )
    };
    (0..count).filter_map(nap).collect()
}

/// The number of excerpts, and of the examples from each. An excerpt of short epochs costs more.
fn count_and_quota(rows: usize, length: EpochLength) -> (usize, usize) {
    let affordable = (*EXCERPTS.end() as f64 * (length.seconds() / 30.0).min(1.0).sqrt()) as usize;
    let count = (rows / ROWS_PER_EXCERPT).min(affordable).max(*EXCERPTS.start());
    (count, rows.div_ceil(count))
}

/// The places in `pool` of the epochs with a label that is wanted.
fn places(pool: &[usize], labels: &[Option<Stage>], is_wanted: impl Fn(Stage) -> bool) -> Vec<usize> {
    (0..pool.len()).filter(|&place| labels[pool[place]].is_some_and(&is_wanted)).collect()
}

/// As likely to be short as long.
fn epochs_between(shortest_s: f64, longest_s: f64, length: EpochLength, random: &mut ChaCha8Rng) -> usize {
    (random.random_range(shortest_s.ln()..longest_s.ln()).exp() / length.seconds()) as usize
}

/// A run of `count` epochs of `pool` that holds one of `centres`, with up to `quota` examples.
fn window(
    pool: &[usize],
    centres: &[usize],
    labels: &[Option<Stage>],
    count: usize,
    quota: usize,
    random: &mut ChaCha8Rng,
) -> Option<Excerpt> {
    let centre = *centres.choose(random)?;
    let count = count.clamp(1, pool.len());
    let start = centre.saturating_sub(random.random_range(0..count)).min(pool.len() - count);
    let epochs = pool[start..][..count].to_vec();
    let rows = places(&epochs, labels, |_| true).sample(random, quota).copied().collect();
    Some(Excerpt { epochs, rows })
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
