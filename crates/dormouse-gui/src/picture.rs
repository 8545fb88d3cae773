//! The timelines as a picture, for the clipboard or a PNG file.

use std::path::PathBuf;
use std::sync::Arc;
use std::sync::mpsc::{self, Receiver};

use egui::{ColorImage, Context, Id, Rect, Ui};

use crate::jobs::{Job, Jobs, Outcome};
use crate::message::{Message, Outbox};

/// Lets the menu or dialog that asked for it leave the screen.
const SETTLING_S: f64 = 0.3;

pub(crate) enum Target {
    Clipboard,
    File(PathBuf),
}

#[derive(Default)]
pub(crate) struct Picture {
    /// With the time from which it may be taken.
    wanted: Option<(Target, f64)>,
    screenshot: Option<Receiver<Arc<ColorImage>>>,
    saving: Option<Job<String>>,
}

fn id() -> Id {
    Id::unique("picture")
}

/// Says that `rect` is what a picture shows, and returns whether one is being taken.
pub(crate) fn frame(ui: &Ui, rect: Rect) -> bool {
    ui.data_mut(|data| {
        data.insert_temp(id(), rect);
        data.get_temp(id()).unwrap_or(false)
    })
}

impl Picture {
    pub(crate) fn begin(&mut self, ctx: &Context, target: Target) {
        self.wanted = Some((target, ctx.input(|input| input.time) + SETTLING_S));
        self.screenshot = None;
    }

    pub(crate) fn poll(&mut self, ctx: &Context, jobs: &Jobs, outbox: &mut Outbox) {
        match Job::take(&mut self.saving) {
            Some(Outcome::Done(news)) => outbox.status(news),
            Some(Outcome::Failed(cause)) => {
                outbox.send(Message::error("The picture could not be saved", cause))
            }
            _ => {}
        }
        ctx.data_mut(|data| data.insert_temp(id(), self.wanted.is_some()));
        let Some((_, from_s)) = self.wanted else { return };
        ctx.request_repaint();
        let Some(screenshot) = &self.screenshot else {
            if ctx.input(|input| input.time) >= from_s {
                let (sender, receiver) = mpsc::channel();
                ctx.request_screenshot(move |image| drop(sender.send(image)));
                self.screenshot = Some(receiver);
            }
            return;
        };
        let screen = match screenshot.try_recv() {
            Err(mpsc::TryRecvError::Empty) => return,
            screen => screen,
        };
        let rect = ctx.data(|data| data.get_temp::<Rect>(id()));
        let image =
            screen.ok().zip(rect).and_then(|(screen, rect)| cropped(&screen, rect, ctx.pixels_per_point()));
        match (self.wanted.take(), image) {
            (Some((Target::Clipboard, _)), Some(image)) => {
                ctx.copy_image(image);
                outbox.status("Copied the picture");
            }
            (Some((Target::File(path), _)), Some(image)) => {
                self.saving = Some(jobs.start_quietly(move |_| {
                    dormouse_formats::protect_inputs(&path, [] as [PathBuf; 0])?;
                    dormouse_formats::write_bytes(&path, &png(&image)?)?;
                    Ok(format!("Saved {}", path.display()))
                }));
            }
            _ => outbox.send(Message::error(
                "No picture was taken",
                "The graphics driver gave no picture of the window.",
            )),
        }
    }
}

/// The window may have shrunk since `rect` was laid out.
fn cropped(screen: &ColorImage, rect: Rect, pixels_per_point: f32) -> Option<ColorImage> {
    let pixel = |points: f32, most: usize| ((points * pixels_per_point).round() as usize).min(most);
    let [left, right] = [rect.left(), rect.right()].map(|x| pixel(x, screen.width()));
    let [top, bottom] = [rect.top(), rect.bottom()].map(|y| pixel(y, screen.height()));
    (left < right && top < bottom).then(|| screen.region_by_pixels([left, top], [right - left, bottom - top]))
}

pub(crate) fn png(image: &ColorImage) -> anyhow::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    let mut encoder = png::Encoder::new(&mut bytes, image.width() as u32, image.height() as u32);
    encoder.set_color(png::ColorType::Rgb);
    encoder.set_compression(png::Compression::Default);
    let pixels: Vec<u8> = image.pixels.iter().flat_map(|pixel| [pixel.r(), pixel.g(), pixel.b()]).collect();
    encoder.write_header()?.write_image_data(&pixels)?;
    Ok(bytes)
}

#[cfg(test)]
mod tests {
    use egui::{Color32, pos2};

    use super::*;

    #[test]
    fn a_picture_is_the_framed_part_of_the_screen_at_its_own_resolution() {
        let mut screen = ColorImage::filled([40, 20], Color32::WHITE);
        screen[(10, 4)] = Color32::RED;
        let image = cropped(&screen, Rect::from_min_max(pos2(5.0, 2.0), pos2(50.0, 8.0)), 2.0).unwrap();
        let bytes = png(&image).unwrap();
        let mut reader = png::Decoder::new(&bytes[..]).read_info().unwrap();
        let mut pixels = vec![0; reader.output_buffer_size()];
        let frame = reader.next_frame(&mut pixels).unwrap();
        assert_eq!((frame.width, frame.height, &pixels[..6]), (30, 12, &[255, 0, 0, 255, 255, 255][..]));
    }
}
