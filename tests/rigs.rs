//! Recordings in parts, other rigs' files and BIDS data sets, as scripts use them.

use std::fs;
use std::path::{Path, PathBuf};

use dormouse_core::Progress;
use dormouse_simulate::Simulation;

use crate::bench::Bench;

fn data(path: &str) -> PathBuf {
    let folder = std::env::var("DORMOUSE_DATA").expect("DORMOUSE_DATA names the folder of public data sets");
    fs::canonicalize(folder).unwrap().join(path)
}

/// Cuts an EDF file into `part1.edf` and so on, at these records. Each keeps the header's start time.
fn cut(bench: &Bench, whole: &Path, cuts: [usize; 2]) {
    let bytes = fs::read(whole).unwrap();
    let number =
        |start: usize| String::from_utf8_lossy(&bytes[start..start + 8]).trim().parse::<usize>().unwrap();
    let (header, records) = bytes.split_at(number(184));
    let record_bytes = records.len() / number(236);
    for (index, ends) in [0, cuts[0], cuts[1], number(236)].windows(2).enumerate() {
        let mut part = [header, &records[ends[0] * record_bytes..ends[1] * record_bytes]].concat();
        part[168..184].copy_from_slice(b"01.01.8500.00.00");
        part[88..168].fill(b' ');
        part[236..244].copy_from_slice(format!("{:<8}", ends[1] - ends[0]).as_bytes());
        fs::write(bench.path(&format!("part{}.edf", index + 1)), part).unwrap();
    }
}

fn stages(bench: &Bench, recording: &str) -> Vec<String> {
    bench.succeed(&["score", recording, "--epoch", "4", "--out", "out.csv"]);
    bench.column("out.csv", "stage")
}

const JOIN: [&str; 6] = ["join", "part3.edf", "part1.edf", "part2.edf", "--out", "whole.joined.json"];

#[test]
fn a_joined_recording_scores_as_the_whole_does() {
    let bench = Bench::new();
    bench.simulate("mouse.edf");
    cut(&bench, &bench.path("mouse.edf"), [201, 398]);
    let (stdout, stderr) = bench.succeed(&JOIN);
    assert!(stdout.contains("3 parts") && stderr.contains("order of their names"), "{stdout}{stderr}");
    assert_eq!(stages(&bench, "whole.joined.json"), stages(&bench, "mouse.edf"));
    assert_eq!(bench.json(&["info", "whole.joined.json"])["duration_s"], 600.0);
    assert!(
        bench.fail(&["score", "whole.joined.json", "--out", "part2.edf"]).contains("no output may replace")
    );
    fs::remove_file(bench.path("part2.edf")).unwrap();
    assert!(bench.fail(&["score", "whole.joined.json"]).contains("part2.edf is missing"));
}

#[test]
#[ignore = "needs DORMOUSE_DATA and scripts/prepare_rig_data.py"]
fn a_real_mouse_scores_the_same_as_edf_as_matlab_7_3_and_in_three_parts() {
    let bench = Bench::new();
    let edf = data("mouse-raw/washu.edf");
    cut(&bench, &edf, [450, 901]);
    bench.succeed(&JOIN);
    let expected = stages(&bench, edf.to_str().unwrap());
    assert_eq!(stages(&bench, "whole.joined.json"), expected);
    assert_eq!(stages(&bench, concat!(env!("CARGO_MANIFEST_DIR"), "/../../target/rigs/washu.mat")), expected);
}

/// The signals are simulated and have nothing to do with the stages, so this says nothing of accuracy.
#[test]
#[ignore = "needs DORMOUSE_DATA"]
fn a_bids_data_set_is_a_cohort_with_its_labs() {
    let bench = Bench::new();
    for name in ["dataset_description.json", "participants.tsv", "task-sleep_events.json"] {
        fs::copy(data("bids").join(name), bench.path(name)).unwrap();
    }
    for (seed, subject) in (1..).zip(["sub-011", "sub-038", "sub-070"]) {
        fs::create_dir_all(bench.path(&format!("{subject}/eeg"))).unwrap();
        for run in 1..=2 {
            let stem = format!("{subject}/eeg/{subject}_task-sleep_run-{run}");
            let events = fs::read_to_string(data(&format!("bids/{stem}_events.tsv"))).unwrap();
            let rows: Vec<&str> = events.lines().take(1 + 1800).collect();
            bench.write(&format!("{stem}_events.tsv"), &rows.join("\n"));
            let mut simulation = Simulation::new((rows.len() - 1) as f64 / 900.0, seed * 10 + run);
            simulation.rate_hz = 128;
            let edf = bench.path(&format!("{stem}_eeg.edf"));
            dormouse_formats::write_edf(&edf, simulation.run().unwrap().recording(), &Progress::default())
                .unwrap();
        }
    }
    let root = bench.path("");
    let cohort =
        dormouse_formats::read_cohort(&root, &dormouse_formats::DataFolder::at(bench.path("home"))).unwrap();
    let labs: Vec<&str> =
        cohort.members.iter().map(|member| member.traits["lab"].as_str()).step_by(2).collect();
    assert_eq!((cohort.members.len(), labs), (6, vec!["lab_4", "lab_3", "lab_2"]));
    let (report, _) = bench.succeed(&["evaluate", ".", "--json"]);
    assert!(report.contains("sub-038"), "{report}");
}
