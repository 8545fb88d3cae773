//! Real files from other programs, against what other readers and plain counting find in them.

use std::collections::BTreeMap;
use std::fs;
use std::path::PathBuf;

use dormouse_core::{Progress, Role, Setup, Species, Stage};
use dormouse_formats::{
    DataFolder, OpenOptions, describe_recording, load_member, open_recording, read_cohort, read_scores,
};
use serde_json::Value;

use crate::support::{codes, grid};

pub(crate) fn data(path: &str) -> PathBuf {
    PathBuf::from(std::env::var_os("DORMOUSE_DATA").expect("DORMOUSE_DATA names the data folder")).join(path)
}

/// The files one level below a folder's subfolders, by their path from it.
fn files_below(folder: &str) -> Vec<String> {
    let entries = |path: PathBuf| fs::read_dir(path).into_iter().flatten().map(|entry| entry.unwrap().path());
    let files = entries(data(folder)).flat_map(entries);
    files.map(|file| file.strip_prefix(data(folder)).unwrap().to_string_lossy().replace('\\', "/")).collect()
}

#[test]
#[ignore = "needs DORMOUSE_DATA"]
fn every_edf_matches_edfio() {
    let expected: BTreeMap<String, Value> =
        serde_json::from_slice(&fs::read(data("edf/expected.json")).unwrap()).unwrap();
    for name in files_below("edf").into_iter().filter(|name| name.ends_with("df")) {
        let found =
            describe_recording(&data("edf").join(&name), &OpenOptions::default(), &Progress::default())
                .unwrap();
        let channels = expected[&name]["channels"].as_array().unwrap();
        assert_eq!(found.recording.channels.len(), channels.len(), "{name}");
        for ((channel, levels), expected) in found.recording.channels.iter().zip(found.levels).zip(channels) {
            let (levels, number) = (levels.unwrap(), |key: &str| expected[key].as_f64().unwrap());
            assert_eq!(channel.label.trim_end_matches(" (2)"), expected["label"], "{name}");
            assert_eq!(
                (channel.unit.as_str(), channel.stored_samples as f64),
                (expected["unit"].as_str().unwrap(), number("samples"))
            );
            let size = number("min").abs().max(number("max").abs());
            for (key, value, size) in [
                ("rate_hz", channel.rate_hz, 1.0),
                ("min", levels.min, size),
                ("max", levels.max, size),
                ("mean", levels.mean, size),
            ] {
                assert!(
                    (value - number(key)).abs() <= 1e-6 * size,
                    "{name}, {}: {key} is {value}",
                    channel.label
                );
            }
        }
    }
}

#[test]
#[ignore = "needs DORMOUSE_DATA"]
fn plain_edf_matches_edf_reader() {
    for name in [
        "mouse-raw/washu.edf",
        "human-raw/ucddb018.edf",
        "edf/edfio/short_psg.edf",
        "edf/mne/test_uneven_samp.edf",
    ] {
        crate::edf::assert_matches_edf_reader(&data(name));
    }
}

/// Seconds of each stage, counted from a file's text with none of our code.
fn counted_seconds(name: &str) -> BTreeMap<Stage, f64> {
    use Stage::{Artifact, N1, N2, N3, Nrem, Rem, Unscored, Wake};
    let text = String::from_utf8_lossy(&fs::read(data("scores").join(name)).unwrap()).into_owned();
    let rows = || text.lines().map(|line| line.split([',', '\t']).collect::<Vec<&str>>());
    let number = |cell: &str| cell.parse::<f64>().unwrap();
    let (bouts, names): (Vec<_>, &[(&str, Stage)]) = match name.split('/').next().unwrap() {
        "sirenia" => (
            rows().skip(1).map(|row| (row[4].trim_end_matches(" X"), 10.0)).collect(),
            &[("Wake", Wake), ("Non REM", Nrem), ("REM", Rem), ("Unscored", Unscored)],
        ),
        "sleepsign" => {
            let epoch_s = if text.contains('\t') { 4.0 } else { 10.0 };
            let scored = rows().filter(|row| row[0].contains(':'));
            (
                scored.map(|row| (row[2].trim_end_matches('*'), epoch_s)).collect(),
                &[("W", Wake), ("RW", Wake), ("NR", Nrem), ("R", Rem)],
            )
        }
        "accusleepy" => {
            (rows().skip(1).map(|row| (row[0], 2.5)).collect(), &[("1", Rem), ("2", Wake), ("3", Nrem)])
        }
        "bids" => (
            rows().skip(1).map(|row| (row[2], number(row[1]))).collect(),
            &[("1", Wake), ("2", Nrem), ("3", Rem), ("4", Artifact)],
        ),
        "visbrain" => {
            let lengths = rows().skip(1).scan(0.0, |start, row| {
                Some((row[0], number(row[1]) - std::mem::replace(start, number(row[1]))))
            });
            (lengths.collect(), &[("Wake", Wake), ("N1", N1), ("N2", N2), ("REM", Rem)])
        }
        _ => {
            let lists = text.split('\x15').skip(1).map(|list| list.split('\x14').collect::<Vec<&str>>());
            let bouts = lists.map(|list| (list[1].trim_start_matches("Sleep stage "), number(list[0])));
            (
                bouts.collect(),
                &[("W", Wake), ("1", N1), ("2", N2), ("3", N3), ("4", N3), ("R", Rem), ("?", Unscored)],
            )
        }
    };
    let mut seconds = BTreeMap::new();
    for (word, duration_s) in bouts {
        *seconds.entry(names.iter().find(|known| known.0 == word).unwrap().1).or_default() += duration_s;
    }
    seconds
}

#[test]
#[ignore = "needs DORMOUSE_DATA"]
fn every_score_file_gives_the_totals_of_an_independent_count() {
    let names: Vec<String> = files_below("scores")
        .into_iter()
        .filter(|name| !name.ends_with("LICENSE") && !name.ends_with(".json"))
        .collect();
    assert!(names.len() >= 11);
    for name in names {
        let length = name.starts_with("accusleepy").then(|| grid(2.5, 0).length);
        let scoring =
            read_scores(&data("scores").join(&name), None, length, &codes("RW=Wake")).unwrap().scoring;
        let (epoch_s, counted) = (scoring.grid().length.seconds(), counted_seconds(&name));
        let expected: BTreeMap<Stage, usize> =
            counted.iter().map(|(&stage, seconds)| (stage, (seconds / epoch_s).round() as usize)).collect();
        let mut found = BTreeMap::new();
        scoring.stages().for_each(|stage| *found.entry(stage).or_default() += 1);
        assert_eq!(found, expected, "{name}");
    }
}

#[test]
#[ignore = "needs DORMOUSE_DATA"]
fn the_public_cohorts_load() {
    let home = DataFolder::at(data("no data folder"));
    for (folder, count, species) in
        [("mouse-cerebellar", 20, Species::Mouse), ("human-bands", 127, Species::Human)]
    {
        let cohort = read_cohort(&data(folder), &home).unwrap();
        assert_eq!((cohort.name.as_str(), cohort.members.len()), (folder, count));
        for member in cohort.members {
            let scored = load_member(&member, &home).unwrap();
            assert_eq!((scored.setup.species, scored.setup.assignments.len()), (species, 3));
            assert!(scored.scoring.labelled() > 500, "{}", member.recording.display());
        }
    }
}

#[test]
#[ignore = "needs DORMOUSE_DATA"]
fn real_signals_without_their_labels_suggest_their_roles() {
    let suggested = |name: &str| {
        let mut recording = open_recording(&data(name)).unwrap();
        recording
            .channels
            .iter_mut()
            .zip(1..)
            .for_each(|(channel, number)| channel.label = format!("Channel{number}"));
        let assignments =
            Setup::suggest(&recording, Species::Mouse).map(|setup| setup.assignments).unwrap_or_default();
        assignments.into_iter().map(|each| (each.role, each.label)).collect::<Vec<_>>()
    };
    assert_eq!(
        suggested("mouse-raw/washu.edf"),
        [(Role::Eeg, "Channel1".into()), (Role::Emg, "Channel2".into())]
    );
    assert_eq!(suggested("human-raw/ucddb018.edf"), [(Role::Eeg, "Channel1".into())]);
    // After its first minute this file holds amplifier noise and mains hum only.
    assert_eq!(suggested("edf/misleep/10mins_example_edf.edf"), []);
    assert_eq!(suggested("edf/pyedflib/test_generator.edf"), []);
}

#[test]
#[ignore = "needs DORMOUSE_DATA"]
fn the_score_files_of_other_tools_give_their_known_stages() {
    let case = |name: &str| data("../cases/scores").join(name);
    let expected: BTreeMap<String, Value> =
        serde_json::from_slice(&fs::read(case("expected.json")).unwrap()).unwrap();
    for (name, expected) in expected {
        let recording = expected["recording"].as_str().map(|name| open_recording(&case(name)).unwrap());
        let options = codes(expected["flags"][1].as_str().unwrap_or_default());
        let scoring = read_scores(&case(&name), recording.as_ref(), None, &options)
            .unwrap_or_else(|error| panic!("{error}"))
            .scoring;
        let bout = |bout: &dormouse_core::Bout| {
            format!("{}:{}", bout.stage, bout.epochs.len() as f64 * scoring.grid().length.seconds())
        };
        assert_eq!(
            scoring.bouts().iter().map(bout).collect::<Vec<_>>().join(" "),
            expected["stages"],
            "{name}"
        );
    }
}
