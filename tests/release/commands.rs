//! Runs the lines of `commands.txt`, and finds in their output all that `outputs.txt` lists of the release's.

use std::collections::BTreeSet;
use std::fs;
use std::path::{Path, PathBuf};
use std::time::SystemTime;

use serde_json::Value;

use crate::bench::Bench;

const INPUTS: [(&str, &str); 7] = [
    (
        "cohort.csv",
        "recording,scores,subject,line,age\na.edf,a.csv,a,x,1\nb.edf,b.csv,b,x,2\nc.edf,c.csv,c,y,3\nd.edf,d.csv,d,y,4\n",
    ),
    ("fixes.csv", "onset_s,duration_s,stage\n8,4,REM\n"),
    ("digits.txt", "1\n2\n2\n3\n"),
    ("dated.csv", "Time,Epoch No.,Stage\n04/12/2018 11:00:00,0,W\n04/12/2018 11:00:04,1,NR\n"),
    ("night.csv", "onset_s,duration_s,stage\n0,300,Wake\n300,300,N1\n600,300,N2\n900,300,N3\n1200,600,REM\n"),
    ("nights.csv", "recording,scores\nd.edf,night.csv\n"),
    ("samples.csv", "EEG,EMG\n1,2\n3,1\n2,2\n0,4\n"),
];

#[test]
fn every_subcommand_flag_json_key_and_csv_column_of_the_release_works() {
    let found = outputs(&Bench::new());
    let lost: Vec<&str> = include_str!("outputs.txt")
        .split("\n\n")
        .flat_map(|block| {
            let line = block.lines().next().unwrap();
            let own = &found.iter().find(|(own, _)| own == line).unwrap().1;
            let lost: Vec<&str> = block.lines().skip(1).filter(|fact| !own.contains(*fact)).collect();
            if lost.is_empty() { lost } else { [vec![line], lost].concat() }
        })
        .collect();
    assert!(lost.is_empty(), "no longer so:\n{}", lost.join("\n"));
}

/// `DORMOUSE_RELEASE=PROGRAM cargo test --workspace -- --ignored pin` writes `outputs.txt` from a release's program.
/// Without that variable, it checks that every line is pinned.
#[test]
#[ignore = "pins a release"]
fn pin_the_outputs() {
    let path = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../tests/release/outputs.txt");
    if let Some(program) = std::env::var_os("DORMOUSE_RELEASE") {
        let blocks: Vec<String> = outputs(&Bench::of_program(program.into()))
            .into_iter()
            .map(|(line, facts)| [vec![line], Vec::from_iter(facts)].concat().join("\n"))
            .collect();
        fs::write(&path, blocks.join("\n\n") + "\n").unwrap();
    }
    let pinned = fs::read_to_string(path).unwrap();
    assert!(lines().eq(pinned.split("\n\n").map(|block| block.lines().next().unwrap())));
}

fn lines() -> impl Iterator<Item = &'static str> {
    include_str!("commands.txt").lines().filter(|line| !line.is_empty() && !line.starts_with('#'))
}

/// For each line: its exit status, the keys of the JSON that it prints, and the files that it writes.
fn outputs(bench: &Bench) -> Vec<(String, BTreeSet<String>)> {
    INPUTS.iter().for_each(|(name, text)| bench.write(name, text));
    let run = |line: &str| {
        let before = files(&bench.path(""));
        let output = bench.run(&line.split(' ').collect::<Vec<&str>>());
        let mut facts = BTreeSet::from([format!("exit {}", output.status.code().unwrap())]);
        if let Ok(json) = serde_json::from_slice(&output.stdout) {
            add_keys(&json, "", &mut facts);
        }
        for (path, _) in files(&bench.path("")).difference(&before) {
            let name = path.strip_prefix(bench.path("")).unwrap().display().to_string().replace('\\', "/");
            if name.ends_with(".csv") || name.ends_with(".tsv") {
                let text = fs::read_to_string(path).unwrap();
                let header = text.lines().next().unwrap().trim_start_matches('\u{feff}').split([',', '\t']);
                facts
                    .extend(header.enumerate().map(|(at, column)| format!("{name} column {at:02} {column}")));
            } else if !name.contains(".dormouse/") {
                facts.insert(format!("file {name}"));
            }
        }
        (line.to_owned(), facts)
    };
    lines().map(run).collect()
}

fn add_keys(value: &Value, path: &str, facts: &mut BTreeSet<String>) {
    let kind = match value {
        Value::Object(map) => {
            return map.iter().for_each(|(key, value)| add_keys(value, &format!("{path}.{key}"), facts));
        }
        Value::Array(items) => {
            items.iter().for_each(|item| add_keys(item, &format!("{path}[]"), facts));
            return;
        }
        // Whether a figure is defined depends on the model, which may improve.
        Value::Null | Value::Number(_) => "number or null",
        Value::Bool(_) => "boolean",
        Value::String(_) => "text",
    };
    facts.insert(format!("json {path}: {kind}"));
}

fn files(folder: &Path) -> BTreeSet<(PathBuf, SystemTime)> {
    let mut found = BTreeSet::new();
    for path in fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()) {
        if path.is_dir() {
            found.extend(files(&path));
        } else {
            let modified = path.metadata().unwrap().modified().unwrap();
            found.insert((path, modified));
        }
    }
    found
}
