//! A recording in parts: a small `file` lists them, and their `samples` are read where they lie.
//!
//! `order` finds each part's place when they are joined, and `series` which files in a folder follow each other.

mod file;
mod order;
mod samples;
mod series;

use std::path::{Path, PathBuf};

use chrono::NaiveDateTime;
use dormouse_core::{Annotation, Channel, Progress, Recording, microvolts_in};

pub(crate) use self::file::is_joined;
pub use self::series::consecutive_parts;
pub(crate) use self::series::{is_read_in_place, later_file, next_part};
use super::{Kind, OpenOptions, kind_of};
use crate::disk;
use crate::error::{Fault, refuse};
use crate::text::listing;

/// The list of parts, in order.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Joined {
    pub(crate) parts: Vec<Part>,
    /// For parts that do not store their sampling rate.
    pub(crate) rate_hz: Option<f64>,
    /// Whether the parts were placed by their start times, so that further ones can be.
    pub(crate) by_time: bool,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Part {
    pub(crate) path: PathBuf,
    /// It is fixed when the part is joined, so that nothing that happens to one part moves the scores of another.
    pub(crate) onset_s: f64,
    /// As the part gave it then.
    pub(crate) start: Option<NaiveDateTime>,
}

/// Opens one part, and names it in any fault.
pub(crate) fn open_part(path: &Path, rate_hz: Option<f64>) -> Result<Recording, Fault> {
    if !path.exists() {
        refuse!(
            "its part {} is missing; keep the parts where they were when they were joined",
            path.display()
        );
    }
    let opened = kind_of(path).and_then(|kind| match kind {
        Kind::Joined => refuse!("it is itself a joined recording; give its parts"),
        Kind::PowerTable => refuse!("it is a power table, and only signals can be joined"),
        _ => super::open_native(path, &OpenOptions { rate_hz }),
    });
    opened.map_err(|fault| fault.within(&format!("the part {}", disk::file_name(path))))
}

/// Where a part has one of the recording's channels, and what brings its values to the recording's unit.
#[derive(Clone, Copy)]
struct Match {
    channel: usize,
    factor: f32,
}

/// The part's channels in the order of `channels`, if they are the same.
fn match_channels(channels: &[Channel], part: &Recording) -> Result<Vec<Match>, String> {
    let labels = |channels: &[Channel]| listing(channels.iter().map(|channel| channel.label.clone()));
    let others = || {
        format!("has the channels {}, and the first part has {}", labels(&part.channels), labels(channels))
    };
    if part.channels.len() != channels.len() {
        return Err(others());
    }
    let mut matches = Vec::new();
    for wanted in channels {
        let channel = part.channel_index(&wanted.label).ok_or_else(others)?;
        let Channel { label, unit, rate_hz, .. } = &part.channels[channel];
        if (rate_hz / wanted.rate_hz - 1.0).abs() > 1e-7 {
            return Err(format!(
                "samples channel \"{label}\" at {rate_hz} Hz, and the first part at {} Hz",
                wanted.rate_hz
            ));
        }
        let factor = match microvolts_in(unit).zip(microvolts_in(&wanted.unit)) {
            Some((own, wanted)) => (own / wanted) as f32,
            None if *unit == wanted.unit => 1.0,
            None => {
                return Err(format!(
                    "has channel \"{label}\" in \"{unit}\", and the first part in \"{}\"",
                    wanted.unit
                ));
            }
        };
        matches.push(Match { channel, factor });
    }
    Ok(matches)
}

fn shifted(annotations: Vec<Annotation>, by_s: f64) -> impl Iterator<Item = Annotation> {
    annotations
        .into_iter()
        .map(move |annotation| Annotation { onset_s: annotation.onset_s + by_s, ..annotation })
}

impl Joined {
    pub(crate) fn paths(&self) -> Vec<PathBuf> {
        self.parts.iter().map(|part| part.path.clone()).collect()
    }

    /// `finished` has those of the first parts, as far as they were read before, and gains those of all but the last.
    pub(crate) fn annotations(
        &self,
        finished: &mut Vec<Vec<Annotation>>,
        progress: &Progress,
    ) -> Result<Vec<Annotation>, Fault> {
        for (index, part) in self.parts.iter().enumerate().skip(finished.len()) {
            if kind_of(&part.path)? == Kind::Joined {
                refuse!("its part {} is itself a joined recording", disk::file_name(&part.path));
            }
            let own = super::annotations_of(&part.path, &progress.part(index, self.parts.len()))?;
            finished.push(shifted(own, part.onset_s).collect());
        }
        let all = finished.iter().flatten().take(crate::limits::ANNOTATIONS).cloned().collect();
        finished.pop();
        Ok(all)
    }
}

/// The parts that a file lists. None, unless it is a joined recording.
pub fn parts_of(path: &Path) -> Vec<PathBuf> {
    Joined::read(path).map(|joined| joined.paths()).unwrap_or_default()
}
