//! Scores into and out of the window.
//!
//! `import` reads a file, asks its `questions` and shows a `preview`; `agreement` compares it as a second scoring.
//! `export` asks where and how to write, and `order` does it.

mod agreement;
mod codes;
mod columns;
mod export;
mod import;
mod order;
mod preview;
mod questions;
#[cfg(test)]
mod tests;

use std::path::{Path, PathBuf};

pub(crate) use agreement::agreement;
use export::ExportDialog;
use import::ImportDialog;

use crate::document::Document;
use crate::message::Outbox;
use crate::path_field::PathField;
use crate::view_context::ViewContext;
use crate::widgets::Answer;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Task {
    Import,
    Compare,
    Export,
}

enum Dialog {
    Import(Box<ImportDialog>),
    Export(Box<ExportDialog>),
}

#[derive(Default)]
pub(crate) struct Exchange {
    dialog: Option<Dialog>,
}

impl Exchange {
    /// Opens the dialog for `task`, on `path` if a file was dropped on the window.
    pub(crate) fn begin(&mut self, task: Task, path: Option<PathBuf>, cx: ViewContext) {
        self.dialog = cx.document.map(|document| match task {
            Task::Export => Dialog::Export(Box::new(ExportDialog::new(document))),
            Task::Import | Task::Compare => {
                Dialog::Import(Box::new(ImportDialog::new(task == Task::Compare, path, document, cx)))
            }
        });
    }

    pub(crate) fn is_asking(&self) -> bool {
        self.dialog.is_some()
    }

    /// Called in every frame, whatever the view.
    pub(crate) fn show(&mut self, ctx: &egui::Context, cx: ViewContext, outbox: &mut Outbox) {
        let answer = match (&mut self.dialog, cx.document) {
            (Some(Dialog::Import(dialog)), Some(document)) => dialog.show(ctx, cx, document, outbox),
            (Some(Dialog::Export(dialog)), Some(document)) => dialog.show(ctx, cx, document, outbox),
            _ => Answer::Cancel,
        };
        if answer != Answer::Pending {
            self.dialog = None;
        }
    }
}

pub(crate) fn folder_of(document: &Document) -> &Path {
    document.path.parent().unwrap_or(Path::new(""))
}

/// A bare name means a file beside the recording, not one in whatever folder Dormouse was started from.
pub(crate) fn chosen_path(field: &PathField, document: &Document) -> Option<PathBuf> {
    field
        .path()
        .map(|path| if path.starts_with(folder_of(document)) { path } else { folder_of(document).join(path) })
}
