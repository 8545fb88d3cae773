//! What can go wrong, in words for the user.

use std::path::PathBuf;

use dormouse_core::{Cancelled, LeadError, ReadError, SetupError};
use dormouse_formats::FileError;
use dormouse_learn::FitError;

/// The caller names the recording, unless the fault lies in reading a file or in one member of a cohort.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    #[error(transparent)]
    Cancelled(#[from] Cancelled),
    #[error(transparent)]
    Read(#[from] ReadError),
    #[error(transparent)]
    File(#[from] FileError),
    #[error(transparent)]
    Setup(#[from] SetupError),
    #[error("no usable channel: {0}")]
    NoLiveChannel(String),
    #[error("the model {model} needs a working {needs} channel, and there is only {has}")]
    NoFit { model: String, needs: String, has: String },
    #[error(
        "no model fits, so label a few epochs of each stage first; two stages are the least it can learn"
    )]
    TooFewLabels,
    #[error("this way of scoring, with the recipe {recipe}, needs raw signals{}", length.map(|length| format!(", in epochs of {length}")).unwrap_or_default())]
    NeedsSamples { recipe: crate::RecipeKind, length: Option<dormouse_core::EpochLength> },
    /// The WavLM folder is missing or wrong. The text names it.
    #[error("{0}")]
    Encoder(String),
    /// Why a reference does not fit the recording.
    #[error("the reference cannot be used: {0}")]
    Reference(String),
    #[error("the scoring has other epochs than the recording was measured in")]
    OtherEpochs,
    #[error("{}: {cause}", path.display())]
    ModelFile { path: PathBuf, cause: String },
    #[error("{recording}: {cause}")]
    Member { recording: String, cause: Box<Error> },
    /// The recordings or their labels do not suffice for training or evaluation.
    #[error("{0}")]
    Cohort(String),
}

impl Error {
    pub fn is_cancelled(&self) -> bool {
        matches!(self, Self::Cancelled(_))
    }

    pub(crate) fn in_member(self, recording: &str) -> Self {
        match self {
            Self::Cancelled(_) | Self::Read(_) | Self::File(_) | Self::Encoder(_) => self,
            cause => Self::Member { recording: recording.to_owned(), cause: Box::new(cause) },
        }
    }
}

impl From<LeadError> for Error {
    fn from(error: LeadError) -> Self {
        match error {
            LeadError::Read(error) => error.into(),
            LeadError::Cancelled(error) => error.into(),
        }
    }
}

impl From<dormouse_neural::EncoderError> for Error {
    fn from(error: dormouse_neural::EncoderError) -> Self {
        Self::Encoder(error.to_string())
    }
}

impl From<FitError> for Error {
    fn from(error: FitError) -> Self {
        match error {
            FitError::Stopped => Cancelled.into(),
            other => Self::Cohort(other.to_string()),
        }
    }
}
