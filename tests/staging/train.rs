//! `dormouse train` and `dormouse evaluate`.

use std::fs;

use crate::bench::Bench;

/// Three simulated power tables of 7 s epochs, in bands that no bundled model knows.
pub(super) fn cohort() -> Bench {
    let bench = Bench::new();
    for subject in 1..=3_u32 {
        let row = |epoch: u32| {
            let (stage, slow, fast) = [("Wake", 1.0, 9.0), ("NREM", 8.0, 2.0), ("Torpor", 1.0, 1.0)]
                [(epoch / (9 + subject) % 3) as usize];
            let jitter = |salt: u32| f64::from(subject * (100 + (epoch * epoch * salt + epoch) % 53));
            format!("{},{stage},{},{}\n", 7 * epoch, slow * jitter(7), fast * jitter(11))
        };
        let rows: String = (0..200).map(row).collect();
        bench.write(&format!("m{subject}.csv"), &format!("onset_s,stage,lfp:100-150,lfp:150-300\n{rows}"));
    }
    bench.write("cohort.csv", "recording,subject\nm1.csv,a\nm2.csv,b\n");
    bench
}

#[test]
fn any_power_table_trains_a_model_that_scores_another() {
    let bench = cohort();
    let (stdout, stderr) = bench.succeed(&["train", "cohort.csv", "--out", "models/lab.json"]);
    assert!(stdout.contains("2 folds by animal") && stdout.contains("F1 Torpor"), "{stdout}");
    assert!(stderr.contains("lacks the channels or bands"), "{stderr}");
    bench.succeed(&["score", "m3.csv", "--model", "models/lab.json", "--out", "m3-scores.csv"]);
    assert_eq!(bench.column("m3-scores.csv", "source"), ["model"; 200]);
    assert_eq!(bench.column("m3-scores.csv", "stage"), bench.column("m3.csv", "stage"));

    // The scoring file takes over from the table's stages, and must not lose them.
    bench.succeed(&["score", "m3.csv", "--model", "models/lab.json"]);
    let report = bench.json(&["evaluate", "m3.csv", "--model", "models/lab.json"]);
    assert_eq!((report["epochs"].as_u64(), report["accuracy"].as_f64()), (Some(200), Some(1.0)));
    let seen = bench.json(&["evaluate", "cohort.csv", "--model", "models/lab.json"]);
    assert!(seen["cautions"][0].as_str().unwrap().contains("trained on 2 of these subjects"));
}

#[test]
fn evaluate_reviews_and_draws_the_curve() {
    let bench = cohort();
    let report = bench.json(&[
        "evaluate",
        "cohort.csv",
        "--review",
        "1000",
        "--curve",
        "curve.svg",
        "--slices",
        "--channel-sets",
    ]);
    assert_eq!(report["subjects"][1]["subject"], "b");
    assert_eq!(report["review"]["mean"]["random"][5], 1.0);
    let curve = fs::read_to_string(bench.path("curve.svg")).unwrap();
    for name in ["Least confident, learning", "Least confident, no learning", "At random"] {
        assert!(curve.contains(name), "{name}");
    }
}

#[test]
fn stress_gives_accuracy_beside_confidence_for_each_condition_that_the_recording_allows() {
    let bench = Bench::new();
    let simulate = "simulate --hours 1 --rate 128 --channels eeg,emg --stages a.csv --out a.edf";
    bench.succeed(&simulate.split(' ').collect::<Vec<&str>>());
    bench.write("cohort.csv", "recording,scores\na.edf,a.csv\n");
    let command = ["evaluate", "cohort.csv", "--model", "mouse", "--stress"];
    let report = bench.json(&command);
    let row = |condition: &str| {
        report["stress"].as_array().unwrap().iter().find(|row| row["condition"] == condition)
    };
    assert_eq!(row("whole recordings").unwrap()["accuracy"], report["accuracy"]);
    assert_eq!(row("half hours").unwrap()["pieces"], 2);
    assert!(row("EEG and EMG swapped").unwrap()["accuracy"].as_f64() < report["accuracy"].as_f64());
    assert_eq!(row("4 hours"), None);
    let (text, _) = bench.succeed(&command);
    assert!(text.contains("Confidence") && text.contains("EMG times 0.25 from halfway"), "{text}");
}

#[test]
fn a_model_never_replaces_an_input() {
    let bench = cohort();
    for input in ["cohort.csv", "m1.csv"] {
        assert!(bench.fail(&["train", "cohort.csv", "--out", input]).contains("no output may replace"));
    }
}
