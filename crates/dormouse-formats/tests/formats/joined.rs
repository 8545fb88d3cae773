//! Recordings in parts, and recordings that grow.

use std::fs;
use std::path::{Path, PathBuf};

use dormouse_core::{Annotation, Edit, Epoch, Member, Progress, Recording, Setup, Species};
use dormouse_formats::{
    Growth, JoinOptions, SavedScoring, ScoringStore, consecutive_parts, join_recordings, list_recordings,
    load_member, open_recording, parts_of, protect_inputs, read_annotations, read_cohort,
};

use crate::support::{Folder, RawEdf, RawSignal, fixture, letters, prediction, samples, scoring};

/// Forty seconds from this time on 2 January 2019.
fn edf(time: &'static str) -> RawEdf {
    RawEdf { start: ["02.01.19", time], ..RawEdf::default() }
}

fn undated(time: &'static str) -> RawEdf {
    RawEdf { start: ["01.01.85", time], ..RawEdf::default() }
}

impl Folder {
    fn parts<const N: usize>(&self, parts: [(&str, RawEdf); N]) -> Vec<PathBuf> {
        parts.iter().map(|(name, edf)| self.write(name, edf.bytes())).collect()
    }

    fn joined(&self) -> PathBuf {
        self.path("day.joined.json")
    }

    /// The remarks, or else the error.
    fn join(&self, parts: &[PathBuf]) -> Result<String, String> {
        let joined = join_recordings(parts, &self.joined(), &JoinOptions::default(), &self.data());
        joined.map(|remarks| remarks.join("\n")).map_err(|error| error.to_string())
    }
}

fn names(paths: &[PathBuf]) -> Vec<&str> {
    paths.iter().map(|path| path.file_name().unwrap().to_str().unwrap()).collect()
}

fn gaps(recording: &Recording) -> Vec<(f64, f64)> {
    recording.gaps.iter().map(|gap| (gap.onset_s, gap.duration_s)).collect()
}

#[test]
fn parts_go_by_time_with_their_gaps_gains_units_and_events() {
    let millivolts = RawSignal {
        unit: b"mV",
        limits: ["-65.536", "65.534", "-32768", "32767"],
        ..RawSignal::new(b"EEG", 100)
    };
    let other = RawEdf { signals: vec![RawSignal::new(b"EMG", 50), millivolts], ..edf("09.00.40") };
    let noted =
        RawEdf { annotations: vec![vec![b"+0\x14\x14\0+3\x14saline\x14\0".to_vec()]], ..edf("09.02.00") };
    let folder = Folder::new();
    let parts = folder.parts([("raw/a.edf", noted), ("raw/b.edf", other), ("raw/c.edf", edf("09.00.00"))]);
    assert_eq!(
        folder.join(&parts).unwrap(),
        "There is a gap of 40 s between b.edf and a.edf. Is a part missing?"
    );
    let moved = Folder::new();
    fs::rename(folder.path("raw"), moved.path("raw")).unwrap();
    fs::rename(folder.joined(), moved.joined()).unwrap();
    let recording = open_recording(&moved.joined()).unwrap();
    assert_eq!((recording.duration_s, gaps(&recording)), (160.0, vec![(80.0, 40.0)]));
    assert_eq!(recording.start.unwrap().to_string(), "2019-01-02 09:00:00");
    let rounded: Vec<f32> = samples(&recording, 0, 3998..4003).iter().map(|value| value.round()).collect();
    assert_eq!(rounded, [3998.0, 3999.0, 0.0, 2.0, 4.0]);
    assert_eq!(format!("{:?}", samples(&recording, 1, 5999..6002)), "[NaN, 0.0, 1.0]");
    assert_eq!(read_annotations(&moved.joined(), &Progress::default()).unwrap()[0].onset_s, 123.0);
    fs::remove_file(moved.path("raw/b.edf")).unwrap();
    assert!(open_recording(&moved.joined()).unwrap_err().to_string().contains("b.edf is missing"));
}

#[test]
fn parts_without_dates_go_by_name() {
    let folder = Folder::new();
    let parts = folder.parts(["p10.edf", "p2.edf", "p1.edf"].map(|name| (name, undated("00.00.00"))));
    assert!(folder.join(&parts).unwrap().contains("skip from p2.edf to p10.edf"));
    assert_eq!(names(&parts_of(&folder.joined())), ["p1.edf", "p2.edf", "p10.edf"]);
    assert!(consecutive_parts(&parts[0]).is_empty());

    let folder = Folder::new();
    let parts = folder.parts([("1.edf", undated("23.59.30")), ("2.edf", undated("00.00.20"))]);
    folder.join(&parts).unwrap();
    assert_eq!(gaps(&open_recording(&folder.joined()).unwrap()), [(40.0, 10.0)]);
}

#[test]
fn what_whole_seconds_hide_at_each_join_does_not_add_up() {
    let folder = Folder::new();
    let short = |time| RawEdf { record_s: "0.5", records: 19, ..edf(time) };
    let parts = [("1.edf", "09.00.00"), ("2.edf", "09.00.10"), ("3.edf", "09.00.20"), ("4.edf", "09.00.30")];
    folder.join(&folder.parts(parts.map(|(name, time)| (name, short(time))))).unwrap();
    assert_eq!(gaps(&open_recording(&folder.joined()).unwrap()), [(19.0, 1.0)]);
}

#[test]
fn what_does_not_make_one_recording_is_refused_and_nothing_is_replaced() {
    let folder = Folder::new();
    let with = |signal| RawEdf { signals: vec![RawSignal::new(b"EEG", 100), signal], ..edf("09.00.40") };
    let first = folder.write("first.edf", edf("09.00.00").bytes());
    for (second, cause) in [
        (edf("09.00.30"), "overlap: second.edf starts 10 s before first.edf ends"),
        (edf("09.00.00"), "overlap"),
        (
            with(RawSignal::new(b"ECG", 50)),
            "second.edf has the channels EEG, ECG, and the first part has EEG, EMG",
        ),
        (with(RawSignal::new(b"EMG", 100)), "\"EMG\" at 100 Hz, and the first part at 50 Hz"),
        (with(RawSignal { unit: b"a.u.", ..RawSignal::new(b"EMG", 50) }), "in \"a.u.\""),
    ] {
        let error = folder.join(&[first.clone(), folder.write("second.edf", second.bytes())]).unwrap_err();
        assert!(error.contains(cause) && !folder.joined().exists(), "{error}");
    }
    assert!(folder.join(&[first.clone(), first.clone()]).unwrap_err().contains("twice"));
    let parts = [first, folder.write("second.edf", edf("09.00.40").bytes())];
    assert!(join_recordings(&parts, &parts[1], &JoinOptions::default(), &folder.data()).is_err());
    folder.join(&parts[..1]).unwrap();
    folder.join(&parts).unwrap();
    assert!(folder.join(&parts[1..]).unwrap_err().contains("no output may replace"));
    assert!(protect_inputs(&folder.joined(), [""; 0]).is_err());
    fs::write(&parts[0], RawEdf { records: 50, ..edf("09.00.00") }.bytes()).unwrap();
    assert!(open_recording(&folder.joined()).unwrap_err().to_string().contains("has grown"));
}

#[test]
fn version_1_opens_and_a_later_one_is_refused() {
    let folder = Folder::new();
    folder.parts([("raw/a.edf", edf("09.00.00")), ("b.edf", edf("09.01.00"))]);
    let text = fs::read_to_string(fixture("version-1.joined.json")).unwrap();
    let recording = open_recording(&folder.write("raw/old.joined.json", &text)).unwrap();
    assert_eq!((recording.duration_s, gaps(&recording)), (100.0, vec![(40.0, 20.0)]));
    let newer = folder.write("raw/new.joined.json", text.replace("\"version\": 1", "\"version\": 2"));
    assert!(open_recording(&newer).unwrap_err().to_string().contains("newer Dormouse"));
    for length in 40..text.trim_end().len() {
        let error = open_recording(&folder.write("raw/cut.joined.json", &text[..length])).unwrap_err();
        assert!(error.to_string().contains("damaged"), "{error}");
    }
}

fn save(folder: &Folder, part: &Path, epoch_s: f64, labels: &str, model: &str) {
    let recording = open_recording(part).unwrap();
    let mut scoring = scoring(epoch_s, labels);
    scoring.apply(prediction(model));
    scoring.apply(Edit::Notes(vec![Annotation { onset_s: 1.0, duration_s: 0.0, text: "note".into() }]));
    let setup = Setup { epoch_length: scoring.grid().length, ..Setup::guess(&recording, Species::Mouse) };
    let mut store = ScoringStore::open(part, &recording, None, &folder.data()).unwrap().store;
    store.save(&SavedScoring::new(setup, scoring)).unwrap();
}

#[test]
fn the_parts_scores_carry_over_and_count_once() {
    let folder = Folder::new();
    let parts =
        folder.parts([("1.edf", edf("09.00.00")), ("2.edf", edf("09.00.47")), ("3.edf", edf("09.01.30"))]);
    save(&folder, &parts[0], 20.0, "R.", "WW");
    save(&folder, &parts[1], 10.0, ".r..", "NNNW");
    folder.write("3.scores.csv", "onset_s,duration_s,stage\n0,10,Wake\n10,10,REM\n");
    assert!(folder.join(&parts).unwrap().contains("The scores of 3 parts were carried over"));
    let cohort = read_cohort(&folder.path(""), &folder.data()).unwrap();
    assert_eq!(names(&list_recordings(&folder.path("")).unwrap()), ["day.joined.json"]);
    assert_eq!(cohort.members.len(), 1);
    let scoring = load_member(&cohort.members[0], &folder.data()).unwrap().scoring;
    assert_eq!(letters(&scoring), "RRWW.nrNWWR..");
    let labelled: Vec<usize> = (0..13).filter(|&epoch| scoring.label(Epoch(epoch)).is_some()).collect();
    assert_eq!(labelled, [0, 1, 6, 9, 10]);
    assert_eq!(Vec::from_iter(scoring.notes().iter().map(|note| note.onset_s)), [1.0, 48.0]);
}

#[test]
fn scores_without_a_confirmed_setup_make_no_scoring_file() {
    let folder = Folder::new();
    let parts = folder.parts([("1.edf", edf("09.00.00")), ("2.edf", edf("09.00.40"))]);
    folder.write("2.scores.csv", "onset_s,duration_s,stage\n0,10,NREM\n10,10,REM\n");
    folder.join(&parts).unwrap();
    assert!(!folder.path("day.joined.dormouse.json").exists());
    let member = Member {
        recording: folder.joined(),
        scores: Some(folder.path("day.joined.scores.csv")),
        ..Member::default()
    };
    assert_eq!(letters(&load_member(&member, &folder.data()).unwrap().scoring), "....NR..");
}

#[test]
fn a_series_keeps_to_its_own_animal() {
    for [own, other] in [["m1_", "m2_"], ["cage 1 ", "cage 2 "]] {
        let folder = Folder::new();
        let write = |animal: &str, number: usize, time| {
            folder.write(&format!("{animal}{number}.edf"), edf(time).bytes())
        };
        let first = write(own, 9, "09.00.00");
        write(other, 9, "09.00.00");
        write(other, 10, "09.00.41");
        assert!(consecutive_parts(&first).is_empty());
        let series = [first, write(own, 10, "09.00.42"), write(own, 11, "09.01.22")];
        write(own, 12, "11.00.00");
        for part in &series {
            assert_eq!(consecutive_parts(part), series);
        }
    }
}

#[test]
fn a_growing_recording_gains_whole_records_and_new_parts() {
    let folder = Folder::new();
    let writing = |time, records: usize| {
        let bytes = RawEdf { claimed_records: Some("-1"), records: records + 1, ..edf(time) }.bytes();
        bytes[..bytes.len() - 100].to_vec()
    };
    let first = folder.write("m_1.edf", writing("09.00.00", 10));
    folder.join(std::slice::from_ref(&first)).unwrap();
    let before = open_recording(&folder.joined()).unwrap();
    let growth = Growth::of(&folder.joined());
    folder.write("m_1.edf", writing("09.00.00", 25));
    assert_eq!(growth.reopen(&before).unwrap().duration_s, 25.0);
    folder.write("m_1.edf", edf("09.00.00").bytes());
    folder.write("m_2.edf", writing("09.00.40", 0));
    assert_eq!(growth.reopen(&before).unwrap().duration_s, 40.0);
    let second = folder.write("m_2.edf", writing("09.00.40", 3));
    assert_eq!(growth.reopen(&before).unwrap().duration_s, 43.0);
    assert_eq!(parts_of(&folder.joined()).len(), 2);
    assert_eq!(growth.annotations(&Progress::default()).unwrap(), []);
    let annotations = vec![vec![b"+0\x14\x14\0+3\x14saline\x14\0".to_vec()]];
    folder.write("m_2.edf", RawEdf { annotations, ..edf("09.00.40") }.bytes());
    assert_eq!(growth.annotations(&Progress::default()).unwrap()[0].onset_s, 43.0);
    assert_eq!(growth.next_file(), None);
    let after_a_pause = folder.write("m_3.edf", edf("09.30.00").bytes());
    assert_eq!(growth.reopen(&before).unwrap().duration_s, 80.0);
    assert_eq!(growth.next_file(), Some(after_a_pause));

    let alone = open_recording(&first).unwrap();
    assert_eq!(Growth::of(&first).next_file(), Some(second));
    folder.write("m_1.edf", RawEdf { records: 90, ..edf("10.00.00") }.bytes());
    assert!(Growth::of(&first).reopen(&alone).unwrap_err().to_string().contains("another recording"));
}
