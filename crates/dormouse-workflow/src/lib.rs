//! What a user does, written once for the window and the command line, which only ask and show.
//!
//! [`RecordingFile::open`] opens a recording, and its [`RecordingFile::setups`] say what is known or guessed of it.
//! With one of them, [`RecordingFile::load`] gives a [`Session`] to correct, score and save. [`batch`] does that for
//! a folder, [`CohortFile`] trains on many recordings, and [`library`] says which model is meant.

pub mod batch;
mod cohort;
pub mod library;
mod session;
mod setups;

pub use cohort::{CohortFile, MemberLabels};
pub use session::{Earlier, Replaced, Session, is_reviewed, predict};
pub use setups::{RecordingFile, RememberedSetup};
