//! LabChart's MATLAB export: `data` has every block of every channel end to end, and other arrays, with a row for
//! each channel and a column for each block, say where.

use std::ops::Range;
use std::path::Path;

use dormouse_core::Recording;

use super::matlab_extras::from_datenum;
use super::spool::{Spool, into_recording};
use super::timebase::{Sampling, Stretch, check_given_rate};
use crate::error::{Fault, refuse};
use crate::labels::known_unit;
use crate::limits;
use crate::mat::{self, Inventory};

const DAY_S: f64 = 86_400.0;

pub(super) fn is_export(inventory: &Inventory) -> bool {
    ["data", "datastart", "dataend", "samplerate"].iter().all(|name| inventory.get(name).is_some())
}

/// One block of one channel.
struct Piece {
    /// In `data`.
    values: Range<u64>,
    spool: usize,
    offset: f64,
    scale: f64,
}

pub(super) fn read(path: &Path, inventory: &Inventory, rate_hz: Option<f64>) -> Result<Recording, Fault> {
    let values = |name| inventory.get(name).map_or(&[][..], |variable| &variable.head);
    let [starts, ends, rates_hz, days] = ["datastart", "dataend", "samplerate", "blocktimes"].map(values);
    let titles = inventory.texts("titles");
    let shape = inventory.get("datastart").map_or((0, 0), |own| (own.rows as usize, own.len() as usize));
    let channels = if titles.is_empty() { shape.0 } else { titles.len() };
    limits::check_channels(channels)?;
    let length = inventory.get("data").map_or(0, |data| data.len()) as f64;
    let is_whole =
        channels > 0 && starts.len() == shape.1 && starts.len() == ends.len() && starts.len() % channels == 0;
    if !is_whole
        || rates_hz.is_empty()
        || !starts.iter().zip(ends).all(|(&start, &end)| start < 1.0 || start <= end && end <= length)
    {
        refuse!("it looks like a LabChart export, but datastart and dataend do not fit its data");
    }
    let blocks = starts.len() / channels;
    let rate_at = |place: usize| rates_hz[place % rates_hz.len()];
    let mut repairs = Vec::new();
    let mut onsets_s: Vec<f64> = days.iter().map(|day| (day - days[0]) * DAY_S).collect();
    if onsets_s.len() != blocks {
        let length_s = |block: usize| {
            let filled = (block * channels..(block + 1) * channels).filter(|&place| starts[place] >= 1.0);
            filled.map(|place| (ends[place] - starts[place] + 1.0) / rate_at(place)).fold(0.0, f64::max)
        };
        onsets_s = (0..blocks)
            .scan(0.0, |sum_s, block| Some(std::mem::replace(sum_s, *sum_s + length_s(block))))
            .collect();
        repairs.extend(
            (blocks > 1)
                .then(|| format!("Its {blocks} blocks have no times, and are taken to follow each other.")),
        );
    }

    let (mut spools, mut samplings, mut pieces) = (Vec::new(), Vec::new(), Vec::new());
    let units = inventory.texts("unittext");
    for channel in 0..channels {
        let label = titles.get(channel).cloned().unwrap_or_else(|| format!("Channel {}", channel + 1));
        // An empty block starts at -1.
        let places: Vec<usize> = (0..blocks)
            .map(|block| block * channels + channel)
            .filter(|&place| starts[place] >= 1.0)
            .collect();
        let Some(&first) = places.first() else {
            repairs.push(format!("Channel \"{label}\" has no samples, and is left out."));
            continue;
        };
        let unit_at = |place: usize| units.get((*values("unittextmap").get(place)? as usize).checked_sub(1)?);
        if places.iter().any(|&place| rate_at(place) != rate_at(first) || unit_at(place) != unit_at(first)) {
            refuse!(
                "channel \"{label}\" changes its rate or its unit between blocks; export the blocks apart"
            );
        }
        let mut sampling = Sampling { stretches: Vec::new(), ..Sampling::even(rate_at(first)) };
        let mut first_row = 0;
        for place in places {
            let scaling = |name| values(name).get(place).copied();
            let piece = Piece {
                values: starts[place] as u64 - 1..ends[place] as u64,
                spool: spools.len(),
                offset: scaling("scaleoffset").unwrap_or(0.0),
                scale: scaling("scaleunits").unwrap_or(1.0),
            };
            sampling.stretches.push(Stretch { onset_s: onsets_s[place / channels], first_row });
            first_row += piece.values.end - piece.values.start;
            pieces.push(piece);
        }
        spools.push(Spool::new(&label, &unit_at(first).map(|unit| known_unit(unit)).unwrap_or_default())?);
        samplings.push(sampling);
    }
    let Some(main) = samplings.iter().find(|own| Some(own.rate_hz) == rate_hz).or(samplings.first()) else {
        refuse!("none of its channels has samples")
    };
    repairs.extend(check_given_rate(main.rate_hz, rate_hz, "the file")?);
    spool_pieces(path, pieces, &mut spools)?;
    let mut recording = into_recording(path, spools.into_iter().zip(&samplings).collect(), repairs)?;
    recording.start = days.first().and_then(|&day| from_datenum(day));
    Ok(recording)
}

fn spool_pieces(path: &Path, mut pieces: Vec<Piece>, spools: &mut [Spool]) -> Result<(), Fault> {
    let keeps_order = pieces
        .windows(2)
        .all(|pair| pair[0].spool != pair[1].spool || pair[0].values.start < pair[1].values.start);
    pieces.sort_by_key(|piece| piece.values.start);
    if !keeps_order || pieces.windows(2).any(|pair| pair[0].values.end > pair[1].values.start) {
        refuse!("it looks like a LabChart export, but its blocks overlap or are out of order");
    }
    mat::for_each_array(path, &mut |mut array| {
        if array.variable.path != "data" {
            return Ok(true);
        }
        let mut rest = &pieces[..];
        let mut index = 0;
        array.read(u64::MAX, |value| {
            if let Some(piece) = rest.first().filter(|piece| piece.values.contains(&index)) {
                spools[piece.spool].push((value + piece.offset) * piece.scale)?;
                rest = &rest[usize::from(index + 1 == piece.values.end)..];
            }
            index += 1;
            Ok(())
        })?;
        Ok(false)
    })
}
