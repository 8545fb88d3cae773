//! What views ask for. They only read the state; `App::update` alone changes it.

use std::path::PathBuf;
use std::sync::Arc;

use dormouse_analysis::Report;
use dormouse_core::{Edit, Recording, Scoring, Search, Setup};
use dormouse_formats::SavedScoring;
use dormouse_workflow::Reference;

use crate::command::{Action, Command};
use crate::dialogs::Dialog;
use crate::document::Gesture;
use crate::folder::Column;
use crate::opening::Request;
use crate::picture::Target;
use crate::settings::Settings;
use crate::{analyse, models};

pub(crate) enum Message {
    Command(Command),
    Gesture(Gesture),
    Open(Request),
    /// Opens one part of a recording by itself.
    OpenAlone(Request),
    /// The setups that were confirmed for scoring a folder's files with these channels; none, to leave them out.
    BatchSetups(Arc<Recording>, Vec<Setup>),
    Ask(Dialog),
    /// One undo step on the open recording's scoring, called `name`.
    Edit {
        edit: Edit,
        name: String,
    },
    /// As `Edit`, after the scoring has been added to its history.
    SweepingEdit {
        edit: Edit,
        name: String,
    },
    /// Brings back a version from the open recording's history.
    Restore(Box<SavedScoring>),
    /// Begins to score the folder blind, as this scorer.
    ScoreBlind(String),
    /// Opens the dialog that compares the open scoring with this file.
    CompareWith(PathBuf),
    SortFolder(Column),
    Picture(Target),
    /// Quits although a trained model has not been kept.
    QuitAnyway,
    /// Shows another scoring of the open recording, on the same epochs, beside the first.
    SecondScoring {
        name: String,
        scoring: Scoring,
    },
    /// Auto-scores the open recording with this reference.
    Reference(Reference),
    Events(EventWork),
    Analyse(analyse::Change),
    Models(models::Change),
    /// Asks where to save this part of a report, suggesting a place beside `source`.
    Save {
        item: analyse::export::Item,
        report: Arc<Report>,
        source: Option<PathBuf>,
    },
    Settings(Box<Settings>),
    /// A passing word in the status bar.
    Status(String),
    /// A banner that stays until it is dismissed.
    Warning(String),
    DismissWarnings,
    /// A dialog that says why something could not be done.
    Error {
        title: String,
        cause: String,
    },
    /// Closes the recording although its last changes could not be saved.
    Abandon,
}

/// Work on the open recording's events.
pub(crate) enum EventWork {
    Find(Search),
    Import(PathBuf),
    Export(PathBuf),
    /// Makes events of the recording's markers with this text.
    TakeMarkers(String),
}

impl Message {
    pub(crate) fn open(path: impl Into<PathBuf>) -> Self {
        Self::Open(Request::of(path.into()))
    }

    pub(crate) fn error(title: impl Into<String>, cause: impl Into<String>) -> Self {
        Self::Error { title: title.into(), cause: cause.into() }
    }
}

impl From<Command> for Message {
    fn from(command: Command) -> Self {
        Self::Command(command)
    }
}

impl From<Action> for Message {
    fn from(action: Action) -> Self {
        Self::Command(action.into())
    }
}

impl From<Gesture> for Message {
    fn from(gesture: Gesture) -> Self {
        Self::Gesture(gesture)
    }
}

impl From<analyse::Change> for Message {
    fn from(change: analyse::Change) -> Self {
        Self::Analyse(change)
    }
}

impl From<models::Change> for Message {
    fn from(change: models::Change) -> Self {
        Self::Models(change)
    }
}

#[derive(Default)]
pub(crate) struct Outbox(std::collections::VecDeque<Message>);

impl Outbox {
    pub(crate) fn send(&mut self, message: impl Into<Message>) {
        self.0.push_back(message.into());
    }

    pub(crate) fn status(&mut self, text: impl Into<String>) {
        self.send(Message::Status(text.into()));
    }

    pub(crate) fn take(&mut self) -> Option<Message> {
        self.0.pop_front()
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.0.is_empty()
    }
}
