//! Why an analysis could not be made or written.

use dormouse_core::{Cancelled, LeadError, ReadError, SetupError};
use dormouse_formats::FileError;

#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    #[error("{0}")]
    Setting(String),
    #[error("{name}: {cause}")]
    Setup { name: String, cause: SetupError },
    #[error("{0} has no scored epochs; score it first, or give its scores")]
    Unscored(String),
    /// The text names the recording or cohort and says why.
    #[error("{0}")]
    NothingToAnalyse(String),
    #[error("cannot make {name}: {cause}")]
    Encoding { name: String, cause: String },
    #[error("cannot create the folder {}: {cause}", folder.display())]
    Folder { folder: std::path::PathBuf, cause: std::io::Error },
    #[error(transparent)]
    File(#[from] FileError),
    #[error(transparent)]
    Read(#[from] ReadError),
    #[error(transparent)]
    Cancelled(#[from] Cancelled),
}

impl Error {
    pub(crate) fn encoding(name: impl Into<String>, cause: impl ToString) -> Self {
        Self::Encoding { name: name.into(), cause: cause.to_string() }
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
