use std::fs;

use dormouse_core::{Epoch, Source, Stage};
use egui::{Key, Modifiers};
use egui_kittest::kittest::{NodeT as _, Queryable as _};

use crate::command::Command;
use crate::testing::Rig;

/// Ninety epochs of 4 s from 07:00 on 6 January 2025, of which the first two are labelled Wake.
fn rig() -> Rig {
    let mut rig = Rig::new();
    rig.open(&rig.simulate("mouse.edf", 0.1, 1));
    rig.settle();
    rig.click("Open");
    rig.press(&[Key::W, Key::W]);
    rig
}

fn choose(rig: &mut Rig, command: Command, content: &str) {
    fs::write(rig.path("other.txt"), content).unwrap();
    rig.send(command);
    rig.window.event(egui::Event::Paste(rig.path("other.txt").display().to_string()));
    rig.settle();
}

/// Most of these files are far shorter than the recording.
fn import(rig: &mut Rig) {
    rig.click(if rig.shows("Import anyway") { "Import anyway" } else { "Import" });
}

fn first_stages(rig: &Rig) -> Vec<Stage> {
    rig.document().scored.scoring.stages().take(4).collect()
}

fn can_press(rig: &Rig, label: &str) -> bool {
    !rig.window.get_all_by_label(label).next_back().unwrap().accesskit_node().is_disabled()
}

const SCORES: &str = "onset_s,duration_s,stage\n0,4,Wake\n4,12,NREM\n";

#[test]
fn an_import_shows_what_it_replaces_and_is_one_undo_step() {
    let mut rig = rig();
    choose(&mut rig, Command::Import, SCORES);
    rig.click("Keep my own labels");
    assert!(rig.shows("Replaces 1 of your own labels") && rig.shows("Gives a stage to 2 unscored epochs"));
    import(&mut rig);
    assert_eq!(first_stages(&rig), [Stage::Wake, Stage::Nrem, Stage::Nrem, Stage::Nrem]);
    let sources = [0, 1].map(|epoch| rig.document().scored.scoring.source(Epoch(epoch)));
    assert_eq!(sources, [Some(Source::Technician), Some(Source::Imported)]);
    rig.press_with(Modifiers::COMMAND, &[Key::Z]);
    assert_eq!(first_stages(&rig), [Stage::Wake, Stage::Wake, Stage::Unscored, Stage::Unscored]);

    choose(&mut rig, Command::Import, SCORES);
    import(&mut rig);
    assert_eq!(first_stages(&rig), [Stage::Wake, Stage::Wake, Stage::Nrem, Stage::Nrem]);
}

#[test]
fn digits_and_the_epoch_length_are_asked_for() {
    let mut rig = rig();
    choose(&mut rig, Command::Import, "stage\n1\n3\n");
    rig.click("AccuSleep");
    assert!(!can_press(&rig, "Import"));
    rig.click("5 s");
    rig.click("Keep my own labels");
    import(&mut rig);
    assert_eq!(first_stages(&rig), [Stage::Rem, Stage::Nrem, Stage::Nrem, Stage::Unscored]);
}

#[test]
fn unknown_names_and_doubtful_dates_are_asked_about() {
    let mut rig = rig();
    choose(
        &mut rig,
        Command::Import,
        "Time,Epoch No.,Stage\n04/12/2018 11:00:00,0,RW\n04/12/2018 11:00:04,1,NR\n",
    );
    rig.click("Stage of RW");
    rig.click("A stage of our own, Rw");
    rig.click("4 December 2018");
    assert!(rig.shows("They start on 4 December 2018 at 11:00:00") && !can_press(&rig, "Import"));
    rig.click("They do: start them with the recording");
    rig.click("Keep my own labels");
    import(&mut rig);
    assert_eq!(first_stages(&rig)[..2], [Stage::named("RW").unwrap(), Stage::Nrem]);
}

#[test]
fn columns_that_the_user_names_are_remembered_for_their_layout() {
    let mut rig = rig();
    choose(&mut rig, Command::Import, "what,long\nW,2\nZZ,1\nR,3\n");
    assert!(rig.shows("\"long\" looks like times or durations") && !can_press(&rig, "Import"));
    for label in ["Role of column 2", "Duration", "Unit of column 2", "epochs", "Stage of ZZ", "NREM", "4 s"]
    {
        rig.click(label);
    }
    import(&mut rig);
    assert_eq!(first_stages(&rig), [Stage::Wake, Stage::Wake, Stage::Nrem, Stage::Rem]);

    rig.await_save();
    rig.restart();
    rig.open(&rig.path("mouse.edf"));
    choose(&mut rig, Command::Import, "What;Long\nZZ;3\nW;2\nR;1\n");
    assert!(rig.shows("your answers for the last file"));
    rig.click("Keep my own labels");
    import(&mut rig);
    assert_eq!(first_stages(&rig), [Stage::Nrem, Stage::Nrem, Stage::Nrem, Stage::Wake]);

    choose(&mut rig, Command::Import, "what,long\nW,2\nZZ,1\nR,3\n");
    rig.click("Start afresh");
    assert!(rig.shows("looks like times or durations"));
}

#[test]
fn a_bad_file_is_named_with_its_line() {
    let mut rig = rig();
    choose(&mut rig, Command::Import, "onset_s,duration_s,stage\n0,4,Wake\nlater,4,REM\n");
    assert!(rig.shows("other.txt: line 3: the onset is \"later\"") && !can_press(&rig, "Import"));
}

#[test]
fn a_second_scoring_is_measured_against_the_first_as_that_changes() {
    let mut rig = rig();
    rig.press(&[Key::N, Key::N]);
    choose(&mut rig, Command::Compare, SCORES);
    rig.click("Compare");
    assert!(rig.shows("Agreement 75.0% · κ 0.500") && rig.shows("Wake here and NREM there: 1 epoch"));
    rig.click("1 disagreement");
    assert_eq!(rig.document().cursor.at, Epoch(1));
    rig.press(&[Key::N]);
    assert!(rig.shows("Agreement 100.0% · κ 1.000"));
    rig.click("Stop comparing");
    assert!(rig.document().second.is_none());
}

#[test]
fn an_export_says_what_is_lost_and_asks_before_it_replaces() {
    let mut rig = rig();
    fs::write(rig.path("mouse.accusleepy.csv"), "earlier").unwrap();
    rig.send(Command::Export);
    rig.click("AccuSleePy");
    assert!(rig.shows("tell AccuSleePy that it is 4 s"));
    rig.click("Export");
    rig.press(&[Key::Enter]);
    assert!(rig.shows("mouse.accusleepy.csv exists already"));
    assert_eq!(fs::read_to_string(rig.path("mouse.accusleepy.csv")).unwrap(), "earlier");
    rig.click("Replace");
    assert!(
        fs::read_to_string(rig.path("mouse.accusleepy.csv")).unwrap().starts_with("brain_state\n2\n2\n-1\n")
    );
}

#[test]
fn an_export_never_replaces_the_recording() {
    let mut rig = rig();
    let before = fs::read(rig.path("mouse.edf")).unwrap();
    rig.send(Command::Export);
    rig.fill("Export to", "mouse.edf");
    rig.click("Export");
    assert!(rig.shows("it is an input") && !rig.shows("exists already"));
    assert_eq!(fs::read(rig.path("mouse.edf")).unwrap(), before);
}

#[test]
fn a_whole_folder_is_exported() {
    let mut rig = rig();
    rig.await_save();
    rig.simulate("second.edf", 0.1, 2);
    rig.simulate("unscored.edf", 0.1, 3);
    fs::write(rig.path("second.scores.csv"), SCORES).unwrap();
    rig.send(Command::Export);
    rig.click("Every scored recording in its folder");
    rig.click("Luna");
    rig.click("Export");
    assert!(rig.shows("Exported 2 scorings"));
    let starts = ["mouse", "second"]
        .map(|name| fs::read_to_string(rig.path(&format!("exports/{name}.eannot"))).unwrap()[..5].to_owned());
    assert_eq!(starts, ["W\nW\n?", "W\nNR\n"]);
}
