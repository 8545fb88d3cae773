//! What the technician sees when saving goes wrong, and that the work is there afterwards.

use std::fs;

use dormouse_core::Stage::{Nrem, Rem, Wake};
use egui::{Key, Modifiers};

use crate::command::Command;
use crate::document::SaveState;
use crate::testing::Rig;

const SCORING_FILE: &str = "mouse.dormouse.json";

/// With two epochs labelled and saved.
fn at_work() -> Rig {
    let mut rig = Rig::with_recording(0.1);
    rig.press(&[Key::W, Key::N]);
    rig.await_save();
    rig
}

fn reopen(rig: &mut Rig) {
    rig.restart();
    rig.open(&rig.path("mouse.edf"));
}

#[test]
fn work_that_cannot_go_beside_its_recording_is_warned_of_for_as_long_and_found_again() {
    let set_read_only = |rig: &Rig, read_only: bool| {
        let mut permissions = fs::metadata(rig.path(SCORING_FILE)).unwrap().permissions();
        permissions.set_readonly(read_only);
        fs::set_permissions(rig.path(SCORING_FILE), permissions).unwrap();
    };
    let set_vanished = |rig: &Rig, vanished: bool| {
        let [from, to] = if vanished { ["mouse.edf", "gone"] } else { ["gone", "mouse.edf"] };
        fs::rename(rig.path(from), rig.path(to)).unwrap();
    };
    for set_obstacle in [set_read_only, set_vanished] {
        let mut rig = at_work();
        set_obstacle(&rig, true);
        rig.press(&[Key::R]);
        rig.await_save();
        rig.press(&[Key::ArrowRight, Key::Escape]);
        assert!(rig.shows("cannot be saved beside its recording") && rig.shows("saved in your data folder"));

        rig.restart();
        set_obstacle(&rig, false);
        rig.open(&rig.path("mouse.edf"));
        assert_eq!(rig.labels(0..3), [Some(Wake), Some(Nrem), Some(Rem)]);
        rig.press(&[Key::W]);
        rig.await_save();
        assert!(matches!(rig.document().save_state(), SaveState::Saved));
    }
}

#[test]
fn a_last_save_that_fails_stops_every_way_of_leaving() {
    let ways: [fn(&mut Rig); 4] = [
        |rig| rig.send(Command::Close),
        |rig| rig.open(&rig.path("other.edf")),
        |rig| rig.open(&rig.path("")),
        |rig| assert!(rig.refuses_to_close_while_minimised()),
    ];
    for leave in ways {
        let mut rig = at_work();
        rig.simulate("other.edf", 0.1, 2);
        assert!(!rig.refuses_to_close_while_minimised());
        // The recording's drive is gone, and a file stands where the data folder should be.
        rig.restart();
        rig.open(&rig.path("mouse.edf"));
        fs::rename(rig.path("mouse.edf"), rig.path("gone")).unwrap();
        fs::rename(rig.path("data"), rig.path("no data")).unwrap();
        fs::write(rig.path("data"), "").unwrap();
        rig.window.key_press(Key::R);
        rig.window.step();
        leave(&mut rig);
        assert!(rig.shows("The latest changes are not saved"));
        assert_eq!(rig.labels(2..3), [Some(Rem)]);

        fs::rename(rig.path("gone"), rig.path("mouse.edf")).unwrap();
        rig.click("Keep working");
        rig.send(Command::Close);
        rig.open(&rig.path("mouse.edf"));
        assert_eq!(rig.labels(2..3), [Some(Rem)]);
    }
}

#[test]
fn two_windows_on_one_recording_say_so_and_keep_each_others_corrections() {
    let (mut first, mut second) = (at_work(), Rig::new());
    second.open(&first.path("mouse.edf"));
    second.go_to("10");
    second.press(&[Key::R]);
    second.await_save();
    first.press(&[Key::W]);
    first.await_save();
    assert!(first.shows("Another window or a batch run"));
    reopen(&mut first);
    assert_eq!(
        (first.labels(0..3), first.labels(9..10)),
        (vec![Some(Wake), Some(Nrem), Some(Wake)], vec![Some(Rem)])
    );
}

#[test]
fn undo_takes_back_ones_own_steps_and_never_a_colleagues() {
    let (mut first, mut second) = (at_work(), Rig::new());
    second.open(&first.path("mouse.edf"));
    second.go_to("10");
    second.press(&[Key::R; 5]);
    second.await_save();
    first.press(&[Key::W]);
    first.await_save();
    first.press_with(Modifiers::COMMAND, &[Key::Z]);
    first.await_save();
    assert_eq!(first.labels(1..3), [Some(Nrem), None]);

    // The first window has not seen this one yet when it undoes its own label of that epoch.
    second.go_to("2");
    second.press(&[Key::R]);
    second.await_save();
    first.press_with(Modifiers::COMMAND, &[Key::Z; 5]);
    reopen(&mut first);
    assert_eq!(first.labels(0..3), [None, Some(Rem), None]);
    assert_eq!(first.labels(9..14), [Some(Rem); 5]);
}

#[test]
fn a_damaged_scoring_file_is_set_aside_and_a_newer_one_is_refused_untouched() {
    let mut rig = at_work();
    rig.press(&[Key::R]);
    rig.restart();
    let good = fs::read_to_string(rig.path(SCORING_FILE)).unwrap();
    let newer =
        good.replacen("\"version\": 1", "\"version\": 3", 1).replacen("\"version\":1", "\"version\":3", 1);
    fs::write(rig.path(SCORING_FILE), &newer).unwrap();
    reopen(&mut rig);
    assert!(rig.shows("a newer Dormouse wrote it") && rig.app().state.view_context().document.is_none());
    assert_eq!(fs::read_to_string(rig.path(SCORING_FILE)).unwrap(), newer);

    fs::write(rig.path(SCORING_FILE), &good[..good.len() / 2]).unwrap();
    reopen(&mut rig);
    assert!(rig.shows("damaged") && rig.shows("is kept as"));
    assert_eq!(rig.labels(0..2), [Some(Wake), Some(Nrem)]);
    let files = fs::read_dir(rig.path(""))
        .unwrap()
        .filter_map(|entry| fs::read_to_string(entry.unwrap().path()).ok());
    assert_eq!(files.filter(|text| *text == good[..good.len() / 2]).count(), 1);
}

#[test]
fn a_job_that_fails_is_reported_and_the_window_lives_on() {
    let mut rig = at_work();
    fs::create_dir_all(rig.path("data/models")).unwrap();
    fs::write(rig.path("data/models/current-mouse.txt"), "lost.json").unwrap();
    rig.click("Auto-score");
    assert!(rig.shows("Cannot auto-score") && rig.shows("lost.json"));
    rig.press(&[Key::Escape]);
    rig.press(&[Key::R]);
    assert_eq!(rig.labels(2..3), [Some(Rem)]);
}
