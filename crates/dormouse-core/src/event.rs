//! Events within a recording: what a detector found, under what people marked, judged or imported.
//!
//! As with stages, the two are kept apart. A [`Detection`] is replaced whole, and an entry of a person's stands in for
//! whatever was detected at its place, so no detector overwrites a person.

use std::cmp::Ordering;
use std::collections::BTreeMap;
use std::fmt;
use std::sync::Arc;

use crate::Edit;

/// A stretch of time, in seconds from the start of the recording.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Interval {
    pub onset_s: f64,
    /// Zero for an instant.
    pub duration_s: f64,
}

impl Interval {
    /// In whole microseconds, as it is stored.
    pub fn between(from_s: f64, to_s: f64) -> Self {
        let [from, to] = [from_s, to_s].map(|time_s| (time_s * 1e6).round());
        Self { onset_s: from / 1e6, duration_s: (to - from).max(0.0) / 1e6 }
    }

    pub fn end_s(self) -> f64 {
        self.onset_s + self.duration_s
    }

    pub fn middle_s(self) -> f64 {
        self.onset_s + self.duration_s / 2.0
    }

    pub fn shifted(self, by_s: f64) -> Self {
        Self::between(self.onset_s + by_s, self.end_s() + by_s)
    }

    /// Whether two marks are of one event. Waves that follow each other may overlap a little without being one.
    pub fn is_same_event(self, other: Self) -> bool {
        let overlap_s = self.end_s().min(other.end_s()) - self.onset_s.max(other.onset_s);
        overlap_s >= 0.2 * self.duration_s.min(other.duration_s) - 1e-7
    }
}

/// What events are of, such as `spindles`. It is the same in any letter case.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct EventKind(Arc<str>);

impl EventKind {
    const LONGEST_NAME: usize = 40;

    /// `None` for a name without a letter or a digit. A long one is cut short.
    pub fn named(name: &str) -> Option<Self> {
        let words = name.split(|letter: char| letter.is_whitespace() || letter.is_control() || letter == '_');
        let joined = Vec::from_iter(words.filter(|word| !word.is_empty())).join("-").to_lowercase();
        let key: String = joined.chars().take(Self::LONGEST_NAME).collect();
        key.contains(char::is_alphanumeric).then(|| Self(key.into()))
    }

    /// Its name in files and on the command line.
    pub fn key(&self) -> &str {
        &self.0
    }
}

impl fmt::Display for EventKind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&self.0)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, strum::EnumString, strum::IntoStaticStr)]
#[strum(serialize_all = "lowercase")]
#[non_exhaustive]
pub enum EventSource {
    Detector,
    Technician,
    Imported,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, strum::EnumString, strum::IntoStaticStr)]
#[strum(serialize_all = "lowercase")]
pub enum Verdict {
    Unreviewed,
    Accepted,
    /// It counts for nothing, and keeps a detector from finding it again.
    Rejected,
}

#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Event {
    pub kind: EventKind,
    pub span: Interval,
    /// A lead's name or a marker's text; empty for an event of no one channel.
    pub channel: Arc<str>,
    pub source: EventSource,
    pub verdict: Verdict,
}

impl Event {
    /// What a technician marks counts as accepted.
    pub fn new(kind: EventKind, span: Interval, channel: impl Into<Arc<str>>, source: EventSource) -> Self {
        let verdict = if source == EventSource::Technician { Verdict::Accepted } else { Verdict::Unreviewed };
        Self { kind, span, channel: channel.into(), source, verdict }
    }

    pub fn counts(&self) -> bool {
        self.verdict != Verdict::Rejected
    }

    pub(crate) fn is_same_event(&self, other: &Self) -> bool {
        self.kind == other.kind && self.span.is_same_event(other.span)
    }

    fn order(&self, other: &Self) -> Ordering {
        let rest = |own: &Self| (own.source, own.verdict);
        (self.kind.cmp(&other.kind))
            .then(self.span.onset_s.total_cmp(&other.span.onset_s))
            .then(self.span.duration_s.total_cmp(&other.span.duration_s))
            .then_with(|| self.channel.cmp(&other.channel))
            .then(rest(self).cmp(&rest(other)))
    }
}

/// What a detector is asked for. What it leaves open is the detector's usual choice.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Search {
    pub kind: EventKind,
    /// A lead's name or a channel's label.
    pub channel: Option<String>,
    /// The text of the file's markers that stand in for a channel.
    pub marker: Option<String>,
    pub settings: BTreeMap<String, f64>,
}

impl Search {
    pub fn of(kind: EventKind) -> Self {
        Self { kind, channel: None, marker: None, settings: BTreeMap::new() }
    }
}

/// One run of a detector.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Detection {
    /// With all that was left open filled in, so that it can be repeated.
    pub search: Search,
    /// A digest of the epochs that were searched, by which it shows that the stages have changed since.
    pub searched: u64,
    /// In order, and without overlap.
    pub spans: Vec<Interval>,
}

impl Detection {
    pub fn new(search: Search, searched: u64, spans: Vec<Interval>) -> Self {
        Self { search, searched, spans }
    }

    /// What its events have for a channel.
    pub fn channel(&self) -> &str {
        self.search.marker.as_deref().or(self.search.channel.as_deref()).unwrap_or_default()
    }
}

/// The events of one scoring. Cloning is cheap.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Events {
    detections: BTreeMap<EventKind, Arc<Detection>>,
    /// By kind, and then by onset.
    entries: Arc<Vec<Event>>,
}

impl Events {
    pub fn is_empty(&self) -> bool {
        self.detections.is_empty() && self.entries.is_empty()
    }

    pub fn detections(&self) -> impl Iterator<Item = &Arc<Detection>> {
        self.detections.values()
    }

    pub fn detection(&self, kind: &EventKind) -> Option<&Arc<Detection>> {
        self.detections.get(kind)
    }

    /// All that people have marked, judged or imported.
    pub fn entries(&self) -> &[Event] {
        &self.entries
    }

    pub fn entries_of(&self, kind: &EventKind) -> &[Event] {
        let rest = &self.entries[self.entries.partition_point(|entry| entry.kind < *kind)..];
        &rest[..rest.partition_point(|entry| entry.kind == *kind)]
    }

    /// Those that have a detection or an entry, each once.
    pub fn kinds(&self) -> Vec<EventKind> {
        let entered = self.entries.chunk_by(|a, b| a.kind == b.kind).map(|alike| &alike[0].kind);
        let mut kinds: Vec<EventKind> = self.detections.keys().chain(entered).cloned().collect();
        kinds.sort();
        kinds.dedup();
        kinds
    }

    /// Whether this is known to be `other` without comparing their events.
    pub fn is_copy_of(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.entries, &other.entries)
            && self.detections().map(Arc::as_ptr).eq(other.detections().map(Arc::as_ptr))
    }

    /// People's entries of this kind, rejected ones too, and those of `detection` for which none stands in. By onset.
    pub fn over(&self, kind: &EventKind, detection: Option<&Detection>) -> Vec<Event> {
        let mut events = self.entries_of(kind).to_vec();
        let Some(detection) = detection else { return events };
        let mut is_open = vec![true; detection.spans.len()];
        for entry in &events {
            let first = detection.spans.partition_point(|span| span.end_s() < entry.span.onset_s - 1e-6);
            let near = (first..).zip(&detection.spans[first..]);
            for (index, span) in near.take_while(|(_, span)| span.onset_s <= entry.span.end_s() + 1e-6) {
                is_open[index] &= !span.is_same_event(entry.span);
            }
        }
        let channel: Arc<str> = detection.channel().into();
        let open = detection.spans.iter().zip(is_open).filter(|(_, is_open)| *is_open);
        events.extend(
            open.map(|(&span, _)| {
                Event::new(kind.clone(), span, Arc::clone(&channel), EventSource::Detector)
            }),
        );
        events.sort_by(|a, b| a.span.onset_s.total_cmp(&b.span.onset_s));
        events
    }

    /// The edit that adds those of `events` for which there is no entry yet.
    pub fn adding(&self, mut events: Vec<Event>) -> Edit {
        let index = Index::of(&self.entries);
        events.retain(|event| index.same_as(event).next().is_none());
        Edit::Events { removed: Vec::new(), added: events }
    }

    /// The edit that makes these like `other`.
    pub fn edit_to(&self, other: &Self) -> Edit {
        let mut edits = Vec::new();
        if self.is_copy_of(other) {
            return Edit::Together(edits);
        }
        let new_kinds = other.detections.keys().filter(|kind| !self.detections.contains_key(kind));
        for kind in self.detections.keys().chain(new_kinds) {
            if self.detection(kind) != other.detection(kind) {
                edits.push(Edit::Detection(kind.clone(), other.detection(kind).cloned()));
            }
        }
        let only_in = |a: &Self, b: &Self| a.entries.iter().filter(|entry| !b.has(entry)).cloned().collect();
        edits.push(Edit::Events { removed: only_in(self, other), added: only_in(other, self) });
        Edit::Together(edits)
    }

    /// The same events `by_s` later.
    pub fn shifted(&self, by_s: f64) -> Self {
        if by_s == 0.0 {
            return self.clone();
        }
        let detection = |(kind, old): (&EventKind, &Arc<Detection>)| {
            let spans = old.spans.iter().map(|span| span.shifted(by_s)).collect();
            (kind.clone(), Arc::new(Detection::new(old.search.clone(), old.searched, spans)))
        };
        let entries = self.entries.iter().map(|old| Event { span: old.span.shifted(by_s), ..old.clone() });
        Self {
            detections: self.detections.iter().map(detection).collect(),
            entries: Arc::new(entries.collect()),
        }
    }

    pub(crate) fn has(&self, event: &Event) -> bool {
        self.entries.binary_search_by(|entry| entry.order(event)).is_ok()
    }

    /// Returns the edit that takes it back.
    pub(crate) fn detect(&mut self, kind: EventKind, detection: Option<Arc<Detection>>) -> Edit {
        let old = match detection {
            Some(detection) => self.detections.insert(kind.clone(), detection),
            None => self.detections.remove(&kind),
        };
        Edit::Detection(kind, old)
    }

    /// An added entry also takes the place of earlier ones of the same event, so that none counts twice.
    /// Returns the edit that takes it back.
    pub(crate) fn enter(&mut self, mut removed: Vec<Event>, mut added: Vec<Event>) -> Edit {
        if removed.is_empty() && added.is_empty() {
            return Edit::Events { removed, added };
        }
        for events in [&mut removed, &mut added] {
            events.sort_by(Event::order);
            events.dedup();
        }
        let index = Index::of(&added);
        let is_gone = |entry: &mut Event| {
            removed.binary_search_by(|own| own.order(entry)).is_ok() || index.same_as(entry).next().is_some()
        };
        let entries = Arc::make_mut(&mut self.entries);
        let gone = entries.extract_if(.., is_gone).collect();
        entries.extend_from_slice(&added);
        entries.sort_by(Event::order);
        Edit::Events { removed: added, added: gone }
    }
}

/// Finds, among events in order, those at one place.
struct Index<'a> {
    events: &'a [Event],
    /// For each, the latest end of its kind up to it.
    reach_s: Vec<f64>,
}

impl<'a> Index<'a> {
    fn of(events: &'a [Event]) -> Self {
        let mut reach_s = Vec::with_capacity(events.len());
        for alike in events.chunk_by(|a, b| a.kind == b.kind) {
            let mut latest_s = f64::MIN;
            for event in alike {
                latest_s = latest_s.max(event.span.end_s());
                reach_s.push(latest_s);
            }
        }
        Self { events, reach_s }
    }

    fn same_as(&self, event: &Event) -> impl Iterator<Item = &'a Event> {
        let end = self
            .events
            .partition_point(|own| (&own.kind, own.span.onset_s) <= (&event.kind, event.span.end_s() + 1e-6));
        let earlier = self.events[..end].iter().zip(&self.reach_s[..end]).rev();
        let near = earlier
            .take_while(|(own, reach_s)| own.kind == event.kind && **reach_s >= event.span.onset_s - 1e-6);
        near.map(|(own, _)| own).filter(|own| own.is_same_event(event))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{EpochGrid, History, Scoring, Species};

    fn kind() -> EventKind {
        EventKind::named("Slow waves").unwrap()
    }

    fn detected(onsets_s: &[f64]) -> Edit {
        let spans = onsets_s.iter().map(|&onset_s| Interval::between(onset_s, onset_s + 1.0)).collect();
        Edit::Detection(kind(), Some(Arc::new(Detection::new(Search::of(kind()), 0, spans))))
    }

    fn entered(from_s: f64, to_s: f64, verdict: Verdict) -> Edit {
        let event = Event::new(kind(), Interval::between(from_s, to_s), "EEG", EventSource::Technician);
        Edit::Events { removed: Vec::new(), added: vec![Event { verdict, ..event }] }
    }

    fn counting(scoring: &Scoring) -> Vec<[f64; 2]> {
        let events = scoring.events().over(&kind(), scoring.events().detection(&kind()).map(|own| &**own));
        events
            .iter()
            .filter(|event| event.counts())
            .map(|event| [event.span.onset_s, event.span.end_s()])
            .collect()
    }

    fn unscored() -> Scoring {
        Scoring::unscored(EpochGrid { length: Species::Mouse.usual_epoch_length(), count: 9 })
    }

    #[test]
    fn a_new_detection_leaves_what_people_decided_and_their_neighbours() {
        let (mut scoring, mut history) = (unscored(), History::default());
        for edit in [
            detected(&[1.0, 2.0, 3.0]),
            entered(2.0, 3.0, Verdict::Rejected),
            entered(8.0, 9.5, Verdict::Accepted),
            entered(8.0, 9.25, Verdict::Accepted),
            detected(&[1.125, 2.125, 3.125, 8.5]),
        ] {
            history.apply(&mut scoring, edit, ());
        }
        assert_eq!(counting(&scoring), [[1.125, 2.125], [3.125, 4.125], [8.0, 9.25]]);
        assert!(scoring.has_handwork());
        history.undo(&mut scoring);
        history.undo(&mut scoring);
        assert_eq!(counting(&scoring), [[1.0, 2.0], [3.0, 4.0], [8.0, 9.5]]);
        while history.undo(&mut scoring).is_some() {}
        assert_eq!(scoring, unscored());
    }

    #[test]
    fn no_undo_brings_back_an_entry_over_another_writers() {
        let (mut scoring, mut history) = (unscored(), History::default());
        history.apply(&mut scoring, entered(1.0, 2.0, Verdict::Accepted), ());
        history.apply(&mut scoring, entered(1.0, 2.5, Verdict::Accepted), ());
        history.merge(&mut scoring, entered(1.0, 3.0, Verdict::Accepted));
        while history.undo(&mut scoring).is_some() {}
        assert_eq!(counting(&scoring), [[1.0, 3.0]]);
    }
}
