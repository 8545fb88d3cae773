//! Subcommands that describe, convert and compare files. `answers` has the flags that they share.

mod answers;
mod compare;
mod convert;
mod info;

#[derive(clap::Subcommand)]
pub(crate) enum Command {
    /// Describe a recording: its channels, gaps, annotations and repairs
    Info(info::Arguments),
    /// Convert scores from one format to another
    Convert(convert::Arguments),
    /// Compare two scorings: agreement, kappa and the confusion matrix
    Compare(compare::Arguments),
}

impl Command {
    pub(crate) fn run(self) -> anyhow::Result<()> {
        match self {
            Self::Info(arguments) => info::run(&arguments),
            Self::Convert(arguments) => convert::run(&arguments),
            Self::Compare(arguments) => compare::run(&arguments),
        }
    }
}
