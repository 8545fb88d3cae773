//! One test for each way in which real EDF files bend the specification.

use dormouse_core::{Annotation, Gap, Progress, Recording};
use dormouse_formats::{open_recording, read_annotations, write_edf};

use crate::support::{Folder, RawEdf, RawSignal, recording, samples};

fn open_bytes(bytes: &[u8]) -> Result<Recording, String> {
    open_recording(&Folder::new().write("mouse.edf", bytes)).map_err(|error| error.to_string())
}

fn open(edf: &RawEdf) -> Recording {
    open_bytes(&edf.bytes()).unwrap()
}

fn annotations(edf: &RawEdf) -> Vec<(f64, f64, String)> {
    let annotations =
        read_annotations(&Folder::new().write("a.edf", edf.bytes()), &Progress::default()).unwrap();
    annotations.into_iter().map(|each| (each.onset_s, each.duration_s, each.text)).collect()
}

fn with_signal(change: impl FnOnce(&mut RawSignal)) -> Recording {
    let mut edf = RawEdf::default();
    change(&mut edf.signals[0]);
    open(&edf)
}

#[test]
fn any_range_of_either_rate_is_read_and_the_rest_is_nan() {
    for is_bdf in [false, true] {
        let recording = open(&RawEdf { is_bdf, records: 2000, ..RawEdf::default() });
        assert!(recording.repairs.is_empty());
        assert!(
            samples(&recording, 0, 95..150_007).into_iter().eq((95..150_007).map(|i| (i % 30_000) as f32))
        );
        let end = samples(&recording, 1, 99_999..100_002);
        assert!(end[0] == 9999.0 && end[1].is_nan() && end[2].is_nan());
    }
}

#[test]
fn a_wrong_record_count_gives_the_whole_records_and_a_repair() {
    for claimed in ["-1", "7", "99999999", ""] {
        let recording = open(&RawEdf { claimed_records: Some(claimed), ..RawEdf::default() });
        assert_eq!((recording.duration_s, recording.repairs.len()), (40.0, 1), "{claimed}");
    }
    let bytes = RawEdf::default().bytes();
    let cut = open_bytes(&bytes[..bytes.len() - 10]).unwrap();
    assert_eq!((cut.duration_s, cut.channels[0].stored_samples), (39.0, 3900));
    let trailing = open_bytes(&[&bytes[..], b"junk"].concat()).unwrap();
    assert_eq!(trailing.repairs, ["The last 4 bytes are no whole data record, and are left out."]);
}

#[test]
fn known_units_get_one_spelling_and_others_stay() {
    let units: [(&[u8], &str); 7] = [
        (b"\xB5V", "uV"),
        ("μV".as_bytes(), "uV"),
        (b"\x83\xCAV", "uV"),
        (b"mv", "mV"),
        (b"V", "V"),
        (b"", ""),
        (b"\xB0C?", "°C?"),
    ];
    for (stored, unit) in units {
        assert_eq!(with_signal(|signal| signal.unit = stored).channels[0].unit, unit);
    }
}

#[test]
fn padding_commas_and_decimal_digital_limits_are_read_as_meant() {
    let mut edf = RawEdf { padding: 0, record_s: "0,5", ..RawEdf::default() };
    edf.signals[0] =
        RawSignal { limits: ["-50,5", "50,5", "-101.0", "101.0"], ..RawSignal::new(b"Pari\xE9tal", 100) };
    let recording = open(&edf);
    assert_eq!((recording.channels[0].label.as_str(), recording.channels[0].rate_hz), ("Pariétal", 200.0));
    assert_eq!(samples(&recording, 0, 3..5), [1.5, 2.0]);
}

#[test]
fn an_inverted_range_is_a_negative_gain() {
    let recording = with_signal(|signal| signal.limits = ["100", "-100", "-100", "100"]);
    assert_eq!(samples(&recording, 0, 7..8), [-7.0]);
    assert_eq!((recording.channels[0].limits, recording.repairs.len()), (Some((-100.0, 100.0)), 0));
}

#[test]
fn a_channel_without_a_range_is_unusable_and_the_rest_opens() {
    for limits in [["0", "0", "-1", "1"], ["-1", "1", "5", "5"], ["x", "1", "-1", "1"]] {
        let recording = with_signal(|signal| signal.limits = limits);
        assert!(!recording.channels[0].usable && recording.repairs[0].contains("\"EEG\" is unusable"));
        assert_eq!(samples(&recording, 1, 60..61), [60.0]);
    }
}

#[test]
fn labels_become_unique() {
    let labels: [&[u8]; 6] = [b"EEG", b"eeg", b"-", b"Cz..", b"", b"eeg (2)"];
    let recording =
        open(&RawEdf { signals: labels.map(|label| RawSignal::new(label, 10)).into(), ..RawEdf::default() });
    let labels: Vec<&str> = recording.channels.iter().map(|channel| channel.label.as_str()).collect();
    assert_eq!(labels, ["EEG", "eeg (3)", "Channel 3", "Cz", "Channel 5", "eeg (2)"]);
}

#[test]
fn odd_records_keep_an_exact_time_base() {
    for (record_s, per_record, records, rate_hz, duration_s) in [
        ("0.1", 3, 300_007, 30.0, 30_000.7),
        ("9.59375", 1228, 3, 128.0, 28.781_25),
        ("2", 975, 3, 487.5, 6.0),
        ("30", 1, 9, 1.0 / 30.0, 270.0),
    ] {
        let recording = open(&RawEdf {
            record_s,
            records,
            signals: vec![RawSignal::new(b"EEG", per_record)],
            ..RawEdf::default()
        });
        assert_eq!((recording.channels[0].rate_hz, recording.duration_s), (rate_hz, duration_s));
    }
}

#[test]
fn gaps_are_nan_and_later_times_stay_right() {
    for reserved in ["EDF+D", "EDF+C"] {
        let recording = open(&RawEdf::stamped(reserved, &[0.0, 1.0, 2.0, 10.5, 11.5, 20.0]));
        assert_eq!(
            recording.gaps,
            [Gap { onset_s: 3.0, duration_s: 7.5 }, Gap { onset_s: 12.5, duration_s: 7.5 }]
        );
        assert_eq!((recording.duration_s, recording.repairs.is_empty()), (21.0, reserved == "EDF+D"));
        let all = samples(&recording, 0, 0..2100);
        assert_eq!([all[299], all[1050], all[1249], all[2000]], [299.0, 300.0, 499.0, 500.0]);
        assert_eq!(all.iter().filter(|sample| sample.is_nan()).count(), 1500);
    }
}

#[test]
fn a_misleading_mark_or_stamp_makes_no_gap() {
    assert!(open(&RawEdf::stamped("EDF+D", &[0.0, 1.0, 2.0])).gaps.is_empty());
    let counted_in_tens: Vec<f64> = (0..9).map(|record| f64::from(record) * 10.0).collect();
    for edf in [
        RawEdf { reserved: "EDF+D", ..RawEdf::default() },
        RawEdf::stamped("EDF+D", &[0.0; 9]),
        RawEdf::stamped("EDF+C", &counted_in_tens),
    ] {
        let recording = open(&edf);
        assert_eq!(
            (recording.duration_s, recording.gaps.len(), recording.repairs.len()),
            (edf.records as f64, 0, 1)
        );
    }
}

#[test]
fn the_first_stamp_is_a_part_of_the_start() {
    let mut edf = RawEdf::stamped("EDF+C", &[0.25, 1.25]);
    edf.annotations[0][1].extend(b"+1.5\x14Tone\x14\0");
    assert_eq!(open(&edf).start.unwrap().to_string(), "2019-01-02 09:00:00.250");
    assert_eq!(annotations(&edf), [(1.25, 0.0, "Tone".into())]);
}

#[test]
fn a_start_gets_its_best_reading_or_none() {
    for (start, recording, expected) in [
        (["24/04/89", "16:13:00"], "", Some("1989-04-24 16:13:00")),
        (["1-2-84", "1 2 3"], "Startdate", Some("2084-02-01 01:02:03")),
        (["04.24.10", "00.00.01"], "", Some("2010-04-24 00:00:01")),
        (["02.03.yy", "10.00.00"], "Startdate 02-MAR-2090 X", Some("2090-03-02 10:00:00")),
        (["31.02.20", "10.00.00"], "", None),
        (["01.01.20", "26.00.99"], "", None),
        (["01.01.85", "00.00.00"], "Startdate X X X X", None),
    ] {
        let found =
            open(&RawEdf { start, recording, ..RawEdf::default() }).start.map(|start| start.to_string());
        assert_eq!(found.as_deref(), expected, "{start:?}");
    }
}

#[test]
fn annotations_come_from_every_signal_however_they_are_written() {
    let mut edf = RawEdf::stamped("reserved", &[0.0, 1.0]);
    edf.annotations[0][0] = b"+0\x14\x14+0.5\x152\x14No NUL\x14+0.75\x14Next\x14+5\x14\0".to_vec();
    edf.annotations.push(vec![b"+1,5\x14L\xE4rm\x14\0".to_vec(), "-1\x14注射\x14\0".into()]);
    let expected = [
        (-1.0, 0.0, "注射"),
        (0.5, 2.0, "No NUL"),
        (0.75, 0.0, "Next"),
        (0.75, 0.0, "+5"),
        (1.5, 0.0, "Lärm"),
    ];
    assert_eq!(
        annotations(&edf),
        expected.map(|(onset_s, duration_s, text)| (onset_s, duration_s, text.to_owned()))
    );
    assert_eq!(open(&edf).channels.len(), 2);
}

#[test]
fn what_cannot_be_opened_is_named_with_its_cause() {
    let good = RawEdf::default().bytes();
    let edited = |at: usize, field: &[u8]| [&good[..at], field, &good[at + field.len()..]].concat();
    let hypnogram = RawEdf { signals: Vec::new(), record_s: "0", ..RawEdf::stamped("EDF+C", &[0.0]) };
    for (bytes, cause) in [
        (Vec::new(), "the file is empty"),
        (b"Dear colleague".to_vec(), "it is not an EDF"),
        (good[..100].to_vec(), "ends within its EDF header"),
        (good[..800].to_vec(), "not one whole data record"),
        (edited(252, b"9999"), "lists 9999 signals, but the file ends"),
        (edited(244, b"0"), "duration of a data record as \"0\""),
        (edited(244, b"99999999"), "more than 60 days"),
        (edited(244, b"0.000001"), "at most 200000 Hz"),
        (
            RawEdf { signals: vec![RawSignal::new(b"x", 1); 513], ..RawEdf::default() }.bytes(),
            "the limit is 512",
        ),
        (RawEdf::stamped("EDF+D", &[0.0, 1e9]).bytes(), "more than 60 days"),
        (hypnogram.bytes(), "import this file as scores"),
    ] {
        let error = open_bytes(&bytes).unwrap_err();
        assert!(error.contains("mouse.edf: ") && error.contains(cause), "{error}");
    }
}

#[test]
fn a_written_recording_comes_back() {
    let (folder, mut original) = (Folder::new(), recording(130, Some("2025-01-06T07:00:00.5")));
    original.simulated = true;
    original.gaps = vec![Gap { onset_s: 100.0, duration_s: 10.0 }];
    original.annotations = (0..300)
        .map(|n| Annotation { onset_s: f64::from(n) / 4.0, duration_s: 0.5, text: format!("Reiz №{n}") })
        .collect();
    let path = folder.path("out.edf");
    write_edf(&path, &original, &Progress::default()).unwrap();
    let read = open_recording(&path).unwrap();
    assert!(read.simulated && read.repairs.is_empty());
    assert_eq!((read.start, read.duration_s, &read.gaps), (original.start, 130.0, &original.gaps));
    assert_eq!(read_annotations(&path, &Progress::default()).unwrap(), original.annotations);
    for range in [0..10_000, 11_000..13_000] {
        let pairs = samples(&read, 0, range.clone()).into_iter().zip(samples(&original, 0, range));
        assert!(pairs.into_iter().all(|(read, original)| (read - original).abs() < 160.0 / 65_535.0));
    }
}

#[test]
fn a_cancelled_write_leaves_the_old_file_and_nothing_else() {
    let (folder, progress) = (Folder::new(), Progress::default());
    let path = folder.write("out.edf", "old");
    progress.cancel();
    write_edf(&path, &recording(10, None), &progress).unwrap_err();
    assert_eq!(std::fs::read(&path).unwrap(), b"old");
    assert_eq!(std::fs::read_dir(folder.path("")).unwrap().count(), 1);
}

struct InMemory(Vec<u8>);

impl edf_reader::file_reader::SyncFileReader for InMemory {
    fn read(&self, offset: u64, length: u64) -> std::io::Result<Vec<u8>> {
        Ok(self.0[offset as usize..(offset + length) as usize].to_vec())
    }
}

/// Checks every sample of a plain file against the `edf-reader` crate.
pub(crate) fn assert_matches_edf_reader(path: &std::path::Path) {
    let ours = open_recording(path).unwrap();
    let theirs =
        edf_reader::sync_reader::SyncEDFReader::init_with_file_reader(InMemory(std::fs::read(path).unwrap()))
            .unwrap();
    let expected = theirs.read_data_window(0, (ours.duration_s * 1000.0) as u64).unwrap();
    for (index, channel) in ours.channels.iter().enumerate() {
        let (low, high) = channel.limits.unwrap();
        let found = samples(&ours, index, 0..channel.stored_samples);
        assert_eq!(found.len(), expected[index].len());
        assert!(
            found
                .iter()
                .zip(&expected[index])
                .all(|(ours, theirs)| (ours - theirs).abs() <= 1e-6 * (high - low)),
            "{}",
            channel.label
        );
    }
}

#[test]
fn plain_files_match_edf_reader() {
    let folder = Folder::new();
    let mut edf = RawEdf::default();
    edf.signals[0].limits = ["-187.5", "250", "-2048", "8191"];
    let mut bytes = edf.bytes();
    bytes[9] = b'u'; // It reads ASCII only.
    assert_matches_edf_reader(&folder.write("raw.edf", bytes));
    write_edf(&folder.path("ours.edf"), &recording(30, Some("2025-01-06T07:00:00")), &Progress::default())
        .unwrap();
    assert_matches_edf_reader(&folder.path("ours.edf"));
}
