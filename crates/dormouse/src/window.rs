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

pub(crate) fn run(_: Arguments) -> anyhow::Result<()> {
    anyhow::bail!("this build has no window; `dormouse --help` lists its subcommands")
}
