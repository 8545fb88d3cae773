//! Where messages and finished jobs change the application's state.

use std::time::Duration;

use dormouse_workflow::reference_of;
use egui::{Context, Theme, ViewportCommand};

use super::App;
use super::documents::setup_dialog;
use crate::batch::Batch;
use crate::command::{Action, Command, View};
use crate::dialogs::{Dialog, Preferences};
use crate::exchange::Task;
use crate::keymap::Keymap;
use crate::message::Message;
use crate::path_field::{PathField, Pick};
use crate::settings::Settings;

impl App {
    pub(super) fn update(&mut self, ctx: &Context, message: Message) {
        match (message, &mut self.state.document) {
            (Message::Command(command), _) => self.run(ctx, command),
            (Message::Gesture(gesture), Some(document)) => document.gesture(gesture),
            (Message::Edit { edit, name }, Some(document)) => document.edit(edit, name),
            (Message::SecondScoring { name, scoring }, Some(document)) => {
                document.compare_with(name, scoring)
            }
            (Message::Reference(reference), Some(document)) => document.score_with(reference),
            (
                Message::Gesture(_)
                | Message::Edit { .. }
                | Message::SecondScoring { .. }
                | Message::Reference(_),
                None,
            ) => {}
            (Message::Open(request), _) => self.open(request),
            (Message::OpenAlone(request), _) => {
                self.opened_alone.push(request.path.clone());
                self.open(request);
            }
            (Message::BatchSetups(recording, setups), _) => {
                self.change_settings(|settings| {
                    setups.iter().for_each(|setup| settings.remember(&recording, setup))
                });
                if let Some(batch) = &mut self.state.batch {
                    batch.confirm(&recording, &setups);
                }
            }
            (Message::Analyse(change), _) => self.analyse.update(change),
            (Message::Models(change), _) => self.models.update(change, self.state.view_context()),
            (Message::Save { item, report, source }, _) => {
                self.exporter.begin(item, &report, source.as_deref())
            }
            (Message::Ask(dialog), _) => self.dialogs.push(dialog),
            (Message::Settings(changed), _) => self.change_settings(|settings| *settings = *changed),
            (Message::Status(text), _) => self.status = text,
            (Message::Warning(text), _) => {
                self.warnings.retain(|shown| *shown != text);
                self.warnings.push(text);
            }
            (Message::DismissWarnings, _) => self.warnings.clear(),
            (Message::Error { title, cause }, _) => self.dialogs.push(Dialog::Error { title, cause }),
            (Message::Abandon, _) => self.abandon(),
        }
    }

    fn run(&mut self, ctx: &Context, command: Command) {
        let cx = self.state.view_context();
        if !cx.allows(command) {
            return;
        }
        self.status.clear();
        match command {
            Command::Do(action) => {
                if let Some(document) = &mut self.state.document {
                    document.act(action, &self.state.settings, &mut self.outbox);
                }
            }
            Command::Open => self.browse(Pick::File),
            Command::OpenFolder => self.browse(Pick::Folder),
            Command::OpenTypedPath => self.dialogs.push(Dialog::TypePath(PathField::default())),
            Command::OpenDemo => self.open_demo(),
            Command::Recording(direction) => {
                match self.state.folder.as_mut().and_then(|folder| folder.step(direction)) {
                    Some(request) => self.outbox.send(Message::Open(request)),
                    None => self.outbox.status("There are no more recordings that way"),
                }
            }
            Command::ScoreFolder => self.score_folder(),
            Command::Reference => {
                let last =
                    cx.document.and_then(|own| reference_of(own.scored.scoring.prediction()?, &own.file));
                self.dialogs.push(Dialog::Reference(last.as_deref().map(PathField::new).unwrap_or_default()))
            }
            Command::Setup => self.dialogs.extend(cx.document.map(setup_dialog)),
            Command::Follow => {
                if let Some(document) = &mut self.state.document {
                    document.toggle_following(&mut self.outbox);
                }
            }
            Command::Import => self.exchange.begin(Task::Import, None, cx),
            Command::Compare => self.exchange.begin(Task::Compare, None, cx),
            Command::Export => self.exchange.begin(Task::Export, None, cx),
            Command::Close => {
                self.close();
            }
            Command::Quit => ctx.send_viewport_cmd(ViewportCommand::Close),
            Command::GoTo => self.dialogs.push(Dialog::GoTo(String::new())),
            Command::AddNote => self.dialogs.push(Dialog::Note(String::new())),
            Command::MarkReviewed => self.dialogs.push(Dialog::MarkReviewed),
            Command::Show(view) => self.view = view,
            Command::ToggleSidebar => self.change_settings(|settings| settings.sidebar = !settings.sidebar),
            Command::ToggleTheme => {
                let other = if ctx.theme() == Theme::Dark { Theme::Light } else { Theme::Dark };
                self.change_settings(|settings| settings.theme = other.into());
            }
            Command::Preferences => {
                self.dialogs.push(Dialog::Preferences(Box::new(Preferences::new(cx.settings.clone()))))
            }
            Command::Keys => self.dialogs.push(Dialog::Keys),
            Command::About => self.dialogs.push(Dialog::About),
        }
    }

    pub(super) fn poll(&mut self) {
        self.poll_opening();
        let state = &mut self.state;
        if let Some(document) = &mut state.document {
            document.poll(&state.settings, &mut self.outbox);
        }
        if let Some(folder) = &mut state.folder {
            folder.poll(&mut self.outbox);
        }
        if let Some(mut batch) = state.batch.take() {
            let has_news = batch.poll(state.view_context(), &mut self.outbox);
            if has_news && let Some(folder) = &mut state.folder {
                folder.refresh(&state.jobs, &state.data);
            }
            state.batch = batch.is_running().then_some(batch);
        }
        match self.view {
            View::Score => {}
            View::Analyse => self.analyse.poll(state.view_context()),
            View::Models => self.models.poll(state.view_context(), &mut self.outbox),
        }
        self.settings_saver.receipts();
    }

    pub(super) fn change_settings(&mut self, change: impl FnOnce(&mut Settings)) {
        let state = &mut self.state;
        change(&mut state.settings);
        let species = state.document.as_ref().map(|document| document.scored.setup.species);
        state.keymap = Keymap::new(species.unwrap_or_default(), &state.settings);
        state.jobs.ctx().set_theme(state.settings.theme);
        self.settings_saver.submit(state.settings.clone(), Duration::from_millis(200));
    }

    fn score_folder(&mut self) {
        let state = &mut self.state;
        state.batch = state.folder.as_ref().map(|folder| Batch::begin(folder, state.view_context()));
        if state.document.as_ref().is_some_and(|document| document.scored.scoring.prediction().is_none()) {
            self.outbox.send(Action::AutoScore);
        }
    }
}
