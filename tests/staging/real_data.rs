//! The figures that the documentation gives, on real mice.

use serde_json::Value;

use crate::bench::Bench;

pub(super) fn data(path: &str) -> String {
    let folder = std::env::var("DORMOUSE_DATA").expect("DORMOUSE_DATA names the folder of public data sets");
    std::fs::canonicalize(folder).unwrap().join(path).display().to_string()
}

pub(super) fn number(value: &Value) -> f64 {
    value.as_f64().unwrap()
}

#[test]
#[ignore = "needs DORMOUSE_DATA"]
fn the_bundled_model_scores_another_labs_raw_signal() {
    let bench = Bench::new();
    bench.succeed(&["score", &data("mouse-raw/washu.edf"), "--epoch", "4", "--out", "washu.csv"]);
    let comparison = bench.json(&["compare", &data("mouse-raw/washu.scores.csv"), "washu.csv"]);
    assert_eq!(comparison["epochs"], 338);
    assert!(number(&comparison["agreement"]) >= 0.95, "{comparison}");
}

#[test]
#[ignore = "needs DORMOUSE_DATA"]
fn unseen_mice_are_scored_well_and_better_after_review() {
    let report = Bench::new().json(&["evaluate", &data("mouse-cerebellar"), "--review", "150", "--slices"]);
    assert!(number(&report["accuracy"]) >= 0.945, "{}", report["accuracy"]);
    assert!(number(&report["f1"]["REM"]) >= 0.88, "{}", report["f1"]);
    assert!(number(&report["ece"]) <= 0.02, "{}", report["ece"]);
    assert_eq!(report["slices"][0]["kind"], "4 h of unbroken wake");
    assert!(number(&report["slices"][0]["worst"]) >= 0.95, "{}", report["slices"]);
    assert!(number(&report["review"]["mean"]["learning"][5]) >= 0.978, "{}", report["review"]["mean"]);
    let mice = report["review"]["recordings"].as_array().unwrap();
    assert_eq!(mice.len(), 20);
    for mouse in mice {
        let [learning, without] =
            ["learning", "same_without_learning"].map(|curve| number(&mouse["curves"][curve][5]));
        assert!(learning >= 0.95 && learning >= without - 0.003, "{mouse}");
    }
}

#[test]
#[ignore = "needs DORMOUSE_DATA"]
fn a_dead_muscle_lead_is_reported_and_a_poor_one_is_not() {
    let bench = Bench::new();
    let warnings = |mouse: &str| {
        bench.succeed(&["score", &data(&format!("mouse-cerebellar/{mouse}.csv")), "--out", "out.csv"]).1
    };
    assert!(warnings("mouse14").contains("is dead"));
    assert!(!warnings("mouse03").contains("warning"));
}

#[test]
#[ignore = "needs DORMOUSE_DATA"]
fn another_labs_day_holds_under_cuts_steps_and_review() {
    let report = Bench::new().json(&[
        "evaluate",
        &data("mouse-other-lab"),
        "--model",
        "mouse",
        "--stress",
        "--review",
        "1048",
    ]);
    let rows = report["stress"].as_array().unwrap();
    let figure = |condition: &str, key: &str| {
        number(&rows.iter().find(|row| row["condition"] == condition).unwrap()[key])
    };
    let whole = number(&report["accuracy"]);
    assert!(whole >= 0.95 && number(&report["review"]["mean"]["learning"][5]) >= 0.985, "{report}");
    let alone = figure("half hours", "accuracy");
    assert!(alone >= 0.85 && (figure("half hours", "confidence") - alone).abs() <= 0.05, "{rows:?}");
    assert_eq!(figure("half hours", "sure_and_wrong"), 0.0);
    assert!(figure("half hours, 10 random labels", "accuracy") >= 0.9);
    assert!(figure("half hours, 10 random labels", "worst") >= 0.6);
    assert!(figure("half hours, with a reference", "accuracy") >= 0.93);
    let steps: Vec<&Value> =
        rows.iter().filter(|row| row["condition"].as_str().unwrap().contains("from halfway")).collect();
    assert_eq!(steps.len(), 8);
    assert!(steps.iter().all(|row| number(&row["accuracy"]) >= whole - 0.02), "{steps:?}");
}

#[test]
#[ignore = "needs DORMOUSE_DATA"]
fn a_short_raw_recording_survives_a_step_and_is_never_sure_when_swapped() {
    let report =
        Bench::new().json(&["evaluate", &data("mouse-raw/washu.edf"), "--model", "mouse", "--stress"]);
    let row = |condition: &str| {
        report["stress"].as_array().unwrap().iter().find(|row| row["condition"] == condition).unwrap()
    };
    assert!(number(&row("EEG times 2 from halfway")["accuracy"]) >= 0.9, "{}", report["stress"]);
    assert!(number(&row("EEG and EMG swapped")["confidence"]) <= 0.5, "{}", report["stress"]);
}
