//! Subcommands that analyse recordings, or simulate one.

mod psd;
mod report;
mod simulate;

#[derive(clap::Subcommand)]
pub(crate) enum Command {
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
            Self::Psd(arguments) => psd::run(arguments),
            Self::Report(arguments) => report::run(*arguments),
            Self::Simulate(arguments) => simulate::run(arguments),
        }
    }
}
