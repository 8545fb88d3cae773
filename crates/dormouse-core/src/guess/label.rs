//! What a channel's label says about it.

use crate::Species;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    Eeg,
    Cerebellar,
    Emg,
    Eye,
    Lfp,
    /// A known signal that says nothing of the stage, such as the ECG.
    Other,
}

// In these lists a word that ends in `*` stands for every word that starts with it.
const OTHER: &[&str] = &[
    "ecg",
    "ekg",
    "heart*",
    "hr",
    "pulse*",
    "pleth*",
    "ppg",
    "spo2",
    "sao2",
    "resp*",
    "airflow",
    "flow*",
    "nasal*",
    "thor*",
    "chest",
    "abd*",
    "snor*",
    "position",
    "temp",
    "temperature",
    "activity",
    "accel*",
    "pressure",
    "other",
];
const LEG: &[&str] = &["leg*", "lleg", "rleg", "tib*", "lat", "rat", "plm*", "arm"];
const CEREBELLAR: &[&str] = &["cereb*", "cb", "cbl", "cbm", "cer", "crb", "ceeg", "cbeeg", "vermis"];
const EYE: &[&str] = &["eog*", "heog", "veog", "leog", "reog", "eye*", "loc", "roc", "ocul*"];
const CHIN: &[&str] = &["chin*", "lchin", "rchin", "cchin", "submental*", "subm", "menton", "mentalis"];
const EMG: &[&str] = &["emg*", "nuchal*", "neck*", "musc*", "masseter"];
const LFP: &[&str] = &["lfp*", "hipp*", "hpc", "dhpc", "ca1", "ca3", "thal*", "depth", "tetrode*"];
const EEG: &[&str] = &["eeg*", "ecog*", "cortex", "cortical", "ctx"];
const FRONTAL: &[&str] = &["fro", "front*", "ffc", "pfc", "mpfc"];
const PARIETAL: &[&str] = &["par", "pariet*", "fpc", "occ", "occip*"];
const REFERENCE: &[&str] = &["ref", "reference", "gnd", "ground"];
/// Sites of the 10-20 system, from the best for scoring sleep to the worst.
const SITES: &[&str] = &[
    "c4", "c3", "fpz", "cz", "f4", "f3", "fz", "fp2", "fp1", "o2", "o1", "oz", "pz", "p4", "p3", "f8", "f7",
    "t8", "t7", "t4", "t3", "t6", "t5",
];

#[derive(Clone, Debug)]
pub(super) struct Reading<'a> {
    pub(super) label: &'a str,
    pub(super) kind: Option<Kind>,
    /// Among channels of one kind, the lowest suits scoring best.
    pub(super) rank: usize,
    pub(super) is_posterior: bool,
    /// Whether only a recording of a person would have this label.
    pub(super) is_clinical: bool,
}

impl<'a> Reading<'a> {
    pub(super) fn of(label: &'a str, species: Species) -> Self {
        let words = Words::of(label);
        // Some systems leave the hyphen out of a derivation, as in `C3A2`.
        let words = Words { whole: words.whole.into_iter().flat_map(split_reference).collect(), ..words };
        let site = words.whole.iter().find_map(|word| SITES.iter().position(|site| site == word));
        let is_lone_word = words.whole.len() == 1;
        let is_referenced = words.has(&["m1", "m2", "a1", "a2"]);
        let is_eye_site = words.has(&["e1", "e2"])
            && (is_referenced || site.is_some() || is_lone_word && species.is_clinical());
        // "Rat" and "lat" are the anterior tibial muscles only when they stand alone.
        let is_leg = words.has(LEG) && (is_lone_word || !words.has(&["rat", "lat"]));
        let kind = match () {
            () if words.has(CEREBELLAR) => Some(Kind::Cerebellar),
            () if words.has(EYE) || is_eye_site => Some(Kind::Eye),
            () if is_leg => Some(Kind::Other),
            () if words.has(EMG) || words.has(CHIN) => Some(Kind::Emg),
            () if words.has(LFP) => Some(Kind::Lfp),
            () if words.has(OTHER) && !words.has(EEG) => Some(Kind::Other),
            () if words.whole.first().is_some_and(|first| REFERENCE.contains(&first.as_str())) => {
                Some(Kind::Other)
            }
            () if words.has(EEG) || words.has(FRONTAL) || words.has(PARIETAL) || site.is_some() => {
                Some(Kind::Eeg)
            }
            () => words.buried_kind(),
        };
        let rank = match kind {
            Some(Kind::Eeg) if label == "eeg" => 0,
            Some(Kind::Eeg) if label == "eeg2" => SITES.len() + 2,
            Some(Kind::Eeg) if species.is_clinical() => 1 + site.unwrap_or(SITES.len()),
            Some(Kind::Emg) => usize::from(!words.has(CHIN)),
            _ => 1,
        };
        let is_posterior = site.is_some_and(|site| SITES[site].starts_with(['o', 'p']));
        let is_clinical = words.has(CHIN)
            || words.has(&["loc", "roc", "spo2", "sao2", "airflow", "snor*"])
            || site.is_some() && (is_referenced || words.has(&["fpz", "fp1", "fp2", "cz", "pz", "fz", "oz"]))
            || is_eye_site && is_referenced;
        Self { label, kind, rank, is_posterior, is_clinical }
    }
}

fn split_reference(word: String) -> Vec<String> {
    let site = ["a1", "a2", "m1", "m2"].iter().find_map(|reference| word.strip_suffix(reference));
    match site.filter(|site| SITES.contains(site) || ["e1", "e2"].contains(site)) {
        Some(site) => vec![site.to_owned(), word[site.len()..].to_owned()],
        None => vec![word],
    }
}

/// A label's words in lower case.
struct Words {
    /// As punctuation and spaces divide them: `c4`, `m1`, `eeg1a`.
    whole: Vec<String>,
    /// Their runs of letters, also divided where a capital follows a small letter: `eeg`, `a`.
    letters: Vec<String>,
}

impl Words {
    fn of(label: &str) -> Self {
        let whole = label
            .split(|c: char| !c.is_alphanumeric())
            .filter(|word| !word.is_empty())
            .map(str::to_lowercase);
        let letters = parts(label).into_iter().map(|part| part.to_lowercase());
        Self { whole: whole.collect(), letters: letters.collect() }
    }

    fn has(&self, list: &[&str]) -> bool {
        let matches = |word: &String, entry: &str| {
            entry.strip_suffix('*').map_or(word == entry, |start| word.starts_with(start))
        };
        self.whole.iter().chain(&self.letters).any(|word| list.iter().any(|entry| matches(word, entry)))
    }

    /// The kind named within a word, as in `LEEG` or `rawemg`.
    fn buried_kind(&self) -> Option<Kind> {
        let kinds = [
            ("emg", Kind::Emg),
            ("eog", Kind::Eye),
            ("lfp", Kind::Lfp),
            ("eeg", Kind::Eeg),
            ("ecog", Kind::Eeg),
        ];
        kinds
            .into_iter()
            .find(|(name, _)| self.whole.iter().any(|word| word.contains(name)))
            .map(|(_, kind)| kind)
    }
}

/// The runs of letters and of digits in a label, also divided where a capital follows a small letter.
pub(super) fn parts(label: &str) -> Vec<String> {
    let letters: Vec<char> = label.chars().collect();
    let belong_together = |a: &char, b: &char| {
        a.is_numeric() && b.is_numeric()
            || a.is_alphabetic() && b.is_alphabetic() && !(a.is_lowercase() && b.is_uppercase())
    };
    letters.chunk_by(belong_together).filter(|run| run[0].is_alphanumeric()).map(String::from_iter).collect()
}

/// Whether a part of a label names a kind of signal or a place on the head, and so cannot name an animal.
pub(super) fn is_about_the_signal(part: &str) -> bool {
    let words = Words::of(part);
    let sides = &["l", "r", "left", "right", "raw", "filt*"][..];
    [CEREBELLAR, EYE, CHIN, EMG, LFP, EEG, FRONTAL, PARIETAL, REFERENCE, OTHER, sides]
        .iter()
        .any(|list| words.has(list))
}
