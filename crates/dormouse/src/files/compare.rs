//! `dormouse compare`.

use std::fmt::{self, Display};
use std::path::PathBuf;

use dormouse_core::{Agreement, EpochLength, Stage};
use dormouse_formats::compare_scores;
use serde::Serialize;

use super::answers::{Answers, epoch_length, tell_of, with_flags};
use crate::terminal;

#[derive(clap::Args)]
#[group(skip)]
pub(crate) struct Arguments {
    /// A score file of any format; its stages are the rows of the matrix
    #[arg(value_name = "SCORES")]
    first: PathBuf,
    /// Another scoring of the same recording; its stages are the columns
    #[arg(value_name = "SCORES")]
    second: PathBuf,
    /// The epoch length at which to compare [default: the shorter of the two]
    #[arg(long, value_name = "SECONDS", value_parser = epoch_length)]
    epoch: Option<EpochLength>,
    /// Print JSON, for scripts
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    answers: Answers,
}

#[derive(Serialize)]
struct Report {
    first: String,
    second: String,
    epoch_s: Option<f64>,
    /// Those to which both gave a stage.
    epochs: usize,
    /// Those of the first that either left unscored or staged as an artifact.
    epochs_left_out: usize,
    agreement: Option<f64>,
    kappa: Option<f64>,
    stages: Vec<String>,
    /// A row for each stage of the first, and a column for each of the second.
    confusion: Vec<Vec<usize>>,
    f1: Vec<Option<f64>>,
}

pub(super) fn run(arguments: &Arguments) -> anyhow::Result<()> {
    let Arguments { first, second, .. } = arguments;
    let comparison =
        compare_scores(first, second, arguments.epoch, &arguments.answers.options()).map_err(with_flags)?;
    tell_of(first, &comparison.first);
    tell_of(second, &comparison.second);
    let agreement = &comparison.agreement;
    let stages = agreement.stages();
    let report = Report {
        first: first.display().to_string(),
        second: second.display().to_string(),
        epoch_s: comparison.epoch_length.map(EpochLength::seconds),
        epochs: agreement.epochs(),
        epochs_left_out: comparison.first.scoring.grid().count - agreement.epochs(),
        agreement: agreement.accuracy(),
        kappa: agreement.kappa(),
        stages: stages.iter().map(Stage::to_string).collect(),
        confusion: confusion(agreement, &stages),
        f1: stages.iter().map(|&stage| agreement.f1(stage)).collect(),
    };
    if arguments.json {
        terminal::result(serde_json::to_string_pretty(&report)?)
    } else {
        terminal::result(report)
    }
}

fn confusion(agreement: &Agreement, stages: &[Stage]) -> Vec<Vec<usize>> {
    stages.iter().map(|&row| stages.iter().map(|&column| agreement.count(row, column)).collect()).collect()
}

impl Display for Report {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let figure = |value: Option<f64>| value.map_or("undefined".to_owned(), |value| format!("{value:.3}"));
        let length = self.epoch_s.map(|epoch_s| format!(" of {epoch_s} s")).unwrap_or_default();
        writeln!(
            f,
            "Epochs     {}{length}, and {} left out as unscored or artifact",
            self.epochs, self.epochs_left_out
        )?;
        writeln!(f, "Agreement  {}", figure(self.agreement))?;
        writeln!(f, "Kappa      {}", figure(self.kappa))?;
        writeln!(f, "\nRows: {}\nColumns: {}", self.first, self.second)?;
        let width = self.stages.iter().map(|stage| stage.chars().count()).max().unwrap_or(0).max(7) + 1;
        write!(f, "{:width$}", "")?;
        self.stages.iter().try_for_each(|stage| write!(f, "{stage:>width$}"))?;
        write!(f, "{:>width$}", "F1")?;
        for ((stage, counts), &f1) in self.stages.iter().zip(&self.confusion).zip(&self.f1) {
            write!(f, "\n{stage:width$}")?;
            counts.iter().try_for_each(|count| write!(f, "{count:>width$}"))?;
            write!(f, "{:>width$}", figure(f1))?;
        }
        Ok(())
    }
}
