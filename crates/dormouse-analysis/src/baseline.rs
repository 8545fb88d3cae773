//! Which rows of a cohort are each subject's baseline, and which of their hours are the reference.

use std::fmt;
use std::str::FromStr;

use dormouse_core::Member;

use crate::measure::{HOUR_S, Timing};
use crate::wording::{listed, parse_range};
use crate::{Error, Phase};

#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Baseline {
    pub column: String,
    pub value: String,
    pub hours: ReferenceHours,
}

/// The part of a baseline that counts as 100%.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub enum ReferenceHours {
    #[default]
    All,
    /// Those that are analysed; in a time course, the same time of day.
    Same,
    Phase(Phase),
    /// The last four of the light phase, when a rodent's sleep pressure is lowest.
    EndOfLight,
    /// From one Zeitgeber time to another.
    Zeitgeber(f64, f64),
}

impl Baseline {
    /// The rows that have `value` in `column`.
    pub fn new(column: &str, value: &str) -> Self {
        Self {
            column: column.trim().to_lowercase(),
            value: value.trim().to_owned(),
            hours: ReferenceHours::default(),
        }
    }

    /// The value as the cohort spells it.
    pub(crate) fn spelling_in(&self, members: &[Member]) -> Result<String, Error> {
        let Self { column, value, .. } = self;
        let mut values: Vec<&String> =
            members.iter().filter_map(|member| member.traits.get(column)).collect();
        values.sort();
        values.dedup();
        let exact = values.iter().find(|own| **own == value);
        match exact.or(values.iter().find(|own| own.to_lowercase() == value.to_lowercase())) {
            None if values.is_empty() => {
                Err(Error::Setting(format!("the cohort has no column \"{column}\" to find the baseline in")))
            }
            None => Err(Error::Setting(format!(
                "no row has {column} \"{value}\" for a baseline; the values are {}",
                listed(values)
            ))),
            Some(_) if values.len() == 1 => Err(Error::Setting(format!(
                "every row has {column} \"{value}\", so there is nothing to set against that baseline"
            ))),
            Some(own) => Ok((*own).clone()),
        }
    }
}

impl ReferenceHours {
    /// Whether `time_s` of a baseline is among them. `is_analysed` says whether the settings take that time in.
    pub(crate) fn hold(self, timing: &Timing, time_s: f64, is_analysed: bool) -> bool {
        let zeitgeber_h = timing.cycle.map(|cycle| cycle.zeitgeber_at(time_s) / HOUR_S);
        let light_h = timing.cycle.map_or(0.0, |cycle| cycle.light_s / HOUR_S);
        match self {
            Self::All => true,
            Self::Same => is_analysed,
            Self::Phase(phase) => timing.phase_at(time_s) == Some(phase),
            Self::EndOfLight => zeitgeber_h.is_some_and(|hour| (light_h - 4.0..light_h).contains(&hour)),
            Self::Zeitgeber(from_h, to_h) => zeitgeber_h.is_some_and(|hour| (from_h..to_h).contains(&hour)),
        }
    }
}

impl FromStr for ReferenceHours {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        Ok(match text.trim().to_lowercase().as_str() {
            "all" => Self::All,
            "same" => Self::Same,
            "light" => Self::Phase(Phase::Light),
            "dark" => Self::Phase(Phase::Dark),
            "end-of-light" => Self::EndOfLight,
            other => match parse_range(other.trim_start_matches("zt")) {
                Some([from_h, to_h]) if from_h < to_h && to_h <= 24.0 => Self::Zeitgeber(from_h, to_h),
                _ => {
                    return Err(
                        "write all, same, light, dark, end-of-light, or Zeitgeber times such as 8-12",
                    );
                }
            },
        })
    }
}

/// As in "per cent of its power in ...".
impl fmt::Display for ReferenceHours {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::All => f.write_str("the whole baseline"),
            Self::Same => f.write_str("the same hours of baseline"),
            Self::Phase(phase) => write!(f, "the baseline's {} phase", phase.to_string().to_lowercase()),
            Self::EndOfLight => f.write_str("the last 4 h of the baseline's light phase"),
            Self::Zeitgeber(from_h, to_h) => write!(f, "Zeitgeber time {from_h} to {to_h} h of baseline"),
        }
    }
}
