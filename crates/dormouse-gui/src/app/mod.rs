//! The application: its state, and the order of things within a frame.
//!
//! Views only read the state and send messages. `update` applies those and takes in finished jobs, with `documents`
//! for opening and closing. `menu_bar` and `status_bar` are drawn around every view.

mod documents;
mod keyboard;
mod menu_bar;
mod status_bar;
mod update;

use std::path::PathBuf;

use dormouse_formats::DataFolder;
use egui::{CentralPanel, Context, Frame, Ui, ViewportCommand};

use self::keyboard::Keyboard;
use crate::analyse::AnalyseView;
use crate::analyse::export::Exporter;
use crate::autosave::Autosaver;
use crate::batch::Batch;
use crate::command::{Action, Command, View};
use crate::dialogs::Dialog;
use crate::document::Document;
use crate::exchange::Exchange;
use crate::folder::Folder;
use crate::fonts::Fallback;
use crate::jobs::{Job, Jobs};
use crate::keymap::Keymap;
use crate::message::{Message, Outbox};
use crate::models::ModelsView;
use crate::opening::Opening;
use crate::path_field::Picked;
use crate::picture::Picture;
use crate::settings::{Settings, SettingsFile};
use crate::view_context::ViewContext;
use crate::{score, theme};

/// What views may read, apart from the views so that both can be borrowed at once.
pub(crate) struct State {
    jobs: Jobs,
    data: DataFolder,
    settings: Settings,
    keymap: Keymap,
    document: Option<Document>,
    folder: Option<Folder>,
    batch: Option<Batch>,
}

impl State {
    pub(crate) fn view_context(&self) -> ViewContext<'_> {
        let Self { jobs, data, settings, keymap, document, folder, batch } = self;
        ViewContext {
            jobs,
            data,
            settings,
            keymap,
            document: document.as_ref(),
            folder: folder.as_ref(),
            is_scoring_folder: batch.is_some(),
        }
    }
}

pub(crate) struct App {
    pub(crate) state: State,
    pub(crate) outbox: Outbox,
    view: View,
    analyse: AnalyseView,
    models: ModelsView,
    exchange: Exchange,
    exporter: Exporter,
    /// The first is on screen, and the rest wait their turn.
    dialogs: Vec<Dialog>,
    status: String,
    warnings: Vec<String>,
    opening: Option<Job<Opening>>,
    /// The files that were opened by themselves, although they have other parts.
    opened_alone: Vec<PathBuf>,
    browsing: Option<Job<Picked>>,
    settings_saver: Autosaver<Settings, ()>,
    title: String,
    keyboard: Keyboard,
    picture: Picture,
    fonts: Fallback,
    /// Whether the user has agreed to lose a model that was not kept.
    may_lose_model: bool,
}

impl App {
    pub(crate) fn new(ctx: &Context, data: DataFolder) -> Self {
        let (file, settings, warning) = SettingsFile::open(&data);
        theme::install(ctx);
        ctx.set_theme(settings.theme);
        ctx.set_zoom_factor(settings.looks.text_scale);
        let keymap = Keymap::new(Default::default(), &settings);
        Self {
            state: State {
                jobs: Jobs::new(ctx.clone()),
                data,
                settings,
                keymap,
                document: None,
                folder: None,
                batch: None,
            },
            outbox: Outbox::default(),
            view: View::default(),
            analyse: AnalyseView::default(),
            models: ModelsView::default(),
            exchange: Exchange::default(),
            exporter: Exporter::default(),
            dialogs: Vec::new(),
            status: String::new(),
            warnings: warning.into_iter().collect(),
            opening: None,
            opened_alone: Vec::new(),
            browsing: None,
            settings_saver: Autosaver::new(ctx.clone(), move |settings| file.save(settings)),
            title: String::new(),
            keyboard: Keyboard::default(),
            picture: Picture::default(),
            fonts: Fallback::install(ctx),
            may_lose_model: false,
        }
    }

    pub(crate) fn tell_of_crash(&mut self, warning: Option<String>) {
        self.warnings.extend(warning);
    }

    /// Runs before every frame, and instead of one while the window is minimised or covered.
    pub(crate) fn tick(&mut self, ctx: &Context) {
        if ctx.input(|input| input.viewport().visible()) == Some(false) {
            self.poll();
            self.apply_messages(ctx);
        }
        if ctx.input(|input| input.viewport().close_requested()) && !self.may_quit() {
            ctx.send_viewport_cmd(ViewportCommand::CancelClose);
            ctx.send_viewport_cmd(ViewportCommand::Minimized(false));
            ctx.send_viewport_cmd(ViewportCommand::Focus);
        }
    }

    /// Keys are applied before drawing, so that a frame shows the result of every key pressed so far.
    pub(crate) fn frame(&mut self, ui: &mut Ui) {
        let ctx = &ui.ctx().clone();
        self.read_input(ctx);
        self.apply_messages(ctx);
        self.poll();
        self.apply_messages(ctx);
        if self.view == View::Score
            && let Some(document) = self.state.document.as_mut()
        {
            document.fetch_traces();
            document.poll_video(&self.state.settings);
        }
        self.draw(ui);
        self.fonts.warning().into_iter().for_each(|warning| self.outbox.send(Message::Warning(warning)));
        if !self.outbox.is_empty() {
            self.apply_messages(ctx);
            ctx.request_repaint();
        }
        self.retitle(ctx);
    }

    /// Whether a job is running, or keys wait their turn.
    pub(crate) fn is_busy(&self) -> bool {
        !self.state.jobs.running().is_empty() || self.keyboard.is_waiting()
    }

    fn read_input(&mut self, ctx: &Context) {
        let dropped: Option<PathBuf> =
            ctx.input(|input| input.raw.dropped_files.first().map(|file| file.path().to_owned()));
        let asking = !self.dialogs.is_empty() || self.exchange.is_asking() || self.exporter.is_asking();
        if let Some(path) = dropped.filter(|_| !asking && self.state.view_context().allows(Command::Open)) {
            self.outbox.send(Message::open(path));
        }
        // Outside the Score view, a stray key must not score an epoch that nobody can see.
        let reaches_here = |command| match command {
            Command::Do(Action::Undo | Action::Redo | Action::AutoScore) => self.state.document.is_some(),
            Command::Do(_)
            | Command::GoTo
            | Command::AddNote
            | Command::ToggleVideo
            | Command::CopyPicture
            | Command::SavePicture => self.view == View::Score && self.state.document.is_some(),
            _ => true,
        };
        for command in self.keyboard.read(ctx, asking, &self.state.keymap, reaches_here) {
            self.outbox.send(command);
        }
    }

    fn apply_messages(&mut self, ctx: &Context) {
        while let Some(message) = self.outbox.take() {
            self.update(ctx, message);
        }
        if let Some(document) = &mut self.state.document {
            document.submit_changes(&self.state.settings);
        }
    }

    fn draw(&mut self, ui: &mut Ui) {
        let (cx, outbox) = (self.state.view_context(), &mut self.outbox);
        menu_bar::show(ui, cx, self.view, outbox);
        status_bar::show(ui, cx, &self.status);
        status_bar::banners(ui, cx, &self.warnings, self.settings_saver.failure(), outbox);
        CentralPanel::no_frame().frame(Frame::new().fill(theme::palette(ui).page)).show(ui, |ui| match self
            .view
        {
            View::Score => score::show(ui, cx, outbox),
            View::Analyse => self.analyse.show(ui, cx, outbox),
            View::Models => self.models.show(ui, cx, outbox),
            View::Folder => {
                cx.folder.into_iter().for_each(|folder| crate::folder::table::show(ui, cx, folder, outbox))
            }
        });
        self.exchange.show(ui.ctx(), cx, outbox);
        self.exporter.show(ui.ctx(), cx, outbox);
        if self.dialogs.first_mut().is_some_and(|dialog| !dialog.show(ui.ctx(), cx, outbox)) {
            self.dialogs.remove(0);
            ui.ctx().request_repaint();
        }
    }

    fn retitle(&mut self, ctx: &Context) {
        let title = self
            .state
            .document
            .as_ref()
            .map_or("Dormouse".to_owned(), |document| format!("{} – Dormouse", document.title()));
        if title != self.title {
            ctx.send_viewport_cmd(ViewportCommand::Title(title.clone()));
            self.title = title;
        }
    }
}
