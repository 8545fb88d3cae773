//! Real files of acquisition systems, against what independent readers find in them.

use std::fs;
use std::path::{Path, PathBuf};

use dormouse_core::{Member, Progress, microvolts_in};
use dormouse_formats::{DataFolder, Description, OpenOptions, describe_recording, load_member};
use serde_json::Value;

use crate::real_data::data;
use crate::support::letters;

/// What `scripts/prepare_rig_data.py` has fetched.
fn fetched(path: &str) -> PathBuf {
    let default = || Path::new(env!("CARGO_MANIFEST_DIR")).join("../../target/rigs");
    std::env::var_os("DORMOUSE_RIGS").map_or_else(default, PathBuf::from).join(path)
}

fn describe(path: &Path, rate_hz: Option<f64>) -> Description {
    describe_recording(path, &OpenOptions { rate_hz }, &Progress::default()).unwrap()
}

fn expected() -> Vec<Value> {
    serde_json::from_slice(&fs::read(data("rigs/expected.json")).unwrap()).unwrap()
}

fn path_of(file: &Value) -> PathBuf {
    let text = |key: &str| file[key].as_str().unwrap();
    if text("path").starts_with("(not copied)") {
        fetched(text("source_path"))
    } else {
        data("rigs").join(text("path"))
    }
}

#[test]
#[ignore = "needs DORMOUSE_DATA and scripts/prepare_rig_data.py"]
fn every_recording_matches_its_independent_reader() {
    let files: Vec<Value> = expected().into_iter().filter(|file| file["format"] != "MATLAB 7.3").collect();
    assert_eq!(files.len(), 13);
    for file in files {
        let path = path_of(&file);
        let Description { recording, levels, .. } = describe(&path, None);
        let channels = file["channels"].as_array().unwrap();
        assert_eq!(recording.channels.len(), channels.len(), "{path:?}");
        // The vendor's reader takes the rate as nominal, so it cuts samples at the end, and it reads a checksum as one.
        let is_pvfs = file["format"] == "Pinnacle PVFS";
        for expected in channels {
            let index = recording.channel_index(expected["label"].as_str().unwrap()).unwrap();
            let (own, levels) = (&recording.channels[index], levels[index].unwrap());
            let context = format!("{path:?}: {own:?} {levels:?}, not {expected}");
            let number = |key: &str| expected[key].as_f64().unwrap();
            let factor = match expected["unit"].as_str() {
                // MNE also divides microsiemens by a million.
                None if own.unit.ends_with('S') && own.unit.chars().count() == 2 && own.unit != "BS" => 1e-6,
                None => 1.0,
                Some(unit) if unit == own.unit => 1.0,
                Some(unit) => microvolts_in(&own.unit).unwrap() / microvolts_in(unit).unwrap(),
            };
            let size = number("max").abs().max(number("min").abs());
            assert!((own.rate_hz / number("rate_hz") - 1.0).abs() < 1e-9, "{context}");
            let missed = (own.stored_samples as f64 / number("samples") - 1.0).abs();
            assert!(missed <= if is_pvfs { 0.006 } else { 0.0 }, "{context}");
            for (key, value) in [("min", levels.min), ("max", levels.max), ("mean", levels.mean)] {
                let slack = if is_pvfs && key == "mean" { 2e-3 } else { 1e-6 };
                assert!((value * factor - number(key)).abs() <= slack * size, "{key} of {context}");
            }
        }
        if let Some(start) = file["start"].as_str() {
            let parse =
                |format| chrono::NaiveDateTime::parse_and_remainder(start, format).map(|(start, _)| start);
            let start = parse("%Y-%m-%dT%H:%M:%S%.f").or(parse("%d-%b-%Y %H:%M:%S")).unwrap();
            // The vendor's reader gives UTC, and the rig was five hours behind.
            let behind_s = if is_pvfs { 5.0 * 3600.0 } else { 0.0 };
            assert!(
                ((start - recording.start.unwrap()).as_seconds_f64() - behind_s).abs() < 1e-3,
                "{path:?}"
            );
        }
    }
}

#[test]
#[ignore = "needs DORMOUSE_DATA"]
fn what_cannot_be_read_of_a_7_3_file_is_named() {
    let error = dormouse_formats::open_recording(&data("rigs/mat73/skjerns/testfile1.mat")).unwrap_err();
    assert!(
        error.cause().contains("no vector of samples") && error.cause().contains("data.sparse_"),
        "{error}"
    );
}

#[test]
#[ignore = "needs scripts/prepare_rig_data.py"]
fn real_events_and_sirenias_scores_are_read() {
    let texts =
        |path: PathBuf| describe(&path, None).recording.annotations.into_iter().map(|event| event.text);
    for path in ["tests/data/v0.6.7_Binary/Record Node 101", "tests/data/v0.6.7_OpenEphys/Record Node 101"] {
        assert_eq!(texts(fetched(path)).filter(|text| text == "TTL 64").count(), 1, "{path}");
    }
    assert_eq!(Vec::from_iter(texts(fetched("tests/sine.pvfs"))), ["test"]);
    let member = Member { recording: fetched("tests/video.pvfs"), ..Member::default() };
    assert_eq!(letters(&load_member(&member, &DataFolder::at(fetched("none"))).unwrap().scoring), "WWWWNN");
}
