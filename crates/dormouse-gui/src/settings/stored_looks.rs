//! Looks, trace styles and keys, as the settings file stores them. The first release wrote none, and passes over them.

use dormouse_core::Role;
use egui::{Key, KeyboardShortcut, Modifiers};
use serde::{Deserialize, Serialize};

use super::{Looks, Shading, TraceStyle, VideoLooks};
use crate::command::Command;

#[derive(Serialize, Deserialize)]
pub(super) struct StoredLooks {
    text_scale: f32,
    second_grid: bool,
    sidebar_width: Option<f32>,
    panel_width: Option<f32>,
    context_share: Option<f32>,
    spectrogram_top_hz: u8,
    spectrogram_shift_db: [i8; 2],
    #[serde(default)]
    video_shown: bool,
    #[serde(default)]
    video_detached: bool,
    video_speed: Option<f64>,
}

impl StoredLooks {
    /// `None` for the usual ones.
    pub(super) fn of(looks: Looks) -> Option<Self> {
        let Looks { text_scale, second_grid, sidebar_width, panel_width, context_share, spectrogram, video } =
            looks;
        (looks != Looks::default()).then_some(Self {
            text_scale,
            second_grid,
            sidebar_width,
            panel_width,
            context_share,
            spectrogram_top_hz: spectrogram.top_hz,
            spectrogram_shift_db: spectrogram.shift_db,
            video_shown: video.is_shown,
            video_detached: video.is_detached,
            video_speed: Some(video.speed),
        })
    }

    pub(super) fn restore(self) -> Looks {
        Looks {
            text_scale: self.text_scale.clamp(*Looks::TEXT_SCALES.start(), *Looks::TEXT_SCALES.end()),
            second_grid: self.second_grid,
            sidebar_width: self.sidebar_width,
            panel_width: self.panel_width,
            context_share: self.context_share,
            spectrogram: Shading {
                top_hz: self.spectrogram_top_hz.max(1),
                shift_db: self.spectrogram_shift_db,
            },
            video: VideoLooks {
                is_shown: self.video_shown,
                is_detached: self.video_detached,
                speed: self.video_speed.filter(|speed| VideoLooks::SPEEDS.contains(speed)).unwrap_or(1.0),
            },
        }
    }
}

#[derive(Serialize, Deserialize)]
pub(super) struct StoredStyle {
    channels: Vec<String>,
    lead: String,
    role: String,
    filters_hz: [Option<f64>; 3],
    fixed_microvolts: Option<u32>,
}

impl StoredStyle {
    pub(super) fn of(style: &TraceStyle) -> Self {
        let TraceStyle { channels, lead, role, filters_hz, fixed_microvolts } = style.clone();
        Self { channels, lead, role: role.key().to_owned(), filters_hz, fixed_microvolts }
    }

    pub(super) fn restore(self) -> Option<TraceStyle> {
        let Self { channels, lead, role, filters_hz, fixed_microvolts } = self;
        let fixed_microvolts = fixed_microvolts.filter(|&size| size > 0);
        Some(TraceStyle { channels, lead, role: Role::from_key(&role)?, filters_hz, fixed_microvolts })
    }
}

#[derive(Serialize, Deserialize)]
pub(super) struct StoredKey {
    command: String,
    key: String,
    ctrl: bool,
    shift: bool,
    alt: bool,
}

impl StoredKey {
    pub(super) fn of(&(command, shortcut): &(Command, KeyboardShortcut)) -> Option<Self> {
        let Modifiers { command: ctrl, shift, alt, .. } = shortcut.modifiers;
        Some(Self {
            command: command.stored_name()?,
            key: shortcut.logical_key.name().to_owned(),
            ctrl,
            shift,
            alt,
        })
    }

    pub(super) fn restore(self) -> Option<(Command, KeyboardShortcut)> {
        let modifiers = Modifiers { command: self.ctrl, shift: self.shift, alt: self.alt, ..Modifiers::NONE };
        Some((
            Command::from_stored_name(&self.command)?,
            KeyboardShortcut::new(modifiers, Key::from_name(&self.key)?),
        ))
    }
}
