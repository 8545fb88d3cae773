//! How long rows last that give only their start: one epoch each, or until the next.

use super::Blanks;
use crate::error::{Fault, Question};
use crate::resample::{SLACK_S, Span};
use crate::text::short_decimal;

/// The lengths at which people score, longest first.
pub(super) const USUAL_LENGTHS_S: [f64; 13] =
    [30.0, 20.0, 15.0, 12.0, 10.0, 8.0, 6.0, 5.0, 4.0, 3.0, 2.5, 2.0, 1.0];
pub(super) const MAX_EPOCH_S: f64 = 60.0;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Spacing {
    /// A row for each epoch of this length, so a missing row is an unscored epoch.
    Epochs(f64),
    /// A row for each change of stage.
    Changes,
    /// Either, and this would be the epoch length.
    Unclear(f64),
}

pub(super) fn is_multiple(time_s: f64, length_s: f64) -> bool {
    (time_s - (time_s / length_s).round() * length_s).abs() <= SLACK_S
}

/// The longest usual epoch length of which all `times_s` are multiples. Any whole seconds are multiples of one.
pub(super) fn common_length(times_s: impl Iterator<Item = f64> + Clone) -> Option<f64> {
    let mut lengths_s = USUAL_LENGTHS_S.into_iter().filter(|&length_s| length_s >= 2.0);
    lengths_s.find(|&length_s| times_s.clone().all(|time_s| is_multiple(time_s, length_s)))
}

/// The lower median of the numbers among `values`.
pub(super) fn median(values: impl Iterator<Item = f64>) -> Option<f64> {
    let mut values: Vec<f64> = values.filter(|value| value.is_finite()).collect();
    values.sort_by(f64::total_cmp);
    values.get(values.len().checked_sub(1)? / 2).copied()
}

/// The spacing of rows in order of time, each with its onset and its stage.
pub(super) fn spacing<T: PartialEq>(rows: &[(f64, T)]) -> Spacing {
    let steps = || {
        rows.windows(2)
            .map(|pair| (pair[1].0 - pair[0].0, pair[0].1 == pair[1].1))
            .filter(|step| step.0 > 0.0)
    };
    let between_repeats = median(steps().filter(|&(_, repeats)| repeats).map(|(step, _)| step));
    let Some(usual) = median(steps().map(|(step, _)| step)) else { return Spacing::Changes };
    let usual = usual.min(between_repeats.unwrap_or(usual));
    // Clocks round to a second, and tables in minutes to a few decimals.
    let slack = if (2.0..=3.0).contains(&usual) { 1.01 } else { 0.2 * usual };
    let is_usual = |&(step, _): &(f64, bool)| (step - usual).abs() <= slack;
    let share = steps().filter(is_usual).count() as f64 / steps().count() as f64;
    let has_shorter = steps().any(|(step, _)| step < usual - slack);
    let repeats = steps().filter(is_usual).any(|(_, repeats)| repeats);
    match repeats {
        true if share >= 0.6 => Spacing::Epochs(usual),
        _ if usual > MAX_EPOCH_S || has_shorter && !repeats => Spacing::Changes,
        true if share >= 0.25 => Spacing::Unclear(usual),
        false if share == 1.0 => Spacing::Epochs(usual),
        false if share >= 0.6 && rows.len() >= 8 => Spacing::Unclear(usual),
        _ => Spacing::Changes,
    }
}

/// Sorts the spans, and gives each that has no duration one. The last of a list of changes keeps NaN.
pub(super) fn give_durations(spans: &mut [Span], blanks: Option<Blanks>) -> Result<(), Fault> {
    spans.sort_by(|a, b| a.onset_s.total_cmp(&b.onset_s));
    let lacks = |span: &Span| span.duration_s.is_nan() || span.duration_s == 0.0;
    let rows: Vec<_> = spans.iter().map(|span| (span.onset_s, (span.stage, span.artifact))).collect();
    let clash = spans.windows(2).find(|pair| {
        let are_stages = pair.iter().all(|span| lacks(span) && span.stage.is_state());
        are_stages && pair[0].onset_s == pair[1].onset_s && pair[0].stage != pair[1].stage
    });
    if let Some([first, second]) = clash {
        return Err(scored_twice(first, second));
    }
    let mut epoch_s = None;
    if spans.iter().all(lacks) {
        epoch_s = match (spacing(&rows), blanks) {
            (Spacing::Epochs(length_s), None | Some(Blanks::Unscored | Blanks::Ignored))
            | (Spacing::Unclear(length_s), Some(Blanks::Unscored | Blanks::Ignored)) => Some(length_s),
            (Spacing::Unclear(_), None) => return Err(between_rows().into()),
            _ => None,
        };
    } else if blanks == Some(Blanks::Repeat) {
        spans.iter_mut().rev().skip(1).for_each(|span| span.duration_s = f64::NAN);
    }
    if let Some(length_s) = epoch_s
        && snap(spans, None, None, 1.0_f64.min(0.45 * length_s))
    {
        return Ok(());
    }
    for index in 0..spans.len() {
        if lacks(&spans[index]) {
            let until_next_s = spans.get(index + 1).map(|next| next.onset_s - spans[index].onset_s);
            spans[index].duration_s = match (epoch_s, until_next_s) {
                (Some(length_s), Some(step_s)) if step_s > 1.5 * length_s => length_s,
                _ => until_next_s.or(epoch_s).unwrap_or(f64::NAN),
            };
        }
    }
    Ok(())
}

/// Asks about rows that all last one epoch, each of another stage than the last, with most of the time between them.
pub(super) fn check_not_changes(spans: &[Span]) -> Result<(), Question> {
    let [first, .., last] = spans else { return Ok(()) };
    let are_alike = spans.iter().all(|span| (span.duration_s - first.duration_s).abs() <= SLACK_S);
    let never_repeat = spans.windows(2).all(|pair| pair[0].stage != pair[1].stage);
    let is_sparse = 2.0 * first.duration_s * spans.len() as f64 <= last.end_s() - first.onset_s;
    if spans.len() >= 3 && are_alike && never_repeat && is_sparse { Err(between_rows()) } else { Ok(()) }
}

pub(super) fn scored_twice(first: &Span, second: &Span) -> Fault {
    let onset_s = short_decimal(second.onset_s, 3);
    let cause =
        format!("the time from {onset_s} s is scored both as {} and as {}", first.stage, second.stage);
    Fault::new(cause).on_line(first.line.max(second.line))
}

fn between_rows() -> Question {
    Question::Blanks {
        doubt: "the time between its rows could be unscored, or keep the stage before it".to_owned(),
    }
}

/// Puts epochs in order of time on an even grid, if each lies within `slack_s` of it: timestamps are often rounded.
/// `numbers` are those that the file gives the epochs, from zero. Says whether there is such a grid.
pub(super) fn snap(spans: &mut [Span], numbers: Option<&[f64]>, stated_s: Option<f64>, slack_s: f64) -> bool {
    let Some(first_s) = spans.first().map(|first| first.onset_s) else { return false };
    let times_s: Vec<f64> = spans.iter().map(|span| span.onset_s - first_s).collect();
    let usual_s = median(times_s.windows(2).map(|pair| pair[1] - pair[0])).filter(|&step_s| step_s > 0.0);
    let counted = numbers.map_or_else(|| (0..spans.len()).map(|row| row as f64).collect(), <[f64]>::to_vec);
    let nearest =
        |length_s: f64| times_s.iter().map(|time_s| (time_s / length_s).round()).collect::<Vec<f64>>();
    let steps = counted[counted.len() - 1];
    let mean_s = |parts: f64| {
        (slack_s < 0.5 * steps).then(|| (times_s[times_s.len() - 1] / steps * parts).round() / parts)
    };
    let near_usual = USUAL_LENGTHS_S
        .into_iter()
        .filter(|length_s| usual_s.is_some_and(|usual_s| (usual_s - length_s).abs() < slack_s));

    let exact = stated_s.or(usual_s).map(|length_s| (length_s, nearest(length_s), SLACK_S));
    let rough_s = times_s[times_s.len() - 1] / steps;
    let near_mean = USUAL_LENGTHS_S
        .into_iter()
        .filter(|length_s| steps >= 20.0 && (length_s / rough_s - 1.0).abs() < 0.1);
    let whole = [stated_s, usual_s]
        .into_iter()
        .flatten()
        .chain(near_mean)
        .chain([2.0, 100.0].into_iter().filter_map(mean_s));
    let whole = whole.map(|length_s| (length_s, counted.clone(), slack_s));
    let with_holes =
        stated_s.into_iter().chain(near_usual).map(|length_s| (length_s, nearest(length_s), slack_s));
    let odd = mean_s(1e6).map(|length_s| (length_s, counted.clone(), slack_s));
    let fits = |(length_s, numbers, slack_s): &(f64, Vec<f64>, f64)| {
        *length_s > 0.0
            && numbers.is_sorted_by(|a, b| a < b)
            && numbers
                .iter()
                .zip(&times_s)
                .all(|(number, time_s)| (number * length_s - time_s).abs() < *slack_s)
    };
    let Some((length_s, numbers, _)) = exact.into_iter().chain(whole).chain(with_holes).chain(odd).find(fits)
    else {
        return false;
    };
    for (span, number) in spans.iter_mut().zip(numbers) {
        span.onset_s = first_s + number * length_s;
        span.duration_s = length_s;
    }
    true
}
