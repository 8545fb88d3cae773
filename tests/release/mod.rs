//! What the first release (commit 65d2f55) promised to programs: its Rust items, subcommands, flags, JSON keys and
//! CSV columns. These files are added to for a later release, and otherwise never change.

mod commands;
mod items;
