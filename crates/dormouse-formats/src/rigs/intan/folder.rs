//! Intan's two layouts in which `info.rhd` is only the header: a `.dat` file for each signal type, or for each channel.

use std::path::Path;

use super::header::{Header, Listed, SignalType};
use super::{DigitalWord, Signals, read_stamps};
use crate::bytes::Encoding;
use crate::disk;
use crate::error::{Fault, refuse};
use crate::rigs::stored::{Layout, StoredChannel, whole_count};
use crate::text::listing;

/// The file that all channels of a type share, and how each one's own file begins.
fn file_names(signal_type: SignalType) -> Option<(&'static str, &'static str)> {
    match signal_type {
        SignalType::Amplifier => Some(("amplifier.dat", "amp")),
        SignalType::BoardAdc => Some(("analogin.dat", "board")),
        SignalType::DigitalIn => Some(("digitalin.dat", "board")),
        SignalType::DigitalOut => Some(("digitalout.dat", "board")),
        SignalType::AuxInput | SignalType::SupplyVoltage | SignalType::Temperature => None,
    }
}

pub(super) fn read(path: &Path, header: &Header, repairs: &mut Vec<String>) -> Result<Signals, Fault> {
    let time = path.with_file_name("time.dat");
    let Some((times, length)) = disk::open(&time).ok().filter(|(_, length)| *length >= 4) else {
        refuse!("it is an Intan header without samples, and no time.dat is beside it; copy the whole folder")
    };
    let samples = whole_count(&time, length, 4, repairs);
    let stamped = read_stamps(&times, samples, 1, |sample| 4 * sample)?;
    repairs.extend(stamped.remark());
    let mut signals = Signals::default();
    let mut left_out = Vec::new();
    for group in header.channels.chunk_by(|a, b| a.signal_type == b.signal_type) {
        for (index, listed) in (0..).zip(group) {
            let Listed { name, native_name, signal_type, .. } = listed;
            let files = file_names(*signal_type).into_iter().flat_map(|(shared, prefix)| {
                [
                    (path.with_file_name(shared), true),
                    (path.with_file_name(format!("{prefix}-{native_name}.dat")), false),
                ]
            });
            let Some((file, is_shared)) = { files }.find(|(file, _)| file.is_file()) else {
                left_out.push(name.clone());
                continue;
            };
            let is_interleaved = is_shared && !listed.is_digital();
            let step = if is_interleaved { 2 * group.len() as u64 } else { 2 };
            let stored = std::fs::metadata(&file)?.len() / step;
            let remark =
                format!("{} and time.dat differ in length, and the shorter decides.", disk::file_name(&file));
            if stored != samples && !repairs.contains(&remark) {
                repairs.push(remark);
            }
            let (_, unit, gain, zero) = header.scale(*signal_type);
            // Here the amplifier's samples have a sign, and so no offset.
            let is_signed = *signal_type == SignalType::Amplifier;
            let channel = StoredChannel {
                label: name.clone(),
                unit: unit.to_owned(),
                rate_hz: header.sample_rate,
                file,
                layout: Layout::Even { first: if is_interleaved { 2 * index } else { 0 }, step },
                encoding: if is_signed { Encoding::I16 } else { Encoding::U16 },
                gain,
                offset: if is_signed { 0.0 } else { -zero * gain },
                runs: stamped.runs.iter().filter_map(|run| run.before(stored)).collect(),
            };
            if listed.is_digital() {
                let bit = if is_shared { listed.bit() } else { 1 };
                signals.digital.push(DigitalWord { words: channel, lines: vec![(name.clone(), bit)] });
            } else {
                signals.channels.push(channel);
            }
        }
    }
    if !left_out.is_empty() {
        repairs.push(format!("Left out for having no file, or for being auxiliary: {}.", listing(left_out)));
    }
    Ok(signals)
}
