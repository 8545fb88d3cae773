//! The dialog that writes scores for other tools: this recording's, or those of the whole folder.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use dormouse_formats::ExportFormat;
use egui::{Context, Grid, ProgressBar, ScrollArea, Ui};

use super::order::{Order, Written, export};
use super::{chosen_path, folder_of};
use crate::document::{Document, Revision};
use crate::jobs::{Job, Outcome};
use crate::message::{Message, Outbox};
use crate::path_field::{PathField, Pick, file_name};
use crate::view_context::ViewContext;
use crate::widgets::{self, Answer, counted};

/// The subfolder that a folder's exports go to at first, away from the score files that it may hold.
const EXPORTS: &str = "exports";

/// What the dialog has to say of the last attempt.
enum Report {
    None,
    InTheWay(Vec<PathBuf>, usize),
    Failed(String),
    Finished { summary: String, losses: BTreeSet<String>, failures: Vec<String> },
}

pub(super) struct ExportDialog {
    format: ExportFormat,
    whole_folder: bool,
    field: PathField,
    losses: Option<(ExportFormat, Revision, Vec<String>)>,
    job: Option<Job<Written>>,
    report: Report,
}

impl ExportDialog {
    pub(super) fn new(document: &Document) -> Self {
        let format = ExportFormat::default();
        let field = PathField::new(&folder_of(document).join(usual_name(format, document)));
        Self { format, whole_folder: false, field, losses: None, job: None, report: Report::None }
    }

    pub(super) fn show(
        &mut self,
        ctx: &Context,
        cx: ViewContext,
        document: &Document,
        outbox: &mut Outbox,
    ) -> Answer {
        match Job::take(&mut self.job) {
            Some(Outcome::Done(Written::File(path))) => {
                outbox.send(Message::Status(format!("Exported to {}", path.display())));
                return Answer::Accept;
            }
            Some(Outcome::Done(Written::Nothing(paths, lost))) => self.report = Report::InTheWay(paths, lost),
            Some(Outcome::Done(Written::Folder { path, count, losses, failures })) => {
                let summary =
                    format!("Exported {} to {}", counted(count, "scoring", "scorings"), path.display());
                self.report = Report::Finished { summary, losses, failures };
            }
            Some(Outcome::Failed(cause)) => self.report = Report::Failed(cause),
            Some(Outcome::Cancelled) | None => {}
        }
        widgets::dialog(ctx, "Export scores", 580.0, |ui| {
            if let Report::Finished { summary, losses, failures } = &self.report {
                return finished(ui, summary, losses, failures);
            }
            ui.add_enabled_ui(self.job.is_none(), |ui| self.form(ui, cx, document));
            self.last_row(ui, cx, document)
        })
    }

    fn form(&mut self, ui: &mut Ui, cx: ViewContext, document: &Document) {
        let before = (self.format, self.whole_folder);
        ui.horizontal(|ui| {
            ui.radio_value(&mut self.whole_folder, false, "This recording");
            ui.radio_value(&mut self.whole_folder, true, "Every scored recording in its folder");
        });
        widgets::section(ui, "Format");
        Grid::new("formats").num_columns(2).spacing([16.0, 2.0]).show(ui, |ui| {
            for &format in ExportFormat::ALL {
                let is_possible =
                    format != ExportFormat::EdfCopy || self.whole_folder || document.has_traces();
                ui.add_enabled_ui(is_possible, |ui| ui.radio_value(&mut self.format, format, format.name()));
                ui.weak(purpose(format));
                ui.end_row();
            }
        });
        widgets::section(ui, if self.whole_folder { "To the folder" } else { "To the file" });
        if (self.format, self.whole_folder) != before {
            self.rename(before, document);
        }
        let pick = if self.whole_folder { Pick::Folder } else { Pick::NewFile };
        if self.field.show(ui, cx.jobs, "Export to", pick).changed() {
            self.report = Report::None;
        }
        self.show_losses(ui, document);
    }

    /// Keeps the chosen folder, and a name that the user typed, when the format or the scope changes.
    fn rename(&mut self, (old_format, was_folder): (ExportFormat, bool), document: &Document) {
        let path = chosen_path(&self.field, document)
            .unwrap_or_else(|| folder_of(document).join(usual_name(old_format, document)));
        let parent = path.parent().unwrap_or(Path::new(""));
        let renamed = match (was_folder, self.whole_folder) {
            (false, true) if parent == folder_of(document) => parent.join(EXPORTS),
            (false, true) => parent.to_owned(),
            (true, true) => path,
            (true, false) if path == folder_of(document).join(EXPORTS) => {
                parent.join(usual_name(self.format, document))
            }
            (true, false) => path.join(usual_name(self.format, document)),
            (false, false) if file_name(&path) == usual_name(old_format, document) => {
                parent.join(usual_name(self.format, document))
            }
            (false, false) => path.with_extension(
                Path::new(&usual_name(self.format, document)).extension().unwrap_or_default(),
            ),
        };
        self.field = PathField::new(&renamed);
        self.report = Report::None;
    }

    fn show_losses(&mut self, ui: &mut Ui, document: &Document) {
        self.losses.take_if(|(format, revision, _)| (*format, *revision) != (self.format, document.revision));
        let (.., losses) = self.losses.get_or_insert_with(|| {
            (self.format, document.revision, export(&document.scored, &document.path, self.format).losses())
        });
        let subject = if self.whole_folder { "Of the open recording, this format" } else { "This format" };
        widgets::section(
            ui,
            &format!("{subject} {}", if losses.is_empty() { "holds all the scores" } else { "cannot hold" }),
        );
        // A fixed height, so that the dialog does not jump under the pointer from one format to the next.
        ScrollArea::vertical().max_height(76.0).auto_shrink(false).show(ui, |ui| {
            ui.spacing_mut().item_spacing.y = 2.0;
            for loss in &*losses {
                ui.label(loss);
            }
            if document.summary.scored() == 0 && !self.whole_folder {
                widgets::warning_text(ui, "No epoch has been scored yet.");
            }
        });
    }

    fn last_row(&mut self, ui: &mut Ui, cx: ViewContext, document: &Document) -> Answer {
        match (&self.job, &self.report) {
            (Some(job), _) => {
                ui.add(ProgressBar::new(job.progress().fraction()).desired_height(6.0).animate(true));
            }
            (None, Report::Failed(cause)) => widgets::error_text(ui, cause),
            (None, Report::InTheWay(paths, lost)) => {
                let others = if paths.len() > 1 {
                    format!(" and {} exist", counted(paths.len() - 1, "other file", "other files"))
                } else {
                    " exists".to_owned()
                };
                widgets::warning_text(
                    ui,
                    format!("{}{others} already. Replace, or choose another name.", file_name(&paths[0])),
                );
                if *lost > 0 {
                    let labels = counted(*lost, "label", "labels");
                    widgets::error_text(
                        ui,
                        format!(
                            "It holds {labels} from a person that this scoring lacks. Replacing it loses them."
                        ),
                    );
                }
            }
            (None, Report::None | Report::Finished { .. }) => {}
        }
        let path = if self.job.is_none() { chosen_path(&self.field, document) } else { None };
        let (answer, consented) = match &self.report {
            // Enter does not press this one: a second stroke must not replace a file unread.
            Report::InTheWay(paths, _) => (widgets::button_row(ui, replace_or_cancel), paths.clone()),
            _ => (widgets::accept_or_cancel(ui, "Export", path.is_some()), Vec::new()),
        };
        if let (Answer::Accept, Some(path)) = (answer, path) {
            let order = Order {
                format: self.format,
                path,
                consented,
                scored: document.scored.clone(),
                recording: document.path.clone(),
            };
            let (whole_folder, data) = (self.whole_folder, cx.data.clone());
            self.report = Report::None;
            self.job = Some(cx.jobs.start("Exporting", move |progress| {
                if whole_folder { order.write_folder(&data, progress) } else { order.write_file(progress) }
            }));
        }
        if answer == Answer::Cancel { answer } else { Answer::Pending }
    }
}

/// Cancel takes the place of Export, so that a double click replaces nothing.
fn replace_or_cancel(ui: &mut Ui) -> Answer {
    match (ui.button("Cancel").clicked(), ui.add(widgets::primary(ui, "Replace")).clicked()) {
        (true, _) => Answer::Cancel,
        (_, true) => Answer::Accept,
        _ => Answer::Pending,
    }
}

fn finished(ui: &mut Ui, summary: &str, losses: &BTreeSet<String>, failures: &[String]) -> Answer {
    ui.label(summary);
    ScrollArea::vertical().max_height(320.0).show(ui, |ui| {
        if !failures.is_empty() {
            widgets::section(ui, "Not exported");
        }
        failures.iter().for_each(|failure| widgets::error_text(ui, failure));
        if !losses.is_empty() {
            widgets::section(ui, "The format could not hold");
        }
        for loss in losses {
            ui.label(loss);
        }
    });
    widgets::close_button(ui)
}

fn purpose(format: ExportFormat) -> &'static str {
    match format {
        ExportFormat::ScoresCsv => "A row per epoch, for spreadsheets and scripts",
        ExportFormat::Bouts => "A row per bout, with its length and clock time",
        ExportFormat::Edf => "A hypnogram file, for EDF viewers and MNE",
        ExportFormat::EdfCopy => "The signals and the stages in one file",
        ExportFormat::Sirenia => "Text as Sirenia Sleep exports it",
        ExportFormat::AccuSleePy => "A label file for AccuSleePy",
        ExportFormat::Visbrain => "Each bout's stage and end",
        ExportFormat::Bids => "events.tsv with its JSON sidecar",
        ExportFormat::Luna => "An .eannot file",
        _ => "",
    }
}

fn usual_name(format: ExportFormat, document: &Document) -> String {
    format.file_name(&document.path, document.scored.setup.animal.as_deref())
}
