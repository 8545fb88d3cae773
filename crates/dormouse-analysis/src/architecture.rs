//! The measures of one recording's sleep that come from its hypnogram.

use std::collections::BTreeMap;

use dormouse_core::{Species, Stage};
use dormouse_signal::quantiles;

use crate::Phase;
use crate::event_measures::EventQuantity;
use crate::events::EYE_MOVEMENTS;
use crate::measure::{HOUR_S, Stretch, Summary};

pub(crate) const MINUTE_S: f64 = 60.0;
/// The lower edges of the classes of bout length, in seconds. Each holds its edge.
pub(crate) const BOUT_CLASSES_S: [f64; 8] = [0.0, 15.0, 30.0, 60.0, 120.0, 240.0, 480.0, 960.0];

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Measure {
    /// In one phase, or in all the time.
    Stage(Option<Phase>, Stage, Quantity),
    Overall(Overall),
    /// Per cent of total sleep time.
    SleepShare(Stage),
    /// Per cent of the stage's bouts that fall in one of [`BOUT_CLASSES_S`].
    BoutLengths(Stage, usize),
    Transitions(Stage, Stage),
    /// Per cent of the transitions out of the first stage.
    TransitionShare(Stage, Stage),
    /// Per minute.
    EyeMovements(Stage),
    /// In one bin of the timeline.
    BinMinutes(u32, Stage),
    BinShare(u32, Stage),
    /// NREM delta power in one bin, as per cent of its mean or of baseline.
    Delta(u32),
    /// Minutes more than at baseline, summed up to the end of this hour of the unfolded timeline.
    Gained(u32, Stage),
    /// Of the study's kind of event with this index: in one stage, or in all that were searched.
    Event(usize, Option<Stage>, EventQuantity),
    EventBin(usize, u32, EventQuantity),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Quantity {
    Minutes,
    Share,
    Bouts,
    BoutsPerHour,
    MeanBout,
    MedianBout,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Overall {
    TimeInBed,
    TotalSleep,
    Efficiency,
    SleepLatency,
    RemLatency,
    WakeAfterOnset,
}

/// What a recording does not have, such as the REM latency of a night without REM, is absent.
#[derive(Clone, Debug, Default)]
pub(crate) struct Measures(pub BTreeMap<Measure, f64>);

impl Measures {
    /// `stages` are those of the whole study, so that one which this recording lacks counts as zero.
    pub(crate) fn of(summary: &Summary, species: Species, stages: &[Stage]) -> Self {
        let mut measures = Self::default();
        measures.add_stages(summary, stages, None);
        if summary.timing.cycle.is_some() {
            measures.add_stages(summary, stages, Some(Phase::Light));
            measures.add_stages(summary, stages, Some(Phase::Dark));
        }
        measures.add_overall(summary, species, stages);
        measures.add_bout_lengths(&summary.bouts, stages);
        measures.add_transitions(&summary.bouts, stages);
        for (stage, tally) in summary.events.of_kind(EYE_MOVEMENTS).into_iter().flat_map(|own| own.by_stage())
        {
            measures.set(
                Measure::EyeMovements(stage),
                tally.duration_s.count() as f64 * MINUTE_S / tally.seconds,
            );
        }
        measures
    }

    pub(crate) fn set(&mut self, measure: Measure, value: f64) {
        if value.is_finite() {
            // Adding zero turns the −0 of an empty sum into 0.
            self.0.insert(measure, value + 0.0);
        }
    }

    /// Time is divided exactly between the phases; a bout belongs to the phase in which it begins.
    fn add_stages(&mut self, summary: &Summary, stages: &[Stage], phase: Option<Phase>) {
        let seconds = |bout: &Stretch| match phase.zip(summary.timing.cycle) {
            Some((phase, cycle)) => cycle.seconds_in(phase, bout.from_s, bout.to_s),
            None => bout.seconds(),
        };
        let scored_s: f64 = summary.bouts.iter().filter(|bout| bout.stage.is_state()).map(seconds).sum();
        if scored_s < 1e-3 {
            return;
        }
        for &stage in stages {
            let own = summary.bouts.iter().filter(|bout| bout.stage == stage);
            let begins_within =
                |bout: &&Stretch| phase.is_none() || summary.timing.phase_at(bout.from_s) == phase;
            let lengths: Vec<f64> = own.clone().filter(begins_within).map(Stretch::seconds).collect();
            let (stage_s, count) = (own.map(seconds).sum::<f64>(), lengths.len() as f64);
            let median = quantiles(lengths.iter().map(|&length| length as f32), [0.5]);
            for (quantity, value) in [
                (Quantity::Minutes, stage_s / MINUTE_S),
                (Quantity::Share, 100.0 * stage_s / scored_s),
                (Quantity::Bouts, count),
                (Quantity::BoutsPerHour, count * HOUR_S / scored_s),
                (Quantity::MeanBout, lengths.iter().sum::<f64>() / count),
                (Quantity::MedianBout, median.map_or(f64::NAN, |[median]| f64::from(median))),
            ] {
                self.set(Measure::Stage(phase, stage, quantity), value);
            }
        }
    }

    fn add_overall(&mut self, summary: &Summary, species: Species, stages: &[Stage]) {
        let bouts = &summary.bouts;
        let first = |wanted: fn(Stage) -> bool| {
            bouts.iter().find(|bout| wanted(bout.stage)).map_or(f64::NAN, |bout| bout.from_s)
        };
        let total = |wanted: &dyn Fn(&Stretch) -> bool| {
            bouts.iter().filter(|bout| wanted(bout)).map(Stretch::seconds).sum::<f64>()
        };
        // Without marks, the period is the scored part: nothing is known of the time around it.
        let last_s = bouts.iter().rfind(|bout| bout.stage.is_state()).map_or(f64::NAN, |bout| bout.to_s);
        let (period, night) = (summary.timing.period(), summary.timing.night);
        let from_s = night[0].map_or(first(Stage::is_state), |_| period[0]);
        let to_s = night[1].map_or(last_s, |_| period[1]);
        let (onset_s, sleep_s) = (first(Stage::is_sleep), total(&|bout| bout.stage.is_sleep()));
        let mut minutes = |overall, seconds: f64| self.set(Measure::Overall(overall), seconds / MINUTE_S);
        minutes(Overall::TotalSleep, sleep_s);
        minutes(Overall::SleepLatency, onset_s - from_s);
        minutes(Overall::RemLatency, first(|stage| stage == Stage::Rem) - onset_s);
        if species.is_clinical() {
            minutes(Overall::TimeInBed, to_s - from_s);
            if sleep_s > 0.0 {
                minutes(
                    Overall::WakeAfterOnset,
                    total(&|bout| bout.stage == Stage::Wake && bout.from_s >= onset_s),
                );
            }
            self.set(Measure::Overall(Overall::Efficiency), 100.0 * sleep_s / (to_s - from_s));
            for &stage in stages.iter().filter(|stage| stage.is_sleep()) {
                self.set(Measure::SleepShare(stage), 100.0 * total(&|bout| bout.stage == stage) / sleep_s);
            }
        }
    }

    fn add_bout_lengths(&mut self, bouts: &[Stretch], stages: &[Stage]) {
        for &stage in stages {
            let mut counts = [0.0; BOUT_CLASSES_S.len()];
            for bout in bouts.iter().filter(|bout| bout.stage == stage) {
                counts[BOUT_CLASSES_S.partition_point(|&edge| edge <= bout.seconds() + 1e-6) - 1] += 1.0;
            }
            for (class, count) in counts.iter().enumerate() {
                self.set(Measure::BoutLengths(stage, class), 100.0 * count / counts.iter().sum::<f64>());
            }
        }
    }

    fn add_transitions(&mut self, bouts: &[Stretch], stages: &[Stage]) {
        for &from in stages {
            let exits = bouts.windows(2).filter(|pair| pair[0].stage == from && pair[1].stage.is_state());
            let all = exits.clone().count() as f64;
            for &to in stages.iter().filter(|&&to| to != from) {
                let count = exits.clone().filter(|pair| pair[1].stage == to).count() as f64;
                self.set(Measure::Transitions(from, to), count);
                self.set(Measure::TransitionShare(from, to), 100.0 * count / all);
            }
        }
    }
}
