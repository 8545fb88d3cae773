//! Events as a CSV or as EDF+ annotations, in both directions.

use std::io::{self, Write};
use std::path::Path;

use chrono::NaiveDateTime;
use dormouse_core::{
    Annotation, Event, EventKind, EventSource, Interval, Progress, Recording, Stage, Verdict,
};

use crate::disk::{self, write_atomically};
use crate::edf::{Edf, is_edf, write_annotations};
use crate::error::{Fault, InFile, Result, refuse};
use crate::scores::{EVENT_COLUMNS, animal_suffix, is_event_table, is_stage_annotation};
use crate::text::{self, Table, counted, short_decimal, text_cell, text_from_cell};

/// How EDFbrowser and MNE tie an annotation to a channel.
const ON_CHANNEL: &str = "@@";
/// Each kind has a lane in the window.
const MAX_KINDS: usize = 12;

const ONSET: &[&str] = &["onsets", "onset", "start", "starts", "starttime"];
const DURATION: &[&str] = &["durations", "duration"];
const KIND: &[&str] = &["kind", "type", "event", "eventtype", "trialtype", "name", "description"];

#[derive(Clone, Debug, PartialEq)]
pub struct EventRow {
    pub event: Event,
    /// At its onset.
    pub stage: Stage,
    /// Its kind's own, each with the name of its column.
    pub measures: Vec<(&'static str, f64)>,
    /// Of its amplitude.
    pub unit: String,
}

/// The usual name for the events of a recording, or of one of its animals.
pub fn events_file_name(recording: &Path, animal: Option<&str>) -> String {
    format!("{}{}.events.csv", disk::file_stem(recording), animal_suffix(animal))
}

/// Writes EDF+ annotations to a name that ends in `.edf`, and else a CSV. That has the `measures` even without rows.
pub fn write_events(
    path: &Path,
    rows: &[EventRow],
    measures: &[&str],
    start: Option<NaiveDateTime>,
) -> Result<()> {
    if !path.extension().is_some_and(|own| own.eq_ignore_ascii_case("edf")) {
        return write_atomically(path, |out| write_csv(out, rows, measures));
    }
    let annotation = |EventRow { event, .. }: &EventRow| Annotation {
        onset_s: event.span.onset_s,
        duration_s: event.span.duration_s,
        text: match &*event.channel {
            "" => event.kind.to_string(),
            channel => format!("{}{ON_CHANNEL}{channel}", event.kind),
        },
    };
    write_atomically(path, |out| write_annotations(out, start, &Vec::from_iter(rows.iter().map(annotation))))
}

fn write_csv(out: &mut dyn Write, rows: &[EventRow], measures: &[&str]) -> io::Result<()> {
    let mut writer = csv::Writer::from_writer(out);
    let has_unit = measures.contains(&"amplitude");
    writer.write_record(
        [&EVENT_COLUMNS[..], measures, has_unit.then_some("unit").as_slice(), &["source", "review"]].concat(),
    )?;
    for EventRow { event, stage, measures: own, unit } in rows {
        let mut cells = vec![short_decimal(event.span.onset_s, 6), short_decimal(event.span.duration_s, 6)];
        cells.extend(
            [event.kind.key(), &event.channel, stage.name()].map(|text| text_cell(text).into_owned()),
        );
        for name in measures {
            let value = own.iter().find(|(column, value)| column == name && value.is_finite());
            cells.push(value.map(|&(_, value)| (value as f32).to_string()).unwrap_or_default());
        }
        cells.extend(has_unit.then(|| text_cell(unit).into_owned()));
        cells.extend([<&str>::from(event.source), event.verdict.into()].map(str::to_owned));
        writer.write_record(cells)?;
    }
    writer.flush()
}

/// Whether [`write_events`] wrote the file as a CSV.
pub fn is_events(path: &Path) -> bool {
    disk::head(path).is_ok_and(|head| is_event_table(&text::decode(&head)))
}

/// The events in a table with onsets in seconds, or in an EDF+ file's annotations; and what was left out or assumed.
pub fn read_events(
    path: &Path,
    recording: &Recording,
    progress: &Progress,
) -> Result<(Vec<Event>, Vec<String>)> {
    let read = || {
        let mut remarks = Vec::new();
        let mut events = if is_edf(&disk::head(path)?) {
            from_edf(path, recording, &mut remarks, progress)?
        } else {
            from_table(path, &mut remarks)?
        };
        let count = events.len();
        events.retain(|event| (0.0..=recording.duration_s).contains(&event.span.onset_s));
        if count == 0 {
            refuse!("it holds no events");
        } else if 2 * events.len() <= count {
            refuse!(
                "{} of its {} lie outside the recording, so they are another's, or their times are not seconds from its start",
                count - events.len(),
                counted(count, "event")
            );
        } else if events.len() < count {
            remarks.push(format!(
                "Left out for lying outside the recording: {}.",
                counted(count - events.len(), "event")
            ));
        }
        let kinds = std::collections::BTreeSet::from_iter(events.iter().map(|event| event.kind.to_string()));
        if kinds.len() > MAX_KINDS {
            refuse!(
                "it has {} kinds of event, and {MAX_KINDS} can be shown: {}",
                kinds.len(),
                text::listing(kinds)
            );
        }
        Ok((events, remarks))
    };
    read().in_file(path)
}

fn from_edf(
    path: &Path,
    recording: &Recording,
    remarks: &mut Vec<String>,
    progress: &Progress,
) -> Result<Vec<Event>, Fault> {
    let edf = Edf::open(path)?;
    let starts = edf.start().filter(|&start| !crate::edf::has_unknown_date(start)).zip(recording.start);
    let offset_s = starts.map_or(0.0, |(own, theirs)| (own - theirs).as_seconds_f64());
    if offset_s != 0.0 {
        remarks.push(format!(
            "It starts {offset_s} s after the recording, and its events are placed by the clock."
        ));
    }
    let mut annotations = edf.annotations(progress)?;
    annotations.retain(|annotation| !is_stage_annotation(annotation));
    let event = |Annotation { onset_s, duration_s, text }: Annotation| {
        let (kind, channel) = text.split_once(ON_CHANNEL).unwrap_or((&text, ""));
        let span = Interval::between(onset_s + offset_s, onset_s + offset_s + duration_s);
        Some(Event::new(EventKind::named(kind)?, span, channel, EventSource::Imported))
    };
    Ok(annotations.into_iter().filter_map(event).collect())
}

fn from_table(path: &Path, remarks: &mut Vec<String>) -> Result<Vec<Event>, Fault> {
    let text = text::read_text(path)?;
    let table = Table::find(&text, |table| table.has(ONSET));
    let Some((table, onset)) = table.and_then(|table| table.column(ONSET).map(|onset| (table, onset))) else {
        refuse!(
            "it has no column \"onset_s\", \"onset\" or \"start\", with seconds from the start of the recording"
        )
    };
    let [duration, end, kind, channel, review] =
        [DURATION, &["end", "ends", "endtime"], KIND, &["channel"], &["review"]]
            .map(|keys| table.column(keys));
    let stem = disk::file_stem(path);
    if kind.is_none() {
        remarks.push(format!("It has no column \"kind\", so its events are named after the file: {stem}."));
    }
    if duration.or(end).is_none() {
        remarks.push("It has no column \"duration_s\" or \"end\", so its events are instants.".to_owned());
    }
    let mut events = Vec::new();
    table.for_each_row(|row| {
        let onset_s = row.number(onset, "onset")?;
        let end_s = match (duration, end) {
            (Some(duration), _) => onset_s + row.number_or_nan(duration, "duration")?,
            (None, Some(end)) => row.number(end, "end")?,
            (None, None) => onset_s,
        };
        if end_s < onset_s || end_s.is_infinite() {
            refuse!("the event ends before it begins, or never");
        }
        let Some(kind) = EventKind::named(&kind.map_or(stem.clone(), |kind| text_from_cell(row.cell(kind))))
        else {
            refuse!("the event has no kind")
        };
        let span = Interval::between(onset_s, end_s.max(onset_s));
        let mut event = Event::new(kind, span, text_from_cell(row.optional(channel)), EventSource::Imported);
        event.verdict = row.optional(review).to_lowercase().parse().unwrap_or(Verdict::Unreviewed);
        events.push(event);
        Ok(())
    })?;
    Ok(events)
}
