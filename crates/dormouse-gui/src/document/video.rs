//! The video's frame for the cursor, and playing. It only ever asks the player and looks again in a later frame.

use std::sync::Arc;
use std::time::{Duration, Instant};

use dormouse_core::{Epoch, EpochRange, VideoLink};
use dormouse_video::{Frame, Player, Shot, Video};
use egui::{ColorImage, TextureHandle, TextureOptions};

use super::Document;
use crate::jobs::{Job, Outcome};
use crate::settings::Settings;

/// Frames shown in a second of playing, at any speed.
const SHOWN_HZ: f64 = 30.0;
/// How many moments the player is told of, and how many of them it decodes before they are needed.
const ANNOUNCED: usize = 64;
const AHEAD_STEPPING: usize = 6;
const AHEAD_PLAYING: usize = 20;

pub(crate) struct Opened {
    player: Player,
    pub(crate) how: String,
    pub(crate) warnings: Vec<String>,
    pub(crate) camera: String,
    pub(crate) cameras: Vec<String>,
    pub(crate) starts_s: Vec<f64>,
}

#[derive(Default)]
pub(crate) enum Footage {
    #[default]
    Looking,
    None,
    Failed(String),
    Opened(Opened),
}

struct Playing {
    epochs: EpochRange,
    speed: f64,
    /// How many frames have been shown, and when the last was due.
    shown: usize,
    due: Instant,
}

#[derive(Default)]
pub(crate) struct VideoState {
    pub(crate) footage: Footage,
    /// For the last moment that the player has answered, which is the wanted one unless it `is_behind`.
    pub(crate) shot: Option<Shot>,
    pub(crate) is_behind: bool,
    /// The moment that is wanted.
    pub(crate) time_s: f64,
    texture: Option<(Arc<Frame>, TextureHandle)>,
    /// What it was opened by.
    link: Option<VideoLink>,
    opening: Option<Job<Option<Video>>>,
    playing: Option<Playing>,
    /// The last epoch, and how far and which way the cursor went to it.
    last: (Epoch, isize),
}

impl VideoState {
    pub(crate) fn texture(&self) -> Option<&TextureHandle> {
        self.texture.as_ref().map(|(_, texture)| texture)
    }

    pub(crate) fn is_playing(&self) -> bool {
        self.playing.is_some()
    }

    pub(crate) fn counting(&self) -> Option<String> {
        if let Footage::Opened(opened) = &self.footage { opened.player.counting() } else { None }
    }

    /// Makes it look for clips again.
    pub(super) fn forget(&mut self) {
        *self = Self::default();
    }
}

impl Document {
    /// A picture or a clip's name can show the treatment, so there is none while scoring blind.
    pub(crate) fn shows_video(&self, settings: &Settings) -> bool {
        settings.looks.video.is_shown && self.blind.is_none()
    }

    pub(super) fn toggle_playing(&mut self, settings: &Settings) {
        let playing = Playing {
            epochs: self.cursor.selection(),
            speed: settings.looks.video.speed,
            shown: 0,
            due: Instant::now(),
        };
        self.video.playing = self.video.playing.is_none().then_some(playing);
    }

    pub(crate) fn poll_video(&mut self, settings: &Settings) {
        if !self.shows_video(settings) {
            return self.video.forget();
        }
        self.open_video();
        self.advance_playing(settings.looks.video.speed);
        let (wanted_s, ahead) = self.wanted_moments();
        let video = &mut self.video;
        video.time_s = wanted_s[0];
        let Footage::Opened(opened) = &video.footage else { return };
        opened.player.want(wanted_s, ahead);
        let shot = opened.player.shot(video.time_s);
        video.is_behind = shot.is_none();
        video.shot = shot.or(video.shot.take());
        if let Some(Shot::Frame(frame)) = &video.shot
            && video.texture.as_ref().is_none_or(|(shown, _)| !Arc::ptr_eq(shown, frame))
        {
            let image = ColorImage::from_rgb(frame.size, &frame.rgb);
            video.texture = Some((
                Arc::clone(frame),
                self.jobs.ctx().load_texture("video", image, TextureOptions::LINEAR),
            ));
        }
    }

    fn open_video(&mut self) {
        let link = self.scored.scoring.video();
        // The camera's pulses may be among the annotations.
        if self.video.link.as_ref() != Some(link) && self.reading_annotations.is_none() {
            let (path, recording) = (self.file.path.clone(), Arc::clone(&self.scored.recording));
            let (annotations, asked) = (self.annotations.clone(), link.clone());
            let opening = self.jobs.start("Looking for video", move |progress| {
                Video::of(&path, &recording, &annotations, &asked, progress)
            });
            self.video = VideoState {
                link: Some(link.clone()),
                opening: Some(opening),
                playing: self.video.playing.take(),
                ..VideoState::default()
            };
        }
        self.video.footage = match Job::take(&mut self.video.opening) {
            Some(Outcome::Done(Some(video))) => {
                let ctx = self.jobs.ctx().clone();
                Footage::Opened(Opened {
                    how: video.how.clone(),
                    warnings: video.warnings.clone(),
                    camera: video.camera.clone(),
                    cameras: video.cameras.clone(),
                    starts_s: video.starts_s(),
                    player: Player::new(video, move || ctx.request_repaint()),
                })
            }
            Some(Outcome::Done(None) | Outcome::Cancelled) => Footage::None,
            Some(Outcome::Failed(cause)) => Footage::Failed(cause),
            None => return,
        };
    }

    /// The line waits for the frames, so that it never shows another moment than they do.
    fn advance_playing(&mut self, speed: f64) {
        let (grid, selection) = (self.grid(), self.cursor.selection());
        let Some(playing) = &mut self.video.playing else { return };
        let opened = match &self.video.footage {
            Footage::Opened(opened) => opened,
            Footage::Looking => return,
            _ => return self.video.playing = None,
        };
        if (playing.epochs, playing.speed) != (selection, speed) {
            let shown = if playing.epochs == selection {
                (playing.shown as f64 * playing.speed / speed) as usize
            } else {
                0
            };
            *playing = Playing { epochs: selection, speed, shown, due: Instant::now() };
        }
        let period = Duration::from_secs_f64(SHOWN_HZ.recip());
        while playing.due.elapsed() >= period {
            let next_s = playing.time_s(playing.shown + 1, grid);
            if next_s >= grid.onset_s(playing.epochs.end) {
                return self.video.playing = None;
            } else if opened.player.shot(next_s).is_some() {
                playing.shown += 1;
                playing.due += period;
            } else {
                playing.due = Instant::now() - period / 2;
            }
        }
        self.jobs.ctx().request_repaint_after(period.saturating_sub(playing.due.elapsed()));
    }

    /// The moment to show, then those likely to follow; and how many to have ready.
    fn wanted_moments(&mut self) -> (Vec<f64>, usize) {
        let (grid, at) = (self.grid(), self.cursor.at);
        if let Some(playing) = &self.video.playing {
            let times_s = (playing.shown..).map(|frame| playing.time_s(frame, grid));
            let end_s = grid.onset_s(playing.epochs.end);
            let following = times_s.clone().skip(1).take_while(|&time_s| time_s < end_s);
            return (times_s.take(1).chain(following).take(4 * ANNOUNCED).collect(), AHEAD_PLAYING);
        }
        if let (Some(selected), Some(lane)) = (self.selected_event(), self.chosen_lane()) {
            let later =
                &lane.events[lane.events.partition_point(|own| own.span.onset_s <= selected.span.onset_s)..];
            return (
                [selected].into_iter().chain(later).take(ANNOUNCED).map(|own| own.span.onset_s).collect(),
                AHEAD_STEPPING / 2,
            );
        }
        let (last, mut stride) = self.video.last;
        if at != last || stride == 0 {
            let moved = at.0 as isize - last.0 as isize;
            // After a jump, the next step is most likely one epoch forward.
            stride =
                if moved == -1 || moved.unsigned_abs() == self.viewport.page_epochs() { moved } else { 1 };
        }
        self.video.last = (at, stride);
        let epochs = (0..ANNOUNCED as isize)
            .map_while(|steps| at.0.checked_add_signed(steps * stride).filter(|&own| own < grid.count));
        (epochs.map(|epoch| grid.onset_s(Epoch(epoch))).collect(), AHEAD_STEPPING)
    }
}

impl Playing {
    fn time_s(&self, frame: usize, grid: dormouse_core::EpochGrid) -> f64 {
        grid.onset_s(self.epochs.start) + frame as f64 * self.speed / SHOWN_HZ
    }
}
