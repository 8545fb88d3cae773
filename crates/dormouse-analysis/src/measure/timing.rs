//! Where a recording lies in the day, and which part of it is analysed.

use chrono::Timelike;
use dormouse_core::{Annotation, ScoredRecording};

use super::Schedule;
use crate::{Phase, Protocol};

pub(crate) const HOUR_S: f64 = 3600.0;
pub(crate) const DAY_S: f64 = 24.0 * HOUR_S;
/// Every bin of a time course is a multiple of this.
pub(crate) const SHORTEST_BIN_S: f64 = 300.0;

/// All times are seconds from the start of the recording.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Timing {
    /// The part of the recording that its row of the cohort stands for.
    pub row: [f64; 2],
    /// The time range that was asked for, within the row.
    pub span: [f64; 2],
    /// An animal's light cycle, where the time of day is known.
    pub cycle: Option<Cycle>,
    /// A person's "Lights off" and "Lights on", where they are marked.
    pub night: [Option<f64>; 2],
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Cycle {
    /// From the last lights-on to the start of the recording.
    zeitgeber_s: f64,
    pub light_s: f64,
    /// After midnight.
    pub lights_on_s: f64,
}

/// How the bins of a time course are counted.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Timeline {
    pub bin_s: f64,
    /// Whether bins are counted anew each day, so that rows which began at different times line up.
    pub is_folded: bool,
    /// The Zeitgeber time at which the earliest row begins. Without one, time runs from each row's start.
    first_start_s: Option<f64>,
}

impl Timing {
    pub(super) fn of(
        scored: &ScoredRecording,
        annotations: &[Annotation],
        schedule: Schedule,
        protocol: &Protocol,
    ) -> Self {
        let end_s = scored.scoring.grid().duration_s();
        let row = schedule.hours.unwrap_or([0.0, f64::INFINITY]).map(|h| (h * HOUR_S).min(end_s));
        let span = [protocol.from_h, protocol.to_h.unwrap_or(f64::INFINITY)]
            .map(|h| (row[0] + h * HOUR_S).min(row[1]));
        if scored.setup.species.is_clinical() {
            let sources = [scored.scoring.notes(), annotations, &scored.recording.annotations];
            let marks = |source, words| moments(source, words).filter(|&time_s| time_s <= end_s + HOUR_S);
            let off = sources.iter().find_map(|source| marks(source, "off out").reduce(f64::min));
            let after_off = |&time_s: &f64| time_s > off.unwrap_or(0.0);
            let on = sources.iter().find_map(|source| marks(source, "on").filter(after_off).reduce(f64::max));
            return Self { row, span, cycle: None, night: [off, on] };
        }
        let start_s = scored.recording.start.map(|start| f64::from(start.num_seconds_from_midnight()));
        let lights_on_s = schedule.lights_on_s.unwrap_or(protocol.lights_on_s);
        let cycle = schedule.start_s.or(start_s).or(protocol.assumed_start_s).map(|start_s| Cycle {
            zeitgeber_s: (start_s - lights_on_s).rem_euclid(DAY_S),
            lights_on_s,
            light_s: protocol.light_hours * HOUR_S,
        });
        Self { row, span, cycle, night: [None; 2] }
    }

    /// The part of the span whose architecture is measured: for people, the time in bed.
    pub(crate) fn period(&self) -> [f64; 2] {
        let [from, to] = self.span;
        [self.night[0].unwrap_or(from), self.night[1].unwrap_or(to)].map(|time_s| time_s.clamp(from, to))
    }

    pub(crate) fn phase_at(&self, time_s: f64) -> Option<Phase> {
        let is_light = match (self.cycle, self.night) {
            (Some(cycle), _) => cycle.zeitgeber_at(time_s) < cycle.light_s,
            (None, [None, None]) => return None,
            (None, [off, on]) => off.is_some_and(|off| time_s < off) || on.is_some_and(|on| time_s >= on),
        };
        Some(if is_light { Phase::Light } else { Phase::Dark })
    }
}

impl Cycle {
    /// Seconds since the lights last came on.
    pub(crate) fn zeitgeber_at(self, time_s: f64) -> f64 {
        (self.zeitgeber_s + time_s) % DAY_S
    }

    /// How much of the time from `from_s` to `to_s` lies in `phase`.
    pub(crate) fn seconds_in(self, phase: Phase, from_s: f64, to_s: f64) -> f64 {
        let light_until = |time_s: f64| {
            let since_s = self.zeitgeber_s + time_s;
            (since_s / DAY_S).floor() * self.light_s + (since_s % DAY_S).min(self.light_s)
        };
        let light_s = light_until(to_s) - light_until(from_s);
        if phase == Phase::Light { light_s } else { to_s - from_s - light_s }
    }
}

impl Timeline {
    /// In Zeitgeber time if every row has a light cycle. It is not folded.
    pub(crate) fn of<'a>(timings: impl IntoIterator<Item = &'a Timing>, bin_s: f64) -> Self {
        let starts = timings.into_iter().map(|timing| Some(timing.cycle?.zeitgeber_at(timing.row[0])));
        let starts: Vec<f64> = starts.collect::<Option<_>>().unwrap_or_default();
        // A row that begins just before lights-on is of the same day as one that begins just after.
        let spread =
            |first: &f64| starts.iter().map(|start| (start - first).rem_euclid(DAY_S)).fold(0.0, f64::max);
        let first_start_s = starts.iter().copied().min_by(|a, b| spread(a).total_cmp(&spread(b)));
        Self { bin_s, is_folded: false, first_start_s }
    }

    pub(crate) fn elapsed(bin_s: f64) -> Self {
        Self { bin_s, is_folded: false, first_start_s: None }
    }

    pub(crate) fn is_zeitgeber(self) -> bool {
        self.first_start_s.is_some()
    }

    #[must_use]
    pub(crate) fn with(self, bin_s: f64, is_folded: bool) -> Self {
        Self { bin_s, is_folded, ..self }
    }

    /// The hour at which a bin begins.
    pub(crate) fn hour_of(self, bin: u32) -> f64 {
        f64::from(bin) * self.bin_s / HOUR_S
    }

    /// Where `time_s` lies on it, were it not folded.
    pub(crate) fn hours_at(self, timing: &Timing, time_s: f64) -> f64 {
        let start_s = match self.first_start_s.zip(timing.cycle) {
            Some((first_s, cycle)) => {
                first_s + (cycle.zeitgeber_at(timing.row[0]) - first_s).rem_euclid(DAY_S)
            }
            None => 0.0,
        };
        (start_s + time_s - timing.row[0]) / HOUR_S
    }

    /// The bin that holds `time_s`, and the time at which that bin ends.
    pub(crate) fn bin_at(self, timing: &Timing, time_s: f64) -> (u32, f64) {
        // To the microsecond, so that a time which is on an edge but for rounding falls in the later bin.
        let exact_s = (self.hours_at(timing, time_s) * HOUR_S * 1e6).round() / 1e6;
        let (along_s, limit_s) =
            if self.is_folded { (exact_s % DAY_S, DAY_S) } else { (exact_s, f64::INFINITY) };
        let bin = (along_s / self.bin_s) as u32;
        (bin, time_s + (f64::from(bin + 1) * self.bin_s).min(limit_s) - along_s)
    }
}

/// The onsets of notes that read "Lights" and one of `words`, however they are spaced and capitalised.
fn moments<'a>(notes: &'a [Annotation], words: &'a str) -> impl Iterator<Item = f64> + 'a {
    let matches = move |note: &&Annotation| {
        let letters: String =
            note.text.to_lowercase().chars().filter(|letter| letter.is_alphabetic()).collect();
        let rest = letters.strip_prefix("light").map(|rest| rest.trim_start_matches('s'));
        words.split(' ').any(|word| rest == Some(word))
    };
    notes.iter().filter(matches).map(|note| note.onset_s)
}
