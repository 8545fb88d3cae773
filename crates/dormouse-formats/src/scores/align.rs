//! From a file's own time axis to the epochs of a recording.

use chrono::NaiveDateTime;
use dormouse_core::{Edit, EpochGrid, EpochLength, Gap, Mark, Recording, Scoring, Stage};

use super::lengths::{RowLength, own_length};
use super::spacing::{self, is_multiple};
use super::{Body, Imported, Scores, checks};
use crate::edf::has_unknown_date;
use crate::error::{Fault, InFile, Question, Result, refuse};
use crate::resample::{SLACK_S, Span, place, shifted};
use crate::text::short_decimal;
use crate::{disk, limits};

/// What scores are aligned with.
pub(super) struct Anchor {
    /// The readings of its start.
    pub(super) starts: Vec<NaiveDateTime>,
    pub(super) duration_s: f64,
    pub(super) gaps: Vec<Gap>,
    /// The rate of all its channels, if they share one.
    pub(super) rate_hz: Option<f64>,
    /// What remarks call it.
    pub(super) name: &'static str,
}

impl Anchor {
    pub(super) fn of(recording: &Recording) -> Self {
        let rates_hz = || recording.channels.iter().map(|channel| channel.rate_hz);
        Self {
            starts: Vec::from_iter(recording.start),
            duration_s: recording.duration_s,
            gaps: recording.gaps.clone(),
            rate_hz: rates_hz().next().filter(|&first| first > 0.0 && rates_hz().all(|other| other == first)),
            name: "the recording",
        }
    }
}

/// The epochs that are asked for.
#[derive(Clone, Copy)]
pub(super) enum Epochs {
    Grid(EpochGrid),
    /// `None` asks for the file's own length.
    Length(Option<EpochLength>),
}

/// From a file's first row to the end of its last.
#[derive(Clone, Copy)]
pub(super) struct Extent {
    pub(super) first_s: f64,
    pub(super) end_s: f64,
}

impl Scores<'_> {
    pub(super) fn onto(mut self, anchor: Option<&Anchor>, epochs: Epochs) -> Result<Imported> {
        self.align(anchor, epochs).in_file(&self.path)
    }

    fn align(&mut self, anchor: Option<&Anchor>, epochs: Epochs) -> Result<Imported, Fault> {
        let mut questions = Vec::from_iter(self.unknown_codes.take());
        let is_timed = matches!(self.parsed.body, Body::Timed { .. });
        let row_length = self.count_in_seconds(anchor, epochs).unwrap_or_else(|question| {
            questions.push(question);
            RowLength::default()
        });
        // Until the questions so far are answered, any other fault may be only their consequence.
        let extent = match self.complete_spans(is_timed && questions.is_empty()) {
            Err(_) if !questions.is_empty() => return Err(Fault::asking(questions)),
            extent => extent?,
        };
        let offset_s =
            anchor.map_or(Ok(0.0), |anchor| self.offset_s(anchor, extent)).unwrap_or_else(|question| {
                questions.push(question);
                0.0
            });
        if !questions.is_empty() {
            return Err(Fault::asking(questions));
        }
        let own_length = self.own_length(offset_s);
        let last_end_s =
            self.close_last_bout(anchor.map(|anchor| anchor.duration_s - offset_s), own_length)?;
        let extent =
            Extent { first_s: extent.first_s + offset_s, end_s: extent.end_s.max(last_end_s) + offset_s };
        let grid = grid_of(anchor, epochs, own_length, extent)?;
        self.check(anchor, extent, grid, own_length, row_length.filling_s)?;
        self.parsed.explanation.extend(checks::account(&self.codes, &self.parsed.notes));
        let mut scoring = self.placed(offset_s, grid)?;
        clear_gaps(&mut scoring, anchor.map_or(&[], |anchor| &anchor.gaps));
        let (start, undecided_date) =
            match (anchor.and_then(|anchor| anchor.starts.first()), &self.parsed.starts[..]) {
                (Some(&start), _) => (Some(start), None),
                (None, &[month_first, day_first]) if !self.parsed.is_conventional => {
                    (None, Some(Question::DateOrder { day_first, month_first }))
                }
                (None, starts) => (starts.first().copied(), None),
            };
        Ok(Imported {
            scoring,
            format: self.parsed.format,
            start,
            undecided_date,
            assumed_epoch_length: row_length.assumed,
            stage_columns: self.stage_columns,
            remarks: std::mem::take(&mut self.parsed.remarks),
            explanation: std::mem::take(&mut self.parsed.explanation),
            codes: std::mem::take(&mut self.codes),
            extent_s: [extent.first_s, extent.end_s],
            may_be_sparse: self.parsed.may_be_sparse,
        })
    }

    fn spans(&self) -> &[Span] {
        match &self.parsed.body {
            Body::Timed { spans, .. } | Body::Counted { spans, .. } => spans,
            Body::Scoring(_) => &[],
        }
    }

    /// Puts the spans in order, and gives each a duration, except the last of a list of changes.
    fn complete_spans(&mut self, may_ask: bool) -> Result<Extent, Fault> {
        let spans = match &mut self.parsed.body {
            Body::Scoring(scoring) => return Ok(Extent { first_s: 0.0, end_s: scoring.grid().duration_s() }),
            Body::Timed { spans, .. } | Body::Counted { spans, .. } => spans,
        };
        if let Some(far) = spans.iter().find(|span| span.end_s().max(span.onset_s.abs()) > limits::DURATION_S)
        {
            limits::check_duration(f64::INFINITY).map_err(|fault| fault.on_line(far.line))?;
        }
        spacing::give_durations(spans, self.options.blanks)?;
        if may_ask && !self.parsed.may_be_sparse && self.options.blanks.is_none() {
            spacing::check_not_changes(spans)?;
        }
        let Some(first_s) = spans.first().map(|first| first.onset_s) else {
            refuse!("it has a header but no scores")
        };
        let ends_s = spans
            .iter()
            .map(|span| span.end_s().max(span.onset_s + SLACK_S * f64::from(span.duration_s.is_nan())));
        Ok(Extent { first_s, end_s: ends_s.fold(first_s, f64::max) })
    }

    fn own_length(&self, offset_s: f64) -> EpochLength {
        match &self.parsed.body {
            Body::Scoring(scoring) => scoring.grid().length,
            _ => own_length(self.spans(), offset_s),
        }
    }

    /// A last change of stage lasts to the end of the recording, unless the scoring seems to have been given up.
    /// Gives the time at which the last span ends.
    fn close_last_bout(&mut self, recorded_s: Option<f64>, own_length: EpochLength) -> Result<f64, Fault> {
        let Body::Timed { spans, .. } = &mut self.parsed.body else { return Ok(0.0) };
        let longest_s = spans.iter().map(|span| span.duration_s).fold(0.0, f64::max);
        let is_alone = spans.len() == 1;
        let Some(last) = spans.last_mut() else { return Ok(0.0) };
        if last.duration_s.is_nan() {
            let rest_s = recorded_s.or(self.parsed.recorded_s).map(|recorded_s| recorded_s - last.onset_s);
            let is_likely =
                |&rest_s: &f64| rest_s > 0.0 && (rest_s <= 3.0 * last.onset_s || rest_s <= 2.0 * longest_s);
            let said = format!("It gives only the changes of stage, so the last, to {},", last.stage);
            if let (Some(rest_s), false) = (rest_s.filter(is_likely), is_alone && self.parsed.may_be_sparse) {
                last.duration_s = rest_s;
                self.parsed.explanation.push(format!("{said} lasts until the recording ends."));
            } else if is_alone && self.options.epoch_length.is_none() {
                return Err(Question::EpochLength.into());
            } else {
                last.duration_s = self.options.epoch_length.unwrap_or(own_length).seconds();
                self.parsed
                    .remarks
                    .push(format!("{said} has no end, and is taken to last {} s.", last.duration_s));
            }
        }
        Ok(last.end_s())
    }

    /// How long after the anchor the file's time axis starts.
    fn offset_s(&mut self, anchor: &Anchor, extent: Extent) -> Result<f64, Question> {
        let starts = &self.parsed.starts;
        let (Some(&scores), Some(&recording)) = (starts.first(), anchor.starts.first()) else {
            if !starts.is_empty() {
                let name = anchor.name;
                self.parsed.remarks.push(format!(
                    "The start of {name} is unknown, so the scores are taken to start with it."
                ));
            }
            return Ok(0.0);
        };
        if self.options.ignore_timestamps {
            return Ok(0.0);
        }
        let shared_s = |offset_s: f64| {
            (extent.end_s + offset_s).min(anchor.duration_s) - (extent.first_s + offset_s).max(0.0)
        };
        let mut offsets_s: Vec<f64> = if has_unknown_date(scores) || has_unknown_date(recording) {
            // With the times of day alone, the day is taken on which most of the scores lie within the recording.
            let later_s = (scores.time() - recording.time()).as_seconds_f64().rem_euclid(86_400.0);
            vec![if shared_s(later_s - 86_400.0) > shared_s(later_s) { later_s - 86_400.0 } else { later_s }]
        } else {
            starts
                .iter()
                .flat_map(|&own| anchor.starts.iter().map(move |&other| (own - other).as_seconds_f64()))
                .collect()
        };
        offsets_s.retain(|&offset_s| shared_s(offset_s) > 0.0);
        offsets_s.dedup();
        match (&offsets_s[..], &starts[..]) {
            ([] | [_, _, ..], &[month_first, day_first]) if !self.parsed.is_conventional => {
                Err(Question::DateOrder { day_first, month_first })
            }
            ([], _) => Err(Question::Alignment { scores, recording }),
            (&[offset_s, ..], _) => Ok(offset_s),
        }
    }

    fn check(
        &mut self,
        anchor: Option<&Anchor>,
        extent: Extent,
        grid: EpochGrid,
        own_length: EpochLength,
        filling_s: Option<f64>,
    ) -> Result<(), Fault> {
        let name = anchor.map_or("the recording", |anchor| anchor.name);
        let [first_s, end_s] = [extent.first_s, extent.end_s].map(|time_s| short_decimal(time_s, 2));
        if extent.first_s >= grid.duration_s() || extent.end_s <= 0.0 {
            refuse!(
                "its scores run from {first_s} to {end_s} s, wholly outside the {} s of {name}",
                grid.duration_s()
            );
        }
        let mut remarks = checks::overhang(extent, grid.duration_s(), grid.length.seconds(), name);
        if extent.first_s > SLACK_S && !self.parsed.starts.is_empty() {
            remarks.push(format!("By its timestamps it starts {first_s} s after {name}."));
            remarks.extend(anchor.and_then(|anchor| checks::time_zone(extent, anchor)));
        } else if extent.first_s > SLACK_S && !self.parsed.may_be_sparse {
            remarks
                .push(format!("Its first stage starts at {first_s} s, and the time before stays unscored."));
        } else if !self.parsed.starts.is_empty() {
            remarks.extend(anchor.and_then(|anchor| checks::time_zone(extent, anchor)));
        }
        if !is_multiple(own_length.seconds(), grid.length.seconds()) {
            let length = grid.length;
            remarks.push(format!("Its epochs of {own_length} are resampled to {length}: each takes the stage that covers most of it."));
        }
        if !self.parsed.may_be_sparse {
            remarks.extend(anchor.and_then(|anchor| checks::coverage(extent, anchor, filling_s)));
            remarks.extend(checks::holes(self.spans(), extent));
            remarks.extend(checks::sleep_pattern(self.spans(), &self.codes));
        }
        self.parsed.remarks.extend(remarks);
        Ok(())
    }

    fn placed(&mut self, offset_s: f64, grid: EpochGrid) -> Result<Scoring, Fault> {
        let (spans, probabilities) = match &mut self.parsed.body {
            Body::Scoring(scoring) => return Ok(shifted(scoring, offset_s, grid)),
            Body::Timed { spans, probabilities } | Body::Counted { spans, probabilities, .. } => {
                (spans, probabilities)
            }
        };
        remove_overlaps(spans)?;
        spans.iter_mut().for_each(|span| span.onset_s += offset_s);
        let mut scoring =
            place(spans, probabilities, &format!("the model of {}", disk::file_name(&self.path)), grid);
        let mut notes = std::mem::take(&mut self.parsed.notes);
        notes.retain(|note| note.onset_s.abs() + note.duration_s <= 2.0 * limits::DURATION_S);
        notes.iter_mut().for_each(|note| note.onset_s += offset_s);
        scoring.apply(Edit::Notes(notes));
        Ok(scoring)
    }
}

fn grid_of(
    anchor: Option<&Anchor>,
    epochs: Epochs,
    own_length: EpochLength,
    extent: Extent,
) -> Result<EpochGrid, Fault> {
    let grid = match epochs {
        Epochs::Grid(grid) => grid,
        Epochs::Length(length) => {
            let length = length.unwrap_or(own_length);
            // A last epoch counts if half of it is there, like any other.
            let duration_s = anchor.map_or(extent.end_s + length.seconds() / 2.0, |anchor| anchor.duration_s);
            EpochGrid::covering(duration_s, length)
        }
    };
    limits::check_epochs(grid.count)?;
    if grid.count == 0 {
        refuse!("it covers less than one epoch of {}", grid.length);
    }
    Ok(grid)
}

/// Unscored time gives way and a repeat is harmless, but two stages for the same time are refused.
fn remove_overlaps(spans: &mut Vec<Span>) -> Result<(), Fault> {
    let mut kept: Vec<Span> = Vec::with_capacity(spans.len());
    for &(mut span) in spans.iter().filter(|span| span.source.is_some() || span.artifact) {
        if let Some(last) = kept.last().filter(|last| last.end_s() > span.onset_s + 1e-6) {
            let shared_s = last.end_s().min(span.end_s()) - span.onset_s;
            if last.stage != span.stage && shared_s > SLACK_S.max(0.05 * span.duration_s).min(1.0) {
                return Err(spacing::scored_twice(last, &span));
            }
            span = Span { onset_s: last.end_s(), duration_s: span.end_s() - last.end_s(), ..span };
        }
        kept.extend(Some(span).filter(|span| span.duration_s > 0.0));
    }
    *spans = kept;
    Ok(())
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
