//! From a file's own time axis to the epochs of a recording.

use chrono::NaiveDateTime;
use dormouse_core::{Edit, EpochGrid, EpochLength, Gap, Mark, Recording, Scoring, Stage};

use super::{Body, Imported, Scores};
use crate::edf::has_unknown_date;
use crate::error::{Fault, InFile, Question, Result, refuse};
use crate::resample::{Probabilities, SLACK_S, Span, place, shifted};
use crate::text::short_decimal;
use crate::{disk, limits};

/// The lengths at which people score, longest first.
const USUAL_LENGTHS_S: [f64; 13] = [30.0, 20.0, 15.0, 12.0, 10.0, 8.0, 6.0, 5.0, 4.0, 3.0, 2.5, 2.0, 1.0];

/// What scores are aligned with.
pub(super) struct Anchor {
    /// The readings of its start.
    pub(super) starts: Vec<NaiveDateTime>,
    pub(super) duration_s: f64,
    pub(super) gaps: Vec<Gap>,
    /// What remarks call it.
    pub(super) name: &'static str,
}

impl Anchor {
    pub(super) fn of(recording: &Recording) -> Self {
        let (starts, gaps) = (Vec::from_iter(recording.start), recording.gaps.clone());
        Self { starts, duration_s: recording.duration_s, gaps, name: "the recording" }
    }
}

/// The epochs that are asked for.
#[derive(Clone, Copy)]
pub(super) enum Epochs {
    Grid(EpochGrid),
    /// `None` asks for the file's own length.
    Length(Option<EpochLength>),
}

impl Scores<'_> {
    pub(super) fn onto(mut self, anchor: Option<&Anchor>, epochs: Epochs) -> Result<Imported> {
        self.settle(anchor, epochs).in_file(&self.path)
    }

    fn settle(&mut self, anchor: Option<&Anchor>, epochs: Epochs) -> Result<Imported, Fault> {
        let mut questions = Vec::from_iter(self.unknown_codes.take());
        if let Err(question) = self.give_times(anchor, epochs) {
            questions.push(question);
        }
        let (own_length, extent) = self.measure()?;
        let offset_s =
            anchor.map_or(Ok(0.0), |anchor| self.offset_s(anchor, extent)).unwrap_or_else(|question| {
                questions.push(question);
                0.0
            });
        if !questions.is_empty() {
            return Err(Fault::asking(questions));
        }
        let grid = match (epochs, anchor) {
            (Epochs::Grid(grid), _) => grid,
            (Epochs::Length(length), Some(anchor)) => {
                EpochGrid::covering(anchor.duration_s, length.unwrap_or(own_length))
            }
            // A last epoch counts if half of it is there, like any other.
            (Epochs::Length(length), None) => {
                let length = length.unwrap_or(own_length);
                EpochGrid::covering(extent.1 + length.seconds() / 2.0, length)
            }
        };
        limits::check_epochs(grid.count)?;
        if grid.count == 0 {
            refuse!("it covers less than one epoch of {}", grid.length);
        }
        self.remark_on_fit(anchor, (extent.0 + offset_s, extent.1 + offset_s), own_length, grid)?;
        let mut scoring = self.placed(offset_s, grid);
        clear_gaps(&mut scoring, anchor.map_or(&[], |anchor| &anchor.gaps));
        let (start, undecided_date) =
            match (anchor.and_then(|anchor| anchor.starts.first()), &self.parsed.starts[..]) {
                (Some(&start), _) => (Some(start), None),
                (None, &[month_first, day_first]) if !self.parsed.is_conventional => {
                    (None, Some(Question::DateOrder { day_first, month_first }))
                }
                (None, starts) => (starts.first().copied(), None),
            };
        let remarks = std::mem::take(&mut self.parsed.remarks);
        Ok(Imported {
            scoring,
            format: self.parsed.format,
            start,
            undecided_date,
            assumed_epoch_length: self.assumed_epoch_length,
            stage_columns: self.stage_columns,
            remarks,
        })
    }

    /// Turns a count of epochs into seconds.
    fn give_times(&mut self, anchor: Option<&Anchor>, epochs: Epochs) -> Result<(), Question> {
        let Body::Counted { spans, usual_s } = &mut self.parsed.body else { return Ok(()) };
        let count = spans.iter().map(Span::end_s).fold(0.0, f64::max);
        let spare_s = |length_s: f64| anchor.map(|anchor| anchor.duration_s - count * length_s);
        let (asked_s, grid_s) = match epochs {
            Epochs::Length(length) => (length.map(EpochLength::seconds), None),
            Epochs::Grid(grid) => (None, Some(grid.length.seconds())),
        };
        let misfit_s = |length_s: f64| spare_s(length_s).map_or(f64::INFINITY, f64::abs);
        let filling =
            grid_s.into_iter().chain(USUAL_LENGTHS_S).filter(|&length_s| misfit_s(length_s) < length_s);
        let filling_s = filling.min_by(|&a, &b| misfit_s(a).total_cmp(&misfit_s(b)));
        let within = |length_s: &f64| spare_s(*length_s).is_none_or(|spare_s| spare_s > -length_s);
        let choices = [
            (self.options.epoch_length.map(EpochLength::seconds), None),
            (asked_s.filter(within), Some("like the epochs that it goes onto")),
            (filling_s, Some("which fills the time exactly")),
            (asked_s, Some("like the epochs that it goes onto")),
            (usual_s.filter(within), Some("as is usual for this format")),
        ];
        let (length_s, reason) = choices
            .into_iter()
            .find_map(|(length_s, reason)| Some((length_s?, reason)))
            .ok_or(Question::EpochLength)?;
        if let Some(reason) = reason {
            self.assumed_epoch_length = EpochLength::from_seconds(length_s).ok();
            self.parsed
                .remarks
                .push(format!("It stores no epoch length; each row is taken as {length_s} s, {reason}."));
        }
        let timed =
            spans.iter().map(|&span| Span { onset_s: span.onset_s * length_s, duration_s: length_s, ..span });
        self.parsed.body = Body::timed(timed.collect());
        Ok(())
    }

    /// Puts the spans in order, and gives the file's own epoch length and the times at which it starts and ends.
    fn measure(&mut self) -> Result<(EpochLength, (f64, f64)), Fault> {
        let spans = match &mut self.parsed.body {
            Body::Scoring(scoring) => return Ok((scoring.grid().length, (0.0, scoring.grid().duration_s()))),
            Body::Timed { spans, .. } | Body::Counted { spans, .. } => spans,
        };
        spans.sort_by(|a, b| a.onset_s.total_cmp(&b.onset_s));
        extend_instants(spans, self.options.epoch_length)?;
        let Some(first_s) = spans.first().map(|first| first.onset_s) else {
            refuse!("it has a header but no scores")
        };
        if let Some(far) = spans.iter().find(|span| span.end_s().max(-span.onset_s) > limits::DURATION_S) {
            limits::check_duration(f64::INFINITY).map_err(|fault| fault.on_line(far.line))?;
        }
        let extent = (first_s, spans.iter().map(Span::end_s).fold(first_s, f64::max));
        let length = own_length(spans);
        remove_overlaps(spans)?;
        Ok((length, extent))
    }

    /// How long after the anchor the file's time axis starts.
    fn offset_s(&mut self, anchor: &Anchor, (first_s, end_s): (f64, f64)) -> Result<f64, Question> {
        let starts = &self.parsed.starts;
        let (Some(&scores), Some(&recording)) = (starts.first(), anchor.starts.first()) else {
            if !starts.is_empty() {
                self.parsed.remarks.push(format!(
                    "The start of {} is unknown, so the scores are taken to start with it.",
                    anchor.name
                ));
            }
            return Ok(0.0);
        };
        if self.options.ignore_timestamps {
            return Ok(0.0);
        }
        let overlaps = |&offset_s: &f64| first_s + offset_s < anchor.duration_s && end_s + offset_s > 0.0;
        let mut offsets_s: Vec<f64> = if has_unknown_date(scores) != has_unknown_date(recording) {
            // With the times of day alone, the nearer of the two days that can be meant is taken.
            let later_s = (scores.time() - recording.time()).as_seconds_f64().rem_euclid(86_400.0);
            let mut days_s = [later_s, later_s - 86_400.0];
            days_s.sort_by(|a, b| a.abs().total_cmp(&b.abs()));
            days_s.into_iter().find(overlaps).into_iter().collect()
        } else {
            let pairs = starts
                .iter()
                .flat_map(|&own| anchor.starts.iter().map(move |&other| (own - other).as_seconds_f64()));
            pairs.filter(overlaps).collect()
        };
        offsets_s.dedup();
        match (&offsets_s[..], &starts[..]) {
            ([], &[month_first, day_first]) if !self.parsed.is_conventional => {
                Err(Question::DateOrder { day_first, month_first })
            }
            ([], _) => Err(Question::Alignment { scores, recording }),
            ([_, _, ..], &[month_first, day_first]) if !self.parsed.is_conventional => {
                Err(Question::DateOrder { day_first, month_first })
            }
            (&[offset_s, ..], _) => Ok(offset_s),
        }
    }

    fn remark_on_fit(
        &mut self,
        anchor: Option<&Anchor>,
        (first_s, end_s): (f64, f64),
        own: EpochLength,
        grid: EpochGrid,
    ) -> Result<(), Fault> {
        let (name, epoch_s) = (anchor.map_or("the recording", |anchor| anchor.name), grid.length.seconds());
        let seconds = |time_s: f64| short_decimal(time_s, 2);
        if first_s >= grid.duration_s() || end_s <= 0.0 {
            refuse!(
                "its scores run from {} to {} s, wholly outside the {} s of {name}",
                seconds(first_s),
                seconds(end_s),
                grid.duration_s()
            );
        }
        let remarks = &mut self.parsed.remarks;
        if first_s < -SLACK_S {
            remarks.push(format!(
                "Its first {} s lie before the start of {name}, and are left out.",
                seconds(-first_s)
            ));
        } else if first_s > SLACK_S && !self.parsed.starts.is_empty() {
            remarks.push(format!("By its timestamps it starts {} s after {name}.", seconds(first_s)));
        }
        if end_s - grid.duration_s() >= epoch_s {
            remarks.push(format!(
                "Its last {} s lie after the end of {name}, and are left out.",
                seconds(end_s - grid.duration_s())
            ));
        }
        if !is_multiple(own.seconds(), epoch_s) {
            remarks.push(format!(
                "Its epochs of {own} are resampled to {}: each takes the stage that covers most of it.",
                grid.length
            ));
        }
        Ok(())
    }

    fn placed(&mut self, offset_s: f64, grid: EpochGrid) -> Scoring {
        let no_probabilities = Probabilities::default();
        let (spans, probabilities) = match &mut self.parsed.body {
            Body::Scoring(scoring) => return shifted(scoring, offset_s, grid),
            Body::Timed { spans, probabilities } => (spans, &*probabilities),
            Body::Counted { spans, .. } => (spans, &no_probabilities),
        };
        spans.iter_mut().for_each(|span| span.onset_s += offset_s);
        let mut scoring =
            place(spans, probabilities, &format!("the model of {}", disk::file_name(&self.path)), grid);
        let mut notes = std::mem::take(&mut self.parsed.notes);
        notes.iter_mut().for_each(|note| note.onset_s += offset_s);
        scoring.apply(Edit::Notes(notes));
        scoring
    }
}

fn is_multiple(time_s: f64, length_s: f64) -> bool {
    (time_s - (time_s / length_s).round() * length_s).abs() <= SLACK_S
}

/// A row without a duration lasts until the next, and the last one for the shortest step.
fn extend_instants(spans: &mut [Span], stated: Option<EpochLength>) -> Result<(), Fault> {
    let steps_s =
        spans.windows(2).map(|pair| pair[1].onset_s - pair[0].onset_s).filter(|&step_s| step_s > 0.0);
    let shortest_s = steps_s.reduce(f64::min).or(stated.map(EpochLength::seconds));
    for index in 0..spans.len() {
        let span = spans[index];
        if span.duration_s.is_nan() || span.duration_s == 0.0 {
            let until_next_s = spans.get(index + 1).map(|next| next.onset_s - span.onset_s);
            spans[index].duration_s =
                until_next_s.or(shortest_s).ok_or_else(|| Fault::asking(vec![Question::EpochLength]))?;
        }
    }
    Ok(())
}

/// Unscored time gives way and a repeat is harmless, but two stages for the same time are refused.
fn remove_overlaps(spans: &mut Vec<Span>) -> Result<(), Fault> {
    let mut kept: Vec<Span> = Vec::with_capacity(spans.len());
    for &(mut span) in spans.iter().filter(|span| span.source.is_some() || span.artifact) {
        if let Some(last) = kept.last().filter(|last| last.end_s() > span.onset_s + 1e-6) {
            let shared_s = last.end_s().min(span.end_s()) - span.onset_s;
            if last.stage != span.stage && shared_s > SLACK_S.max(0.05 * span.duration_s).min(1.0) {
                let cause = format!(
                    "the time from {} s is scored both as {} and as {}",
                    short_decimal(span.onset_s, 3),
                    last.stage,
                    span.stage
                );
                return Err(Fault::new(cause).on_line(span.line.max(last.line)));
            }
            span = Span { onset_s: last.end_s(), duration_s: span.end_s() - last.end_s(), ..span };
        }
        kept.extend(Some(span).filter(|span| span.duration_s > 0.0));
    }
    *spans = kept;
    Ok(())
}

/// The length of the rows where they are all alike, or else the longest on which every bout starts and ends.
fn own_length(spans: &[Span]) -> EpochLength {
    // The last row may be cut short by the end of the recording.
    let whole = if spans.len() > 1 { &spans[..spans.len() - 1] } else { spans };
    let shortest_s = whole.iter().map(|span| span.duration_s).fold(f64::INFINITY, f64::min);
    let are_alike = whole.iter().all(|span| span.duration_s - shortest_s <= SLACK_S);
    let shortest_s =
        Some((shortest_s * 1e4).round() / 1e4).filter(|&length_s| (0.1..=60.0).contains(&length_s));
    let last = &spans[spans.len() - 1];
    let fits_bouts = |&length_s: &f64| {
        whole.iter().all(|span| is_multiple(span.onset_s, length_s) && is_multiple(span.end_s(), length_s))
    };
    let fits_all = |length_s: &f64| {
        fits_bouts(length_s) && is_multiple(last.onset_s, *length_s) && is_multiple(last.end_s(), *length_s)
    };
    let rows_s = shortest_s.filter(|&length_s| are_alike && last.duration_s <= length_s + SLACK_S);
    let usual = || USUAL_LENGTHS_S.into_iter().filter(|&length_s| length_s >= 2.0);
    let rows_s =
        rows_s.map(|rows_s| usual().find(|length_s| (length_s - rows_s).abs() <= SLACK_S).unwrap_or(rows_s));
    // A few rows are too few to tell a last epoch that is cut short from a last bout that is just shorter.
    let is_sure = |rows_s: &f64| spans.len() >= 20 || last.duration_s >= rows_s - SLACK_S;
    let length_s = rows_s
        .filter(is_sure)
        .or_else(|| usual().filter(|_| spans.len() < 20).find(fits_all))
        .or(rows_s)
        .or_else(|| usual().chain(shortest_s).find(fits_bouts));
    EpochLength::from_seconds(length_s.unwrap_or(1.0))
        .unwrap_or(dormouse_core::Species::default().usual_epoch_length())
}

/// Nothing was recorded in a gap, so an epoch that lies mostly in one stays unscored.
fn clear_gaps(scoring: &mut Scoring, gaps: &[Gap]) {
    let grid = scoring.grid();
    let half_s = grid.length.seconds() / 2.0;
    for gap in gaps.iter().filter(|gap| gap.duration_s > half_s) {
        let end_s = gap.onset_s + gap.duration_s;
        let edit = scoring.map_marks(grid.overlapping(gap.onset_s, end_s), |epoch, mark| {
            let onset_s = grid.onset_s(epoch);
            let is_missing = (onset_s + 2.0 * half_s).min(end_s) - onset_s.max(gap.onset_s) > half_s;
            if is_missing && mark.label.is_some_and(|label| label.stage() != Stage::Unscored) {
                Mark::default()
            } else {
                mark
            }
        });
        scoring.apply(edit);
    }
}
