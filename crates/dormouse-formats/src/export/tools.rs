//! The text files of Sirenia, AccuSleePy, Visbrain, Somnotate and Luna.

use std::io::{self, Write};
use std::path::Path;

use chrono::NaiveDateTime;
use dormouse_core::Stage::{self, Artifact, N1, N2, N3, Nrem, Rem, Unscored, Wake};
use dormouse_core::{Epoch, Scoring, Species};

use super::ExportFormat;
use super::tables::clock_at;
use crate::disk::file_name;
use crate::edf::UNKNOWN_START;
use crate::text::text_cell;

/// The stage that stands for `stage` in a format's files.
pub(super) fn nearest_stage(format: ExportFormat, stage: Stage) -> Stage {
    match (format, stage) {
        (ExportFormat::Sirenia | ExportFormat::AccuSleePy, N1 | N2 | N3) => Nrem,
        (ExportFormat::Sirenia | ExportFormat::AccuSleePy | ExportFormat::Luna, Stage::N2N3) => Nrem,
        (
            ExportFormat::Sirenia | ExportFormat::AccuSleePy | ExportFormat::Luna,
            Artifact | Stage::Custom(_),
        ) => Unscored,
        _ => stage,
    }
}

pub(super) fn sirenia(
    out: &mut dyn Write,
    scoring: &Scoring,
    start: Option<NaiveDateTime>,
) -> io::Result<()> {
    const EXCLUDED: u8 = 128;
    let grid = scoring.grid();
    let clock =
        |epoch| clock_at(start.unwrap_or(UNKNOWN_START), grid.onset_s(epoch)).format("%m/%d/%Y %H:%M:%S%.f");
    write!(out, "Epoch #,Start Time,End Time,Score #, Score\r\n")?;
    grid.all().iter().try_for_each(|epoch| {
        let (code, name) = match nearest_stage(ExportFormat::Sirenia, scoring.stage(epoch)) {
            Wake => (1, "Wake"),
            Nrem => (2, "Non REM"),
            Rem => (3, "REM"),
            _ => (255, "Unscored"),
        };
        let (code, mark) =
            if code < EXCLUDED && scoring.is_artifact(epoch) { (code + EXCLUDED, " X") } else { (code, "") };
        write!(
            out,
            "{},{},{},{code},{name}{mark}\r\n",
            epoch.number(),
            clock(epoch),
            clock(Epoch(epoch.0 + 1))
        )
    })
}

pub(super) fn accusleepy(out: &mut dyn Write, scoring: &Scoring) -> io::Result<()> {
    writeln!(out, "brain_state")?;
    scoring.stages().try_for_each(|stage| {
        let code = match nearest_stage(ExportFormat::AccuSleePy, stage) {
            Rem => 1,
            Wake => 2,
            Nrem => 3,
            _ => -1,
        };
        writeln!(out, "{code}")
    })
}

pub(super) fn is_human(scoring: &Scoring) -> bool {
    scoring.stages().any(|stage| stage.species() == Some(Species::Human))
}

/// People's stages get Visbrain's names, and mice's get Somnotate's, which can also mark artifacts.
pub(super) fn visbrain(out: &mut dyn Write, scoring: &Scoring, recording: Option<&Path>) -> io::Result<()> {
    let (grid, is_human) = (scoring.grid(), is_human(scoring));
    let label = |epoch: Epoch| {
        let stage = scoring.stage(epoch);
        let name = match (stage, is_human) {
            (Artifact, true) => "Art",
            (Artifact | Unscored, _) => "undefined",
            (Wake, false) => "awake",
            (Nrem, false) => "non-REM",
            _ => stage.name(),
        };
        format!(
            "{}{}",
            text_cell(name),
            if scoring.is_artifact(epoch) && !is_human { " (artefact)" } else { "" }
        )
    };
    let name = recording.map_or("Unspecified".to_owned(), file_name).replace(char::is_control, " ");
    writeln!(out, "*Duration_sec\t{:?}\n*Datafile\t{}", grid.duration_s(), text_cell(&name))?;
    let mut labels = grid.all().iter().map(|epoch| (label(epoch), Epoch(epoch.0 + 1))).peekable();
    while let Some((label, end)) = labels.next() {
        if labels.peek().is_none_or(|(next, _)| *next != label) {
            writeln!(out, "{label}\t{:?}", grid.onset_s(end))?;
        }
    }
    Ok(())
}

pub(super) fn luna(out: &mut dyn Write, scoring: &Scoring) -> io::Result<()> {
    scoring.stages().try_for_each(|stage| {
        let name = match stage {
            Wake => "W",
            Nrem | Stage::N2N3 => "NR",
            Rem => "R",
            N1 | N2 | N3 => stage.name(),
            _ => "?",
        };
        writeln!(out, "{name}")
    })
}
