//! What every detector has to say of itself.

use std::collections::BTreeMap;

use dormouse_core::{EventKind, Interval, Role, ScoredRecording, Species, Stage};

use super::input::Input;
use crate::Error;
use crate::figure::Colour;
use crate::wording::listed;

/// Where waves of sleep are looked for, the likeliest first.
pub(super) const BRAIN: &[Role] = &[Role::Eeg, Role::Eeg2, Role::Lfp, Role::Cerebellar];
/// Of any depth, and in any species.
pub(super) const NREM: &[Stage] = &[Stage::Nrem, Stage::N1, Stage::N2, Stage::N2N3, Stage::N3];

#[derive(Debug)]
pub struct Detector {
    /// Its kind's name in files and on the command line.
    pub key: &'static str,
    pub title: &'static str,
    pub colour: Colour,
    /// How long an event is made that is added without saying.
    pub usual_duration_s: f64,
    /// Whether the window runs it on opening, given its channel.
    pub is_automatic: bool,
    pub(super) source: Source,
    /// The stages that it searches; without any, it takes no notice of the scoring.
    pub(super) stages: &'static [Stage],
    /// Its densities are per hour, and not per minute.
    pub(crate) is_rare: bool,
    /// How much is shown before and after its events.
    pub(crate) around_s: [f64; 2],
    pub(super) settings: fn(Species) -> &'static [Setting],
    pub(super) find: fn(&Input) -> Result<Findings, Error>,
    /// Reports take those that are called `amplitude` and `frequency_hz`.
    pub(super) columns: &'static [&'static str],
    /// A row of the columns for each span. The spans are in order.
    pub(super) measure: fn(&Input, &[Interval]) -> Result<Rows, Error>,
    /// A sentence for a paper.
    pub(super) method: fn(&Values, Species) -> String,
}

/// What a detector looks at.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Source {
    /// Its events interrupt the stages that it searches, and count for the stage before them.
    Stages,
    /// The first of these roles that a channel has.
    Lead(&'static [Role]),
    /// A trigger channel, or a file's markers.
    Pulses,
}

#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Setting {
    /// Its name in files and on the command line.
    pub key: &'static str,
    pub label: &'static str,
    pub unit: &'static str,
    pub usual: f64,
    pub limits: [f64; 2],
}

impl Setting {
    /// Whether it says something of a file, and not of the method.
    pub fn is_of_one_file(&self) -> bool {
        self.key == super::SCALE_KEY
    }
}

pub(super) const fn setting(
    key: &'static str,
    label: &'static str,
    unit: &'static str,
    usual: f64,
    limits: [f64; 2],
) -> Setting {
    Setting { key, label, unit, usual, limits }
}

pub(super) type Rows = Vec<Vec<f64>>;

/// A value for each of a detector's settings, by its key.
pub(super) type Values = BTreeMap<String, f64>;

#[derive(Default)]
pub(super) struct Findings {
    /// In order, and without overlap.
    pub spans: Vec<Interval>,
    /// The epochs in which the signal is missing or flat.
    pub blank: Vec<usize>,
    pub remarks: Vec<String>,
}

impl Detector {
    pub fn kind(&self) -> EventKind {
        EventKind::named(self.key).expect("a detector's key is a name")
    }

    pub fn settings(&self, species: Species) -> &'static [Setting] {
        (self.settings)(species)
    }

    /// Whether it reads no signal, and so takes no time.
    pub fn is_from_stages(&self) -> bool {
        self.source == Source::Stages
    }

    /// Whether the file's markers can stand in for its channel.
    pub fn takes_markers(&self) -> bool {
        self.source == Source::Pulses
    }

    /// The roles of the channels that it can search, the likeliest first.
    pub fn roles(&self) -> &'static [Role] {
        match self.source {
            Source::Stages => &[],
            Source::Lead(roles) => roles,
            Source::Pulses => &[Role::Trigger],
        }
    }

    /// Whether the recording has, by its setup, what this detector looks at.
    pub fn suits(&self, scored: &ScoredRecording) -> bool {
        let has_role = scored.setup.assignments.iter().any(|own| self.roles().contains(&own.role));
        self.is_from_stages() || has_role && scored.recording.power_table().is_none()
    }

    /// A sentence for a paper on what it does with these settings.
    pub fn method(&self, chosen: &BTreeMap<String, f64>, species: Species) -> Result<String, Error> {
        Ok((self.method)(&self.values(chosen, species)?, species))
    }

    pub(super) fn usual_settings(&self, species: Species) -> Values {
        self.settings(species).iter().map(|own| (own.key.to_owned(), own.usual)).collect()
    }

    pub(super) fn values(&self, chosen: &Values, species: Species) -> Result<Values, Error> {
        let (settings, mut values) = (self.settings(species), self.usual_settings(species));
        let refuse = |why: String| Err(Error::Setting(format!("{}: {why}", self.key)));
        for (key, &value) in chosen {
            let Some(own) = settings.iter().find(|own| own.key == key) else {
                let known = listed(settings.iter().map(|own| own.key));
                return refuse(format!(
                    "there is no setting \"{key}\"; for a {} there are {known}",
                    species.key()
                ));
            };
            let [least, most] = own.limits;
            if !(least..=most).contains(&value) {
                return refuse(format!(
                    "{key} must be from {least} to {}, not {value}",
                    format!("{most} {}", own.unit).trim_end()
                ));
            }
            values.insert(key.clone(), value);
        }
        for [lower, upper] in [["low_hz", "high_hz"], ["shortest_s", "longest_s"], ["least", "most"]] {
            if values.get(lower).zip(values.get(upper)).is_some_and(|(lower, upper)| lower >= upper) {
                return refuse(format!("{lower} must be below {upper}"));
            }
        }
        Ok(values)
    }
}

/// The runs of indices at which something `holds`.
pub(super) fn runs(count: usize, mut holds: impl FnMut(usize) -> bool) -> Vec<std::ops::Range<usize>> {
    let mut runs: Vec<std::ops::Range<usize>> = Vec::new();
    for index in (0..count).filter(|&index| holds(index)) {
        match runs.last_mut() {
            Some(run) if run.end == index => run.end += 1,
            _ => runs.push(index..index + 1),
        }
    }
    runs
}

/// Those that are less than `gap_s` apart become one.
pub(super) fn joined(spans: impl IntoIterator<Item = Interval>, gap_s: f64) -> Vec<Interval> {
    let mut joined: Vec<Interval> = Vec::new();
    for span in spans {
        match joined.last_mut() {
            Some(last) if span.onset_s - last.end_s() < gap_s - 1e-7 => {
                *last = Interval::between(last.onset_s, last.end_s().max(span.end_s()));
            }
            _ => joined.push(span),
        }
    }
    joined
}
