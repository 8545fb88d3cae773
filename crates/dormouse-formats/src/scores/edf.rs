//! Stages among the annotations of an EDF+ file.

use dormouse_core::{Annotation, Progress};

use super::vocabulary::{known_name, meaning_of_name};
use super::{Body, Parsed, Reader};
use crate::edf::Edf;
use crate::error::{Fault, refuse};
use crate::resample::Span;

pub(crate) const STAGE_PREFIX: &str = "Sleep stage ";
/// The annotation over epochs that keep their stage but are flagged.
pub(crate) const FLAG_TEXT: &str = "Artifact flag";

fn after_prefix(text: &str) -> Option<&str> {
    let (prefix, name) = text.split_at_checked(STAGE_PREFIX.len())?;
    prefix.replace('_', " ").eq_ignore_ascii_case(STAGE_PREFIX).then_some(name)
}

/// Whether the annotation surely is a part of a scoring.
pub(crate) fn is_stage_annotation(annotation: &Annotation) -> bool {
    after_prefix(&annotation.text).is_some()
        || [FLAG_TEXT, "Movement time"].iter().any(|text| text.eq_ignore_ascii_case(&annotation.text))
}

pub(super) fn parse(reader: &mut Reader<'_>) -> Result<Parsed, Fault> {
    let edf = Edf::open(reader.path)?;
    let annotations = edf.annotations(&Progress::default())?;
    // Where stages are spelled out, a bare "REM" or "Wake" is somebody's note.
    let is_spelled_out = annotations.iter().any(|annotation| after_prefix(&annotation.text).is_some());
    let mut parsed =
        Parsed { starts: Vec::from_iter(edf.start()), ..Parsed::new("EDF+ annotations", Body::default()) };
    let (mut spans, mut flags) = (Vec::new(), Vec::new());
    for annotation in annotations {
        let text = annotation.text.as_str();
        if let Some(meaning) =
            after_prefix(text).filter(|_| known_name(text).is_none()).and_then(meaning_of_name)
        {
            reader.vocabulary.learn_code(text, meaning);
        }
        let is_stage = is_stage_annotation(&annotation)
            || reader.vocabulary.users_meaning(text).is_some()
            || !is_spelled_out && known_name(text).is_some_and(|(stage, _)| stage.is_state());
        if text.eq_ignore_ascii_case(FLAG_TEXT) {
            flags.push(annotation);
        } else if is_stage {
            spans.push(Span::imported(
                annotation.onset_s,
                annotation.duration_s,
                reader.vocabulary.meaning(text, 0)?,
                0,
            ));
        } else if !edf.has_signals() {
            // A recording shows its own annotations already.
            parsed.notes.push(annotation);
        }
    }
    if spans.is_empty() {
        refuse!("none of its annotations is a stage, such as \"Sleep stage W\"");
    }
    parsed.body = Body::timed(flagged(spans, &flags));
    Ok(parsed)
}

/// Cuts the spans where flags begin and end. Both are in order.
fn flagged(spans: Vec<Span>, mut flags: &[Annotation]) -> Vec<Span> {
    let mut parts = Vec::new();
    for mut rest in spans {
        let end_s = rest.end_s();
        let mut is_used_up = false;
        while let Some(flag) = flags.first().filter(|flag| flag.onset_s < end_s) {
            let (from_s, to_s) =
                (flag.onset_s.max(rest.onset_s), (flag.onset_s + flag.duration_s).min(end_s));
            if to_s > from_s {
                parts.extend(
                    Some(Span { duration_s: from_s - rest.onset_s, ..rest })
                        .filter(|part| part.duration_s > 1e-6),
                );
                parts.push(Span { onset_s: from_s, duration_s: to_s - from_s, artifact: true, ..rest });
                rest = Span { onset_s: to_s, duration_s: end_s - to_s, ..rest };
                is_used_up = rest.duration_s <= 1e-6;
            }
            if flag.onset_s + flag.duration_s > end_s {
                break;
            }
            flags = &flags[1..];
        }
        parts.extend(Some(rest).filter(|_| !is_used_up));
    }
    parts
}
