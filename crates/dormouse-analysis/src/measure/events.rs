//! One recording's events of each kind, counted by stage and by time.

use std::collections::BTreeMap;

use dormouse_core::{
    Annotation, Epoch, EventKind, EventSource, Progress, ScoredRecording, Search, Stage, Verdict,
};

use super::summary::{middle_s, piece_at};
use super::{Surroundings, Timing};
use crate::events::{self, DETECTORS, Detector, EventList};
use crate::stats::Moments;
use crate::{Error, Protocol};

#[derive(Clone, Debug)]
pub(crate) struct KindSummary {
    pub kind: EventKind,
    pub method: String,
    /// Of the amplitudes.
    pub unit: String,
    /// Pieces that lie within one bin of any timeline, by onset.
    pub pieces: Vec<(f64, BTreeMap<Stage, EventTally>)>,
    /// How many a person marked or accepted, and how many were rejected.
    pub reviewed: [usize; 2],
    pub imported: usize,
}

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct EventTally {
    /// How long was searched.
    pub seconds: f64,
    /// It has one value for each event.
    pub duration_s: Moments,
    pub amplitude: Moments,
    pub frequency_hz: Moments,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct EventSummaries {
    pub kinds: Vec<KindSummary>,
    pub surroundings: Option<Surroundings>,
    pub remarks: Vec<String>,
}

impl EventTally {
    pub(crate) fn add(&mut self, other: &Self) {
        self.seconds += other.seconds;
        self.duration_s = self.duration_s.merged(other.duration_s);
        self.amplitude = self.amplitude.merged(other.amplitude);
        self.frequency_hz = self.frequency_hz.merged(other.frequency_hz);
    }
}

impl Protocol {
    /// The searches that a report makes of this recording, and whether each was asked for by name.
    fn searches_of(&self, scored: &ScoredRecording) -> Vec<(Search, bool)> {
        let around = self.around.as_ref().map(|around| around.kind.clone());
        let named: Vec<EventKind> = self.events.iter().flatten().cloned().chain(around).collect();
        let mut kinds = named.clone();
        if self.events.is_none() {
            let suited = DETECTORS.iter().filter(|detector| detector.suits(scored)).map(Detector::kind);
            let chosen = self
                .searches
                .iter()
                .filter(|own| own.marker.is_some() || own.channel.is_some())
                .map(|own| own.kind.clone());
            kinds.extend(suited.chain(chosen).chain(scored.scoring.events().kinds()));
        }
        kinds.retain(|kind| {
            !self.without_events.contains(kind) || self.around.as_ref().is_some_and(|own| own.kind == *kind)
        });
        events::sort(&mut kinds);
        let search = |kind: &EventKind| {
            let mut search = EventList::last_search(kind, scored);
            if let Some(chosen) = self.searches.iter().find(|own| own.kind == *kind) {
                if !chosen.settings.is_empty() {
                    search.settings.retain(|key, _| key == events::SCALE_KEY);
                    search.settings.extend(chosen.settings.clone());
                }
                if chosen.channel.is_some() || chosen.marker.is_some() {
                    search.channel.clone_from(&chosen.channel);
                    search.marker.clone_from(&chosen.marker);
                }
            }
            (search, named.contains(kind))
        };
        kinds.iter().map(search).collect()
    }

    pub(crate) fn needs_markers(&self, scored: &ScoredRecording) -> bool {
        self.searches_of(scored).iter().any(|(search, _)| EventList::needs_markers(search, scored))
    }
}

impl EventSummaries {
    /// `stages` has each epoch's stage if it counts.
    pub(super) fn of(
        scored: &ScoredRecording,
        annotations: &[Annotation],
        stages: &[Option<Stage>],
        timing: &Timing,
        protocol: &Protocol,
        progress: &Progress,
    ) -> Result<Self, Error> {
        let (searches, mut summaries) = (protocol.searches_of(scored), Self::default());
        for (index, (search, is_named)) in searches.iter().enumerate() {
            let progress = progress.part(index, searches.len());
            let list = match EventList::of(search, scored, annotations, &progress) {
                Ok(list) => list,
                // Most people's epochs are too long for microarousals, which is worth a note only to one who asks.
                Err(Error::NothingToAnalyse(_))
                    if !is_named && Detector::of(&search.kind).is_some_and(Detector::is_from_stages) =>
                {
                    continue;
                }
                Err(Error::NothingToAnalyse(cause)) => {
                    let cause = cause.strip_prefix(&format!("{}: ", scored.recording.name)).unwrap_or(&cause);
                    summaries
                        .remarks
                        .push(format!("{} are left out, since {cause}", events::title(&search.kind)));
                    continue;
                }
                Err(other) => return Err(other),
            };
            summaries.remarks.extend_from_slice(&list.remarks);
            if let Some(around) = protocol.around.as_ref().filter(|around| around.kind == list.kind) {
                summaries.surroundings =
                    Some(Surroundings::of(scored, &list, around, timing, protocol, &progress)?);
            }
            summaries.kinds.push(KindSummary::of(scored, &list, stages, timing));
        }
        Ok(summaries)
    }

    pub(crate) fn of_kind(&self, key: &str) -> Option<&KindSummary> {
        self.kinds.iter().find(|own| own.kind.key() == key)
    }
}

impl KindSummary {
    fn of(scored: &ScoredRecording, list: &EventList, stages: &[Option<Stage>], timing: &Timing) -> Self {
        let (scoring, grid) = (&scored.scoring, scored.scoring.grid());
        let interrupts = Detector::of(&list.kind).is_some_and(Detector::is_from_stages);
        let epoch_of = |onset_s: f64| {
            let epoch = (onset_s / grid.length.seconds() + 1e-9) as usize;
            if interrupts && scoring.stage(Epoch(epoch)) == Stage::Wake {
                epoch.saturating_sub(1)
            } else {
                epoch
            }
        };
        let unit =
            list.rows.iter().map(|row| &row.unit).find(|unit| !unit.is_empty()).cloned().unwrap_or_default();
        let mut rows = list.rows.iter().peekable();
        let mut pieces: Vec<(f64, BTreeMap<Stage, EventTally>)> = Vec::new();
        for (epoch, stage) in stages.iter().enumerate() {
            let mut tally = EventTally { seconds: grid.length.seconds(), ..EventTally::default() };
            while let Some(row) = rows.next_if(|row| epoch_of(row.event.span.onset_s) <= epoch) {
                let measure = |name: &str| {
                    row.measures.iter().find(|(own, _)| *own == name).map_or(f64::NAN, |own| own.1)
                };
                tally.duration_s.add(row.event.span.duration_s);
                tally.amplitude.add(if row.unit == unit { measure("amplitude") } else { f64::NAN });
                tally.frequency_hz.add(measure("frequency_hz"));
            }
            if let Some(stage) = stage.filter(|_| list.searched[epoch]) {
                piece_at(&mut pieces, timing, middle_s(scoring, Epoch(epoch)))
                    .entry(stage)
                    .or_default()
                    .add(&tally);
            }
        }
        let is_reviewed = |row: &&dormouse_formats::EventRow| {
            row.event.verdict == Verdict::Accepted && row.event.source != EventSource::Imported
        };
        let reviewed = [list.rows.iter().filter(is_reviewed).count(), list.rejected];
        let imported = list.rows.iter().filter(|row| row.event.source == EventSource::Imported).count();
        Self { kind: list.kind.clone(), method: list.method.clone(), unit, pieces, reviewed, imported }
    }

    pub(crate) fn by_stage(&self) -> BTreeMap<Stage, EventTally> {
        let mut stages: BTreeMap<Stage, EventTally> = BTreeMap::new();
        for (stage, tally) in self.pieces.iter().flat_map(|(_, stages)| stages) {
            stages.entry(*stage).or_default().add(tally);
        }
        stages
    }
}
