//! Measures that run over time: stages and NREM delta power in bins, and sleep gained against baseline.

use std::collections::BTreeMap;

use dormouse_core::Stage;

use crate::ReferenceHours;
use crate::architecture::{MINUTE_S, Measure, Measures};
use crate::measure::{HOUR_S, Summary, Timeline};
use crate::stats::Moments;

/// A bin with less scored time than this, or than half of a short bin, has no shares: they would be mostly chance.
const MIN_SCORED_S: f64 = 300.0;

type StageSeconds = BTreeMap<Stage, f64>;

impl Measures {
    pub(crate) fn add_bins(&mut self, summary: &Summary, stages: &[Stage], timeline: Timeline) {
        for (bin, seconds) in seconds_by_bin([summary], timeline) {
            let scored_s: f64 = seconds.values().sum();
            // Where days are folded, minutes are those of an average day.
            let days = (scored_s / timeline.bin_s).max(1.0);
            for &stage in stages {
                let stage_s = seconds.get(&stage).copied().unwrap_or(0.0);
                self.set(Measure::BinMinutes(bin, stage), stage_s / days / MINUTE_S);
                if scored_s >= MIN_SCORED_S.min(timeline.bin_s / 2.0) {
                    self.set(Measure::BinShare(bin, stage), 100.0 * stage_s / scored_s);
                }
            }
        }
    }

    /// Against the `references`: the `hours` of these baselines, or without any, the mean of these recordings.
    pub(crate) fn add_delta(
        &mut self,
        summary: &Summary,
        references: &[&Summary],
        hours: Option<ReferenceHours>,
        timeline: Timeline,
    ) {
        let by_time_of_day = timeline.with(timeline.bin_s, true);
        let key = |own: &Summary, time_s| match hours {
            Some(ReferenceHours::Same) => by_time_of_day.bin_at(&own.timing, time_s).0,
            _ => 0,
        };
        let mut expected: BTreeMap<u32, Moments> = BTreeMap::new();
        let mut add = |key, power| {
            let known = expected.entry(key).or_default();
            *known = known.merged(power);
        };
        for own in references.iter().filter(|own| own.delta.unit == summary.delta.unit) {
            match hours {
                None | Some(ReferenceHours::Same) => {
                    own.delta.pieces.iter().for_each(|&(time_s, piece)| add(key(own, time_s), piece))
                }
                Some(_) => add(0, own.delta.reference),
            }
        }
        let is_enough = |power: &Moments| power.count() as f64 * summary.epoch_s >= MINUTE_S;
        let mut bins: BTreeMap<u32, Moments> = BTreeMap::new();
        for &(time_s, piece) in &summary.delta.pieces {
            if let Some(expected) = expected.get(&key(summary, time_s)).filter(|power| is_enough(power)) {
                let bin = bins.entry(timeline.bin_at(&summary.timing, time_s).0).or_default();
                *bin = bin.merged(piece.transformed(100.0 / expected.mean(), 0.0));
            }
        }
        for (bin, share) in bins.into_iter().filter(|(_, share)| is_enough(share)) {
            self.set(Measure::Delta(bin), share.mean());
        }
    }

    /// Each hour's sleep less what the `baselines` had at that time of day, summed until they lack such an hour.
    /// Time that is not scored counts as neither lost nor gained.
    pub(crate) fn add_gained(
        &mut self,
        summary: &Summary,
        baselines: &[&Summary],
        stages: &[Stage],
        timeline: Timeline,
    ) {
        let usual = seconds_by_bin(baselines.iter().copied(), timeline.with(HOUR_S, true));
        let mut gained_s = StageSeconds::new();
        for (hour, seconds) in seconds_by_bin([summary], timeline.with(HOUR_S, false)) {
            let Some(usual) = usual.get(&(hour % 24)) else { break };
            let coverage = seconds.values().sum::<f64>() / usual.values().sum::<f64>();
            for &stage in stages.iter().filter(|stage| stage.is_sleep()) {
                let [own_s, usual_s] = [&seconds, usual].map(|of| of.get(&stage).copied().unwrap_or(0.0));
                let sum_s = gained_s.entry(stage).or_default();
                *sum_s += own_s - usual_s * coverage;
                self.set(Measure::Gained(hour, stage), *sum_s / MINUTE_S);
            }
        }
    }
}

pub(crate) fn seconds_by_bin<'a>(
    summaries: impl IntoIterator<Item = &'a Summary>,
    timeline: Timeline,
) -> BTreeMap<u32, StageSeconds> {
    let mut bins: BTreeMap<u32, StageSeconds> = BTreeMap::new();
    for summary in summaries {
        for bout in summary.bouts.iter().filter(|bout| bout.stage.is_state()) {
            let mut time_s = bout.from_s;
            while time_s < bout.to_s - 1e-5 {
                let (bin, end_s) = timeline.bin_at(&summary.timing, time_s);
                *bins.entry(bin).or_default().entry(bout.stage).or_default() += end_s.min(bout.to_s) - time_s;
                time_s = end_s;
            }
        }
    }
    bins
}
