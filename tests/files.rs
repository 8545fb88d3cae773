//! `info`, `convert` and `compare`, as scripts use them.

use std::fs;
use std::process::Command;

use serde_json::{Value, json};

const SLEEPSIGN: &str = "Time,Epoch No.,Stage\n04/12/2018 11:00:00,0,RW\n04/12/2018 11:00:04,1,NR\n";

/// A folder in which the commands run.
struct Lab(tempfile::TempDir);

impl Lab {
    fn with(files: &[(&str, &str)]) -> Self {
        let folder = tempfile::tempdir().unwrap();
        files.iter().for_each(|(name, text)| fs::write(folder.path().join(name), text).unwrap());
        Self(folder)
    }

    /// What was printed on stdout, or else on stderr with exit status 1.
    fn run(&self, line: &str) -> Result<String, String> {
        let mut command = Command::new(env!("CARGO_BIN_EXE_dormouse"));
        command
            .args(line.split(' '))
            .current_dir(self.0.path())
            .env("DORMOUSE_HOME", self.0.path().join("home"));
        let output = command.output().unwrap();
        match output.status.code() {
            Some(0) => Ok(String::from_utf8(output.stdout).unwrap()),
            Some(1) => Err(String::from_utf8(output.stderr).unwrap()),
            _ => panic!("{line}: {output:?}"),
        }
    }

    fn json(&self, line: &str) -> Value {
        serde_json::from_str(&self.run(line).unwrap()).unwrap()
    }

    fn read(&self, name: &str) -> String {
        fs::read_to_string(self.0.path().join(name)).unwrap()
    }
}

#[test]
fn info_gives_each_channels_role_and_levels() {
    let lab = Lab::with(&[("signals.csv", "EEG (mV),Neck\n1,0\n-3,0\n8,3\n")]);
    assert!(
        lab.run("info signals.csv")
            .unwrap_err()
            .contains("signals.csv: the file does not store its sampling rate. Use --rate HZ")
    );
    let info = lab.json("info signals.csv --rate 2 --json");
    assert_eq!([&info["start"], &info["duration_s"], &info["gaps"]], [&json!(null), &json!(1.5), &json!([])]);
    let fields = ["label", "role", "rate_hz", "unit", "samples", "min", "max", "mean"];
    assert_eq!(
        json!(fields.map(|field| &info["channels"][0][field])),
        json!(["EEG", "eeg", 2.0, "mV", 3, -3.0, 8.0, 2.0])
    );
    assert_eq!(info["channels"][1]["role"], "emg");
}

#[test]
fn info_calls_simulated_data_simulated_and_lists_repairs() {
    let lab = Lab::with(&[]);
    lab.run("simulate --hours 0.05 --out mouse.edf").unwrap();
    let path = lab.0.path().join("mouse.edf");
    fs::write(&path, [fs::read(&path).unwrap(), vec![0; 7]].concat()).unwrap();
    let text = lab.run("info mouse.edf").unwrap();
    assert!(
        text.starts_with("mouse.edf (simulated)") && text.contains("Repairs\n  The last 7 bytes"),
        "{text}"
    );
}

#[test]
fn what_is_ambiguous_is_refused_with_the_flag_to_use() {
    let lab = Lab::with(&[("sign.txt", SLEEPSIGN), ("labels.csv", "brain_state\n2\n1\n")]);
    for (line, flag) in [
        ("convert sign.txt --out out.txt", "--codes \"RW=STAGE\""),
        ("convert sign.txt --codes RW=Wake --to sirenia --out out.txt", "--date-order day-first"),
        ("convert labels.csv --out out.txt", "--epoch SECONDS"),
        ("convert labels.csv --epoch 4 --to edf-copy --out out.txt", "--recording FILE"),
    ] {
        let error = lab.run(line).unwrap_err();
        assert!(error.contains(flag) && !lab.0.path().join("out.txt").exists(), "{error}");
    }
    lab.run("convert sign.txt --codes RW=Wake --date-order day-first --to sirenia --out out.txt").unwrap();
    assert!(lab.read("out.txt").contains("\r\n1,12/04/2018 11:00:00,12/04/2018 11:00:04,1,Wake\r\n"));
    lab.run("convert labels.csv --source-epoch 4 --epoch 2 --out out.csv").unwrap();
    assert!(
        lab.read("out.csv").ends_with("2,2,Wake,imported,1,0\n4,2,REM,imported,1,0\n6,2,REM,imported,1,0\n")
    );
}

#[test]
fn flags_say_what_columns_and_empty_lines_mean() {
    let lab = Lab::with(&[("bouts.csv", "what,long\nW,2\nNR,1\nR,3\n"), ("list.txt", "W\nW\n\nN1\nN1\n")]);
    let stages = |line: &str| {
        lab.run(&format!("convert {line} --to luna --out out.txt"))
            .map(|_| lab.read("out.txt").replace('\n', " "))
    };
    assert!(stages("bouts.csv").unwrap_err().contains("the best guess is --columns stage"));
    assert_eq!(stages("bouts.csv --columns stage,duration:min --epoch 60").unwrap(), "W W NR R R R ");
    assert!(stages("list.txt").unwrap_err().contains("--blanks unscored"));
    assert_eq!(stages("list.txt --blanks unscored").unwrap(), "W W ? N1 N1 ");
    assert_eq!(stages("list.txt --blanks ignore").unwrap(), "W W N1 N1 ");
}

#[test]
fn convert_never_replaces_its_input() {
    let lab = Lab::with(&[("sign.txt", SLEEPSIGN)]);
    assert!(
        lab.run("convert sign.txt --codes RW=Wake --out ./sign.txt").unwrap_err().contains("it is an input")
    );
    assert_eq!(lab.read("sign.txt"), SLEEPSIGN);
}

#[test]
fn one_bad_file_does_not_stop_a_folder() {
    let table = "onset_s,stage,eeg:1\n0,Wake,1\n4,REM,2\n";
    let lab = Lab::with(&[("a.csv", &table.replace(",2", ",x")), ("b.csv", table)]);
    assert!(lab.run("convert . --to luna --out out").unwrap_err().contains("a.csv: line 3"));
    assert_eq!(lab.read("out/b.eannot"), "W\nR\n");
}

#[test]
fn compare_prints_agreement_kappa_and_the_matrix() {
    let lab = Lab::with(&[
        ("a.csv", "onset_s,duration_s,stage\n0,8,Wake\n8,8,NREM\n16,4,REM\n"),
        ("b.csv", "brain_state\n2\n3\n3\n3\n-1\n"),
    ]);
    let report = lab.json("compare a.csv b.csv --json");
    let fields = ["epoch_s", "epochs", "epochs_left_out", "agreement", "kappa", "stages", "confusion"];
    assert_eq!(
        json!(fields.map(|field| &report[field])),
        json!([4.0, 4, 1, 0.75, 0.5, ["Wake", "NREM"], [[1, 1], [0, 2]]])
    );
    assert!(lab.run("compare a.csv b.csv").unwrap().contains("Agreement  0.750\nKappa      0.500"));
}
