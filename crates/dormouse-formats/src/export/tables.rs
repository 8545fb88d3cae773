//! The Scores CSV, the bout list and BIDS events.

use std::collections::{BTreeMap, BTreeSet};
use std::io::{self, Write};

use chrono::{NaiveDateTime, TimeDelta};
use dormouse_core::{Epoch, Scoring, Source, Stage};
use serde_json::json;

use crate::text::{short_decimal, text_cell};

/// The notes' texts by the epoch in which they begin, one to a line.
fn notes_by_epoch(scoring: &Scoring) -> BTreeMap<Epoch, Vec<&str>> {
    let mut notes: BTreeMap<Epoch, Vec<&str>> = BTreeMap::new();
    for note in scoring.notes() {
        notes.entry(scoring.grid().nearest(note.onset_s)).or_default().push(&note.text);
    }
    notes
}

fn share(value: f32) -> String {
    if value.is_finite() { short_decimal(value.into(), 6) } else { String::new() }
}

pub(super) fn scores(out: &mut dyn Write, scoring: &Scoring) -> io::Result<()> {
    let (grid, prediction, notes) = (scoring.grid(), scoring.prediction(), notes_by_epoch(scoring));
    let stages = prediction.map_or(&[][..], |prediction| prediction.stages());
    let mut csv = csv::Writer::from_writer(out);
    let fixed = ["onset_s", "duration_s", "stage", "source", "confidence", "artifact"].map(str::to_owned);
    let probabilities = stages.iter().map(|stage| text_cell(&format!("p_{stage}")).into_owned());
    csv.write_record(
        fixed.into_iter().chain(probabilities).chain((!notes.is_empty()).then(|| "note".to_owned())),
    )?;
    let duration = grid.length.seconds().to_string();
    for epoch in grid.all().iter() {
        let source = scoring.source(epoch);
        let confidence = match source {
            Some(Source::Model) => prediction.and_then(|prediction| prediction.confidence(epoch)),
            _ => source.map(|_| 1.0),
        };
        csv.write_field(grid.onset_s(epoch).to_string())?;
        csv.write_field(&duration)?;
        csv.write_field(&*text_cell(scoring.stage(epoch).name()))?;
        csv.write_field(source.map_or("", Source::key))?;
        csv.write_field(confidence.map(share).unwrap_or_default())?;
        csv.write_field(if scoring.is_artifact(epoch) { "1" } else { "0" })?;
        let row = prediction.map_or(&[][..], |prediction| prediction.probabilities(epoch));
        (0..stages.len()).try_for_each(|column| {
            csv.write_field(row.get(column).copied().map(share).unwrap_or_default())
        })?;
        if !notes.is_empty() {
            csv.write_field(&*text_cell(
                &notes.get(&epoch).map(|texts| texts.join("\n")).unwrap_or_default(),
            ))?;
        }
        csv.write_record(None::<&[u8]>)?;
    }
    csv.flush()
}

pub(super) fn clock_at(start: NaiveDateTime, time_s: f64) -> NaiveDateTime {
    start.checked_add_signed(TimeDelta::microseconds((time_s * 1e6).round() as i64)).unwrap_or(start)
}

pub(super) fn bouts(out: &mut dyn Write, scoring: &Scoring, start: Option<NaiveDateTime>) -> io::Result<()> {
    let (grid, notes) = (scoring.grid(), notes_by_epoch(scoring));
    // Excel needs a byte-order mark to see UTF-8. The Scores CSV never has one, since scripts trip over it.
    if scoring.notes().iter().any(|note| !note.text.is_ascii()) {
        out.write_all("\u{feff}".as_bytes())?;
    }
    let mut csv = csv::Writer::from_writer(out);
    csv.write_record(["onset_s", "duration_s", "stage", "epochs", "artifact_epochs", "start_time", "note"])?;
    for bout in scoring.bouts() {
        let onset_s = grid.onset_s(bout.epochs.start);
        let texts: Vec<&str> =
            notes.range(bout.epochs.start..bout.epochs.end).flat_map(|(_, texts)| texts).copied().collect();
        csv.write_record([
            onset_s.to_string(),
            grid.onset_s(Epoch(bout.epochs.len())).to_string(),
            text_cell(bout.stage.name()).into_owned(),
            bout.epochs.len().to_string(),
            bout.epochs.iter().filter(|&epoch| scoring.is_artifact(epoch)).count().to_string(),
            start.map(|start| clock_at(start, onset_s).to_string()).unwrap_or_default(),
            text_cell(&texts.join("\n")).into_owned(),
        ])?;
    }
    csv.flush()
}

/// The codes of the stages in use. Those for mice are the ones that published mouse data sets have.
fn bids_codes(scoring: &Scoring) -> BTreeMap<Stage, usize> {
    const FIXED: [Stage; 7] =
        [Stage::Wake, Stage::Nrem, Stage::Rem, Stage::Artifact, Stage::N1, Stage::N2, Stage::N3];
    let used: BTreeSet<Stage> = scoring.stages().collect();
    let own = used.iter().copied().filter(|stage| matches!(stage, Stage::N2N3 | Stage::Custom(_)));
    FIXED.into_iter().chain(own).zip(1..).filter(|(stage, _)| used.contains(stage)).collect()
}

pub(super) fn bids_events(out: &mut dyn Write, scoring: &Scoring) -> io::Result<()> {
    let (grid, codes) = (scoring.grid(), bids_codes(scoring));
    writeln!(out, "onset\tduration\tstage\tartifact\ttrial_type")?;
    grid.all().iter().try_for_each(|epoch| {
        let stage = scoring.stage(epoch);
        let code = codes.get(&stage).map_or("n/a".to_owned(), usize::to_string);
        let flag = u8::from(scoring.is_artifact(epoch));
        let name = stage.name().replace('"', "'");
        writeln!(
            out,
            "{}\t{}\t{code}\t{flag}\t{}",
            grid.onset_s(epoch),
            grid.length.seconds(),
            text_cell(&name)
        )
    })
}

pub(super) fn bids_sidecar(out: &mut dyn Write, scoring: &Scoring) -> io::Result<()> {
    let levels: BTreeMap<String, String> =
        bids_codes(scoring).iter().map(|(stage, code)| (code.to_string(), stage.to_string())).collect();
    let by_model =
        scoring.grid().all().iter().filter(|&epoch| scoring.source(epoch) == Some(Source::Model)).count();
    let description = format!(
        "Sleep stage, from Dormouse: {} epochs labelled by people and {by_model} by a model",
        scoring.labelled()
    );
    let sidecar = json!({
        "stage": { "Description": description, "Levels": levels },
        "trial_type": { "Description": "The name of the sleep stage" },
        "artifact": {
            "Description": "Whether the epoch is flagged as an artifact",
            "Levels": { "0": "Not flagged", "1": "Flagged" },
        },
    });
    writeln!(out, "{sidecar:#}")
}
