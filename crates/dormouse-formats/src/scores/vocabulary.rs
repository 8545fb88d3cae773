//! The meaning of each word in one file: the user's, the format's, or that of common use.

use std::collections::{BTreeMap, BTreeSet, HashMap};

use dormouse_core::Stage::{self, Artifact, N1, N2, N3, Nrem, Rem, Unscored, Wake};

use super::codes::{CodeTable, Codes, code_key, spelled};
use super::events::Kind;
use super::names::{
    DEEP, Meaning, bare_name, is_among, is_slow_wave, known_name, meaning_of_name, standard_name,
    without_flag,
};
use crate::error::{Fault, Question, UnknownCode};
use crate::limits;
use crate::text::{listing, quoted, text_from_cell};

/// A word of a score file, and what it was taken for.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct UsedCode {
    pub text: String,
    /// How many rows use it.
    pub rows: usize,
    pub stage: Stage,
    pub artifact: bool,
}

/// What becomes of a word that is no known name.
#[derive(Clone, Copy, Default, PartialEq)]
pub(crate) enum OwnStages {
    #[default]
    Ask,
    Allow,
    /// Dormouse wrote the file, so even a synonym such as "Quiet wake" is a stage that the lab added.
    Prefer,
}

/// Gives meanings to one file's words, and remembers those it could not.
#[derive(Default)]
pub(crate) struct Vocabulary {
    users: Codes,
    formats: Codes,
    /// Meanings that are likely but that the file does not vouch for.
    assumed: Codes,
    /// Words whose usual meaning is in doubt in this file.
    doubted: Vec<String>,
    own_stages: OwnStages,
    /// Each word's meaning, and the number of its rows.
    seen: HashMap<String, (Option<Meaning>, usize)>,
    own: Vec<Stage>,
    unknown: BTreeSet<String>,
}

impl Vocabulary {
    pub(crate) fn new(users: Codes, own_stages: OwnStages) -> Self {
        Self { users, own_stages, ..Self::default() }
    }

    pub(super) fn set_own_stages(&mut self, own_stages: OwnStages) {
        self.own_stages = own_stages;
    }

    /// Adds the codes of the file's format.
    pub(super) fn learn(&mut self, table: CodeTable) {
        self.formats.extend(table);
    }

    pub(super) fn learn_code(&mut self, code: &str, (stage, artifact): Meaning) {
        self.formats.set(code, stage, artifact);
    }

    /// Adds codes that the user is to be warned of.
    pub(super) fn assume(&mut self, table: CodeTable) {
        self.assumed.extend(table);
    }

    /// Settles the words whose meaning depends on which others the file has.
    pub(crate) fn consider<'a>(&mut self, words: impl IntoIterator<Item = &'a str>) {
        if self.own_stages == OwnStages::Prefer {
            return;
        }
        let words: BTreeSet<&str> = words.into_iter().collect();
        let stages: BTreeSet<Stage> = words.iter().filter_map(|word| Some(self.look_up(word)?.0)).collect();
        let names: Vec<(&str, String)> =
            words.iter().map(|&word| (word, bare_name(without_flag(word).0).0)).collect();
        let has = |wanted: &str| names.iter().any(|(_, name)| name == wanted);
        let is_human = stages.contains(&N1) || stages.contains(&N2);
        // Rechtschaffen and Kales' W, 1, 2, 3, 4 and R.
        let has_numerals = stages.contains(&Wake)
            && stages.contains(&Rem)
            && !stages.contains(&Nrem)
            && has("2")
            && !has("0");
        for (word, name) in &names {
            let (word, name) = (without_flag(word).0, name.as_str());
            let is_bare = self.look_up(word).is_none() && !word.starts_with('-');
            match name {
                _ if is_human && (is_slow_wave(name) || is_among(DEEP, name)) => {
                    self.formats.set(word, N3, false)
                }
                "m" | "a" if is_bare && (is_human || has_numerals) => self.formats.set(word, Artifact, false),
                "l" if is_bare && is_human => self.formats.set(word, Unscored, false),
                "s" if is_bare && has("p") => self.assumed.set(word, Nrem, false),
                "p" if is_bare && (has("s") || stages.contains(&Nrem)) => self.assumed.set(word, Rem, false),
                "1" if is_bare && has_numerals => self.assumed.set(word, N1, false),
                "2" if is_bare && has_numerals => self.assumed.set(word, N2, false),
                "3" | "4" if is_bare && has_numerals => self.assumed.set(word, N3, false),
                // Where the stages are just numbered from 0, "Stage 4" may be REM.
                "4" if has("0") && !stages.contains(&Rem) => self.doubted.push(word.to_owned()),
                _ => {}
            }
        }
    }

    /// The meaning that the user gave to this very word.
    pub(super) fn users_meaning(&self, word: &str) -> Option<Meaning> {
        self.users.get(word)
    }

    /// The meaning that the user, the format or common use gives to the word.
    pub(super) fn look_up(&self, word: &str) -> Option<Meaning> {
        let by_code =
            [&self.users, &self.formats, &self.assumed].into_iter().find_map(|codes| in_codes(codes, word));
        by_code.or_else(|| match self.own_stages {
            _ if self.doubted.iter().any(|doubted| doubted == word) => None,
            OwnStages::Prefer => standard_name(word),
            OwnStages::Ask | OwnStages::Allow => known_name(word),
        })
    }

    /// What each word alone says of whether its row is a stage.
    pub(super) fn kinds<'a>(&self, words: impl IntoIterator<Item = &'a str>) -> Vec<Kind> {
        let kind = |word: &str| match self.look_up(word) {
            _ if self.users.is_event(word) => Kind::Event,
            Some((stage, _)) if stage.is_state() || self.users.get(word).is_some() => Kind::Stage,
            Some(_) => Kind::Either,
            None => Kind::Unknown,
        };
        let mut known = HashMap::new();
        words.into_iter().map(|word| *known.entry(word).or_insert_with(|| kind(word))).collect()
    }

    /// A word with no meaning counts as unscored, and is kept for [`Self::question`].
    pub(crate) fn meaning(&mut self, word: &str, line: usize) -> Result<Meaning, Fault> {
        let meaning = match self.seen.get_mut(word) {
            Some((meaning, rows)) => {
                *rows += 1;
                *meaning
            }
            None => self.add(word).map_err(|fault| fault.on_line(line))?,
        };
        Ok(meaning.unwrap_or((Unscored, false)))
    }

    fn add(&mut self, word: &str) -> Result<Option<Meaning>, Fault> {
        let mut meaning = self.look_up(word);
        if meaning.is_none()
            && self.own_stages != OwnStages::Ask
            && !self.doubted.iter().any(|own| own == word)
        {
            meaning = meaning_of_name(word);
            self.own.extend(meaning.map(|(stage, _)| stage).filter(|stage| !self.own.contains(stage)));
        }
        if meaning.is_none() {
            if word.len() > 4 * Stage::LONGEST_NAME || word.contains(['"', '{', '}', '\n']) {
                return Err(Fault::new(format_args!("{} is no stage", quoted(word))));
            }
            self.unknown.insert(code_key(without_flag(word).0));
        }
        if self.unknown.len() + self.own.len() > limits::STAGES {
            let most = limits::STAGES;
            return Err(Fault::new(format_args!(
                "more than {most} different stages, such as {}, cannot be right",
                quoted(word)
            )));
        }
        self.seen.insert(word.to_owned(), (meaning, 1));
        Ok(meaning)
    }

    /// The words that were met, each under one of its spellings, with its meaning and its rows.
    fn tally(&self) -> impl Iterator<Item = (String, Option<Meaning>, usize)> {
        let mut tally = BTreeMap::new();
        for (word, &(meaning, rows)) in self.seen.iter().collect::<BTreeMap<_, _>>() {
            let text = text_from_cell(if meaning.is_some() { word } else { without_flag(word).0 });
            tally.entry(code_key(&text)).or_insert((text, meaning, 0)).2 += rows;
        }
        tally.into_values()
    }

    /// The words that are not the very names of their stages.
    pub(super) fn used_codes(&self) -> Vec<UsedCode> {
        let used = self.tally().filter_map(|(text, meaning, rows)| {
            let (stage, artifact) = meaning?;
            Some(UsedCode { text, rows, stage, artifact })
        });
        used.filter(|code| !code.text.is_empty() && !code.text.eq_ignore_ascii_case(code.stage.name()))
            .collect()
    }

    pub(crate) fn remarks(&self) -> Vec<String> {
        let mut remarks: Vec<String> = self
            .own
            .iter()
            .map(|stage| format!("\"{stage}\" is taken for a stage of the lab's own."))
            .collect();
        let mut assumed = self.used_codes();
        assumed.retain(|code| {
            let is_in = |codes| in_codes(codes, &code.text).is_some();
            is_in(&self.assumed) && !is_in(&self.users) && !is_in(&self.formats)
        });
        if !assumed.is_empty() {
            remarks.push(format!(
                "It does not say what its codes mean, and they are taken as {}. If that is wrong, give the codes.",
                describe(&assumed)
            ));
        }
        remarks
    }

    pub(crate) fn question(&self) -> Option<Question> {
        let unknown = self.tally().filter(|(_, meaning, _)| meaning.is_none());
        let codes: Vec<UnknownCode> = unknown.map(|(text, _, rows)| UnknownCode { text, rows }).collect();
        (!codes.is_empty()).then_some(Question::Codes(codes))
    }
}

fn in_codes(codes: &Codes, word: &str) -> Option<Meaning> {
    let (bare, flagged) = without_flag(word);
    codes.get(word).or_else(|| codes.get(bare).map(|(stage, own)| (stage, own || flagged)))
}

/// `1=REM, 2=Wake`.
pub(super) fn describe(codes: &[UsedCode]) -> String {
    listing(codes.iter().map(|code| format!("{}={}", code.text, spelled((code.stage, code.artifact)))))
}
