//! EDF, EDF+ and BDF. Opening reads the `header` and finds the gaps (`timeline`); `samples` and `annotations`
//! are read on demand. `write` makes strict EDF+, and `copy` gives a file other annotations.

mod annotations;
mod copy;
mod header;
mod samples;
mod start;
mod timeline;
mod write;

use std::fs::File;
use std::path::Path;
use std::sync::Arc;

use chrono::{NaiveDateTime, TimeDelta};
use dormouse_core::{Annotation, Body, Progress, Recording};

use self::header::Header;
pub(crate) use self::start::{UNKNOWN_START, has_unknown_date};
use self::timeline::Timeline;
pub(crate) use self::write::write_annotations;
pub use self::write::write_edf;
use crate::error::{Fault, refuse};
use crate::{disk, limits};

/// Words in the header's recording field by which we know our own files.
const SIMULATED: &str = "Dormouse_simulated";
const COPY: &str = "Dormouse_copy";

pub(crate) fn is_edf(head: &[u8]) -> bool {
    let version_fits =
        |version: &[u8]| version[0] == b'0' && version[1..].iter().all(|byte| b" \0".contains(byte));
    head.starts_with(b"\xFFBIOSEMI") || head.get(..8).is_some_and(version_fits)
}

/// An open file. Opening reads the header and a few records' timestamps, whatever the length.
pub(crate) struct Edf {
    file: File,
    name: String,
    header: Header,
    timeline: Timeline,
    repairs: Vec<String>,
}

impl Edf {
    pub(crate) fn open(path: &Path) -> Result<Self, Fault> {
        let (file, length) = disk::open(path)?;
        let mut repairs = Vec::new();
        let header = Header::read(&file, length, &mut repairs)?;
        if header.records == 0 {
            refuse!("the file holds a header but not one whole data record");
        }
        let timeline = Timeline::read(&file, &header, &mut repairs)?;
        limits::check_duration(timeline.duration_s())?;
        Ok(Self { file, name: disk::file_name(path), header, timeline, repairs })
    }

    /// False for a hypnogram: a file of annotations only.
    pub(crate) fn has_signals(&self) -> bool {
        self.header.channels().next().is_some()
    }

    /// Whether it is a copy of a recording that was exported with scores.
    pub(crate) fn is_copy(&self) -> bool {
        self.header.recording.contains(COPY)
    }

    /// Whether Dormouse wrote it.
    pub(crate) fn is_ours(&self) -> bool {
        self.header.recording.contains("Dormouse")
    }

    pub(crate) fn duration_s(&self) -> f64 {
        self.timeline.duration_s()
    }

    /// The time of the first sample.
    pub(crate) fn start(&self) -> Option<NaiveDateTime> {
        let offset = TimeDelta::microseconds((self.timeline.origin_s * 1e6).round() as i64);
        self.header.start?.checked_add_signed(offset)
    }

    /// By onset, in seconds from the first sample. This reads a part of every record.
    pub(crate) fn annotations(&self, progress: &Progress) -> Result<Vec<Annotation>, Fault> {
        annotations::read_all(&self.file, &self.header, self.timeline.origin_s, progress)
    }

    pub(crate) fn into_recording(self) -> Recording {
        let channels = self.header.channels().map(|signal| signal.channel(&self.header)).collect();
        let edf = Arc::new(self);
        let body = Body::Signals(edf.clone());
        let mut recording = Recording::new(&edf.name, edf.timeline.duration_s(), channels, body);
        recording.start = edf.start();
        recording.gaps = edf.timeline.gaps();
        recording.repairs.clone_from(&edf.repairs);
        recording.simulated = edf.header.recording.contains(SIMULATED);
        recording
    }
}
