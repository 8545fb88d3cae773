//! People: the bundled model, the wavelet recipes, and who a model works for.

use std::fmt::Write as _;
use std::sync::Arc;

use dormouse_core::{Body, Channel, MemorySamples, Progress, Recording};

use super::real_data::{data, number};
use crate::bench::Bench;

impl Bench {
    /// Made-up nights of eight people. The power that means N3 in the young means N1 in the old, and with
    /// `flips` the same happens at the middle of each night instead.
    fn people(&self, flips: bool) {
        let mut cohort = "recording,subject,Age,sex\n".to_owned();
        for person in 0..8_u64 {
            let mut table = "onset_s,stage,eeg:0.5-4,eeg:4-8,eeg:8-12,eeg:12-16,eeg:16-30\n".to_owned();
            for epoch in 0..120_u64 {
                let noise = |band: u64| {
                    1.0 + ((epoch * 31 + band * 17 + person * 7).pow(2) * 2_654_435_761 % 1009) as f64
                        / 1000.0
                };
                let is_slow = (epoch * epoch * 7 + epoch * person) % 11 < 5;
                let is_flipped = if flips { epoch >= 60 } else { person >= 4 };
                let stage = if is_slow != is_flipped { "N3" } else { "N1" };
                let delta = if is_slow { 40.0 } else { 4.0 } * noise(0);
                writeln!(
                    table,
                    "{},{stage},{delta},{},{},{},{}",
                    epoch * 30,
                    noise(1),
                    noise(2),
                    noise(3),
                    noise(4)
                )
                .unwrap();
            }
            self.write(&format!("{person}.csv"), &table);
            let (age, sex) = (20 + 60 * (person / 4) + person, ["F", "m", "f", "M"][person as usize % 4]);
            writeln!(cohort, "{person}.csv,p{person},{age},{sex}").unwrap();
        }
        self.write("cohort.csv", &cohort);
    }

    fn accuracies(&self, grouping: &[&str]) -> Vec<Vec<f64>> {
        let report = self.json(&[&["evaluate", "cohort.csv", "--folds", "2"], grouping].concat());
        let row = |row: &serde_json::Value| {
            row.as_array().unwrap().iter().map(|cell| number(&cell["accuracy"])).collect()
        };
        report["matrix"].as_array().unwrap().iter().map(row).collect()
    }

    /// `NAME.edf`, with its true stages at 10 s in `NAME.csv`.
    fn simulate_scored(&self, name: &str, flags: &str) {
        let command =
            format!("simulate {flags} --channels eeg,emg --epoch 10 --stages {name}.csv --out {name}.edf");
        self.succeed(&command.split(' ').collect::<Vec<&str>>());
    }
}

fn assert_only_own_group_is_scored_well(matrix: &[Vec<f64>]) {
    assert_eq!(matrix.len(), 2);
    assert!(
        matrix[0][0] > 0.8 && matrix[1][1] > 0.8 && matrix[0][1] < 0.25 && matrix[1][0] < 0.25,
        "{matrix:?}"
    );
}

#[test]
fn the_matrix_shows_who_a_model_works_for_and_a_model_can_take_age() {
    let bench = Bench::new();
    bench.people(false);
    assert_only_own_group_is_scored_well(&bench.accuracies(&["--by", "AGE", "--bins", "50"]));
    assert_eq!(
        bench.json(&["evaluate", "cohort.csv", "--folds", "2", "--by", "sex"])["groups"][1]["subjects"],
        4
    );
    assert!(bench.fail(&["evaluate", "cohort.csv", "--by", "weight"]).contains("the cohort has: age, sex"));

    bench.succeed(&[
        "train",
        "cohort.csv",
        "--folds",
        "2",
        "--with-age",
        "--learner",
        "forest",
        "--out",
        "m.json",
    ]);
    let stages = |age: &[&str]| {
        let (_, said) =
            bench.succeed(&[&["score", "0.csv", "--model", "m.json", "--out", "out.csv"], age].concat());
        (bench.column("out.csv", "p_N3"), said.contains("none was given"))
    };
    let (young, old, unknown) = (stages(&["--age", "20"]), stages(&["--age", "85"]), stages(&[]));
    assert_ne!(young.0, old.0);
    assert_eq!([young.1, old.1, unknown.1], [false, false, true]);
}

#[test]
fn halves_of_the_night_that_differ_show_in_the_matrix_and_get_a_classifier_each() {
    let bench = Bench::new();
    bench.people(true);
    assert_only_own_group_is_scored_well(&bench.accuracies(&["--halves"]));
    let report = bench.json(&["evaluate", "cohort.csv", "--folds", "2", "--recipe", "bands", "--per-half"]);
    assert!(number(&report["accuracy"]) > 0.85, "{report}");
}

#[test]
fn the_wavelet_recipes_train_are_stored_and_score_another_recording() {
    let bench = Bench::new();
    bench.simulate_scored("a", "--hours 1 --rate 128");
    bench.simulate_scored("b", "--hours 0.5 --seed 2");
    bench.write("cohort.csv", "recording,scores\na.edf,a.csv\n");
    for method in
        ["dwt-psd", "wavelet-stats --wavelet SYM5 --level 3 --wavelet-features both --components 5 --cascade"]
    {
        let command = format!("train cohort.csv --folds 2 --out m.json --recipe {method}");
        bench.succeed(&command.split(' ').collect::<Vec<&str>>());
        bench.succeed(&["score", "b.edf", "--epoch", "10", "--model", "m.json", "--out", "out.csv"]);
        let comparison = bench.json(&["compare", "b.csv", "out.csv"]);
        assert!(number(&comparison["agreement"]) > 0.8, "{method}: {comparison}");
    }
    let refusal = bench.fail(&["score", "b.edf", "--epoch", "4", "--model", "m.json", "--out", "out.csv"]);
    assert!(refusal.contains("wavelet-stats, needs raw signals, in epochs of 10 s"), "{refusal}");
}

#[test]
fn a_wavelet_recipe_refuses_tables_and_several_learners_are_each_evaluated() {
    let bench = Bench::new();
    bench.people(true);
    assert!(bench.fail(&["evaluate", "cohort.csv", "--recipe", "dwt-psd"]).contains("needs raw signals"));
    let reports =
        bench.json(&["evaluate", "cohort.csv", "--folds", "2", "--learner", "boost", "--learner", "forest"]);
    assert_eq!([&reports[0]["learner"], &reports[1]["learner"]], ["boost", "forest"]);
}

#[test]
#[ignore = "needs DORMOUSE_DATA"]
fn unseen_people_are_scored_well() {
    let report = Bench::new().json(&["evaluate", &data("human-bands/cohort.csv")]);
    assert!(
        number(&report["accuracy"]) >= 0.81 && number(&report["kappa"]) >= 0.74,
        "{}",
        report["accuracy"]
    );
}

#[test]
#[ignore = "needs DORMOUSE_DATA"]
fn the_bundled_model_scores_a_raw_night_at_any_gain_and_after_six_hours_of_wake() {
    const EPOCH_SAMPLES: usize = 30 * 128;
    let bench = Bench::new();
    let truth = bench.column(&data("human-raw/ucddb018.scores.csv"), "stage");
    let night = dormouse_formats::open_recording(data("human-raw/ucddb018.edf").as_ref()).unwrap();
    let (Body::Signals(source), mut samples) = (&night.body, Vec::new()) else { panic!("it has signals") };
    source.read(0, 0..(truth.len() * EPOCH_SAMPLES) as u64, &mut samples).unwrap();
    let wake = samples
        .chunks(EPOCH_SAMPLES)
        .zip(&truth)
        .filter(|(_, stage)| *stage == "Wake")
        .flat_map(|(epoch, _)| epoch);

    let stages = |gain: f32, wake_epochs: usize| {
        let all: Vec<f32> = wake
            .clone()
            .cycle()
            .take(wake_epochs * EPOCH_SAMPLES)
            .chain(&samples)
            .map(|sample| gain * sample)
            .collect();
        let mut changed = night.clone();
        (changed.duration_s, changed.channels[0].stored_samples) =
            ((all.len() / 128) as f64, all.len() as u64);
        (changed.channels[0].limits, changed.body) =
            (None, Body::Signals(Arc::new(MemorySamples(vec![all]))));
        let name = format!("night{gain}-{wake_epochs}.edf");
        dormouse_formats::write_edf(&bench.path(&name), &changed, &Progress::default()).unwrap();
        bench.succeed(&["score", &name, "--model", "human", "--out", "out.csv"]);
        bench.column("out.csv", "stage").split_off(wake_epochs)
    };
    let agreement =
        |a: &[String], b: &[String]| a.iter().zip(b).filter(|(a, b)| a == b).count() as f64 / b.len() as f64;
    let plain = stages(1.0, 0);
    assert!(agreement(&plain, &truth) >= 0.82, "{}", agreement(&plain, &truth));
    assert!((agreement(&stages(1.0, 720), &truth) - agreement(&plain, &truth)).abs() <= 0.02);
    // Writing the file rounds the samples anew.
    assert!(agreement(&stages(-1000.0, 0), &plain) >= 0.995);
}

#[test]
#[ignore = "needs DORMOUSE_DATA"]
fn half_hours_of_another_lab_are_scored_as_well_as_by_yasa() {
    let bench = Bench::new();
    let read = |name: String| std::fs::read_to_string(data(&format!("human-spindles/{name}.txt"))).unwrap();
    let mut pairs: Vec<(String, &str)> = Vec::new();
    for (excerpt, rate_hz) in [(1, 100.0), (2, 200.0), (7, 200.0), (8, 200.0)] {
        let samples: Vec<f32> =
            read(format!("excerpt{excerpt}")).lines().filter_map(|line| line.trim().parse().ok()).collect();
        let channel = Channel {
            label: "EEG C3-A1".into(),
            unit: "uV".into(),
            rate_hz,
            stored_samples: samples.len() as u64,
            limits: None,
            usable: true,
        };
        let nap = Recording::new(
            "nap",
            1800.0,
            vec![channel],
            Body::Signals(Arc::new(MemorySamples(vec![samples]))),
        );
        let name = format!("nap{excerpt}.edf");
        dormouse_formats::write_edf(&bench.path(&name), &nap, &Progress::default()).unwrap();
        bench.succeed(&["score", &name, "--model", "human", "--out", "out.csv"]);
        // There is a code for every 5 s.
        let hypnogram = read(format!("Hypnogram_excerpt{excerpt}"));
        let codes = hypnogram.lines().filter_map(|line| line.trim().parse::<usize>().ok()).skip(3).step_by(6);
        let truth = codes.map(|code| ["N3", "N3", "N2", "N1", "REM", "Wake"][code]);
        pairs.extend(bench.column("out.csv", "stage").into_iter().zip(truth));
    }
    assert_eq!(pairs.len(), 240);
    let agreeing = |pairs: &[(String, &str)]| {
        pairs.iter().filter(|(call, truth)| call == truth).count() as f64 / pairs.len() as f64
    };
    assert!(agreeing(&pairs) >= 0.70, "{}", agreeing(&pairs));
    pairs.retain(|(_, truth)| *truth == "N3");
    assert!(agreeing(&pairs) > 0.5, "{}", agreeing(&pairs));
}

#[test]
#[ignore = "needs DORMOUSE_DATA"]
fn both_wavelet_recipes_learn_a_real_night_in_time_blocks() {
    let bench = Bench::new();
    for recipe in ["dwt-psd", "wavelet-stats"] {
        let report = bench.json(&["evaluate", &data("human-raw"), "--recipe", recipe]);
        assert!(report["method"].as_str().unwrap().contains("time blocks of one person"));
        assert!(number(&report["accuracy"]) >= 0.78, "{recipe}: {}", report["accuracy"]);
    }
}
