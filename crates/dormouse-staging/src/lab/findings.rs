//! What the model lab found.

use std::collections::BTreeSet;
use std::fmt;
use std::path::PathBuf;

use dormouse_core::EpochLength;

use super::Importance;
use crate::{Evaluation, LearnerKind, Split};

/// What a finding helps to answer.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Question {
    Learners,
    Features,
    Channels,
}

/// One way of training, measured under one split.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Finding {
    pub question: Question,
    /// What sets it apart from the others of its question, such as `svm`, `Top 20` or `EMG`.
    pub name: String,
    /// `None` for a model that was judged as it is.
    pub learner: Option<LearnerKind>,
    pub split: Split,
    /// Or why it could not be run, in words for the user.
    pub outcome: Result<Evaluation, String>,
}

#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Findings {
    pub cohort: String,
    pub subjects: usize,
    pub epoch_length: EpochLength,
    /// Whether any of the recordings is.
    pub simulated: bool,
    pub seed: u64,
    /// If it was cancelled: how many of how many steps were done.
    pub stopped: Option<(usize, usize)>,
    pub findings: Vec<Finding>,
    /// If it was asked for.
    pub importance: Option<Result<Importance, String>>,
    /// What was left out, in words for the user.
    pub notes: Vec<String>,
    /// The files that were read.
    pub inputs: Vec<PathBuf>,
}

impl Question {
    pub const ALL: [Self; 3] = [Self::Learners, Self::Features, Self::Channels];
}

impl fmt::Display for Question {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Learners => "Learners",
            Self::Features => "Features",
            Self::Channels => "Channels",
        })
    }
}

impl Findings {
    /// Those that could be run.
    pub fn evaluations(&self) -> impl Iterator<Item = (&Finding, &Evaluation)> {
        self.findings.iter().filter_map(|finding| Some((finding, finding.outcome.as_ref().ok()?)))
    }

    /// What could not be run and why, each cause once.
    pub fn failures(&self) -> Vec<String> {
        let causes =
            distinct(self.findings.iter().filter_map(|finding| finding.outcome.as_ref().err().cloned()));
        let failure = |cause: String| {
            let own = self.findings.iter().filter(|finding| finding.outcome.as_ref().err() == Some(&cause));
            format!(
                "{} could not be run: {cause}",
                distinct(own.map(|finding| finding.name.clone())).join(", ")
            )
        };
        let ranking = self
            .importance
            .iter()
            .filter_map(|own| Some(format!("The features could not be ranked: {}", own.as_ref().err()?)));
        causes.into_iter().map(failure).chain(ranking).collect()
    }

    /// What could make the figures mislead, each once.
    pub fn cautions(&self) -> Vec<String> {
        let stopped = self.stopped.map(|(done, all)| format!("It was stopped after {done} of {all} steps."));
        distinct(
            stopped
                .into_iter()
                .chain(self.evaluations().flat_map(|(_, evaluation)| evaluation.cautions.clone())),
        )
    }
}

fn distinct(lines: impl Iterator<Item = String>) -> Vec<String> {
    let mut said = BTreeSet::new();
    lines.filter(|line| said.insert(line.clone())).collect()
}
