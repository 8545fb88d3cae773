//! The whole application without a display, for tests to drive as a user would.

mod snapshot;

use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use dormouse_formats::DataFolder;
use egui::{Event, Key, Modifiers, PointerButton, Pos2};
use egui_kittest::Harness;
use egui_kittest::kittest::Queryable as _;

use self::snapshot::Textures;
use crate::app::App;
use crate::document::{Document, SaveState};
use crate::message::Message;

/// Reached only when something hangs.
const MAX_WAIT: Duration = Duration::from_secs(120);

pub(crate) struct Rig {
    pub(crate) window: Harness<'static, Option<App>>,
    /// Holds the test's recordings, and its data folder as `data`.
    folder: tempfile::TempDir,
    textures: Textures,
}

impl Rig {
    pub(crate) fn new() -> Self {
        let folder = tempfile::tempdir().unwrap();
        let textures = Textures::default();
        Self { window: window(folder.path(), &textures), folder, textures }
    }

    /// With a simulated recording of `hours` open at its usual setup.
    pub(crate) fn with_recording(hours: f64) -> Self {
        let mut rig = Self::new();
        let path = rig.simulate("mouse.edf", hours, 1);
        rig.open(&path);
        rig.click("Open");
        rig
    }

    pub(crate) fn path(&self, name: &str) -> PathBuf {
        self.folder.path().join(name)
    }

    pub(crate) fn simulate(&self, name: &str, hours: f64, seed: u64) -> PathBuf {
        let mouse = dormouse_simulate::Simulation::new(hours, seed).run().unwrap();
        dormouse_formats::write_edf(&self.path(name), mouse.recording(), &Default::default()).unwrap();
        self.path(name)
    }

    /// Quits, and starts again with the same data folder.
    pub(crate) fn restart(&mut self) {
        self.window.state_mut().take();
        self.window = window(self.folder.path(), &self.textures);
    }

    pub(crate) fn app(&self) -> &App {
        self.window.state().as_ref().unwrap()
    }

    pub(crate) fn document(&self) -> &Document {
        self.app().state.view_context().document.expect("a recording is open")
    }

    pub(crate) fn send(&mut self, message: impl Into<Message>) {
        self.window.state_mut().as_mut().unwrap().outbox.send(message);
        self.settle();
    }

    /// Asks a minimised window to close, as the taskbar can, and returns whether it refuses.
    pub(crate) fn refuses_to_close_while_minimised(&mut self) -> bool {
        let mut input = egui::RawInput::default();
        let viewport = input.viewports.entry(egui::ViewportId::ROOT).or_default();
        viewport.minimized = Some(true);
        viewport.events.push(egui::ViewportEvent::Close);
        let ctx = self.window.ctx.clone();
        let output = ctx.run_logic(&input, |ctx| self.window.state_mut().as_mut().unwrap().tick(ctx));
        self.settle();
        output
            .viewport_commands
            .values()
            .flatten()
            .any(|command| *command == egui::ViewportCommand::CancelClose)
    }

    pub(crate) fn open(&mut self, path: &Path) {
        self.send(Message::open(path));
    }

    /// Clicks the widget with this label; the last, if a dialog repeats a label behind it.
    pub(crate) fn click(&mut self, label: &str) {
        self.window.get_all_by_label(label).next_back().unwrap().click();
        self.settle();
    }

    /// Replaces the text of the field with this label.
    pub(crate) fn fill(&mut self, label: &str, text: &str) {
        self.window.get_by_role_and_label(egui::accesskit::Role::TextInput, label).focus();
        self.window.step();
        self.window.key_press_modifiers(Modifiers::COMMAND, Key::A);
        self.window.event(Event::Text(text.to_owned()));
        self.settle();
    }

    pub(crate) fn press(&mut self, keys: &[Key]) {
        self.press_with(Modifiers::NONE, keys);
    }

    pub(crate) fn press_with(&mut self, modifiers: Modifiers, keys: &[Key]) {
        keys.iter().for_each(|&key| self.window.key_press_modifiers(modifiers, key));
        self.settle();
    }

    /// A point of the widget with this label, by its shares of the width and the height.
    pub(crate) fn point(&self, label: &str, across: f32, down: f32) -> Pos2 {
        self.window.get_by_label(label).rect().lerp_inside([across, down])
    }

    pub(crate) fn drag(&mut self, button: PointerButton, modifiers: Modifiers, from: Pos2, to: Pos2) {
        let press = |pos, pressed| Event::PointerButton { pos, button, pressed, modifiers };
        let moves = [from.lerp(to, 0.5), to].map(Event::PointerMoved).into_iter().filter(|_| from != to);
        let events = [Event::ModifiersChanged(modifiers), Event::PointerMoved(from), press(from, true)]
            .into_iter()
            .chain(moves);
        events
            .chain([press(to, false), Event::ModifiersChanged(Modifiers::NONE)])
            .for_each(|event| self.window.event(event));
        self.settle();
    }

    pub(crate) fn settings(&self) -> &crate::settings::Settings {
        self.app().state.view_context().settings
    }

    pub(crate) fn shows(&self, text: &str) -> bool {
        self.window.query_all_by_label_contains(text).next().is_some()
    }

    /// Runs frames until no job is left and the layout has come to rest.
    pub(crate) fn settle(&mut self) {
        let mut quiet_frames = 0;
        self.run_until(|rig| {
            quiet_frames = if rig.app().is_busy() { 0 } else { quiet_frames + 1 };
            quiet_frames > 6
        });
    }

    pub(crate) fn await_save(&mut self) {
        self.run_until(|rig| !matches!(rig.document().save_state(), SaveState::Saving));
        self.settle();
    }

    pub(crate) fn run_until(&mut self, mut done: impl FnMut(&Self) -> bool) {
        let start = Instant::now();
        loop {
            self.window.step();
            if done(self) {
                return;
            }
            assert!(start.elapsed() < MAX_WAIT, "the window never came to rest");
            std::thread::sleep(Duration::from_millis(2));
        }
    }
}

fn window(folder: &Path, textures: &Textures) -> Harness<'static, Option<App>> {
    let data = DataFolder::at(folder.join("data"));
    let mut data = Some(data);
    let mut window = Harness::builder().renderer(textures.clone()).with_size([1366.0, 768.0]).build_ui_state(
        move |ui, app: &mut Option<App>| match (data.take(), app.as_mut()) {
            // Fonts take effect in the frame after the one that installs them.
            (Some(data), _) => *app = Some(App::new(ui.ctx(), data)),
            (None, Some(app)) => app.frame(ui),
            (None, None) => {}
        },
        None,
    );
    window.run_steps(2);
    window
}
