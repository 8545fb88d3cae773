//! Where messages and finished jobs change the application's state.

use std::time::Duration;

use dormouse_workflow::reference_of;
use egui::{Context, Theme, ViewportCommand};

use super::App;
use super::documents::setup_dialog;
use crate::batch::Batch;
use crate::command::{Action, Command, View};
use crate::dialogs::{Dialog, FindEvents, HistoryDialog, KeysDialog, Preferences, SyncVideo};
use crate::document::{Document, Gesture};
use crate::exchange::Task;
use crate::keymap::Keymap;
use crate::message::{EventWork, Message};
use crate::path_field::{PathField, Pick};
use crate::picture::Target;
use crate::settings::{Looks, Settings};

impl App {
    pub(super) fn update(&mut self, ctx: &Context, message: Message) {
        match (message, &mut self.state.document) {
            (Message::Command(command), _) => self.run(ctx, command),
            (
                Message::Gesture(
                    gesture @ (Gesture::Display { track, .. } | Gesture::FixScale { track, .. }),
                ),
                Some(document),
            ) => {
                let style = |document: &Document| document.tracks[track].style(&document.scored.recording);
                let before = style(document);
                document.gesture(gesture);
                if let Some(style) = Some(style(document)).filter(|style| *style != before) {
                    self.change_settings(|settings| settings.remember_style(style));
                }
            }
            (Message::Gesture(gesture), Some(document)) => document.gesture(gesture),
            (Message::Edit { edit, name }, Some(document)) => document.edit(edit, name),
            (Message::SecondScoring { name, scoring }, Some(document)) => {
                document.compare_with(name, scoring)
            }
            (Message::Events(work), Some(_)) => self.work_on_events(work),
            (Message::Reference(reference), Some(document)) => document.score_with(reference),
            (Message::SweepingEdit { edit, name }, Some(document)) => document.sweeping_edit(edit, &name),
            (Message::Restore(version), Some(document)) => document.restore(*version, &mut self.outbox),
            (
                Message::Gesture(_)
                | Message::Edit { .. }
                | Message::SweepingEdit { .. }
                | Message::Restore(_)
                | Message::SecondScoring { .. }
                | Message::Events(_)
                | Message::Reference(_),
                None,
            ) => {}
            (Message::ScoreBlind(scorer), _) => self.set_blind_scorer(Some(scorer)),
            (Message::CompareWith(path), _) => {
                self.exchange.begin(Task::Compare, Some(path), self.state.view_context())
            }
            (Message::SortFolder(column), _) => {
                self.state.folder.iter_mut().for_each(|folder| folder.sort_by(column))
            }
            (Message::Picture(target), _) => {
                self.view = View::Score;
                self.picture.begin(ctx, target);
            }
            (Message::QuitAnyway, _) => {
                self.may_lose_model = true;
                ctx.send_viewport_cmd(ViewportCommand::Close);
            }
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
            match command {
                Command::Do(Action::Undo) if cx.allows(Command::History) => {
                    self.outbox.status("There is nothing to undo. Earlier versions are under Edit › History.")
                }
                Command::Do(Action::Undo) => self.outbox.status("There is nothing to undo"),
                Command::Do(Action::Redo) => self.outbox.status("There is nothing to redo"),
                Command::Do(Action::Event(_)) if cx.allows(Command::FindEvents) => {
                    self.outbox.status("There are no events yet. Events › Find events finds some.")
                }
                _ => {}
            }
            return;
        }
        self.status.clear();
        match command {
            Command::Do(action) => {
                if action == Action::Play && !cx.settings.looks.video.is_shown {
                    self.change_settings(|settings| settings.looks.video.is_shown = true);
                }
                if let Some(document) = &mut self.state.document {
                    document.act(action, &self.state.settings, &mut self.outbox);
                }
            }
            Command::FindEvents => self.dialogs.extend(
                cx.document.map(|own| Dialog::FindEvents(Box::new(FindEvents::new(own, cx.settings)))),
            ),
            Command::ImportEvents => self.dialogs.push(Dialog::ImportEvents(PathField::default())),
            Command::ExportEvents => self.dialogs.extend(cx.document.map(|document| {
                let name = dormouse_formats::events_file_name(
                    &document.path,
                    document.scored.setup.animal.as_deref(),
                );
                Dialog::ExportEvents(PathField::new(&document.path.with_file_name(name)))
            })),
            Command::ToggleVideo => self.change_settings(|settings| settings.looks.video.is_shown ^= true),
            Command::SyncVideo => {
                self.dialogs.extend(cx.document.map(|own| Dialog::SyncVideo(Box::new(SyncVideo::new(own)))));
                self.change_settings(|settings| settings.looks.video.is_shown = true);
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
            Command::AddNote => self.dialogs.push(Dialog::Note { text: String::new(), replaces: None }),
            Command::MarkReviewed => self.dialogs.push(Dialog::MarkReviewed),
            Command::Show(view) => {
                self.view = view;
                // The table is read from the scoring files.
                if view == View::Folder
                    && self.may_leave()
                    && let Some(folder) = &mut self.state.folder
                {
                    folder.refresh(&self.state.jobs, &self.state.data);
                }
            }
            Command::History => {
                if self.may_leave() {
                    let cx = self.state.view_context();
                    self.dialogs.extend(
                        cx.document.map(|own| Dialog::History(Box::new(HistoryDialog::new(own, cx)))),
                    );
                }
            }
            Command::ScoreBlind => self.dialogs.push(Dialog::ScoreBlind(cx.settings.scorer.clone())),
            Command::EndBlind => self.set_blind_scorer(None),
            Command::CopyPicture => self.outbox.send(Message::Picture(Target::Clipboard)),
            Command::SavePicture => self.dialogs.extend(cx.document.map(|document| {
                let stem = document.path.file_stem().unwrap_or_default().display();
                let name = format!("{stem} epoch {}.png", document.cursor.at.number());
                Dialog::SavePicture(PathField::new(&document.path.with_file_name(name)))
            })),
            Command::ToggleGrid => self.change_settings(|settings| settings.looks.second_grid ^= true),
            Command::LargerText => self.scale_text(cx.settings.looks.text_scale + 0.1),
            Command::SmallerText => self.scale_text(cx.settings.looks.text_scale - 0.1),
            Command::UsualText => self.scale_text(1.0),
            Command::Manual => self.dialogs.push(Dialog::Manual(Box::default())),
            Command::ToggleSidebar => self.change_settings(|settings| settings.sidebar = !settings.sidebar),
            Command::ToggleTheme => {
                let other = if ctx.theme() == Theme::Dark { Theme::Light } else { Theme::Dark };
                self.change_settings(|settings| settings.theme = other.into());
            }
            Command::Preferences => {
                self.dialogs.push(Dialog::Preferences(Box::new(Preferences::new(cx.settings.clone()))))
            }
            Command::Keys => self.dialogs.push(Dialog::Keys(KeysDialog::default())),
            Command::About => self.dialogs.push(Dialog::About),
        }
    }

    fn work_on_events(&mut self, work: EventWork) {
        let Some(document) = self.state.document.as_mut().filter(|own| own.shows_events()) else { return };
        match work {
            _ if document.is_working_on_events() => {
                self.outbox.status("Wait for the events' last task to end, or cancel it")
            }
            EventWork::Find(search) => {
                let species = document.scored.setup.species;
                document.find_events(search.clone());
                self.change_settings(|settings| settings.remember_search(species, &search));
            }
            EventWork::Import(path) => document.import_events(path),
            EventWork::Export(path) => document.export_events(path),
            EventWork::TakeMarkers(text) => self.status = document.take_markers(&text),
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
            View::Score if state.document.is_some() => {}
            View::Score | View::Folder => {
                if let Some(folder) = state.folder.as_mut().filter(|folder| folder.blind_scorer.is_none()) {
                    folder.poll_survey(&state.jobs, &state.data, &state.settings);
                }
            }
            View::Analyse => self.analyse.poll(state.view_context()),
            View::Models => self.models.poll(state.view_context(), &mut self.outbox),
        }
        self.picture.poll(state.jobs.ctx(), &state.jobs, &mut self.outbox);
        self.settings_saver.receipts();
    }

    pub(super) fn change_settings(&mut self, change: impl FnOnce(&mut Settings)) {
        let state = &mut self.state;
        change(&mut state.settings);
        let species = state.document.as_ref().map(|document| document.scored.setup.species);
        state.keymap = Keymap::new(species.unwrap_or_default(), &state.settings);
        state.jobs.ctx().set_theme(state.settings.theme);
        state.jobs.ctx().set_zoom_factor(state.settings.looks.text_scale);
        self.settings_saver.submit(state.settings.clone(), Duration::from_millis(200));
    }

    fn scale_text(&mut self, scale: f32) {
        let scale =
            ((scale * 10.0).round() / 10.0).clamp(*Looks::TEXT_SCALES.start(), *Looks::TEXT_SCALES.end());
        self.change_settings(|settings| settings.looks.text_scale = scale);
    }

    fn score_folder(&mut self) {
        let state = &mut self.state;
        state.batch = state.folder.as_ref().map(|folder| Batch::begin(folder, state.view_context()));
        if state.document.as_ref().is_some_and(|document| document.scored.scoring.prediction().is_none()) {
            self.outbox.send(Action::AutoScore);
        }
    }
}
