//! A seeded property: a hypnogram in any layout is read as that hypnogram or raises a question, never as another.

use chrono::{NaiveDateTime, TimeDelta};
use dormouse_core::Recording;
use dormouse_formats::{FileError, ImportOptions, Imported, Question, read_scores};
use rand::seq::{IndexedRandom, SliceRandom};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::support::{Folder, grid, letters, silent_recording};

/// The names of Wake, NREM, N1, N2, N3 and REM, and of an event.
const LANGUAGES: [[&str; 7]; 10] = [
    ["W", "NR", "N1", "N2", "N3", "R", "Arousal"],
    ["Wake", "SWS", "Stage 1", "Stage 2", "SWS", "PS", "Tone"],
    [
        "Sleep stage W",
        "Sleep stage N",
        "Sleep stage 1",
        "Sleep stage 2",
        "Sleep stage 3",
        "Sleep stage R",
        "Apnea",
    ],
    ["Wach", "NREM-Schlaf", "Stadium 1", "Stadium 2", "Tiefschlaf", "REM-Schlaf", "Weckreaktion"],
    ["Éveil", "Sommeil lent", "Stade 1", "Stade 2", "Stade 3", "Sommeil paradoxal", "Micro-éveil"],
    ["Vigilia", "No REM", "Fase 1", "Fase 2", "Fase 3", "MOR", "Ronquido"],
    ["Veglia", "Sonno NREM", "Stadio 1", "Stadio 2", "Stadio 3", "Sonno REM", "Apnea"],
    ["清醒", "非快速眼动", "N1期", "N2期", "N3期", "快速眼动", "微觉醒"],
    ["覚醒", "ノンレム", "ステージ1", "ステージ2", "ステージ3", "レム", "無呼吸"],
    // The codes that the test gives when it is asked.
    ["0", "7", "1", "2", "3", "5", "Arousal"],
];
const LETTERS: &str = "WN123R";
const CODES: &str = "0=Wake,7=NREM,1=N1,2=N2,3=N3,5=REM";
/// The headings of the start, end, duration, epoch and stage.
const HEADINGS: [[&str; 5]; 9] = [
    ["Start", "End", "Duration", "Epoch", "Stage"],
    ["start_time", "stop_time", "length", "epoch_no", "state"],
    ["Time", "Offset", "Dur", "#", "Event"],
    ["Beginn", "Ende", "Dauer", "Epoche", "Stadium"],
    ["Début", "Fin", "Durée", "Époque", "Stade"],
    ["Inicio", "Final", "Duración", "Época", "Fase"],
    ["开始时间", "结束时间", "持续时间", "帧", "睡眠分期"],
    ["開始時刻", "終了時刻", "持続時間", "エポック", "睡眠段階"],
    ["aa", "bb", "cc", "dd", "ee"],
];

#[derive(Clone, Copy, PartialEq)]
enum Unit {
    Seconds,
    Minutes,
    Milliseconds,
    Epochs,
    Elapsed,
    Clock(&'static str),
}

#[derive(Clone, Copy, PartialEq)]
enum Field {
    Start,
    End,
    Duration,
    Epoch,
    Stage,
    Power,
    Subject,
}

/// A letter for each epoch, and how it is written down.
struct Case {
    hypnogram: String,
    epoch_s: f64,
    start: NaiveDateTime,
    language: [&'static str; 7],
    fields: Vec<Field>,
    unit: Unit,
    is_by_bout: bool,
    leaves_holes: bool,
    has_events: bool,
}

impl Case {
    fn random(random: &mut ChaCha8Rng) -> Self {
        use Field::{Duration, End, Epoch, Start};
        let is_human = random.random_bool(0.5);
        let alphabet = if is_human { "W1223R" } else { "WWNNR" };
        let mut hypnogram = if is_human { "WWW1122" } else { "WWWNN" }.to_owned();
        let has_gaps = random.random_bool(0.4);
        for _ in 0..random.random_range(8..40) {
            let letter = if has_gaps && random.random_bool(0.1) {
                b'.'
            } else {
                *alphabet.as_bytes().choose(random).unwrap()
            };
            hypnogram.extend(std::iter::repeat_n(char::from(letter), random.random_range(1..14)));
        }
        hypnogram += "RRWW";
        let is_by_bout = random.random_bool(0.5);
        let by_bout: &[&[Field]] =
            &[&[Start, End], &[Start, Duration], &[Start, End, Duration], &[Start], &[End], &[Duration]];
        let by_epoch: &[&[Field]] =
            &[&[], &[Epoch], &[Start], &[Epoch, Start], &[Start, Duration], &[Start, End]];
        let mut fields = (if is_by_bout { by_bout } else { by_epoch }).choose(random).unwrap().to_vec();
        let has_start = fields.contains(&Start);
        let has_length = has_start && fields.iter().any(|field| [End, Duration].contains(field));
        let is_list = fields.is_empty();
        let clocks =
            ["%H:%M:%S", "%Y-%m-%d %H:%M:%S", "%d.%m.%Y %H:%M:%S", "%m/%d/%Y %I:%M:%S %p", "%H.%M.%S"]
                .map(Unit::Clock);
        let mut units = vec![
            Unit::Seconds,
            Unit::Seconds,
            Unit::Minutes,
            Unit::Milliseconds,
            Unit::Epochs,
            Unit::Elapsed,
        ];
        units.extend(clocks.into_iter().filter(|_| has_start));
        let unit = *units.choose(random).unwrap();
        let leaves_holes = random.random_bool(0.6) && (has_length || !is_by_bout);
        fields.push(Field::Stage);
        fields.extend(
            [Field::Power, Field::Subject]
                .into_iter()
                .filter(|_| !(is_list && leaves_holes) && random.random_bool(0.2)),
        );
        if random.random_bool(0.6) {
            fields.shuffle(random);
        }
        Self {
            hypnogram,
            epoch_s: if is_human { 30.0 } else { *[4.0, 5.0, 10.0, 20.0].choose(random).unwrap() },
            start: ["2021-03-15T23:50:00", "2022-11-04T07:00:12"].choose(random).unwrap().parse().unwrap(),
            language: *LANGUAGES.choose(random).unwrap(),
            has_events: has_start
                && unit != Unit::Epochs
                && !fields.contains(&Epoch)
                && random.random_bool(0.3),
            fields,
            unit,
            is_by_bout,
            leaves_holes,
        }
    }

    fn amount(&self, seconds: f64) -> String {
        match self.unit {
            Unit::Seconds | Unit::Clock(_) => seconds.to_string(),
            Unit::Minutes => format!("{:.5}", seconds / 60.0),
            Unit::Milliseconds => (seconds * 1e3).to_string(),
            Unit::Epochs => (seconds / self.epoch_s).to_string(),
            Unit::Elapsed => format!(
                "{:02}:{:02}:{:02}",
                seconds as u32 / 3600,
                seconds as u32 / 60 % 60,
                seconds as u32 % 60
            ),
        }
    }

    fn time(&self, seconds: f64) -> String {
        match self.unit {
            Unit::Clock(format) => {
                (self.start + TimeDelta::seconds(seconds as i64)).format(format).to_string()
            }
            _ => self.amount(seconds),
        }
    }

    /// Each row's onset, duration and word. An unscored row that is left out has no word.
    fn rows(&self, random: &mut ChaCha8Rng) -> Vec<(f64, f64, &'static str)> {
        let (mut rows, mut onset_s) = (Vec::new(), 0.0);
        for run in self.hypnogram.as_bytes().chunk_by(|a, b| self.is_by_bout && a == b) {
            let unscored = if self.leaves_holes { "" } else { "?" };
            let word = LETTERS.find(char::from(run[0])).map_or(unscored, |stage| self.language[stage]);
            rows.push((onset_s, run.len() as f64 * self.epoch_s, word));
            if self.has_events && run[0] != b'.' && random.random_bool(0.1) {
                rows.push((onset_s + 1.0, 2.0, self.language[6]));
            }
            onset_s += run.len() as f64 * self.epoch_s;
        }
        rows
    }

    fn text(&self, random: &mut ChaCha8Rng) -> String {
        let separator = *[",", ";", "\t", ", "].choose(random).unwrap();
        let first_number = f64::from(random.random_range(0..2));
        let mut lines = Vec::new();
        if random.random_bool(0.2) {
            lines.push("Scored by A. N. Other".to_owned());
        }
        if let Some(headings) = HEADINGS.choose(random).filter(|_| random.random_bool(0.8)) {
            let unit = match self.unit {
                // Nobody calls a bare count of epochs a time.
                Unit::Epochs
                    if ["time", "Time", "时间", "時刻"].iter().any(|word| headings[0].contains(word)) =>
                {
                    " (epochs)"
                }
                _ if random.random_bool(0.5) => "",
                Unit::Seconds => " (s)",
                Unit::Minutes => " [min]",
                Unit::Milliseconds => "_ms",
                Unit::Epochs => " (epochs)",
                Unit::Elapsed | Unit::Clock(_) => "",
            };
            let name = |field: &Field| match field {
                Field::Start | Field::End | Field::Duration => format!("{}{unit}", headings[*field as usize]),
                Field::Epoch | Field::Stage => headings[*field as usize].to_owned(),
                Field::Power => "Delta".to_owned(),
                Field::Subject => "Subject".to_owned(),
            };
            lines.push(self.fields.iter().map(name).collect::<Vec<_>>().join(separator));
        }
        for (onset_s, duration_s, word) in self.rows(random) {
            let cell = |field: &Field| match field {
                Field::Start => self.time(onset_s),
                Field::End => self.time(onset_s + duration_s),
                Field::Duration => self.amount(duration_s),
                Field::Epoch => (onset_s / self.epoch_s + first_number).to_string(),
                Field::Stage => word.to_owned(),
                Field::Power => format!("{:.3}", random.random_range(0.0..200.0)),
                Field::Subject => "m17".to_owned(),
            };
            let line = self.fields.iter().map(cell).collect::<Vec<_>>().join(separator);
            let is_timed = self.fields.iter().any(|field| [Field::Start, Field::Epoch].contains(field));
            if !word.is_empty() || !is_timed {
                lines.push(line);
            }
        }
        lines.join("\n") + "\n"
    }

    /// Reads the file as a user would who knows only its codes.
    fn read(
        &self,
        folder: &Folder,
        text: &str,
        recording: Option<&Recording>,
    ) -> Result<Imported, FileError> {
        let path = folder.write("scores.txt", text);
        let read = |options| read_scores(&path, recording, Some(grid(self.epoch_s, 0).length), &options);
        match read(ImportOptions::default()) {
            Err(error) if matches!(error.questions(), [Question::Codes(_), ..]) => {
                read(crate::support::codes(CODES))
            }
            read => read,
        }
    }
}

#[test]
fn a_hypnogram_in_any_layout_is_read_as_itself_or_asked_about() {
    let rounds = std::env::var("DORMOUSE_LAYOUTS").map_or(600, |rounds| rounds.parse().unwrap());
    let folder = Folder::new();
    let (mut right, mut wrong) = (0, Vec::new());
    for seed in 0..rounds {
        let mut random = ChaCha8Rng::seed_from_u64(seed);
        let case = Case::random(&mut random);
        let text = case.text(&mut random);
        let recording = silent_recording(case.hypnogram.len() as f64 * case.epoch_s, Some(case.start));
        let recording = random.random_bool(0.7).then_some(&recording);
        // Without a recording, nothing says how long the last of a list of changes lasts.
        let is_open = recording.is_none()
            && case.is_by_bout
            && !case.fields.iter().any(|field| [Field::End, Field::Duration].contains(field));
        let known = |letters: &str| {
            if is_open { letters.trim_end_matches('W').to_owned() } else { letters.to_owned() }
        };
        let fault = match case.read(&folder, &text, recording) {
            Ok(imported) if known(&letters(&imported.scoring)) == known(&case.hypnogram) => {
                right += 1;
                continue;
            }
            Err(error) if !error.questions().is_empty() => continue,
            Ok(imported) => format!(
                "{:?} {:?}\n{}\n{}",
                imported.explanation,
                imported.remarks,
                letters(&imported.scoring),
                case.hypnogram
            ),
            Err(error) => error.cause(),
        };
        let top: Vec<&str> = text.lines().take(6).collect();
        wrong.push(format!(
            "seed {seed}, {} s, recording {}: {fault}\n{}",
            case.epoch_s,
            recording.is_some(),
            top.join("\n")
        ));
    }
    assert!(
        wrong.is_empty(),
        "{} were misread or refused:\n{}",
        wrong.len(),
        wrong[..wrong.len().min(25)].join("\n\n")
    );
    assert!(
        right * 4 >= rounds * 3,
        "asking is no way out, but only {right} of {rounds} were read without a question"
    );
}
