//! Times the whole application without a display: opening a recording, each kind of frame, and saving.
//!
//! A frame is all that the UI thread does up to the triangles. Painting them is the graphics card's work.

use std::path::Path;
use std::thread::sleep;
use std::time::{Duration, Instant};

use anyhow::{Context as _, ensure};
use cpu_time::ThreadTime;
use dormouse_core::Stage;
use dormouse_formats::DataFolder;
use egui::{Context, RawInput, Rect, ViewportId, pos2, vec2};
use serde_json::{Value, json};

use crate::app::App;
use crate::command::{Action, Direction, Stride};
use crate::document::{Document, Gesture, SaveState, Scale};
use crate::message::Message;

const FRAME: Duration = Duration::from_micros(16_667);
const FRAMES_OF_EACH_KIND: usize = 30;
const KINDS: [&str; 4] = ["step", "score", "pan", "zoom"];
const SAVES: usize = 10;
const MAX_WAIT: Duration = Duration::from_secs(300);

struct Window {
    ctx: Context,
    app: Option<App>,
    started: Instant,
    wants_another_frame: bool,
}

/// The figures, as JSON. It labels some epochs, so it takes only a simulated recording, which must be scored.
pub fn benchmark(simulated: &Path) -> anyhow::Result<String> {
    ensure!(
        dormouse_formats::open_recording(simulated)?.simulated,
        "{}: it is not simulated",
        simulated.display()
    );
    let mut window =
        Window { ctx: Context::default(), app: None, started: Instant::now(), wants_another_frame: true };
    window.frame(None);
    window.frame(Some(Message::open(simulated)));
    window.until(|window| window.document().is_ok_and(shows_traces))?;
    let traces_s = window.started.elapsed().as_secs_f64();
    window.until(|window| window.document().is_ok_and(Document::has_overviews))?;
    let filled_s = window.started.elapsed().as_secs_f64();
    window.until(Window::is_idle)?;
    let idle_s = window.started.elapsed().as_secs_f64();

    let zooms = window.at_every_zoom()?;
    let of_kind = |kind: usize| summary(zooms.iter().flat_map(|(_, frames)| frames[kind].clone()).collect());
    let mut saves = Vec::new();
    for _ in 0..SAVES {
        window.until(Window::is_idle)?;
        let pressed = Instant::now();
        window.frame(Some(Action::Stage(Stage::Rem).into()));
        window.until(|window| {
            window.document().is_ok_and(|own| matches!(own.save_state(), SaveState::Saved))
        })?;
        saves.push(pressed.elapsed());
    }
    Ok(json!({
        "traces_s": traces_s,
        "filled_s": filled_s,
        "idle_s": idle_s,
        "frame_ms": KINDS.into_iter().enumerate().map(|(kind, name)| (name.to_owned(), of_kind(kind))).collect::<serde_json::Map<_, _>>(),
        "zooms": zooms.iter().map(|(seconds, frames)| json!({"traces_s": seconds, "frame_ms": summary(frames.concat())})).collect::<Value>(),
        "key_to_disk_ms": summary(saves),
    })
    .to_string())
}

fn shows_traces(document: &Document) -> bool {
    let time_s = document.grid().onset_s(document.cursor.at);
    document.shown_tracks().all(|track| {
        track.trace.as_ref().is_none_or(|trace| trace.sample(track.lead.sample_at(time_s)).is_finite())
    })
}

fn summary(mut times: Vec<Duration>) -> Value {
    times.sort_unstable();
    let at =
        |share: f64| 1000.0 * times[((times.len() as f64 * share).ceil() as usize).max(1) - 1].as_secs_f64();
    json!({"median": at(0.5), "p99": at(0.99), "most": at(1.0), "count": times.len()})
}

impl Window {
    fn document(&self) -> anyhow::Result<&Document> {
        self.app
            .as_ref()
            .and_then(|app| app.state.view_context().document)
            .context("the recording is not open")
    }

    /// Whether a real window would now sleep until the next key.
    fn is_idle(&self) -> bool {
        !self.wants_another_frame
            && self.app.as_ref().is_some_and(|app| app.state.view_context().jobs.running().is_empty())
    }

    /// Draws a frame of 1920 × 1080, waits for the next one to be due, and returns the processor time that it took.
    fn frame(&mut self, message: Option<Message>) -> Duration {
        let (begun, clock) = (Instant::now(), ThreadTime::now());
        let screen_rect = Some(Rect::from_min_size(pos2(0.0, 0.0), vec2(1920.0, 1080.0)));
        let input =
            RawInput { screen_rect, time: Some(self.started.elapsed().as_secs_f64()), ..RawInput::default() };
        self.app.iter_mut().zip(message).for_each(|(app, message)| app.outbox.send(message));
        let mut output = self.ctx.run_ui(input, |ui| match &mut self.app {
            Some(app) => app.frame(ui),
            // Fonts take effect in the frame after the one that installs them.
            None => self.app = Some(App::new(ui.ctx(), DataFolder::locate())),
        });
        std::hint::black_box(
            self.ctx.tessellate(std::mem::take(&mut output.shapes), output.pixels_per_point),
        );
        output.textures_delta.clear();
        self.wants_another_frame = output.viewport_output[&ViewportId::ROOT].repaint_delay < Duration::MAX;
        let spent = clock.elapsed();
        sleep(FRAME.saturating_sub(begun.elapsed()));
        spent
    }

    fn until(&mut self, done: impl Fn(&Self) -> bool) -> anyhow::Result<()> {
        let begun = Instant::now();
        while !done(self) {
            ensure!(begun.elapsed() < MAX_WAIT, "the window never got there; is the recording scored?");
            self.frame(None);
        }
        Ok(())
    }

    /// From the closest zoom of the traces and the context to the widest: the seconds of trace on screen, and the
    /// frames of each of [`KINDS`], one command in every frame.
    fn at_every_zoom(&mut self) -> anyhow::Result<Vec<(f64, [Vec<Duration>; 4])>> {
        let zoom = |scale: Scale, factor: f64| Some(Gesture::Zoom { scale, factor }.into());
        self.frame(Some(Gesture::GoTo(dormouse_core::Epoch(self.document()?.grid().count / 3)).into()));
        for scale in [Scale::Traces, Scale::Context] {
            self.frame(zoom(scale, 1e-9));
        }
        let mut zooms: Vec<(f64, [Vec<Duration>; 4])> = Vec::new();
        loop {
            let shown_s = self.document()?.viewport.span(Scale::Traces).length_s();
            if zooms.last().is_some_and(|(last_s, _)| shown_s < 1.01 * last_s) {
                return Ok(zooms);
            }
            let command = |kind: usize, frame: usize| match kind {
                0 => Some(Action::Move(Stride::Epoch, Direction::Forward).into()),
                1 => Some(Action::Stage([Stage::Wake, Stage::Nrem][frame % 2]).into()),
                2 => Some(Gesture::Pan { by_s: shown_s / 20.0 }.into()),
                _ if shown_s < 2.0 => zoom(Scale::Traces, [1.25, 0.8][frame % 2]),
                _ => zoom(Scale::Traces, [0.8, 1.25][frame % 2]),
            };
            let frames = [0, 1, 2, 3]
                .map(|kind| (0..FRAMES_OF_EACH_KIND).map(|frame| self.frame(command(kind, frame))).collect());
            zooms.push((shown_s, frames));
            self.frame(Some(Action::ZoomOut.into()));
            self.frame(zoom(Scale::Context, 2.2));
        }
    }
}
