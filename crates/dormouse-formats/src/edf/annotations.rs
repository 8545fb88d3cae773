//! EDF+ time-stamped annotation lists.

use std::fs::File;

use dormouse_core::{Annotation, Progress};

use super::header::Header;
use super::timeline::to_nanoseconds;
use crate::error::{Fault, refuse};
use crate::text::{decode_field, parse_number, short_decimal};
use crate::{disk, limits};

const END_OF_TEXT: u8 = 0x14;
const BEFORE_DURATION: u8 = 0x15;

/// When a record starts, in seconds after the header's start time.
pub(super) fn record_stamp(file: &File, header: &Header, record: u64) -> Result<Option<f64>, Fault> {
    let Some(signal) = header.annotation_signals().next() else { return Ok(None) };
    let mut bytes = vec![0; (signal.per_record as usize * header.sample_bytes).min(64)];
    disk::read_at(file, header.position(record) + signal.offset, &mut bytes)?;
    let mut parts = bytes.split(|&byte| byte == END_OF_TEXT);
    let stamp = parts.next().and_then(parse_times).map(|(onset_s, _)| onset_s);
    // A list that starts with a text is an event. The record's own stamp has an empty one.
    let has_empty_text = parts.next().is_some_and(|text| text.first().is_none_or(|&byte| byte == 0));
    Ok(if has_empty_text { stamp } else { None })
}

pub(super) fn read_all(
    file: &File,
    header: &Header,
    origin_s: f64,
    progress: &Progress,
) -> Result<Vec<Annotation>, Fault> {
    let mut annotations = Vec::new();
    let mut bytes = Vec::new();
    for signal in header.annotation_signals() {
        let length = signal.per_record * header.sample_bytes as u64;
        if length > limits::TEXT_BYTES {
            refuse!(
                "a record has more than {} MB of annotations, which is the limit",
                limits::TEXT_BYTES >> 20
            );
        }
        bytes.resize(length as usize, 0);
        for record in 0..header.records {
            disk::read_at(file, header.position(record) + signal.offset, &mut bytes)?;
            parse_lists(&bytes, origin_s, &mut annotations);
            if annotations.len() > limits::ANNOTATIONS {
                refuse!("it has more than {} annotations, which is the limit", limits::ANNOTATIONS);
            }
            progress.advance(record as f32 / header.records as f32)?;
        }
    }
    annotations.sort_by(|a, b| a.onset_s.total_cmp(&b.onset_s));
    Ok(annotations)
}

fn parse_lists(bytes: &[u8], origin_s: f64, annotations: &mut Vec<Annotation>) {
    for list in bytes.split(|&byte| byte == 0).filter(|list| !list.is_empty()) {
        let mut parts = list.split(|&byte| byte == END_OF_TEXT).peekable();
        let Some(mut times) = parts.next().and_then(parse_times) else { continue };
        while let Some(part) = parts.next() {
            // Some writers leave out the NUL between lists. A "+5" with nothing after it is a text.
            let is_signed = part.starts_with(b"+") || part.starts_with(b"-");
            let has_text_after = parts.peek().is_some_and(|next| !next.is_empty());
            match parse_times(part) {
                Some(next_times) if is_signed && has_text_after => times = next_times,
                _ if part.trim_ascii().is_empty() => {}
                _ => annotations.push(Annotation {
                    onset_s: to_nanoseconds(times.0 - origin_s),
                    duration_s: times.1,
                    text: decode_field(part).trim().to_owned(),
                }),
            }
        }
    }
}

/// An onset and a duration.
fn parse_times(part: &[u8]) -> Option<(f64, f64)> {
    let seconds = |bytes| parse_number(str::from_utf8(bytes).ok()?).filter(|seconds| seconds.abs() < 1e12);
    let mut numbers = part.splitn(2, |&byte| byte == BEFORE_DURATION);
    Some((seconds(numbers.next()?)?, numbers.next().and_then(seconds).unwrap_or(0.0).max(0.0)))
}

/// The list that gives a record its time.
pub(super) fn stamp_list(onset_s: f64) -> Vec<u8> {
    format!("{}\x14\x14\0", signed(onset_s)).into_bytes()
}

pub(super) fn annotation_list(annotation: &Annotation, origin_s: f64) -> Vec<u8> {
    let duration = match annotation.duration_s {
        0.0 => String::new(),
        duration_s => format!("\x15{}", short_decimal(duration_s, 7)),
    };
    let text = annotation.text.replace(char::is_control, " ");
    format!("{}{duration}\x14{text}\x14\0", signed(annotation.onset_s + origin_s)).into_bytes()
}

fn signed(time_s: f64) -> String {
    format!("{}{}", if time_s < 0.0 { '-' } else { '+' }, short_decimal(time_s.abs(), 7))
}
