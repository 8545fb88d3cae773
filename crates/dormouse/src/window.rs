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
}

#[cfg(feature = "window")]
pub(crate) fn run(arguments: Arguments) -> anyhow::Result<()> {
    use dormouse_gui::Start;

    dormouse_gui::run(match arguments.path {
        Some(path) => Start::Path(path),
        None if arguments.demo => Start::Demo,
        None => Start::Empty,
    })
}

#[cfg(not(feature = "window"))]
pub(crate) fn run(_: Arguments) -> anyhow::Result<()> {
    anyhow::bail!("this build has no window; `dormouse --help` lists its subcommands")
}
