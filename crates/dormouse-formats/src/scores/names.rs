//! The names of stages and of events, in the languages that scoring programs are sold in.

use std::collections::HashMap;
use std::sync::LazyLock;

use dormouse_core::Stage::{self, Artifact, N1, N2, N3, Nrem, Rem, Unscored, Wake};

use crate::text::{fold, is_missing};

/// A stage, and whether it is flagged as an artifact.
pub(super) type Meaning = (Stage, bool);

// The lists hold words as `key` gives them, with spaces between them.
const STANDARD: [(Stage, &str); 9] = [
    (Wake, "w wk wake awake waking wakefulness"),
    (Nrem, "n nr nrem nonrem nrems"),
    (Rem, "r rem rems paradoxical"),
    (N1, "n1 s1 nrem1"),
    (N2, "n2 s2 nrem2"),
    (N3, "n3 s3 nrem3 n4 s4 nrem4"),
    (Stage::N2N3, "n2/n3 n2/3 n2+n3 n2n3"),
    (Artifact, "art artifact artefact movement movementtime mt"),
    (Unscored, "? uns unscored notscored undefined unknown"),
];
/// NREM in a rodent, and N3 where lighter sleep has names of its own.
const SLOW_WAVE: &str = "sws slowwave ondeslentes ondaslentas ondelente 慢波 徐波";
/// N3 where lighter sleep has names of its own, and else a question.
pub(super) const DEEP: &str = "deep tief profond lentprofond slp profundo profondo 深 深睡 深度 深い";
const SYNONYMS: [(Stage, &str); 9] = [
    (
        Wake,
        "s0 n0 wak activewake wakeactive quietwake wakequiet aw qw sleepmovement wach wachzustand wachheit eveil \
         veille eveille vigilia despierto veglia sveglio 清醒 觉醒 覺醒 醒 覚醒",
    ),
    (Nrem, SLOW_WAVE),
    (
        Nrem,
        "norem nichtrem lent sl lento nmor nomor nonrapideyemovement 非快速眼动 非快速眼動 非快动眼 非快速动眼 非快速動眼 \
         非快眼动 ノンレム",
    ),
    (
        Rem,
        "ps sp paradoxal paradoxer paradox paradojico paradosso mor rapideyemovement 快速眼动 快速眼動 快动眼 快速动眼 \
         快速動眼 快眼动 异相 異相 レム 逆説",
    ),
    (N1, "nr1 nonrem1 nremi"),
    (N2, "nr2 nonrem2 nremii"),
    (N3, "nr3 nr4 nonrem3 nonrem4 nremiii nremiv n3/n4 n3/4 s3/s4 s3/4 n34"),
    (
        Artifact,
        "artifacts artefacts artf mvt artefakt bewegung mouvement artefacto movimiento artefatto movimento 伪迹 伪影 \
         伪差 体动 体動 アーチファクト アーティファクト",
    ),
    (
        Unscored,
        "u unstaged notstaged nostage noscore unlabeled unlabelled unclassified unbewertet nichtbewertet unbekannt \
         nonscore inconnu indetermine desconocido sconosciuto 未知 未分期 未评分 未判定 不明",
    ),
];
/// After or before these, a numeral is a stage of people's sleep.
const STAGE_WORDS: &[&str] = &[
    "sleepstage",
    "stage",
    "schlafstadium",
    "stadium",
    "stadedesommeil",
    "stade",
    "stadio",
    "estadio",
    "fase",
    "etapa",
    "睡眠段階",
    "段階",
    "ステージ",
    "睡眠分期",
    "阶段",
    "期",
];
const SLEEP_WORDS: &[&str] =
    &["sleep", "schlaf", "sommeil", "suenode", "sueno", "sonnoa", "sonno", "睡眠", "state"];

/// Parts of words that are never stages, though they stand among them.
const EVENT_WORDS: &str = "arousal apnea apnoe apnee hypopn desat snor spindle spindel kcomplex limb legmov plm rera \
    calibr biocal impedance position supine prone recording analysis marker montage video inject weckreaktion microeveil";
const LIGHTS: [(&str, &str); 2] = [
    (
        "Lights off",
        "lightsoff lightoff lightsout lightout loff beginningoftimeinbed lichtaus lumiereeteinte lumiereseteintes \
         extinctiondeslumieres lucesapagadas luzapagada lucispente lucespenta 关灯 關燈 熄灯 消灯",
    ),
    (
        "Lights on",
        "lightson lighton lon endoftimeinbed lichtan lichtein lumiereallumee lumieresallumees lucesencendidas \
         luzencendida luciaccese luceaccesa 开灯 開燈 点灯",
    ),
];

pub(super) fn is_among(list: &str, word: &str) -> bool {
    list.split(' ').any(|own| own == word)
}

/// `@@` links an annotation to a channel.
pub(super) fn without_channel(text: &str) -> &str {
    text.split_once("@@").map_or(text, |(name, _)| name.trim())
}

/// What every spelling of a name shares.
fn key(word: &str) -> String {
    fold(without_channel(word)).trim_end_matches('.').replace([' ', '-', '_', ':', '\u{a0}'], "")
}

/// The key without words such as "stage" and "sleep", and whether it was called a stage.
pub(super) fn bare_name(word: &str) -> (String, bool) {
    let strip = |key: &str, list: &[&str]| {
        let rests = list.iter().flat_map(|word| [key.strip_prefix(word), key.strip_suffix(word)]);
        rests.flatten().find(|rest| !rest.is_empty()).map(str::to_owned)
    };
    let key = key(word);
    // Somnotate's name for a twitch, which it counts as wake.
    if key == "sleepmovement" {
        return (key, false);
    }
    let (mut name, mut is_called_a_stage) = (key, false);
    for list in [STAGE_WORDS, SLEEP_WORDS, STAGE_WORDS] {
        if let Some(rest) = strip(&name, list) {
            name = rest;
            is_called_a_stage |= list == STAGE_WORDS;
        }
    }
    (name, is_called_a_stage)
}

/// The word without a mark for artifacts, and whether it had one.
pub(super) fn without_flag(word: &str) -> (&str, bool) {
    let word = word.trim();
    let bare = ["*", " x", "(artefact)", "(artifact)"].iter().find_map(|mark| {
        let (bare, end) = word.split_at_checked(word.len().checked_sub(mark.len())?)?;
        end.eq_ignore_ascii_case(mark).then_some(bare.trim())
    });
    (bare.unwrap_or(word), bare.is_some())
}

type Index = LazyLock<HashMap<&'static str, Stage>>;
static STANDARD_INDEX: Index = LazyLock::new(|| index(&STANDARD));
static FULL_INDEX: Index = LazyLock::new(|| index(&[STANDARD, SYNONYMS].concat()));

fn index(lists: &[(Stage, &'static str)]) -> HashMap<&'static str, Stage> {
    lists.iter().flat_map(|&(stage, list)| list.split(' ').map(move |word| (word, stage))).collect()
}

fn look_up(word: &str, index: &Index) -> Option<Meaning> {
    let (word, flagged) = without_flag(word);
    let (name, is_called_a_stage) = bare_name(word);
    let stage = match name.as_str() {
        "0" if is_called_a_stage => Wake,
        "1" | "i" if is_called_a_stage => N1,
        "2" | "ii" if is_called_a_stage => N2,
        "3" | "4" | "iii" | "iv" | "3/4" if is_called_a_stage => N3,
        _ if is_missing(word) => Unscored,
        _ => *index.get(name.as_str())?,
    };
    Some(if flagged && !stage.is_state() { (Artifact, false) } else { (stage, flagged) })
}

/// The names that mean the same in every tool, so that no lab's own stage can have them.
pub(super) fn standard_name(word: &str) -> Option<Meaning> {
    look_up(word, &STANDARD_INDEX)
}

/// A standard name, or a synonym in any language.
pub(super) fn known_name(word: &str) -> Option<Meaning> {
    look_up(word, &FULL_INDEX)
}

pub(super) fn is_slow_wave(name: &str) -> bool {
    is_among(SLOW_WAVE, name)
}

/// A standard name, or else a stage of the lab's own.
pub(super) fn meaning_of_name(name: &str) -> Option<Meaning> {
    let (bare, flagged) = without_flag(name);
    standard_name(name).or_else(|| Some((Stage::named(bare)?, flagged)))
}

fn lights(text: &str) -> Option<&'static str> {
    let key = key(text);
    LIGHTS.iter().find(|(_, list)| is_among(list, &key)).map(|&(name, _)| name)
}

pub(super) fn is_event_name(text: &str) -> bool {
    let key = key(text);
    lights(text).is_some() || EVENT_WORDS.split(' ').any(|word| key.contains(word))
}

/// An event as it is kept: the lights under the names that the analysis looks for, and a linked channel in brackets.
pub(crate) fn event_text(text: &str) -> String {
    match (lights(text), text.split_once("@@")) {
        (Some(name), _) => name.to_owned(),
        (None, Some((event, channel))) => format!("{} ({})", event.trim(), channel.trim()),
        (None, None) => text.to_owned(),
    }
}
