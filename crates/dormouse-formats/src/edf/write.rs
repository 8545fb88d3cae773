//! Writing strict EDF+, a record at a time.

use std::io::{self, Write};
use std::path::Path;

use chrono::{Datelike, NaiveDateTime, Timelike};
use dormouse_core::{Annotation, Body, Channel, Progress, ReadError, Recording, SampleSource};

use super::annotations::{annotation_list, stamp_list};
use super::header::{BLOCK, FIXED_FIELDS, SIGNAL_FIELDS, Scale, Signal};
use super::{SIMULATED, UNKNOWN_START, has_unknown_date};
use crate::disk::write_atomically;
use crate::error::{FileError, Result};
use crate::text::short_decimal;

/// All of a file but its samples.
pub(super) struct Layout<'a> {
    pub(super) sample_bytes: usize,
    pub(super) patient: String,
    /// The recording field after its date: the investigation, the technician and the equipment.
    pub(super) investigation: String,
    pub(super) start: Option<NaiveDateTime>,
    pub(super) record_s: f64,
    /// When each record starts.
    pub(super) onsets_s: Vec<f64>,
    pub(super) signals: Vec<Signal>,
    pub(super) annotations: &'a [Annotation],
}

impl Layout<'_> {
    /// `samples` writes the stored samples of the record with the given index.
    pub(super) fn write(
        &self,
        out: &mut dyn Write,
        mut samples: impl FnMut(usize, &mut dyn Write) -> io::Result<()>,
    ) -> io::Result<()> {
        let origin_s = self.start.map_or(0.0, |start| f64::from(start.nanosecond()) / 1e9);
        let lists: Vec<Vec<u8>> =
            self.annotations.iter().map(|each| annotation_list(each, origin_s)).collect();
        let room = self.annotation_room(&lists);
        out.write_all(&self.header(room))?;
        let mut lists = lists.iter().peekable();
        for (record, onset_s) in self.onsets_s.iter().enumerate() {
            samples(record, out)?;
            let mut bytes = stamp_list(onset_s + origin_s);
            while let Some(list) = lists.next_if(|list| bytes.len() + list.len() <= room) {
                bytes.extend_from_slice(list);
            }
            bytes.resize(room, 0);
            out.write_all(&bytes)?;
        }
        Ok(())
    }

    /// Bytes per record that are sure to hold all lists when each record takes as many as fit.
    fn annotation_room(&self, lists: &[Vec<u8>]) -> usize {
        const LONGEST_STAMP: usize = 20;
        let share = lists.iter().map(Vec::len).sum::<usize>().div_ceil(self.onsets_s.len().max(1));
        let longest = lists.iter().map(Vec::len).max().unwrap_or(0);
        (LONGEST_STAMP + share + longest).next_multiple_of(self.sample_bytes)
    }

    fn header(&self, annotation_room: usize) -> Vec<u8> {
        let is_bdf = self.sample_bytes == 3;
        let kind = if is_bdf { "BDF" } else { "EDF" };
        let has_gaps = self.onsets_s.windows(2).any(|pair| pair[1] - pair[0] > self.record_s + 1e-6);
        let start = self.start.unwrap_or(UNKNOWN_START);
        let date = if has_unknown_date(start) {
            "X".into()
        } else {
            start.format("%d-%b-%Y").to_string().to_uppercase()
        };
        let full_range = full_range(self.sample_bytes);
        let annotations = Signal {
            label: format!("{kind} Annotations"),
            per_record: (annotation_room / self.sample_bytes) as u64,
            ..Signal::default()
        };
        let mut header = if is_bdf { b"\xFFBIOSEMI".to_vec() } else { b"0       ".to_vec() };
        let after_version = [
            self.patient.clone(),
            format!("Startdate {date} {}", self.investigation),
            format!("{}.{:02}", start.format("%d.%m"), start.year() % 100),
            start.format("%H.%M.%S").to_string(),
            ((self.signals.len() + 2) * BLOCK).to_string(),
            format!("{kind}+{}", if has_gaps { 'D' } else { 'C' }),
            self.onsets_s.len().to_string(),
            number_field(self.record_s),
            (self.signals.len() + 1).to_string(),
        ];
        for (text, &width) in after_version.iter().zip(&FIXED_FIELDS[1..]) {
            push_field(&mut header, text, width);
        }
        let described: Vec<[String; 10]> = self
            .signals
            .iter()
            .chain([&annotations])
            .map(|signal| signal_fields(signal, full_range))
            .collect();
        for (field, width) in SIGNAL_FIELDS.into_iter().enumerate() {
            described.iter().for_each(|fields| push_field(&mut header, &fields[field], width));
        }
        header
    }
}

fn full_range(sample_bytes: usize) -> [f64; 2] {
    let half = f64::from(1 << (8 * sample_bytes - 1));
    [-half, half - 1.0]
}

fn signal_fields(signal: &Signal, full_range: [f64; 2]) -> [String; 10] {
    let scale = signal.scale.unwrap_or(Scale { physical: [-1.0, 1.0], digital: full_range });
    [
        signal.label.clone(),
        signal.transducer.clone(),
        signal.unit.clone(),
        number_field(scale.physical[0]),
        number_field(scale.physical[1]),
        number_field(scale.digital[0].round()),
        number_field(scale.digital[1].round()),
        signal.prefiltering.clone(),
        signal.per_record.to_string(),
        String::new(),
    ]
}

/// A header holds printable ASCII only.
fn push_field(header: &mut Vec<u8>, text: &str, width: usize) {
    let ascii = text.chars().map(|letter| match letter {
        ' '..='~' => letter as u8,
        'µ' | 'μ' => b'u',
        _ => b'_',
    });
    header.extend(ascii.chain(std::iter::repeat(b' ')).take(width));
}

/// The spelling of at most eight characters that comes closest to the number.
fn number_field(number: f64) -> String {
    let plain = (0..=7).map(|decimals| short_decimal(number, decimals));
    let short = (0..=7)
        .map(|decimals| short_decimal(number, decimals).replacen("0.", ".", usize::from(number.abs() < 1.0)));
    let scientific = (0..=4).map(|decimals| format!("{number:.decimals$e}"));
    let error = |text: &String| text.parse().map_or(f64::INFINITY, |read: f64| (read - number).abs());
    let fitting = plain.chain(short).chain(scientific).filter(|text| text.len() <= 8);
    fitting.min_by(|a, b| error(a).total_cmp(&error(b))).unwrap_or_default()
}

/// Writes a file of annotations only, which is how EDF+ stores a hypnogram.
pub(crate) fn write_annotations(
    out: &mut dyn Write,
    start: Option<NaiveDateTime>,
    annotations: &[Annotation],
) -> io::Result<()> {
    /// The specification's limit for a data record is 61,440 bytes. The rest is for its stamp and a list's overhang.
    const BYTES_PER_RECORD: usize = 30_000;
    let bytes: usize = annotations.iter().map(|each| annotation_list(each, 0.0).len()).sum();
    let layout = Layout {
        sample_bytes: 2,
        patient: "X X X X".into(),
        investigation: "X X Dormouse".into(),
        start,
        record_s: 0.0,
        onsets_s: vec![0.0; bytes.div_ceil(BYTES_PER_RECORD).max(1)],
        signals: Vec::new(),
        annotations,
    };
    layout.write(out, |_, _| Ok(()))
}

/// Writes a recording as 16-bit EDF+, never holding more than a minute of it.
///
/// Each channel is scaled to its limits, or else to the range of its samples. Records that lie wholly in a
/// gap are left out, and other missing samples become zero.
pub fn write_edf(path: &Path, recording: &Recording, progress: &Progress) -> Result<()> {
    let Body::Signals(source) = &recording.body else {
        return Err(FileError::new(path, "a power table has no samples to write as EDF"));
    };
    let (Some(record_s), true) = (record_duration(recording), recording.duration_s > 0.0) else {
        return Err(FileError::new(
            path,
            "the recording is empty, or its sampling rates fit no EDF data record",
        ));
    };
    let describe = |(index, channel): (usize, &Channel)| {
        let (low, high) = channel.limits.map_or_else(|| sample_range(&**source, index, recording), Ok)?;
        let written = |limit: f32| number_field(limit.into()).parse().unwrap_or(0.0);
        let physical = Some([written(low), written(high)]).filter(|[low, high]| low < high);
        Ok(Signal {
            label: channel.label.clone(),
            unit: channel.unit.clone(),
            scale: Some(Scale {
                physical: physical
                    .unwrap_or([written(low - low.abs() - 1.0), written(high + high.abs() + 1.0)]),
                digital: full_range(2),
            }),
            per_record: (channel.rate_hz * record_s).round() as u64,
            ..Signal::default()
        })
    };
    let signals: Result<Vec<Signal>, ReadError> =
        recording.channels.iter().enumerate().map(describe).collect();
    let in_gap = |onset_s: f64| {
        recording.gaps.iter().any(|gap| {
            gap.onset_s <= onset_s + 1e-6 && onset_s + record_s <= gap.onset_s + gap.duration_s + 1e-6
        })
    };
    let records = (recording.duration_s / record_s - 1e-6).ceil() as u64;
    let layout = Layout {
        sample_bytes: 2,
        patient: if recording.simulated { "X X X Simulated" } else { "X X X X" }.into(),
        investigation: format!("X X {}", if recording.simulated { SIMULATED } else { "Dormouse" }),
        start: recording.start,
        record_s,
        onsets_s: (0..records)
            .map(|record| record as f64 * record_s)
            .filter(|&onset_s| !in_gap(onset_s))
            .collect(),
        signals: signals.map_err(|error| FileError::new(path, error))?,
        annotations: &recording.annotations,
    };
    let mut encoder = Encoder {
        source: &**source,
        layout: &layout,
        held: 0..0,
        samples: vec![Vec::new(); layout.signals.len()],
    };
    write_atomically(path, |out| {
        layout.write(out, |index, out| {
            progress.advance(index as f32 / layout.onsets_s.len() as f32).map_err(io::Error::other)?;
            encoder.write_record((layout.onsets_s[index] / record_s).round() as u64, out)
        })
    })
}

/// A duration in which every channel has whole samples, and if possible of which the recording has a whole number.
fn record_duration(recording: &Recording) -> Option<f64> {
    let is_whole = |number: f64| number > 0.5 && (number - number.round()).abs() < 1e-6;
    let durations = [1.0, 0.5, 0.25, 0.2, 0.1].into_iter().chain((2..=100).map(f64::from));
    let mut fitting = durations
        .filter(|record_s| recording.channels.iter().all(|channel| is_whole(channel.rate_hz * record_s)));
    let exact = fitting.clone().find(|record_s| is_whole(recording.duration_s / record_s));
    exact.or_else(|| fitting.next())
}

fn sample_range(
    source: &dyn SampleSource,
    channel: usize,
    recording: &Recording,
) -> Result<(f32, f32), ReadError> {
    const STEP: u64 = 1 << 16;
    let count = (recording.duration_s * recording.channels[channel].rate_hz).round() as u64;
    let (mut range, mut samples) = ((0.0_f32, 0.0_f32), Vec::new());
    for first in (0..count).step_by(STEP as usize) {
        source.read(channel, first..count.min(first + STEP), &mut samples)?;
        range = samples.iter().fold(range, |(low, high), &sample| (low.min(sample), high.max(sample)));
    }
    Ok(range)
}

/// Turns samples into records, reading a minute ahead.
struct Encoder<'a> {
    source: &'a dyn SampleSource,
    layout: &'a Layout<'a>,
    /// The records whose samples are at hand.
    held: std::ops::Range<u64>,
    samples: Vec<Vec<f32>>,
}

impl Encoder<'_> {
    fn write_record(&mut self, record: u64, out: &mut dyn Write) -> io::Result<()> {
        if !self.held.contains(&record) {
            self.held = record..record + (60.0 / self.layout.record_s).ceil() as u64;
            for (channel, (signal, samples)) in self.layout.signals.iter().zip(&mut self.samples).enumerate()
            {
                let wanted = self.held.start * signal.per_record..self.held.end * signal.per_record;
                self.source.read(channel, wanted, samples).map_err(io::Error::other)?;
            }
        }
        let mut bytes = Vec::new();
        for (signal, samples) in self.layout.signals.iter().zip(&self.samples) {
            let (gain, offset) = signal.scale.map_or((1.0, 0.0), |scale| (scale.gain(), scale.offset()));
            let first = ((record - self.held.start) * signal.per_record) as usize;
            for &sample in &samples[first..first + signal.per_record as usize] {
                let sample = if sample.is_nan() { 0.0 } else { f64::from(sample) };
                bytes.extend_from_slice(&(((sample - offset) / gain).round() as i16).to_le_bytes());
            }
        }
        out.write_all(&bytes)
    }
}
