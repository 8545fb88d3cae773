use std::fs;

use dormouse_analysis::{Presentation, Protocol, Report, Scale};
use dormouse_core::Progress;

use super::{Lab, assert_noted, assert_value, find};

const COLUMNS: [&str; 6] = ["eeg:1", "eeg:2", "eeg:3", "emg:1", "emg:2", "emg:3"];
const DAY: &str = "WWWWNNNNRR";

/// Wake, NREM and REM in the ratio 1 : 4 : 1, give or take the mouse's `quirk`.
fn power(stage: char, quirk: f64) -> f64 {
    match stage {
        'N' => 4.0,
        'W' => 1.0 + quirk,
        _ => 1.0 - quirk,
    }
}

/// `m0.csv` and on, whose gains differ tenfold from one to the next.
fn mice(count: i32) -> Lab {
    let lab = Lab::new();
    for mouse in 0..count {
        let quirk = 0.1 * (f64::from(mouse) - f64::from(count - 1) / 2.0);
        lab.table(&format!("m{mouse}.csv"), &COLUMNS, DAY, |_, stage, _| {
            10.0_f64.powi(mouse) * power(stage, quirk)
        });
    }
    lab
}

fn by(column: &str) -> Presentation {
    let mut presentation = Presentation::default();
    presentation.by = Some(column.to_owned());
    presentation
}

#[test]
fn gain_moves_neither_the_curves_nor_the_tests_and_an_animal_counts_once() {
    let lab = mice(5);
    fs::copy(lab.0.path().join("m2.csv"), lab.0.path().join("again.csv")).unwrap();
    let list = "recording,subject\nm0.csv,a\nm1.csv,b\nm2.csv,c\nm3.csv,d\nm4.csv,e\nagain.csv,c\n";
    let (cohort, mut presentation) = (lab.write("cohort.csv", list), Presentation::default());
    let report = lab.report(&cohort, &presentation);
    // The stages' mean density is 2 over 3 Hz, so 4 is two thirds of the total in each hertz.
    assert_value(&report, "spectra", &["EEG", "NREM", "2"], "mean", 200.0 / 3.0);
    assert_value(&report, "spectra", &["EMG", "NREM", "2"], "n", 5.0);
    assert_value(&report, "stage_tests", &["EEG", "2"], "df2", 8.0);
    let q = |report: &Report, pair: [&str; 2]| find(report, "stage_pairs", &pair, "q").unwrap();
    assert!(q(&report, ["Wake", "NREM"]) < 1e-3 && q(&report, ["Wake", "REM"]) > 0.9);

    presentation.scale = Some(Scale::Decibels);
    let decibels = lab.report(&cohort, &presentation);
    assert_value(&decibels, "spectra", &["EEG", "NREM", "2"], "mean", 20.0 + 10.0 * 4.0_f64.log10());
    assert_value(&decibels, "stage_pairs", &["Wake", "NREM"], "q", q(&report, ["Wake", "NREM"]));
}

#[test]
fn what_does_not_fit_is_left_out_and_named() {
    let lab = mice(3);
    lab.table(
        "dead.csv",
        &COLUMNS,
        DAY,
        |_, stage, column| if column < 3 { power(stage, 0.0) } else { 1e-4 },
    );
    lab.table("fine.csv", &["eeg:1", "eeg:1.5", "eeg:2", "eeg:2.5"], "WWNN", |_, stage, _| power(stage, 0.0));
    lab.table("person.csv", &COLUMNS, "W123R", |_, _, _| 1.0);
    lab.write("broken.csv", "");
    let cohort = lab.write(
        "cohort.csv",
        "recording\nm0.csv\nm1.csv\nm2.csv\ndead.csv\nfine.csv\nperson.csv\nbroken.csv\n",
    );
    let report = lab.report(&cohort, &Presentation::default());
    assert_noted(&report, &["EMG is left out", "dead", "dead.csv"]);
    assert_noted(&report, &["EMG was not recorded", "fine.csv"]);
    assert_noted(&report, &["frequencies differ", "from 1 to 2 Hz"]);
    assert_noted(&report, &["tests between stages", "want of REM", "fine"]);
    assert_noted(&report, &["Relative power is against Wake and NREM only", "fine.csv"]);
    assert_noted(&report, &["person.csv", "human"]);
    assert_noted(&report, &["Left out", "broken.csv"]);
    assert_value(&report, "spectra", &["EEG", "NREM"], "n", 5.0);
    assert_value(&report, "spectra", &["EMG", "NREM"], "n", 3.0);
    assert_value(&report, "stages_by_subject", &["fine", "REM", "Share"], "value", 0.0);
}

#[test]
fn groups_are_paired_exactly_when_they_share_their_animals() {
    let lab = mice(6);
    let list = "recording,subject,drug,sex,age\nm0.csv,a,Saline,F,9\nm1.csv,b,saline,F,10\nm2.csv,c,saline,M,10\n\
                m5.csv,a,caffeine,F,9\nm3.csv,b,caffeine,F,10\nm4.csv,c,caffeine,,10\n";
    let cohort = lab.write("cohort.csv", list);
    let report = lab.report(&cohort, &by("Drug"));
    assert!(
        report.methods.contains("Saline (n = 3) and caffeine (n = 3)") && report.methods.contains("paired t")
    );
    assert_value(&report, "group_spectra_tests", &["EEG", "Wake", "1"], "df2", 2.0);
    assert!(find(&report, "group_spectra_pairs", &["EEG", "Wake"], "hedges_g").unwrap() < -1.0);

    let report = lab.report(&cohort, &by("sex"));
    assert_noted(&report, &["In no group", "m4.csv"]);
    assert_noted(&report, &["not tested", "M"]);
    assert_eq!(find(&report, "group_spectra_tests", &["EEG"], "p"), None);
    assert!(lab.report(&cohort, &by("age")).methods.contains("9 (n = 1) and 10 (n = 2)"));

    let error = Report::new(&lab.study(&cohort, &Protocol::default()), &by("dose")).unwrap_err();
    assert!(error.to_string().ends_with("no column \"dose\" to group by; it has age, drug and sex"));
}

#[test]
fn users_text_stays_text_and_no_input_is_replaced() {
    let lab = mice(2);
    let list = "recording,subject,group\nm0.csv,=1+1,<script>a</script>\nm1.csv,b,@SUM(A1)\n";
    let mut presentation = by("group");
    presentation.credit = "<img src=x>".to_owned();
    let report = lab.report(&lab.write("stages.csv", list), &presentation);

    let refusal = report.write(lab.0.path(), &Progress::default()).unwrap_err();
    assert!(refusal.to_string().contains("an input") && !lab.0.path().join("spectra.svg").exists());

    let folder = lab.0.path().join("out");
    let page = fs::read_to_string(report.write(&folder, &Progress::default()).unwrap()).unwrap();
    assert!(page.contains("&lt;script&gt;a") && !page.contains("<script") && !page.contains("<img"));
    let table = fs::read_to_string(folder.join("stages_by_subject.csv")).unwrap();
    assert!(
        table.contains("=1+1") && !table.split([',', '\n', '"']).any(|cell| cell.starts_with(['=', '@']))
    );
}

#[test]
fn a_recording_listed_twice_is_refused() {
    let lab = mice(2);
    let cohort = lab.write("cohort.csv", "recording,subject\nm0.csv,a\nm1.csv,b\nm0.csv,c\n");
    let error = dormouse_formats::read_cohort(&cohort, &lab.data()).unwrap_err().to_string();
    assert!(error.contains("line 4") && error.contains("m0.csv is listed twice"), "{error}");
}
