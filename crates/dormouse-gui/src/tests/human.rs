use dormouse_core::Stage::{N1, N2, N3, Rem};
use egui::Key;

use crate::document::Scale;
use crate::testing::Rig;

fn night(rig: &mut Rig, name: &str, seed: u64) {
    let path = rig.simulate(name, 0.25, seed);
    rig.open(&path);
}

#[test]
fn choosing_human_gives_its_epochs_keys_filters_and_model() {
    let mut rig = Rig::new();
    night(&mut rig, "night.edf", 1);
    rig.click("Human");
    rig.click("Age");
    rig.click("Open");
    let (document, eeg) = (rig.document(), &rig.document().tracks[0].display);
    assert_eq!((document.grid().count, document.viewport.span(Scale::Traces).length_s()), (30, 30.0));
    assert_eq!((eeg.high_pass_hz, eeg.low_pass_hz), (Some(0.3), Some(35.0)));

    rig.click("Auto-score");
    assert_eq!(
        rig.document().scored.scoring.prediction().unwrap().model,
        dormouse_staging::Model::bundled(dormouse_core::Species::Human).title()
    );
    rig.press(&[Key::Num1, Key::Num2, Key::Num3, Key::N, Key::R, Key::L]);
    assert_eq!(rig.labels(0..5), [Some(N1), Some(N2), Some(N3), Some(Rem), None]);
    assert_eq!(rig.document().scored.scoring.prediction().unwrap().learned_from, 4);
    rig.click("Edit menu");
    rig.click("Mark lights off here");

    rig.restart();
    rig.open(&rig.path("night.edf"));
    let (scored, note) = (&rig.document().scored, &rig.document().scored.scoring.notes()[0]);
    assert_eq!((scored.setup.age_years, note.onset_s, &*note.text), (Some(40), 120.0, "Lights off"));
    night(&mut rig, "another.edf", 2);
    assert_eq!((rig.document().grid().count, rig.document().scored.setup.age_years), (30, None));
}

#[test]
fn the_models_view_trains_a_wavelet_recipe_and_crosses_the_halves() {
    let mut rig = Rig::with_recording(0.25);
    for (name, seed) in [("mouse.edf", 1), ("second.edf", 2)] {
        if seed > 1 {
            night(&mut rig, name, seed);
        }
        rig.click("Auto-score");
        rig.send(crate::command::Command::MarkReviewed);
        rig.click("Accept all");
        rig.await_save();
    }
    rig.click("Models");
    rig.click("Train a model…");
    rig.click("Choice of recipe");
    rig.click("wavelet-stats");
    rig.window.set_size(egui::vec2(1366.0, 1000.0));
    rig.click("More options…");
    rig.click("Cascade");
    rig.click("Train on each, test on each");
    assert!(rig.shows("late (n = 2)") && rig.shows("2 folds by subject"));
    rig.click("Train and compare");
    rig.click("Keep it without using it");
    assert!(rig.shows("recipe wavelet-stats, db4 to level 5 (stats), learner forest, in a cascade"));
}

#[test]
fn the_scores_beside_a_file_give_its_species_and_another_species_drops_the_models_stages() {
    let mut rig = Rig::new();
    let rows: String = (0..45).map(|epoch| format!("{},20,N2\n", 20 * epoch)).collect();
    std::fs::write(rig.path("night.scores.csv"), format!("onset_s,duration_s,stage\n{rows}")).unwrap();
    night(&mut rig, "night.edf", 1);
    rig.click("Open");
    rig.click("Auto-score");
    assert_eq!(rig.document().grid().count, 45);
    assert_eq!(
        rig.document().scored.scoring.prediction().unwrap().model,
        dormouse_staging::Model::bundled(dormouse_core::Species::Human).title()
    );

    rig.press(&[Key::R]);
    for label in ["Roles and epochs…", "Mouse", "Apply"] {
        rig.click(label);
    }
    assert!(rig.document().scored.scoring.prediction().is_none());
    assert_eq!(rig.labels(0..1), [Some(Rem)]);
}
