//! Signals in a MATLAB file: vectors and matrices, also within structs, with whatever stands beside them to give
//! their names and rates.

use std::path::{Path, PathBuf};

use dormouse_core::Recording;

use super::labchart;
use super::spool::{Spool, into_recording};
use super::timebase::{Sampling, Timebase, check_given_rate};
use crate::error::{Fault, refuse};
use crate::labels::known_unit;
use crate::mat::{self, Inventory, Variable};
use crate::scores::holds_stages;
use crate::text::{Stamp, column_key, listing};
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
        found = !array.is_text && is_signal(&array.variable);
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

/// A decoded channel, and when its samples were taken if the file says.
struct Signal {
    spool: Spool,
    samples: u64,
    sampling: Option<Sampling>,
}

pub(super) fn read(path: &Path, rate_hz: Option<f64>) -> Result<Recording, Fault> {
    let inventory = Inventory::of(path)?;
    if labchart::is_export(&inventory) {
        return labchart::read(path, &inventory, rate_hz);
    }
    let mut repairs = Vec::new();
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
    // MiSleep keeps the start as text beside the signals.
    let beside =
        inventory.numbers().find(|variable| is_signal(variable)).map(|signal| path_beside(signal, "time"));
    let start = beside.and_then(|path| Stamp::parse(inventory.texts(&path).first()?));
    recording.start =
        start.and_then(|start| <[_; 1]>::try_from(start.readings(None)).ok()).map(|[start]| start);
    Ok(recording)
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

    /// A list of names is this array's only if no other signal stands beside it.
    fn labels(&self) -> Vec<String> {
        let is_alone = self
            .inventory
            .numbers()
            .filter(|other| is_signal(other) && other.parent() == self.variable.parent())
            .count()
            == 1;
        let is_plain = self.channels() > 1 || PLAIN_NAMES.contains(&self.variable.name());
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

fn read_signals(
    path: &Path,
    inventory: &Inventory,
    rate_hz: Option<f64>,
    repairs: &mut Vec<String>,
) -> Result<Vec<Signal>, Fault> {
    let sources: Vec<Source<'_>> = inventory
        .numbers()
        .filter(|variable| is_signal(variable))
        .map(|variable| Source { variable, inventory })
        .collect();
    if sources.is_empty() {
        refuse!("it holds no vector of samples, such as EEG or EMG");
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
        let unit = source
            .texts(&["units", "unit"], |count| count == 1)
            .map(|units| known_unit(&units[0]))
            .unwrap_or_default();
        spools.push(source.labels().iter().map(|label| Spool::new(label, &unit)).collect::<Result<_, _>>()?);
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
            let sampling = timed.clone().or(source.rate_hz(channel).map(Sampling::even));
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

/// Gives each signal its rate, and leaves out what cannot be a signal of the same recording.
fn share_rates(
    signals: Vec<Signal>,
    given_hz: Option<f64>,
    repairs: &mut Vec<String>,
) -> Result<Vec<(Spool, Sampling)>, Fault> {
    let stated = || signals.iter().filter_map(|signal| Some(signal.sampling.as_ref()?.rate_hz));
    if let Some(nearest_hz) = given_hz
        .and_then(|given_hz| stated().min_by(|a, b| (a - given_hz).abs().total_cmp(&(b - given_hz).abs())))
    {
        repairs.extend(check_given_rate(nearest_hz, given_hz, "the file")?);
    }
    // A rate that is given, or stated once for all, is that of the first long signal.
    let longest = signals.iter().map(|signal| signal.samples).max().unwrap_or(0);
    let long = || signals.iter().filter(|signal| signal.samples * 16 >= longest);
    let Some(main) = long().find(|signal| signal.sampling.is_some()).or(long().next()) else {
        return Ok(Vec::new());
    };
    let main_hz = main.sampling.clone().map_or_else(|| Sampling::given(given_hz), Ok)?.rate_hz;
    let (main_samples, main_label) = (main.samples as f64, main.spool.label().to_owned());
    let (mut kept, mut left_out) = (Vec::new(), Vec::new());
    for Signal { spool, samples, sampling } in signals {
        let ratio = samples as f64 / main_samples;
        let factor = if ratio >= 1.0 { ratio.round() } else { 1.0 / (1.0 / ratio).round() };
        let is_multiple = (ratio / factor - 1.0).abs() < 1e-3 && (1.0 / 16.0..=16.0).contains(&factor);
        match sampling {
            Some(own) if own.rate_hz != main_hz || (ratio - 1.0).abs() < 0.1 => kept.push((spool, own)),
            None if (ratio - 1.0).abs() < 0.1 => kept.push((spool, Sampling::even(main_hz))),
            _ if is_multiple => {
                let rate_hz = main_hz * factor;
                repairs.push(format!(
                    "{} is taken to last as long as {main_label}, and so to have {rate_hz} Hz.",
                    spool.label()
                ));
                kept.push((spool, Sampling::even(rate_hz)));
            }
            _ => left_out.push(spool.label().to_owned()),
        }
    }
    if !left_out.is_empty() {
        repairs.push(format!(
            "Left out for not being as long as {main_label} at any known rate: {}.",
            listing(left_out)
        ));
    }
    Ok(kept)
}
