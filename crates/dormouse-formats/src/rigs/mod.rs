//! The files that acquisition systems write, each format one entry in [`FORMATS`].
//!
//! A reader (`open_ephys`, `intan`, `spike2`, `brainvision` or `pvfs`) reads headers only. It says where each
//! channel's samples lie (`stored`) and when they were taken (`timeline`), and leaves its `events` to be read when
//! they are wanted. `unread` names the formats that are known but not read.

mod brainvision;
mod events;
mod intan;
mod open_ephys;
pub(crate) mod pvfs;
mod spike2;
pub(crate) mod stored;
pub(crate) mod timeline;
mod unread;

use std::path::{Path, PathBuf};

use dormouse_core::{Annotation, Progress, Recording};

use self::events::Events;
pub(crate) use self::open_ephys::recordings_in as recordings_below;
pub(crate) use self::unread::why_not_read;
use crate::disk;
use crate::error::Fault;

struct Format {
    /// Given any file of such a recording and its first bytes, the file that stands for the recording.
    main_file: fn(&Path, &[u8]) -> Option<PathBuf>,
    open: fn(&Path) -> Result<Opened, Fault>,
}

const FORMATS: [Format; 6] = [
    Format { main_file: intan::main_file, open: intan::open },
    Format { main_file: spike2::main_file, open: spike2::open },
    Format { main_file: pvfs::main_file, open: pvfs::open },
    Format { main_file: brainvision::main_file, open: brainvision::open },
    Format { main_file: open_ephys::legacy::main_file, open: open_ephys::legacy::open },
    Format { main_file: open_ephys::binary::main_file, open: open_ephys::binary::open },
];

type ReadEvents = Box<dyn FnOnce(&mut Events, &Progress) -> Result<(), Fault>>;

struct Opened {
    recording: Recording,
    read_events: ReadEvents,
}

/// A recording in one of the [`FORMATS`].
pub(crate) struct Rig {
    format: &'static Format,
    pub(crate) main_file: PathBuf,
}

impl Rig {
    /// The recording that this file is a part of, or that this folder is.
    pub(crate) fn of(path: &Path) -> Option<Self> {
        if path.join(intan::HEADER_FILE).is_file() {
            return Self::of(&path.join(intan::HEADER_FILE));
        } else if path.is_dir() {
            let [only] = <[PathBuf; 1]>::try_from(open_ephys::recordings_in(path)).ok()?;
            return Self::of(&only);
        } else if !path.is_file() || disk::is_apple_double(path) {
            return None;
        }
        let head = disk::head(path).unwrap_or_default();
        FORMATS.iter().find_map(|format| Some(Self { format, main_file: (format.main_file)(path, &head)? }))
    }

    pub(crate) fn open(&self) -> Result<Recording, Fault> {
        Ok((self.format.open)(&self.main_file)?.recording)
    }

    /// Digital lines, markers and comments, by onset.
    pub(crate) fn events(&self, progress: &Progress) -> Result<Vec<Annotation>, Fault> {
        let mut events = Events::default();
        let opened = (self.format.open)(&self.main_file)?;
        (opened.read_events)(&mut events, progress)?;
        Ok(events.finish(opened.recording.duration_s))
    }
}

/// The file that stands for a recording of several files, given any of them. The scoring is kept beside it.
/// Any other path is given back as it is.
pub fn main_file(path: &Path) -> PathBuf {
    Rig::of(path).map(|rig| rig.main_file).or_else(|| eeglab_set_of(path)).unwrap_or_else(|| path.to_owned())
}

/// The EEGLAB file whose samples these are.
pub(crate) fn eeglab_set_of(samples: &Path) -> Option<PathBuf> {
    Some(samples.with_extension("set")).filter(|set| has_extension(samples, &["fdt"]) && set.is_file())
}

/// Whether the file is named as a rig's bare samples are, whose first bytes can look like any header.
pub(crate) fn is_raw_samples(path: &Path) -> bool {
    has_extension(path, &["dat", "eeg"]) && Rig::of(path).is_some()
}

fn has_extension(path: &Path, extensions: &[&str]) -> bool {
    path.extension().is_some_and(|own| extensions.iter().any(|extension| own.eq_ignore_ascii_case(extension)))
}
