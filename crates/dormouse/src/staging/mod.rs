//! Subcommands that score recordings, and train and evaluate models.

mod evaluate;
mod evaluation;
mod figures;
mod findings;
mod matrix;
mod method;
mod options;
mod score;
mod split;
mod train;

#[derive(clap::Subcommand)]
pub(crate) enum Command {
    /// Score recordings with a model, and learn from corrections
    Score(score::Arguments),
    /// Train a model on scored recordings, from scratch or by refining another
    Train(train::Arguments),
    /// Measure accuracy on subjects that training never saw, and compare learners, features and channels
    Evaluate(evaluate::Arguments),
}

impl Command {
    pub(crate) fn run(self) -> anyhow::Result<()> {
        match self {
            Self::Score(arguments) => score::run(&arguments),
            Self::Train(arguments) => train::run(&arguments),
            Self::Evaluate(arguments) => evaluate::run(&arguments),
        }
    }
}
