//! The events as they are drawn, a lane for each kind, and the background work that finds, imports and exports them.

use std::collections::BTreeSet;
use std::path::PathBuf;
use std::sync::Arc;

use dormouse_analysis::events::{self, DETECTORS, Detector, EventList, Found};
use dormouse_core::{
    Annotation, Detection, Edit, Event, EventKind, EventSource, Events, Interval, Progress, ScoredRecording,
    Search, Verdict,
};
use egui::Color32;

use super::{Document, Revision, Span};
use crate::command::{Direction, EventAction};
use crate::jobs::{Job, Outcome};
use crate::keymap::Keymap;
use crate::message::{Message, Outbox};
use crate::settings::Settings;
use crate::widgets::{counted, grouped};

pub(crate) struct Lane {
    pub(crate) kind: EventKind,
    pub(crate) title: String,
    pub(crate) colour: Color32,
    /// By onset, the rejected ones too.
    pub(crate) events: Vec<Event>,
    /// The onsets and the ends of those that count, each in order.
    edges_s: [Vec<f64>; 2],
    longest_s: f64,
    pub(crate) reviewed: usize,
}

impl Lane {
    fn of(kind: EventKind, events: Vec<Event>) -> Self {
        let counting = || events.iter().filter(|event| event.counts()).map(|event| event.span);
        let mut ends_s: Vec<f64> = counting().map(|span| span.end_s()).collect();
        ends_s.sort_by(f64::total_cmp);
        let [red, green, blue] = events::colour(&kind);
        Self {
            title: events::title(&kind),
            colour: Color32::from_rgb(red, green, blue),
            edges_s: [counting().map(|span| span.onset_s).collect(), ends_s],
            longest_s: events.iter().map(|event| event.span.duration_s).fold(0.0, f64::max),
            reviewed: events.iter().filter(|event| event.verdict != Verdict::Unreviewed).count(),
            kind,
            events,
        }
    }

    pub(crate) fn count(&self) -> usize {
        self.edges_s[0].len()
    }

    /// How many that count touch `span`.
    pub(crate) fn count_in(&self, span: Span) -> usize {
        let [onsets_s, ends_s] = &self.edges_s;
        onsets_s
            .partition_point(|&own_s| own_s < span.end_s)
            .saturating_sub(ends_s.partition_point(|&own_s| own_s < span.start_s))
    }

    pub(crate) fn touching(&self, span: Span) -> impl Iterator<Item = &Event> {
        let [first, end] = [span.start_s - self.longest_s, span.end_s]
            .map(|time_s| self.events.partition_point(|own| own.span.onset_s < time_s));
        self.events[first..end].iter().filter(move |event| event.span.end_s() >= span.start_s)
    }
}

/// What a job has to show for itself.
enum Done {
    Found(Found),
    Read(Vec<Event>, Vec<String>),
    Written(String, Vec<String>),
}

#[derive(Default)]
pub(super) struct Lanes {
    lanes: Vec<Lane>,
    /// What they were made from.
    of: Events,
    /// What detectors found by themselves. It is saved only once someone works on it, so that looking writes nothing.
    pub(super) unsaved: Vec<Arc<Detection>>,
    pub(super) chosen: Option<EventKind>,
    pub(super) selected: Option<Event>,
    /// The kinds that were found under other stages.
    outdated: Vec<EventKind>,
    working: Option<Job<Done>>,
    failure_title: &'static str,
    finding_unasked: Option<Job<Vec<Arc<Detection>>>>,
    checking: Option<Job<Check>>,
    checked: Option<Revision>,
}

struct Check {
    outdated: Vec<EventKind>,
    /// For detections that take no time to repeat: each as it was, and as it is now.
    renewed: Vec<(Arc<Detection>, Detection)>,
}

impl Check {
    fn of(scored: &ScoredRecording, progress: &Progress) -> Self {
        let mut check = Self { outdated: Vec::new(), renewed: Vec::new() };
        for old in scored.scoring.events().detections() {
            let is_quick = Detector::of(&old.search.kind).is_some_and(Detector::is_from_stages);
            match is_quick.then(|| Found::by(&old.search, scored, &[], progress)) {
                Some(Ok(found)) if found.detection.spans != old.spans => {
                    check.renewed.push((Arc::clone(old), found.detection))
                }
                Some(Ok(_)) => {}
                _ => check.outdated.extend(Found::is_outdated(old, scored).then(|| old.search.kind.clone())),
            }
        }
        check
    }
}

impl Document {
    /// Events tell of the stages and of the treatment, so nobody who scores without knowing those sees any.
    pub(crate) fn shows_events(&self) -> bool {
        self.blind.is_none() && !self.is_spot_checking()
    }

    pub(crate) fn lanes(&self) -> &[Lane] {
        if self.shows_events() { &self.events.lanes } else { &[] }
    }

    /// The one that the keys act on.
    pub(crate) fn chosen_lane(&self) -> Option<&Lane> {
        self.lanes()
            .iter()
            .find(|lane| Some(&lane.kind) == self.events.chosen.as_ref())
            .or(self.lanes().first())
    }

    pub(crate) fn selected_event(&self) -> Option<&Event> {
        self.events.selected.as_ref().filter(|_| self.shows_events())
    }

    pub(crate) fn is_outdated(&self, kind: &EventKind) -> bool {
        self.events.outdated.contains(kind)
    }

    pub(super) fn detection(&self, kind: &EventKind) -> Option<&Arc<Detection>> {
        let saved = self.scored.scoring.events();
        let unsaved = || {
            self.events
                .unsaved
                .iter()
                .find(|own| own.search.kind == *kind && saved.entries_of(kind).is_empty())
        };
        saved.detection(kind).or_else(unsaved)
    }

    /// How this recording was last searched, or else as the user last searched another.
    pub(crate) fn search_for(&self, kind: &EventKind, settings: &Settings) -> Search {
        let remembered = settings
            .search(self.scored.setup.species, kind)
            .filter(|_| self.scored.scoring.events().detection(kind).is_none());
        remembered.cloned().unwrap_or_else(|| EventList::last_search(kind, &self.scored))
    }

    pub(super) fn update_lanes(&mut self) {
        if !self.events.of.is_copy_of(self.scored.scoring.events()) {
            self.rebuild_lanes();
        }
    }

    pub(super) fn rebuild_lanes(&mut self) {
        let saved = self.scored.scoring.events();
        let unsaved = self.events.unsaved.iter().map(|own| own.search.kind.clone());
        let mut kinds: Vec<EventKind> =
            saved.kinds().into_iter().chain(unsaved).chain(self.events.chosen.clone()).collect();
        events::sort(&mut kinds);
        let lane = |kind: EventKind| {
            Lane::of(kind.clone(), saved.over(&kind, self.detection(&kind).map(|own| &**own)))
        };
        self.events.lanes = kinds.into_iter().map(lane).collect();
        self.events.of = saved.clone();
        let lanes = &self.events.lanes;
        self.events.selected.take_if(|selected| {
            !lanes.iter().any(|lane| lane.kind == selected.kind && lane.events.contains(selected))
        });
    }

    /// Runs the detectors that need no asking, once the signals have been measured.
    pub(super) fn find_events_unasked(&mut self, settings: &Settings) {
        let is_due = |own: &&Detector| {
            own.is_automatic
                && own.suits(&self.scored)
                && !self.scored.scoring.events().kinds().contains(&own.kind())
        };
        let searches: Vec<Search> =
            DETECTORS.iter().filter(is_due).map(|own| self.search_for(&own.kind(), settings)).collect();
        let scored = self.scored.clone();
        self.events.finding_unasked = (self.blind.is_none() && !searches.is_empty()).then(|| {
            // A file that cannot be read says so in its traces.
            self.jobs.start_quietly(move |progress| {
                Ok(searches
                    .iter()
                    .filter_map(|search| {
                        Some(Arc::new(Found::by(search, &scored, &[], progress).ok()?.detection))
                    })
                    .collect())
            })
        });
    }

    pub(crate) fn find_events(&mut self, search: Search) {
        let (scored, annotations) = (self.scored.clone(), self.annotations.clone());
        let title = format!("Finding {}", events::title(&search.kind).to_lowercase());
        self.work_on_events(title, "Cannot find these events", move |progress| {
            Ok(Done::Found(Found::by(&search, &scored, &annotations, progress)?))
        });
    }

    pub(crate) fn import_events(&mut self, path: PathBuf) {
        let recording = Arc::clone(&self.scored.recording);
        self.work_on_events("Reading events".to_owned(), "Cannot import these events", move |progress| {
            let (events, remarks) = dormouse_formats::read_events(&path, &recording, progress)?;
            Ok(Done::Read(events, remarks))
        });
    }

    pub(crate) fn export_events(&mut self, path: PathBuf) {
        let has_any = |lane: &&Lane| !lane.events.is_empty() || self.detection(&lane.kind).is_some();
        let search = |lane: &Lane| match self.scored.scoring.events().detection(&lane.kind) {
            None => {
                self.detection(&lane.kind).map_or(Search::of(lane.kind.clone()), |own| own.search.clone())
            }
            Some(_) => EventList::last_search(&lane.kind, &self.scored),
        };
        let searches: Vec<Search> = self.lanes().iter().filter(has_any).map(search).collect();
        let (scored, annotations, recording) =
            (self.scored.clone(), self.annotations.clone(), self.file.path.clone());
        self.work_on_events("Exporting events".to_owned(), "Cannot export the events", move |progress| {
            let list = |(index, search)| {
                EventList::of(search, &scored, &annotations, &progress.part(index, searches.len()))
            };
            let lists = searches.iter().enumerate().map(list).collect::<Result<Vec<_>, _>>()?;
            EventList::write(&lists, &path, &scored, &[&recording])?;
            let count = counted(lists.iter().map(|own| own.rows.len()).sum(), "event", "events");
            Ok(Done::Written(
                format!("Exported {count} to {}", path.display()),
                lists.into_iter().flat_map(|own| own.remarks).collect(),
            ))
        });
    }

    fn work_on_events(
        &mut self,
        title: String,
        failure_title: &'static str,
        work: impl FnOnce(&Progress) -> anyhow::Result<Done> + Send + 'static,
    ) {
        self.events.working = Some(self.jobs.start(title, work));
        self.events.failure_title = failure_title;
    }

    pub(crate) fn is_working_on_events(&self) -> bool {
        self.events.working.is_some()
    }

    pub(super) fn poll_events(&mut self, settings: &Settings, outbox: &mut Outbox) {
        match Job::take(&mut self.events.working) {
            Some(Outcome::Done(done)) => self.receive(done, settings, outbox),
            Some(Outcome::Failed(cause)) => outbox.send(Message::error(self.events.failure_title, cause)),
            Some(Outcome::Cancelled) | None => {}
        }
        if let Some(Outcome::Done(found)) = Job::take(&mut self.events.finding_unasked) {
            self.events.unsaved = found;
            self.rebuild_lanes();
        }
        if let Some(Outcome::Done(Check { outdated, renewed })) = Job::take(&mut self.events.checking) {
            self.events.outdated = outdated;
            for (old, new) in renewed {
                // It follows from the stages, so it is no undo step of its own.
                if self.scored.scoring.events().detection(&old.search.kind) == Some(&old) {
                    let before = self.scored.scoring.clone();
                    self.scored.scoring.apply(Edit::Detection(old.search.kind.clone(), Some(Arc::new(new))));
                    self.scoring_changed(&before);
                }
            }
        }
        // Someone who scores blind has other stages than the file.
        let may_check = self.blind.is_none()
            && self.events.checking.is_none()
            && self.scored.scoring.events().detections().next().is_some();
        if may_check && self.events.checked.replace(self.revision) != Some(self.revision) {
            let scored = self.scored.clone();
            self.events.checking =
                Some(self.jobs.start_quietly(move |progress| Ok(Check::of(&scored, progress))));
        }
    }

    fn receive(&mut self, done: Done, settings: &Settings, outbox: &mut Outbox) {
        let remarks = match done {
            Done::Found(Found { detection, remarks, .. }) => {
                let kind = detection.search.kind.clone();
                let (name, count) = (events::title(&kind), grouped(detection.spans.len()));
                self.events.chosen = Some(kind.clone());
                self.events.outdated.retain(|own| *own != kind);
                self.edit(
                    Edit::Detection(kind, Some(Arc::new(detection))),
                    format!("finding {}", name.to_lowercase()),
                );
                let key = Keymap::new(self.scored.setup.species, settings)
                    .text(EventAction::Walk(Direction::Forward).into());
                outbox.status(format!("{name}: {count} found. {key} walks through them."));
                remarks
            }
            Done::Read(events, remarks) => {
                outbox.status(self.take_in_events(events));
                remarks
            }
            Done::Written(news, remarks) => {
                outbox.status(news);
                remarks
            }
        };
        remarks
            .iter()
            .for_each(|remark| outbox.send(Message::Warning(format!("{}.", remark.trim_end_matches('.')))));
    }

    /// Makes events of the file's markers with this text, and says how many.
    pub(crate) fn take_markers(&mut self, text: &str) -> String {
        let event = |own: &Annotation| {
            let span = Interval::between(own.onset_s.max(0.0), own.onset_s + own.duration_s);
            Some(Event::new(EventKind::named(text)?, span, "", EventSource::Imported))
        };
        self.take_in_events(
            self.annotations.iter().filter(|own| own.text == text).filter_map(event).collect(),
        )
    }

    /// The edit that saves what a detector found by itself, since someone now works on that kind.
    pub(super) fn saving_detection(&self, kind: &EventKind) -> Option<Edit> {
        let unsaved =
            self.detection(kind).filter(|_| self.scored.scoring.events().detection(kind).is_none())?;
        Some(Edit::Detection(kind.clone(), Some(Arc::clone(unsaved))))
    }

    /// Adds those for which nobody has made an entry, and says how many that was.
    fn take_in_events(&mut self, mut events: Vec<Event>) -> String {
        for event in &mut events {
            let in_singular =
                DETECTORS.iter().find(|own| own.key.strip_suffix('s') == Some(event.kind.key()));
            event.kind = in_singular.map_or(event.kind.clone(), Detector::kind);
        }
        let (given, before) = (events.len(), self.scored.scoring.events().entries().len());
        let kinds: BTreeSet<EventKind> = events.iter().map(|event| event.kind.clone()).collect();
        let is_mixed = kinds.iter().any(|kind| self.detection(kind).is_some_and(|own| !own.spans.is_empty()));
        let mut edits: Vec<Edit> = kinds.iter().filter_map(|kind| self.saving_detection(kind)).collect();
        edits.push(self.scored.scoring.events().adding(events));
        self.events.chosen = kinds.into_iter().next();
        self.events.selected = None;
        self.edit(Edit::Together(edits), "importing events");
        let added = self.scored.scoring.events().entries().len() - before;
        let known = if added < given {
            format!("; {} had been marked already", grouped(given - added))
        } else {
            String::new()
        };
        let mixed = if is_mixed {
            ". Detected ones at other times still count; Find events can drop them."
        } else {
            ""
        };
        format!("Imported {}{known}{mixed}", counted(added, "event", "events"))
    }
}
