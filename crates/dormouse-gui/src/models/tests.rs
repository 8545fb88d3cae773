//! The Models view, driven as a user would.

use dormouse_core::Species;
use dormouse_staging::{Library, Model};
use egui_kittest::kittest::Queryable as _;

use crate::command::Action;
use crate::testing::Rig;

fn current(rig: &Rig) -> String {
    Library::of(rig.app().state.view_context().data).current(Species::Mouse).unwrap().title()
}

fn click_containing(rig: &mut Rig, text: &str) {
    rig.window.get_all_by_label_contains(text).next().unwrap().click();
    rig.settle();
}

#[test]
fn a_lab_model_is_trained_compared_adopted_and_gone_back_on() {
    let mut rig = Rig::with_recording(0.25);
    rig.send(Action::AutoScore);
    rig.await_save();
    rig.click("Models");
    rig.click("Train a model…");
    assert!(
        rig.shows("none yet") && rig.shows("0 of 1 recording chosen"),
        "the model's own stages are no targets"
    );

    let scoring = &rig.document().scored.scoring;
    let edit = scoring.confirmation(scoring.grid().all());
    rig.send(crate::message::Message::Edit { edit, name: "marking as reviewed".to_owned() });
    rig.await_save();
    rig.click("Train a model…");
    rig.fill("Model name", "Our mice");
    rig.click("Train and compare");
    for text in ["5 time blocks of one animal", "In use: mouse v", "Cohen's κ", "F1 of REM", "simulated"] {
        assert!(rig.shows(text), "{text}");
    }
    assert_eq!(
        current(&rig),
        dormouse_staging::Model::bundled(dormouse_core::Species::Mouse).title(),
        "nothing is adopted unasked"
    );
    assert!(rig.refuses_to_close_while_minimised() && rig.shows("A new model has not been kept"));
    rig.click("Show it");

    rig.click("Use the new model");
    rig.click("Score");
    rig.send(Action::AutoScore);
    assert_eq!(rig.document().scored.scoring.prediction().unwrap().model, "Our mice v1");

    rig.restart();
    rig.click("Models");
    assert_eq!(current(&rig), "Our mice v1");
    click_containing(&mut rig, "bundled");
    rig.click("Use this model");
    assert_eq!(current(&rig), dormouse_staging::Model::bundled(dormouse_core::Species::Mouse).title());
    assert!(rig.shows("Our mice v1"));
}

#[test]
fn a_model_file_goes_out_and_comes_in_and_other_files_are_refused() {
    let mut rig = Rig::new();
    let (recording, file) = (rig.simulate("mouse.edf", 0.01, 1), rig.path("handed.json"));
    rig.click("Models");
    rig.click("Export…");
    rig.fill("Model file", &recording.display().to_string());
    rig.click("Replace");
    assert!(rig.shows("no output may replace"));
    rig.fill("Model file", &file.display().to_string());
    rig.click("Export");
    Model::load(&file).unwrap().named("Theirs", "From next door").save(&file).unwrap();

    rig.click("Import a model file…");
    rig.fill("Model file", &recording.display().to_string());
    rig.click("Import");
    assert!(rig.shows("mouse.edf: this is not a Dormouse model"));
    rig.fill("Model file", &file.display().to_string());
    rig.click("Import");
    assert!(rig.shows("Theirs v1") && rig.shows("From next door"));
    assert_eq!(current(&rig), dormouse_staging::Model::bundled(dormouse_core::Species::Mouse).title());
}

#[test]
fn the_lab_compares_learners_and_channels_and_saves_its_report() {
    let mut rig = Rig::new();
    for (name, seed) in [("a", 1), ("b", 2)] {
        let mouse = dormouse_simulate::Simulation::new(0.5, seed).run().unwrap();
        let (recording, scoring) = (
            rig.simulate(&format!("{name}.edf"), 0.5, seed),
            mouse.scoring(Species::Mouse.usual_epoch_length()),
        );
        let rows: String =
            scoring.stages().enumerate().map(|(epoch, stage)| format!("{},4,{stage}\n", 4 * epoch)).collect();
        std::fs::write(recording.with_extension("scores.csv"), format!("onset_s,duration_s,stage\n{rows}"))
            .unwrap();
    }
    rig.click("Models");
    rig.click("Compare learners and channels…");
    rig.fill("Recordings", &rig.path("").display().to_string());
    for label in ["Choice of recipe", "psd90", "logistic", "cnn", "Rank them", "More options…", "Cascade"] {
        rig.click(label);
    }
    click_containing(&mut rig, "Each alone");
    rig.click("Compare");
    assert!(rig.shows("cnn could not be run: the learner cnn does not go with a cascade"));
    assert!(rig.shows("Learners: ROC curves") && rig.shows("simulated"));
    rig.click("Features");
    assert!(rig.shows("The most important features"));
    rig.click("Channels");
    assert!(rig.shows("EEG + 5 of EMG") && rig.shows("the best"));

    rig.click("Save report…");
    rig.fill("Save to", &rig.path("lab").display().to_string());
    rig.click("Save");
    for file in ["report.html", "channels_roc.pdf", "importance.csv", "tables.xlsx"] {
        assert!(rig.path("lab").join(file).is_file(), "{file}");
    }
}
