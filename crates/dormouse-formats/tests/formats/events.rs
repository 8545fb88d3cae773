//! Events in tables and EDF+ annotations, and the times of a clip's frames.

use dormouse_core::{Event, EventKind, EventSource, Interval, Progress, Recording, Stage};
use dormouse_formats::{
    EventRow, is_recording, is_scores, list_recordings, open_recording, read_events, read_frame_times,
    write_events,
};

use crate::support::{Folder, RawEdf};

/// Of 40 s.
fn recording(folder: &Folder) -> Recording {
    open_recording(&folder.write("a.edf", RawEdf::default().bytes())).unwrap()
}

fn imported(kind: &str, from_s: f64, to_s: f64, channel: &str) -> Event {
    Event::new(
        EventKind::named(kind).unwrap(),
        Interval::between(from_s, to_s),
        channel,
        EventSource::Imported,
    )
}

#[test]
fn what_is_exported_comes_back_and_is_taken_for_nothing_else() {
    let folder = Folder::new();
    let recording = recording(&folder);
    let events = [
        imported("spindles", 1.25, 2.0, "C3 - A2"),
        imported("=痙攣", 7.0, 7.0, ""),
        imported("trains", 9.001, 39.0, "+TTL"),
    ];
    let row =
        |event| EventRow {
            event, stage: Stage::Nrem, measures: vec![("amplitude", 2.5)], unit: "µV".into()
        };
    for name in ["a.events.csv", "a.events.EDF"] {
        let path = folder.path(name);
        write_events(&path, &events.clone().map(row), &["amplitude"], recording.start).unwrap();
        assert_eq!(
            read_events(&path, &recording, &Progress::default()).unwrap(),
            (events.to_vec(), Vec::new()),
            "{name}"
        );
    }
    let table = folder.path("a.events.csv");
    assert!(std::fs::read_to_string(&table).unwrap().contains("7,0,'=痙攣,,NREM,2.5,µV,imported,unreviewed"));
    assert!(!is_scores(&table) && !is_recording(&table));
    assert_eq!(list_recordings(&folder.path("")).unwrap(), [folder.path("a.edf")]);
}

#[test]
fn other_tools_tables_are_read_and_times_in_another_unit_are_refused() {
    let folder = Folder::new();
    let recording = recording(&folder);
    let read =
        |content: &[u8]| read_events(&folder.write("Laser.txt", content), &recording, &Progress::default());
    let utf_16: Vec<u8> = "\u{feff}ONSET\tDURATION\tTRIAL_TYPE\r\n1.5\t2\tLaser\r\n"
        .encode_utf16()
        .flat_map(u16::to_le_bytes)
        .collect();
    for content in [&b"Start;End;Event\r\n1,5;3,5;LASER\r\n"[..], b"Start,Peak,End\n1.5,2,3.5\n", &utf_16] {
        assert_eq!(read(content).unwrap().0, [imported("laser", 1.5, 3.5, "")]);
    }
    for (content, cause) in [
        ("onset,duration\n1500,2000\n", "not seconds"),
        ("start,end\n3,1\n", "ends before"),
        ("a,b\n1,2\n", "no column"),
        ("onset\n", "no events"),
    ] {
        let error = read(content.as_bytes()).unwrap_err().to_string();
        assert!(error.contains(cause), "{error}");
    }
}

#[test]
fn frame_times_are_found_among_other_columns() {
    let folder = Folder::new();
    let read = |content: &str| read_frame_times(&folder.write("times.csv", content));
    for content in [
        "0\n0.25\n0.5\n",
        "Zeit\r\n0\r\n0,25\r\n0,5\r\n",
        "frame,x,timestamp\n0,1,0\n1,3,0.25\n2,8,0.5\n",
        "2024-03-01T23:59:59.75+01:00\n2024-03-02T00:00:00.00+01:00\n2024-03-02T00:00:00.25+01:00\n",
    ] {
        assert_eq!(read(content).unwrap().values, [0.0, 0.25, 0.5], "{content}");
    }
    assert!(read("0\n2\n1\n3\n4\n").unwrap_err().to_string().contains("frame 3"));
}

#[test]
fn macos_side_files_are_neither_recordings_nor_scores() {
    let folder = Folder::new();
    let apple_double = [&b"\0\x05\x16\x07\0\x02\0\0Mac OS X        "[..], &[0; 4072]].concat();
    let recording = folder.write("a.edf", RawEdf::default().bytes());
    for name in ["._a.edf", "._a.scores.csv", "._b.mat", "._a.dormouse.json"] {
        let path = folder.write(name, &apple_double);
        assert!(!is_recording(&path) && !is_scores(&path), "{name}");
    }
    assert_eq!(list_recordings(&folder.path("")).unwrap(), [recording]);
    assert!(open_recording(&folder.path("._a.edf")).unwrap_err().to_string().contains("macOS"));
}
