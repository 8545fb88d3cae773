//! There is always a way back.

use std::fs;

use dormouse_core::Stage;
use egui::{Event, Key, Modifiers};

use crate::command::{Action, Command};
use crate::testing::Rig;

fn reopen(rig: &mut Rig) {
    let path = rig.document().path.clone();
    rig.send(Command::Close);
    rig.open(&path);
}

#[test]
fn another_animals_scores_need_a_click_spare_own_labels_and_can_be_taken_back_later() {
    let mut rig = Rig::scored(0.4);
    rig.press(&[Key::R, Key::R, Key::R]);
    let before = rig.stages();
    let rows: String =
        (0..720).map(|row| format!("{},120,{}\n", 120 * row, ["Wake", "NREM"][row % 2])).collect();
    fs::write(rig.path("other.csv"), format!("onset_s,duration_s,stage\n{rows}")).unwrap();
    rig.open(&rig.path("other.csv"));
    assert!(
        rig.shows("They are 24.0 h long, and the recording 24 min")
            && rig.shows("They agree with the present stages in only")
    );
    rig.press(&[Key::Enter]);
    assert_eq!(rig.stages(), before);
    rig.click("Import anyway");
    assert_eq!(rig.stages()[..4], [Stage::Rem, Stage::Rem, Stage::Rem, Stage::Wake]);

    reopen(&mut rig);
    rig.press_with(Modifiers::COMMAND, &[Key::Z]);
    assert!(rig.shows("There is nothing to undo"));
    rig.press_with(Modifiers::COMMAND, &[Key::H]);
    assert!(rig.shows("Before importing other.csv") && rig.shows("lacks 357 of the present labels"));
    rig.click("Compare");
    assert!(rig.shows("Version of") && rig.document().summary.labelled() == 360);
    rig.send(Command::History);
    rig.click("Restore");
    assert_eq!((rig.stages(), rig.document().summary.labelled()), (before, 3));
    rig.send(Command::History);
    assert!(rig.shows("Before restoring a version"));
}

#[test]
fn each_sitting_is_kept_and_a_change_of_epochs_says_what_it_loses_and_can_be_taken_back() {
    let mut rig = Rig::with_recording(0.1);
    rig.press(&[Key::W, Key::W, Key::W, Key::N, Key::N, Key::ArrowRight, Key::R]);
    reopen(&mut rig);
    rig.press(&[Key::ArrowRight, Key::ArrowRight, Key::ArrowRight, Key::ArrowRight, Key::ArrowRight, Key::W]);
    let before = rig.stages();
    rig.send(Command::Setup);
    assert!(rig.shows("Signal of EMG"));
    rig.click("10 s");
    assert!(rig.shows("7 labels at 4 s will become 2 at 10 s, by majority, and 3 of them will be lost"));
    rig.click("Apply");
    assert_eq!(rig.document().summary.labelled(), 2);
    rig.send(Command::History);
    assert!(
        rig.shows("End of a sitting")
            && rig.shows("Before changing the epoch length")
            && rig.shows("It has epochs of 4 s")
    );
    rig.click("Restore");
    reopen(&mut rig);
    assert_eq!(rig.stages(), before);
}

#[test]
fn the_history_is_bounded_and_spares_the_version_with_the_most_work() {
    let mut rig = Rig::with_recording(0.05);
    rig.press(&[Key::W, Key::W]);
    let (file, full) = (rig.document().file.clone(), rig.document().scored.clone());
    rig.send(Command::Close);
    let (mut session, mut store) = file.load(full.setup, Default::default()).unwrap();
    store.keep(&session.work, "Full").unwrap();
    session.work.scoring = dormouse_core::Scoring::unscored(full.scoring.grid());
    (0..60).for_each(|_| store.keep(&session.work, "Empty").unwrap());
    let versions = dormouse_formats::kept_versions(&file.path, None, &file.data);
    assert_eq!((versions.len(), versions.iter().filter(|own| own.labelled == 2).count()), (51, 1));
}

#[test]
fn keys_that_come_all_at_once_reach_the_dialog_and_then_the_recording() {
    let mut rig = Rig::with_recording(0.1);
    for (key, text) in [
        (Key::G, "g"),
        (Key::Num2, "2"),
        (Key::Num1, "1"),
        (Key::Enter, ""),
        (Key::W, "w"),
        (Key::W, "w"),
        (Key::N, "n"),
    ] {
        let press = |pressed| Event::Key {
            key,
            physical_key: None,
            pressed,
            repeat: false,
            modifiers: Modifiers::NONE,
        };
        let text = (!text.is_empty()).then(|| Event::Text(text.to_owned()));
        rig.window.input_mut().events.extend([press(true)].into_iter().chain(text).chain([press(false)]));
    }
    rig.settle();
    assert_eq!(rig.labels(20..23), [Stage::Wake, Stage::Wake, Stage::Nrem].map(Some));
    assert_eq!(rig.document().summary.labelled(), 3);
}

#[test]
fn a_note_can_be_edited() {
    let mut rig = Rig::with_recording(0.1);
    rig.press(&[Key::ArrowRight, Key::T]);
    rig.fill("Note", "Salin");
    rig.press(&[Key::Enter, Key::End]);
    let note = egui_kittest::kittest::Queryable::get_by_label_contains(&rig.window, "Salin").rect().center();
    rig.drag(egui::PointerButton::Secondary, Modifiers::NONE, note, note);
    rig.click("Edit the note…");
    rig.fill("Note", "Saline");
    rig.press(&[Key::Enter]);
    let notes = |rig: &Rig| {
        Vec::from_iter(
            rig.document().scored.scoring.notes().iter().map(|own| (own.onset_s, own.text.clone())),
        )
    };
    assert_eq!(notes(&rig), [(4.0, "Saline".to_owned())]);
    rig.send(Action::Undo);
    assert_eq!(notes(&rig), [(4.0, "Salin".to_owned())]);
}
