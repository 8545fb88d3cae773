//! What a format cannot hold of a scoring.

use std::collections::BTreeMap;

use dormouse_core::{Source, Stage};

use super::Export;
use super::ExportFormat::{AccuSleePy, Bids, Bouts, Edf, EdfCopy, Luna, ScoresCsv, Sirenia, Visbrain};
use super::tools::{is_human, nearest_stage};
use crate::text::counted;

pub(super) fn of(export: &Export<'_>) -> Vec<String> {
    let Export { scoring, format, start, .. } = *export;
    let grid = scoring.grid();
    let is_human = is_human(scoring);
    let written = |stage| nearest_stage(format, stage, is_human);
    let mut stages: BTreeMap<Stage, usize> = BTreeMap::new();
    scoring.stages().for_each(|stage| *stages.entry(stage).or_default() += 1);
    let mut losses: Vec<String> = stages
        .iter()
        .filter(|&(&stage, _)| written(stage) != stage)
        .map(|(&stage, &epochs)| {
            format!("The stage {stage} ({}): written as {}.", counted(epochs, "epoch"), written(stage))
        })
        .collect();
    let mut lose = |applies: bool, loss: String| losses.extend(applies.then_some(loss));

    let keeps_flag = |stage: Stage| match format {
        ScoresCsv | Edf | EdfCopy | Bids => true,
        Sirenia => written(stage).is_state(),
        Visbrain => !is_human && written(stage).is_state(),
        _ => false,
    };
    let flags = grid
        .all()
        .iter()
        .filter(|&epoch| scoring.mark(epoch).artifact && !keeps_flag(scoring.stage(epoch)))
        .count();
    let remains = if format == Bouts { ": only their number in each bout is written" } else { "" };
    lose(flags > 0, format!("The artifact flags of {}{remains}.", counted(flags, "epoch")));

    let by_model = grid.all().iter().any(|epoch| scoring.source(epoch) == Some(Source::Model));
    lose(
        by_model && format != ScoresCsv,
        "Which stages are the model's, and its confidence: read back, all count as people's.".to_owned(),
    );

    let notes = counted(scoring.notes().len(), "note");
    match format {
        _ if scoring.notes().is_empty() => {}
        Edf | EdfCopy => {}
        ScoresCsv => {
            lose(true, format!("The exact times of {notes}: each is written in the row of its epoch."))
        }
        Bouts => lose(true, format!("The exact times of {notes}: each is written in the row of its bout.")),
        _ => lose(true, format!("Your {notes}.")),
    }
    lose(
        !scoring.events().is_empty(),
        "Events, such as spindles: they have an export of their own.".to_owned(),
    );
    let needs_length = format == AccuSleePy || format == Luna && grid.length.seconds() != 30.0;
    lose(needs_length, format!("The epoch length: tell {format} that it is {}.", grid.length));
    let needs_start = matches!(format, Sirenia | Edf) && start.is_none();
    lose(needs_start, "An unknown start: times count from midnight on 1 January 1985.".to_owned());
    losses
}
