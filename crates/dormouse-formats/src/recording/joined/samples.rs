//! The parts as one recording.

use std::collections::VecDeque;
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError};

use dormouse_core::{Body, Channel, Gap, ReadError, Recording, SampleSource};

use super::{Joined, Match, match_channels, open_part, shifted};
use crate::error::{Fault, refuse};
use crate::{disk, limits};

/// A system lets a program have about a thousand files open, and a rig can write that many in a day.
const MAX_OPEN_PARTS: usize = 64;

struct Placed {
    path: PathBuf,
    onset_s: f64,
    end_s: f64,
    matches: Vec<Match>,
}

struct Parts {
    name: String,
    rates_hz: Vec<f64>,
    given_rate_hz: Option<f64>,
    placed: Vec<Placed>,
    /// By their index, the latest last.
    open: Mutex<VecDeque<(usize, Body)>>,
}

impl Parts {
    fn keep_open(&self, index: usize, body: Body) {
        let mut open = self.open.lock().unwrap_or_else(PoisonError::into_inner);
        if open.len() == MAX_OPEN_PARTS {
            open.pop_front();
        }
        open.push_back((index, body));
    }

    fn body(&self, index: usize) -> Result<Body, ReadError> {
        let open = self.open.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some((_, body)) = open.iter().find(|(own, _)| *own == index) {
            return Ok(body.clone());
        }
        drop(open);
        let part = open_part(&self.placed[index].path, self.given_rate_hz);
        let body = part.map_err(|fault| ReadError(format!("{}: {fault}", self.name)))?.body;
        self.keep_open(index, body.clone());
        Ok(body)
    }
}

impl SampleSource for Parts {
    fn read(&self, channel: usize, samples: Range<u64>, out: &mut Vec<f32>) -> Result<(), ReadError> {
        let Some(&rate_hz) = self.rates_hz.get(channel) else {
            return Err(ReadError(format!("{}: there is no channel {}", self.name, channel + 1)));
        };
        out.clear();
        out.resize(samples.end.saturating_sub(samples.start) as usize, f32::NAN);
        let sample_at = |time_s: f64| (time_s * rate_hz).round() as u64;
        let first = self.placed.partition_point(|part| sample_at(part.end_s) <= samples.start);
        let mut own = Vec::new();
        for (index, part) in self.placed.iter().enumerate().skip(first) {
            let origin = sample_at(part.onset_s);
            if origin >= samples.end {
                break;
            }
            let wanted = samples.start.max(origin)..samples.end.min(sample_at(part.end_s));
            let Match { channel, factor } = part.matches[channel];
            if !wanted.is_empty()
                && let Body::Signals(source) = self.body(index)?
            {
                source.read(channel, wanted.start - origin..wanted.end - origin, &mut own)?;
                for (sample, value) in out[(wanted.start - samples.start) as usize..].iter_mut().zip(&own) {
                    *sample = value * factor;
                }
            }
        }
        Ok(())
    }
}

impl Joined {
    pub(crate) fn open(&self, path: &Path) -> Result<Recording, Fault> {
        let name = disk::file_name(path);
        let mut parts = Parts {
            name: name.clone(),
            rates_hz: Vec::new(),
            given_rate_hz: self.rate_hz,
            placed: Vec::new(),
            open: Mutex::default(),
        };
        let no_samples = Body::Signals(Arc::new(dormouse_core::MemorySamples(Vec::new())));
        let mut whole = Recording::new(name, 0.0, Vec::new(), no_samples);
        // Each remark with the parts that make it.
        let mut repairs: Vec<(String, Vec<String>)> = Vec::new();
        for (index, listed) in self.parts.iter().enumerate() {
            let part = open_part(&listed.path, self.rate_hz)?;
            let part_name = disk::file_name(&listed.path);
            if self.by_time && part.start != listed.start {
                refuse!(
                    "its part {part_name} has another start time than when it was joined; join the parts again"
                );
            } else if listed.onset_s < whole.duration_s - 1e-6 {
                refuse!("the part before {part_name} has grown, and now overlaps it; join the parts again");
            }
            if index == 0 {
                whole.start = part.start;
                whole.channels =
                    part.channels.iter().map(|own| Channel { stored_samples: 0, ..own.clone() }).collect();
            }
            let matches = match_channels(&whole.channels, &part)
                .map_err(|why| Fault::new(format_args!("its part {part_name} {why}")))?;
            add_part(&mut whole, &part, listed.onset_s, &matches);
            for repair in part.repairs {
                match repairs.iter_mut().find(|(known, _)| *known == repair) {
                    Some((_, names)) => names.push(part_name.clone()),
                    None => repairs.push((repair, vec![part_name.clone()])),
                }
            }
            let path = listed.path.clone();
            parts.placed.push(Placed { path, onset_s: listed.onset_s, end_s: whole.duration_s, matches });
            parts.keep_open(index, part.body);
        }
        limits::check_duration(whole.duration_s)?;
        whole.repairs = repairs
            .into_iter()
            .map(|(repair, names)| format!("{}: {repair}", crate::text::listing(names)))
            .collect();
        parts.rates_hz = whole.channels.iter().map(|channel| channel.rate_hz).collect();
        whole.body = Body::Signals(Arc::new(parts));
        Ok(whole)
    }
}

fn add_part(whole: &mut Recording, part: &Recording, onset_s: f64, matches: &[Match]) {
    for (channel, own) in whole.channels.iter_mut().zip(matches) {
        let Channel { stored_samples, limits, usable, .. } = part.channels[own.channel];
        channel.stored_samples += stored_samples;
        channel.usable |= usable;
        if channel.limits != limits || own.factor != 1.0 {
            channel.limits = None;
        }
    }
    if onset_s > whole.duration_s + 1e-6 {
        whole.gaps.push(Gap { onset_s: whole.duration_s, duration_s: onset_s - whole.duration_s });
    }
    whole.gaps.extend(part.gaps.iter().map(|gap| Gap { onset_s: gap.onset_s + onset_s, ..*gap }));
    whole.annotations.extend(shifted(part.annotations.clone(), onset_s));
    whole.simulated |= part.simulated;
    whole.duration_s = onset_s + part.duration_s;
}
