//! The rigs' own files.

use std::fs;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use dormouse_core::{Assignment, Member, Progress, Recording, Role, Setup, Species};
use dormouse_formats::{
    ImportOptions, OpenOptions, describe_recording, is_scores, list_recordings, load_member, open_recording,
    open_recording_with, protect_inputs, read_annotations, read_scores, scores_beside,
};
use rand::{RngExt, SeedableRng};

use crate::rig_files::{self, continuous, npy, stored};
use crate::support::{Folder, fixture, letters, samples};

fn described(path: &Path) -> Recording {
    describe_recording(path, &OpenOptions::default(), &Progress::default()).unwrap().recording
}

fn channels(recording: &Recording) -> Vec<String> {
    let described =
        recording.channels.iter().map(|own| format!("{} {} {}", own.label, own.rate_hz, own.unit));
    described.map(|text| text.trim_end().to_owned()).collect()
}

fn events(recording: &Recording) -> Vec<String> {
    let all = recording.annotations.iter();
    all.map(|own| format!("{:.2} {:.2} {}", own.onset_s, own.duration_s, own.text)).collect()
}

fn start(recording: &Recording) -> String {
    recording.start.unwrap().to_string()
}

fn failure(path: &Path) -> String {
    open_recording(path).unwrap_err().to_string()
}

/// Two seconds, a pause of three and two more, in which each value is `scale` of what was stored.
fn assert_paused(recording: &Recording, channel: usize, scale: impl Fn(f32) -> f32) {
    let rate = recording.channels[channel].rate_hz as usize;
    let gaps: Vec<(f64, f64)> = recording.gaps.iter().map(|gap| (gap.onset_s, gap.duration_s)).collect();
    assert_eq!((gaps, recording.duration_s), (vec![(2.0, 3.0)], 7.0));
    for (index, value) in samples(recording, channel, 0..8 * rate as u64).into_iter().enumerate() {
        match index / rate {
            0 | 1 => assert!((value - scale(stored(channel, index).into())).abs() < 1e-3, "{index}"),
            5 | 6 => {
                assert!((value - scale(stored(channel, index - 3 * rate).into())).abs() < 1e-3, "{index}")
            }
            _ => assert!(value.is_nan(), "{index}"),
        }
    }
}

/// It opens whole by each of its files, keeps its scores in one place, is listed once and cannot be replaced.
fn assert_one_recording(files: &[PathBuf], folder: &Path) {
    for file in files {
        assert_eq!(channels(&open_recording(file).unwrap()), channels(&open_recording(&files[0]).unwrap()));
        assert_eq!(scores_beside(file, None), scores_beside(&files[0], None));
        assert!(protect_inputs(file, [""; 0]).is_err() && !is_scores(file), "{file:?}");
    }
    assert_eq!(list_recordings(folder).unwrap(), files[..1]);
}

#[test]
fn open_ephys_legacy_keeps_a_labs_names_its_pauses_and_its_events() {
    let folder = Folder::new();
    let files = rig_files::open_ephys_legacy(&folder);
    let recording = described(&files[1]);
    assert_eq!(channels(&recording), ["ADC1 1024 V", "EEG 1024 uV"]);
    assert_eq!((recording.name.as_str(), start(&recording).as_str()), ("m1", "2025-04-03 13:38:45"));
    assert_paused(&recording, 1, |stored| stored / 2.0);
    assert_eq!(events(&recording), ["1.00 0.00 saline", "5.50 0.50 TTL 3"]);
    assert_one_recording(&files, &folder.path("m1"));
    assert_eq!(open_recording(&folder.path("m1")).unwrap().channels.len(), 2);
}

#[test]
fn experiments_in_one_folder_stay_apart_and_an_unclear_time_is_no_start() {
    let folder = Folder::new();
    let first = folder.write("100_CH1.continuous", continuous(0, "CH1", "15-Jun-2016 11512", &[0]));
    let second = folder.write("100_CH1_2.continuous", continuous(0, "CH1", "15-Jun-2016 93012", &[0, 1024]));
    assert_eq!(list_recordings(&folder.path("")).unwrap(), [first.clone(), second.clone()]);
    assert_eq!(described(&first).start, None);
    assert_eq!(
        (channels(&described(&second)), described(&second).duration_s),
        (vec!["CH1 1024 uV".into()], 2.0)
    );
    assert_eq!(start(&described(&second)), "2016-06-15 09:30:12");
}

#[test]
fn bytes_lost_from_a_continuous_file_end_the_channel_there() {
    let mut bytes = continuous(0, "CH1", "", &[0, 1024, 2048, 3072, 4096]);
    bytes.drain(6000..6003);
    let folder = Folder::new();
    let recording = open_recording(&folder.write("100_CH1.continuous", bytes)).unwrap();
    assert_eq!(recording.duration_s, 2.0);
    assert!(
        recording.repairs.concat().contains("damaged after 2 of its 4 records"),
        "{:?}",
        recording.repairs
    );
}

#[test]
fn open_ephys_binary_has_local_time_pauses_and_pulses() {
    let folder = Folder::new();
    let files = rig_files::open_ephys_binary(&folder);
    let recording = described(&files[1]);
    assert_eq!(channels(&recording), ["CH1 1000 uV", "ADC1 1000 V"]);
    assert_eq!((recording.name.as_str(), start(&recording).as_str()), ("m2", "2025-04-03 13:38:24.500"));
    assert_paused(&recording, 1, |stored| stored / 4.0);
    assert_eq!(events(&recording), ["5.50 0.50 TTL 3"]);
    assert_one_recording(&files, &folder.path("m2"));
    fs::remove_file(&files[1]).unwrap();
    assert!(failure(&files[0]).contains("copy the whole folder"));
}

#[test]
fn intan_has_no_gap_where_its_stamps_overflow() {
    let folder = Folder::new();
    let mut bytes = rig_files::intan(1280.0, 40, i32::MAX - 1000, stored);
    bytes.truncate(bytes.len() - 5);
    let recording = described(&folder.write("m3_190102_093000.rhd", bytes));
    assert_eq!(channels(&recording), ["EEG 1280 uV", "EMG 1280 uV", "A-AUX1 320 V"]);
    assert_eq!((recording.duration_s, recording.gaps.len(), recording.repairs.len()), (3.9, 0, 1));
    assert_eq!(start(&recording), "2019-01-02 09:30:00");
    let expected: Vec<f32> = (100..4900).map(|sample| f32::from(stored(1, sample)) * 0.195).collect();
    assert!(samples(&recording, 1, 100..4900).iter().zip(expected).all(|(a, b)| (a - b).abs() < 1e-3));
    assert_eq!(samples(&recording, 2, 40..41), [0.374]);
    assert_eq!(events(&recording), ["0.10 0.10 Laser"]);
}

#[test]
fn intan_folders_have_a_file_for_each_signal_type_or_channel() {
    let words = |value: &dyn Fn(usize) -> Vec<i16>| -> Vec<u8> {
        (0..400).flat_map(value).flat_map(i16::to_le_bytes).collect()
    };
    let by_type = [
        ("amplifier.dat", words(&|sample| vec![stored(0, sample), stored(1, sample)])),
        ("digitalin.dat", words(&|sample| vec![if (250..300).contains(&sample) { 16 } else { 1 }])),
    ];
    let by_channel = [
        ("amp-A-002.dat", words(&|sample| vec![stored(1, sample)])),
        ("board-A-004.dat", words(&|sample| vec![(250..300).contains(&sample).into()])),
    ];
    for (samples, emg) in [(by_type, 1), (by_channel, 0)] {
        let folder = Folder::new();
        let write = |name: &str, bytes: Vec<u8>| folder.write(&format!("m3_190102_093000/{name}"), bytes);
        let mut files = vec![write("info.rhd", rig_files::intan(100.0, 0, 0, stored))];
        assert!(failure(&files[0]).contains("no time.dat"));
        files.push(write("time.dat", (0..200_i32).chain(500..700).flat_map(i32::to_le_bytes).collect()));
        files.extend(samples.map(|(name, bytes)| write(name, bytes)));
        let recording = described(&files[2]);
        assert_eq!((start(&recording).as_str(), recording.duration_s), ("2019-01-02 09:30:00", 7.0));
        assert_eq!(recording.channels[emg].label, "EMG");
        assert_eq!(crate::support::samples(&recording, emg, 500..501), [136.5]);
        assert_eq!(events(&recording), ["5.50 0.50 Laser"]);
        assert_one_recording(&files, &folder.path("m3_190102_093000"));
    }
}

#[test]
fn spike2s_matlab_export_has_a_start_late_channels_and_markers() {
    let recording = described(&fixture("spike2.mat"));
    assert_eq!(channels(&recording), ["EEG 100 uV", "EMG 100 uV"]);
    assert_eq!((start(&recording).as_str(), recording.duration_s), ("2019-01-02 09:31:00", 12.0));
    assert_eq!(format!("{:?}", samples(&recording, 1, 199..202)), "[NaN, 0.0, -1.0]");
    assert_eq!((events(&recording).len(), events(&recording)[1].as_str()), (120, "0.05 0.00 Keyboard"));
}

#[test]
fn spike2_has_pauses_text_markers_and_levels() {
    let folder = Folder::new();
    let recording = described(&folder.write("rat.smr", rig_files::spike2()));
    assert_eq!(
        (channels(&recording), start(&recording)),
        (vec!["EEG 100 mV".into()], "2019-01-02 09:15:30.500".into())
    );
    assert_paused(&recording, 0, |stored| stored / 2.0 + 1.0);
    assert_eq!(events(&recording), ["1.00 0.00 saline", "5.50 0.50 Light"]);
}

#[test]
fn brainvision_has_pauses_and_survives_being_renamed() {
    let folder = Folder::new();
    let files = rig_files::brainvision(&folder);
    let recording = described(&files[0]);
    assert_eq!(channels(&recording), ["C4,M1 100 uV", "Chin 100 mV"]);
    assert_paused(&recording, 0, |stored| stored / 2.0);
    assert_eq!(events(&recording), ["5.00 0.00 New Segment", "5.50 0.50 Lights off"]);
    assert_one_recording(&files, &folder.path(""));
    for file in &files {
        fs::rename(file, folder.path("p7").with_extension(file.extension().unwrap())).unwrap();
    }
    assert_paused(&described(&folder.path("p7.eeg")), 1, |stored| stored);
    fs::remove_file(folder.path("p7.eeg")).unwrap();
    assert!(failure(&folder.path("p7.vhdr")).contains("\"night.eeg\", which is not beside it"));
}

#[test]
fn pvfs_samples_go_by_their_times_and_not_by_the_nominal_rate() {
    // Half an hour at 99.8 Hz with jittered times, a pause of 100 s, and ten more seconds.
    let mut chunks: Vec<(f64, usize)> =
        (0..180).map(|chunk| (f64::from(chunk * 10) + f64::from(chunk % 3) * 0.1, 998)).collect();
    chunks.extend([(1900.0, 998), (1910.0, 0)]);
    let folder = Folder::new();
    let recording = described(&folder.write("m4.pvfs", rig_files::pvfs(&folder, &chunks)));
    assert_eq!((channels(&recording), recording.duration_s), (vec!["EEG1 100 uV".into()], 1910.0));
    assert_eq!(start(&recording), "2025-06-17 08:53:20");
    assert!(
        matches!(recording.gaps[..], [gap] if (gap.onset_s - 1800.0).abs() < 0.3),
        "{:?}",
        recording.gaps
    );
    for (sample, value) in samples(&recording, 0, 0..179_990).into_iter().enumerate() {
        assert!((f64::from(value) / 99.8 - sample as f64 / 100.0).abs() < 0.25, "{sample}: {value}");
    }
    assert_eq!(samples(&recording, 0, 190_000..190_001), [180.0 * 998.0]);
    assert_eq!(events(&recording), ["12.00 3.00 Injection: saline"]);
    assert_eq!(recording.repairs, ["Left out for holding no samples: Camera."]);
}

#[test]
fn sirenias_scores_are_read_from_the_recording_or_from_its_database() {
    let folder = Folder::new();
    let chunks = [(0.0, 1000), (10.0, 1000), (20.0, 1000), (30.0, 0)];
    let recording = folder.write("m4.pvfs", rig_files::pvfs(&folder, &chunks));
    let scored = load_member(&Member { recording, ..Member::default() }, &folder.data()).unwrap();
    assert_eq!(letters(&scored.scoring), "Wn.");
    let mut options = ImportOptions::default();
    options.column = Some("ben".into());
    assert!(is_scores(&folder.path("scores.db3")));
    assert_eq!(
        letters(&read_scores(&folder.path("scores.db3"), None, None, &options).unwrap().scoring),
        "RR"
    );
}

#[test]
fn labchart_blocks_go_by_their_dates() {
    let folder = Folder::new();
    let text = rig_files::labchart_text();
    let recording = described(&folder.write("chart.txt", text.clone() + "2\t5"));
    assert_eq!(channels(&recording), ["EEG 2 uV", "EMG 2"]);
    assert_eq!((start(&recording).as_str(), recording.duration_s), ("2025-07-17 12:00:00", 62.0));
    assert_eq!(samples(&recording, 0, 120..124), [1.5, 2.5, 3.0, 4.0]);
    assert_eq!(events(&recording), ["60.50 0.00 saline", "60.50 0.00 loose lead"]);
    assert!(
        failure(&folder.write("other.txt", text.replacen("EMG", "ECG", 1))).contains("line 15: this block")
    );
}

#[test]
fn numpy_arrays_open_either_way_round() {
    let folder = Folder::new();
    let by_sample: Vec<u8> = (0..600).flat_map(|index| stored(index % 2, index / 2).to_le_bytes()).collect();
    let by_channel: Vec<u8> =
        (0..600).flat_map(|index| stored(index / 300, index % 300).to_le_bytes()).collect();
    for array in [npy("<i2", "(300, 2)", &by_sample), npy("<i2", "(2, 1, 300)", &by_channel)] {
        let path = folder.write("m5.npy", array);
        assert!(failure(&path).contains("sampling rate"));
        let recording = open_recording_with(&path, &OpenOptions { rate_hz: Some(100.0) }).unwrap();
        assert_eq!(channels(&recording), ["m5 1 100", "m5 2 100"]);
        assert_eq!(samples(&recording, 1, 7..9), [507.0, 508.0]);
    }
    assert!(
        failure(&folder.write("dict.npy", npy("|O", "()", b"pickle")))
            .contains("no matrix of channels: dict")
    );
}

#[test]
fn structs_cells_and_matrices_open_from_matlab_7_3_and_numpy_archives() {
    for name in ["struct-7.3.mat", "struct-array-7.3.mat", "cells.mat", "arrays.npz", "eeglab-7.3.set"] {
        let recording = described(&fixture(name));
        assert_eq!(channels(&recording), ["EEG 100 uV", "EMG 100 uV"], "{name}");
        assert_eq!(
            [samples(&recording, 0, 998..1000), samples(&recording, 1, 0..2)],
            [[49.0, 49.5], [0.0, -1.0]]
        );
    }
    assert_eq!(start(&described(&fixture("arrays.npz"))), "2019-01-02 09:30:00");
    assert!(described(&fixture("struct-7.3.mat")).repairs.concat().contains("rec.spectrum"));
}

#[test]
fn eeglab_reads_its_events_and_the_samples_beside_it() {
    let folder = Folder::new();
    let set = folder.write("renamed.set", fs::read(fixture("eeglab.set")).unwrap());
    assert!(failure(&set).contains("\"night.fdt\""));
    let values: Vec<u8> =
        (0..2000).flat_map(|index| f32::from(stored(index % 2, index / 2)).to_le_bytes()).collect();
    let fdt = folder.write("renamed.fdt", values);
    let recording = described(&fdt);
    assert_eq!(samples(&recording, 1, 7..9), [507.0, 508.0]);
    assert_eq!(events(&recording), ["1.00 0.00 lights off", "5.00 0.00 boundary"]);
    assert_one_recording(&[set, fdt], &folder.path(""));
}

#[test]
fn formats_that_are_not_read_are_named_and_protected() {
    let folder = Folder::new();
    for (name, head, named) in [
        ("block.tsq", &b"\x28\0\0\0"[..], "TDT"),
        ("CSC1.ncs", b"######## Neuralynx Data File Header", "Neuralynx"),
        ("mouse.nwb", b"\x89HDF\r\n\x1a\n", "NWB"),
        ("rat.smrx", b"S64\0", ".smrx"),
    ] {
        let path = folder.write(name, head);
        assert!(failure(&path).contains(named) && failure(&path).contains("MATLAB"), "{}", failure(&path));
        assert!(protect_inputs(&path, [""; 0]).is_err());
    }
}

#[test]
fn a_lead_of_a_fast_channel_keeps_slow_waves_and_folds_nothing_into_them() {
    let wave = |hz: f64, sample: usize| (std::f64::consts::TAU * hz * sample as f64 / 20_000.0).sin();
    // Every 20th sample of the tone alone would be a wave of 3 Hz.
    let amplifier = |channel, sample| {
        (1000.0 * wave(7.0 + channel as f64, sample) + 5000.0 * wave(2003.0, sample)) as i16
    };
    let folder = Folder::new();
    let recording = Arc::new(
        open_recording(&folder.write("fast.rhd", rig_files::intan(20_000.0, 1500, 0, amplifier))).unwrap(),
    );
    let difference = Assignment { minus: Some("EEG".into()), ..Assignment::new(Role::Emg, "EMG") };
    let assignments = vec![Assignment::new(Role::Eeg, "EEG"), difference];
    let leads = Setup { assignments, ..Setup::guess(&recording, Species::Mouse) }.leads(&recording).unwrap();
    assert_eq!((recording.channels[0].rate_hz, leads[0].rate_hz()), (20_000.0, 1000.0));
    let mut read = Vec::new();
    for _again in 0..2 {
        for (lead, expected) in leads.iter().zip([[1.0, 0.0], [-1.0, 1.0]]) {
            lead.read(20..9700, &mut read).unwrap();
            for (sample, value) in (20..9580).zip(&read) {
                let expected =
                    195.0 * (expected[0] * wave(7.0, sample * 20) + expected[1] * wave(8.0, sample * 20));
                assert!((f64::from(*value) - expected).abs() < 0.5, "{sample}: {value}, not {expected}");
            }
            assert!(read[9579].is_finite() && read[9580].is_nan());
        }
    }
}

/// Opens the recording and reads some of all that it has. Returns whether it opened.
fn exercise(path: &Path) -> bool {
    let _ = read_annotations(path, &Progress::default());
    let _ = read_scores(path, None, None, &ImportOptions::default());
    let recording = match open_recording_with(path, &OpenOptions::default()) {
        Ok(recording) => recording,
        Err(error) => {
            assert!(error.cause().len() > 10, "{error}");
            return false;
        }
    };
    if let dormouse_core::Body::Signals(source) = &recording.body {
        for (index, channel) in recording.channels.iter().enumerate() {
            let end = (recording.duration_s * channel.rate_hz) as u64;
            for first in [0, end.saturating_sub(2000)] {
                source.read(index, first..first + 3000, &mut Vec::new()).unwrap();
            }
        }
    }
    true
}

#[test]
fn no_damage_to_any_file_causes_a_panic() {
    let rounds = std::env::var("DORMOUSE_MUTATIONS").map_or(60, |rounds| rounds.parse().unwrap());
    let folder = Folder::new();
    let copy = |name: &str| vec![folder.write(name, fs::read(fixture(name)).unwrap())];
    let recordings = [
        rig_files::open_ephys_legacy(&folder),
        rig_files::open_ephys_binary(&folder),
        rig_files::brainvision(&folder),
        vec![folder.write("a.rhd", rig_files::intan(1280.0, 4, 0, stored))],
        vec![folder.write("a.smr", rig_files::spike2())],
        vec![folder.write("a.pvfs", rig_files::pvfs(&folder, &[(0.0, 1000), (10.0, 1000), (20.0, 0)]))],
        vec![folder.write("a.txt", rig_files::labchart_text())],
        [copy("eeglab.set"), vec![folder.write("eeglab.fdt", [0; 8000])]].concat(),
        copy("struct-7.3.mat"),
        copy("struct-array-7.3.mat"),
        copy("arrays.npz"),
        copy("spike2.mat"),
    ];
    let mut random = rand_chacha::ChaCha8Rng::seed_from_u64(16);
    for files in recordings {
        assert!(exercise(&files[0]), "{files:?}");
        let mut refused = 0;
        for _ in 0..rounds * files.len() {
            let file = &files[random.random_range(0..files.len())];
            let whole = fs::read(file).unwrap();
            let mut bytes = whole.clone();
            // Headers hold the sizes, and most of their bytes lie beside one that is not zero.
            let mut filled: Vec<usize> =
                (0..bytes.len()).filter(|&index| !b"\0 ".contains(&bytes[index])).collect();
            filled.truncate(if random.random_bool(0.5) { 300 } else { usize::MAX });
            for _ in 0..random.random_range(1..4) {
                let near = filled.get(random.random_range(0..=filled.len())).copied().unwrap_or(0);
                let value = [0, 0x7F, 0xFF, b'9', random.random()][random.random_range(0..5)];
                let start = near + random.random_range(0..4);
                bytes
                    .iter_mut()
                    .skip(start)
                    .take(1 << random.random_range(0..4))
                    .for_each(|byte| *byte = value);
            }
            if random.random_bool(0.2) {
                bytes.truncate(random.random_range(0..bytes.len()));
            }
            fs::write(file, bytes).unwrap();
            refused += usize::from(!exercise(&files[0]));
            fs::write(file, whole).unwrap();
        }
        assert!(refused > 0, "{files:?}");
    }
}
