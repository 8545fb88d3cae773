//! What a user has said of a recording's video. What is left open is found beside the recording.

use std::path::PathBuf;

#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct VideoLink {
    /// A clip or a folder of clips, relative to the recording's folder where it can be.
    pub path: Option<PathBuf>,
    /// What the names of one camera's clips have in common, where there are several cameras.
    pub camera: Option<String>,
    pub sync: Option<VideoSync>,
    /// The channel or the marker that has a pulse for each frame.
    pub pulses: Option<String>,
    /// Added to the time of every frame.
    pub offset_s: f64,
    /// The camera's true frame rate, where the clips state a nominal one.
    pub rate_hz: Option<f64>,
}

/// How frames get their times, from the most exact way to the least.
#[derive(Clone, Copy, Debug, PartialEq, Eq, strum::EnumString, strum::IntoStaticStr, strum::VariantArray)]
#[strum(serialize_all = "lowercase")]
#[non_exhaustive]
pub enum VideoSync {
    /// A file gives each frame's time.
    Timestamps,
    /// The recording has a pulse for each frame.
    Pulses,
    /// A clip's name gives its start.
    Name,
    /// The first clip starts at the offset, and the others follow it.
    Offset,
}
