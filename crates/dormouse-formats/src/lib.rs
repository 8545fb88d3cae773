//! Recordings, scores and cohorts, to and from files.
//!
//! Reading is tolerant and says what it repaired, writing is strict and atomic, and what a file leaves
//! open comes back as a [`Question`].
//!
//! A module imports only from those before it: `disk` and `text` (bytes and text), `edf`, `mat` and `rigs`
//! (containers), `store` (the scoring file), `scores`, `recording`, `protect`, `member`, `bids` and `cohort`,
//! `export`, `events`, `frame_times`, `join`.

mod bids;
mod bytes;
mod cohort;
mod cohort_sheet;
mod cohort_table;
mod disk;
mod edf;
mod error;
mod events;
mod export;
mod frame_times;
mod join;
mod labels;
mod layout;
mod limits;
mod mat;
mod member;
mod npy;
mod protect;
mod recording;
mod resample;
mod rigs;
mod scores;
mod store;
mod text;

pub use cohort::{read_cohort, read_cohort_with_warnings};
pub use cohort_sheet::CohortSheet;
pub use disk::{DataFolder, is_hidden, resolved, write_atomically, write_bytes};
pub use edf::write_edf;
pub use error::{FileError, Question, UnknownCode};
pub use events::{EventRow, events_file_name, is_events, read_events, write_events};
pub use export::{Export, ExportFormat, FolderExport, write_scores_csv};
pub use frame_times::{FrameTimes, read_frame_times};
pub use join::{JoinOptions, join_recordings};
pub use layout::{Column, ColumnRole, Layout, TimeUnit};
pub use member::{LoadOptions, load_member, load_member_with, reopen_recording, scored_as};
pub use protect::protect_inputs;
pub use recording::{
    Description, Growth, Levels, OpenOptions, consecutive_parts, describe_recording, is_recording, is_scores,
    list_recordings, open_recording, open_recording_with, parts_of, read_annotations,
};
pub use resample::resample;
pub use rigs::main_file;
pub use rigs::pvfs::EmbeddedVideo;
pub use scores::{
    Blanks, Codes, Comparison, ImportOptions, Imported, TablePreview, UsedCode, compare_scores,
    holds_sirenia_scores, import_scores, labels_lacking, preview_table, read_scores, scores_beside,
};
pub use store::{
    KeptVersion, Notice, NoticeKind, Opened, RecordingState, Saved, SavedScoring, ScoringStore, Summary,
    blind_state, kept_versions, read_work, recording_state, remembered_rate, saved_animals, second_scorers,
};
pub use text::{DateOrder, text_cell};

#[deprecated(note = "renamed to `SavedScoring`")]
pub type Work = SavedScoring;
