//! When stored samples were taken.

use std::ops::Range;
use std::sync::Arc;

use dormouse_core::Gap;

use crate::error::{Fault, refuse};
use crate::limits;

/// More leaps than this mean that the timestamps are not timestamps.
pub(super) const MAX_RUNS: usize = 100_000;

/// Stored samples without a gap, and their place on the recording's time line.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Run {
    pub(crate) samples: Range<u64>,
    /// As many, unless the rig's clock is known to be off its nominal rate.
    pub(crate) stored: Range<u64>,
}

impl Run {
    /// For a channel without gaps.
    pub(crate) fn whole(samples: u64) -> Arc<[Self]> {
        Arc::new([Self { samples: 0..samples, stored: 0..samples }])
    }

    /// What is left of it in a file that has only so many samples.
    pub(super) fn before(&self, stored: u64) -> Option<Self> {
        let lost = self.stored.end.saturating_sub(stored);
        (self.stored.start < stored).then(|| Self {
            samples: self.samples.start..self.samples.end - lost,
            stored: self.stored.start..self.stored.end - lost,
        })
    }

    pub(super) fn is_one_to_one(&self) -> bool {
        self.samples.end - self.samples.start == self.stored.end - self.stored.start
    }

    /// The stored sample that is nearest in time.
    pub(super) fn stored_at(&self, sample: u64) -> u64 {
        let stored = u128::from(self.stored.end - self.stored.start);
        let samples = u128::from(self.samples.end - self.samples.start);
        self.stored.start
            + (u128::from(2 * (sample - self.samples.start) + 1) * stored / (2 * samples)) as u64
    }
}

/// Adds `count` stored samples at `onset`, or right after the last if that is later.
pub(super) fn push_run(runs: &mut Vec<Run>, onset: u64, count: u64) {
    match runs.last_mut() {
        Some(last) if onset <= last.samples.end => {
            last.samples.end += count;
            last.stored.end += count;
        }
        last => {
            let stored = last.map_or(0, |last| last.stored.end);
            runs.push(Run { samples: onset..onset + count, stored: stored..stored + count });
        }
    }
}

/// The time line of records that are each stamped with the number of their first sample.
pub(super) struct Stamped {
    pub(super) runs: Arc<[Run]>,
    /// The stamp of each stretch's first sample, and where the stretch lies.
    starts: Vec<(i64, Range<u64>)>,
    went_back: bool,
}

impl Stamped {
    /// Finds the leaps by bisection, so that a long file costs a few reads. The time line begins at the stamp `origin`.
    pub(super) fn search(
        records: u64,
        per_record: u64,
        origin: i64,
        mut stamp: impl FnMut(u64) -> Result<i64, Fault>,
    ) -> Result<Self, Fault> {
        let mut runs: Vec<Run> = Vec::new();
        let mut starts = Vec::new();
        let mut went_back = false;
        let mut expected = origin;
        let mut first = 0;
        while first < records {
            let first_stamp = stamp(first)?;
            let mut is_on_time = |record: u64| -> Result<bool, Fault> {
                Ok(stamp(record)? == first_stamp.wrapping_add(((record - first) * per_record) as i64))
            };
            let mut on_time = if is_on_time(records - 1)? { records - 1 } else { first };
            let mut late = records;
            while late - on_time > 1 {
                let middle = on_time.midpoint(late);
                if is_on_time(middle)? { on_time = middle } else { late = middle }
            }
            let count = (late - first) * per_record;
            let leap = first_stamp.saturating_sub(expected);
            went_back |= leap < 0;
            let onset = runs.last().map_or(0, |last| last.samples.end) + leap.max(0).cast_unsigned();
            if starts.len() == MAX_RUNS || onset as f64 > limits::DURATION_S * limits::RATE_HZ {
                refuse!("its timestamps are damaged, so the times of its samples are not known");
            }
            push_run(&mut runs, onset, count);
            starts.push((first_stamp, onset..onset + count));
            expected = first_stamp.wrapping_add(count as i64);
            first = late;
        }
        Ok(Self { runs: runs.into(), starts, went_back })
    }

    pub(super) fn remark(&self) -> Option<String> {
        self.went_back.then(|| {
            "Its timestamps go back, as when acquisition is restarted. The samples are taken to follow each other \
             there, so later clock times may be early, and events whose stamps occur twice are left out."
                .to_owned()
        })
    }

    /// Where on the time line this stamp is, in samples. NaN if that is not clear, since the stamps went back.
    pub(super) fn place(&self, stamp: i64) -> f64 {
        let by = |(first_stamp, samples): &(i64, Range<u64>)| {
            samples.start as f64 + (stamp as f64 - *first_stamp as f64)
        };
        if !self.went_back {
            return self.starts.first().map_or(f64::NAN, by);
        }
        let mut within =
            self.starts.iter().filter(|own| (own.1.start as f64..own.1.end as f64).contains(&by(own)));
        match (within.next(), within.next()) {
            (Some(only), None) => by(only),
            _ => f64::NAN,
        }
    }
}

/// The times between the first sample and the last at which none of these channels has any.
pub(super) fn gaps_between<'a>(channels: impl Iterator<Item = (&'a [Run], f64)>) -> Vec<Gap> {
    let mut covered: Vec<(f64, f64)> = Vec::new();
    let mut previous = None;
    for channel @ (runs, rate_hz) in channels {
        if previous.replace(channel) != Some(channel) {
            let seconds = |sample: u64| sample as f64 / rate_hz;
            covered.extend(runs.iter().map(|run| (seconds(run.samples.start), seconds(run.samples.end))));
        }
    }
    covered.sort_by(|a, b| a.0.total_cmp(&b.0));
    let mut gaps = Vec::new();
    let mut reached_s = 0.0;
    for (start_s, end_s) in covered {
        if start_s > reached_s {
            gaps.push(Gap { onset_s: reached_s, duration_s: start_s - reached_s });
        }
        reached_s = end_s.max(reached_s);
    }
    gaps
}
