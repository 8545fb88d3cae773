//! What went wrong with a file, and what the user could tell us to get past it.

use std::fmt::{self, Display};
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};

use chrono::NaiveDateTime;
use dormouse_core::Cancelled;

use crate::layout::Layout;

pub(crate) type Result<T, E = FileError> = std::result::Result<T, E>;

/// Something that a file leaves open, and that is never guessed.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Question {
    /// The samples come without their rate.
    SamplingRate,
    /// The stages come without the length of an epoch.
    EpochLength,
    /// These digits or names stand for no known stage.
    Codes(Vec<UnknownCode>),
    /// The first date can be read in two ways.
    DateOrder { day_first: NaiveDateTime, month_first: NaiveDateTime },
    /// By their timestamps the scores lie wholly outside the recording.
    Alignment { scores: NaiveDateTime, recording: NaiveDateTime },
    /// The columns of a table of stages can be read in more than one way, or in none.
    #[non_exhaustive]
    Layout { doubt: String, guess: Layout },
    /// Empty lines, empty cells or the time between rows can mean more than one thing.
    #[non_exhaustive]
    Blanks { doubt: String },
}

#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct UnknownCode {
    pub text: String,
    /// How many rows use it.
    pub rows: usize,
}

impl Display for Question {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::SamplingRate => f.write_str("the file does not store its sampling rate"),
            Self::EpochLength => f.write_str("the file does not store its epoch length"),
            Self::Layout { doubt, .. } | Self::Blanks { doubt } => f.write_str(doubt),
            Self::Codes(codes) => {
                let codes: Vec<String> = codes.iter().map(|code| format!("\"{}\"", code.text)).collect();
                write!(f, "the file does not say which stage is meant by {}", codes.join(", "))
            }
            Self::DateOrder { day_first, month_first } => {
                let [day_first, month_first] = [day_first, month_first].map(|date| date.format("%-d %B %Y"));
                write!(f, "the first date could be {day_first} or {month_first}")
            }
            Self::Alignment { scores, recording } => write!(
                f,
                "the scores start at {scores} and lie wholly outside the recording, which starts at {recording}"
            ),
        }
    }
}

/// A cause, before it is known which file it belongs to.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Fault {
    line: Option<usize>,
    cause: String,
    questions: Vec<Question>,
}

impl Fault {
    pub(crate) fn new(cause: impl Display) -> Self {
        Self { cause: cause.to_string(), ..Self::default() }
    }

    pub(crate) fn asking(questions: Vec<Question>) -> Self {
        let causes: Vec<String> = questions.iter().map(Question::to_string).collect();
        Self { line: None, cause: causes.join("; "), questions }
    }

    /// A question whose own text does not say why it is asked.
    pub(crate) fn asking_because(cause: impl Display, question: Question) -> Self {
        Self { questions: vec![question], ..Self::new(cause) }
    }

    /// The same fault, found in something that the file refers to.
    pub(crate) fn within(self, what: &str) -> Self {
        Self { line: None, cause: format!("{what}: {self}"), questions: self.questions }
    }

    pub(crate) fn on_line(self, line: usize) -> Self {
        Self { line: Some(line).filter(|&line| line > 0), ..self }
    }

    pub(crate) fn of(self, path: &Path) -> FileError {
        FileError { path: path.to_owned(), fault: self }
    }
}

impl Display for Fault {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.line {
            Some(line) => write!(f, "line {line}: {}", self.cause),
            None => f.write_str(&self.cause),
        }
    }
}

impl From<io::Error> for Fault {
    fn from(error: io::Error) -> Self {
        match error.kind() {
            ErrorKind::NotFound => Self::new("there is no such file or folder"),
            ErrorKind::PermissionDenied => Self::new("permission was denied"),
            ErrorKind::ReadOnlyFilesystem => Self::new("the drive is read-only"),
            ErrorKind::StorageFull | ErrorKind::QuotaExceeded => Self::new("the disk is full"),
            ErrorKind::IsADirectory => Self::new("it is a folder, not a file"),
            ErrorKind::UnexpectedEof => Self::new("the file ends too early"),
            _ => Self::new(error),
        }
    }
}

impl From<Question> for Fault {
    fn from(question: Question) -> Self {
        Self::asking(vec![question])
    }
}

impl From<Cancelled> for Fault {
    fn from(cancelled: Cancelled) -> Self {
        Self::new(cancelled)
    }
}

/// A file could not be read or written. The text names the file, the line if there is one, and the cause.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[error("{}: {fault}", path.display())]
pub struct FileError {
    path: PathBuf,
    fault: Fault,
}

impl FileError {
    pub(crate) fn new(path: &Path, cause: impl Display) -> Self {
        Fault::new(cause).of(path)
    }

    /// What the user must answer before the file can be read. Empty if no answer would help.
    pub fn questions(&self) -> &[Question] {
        &self.fault.questions
    }

    /// The text without the file's name.
    pub fn cause(&self) -> String {
        self.fault.to_string()
    }
}

/// Gives an error the name of its file.
pub(crate) trait InFile<T> {
    fn in_file(self, path: &Path) -> Result<T>;
}

impl<T, E: Into<Fault>> InFile<T> for Result<T, E> {
    fn in_file(self, path: &Path) -> Result<T> {
        self.map_err(|error| error.into().of(path))
    }
}

/// Returns a [`Fault`] with a formatted cause.
macro_rules! refuse {
    ($($cause:tt)*) => {
        return Err($crate::error::Fault::new(format!($($cause)*)))
    };
}
pub(crate) use refuse;
