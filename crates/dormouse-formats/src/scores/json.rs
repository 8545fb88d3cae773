//! ScoringHero's JSON: a list of epochs, and then a list of events.

use dormouse_core::{Annotation, Source};
use serde::Deserialize;
use serde_json::Value;

use super::names::event_text;
use super::{Body, Parsed, Reader};
use crate::error::{Fault, refuse};
use crate::limits;
use crate::resample::{Probabilities, Span, with_confidences};

/// The automatic scorers that ScoringHero names as a source.
const MODELS: [&str; 5] = ["yasa", "gssc", "sleepyland", "nidra", "ezscore"];

#[derive(Deserialize)]
struct Epoch {
    start: f64,
    end: f64,
    stage: Option<String>,
    confidence: Option<f32>,
    /// Zero where an artifact is marked.
    #[serde(default)]
    clean: Value,
    source: Option<String>,
}

#[derive(Deserialize)]
struct Event {
    event: String,
    start: f64,
    end: f64,
}

/// Whether the text starts like a list of lists of objects.
pub(crate) fn is_scoring_hero(text: &str) -> bool {
    text.chars().filter(|c| !c.is_whitespace()).take(3).eq("[[{".chars())
}

pub(super) fn parse(text: &str, reader: &mut Reader<'_>) -> Result<Parsed, Fault> {
    // Python writes NaN, which JSON does not have.
    let (epochs, events): (Vec<Epoch>, Vec<Event>) = serde_json::from_str(&text.replace(": NaN", ": null"))
        .map_err(|error| {
        Fault::new(format_args!("it is JSON, but not as ScoringHero writes it: {error}"))
    })?;
    limits::check_epochs(epochs.len() + events.len())?;
    reader.vocabulary.consider(epochs.iter().filter_map(|epoch| epoch.stage.as_deref()));
    let mut spans = Vec::new();
    for (row, epoch) in epochs.iter().enumerate() {
        if epoch.end <= epoch.start {
            refuse!("epoch {} ends at {} s, which is not after its start", row + 1, epoch.end);
        }
        let (stage, flagged) = reader.vocabulary.meaning(epoch.stage.as_deref().unwrap_or_default(), 0)?;
        let is_unclean = epoch.clean == false || epoch.clean.as_f64() == Some(0.0);
        let mut span = Span {
            row,
            ..Span::imported(epoch.start, epoch.end - epoch.start, (stage, flagged || is_unclean), 0)
        };
        let source = epoch.source.as_deref().unwrap_or_default().to_lowercase();
        if MODELS.iter().any(|model| source.contains(model))
            || source != "human" && epoch.confidence.is_some()
        {
            span.source = span.source.and(Some(Source::Model));
        }
        spans.push(span);
    }
    let confidences: Vec<f32> =
        epochs.iter().map(|epoch| epoch.confidence.map_or(f32::NAN, |own| own.clamp(0.0, 1.0))).collect();
    let probabilities = with_confidences(Probabilities::default(), &spans, &confidences);
    let note = |event: &Event| Annotation {
        onset_s: event.start,
        duration_s: (event.end - event.start).max(0.0),
        text: event_text(&event.event),
    };
    Ok(Parsed {
        notes: events.iter().map(note).collect(),
        ..Parsed::new("ScoringHero", Body::Timed { spans, probabilities })
    })
}
