//! Who is who, baselines, two factors, time courses, and rows that are parts of one file.

use dormouse_analysis::figure::Layer;
use dormouse_analysis::{Baseline, Presentation, Protocol, ReferenceHours, Report, Study};

use crate::{Lab, assert_noted, assert_value, find};

const COLUMNS: [&str; 3] = ["eeg:0.5-4", "eeg:6-9", "eeg:10-15"];

fn by(columns: &str) -> Presentation {
    let mut presentation = Presentation::default();
    presentation.by = Some(columns.to_owned());
    presentation
}

fn against_baseline(hours: &str) -> Protocol {
    let mut baseline = Baseline::new("Day", "Baseline");
    baseline.hours = hours.parse::<ReferenceHours>().expect("reference hours");
    let mut protocol = Protocol::default();
    protocol.baseline = Some(baseline);
    protocol
}

fn cohort(lab: &Lab, header: &str, rows: impl IntoIterator<Item = String>) -> std::path::PathBuf {
    lab.write("cohort.csv", &format!("{header}\n{}\n", Vec::from_iter(rows).join("\n")))
}

/// Six mice of very different gains, with NREM delta doubled in recovery.
fn rebound(lab: &Lab) -> std::path::PathBuf {
    let rows = (0..12).map(|file| {
        let (mouse, day) = (file / 2, ["baseline", "recovery"][file % 2]);
        lab.table(&format!("{file}.csv"), &COLUMNS, &"WWNNNR".repeat(40), |_, stage, column| {
            let rise = if day == "recovery" && stage == 'N' && column == 0 { 2.0 } else { 1.0 };
            let noise = 1.0 + if day == "recovery" { 0.01 * (mouse as f64 - 2.5) } else { 0.0 };
            3.0_f64.powi(mouse as i32) * rise * noise * (stage as u8 as f64 + column as f64)
        });
        format!("{file}.csv,m{mouse},{day}")
    });
    cohort(lab, "recording,subject,day", Vec::from_iter(rows))
}

fn differing_bands(report: &Report) -> Vec<String> {
    let table = report.tables().find(|table| table.name() == "group_bands_pairs").expect("tests of bands");
    let rows = table.rows().iter().filter(|row| row.contains(&"yes".into()));
    rows.map(|row| format!("{:?} {:?}", row[1], row[2])).collect()
}

#[test]
fn the_usual_columns_say_who_the_animal_is() {
    let lab = Lab::new();
    (0..6).for_each(|file| drop(lab.table(&format!("{file}.csv"), &COLUMNS, "WNR", |_, _, _| 1.0)));
    for column in ["animal", "mouse", "Animal ID", "Subject_ID", "Rat #", "participant_id", "ID"] {
        let path = cohort(
            &lab,
            &format!("recording,{column}"),
            (0..6).map(|file| format!("{file}.csv,{}", file / 3)),
        );
        let report = lab.report(&path, &Presentation::default());
        assert!(report.extent.ends_with("6 recordings of 2 animals") && report.alerts.is_empty(), "{column}");
    }
}

#[test]
fn files_of_one_name_are_told_apart_by_their_folders_with_an_alert() {
    let lab = Lab::new();
    let rows = (1..=4).map(|mouse| {
        std::fs::create_dir_all(lab.0.path().join(format!("m{mouse}/day1"))).unwrap();
        lab.table(&format!("m{mouse}/day1/eeg.csv"), &COLUMNS, "WNR", |_, _, _| 1.0);
        format!("m{mouse}/day1/eeg.csv")
    });
    let report = lab.report(&cohort(&lab, "recording", Vec::from_iter(rows)), &Presentation::default());
    assert!(
        report.extent.ends_with("of 4 animals") && report.alerts[0].contains("m2/day1/eeg"),
        "{:?}",
        report.alerts
    );
}

#[test]
fn alleles_stay_apart_and_other_spellings_are_merged_each_with_an_alert() {
    let lab = Lab::new();
    let rows =
        [("AA", "WT"), ("Aa", "wt"), ("aa", "KO")].into_iter().enumerate().map(|(file, (genotype, line))| {
            lab.table(&format!("{file}.csv"), &COLUMNS, "WNR", |_, _, _| 1.0);
            format!("{file}.csv,m{file},{genotype},{line}")
        });
    let study = lab
        .study(&cohort(&lab, "recording,subject,genotype,line", Vec::from_iter(rows)), &Protocol::default());
    assert_eq!(
        (study.values("genotype"), study.values("line")),
        (["AA", "Aa", "aa"].map(String::from).into(), ["WT", "KO"].map(String::from).into())
    );
    let report = Report::new(&study, &by("genotype")).unwrap();
    assert!(report.methods.contains("AA (n = 1), Aa (n = 1) and aa (n = 1)"), "{}", report.methods);
    assert_noted(&report, &["AA, Aa, aa", "different genotypes"]);
    assert_noted(&report, &["WT, wt", "one value"]);
}

#[test]
fn a_doubled_delta_is_twice_its_baseline_and_nothing_else_differs() {
    let lab = Lab::new();
    let report =
        Report::new(&lab.study(&rebound(&lab), &against_baseline("all")), &Presentation::default()).unwrap();
    let delta = "Delta 0.5–4 Hz";
    assert_value(&report, "group_bands", &["NREM", "recovery", delta, "% of baseline"], "mean", 200.0);
    assert_value(&report, "group_bands", &["NREM", "baseline", delta], "mean", 100.0);
    assert_value(&report, "bands", &["NREM", delta], "mean", 200.0);
    assert_value(&report, "bands", &["REM", delta], "mean", 100.0);
    assert_value(&report, "nrem_delta", &["recovery", "1", "% of baseline"], "mean", 200.0);
    assert_value(&report, "bands_by_subject", &["m0", "NREM", delta, "recovery"], "value", 195.0);
    assert_eq!(differing_bands(&report), [format!("Text(\"NREM\") Text({delta:?})")]);
    let [low, difference, high] = ["ci_low", "difference", "ci_high"]
        .map(|column| find(&report, "group_bands_pairs", &["NREM", delta], column).unwrap());
    assert!(low < difference && difference < high && (difference + 3.01).abs() < 0.01);
}

#[test]
fn a_paired_design_has_one_reference_for_each_animal() {
    let lab = Lab::new();
    let report = lab.report(&rebound(&lab), &by("day"));
    assert_eq!(differing_bands(&report).len(), 1);
    let [before, after] =
        ["baseline", "recovery"].map(|day| find(&report, "nrem_delta", &[day, "0"], "mean").unwrap());
    assert!((after / before - 2.0).abs() < 1e-3, "{before} {after}");
    assert!(report.methods.contains("each animal's total"));
    let stages = report.figures().find(|figure| figure.name == "stages").unwrap();
    assert!(
        stages.panels[0].layers.iter().any(|layer| matches!(layer, Layer::Links(links) if links.len() == 6))
    );
    assert!(stages.panels.iter().all(|panel| panel.significance.is_empty()));
}

#[test]
fn the_reference_hours_of_one_long_file_are_those_asked_for() {
    let lab = Lab::new();
    // From 19:00. Delta is 4 in the dark and 2 in the light, but 1 in its last four hours; and thrice that on day 2.
    let level =
        |hour: usize| [4.0, 4.0, 4.0, 2.0, 2.0, 1.0][hour % 24 / 4] * if hour < 24 { 1.0 } else { 3.0 };
    lab.table("long.csv", &COLUMNS, &"N".repeat(48 * 120), |epoch, _, _| level(epoch / 120));
    let rows = ["long.csv,m,2025-01-06 19:00,07:00,baseline,0-24", "long.csv,m,7:00 PM,7,recovery,24 to 48"];
    let path = cohort(&lab, "recording,subject,Start,Lights on,day,hours", rows.map(String::from));
    for (hours, reference) in
        [("all", 17.0 / 6.0), ("end-of-light", 1.0), ("light", 5.0 / 3.0), ("dark", 4.0), ("ZT4-12", 1.5)]
    {
        let report =
            Report::new(&lab.study(&path, &against_baseline(hours)), &Presentation::default()).unwrap();
        assert_value(&report, "nrem_delta", &["recovery", "13"], "mean", 1200.0 / reference);
        assert_value(&report, "bands", &["NREM", "Delta 0.5–4 Hz"], "mean", 850.0 / reference);
    }
    let mut protocol = against_baseline("same");
    protocol.from_h = 12.0;
    let report = Report::new(&lab.study(&path, &protocol), &Presentation::default()).unwrap();
    assert_value(&report, "nrem_delta", &["recovery", "9"], "mean", 300.0);
    assert_value(&report, "bands", &["NREM", "Delta 0.5–4 Hz"], "mean", 300.0);
    assert_eq!(find(&report, "nrem_delta", &["recovery", "13"], "mean"), None);
}

/// A hypnogram without signals, with so many minutes of NREM in each hour.
fn hypnogram(lab: &Lab, name: &str, minutes: impl IntoIterator<Item = usize>) {
    let hour = |(hour, own): (usize, usize)| {
        format!("{},{},NREM\n{},{},Wake\n", 3600 * hour, 60 * own, 3600 * hour + 60 * own, 3600 - 60 * own)
    };
    lab.write(
        name,
        &format!(
            "onset_s,duration_s,stage\n{}",
            minutes.into_iter().enumerate().map(hour).collect::<String>()
        ),
    );
}

#[test]
fn hypnograms_alone_give_sleep_lost_and_regained_and_group_against_time() {
    let lab = Lab::new();
    let mut rows = Vec::new();
    for mouse in 0..4 {
        let recovery = (0..24).map(|hour| [1, 40 + mouse, 30 + mouse % 2, 30][hour / 6]);
        hypnogram(&lab, &format!("{mouse}.csv"), [30; 24].into_iter().chain(recovery));
        rows.extend(
            [("baseline", "0-24"), ("recovery", "24-48")]
                .map(|(day, hours)| format!("{mouse}.csv,m{mouse},07:00,{day},{hours}")),
        );
    }
    let mut presentation = Presentation::default();
    presentation.bin_h = Some(6.0);
    let path = cohort(&lab, "recording,mouse,start,day,hours", rows);
    let report = Report::new(&lab.study(&path, &against_baseline("all")), &presentation).unwrap();
    assert_value(&report, "hourly", &["recovery", "6", "NREM", "Time"], "mean", 249.0);
    assert_value(&report, "sleep_gained", &["recovery", "5", "NREM"], "mean", -174.0);
    assert_value(&report, "sleep_gained", &["recovery", "23", "NREM"], "mean", -102.0);
    assert_value(&report, "hourly_pairs", &["6", "NREM"], "difference", -69.0);
    assert!(find(&report, "hourly_tests", &["NREM", "day × time"], "q").unwrap() < 1e-3);
    assert!(!report.methods.contains("spectr") && report.figures().any(|figure| figure.name == "raster"));

    let whole = cohort(&lab, "recording,start", (0..4).map(|mouse| format!("{mouse}.csv,07:00")));
    let folded = lab.report(&whole, &presentation);
    assert_value(&folded, "hourly", &["0", "NREM", "Time"], "mean", 93.0);
    assert!(folded.figures().any(|figure| figure.name == "hourly" && figure.caption.contains("folded")));
    presentation.days_apart = true;
    assert_value(&lab.report(&whole, &presentation), "hourly", &["24", "NREM", "Time"], "mean", 6.0);
}

#[test]
fn recordings_that_begin_either_side_of_lights_on_share_their_days() {
    let lab = Lab::new();
    hypnogram(&lab, "a.csv", [30; 30]);
    hypnogram(&lab, "b.csv", [30; 30]);
    let mut presentation = Presentation::default();
    presentation.days_apart = true;
    let report = lab.report(
        &cohort(&lab, "recording,start", ["a.csv,06:58", "b.csv,07:02"].map(String::from)),
        &presentation,
    );
    assert_value(&report, "hourly", &["50", "NREM", "Share"], "n", 2.0);
}

#[test]
fn hours_that_few_animals_have_are_not_drawn_and_the_legend_gives_the_range_of_n() {
    let lab = Lab::new();
    for (file, hours) in [3, 3, 4, 4, 40].into_iter().enumerate() {
        hypnogram(
            &lab,
            &format!("{file}.csv"),
            (0..hours - usize::from(file == 0)).map(|hour| 10 + hour % 7),
        );
    }
    let report = lab.report(lab.0.path(), &Presentation::default());
    let hourly = report.figures().find(|figure| figure.name == "hourly").unwrap();
    let Layer::Line(line) = &hourly.panels[0].layers[0] else { panic!("a line") };
    assert_eq!((line.points.len(), line.name.as_str()), (4, "All (n = 3 to 5)"));
}

#[test]
fn two_factors_are_tested_with_their_interaction_and_the_methods_name_only_what_ran() {
    let lab = Lab::new();
    let mut rows = Vec::new();
    for (mouse, treatment) in (0..9).flat_map(|mouse| [(mouse, "vehicle"), (mouse, "drug")]).take(17) {
        let line = if mouse % 2 == 0 { "WT" } else { "KO" };
        let effect = if (line, treatment) == ("KO", "drug") { 20 } else { 0 };
        let name = format!("{mouse}{treatment}.csv");
        hypnogram(&lab, &name, [20 + mouse + effect + if treatment == "drug" { mouse % 3 } else { 0 }]);
        rows.push(format!("{name},m{mouse},{line},{treatment},{line} {treatment}"));
    }
    let path = cohort(&lab, "recording,subject,line,treatment,cell", rows);
    let report = lab.report(&path, &by("line, Treatment"));
    let nrem = ["Whole", "NREM", "Time"];
    assert_value(&report, "group_sleep_tests", &[&nrem[..], &["line × treatment"]].concat(), "df2", 6.0);
    assert_value(
        &report,
        "group_sleep_pairs",
        &[&nrem[..], &["KO, vehicle", "KO, drug", "yes"]].concat(),
        "difference",
        -21.0,
    );
    assert_noted(&report, &["not being in every group", "m8"]);
    assert!(report.methods.contains("mixed ANOVA") && report.methods.contains("line (between animals)"));

    let untested = lab.report(&path, &by("cell"));
    assert!(!untested.methods.contains("ANOVA") && untested.methods.contains("No test between the groups"));
    assert!(untested.alerts[0].contains("give each factor a column"));
}

#[test]
fn a_design_that_cannot_be_followed_is_refused_with_its_cause() {
    let lab = Lab::new();
    let path = rebound(&lab);
    let read = |protocol: &Protocol| Study::read(&path, &lab.data(), protocol, &Default::default());
    let mut protocol = Protocol::default();
    protocol.baseline = Some(Baseline::new("day", "before"));
    assert!(read(&protocol).unwrap_err().to_string().contains("the values are baseline and recovery"));
    let refusal = |protocol, presentation| {
        Report::new(&read(&protocol).unwrap(), &presentation).unwrap_err().to_string()
    };
    assert!(refusal(against_baseline("end-of-light"), Presentation::default()).contains("need a start time"));
    assert!(refusal(Protocol::default(), by("day,day")).contains("two different"));

    cohort(&lab, "recording,subject,hours", ["0.csv,a,0-1", "1.csv,b,1-x", "2.csv,c,1-9"].map(String::from));
    let study = read(&Protocol::default()).unwrap();
    assert_eq!(study.failures(), ["1.csv: its hours \"1-x\" is not a range such as 24-48"]);
    assert_noted(&Report::new(&study, &Presentation::default()).unwrap(), &["ends before", "2.csv 1–9 h"]);
}
