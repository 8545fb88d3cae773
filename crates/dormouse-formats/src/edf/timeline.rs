//! When each record was taken: the stretches of a recording and the gaps between them.

use std::fs::File;

use dormouse_core::Gap;

use super::annotations::record_stamp;
use super::header::Header;
use crate::error::Fault;
use crate::limits;

/// Records that follow each other without a gap.
#[derive(Clone, Copy, Debug)]
pub(super) struct Stretch {
    pub(super) first_record: u64,
    pub(super) records: u64,
    pub(super) onset_s: f64,
    pub(super) duration_s: f64,
}

impl Stretch {
    fn end_s(self) -> f64 {
        self.onset_s + self.duration_s
    }
}

pub(super) struct Timeline {
    /// How long after the header's start time the first record begins. Onsets count from here.
    pub(super) origin_s: f64,
    pub(super) stretches: Vec<Stretch>,
}

impl Timeline {
    /// The records' timestamps decide, since the header's mark for gaps is often wrong either way.
    pub(super) fn read(file: &File, header: &Header, repairs: &mut Vec<String>) -> Result<Self, Fault> {
        let first_stamp = record_stamp(file, header, 0)?.filter(|stamp| stamp.abs() <= limits::DURATION_S);
        let duration_s = header.seconds(header.records);
        let whole = vec![Stretch { first_record: 0, records: header.records, onset_s: 0.0, duration_s }];
        let (Some(origin_s), true) = (first_stamp, duration_s > 0.0) else {
            if header.marked_discontinuous && duration_s > 0.0 {
                repairs.push(
                    "The file is marked as having gaps but has no timestamps; it is read as continuous."
                        .into(),
                );
            }
            // In a file of annotations only, a later first stamp is the time of an event, not of a start.
            return Ok(Self {
                origin_s: first_stamp.filter(|stamp| stamp.abs() < 1.0).unwrap_or(0.0),
                stretches: whole,
            });
        };
        let mut search = Search { file, header, origin_s, went_back: false };
        let found = search.stretches()?;
        if search.went_back || found.is_none() {
            repairs.push(
                "Some records have impossible timestamps, and are taken to follow the record before.".into(),
            );
        }
        let stretches = found.unwrap_or(whole);
        if stretches.len() > 1 && !header.marked_discontinuous {
            repairs.push(
                "The file is marked as continuous, but its timestamps show gaps, which are kept.".into(),
            );
        }
        Ok(Self { origin_s, stretches })
    }

    pub(super) fn duration_s(&self) -> f64 {
        self.stretches.last().map_or(0.0, |last| last.end_s())
    }

    pub(super) fn gaps(&self) -> Vec<Gap> {
        let gap = |pair: &[Stretch]| Gap {
            onset_s: to_nanoseconds(pair[0].end_s()),
            duration_s: to_nanoseconds(pair[1].onset_s - pair[0].end_s()),
        };
        self.stretches.windows(2).map(gap).collect()
    }
}

/// Removes the error that subtracting decimal times leaves.
pub(super) fn to_nanoseconds(time_s: f64) -> f64 {
    (time_s * 1e9).round() / 1e9
}

/// Finds gaps by bisection, so that a long file costs a few dozen reads.
struct Search<'a> {
    file: &'a File,
    header: &'a Header,
    origin_s: f64,
    went_back: bool,
}

impl Search<'_> {
    /// A file marked as continuous that has more gaps than this has wrong timestamps instead.
    const MAX_UNMARKED_GAPS: u64 = 1000;

    /// `None` when the timestamps are not to be believed.
    fn stretches(&mut self) -> Result<Option<Vec<Stretch>>, Fault> {
        let believable = (self.header.records / 2).min(Self::MAX_UNMARKED_GAPS);
        let mut stretches = Vec::new();
        let mut next = Some((0, 0.0));
        while let Some((first_record, onset_s)) = next {
            next = self.next_start(first_record, onset_s)?;
            let records = next.map_or(self.header.records, |(record, _)| record) - first_record;
            stretches.push(Stretch {
                first_record,
                records,
                onset_s,
                duration_s: self.header.seconds(records),
            });
            if !self.header.marked_discontinuous && stretches.len() as u64 > believable + 1 {
                return Ok(None);
            }
        }
        Ok(Some(stretches))
    }

    /// The first record after `first` that starts later than it should, and its onset.
    fn next_start(&mut self, first: u64, onset_s: f64) -> Result<Option<(u64, f64)>, Fault> {
        let last = self.header.records - 1;
        let (mut on_time, mut step) = (first, 1);
        let mut late = loop {
            if on_time == last {
                return Ok(None);
            }
            let record = (on_time + step).min(last);
            match self.late_onset(first, onset_s, record)? {
                Some(onset_s) => break (record, onset_s),
                None => (on_time, step) = (record, step * 2),
            }
        };
        while late.0 - on_time > 1 {
            let middle = on_time.midpoint(late.0);
            match self.late_onset(first, onset_s, middle)? {
                Some(onset_s) => late = (middle, onset_s),
                None => on_time = middle,
            }
        }
        Ok(Some(late))
    }

    /// The onset of `record`, if it is too late for the stretch that began with `first` at `onset_s`.
    fn late_onset(&mut self, first: u64, onset_s: f64, record: u64) -> Result<Option<f64>, Fault> {
        // Writers round their stamps, some to whole seconds where they do not expect them to matter.
        let slack_s = if self.header.marked_discontinuous { 1e-3 } else { 1.0 };
        let Some(stamp) = record_stamp(self.file, self.header, record)? else { return Ok(None) };
        let found_s = to_nanoseconds(stamp - self.origin_s);
        let delay_s = found_s - onset_s - self.header.seconds(record - first);
        let is_possible =
            delay_s >= -slack_s && (self.header.marked_discontinuous || found_s <= limits::DURATION_S);
        self.went_back |= !is_possible;
        Ok((is_possible && delay_s > slack_s).then_some(found_s))
    }
}
