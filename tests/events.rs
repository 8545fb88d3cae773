//! `events` and `report --around`, from the command line.

use std::fs;

use crate::bench::{Bench, data};

/// The onset and the end of each event in a table.
fn spans(bench: &Bench, file: &str) -> Vec<[f64; 2]> {
    let [onsets_s, durations_s] = ["onset_s", "duration_s"]
        .map(|name| bench.column(file, name).into_iter().map(|cell| cell.parse::<f64>().unwrap()));
    onsets_s.zip(durations_s).map(|(onset_s, duration_s)| [onset_s, onset_s + duration_s]).collect()
}

/// How many of `theirs` have one of `ours` whose overlap is at least `least` of their union. None is used twice.
fn matches(ours: &[[f64; 2]], theirs: &[[f64; 2]], least: f64) -> usize {
    let mut open = ours.to_vec();
    let overlap =
        |a: &[f64; 2], b: &[f64; 2]| (a[1].min(b[1]) - a[0].max(b[0])) / (a[1].max(b[1]) - a[0].min(b[0]));
    theirs
        .iter()
        .filter_map(|own| {
            open.iter().position(|other| overlap(own, other) >= least).map(|index| open.remove(index))
        })
        .count()
}

#[test]
fn events_follow_the_scoring_and_a_mistake_names_its_cause() {
    let bench = Bench::new();
    bench.simulate("a.edf");
    assert!(
        bench
            .fail(&["events", "a.edf", "--kind", "microarousals", "--out", "e.csv"])
            .contains("score it first")
    );
    bench.write(
        "a.csv",
        "onset_s,duration_s,stage\n0,100,NREM\n100,8,Wake\n108,92,NREM\n200,16,Wake\n216,384,NREM\n",
    );
    let arousals = ["events", "a.edf", "--scores", "a.csv", "--kind", "Microarousals", "--out", "e.csv"];
    bench.succeed(&arousals);
    assert_eq!(spans(&bench, "e.csv"), [[100.0, 108.0]]);
    bench.succeed(&[&arousals[..], &["--set", "longest_s=16"]].concat());
    assert_eq!(spans(&bench, "e.csv"), [[100.0, 108.0], [200.0, 216.0]]);
    assert!(bench.fail(&[&arousals[..], &["--set", "long=16"]].concat()).contains("there are longest_s"));
    assert!(
        bench
            .fail(&["events", "a.edf", "--kind", "ripples", "--out", "e.csv"])
            .contains("the kinds are spindles")
    );
    assert!(bench.fail(&["events", "a.edf", "--kind", "trains", "--out", "e.csv"]).contains("has neither"));
    bench.fail(&["events", "a.edf", "--kind", "spindles", "--out", "a.edf"]);
    assert!(
        bench.succeed(&["events", "a.edf", "--kind", "spindles", "--out", "e.edf"]).1.contains("no stages")
    );
}

#[test]
fn a_lone_column_is_searched_whatever_it_is_called() {
    let bench = Bench::new();
    let samples: String =
        (0..6000).map(|index| format!("{:.1}\n", 30.0 * f64::from(index * index % 997).sin())).collect();
    for (header, label, remark) in [
        ("[C3-A1]\n", "[C3-A1]", "no stages"),
        ("", "Channel 1", "only channel"),
        ("[uV]\n", "Channel 1", "only channel"),
    ] {
        bench.write("a.txt", &format!("{header}{samples}"));
        assert_eq!(bench.json(&["info", "a.txt", "--rate", "50"])["channels"][0]["label"], label);
        let (_, said) = bench.succeed(&[
            "events",
            "a.txt",
            "--rate",
            "50",
            "--kind",
            "spindles",
            "--species",
            "human",
            "--out",
            "e.csv",
        ]);
        assert!(said.contains(remark), "{said}");
    }
}

#[test]
fn a_cohort_is_compared_by_its_events_and_averaged_over_animals() {
    let bench = Bench::new();
    let mut cohort = "recording,scores,genotype\n".to_owned();
    for (index, (genotype, arousals)) in [("WT", 0), ("WT", 2), ("KO", 4), ("KO", 5)].into_iter().enumerate()
    {
        let stage = |epoch: usize| if epoch % 20 == 10 && epoch / 20 < arousals { "Wake" } else { "NREM" };
        let rows: String = (0..150).map(|epoch| format!("{},4,{}\n", 4 * epoch, stage(epoch))).collect();
        bench.simulate(&format!("{index}.edf"));
        bench.write(&format!("{index}.csv"), &format!("onset_s,duration_s,stage\n{rows}"));
        cohort += &format!("{index}.edf,{index}.csv,{genotype}\n");
    }
    bench.write("cohort.csv", &cohort);
    bench.succeed(&["report", "cohort.csv", "--by", "genotype", "--around", "microarousals", "--out", "r"]);
    let has = |file: &str, row: &str| {
        let text = fs::read_to_string(bench.path(file)).unwrap();
        assert!(text.contains(row), "{file} lacks {row}:\n{text}");
    };
    has("r/events.csv", "KO,microarousals,NREM,Count,,4.5,0.5,2");
    has("r/group_events_tests.csv", "microarousals,NREM,Density");
    has("r/around_stages.csv", "KO,Wake,0.5,%,100,100,100,2");
    // The wild type without any has a density, but no duration.
    has("r/events_microarousals.svg", "WT (n = 2)");
    has("r/events_microarousals.svg", "WT (n = 1)");
    has("r/report.html", "Uygun");
    assert!(
        bench
            .fail(&["report", "cohort.csv", "--around", "trains", "--out", "none"])
            .contains("nothing around trains")
    );
}

#[test]
#[ignore = "needs DORMOUSE_DATA"]
fn spindles_agree_with_two_experts() {
    const COMPARED_S: f64 = 990.0;
    let (bench, mut hits, mut marks) = (Bench::new(), 0, 0);
    for (excerpt, rate) in [(1, "100"), (2, "200"), (3, "50")] {
        let path = data(&format!("human-spindles/excerpt{excerpt}.txt"));
        bench.succeed(&[
            "events",
            path.to_str().unwrap(),
            "--kind",
            "spindles",
            "--species",
            "human",
            "--rate",
            rate,
            "--out",
            "e.csv",
        ]);
        let mut theirs = Vec::new();
        for expert in [1, 2] {
            let text = fs::read_to_string(data(&format!(
                "human-spindles/Visual_scoring{expert}_excerpt{excerpt}.txt"
            )))
            .unwrap();
            let numbers: Vec<f64> = text.split_whitespace().filter_map(|word| word.parse().ok()).collect();
            theirs.extend(numbers.chunks(2).map(|pair| [pair[0], pair[0] + pair[1]]));
        }
        theirs.sort_by(|a, b| a[0].total_cmp(&b[0]));
        theirs.dedup_by(|later, earlier| {
            let is_joined = later[0] <= earlier[1];
            earlier[1] = if is_joined { earlier[1].max(later[1]) } else { earlier[1] };
            is_joined
        });
        let [ours, theirs] = [spans(&bench, "e.csv"), theirs]
            .map(|all| Vec::from_iter(all.into_iter().filter(|own| own[0] < COMPARED_S)));
        let found = matches(&ours, &theirs, 0.2);
        println!("excerpt {excerpt}: F1 {:.3}", 2.0 * found as f64 / (ours.len() + theirs.len()) as f64);
        (hits, marks) = (hits + found, marks + ours.len() + theirs.len());
    }
    let f1 = 2.0 * hits as f64 / marks as f64;
    println!("pooled: F1 {f1:.3}");
    assert!(f1 >= 0.70, "{f1}");
}

/// `scripts/slow_wave_reference.py` writes YASA's.
#[test]
#[ignore = "needs DORMOUSE_DATA"]
fn slow_waves_agree_with_yasa() {
    let bench = Bench::new();
    let [night, scores] = ["edf", "scores.csv"]
        .map(|ending| data(&format!("human-raw/ucddb018.{ending}")).display().to_string());
    let command = ["events", &night, "--scores", &scores, "--kind", "slow-waves", "--out", "ours.csv"];
    assert!(bench.fail(&command).contains("no person's EEG in µV"));
    bench.succeed(&[&command[..], &["--set", "microvolts=150"]].concat());
    bench.write("theirs.csv", include_str!("events_yasa_slow_waves.csv"));
    let (ours, theirs) = (spans(&bench, "ours.csv"), spans(&bench, "theirs.csv"));
    let f1 = 2.0 * matches(&ours, &theirs, 0.8) as f64 / (ours.len() + theirs.len()) as f64;
    println!("{} against {}: F1 {f1:.3}", ours.len(), theirs.len());
    assert!(f1 >= 0.95, "{f1}");
}
