//! The native window around the application.
//!
//! It is drawn by OpenGL, or where there is none by `software`, with `raster` as its painter.

pub(crate) mod raster;
mod software;

use std::cell::Cell;
use std::path::PathBuf;

use dormouse_formats::DataFolder;
use dormouse_workflow::crash_log;
use eframe::glow::HasContext as _;
use egui_winit::winit::raw_window_handle::{HasDisplayHandle, HasWindowHandle};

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

/// [`run`] failed for want of a graphics driver, and [`run_in_software`] may work in a new process.
#[derive(Debug)]
pub struct NoOpenGl(String);

impl std::fmt::Display for NoOpenGl {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "OpenGL 2 is not to be had ({})", self.0)
    }
}

impl std::error::Error for NoOpenGl {}

/// Shows the window until the user closes it.
pub fn run(start: Start) -> anyhow::Result<()> {
    logged(start, |launch| {
        let options = eframe::NativeOptions { viewport: viewport()?, ..Default::default() };
        let create = Box::new(|creation: &eframe::CreationContext| {
            let version = creation.gl.as_ref().map(|gl| format!("{:?}", gl.version()));
            crash_log::note(&format!("Drawing with OpenGL {}", version.unwrap_or_default()));
            Ok(Box::new(launch.app(&creation.egui_ctx, creation)) as Box<dyn eframe::App>)
        });
        eframe::run_native("Dormouse", options, create).map_err(|error| match error {
            eframe::Error::Winit(_) | eframe::Error::WinitEventLoop(_) => anyhow::anyhow!("{error}"),
            // After the colon comes a list of all that was asked of the driver.
            _ => NoOpenGl(error.to_string().split(": Config").take(1).collect()).into(),
        })
    })
}

/// As [`run`], without the graphics card.
pub fn run_in_software(start: Start) -> anyhow::Result<()> {
    logged(start, |launch| {
        crash_log::note("Drawing in software");
        software::run(viewport()?, launch)
    })
}

/// Says in a message box why there is no window, on the system where a double click has no console to say it in.
pub fn show_failure(error: &anyhow::Error) {
    if cfg!(windows) && !std::io::IsTerminal::is_terminal(&std::io::stderr()) {
        let dialog = rfd::MessageDialog::new().set_level(rfd::MessageLevel::Error).set_title("Dormouse");
        dialog.set_description(format!("Dormouse has to close: {error:#}")).show();
    }
}

/// What the application is made from once there is a window.
struct Launch {
    start: Start,
    data: DataFolder,
    has_begun: Cell<bool>,
}

impl Launch {
    fn app(&self, ctx: &egui::Context, window: &(impl HasWindowHandle + HasDisplayHandle)) -> App {
        self.has_begun.set(true);
        crate::path_field::belong_to(ctx, window);
        let mut app = App::new(ctx, self.data.clone());
        app.tell_of_crash(crash_log::earlier_crash(&self.data));
        match &self.start {
            Start::Empty => {}
            Start::Path(path) => app.outbox.send(Message::open(path)),
            Start::Demo => app.outbox.send(Command::OpenDemo),
        }
        app
    }
}

fn viewport() -> anyhow::Result<egui::ViewportBuilder> {
    Ok(egui::ViewportBuilder::default()
        .with_app_id("dormouse")
        .with_title("Dormouse")
        .with_inner_size([1366.0, 768.0])
        .with_min_inner_size([1000.0, 620.0])
        .with_maximized(true)
        .with_drag_and_drop(true)
        .with_icon(eframe::icon_data::from_png_bytes(include_bytes!("../../../../assets/icon.png"))?))
}

fn logged(start: Start, show: impl FnOnce(&Launch) -> anyhow::Result<()>) -> anyhow::Result<()> {
    let launch = Launch { start, data: DataFolder::locate(), has_begun: Cell::new(false) };
    crash_log::begin(&launch.data);
    // The windowing libraries panic when one that they load at run time is missing.
    let outcome = crate::jobs::guarded(|| show(&launch));
    if let (Err(error), true) = (&outcome, launch.has_begun.get()) {
        crash_log::note(&error.to_string());
        anyhow::bail!("{error}. There is a log in {}.", launch.data.path().join("logs").display());
    }
    crash_log::end();
    outcome.map_err(|error| {
        if error.is::<NoOpenGl>() {
            return error;
        }
        // What comes before the cause is a place in those libraries' source.
        let text = error.to_string();
        let after_place = text.split_once(".rs:").and_then(|(_, rest)| rest.split_once(": "));
        let cause = after_place.map_or(&*text, |(_, cause)| cause).trim_end_matches('.');
        anyhow::anyhow!(
            "the window could not be opened: {cause}. The subcommands in `dormouse --help` need no display."
        )
    })
}
