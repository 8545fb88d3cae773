//! The time axis of a table's stages: where it starts, and whether its epochs are even.

use chrono::TimeDelta;

use super::Context;
use super::heading::Heading;
use super::sheet::Sheet;
use super::times::Times;
use crate::error::{Fault, Question, refuse};
use crate::layout::{ColumnRole, Layout};
use crate::resample::{SLACK_S, Span};
use crate::scores::Parsed;
use crate::scores::spacing::{MAX_EPOCH_S, Spacing, snap, spacing};
use crate::text::Stamp;

const START_KEYS: &[&str] =
    &["origtime", "acquisitiontime", "starttime", "recordingstart", "recordingstarttime"];

/// Settles the wall-clock time from which the spans count: that of the first stage, or one given above the table.
pub(super) fn find_origin(
    sheet: &Sheet,
    layout: &Layout,
    times: &Times,
    context: &Context<'_>,
    spans: &mut [Span],
    parsed: &mut Parsed,
) {
    parsed.starts.clone_from(&times.starts);
    if times.clock_slack_s.is_some() {
        return count_from_first_stage(spans, parsed);
    }
    if layout.first(ColumnRole::Start).is_some_and(|start| sheet.headings[start] == Some(Heading::Time)) {
        move_midpoints(spans, &mut parsed.remarks);
    }
    let stated = sheet.property(START_KEYS).and_then(Stamp::parse).filter(|start| start.has_date());
    if let (Some(start), true) = (stated, parsed.starts.is_empty() && !context.customs.is_ours) {
        parsed.starts = start.readings(context.options.date_order);
        parsed.explanation.push("Its times count from the start that is given above the table.".to_owned());
    }
}

/// By a clock the first row is just one of the rows, and may be an event or a late one.
fn count_from_first_stage(spans: &mut [Span], parsed: &mut Parsed) {
    let (Some(first), false) = (spans.first(), parsed.starts.is_empty()) else { return };
    let first_s = first.onset_s;
    spans.iter_mut().for_each(|span| span.onset_s -= first_s);
    parsed.notes.iter_mut().for_each(|note| note.onset_s -= first_s);
    parsed
        .starts
        .iter_mut()
        .for_each(|start| *start += TimeDelta::milliseconds((first_s * 1e3).round() as i64));
}

/// Times of 2, 6 and 10 s are the middles of epochs of 4 s, as a spectrogram has them.
fn move_midpoints(spans: &mut [Span], remarks: &mut Vec<String>) {
    let half_s = spans.first().map_or(0.0, |first| first.onset_s);
    let is_middle = |(epoch, span): (usize, &Span)| {
        span.duration_s.is_nan() && (span.onset_s - (2 * epoch + 1) as f64 * half_s).abs() < 1e-3
    };
    if half_s > 0.0 && spans.len() > 4 && spans.iter().enumerate().all(is_middle) {
        spans.iter_mut().for_each(|span| span.onset_s -= half_s);
        remarks.push("Its times are taken for the middles of its epochs.".to_owned());
    }
}

/// Puts epochs that are timed by a clock on an even grid, since clocks are rounded.
pub(super) fn even_out(
    spans: &mut [Span],
    times: &Times,
    stated_s: Option<f64>,
    remarks: &mut Vec<String>,
) -> Result<(), Fault> {
    let is_in_order = spans.is_sorted_by(|a, b| a.onset_s <= b.onset_s);
    if !is_in_order && spans.iter().all(|span| span.duration_s.is_nan()) {
        remarks.push("Its rows are not in the order of their times, and were sorted.".to_owned());
    }
    spans.sort_by(|a, b| a.onset_s.total_cmp(&b.onset_s));
    let (Some(slack_s), Some(first)) = (times.clock_slack_s, spans.first().copied()) else { return Ok(()) };
    let is_coarse = slack_s > 1.0;
    let are_alike = first.duration_s <= MAX_EPOCH_S
        && spans.iter().all(|span| (span.duration_s - first.duration_s).abs() <= 1.0 + SLACK_S);
    let rows: Vec<_> = spans.iter().map(|span| (span.onset_s, span.stage)).collect();
    let are_epochs = are_alike || first.duration_s.is_nan() && matches!(spacing(&rows), Spacing::Epochs(_));
    if !are_epochs && !is_coarse {
        return Ok(());
    }
    let numbers = times
        .numbers
        .as_ref()
        .map(|all| Vec::from_iter(spans.iter().map(|span| all[span.row] - all[first.row])));
    let is_exact = are_alike && spans.iter().all(|span| span.duration_s == first.duration_s);
    let length_s = if is_exact { Some(first.duration_s) } else { stated_s };
    let is_even =
        (are_alike || first.duration_s.is_nan()) && snap(spans, numbers.as_deref(), length_s, slack_s);
    match (is_even || !is_coarse, length_s) {
        (true, _) => Ok(()),
        (false, None) if first.duration_s.is_nan() => Err(Question::EpochLength.into()),
        (false, _) => {
            refuse!("its times have lost their seconds, and its rows are not evenly spaced; export it again")
        }
    }
}
