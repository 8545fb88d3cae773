//! `dormouse psd`.

use std::path::PathBuf;

use dormouse_analysis::Protocol;
use dormouse_core::{Assignment, Member, Role, ScoredRecording};
use dormouse_formats::{DataFolder, LoadOptions, load_member_with, protect_inputs, write_bytes};

use crate::terminal;

#[derive(clap::Args)]
pub(crate) struct Arguments {
    /// A recording or a power table
    file: PathBuf,
    /// Its stages [default: its scoring file, or a table's own]
    #[arg(long)]
    scores: Option<PathBuf>,
    /// The length of Welch's segments [default: 2 for mice, 4 for people]
    #[arg(long, value_name = "SECONDS")]
    window: Option<f64>,
    /// Count epochs that are flagged as artifacts in their stage
    #[arg(long)]
    keep_artifacts: bool,
    /// Which animal, in a file that holds several
    #[arg(long)]
    animal: Option<String>,
    #[arg(long, value_name = "FILE.csv")]
    out: PathBuf,
}

pub(super) fn run(arguments: Arguments) -> anyhow::Result<()> {
    let Arguments { file, scores, window, keep_artifacts, animal, out } = arguments;
    let mut protocol = Protocol::default();
    protocol.window_s = window;
    protocol.keep_artifacts = keep_artifacts;
    protocol.check()?;
    protect_inputs(&out, scores.iter().chain([&file]))?;
    let member = Member { recording: file, scores, animal, ..Member::default() };
    let (mut scored, remarks) = load_member_with(&member, &DataFolder::locate(), &LoadOptions::default())?;
    remarks.iter().for_each(terminal::warning);
    add_unassigned_channels(&mut scored);
    let psd = terminal::with_progress(|progress| dormouse_analysis::psd(&scored, &protocol, progress))?;
    psd.notes.iter().for_each(terminal::warning);
    Ok(write_bytes(&out, &psd.table.csv()?)?)
}

/// A spectrum needs no role. In a file of several animals, though, the other channels are another's.
fn add_unassigned_channels(scored: &mut ScoredRecording) {
    let setup = &mut scored.setup;
    for channel in scored.recording.channels.iter().filter(|channel| channel.usable && setup.animal.is_none())
    {
        if setup.assignments.iter().all(|assignment| assignment.name() != channel.label) {
            setup.assignments.push(Assignment::new(Role::Other, &channel.label));
        }
    }
}
