//! The measures of one recording's events: by stage, and in the bins of a time course.

use std::collections::BTreeMap;

use dormouse_core::EventKind;

use crate::Study;
use crate::architecture::{MINUTE_S, Measure, Measures};
use crate::events::{self, Detector};
use crate::measure::{EventTally, HOUR_S, KindSummary, Summary, Timeline};
use crate::notes::Notes;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum EventQuantity {
    Count,
    Density,
    Duration,
    Amplitude,
    Frequency,
}

/// One kind of event, across the study.
pub(crate) struct StudiedKind {
    pub kind: EventKind,
    pub title: String,
    /// The unit of amplitude that most recordings have.
    pub unit: String,
    is_rare: bool,
    /// Whether it is searched for in more than one stage, so that their sum says something new.
    has_stages: bool,
}

impl StudiedKind {
    pub(crate) fn all(study: &Study, notes: &mut Notes) -> Vec<Self> {
        let studied = |kind: EventKind| {
            let title = events::title(&kind);
            let having: Vec<(&Summary, &KindSummary)> = study
                .summaries
                .iter()
                .filter_map(|own| Some((own, own.events.of_kind(kind.key())?)))
                .collect();
            let units = || having.iter().map(|(_, own)| &own.unit).filter(|unit| !unit.is_empty());
            let unit = units()
                .max_by_key(|&unit| units().filter(|&other| other == unit).count())
                .cloned()
                .unwrap_or_default();
            for summary in &study.summaries {
                match summary.events.of_kind(kind.key()) {
                    None if Detector::of(&kind).is_none() => notes.about(
                        &summary.name,
                        format!("Nobody has begun marking \"{kind}\", so it has no count, not even zero, in"),
                    ),
                    None => notes.about(&summary.name, format!("{title} are not counted in")),
                    Some(own) if !own.unit.is_empty() && own.unit != unit => {
                        notes.about(
                            &summary.name,
                            format!("The amplitudes of {kind} are not in {unit}, and are left out, in"),
                        );
                    }
                    Some(_) => {}
                }
            }
            if having.iter().any(|(_, own)| own.method != having[0].1.method) {
                notes.alert(format!("{title} were not found in the same way in all recordings, which the methods show; choose their settings for the report"));
            }
            let has_stages = having.iter().any(|(_, own)| own.by_stage().len() > 1);
            Self { is_rare: Detector::of(&kind).is_none_or(|own| own.is_rare), kind, title, unit, has_stages }
        };
        study.event_kinds().into_iter().map(studied).collect()
    }

    pub(crate) fn name_and_unit(&self, quantity: EventQuantity) -> (&'static str, &str) {
        match quantity {
            EventQuantity::Count => ("Count", ""),
            EventQuantity::Density => ("Density", if self.is_rare { "per h" } else { "per min" }),
            EventQuantity::Duration => ("Duration", "s"),
            EventQuantity::Amplitude => ("Amplitude", &self.unit),
            EventQuantity::Frequency => ("Frequency", "Hz"),
        }
    }
}

impl Measures {
    pub(crate) fn add_events(&mut self, summary: &Summary, kinds: &[StudiedKind], timeline: Timeline) {
        for (index, kind) in kinds.iter().enumerate() {
            let Some(own) = summary.events.of_kind(kind.kind.key()) else { continue };
            let mut set = |measure: &dyn Fn(EventQuantity) -> Measure, tally: &EventTally| {
                let count = tally.duration_s.count() as f64;
                self.set(measure(EventQuantity::Count), count);
                self.set(
                    measure(EventQuantity::Density),
                    count * if kind.is_rare { HOUR_S } else { MINUTE_S } / tally.seconds,
                );
                self.set(measure(EventQuantity::Duration), tally.duration_s.mean());
                self.set(measure(EventQuantity::Frequency), tally.frequency_hz.mean());
                if own.unit == kind.unit {
                    self.set(measure(EventQuantity::Amplitude), tally.amplitude.mean());
                }
            };
            let mut whole = EventTally::default();
            for (stage, tally) in own.by_stage() {
                set(&|quantity| Measure::Event(index, Some(stage), quantity), &tally);
                whole.add(&tally);
            }
            if kind.has_stages && whole.seconds > 0.0 {
                set(&|quantity| Measure::Event(index, None, quantity), &whole);
            }
            let mut bins: BTreeMap<u32, EventTally> = BTreeMap::new();
            for (time_s, stages) in &own.pieces {
                let bin = bins.entry(timeline.bin_at(&summary.timing, *time_s).0).or_default();
                stages.values().for_each(|tally| bin.add(tally));
            }
            // A density over less than a minute would be mostly chance.
            for (&bin, tally) in bins.iter().filter(|(_, tally)| tally.seconds >= MINUTE_S) {
                set(&|quantity| Measure::EventBin(index, bin, quantity), tally);
            }
        }
    }
}
