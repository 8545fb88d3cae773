//! The flags that answer what a file leaves open.

use std::path::Path;

use anyhow::anyhow;
use dormouse_core::EpochLength;
use dormouse_formats::{
    Blanks, Codes, DataFolder, DateOrder, FileError, ImportOptions, Imported, Layout, OpenOptions, Question,
    remembered_rate,
};

use crate::terminal;

#[derive(Clone, Copy, clap::ValueEnum)]
enum Order {
    DayFirst,
    MonthFirst,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Blank {
    /// They are unscored
    Unscored,
    /// Empty lines and rows are no epochs
    Ignore,
    /// The stage before them goes on
    Repeat,
}

#[derive(clap::Args)]
#[command(next_help_heading = "What a score file leaves open")]
pub(super) struct Answers {
    /// What digits and unknown names mean, as 1=Wake,2=NREM,RW=Wake; or one of accusleep, sirenia, spindle,
    /// profusion and yasa. A * after a stage flags it as an artifact, and =event keeps a code as a note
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
    /// What a table's columns hold, from the left, as start:min,ignore,stage. The roles are stage, start, end,
    /// duration, epoch, date, event, artifact and ignore; the units are s, ms, min, h, epochs, samples and clock
    #[arg(long, value_name = "ROLE[:UNIT],...", allow_hyphen_values = true)]
    columns: Option<Layout>,
    /// What empty lines, empty cells and the time between rows mean
    #[arg(long, value_name = "MEANING")]
    blanks: Option<Blank>,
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
        options.layout.clone_from(&self.columns);
        options.blanks = self.blanks.map(|blank| match blank {
            Blank::Unscored => Blanks::Unscored,
            Blank::Ignore => Blanks::Ignored,
            Blank::Repeat => Blanks::Repeat,
        });
        options.ignore_timestamps = self.ignore_timestamps;
        options
    }
}

pub(super) fn epoch_length(text: &str) -> anyhow::Result<EpochLength> {
    let seconds = text.replace(',', ".").parse().map_err(|_| anyhow!("it is not a number of seconds"))?;
    Ok(EpochLength::from_seconds(seconds)?)
}

/// Opens a recording at the rate that was given or that it stores, or else at the one at which it was scored.
pub(super) fn with_rate<T>(
    recording: &Path,
    rate_hz: Option<f64>,
    open: impl Fn(&OpenOptions) -> Result<T, FileError>,
) -> anyhow::Result<T> {
    let opened = match open(&OpenOptions { rate_hz }) {
        Err(error) if error.questions() == [Question::SamplingRate] => {
            match remembered_rate(recording, &DataFolder::locate()) {
                None => Err(error),
                rate_hz => open(&OpenOptions { rate_hz }),
            }
        }
        opened => opened,
    };
    opened.map_err(with_flags)
}

/// Says how a score file was read, and warns of what might be wrong.
pub(super) fn tell_of(path: &Path, imported: &Imported) {
    imported.explanation.iter().for_each(|line| terminal::note(format_args!("{}: {line}", path.display())));
    imported
        .remarks
        .iter()
        .for_each(|remark| terminal::warning(format_args!("{}: {remark}", path.display())));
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
                "--codes \"{}\", with stages such as Wake, NREM, REM, N1, Artifact or Unscored, or event for what is no stage",
                pairs.join(",")
            )
        }
        Question::DateOrder { .. } => "--date-order day-first or --date-order month-first".to_owned(),
        Question::Alignment { .. } => "--ignore-timestamps if they do belong together".to_owned(),
        Question::Layout { guess, .. } => format!(
            "--columns to say what each column holds; the best guess is --columns {guess} (see --help for roles and units)"
        ),
        Question::Blanks { .. } => "--blanks unscored, --blanks ignore or --blanks repeat".to_owned(),
        _ => return None,
    })
}
