//! The dialog that reads a score file, as this recording's scores or as a second scoring.

use std::path::PathBuf;
use std::sync::Arc;

use dormouse_formats::{FileError, Imported, import_scores};
use egui::{Context, RichText, ScrollArea, Ui};

use super::preview::Preview;
use super::questions::Questions;
use super::{chosen_path, folder_of};
use crate::document::Document;
use crate::jobs::{Job, Outcome};
use crate::message::{Message, Outbox};
use crate::path_field::{PathField, Pick, file_name, focus_selected};
use crate::view_context::ViewContext;
use crate::widgets::{self, Answer, counted};

/// What came of reading the chosen path with the answers so far.
enum Reading {
    NoFile,
    /// The file raises questions that are not answered yet.
    Open,
    Failed(String),
    Ready(Box<Imported>),
}

pub(super) struct ImportDialog {
    as_second: bool,
    keeps_corrections: bool,
    field: PathField,
    wants_focus: bool,
    questions: Questions,
    job: Option<Job<Option<Result<Imported, FileError>>>>,
    reading: Reading,
    preview: Option<Preview>,
}

impl ImportDialog {
    pub(super) fn new(as_second: bool, path: Option<PathBuf>, document: &Document, cx: ViewContext) -> Self {
        let mut dialog = Self {
            as_second,
            keeps_corrections: false,
            wants_focus: path.is_none(),
            field: PathField::new(&path.unwrap_or_else(|| folder_of(document).join(""))),
            questions: Questions::default(),
            job: None,
            reading: Reading::NoFile,
            preview: None,
        };
        dialog.read(cx, document);
        dialog
    }

    fn read(&mut self, cx: ViewContext, document: &Document) {
        let (path, options) = (chosen_path(&self.field, document), self.questions.options().clone());
        let (recording, grid) = (Arc::clone(&document.scored.recording), document.grid());
        self.job = Some(cx.jobs.start_quietly(move |_| {
            Ok(path
                .filter(|path| path.is_file())
                .map(|path| import_scores(&path, &recording, grid, &options)))
        }));
    }

    fn poll(&mut self) {
        self.reading = match Job::take(&mut self.job) {
            None => return,
            Some(Outcome::Done(None) | Outcome::Cancelled) => Reading::NoFile,
            Some(Outcome::Failed(cause)) => Reading::Failed(cause),
            Some(Outcome::Done(Some(Err(error)))) if error.questions().is_empty() => {
                Reading::Failed(error.to_string())
            }
            Some(Outcome::Done(Some(Err(error)))) => {
                self.questions.ask(error.questions());
                Reading::Open
            }
            Some(Outcome::Done(Some(Ok(imported)))) => {
                self.questions.offer_choices(&imported);
                Reading::Ready(Box::new(imported))
            }
        };
        self.preview = None;
    }

    pub(super) fn show(
        &mut self,
        ctx: &Context,
        cx: ViewContext,
        document: &Document,
        outbox: &mut Outbox,
    ) -> Answer {
        self.poll();
        let (title, accept) = if self.as_second {
            ("Compare with a second scoring", "Compare")
        } else {
            ("Import scores", "Import")
        };
        let answer = widgets::dialog(ctx, title, 580.0, |ui| {
            let field = self.field.show(ui, cx.jobs, "Score file", Pick::File);
            if std::mem::take(&mut self.wants_focus) {
                focus_selected(&field);
            }
            if field.changed() {
                self.questions = Questions::default();
                self.read(cx, document);
            }
            let height = (ctx.content_rect().height() - 240.0).max(120.0);
            ScrollArea::vertical()
                .max_height(height)
                .min_scrolled_height(height)
                .auto_shrink([false, true])
                .show(ui, |ui| self.body(ui, cx, document));
            let is_ready = self.job.is_none()
                && self.preview.as_ref().is_some_and(|preview| self.as_second || preview.changes_anything());
            widgets::accept_or_cancel(ui, accept, is_ready)
        });
        if answer == Answer::Accept {
            self.finish(document, outbox);
        }
        answer
    }

    fn body(&mut self, ui: &mut Ui, cx: ViewContext, document: &Document) {
        if self.questions.show(ui, cx, document) {
            self.read(cx, document);
        }
        let imported = match &self.reading {
            Reading::Ready(imported) => imported,
            Reading::Open => return,
            Reading::Failed(cause) => return widgets::error_text(ui, cause),
            Reading::NoFile => {
                if let Some(path) =
                    chosen_path(&self.field, document).filter(|path| path.extension().is_some())
                {
                    ui.label(format!("There is no file {}.", path.display()));
                }
                ui.weak(
                    "Choose a file from Dormouse, Sirenia, SleepSign, AccuSleep, SPINDLE, Visbrain, Somnotate, \
                     Profusion, the NSRR, Luna or YASA, or an EDF+ or BIDS file. Its content tells which it is.",
                );
                return;
            }
        };
        // A model may finish scoring behind the dialog.
        self.preview.take_if(|preview| preview.revision != document.revision);
        let preview = self
            .preview
            .get_or_insert_with(|| Preview::of(document, &imported.scoring, self.keeps_corrections));
        widgets::section(ui, &format!("Read as {}", imported.format));
        preview.show_contents(ui, cx, document);
        for remark in &imported.remarks {
            ui.label(RichText::new(remark).weak());
        }
        widgets::section(ui, "Use it");
        ui.horizontal(|ui| {
            ui.radio_value(&mut self.as_second, false, "As this recording's scores");
            ui.radio_value(&mut self.as_second, true, "As a second scoring, beside this one");
        });
        if self.as_second {
            ui.weak("Your own scoring stays as it is.");
            return;
        }
        preview.show_effect(ui);
        if preview.contested > 0 && ui.checkbox(&mut self.keeps_corrections, "Keep my own labels").changed() {
            self.preview = Some(Preview::of(document, &imported.scoring, self.keeps_corrections));
        }
    }

    fn finish(&mut self, document: &Document, outbox: &mut Outbox) {
        let (Reading::Ready(imported), Some(preview)) = (&self.reading, self.preview.take()) else { return };
        let name = chosen_path(&self.field, document).map(|path| file_name(&path)).unwrap_or_default();
        if self.as_second {
            outbox.send(Message::SecondScoring { name, scoring: imported.scoring.clone() });
        } else {
            let epochs = counted(preview.staged(), "epoch", "epochs");
            outbox.send(Message::Edit { edit: preview.edit, name: format!("importing {name}") });
            outbox.status(format!("Imported {epochs} from {name}"));
        }
    }
}
