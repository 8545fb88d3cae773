//! `simulate`, `psd` and `report`, from the command line.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use crate::bench::data;

/// Runs in `folder` with the words of `line` and then `paths`. Returns whether it succeeded, and its stderr.
fn dormouse(folder: &Path, line: &str, paths: &[PathBuf]) -> (bool, String) {
    let mut command = Command::new(env!("CARGO_BIN_EXE_dormouse"));
    command.current_dir(folder).env("DORMOUSE_HOME", folder.join("home")).args(line.split(' ')).args(paths);
    let output = command.output().expect("the binary runs");
    (output.status.success(), String::from_utf8_lossy(&output.stderr).into_owned())
}

#[track_caller]
fn succeed(folder: &Path, line: &str, paths: &[PathBuf]) {
    let (succeeded, stderr) = dormouse(folder, line, paths);
    assert!(succeeded, "{stderr}");
}

/// The numbers that follow `keys` in the first line that starts with them.
fn numbers(table: &str, keys: &str) -> Vec<f64> {
    let rest = table.lines().find_map(|line| line.strip_prefix(keys)).unwrap_or_else(|| panic!("no {keys}"));
    rest.split(',').filter_map(|cell| cell.parse().ok()).collect()
}

#[test]
fn a_simulated_mouse_goes_through_psd_and_report() {
    let folder = tempfile::tempdir().unwrap();
    let (folder, read) = (folder.path(), |name: &str| fs::read(folder.path().join(name)).unwrap());
    succeed(folder, "simulate --hours 0.2 --rate 128 --channels emg,EEG --stages m.csv --out m.edf", &[]);
    succeed(folder, "simulate --hours 0.2 --rate 128 --channels emg,EEG --out same.edf", &[]);
    assert!(read("m.edf") == read("same.edf"));

    succeed(folder, "psd m.edf --scores m.csv --window 1 --out psd.csv", &[]);
    let psd = String::from_utf8(read("psd.csv")).unwrap();
    assert!(psd.starts_with("channel,stage,freq_hz,psd,sem,epochs\n"));
    assert_eq!(psd.lines().count(), 1 + 2 * 3 * 65);
    assert!(numbers(&psd, "EEG,NREM,2,")[0] > 2.0 * numbers(&psd, "EEG,REM,2,")[0]);

    fs::write(folder.join("cohort.csv"), "recording,scores\nm.edf,m.csv\nsame.edf,\n").unwrap();
    let options = "--band Slow=1-3 --scale dB --lights-on 6:30 --hours 0-1 --frequencies 1-20";
    let (succeeded, stderr) = dormouse(folder, &format!("report cohort.csv --out r {options}"), &[]);
    assert!(!succeeded && stderr.contains("same.edf has no scored epochs"), "{stderr}");
    let page = String::from_utf8(read("r/report.html")).unwrap();
    for text in ["simulated data", "Slow 1–3 Hz", "from 06:30", "between 1 and 20 Hz", "dB re", "same.edf"]
    {
        assert!(page.contains(text), "{text}");
    }
}

#[test]
fn bad_requests_say_why_and_write_nothing() {
    let folder = tempfile::tempdir().unwrap();
    succeed(folder.path(), "simulate --hours 0.01 --stages m.csv --out m.edf", &[]);
    let scores = fs::read(folder.path().join("m.csv")).unwrap();
    for (line, why) in [
        ("psd m.edf --out out", "m.edf has no scored epochs"),
        ("psd m.edf --scores m.csv --window 0 --out out", "the window must last"),
        ("psd m.edf --scores m.csv --out m.csv", "an input"),
        ("report m.edf --out out", "m.edf has no scored epochs"),
        ("report m.edf --frequencies 30-1 --out out", "the frequency range"),
        ("report nowhere.csv --out out", "nowhere.csv"),
        ("simulate --hours 0 --out out", "must last"),
        ("simulate --hours 0.01 --stages out --out ./out", "the same file"),
    ] {
        let (succeeded, stderr) = dormouse(folder.path(), line, &[]);
        assert!(
            !succeeded && stderr.contains(why) && !folder.path().join("out").exists(),
            "{line}: {stderr}"
        );
    }
    assert_eq!(fs::read(folder.path().join("m.csv")).unwrap(), scores);
}

/// `scripts/psd_reference.py` writes the reference values.
#[test]
#[ignore = "needs DORMOUSE_DATA"]
fn psd_of_a_real_mouse_matches_scipy() {
    let folder = tempfile::tempdir().unwrap();
    let paths = [data("mouse-raw/washu.scores.csv"), data("mouse-raw/washu.edf")];
    succeed(folder.path(), "psd --window 2 --out psd.csv --scores", &paths);
    let (ours, theirs) =
        (fs::read_to_string(folder.path().join("psd.csv")).unwrap(), include_str!("analysis_washu_psd.csv"));
    assert_eq!(theirs.lines().count(), 67);
    for line in theirs.lines().skip(1) {
        let keys: String = line.split_inclusive(',').take(3).collect();
        for (ours, theirs) in numbers(&ours, &keys).into_iter().zip(numbers(line, &keys)) {
            assert!((ours / theirs - 1.0).abs() < 1e-3, "{keys} {ours} is not {theirs}");
        }
    }
}

#[test]
#[ignore = "needs DORMOUSE_DATA"]
fn the_report_on_real_mice_shows_what_their_paper_found() {
    let folder = tempfile::tempdir().unwrap();
    succeed(folder.path(), "report --out .", &[data("mouse-cerebellar/cohort.csv")]);
    let bands = fs::read_to_string(folder.path().join("bands.csv")).unwrap();
    let by_stage = |channel, band| {
        ["Wake", "NREM", "REM"].map(|stage| numbers(&bands, &format!("{channel},{stage},{band}"))[0])
    };
    let [wake, nrem, rem] = by_stage("EEG", "Delta");
    assert!(nrem > wake && nrem > rem);
    // The tables have a bin for each hertz, and those at 7 and 8 Hz are level.
    assert!((7.0..8.0).contains(&numbers(&bands, "EEG,REM,Theta peak")[0]));
    for band in ["Delta", "Theta 6", "Sigma", "Beta"] {
        let [wake, nrem, rem] = by_stage("Cerebellar EEG", band);
        assert!(wake > nrem && wake > rem);
    }
}

#[test]
#[ignore = "needs DORMOUSE_DATA"]
fn sleep_deprived_mice_regain_nrem_in_the_dark() {
    let folder = tempfile::tempdir().unwrap();
    succeed(
        folder.path(),
        "report --baseline day=baseline --bin 6 --out .",
        &[data("mouse-deprivation/cohort.csv")],
    );
    let hourly = fs::read_to_string(folder.path().join("hourly.csv")).unwrap();
    for (day, minutes) in [("baseline", 64.2), ("recovery", 100.7)] {
        let [mean, _, n] = numbers(&hourly, &format!("{day},12,NREM,Time,min,"))[..] else {
            panic!("{hourly}")
        };
        assert!((mean - minutes).abs() < 0.05 && n == 12.0, "{day}: {mean}");
    }
}
