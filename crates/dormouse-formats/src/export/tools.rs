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

/// The stage that stands for `stage` in a format's files. `is_human` says whether the scoring is a person's.
pub(super) fn nearest_stage(format: ExportFormat, stage: Stage, is_human: bool) -> Stage {
    use ExportFormat::{AccuSleePy, Luna, Sirenia, Visbrain};
    match (format, stage) {
        (Sirenia | AccuSleePy, N1 | N2 | N3) | (Sirenia | AccuSleePy | Luna, Stage::N2N3) => Nrem,
        (Visbrain, Stage::N2N3) => N2,
        (Visbrain, Nrem | Unscored | Stage::Custom(_)) if is_human => Artifact,
        (Visbrain, Artifact) if is_human => Artifact,
        (Sirenia | AccuSleePy | Luna | Visbrain, Artifact | Stage::Custom(_)) => Unscored,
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
        let (code, name) = match nearest_stage(ExportFormat::Sirenia, scoring.stage(epoch), false) {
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
        let code = match nearest_stage(ExportFormat::AccuSleePy, stage, false) {
            Rem => 1,
            Wake => 2,
            Nrem => 3,
            _ => -1,
        };
        writeln!(out, "{code}")
    })
}

pub(super) fn is_human(scoring: &Scoring) -> bool {
    scoring.stages().any(|stage| stage.species().is_some_and(Species::is_clinical))
}

/// People's stages get Visbrain's names, and mice's get Somnotate's, which can also mark artifacts.
pub(super) fn visbrain(out: &mut dyn Write, scoring: &Scoring, recording: Option<&Path>) -> io::Result<()> {
    let (grid, is_human) = (scoring.grid(), is_human(scoring));
    let label = |epoch: Epoch| {
        let stage = nearest_stage(ExportFormat::Visbrain, scoring.stage(epoch), is_human);
        let name = match (stage, is_human) {
            (Artifact, _) => "Art",
            (Unscored, _) => "undefined",
            (Wake, false) => "awake",
            (Nrem, _) => "non-REM",
            _ => stage.name(),
        };
        let is_flagged = scoring.is_artifact(epoch) && stage.is_state() && !is_human;
        format!("{name}{}", if is_flagged { " (artefact)" } else { "" })
    };
    // Visbrain splits each line at its spaces, and takes a quotation mark for the start of a quoted cell.
    let is_special = |c: char| c.is_whitespace() || c.is_control() || c == '"';
    let name = recording.map_or("Unspecified".to_owned(), file_name).replace(is_special, "_");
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
