use std::fs;
use std::io::Write as _;
use std::path::PathBuf;

use dormouse_core::{Epoch, Stage};
use egui::{Key, Modifiers};

use crate::testing::Rig;

/// Two files of ten minutes, of which the second starts as the first ends.
fn two_parts(rig: &Rig) -> [PathBuf; 2] {
    [("hour_1.edf", b"09.00.00"), ("hour_2.edf", b"09.10.00")].map(|(name, time)| {
        let path = rig.simulate(name, 1.0 / 6.0, 1);
        let mut bytes = fs::read(&path).unwrap();
        bytes[176..184].copy_from_slice(time);
        fs::write(&path, bytes).unwrap();
        path
    })
}

#[test]
fn consecutive_files_are_offered_as_one_and_bring_their_labels() {
    let mut rig = Rig::new();
    let [first, second] = two_parts(&rig);
    rig.open(&second);
    rig.click("Only this file");
    rig.click("Open");
    rig.press(&[Key::R]);
    rig.open(&first);
    assert_eq!((&rig.document().path, rig.document().grid().count), (&first, 150));
    rig.press_with(Modifiers::COMMAND, &[Key::W]);

    rig.restart();
    rig.open(&first);
    rig.click("Open as one");
    assert_eq!((&rig.document().path, rig.document().grid().count), (&rig.path("hour_1.joined.json"), 300));
    assert_eq!(rig.labels(149..152), [None, Some(Stage::Rem), None]);
    assert!(rig.shows("carried over"));
}

#[test]
fn a_followed_recording_gains_scored_epochs_and_keeps_labels_cursor_and_undo() {
    let mut rig = Rig::new();
    let path = rig.simulate("live.edf", 1.0 / 3.0, 1);
    let bytes = fs::read(&path).unwrap();
    let (written, rest) = bytes.split_at(bytes.len() / 2 + 7);
    fs::write(&path, written).unwrap();
    rig.open(&path);
    rig.click("Open");
    rig.click("File menu");
    rig.click("Follow as it is written");
    rig.press(&[Key::R, Key::R]);
    let cursor = rig.document().cursor;
    fs::File::options().append(true).open(&path).unwrap().write_all(rest).unwrap();
    rig.run_until(|rig| rig.document().grid().count == 300);
    assert_ne!(rig.document().scored.scoring.predicted(Epoch(299)), Stage::Unscored);
    assert_eq!(rig.document().cursor, cursor);
    rig.press_with(Modifiers::COMMAND, &[Key::Z]);
    assert_eq!(rig.labels(0..2), [Some(Stage::Rem), None]);
    rig.press(&[Key::End, Key::W]);
    rig.await_save();

    rig.restart();
    rig.open(&path);
    assert_eq!(rig.labels(299..300), [Some(Stage::Wake)]);
    assert!(!rig.shows("has grown"));
}
