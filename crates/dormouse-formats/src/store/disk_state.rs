//! Reads the scoring file and its copy in the data folder into one scoring, without changing either.

use std::fs;

use dormouse_core::{Epoch, EpochGrid, Recording};

use super::fingerprint::Likeness;
use super::merge::{self, Loss};
use super::place::{Place, Places, digest};
use super::stored::{Stored, Unreadable};
use super::{Notice, NoticeKind, SavedScoring};
use crate::disk::file_name;
use crate::error::{FileError, Result};
use crate::resample::resample;

/// The bytes of the scoring file beside the recording, and of the one in the data folder.
#[derive(Debug, PartialEq, Eq)]
pub(super) struct Contents {
    pub(super) beside: Option<Vec<u8>>,
    pub(super) rescued: Option<Vec<u8>>,
}

impl Contents {
    /// A data folder that cannot be read holds nothing of ours, and must not stop work elsewhere.
    pub(super) fn read(places: &Places) -> Result<Self> {
        let rescued = if places.rescued.file.exists() { places.rescued.read()? } else { None };
        Ok(Self { beside: places.beside.read()?, rescued })
    }
}

/// A version that must be kept under another name before its file is overwritten.
#[derive(Debug)]
pub(super) struct Backup {
    pub(super) kind: NoticeKind,
    /// A word for the copy's name.
    pub(super) reason: &'static str,
    /// The subject of a sentence that ends "is kept as ...".
    pub(super) what: String,
    pub(super) bytes: Vec<u8>,
}

impl Backup {
    pub(super) fn of(loss: Loss, bytes: Vec<u8>) -> Self {
        let (kind, reason, what) = match loss {
            Loss::EpochLength(length) => {
                (NoticeKind::KeptCopy, "earlier", format!("The scoring in epochs of {length}"))
            }
            Loss::Conflicts(count) => {
                let epochs = if count == 1 { "1 epoch".to_owned() } else { format!("{count} epochs") };
                let what = format!(
                    "Another window or a batch run scored {epochs} differently. The later choice stands, and the other version"
                );
                (NoticeKind::Conflict, "conflict", what)
            }
        };
        Self { kind, reason, what, bytes }
    }
}

#[derive(Default)]
pub(super) struct DiskState {
    pub(super) work: Option<SavedScoring>,
    pub(super) earlier: Option<SavedScoring>,
    pub(super) notices: Vec<Notice>,
    pub(super) backups: Vec<Backup>,
}

impl DiskState {
    pub(super) fn of(places: &Places, contents: &Contents, recording: &Recording) -> Result<Self> {
        let mut state = Self::default();
        let rescued = state.take(&places.rescued, contents.rescued.as_deref(), recording)?;
        let Some((stored, rescued)) = rescued else {
            state.work =
                state.take(&places.beside, contents.beside.as_deref(), recording)?.map(|(_, work)| work);
            return Ok(state);
        };
        let based_on = stored.head.rescue.and_then(|rescue| rescue.based_on);
        let is_unchanged = contents.beside.as_deref().is_none_or(|bytes| Some(digest(bytes)) == based_on);
        // Even an unchanged file is looked at, for it may be one that must not be overwritten.
        let mut aside = Self::default();
        let beside = aside.take(&places.beside, contents.beside.as_deref(), recording)?;
        state.backups.append(&mut aside.backups);
        state.note(
            NoticeKind::Rescued,
            "Work that could not be saved beside the recording was found in the data folder.".to_owned(),
        );
        state.work = Some(match beside {
            Some((stored, beside)) if !is_unchanged => {
                let outcome = merge::merge(None, &rescued, &beside);
                state.backups.extend(outcome.loss.map(|loss| Backup::of(loss, stored.to_bytes())));
                state.note(
                    NoticeKind::Merged,
                    "The scoring beside the recording had changed meanwhile; both are merged.".to_owned(),
                );
                outcome.work
            }
            _ => rescued,
        });
        Ok(state)
    }

    fn note(&mut self, kind: NoticeKind, text: String) {
        self.notices.push(Notice { kind, text });
    }

    /// The work in one file, if it is of this recording.
    fn take(
        &mut self,
        place: &Place,
        bytes: Option<&[u8]>,
        recording: &Recording,
    ) -> Result<Option<(Stored, SavedScoring)>> {
        let Some(bytes) = bytes else { return Ok(None) };
        let Some((stored, work)) = self.decode(place, bytes)? else { return Ok(None) };
        let (name, fingerprint) = (&recording.name, &stored.head.recording.fingerprint);
        let (then_s, now_s) = (fingerprint.duration_s, recording.duration_s);
        match fingerprint.likeness(recording).map_err(|error| FileError::new(&place.file, error))? {
            Likeness::Same => {}
            Likeness::Grown => self.note(
                NoticeKind::Resized,
                format!("{name} has grown from {then_s} s to {now_s} s since it was scored. The new part is unscored."),
            ),
            Likeness::Shrunk => self.note(
                NoticeKind::Resized,
                format!("{name} has shrunk from {then_s} s to {now_s} s since it was scored. The scoring file keeps the rest."),
            ),
            Likeness::Other => {
                let file = file_name(&place.file);
                self.note(NoticeKind::Replaced, format!("{name} has other signals than when it was scored, so {file} is not used."));
                let what = "The scoring of the earlier recording of this name".to_owned();
                self.backups.push(Backup { kind: NoticeKind::KeptCopy, reason: "replaced", what, bytes: stored.to_bytes() });
                self.earlier = Some(fitted(work, recording));
                return Ok(None);
            }
        }
        Ok(Some((stored, work)))
    }

    /// The file, or its last good copy if it is damaged.
    fn decode(&mut self, place: &Place, bytes: &[u8]) -> Result<Option<(Stored, SavedScoring)>> {
        let cause = match Stored::decode(bytes) {
            Ok(decoded) => return Ok(Some(decoded)),
            Err(Unreadable::Damaged(cause)) => cause,
            Err(newer) => return Err(FileError::new(&place.file, newer)),
        };
        let mut last_good = None;
        for bytes in place.last_good().iter().filter_map(|copy| fs::read(copy).ok()) {
            match Stored::decode(&bytes) {
                Err(newer @ Unreadable::Newer(_)) => return Err(FileError::new(&place.file, newer)),
                decoded => last_good = last_good.or(decoded.ok()),
            }
        }
        let remedy = last_good.as_ref().map_or("There is no last good copy.".to_owned(), |(stored, _)| {
            format!("Its last good copy, saved {}, takes its place.", stored.head.saved.replace('T', " at "))
        });
        self.note(NoticeKind::Damaged, format!("{} is damaged ({cause}). {remedy}", file_name(&place.file)));
        let what = "The damaged file".to_owned();
        self.backups.push(Backup {
            kind: NoticeKind::Damaged,
            reason: "damaged",
            what,
            bytes: bytes.to_vec(),
        });
        Ok(last_good)
    }
}

/// The work on as many epochs as the recording has now.
pub(super) fn fitted(mut work: SavedScoring, recording: &Recording) -> SavedScoring {
    let grid = EpochGrid::covering(recording.duration_s, work.scoring.grid().length);
    work.scoring = resample(&work.scoring, grid);
    work.viewing.position = work.viewing.position.min(Epoch(grid.count.saturating_sub(1)));
    work
}
