//! Recordings, scores and cohorts, to and from files.
//!
//! Reading is tolerant and says what it repaired, writing is strict and atomic, and what a file leaves
//! open comes back as a [`Question`].

mod cohort;
mod disk;
mod edf;
mod error;
mod export;
mod limits;
mod mat;
mod member;
mod recording;
mod resample;
mod scores;
mod store;
mod text;

pub use cohort::read_cohort;
pub use disk::{DataFolder, protect_inputs, write_atomically, write_bytes};
pub use edf::write_edf;
pub use error::{FileError, Question, UnknownCode};
pub use export::{Export, ExportFormat, FolderExport, write_scores_csv};
pub use member::{LoadOptions, load_member, load_member_with, scored_as};
pub use recording::{
    Description, Levels, OpenOptions, describe_recording, is_recording, list_recordings, open_recording,
    open_recording_with, read_annotations,
};
pub use resample::resample;
pub use scores::{
    Codes, Comparison, ImportOptions, Imported, compare_scores, import_scores, is_scores, labels_lacking,
    read_scores, scores_beside,
};
pub use store::{
    Notice, NoticeKind, Opened, RecordingState, Saved, ScoringStore, Summary, Work, read_work,
    recording_state, remembered_rate, saved_animals,
};
pub use text::{DateOrder, text_cell};
