//! The digits and letters by which each tool, or the user, stands for stages.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt;
use std::str::FromStr;

use dormouse_core::Stage::{self, Artifact, N1, N2, N3, Nrem, Rem, Unscored, Wake};

use super::names::{Meaning, meaning_of_name};
use crate::text::{narrow, parse_number, quoted};

pub(super) type CodeTable = &'static [(&'static str, Stage, bool)];

pub(super) const ACCUSLEEP: CodeTable =
    &[("1", Rem, false), ("2", Wake, false), ("3", Nrem, false), ("-1", Unscored, false)];
pub(super) const SIRENIA: CodeTable = &[
    ("1", Wake, false),
    ("2", Nrem, false),
    ("3", Rem, false),
    ("129", Wake, true),
    ("130", Nrem, true),
    ("131", Rem, true),
    ("255", Unscored, false),
];
/// Rechtschaffen and Kales' numbers, whose stages 3 and 4 are N3 today.
pub(super) const PROFUSION: CodeTable = &[
    ("0", Wake, false),
    ("1", N1, false),
    ("2", N2, false),
    ("3", N3, false),
    ("4", N3, false),
    ("5", Rem, false),
    ("6", Artifact, false),
    ("9", Unscored, false),
    ("10", Artifact, false),
];
pub(super) const SPINDLE: CodeTable = &[
    ("1", Wake, true),
    ("2", Nrem, true),
    ("3", Rem, true),
    ("a", Artifact, false),
    ("'", Artifact, false),
    ("4", Artifact, false),
];
pub(super) const SLEEPSIGN: CodeTable = &[
    ("m", Artifact, false),
    ("no", Unscored, false),
    ("wa", Wake, true),
    ("na", Nrem, true),
    ("ra", Rem, true),
];
const YASA: CodeTable = &[
    ("0", Wake, false),
    ("1", N1, false),
    ("2", N2, false),
    ("3", N3, false),
    ("4", Rem, false),
    ("-1", Artifact, false),
    ("-2", Unscored, false),
];

/// What stands in place of a stage for a code that is an event.
const EVENT: &str = "event";

/// What the codes in a score file mean. It is written `1=Wake,2=NREM,RW=Wake,Tone=event`, or as a tool's name.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Codes {
    stages: BTreeMap<String, Meaning>,
    events: BTreeSet<String>,
}

impl Codes {
    /// The tools whose digits can be asked for by name.
    pub const TOOLS: [&str; 5] = ["AccuSleep", "Sirenia", "SPINDLE", "Profusion", "YASA"];

    pub fn of_tool(name: &str) -> Option<Self> {
        let tool = Self::TOOLS.iter().position(|tool| tool.eq_ignore_ascii_case(name.trim()))?;
        let mut codes = Self::default();
        codes.extend([ACCUSLEEP, SIRENIA, SPINDLE, PROFUSION, YASA][tool]);
        Some(codes)
    }

    pub fn set(&mut self, code: &str, stage: Stage, artifact: bool) {
        self.events.remove(&code_key(code));
        self.stages.insert(code_key(code), (stage, artifact));
    }

    /// The stage, and whether it is flagged as an artifact.
    pub fn get(&self, code: &str) -> Option<(Stage, bool)> {
        self.stages.get(&code_key(code)).copied()
    }

    /// Says that rows with this code are no stages, and are to be kept as notes.
    pub fn set_event(&mut self, code: &str) {
        self.stages.remove(&code_key(code));
        self.events.insert(code_key(code));
    }

    pub fn is_event(&self, code: &str) -> bool {
        !self.events.is_empty() && self.events.contains(&code_key(code))
    }

    pub(super) fn extend(&mut self, table: CodeTable) {
        table.iter().for_each(|&(code, stage, artifact)| self.set(code, stage, artifact));
    }
}

impl fmt::Display for Codes {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let stages = self.stages.iter().map(|(code, &meaning)| format!("{code}={}", spelled(meaning)));
        let events = self.events.iter().map(|code| format!("{code}={EVENT}"));
        f.write_str(&stages.chain(events).collect::<Vec<_>>().join(","))
    }
}

impl FromStr for Codes {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let mut codes = Self::default();
        // A code may have a comma of its own, so an entry runs on until it has its `=`.
        let mut pending = String::new();
        for part in text.split_inclusive([',', ';']) {
            pending += part;
            let entry = pending.trim_end_matches([',', ';']);
            if let Some(tool) = Self::of_tool(entry) {
                codes.stages.extend(tool.stages);
            } else if let Some((code, name)) = entry.rsplit_once('=') {
                match meaning_of_name(name) {
                    _ if name.trim().eq_ignore_ascii_case(EVENT) => codes.set_event(code),
                    Some((stage, artifact)) => codes.set(code, stage, artifact),
                    None => return Err(format!("{} is no name for a stage", quoted(name))),
                }
            } else if !entry.trim().is_empty() {
                continue;
            }
            pending.clear();
        }
        if !pending.is_empty() {
            return Err(format!(
                "{} is neither CODE=STAGE nor one of {}",
                quoted(&pending),
                Self::TOOLS.join(", ")
            ));
        }
        Ok(codes)
    }
}

/// `Wake`, or `Wake*` if it is flagged.
pub(super) fn spelled((stage, artifact): Meaning) -> String {
    format!("{stage}{}", if artifact { "*" } else { "" })
}

/// `1.00E+00` is the code `1`, and letter case never matters.
pub(super) fn code_key(code: &str) -> String {
    parse_number(code)
        .map_or_else(|| narrow(code).trim().trim_end_matches('.').to_lowercase(), |number| number.to_string())
}
