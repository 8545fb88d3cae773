//! The one rule by which stages move onto a grid of epochs.
//!
//! An epoch takes the stage that covers most of it, or the earliest of those that cover as much. It stays
//! unscored if stages cover less than half of it. It is flagged if any part of it was.

use std::collections::BTreeMap;
use std::sync::Arc;

use dormouse_core::{Edit, Epoch, EpochGrid, Label, Mark, Prediction, Scoring, Source, Stage};

/// Times closer than this are the same: some tools round them to a sample, in single precision.
pub(crate) const SLACK_S: f64 = 0.03;

/// A stretch of time with one stage.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Span {
    pub(crate) onset_s: f64,
    pub(crate) duration_s: f64,
    pub(crate) stage: Stage,
    pub(crate) artifact: bool,
    /// `None` for time that nobody scored.
    pub(crate) source: Option<Source>,
    /// Its row among the [`Probabilities`].
    pub(crate) row: usize,
    /// Where its file has it, from one; zero if the file has no lines.
    pub(crate) line: usize,
}

impl Span {
    pub(crate) fn imported(
        onset_s: f64,
        duration_s: f64,
        (stage, artifact): (Stage, bool),
        line: usize,
    ) -> Self {
        let source = (stage != Stage::Unscored).then_some(Source::Imported);
        Self { onset_s, duration_s, stage, artifact, source, row: usize::MAX, line }
    }

    pub(crate) fn end_s(&self) -> f64 {
        self.onset_s + self.duration_s
    }
}

/// A model's probabilities: a row of `stages.len()` for each span that has any.
#[derive(Clone, Debug, Default)]
pub(crate) struct Probabilities {
    pub(crate) stages: Vec<Stage>,
    pub(crate) values: Vec<f32>,
}

impl Probabilities {
    fn row(&self, row: usize) -> Option<&[f32]> {
        self.values.get(row.checked_mul(self.stages.len())?..)?.get(..self.stages.len())
    }
}

/// Gives every stage that a model called a column, in which the confidence stands for a missing probability.
pub(crate) fn with_confidences(given: Probabilities, spans: &[Span], confidences: &[f32]) -> Probabilities {
    let by_model = || spans.iter().filter(|span| span.source == Some(Source::Model));
    let mut stages = given.stages.clone();
    for span in by_model() {
        if !stages.contains(&span.stage) {
            stages.push(span.stage);
        }
    }
    stages[given.stages.len()..].sort();
    let (old_width, width) = (given.stages.len(), stages.len());
    let mut probabilities = vec![f32::NAN; spans.len() * width];
    for row in 0..spans.len() {
        probabilities[row * width..][..old_width]
            .copy_from_slice(&given.values[row * old_width..][..old_width]);
    }
    for span in by_model() {
        let own = &mut probabilities
            [span.row * width + stages.iter().position(|&stage| stage == span.stage).unwrap_or(0)];
        if own.is_nan() {
            *own = confidences[span.row];
        }
    }
    Probabilities { stages, values: probabilities }
}

/// A span, and for how many seconds it covers an epoch.
type Part<'a> = (&'a Span, f64);

/// The scoring that `spans`, which are in order and do not overlap, give to `grid`.
pub(crate) fn place(spans: &[Span], probabilities: &Probabilities, model: &str, grid: EpochGrid) -> Scoring {
    let epoch_s = grid.length.seconds();
    let (mut marks, mut calls, mut means) = (Vec::new(), Vec::new(), Vec::new());
    let (mut rest, mut parts) = (spans, Vec::<Part<'_>>::new());
    for epoch in grid.all().iter() {
        let (start_s, end_s) = (grid.onset_s(epoch), grid.onset_s(Epoch(epoch.0 + 1)));
        rest = &rest[rest.iter().take_while(|span| span.end_s() <= start_s).count()..];
        parts.clear();
        let touching = rest.iter().take_while(|span| span.onset_s < end_s);
        parts.extend(touching.map(|span| (span, span.end_s().min(end_s) - span.onset_s.max(start_s))));

        let majority = majority(&parts, epoch_s);
        let label = majority.and_then(|(stage, source)| match source {
            Source::Model => None,
            Source::Technician => Some(Label::Technician(stage)),
            Source::Imported => Some(Label::Imported(stage)),
        });
        let artifact = parts.iter().any(|&(span, seconds)| span.artifact && seconds > SLACK_S);
        marks.push(Mark { label, artifact });

        let row_start = means.len();
        push_mean_probabilities(&parts, probabilities, &mut means);
        let call = match majority {
            Some((stage, Source::Model)) => probabilities.stages.iter().position(|&own| own == stage),
            Some(_) => most_probable(&means[row_start..]),
            None => None,
        };
        calls.push(call.map(|call| call as u8));
    }
    let mut scoring = Scoring::with_marks(grid, marks);
    if calls.iter().any(Option::is_some) {
        let prediction = Prediction::new(model.to_owned(), probabilities.stages.clone(), calls, means);
        scoring.apply(Edit::Prediction(Some(Arc::new(prediction))));
    }
    scoring
}

/// The epoch's stage and who gave it. A model's share of that stage is never passed off as a person's.
fn majority(parts: &[Part<'_>], epoch_s: f64) -> Option<(Stage, Source)> {
    let seconds_of = |include: &dyn Fn(&Span) -> bool| -> f64 {
        parts
            .iter()
            .filter(|(span, _)| span.source.is_some() && include(span))
            .map(|(_, seconds)| seconds)
            .sum()
    };
    let half_s = epoch_s / 2.0 - SLACK_S;
    if seconds_of(&|_| true) < half_s {
        return None;
    }
    let mut tried: Vec<Stage> = Vec::new();
    let mut best: Option<(Stage, f64)> = None;
    for (span, _) in parts.iter().filter(|(span, _)| span.source.is_some()) {
        if !tried.contains(&span.stage) {
            let seconds = seconds_of(&|other| other.stage == span.stage);
            if best.is_none_or(|(_, most)| seconds > most + 2.0 * SLACK_S) {
                best = Some((span.stage, seconds));
            }
            tried.push(span.stage);
        }
    }
    let (stage, total_s) = best?;
    let by = |source| seconds_of(&|span| span.stage == stage && span.source == Some(source));
    let (model_s, technician_s) = (by(Source::Model), by(Source::Technician));
    let source = match () {
        () if model_s > SLACK_S && total_s - model_s < half_s => Source::Model,
        () if technician_s >= total_s - model_s - technician_s => Source::Technician,
        () => Source::Imported,
    };
    Some((stage, source))
}

/// Appends the probabilities of the parts, weighted by their time.
fn push_mean_probabilities(parts: &[Part<'_>], probabilities: &Probabilities, out: &mut Vec<f32>) {
    for column in 0..probabilities.stages.len() {
        let known = parts.iter().filter_map(|&(span, seconds)| {
            let probability = *probabilities.row(span.row)?.get(column)?;
            (probability.is_finite() && seconds > 1e-6).then_some((f64::from(probability), seconds))
        });
        let (sum, seconds) =
            known.fold((0.0, 0.0), |(sum, all), (value, seconds)| (sum + value * seconds, all + seconds));
        out.push((sum / seconds) as f32);
    }
}

fn most_probable(row: &[f32]) -> Option<usize> {
    let known = row.iter().enumerate().filter(|(_, probability)| probability.is_finite());
    known.max_by(|a, b| a.1.total_cmp(b.1)).map(|(call, _)| call)
}

/// The same scoring on epochs of another length, or on more or fewer of them.
///
/// An epoch takes the stage that covers most of it, the earlier one in a tie, and none if less than half of
/// it had a stage. It is flagged if any part of it was. People's labels and the model's prediction move
/// separately, and probabilities are averaged over time.
pub fn resample(scoring: &Scoring, grid: EpochGrid) -> Scoring {
    shifted(scoring, 0.0, grid)
}

/// [`resample`] for a scoring that starts `offset_s` after the grid does.
pub(crate) fn shifted(scoring: &Scoring, offset_s: f64, grid: EpochGrid) -> Scoring {
    let old = scoring.grid();
    if old == grid && offset_s == 0.0 {
        return scoring.clone();
    }
    let span = |epoch: Epoch, stage, artifact, source| Span {
        onset_s: old.onset_s(epoch) + offset_s,
        duration_s: old.length.seconds(),
        stage,
        artifact,
        source,
        row: epoch.0,
        line: 0,
    };
    let marked = old.all().iter().zip(scoring.marks()).filter(|(_, mark)| **mark != Mark::default());
    let marked = marked.map(|(epoch, mark)| {
        span(
            epoch,
            mark.label.map_or(Stage::Unscored, Label::stage),
            mark.artifact,
            mark.label.map(Label::source),
        )
    });
    let mut moved = place(&marked.collect::<Vec<_>>(), &Probabilities::default(), "", grid);
    if let Some(prediction) = scoring.prediction() {
        let called = old.all().iter().filter(|&epoch| prediction.call(epoch).is_some());
        let called: Vec<Span> =
            called.map(|epoch| span(epoch, prediction.stage(epoch), false, Some(Source::Model))).collect();
        let values = old.all().iter().flat_map(|epoch| prediction.probabilities(epoch)).copied().collect();
        let probabilities = Probabilities { stages: prediction.stages().to_vec(), values };
        let placed = place(&called, &probabilities, &prediction.model, grid).prediction().map(|placed| {
            let mut placed = Prediction::clone(placed);
            let defects = prediction.defects.iter().flat_map(|(&epoch, &defect)| {
                let onset_s = old.onset_s(epoch) + offset_s;
                grid.overlapping(onset_s, onset_s + old.length.seconds())
                    .iter()
                    .map(move |epoch| (epoch, defect))
            });
            placed.defects = BTreeMap::from_iter(defects);
            let moved = |&epoch: &dormouse_core::Epoch| grid.nearest(old.onset_s(epoch) + offset_s);
            placed.key_epochs = prediction.key_epochs.iter().map(moved).collect();
            placed.learned_from = prediction.learned_from;
            placed.reference.clone_from(&prediction.reference);
            placed.warnings.clone_from(&prediction.warnings);
            Arc::new(placed)
        });
        moved.apply(Edit::Prediction(placed));
    }
    let mut notes = scoring.notes().to_vec();
    notes.iter_mut().for_each(|note| note.onset_s += offset_s);
    moved.apply(Edit::Notes(notes));
    moved.apply(Edit::Blinding(scoring.blinding().cloned()));
    moved.apply(moved.events().edit_to(&scoring.events().shifted(offset_s)));
    if offset_s == 0.0 {
        moved.apply(Edit::Video(scoring.video().clone()));
    }
    if old.length == grid.length && offset_s == 0.0 {
        moved.apply(Edit::SpotCheck(scoring.spot_check().cloned()));
    }
    moved
}
