//! The dialogs that write a model to a file for a colleague, and read one.

use dormouse_staging::Model;
use egui::Context;

use super::Change;
use crate::jobs::Task;
use crate::message::{Message, Outbox};
use crate::path_field::{PathField, Pick, focus_selected};
use crate::view_context::ViewContext;
use crate::widgets::{self, Answer};

pub(crate) struct Transfer {
    /// The model to export; without one, a file is imported.
    model: Option<Model>,
    field: PathField,
    wants_focus: bool,
    /// Whether a file is there already, as of the last change to the field.
    replaces: bool,
    /// Gives the message to send once the file is written or read.
    task: Task<Message>,
}

impl Transfer {
    pub(super) fn import() -> Self {
        Self {
            model: None,
            field: PathField::default(),
            wants_focus: true,
            replaces: false,
            task: Task::default(),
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

    /// A failure is shown in the dialog, so that the path can be put right.
    pub(crate) fn show(&mut self, ctx: &Context, cx: ViewContext, outbox: &mut Outbox) -> Answer {
        self.task.poll();
        if let Some(message) = self.task.result.take() {
            outbox.send(message);
            return Answer::Accept;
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
                self.task.failure = None;
                self.replaces = self.model.is_some() && self.field.path().is_some_and(|path| path.is_file());
            }
            match &self.task.failure {
                Some(cause) => widgets::error_text(ui, cause),
                None if self.replaces => widgets::warning_text(ui, "There is a file of this name already."),
                None => {}
            }
            widgets::accept_or_cancel(ui, accept, self.field.path().is_some() && self.task.job.is_none())
        });
        if let (Answer::Accept, Some(path)) = (answer, self.field.path()) {
            let (model, data) = (self.model.clone(), cx.data.clone());
            self.task.start(cx.jobs.start_quietly(move |_| match model {
                Some(model) => {
                    dormouse_workflow::library::export(&model, &path, &data)?;
                    Ok(Message::Status(format!("Wrote {}", path.display())))
                }
                None => Ok(Change::Keep(Model::load(&path)?, None).into()),
            }));
        }
        if answer == Answer::Cancel { Answer::Cancel } else { Answer::Pending }
    }
}
