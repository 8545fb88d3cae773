//! A copy of a recording with other annotations. Its samples are copied bit for bit.

use std::io::{self, Write};

use chrono::NaiveDate;
use dormouse_core::{Annotation, Progress};

use super::header::Signal;
use super::write::Layout;
use super::{COPY, Edf, SIMULATED};
use crate::disk;

impl Edf {
    pub(crate) fn write_copy(
        &self,
        out: &mut dyn Write,
        annotations: &[Annotation],
        progress: &Progress,
    ) -> io::Result<()> {
        let header = &self.header;
        let signals: Vec<Signal> =
            header.channels().filter(|signal| signal.per_record > 0).cloned().collect();
        let onsets_s =
            self.timeline.stretches.iter().flat_map(|stretch| {
                (0..stretch.records).map(|record| stretch.onset_s + header.seconds(record))
            });
        let layout = Layout {
            sample_bytes: header.sample_bytes,
            patient: strict_patient(&header.patient),
            investigation: investigation(&header.recording),
            start: self.start(),
            record_s: header.seconds(1),
            onsets_s: onsets_s.collect(),
            signals,
            annotations,
        };
        let mut bytes = vec![0; header.record_bytes as usize];
        layout.write(out, |record, out| {
            progress.advance(record as f32 / header.records as f32).map_err(io::Error::other)?;
            disk::read_at(&self.file, header.position(record as u64), &mut bytes)?;
            layout.signals.iter().try_for_each(|signal| {
                out.write_all(
                    &bytes[signal.offset as usize..][..signal.per_record as usize * header.sample_bytes],
                )
            })
        })
    }
}

/// EDF+ demands a code, a sex, a birthdate and a name. Free text goes after them.
fn strict_patient(patient: &str) -> String {
    let words: Vec<&str> = patient.split_whitespace().collect();
    let is_date = |word: &str| {
        word.len() == 11 && word == word.to_uppercase() && NaiveDate::parse_from_str(word, "%d-%b-%Y").is_ok()
    };
    match words[..] {
        [_, "M" | "F" | "X", born, _, ..] if born == "X" || is_date(born) => words.join(" "),
        _ => format!("X X X X {patient}"),
    }
}

/// The original's three subfields if it has them, our mark, and whatever else the original said.
fn investigation(recording: &str) -> String {
    let words: Vec<&str> = recording.split_whitespace().filter(|&word| word != COPY).collect();
    let (subfields, rest) = match &words[..] {
        ["Startdate", _, rest @ ..] if rest.len() >= 3 => (rest[..3].join(" "), rest[3..].join(" ")),
        _ => ("X X X".to_owned(), words.join(" ")),
    };
    let simulated = if rest.contains(SIMULATED) { SIMULATED } else { "" };
    format!("{subfields} {COPY} {}", format!("{simulated} {}", rest.replace(SIMULATED, "")).trim())
}
