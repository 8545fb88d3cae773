//! Holding a reading against the whole file and its recording. A misreading rarely fits both.

use std::collections::BTreeMap;

use dormouse_core::{Annotation, Stage};

use super::align::{Anchor, Extent};
use super::vocabulary::{UsedCode, describe};
use crate::resample::{SLACK_S, Span};
use crate::text::{listing, parse_number, short_decimal};

fn seconds(time_s: f64) -> String {
    short_decimal(time_s, 2)
}

fn percent(share: f64) -> String {
    format!("{:.0}%", (share * 100.0).min(99.0))
}

/// Says what sticks out of the `grid_s` seconds that the scores go onto.
pub(super) fn overhang(extent: Extent, grid_s: f64, epoch_s: f64, name: &str) -> Vec<String> {
    let mut remarks = Vec::new();
    if extent.first_s < -SLACK_S {
        remarks.push(format!(
            "Its first {} s lie before the start of {name}, and are left out.",
            seconds(-extent.first_s)
        ));
    }
    if extent.end_s - grid_s >= epoch_s {
        remarks.push(format!(
            "Its last {} s lie after the end of {name}, and are left out.",
            seconds(extent.end_s - grid_s)
        ));
    }
    remarks
}

/// Scores as long as the recording that are off by whole half hours were probably written in another time zone.
pub(super) fn time_zone(extent: Extent, anchor: &Anchor) -> Option<String> {
    let hours = (extent.first_s / 1800.0).round() / 2.0;
    let is_as_long = (extent.end_s - extent.first_s - anchor.duration_s).abs() < 60.0;
    (hours != 0.0 && (extent.first_s - hours * 3600.0).abs() < 1.0 && is_as_long).then(|| {
        format!(
            "It is as long as {} but {} h off, so its clock may be that of another time zone. If so, ignore its timestamps.",
            anchor.name,
            hours.abs()
        )
    })
}

/// `filling_s` is the length of a row at which the rows would fill the recording.
pub(super) fn coverage(extent: Extent, anchor: &Anchor, filling_s: Option<f64>) -> Option<String> {
    let covered_s = extent.end_s.min(anchor.duration_s) - extent.first_s.max(0.0);
    let unscored = 1.0 - covered_s / anchor.duration_s;
    let is_short = unscored >= 0.25;
    let advice =
        filling_s.map(|length_s| format!(" Rows of {length_s} s would fill it.")).unwrap_or_default();
    (is_short || filling_s.is_some()).then(|| {
        let fit = if is_short {
            format!(
                "It covers only {} s of the {} s of {}, so {} stays unscored.",
                seconds(covered_s),
                seconds(anchor.duration_s),
                anchor.name,
                percent(unscored)
            )
        } else {
            format!(
                "It is {} s long, and {} {} s.",
                seconds(extent.end_s - extent.first_s),
                anchor.name,
                seconds(anchor.duration_s)
            )
        };
        fit + &advice
    })
}

pub(super) fn holes(spans: &[Span], extent: Extent) -> Option<String> {
    let scored_s: f64 = spans.iter().filter(|span| span.source.is_some()).map(|span| span.duration_s).sum();
    let unscored = 1.0 - scored_s / (extent.end_s - extent.first_s);
    match unscored {
        _ if scored_s == 0.0 => Some("It gives no epoch a stage.".to_owned()),
        0.5.. => Some(format!(
            "Between its first row and its last, {} of the time has no stage.",
            percent(unscored)
        )),
        _ => None,
    }
}

/// Digits that are read by another tool's table make sleep that no animal has.
pub(super) fn sleep_pattern(spans: &[Span], codes: &[UsedCode]) -> Option<String> {
    let states: Vec<&Span> = spans.iter().filter(|span| span.stage.is_state()).collect();
    let seconds_of = |include: fn(Stage) -> bool| {
        states.iter().filter(|span| include(span.stage)).map(|span| span.duration_s).sum::<f64>()
    };
    let rem_share = seconds_of(|stage| stage == Stage::Rem) / seconds_of(Stage::is_sleep);
    let before_rem =
        states.windows(2).filter(|pair| pair[1].stage == Stage::Rem && pair[0].stage != Stage::Rem);
    let from_wake = before_rem.clone().filter(|pair| pair[0].stage == Stage::Wake).count();
    let has_digits = codes.iter().any(|code| code.stage.is_state() && parse_number(&code.text).is_some());
    let oddity = match before_rem.count() {
        _ if !has_digits || states.len() < 100 => return None,
        _ if rem_share > 0.5 => format!("{} of its sleep is REM", percent(rem_share)),
        bouts @ 5.. if from_wake * 3 > bouts * 2 => "most of its REM follows Wake".to_owned(),
        _ => return None,
    };
    Some(format!("With these codes {oddity}, so they may be another tool's."))
}

/// What became of the file's words.
pub(super) fn account(codes: &[UsedCode], notes: &[Annotation]) -> Vec<String> {
    let mut counts: BTreeMap<&str, usize> = BTreeMap::new();
    notes.iter().for_each(|note| *counts.entry(&note.text).or_default() += 1);
    let mut counts: Vec<(&str, usize)> = counts.into_iter().collect();
    counts.sort_by_key(|&(_, count)| std::cmp::Reverse(count));
    let events =
        listing(counts.iter().map(|(text, count)| format!("{} ({count})", crate::text::quoted(text))));
    let lines = [("Stages", describe(codes)), ("Kept as notes", events)];
    lines
        .into_iter()
        .filter(|(_, list)| !list.is_empty())
        .map(|(title, list)| format!("{title}: {list}."))
        .collect()
}
