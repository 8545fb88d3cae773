//! What a column's name says of it.
//!
//! A name is cut into known pieces, so that `Start Time (s)`, `start_sec` and `Startzeit` need no entries of their own.

use crate::layout::TimeUnit;
use crate::text::{column_key, fold};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Heading {
    Stage,
    /// What each row is, which may be a stage.
    Event,
    Note,
    Start,
    /// A time, but not which.
    Time,
    End,
    Duration,
    Epoch,
    Date,
    Artifact,
}

#[derive(Clone, Copy, PartialEq)]
enum Piece {
    Word(Heading),
    Unit(TimeUnit),
    Filler,
}

/// Of the headings in a name, the first here decides: `Stage start time` is a start.
const WORDS: [(Heading, &str); 10] = [
    (
        Heading::Duration,
        "duration dur length len dauer lange duree duracion durata 持续时间 持续 时长 持続時間 継続時間 持続 長さ",
    ),
    (Heading::End, "end ending last to stop finish until ende bis fin fine final 结束 终止 終了"),
    (
        Heading::Start,
        "start starting first onset begin beginning anfang beginn von debut inicio inizio comienzo 开始 起始 開始",
    ),
    (
        Heading::Time,
        "time timestamp clock elapsed latency zeit uhrzeit heure temps horaire hora tiempo ora orario tempo 时间 時間 时刻 時刻 日時",
    ),
    (Heading::Date, "date datum fecha 日期 日付"),
    (Heading::Artifact, "artifact artefact artefakt"),
    (
        Heading::Stage,
        "stage staging state score scoring label hypnogram hypnogramm hypnogramme hipnograma ipnogramma hypno vigilance \
         stadium stadien zustand stade etat fase etapa estadio estado stadio stato 分期 阶段 状态 段階 ステージ 状態 判定",
    ),
    (Heading::Note, "note comment remark kommentar bemerkung commentaire comentario commento 备注 コメント"),
    (
        Heading::Event,
        "event annotation description trialtype type class name value ereignis evenement evento 事件 イベント",
    ),
    (Heading::Epoch, "epoch epoche epoque epoca page index idx 帧 エポック"),
];
const UNITS: [(TimeUnit, &str); 6] = [
    (TimeUnit::Seconds, "s sec secs second seconds sek sekunden secondes seg segundos secondi 秒"),
    (TimeUnit::Milliseconds, "ms msec millisecond milliseconds 毫秒"),
    (TimeUnit::Minutes, "min mins minute minutes minuten minutos minuti 分钟 分"),
    (TimeUnit::Hours, "h hr hrs hour hours stunden heures horas ore 小时"),
    (TimeUnit::Epochs, "epochs epochen epoques epocas"),
    (TimeUnit::Samples, "sample samples"),
];
const FILLERS: &str = "sleep brain bout episode recording relative rel absolute real local of in from since the de di del \
    du is n no nr num number numero nummer id # hhmmss hmmss hhmm mmss utc code manual schlaf sommeil sueno sonno 睡眠 番号 序号";

/// The heading, and the unit if the name has one.
pub(super) fn heading(name: &str) -> Option<(Heading, Option<TimeUnit>)> {
    let key = column_key(&fold(name));
    let pieces = match key.strip_prefix('t').and_then(cut) {
        // `t` and `t (s)`.
        Some(rest) if key.len() < 5 && matches!(rest[..], [] | [Piece::Unit(_)]) => {
            [vec![Piece::Word(Heading::Time)], rest].concat()
        }
        _ if key.len() > 60 => return None,
        _ if key == "from" => vec![Piece::Word(Heading::Start)],
        _ => cut(&key).or_else(|| names_a_scorer(&key).then(|| vec![Piece::Word(Heading::Stage)]))?,
    };
    let place = |heading| pieces.iter().position(|&piece| piece == Piece::Word(heading));
    let unit =
        pieces.iter().rev().find_map(|piece| if let Piece::Unit(unit) = *piece { Some(unit) } else { None });
    let Some(heading) = WORDS.iter().map(|&(heading, _)| heading).find(|&heading| place(heading).is_some())
    else {
        return match unit? {
            TimeUnit::Epochs => Some((Heading::Duration, unit)),
            _ => {
                let units = pieces.iter().filter(|piece| matches!(piece, Piece::Unit(_))).count();
                (key.len() > 1 && units == 1).then_some((Heading::Time, unit))
            }
        };
    };
    // `Start epoch` counts epochs, but `Epoch start` is when one starts.
    let counts_epochs = place(Heading::Epoch) > place(heading);
    // The s of a plural is no unit.
    let is_plural = name.trim().chars().all(char::is_alphabetic)
        && unit == Some(TimeUnit::Seconds)
        && !key.contains("sec");
    let unit = if is_plural { None } else { unit };
    Some((heading, unit.or(counts_epochs.then_some(TimeUnit::Epochs))))
}

/// Whether the name says that the column holds time, which a count of epochs is not called.
pub(super) fn is_called_time(name: &str) -> bool {
    let key = column_key(&fold(name));
    key.contains("onset") || cut(&key).is_some_and(|pieces| pieces.contains(&Piece::Word(Heading::Time)))
}

/// `stage_hum`, `Stage (Anna)` and Sirenia's `anna_0_Numeric`, but not `stage_probability`.
fn names_a_scorer(key: &str) -> bool {
    let has = |words: &[&str]| words.iter().any(|word| key.contains(word));
    (has(&["stage", "hypnogram"]) || key.ends_with("numeric"))
        && !has(&["prob", "conf", "count", "percent", "chang"])
}

/// The key as known pieces, if it is nothing else. Digits are passed over.
fn cut(key: &str) -> Option<Vec<Piece>> {
    let key = key.trim_start_matches(|c: char| c.is_ascii_digit());
    if key.is_empty() {
        return Some(Vec::new());
    }
    let words = WORDS.iter().map(|&(heading, list)| (Piece::Word(heading), list));
    let units = UNITS.iter().map(|&(unit, list)| (Piece::Unit(unit), list));
    let lists = words.chain(units).chain([(Piece::Filler, FILLERS)]);
    let mut fitting: Vec<(Piece, &str)> = lists
        .flat_map(|(piece, list)| {
            list.split(' ').filter_map(move |word| Some((piece, key.strip_prefix(word)?)))
        })
        .collect();
    fitting.sort_by_key(|(_, rest)| rest.len());
    // Trying only the two longest pieces keeps a hostile name from taking for ever.
    let tried = if key.len() > 24 { 1 } else { 2 };
    fitting.into_iter().take(tried).find_map(|(piece, rest)| Some([vec![piece], cut(rest)?].concat()))
}

#[cfg(test)]
mod tests {
    use super::Heading::{Duration, End, Epoch, Stage, Start, Time};
    use super::TimeUnit::{Epochs, Minutes, Seconds};
    use super::heading;

    #[test]
    fn names_are_read_by_their_pieces() {
        for (name, meaning) in [
            ("Time [hh:mm:ss]", Some((Time, None))),
            ("t (min)", Some((Time, Some(Minutes)))),
            ("onset_s", Some((Start, Some(Seconds)))),
            ("Epoch start", Some((Start, None))),
            ("end_epoch", Some((End, Some(Epochs)))),
            ("Durée (s)", Some((Duration, Some(Seconds)))),
            ("Epoch No.", Some((Epoch, None))),
            ("睡眠分期", Some((Stage, None))),
            ("confidence_score", None),
            ("TST", None),
        ] {
            assert_eq!(heading(name), meaning, "{name}");
        }
    }
}
