//! The scoring file: nothing is lost. `versions` has the tests of what each version of it holds.

mod versions;

use std::fs;
use std::path::{Path, PathBuf};

use dormouse_core::{
    Assignment, Edit, Event, EventKind, EventSource, Interval, Label, Mark, Role, Setup, Species, Stage,
    Verdict,
};
use dormouse_formats::{
    Notice, NoticeKind, Opened, SavedScoring, ScoringStore, open_recording, read_scores, read_work, resample,
};

use crate::support::{Folder, RawEdf, codes, grid, letters, prediction, scoring};

/// A recording of ten epochs in a folder of its own.
struct Lab {
    folder: Folder,
    recording: PathBuf,
}

impl Lab {
    fn new() -> Self {
        let folder = Folder::new();
        Self { recording: folder.write("drive/mouse.edf", RawEdf::default().bytes()), folder }
    }

    fn scored(stages: &str) -> Self {
        let lab = Self::new();
        lab.open().store.save(&work(stages)).unwrap();
        lab
    }

    fn file(&self) -> PathBuf {
        self.folder.path("drive/mouse.dormouse.json")
    }

    fn open(&self) -> Opened {
        ScoringStore::open(
            &self.recording,
            &open_recording(&self.recording).unwrap(),
            None,
            &self.folder.data(),
        )
        .unwrap()
    }

    fn saved(&self) -> String {
        letters(&self.open().work.unwrap().scoring)
    }

    fn kept(&self, name: &str) -> String {
        letters(
            &read_scores(
                &self.folder.path(&format!("drive/mouse.dormouse.{name}.json")),
                None,
                None,
                &codes(""),
            )
            .unwrap()
            .scoring,
        )
    }
}

fn work(stages: &str) -> SavedScoring {
    let assignments = vec![Assignment::new(Role::Eeg, "EEG")];
    SavedScoring::new(
        Setup {
            species: Species::Mouse,
            epoch_length: grid(4.0, 0).length,
            assignments,
            animal: None,
            age_years: None,
        },
        scoring(4.0, stages),
    )
}

fn kinds(notices: &[Notice]) -> Vec<NoticeKind> {
    notices.iter().map(|notice| notice.kind).collect()
}

fn marked(onset_s: f64, source: EventSource, verdict: Verdict) -> Edit {
    let kind = EventKind::named("spindles").unwrap();
    let mut event = Event::new(kind, Interval::between(onset_s, onset_s + 0.7), "EEG", source);
    event.verdict = verdict;
    Edit::Events { removed: Vec::new(), added: vec![event] }
}

#[test]
fn two_windows_keep_each_others_events() {
    let lab = Lab::scored("NNNNNNNNNN");
    for (mut store, onset_s) in [(lab.open().store, 3.0), (lab.open().store, 8.0)] {
        let mut own = work("NNNNNNNNNN");
        own.scoring.apply(marked(onset_s, EventSource::Technician, Verdict::Accepted));
        store.save(&own).unwrap();
    }
    let saved = lab.open().work.unwrap().scoring;
    assert_eq!(Vec::from_iter(saved.events().entries().iter().map(|own| own.span.onset_s)), [3.0, 8.0]);
}

#[test]
fn someone_who_cannot_write_in_the_hidden_folder_still_has_a_last_good_copy() {
    let lab = Lab::new();
    lab.folder.write("drive/.dormouse", "in the way, for any user");
    let mut store = lab.open().store;
    for stages in ["W.........", "WWWW......", "WWWWW....."] {
        assert_eq!(store.save(&work(stages)).unwrap().notices, []);
    }
    fs::write(lab.file(), "").unwrap();
    assert!(lab.saved().starts_with("WWWW"));

    fs::remove_dir_all(lab.folder.path("drive/.dormouse-shared")).unwrap();
    lab.folder.write("drive/.dormouse-shared", "in the way too");
    let saved = lab.open().store.save(&work("R.........")).unwrap();
    assert_eq!((kinds(&saved.notices), saved.diverted), (vec![NoticeKind::Unguarded; 2], None));
}

#[test]
fn a_damaged_file_is_set_aside_and_the_last_good_one_takes_its_place() {
    let lab = Lab::scored("WNR.......");
    let good = fs::read_to_string(lab.file()).unwrap();
    for (number, damaged) in (1..).zip([&good[..good.len() / 2], "", &good.replace("[2,1,", "[20,1,")]) {
        fs::write(lab.file(), damaged).unwrap();
        let opened = lab.open();
        assert_eq!(
            (letters(&opened.work.unwrap().scoring).as_str(), kinds(&opened.notices)),
            ("WNR.......", vec![NoticeKind::Damaged])
        );
        let aside = format!("mouse.dormouse.damaged-{number}.json");
        assert!(opened.notices[0].text.contains(&aside));
        assert_eq!(fs::read_to_string(lab.folder.path("drive").join(aside)).unwrap(), damaged);
        assert!(lab.open().notices.is_empty());
    }
}

#[test]
fn a_damaged_file_without_a_good_copy_is_still_kept() {
    let lab = Lab::new();
    fs::write(lab.file(), "{\"version\": 1, \"lab").unwrap();
    assert!(
        read_work(&lab.recording, &open_recording(&lab.recording).unwrap(), None, &lab.folder.data())
            .is_err()
    );
    let mut opened = lab.open();
    assert!(opened.work.is_none() && opened.notices[0].text.contains("There is no last good copy"));
    opened.store.save(&work("W.........")).unwrap();
    assert_eq!(
        fs::read(lab.folder.path("drive/mouse.dormouse.damaged-1.json")).unwrap(),
        b"{\"version\": 1, \"lab"
    );
}

#[test]
fn a_newer_version_is_refused_untouched_even_if_it_comes_while_we_work() {
    let (lab, newer) = (Lab::new(), r#"{"format": "dormouse-scoring", "version": 3, "labels": "otherwise"}"#);
    let mut store = lab.open().store;
    fs::write(lab.file(), newer).unwrap();
    let error = ScoringStore::open(
        &lab.recording,
        &open_recording(&lab.recording).unwrap(),
        None,
        &lab.folder.data(),
    )
    .unwrap_err();
    assert!(error.to_string().contains("a newer Dormouse wrote it"));
    assert!(store.save(&work("W.........")).unwrap().diverted.unwrap().contains("newer"));
    assert_eq!(fs::read_to_string(lab.file()).unwrap(), newer);
}

#[test]
fn two_windows_keep_each_others_corrections() {
    let lab = Lab::scored(".........R");
    let (mut first, mut second) = (lab.open().store, lab.open().store);
    first.save(&work("W.........")).unwrap();
    let mut ours = work(".n.......R");
    let saved = second.save(&ours).unwrap();
    assert_eq!((lab.saved().as_str(), kinds(&saved.notices)), ("Wn........", vec![NoticeKind::Merged]));
    ours.scoring.apply(saved.incoming.unwrap());
    assert_eq!(letters(&ours.scoring), "Wn........");

    // The first window never takes in what came, and still does not undo it.
    first.save(&work("W.R.......")).unwrap();
    first.save(&work("W.RR......")).unwrap();
    assert_eq!(lab.saved(), "WnRR......");
}

#[test]
fn in_a_conflict_the_later_choice_stands_and_the_other_is_kept() {
    let lab = Lab::new();
    let (mut first, mut second) = (lab.open().store, lab.open().store);
    first.save(&work("WW........")).unwrap();
    let saved = second.save(&work(".R........")).unwrap();
    assert_eq!(kinds(&saved.notices), [NoticeKind::Merged, NoticeKind::Conflict]);
    assert_eq!((lab.saved().as_str(), lab.kept("conflict-1").as_str()), ("WR........", "WW........"));
}

#[test]
fn a_batch_run_adds_its_prediction_under_corrections_made_meanwhile() {
    let lab = Lab::new();
    let (mut window, mut batch) = (lab.open().store, lab.open().store);
    window.save(&work("R.........")).unwrap();
    let mut scored = work("..........");
    scored.scoring.apply(prediction("NNNNNNNNN."));
    batch.save(&scored).unwrap();
    assert!(window.save(&work("RW........")).unwrap().incoming.is_some());
    assert_eq!(lab.saved(), "RWNNNNNNN.");
}

#[test]
fn writers_that_race_lose_nothing() {
    let lab = Lab::new();
    std::thread::scope(|scope| {
        for (first, letter) in [(0, "W"), (5, "N")] {
            let mut store = lab.open().store;
            scope.spawn(move || {
                for count in 1..=5 {
                    let stages = format!("{:.<10}", ".".repeat(first) + &letter.repeat(count));
                    assert!(store.save(&work(&stages)).unwrap().diverted.is_none());
                }
            });
        }
    });
    assert_eq!(lab.saved(), "WWWWWNNNNN");
}

#[test]
fn another_epoch_length_keeps_a_copy_of_the_old_labels() {
    let lab = Lab::scored("WNWNW.....");
    let Opened { mut store, work: Some(mut work), .. } = lab.open() else { panic!() };
    (work.setup.epoch_length, work.scoring) = (grid(20.0, 2).length, resample(&work.scoring, grid(20.0, 2)));
    assert_eq!(kinds(&store.save(&work).unwrap().notices), [NoticeKind::KeptCopy]);
    assert_eq!((lab.saved().as_str(), lab.kept("earlier-1").as_str()), ("W.", "WNWNW....."));
}

#[test]
fn work_outlives_a_vanished_drive_under_its_old_name_or_a_new_one() {
    for comes_back_as in ["drive", "other letter"] {
        let mut lab = Lab::scored("W.........");
        let mut store = lab.open().store;
        fs::rename(lab.folder.path("drive"), lab.folder.path("away")).unwrap();
        for stages in ["WN........", ".NR......."] {
            let saved = store.save(&work(stages)).unwrap();
            assert!(saved.diverted.is_some() && saved.path.starts_with(lab.folder.data().path()));
        }
        fs::rename(lab.folder.path("away"), lab.folder.path(comes_back_as)).unwrap();
        lab.recording = lab.folder.path(comes_back_as).join("mouse.edf");
        let Opened { mut store, work: Some(work), notices, .. } = lab.open() else { panic!() };
        assert_eq!(
            (letters(&work.scoring).as_str(), kinds(&notices)),
            (".NR.......", vec![NoticeKind::Rescued])
        );
        assert!(store.save(&work).unwrap().diverted.is_none());
        assert!(lab.open().notices.is_empty());
    }
}

#[test]
fn rescued_work_is_merged_with_what_a_colleague_saved_meanwhile() {
    let lab = Lab::scored("W.........");
    let mut ours = lab.open().store;
    let colleague = dormouse_formats::DataFolder::at(lab.folder.path("colleague"));
    let mut theirs =
        ScoringStore::open(&lab.recording, &open_recording(&lab.recording).unwrap(), None, &colleague)
            .unwrap()
            .store;
    fs::rename(lab.folder.path("drive"), lab.folder.path("away")).unwrap();
    ours.save(&work("WN........")).unwrap();
    fs::rename(lab.folder.path("away"), lab.folder.path("drive")).unwrap();
    theirs.save(&work("W.R.......")).unwrap();
    assert_eq!(lab.saved(), "WNR.......");
    ours.save(&work("WN.W......")).unwrap();
    assert_eq!(lab.saved(), "WNRW......");
}

#[test]
fn a_read_only_scoring_file_is_left_as_it_is() {
    let lab = Lab::scored("W.........");
    let (before, mut permissions) =
        (fs::read(lab.file()).unwrap(), fs::metadata(lab.file()).unwrap().permissions());
    permissions.set_readonly(true);
    fs::set_permissions(lab.file(), permissions).unwrap();
    assert!(lab.open().store.save(&work(".N........")).unwrap().diverted.unwrap().contains("read-only"));
    assert_eq!((lab.saved().as_str(), fs::read(lab.file()).unwrap()), (".N........", before));
}

#[test]
fn when_nothing_can_be_written_saving_fails_and_can_be_tried_again() {
    let lab = Lab::new();
    let mut store = lab.open().store;
    fs::rename(lab.folder.path("drive"), lab.folder.path("away")).unwrap();
    lab.folder.write("data", "a file where the data folder should be");
    assert!(store.save(&work("W.........")).unwrap_err().to_string().contains("NOT saved"));
    fs::rename(lab.folder.path("away"), lab.folder.path("drive")).unwrap();
    store.save(&work("W.........")).unwrap();
    assert_eq!(lab.saved(), "W.........");
}

#[test]
fn a_recording_that_grew_or_shrank_keeps_its_scoring() {
    let lab = Lab::scored("WNR......W");
    for (records, stages) in [(48, "WNR......W.."), (12, "WNR"), (40, "WNR......W")] {
        fs::write(
            &lab.recording,
            RawEdf { records, start: ["01.01.85", "00.00.00"], ..RawEdf::default() }.bytes(),
        )
        .unwrap();
        let Opened { mut store, work: Some(work), notices, .. } = lab.open() else { panic!() };
        assert_eq!((letters(&work.scoring).as_str(), kinds(&notices)), (stages, vec![NoticeKind::Resized]));
        assert!(store.save(&work).unwrap().incoming.is_none());
    }
}

#[test]
fn a_replaced_recording_does_not_inherit_the_scoring_but_it_is_kept() {
    let lab = Lab::scored("WNR.......");
    let mut other = RawEdf::default();
    other.signals[1].limits[1] = "1000";
    fs::write(&lab.recording, other.bytes()).unwrap();
    let mut opened = lab.open();
    assert_eq!((opened.work, kinds(&opened.notices)), (None, vec![NoticeKind::Replaced]));
    assert_eq!(letters(&opened.earlier.unwrap().scoring), "WNR.......");
    opened.store.save(&work(".........N")).unwrap();
    assert_eq!((lab.saved().as_str(), lab.kept("replaced-1").as_str()), (".........N", "WNR......."));
}

#[test]
fn recordings_that_differ_in_their_extension_only_do_not_share_a_scoring() {
    let lab = Lab::new();
    let twin = lab.folder.write("drive/mouse.bdf", RawEdf { is_bdf: true, ..RawEdf::default() }.bytes());
    let open = |path: &Path| {
        ScoringStore::open(path, &open_recording(path).unwrap(), None, &lab.folder.data()).unwrap()
    };
    let (mut first, mut second) = (open(&lab.recording).store, open(&twin).store);
    first.save(&work("W.........")).unwrap();
    assert!(second.save(&work(".N........")).unwrap().path.ends_with("mouse.bdf.dormouse.json"));
    assert_eq!(
        (lab.saved().as_str(), letters(&open(&twin).work.unwrap().scoring).as_str()),
        ("W.........", ".N........")
    );
}

/// Labels ever more epochs, and says so after each save.
fn write_until_killed(path: &Path) {
    let data = dormouse_formats::DataFolder::at(path.with_extension("data"));
    let Opened { mut store, work: Some(mut work), .. } =
        ScoringStore::open(path, &open_recording(path).unwrap(), None, &data).unwrap()
    else {
        panic!()
    };
    for epoch in work.scoring.labelled()..work.scoring.grid().count {
        let edit = work.scoring.map_marks((epoch..epoch + 1).into(), |_, mark| Mark {
            label: Some(Label::Technician(Stage::Rem)),
            ..mark
        });
        work.scoring.apply(edit);
        store.save(&work).unwrap();
        println!("saved {}", epoch + 1);
    }
}

#[test]
fn a_killed_writer_leaves_a_whole_file_with_all_it_saved() {
    use std::io::{BufRead, BufReader};
    use std::process::{Command, Stdio};

    use rand::{RngExt, SeedableRng};

    // The process to kill is this same test, started again.
    if let Some(path) = std::env::var_os("DORMOUSE_TEST_WRITER") {
        return write_until_killed(Path::new(&path));
    }
    let lab = Lab::new();
    fs::write(&lab.recording, RawEdf { records: 8000, ..RawEdf::default() }.bytes()).unwrap();
    let mut start = work(&".".repeat(2000));
    start.scoring.apply(prediction(&"W".repeat(2000)));
    lab.open().store.save(&start).unwrap();
    let mut random = rand_chacha::ChaCha8Rng::seed_from_u64(9);
    for _ in 0..100 {
        let mut writer = Command::new(std::env::current_exe().unwrap())
            .args(["store::a_killed_writer", "--nocapture"])
            .env("DORMOUSE_TEST_WRITER", &lab.recording)
            .stdout(Stdio::piped())
            .spawn()
            .unwrap();
        let lines = BufReader::new(writer.stdout.take().unwrap()).lines().map_while(Result::ok);
        let mut counts = lines.filter_map(|line| line.rsplit_once("saved ")?.1.parse::<usize>().ok());
        let first = counts.next().unwrap();
        std::thread::sleep(std::time::Duration::from_micros(random.random_range(0..4000)));
        writer.kill().unwrap();
        writer.wait().unwrap();
        let opened = lab.open();
        assert_eq!(opened.notices, []);
        assert!(opened.work.unwrap().scoring.labelled() >= counts.last().unwrap_or(first));
    }
    let Opened { mut store, work: Some(work), .. } = lab.open() else { panic!() };
    store.save(&work).unwrap();
    let names = fs::read_dir(lab.folder.path("drive")).unwrap().map(|entry| entry.unwrap().file_name());
    assert_eq!(names.filter(|name| name.to_string_lossy().ends_with(".unfinished")).count(), 0);
}
