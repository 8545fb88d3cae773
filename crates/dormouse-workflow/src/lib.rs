//! What a user does, written once for the window and the command line, which only ask and show.
//!
//! [`RecordingFile::open`] opens a recording, and its [`RecordingFile::setups`] say what is known or guessed of it.
//! With one of them, [`RecordingFile::load`] gives a [`Session`] to correct, score by an [`AutoScoring`] and save.
//! [`batch`] does that for a folder, [`CohortFile`] trains on many recordings, and [`library`] says which model is
//! meant. [`Parts`] makes one recording of several files, and a [`Follower`] keeps up with one that is still being written.
//! [`crash_log`] leaves word of a crash for the next start.

mod auto_scoring;
pub mod batch;
mod cohort;
pub mod crash_log;
mod following;
mod import;
pub mod library;
mod parts;
mod session;
mod setups;
mod sirenia;

pub use auto_scoring::{AutoScoring, Reference, reference_of};
pub use cohort::{CohortFile, MemberLabels};
pub use following::Follower;
pub use import::import_doubts;
pub use parts::Parts;
pub use session::{Earlier, Replaced, Session, is_reviewed};
pub use setups::{RecordingFile, RememberedSetup, Swap};
