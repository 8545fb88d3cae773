//! Opening the window.

use std::path::PathBuf;

#[derive(clap::Args)]
#[group(skip)]
pub(crate) struct Arguments {
    /// A recording, or a folder of recordings, to open in the window
    #[arg(value_name = "FILE|FOLDER")]
    path: Option<PathBuf>,
    /// Open a simulated day of a mouse
    #[arg(long, conflicts_with = "path")]
    demo: bool,
    /// Draw without the graphics card, as is done anyway where there is no OpenGL 2
    #[arg(long)]
    software: bool,
}

#[cfg(feature = "window")]
pub(crate) fn run(arguments: Arguments) -> anyhow::Result<()> {
    use dormouse_gui::{NoOpenGl, Start};

    let start = match arguments.path {
        Some(path) => Start::Path(path),
        None if arguments.demo => Start::Demo,
        None => Start::Empty,
    };
    let outcome =
        if arguments.software { dormouse_gui::run_in_software(start) } else { dormouse_gui::run(start) };
    let outcome = match outcome {
        Err(error) if error.is::<NoOpenGl>() => {
            crate::terminal::note(format_args!("Drawing without the graphics card: {error}"));
            start_again_in_software()
        }
        outcome => outcome,
    };
    outcome.inspect_err(dormouse_gui::show_failure)
}

/// A process can make only one event loop, and the attempt at OpenGL has used that up.
#[cfg(feature = "window")]
fn start_again_in_software() -> anyhow::Result<()> {
    let mut command = std::process::Command::new(std::env::current_exe()?);
    command.arg("--software").args(std::env::args_os().skip(1));
    #[cfg(unix)]
    return Err(std::os::unix::process::CommandExt::exec(&mut command).into());
    #[cfg(not(unix))]
    std::process::exit(command.status()?.code().unwrap_or(1))
}

#[cfg(not(feature = "window"))]
pub(crate) fn run(_: Arguments) -> anyhow::Result<()> {
    anyhow::bail!("this build has no window; `dormouse --help` lists its subcommands")
}
