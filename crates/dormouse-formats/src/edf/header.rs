//! The header, with the faults of other writers repaired.

use std::fs::File;

use chrono::NaiveDateTime;
use dormouse_core::Channel;

use super::start::read_start;
use crate::error::{Fault, refuse};
use crate::labels::{known_unit, unique_labels};
use crate::text::{decode_field, parse_number, quoted};
use crate::{disk, limits};

/// The bytes of the fixed part of the header, and of each signal's part.
pub(super) const BLOCK: usize = 256;
/// The widths of the fixed part's fields, and of a signal's, in their order in the file.
pub(super) const FIXED_FIELDS: [usize; 10] = [8, 80, 80, 8, 8, 8, 44, 8, 8, 4];
pub(super) const SIGNAL_FIELDS: [usize; 10] = [16, 80, 8, 8, 8, 8, 8, 80, 8, 32];

/// The fields of item `index`. A header gives one field for all `count` items, and then the next field.
fn fields(bytes: &[u8], widths: [usize; 10], index: usize, count: usize) -> [String; 10] {
    let mut end = 0;
    widths.map(|width| {
        let start = end + index * width;
        end += count * width;
        text(&bytes[start..start + width])
    })
}

pub(super) struct Header {
    /// Two for EDF, three for BDF.
    pub(super) sample_bytes: usize,
    pub(super) patient: String,
    pub(super) recording: String,
    pub(super) start: Option<NaiveDateTime>,
    pub(super) marked_discontinuous: bool,
    /// The whole records in the file, whatever the header claims.
    pub(super) records: u64,
    /// A whole number, so that times do not drift over days.
    record_ns: f64,
    pub(super) record_bytes: u64,
    pub(super) signals: Vec<Signal>,
}

#[derive(Clone, Default)]
pub(super) struct Signal {
    pub(super) label: String,
    pub(super) transducer: String,
    pub(super) unit: String,
    pub(super) prefiltering: String,
    /// `None` when the header gives no way to scale the samples.
    pub(super) scale: Option<Scale>,
    pub(super) per_record: u64,
    /// Where its samples start within a record, in bytes.
    pub(super) offset: u64,
    pub(super) holds_annotations: bool,
}

/// Two stored values and what they stand for. The physical pair falls when the gain is negative.
#[derive(Clone, Copy)]
pub(super) struct Scale {
    pub(super) physical: [f64; 2],
    pub(super) digital: [f64; 2],
}

impl Scale {
    pub(super) fn gain(self) -> f64 {
        (self.physical[1] - self.physical[0]) / (self.digital[1] - self.digital[0])
    }

    pub(super) fn offset(self) -> f64 {
        self.physical[0] - self.digital[0] * self.gain()
    }

    fn is_usable(self) -> bool {
        self.gain().is_normal() && self.physical.iter().all(|&limit| (limit as f32).is_finite())
    }
}

impl Signal {
    pub(super) fn channel(&self, header: &Header) -> Channel {
        let limits = self.scale.map(|scale| {
            let [a, b] = scale.digital.map(|digital| (digital * scale.gain() + scale.offset()) as f32);
            (a.min(b), a.max(b))
        });
        Channel {
            label: self.label.clone(),
            unit: self.unit.clone(),
            rate_hz: header.rate_hz(self),
            stored_samples: self.per_record * header.records,
            limits,
            usable: self.scale.is_some(),
        }
    }
}

impl Header {
    pub(super) fn read(file: &File, length: u64, repairs: &mut Vec<String>) -> Result<Self, Fault> {
        let mut fixed = [0; BLOCK];
        if length < BLOCK as u64 {
            refuse!("the file ends within its EDF header");
        }
        disk::read_at(file, 0, &mut fixed)?;
        let [_version, patient, recording, startdate, starttime, size, reserved, records, duration, signals] =
            fields(&fixed, FIXED_FIELDS, 0, 1);
        let count = whole_number(&signals, "number of signals")?;
        let header_bytes = (count + 1) * BLOCK as u64;
        if count == 0 {
            refuse!("the header lists no signals");
        } else if count > 9999 || header_bytes > length {
            refuse!("the header lists {count} signals, but the file ends before their descriptions do");
        }
        if parse_number(&size) != Some(header_bytes as f64) {
            repairs.push(format!("The header misstates its own size, which is {header_bytes} bytes."));
        }
        let mut described = vec![0; count as usize * BLOCK];
        disk::read_at(file, BLOCK as u64, &mut described)?;
        let sample_bytes = if fixed[0] == 0xFF { 3 } else { 2 };
        let signals = read_signals(&described, sample_bytes, repairs)?;
        let mut header = Self {
            sample_bytes,
            patient,
            start: read_start(&startdate, &starttime, &recording, repairs),
            recording,
            marked_discontinuous: reserved.to_uppercase().contains("DF+D"),
            records: 0,
            record_ns: (parse_number(&duration).unwrap_or(f64::NAN) * 1e9).round(),
            record_bytes: signals.iter().map(|signal| signal.per_record * sample_bytes as u64).sum(),
            signals,
        };
        header.check_time_base(&duration)?;
        header.count_records(length - header_bytes, parse_number(&records), repairs);
        Ok(header)
    }

    fn check_time_base(&mut self, duration_field: &str) -> Result<(), Fault> {
        if self.record_bytes == 0 {
            refuse!("the header gives its data records no samples");
        } else if self.channels().next().is_none() {
            // Annotations carry their own times.
            self.record_ns = 0.0;
        } else if !self.record_ns.is_finite() || self.record_ns <= 0.0 {
            refuse!("the header gives the duration of a data record as {}", quoted(duration_field));
        }
        let sampled = self.channels().filter(|signal| signal.per_record > 0);
        sampled.map(|signal| self.rate_hz(signal)).try_for_each(limits::check_rate)
    }

    fn count_records(&mut self, data_bytes: u64, claimed: Option<f64>, repairs: &mut Vec<String>) {
        let (records, spare) = (data_bytes / self.record_bytes, data_bytes % self.record_bytes);
        self.records = records;
        match claimed.filter(|&claimed| claimed >= 0.0) {
            Some(claimed) if claimed == records as f64 => {}
            Some(claimed) => repairs.push(format!(
                "The header counts {claimed} data records, but the file holds {records} whole ones, which are used."
            )),
            None => repairs.push(format!(
                "The header does not count its data records; the {records} whole ones in the file are used."
            )),
        }
        if spare > 0 {
            repairs.push(format!("The last {spare} bytes are no whole data record, and are left out."));
        }
    }

    /// The signals that hold samples.
    pub(super) fn channels(&self) -> impl Iterator<Item = &Signal> {
        self.signals.iter().filter(|signal| !signal.holds_annotations)
    }

    pub(super) fn annotation_signals(&self) -> impl Iterator<Item = &Signal> {
        self.signals.iter().filter(|signal| signal.holds_annotations && signal.per_record > 0)
    }

    pub(super) fn rate_hz(&self, signal: &Signal) -> f64 {
        signal.per_record as f64 * 1e9 / self.record_ns
    }

    /// How long this many records last.
    pub(super) fn seconds(&self, records: u64) -> f64 {
        records as f64 * self.record_ns / 1e9
    }

    /// Where a record starts in the file.
    pub(super) fn position(&self, record: u64) -> u64 {
        ((self.signals.len() + 1) * BLOCK) as u64 + record * self.record_bytes
    }
}

fn read_signals(
    described: &[u8],
    sample_bytes: usize,
    repairs: &mut Vec<String>,
) -> Result<Vec<Signal>, Fault> {
    let count = described.len() / BLOCK;
    let mut signals = Vec::new();
    let mut offset = 0;
    for index in 0..count {
        let [label, transducer, physical_dimension, range @ .., prefiltering, samples_per_record, _reserved] =
            fields(described, SIGNAL_FIELDS, index, count);
        let per_record =
            whole_number(&samples_per_record, &format!("number of samples of signal {}", index + 1))?;
        let scale = match range.map(|field| parse_number(&field)) {
            [Some(physical_min), Some(physical_max), Some(digital_min), Some(digital_max)]
                if per_record > 0 =>
            {
                Some(Scale { physical: [physical_min, physical_max], digital: [digital_min, digital_max] })
            }
            _ => None,
        };
        signals.push(Signal {
            holds_annotations: ["edf annotations", "bdf annotations"]
                .contains(&label.to_lowercase().as_str()),
            label,
            transducer,
            unit: known_unit(&physical_dimension),
            prefiltering,
            scale: scale.filter(|scale| scale.is_usable()),
            per_record,
            offset,
        });
        offset += per_record * sample_bytes as u64;
    }
    let mut channels: Vec<&mut Signal> =
        signals.iter_mut().filter(|signal| !signal.holds_annotations).collect();
    limits::check_channels(channels.len())?;
    let labels = unique_labels(channels.iter().map(|signal| signal.label.as_str()), repairs);
    for (signal, label) in channels.iter_mut().zip(labels) {
        if signal.scale.is_none() {
            repairs.push(format!(
                "Channel \"{label}\" is unusable: the header gives it no range or no samples."
            ));
        }
        signal.label = label;
    }
    Ok(signals)
}

/// A field up to any NUL padding, without the spaces around it.
fn text(field: &[u8]) -> String {
    let content = field.split(|&byte| byte == 0).find(|part| !part.is_empty()).unwrap_or_default();
    decode_field(content).replace(char::is_control, " ").trim().to_owned()
}

fn whole_number(field: &str, name: &str) -> Result<u64, Fault> {
    match parse_number(field) {
        Some(number) if (0.0..1e8).contains(&number) && number.fract() == 0.0 => Ok(number as u64),
        _ => refuse!("the header is damaged: it gives the {name} as {}", quoted(field)),
    }
}
