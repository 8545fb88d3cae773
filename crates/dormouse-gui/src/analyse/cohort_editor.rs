//! The dialog in which a cohort is made or changed as a table.

use std::path::{Path, PathBuf};

use dormouse_formats::CohortSheet;
use egui::{Button, Context, Grid, Label, ScrollArea, TextEdit, Ui};

use super::Change;
use crate::jobs::Task;
use crate::message::Outbox;
use crate::path_field::{PathField, Pick, file_name};
use crate::view_context::ViewContext;
use crate::widgets::{self, Answer};

/// The columns that mean something to Dormouse, with an example of a cell and what they are for.
const KNOWN_COLUMNS: [(&str, &str, &str); 3] = [
    ("start", "07:00", "When each recording began, if its file does not say"),
    ("lights_on", "07:00", "For recordings from rooms with different lights"),
    (
        "hours",
        "24-48",
        "The part of the recording that the row stands for. Copy a row to use another part too.",
    ),
];

#[derive(Default)]
pub(crate) struct CohortEditor {
    sheet: CohortSheet,
    reading: Task<CohortSheet>,
    saving: Task<PathBuf>,
    new_recordings: PathField,
    new_column: String,
    destination: PathField,
    /// Whether another file than the one being edited is at the destination, as of its last change.
    replaces: bool,
}

impl CohortEditor {
    /// Starts from a cohort CSV, a folder or a recording, or from nothing.
    pub(crate) fn new(start: Option<&Path>, cx: ViewContext) -> Self {
        let mut editor = Self::default();
        editor.sheet.column("subject");
        if let Some(path) = start {
            editor.read(path.to_owned(), cx);
        }
        editor
    }

    fn read(&mut self, path: PathBuf, cx: ViewContext) {
        let data = cx.data.clone();
        self.reading.start(cx.jobs.start_quietly(move |_| Ok(CohortSheet::read(&path, &data)?)));
    }

    pub(crate) fn show(&mut self, ctx: &Context, cx: ViewContext, outbox: &mut Outbox) -> Answer {
        self.reading.poll();
        if let Some(sheet) = self.reading.result.take() {
            self.take_in(sheet);
        }
        self.saving.poll();
        if let Some(path) = self.saving.result.take() {
            outbox.send(Change::Cohort(path));
            return Answer::Accept;
        }
        let answer = widgets::dialog(ctx, "Cohort", 900.0, |ui| self.form(ui, cx));
        if answer == Answer::Accept
            && let Some(path) = self.destination.path()
        {
            let sheet = self.sheet.clone();
            self.saving.start(cx.jobs.start_quietly(move |_| Ok(sheet.write(&path).map(|()| path)?)));
            return Answer::Pending;
        }
        answer
    }

    fn take_in(&mut self, sheet: CohortSheet) {
        self.new_recordings = PathField::default();
        if !self.sheet.rows.is_empty() {
            return self.sheet.extend(sheet);
        }
        let beside = sheet.rows.first().map(|(recording, _)| recording.with_file_name("cohort.csv"));
        self.destination = PathField::new(&sheet.source.clone().or(beside).unwrap_or_default());
        self.sheet = sheet;
        self.check_destination();
    }

    fn check_destination(&mut self) {
        let path = self.destination.path();
        self.replaces = path != self.sheet.source && path.is_some_and(|path| path.exists());
    }

    fn form(&mut self, ui: &mut Ui, cx: ViewContext) -> Answer {
        ui.weak("Give rows of the same animal the same subject. Add a column for whatever groups are compared by.");
        let height = (ui.ctx().content_rect().height() - 400.0).max(120.0);
        ScrollArea::both().max_height(height).auto_shrink([false, true]).show(ui, |ui| self.table(ui));
        ui.separator();
        ui.horizontal(|ui| self.add_columns(ui));
        ui.horizontal(|ui| {
            let ready = self.new_recordings.path().is_some() && self.reading.job.is_none();
            if ui.add_enabled(ready, Button::new("Add recordings")).clicked()
                && let Some(path) = self.new_recordings.path()
            {
                self.read(path, cx);
            }
            ui.label("from");
            ui.vertical(|ui| self.new_recordings.show(ui, cx.jobs, "Folder or file to add", Pick::Folder));
        });
        ui.horizontal(|ui| {
            ui.label("Save as");
            if ui
                .vertical(|ui| self.destination.show(ui, cx.jobs, "Cohort file", Pick::NewFile))
                .inner
                .changed()
            {
                self.check_destination();
            }
        });
        for cause in self.reading.failure.iter().chain(&self.saving.failure) {
            widgets::error_text(ui, cause);
        }
        if self.replaces {
            widgets::warning_text(ui, "This replaces another file of that name.");
        }
        let ready =
            !self.sheet.rows.is_empty() && self.destination.path().is_some() && self.saving.job.is_none();
        // Enter ends a cell here, so only a click saves.
        widgets::button_row(ui, |ui| {
            if ui.add_enabled(ready, widgets::primary(ui, "Save and analyse")).clicked() {
                Answer::Accept
            } else if ui.button("Cancel").clicked() {
                Answer::Cancel
            } else {
                Answer::Pending
            }
        })
    }

    fn add_columns(&mut self, ui: &mut Ui) {
        let name = self.new_column.trim().to_owned();
        let ready = name.contains(char::is_alphanumeric) && !name.eq_ignore_ascii_case("recording");
        let button = ui.add_enabled(ready, Button::new("Add a column"));
        ui.label("called");
        let field =
            TextEdit::singleline(&mut self.new_column).hint_text("genotype, day…").desired_width(140.0);
        let field = ui.add(field.margin(egui::vec2(6.0, 4.0))).accessible_name("Name of a new column");
        let entered = field.lost_focus() && ui.input(|input| input.key_pressed(egui::Key::Enter));
        if button.clicked() || ready && entered {
            self.sheet.column(&name);
            self.new_column.clear();
        }
        for (name, _, purpose) in KNOWN_COLUMNS {
            let is_missing = !self.sheet.columns.iter().any(|own| own.eq_ignore_ascii_case(name));
            if is_missing && ui.button(format!("+ {name}")).on_hover_text(purpose).clicked() {
                self.sheet.column(name);
            }
        }
    }

    fn table(&mut self, ui: &mut Ui) {
        let CohortSheet { columns, rows, .. } = &mut self.sheet;
        let small = |ui: &mut Ui, text: &str, name: String| {
            ui.add(Button::new(text).frame_when_inactive(false))
                .accessible_name(&name)
                .on_hover_text(name)
                .clicked()
        };
        let [mut dropped_column, mut dropped_row, mut copied_row] = [None; 3];
        Grid::new("cohort").striped(true).spacing([8.0, 3.0]).show(ui, |ui| {
            ui.label(widgets::strong("recording"));
            for (at, name) in columns.iter().enumerate() {
                ui.horizontal(|ui| {
                    ui.label(widgets::strong(name));
                    if small(ui, "×", format!("Remove the column {name}")) {
                        dropped_column = Some(at);
                    }
                });
            }
            ui.end_row();
            for (at, (recording, cells)) in rows.iter_mut().enumerate() {
                ui.add(Label::new(file_name(recording)).extend())
                    .on_hover_text(recording.display().to_string());
                for (name, cell) in columns.iter().zip(cells) {
                    let example =
                        KNOWN_COLUMNS.iter().find(|known| known.0 == name).map_or("", |known| known.1);
                    let field = TextEdit::singleline(cell).hint_text(if at == 0 { example } else { "" });
                    ui.add_sized([110.0, 22.0], field).accessible_name(format!("{name} of row {}", at + 1));
                }
                if small(ui, "Copy", format!("Copy row {}", at + 1)) {
                    copied_row = Some(at);
                }
                if small(ui, "×", format!("Remove row {}", at + 1)) {
                    dropped_row = Some(at);
                }
                ui.end_row();
            }
        });
        if let Some(at) = dropped_column {
            columns.remove(at);
            for (_, cells) in rows {
                cells.remove(at);
            }
        } else if let Some(at) = dropped_row {
            rows.remove(at);
        } else if let Some(at) = copied_row {
            rows.insert(at + 1, rows[at].clone());
        }
    }
}
