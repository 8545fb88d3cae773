//! The species that can be scored. All that differs between them is in one [`Profile`] each.

use strum::VariantArray;

use crate::{EpochLength, Stage};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, VariantArray)]
#[non_exhaustive]
pub enum Species {
    #[default]
    Mouse,
    Rat,
    Human,
}

/// Whose customs of recording and reporting apply.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Convention {
    /// Days under a light cycle, freely named channels, and often several animals in a file.
    Rodent,
    /// One night from lights off to lights on, with the AASM's montage and pages.
    Clinical,
}

#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Profile {
    /// The name in files and on the command line.
    pub key: &'static str,
    /// The name in the window.
    pub name: &'static str,
    /// What one individual is called, and several.
    pub nouns: [&'static str; 2],
    pub convention: Convention,
    pub stages: &'static [Stage],
    pub epoch_length: EpochLength,
    /// The species whose bundled model scores this one.
    pub model_species: Species,
    /// The bands of a report by name, in hertz. Delta comes first.
    pub bands_hz: &'static [(&'static str, f64, f64)],
    /// Where the theta peak is looked for.
    pub theta_peak_hz: [f64; 2],
    /// Of Welch's method in a report.
    pub welch_window_s: f64,
    /// How long a rapid eye movement takes to reach its peak.
    pub eye_movement_rise_s: f64,
    /// The high-pass and low-pass corners with which EEG and eye traces are shown.
    pub eeg_filter_hz: [Option<f64>; 2],
    pub emg_filter_hz: [Option<f64>; 2],
}

const MOUSE: Profile = Profile {
    key: "mouse",
    name: "Mouse",
    nouns: ["animal", "animals"],
    convention: Convention::Rodent,
    stages: &[Stage::Wake, Stage::Nrem, Stage::Rem],
    epoch_length: EpochLength::whole_seconds(4),
    model_species: Species::Mouse,
    bands_hz: &[("Delta", 0.5, 4.), ("Theta", 6., 9.), ("Sigma", 10., 15.), ("Beta", 15., 30.)],
    theta_peak_hz: [5.0, 10.0],
    welch_window_s: 2.0,
    eye_movement_rise_s: 0.03,
    eeg_filter_hz: [Some(0.5), None],
    emg_filter_hz: [Some(10.0), None],
};

const RAT: Profile =
    Profile { key: "rat", name: "Rat", epoch_length: EpochLength::whole_seconds(10), ..MOUSE };

/// The filters are those that the AASM recommends.
const HUMAN: Profile = Profile {
    key: "human",
    name: "Human",
    nouns: ["person", "people"],
    convention: Convention::Clinical,
    stages: &[Stage::Wake, Stage::N1, Stage::N2, Stage::N3, Stage::Rem],
    epoch_length: EpochLength::whole_seconds(30),
    model_species: Species::Human,
    bands_hz: &[
        ("Delta", 0.5, 4.),
        ("Theta", 4., 8.),
        ("Alpha", 8., 12.),
        ("Sigma", 12., 16.),
        ("Beta", 16., 30.),
    ],
    theta_peak_hz: [4.0, 8.0],
    welch_window_s: 4.0,
    eye_movement_rise_s: 0.06,
    eeg_filter_hz: [Some(0.3), Some(35.0)],
    emg_filter_hz: [Some(10.0), Some(100.0)],
};

impl Species {
    #[deprecated(note = "it has only the species of the first release; use `all`")]
    pub const ALL: [Self; 2] = [Self::Mouse, Self::Human];

    pub fn all() -> impl Iterator<Item = Self> + Clone {
        Self::VARIANTS.iter().copied()
    }

    pub const fn profile(self) -> &'static Profile {
        match self {
            Self::Mouse => &MOUSE,
            Self::Rat => &RAT,
            Self::Human => &HUMAN,
        }
    }

    /// The species' name in files and on the command line.
    pub fn key(self) -> &'static str {
        self.profile().key
    }

    pub fn from_key(key: &str) -> Option<Self> {
        Self::all().find(|species| species.key().eq_ignore_ascii_case(key.trim()))
    }

    pub fn stages(self) -> &'static [Stage] {
        self.profile().stages
    }

    pub fn usual_epoch_length(self) -> EpochLength {
        self.profile().epoch_length
    }

    pub fn is_clinical(self) -> bool {
        self.profile().convention == Convention::Clinical
    }
}
