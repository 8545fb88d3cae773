//! Subcommands that analyse recordings, or simulate one.

mod events;
mod psd;
mod report;
mod simulate;

#[derive(clap::Subcommand)]
pub(crate) enum Command {
    /// Find spindles, slow waves, microarousals, eye movements or stimulus trains
    Events(events::Arguments),
    /// Write each channel's power spectral density in each stage
    Psd(psd::Arguments),
    /// Write figures, tables and an HTML page for a cohort or a recording
    Report(Box<report::Arguments>),
    /// Write a simulated mouse recording
    Simulate(simulate::Arguments),
}

impl Command {
    pub(crate) fn run(self) -> anyhow::Result<()> {
        match self {
            Self::Events(arguments) => events::run(&arguments),
            Self::Psd(arguments) => psd::run(arguments),
            Self::Report(arguments) => report::run(*arguments),
            Self::Simulate(arguments) => simulate::run(arguments),
        }
    }
}
