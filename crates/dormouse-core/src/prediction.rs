//! A model's opinion of a recording, kept beside whatever people decide.

use std::collections::BTreeMap;
use std::path::PathBuf;

use crate::{Epoch, Stage};

/// Something wrong with an epoch's signal that a person should look at.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Defect {
    Clipping,
    FlatLine,
    ExtremeAmplitude,
}

#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Prediction {
    /// The name and version of the model that made it.
    pub model: String,
    /// How many of a person's labels on this recording it has learned from.
    pub learned_from: usize,
    pub defects: BTreeMap<Epoch, Defect>,
    /// What limits trust in it, such as a dead channel, in words for the user.
    pub warnings: Vec<String>,
    /// While the model cannot tell about the recording as a whole: a few epochs whose labels would settle that.
    pub key_epochs: Vec<Epoch>,
    /// The longer recording by which this one was scaled; a relative path starts at this one's folder.
    pub reference: Option<PathBuf>,
    stages: Vec<Stage>,
    calls: Vec<Option<u8>>,
    probabilities: Vec<f32>,
}

impl Prediction {
    /// `calls` has each epoch's index into `stages`, or `None` where the model has no opinion.
    /// `probabilities` has a row of `stages.len()` for each epoch, with NaN for what is unknown.
    pub fn new(model: String, stages: Vec<Stage>, calls: Vec<Option<u8>>, probabilities: Vec<f32>) -> Self {
        Self {
            model,
            learned_from: 0,
            defects: BTreeMap::new(),
            warnings: Vec::new(),
            key_epochs: Vec::new(),
            reference: None,
            stages,
            calls,
            probabilities,
        }
    }

    /// The stages that the model tells apart, in the order of [`Self::probabilities`].
    pub fn stages(&self) -> &[Stage] {
        &self.stages
    }

    pub fn epochs(&self) -> usize {
        self.calls.len()
    }

    /// The index of the epoch's stage among [`Self::stages`].
    pub fn call(&self, epoch: Epoch) -> Option<usize> {
        self.calls.get(epoch.0).copied().flatten().map(usize::from)
    }

    pub fn stage(&self, epoch: Epoch) -> Stage {
        self.call(epoch).and_then(|call| self.stages.get(call).copied()).unwrap_or(Stage::Unscored)
    }

    /// Empty for an epoch past the end.
    pub fn probabilities(&self, epoch: Epoch) -> &[f32] {
        let width = self.stages.len();
        self.probabilities.get(epoch.0 * width..(epoch.0 + 1) * width).unwrap_or_default()
    }

    /// The probability of the stage that the model gave the epoch.
    pub fn confidence(&self, epoch: Epoch) -> Option<f32> {
        self.probabilities(epoch).get(self.call(epoch)?).copied().filter(|p| p.is_finite())
    }
}
