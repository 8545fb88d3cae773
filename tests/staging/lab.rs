//! `dormouse evaluate` as the model lab.

use std::fs;

use serde_json::Value;

use super::real_data::{data, number};
use super::train::cohort;

#[test]
fn a_learner_that_cannot_run_says_why_and_the_others_go_on() {
    let output = cohort().run(&[
        "evaluate",
        "cohort.csv",
        "--learner",
        "raw-cnn",
        "--learner",
        "KNN,logistic",
        "--json",
    ]);
    let reports: Value = serde_json::from_slice(&output.stdout).unwrap();
    assert_eq!(output.status.code(), Some(1));
    assert!(
        String::from_utf8_lossy(&output.stderr).contains("raw-cnn could not be run: the recipe mls needs")
    );
    assert!(reports[0]["error"].is_string());
    for report in [&reports[1], &reports[2]] {
        assert!(number(&report["accuracy"]) > 0.95 && number(&report["auc"]["Torpor"]) > 0.95, "{report}");
        assert_eq!(report["spread"]["specificity"]["Wake"]["n"], 2);
    }
}

#[test]
fn findings_are_written_as_figures_and_tables_in_which_names_stay_text() {
    let bench = cohort();
    bench.write("cohort.csv", "recording,subject\nm1.csv,=1+1\nm2.csv,<b>\nm3.csv,c\n");
    let flags =
        ["--split", "2:3,loo", "--repeats", "4", "--top", "3", "--importance", "--ablation", "--out", "lab"];
    let report = bench.json(&[&["evaluate", "cohort.csv"], &flags[..]].concat());
    assert_eq!(report["findings"].as_array().unwrap().len(), 6);
    assert!(
        report["importance"][0]["feature"].as_str().unwrap().starts_with("LFP 1"),
        "{}",
        report["importance"][0]
    );
    assert!(report["notes"].to_string().contains("Channels were not compared"), "{}", report["notes"]);

    let read = |file: &str| fs::read_to_string(bench.path("lab").join(file)).unwrap();
    assert!(read("features_subjects.csv").contains("Top 3,2 to 3,'=1+1,accuracy"));
    assert!(
        read("report.html").contains("Features: under each split") && !read("report.html").contains("<b>")
    );
    let mean = read("learners_scores.csv")
        .lines()
        .nth(1)
        .unwrap()
        .split(',')
        .nth(4)
        .unwrap()
        .parse::<f64>()
        .unwrap();
    assert_eq!(mean, number(&report["findings"][0]["spread"]["accuracy"]["mean"]));

    let (_, stderr) = bench.succeed(&["evaluate", "cohort.csv", "--out", "lab"]);
    assert!(stderr.contains("of an earlier report: features_confusion, "), "{stderr}");
}

#[test]
#[ignore = "needs DORMOUSE_DATA"]
fn the_cerebellar_studys_main_findings_hold_by_subject() {
    let flags = ["--recipe", "psd90", "--split", "3:2", "--repeats", "4", "--top", "20", "--ablation"];
    let report =
        crate::bench::Bench::new().json(&[&["evaluate", &data("mouse-cerebellar")], &flags[..]].concat());
    let auc = |name: &str, stage: &str| {
        let finding = report["findings"].as_array().unwrap().iter().find(|finding| finding["name"] == name);
        number(&finding.unwrap()["spread"]["auc"][stage]["mean"])
    };
    for stage in ["Wake", "NREM", "REM"] {
        assert!(auc("Top 20", stage) > 0.975, "{stage}");
        assert!(
            auc("EEG", stage) > auc("Cerebellar EEG", stage) && auc("EEG", stage) > auc("EMG", stage),
            "{stage}"
        );
    }
}

#[test]
#[ignore = "needs DORMOUSE_DATA"]
fn the_bilstm_scores_unseen_mice() {
    let report =
        crate::bench::Bench::new().json(&["evaluate", &data("mouse-cerebellar"), "--learner", "bilstm"]);
    assert!(number(&report["accuracy"]) >= 0.945, "{}", report["accuracy"]);
}
