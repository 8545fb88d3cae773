//! What the user chooses: how recordings are measured, and how the results are shown.

use std::collections::BTreeMap;
use std::fmt;
use std::ops::RangeInclusive;

use dormouse_core::{Band, EventKind, Search, Species, Stage};

use crate::events::Detector;
use crate::figure::Colour;
use crate::measure::{HOUR_S, SHORTEST_BIN_S};
use crate::{Baseline, Error};

/// How recordings are measured. A change means reading them again.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Protocol {
    /// The length of Welch's segments; by default [`Self::usual_window_s`].
    pub window_s: Option<f64>,
    pub low_hz: f64,
    pub high_hz: f64,
    /// By default [`NamedBand::usual`].
    pub bands: Option<Vec<NamedBand>>,
    /// Hours from the start of each recording.
    pub from_h: f64,
    pub to_h: Option<f64>,
    /// Restricts the spectra; architecture is always given for both phases.
    pub phase: Option<Phase>,
    pub keep_artifacts: bool,
    /// Leaves out of the spectra the epochs that the model found clipped, flat or extreme, flagged or not.
    pub skip_suspect: bool,
    /// Leaves epochs beside a change of stage out of the spectra.
    pub skip_transitions: bool,
    /// Seconds after midnight.
    pub lights_on_s: f64,
    pub light_hours: f64,
    /// Seconds after midnight at which recordings that do not say so began.
    pub assumed_start_s: Option<f64>,
    /// With one, power is given as a percentage of each subject's own baseline, whatever the scale.
    pub baseline: Option<Baseline>,
    /// The kinds of event to count; by default all that a recording has the channels or the marks for.
    pub events: Option<Vec<EventKind>>,
    /// The kinds that are not counted in any case.
    pub without_events: Vec<EventKind>,
    /// Each takes the place of the settings with which a recording was last searched for its kind.
    pub searches: Vec<Search>,
    pub around: Option<Around>,
}

/// The events before and after whose onsets the stages and signals are averaged.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Around {
    pub kind: EventKind,
    /// By default as long as suits the kind.
    pub before_s: Option<f64>,
    pub after_s: Option<f64>,
}

impl Around {
    pub const SIDES_S: RangeInclusive<f64> = 0.5..=3600.0;

    pub fn new(kind: EventKind) -> Self {
        Self { kind, before_s: None, after_s: None }
    }

    /// The seconds before the onset, and after it.
    pub fn sides_s(&self) -> [f64; 2] {
        let usual_s = Detector::of(&self.kind).map_or([60.0; 2], |detector| detector.around_s);
        [self.before_s.unwrap_or(usual_s[0]), self.after_s.unwrap_or(usual_s[1])]
    }
}

/// How results are shown. A change takes effect without reading anything.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Presentation {
    /// By default [`crate::Study::usual_scale`].
    pub scale: Option<Scale>,
    /// The cohort column whose groups are compared, or two with a comma between them.
    pub by: Option<String>,
    /// The length of a time course's bins, in hours; one by default.
    pub bin_h: Option<f64>,
    /// Keeps a cohort's days apart in time courses, where they are otherwise folded onto 24 h.
    pub days_apart: bool,
    /// Keeps channels that look dead beside the rest of the cohort's.
    pub keep_dead_channels: bool,
    /// Whose data this is; it ends every caption.
    pub credit: String,
    /// Colours for stages, where they are not the usual ones.
    pub colours: BTreeMap<Stage, Colour>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Phase {
    Light,
    Dark,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Scale {
    Absolute,
    Decibels,
    /// Per cent of the recording's total power, averaged over stages with equal weight.
    Relative,
    /// Per cent of the subject's own power in the same stage at baseline. [`Protocol::baseline`] chooses it.
    Baseline,
}

#[derive(Clone, Debug, PartialEq)]
pub struct NamedBand {
    pub name: String,
    pub low_hz: f64,
    pub high_hz: f64,
}

impl Default for Protocol {
    fn default() -> Self {
        Self {
            window_s: None,
            low_hz: 0.5,
            high_hz: 30.0,
            bands: None,
            from_h: 0.0,
            to_h: None,
            phase: None,
            keep_artifacts: false,
            skip_suspect: false,
            skip_transitions: false,
            lights_on_s: 7.0 * 3600.0,
            light_hours: 12.0,
            assumed_start_s: None,
            baseline: None,
            events: None,
            without_events: Vec::new(),
            searches: Vec::new(),
            around: None,
        }
    }
}

impl Protocol {
    pub const WINDOWS_S: RangeInclusive<f64> = 0.1..=60.0;

    pub fn usual_window_s(species: Species) -> f64 {
        species.profile().welch_window_s
    }

    /// Says what is wrong with the settings, if anything is.
    pub fn check(&self) -> Result<(), Error> {
        let require = |holds: bool, rule: String| if holds { Ok(()) } else { Err(Error::Setting(rule)) };
        let rises = |low: f64, high: f64| 0.0 <= low && low < high && high.is_finite();
        let (shortest, longest) = Self::WINDOWS_S.into_inner();
        if let Some(window_s) = self.window_s {
            let rule = format!("the window must last from {shortest} to {longest} s, not {window_s} s");
            require(Self::WINDOWS_S.contains(&window_s), rule)?;
        }
        let rule = |what: &str| format!("{what} must start at 0 or above and end above its start");
        require(rises(self.low_hz, self.high_hz), rule("the frequency range"))?;
        require(rises(self.from_h, self.to_h.unwrap_or(f64::MAX)), rule("the time range"))?;
        let (shortest, longest) = Around::SIDES_S.into_inner();
        require(
            self.around.iter().flat_map(Around::sides_s).all(|side_s| Around::SIDES_S.contains(&side_s)),
            format!("the times before and after events must each be from {shortest} to {longest} s"),
        )?;
        let bands = self.bands.as_deref().unwrap_or_default();
        for band in bands {
            require(rises(band.low_hz, band.high_hz), rule(&format!("the band \"{}\"", band.name)))?;
        }
        require(
            (0.0..=24.0).contains(&self.light_hours),
            "the lights must be on for 0 to 24 hours".to_owned(),
        )
    }

    pub(crate) fn window_s(&self, species: Species) -> f64 {
        self.window_s.unwrap_or(Self::usual_window_s(species))
    }

    pub(crate) fn bands(&self, species: Species) -> Vec<NamedBand> {
        self.bands.clone().unwrap_or_else(|| NamedBand::usual(species))
    }

    /// The band whose course in NREM is followed: the one called delta, or else the usual one.
    pub(crate) fn delta(&self, species: Species) -> Band {
        let bands = self.bands(species);
        let named = bands.iter().find(|band| band.name.trim().eq_ignore_ascii_case("delta"));
        named.unwrap_or(&NamedBand::usual(species)[0]).band()
    }
}

impl Presentation {
    pub(crate) fn bin_s(&self) -> Result<f64, Error> {
        let bin_h = self.bin_h.unwrap_or(1.0);
        let steps = bin_h * HOUR_S / SHORTEST_BIN_S;
        if steps.round() < 1.0 || bin_h > 24.0 || (steps - steps.round()).abs() > 0.1 || steps.is_nan() {
            return Err(Error::Setting(format!(
                "a bin must be a multiple of 5 minutes and at most 24 h, not {bin_h} h"
            )));
        }
        Ok(steps.round() * SHORTEST_BIN_S)
    }

    pub(crate) fn colour(&self, stage: Stage) -> Colour {
        self.colours.get(&stage).copied().unwrap_or(stage.colour())
    }
}

impl NamedBand {
    /// Delta comes first.
    pub fn usual(species: Species) -> Vec<Self> {
        let bands = species.profile().bands_hz;
        bands.iter().map(|&(name, low_hz, high_hz)| Self { name: name.to_owned(), low_hz, high_hz }).collect()
    }

    pub(crate) fn band(&self) -> Band {
        Band { low_hz: self.low_hz, high_hz: self.high_hz }
    }
}

impl fmt::Display for NamedBand {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} {}–{} Hz", self.name.trim(), self.low_hz, self.high_hz)
    }
}

impl fmt::Display for Phase {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Light => "Light",
            Self::Dark => "Dark",
        })
    }
}
