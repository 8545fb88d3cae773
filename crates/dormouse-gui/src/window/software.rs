//! The window where there is no OpenGL 2, as in a virtual machine or under Remote Desktop.

use std::num::NonZeroU32;
use std::rc::Rc;
use std::sync::Arc;
use std::time::{Duration, Instant};

use anyhow::anyhow;
use egui::{Context, ViewportBuilder, ViewportEvent, ViewportId, ViewportInfo};
use egui_winit::ActionRequested;
use egui_winit::winit::application::ApplicationHandler;
use egui_winit::winit::event::WindowEvent;
use egui_winit::winit::event_loop::{ActiveEventLoop, ControlFlow, EventLoop};
use egui_winit::winit::window::{Window, WindowId};
use softbuffer::Surface;

use super::Launch;
use super::raster::Raster;
use crate::app::App;

/// No screen holds a frame back here, so this does.
const SHORTEST_FRAME: Duration = Duration::from_millis(16);

pub(super) fn run(viewport: ViewportBuilder, launch: &Launch) -> anyhow::Result<()> {
    let events = EventLoop::<Instant>::with_user_event().build()?;
    let (ctx, proxy) = (Context::default(), std::sync::Mutex::new(events.create_proxy()));
    ctx.set_request_repaint_callback(move |asked| {
        if let (Ok(proxy), Some(due)) = (proxy.lock(), Instant::now().checked_add(asked.delay)) {
            // Once the loop has ended there is nothing to draw.
            let _ = proxy.send_event(due);
        }
    });
    let mut handler =
        Handler { ctx, viewport, launch, shown: None, due: None, last: Instant::now(), failure: None };
    events.run_app(&mut handler)?;
    handler.failure.map_or(Ok(()), Err)
}

struct Handler<'a> {
    ctx: Context,
    viewport: ViewportBuilder,
    launch: &'a Launch,
    shown: Option<Shown>,
    /// When the next frame is wanted, and when the last one began.
    due: Option<Instant>,
    last: Instant,
    failure: Option<anyhow::Error>,
}

struct Shown {
    app: App,
    input: egui_winit::State,
    surface: Surface<Rc<Window>, Rc<Window>>,
    window: Rc<Window>,
    info: ViewportInfo,
    raster: Raster,
}

impl Handler<'_> {
    fn open(&self, events: &ActiveEventLoop) -> anyhow::Result<Shown> {
        let window = Rc::new(egui_winit::create_window(&self.ctx, events, &self.viewport)?);
        let display = softbuffer::Context::new(Rc::clone(&window)).map_err(|error| anyhow!("{error}"))?;
        let surface = Surface::new(&display, Rc::clone(&window)).map_err(|error| anyhow!("{error}"))?;
        let scale = Some(window.scale_factor() as f32);
        let input =
            egui_winit::State::new(self.ctx.clone(), ViewportId::ROOT, &window, scale, window.theme(), None);
        let app = self.launch.app(&self.ctx, &window);
        Ok(Shown { app, input, surface, window, info: ViewportInfo::default(), raster: Raster::default() })
    }

    fn want_frame(&mut self, due: Instant) {
        let due = due.max(self.last + SHORTEST_FRAME);
        self.due = Some(self.due.map_or(due, |earlier| earlier.min(due)));
    }
}

impl ApplicationHandler<Instant> for Handler<'_> {
    fn resumed(&mut self, events: &ActiveEventLoop) {
        if self.shown.is_none() {
            match self.open(events) {
                Ok(shown) => self.shown = Some(shown),
                Err(error) => {
                    self.failure = Some(error);
                    events.exit();
                }
            }
            self.want_frame(Instant::now());
        }
    }

    fn user_event(&mut self, _: &ActiveEventLoop, due: Instant) {
        self.want_frame(due);
    }

    fn window_event(&mut self, _: &ActiveEventLoop, _: WindowId, event: WindowEvent) {
        let Some(shown) = &mut self.shown else { return };
        if event == WindowEvent::CloseRequested {
            shown.info.events.push(ViewportEvent::Close);
        }
        if shown.input.on_window_event(&shown.window, &event).repaint {
            self.want_frame(Instant::now());
        }
    }

    fn about_to_wait(&mut self, events: &ActiveEventLoop) {
        if let Some(shown) = &mut self.shown
            && self.due.take_if(|due| *due <= Instant::now()).is_some()
        {
            self.last = Instant::now();
            let stays_open = shown.frame(&self.ctx);
            if !shown.info.events.is_empty() {
                self.want_frame(Instant::now());
            }
            if !stays_open {
                // Dropping it saves what is still waiting.
                self.shown = None;
                events.exit();
            }
        }
        events.set_control_flow(self.due.map_or(ControlFlow::Wait, ControlFlow::WaitUntil));
    }
}

impl Shown {
    /// Returns whether the window stays open.
    fn frame(&mut self, ctx: &Context) -> bool {
        egui_winit::update_viewport_info(&mut self.info, ctx, &self.window, false);
        let mut input = self.input.take_egui_input(&self.window);
        let mut is_closing = self.info.close_requested();
        input.viewports.insert(ViewportId::ROOT, self.info.clone());
        self.info.events.clear();
        let mut output = ctx.run_ui(input, |ui| {
            self.app.tick(ui.ctx());
            self.app.frame(ui);
        });
        self.input.handle_platform_output(&self.window, output.platform_output);
        let mut actions = Vec::new();
        if let Some(own) = output.viewport_output.remove(&ViewportId::ROOT) {
            is_closing &= !own.commands.contains(&egui::ViewportCommand::CancelClose);
            egui_winit::process_viewport_commands(
                ctx,
                &mut self.info,
                own.commands,
                &self.window,
                &mut actions,
            );
        }
        self.raster.update(&mut output.textures_delta);
        let size = self.window.inner_size();
        if let Some((width, height)) = NonZeroU32::new(size.width).zip(NonZeroU32::new(size.height)) {
            let primitives = ctx.tessellate(output.shapes, output.pixels_per_point);
            let image = Arc::new(self.raster.paint(
                &primitives,
                [size.width as usize, size.height as usize],
                output.pixels_per_point,
            ));
            // A frame that cannot be shown, as while a remote screen is away, is no reason to stop.
            if let Ok(mut buffer) =
                self.surface.resize(width, height).and_then(|()| self.surface.buffer_mut())
            {
                buffer
                    .iter_mut()
                    .zip(&image.pixels)
                    .for_each(|(out, own)| *out = u32::from_be_bytes([0, own.r(), own.g(), own.b()]));
                let _ = buffer.present();
            }
            for action in actions {
                if let ActionRequested::Screenshot(callback) = action {
                    callback.complete(Arc::clone(&image));
                }
            }
        }
        !is_closing
    }
}
