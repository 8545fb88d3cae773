//! Stages among the annotations of an EDF+ file.

use std::collections::BTreeSet;

use dormouse_core::{Annotation, Progress};

use super::events::{Entry, Kind};
use super::names::{known_name, meaning_of_name, standard_name, without_channel};
use super::{Body, Parsed, Reader};
use crate::edf::Edf;
use crate::error::{Fault, refuse};
use crate::resample::Span;
use crate::text::counted;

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
    let (flags, annotations): (Vec<Annotation>, Vec<Annotation>) = edf
        .annotations(&Progress::default())?
        .into_iter()
        .partition(|each| each.text.eq_ignore_ascii_case(FLAG_TEXT));
    let words = || annotations.iter().map(|annotation| without_channel(&annotation.text));
    let is_spelled_out = words().any(|word| after_prefix(word).is_some());
    let is_ours = is_spelled_out && edf.is_ours();
    if !is_ours {
        reader.vocabulary.consider(words());
    }
    for word in words().collect::<BTreeSet<&str>>() {
        let is_own = if is_ours {
            standard_name(word).is_none()
        } else {
            reader.options.own_stages && known_name(word).is_none()
        };
        if let (true, Some(meaning)) = (is_own, after_prefix(word).and_then(meaning_of_name)) {
            reader.vocabulary.learn_code(word, meaning);
        }
    }
    let kind = |(annotation, kind): (&Annotation, Kind)| match kind {
        Kind::Event => kind,
        _ if is_stage_annotation(annotation)
            || reader.vocabulary.users_meaning(without_channel(&annotation.text)).is_some() =>
        {
            Kind::Stage
        }
        // Where stages are spelled out, a bare "REM" or "Wake" is mostly somebody's note.
        _ if is_ours || is_spelled_out && annotation.duration_s == 0.0 => Kind::Event,
        Kind::Stage if is_spelled_out => Kind::Either,
        _ => kind,
    };
    let kinds = annotations.iter().zip(reader.vocabulary.kinds(words())).map(kind);
    let entries: Vec<Entry<'_>> = annotations
        .iter()
        .zip(kinds)
        .map(|(each, kind)| Entry {
            onset_s: each.onset_s,
            duration_s: each.duration_s,
            text: &each.text,
            kind,
            line: 0,
        })
        .collect();
    let (spans, notes) = reader.separate(&entries)?;
    if spans.is_empty() {
        refuse!("none of its annotations is a stage, such as \"Sleep stage W\"");
    }
    let mut parsed = Parsed::new("EDF+ annotations", Body::timed(flagged(spans, &flags)));
    parsed.starts = Vec::from_iter(edf.start());
    if edf.has_signals() {
        parsed.recorded_s = Some(edf.duration_s());
        if !notes.is_empty() {
            parsed.explanation.push(format!(
                "Left out: {}, which the recording shows itself.",
                counted(notes.len(), "other annotation")
            ));
        }
    } else {
        parsed.notes = notes;
    }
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
        if !is_used_up {
            parts.push(rest);
        }
    }
    parts
}
