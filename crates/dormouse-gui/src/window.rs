//! The native window around the application.

use std::path::PathBuf;

use dormouse_formats::DataFolder;

use crate::app::App;
use crate::command::Command;
use crate::message::Message;

/// What the window opens with.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Start {
    Empty,
    /// A recording or a folder of them.
    Path(PathBuf),
    /// The simulated day.
    Demo,
}

impl eframe::App for App {
    fn logic(&mut self, ctx: &egui::Context, _: &mut eframe::Frame) {
        self.tick(ctx);
    }

    fn ui(&mut self, ui: &mut egui::Ui, _: &mut eframe::Frame) {
        self.frame(ui);
    }
}

/// The application without a native window, for the end-to-end tests. It is no part of this crate's contract.
#[doc(hidden)]
pub struct Headless(App);

impl Headless {
    /// Its fonts take effect in the next frame.
    pub fn open(ctx: &egui::Context, data: DataFolder, path: PathBuf) -> Self {
        let mut app = App::new(ctx, data);
        app.outbox.send(Message::open(path));
        Self(app)
    }

    /// Returns whether any job is running.
    pub fn frame(&mut self, ui: &mut egui::Ui) -> bool {
        self.0.frame(ui);
        self.0.is_busy()
    }
}

/// Shows the window until the user closes it.
pub fn run(start: Start) -> anyhow::Result<()> {
    let viewport = egui::ViewportBuilder::default()
        .with_app_id("dormouse")
        .with_title("Dormouse")
        .with_inner_size([1366.0, 768.0])
        .with_min_inner_size([1000.0, 620.0])
        .with_maximized(true)
        .with_drag_and_drop(true);
    let viewport =
        viewport.with_icon(eframe::icon_data::from_png_bytes(include_bytes!("../../../assets/icon.png"))?);
    let options = eframe::NativeOptions { viewport, ..Default::default() };
    let create = Box::new(|creation: &eframe::CreationContext| {
        let mut app = App::new(&creation.egui_ctx, DataFolder::locate());
        match start {
            Start::Empty => {}
            Start::Path(path) => app.outbox.send(Message::open(path)),
            Start::Demo => app.outbox.send(Command::OpenDemo),
        }
        Ok(Box::new(app) as Box<dyn eframe::App>)
    });
    // The windowing libraries panic when one that they load at run time is missing.
    let run = || eframe::run_native("Dormouse", options, create).map_err(|error| anyhow::anyhow!("{error}"));
    crate::jobs::guarded(run).map_err(|error| {
        // What comes before the cause is a place in those libraries' source.
        let text = error.to_string();
        let after_place = text.split_once(".rs:").and_then(|(_, rest)| rest.split_once(": "));
        let cause = after_place.map_or(&*text, |(_, cause)| cause).trim_end_matches('.');
        anyhow::anyhow!(
            "the window could not be opened: {cause}. The subcommands in `dormouse --help` need no display."
        )
    })
}
