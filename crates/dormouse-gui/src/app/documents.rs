//! Opening and closing recordings, without ever leaving work behind.

use std::sync::Arc;

use dormouse_core::{Setup, SetupStatus};

use super::App;
use crate::command::{Action, Command, View};
use crate::dialogs::{Dialog, Purpose, SetupDialog};
use crate::document::Document;
use crate::exchange::Task;
use crate::folder::Folder;
use crate::jobs::{Job, Outcome};
use crate::message::Message;
use crate::opening::{self, Animal, Loaded, Opening, Proposal, Request, Series};
use crate::path_field::{self, PathField, Pick, Picked};

const CANNOT_OPEN: &str = "Cannot open this file";

impl App {
    pub(super) fn poll_opening(&mut self) {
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
    }

    pub(super) fn browse(&mut self, pick: Pick) {
        if self.browsing.is_none() {
            self.browsing =
                Some(path_field::browse(&self.state.jobs, pick, self.state.settings.recent.first().cloned()));
        }
    }

    /// Saves the open recording, and returns whether that worked. If not, the user is asked what to do.
    pub(super) fn may_leave(&mut self) -> bool {
        let Some(document) = &mut self.state.document else { return true };
        let is_saved = document.save_now(&self.state.settings, &mut self.outbox);
        if !is_saved && !matches!(self.dialogs.first(), Some(Dialog::Unsaved)) {
            self.dialogs.insert(0, Dialog::Unsaved);
        }
        is_saved
    }

    /// As [`Self::may_leave`], and asks about a model that would be lost.
    pub(super) fn may_quit(&mut self) -> bool {
        let would_lose_model = self.models.has_unkept_model() && !self.may_lose_model;
        if would_lose_model && !self.dialogs.iter().any(|dialog| matches!(dialog, Dialog::UnkeptModel)) {
            self.dialogs.insert(0, Dialog::UnkeptModel);
        }
        self.may_leave() && !would_lose_model
    }

    /// Begins or ends scoring the folder blind.
    pub(super) fn set_blind_scorer(&mut self, scorer: Option<String>) {
        if !self.close() {
            return;
        }
        if let Some(scorer) = &scorer {
            self.change_settings(|settings| settings.scorer.clone_from(scorer));
        }
        let state = &mut self.state;
        state.folder =
            state.folder.take().map(|folder| Folder::open(folder.path, scorer, &state.jobs, &state.data));
        state.batch = None;
        self.opening = None;
        self.warnings.clear();
        self.view = View::Score;
    }

    /// Closes the open recording unless that would lose work, and returns whether none is open.
    pub(super) fn close(&mut self) -> bool {
        if self.may_leave() {
            self.abandon();
        }
        self.state.document.is_none()
    }

    pub(super) fn abandon(&mut self) {
        let state = &mut self.state;
        if state.document.take().is_some() {
            self.warnings.clear();
            self.exchange = Default::default();
            if let Some(folder) = &mut state.folder {
                folder.refresh(&state.jobs, &state.data);
            }
        }
    }

    /// The recording that is open stays so until the new one is ready, in case it turns out unreadable.
    pub(super) fn open(&mut self, mut request: Request) {
        if self.state.view_context().blind_scorer().is_some() {
            request.series = Series::Alone;
        }
        request.blind = self.state.folder.as_ref().and_then(|folder| folder.blind(&request.path));
        if let Some(document) = self.state.document.as_ref().filter(|document| document.path == request.path)
        {
            let is_same_animal = request.animal.is(&document.scored.setup)
                || document.scored.setup.animal.is_none() && request.animal == Animal::Ask;
            if is_same_animal && request.setup.is_none() {
                self.view = View::Score;
                return;
            }
            // Its scoring file must be up to date before it is read again.
            if !self.close() {
                return;
            }
        }
        if matches!(request.series, Series::Join(_)) && !self.close() {
            // The open recording may be one of the parts, whose scores are read from the disk.
            return;
        }
        let (data, settings) = (self.state.data.clone(), self.state.settings.clone());
        self.opening =
            Some(self.state.jobs.start("Opening", move |_| opening::open(request, &data, &settings)));
    }

    pub(super) fn open_demo(&mut self) {
        if self.close() {
            let (data, settings) = (self.state.data.clone(), self.state.settings.clone());
            let work = move |progress: &_| opening::open_demo(&data, &settings, progress);
            self.opening = Some(self.state.jobs.start("Simulating a day of a mouse", work));
        }
    }

    fn proceed(&mut self, opening: Opening) {
        // Scoring went on while it opened, so only now is it known what leaving would lose.
        if matches!(opening, Opening::Ready(_) | Opening::Folder(_)) && !self.close() {
            return;
        }
        match opening {
            Opening::Ready(loaded) => self.show_recording(*loaded),
            Opening::Folder(path) => {
                self.change_settings(|settings| settings.note_opened(&path));
                self.state.folder = Some(Folder::open(path, None, &self.state.jobs, &self.state.data));
            }
            Opening::Cohort(path) => {
                self.change_settings(|settings| settings.note_opened(&path));
                self.outbox.send(crate::analyse::Change::Cohort(path));
                self.view = View::Analyse;
            }
            Opening::Events(path) if self.state.document.is_some() => {
                self.dialogs.push(Dialog::ImportEvents(PathField::new(&path)))
            }
            Opening::Events(path) => self.outbox.send(Message::error(
                CANNOT_OPEN,
                format!(
                    "{} lists events. Open its recording first, and then import it from the Events menu.",
                    path_field::file_name(&path)
                ),
            )),
            Opening::Scores(path) if self.state.document.is_some() => {
                self.exchange.begin(Task::Import, Some(path), self.state.view_context())
            }
            Opening::Scores(path) => {
                self.outbox.send(Message::Warning(format!(
                    "{} holds scores but no signals, so it is analysed by itself. To review it, open its recording first and then import it.",
                    path_field::file_name(&path)
                )));
                self.proceed(Opening::Cohort(path));
            }
            // Whoever has chosen to work on a part alone is not asked again for each of the others.
            Opening::Parts(request, parts)
                if self.opened_alone.iter().any(|path| parts.paths.contains(path)) =>
            {
                self.open(Request { series: Series::Alone, ..request })
            }
            Opening::Parts(request, parts) => self.dialogs.push(Dialog::Parts(request, parts)),
            Opening::NeedsRate(request) => self.dialogs.push(Dialog::Rate { request, text: String::new() }),
            Opening::NeedsSetup(proposal) => {
                self.dialogs.push(Dialog::Setup(Box::new(SetupDialog::new(proposal, Purpose::Open))))
            }
            Opening::Replaced(request, evidence) => self.dialogs.push(Dialog::Earlier { request, evidence }),
        }
    }

    fn show_recording(&mut self, mut loaded: Loaded) {
        let session = &mut loaded.session;
        self.warnings.append(&mut session.warnings);
        let path = session.file.path.clone();
        let recording = Arc::clone(&session.file.recording);
        let setup = session.work.setup.clone();
        // Changing one recording's setup says nothing of the next one's.
        let confirmed = loaded.request.setup.is_some() && session.is_new;
        if session.is_new && !confirmed {
            let (species, length) = (setup.species.key(), setup.epoch_length);
            self.status =
                format!("Opened as the last file with these channels was: {species}, epochs of {length}");
        }
        let state = &mut self.state;
        let is_demo = recording.simulated && path.starts_with(state.data.path());
        if session.is_outdated || is_demo && session.work.scoring.prediction().is_none() {
            self.outbox.send(Action::AutoScore);
        }
        state.document = Some(Document::new(loaded, &state.settings, &state.jobs));
        if let Some(parent) = path.parent().filter(|parent| {
            state.folder.as_ref().is_none_or(|folder| folder.path != *parent && folder.blind_scorer.is_none())
        }) {
            state.folder = Some(Folder::open(parent.to_owned(), None, &state.jobs, &state.data));
        }
        if let Some(folder) = &mut state.folder {
            folder.include(&path, setup.animal.clone());
        }
        if matches!(self.view, View::Models | View::Folder) {
            self.view = View::Score;
        }
        self.change_settings(|settings| {
            settings.note_opened(&path);
            if confirmed {
                settings.remember(&recording, &setup);
            }
        });
    }
}

pub(super) fn setup_dialog(document: &Document) -> Dialog {
    let setup = &document.scored.setup;
    let mut setups = vec![setup.clone()];
    if setup.animal.is_some() {
        let guessed = Setup::guess_animals(&document.file.recording, setup.species).into_iter();
        setups.extend(guessed.filter(|other| other.animal.is_some() && other.animal != setup.animal));
        setups.sort_by(|a, b| a.animal.cmp(&b.animal));
    }
    let setups = setups.into_iter().map(|setup| (setup, SetupStatus::FromLabels)).collect();
    let proposal = Proposal { request: document.request(None), file: document.file.clone(), setups };
    Dialog::Setup(Box::new(SetupDialog::new(proposal, Purpose::Change).changing(&document.scored.scoring)))
}
