//! Which files of a folder are consecutive parts of one recording.
//!
//! Their names differ in numbers only, they have the same channels, and each starts as the one before ends. A rig
//! writes such a series for each of its animals at once, so a file goes with the nearest name among those before it.

use std::path::{Path, PathBuf};

use super::order::{CLOCK_STEP_S, Timing};
use super::{match_channels, open_part};
use crate::disk;
use crate::error::Fault;
use crate::recording::{Kind, kind_of};

/// A rig can take some seconds to begin its next file.
const MAX_GAP_S: f64 = 120.0;

pub(super) fn numbers_in(path: &Path) -> Vec<String> {
    let stem = disk::file_stem(path);
    stem.split(|c: char| !c.is_ascii_digit()).filter(|digits| !digits.is_empty()).map(str::to_owned).collect()
}

/// The name without its numbers, but for one that names the animal, as in `m12_0900`.
fn pattern(path: &Path) -> String {
    const MAX_ANIMAL_DIGITS: usize = 4;
    let name = disk::file_name(path).to_lowercase();
    let before = name.split(|c: char| c.is_ascii_digit()).next().unwrap_or_default();
    let is_time = ["day", "night", "part", "hour", "file"].iter().any(|word| before.ends_with(word));
    let animal = match &numbers_in(path)[..] {
        [first, _, ..]
            if before.ends_with(char::is_alphabetic) && !is_time && first.len() <= MAX_ANIMAL_DIGITS =>
        {
            first.clone()
        }
        _ => String::new(),
    };
    animal + &name.replace(|c: char| c.is_ascii_digit(), "")
}

fn distance(a: &Timing, b: &Timing) -> usize {
    numbers_in(&a.path).iter().zip(numbers_in(&b.path)).filter(|(a, b)| *a != b).count()
}

/// Whether the file opens at once, whatever its length.
pub(crate) fn is_read_in_place(path: &Path) -> Result<bool, Fault> {
    Ok(matches!(kind_of(path)?, Kind::Edf | Kind::Rig))
}

fn could_be_part(path: &Path) -> bool {
    is_read_in_place(path) == Ok(true) && crate::rigs::main_file(path) == path
}

/// The file itself, and the others of its folder that could be of its series and are not `known`.
fn candidates(path: &Path, known: &[PathBuf]) -> Option<(Timing, Vec<Timing>)> {
    if !could_be_part(path) {
        return None;
    }
    let own = open_part(path, None).ok()?;
    let own_pattern = pattern(path);
    let known: std::collections::HashSet<_> = known.iter().map(|known| known.file_name()).collect();
    let mut others = Vec::new();
    for other in disk::files_in(disk::folder_of(path)).ok()? {
        let other = path.with_file_name(other.file_name()?);
        if other != path
            && pattern(&other) == own_pattern
            && !known.contains(&other.file_name())
            && could_be_part(&other)
            && let Ok(recording) = open_part(&other, None)
            && match_channels(&own.channels, &recording).is_ok()
        {
            others.push(Timing::of(other, &recording));
        }
    }
    Some((Timing::of(path.to_owned(), &own), others))
}

/// `None` unless `later` starts once `earlier` has ended.
fn gap_between(earlier: &Timing, later: &Timing) -> Option<f64> {
    earlier.gap_before(later).filter(|&gap_s| gap_s >= -CLOCK_STEP_S && earlier.start != later.start)
}

fn follows(earlier: &Timing, later: &Timing) -> bool {
    gap_between(earlier, later).is_some_and(|gap_s| gap_s <= MAX_GAP_S)
}

/// The one of `others` that `touches` it, unless that could as well belong to a file recorded at the same time.
fn neighbour(own: &Timing, others: &[Timing], touches: impl Fn(&Timing, &Timing) -> bool) -> Option<usize> {
    let is_simultaneous = |other: &&Timing| {
        let (earlier, later) = if other.start < own.start { (*other, own) } else { (own, *other) };
        earlier.gap_before(later).is_some_and(|gap_s| gap_s < -CLOCK_STEP_S)
    };
    let mut touching: Vec<usize> = (0..others.len()).filter(|&index| touches(own, &others[index])).collect();
    touching.retain(|&index| {
        let next = &others[index];
        others.iter().filter(is_simultaneous).all(|rival| distance(rival, next) > distance(own, next))
    });
    // Where files are short, the next but one is near enough too.
    let is_beyond = |far: usize| touching.iter().any(|&near| touches(&others[near], &others[far]));
    let mut nearest: Vec<usize> = touching.iter().copied().filter(|&index| !is_beyond(index)).collect();
    nearest.sort_by_key(|&index| distance(own, &others[index]));
    match nearest[..] {
        [best, second, ..] if distance(own, &others[best]) == distance(own, &others[second]) => None,
        _ => nearest.first().copied(),
    }
}

/// The files beside `path` that make one recording with it, in order and with `path` among them. Empty if it stands
/// alone. Files that have no start time are never taken for parts.
pub fn consecutive_parts(path: &Path) -> Vec<PathBuf> {
    let Some((own, mut others)) = candidates(path, &[]) else { return Vec::new() };
    let mut series = vec![own];
    while let Some(index) = neighbour(&series[0], &others, |own, other| follows(other, own)) {
        series.insert(0, others.swap_remove(index));
    }
    while let Some(index) = neighbour(&series[series.len() - 1], &others, follows) {
        series.push(others.swap_remove(index));
    }
    if series.len() == 1 { Vec::new() } else { series.into_iter().map(|part| part.path).collect() }
}

/// The `last` part as it is now, and the one that has arrived right after it.
pub(crate) fn next_part(last: &Path, known: &[PathBuf]) -> Option<(Timing, Timing)> {
    successor(last, known, follows)
}

/// The next file of the series, however long after the `last` part it starts.
pub(crate) fn later_file(last: &Path, known: &[PathBuf]) -> Option<PathBuf> {
    successor(last, known, |earlier, later| gap_between(earlier, later).is_some())
        .map(|(_, later)| later.path)
}

fn successor(
    last: &Path,
    known: &[PathBuf],
    touches: fn(&Timing, &Timing) -> bool,
) -> Option<(Timing, Timing)> {
    let (_, mut others) = candidates(last, known)?;
    // The rig may have finished the last part while the others were being opened.
    let own = Timing::of(last.to_owned(), &open_part(last, None).ok()?);
    let next = others.swap_remove(neighbour(&own, &others, touches)?);
    Some((own, next))
}
