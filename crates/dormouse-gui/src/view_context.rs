//! What every view may read of the application.

use dormouse_formats::DataFolder;
use egui::{Button, Response, Ui};

use crate::command::Command;
use crate::document::Document;
use crate::folder::Folder;
use crate::jobs::Jobs;
use crate::keymap::Keymap;
use crate::message::Outbox;
use crate::settings::Settings;

#[derive(Clone, Copy)]
pub(crate) struct ViewContext<'a> {
    pub(crate) jobs: &'a Jobs,
    pub(crate) data: &'a DataFolder,
    pub(crate) settings: &'a Settings,
    pub(crate) keymap: &'a Keymap,
    pub(crate) document: Option<&'a Document>,
    pub(crate) folder: Option<&'a Folder>,
    pub(crate) is_scoring_folder: bool,
}

impl ViewContext<'_> {
    /// Whether there is anything for `command` to act on.
    pub(crate) fn allows(self, command: Command) -> bool {
        use Command::*;
        match command {
            Do(action) => self.document.is_some_and(|document| document.allows(action)),
            Setup | Follow | Import | Compare | Export | Close | GoTo | AddNote => self.document.is_some(),
            Reference | MarkReviewed if self.document.is_none_or(Document::is_blind) => false,
            Reference => true,
            MarkReviewed => {
                self.document.is_some_and(|document| document.summary.labelled() < document.summary.scored())
            }
            Recording(_) => self.folder.is_some_and(|folder| !folder.entries.is_empty()),
            ScoreFolder => {
                !self.is_scoring_folder && self.folder.is_some_and(|folder| !folder.entries.is_empty())
            }
            Open | OpenFolder | OpenTypedPath | OpenDemo | Quit | Show(_) | ToggleSidebar | ToggleTheme
            | Preferences | Keys | About => true,
        }
    }

    /// Shows `button` for `command`, with the command's name and key as its tooltip.
    pub(crate) fn button(
        self,
        ui: &mut Ui,
        button: Button<'_>,
        command: impl Into<Command>,
        outbox: &mut Outbox,
    ) -> Response {
        let command = command.into();
        let response = ui.add_enabled(self.allows(command), button);
        if response.clicked() {
            outbox.send(command);
        }
        match self.keymap.text(command) {
            key if key.is_empty() => response,
            key => response.on_hover_text(format!("{}  ({key})", command.text())),
        }
    }
}
