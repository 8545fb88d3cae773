//! Signals in a MATLAB file: vectors and matrices, also within structs, with whatever stands beside them to give
//! their names and rates.

use std::path::{Path, PathBuf};

use dormouse_core::Recording;

use super::matlab_rates::{Signal, share_rates};
use super::spool::{Spool, into_recording};
use super::timebase::{Sampling, Timebase};
use super::{eeglab, labchart, matlab_extras};
use crate::error::{Fault, refuse};
use crate::labels::known_unit;
use crate::mat::{self, Inventory, Variable};
use crate::scores::holds_stages;
use crate::text::{column_key, listing};
use crate::{disk, limits};

/// Shorter vectors are settings, not signals.
const MIN_SAMPLES: u64 = 100;
const RATES: &[&str] = &[
    "fs",
    "sf",
    "sr",
    "srate",
    "sfreq",
    "fsample",
    "samplerate",
    "samplingrate",
    "samplingfrequency",
    "samplingfreq",
    "samplefreq",
    "rate",
];
const INTERVALS: &[&str] = &["interval", "dt", "sampleinterval", "samplinginterval"];
const TIMES: &[&str] =
    &["t", "ts", "time", "times", "timestamp", "timestamps", "tvec", "timevec", "timevector", "timeaxis"];
const LABELS: &[&str] = &[
    "title",
    "titles",
    "channels",
    "channelnames",
    "channel_names",
    "ch_names",
    "chan_names",
    "label",
    "labels",
    "name",
    "names",
];
/// Fields that are better known by the name of their struct.
const PLAIN_NAMES: &[&str] = &["values", "data", "signal", "samples"];

/// Whether `name` is one of `words`, alone or with the signal's name before or after it.
fn is_called(name: &str, words: &[&str], signal: &str) -> bool {
    let (name, signal) = (column_key(name), column_key(signal));
    let rests = [name.strip_prefix(&signal), name.strip_suffix(&signal)];
    rests.into_iter().flatten().any(|rest| {
        words.contains(&rest) || rest.strip_suffix("hz").is_some_and(|rest| words.contains(&rest))
    })
}

fn is_time(variable: &Variable) -> bool {
    let mut words = variable.name().split(['_', '{']);
    TIMES.contains(&&*column_key(variable.name()))
        || words.any(|word| word.len() != 2 && TIMES.contains(&&*word.to_lowercase()))
}

fn is_signal(variable: &Variable) -> bool {
    let channels = variable.rows.min(variable.columns);
    samples_of(variable) >= MIN_SAMPLES
        && (1..=limits::CHANNELS as u64).contains(&channels)
        && !is_time(variable)
        && !holds_stages(variable)
}

fn samples_of(variable: &Variable) -> u64 {
    variable.rows.max(variable.columns)
}

pub(super) fn has_signal(path: &Path) -> bool {
    let mut found = false;
    let read = mat::for_each_array(path, &mut |array| {
        // EEGLAB can keep its samples in another file.
        found = !array.is_text && is_signal(&array.variable) || array.variable.name() == "nbchan";
        Ok(!found)
    });
    read.is_ok() && found
}

/// An EMG file counts as a part of its EEG file.
pub(super) fn is_recording(path: &Path) -> bool {
    has_signal(path) && sibling(path, "EMG", "EEG").is_none()
}

/// AccuSleep keeps the EEG and the EMG in two files, whose names differ in just those letters.
fn sibling(path: &Path, own: &str, other: &str) -> Option<PathBuf> {
    let name = disk::file_name(path);
    let swapped = name.replace(own, other).replace(&own.to_lowercase(), &other.to_lowercase());
    Some(path.with_file_name(&swapped)).filter(|sibling| swapped != name && sibling.is_file())
}

pub(super) fn read(path: &Path, rate_hz: Option<f64>) -> Result<Recording, Fault> {
    let inventory = Inventory::of(path)?;
    if labchart::is_export(&inventory) {
        return labchart::read(path, &inventory, rate_hz);
    } else if let Some(dataset) = eeglab::Dataset::find(&inventory) {
        return dataset.read(path);
    }
    let mut repairs = Vec::from_iter(left_out(&inventory));
    let mut signals = read_signals(path, &inventory, rate_hz, &mut repairs)?;
    if let (1, Some(emg)) = (signals.len(), sibling(path, "EEG", "EMG")) {
        let shared_hz = rate_hz.or(signals[0].sampling.as_ref().map(|own| own.rate_hz));
        match Inventory::of(&emg)
            .and_then(|inventory| read_signals(&emg, &inventory, shared_hz, &mut repairs))
        {
            Ok(more) => signals.extend(more),
            Err(fault) => repairs.push(format!("{} is left out: {fault}.", disk::file_name(&emg))),
        }
    }
    let (spools, samplings): (Vec<Spool>, Vec<Sampling>) =
        share_rates(signals, rate_hz, &mut repairs)?.into_iter().unzip();
    repairs.extend(samplings.iter().flat_map(|sampling| sampling.remarks.iter().cloned()));
    repairs.dedup();
    let mut recording = into_recording(path, spools.into_iter().zip(&samplings).collect(), repairs)?;
    let origin_s = origin_s(&sources(&inventory));
    let lead_in = chrono::TimeDelta::milliseconds((origin_s * 1e3) as i64);
    recording.start = matlab_extras::start(&inventory).and_then(|start| start.checked_add_signed(lead_in));
    recording.annotations = matlab_extras::events(path, &inventory, origin_s)?;
    Ok(recording)
}

/// Names what might be taken for a signal, and is not read as one.
fn left_out(inventory: &Inventory) -> Option<String> {
    let is_large = |variable: &Variable| variable.rows.min(variable.columns) > limits::CHANNELS as u64;
    let unread = inventory.numbers().filter(|variable| !variable.is_readable || is_large(variable));
    let names: Vec<String> = unread.map(|variable| variable.path.clone()).collect();
    (!names.is_empty())
        .then(|| format!("Left out for being no vector, and no matrix of channels: {}.", listing(names)))
}

fn path_beside(variable: &Variable, name: &str) -> String {
    if variable.parent().is_empty() { name.to_owned() } else { format!("{}.{name}", variable.parent()) }
}

/// What the file says of one array of samples.
struct Source<'a> {
    variable: &'a Variable,
    inventory: &'a Inventory,
}

impl<'a> Source<'a> {
    fn channels(&self) -> usize {
        self.variable.rows.min(self.variable.columns) as usize
    }

    fn name(&self) -> &str {
        let (name, parent) = (self.variable.name(), self.variable.parent());
        if PLAIN_NAMES.contains(&name) && !parent.is_empty() {
            parent.rsplit('.').next().unwrap_or(parent)
        } else {
            name
        }
    }

    /// The nearest variable with one of these names that suits: one that is named for this signal, or else one for all.
    fn find(&self, words: &[&str], suits: impl Fn(&Variable) -> bool) -> Option<&'a Variable> {
        let is_around = |other: &&Variable| {
            other.parent().is_empty() || self.variable.path.starts_with(&format!("{}.", other.parent()))
        };
        let around = self.inventory.numbers().filter(is_around).filter(|other| suits(other));
        let kind = self.name().trim_end_matches(|c: char| c.is_ascii_digit() || c == '_');
        let named = |signal| {
            around
                .clone()
                .filter(|other| is_called(other.name(), words, signal))
                .max_by_key(|other| other.parent().len())
        };
        named(self.name()).or_else(|| named(kind)).or_else(|| named(""))
    }

    fn texts(&self, names: &[&str], count: impl Fn(usize) -> bool) -> Option<Vec<String>> {
        names
            .iter()
            .map(|name| self.inventory.texts(&path_beside(self.variable, name)))
            .find(|texts| count(texts.len()))
    }

    /// For a vector in a cell array: its entry in a list that has one for each cell.
    fn of_cell(&self, names: &[&str]) -> Option<String> {
        let (array, number) = self.variable.path.strip_suffix('}')?.rsplit_once('{')?;
        let cells =
            self.inventory.all().filter(|other| other.path.starts_with(&format!("{array}{{"))).count();
        let texts = self.texts(names, |count| count == cells && self.channels() == 1)?;
        texts.into_iter().nth(number.parse::<usize>().ok()?.checked_sub(1)?)
    }

    fn unit(&self, channel: usize) -> String {
        const UNITS: &[&str] = &["units", "unit"];
        let listed = self.texts(UNITS, |count| count == 1 || count == self.channels());
        let own = listed.and_then(|units| units.get(channel).or(units.first()).cloned());
        known_unit(&own.or_else(|| self.of_cell(UNITS)).unwrap_or_default())
    }

    /// A list of names is this array's only if no other signal stands beside it.
    fn labels(&self) -> Vec<String> {
        let is_alone = self
            .inventory
            .numbers()
            .filter(|other| is_signal(other) && other.parent() == self.variable.parent())
            .count()
            == 1;
        let is_plain = self.channels() > 1 || PLAIN_NAMES.contains(&self.variable.name());
        if let Some(label) = self.of_cell(LABELS) {
            return vec![label];
        }
        match self.texts(LABELS, |count| count == self.channels()) {
            Some(labels) if is_alone && is_plain => labels,
            _ if self.channels() == 1 => vec![self.name().to_owned()],
            _ => (1..=self.channels()).map(|number| format!("{} {number}", self.name())).collect(),
        }
    }

    fn rate_hz(&self, channel: usize) -> Option<f64> {
        // A list of rates goes with the rows of a matrix, or with a list of the signals' names.
        let names = self.texts(LABELS, |count| count > 0).unwrap_or_default();
        let place = names.iter().position(|name| name == self.name());
        let value = |variable: &Variable| match variable.head[..] {
            [first, ..] if variable.head.iter().all(|&other| other == first) => Some(first),
            _ if self.channels() > 1 && variable.head.len() == self.channels() => {
                Some(variable.head[channel])
            }
            _ => variable.head.get(place?).copied(),
        };
        let stated = |words| {
            self.find(words, |other| other.len() < MIN_SAMPLES && value(other).is_some()).and_then(value)
        };
        stated(RATES).or_else(|| Some((1e6 / stated(INTERVALS)?).round() / 1e6))
    }

    fn times(&self) -> Option<&'a Variable> {
        let suits = |other: &Variable| other.is_vector() && other.len() == samples_of(self.variable);
        self.find(TIMES, suits).or_else(|| {
            self.inventory
                .numbers()
                .find(|other| is_time(other) && suits(other) && other.parent() == self.variable.parent())
        })
    }

    /// Spike2 says when each of its channels begins.
    fn start_s(&self) -> Option<f64> {
        let beside = |name| self.inventory.get(&path_beside(self.variable, name))?.head.first().copied();
        beside("interval").and(beside("start")).filter(|start_s| (0.0..limits::DURATION_S).contains(start_s))
    }

    /// Spike2 stores whole numbers with a scale and an offset.
    fn scale(&self) -> (f64, f64) {
        let beside = |name| {
            self.inventory
                .get(&path_beside(self.variable, name))
                .filter(|own| own.len() == 1)?
                .head
                .first()
                .copied()
        };
        match beside("scale") {
            Some(scale) if self.variable.is_integer => (scale, beside("offset").unwrap_or(0.0)),
            _ => (1.0, 0.0),
        }
    }

    /// Whether the first channel of a matrix only rises, as its times would.
    fn starts_with_times(&self) -> bool {
        let step = if self.variable.rows > self.variable.columns { 1 } else { self.channels() };
        let first: Vec<f64> =
            self.variable.head.iter().copied().step_by(step).take(MIN_SAMPLES as usize).collect();
        self.channels() > 1
            && first.len() > 20
            && first.is_sorted_by(|a, b| a < b)
            && first[1] - first[0] < 0.1
    }
}

fn sources(inventory: &Inventory) -> Vec<Source<'_>> {
    let signals =
        inventory.numbers().filter(|own| is_signal(own) && !matlab_extras::is_of_events(inventory, own));
    signals.map(|variable| Source { variable, inventory }).collect()
}

/// When the earliest signal begins, on the file's own clock.
fn origin_s(sources: &[Source<'_>]) -> f64 {
    sources.iter().filter_map(Source::start_s).reduce(f64::min).unwrap_or(0.0)
}

fn read_signals(
    path: &Path,
    inventory: &Inventory,
    rate_hz: Option<f64>,
    repairs: &mut Vec<String>,
) -> Result<Vec<Signal>, Fault> {
    let sources = sources(inventory);
    let origin_s = origin_s(&sources);
    if sources.is_empty() {
        let left_out = left_out(inventory).map(|text| format!(". {text}")).unwrap_or_default();
        refuse!("it holds no vector of samples, such as EEG or EMG{}", left_out.trim_end_matches('.'));
    }
    limits::check_channels(sources.iter().map(Source::channels).sum())?;
    if sources
        .iter()
        .all(|source| source.rate_hz(0).is_none() && source.times().is_none() && !source.starts_with_times())
    {
        Sampling::given(rate_hz)?;
    }
    let mut spools: Vec<Vec<Spool>> = Vec::new();
    for source in &sources {
        let spool = |(channel, label): (usize, &String)| Spool::new(label, &source.unit(channel));
        spools.push(source.labels().iter().enumerate().map(spool).collect::<Result<_, _>>()?);
    }
    let times: Vec<Option<&Variable>> = sources.iter().map(Source::times).collect();
    let mut timebases: Vec<Timebase> = sources.iter().map(|_| Timebase::default()).collect();
    mat::for_each_array(path, &mut |mut array| {
        let own = array.variable.path.clone();
        let timed: Vec<usize> =
            (0..sources.len()).filter(|&index| times[index].is_some_and(|times| times.path == own)).collect();
        if let Some(index) = sources.iter().position(|source| source.variable.path == own) {
            let has_own_times = times[index].is_none() && sources[index].starts_with_times();
            spool_array(
                &mut array,
                &sources[index],
                &mut spools[index],
                has_own_times.then_some(&mut timebases[index]),
            )?;
        } else if !timed.is_empty() {
            array.read(u64::MAX, |time| {
                timed.iter().for_each(|&index| timebases[index].push(time));
                Ok(())
            })?;
        }
        Ok(true)
    })?;

    let mut signals = Vec::new();
    for (((source, spools), times), timebase) in sources.iter().zip(spools).zip(times).zip(timebases) {
        let has_own_times = times.is_none() && source.starts_with_times();
        let name = times
            .map_or(format!("the first channel of {}", source.variable.path), |times| times.path.clone());
        let timed = (times.is_some() || has_own_times)
            .then(|| timebase.finish(None, source.rate_hz(0).or(rate_hz), &name))
            .transpose()?;
        if has_own_times {
            repairs.push(format!("The times are taken from {name}, which only rises."));
        }
        for (channel, spool) in spools.into_iter().enumerate().skip(usize::from(has_own_times)) {
            let late_s = source.start_s().map_or(0.0, |start_s| start_s - origin_s);
            let sampling =
                timed.clone().or(source.rate_hz(channel).map(|rate_hz| Sampling::late(late_s, rate_hz)));
            signals.push(Signal { spool, samples: samples_of(source.variable), sampling });
        }
    }
    Ok(signals)
}

fn spool_array(
    array: &mut mat::Array<'_>,
    source: &Source<'_>,
    spools: &mut [Spool],
    mut timebase: Option<&mut Timebase>,
) -> Result<(), Fault> {
    let (scale, offset) = source.scale();
    let Variable { rows, columns, .. } = *source.variable;
    let mut index = 0;
    array.read(rows * columns, |value| {
        // MATLAB stores a matrix column by column.
        let channel = (if rows > columns { index / rows } else { index % rows }) as usize;
        index += 1;
        if let (0, Some(timebase)) = (channel, &mut timebase) {
            timebase.push(value);
        }
        spools[channel].push(value * scale + offset)
    })
}
