//! Telling stages from the events that stand among them.
//!
//! Stages tile the time, and events lie on top of them. So an unknown word that fills the holes between known
//! stages is a stage, and is asked about; one that overlaps them is an event.

use std::collections::{HashMap, HashSet};

use dormouse_core::{Annotation, Stage};

use super::names::{event_text, is_event_name, known_name};
use super::spacing::{Spacing, is_multiple, median, spacing};

/// What a row's word alone says.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    Stage,
    /// A word such as "Movement", which some rows use for a stage and others for an event.
    Either,
    Unknown,
    Event,
}

/// A row or an annotation.
#[derive(Clone, Copy)]
pub(super) struct Entry<'a> {
    pub(super) onset_s: f64,
    /// Zero or NaN for an instant.
    pub(super) duration_s: f64,
    pub(super) text: &'a str,
    pub(super) kind: Kind,
    /// Zero if the file has no lines.
    pub(super) line: usize,
}

impl Entry<'_> {
    fn has_duration(&self) -> bool {
        self.duration_s > 0.0
    }

    /// The note that an event becomes. "Unscored" on top of a stage says nothing.
    pub(super) fn note(&self) -> Option<Annotation> {
        let is_blank = self.kind == Kind::Either && known_name(self.text) == Some((Stage::Unscored, false));
        let note = Annotation {
            onset_s: self.onset_s,
            duration_s: self.duration_s.max(0.0),
            text: event_text(self.text),
        };
        (!is_blank).then_some(note)
    }
}

/// Whether each entry is a stage. Under a heading such as "Stage" a word needs less to count as one.
pub(super) fn find_stages(entries: &[Entry<'_>], is_stage_column: bool) -> Vec<bool> {
    let mut known: Vec<Entry<'_>> =
        entries.iter().copied().filter(|entry| entry.kind == Kind::Stage).collect();
    if known.len() == entries.len() {
        return vec![true; entries.len()];
    }
    known.sort_by(|a, b| a.onset_s.total_cmp(&b.onset_s));
    let basis = if known.is_empty() { entries } else { &known };
    if basis.iter().filter(|entry| entry.has_duration()).count() * 2 > basis.len() {
        return among_intervals(entries, &known, is_stage_column);
    }
    match spacing(&Vec::from_iter(known.iter().map(|entry| (entry.onset_s, entry.text)))) {
        Spacing::Epochs(length_s) if known.len() > 2 => {
            let lasting = |entries: &[Entry<'_>]| {
                let own = |entry: &Entry<'_>| if entry.has_duration() { entry.duration_s } else { length_s };
                entries.iter().map(own).collect::<Vec<f64>>()
            };
            lasting(&known)
                .into_iter()
                .zip(&mut known)
                .for_each(|(duration_s, entry)| entry.duration_s = duration_s);
            let timed = lasting(entries).into_iter().zip(entries).map(|(duration_s, &entry)| {
                let is_event = entry.kind == Kind::Unknown && !is_stage_column && is_event_name(entry.text);
                Entry { duration_s, kind: if is_event { Kind::Event } else { entry.kind }, ..entry }
            });
            among_intervals(&timed.collect::<Vec<_>>(), &known, is_stage_column)
        }
        _ => among_changes(entries, &known, is_stage_column),
    }
}

fn among_intervals(entries: &[Entry<'_>], known: &[Entry<'_>], is_stage_column: bool) -> Vec<bool> {
    let shortest_s =
        known.iter().filter(|entry| entry.has_duration()).map(|entry| entry.duration_s).fold(30.0, f64::min);
    // Ends may be rounded, or be the last second of the bout.
    let slack_s = (0.51 * shortest_s).min(1.01);
    let is_covered = |entry: &Entry<'_>| {
        let end_s = entry.onset_s + entry.duration_s;
        let first = known.partition_point(|stage| stage.onset_s <= entry.onset_s).saturating_sub(1);
        let mut touching = known[first..].iter().take_while(|stage| stage.onset_s < end_s);
        touching.any(|stage| {
            let shared_s = end_s.min(stage.onset_s + stage.duration_s) - entry.onset_s.max(stage.onset_s);
            shared_s > slack_s.min(0.5 * entry.duration_s)
        })
    };
    let is_free: Vec<bool> = entries.iter().map(|entry| entry.has_duration() && !is_covered(entry)).collect();
    let mut lead_of_free: HashMap<&str, isize> = HashMap::new();
    for (entry, &is_free) in entries.iter().zip(&is_free) {
        *lead_of_free.entry(entry.text).or_default() += if is_free { 1 } else { -1 };
    }
    let may_be_stage = |row: usize| match entries[row].kind {
        Kind::Stage => true,
        Kind::Either => is_free[row],
        Kind::Unknown => is_free[row] && lead_of_free[entries[row].text] > 0,
        Kind::Event => false,
    };
    let mut candidates: Vec<usize> = (0..entries.len()).filter(|&row| may_be_stage(row)).collect();
    candidates.sort_by(|&a, &b| entries[a].onset_s.total_cmp(&entries[b].onset_s));

    // A word is a stage if it stands in an unbroken run with a known stage, or takes up a good part of the time.
    let total_s: f64 = candidates.iter().map(|&row| entries[row].duration_s.max(0.0)).sum();
    let abut = |&a: &usize, &b: &usize| {
        (entries[a].onset_s + entries[a].duration_s - entries[b].onset_s).abs() <= slack_s
    };
    let mut words = HashSet::new();
    for run in candidates.chunk_by(abut) {
        let run_s: f64 = run.iter().map(|&row| entries[row].duration_s).sum();
        let is_long = run_s >= 0.1 * total_s && (run.len() > 1 || !known.is_empty());
        if is_stage_column || is_long || run.iter().any(|&row| entries[row].kind == Kind::Stage) {
            words.extend(run.iter().map(|&row| entries[row].text));
        }
    }
    (0..entries.len()).map(|row| may_be_stage(row) && words.contains(entries[row].text)).collect()
}

/// A stage that is taken for an event would prolong the stage before it, so here a word in doubt is a stage.
fn among_changes(entries: &[Entry<'_>], known: &[Entry<'_>], is_stage_column: bool) -> Vec<bool> {
    let origin_s = known.first().map_or(0.0, |first| first.onset_s);
    let is_on = |entry: &Entry<'_>, length_s| is_multiple(entry.onset_s - origin_s, length_s);
    // Rodents' epochs are so short that a few changes can lie on a longer grid by chance.
    let is_human = known.iter().any(|entry| {
        known_name(entry.text)
            .and_then(|(stage, _)| stage.species())
            .is_some_and(|species| species.is_clinical())
    });
    let grids_s: &[f64] = if is_human { &[10.0, 0.5] } else { &[0.5] };
    let grid_s = grids_s
        .iter()
        .copied()
        .find(|&length_s| !known.is_empty() && known.iter().all(|entry| is_on(entry, length_s)));
    let coincides =
        |entry: &Entry<'_>| known.binary_search_by(|stage| stage.onset_s.total_cmp(&entry.onset_s)).is_ok();
    let is_out_of_place = |entry: &Entry<'_>| {
        coincides(entry)
            || grid_s.is_some_and(|length_s| !is_on(entry, length_s))
            || !known.is_empty() && entry.has_duration()
    };
    // Only after a change does a list of changes name the same stage again.
    let interrupts = |entry: &Entry<'_>| {
        let next = known.partition_point(|stage| stage.onset_s <= entry.onset_s);
        next > 0 && known.get(next).is_some_and(|after| after.text == known[next - 1].text)
    };
    let mut rows_by_word: HashMap<&str, Vec<&Entry<'_>>> = HashMap::new();
    for entry in entries.iter().filter(|entry| entry.kind == Kind::Unknown) {
        rows_by_word.entry(entry.text).or_default().push(entry);
    }
    let typical_rows = median(rows_by_word.values().map(|rows| rows.len() as f64)).unwrap_or(0.0);
    let has_stages = is_stage_column || !known.is_empty() || typical_rows > 1.0;
    rows_by_word.retain(|word, rows| {
        let is_sentence = word.split_whitespace().count() > 3 || word.len() > Stage::LONGEST_NAME;
        let is_like_an_event =
            (is_sentence || is_event_name(word)) && !rows.iter().all(|entry| interrupts(entry));
        has_stages && !is_like_an_event && !rows.iter().any(|entry| is_out_of_place(entry))
    });
    let is_stage = |entry: &Entry<'_>| match entry.kind {
        Kind::Stage => true,
        Kind::Either => has_stages && !is_out_of_place(entry),
        Kind::Unknown => rows_by_word.contains_key(entry.text),
        Kind::Event => false,
    };
    entries.iter().map(is_stage).collect()
}
