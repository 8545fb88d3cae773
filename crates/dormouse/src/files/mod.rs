//! Subcommands that describe, convert, compare and join files. `answers` has the flags that they share.

mod answers;
mod compare;
mod convert;
mod info;
mod join;

#[derive(clap::Subcommand)]
pub(crate) enum Command {
    /// Describe a recording: its channels, gaps, annotations and repairs
    Info(info::Arguments),
    /// Convert scores from one format to another
    Convert(convert::Arguments),
    /// Compare two scorings: agreement, kappa and the confusion matrix
    Compare(compare::Arguments),
    /// Make one recording of files that follow each other, without copying them
    Join(join::Arguments),
}

impl Command {
    pub(crate) fn run(self) -> anyhow::Result<()> {
        match self {
            Self::Info(arguments) => info::run(&arguments),
            Self::Convert(arguments) => convert::run(&arguments),
            Self::Compare(arguments) => compare::run(&arguments),
            Self::Join(arguments) => join::run(&arguments),
        }
    }
}
