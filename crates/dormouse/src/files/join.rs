//! `dormouse join`.

use std::path::PathBuf;

use dormouse_formats::{DataFolder, JoinOptions, join_recordings, open_recording, parts_of};

use super::answers::with_flags;
use crate::terminal;

#[derive(clap::Args)]
#[group(skip)]
pub(crate) struct Arguments {
    /// The parts in any order, or a folder that holds nothing else
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,
    /// The joined recording: a small file that lists the parts
    #[arg(long, value_name = "NAME.joined.json")]
    out: PathBuf,
    /// The sampling rate of parts that store none
    #[arg(long, value_name = "HZ")]
    rate: Option<f64>,
    /// Put the parts end to end in the order of their names, whatever their start times say
    #[arg(long)]
    by_name: bool,
}

pub(super) fn run(arguments: &Arguments) -> anyhow::Result<()> {
    let mut options = JoinOptions::default();
    options.rate_hz = arguments.rate;
    options.by_name = arguments.by_name;
    let out = &arguments.out;
    let remarks =
        join_recordings(&arguments.files, out, &options, &DataFolder::locate()).map_err(with_flags)?;
    remarks.iter().for_each(terminal::warning);
    let parts = parts_of(out);
    let hours = open_recording(out)?.duration_s / 3600.0;
    let noun = if parts.len() == 1 { "part" } else { "parts" };
    terminal::result(format_args!("{}: {} {noun}, {hours:.2} h", out.display(), parts.len()))
}
