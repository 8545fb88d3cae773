//! The Dormouse window: state, commands, views and background jobs. It has no science of its own.

mod analyse;
mod app;
mod autosave;
mod batch;
mod benchmark;
mod clock;
mod command;
mod dialogs;
mod document;
mod exchange;
mod fields;
mod folder;
mod fonts;
mod jobs;
mod keymap;
mod message;
mod models;
mod opening;
mod path_field;
mod picture;
mod score;
mod settings;
mod strip;
#[cfg(test)]
mod testing;
#[cfg(test)]
mod tests;
mod theme;
mod view_context;
mod widgets;
mod window;

#[doc(hidden)]
pub use benchmark::benchmark;
pub use window::{Headless, NoOpenGl, Start, run, run_in_software, show_failure};
