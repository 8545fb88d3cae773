//! The flags that answer what a file leaves open.

use std::path::Path;

use anyhow::anyhow;
use dormouse_core::EpochLength;
use dormouse_formats::{
    Codes, DataFolder, DateOrder, FileError, ImportOptions, OpenOptions, Question, remembered_rate,
};

#[derive(Clone, Copy, clap::ValueEnum)]
enum Order {
    DayFirst,
    MonthFirst,
}

#[derive(clap::Args)]
#[command(next_help_heading = "What a score file leaves open")]
pub(super) struct Answers {
    /// What digits and unknown names mean, as 1=Wake,2=NREM,RW=Wake; or one of accusleep, sirenia, spindle,
    /// profusion and yasa. A * after a stage flags it as an artifact
    #[arg(long, value_name = "CODE=STAGE,...")]
    codes: Option<Codes>,
    /// How to read a date such as 04/12/2018
    #[arg(long, value_name = "ORDER")]
    date_order: Option<Order>,
    /// The epoch length of a file that stores none, if it is not that of --epoch
    #[arg(long, value_name = "SECONDS", value_parser = epoch_length)]
    source_epoch: Option<EpochLength>,
    /// Which column of stages to read where there are several: its name, or its number among them
    #[arg(long, value_name = "NAME|NUMBER")]
    column: Option<String>,
    /// Align by the first epoch, whatever the timestamps say
    #[arg(long)]
    ignore_timestamps: bool,
}

impl Answers {
    pub(super) fn options(&self) -> ImportOptions {
        let mut options = ImportOptions::default();
        options.codes = self.codes.clone().unwrap_or_default();
        options.date_order = self.date_order.map(|order| match order {
            Order::DayFirst => DateOrder::DayFirst,
            Order::MonthFirst => DateOrder::MonthFirst,
        });
        options.epoch_length = self.source_epoch;
        options.column.clone_from(&self.column);
        options.ignore_timestamps = self.ignore_timestamps;
        options
    }
}

pub(super) fn epoch_length(text: &str) -> anyhow::Result<EpochLength> {
    let seconds = text.replace(',', ".").parse().map_err(|_| anyhow!("it is not a number of seconds"))?;
    Ok(EpochLength::from_seconds(seconds)?)
}

/// The rate that was given, or else the one at which the recording was scored.
pub(super) fn open_options(recording: &Path, rate_hz: Option<f64>) -> OpenOptions {
    OpenOptions { rate_hz: rate_hz.or_else(|| remembered_rate(recording, &DataFolder::locate())) }
}

/// The error, with the flags that would answer its questions.
pub(super) fn with_flags(error: FileError) -> anyhow::Error {
    let flags: Vec<String> = error.questions().iter().filter_map(flag).collect();
    if flags.is_empty() { error.into() } else { anyhow!("{error}. Use {}", flags.join(" and ")) }
}

pub(super) fn flag(question: &Question) -> Option<String> {
    Some(match question {
        Question::SamplingRate => "--rate HZ".to_owned(),
        Question::EpochLength => "--epoch SECONDS (or --source-epoch SECONDS, to resample)".to_owned(),
        Question::Codes(codes) => {
            let pairs: Vec<String> = codes.iter().map(|code| format!("{}=STAGE", code.text)).collect();
            format!(
                "--codes \"{}\", with stages such as Wake, NREM, REM, N1, Artifact or Unscored",
                pairs.join(",")
            )
        }
        Question::DateOrder { .. } => "--date-order day-first or --date-order month-first".to_owned(),
        Question::Alignment { .. } => "--ignore-timestamps if they do belong together".to_owned(),
        _ => return None,
    })
}
