//! The one interface through which every learner trains, predicts and is stored.

use serde::{Deserialize, Serialize};

use crate::boost::{BoostSettings, Booster};
use crate::{Examples, Table};

/// Is told the fraction of the work that is done, and answers whether to go on.
pub type Watcher<'a> = &'a (dyn Fn(f32) -> bool + Sync);

#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum FitError {
    #[error("cancelled")]
    Stopped,
    #[error("there are no examples to learn from")]
    NoExamples,
    #[error("the examples do not have the columns and classes of the classifier")]
    Mismatch,
}

/// A way to learn, with its settings.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Learner {
    Boost(BoostSettings),
}

impl Learner {
    /// The same examples and seed give the same classifier, on any number of threads.
    pub fn fit(&self, examples: &Examples, seed: u64, watch: Watcher<'_>) -> Result<Classifier, FitError> {
        match self {
            Self::Boost(settings) => {
                Booster::of_shares(examples).grown(examples, settings, seed, watch).map(Classifier::Boost)
            }
        }
    }

    /// Goes on from `start`, without the examples that it was fitted to. Classes may be added after its own.
    pub fn refine(
        &self,
        start: &Classifier,
        examples: &Examples,
        seed: u64,
        watch: Watcher<'_>,
    ) -> Result<Classifier, FitError> {
        match (self, start) {
            (Self::Boost(settings), Classifier::Boost(booster)) => {
                booster.clone().grown(examples, settings, seed, watch).map(Classifier::Boost)
            }
        }
    }
}

/// What a learner has learned. One that deserialises is safe to use.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Classifier {
    Boost(Booster),
}

impl Classifier {
    /// The number of columns that it reads.
    pub fn width(&self) -> usize {
        match self {
            Self::Boost(booster) => booster.width(),
        }
    }

    pub fn class_count(&self) -> usize {
        match self {
            Self::Boost(booster) => booster.class_count(),
        }
    }

    /// For each row, the logarithm of each class's probability, up to a constant. See [`crate::softmax`].
    ///
    /// # Panics
    /// If the table has fewer than [`Self::width`] columns.
    pub fn logits(&self, table: &Table) -> Table {
        match self {
            Self::Boost(booster) => booster.logits(table),
        }
    }
}
