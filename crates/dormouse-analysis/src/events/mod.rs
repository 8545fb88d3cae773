//! Finding and measuring events.
//!
//! A [`Detector`] is one file here and one entry in [`DETECTORS`]. `input` settles what it is to search, `blocks`
//! reads an EEG for it, and `list` sets what it finds beside what people marked.

mod blocks;
mod detector;
mod eye_movements;
mod input;
mod list;
mod microarousals;
mod slow_waves;
mod spindles;
mod trains;

pub use detector::{Detector, Setting};
pub(crate) use eye_movements::KEY as EYE_MOVEMENTS;
pub use list::{EventList, Found};

use dormouse_core::{EpochGrid, EventKind, Lead, Progress, Species};

use crate::Error;
use crate::figure::Colour;

pub(crate) const SCALE_KEY: &str = input::SCALE.key;

pub const DETECTORS: &[Detector] = &[
    spindles::DETECTOR,
    slow_waves::DETECTOR,
    microarousals::DETECTOR,
    eye_movements::DETECTOR,
    trains::DETECTOR,
];

/// For kinds that only people mark.
const SPARE_COLOURS: [Colour; 5] =
    [[0xA6, 0x76, 0x1D], [0x66, 0xA6, 0x1E], [0xE7, 0x29, 0x8A], [0xC9, 0xB4, 0x00], [0xE0, 0x4B, 0x4B]];

impl Detector {
    pub fn of(kind: &EventKind) -> Option<&'static Self> {
        DETECTORS.iter().find(|detector| detector.key == kind.key())
    }
}

/// A kind's name for people.
pub fn title(kind: &EventKind) -> String {
    let capitalised = || {
        let mut letters = kind.key().chars();
        letters.next().into_iter().flat_map(char::to_uppercase).chain(letters).collect()
    };
    Detector::of(kind).map_or_else(capitalised, |detector| detector.title.to_owned())
}

pub fn colour(kind: &EventKind) -> Colour {
    let spare = || SPARE_COLOURS[kind.key().bytes().map(usize::from).sum::<usize>() % SPARE_COLOURS.len()];
    Detector::of(kind).map_or_else(spare, |detector| detector.colour)
}

/// Sorts kinds as they are shown: the detectors' in their order, and then people's own. Each stays once.
pub fn sort(kinds: &mut Vec<EventKind>) {
    let place =
        |kind: &EventKind| DETECTORS.iter().position(|own| own.key == kind.key()).unwrap_or(usize::MAX);
    kinds.sort_by_key(|kind| (place(kind), kind.clone()));
    kinds.dedup();
}

/// When each of the eye movements that the detector finds begins, in seconds and in order.
pub fn eye_movements(
    lead: &Lead,
    grid: EpochGrid,
    species: Species,
    progress: &Progress,
) -> Result<Vec<f64>, Error> {
    let found =
        eye_movements::in_lead(lead, grid, &eye_movements::DETECTOR.usual_settings(species), progress)?;
    Ok(found.spans.iter().map(|span| span.onset_s).collect())
}
