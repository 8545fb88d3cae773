//! Blind scoring, second scorers, and the folder's table.

use dormouse_core::Stage;
use egui::{Key, Modifiers};
use egui_kittest::kittest::Queryable as _;

use crate::command::{Action, Command, View};
use crate::testing::Rig;

fn begin(rig: &mut Rig, scorer: &str) {
    rig.send(Command::ScoreBlind);
    rig.fill("Your name", scorer);
    rig.press(&[Key::Enter]);
}

fn methods_say(rig: &mut Rig, text: &str) -> bool {
    rig.send(Command::Show(View::Analyse));
    rig.click("Methods");
    let says = rig.shows(text);
    rig.send(Command::Show(View::Score));
    says
}

#[test]
fn two_scorers_see_neither_the_model_nor_each_other_and_then_settle() {
    let mut rig = Rig::scored(0.2);
    let path = rig.document().path.clone();
    for (scorer, keys) in [("First", [Key::W, Key::W, Key::W]), ("Second", [Key::W, Key::R, Key::N])] {
        begin(&mut rig, scorer);
        assert!(rig.shows("Recording 1: Unscored"));
        rig.press(&[Key::Period, Key::F5, Key::Home]);
        assert_eq!((rig.document().title().as_str(), rig.document().summary.scored()), ("Recording 1", 0));
        assert!(rig.window.query_all_by_label_contains("mouse").next().is_none());
        rig.press(&keys);
        rig.click("End blind scoring");
    }
    begin(&mut rig, "FIRST");
    rig.press(&[Key::Period]);
    assert_eq!((rig.labels(0..3), rig.document().is_second), (vec![Some(Stage::Wake); 3], false));
    rig.click("End blind scoring");

    rig.open(&path);
    assert_eq!((rig.document().summary.scored(), rig.document().summary.labelled()), (180, 3));
    assert!(methods_say(&mut rig, "to the recording's name and group. "));
    rig.click("Compare with Second");
    rig.press(&[Key::Enter, Key::Home, Key::D, Key::Y]);
    rig.press_with(Modifiers::SHIFT, &[Key::Y]);
    assert_eq!(rig.labels(0..3), [Stage::Wake, Stage::Rem, Stage::Wake].map(Some));
    assert!(
        rig.shows("Agreement 66.7%") && rig.shows("At first 33.3%") && rig.shows("the last disagreement")
    );
    assert!(methods_say(&mut rig, "changed unblinded in 1 recording"));
    rig.send(Action::Undo);
    assert!(!methods_say(&mut rig, "unblinded"));

    rig.send(Action::Redo);
    rig.restart();
    rig.open(&path);
    rig.click("Compare with Second");
    rig.press(&[Key::Enter]);
    assert!(rig.shows("Agreement 66.7%") && rig.shows("At first 33.3%"));
    begin(&mut rig, "First");
    rig.press(&[Key::Period]);
    assert!(rig.document().is_second && rig.shows("Your blind labels here are kept"));
}

#[test]
fn blind_labels_never_displace_a_file_of_scores() {
    let mut rig = Rig::with_recording(0.1);
    std::fs::write(rig.path("mouse.scores.csv"), "onset_s,duration_s,stage\n0,360,Wake\n").unwrap();
    begin(&mut rig, "First");
    rig.press(&[Key::Period]);
    assert!(rig.document().is_second);
}

#[test]
fn a_blind_folder_is_shuffled_alike_at_each_sitting_and_names_nothing_even_in_an_error() {
    let mut rig = Rig::new();
    let names: Vec<String> = (0..9).map(|number| format!("knockout-{number}.edf")).collect();
    names.iter().for_each(|name| drop(rig.simulate(name, 0.01, 1)));
    rig.open(&rig.path(""));
    let order = |rig: &mut Rig, scorer: &str| {
        begin(rig, scorer);
        let entries = &rig.app().state.view_context().folder.unwrap().entries;
        entries.iter().map(|entry| crate::path_field::file_name(&entry.path)).collect::<Vec<_>>()
    };
    let first = order(&mut rig, "First");
    rig.send(Command::EndBlind);
    assert!(first != names && first != order(&mut rig, "Second"));
    rig.send(Command::EndBlind);
    assert_eq!(order(&mut rig, "First"), first);
    std::fs::write(rig.path(&first[0]), "0       cut short").unwrap();
    rig.press(&[Key::Period]);
    assert!(rig.shows("Cannot open") && !rig.shows("knockout"));
    rig.press(&[Key::Escape, Key::Period]);
    assert!(rig.shows("Recording 2 ·") && !rig.shows("knockout"));
}

#[test]
fn the_folders_table_sorts_names_errors_and_opens_a_row() {
    let mut rig = Rig::scored(0.2);
    let long = "2025-01-06 sleep deprivation, second cohort, left parietal electrode, animal 17";
    rig.simulate(&format!("{long}.edf"), 0.3, 2);
    let bytes = std::fs::read(rig.path("mouse.edf")).unwrap();
    std::fs::write(rig.path("cut.edf"), &bytes[..300]).unwrap();
    let wake = rig.stages().iter().filter(|&&stage| stage == Stage::Wake).count() as f64 / 1.8;
    rig.press_with(Modifiers::COMMAND, &[Key::Num4]);
    assert!(rig.shows(&format!("{wake:.1}%")) && rig.shows("header"));
    assert!(
        rig.window.query_all_by_label_contains("…").any(|node| format!("{node:?}").contains("animal 17"))
    );
    let top_down = |rig: &Rig| {
        let mut names = [long, "cut", "mouse"];
        names.sort_by_key(|name| rig.point(&format!("Open {name}"), 0.0, 0.0).y as i32);
        names
    };
    rig.click("Sort by Length");
    assert_eq!(top_down(&rig), ["mouse", long, "cut"]);
    rig.click("Sort by Length");
    assert_eq!(top_down(&rig), [long, "mouse", "cut"]);
    rig.click(&format!("Open {long}"));
    assert!(rig.shows("Mouse · 270 epochs"));
}
