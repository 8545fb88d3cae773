//! The dialogs that write a model to a file for a colleague, and read one.

use std::path::PathBuf;

use dormouse_staging::Model;
use egui::Context;

use crate::jobs::{Job, Outcome};
use crate::message::Outbox;
use crate::path_field::{PathField, Pick, focus_selected};
use crate::view_context::ViewContext;
use crate::widgets::{self, Answer};

pub(super) struct Transfer {
    /// The model to export; without one, a file is imported.
    model: Option<Model>,
    field: PathField,
    wants_focus: bool,
    /// Whether a file is there already, as of the last change to the field.
    replaces: bool,
    job: Option<Job<Ended>>,
    failure: Option<String>,
}

pub(super) enum Ended {
    Cancelled,
    Exported(PathBuf),
    Imported(Model),
}

impl Transfer {
    pub(super) fn import() -> Self {
        Self {
            model: None,
            field: PathField::default(),
            wants_focus: true,
            replaces: false,
            job: None,
            failure: None,
        }
    }

    pub(super) fn export(model: &Model, cx: ViewContext) -> Self {
        let folder =
            cx.folder.map(|folder| folder.path.clone()).filter(|path| !path.starts_with(cx.data.path()));
        let path = folder.or_else(std::env::home_dir).unwrap_or_default().join(model.file_name());
        Self {
            model: Some(model.clone()),
            field: PathField::new(&path),
            replaces: path.is_file(),
            ..Self::import()
        }
    }

    /// `None` while the dialog stays open. A failure is shown in it, so that the path can be put right.
    pub(super) fn show(&mut self, ctx: &Context, cx: ViewContext, outbox: &mut Outbox) -> Option<Ended> {
        match Job::take(&mut self.job) {
            Some(Outcome::Done(ended)) => {
                if let Ended::Exported(path) = &ended {
                    outbox.status(format!("Wrote {}", path.display()));
                }
                return Some(ended);
            }
            Some(Outcome::Failed(cause)) => self.failure = Some(cause),
            Some(Outcome::Cancelled) | None => {}
        }
        let (title, advice, pick, accept) = match &self.model {
            Some(model) => (
                format!("Export {}", model.title()),
                "The file holds the model and its card, and none of the recordings.",
                Pick::NewFile,
                if self.replaces { "Replace" } else { "Export" },
            ),
            None => (
                "Import a model".to_owned(),
                "It joins your models, and is used only when you say so.",
                Pick::File,
                "Import",
            ),
        };
        let answer = widgets::dialog(ctx, &title, 560.0, |ui| {
            ui.label(advice);
            let field = self.field.show(ui, cx.jobs, "Model file", pick);
            if std::mem::take(&mut self.wants_focus) {
                focus_selected(&field);
            }
            if field.changed() {
                self.failure = None;
                self.replaces = self.model.is_some() && self.field.path().is_some_and(|path| path.is_file());
            }
            match &self.failure {
                Some(cause) => widgets::error_text(ui, cause),
                None if self.replaces => widgets::warning_text(ui, "There is a file of this name already."),
                None => {}
            }
            widgets::accept_or_cancel(ui, accept, self.field.path().is_some() && self.job.is_none())
        });
        if let (Answer::Accept, Some(path)) = (answer, self.field.path()) {
            let (model, library) = (self.model.clone(), cx.data.path().join("models"));
            self.job = Some(cx.jobs.start_quietly(move |_| match model {
                Some(model) => {
                    let kept =
                        std::fs::read_dir(library).into_iter().flatten().flatten().map(|entry| entry.path());
                    dormouse_formats::protect_inputs(&path, kept)?;
                    model.save(&path)?;
                    Ok(Ended::Exported(path))
                }
                None => Ok(Ended::Imported(Model::load(&path)?)),
            }));
        }
        (answer == Answer::Cancel).then_some(Ended::Cancelled)
    }
}
