//! How the user has arranged the Score view, and how each rig's traces are drawn.

use std::ops::RangeInclusive;

use dormouse_core::Role;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Looks {
    pub(crate) text_scale: f32,
    pub(crate) second_grid: bool,
    /// Sizes are `None` until the user drags them.
    pub(crate) sidebar_width: Option<f32>,
    pub(crate) panel_width: Option<f32>,
    /// The context's share of the height that it has together with the traces.
    pub(crate) context_share: Option<f32>,
    pub(crate) spectrogram: Shading,
    pub(crate) video: VideoLooks,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct VideoLooks {
    pub(crate) is_shown: bool,
    /// Whether it has a window of its own.
    pub(crate) is_detached: bool,
    pub(crate) speed: f64,
}

impl VideoLooks {
    pub(crate) const SPEEDS: [f64; 6] = [0.25, 0.5, 1.0, 2.0, 4.0, 8.0];
}

impl Looks {
    pub(crate) const TEXT_SCALES: RangeInclusive<f32> = 0.8..=2.0;
}

impl Default for Looks {
    fn default() -> Self {
        Self {
            text_scale: 1.0,
            second_grid: false,
            sidebar_width: None,
            panel_width: None,
            context_share: None,
            spectrogram: Shading::default(),
            video: VideoLooks { is_shown: false, is_detached: false, speed: 1.0 },
        }
    }
}

/// A spectrogram's range and contrast.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Shading {
    pub(crate) top_hz: u8,
    /// By how much the darkest and the brightest shade are moved from those that fit the recording.
    pub(crate) shift_db: [i8; 2],
}

impl Default for Shading {
    fn default() -> Self {
        Self { top_hz: 20, shift_db: [0, 0] }
    }
}

/// What carries over from one lead to the same in every file with these channels.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct TraceStyle {
    pub(crate) channels: Vec<String>,
    pub(crate) lead: String,
    pub(crate) role: Role,
    /// High-pass, low-pass and notch.
    pub(crate) filters_hz: [Option<f64>; 3],
    /// The microvolts from the middle of the lane to its edge, unless the scale fits the signal.
    pub(crate) fixed_microvolts: Option<u32>,
}
