//! Model files of each format version, and the probabilities that they gave when it was new.
//! Never change the files: what users stored must open, and score the same, for ever.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use dormouse_core::{Epoch, Prediction, Role, Species, Stage};
use dormouse_staging::{Model, RecipeKind};

use crate::lfp::patient;
use crate::mls::with_telling_eyes;
use crate::{EEG_AND_EMG, Mouse, auto_score, learn};

/// The probabilities of one epoch in so many are stored.
const STORED_EVERY: usize = 7;

/// Another processor may round differently.
const TOLERANCE: f32 = 1e-3;

#[test]
fn a_version_1_model_of_each_recipe_gives_its_stored_probabilities() {
    let measurements = Mouse::sampled(2.0, 2, &[Role::Eeg], 128, 10.0).measured();
    for recipe in [RecipeKind::Bands, RecipeKind::Night, RecipeKind::DwtPsd, RecipeKind::WaveletStats] {
        let model = stored(&recipe.to_string());
        assert_eq!(
            (model.recipe(), model.title(), model.card().epoch_s),
            (recipe, format!("{recipe} v1"), 10.0)
        );
        assert_as_stored(&recipe.to_string(), &auto_score(&measurements, &model).unwrap());
    }
}

#[test]
fn a_version_1_model_of_each_learner_gives_its_stored_probabilities() {
    let psd90 = ["boost-oblivious", "forest", "logistic", "svm", "knn", "cnn", "ensemble"];
    let recipes = [
        ("psd90", Mouse::new(1.0, 3, &[Role::Eeg]), &psd90[..]),
        ("mls", with_telling_eyes(0.75, 3), &["bilstm", "raw-cnn", "raw-cnn-bilstm"]),
        ("lfp", patient(3, 3, 1, false), &["attention"]),
    ];
    for (recipe, subject, learners) in recipes {
        let measurements = subject.measured();
        for name in learners.iter().map(|learner| format!("{recipe}-{learner}")) {
            assert_as_stored(&name, &auto_score(&measurements, &stored(&name)).unwrap());
        }
    }
}

#[test]
fn the_bundled_models_of_version_1_score_and_learn_as_they_did() {
    for (name, species, roles, epoch_s) in [
        ("mouse-short", Species::Mouse, EEG_AND_EMG, 4.0),
        ("mouse-short-eeg", Species::Mouse, &[Role::Eeg], 4.0),
        ("mouse-long", Species::Mouse, &[Role::Eeg, Role::Cerebellar, Role::Emg], 30.0),
        ("human", Species::Human, &[Role::Eeg, Role::Eye], 30.0),
    ] {
        let mut subject = Mouse::sampled(2.0, 5, roles, 128, epoch_s);
        subject.scored.setup.species = species;
        let measurements = subject.measured();
        let model = Model::bundled_versions(species).pop().unwrap();
        assert_eq!(model.version(), 1);
        assert_as_stored(name, &auto_score(&measurements, &model).unwrap());
        let scoring = subject.labelled(&[10, 90, 170].map(|epoch| (epoch, Stage::Wake)));
        assert_as_stored(&format!("{name}-learned"), &learn(&measurements, Some(&model), &scoring).unwrap());
    }
}

/// The bundled files are the fixtures of format 2, since every bundled version stays selectable.
#[test]
fn the_bundled_models_of_version_2_score_as_they_did() {
    for (name, species, roles, epoch_s, hours) in [
        ("mouse-short", Species::Mouse, EEG_AND_EMG, 4.0, 0.5),
        ("mouse-long", Species::Mouse, &[Role::Eeg, Role::Cerebellar, Role::Emg], 30.0, 4.0),
        ("human-nap", Species::Human, &[Role::Eeg], 30.0, 0.5),
        ("human", Species::Human, &[Role::Eeg, Role::Eye], 30.0, 6.0),
    ] {
        let mut subject = Mouse::sampled(hours, 5, roles, 128, epoch_s);
        subject.scored.setup.species = species;
        let model = Model::bundled_versions(species).into_iter().find(|model| model.version() == 2).unwrap();
        assert_as_in(2, name, &auto_score(&subject.measured(), &model).unwrap());
    }
}

fn assert_as_stored(name: &str, prediction: &Prediction) {
    assert_as_in(1, name, prediction);
}

fn assert_as_in(version: u32, name: &str, prediction: &Prediction) {
    let epochs = (0..prediction.epochs()).step_by(STORED_EVERY).map(Epoch);
    let found: Vec<f32> = epochs.flat_map(|epoch| prediction.probabilities(epoch)).copied().collect();
    let all: BTreeMap<String, Vec<f32>> =
        serde_json::from_slice(&std::fs::read(fixture(version, "probabilities")).unwrap()).unwrap();
    assert_eq!(found.len(), all[name].len(), "{name}");
    for (found, stored) in found.iter().zip(&all[name]) {
        assert!((found - stored).abs() < TOLERANCE, "{name}: {found} for {stored}");
    }
}

fn stored(name: &str) -> Model {
    Model::load(&fixture(1, name)).unwrap()
}

fn fixture(version: u32, name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(format!("tests/simulated/version-{version}/{name}.json"))
}
