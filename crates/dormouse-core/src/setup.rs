//! How a recording is to be scored: the species, the epoch length and the channels' roles.

use std::fmt;
use std::sync::Arc;

use crate::{EpochGrid, EpochLength, Lead, Recording, Species};

/// What a channel measures.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Role {
    Eeg,
    Eeg2,
    Cerebellar,
    Emg,
    Eye,
    Lfp,
    /// Shown, but never scored.
    Other,
    /// The pulses of a stimulus. It is shown, but never scored.
    Trigger,
}

impl Role {
    /// The roles of a subject's own signals. [`Self::all`] has the trigger too.
    pub const ALL: [Self; 7] =
        [Self::Eeg, Self::Eeg2, Self::Cerebellar, Self::Emg, Self::Eye, Self::Lfp, Self::Other];

    pub fn all() -> impl Iterator<Item = Self> + Clone {
        Self::ALL.into_iter().chain([Self::Trigger])
    }

    /// Whether models and spectra take channels of this role.
    pub fn is_scored(self) -> bool {
        !matches!(self, Self::Other | Self::Trigger)
    }

    /// The role's name in files and on the command line.
    pub fn key(self) -> &'static str {
        match self {
            Self::Eeg => "eeg",
            Self::Eeg2 => "eeg2",
            Self::Cerebellar => "cerebellar",
            Self::Emg => "emg",
            Self::Eye => "eye",
            Self::Lfp => "lfp",
            Self::Other => "other",
            Self::Trigger => "trigger",
        }
    }

    /// The role with this [`Self::key`], in any letter case.
    pub fn from_key(key: &str) -> Option<Self> {
        Self::all().find(|role| role.key().eq_ignore_ascii_case(key.trim()))
    }

    /// Whether several channels may have this role at once.
    pub fn repeats(self) -> bool {
        matches!(self, Self::Lfp | Self::Other)
    }
}

/// The role's name for people.
impl fmt::Display for Role {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Eeg => "EEG",
            Self::Eeg2 => "Second EEG",
            Self::Cerebellar => "Cerebellar EEG",
            Self::Emg => "EMG",
            Self::Eye => "Eye movements",
            Self::Lfp => "LFP",
            Self::Other => "Other",
            Self::Trigger => "Trigger",
        })
    }
}

/// A role given to a channel, or to the difference of two.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Assignment {
    pub role: Role,
    pub label: String,
    /// The label of the channel to subtract, for a bipolar derivation.
    pub minus: Option<String>,
}

impl Assignment {
    pub fn new(role: Role, label: impl Into<String>) -> Self {
        Self { role, label: label.into(), minus: None }
    }

    /// The channel's label, or `A - B` for a derivation.
    pub fn name(&self) -> String {
        match &self.minus {
            Some(minus) => format!("{} - {minus}", self.label),
            None => self.label.clone(),
        }
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Setup {
    pub species: Species,
    pub epoch_length: EpochLength,
    /// Channels that are not listed are neither shown nor scored.
    pub assignments: Vec<Assignment>,
    /// Which animal this is, in a file that holds several. Each has its own scoring.
    pub animal: Option<String>,
    /// For models that take age as a feature.
    pub age_years: Option<u8>,
}

/// Where a setup comes from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum SetupStatus {
    /// A person agreed to it, for this file or for one with the same channels.
    Confirmed,
    FromLabels,
    FromSignals,
}

/// Why a setup does not fit a recording. The caller names the file.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum SetupError {
    #[error("no usable channel has a role; its channels are: {channels}")]
    NoRoles { channels: String },
    #[error("there is no channel \"{label}\"; its channels are: {channels}")]
    NoSuchChannel { label: String, channels: String },
    #[error("channel \"{0}\" is unusable: the file gives no way to scale it")]
    Unusable(String),
    #[error("more than one channel has the role {0}")]
    RepeatedRole(Role),
    #[error("cannot derive \"{name}\": {reason}")]
    Derivation { name: String, reason: &'static str },
    #[error("it lasts {duration_s} s, which is shorter than one epoch of {epoch_length}")]
    ShorterThanAnEpoch { duration_s: f64, epoch_length: EpochLength },
    #[error("it is a table of {own} epochs, which cannot be scored at {asked}")]
    FixedEpochLength { own: EpochLength, asked: EpochLength },
}

impl Setup {
    /// Another species brings its usual epoch length, unless `recording` is a table, which has its own.
    pub fn set_species(&mut self, species: Species, recording: &Recording) {
        if species != self.species && recording.power_table().is_none() {
            self.epoch_length = species.usual_epoch_length();
        }
        self.species = species;
    }

    /// The epochs of `recording`, of which there must be at least one.
    pub fn grid(&self, recording: &Recording) -> Result<EpochGrid, SetupError> {
        if let Some(table) = recording.power_table().filter(|table| table.epoch_length != self.epoch_length) {
            return Err(SetupError::FixedEpochLength { own: table.epoch_length, asked: self.epoch_length });
        }
        let grid = EpochGrid::covering(recording.duration_s, self.epoch_length);
        if grid.count == 0 {
            let (duration_s, epoch_length) = (recording.duration_s, self.epoch_length);
            return Err(SetupError::ShorterThanAnEpoch { duration_s, epoch_length });
        }
        Ok(grid)
    }

    /// The assigned channels, ready to be read. At least one has a role that can be scored.
    pub fn leads(&self, recording: &Arc<Recording>) -> Result<Vec<Lead>, SetupError> {
        let mut leads: Vec<Lead> = Vec::new();
        for assignment in &self.assignments {
            if !assignment.role.repeats() && leads.iter().any(|lead| lead.role() == assignment.role) {
                return Err(SetupError::RepeatedRole(assignment.role));
            }
            leads.push(Lead::bind(recording, assignment)?);
        }
        if !leads.iter().any(|lead| lead.role().is_scored()) {
            return Err(SetupError::NoRoles { channels: channel_list(recording) });
        }
        Ok(leads)
    }
}

pub(crate) fn channel_list(recording: &Recording) -> String {
    let labels: Vec<&str> = recording.channels.iter().map(|channel| channel.label.as_str()).collect();
    if labels.is_empty() { "none".to_owned() } else { labels.join(", ") }
}
