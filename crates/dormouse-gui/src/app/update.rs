//! The one place where messages and finished jobs change the application's state.

use std::sync::Arc;
use std::time::Duration;

use egui::{Context, Theme, ViewportCommand};

use super::App;
use crate::command::{Action, Command, View};
use crate::dialogs::{Dialog, Preferences, SetupDialog};
use crate::document::Document;
use crate::exchange::Task;
use crate::folder::Folder;
use crate::jobs::{Job, Outcome};
use crate::keymap::Keymap;
use crate::message::Message;
use crate::opening::{self, Animal, Loaded, Opening, Proposal, Request};
use crate::path_field::{self, PathField, Pick, Picked};
use crate::settings::Settings;

const CANNOT_OPEN: &str = "Cannot open this file";

impl App {
    pub(super) fn update(&mut self, ctx: &Context, message: Message) {
        match (message, &mut self.state.document) {
            (Message::Command(command), _) => self.run(ctx, command),
            (Message::Gesture(gesture), Some(document)) => document.gesture(gesture),
            (Message::Edit { edit, name }, Some(document)) => document.edit(edit, name),
            (Message::SecondScoring { name, scoring }, Some(document)) => {
                document.compare_with(name, scoring)
            }
            (Message::Gesture(_) | Message::Edit { .. } | Message::SecondScoring { .. }, None) => {}
            (Message::Open(request), _) => self.open(request),
            (Message::Settings(changed), _) => self.change_settings(|settings| *settings = *changed),
            (Message::Status(text), _) => self.status = text,
            (Message::Warning(text), _) => {
                self.warnings.retain(|shown| *shown != text);
                self.warnings.push(text);
            }
            (Message::DismissWarnings, _) => self.warnings.clear(),
            (Message::Error { title, cause }, _) => self.dialogs.push(Dialog::Error { title, cause }),
            (Message::Abandon, _) => self.close(),
        }
    }

    fn run(&mut self, ctx: &Context, command: Command) {
        let shell = self.state.shell();
        if !shell.allows(command) {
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
            Command::Setup => self.dialogs.extend(shell.document.map(setup_dialog)),
            Command::Import => self.exchange.begin(Task::Import, None, shell),
            Command::Compare => self.exchange.begin(Task::Compare, None, shell),
            Command::Export => self.exchange.begin(Task::Export, None, shell),
            Command::Close => {
                if !self.refuses_to_leave() {
                    self.close();
                }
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
                self.dialogs.push(Dialog::Preferences(Box::new(Preferences::new(shell.settings.clone()))))
            }
            Command::Keys => self.dialogs.push(Dialog::Keys),
            Command::About => self.dialogs.push(Dialog::About),
        }
    }

    pub(super) fn poll(&mut self) {
        match Job::take(&mut self.browsing) {
            Some(Outcome::Done(Picked::Path(path))) => self.outbox.send(Message::open(path)),
            Some(Outcome::Done(Picked::Unavailable) | Outcome::Failed(_)) => {
                self.outbox.send(Command::OpenTypedPath)
            }
            _ => {}
        }
        match Job::take(&mut self.opening) {
            Some(Outcome::Done(opening)) => self.proceed(opening),
            Some(Outcome::Failed(cause)) => self.outbox.send(Message::error(CANNOT_OPEN, cause)),
            _ => {}
        }
        let state = &mut self.state;
        if let Some(document) = &mut state.document {
            document.poll(&state.settings, &mut self.outbox);
        }
        if let Some(folder) = &mut state.folder {
            folder.poll(&state.jobs, &state.data, &mut self.outbox);
        }
        self.settings_saver.receipts();
    }

    fn change_settings(&mut self, change: impl FnOnce(&mut Settings)) {
        let state = &mut self.state;
        change(&mut state.settings);
        let species = state.document.as_ref().map(|document| document.scored.setup.species);
        state.keymap = Keymap::new(species.unwrap_or_default(), &state.settings);
        state.jobs.ctx().set_theme(state.settings.theme);
        self.settings_saver.submit(state.settings.clone(), Duration::from_millis(200));
    }

    fn browse(&mut self, pick: Pick) {
        if self.browsing.is_none() {
            self.browsing =
                Some(path_field::browse(&self.state.jobs, pick, self.state.settings.recent.first().cloned()));
        }
    }

    /// Whether the open recording has changes that could be saved nowhere. If so, the user is asked.
    pub(super) fn refuses_to_leave(&mut self) -> bool {
        let refuses = self.state.document.as_ref().is_some_and(Document::would_lose_work);
        if refuses {
            self.dialogs.push(Dialog::Unsaved);
        }
        refuses
    }

    /// Closes the open recording, which writes whatever of it is still waiting to be saved.
    fn close(&mut self) {
        let state = &mut self.state;
        if let Some(mut document) = state.document.take() {
            document.submit_changes(&state.settings);
            drop(document);
            self.warnings.clear();
            self.exchange = Default::default();
            if let Some(folder) = &mut state.folder {
                folder.refresh(&state.jobs, &state.data);
            }
        }
    }

    /// The recording that is open stays so until the new one is ready, in case it turns out unreadable.
    fn open(&mut self, request: Request) {
        if self.refuses_to_leave() {
            return;
        }
        if let Some(document) = self.state.document.as_ref().filter(|document| document.path == request.path)
        {
            let is_same_animal = request.animal.is(&document.scored.setup)
                || document.scored.setup.animal.is_none() && request.animal == Animal::Ask;
            if is_same_animal && request.setup.is_none() {
                self.view = View::Score;
                return;
            }
            // Its scoring file must be up to date before it is read again.
            self.close();
        }
        let (data, settings) = (self.state.data.clone(), self.state.settings.clone());
        self.opening =
            Some(self.state.jobs.start("Opening", move |_| opening::open(request, &data, &settings)));
    }

    fn open_demo(&mut self) {
        if !self.refuses_to_leave() {
            self.close();
            let (data, settings) = (self.state.data.clone(), self.state.settings.clone());
            let work = move |progress: &_| opening::open_demo(&data, &settings, progress);
            self.opening = Some(self.state.jobs.start("Simulating a day of a mouse", work));
        }
    }

    fn proceed(&mut self, opening: Opening) {
        match opening {
            Opening::Ready(loaded) => self.show_recording(*loaded),
            Opening::Folder(path) => {
                self.close();
                self.change_settings(|settings| settings.note_opened(&path));
                self.state.folder = Some(Folder::open(path, &self.state.jobs, &self.state.data));
            }
            Opening::Cohort(path) => {
                self.change_settings(|settings| settings.note_opened(&path));
                self.analyse.open_cohort(path, self.state.shell());
                self.view = View::Analyse;
            }
            Opening::Scores(path) if self.state.document.is_some() => {
                self.exchange.begin(Task::Import, Some(path), self.state.shell())
            }
            Opening::Scores(path) => {
                let cause = format!(
                    "{}: it holds scores, not signals. Open its recording first, then import it.",
                    path.display()
                );
                self.outbox.send(Message::error(CANNOT_OPEN, cause));
            }
            Opening::NeedsRate(request) => self.dialogs.push(Dialog::Rate { request, text: String::new() }),
            Opening::NeedsSetup(proposal) => {
                self.dialogs.push(Dialog::Setup(Box::new(SetupDialog::new(proposal, None))))
            }
            Opening::NeedsVerdictOnEarlier(request, evidence) => {
                self.dialogs.push(Dialog::Earlier { request, evidence })
            }
        }
    }

    fn show_recording(&mut self, mut loaded: Loaded) {
        self.close();
        self.warnings.append(&mut loaded.warnings);
        let (path, recording, setup) =
            (loaded.path.clone(), Arc::clone(&loaded.recording), loaded.work.setup.clone());
        // Changing one recording's setup says nothing of the next one's.
        let confirmed = loaded.unsaved && loaded.is_new;
        if loaded.is_new && !confirmed {
            let (species, length) = (setup.species.key(), setup.epoch_length);
            self.status =
                format!("Opened as the last file with these channels was: {species}, epochs of {length}");
        }
        let state = &mut self.state;
        if recording.simulated
            && loaded.work.scoring.prediction().is_none()
            && path.starts_with(state.data.path())
        {
            self.outbox.send(Action::AutoScore);
        }
        state.document = Some(Document::new(loaded, &state.jobs, &state.data));
        if let Some(parent) =
            path.parent().filter(|parent| state.folder.as_ref().is_none_or(|folder| folder.path != *parent))
        {
            state.folder = Some(Folder::open(parent.to_owned(), &state.jobs, &state.data));
        }
        if let Some(folder) = &mut state.folder {
            folder.include(&path, setup.animal.clone());
        }
        if self.view == View::Models {
            self.view = View::Score;
        }
        self.change_settings(|settings| {
            settings.note_opened(&path);
            if confirmed {
                settings.remember(&recording, &setup);
            }
        });
    }

    fn score_folder(&mut self) {
        let state = &mut self.state;
        if let Some(folder) = &mut state.folder {
            folder.score_all(state.document.as_ref(), &state.jobs, &state.data, &state.settings);
        }
        if state.document.as_ref().is_some_and(|document| document.scored.scoring.prediction().is_none()) {
            self.outbox.send(Action::AutoScore);
        }
    }
}

fn setup_dialog(document: &Document) -> Dialog {
    let (recording, setup) = (&document.scored.recording, &document.scored.setup);
    let mut setups = vec![setup.clone()];
    if setup.animal.is_some() {
        let guessed = dormouse_core::Setup::guess_animals(recording, setup.species).into_iter();
        setups.extend(guessed.filter(|other| other.animal.is_some() && other.animal != setup.animal));
        setups.sort_by(|a, b| a.animal.cmp(&b.animal));
    }
    let request = Request {
        animal: Animal::This(setup.animal.clone()),
        rate_hz: document.given_rate_hz,
        ..Request::of(document.path.clone())
    };
    let proposal = Proposal { request, recording: Arc::clone(recording), setups, from_signals: false };
    Dialog::Setup(Box::new(SetupDialog::new(
        proposal,
        Some((setup.epoch_length, document.summary.labelled())),
    )))
}
