use std::fs;

use dormouse_core::Role;
use egui::{Key, Modifiers};

use crate::testing::Rig;

#[test]
fn a_typed_path_opens_with_roles_guessed_and_the_choice_is_remembered() {
    let mut rig = Rig::new();
    let (first, second) = (rig.simulate("a.edf", 0.1, 1), rig.simulate("b.edf", 0.1, 2));
    rig.click("Type a path…");
    rig.fill("Path", &format!("\"{}\"", first.display()));
    rig.press(&[Key::Enter]);
    assert!(rig.shows("Roles and epochs"));
    rig.click("2.5 s");
    rig.click("Open");
    let roles: Vec<Role> = rig.document().tracks.iter().map(|track| track.lead.role()).collect();
    assert_eq!(roles, [Role::Eeg, Role::Cerebellar, Role::Emg, Role::Eye]);
    assert_eq!(rig.document().grid().count, 144);
    assert!(rig.shows("SIMULATED"));

    rig.restart();
    rig.open(&second);
    assert_eq!((&rig.document().path, rig.document().grid().count), (&second, 144));
    rig.press_with(Modifiers::COMMAND, &[Key::W]);
    rig.restart();
    rig.click("a.edf");
    assert_eq!(rig.document().path, first);
}

#[test]
fn bad_files_are_named_with_their_cause_and_the_open_recording_stays() {
    let mut rig = Rig::with_recording(0.1);
    rig.press(&[Key::R]);
    for (name, bytes) in [("empty.edf", &b""[..]), ("photo.edf", b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR")] {
        fs::write(rig.path(name), bytes).unwrap();
        rig.open(&rig.path(name));
        assert!(rig.shows("Cannot open this file") && rig.shows(&format!("{name}: ")), "{name}");
        rig.click("Close");
    }
    assert_eq!(rig.document().summary.labelled(), 1);
}

#[test]
fn a_recording_shorter_than_an_epoch_says_so_and_does_not_open() {
    let mut rig = Rig::new();
    let path = rig.simulate("short.edf", 20.0 / 3600.0, 1);
    rig.open(&path);
    rig.click("30 s");
    assert!(rig.shows("short.edf: it lasts 20 s, which is shorter than one epoch of 30 s"));
    rig.press(&[Key::Enter]);
    assert!(rig.app().state.view_context().document.is_none());
}

#[test]
fn a_power_table_opens_with_its_stages_and_no_traces() {
    let mut rig = Rig::new();
    let rows = (0..40)
        .map(|row| format!("{},{},{},2,1\n", row * 10, if row < 30 { "Wake" } else { "NREM" }, row + 1));
    fs::write(
        rig.path("table.csv"),
        format!("onset_s,stage,eeg:2,eeg:7,emg:10-30\n{}", rows.collect::<String>()),
    )
    .unwrap();
    rig.open(&rig.path("table.csv"));
    rig.click("Open");
    assert!(rig.shows("40 epochs of 10 s · 40 imported") && rig.shows("Context") && !rig.shows("Traces"));
    rig.press(&[Key::CloseBracket]);
    assert!(rig.shows("Epoch 31"));
}

#[test]
fn a_folder_is_scored_at_once_and_walked_with_one_key() {
    let mut rig = Rig::new();
    (1..=3).for_each(|number| drop(rig.simulate(&format!("m{number}.edf"), 0.25, number)));
    rig.open(&rig.path(""));
    assert!(rig.shows("m2: Unscored"));
    rig.click("Score all");
    assert!(rig.shows("holds for 3 recordings"));
    rig.click("Confirm and score");
    assert!(rig.shows("Scored 3 recordings") && rig.shows("m3: Scored"));

    rig.press(&[Key::Period]);
    rig.click("Review menu");
    rig.click("Mark as reviewed…");
    rig.click("Accept all");
    rig.press(&[Key::Period]);
    assert!(rig.document().path.ends_with("m2.edf") && rig.shows("m1: ✓ Done"));
    assert_eq!(rig.document().summary.scored(), 225);
}

#[test]
fn score_all_asks_once_for_each_new_set_of_channels_and_saves_no_guess() {
    let mut rig = Rig::new();
    for (name, roles) in [("a1", &[Role::Eeg][..]), ("a2", &[Role::Eeg]), ("b", &[Role::Eeg, Role::Emg])] {
        let mut simulation = dormouse_simulate::Simulation::new(0.25, 1);
        simulation.roles = roles.to_vec();
        let path = rig.path(&format!("{name}.edf"));
        dormouse_formats::write_edf(&path, simulation.run().unwrap().recording(), &Default::default())
            .unwrap();
    }
    rig.open(&rig.path(""));
    rig.click("Score all");
    assert!(rig.shows("a1.edf") && rig.shows("holds for 2 recordings"));
    rig.click("Human");
    rig.click("Confirm and score");
    assert!(rig.shows("holds for 1 recording in"));
    rig.click("Cancel");
    assert!(
        rig.shows("Scored 2 recordings")
            && rig.shows("b.edf: its species, epochs and roles were not confirmed")
    );
    assert!(!rig.path("b.dormouse.json").exists());
    rig.click("Close");

    rig.open(&rig.path("a2.edf"));
    let scored = &rig.document().scored;
    assert_eq!((scored.setup.species, scored.scoring.grid().count), (dormouse_core::Species::Human, 30));
    assert!(scored.scoring.prediction().unwrap().model.starts_with("human"));
    rig.open(&rig.path("b.edf"));
    assert!(rig.shows("Subtract a reference channel"), "it is asked about when it is opened");
}

#[test]
fn score_all_passes_on_warnings_and_says_where_work_went() {
    let mut rig = Rig::with_recording(0.1);
    rig.await_save();
    rig.send(crate::command::Command::Close);
    let mut permissions = fs::metadata(rig.path("mouse.dormouse.json")).unwrap().permissions();
    permissions.set_readonly(true);
    fs::set_permissions(rig.path("mouse.dormouse.json"), permissions).unwrap();
    let cut = fs::read(rig.simulate("cut.edf", 0.1, 2)).unwrap();
    fs::write(rig.path("cut.edf"), &cut[..cut.len() - 7]).unwrap();
    rig.open(&rig.path(""));
    rig.click("Score all");
    assert!(rig.shows("Scored 2 recordings"));
    assert!(rig.shows("mouse.edf: mouse.dormouse.json cannot be saved beside its recording"));
    assert!(rig.shows("cut.edf: The last"));

    rig.open(&rig.path("cut.edf"));
    let warnings = rig.document().scored.scoring.prediction().unwrap().warnings.clone();
    assert!(!warnings.is_empty() && warnings.iter().all(|warning| rig.shows(&format!("cut.edf: {warning}"))));
}

#[test]
fn a_failed_acquisition_is_listed_named_and_stepped_past() {
    let mut rig = Rig::with_recording(0.1);
    fs::write(rig.path("n.EDF"), "").unwrap();
    let last = rig.simulate("o.edf", 0.1, 2);
    rig.open(&rig.path(""));
    rig.press(&[Key::Period]);
    rig.press(&[Key::Period]);
    assert!(rig.shows("n.EDF: the file is empty"));
    rig.click("Close");
    rig.press(&[Key::Period]);
    assert_eq!(rig.document().path, last);
}

#[test]
fn manual_scores_beside_a_recording_are_pointed_out_guarded_and_preferred_to_a_models() {
    let mut rig = Rig::new();
    let path = rig.simulate("m.edf", 0.1, 1);
    fs::write(rig.path("m.scores.csv"), "onset_s,duration_s,stage\n0,4,REM\n4,4,REM\n").unwrap();
    rig.open(&path);
    rig.click("Open");
    assert!(rig.shows("m.scores.csv, beside this recording, has 2 labels"));
    rig.click("Auto-score");
    rig.await_save();
    rig.click("Export…");
    rig.click("Export");
    assert!(rig.shows("It holds 2 labels from a person"));

    let data = rig.app().state.view_context().data;
    let cohort = dormouse_formats::read_cohort(&rig.path(""), data).unwrap();
    assert_eq!(dormouse_formats::load_member(&cohort.members[0], data).unwrap().scoring.labelled(), 2);
}
