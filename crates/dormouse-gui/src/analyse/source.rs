//! Choosing what is analysed: the open recording, or a cohort.

use std::path::{Path, PathBuf};

use egui::{Button, Context, Ui};

use super::{Change, CohortEditor};
use crate::dialogs::Dialog;
use crate::document::{Revision, SaveState};
use crate::message::{Message, Outbox};
use crate::path_field::{PathField, Pick, file_name};
use crate::view_context::ViewContext;
use crate::widgets::{self, Answer};

/// What is analysed, and in which state. Results hold for as long as this is the same.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Source {
    pub(super) path: PathBuf,
    pub(super) is_cohort: bool,
    /// Of the open recording, which may also be one of the cohort's.
    revision: Option<Revision>,
    annotations: usize,
    readings: usize,
}

#[derive(Default)]
pub(super) struct Chooser {
    /// The last one chosen: a cohort file or a folder.
    cohort: Option<PathBuf>,
    pub(super) prefers_cohort: bool,
    /// How often the user has asked for the files to be read again.
    pub(super) readings: usize,
    saved_revision: Option<Revision>,
}

impl Chooser {
    pub(super) fn choose_cohort(&mut self, path: PathBuf) {
        self.cohort = Some(path);
        self.prefers_cohort = true;
        self.readings += 1;
    }

    pub(super) fn path<'a>(&'a self, cx: ViewContext<'a>) -> Option<&'a Path> {
        self.cohort(cx).or(cx.document.map(|document| document.path.as_path()))
    }

    pub(super) fn source(&mut self, cx: ViewContext) -> Option<Source> {
        // A cohort is read from files, so it can follow a correction only once that is saved.
        if cx.document.is_none_or(|document| !matches!(document.save_state(), SaveState::Saving)) {
            self.saved_revision = cx.document.map(|document| document.revision);
        }
        let is_cohort = self.cohort(cx).is_some();
        let (revision, annotations) = match cx.document {
            Some(document) if !is_cohort => (Some(document.revision), document.annotations.len()),
            _ => (self.saved_revision, 0),
        };
        Some(Source {
            path: self.path(cx)?.to_owned(),
            is_cohort,
            revision,
            annotations,
            readings: self.readings,
        })
    }

    /// The cohort, if that is what is shown.
    fn cohort(&self, cx: ViewContext) -> Option<&Path> {
        if self.prefers_cohort || cx.document.is_none() { self.cohort.as_deref() } else { None }
    }

    pub(super) fn show(&self, ui: &mut Ui, cx: ViewContext, outbox: &mut Outbox) {
        widgets::section(ui, "Data");
        let shown = self.cohort(cx).map(Path::to_owned);
        let choice = |ui: &mut Ui, selected, text| ui.add(Button::selectable(selected, text).truncate());
        if let Some(document) = cx.document
            && choice(ui, shown.is_none(), format!("Recording: {}", document.title())).clicked()
        {
            outbox.send(Change::OpenRecording);
        }
        let folder = cx.folder.map(|folder| folder.path.clone());
        let other = self.cohort.clone().filter(|cohort| Some(cohort) != folder.as_ref());
        for (kind, path) in [("Folder", folder), ("Cohort", other)] {
            let Some(path) = path else { continue };
            let text = format!("{kind}: {}", file_name(&path));
            if choice(ui, shown.as_ref() == Some(&path), text)
                .on_hover_text(path.display().to_string())
                .clicked()
            {
                outbox.send(Change::Cohort(path));
            }
        }
        ui.horizontal_wrapped(|ui| {
            self.open_button(ui, outbox);
            self.edit_button(ui, cx, outbox);
            if shown.is_some()
                && ui.button("Read again").on_hover_text("Take in changes to the files").clicked()
            {
                outbox.send(Change::ReadAgain);
            }
        });
    }

    pub(super) fn show_invitation(&self, ui: &mut Ui, cx: ViewContext, outbox: &mut Outbox) {
        let advice = "Open a scored recording, a folder of them, or a cohort CSV that lists recordings and their groups.";
        widgets::empty_state(ui, "Spectra, architecture and statistics", advice, |ui| {
            if let Some(folder) = cx.folder
                && ui.add(widgets::primary(ui, "Analyse the open folder")).clicked()
            {
                outbox.send(Change::Cohort(folder.path.clone()));
            }
            self.open_button(ui, outbox);
            self.edit_button(ui, cx, outbox);
        });
    }

    fn edit_button(&self, ui: &mut Ui, cx: ViewContext, outbox: &mut Outbox) {
        let cohort = self.cohort(cx);
        if ui
            .button(if cohort.is_some() { "Edit…" } else { "Make one…" })
            .on_hover_text("Subjects and groups, as a table")
            .clicked()
        {
            let start = cohort.or(cx.folder.map(|folder| folder.path.as_path()));
            outbox.send(Message::Ask(Dialog::CohortEditor(Box::new(CohortEditor::new(start, cx)))));
        }
    }

    fn open_button(&self, ui: &mut Ui, outbox: &mut Outbox) {
        if ui.button("Open a cohort…").clicked() {
            let field = self.cohort.as_deref().map(PathField::new).unwrap_or_default();
            outbox.send(Message::Ask(Dialog::Cohort(CohortDialog { field, pick: Pick::File })));
        }
    }
}

pub(crate) struct CohortDialog {
    field: PathField,
    pick: Pick,
}

impl CohortDialog {
    pub(crate) fn show(&mut self, ctx: &Context, cx: ViewContext, outbox: &mut Outbox) -> Answer {
        let Self { field, pick } = self;
        let answer = widgets::dialog(ctx, "Open a cohort", 560.0, |ui| {
            ui.horizontal(|ui| {
                ui.selectable_value(pick, Pick::File, "A cohort CSV");
                ui.selectable_value(pick, Pick::Folder, "A folder of scored recordings");
            });
            let response = field.show(ui, cx.jobs, "Cohort", *pick);
            if ui.memory(|memory| memory.focused().is_none()) && !response.lost_focus() {
                crate::path_field::focus_selected(&response);
            }
            ui.weak("A cohort CSV has a column \"recording\", and may have \"scores\", \"subject\" and columns to group by.");
            widgets::accept_or_cancel(ui, "Analyse it", field.path().is_some())
        });
        if let (Answer::Accept, Some(path)) = (answer, field.path()) {
            outbox.send(Change::Cohort(path));
        }
        answer
    }
}
