//! The one binary: it reads the arguments, then opens the window or runs a subcommand.

mod analysis;
mod files;
mod setup_flags;
mod staging;
mod terminal;
mod window;
#[cfg(windows)]
mod windows;

use std::process::ExitCode;

use clap::{Parser, Subcommand};

/// A workstation for scoring sleep. Without a subcommand it opens the window.
#[derive(Parser)]
#[command(version, args_conflicts_with_subcommands = true)]
struct Arguments {
    #[command(flatten)]
    window: window::Arguments,
    #[command(subcommand)]
    command: Option<Command>,
}

#[derive(Subcommand)]
enum Command {
    #[command(flatten)]
    Files(files::Command),
    #[command(flatten)]
    Staging(staging::Command),
    #[command(flatten)]
    Analysis(analysis::Command),
    /// For scripts/benchmark.py, and no part of the command line's contract
    #[cfg(feature = "window")]
    #[command(hide = true)]
    BenchmarkWindow { simulated: std::path::PathBuf },
}

#[cfg(not(windows))]
fn arguments() -> Arguments {
    Arguments::parse()
}

#[cfg(windows)]
fn arguments() -> Arguments {
    let is_borrowed = windows::attach_console();
    let arguments = Arguments::parse_from(windows::arguments());
    if arguments.command.is_none() && cfg!(feature = "window") {
        windows::leave_console(is_borrowed);
    }
    arguments
}

fn main() -> ExitCode {
    dormouse_workflow::crash_log::record_panics(dormouse_formats::DataFolder::locate());
    let arguments = arguments();
    let outcome = match arguments.command {
        None => window::run(arguments.window),
        Some(Command::Files(command)) => command.run(),
        Some(Command::Staging(command)) => command.run(),
        Some(Command::Analysis(command)) => command.run(),
        #[cfg(feature = "window")]
        Some(Command::BenchmarkWindow { simulated }) => {
            dormouse_gui::benchmark(&simulated).and_then(terminal::result)
        }
    };
    match outcome {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            terminal::error(&error);
            ExitCode::FAILURE
        }
    }
}
