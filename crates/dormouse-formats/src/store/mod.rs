//! The scoring file, `NAME.dormouse.json`, and all that keeps the work in it from being lost.
//!
//! `place` says where the file is, `side` keeps its lock and its backups, and `stored` is its format. `disk_state` reads what is
//! there, and `fingerprint` checks that it belongs to this recording. [`ScoringStore`] saves, through `merge` if
//! someone else has saved meanwhile. `state` answers questions of a folder's listing from the file's head alone, and
//! `versions` keeps and lists earlier versions.

mod disk_state;
mod fingerprint;
mod merge;
mod place;
mod side;
mod state;
mod stored;
mod versions;

use std::fmt;
use std::path::{Path, PathBuf};

use dormouse_core::{Edit, Recording, Scoring, Setup, Viewing};

use self::disk_state::{Backup, Contents, DiskState};
use self::fingerprint::Fingerprint;
use self::place::Places;
pub(crate) use self::place::name_part;
use self::side::Lock;
pub use self::state::{
    RecordingState, Summary, blind_state, recording_state, remembered_rate, saved_animals, second_scorers,
};
use self::stored::{Head, Stored};
pub(crate) use self::stored::{is_scoring_file, read_scoring};
pub use self::versions::{KeptVersion, kept_versions};
use crate::disk::DataFolder;
use crate::error::{FileError, Result};

/// All that is saved of one animal's scoring.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct SavedScoring {
    pub setup: Setup,
    pub scoring: Scoring,
    /// Who is scoring; may be empty.
    pub scorer: String,
    pub viewing: Viewing,
    /// Whether someone has marked the review as finished.
    pub done: bool,
}

impl SavedScoring {
    pub fn new(setup: Setup, scoring: Scoring) -> Self {
        Self { setup, scoring, scorer: String::new(), viewing: Viewing::default(), done: false }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum NoticeKind {
    /// The scoring file could not be read.
    Damaged,
    /// Work was found in the data folder.
    Rescued,
    /// The recording is not the one that was scored.
    Replaced,
    /// The recording has grown or shrunk.
    Resized,
    /// Another window or batch run saved changes, and they were kept.
    Merged,
    /// Another window or batch run decided otherwise on the same epochs.
    Conflict,
    /// A version that was about to be overwritten has been kept under another name.
    KeptCopy,
    /// A version could not be added to the history.
    NotKept,
    /// The work is saved, but without a lock or a last good copy.
    Unguarded,
}

/// Something that the user should know about a scoring file.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Notice {
    pub kind: NoticeKind,
    pub text: String,
}

impl fmt::Display for Notice {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.text)
    }
}

#[derive(Debug)]
#[non_exhaustive]
pub struct Opened {
    pub store: ScoringStore,
    /// The saved work, on as many epochs as the recording has now.
    pub work: Option<SavedScoring>,
    /// Work that was done on another recording of this name, for the user to take or leave.
    pub earlier: Option<SavedScoring>,
    pub notices: Vec<Notice>,
}

#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Saved {
    pub path: PathBuf,
    /// A warning, for as long as work goes to the data folder instead of beside the recording.
    pub diverted: Option<String>,
    /// What others saved and the given work lacks. The file keeps it whether or not this is applied.
    pub incoming: Option<Edit>,
    pub notices: Vec<Notice>,
}

/// Saves one animal's work.
///
/// A save writes only what changed since the save before onto what is in the file by then, so windows and
/// batch runs can share a recording. Whatever cannot be merged is first kept under another name.
#[derive(Debug)]
pub struct ScoringStore {
    places: Places,
    recording: Recording,
    fingerprint: Fingerprint,
    /// The digest of the recording's first bytes, taken while its drive is still there.
    head: String,
    /// The files as they were last read or written, and the scoring that they hold.
    contents: Contents,
    on_disk: Option<SavedScoring>,
    /// Versions to keep before anything is overwritten.
    backups: Vec<Backup>,
    /// The work as the caller last had it.
    submitted: Option<SavedScoring>,
    /// The work as it was opened and when that was saved, until it has gone into the history.
    last_sitting: Option<(SavedScoring, Option<String>)>,
    /// What saves have had to do without, each said once.
    lacking: Vec<&'static str>,
}

/// The saved work, without writing anything. A scoring of a replaced recording is an error here.
pub fn read_work(
    recording_path: &Path,
    recording: &Recording,
    animal: Option<&str>,
    data: &DataFolder,
) -> Result<Option<SavedScoring>> {
    read_work_noting(recording_path, recording, animal, data).map(|(work, _)| work)
}

pub(crate) fn read_work_noting(
    recording_path: &Path,
    recording: &Recording,
    animal: Option<&str>,
    data: &DataFolder,
) -> Result<(Option<SavedScoring>, Vec<Notice>)> {
    let places = Places::resolve(recording_path, animal, data);
    let state = DiskState::of(&places, &Contents::read(&places)?, recording)?;
    let is_fatal = |notice: &&Notice| matches!(notice.kind, NoticeKind::Damaged | NoticeKind::Replaced);
    match state.notices.iter().find(is_fatal) {
        Some(notice) if state.work.is_none() => Err(FileError::new(recording_path, notice)),
        _ => Ok((state.work.map(|work| disk_state::fitted(work, recording)), state.notices)),
    }
}

impl ScoringStore {
    /// Fails, and touches nothing, if the scoring file is of a newer version or cannot be opened.
    /// Writes only to set a damaged file aside and put the last good one in its place.
    pub fn open(
        recording_path: &Path,
        recording: &Recording,
        animal: Option<&str>,
        data: &DataFolder,
    ) -> Result<Opened> {
        Self::open_at(Places::resolve(recording_path, animal, data), recording_path, recording)
    }

    /// As [`Self::open`], for the file that a second scorer has to themselves.
    pub fn open_second(
        recording_path: &Path,
        recording: &Recording,
        animal: Option<&str>,
        scorer: &str,
        data: &DataFolder,
    ) -> Result<Opened> {
        Self::open_at(
            Places::of_scorer(recording_path, animal, Some(scorer), data),
            recording_path,
            recording,
        )
    }

    fn open_at(places: Places, recording_path: &Path, recording: &Recording) -> Result<Opened> {
        let contents = Contents::read(&places)?;
        let DiskState { work: on_disk, earlier, mut notices, backups } =
            DiskState::of(&places, &contents, recording)?;
        let fingerprint =
            Fingerprint::of(recording).map_err(|error| FileError::new(recording_path, error))?;
        let work = on_disk.clone().map(|work| disk_state::fitted(work, recording));
        let (recording, head) = (recording.clone(), place::head_digest(recording_path));
        let saved = contents
            .rescued
            .as_ref()
            .or(contents.beside.as_ref())
            .and_then(|bytes| Some(Head::decode(bytes).ok()?.saved));
        let mut store = Self {
            last_sitting: work.clone().map(|work| (work, saved)),
            places,
            recording,
            fingerprint,
            head,
            contents,
            on_disk,
            backups,
            submitted: work.clone(),
            lacking: Vec::new(),
        };
        if let Some(damage) = notices.iter_mut().find(|notice| notice.kind == NoticeKind::Damaged) {
            // If this fails, the first save tries again before it overwrites anything.
            for kept in store.repair(work.as_ref()).unwrap_or_default() {
                damage.text = format!("{damage} {kept}");
            }
        }
        Ok(Opened { store, work, earlier, notices })
    }

    fn repair(&mut self, last_good: Option<&SavedScoring>) -> Result<Vec<Notice>> {
        if let Some(work) = last_good {
            return self.save(work).map(|saved| saved.notices);
        }
        let _lock = self.places.beside.lock();
        if Contents::read(&self.places)? != self.contents {
            return Ok(Vec::new());
        }
        let notices = self.write_backups()?;
        self.places.beside.remove();
        self.places.rescued.remove();
        self.contents = Contents::read(&self.places)?;
        Ok(notices)
    }

    /// From now on, work is saved as that of `recording`, which the one it was opened for has grown to.
    pub fn follow(&mut self, recording: &Recording) -> Result<()> {
        self.fingerprint =
            Fingerprint::of(recording).map_err(|error| FileError::new(&self.places.recording, error))?;
        self.recording = recording.clone();
        Ok(())
    }

    /// The scoring file beside the recording.
    pub fn path(&self) -> &Path {
        &self.places.beside.file
    }

    /// Adds `work` to the history, as before a sweeping change.
    pub fn keep(&mut self, work: &SavedScoring, reason: &str) -> Result<()> {
        self.add_version(work, reason, None)?;
        self.last_sitting.take_if(|(last, _)| merge::difference(&last.scoring, &work.scoring).is_none());
        Ok(())
    }

    fn add_version(&self, work: &SavedScoring, reason: &str, saved: Option<String>) -> Result<()> {
        let mut stored = Stored::of(work, &self.fingerprint, &self.recording);
        stored.head.kept = Some(reason.to_owned());
        stored.head.saved = saved.unwrap_or(stored.head.saved);
        let add = |place| versions::add(place, &stored, &work.scoring);
        if self.places.recording.exists() && add(&self.places.beside).is_ok() {
            Ok(())
        } else {
            add(&self.places.rescued)
        }
    }

    /// Keeps the work as it was opened, once `work` is about to change something of it that cannot be had again.
    fn keep_last_sitting(&mut self, work: &SavedScoring) -> Result<()> {
        let model =
            |work: &SavedScoring| work.scoring.prediction().map(|prediction| prediction.model.clone());
        let is_due = |(last, _): &mut (SavedScoring, _)| {
            let has_other_model = model(last).is_some() && model(last) != model(work);
            has_other_model
                || last.scoring.has_handwork() && merge::difference(&last.scoring, &work.scoring).is_some()
        };
        match self.last_sitting.take_if(is_due) {
            // A change of epoch length keeps a copy of its own.
            Some((last, _))
                if last.scoring.grid().length != work.scoring.grid().length
                    && last.scoring.has_handwork() =>
            {
                Ok(())
            }
            Some((last, saved)) => self.add_version(&last, "End of a sitting", saved),
            None => Ok(()),
        }
    }

    /// Returns when the work is on a disk: beside the recording, or else in the data folder.
    pub fn save(&mut self, work: &SavedScoring) -> Result<Saved> {
        let mut notices = Vec::new();
        if let Err(error) = self.keep_last_sitting(work) {
            let text = format!("The last sitting's scoring could not be kept in the history: {error}");
            notices.push(Notice { kind: NoticeKind::NotKept, text });
        }
        let mut saved = match self.save_beside(work, &mut notices) {
            Ok(saved) => saved,
            Err(obstacle) => self.save_rescued(work, &obstacle, &mut notices).map_err(|error| {
                let cause = format!("the work is NOT saved: {}; nor can it go to {error}", obstacle.cause());
                FileError::new(self.path(), cause)
            })?,
        };
        self.submitted = Some(work.clone());
        saved.notices = notices;
        Ok(saved)
    }

    fn save_beside(&mut self, work: &SavedScoring, notices: &mut Vec<Notice>) -> Result<Saved> {
        // A drive that is gone can leave an empty folder of the same name, where the work would be hidden.
        if !self.places.recording.exists() {
            return Err(FileError::new(self.path(), "the recording is no longer there"));
        }
        let lock = self.places.beside.lock()?;
        let _rescue_lock = self.places.rescued.file.exists().then(|| self.places.rescued.lock());
        let mut contents = Contents::read(&self.places)?;
        if contents != self.contents {
            // The file may by now belong to a recording whose name differs in its extension only.
            self.places = self.places.again();
            contents = Contents::read(&self.places)?;
        }
        self.reread(contents, notices)?;
        let (merged, incoming) = self.merge(work, notices)?;
        let bytes = Stored::of(&merged, &self.fingerprint, &self.recording).to_bytes();
        if !self.places.beside.write(&bytes)? {
            self.note_lacking(
                "no last good copy can be kept beside it, so damage to the file could not be mended",
                notices,
            );
        }
        if matches!(lock, Lock::Unavailable) {
            self.note_lacking(
                "it cannot be locked on this drive, so two people should not score it at the same time",
                notices,
            );
        }
        self.places.rescued.remove();
        self.contents = Contents { beside: Some(bytes), rescued: None };
        self.on_disk = Some(merged);
        Ok(Saved { path: self.path().to_owned(), diverted: None, incoming, notices: Vec::new() })
    }

    fn note_lacking(&mut self, what: &'static str, notices: &mut Vec<Notice>) {
        if !self.lacking.contains(&what) {
            self.lacking.push(what);
            let text = format!("{} is saved, but {what}.", crate::disk::file_name(self.path()));
            notices.push(Notice { kind: NoticeKind::Unguarded, text });
        }
    }

    fn save_rescued(
        &mut self,
        work: &SavedScoring,
        obstacle: &FileError,
        notices: &mut Vec<Notice>,
    ) -> Result<Saved> {
        let rescued = self.places.rescued.clone();
        rescued.create_folder()?;
        let _lock = rescued.lock()?;
        let contents = Contents { beside: self.contents.beside.clone(), rescued: rescued.read()? };
        self.reread(contents, notices)?;
        let (merged, incoming) = self.merge(work, notices)?;
        let stored = Stored::of(&merged, &self.fingerprint, &self.recording);
        let bytes =
            stored.rescued(&self.places.recording, &self.head, self.contents.beside.as_deref()).to_bytes();
        rescued.write(&bytes)?;
        self.contents.rescued = Some(bytes);
        self.on_disk = Some(merged);
        let warning = format!(
            "{} cannot be saved beside its recording: {}. The work is safe in {}, and will be found when the recording is opened again.",
            crate::disk::file_name(self.path()),
            obstacle.cause().trim_start_matches("cannot write it: "),
            rescued.file.display()
        );
        Ok(Saved { path: rescued.file, diverted: Some(warning), incoming, notices: Vec::new() })
    }

    /// Takes in what others have written since we last looked.
    fn reread(&mut self, contents: Contents, notices: &mut Vec<Notice>) -> Result<()> {
        if contents == self.contents {
            return Ok(());
        }
        let state = DiskState::of(&self.places, &contents, &self.recording)?;
        let is_damaged = state.notices.iter().any(|notice| notice.kind == NoticeKind::Damaged);
        self.backups.extend(state.backups);
        self.contents = contents;
        // After a file was deleted or damaged, what we last wrote is the best there is.
        if !is_damaged && let Some(theirs) = state.work {
            if self
                .on_disk
                .as_ref()
                .is_none_or(|ours| merge::difference(&ours.scoring, &theirs.scoring).is_some())
            {
                let text = "Another window or a batch run has saved this scoring too. Its changes are kept."
                    .to_owned();
                notices.push(Notice { kind: NoticeKind::Merged, text });
            }
            self.on_disk = Some(theirs);
        }
        Ok(())
    }

    /// What to write, and what the caller lacks of it. Keeps every version that writing it would lose.
    fn merge(
        &mut self,
        work: &SavedScoring,
        notices: &mut Vec<Notice>,
    ) -> Result<(SavedScoring, Option<Edit>)> {
        let mut merged = work.clone();
        if let Some(on_disk) = &self.on_disk {
            let outcome = merge::merge(self.submitted.as_ref(), work, on_disk);
            if let Some(loss) = outcome.loss {
                let bytes = Stored::of(on_disk, &self.fingerprint, &self.recording).to_bytes();
                self.backups.push(Backup::of(loss, bytes));
            }
            merged = outcome.work;
        }
        notices.extend(self.write_backups()?);
        let incoming = merge::difference(&work.scoring, &merged.scoring);
        Ok((merged, incoming))
    }

    fn write_backups(&mut self) -> Result<Vec<Notice>> {
        let mut notices = Vec::new();
        while let Some(backup) = self.backups.last() {
            let beside = self.places.recording.exists().then_some(&self.places.beside);
            let path = beside.and_then(|place| place.keep(backup).ok()).map_or_else(
                || self.places.rescued.create_folder().and_then(|()| self.places.rescued.keep(backup)),
                Ok,
            )?;
            notices.push(Notice {
                kind: backup.kind,
                text: format!("{} is kept as {}.", backup.what, path.display()),
            });
            self.backups.pop();
        }
        Ok(notices)
    }
}
