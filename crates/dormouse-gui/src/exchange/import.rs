//! The dialog that reads a score file, as this recording's scores or as a second scoring.

use std::path::PathBuf;
use std::sync::Arc;

use dormouse_formats::{FileError, ImportOptions, Imported, TablePreview, import_scores, preview_table};
use egui::{Context, ScrollArea, Ui};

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

/// One reading of the file.
struct Attempt {
    /// Set if remembered answers were used.
    recalled: Option<ImportOptions>,
    table: Option<TablePreview>,
    imported: Result<Imported, FileError>,
}

pub(super) struct ImportDialog {
    as_second: bool,
    keeps_corrections: bool,
    field: PathField,
    wants_focus: bool,
    questions: Questions,
    /// Whether answers that were given for an earlier file of this layout are still to be looked for.
    may_recall: bool,
    has_recalled: bool,
    job: Option<Job<Option<Attempt>>>,
    reading: Reading,
    preview: Option<Preview>,
}

impl ImportDialog {
    pub(super) fn new(as_second: bool, path: Option<PathBuf>, document: &Document, cx: ViewContext) -> Self {
        let mut dialog = Self {
            as_second,
            keeps_corrections: true,
            wants_focus: path.is_none(),
            field: PathField::new(&path.unwrap_or_else(|| folder_of(document).join(""))),
            questions: Questions::default(),
            may_recall: true,
            has_recalled: false,
            job: None,
            reading: Reading::NoFile,
            preview: None,
        };
        dialog.read(cx, document);
        dialog
    }

    fn read(&mut self, cx: ViewContext, document: &Document) {
        let path = chosen_path(&self.field, document);
        let given = self.questions.options().clone();
        let remembered =
            if std::mem::take(&mut self.may_recall) { cx.settings.layouts.clone() } else { Vec::new() };
        let recording = Arc::clone(&document.scored.recording);
        let grid = document.grid();
        self.job = Some(cx.jobs.start_quietly(move |_| {
            let Some(path) = path.filter(|path| path.is_file()) else { return Ok(None) };
            let mut table = preview_table(&path, Some(&recording), &given);
            let signature = table.as_ref().map(|table| &table.signature);
            let recalled = remembered
                .into_iter()
                .find(|known| Some(&known.signature) == signature)
                .map(|known| known.options);
            if let Some(options) = &recalled {
                table = preview_table(&path, Some(&recording), options);
            }
            let imported = import_scores(&path, &recording, grid, recalled.as_ref().unwrap_or(&given));
            Ok(Some(Attempt { recalled, table, imported }))
        }));
    }

    fn poll(&mut self) {
        self.reading = match Job::take(&mut self.job) {
            None => return,
            Some(Outcome::Done(None) | Outcome::Cancelled) => Reading::NoFile,
            Some(Outcome::Failed(cause)) => Reading::Failed(cause),
            Some(Outcome::Done(Some(attempt))) => self.take_in(attempt),
        };
        self.preview = None;
    }

    fn take_in(&mut self, attempt: Attempt) -> Reading {
        if let Some(options) = attempt.recalled {
            self.questions = Questions::answered(options);
            self.has_recalled = true;
        }
        self.questions.set_table(attempt.table);
        match attempt.imported {
            Err(error) if error.questions().is_empty() => Reading::Failed(error.to_string()),
            Err(error) => {
                self.questions.ask(error.questions());
                Reading::Open
            }
            Ok(imported) => {
                self.questions.offer_choices(&imported);
                Reading::Ready(Box::new(imported))
            }
        }
    }

    /// Forgets the answers so far, and reads the file anew.
    fn start_over(&mut self, may_recall: bool, cx: ViewContext, document: &Document) {
        self.questions = Questions::default();
        self.may_recall = may_recall;
        self.has_recalled = false;
        self.read(cx, document);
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
        let answer = widgets::dialog(ctx, title, 1040.0, |ui| {
            let field = self.field.show(ui, cx.jobs, "Score file", Pick::File);
            if std::mem::take(&mut self.wants_focus) {
                focus_selected(&field);
            }
            if field.changed() {
                self.start_over(true, cx, document);
            }
            if matches!(self.reading, Reading::NoFile) {
                self.show_no_file(ui, document);
            } else {
                // One height for every answer, so that nothing moves away under the pointer.
                let height = (ctx.content_rect().height() - 240.0).clamp(120.0, 520.0);
                let scrolled = |name| {
                    ScrollArea::vertical()
                        .id_salt(name)
                        .max_height(height)
                        .min_scrolled_height(height)
                        .auto_shrink(false)
                };
                let width = ui.available_width();
                ui.horizontal_top(|ui| {
                    ui.vertical(|ui| {
                        ui.set_width(0.56 * width);
                        scrolled("answers").show(ui, |ui| self.show_answers(ui, cx, document));
                    });
                    ui.add_space(14.0);
                    ui.vertical(|ui| scrolled("result").show(ui, |ui| self.show_result(ui, cx, document)));
                });
            }
            let is_ready = self.job.is_none()
                && self.preview.as_ref().is_some_and(|preview| self.as_second || preview.changes_anything());
            if !self.as_second && self.preview.as_ref().is_some_and(|preview| !preview.doubts.is_empty()) {
                widgets::click_or_cancel(ui, "Import anyway", is_ready)
            } else {
                widgets::accept_or_cancel(ui, accept, is_ready)
            }
        });
        if answer == Answer::Accept {
            self.finish(cx, document, outbox);
        }
        answer
    }

    fn show_no_file(&self, ui: &mut Ui, document: &Document) {
        if let Some(path) = chosen_path(&self.field, document).filter(|path| path.extension().is_some()) {
            ui.label(format!("There is no file {}.", path.display()));
        }
        ui.weak(
            "Choose any table of stages, or a file from EDF+, Profusion, the NSRR, ScoringHero, AccuSleep or buzcode. \
             Its content tells which it is.",
        );
    }

    fn show_answers(&mut self, ui: &mut Ui, cx: ViewContext, document: &Document) {
        if self.has_recalled {
            ui.add_space(6.0);
            ui.horizontal_wrapped(|ui| {
                ui.label("These are your answers for the last file with such columns.");
                if ui.button("Start afresh").clicked() {
                    self.start_over(false, cx, document);
                }
            });
        }
        if self.questions.show(ui, cx, document) {
            self.read(cx, document);
        }
        if let Reading::Ready(imported) = &self.reading {
            widgets::section(ui, &format!("Read as {}", imported.format));
            for line in &imported.explanation {
                ui.weak(line);
            }
        }
    }

    fn show_result(&mut self, ui: &mut Ui, cx: ViewContext, document: &Document) {
        widgets::section(ui, "The file's hypnogram");
        let imported = match &self.reading {
            Reading::Ready(imported) => imported,
            Reading::Failed(cause) => return widgets::error_text(ui, cause),
            Reading::Open | Reading::NoFile => {
                ui.weak("It is shown once the questions on the left are answered.");
                return;
            }
        };
        // A model may finish scoring behind the dialog.
        self.preview.take_if(|preview| preview.revision != document.revision);
        let preview =
            self.preview.get_or_insert_with(|| Preview::of(document, imported, self.keeps_corrections));
        preview.show_contents(ui, cx, document);
        if !preview.doubts.is_empty() {
            widgets::error_text(
                ui,
                format!("These may be the scores of another recording. {}", preview.doubts.join(" ")),
            );
        }
        for remark in &imported.remarks {
            widgets::warning_text(ui, remark);
        }
        widgets::section(ui, "Use it");
        ui.horizontal_wrapped(|ui| {
            ui.radio_value(&mut self.as_second, false, "As this recording's scores");
            ui.radio_value(&mut self.as_second, true, "As a second scoring, beside this one");
        });
        if self.as_second {
            ui.weak("Your own scoring stays as it is.");
            return;
        }
        preview.show_effect(ui);
        if preview.contested > 0
            && ui
                .checkbox(&mut self.keeps_corrections, "Keep my own labels")
                .on_hover_text(format!("The file differs in {} of them", widgets::grouped(preview.contested)))
                .changed()
        {
            self.preview = Some(Preview::of(document, imported, self.keeps_corrections));
        }
    }

    fn finish(&mut self, cx: ViewContext, document: &Document, outbox: &mut Outbox) {
        let (Reading::Ready(imported), Some(preview)) = (&self.reading, self.preview.take()) else { return };
        let name = chosen_path(&self.field, document).map(|path| file_name(&path)).unwrap_or_default();
        if let Some(table) = self.questions.table() {
            cx.change_settings(outbox, |settings| {
                settings.remember_layout(&table.signature, self.questions.options())
            });
        }
        if self.as_second {
            outbox.send(Message::SecondScoring { name, scoring: imported.scoring.clone() });
        } else {
            let epochs = counted(preview.staged(), "epoch", "epochs");
            outbox.send(Message::SweepingEdit { edit: preview.edit, name: format!("importing {name}") });
            outbox.status(format!("Imported {epochs} from {name}"));
        }
    }
}
