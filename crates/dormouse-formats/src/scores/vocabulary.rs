//! From the words and digits in score files to stages.

use std::collections::{BTreeMap, HashMap};
use std::str::FromStr;

use dormouse_core::Stage::{self, Artifact, N1, N2, N3, Nrem, Rem, Unscored, Wake};

use crate::error::{Fault, Question, UnknownCode};
use crate::limits;
use crate::text::{is_missing, narrow, parse_number, quoted, text_from_cell};

/// A stage, and whether it is flagged as an artifact.
pub(super) type Meaning = (Stage, bool);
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
];
pub(super) const SPINDLE: CodeTable =
    &[("1", Wake, true), ("2", Nrem, true), ("3", Rem, true), ("a", Artifact, false)];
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

/// What the codes in a score file mean. It is written `1=Wake,2=NREM,RW=Wake`, or as a tool's name.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Codes(BTreeMap<String, Meaning>);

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
        self.0.insert(code_key(code), (stage, artifact));
    }

    /// The stage, and whether it is flagged as an artifact.
    pub fn get(&self, code: &str) -> Option<(Stage, bool)> {
        self.0.get(&code_key(code)).copied()
    }

    fn extend(&mut self, table: CodeTable) {
        table.iter().for_each(|&(code, stage, artifact)| self.set(code, stage, artifact));
    }
}

impl FromStr for Codes {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let mut codes = Self::default();
        for entry in text.split([',', ';']).filter(|entry| !entry.trim().is_empty()) {
            if let Some(tool) = Self::of_tool(entry) {
                codes.0.extend(tool.0);
                continue;
            }
            let Some((code, name)) = entry.rsplit_once('=') else {
                return Err(format!(
                    "{} is neither CODE=STAGE nor one of {}",
                    quoted(entry),
                    Self::TOOLS.join(", ")
                ));
            };
            let (stage, artifact) =
                meaning_of_name(name).ok_or_else(|| format!("{} is no name for a stage", quoted(name)))?;
            codes.set(code, stage, artifact);
        }
        Ok(codes)
    }
}

/// `1.00E+00` is the code `1`, and letter case never matters.
fn code_key(code: &str) -> String {
    parse_number(code)
        .map_or_else(|| narrow(code).trim().trim_end_matches('.').to_lowercase(), |number| number.to_string())
}

/// The word without a mark for artifacts, and whether it had one.
fn without_flag(word: &str) -> (&str, bool) {
    let word = word.trim();
    let bare = ["*", " x", "(artefact)", "(artifact)"].iter().find_map(|mark| {
        let (bare, end) = word.split_at_checked(word.len().checked_sub(mark.len())?)?;
        end.eq_ignore_ascii_case(mark).then_some(bare.trim())
    });
    (bare.unwrap_or(word), bare.is_some())
}

/// The names that mean the same in every tool.
pub(super) fn known_name(word: &str) -> Option<Meaning> {
    let (word, flagged) = without_flag(word);
    let key: String = narrow(word)
        .trim_end_matches('.')
        .chars()
        .filter(|c| !" -_\u{a0}".contains(*c))
        .flat_map(char::to_lowercase)
        .collect();
    let name = key.strip_prefix("sleepstage").or_else(|| key.strip_prefix("stage"));
    let is_called_a_stage = name.is_some();
    let name = name.unwrap_or(&key);
    let stage = match name.strip_suffix("sleep").unwrap_or(name) {
        "w" | "wk" | "wake" | "awake" | "waking" | "wakefulness" => Wake,
        "n" | "nr" | "nrem" | "nonrem" | "nrems" => Nrem,
        "r" | "rem" | "rems" | "paradoxical" => Rem,
        "n1" | "s1" | "nrem1" => N1,
        "n2" | "s2" | "nrem2" => N2,
        "n3" | "s3" | "nrem3" | "n4" | "s4" | "nrem4" => N3,
        "n2/n3" | "n2/3" | "n2+n3" | "n2n3" => Stage::N2N3,
        "1" if is_called_a_stage => N1,
        "2" if is_called_a_stage => N2,
        "3" | "4" if is_called_a_stage => N3,
        "art" | "artifact" | "artefact" | "movement" | "movementtime" | "mt" => Artifact,
        "?" | "uns" | "unscored" | "notscored" | "undefined" | "unknown" => Unscored,
        _ if is_missing(word) => Unscored,
        _ => return None,
    };
    Some(if flagged && !stage.is_state() { (Artifact, false) } else { (stage, flagged) })
}

/// A known name, or else a stage of the lab's own.
pub(super) fn meaning_of_name(name: &str) -> Option<Meaning> {
    let (bare, flagged) = without_flag(name);
    known_name(name).or_else(|| Some((Stage::named(bare)?, flagged)))
}

/// Gives meanings to one file's words, and remembers those it could not.
#[derive(Default)]
pub(crate) struct Vocabulary {
    users: Codes,
    formats: Codes,
    allows_own_stages: bool,
    seen: HashMap<String, Option<Meaning>>,
    own_stages: Vec<Stage>,
    unknown: BTreeMap<String, UnknownCode>,
}

impl Vocabulary {
    pub(super) fn with_codes(users: Codes) -> Self {
        Self { users, ..Self::default() }
    }

    pub(crate) fn with_own_stages(mut self, allowed: bool) -> Self {
        self.allow_own_stages(allowed);
        self
    }

    pub(super) fn allow_own_stages(&mut self, allowed: bool) {
        self.allows_own_stages = allowed;
    }

    /// Adds the codes of the file's format.
    pub(super) fn learn(&mut self, table: CodeTable) {
        self.formats.extend(table);
    }

    pub(super) fn learn_code(&mut self, code: &str, (stage, artifact): Meaning) {
        self.formats.set(code, stage, artifact);
    }

    /// The meaning that the user gave to this very word.
    pub(super) fn users_meaning(&self, word: &str) -> Option<Meaning> {
        self.users.get(word)
    }

    /// The meaning that the user, the format or common use gives to the word.
    pub(super) fn look_up(&self, word: &str) -> Option<Meaning> {
        let (bare, flagged) = without_flag(word);
        let in_codes = |codes: &Codes| {
            codes.get(word).or_else(|| codes.get(bare).map(|(stage, own)| (stage, own || flagged)))
        };
        in_codes(&self.users).or_else(|| in_codes(&self.formats)).or_else(|| known_name(word))
    }

    /// A word with no meaning counts as unscored, and is kept for [`Self::question`].
    pub(crate) fn meaning(&mut self, word: &str, line: usize) -> Result<Meaning, Fault> {
        let meaning = match self.seen.get(word) {
            Some(&meaning) => meaning,
            None => self.first_meeting(word),
        };
        if meaning.is_none() {
            if word.len() > 2 * Stage::LONGEST_NAME || word.contains(['"', '{', '}', '\n']) {
                return Err(Fault::new(format_args!("{} is no stage", quoted(word))).on_line(line));
            }
            let text = text_from_cell(without_flag(word).0);
            self.unknown.entry(code_key(&text)).or_insert(UnknownCode { text, rows: 0 }).rows += 1;
        }
        if self.unknown.len() + self.own_stages.len() > limits::STAGES {
            let cause = format!(
                "more than {} different stages, such as {}, cannot be right",
                limits::STAGES,
                quoted(word)
            );
            return Err(Fault::new(cause).on_line(line));
        }
        Ok(meaning.unwrap_or((Unscored, false)))
    }

    fn first_meeting(&mut self, word: &str) -> Option<Meaning> {
        let meaning = self.look_up(word).or_else(|| {
            let own = meaning_of_name(word).filter(|_| self.allows_own_stages)?;
            if !self.own_stages.contains(&own.0) {
                self.own_stages.push(own.0);
            }
            Some(own)
        });
        self.seen.insert(word.to_owned(), meaning);
        meaning
    }

    pub(crate) fn remarks(&self) -> impl Iterator<Item = String> {
        self.own_stages.iter().map(|stage| format!("\"{stage}\" is taken for a stage of the lab's own."))
    }

    pub(crate) fn question(&self) -> Option<Question> {
        (!self.unknown.is_empty()).then(|| Question::Codes(self.unknown.values().cloned().collect()))
    }
}
