//! Recordings that are trained on or analysed together.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use crate::{Recording, Scoring, Setup};

/// Where one scored recording is, and what is known of its subject. Nothing is opened until it is needed.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Member {
    pub recording: PathBuf,
    /// Without it, the scoring file beside the recording is used, or a power table's own stages.
    pub scores: Option<PathBuf>,
    /// Which animal, in a file that holds several.
    pub animal: Option<String>,
    /// The animal or person: the unit of validation and of statistics.
    pub subject: String,
    /// Further columns to group by, under their names in lower case.
    pub traits: BTreeMap<String, String>,
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Cohort {
    pub name: String,
    pub members: Vec<Member>,
}

/// A recording with all that is needed to score, train on or analyse it. Cloning is cheap.
#[derive(Clone, Debug)]
pub struct ScoredRecording {
    pub recording: Arc<Recording>,
    pub setup: Setup,
    pub scoring: Scoring,
}

impl Member {
    /// The last parts of `path`, as few as tell it from all `others`: `m1/eeg.edf` beside `m2/eeg.edf`.
    pub fn shortest_name(path: &Path, others: &[PathBuf]) -> String {
        let shared =
            |other: &PathBuf| path.iter().rev().zip(other.iter().rev()).take_while(|(a, b)| a == b).count();
        let count = 1 + others.iter().filter(|other| *other != path).map(shared).max().unwrap_or(0);
        let mut parts: Vec<_> = path.iter().rev().take(count).map(|part| part.to_string_lossy()).collect();
        parts.reverse();
        parts.join("/")
    }

    /// Whether a cell of a further column says that the value is not known.
    pub fn is_unknown(value: &str) -> bool {
        ["", "na", "n/a", "nan"].iter().any(|blank| value.eq_ignore_ascii_case(blank))
    }
}
