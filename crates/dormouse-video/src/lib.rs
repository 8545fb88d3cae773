//! A recording's video.
//!
//! `find` gathers the clips beside a recording, and `sync` places them on its time line, by `name_time` among other
//! ways: that is a [`Video`]. A [`Player`] gives its frame at any moment, from a thread that runs the user's `ffmpeg`
//! to `probe` each `clip` and to `decode` it.

mod clip;
mod decode;
mod ffmpeg;
mod find;
mod name_time;
mod player;
mod probe;
mod sync;

pub use player::{Frame, Player, Shot};
pub use sync::Video;
