//! What a channel's label says about it.

use crate::Species;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    Eeg,
    Cerebellar,
    Emg,
    Eye,
    Lfp,
    Trigger,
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
const TRIGGER: &[&str] = &["trig*", "ttl*", "stim*", "laser*", "opto*", "led"];
/// A camera's pulses are no stimulus.
const CAMERA: &[&str] = &["cam", "camera*", "video*", "frame*", "strobe*"];
const LEG: &[&str] = &[
    "leg*", "lleg", "rleg", "tib*", "plm*", "arm", "limb*", "bein*", "jamb*", "pierna*", "gamba", "gambe",
    "腿*", "左腿", "右腿", "下肢*",
];
/// The left and right anterior tibial muscles, though in a rodent's file "rat" is the animal.
const TIBIAL: &[&str] = &["lat", "rat"];
const CEREBELLAR: &[&str] = &["cereb*", "cb", "cbl", "cbm", "cer", "crb", "ceeg", "cbeeg", "vermis"];
const EYE: &[&str] = &["eog*", "heog", "veog", "leog", "reog", "eye*", "auge*", "loc", "roc", "ocul*"];
const CHIN: &[&str] = &[
    "chin*",
    "lchin",
    "rchin",
    "cchin",
    "submental*",
    "subm",
    "menton*",
    "mentón",
    "mento",
    "mentalis",
    "kinn*",
    "barbilla",
    "milo*",
    "下颌*",
    "オトガイ*",
];
/// What Nox recorders call the derivations between their three chin electrodes.
const CHIN_DERIVATIONS: &[&str] = &["1-2", "1-F", "2-F"];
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

const MASTOIDS: &[&str] = &["m1", "m2", "a1", "a2"];
/// Words for what is computed from a signal.
const DERIVED: &[&str] = &[
    "rms", "delta", "theta", "alpha", "sigma", "beta", "gamma", "power", "pow", "psd", "fft", "band",
    "ratio", "env", "envelope", "integ*", "rect*", "smooth*", "filt*", "swa", "abs", "tone",
];

/// What an electrode is measured against, from the best for scoring sleep to the worst.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Reference {
    Mastoid,
    Other,
    /// The amplifier's own, which may lie anywhere.
    Unnamed,
}

#[derive(Clone, Debug)]
pub(super) struct Reading<'a> {
    pub(super) label: &'a str,
    pub(super) kind: Option<Kind>,
    /// Among channels of one kind, the lowest suits scoring best.
    pub(super) rank: (usize, usize),
    pub(super) reference: Reference,
    pub(super) is_posterior: bool,
    pub(super) is_derived: bool,
    /// Whether only a recording of a person would have this label.
    pub(super) is_clinical: bool,
    /// What is left of the label without the words for its signal: `Mouse 2 EMG` gives `Mouse`, `2`.
    pub(super) tag: Vec<String>,
}

/// Whether a label or a marker's text speaks of a camera's frames.
pub fn names_a_camera(text: &str) -> bool {
    Words::of(text).has(CAMERA)
}

impl<'a> Reading<'a> {
    /// `names` are the words that are animals' names in this file, whatever else they mean.
    pub(super) fn of(label: &'a str, species: Species, names: &[String]) -> Self {
        let mut words = Words::of(label);
        // Some systems leave the hyphen out of a derivation, as in `C3A2`.
        words.whole = words.whole.into_iter().flat_map(split_reference).collect();
        words.letters.retain(|word| !names.contains(word));
        words.whole.retain(|word| !names.iter().any(|name| word.trim_end_matches(char::is_numeric) == name));
        let site = words.whole.iter().find_map(|word| SITES.iter().position(|site| site == word));
        let has_mastoid = words.has(MASTOIDS);
        let is_eye_site = words.has(&["e1", "e2"])
            && (has_mastoid || site.is_some() || words.whole.len() == 1 && species.is_clinical());
        let is_chin = words.has(CHIN) || species.is_clinical() && CHIN_DERIVATIONS.contains(&label);
        let kind = match () {
            () if is_chin => Some(Kind::Emg),
            () if is_eye_site && !words.has(CEREBELLAR) => Some(Kind::Eye),
            // An ear or a mastoid on its own is a reference, and no EEG.
            () if species.is_clinical()
                && has_mastoid
                && words.whole.iter().all(|word| {
                    word == "eeg" || MASTOIDS.contains(&&**word) || REFERENCE.contains(&&**word)
                }) =>
            {
                Some(Kind::Other)
            }
            () => words.kind(species, site.is_some()),
        };
        let electrodes = words
            .whole
            .iter()
            .filter(|word| SITES.contains(&&***word) || ["e1", "e2"].contains(&&***word))
            .count();
        let reference = match () {
            () if has_mastoid => Reference::Mastoid,
            () if electrodes > 1
                || kind != Some(Kind::Eeg) && label.contains('-') && !words.has(REFERENCE) =>
            {
                Reference::Other
            }
            () => Reference::Unnamed,
        };
        let rank = match kind {
            Some(Kind::Eeg) if label == "eeg" => (0, 0),
            Some(Kind::Eeg) if label == "eeg2" => (usize::MAX, 0),
            Some(Kind::Eeg) if species.is_clinical() => (1 + reference as usize, site.unwrap_or(SITES.len())),
            Some(Kind::Emg) if species.is_clinical() => {
                (usize::from(!is_chin), usize::from(reference == Reference::Unnamed))
            }
            Some(Kind::Emg) => (usize::from(!is_chin), 0),
            Some(Kind::Eye) if species.is_clinical() => (reference as usize, 0),
            _ => (1, 0),
        };
        let is_clinical = words.has(CHIN)
            || words.has(&["loc", "roc", "spo2", "sao2", "airflow", "snor*"])
            || site.is_some() && (has_mastoid || words.has(&["fpz", "fp1", "fp2", "cz", "pz", "fz", "oz"]))
            || is_eye_site && has_mastoid;
        let is_name = |part: &String| names.contains(&part.to_lowercase()) || !is_about_the_signal(part);
        Self {
            label,
            kind,
            rank,
            reference,
            is_posterior: site.is_some_and(|site| SITES[site].starts_with(['o', 'p'])),
            is_derived: words.has(DERIVED),
            is_clinical,
            tag: parts(label).into_iter().filter(is_name).collect(),
        }
    }
}

/// No EMG lies in the brain, so such a place in an EMG's label, as in `CB1 EMG`, is the name of an animal.
pub(super) fn animal_names<'a>(labels: impl Iterator<Item = &'a str>) -> Vec<String> {
    // What follows a hyphen may be the EMG's reference.
    let named = labels
        .map(|label| label.split_once("EMG-").map_or(label, |_| ""))
        .map(Words::of)
        .filter(|words| words.has(EMG));
    let is_place = |word: &String| [CEREBELLAR, LFP, FRONTAL, PARIETAL].iter().any(|list| is_in(list, word));
    named.flat_map(|words| words.letters).filter(is_place).collect()
}

fn is_in(list: &[&str], word: &str) -> bool {
    list.iter().any(|entry| entry.strip_suffix('*').map_or(word == *entry, |start| word.starts_with(start)))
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
        self.whole.iter().chain(&self.letters).any(|word| is_in(list, word))
    }

    /// Whether one of these places is where the signal is taken. A place after another, or after "ref", is its reference.
    fn is_taken_at(&self, list: &[&str]) -> bool {
        let earlier =
            [FRONTAL, PARIETAL, CEREBELLAR, LFP, EMG, SITES, REFERENCE, &["vs", "cortex", "cortical", "ctx"]];
        let is_first_in = |words: &Vec<String>| {
            let place = words.iter().position(|word| is_in(list, word))?;
            Some(!words[..place].iter().any(|word| earlier.iter().any(|list| is_in(list, word))))
        };
        let verdicts = [&self.whole, &self.letters].map(is_first_in);
        verdicts.contains(&Some(true)) && !verdicts.contains(&Some(false))
    }

    fn kind(&self, species: Species, has_site: bool) -> Option<Kind> {
        let is_tibial = self.has(TIBIAL)
            && (self.whole.len() == 1 || species.is_clinical() && !self.has(EEG) && !self.has(EYE));
        let is_reference = self.whole.first().is_some_and(|first| REFERENCE.contains(&first.as_str()));
        // `EEG stim side` is an EEG, but `Laser hippocampus` is no LFP.
        let is_signal = [EEG, EMG, EYE, &["lfp*"]].iter().any(|list| self.has(list));
        match () {
            () if self.has(CAMERA) && !is_signal => Some(Kind::Other),
            () if self.has(TRIGGER) && !is_signal => Some(Kind::Trigger),
            () if self.is_taken_at(CEREBELLAR) => Some(Kind::Cerebellar),
            () if self.has(EYE) => Some(Kind::Eye),
            () if self.has(LEG) || is_tibial => Some(Kind::Other),
            () if self.has(EMG) => Some(Kind::Emg),
            () if self.is_taken_at(LFP) || self.has(&["lfp*"]) => Some(Kind::Lfp),
            () if self.has(OTHER) && !self.has(EEG) || is_reference => Some(Kind::Other),
            () if self.has(EEG) || self.has(FRONTAL) || self.has(PARIETAL) || has_site => Some(Kind::Eeg),
            () => self.buried_kind(),
        }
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
fn parts(label: &str) -> Vec<String> {
    let letters: Vec<char> = label.chars().collect();
    let belong_together = |a: &char, b: &char| {
        a.is_numeric() && b.is_numeric()
            || a.is_alphabetic() && b.is_alphabetic() && !(a.is_lowercase() && b.is_uppercase())
    };
    letters.chunk_by(belong_together).filter(|run| run[0].is_alphanumeric()).map(String::from_iter).collect()
}

/// Whether a part of a label names a kind of signal or a place on the head, and so cannot name an animal.
fn is_about_the_signal(part: &str) -> bool {
    let words = Words::of(part);
    let sides = &["l", "r", "left", "right", "raw", "filt*"][..];
    [CEREBELLAR, EYE, CHIN, EMG, LFP, EEG, FRONTAL, PARIETAL, REFERENCE, OTHER, TRIGGER, sides]
        .iter()
        .any(|list| words.has(list))
}
