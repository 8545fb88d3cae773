//! Recordings that are trained on or analysed together.

use std::collections::BTreeMap;
use std::path::PathBuf;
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
    /// Whether a cell of a further column says that the value is not known.
    pub fn is_unknown(value: &str) -> bool {
        ["", "na", "n/a", "nan"].iter().any(|blank| value.eq_ignore_ascii_case(blank))
    }
}
