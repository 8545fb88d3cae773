//! `dormouse convert`.

use std::path::{Path, PathBuf};

use anyhow::{bail, ensure};
use clap::builder::{PossibleValuesParser, TypedValueParser};
use dormouse_core::EpochLength;
use dormouse_formats::{
    DataFolder, Export, ExportFormat, FolderExport, LoadOptions, open_recording_with, read_scores,
};

use super::answers::{Answers, epoch_length, flag, tell_of, with_flags, with_rate};
use crate::terminal;

#[derive(clap::Args)]
#[group(skip)]
pub(crate) struct Arguments {
    /// A score file of any format, or a folder of scored recordings
    scores: PathBuf,
    /// The recording that the scores belong to; they are aligned with it and cover all of it
    #[arg(long, value_name = "FILE")]
    recording: Option<PathBuf>,
    /// The sampling rate of a recording that stores none
    #[arg(long, value_name = "HZ")]
    rate: Option<f64>,
    /// The epoch length to write [default: the scores' own]
    #[arg(long, value_name = "SECONDS", value_parser = epoch_length)]
    epoch: Option<EpochLength>,
    /// The format to write
    #[arg(long, value_name = "FORMAT", default_value = "csv", ignore_case = true, value_parser = formats())]
    to: ExportFormat,
    /// The file to write, or the folder for a folder's scores
    #[arg(long, value_name = "FILE|FOLDER")]
    out: PathBuf,
    #[command(flatten)]
    answers: Answers,
}

fn formats() -> impl TypedValueParser<Value = ExportFormat> {
    let known = ExportFormat::ALL.iter().copied();
    let values = known.clone().map(|format| {
        let alias = (format == ExportFormat::Visbrain).then_some("somnotate");
        clap::builder::PossibleValue::new(format.key()).aliases(alias).help(format.name())
    });
    PossibleValuesParser::new(values).map(move |key| {
        known.clone().find(|format| format.key().eq_ignore_ascii_case(&key)).unwrap_or(ExportFormat::Visbrain)
    })
}

pub(super) fn run(arguments: &Arguments) -> anyhow::Result<()> {
    if arguments.scores.is_dir() { convert_folder(arguments) } else { convert_file(arguments) }
}

fn convert_file(arguments: &Arguments) -> anyhow::Result<()> {
    let Arguments { scores, out, to: format, .. } = arguments;
    ensure!(
        *format != ExportFormat::EdfCopy || arguments.recording.is_some(),
        "--to edf-copy needs --recording FILE"
    );
    let sidecar = scores.with_extension("json");
    let inputs = [scores].into_iter().chain(&arguments.recording).chain(is_tsv(scores).then_some(&sidecar));
    format.protect(out, inputs)?;
    if *format == ExportFormat::ScoresCsv
        && out.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("edf"))
    {
        terminal::warning(format_args!("{} gets a Scores CSV; --to edf writes EDF+", out.display()));
    }
    let open = |path: &PathBuf| with_rate(path, arguments.rate, |options| open_recording_with(path, options));
    let recording = arguments.recording.as_ref().map(open).transpose()?;
    let imported = read_scores(scores, recording.as_ref(), arguments.epoch, &arguments.answers.options())
        .map_err(with_flags)?;
    if let Some(question) = &imported.undecided_date {
        let (name, flag) = (scores.display(), flag(question).unwrap_or_default());
        ensure!(!format.holds_dates(), "{name}: {question}. Use {flag}");
        terminal::warning(format_args!(
            "{name}: {question}, but this format holds no dates. Others need {flag}"
        ));
    }
    tell_of(scores, &imported);

    let mut export = Export::new(&imported.scoring, *format);
    export.start = imported.start;
    export.recording = arguments.recording.as_deref();
    terminal::with_progress(|progress| export.write(out, progress))?;
    warn_of_losses(*format, &export.losses());
    let grid = imported.scoring.grid();
    terminal::note(format_args!(
        "Read {}; wrote {} epochs of {} to {}",
        imported.format,
        grid.count,
        grid.length,
        out.display()
    ));
    Ok(())
}

/// Whether the file may be BIDS events, whose sidecar is an input too.
fn is_tsv(path: &Path) -> bool {
    path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("tsv"))
}

fn convert_folder(arguments: &Arguments) -> anyhow::Result<()> {
    ensure!(arguments.recording.is_none(), "--recording goes with one score file, not with a folder");
    let data = DataFolder::locate();
    let export = FolderExport::plan(&arguments.scores, arguments.to, &arguments.out, &data)?;
    let options =
        LoadOptions { epoch_length: arguments.epoch, rate_hz: arguments.rate, ..LoadOptions::default() };
    let mut failures = 0;
    for (index, path) in export.paths().enumerate() {
        match terminal::with_progress(|progress| export.write(index, &options, &data, progress)) {
            Ok(losses) => {
                terminal::note(format_args!("Wrote {}", path.display()));
                warn_of_losses(arguments.to, &losses);
            }
            Err(error) => {
                terminal::error(&error.into());
                failures += 1;
            }
        }
    }
    if failures > 0 {
        bail!("{failures} of {} scorings could not be exported", export.paths().len());
    }
    Ok(())
}

fn warn_of_losses(format: ExportFormat, losses: &[String]) {
    losses.iter().for_each(|loss| terminal::warning(format_args!("not held by {format}: {loss}")));
}
