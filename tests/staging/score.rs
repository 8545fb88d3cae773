//! `dormouse score`.

use std::fs;

use dormouse_core::{Progress, Role};
use dormouse_simulate::Simulation;

use crate::bench::Bench;

const CORRECTIONS: &str = "onset_s,duration_s,stage,source\n8,4,REM,technician\n";

#[test]
fn out_writes_only_the_scores_csv() {
    let bench = Bench::new();
    bench.simulate("a.edf");
    let (stdout, stderr) = bench.succeed(&["score", "a.edf", "--epoch", "2.5", "--out", "a.csv"]);
    assert!(stdout.is_empty() && stderr.contains("mouse model"), "{stderr}");
    assert_eq!(bench.column("a.csv", "source"), ["model"; 240]);
    assert_eq!(bench.column("a.csv", "onset_s")[1], "2.5");
    assert!(bench.column("a.csv", "p_REM").iter().all(|p| (0.0..=1.0).contains(&p.parse::<f64>().unwrap())));
    assert!(!bench.path("a.dormouse.json").exists());
}

#[test]
fn a_reference_moves_with_its_recording_and_its_loss_is_told() {
    let bench = Bench::new();
    fs::create_dir(bench.path("old")).unwrap();
    bench.simulate("old/a.edf");
    bench.succeed(&["simulate", "--hours", "2", "--out", "old/day.edf"]);
    bench.succeed(&["score", "old/a.edf", "--out", "alone.csv"]);
    let (_, stderr) = bench.succeed(&["score", "old", "--reference", "old/day.edf"]);
    assert_eq!(stderr.matches("scaled by day.edf").count(), 1, "{stderr}");

    fs::rename(bench.path("old"), bench.path("new")).unwrap();
    let wake = |arguments: &[&str]| {
        let (_, stderr) = bench.succeed(&[&["score", "new/a.edf", "--out", "a.csv"], arguments].concat());
        (bench.column("a.csv", "p_Wake"), stderr)
    };
    let alone = bench.column("alone.csv", "p_Wake");
    assert_ne!(wake(&[]).0, alone);
    assert_eq!(wake(&["--reference", "none"]).0, alone);
    let stderr = bench.fail(&["score", "new/day.edf", "--reference", "new/a.edf"]);
    assert!(stderr.contains("shorter than the recording"), "{stderr}");
    bench.fail(&["score", "new/a.edf", "--reference", "new/day.edf", "--out", "new/day.edf"]);

    fs::remove_file(bench.path("new/day.edf")).unwrap();
    let (lost, stderr) = wake(&[]);
    assert!(lost == alone && stderr.contains("without its earlier reference"), "{stderr}");
}

#[test]
fn replaced_labels_are_counted_and_a_report_repeats_the_models_warnings() {
    let bench = Bench::new();
    bench.simulate("a.edf");
    bench.write("first.csv", CORRECTIONS);
    bench.write("second.csv", &CORRECTIONS.replace("REM", "Wake"));
    bench.succeed(&["score", "a.edf", "--corrections", "first.csv"]);
    let swapped = ["--channel", "eeg=EMG", "--channel", "emg=EEG"];
    let (_, stderr) =
        bench.succeed(&[&["score", "a.edf", "--corrections", "second.csv"][..], &swapped].concat());
    assert!(stderr.contains("another stage to 1 of its saved labels"), "{stderr}");
    let (_, stderr) = bench.succeed(&["report", "a.edf", "--out", "report"]);
    assert!(stderr.contains("seem to be swapped"), "{stderr}");
}

#[test]
fn the_first_version_of_a_bundled_model_can_be_named() {
    let bench = Bench::new();
    bench.simulate("a.edf");
    let (_, stderr) = bench.succeed(&["score", "a.edf", "--model", "Mouse-v1", "--out", "a.csv"]);
    assert!(stderr.contains("mouse model mouse v1"), "{stderr}");
    assert!(bench.fail(&["score", "a.edf", "--model", "mouse-v9"]).contains("no version 9 is bundled"));
}

#[test]
fn a_bad_file_is_named_and_does_not_stop_the_batch() {
    let bench = Bench::new();
    bench.write("empty.edf", "");
    bench.simulate("good.edf");
    let stderr = bench.fail(&["score", "empty.edf", "missing.edf", "good.edf", "--out", "scores"]);
    assert!(stderr.contains("empty.edf") && stderr.contains("missing.edf"), "{stderr}");
    assert_eq!(bench.column("scores/good.scores.csv", "stage").len(), 150);
    let stderr = bench.fail(&["score", "good.edf", "--channel", "emg=Neck"]);
    assert!(stderr.contains("good.edf") && stderr.contains("no channel \"Neck\""), "{stderr}");
}

#[test]
fn scoring_again_keeps_corrections_and_can_be_skipped() {
    let bench = Bench::new();
    bench.simulate("a.edf");
    bench.write("fixes.csv", CORRECTIONS);
    bench.succeed(&["score", "a.edf", "--corrections", "fixes.csv"]);
    bench.succeed(&["score", "a.edf", "--channel", "emg=none"]);
    let saved = fs::read(bench.path("a.dormouse.json")).unwrap();
    assert!(bench.succeed(&["score", ".", "--skip-scored"]).1.contains("already scored"));
    assert!(bench.fail(&["score", "a.edf", "--epoch", "10"]).contains("has corrections"));
    bench.succeed(&["score", "a.edf", "--out", "a.csv"]);
    assert_eq!(fs::read(bench.path("a.dormouse.json")).unwrap(), saved);
    assert_eq!(bench.column("a.csv", "stage")[2], "REM");
    assert_eq!(bench.column("a.csv", "source")[1..4], ["model", "technician", "model"]);
}

#[test]
fn no_output_replaces_an_input_or_someones_scores() {
    let bench = Bench::new();
    bench.simulate("a.edf");
    bench.write("a.scores.csv", CORRECTIONS);
    bench.fail(&["score", "a.edf", "--out", "a.edf"]);
    bench.fail(&["score", "a.edf", "--corrections", "a.scores.csv", "--out", "a.scores.csv"]);
    assert!(bench.fail(&["score", "a.edf", "--out", "."]).contains("people's labels"));
    assert_eq!(fs::read_to_string(bench.path("a.scores.csv")).unwrap(), CORRECTIONS);
    bench.succeed(&["score", "a.edf"]);
}

#[test]
fn each_animal_of_a_file_is_scored_apart() {
    let bench = Bench::new();
    let mut simulation = Simulation::new(0.1, 1);
    simulation.roles = vec![Role::Eeg, Role::Emg, Role::Cerebellar, Role::Eye];
    let mut recording = dormouse_core::Recording::clone(simulation.run().unwrap().recording());
    for (channel, label) in recording.channels.iter_mut().zip(["EEG 1", "EMG 1", "EEG 2", "EMG 2"]) {
        channel.label = label.into();
    }
    dormouse_formats::write_edf(&bench.path("pair.edf"), &recording, &Progress::default()).unwrap();
    bench.succeed(&["score", "pair.edf", "--out", "all"]);
    let files: Vec<String> = fs::read_dir(bench.path("all"))
        .unwrap()
        .map(|entry| entry.unwrap().path().display().to_string())
        .collect();
    assert_eq!(files.len(), 2);
    assert_ne!(bench.column(&files[0], "confidence"), bench.column(&files[1], "confidence"));
    bench.succeed(&["score", "pair.edf", "--channel", "eeg=EEG 2", "--out", "second.csv"]);
    assert_eq!(
        bench.column("second.csv", "confidence"),
        bench.column(files.iter().max().unwrap(), "confidence")
    );
}

#[test]
fn without_a_fitting_model_corrections_start_one() {
    let bench = Bench::new();
    bench.simulate("a.edf");
    let score = ["score", "a.edf", "--channel", "eeg=none", "--channel", "cerebellar=none", "--out", "a.csv"];
    assert!(bench.fail(&score).contains("needs a working EEG"));
    bench.write("fixes.csv", "onset_s,duration_s,stage\n0,28,Wake\n240,28,NREM\n");
    bench.succeed(&[&score[..], &["--corrections", "fixes.csv"]].concat());
    assert_eq!(bench.column("a.csv", "p_NREM").len(), 150);
}
