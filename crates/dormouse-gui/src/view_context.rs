//! What every view may read of the application.

use dormouse_formats::DataFolder;
use egui::{Button, Response, Ui};

use crate::command::{Command, View};
use crate::document::Document;
use crate::folder::Folder;
use crate::jobs::Jobs;
use crate::keymap::Keymap;
use crate::message::{Message, Outbox};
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

impl<'a> ViewContext<'a> {
    pub(crate) fn blind_scorer(self) -> Option<&'a str> {
        self.folder?.blind_scorer.as_deref()
    }

    /// `text` as the user may see it, which is without the names of recordings while scoring blind.
    pub(crate) fn masked(self, text: &str) -> String {
        self.folder.map_or_else(|| text.to_owned(), |folder| folder.masked(text))
    }

    pub(crate) fn change_settings(self, outbox: &mut Outbox, change: impl FnOnce(&mut Settings)) {
        let mut settings = self.settings.clone();
        change(&mut settings);
        if settings != *self.settings {
            outbox.send(Message::Settings(Box::new(settings)));
        }
    }

    /// Whether there is anything for `command` to act on.
    pub(crate) fn allows(self, command: Command) -> bool {
        use Command::*;
        match command {
            Open
            | OpenFolder
            | OpenTypedPath
            | OpenDemo
            | Import
            | Compare
            | Export
            | Follow
            | ScoreFolder
            | Reference
            | ScoreBlind
            | SavePicture
            | Show(View::Analyse | View::Models | View::Folder)
                if self.blind_scorer().is_some() =>
            {
                false
            }
            Show(View::Analyse | View::Folder) if self.document.is_some_and(Document::is_spot_checking) => {
                false
            }
            EndBlind => self.blind_scorer().is_some(),
            Show(View::Folder) | ScoreBlind => self.folder.is_some_and(|folder| !folder.entries.is_empty()),
            History => self.document.is_some_and(|own| !own.is_spot_checking() && own.blind.is_none()),
            Do(action) => self.document.is_some_and(|document| document.allows(action)),
            Setup | Follow | Import | Compare | Export | Close | GoTo | AddNote | CopyPicture
            | SavePicture => self.document.is_some(),
            Reference | MarkReviewed if self.document.is_none_or(Document::is_spot_checking) => false,
            Reference => true,
            FindEvents | ImportEvents | ExportEvents
                if !self.document.is_some_and(Document::shows_events) =>
            {
                false
            }
            FindEvents | ImportEvents => true,
            ExportEvents => self.document.is_some_and(|own| !own.lanes().is_empty()),
            ToggleVideo | SyncVideo => self.document.is_some_and(|own| own.blind.is_none()),
            MarkReviewed => {
                self.document.is_some_and(|document| document.summary.labelled() < document.summary.scored())
            }
            Recording(_) => self.folder.is_some_and(|folder| !folder.entries.is_empty()),
            ScoreFolder => {
                !self.is_scoring_folder && self.folder.is_some_and(|folder| !folder.entries.is_empty())
            }
            Open | OpenFolder | OpenTypedPath | OpenDemo | Quit | Show(_) | ToggleSidebar | ToggleTheme
            | Preferences | Keys | Manual | About | ToggleGrid | LargerText | SmallerText | UsualText => true,
        }
    }

    /// A line of a menu, with the command's key.
    pub(crate) fn menu_item(self, ui: &mut Ui, command: Command, outbox: &mut Outbox) {
        let is_on = command == Command::Follow && self.document.is_some_and(Document::is_following);
        let button = Button::new(command.text()).shortcut_text(self.keymap.text(command)).selected(is_on);
        if ui.add_enabled(self.allows(command), button).accessible_name(command.text()).clicked() {
            outbox.send(command);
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
