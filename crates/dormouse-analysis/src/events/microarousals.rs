//! Microarousals: short bouts of Wake inside NREM.

use dormouse_core::{Bout, Interval, Stage};

use super::detector::{Detector, Findings, NREM, Setting, Source, setting};
use super::input::{Input, has_stages};
use crate::Error;

/// Labs take 10, 12 or 20 s.
const SETTINGS: &[Setting] = &[setting("longest_s", "Longest", "s", 12.0, [0.5, 300.0])];

pub(super) const DETECTOR: Detector = Detector {
    key: "microarousals",
    title: "Microarousals",
    colour: [0xD5, 0x5E, 0x00],
    usual_duration_s: 4.0,
    is_automatic: false,
    source: Source::Stages,
    stages: NREM,
    is_rare: true,
    around_s: [60.0, 60.0],
    settings: |_| SETTINGS,
    find,
    columns: &[],
    measure: |_, spans| Ok(vec![Vec::new(); spans.len()]),
    method: |values, _| {
        format!(
            "Microarousals are bouts of Wake of at most {} s with NREM on both sides.",
            values["longest_s"]
        )
    },
};

fn find(input: &Input) -> Result<Findings, Error> {
    let (scoring, longest_s) = (&input.scored.scoring, input.values()["longest_s"]);
    let grid = scoring.grid();
    if !has_stages(scoring) {
        return Err(input.refusal(
            "microarousals are found in the stages, and it has none; score it first, or give its scores",
        ));
    } else if grid.length.seconds() > longest_s {
        return Err(input.refusal(format!(
            "its epochs of {} cannot show microarousals of at most {longest_s} s",
            grid.length
        )));
    }
    let arousal = |bouts: &[Bout]| {
        let span = Interval::between(grid.onset_s(bouts[1].epochs.start), grid.onset_s(bouts[1].epochs.end));
        let is_inside = NREM.contains(&bouts[0].stage) && NREM.contains(&bouts[2].stage);
        (bouts[1].stage == Stage::Wake && is_inside && span.duration_s <= longest_s).then_some(span)
    };
    Ok(Findings { spans: scoring.bouts().windows(3).filter_map(arousal).collect(), ..Findings::default() })
}
