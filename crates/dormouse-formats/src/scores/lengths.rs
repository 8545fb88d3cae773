//! The length of a file's epochs: where it counts them, and where its times show it.

use dormouse_core::{EpochLength, Species};

use super::align::{Anchor, Epochs};
use super::spacing::{MAX_EPOCH_S, USUAL_LENGTHS_S, common_length, is_multiple};
use super::{Body, Scores};
use crate::error::Question;
use crate::resample::{SLACK_S, Span};

/// Of the lengths at which people score, those that are likely enough to be assumed.
const COMMON_LENGTHS_S: [f64; 8] = [30.0, 20.0, 10.0, 5.0, 4.0, 2.5, 2.0, 1.0];

/// How the rows of a file that counts epochs were given a length.
#[derive(Default)]
pub(super) struct RowLength {
    pub(super) assumed: Option<EpochLength>,
    /// Another length, at which they would fill the recording.
    pub(super) filling_s: Option<f64>,
}

impl Scores<'_> {
    /// Turns a count of epochs into seconds.
    pub(super) fn count_in_seconds(
        &mut self,
        anchor: Option<&Anchor>,
        epochs: Epochs,
    ) -> Result<RowLength, Question> {
        let Body::Counted { spans, probabilities, stated_s, usual_s } = &mut self.parsed.body else {
            return Ok(RowLength::default());
        };
        let count = spans.iter().map(|span| span.onset_s + span.duration_s.max(1.0)).fold(0.0, f64::max);
        let spare_s = |length_s: f64| anchor.map(|anchor| anchor.duration_s - count * length_s);
        let (asked_s, grid_s) = match epochs {
            Epochs::Length(length) => (length.map(EpochLength::seconds), None),
            Epochs::Grid(grid) => (None, Some(grid.length.seconds())),
        };
        let misfit_s = |length_s: f64| spare_s(length_s).map_or(f64::INFINITY, f64::abs);
        // Rows that number a few epochs end anywhere, and fill the recording only by chance.
        let is_dense = spans.iter().map(|span| span.duration_s.max(1.0)).sum::<f64>() * 2.0 >= count;
        let lengths_s = grid_s.into_iter().chain(USUAL_LENGTHS_S);
        let filling = lengths_s.filter(|&length_s| is_dense && misfit_s(length_s) < length_s);
        let filling_s = filling.min_by(|&a, &b| misfit_s(a).total_cmp(&misfit_s(b)));
        let within = |length_s: &f64| spare_s(*length_s).is_none_or(|spare_s| spare_s > -length_s);
        // The last hours of a night are often left unscored, but hardly most of it.
        let fills_half =
            |length_s: &f64| !is_dense || spare_s(*length_s).is_none_or(|spare_s| spare_s < count * length_s);
        let nearly_within = |length_s: &f64| {
            spare_s(*length_s).is_none_or(|spare_s| spare_s > -0.02 * count * length_s - length_s)
        };
        // Half or a third of a day at 4 s fills the whole day at 8 or 12 s.
        let is_believable = |&length_s: &f64| {
            let is_expected = Some(length_s) == grid_s || COMMON_LENGTHS_S.contains(&length_s);
            is_expected && usual_s.is_none_or(|usual_s| usual_s >= length_s)
        };
        let choices = [
            (self.options.epoch_length.map(EpochLength::seconds).or(*stated_s), None),
            (asked_s.filter(within), Some("like the epochs that it goes onto")),
            (filling_s.filter(is_believable), Some("which fills the time exactly")),
            (asked_s, Some("like the epochs that it goes onto")),
            (usual_s.filter(nearly_within).filter(fills_half), Some("as is usual for this format")),
        ];
        let (length_s, reason) = choices
            .into_iter()
            .find_map(|(length_s, reason)| Some((length_s?, reason)))
            .ok_or(Question::EpochLength)?;
        if let Some(reason) = reason {
            self.parsed
                .remarks
                .push(format!("It stores no epoch length; each row is taken as {length_s} s, {reason}."));
        }
        for span in spans.iter_mut() {
            span.onset_s *= length_s;
            span.duration_s *= length_s;
        }
        for note in &mut self.parsed.notes {
            note.onset_s *= length_s;
            note.duration_s *= length_s;
        }
        self.parsed.body =
            Body::Timed { spans: std::mem::take(spans), probabilities: std::mem::take(probabilities) };
        Ok(RowLength {
            assumed: reason.and(EpochLength::from_seconds(length_s).ok()),
            filling_s: filling_s.filter(|&filling_s| filling_s != length_s),
        })
    }
}

/// The length of the rows where they are all alike, or else the longest on which every bout starts and ends.
/// Bouts that start `offset_s` into a recording get a length that suits that too, if there is one.
pub(super) fn own_length(spans: &[Span], offset_s: f64) -> EpochLength {
    /// Fewer rows cannot tell a last epoch that is cut short from a last bout that is just shorter.
    const MIN_SURE_ROWS: usize = 20;
    let usual = Species::default().usual_epoch_length();
    let Some((last, others)) = spans.split_last() else { return usual };
    // The last row may be cut short by the end of the recording.
    let whole = if others.is_empty() { spans } else { others };
    let shortest_s = whole.iter().map(|span| span.duration_s).fold(f64::INFINITY, f64::min);
    let are_alike = whole.iter().all(|span| span.duration_s - shortest_s <= SLACK_S)
        && last.duration_s <= shortest_s + SLACK_S;
    let shortest_s =
        Some((shortest_s * 1e4).round() / 1e4).filter(|length_s| (0.1..=MAX_EPOCH_S).contains(length_s));
    let as_usual = |rows_s: f64| {
        USUAL_LENGTHS_S.into_iter().find(|length_s| (length_s - rows_s).abs() <= SLACK_S).unwrap_or(rows_s)
    };
    let rows_s = if are_alike { shortest_s.map(as_usual) } else { None };
    let bounds_s = |spans: &[Span], offset_s: f64| -> Vec<f64> {
        spans
            .iter()
            .flat_map(|span| [span.onset_s, span.end_s()])
            .filter(|time_s| !time_s.is_nan())
            .map(|time_s| time_s + offset_s)
            .collect()
    };
    let common = |spans| {
        [offset_s, 0.0].into_iter().find_map(|offset_s| common_length(bounds_s(spans, offset_s).into_iter()))
    };
    let is_sure = spans.len() >= MIN_SURE_ROWS;
    let length_s = match rows_s {
        Some(rows_s) if is_sure || last.duration_s >= rows_s - SLACK_S => Some(rows_s),
        _ if is_sure => common(whole),
        _ => common(spans).or(rows_s).or_else(|| common(whole)),
    };
    let fits = |&length_s: &f64| bounds_s(whole, 0.0).into_iter().all(|time_s| is_multiple(time_s, length_s));
    EpochLength::from_seconds(length_s.or(shortest_s.filter(fits)).unwrap_or(1.0)).unwrap_or(usual)
}
