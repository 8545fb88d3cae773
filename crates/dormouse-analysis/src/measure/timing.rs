//! Where a recording lies in the day, and which part of it is analysed.

use chrono::Timelike;
use dormouse_core::{Annotation, ScoredRecording};

use crate::{Phase, Protocol};

pub(crate) const HOUR_S: f64 = 3600.0;
const DAY_S: f64 = 24.0 * HOUR_S;

/// All times are seconds from the start of the recording.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Timing {
    /// The time range that was asked for, within the recording.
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
    light_s: f64,
}

/// How hours are counted.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Timeline {
    Elapsed,
    /// From the lights-on before the recording began.
    Zeitgeber,
    /// From each day's lights-on, so that recordings which began at different times line up.
    FoldedZeitgeber,
}

impl Timing {
    pub(super) fn of(scored: &ScoredRecording, annotations: &[Annotation], protocol: &Protocol) -> Self {
        let end_s = scored.scoring.grid().duration_s();
        let span = [protocol.from_h, protocol.to_h.unwrap_or(f64::INFINITY)].map(|h| (h * HOUR_S).min(end_s));
        if scored.setup.species.is_clinical() {
            let sources = [scored.scoring.notes(), annotations, &scored.recording.annotations];
            let marks = |source, words| moments(source, words).filter(|&time_s| time_s <= end_s + HOUR_S);
            let off = sources.iter().find_map(|source| marks(source, "off out").reduce(f64::min));
            let after_off = |&time_s: &f64| time_s > off.unwrap_or(0.0);
            let on = sources.iter().find_map(|source| marks(source, "on").filter(after_off).reduce(f64::max));
            return Self { span, cycle: None, night: [off, on] };
        }
        let start_s = scored.recording.start.map(|start| f64::from(start.num_seconds_from_midnight()));
        let cycle = start_s.or(protocol.assumed_start_s).map(|start_s| Cycle {
            zeitgeber_s: (start_s - protocol.lights_on_s).rem_euclid(DAY_S),
            light_s: protocol.light_hours * HOUR_S,
        });
        Self { span, cycle, night: [None; 2] }
    }

    /// The part of the span whose architecture is measured: for people, the time in bed.
    pub(crate) fn period(&self) -> [f64; 2] {
        let [from, to] = self.span;
        [self.night[0].unwrap_or(from), self.night[1].unwrap_or(to)].map(|time_s| time_s.clamp(from, to))
    }

    pub(crate) fn phase_at(&self, time_s: f64) -> Option<Phase> {
        let is_light = match (self.cycle, self.night) {
            (Some(cycle), _) => (cycle.zeitgeber_s + time_s) % DAY_S < cycle.light_s,
            (None, [None, None]) => return None,
            (None, [off, on]) => off.is_some_and(|off| time_s < off) || on.is_some_and(|on| time_s >= on),
        };
        Some(if is_light { Phase::Light } else { Phase::Dark })
    }
}

impl Cycle {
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
    /// The hour that holds `time_s`, and the time at which that hour ends.
    pub(crate) fn hour_at(self, timing: &Timing, time_s: f64) -> (u32, f64) {
        let offset_s =
            if self == Self::Elapsed { 0.0 } else { timing.cycle.map_or(0.0, |cycle| cycle.zeitgeber_s) };
        let hour = ((time_s + offset_s) / HOUR_S + 1e-9) as u32;
        let end_s = f64::from(hour + 1) * HOUR_S - offset_s;
        (if self == Self::FoldedZeitgeber { hour % 24 } else { hour }, end_s)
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
