//! Scores into and out of the window.

use crate::document::Document;
use crate::message::Outbox;
use crate::shell::Shell;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Task {
    Import,
    Compare,
    Export,
}

#[derive(Default)]
pub(crate) struct Exchange {}

impl Exchange {
    /// Opens the dialog for `task`, on `path` if a file was dropped on the window.
    pub(crate) fn begin(&mut self, _task: Task, _path: Option<std::path::PathBuf>, _shell: Shell) {}

    /// Called in every frame, whatever the view.
    pub(crate) fn show(&mut self, _ctx: &egui::Context, _shell: Shell, _outbox: &mut Outbox) {}
}

/// The part of the Score view's right panel that compares the two scorings, if there are two.
pub(crate) fn agreement(_ui: &mut egui::Ui, _shell: Shell, _document: &Document, _outbox: &mut Outbox) {}
