//! Lab models: training, refining, validating, storing and keeping them.

use std::fs;
use std::sync::Arc;

use dormouse_core::{Edit, Progress, Role, Species, Stage};
use dormouse_staging::{Library, Model, Protocol, Training, evaluate, train};
use rand::SeedableRng;
use rand::seq::SliceRandom;
use rand_chacha::ChaCha8Rng;

use crate::{EEG_AND_EMG, Mouse, auto_score, bundled, cataplexy, dataset};

#[test]
fn a_model_from_scratch_learns_a_labs_own_stage_and_is_stored_exactly() {
    let mice = [1, 2].map(|seed| Mouse::with_cataplexy(1.0, seed));
    let trained =
        train(&dataset(&mice), &Training::default(), Some(&bundled()), &Progress::default()).unwrap();
    assert_eq!(trained.method, "2 folds by animal, on 2 animals");
    assert!(trained.new.agreement.accuracy() > trained.current.unwrap().1.agreement.accuracy());
    assert!(trained.model.card().simulated && trained.cautions[0].contains("simulated"));

    let folder = tempfile::tempdir().unwrap();
    trained.model.save(&folder.path().join("model.json")).unwrap();
    let loaded = Model::load(&folder.path().join("model.json")).unwrap();
    assert!(loaded == trained.model);
    let unseen = Mouse::with_cataplexy(1.0, 3);
    assert!(
        unseen.agreement(&auto_score(&unseen.measured(), &loaded).unwrap()).f1(cataplexy()).unwrap() > 0.9
    );
}

#[test]
fn refining_learns_a_labs_habit_and_keeps_what_the_lab_could_not_teach() {
    // This lab calls REM by a name of its own.
    let paradoxical = Stage::named("paradoxical").unwrap();
    let renamed = |seed: u64| {
        let mut mouse = Mouse::new(1.5, seed, EEG_AND_EMG);
        mouse.truth.iter_mut().filter(|stage| **stage == Stage::Rem).for_each(|stage| *stage = paradoxical);
        mouse.scored.scoring = mouse.labelled(&mouse.truth.iter().copied().enumerate().collect::<Vec<_>>());
        mouse
    };
    let mut training = Training::default();
    training.refine = Some(bundled());
    let trained = train(&dataset(&[renamed(1)]), &training, None, &Progress::default()).unwrap();
    assert!(trained.method.starts_with("5 time blocks of one animal"));
    assert_eq!(trained.model.card().refines, Some(bundled().title()));
    let unseen = renamed(2);
    assert!(unseen.accuracy(&auto_score(&unseen.measured(), &trained.model).unwrap()) > 0.93);
    let other_rig = Mouse::new(0.5, 3, &[Role::Eeg, Role::Cerebellar]);
    assert!(other_rig.accuracy(&auto_score(&other_rig.measured(), &trained.model).unwrap()) > 0.9);
}

#[test]
fn shuffled_labels_validate_at_chance() {
    let shuffled = |seed: u64| {
        let mut mouse = Mouse::new(0.5, seed, &[Role::Eeg]);
        mouse.truth = [Stage::Wake, Stage::Nrem].repeat(225);
        mouse.truth.shuffle(&mut ChaCha8Rng::seed_from_u64(seed));
        mouse.scored.scoring = mouse.labelled(&mouse.truth.iter().copied().enumerate().collect::<Vec<_>>());
        mouse
    };
    for mice in [vec![shuffled(1), shuffled(2)], vec![shuffled(1)]] {
        let evaluation = evaluate(&dataset(&mice), &Protocol::default(), &Progress::default()).unwrap();
        assert_eq!(evaluation.overall.agreement.epochs(), 450 * mice.len());
        assert!(evaluation.overall.agreement.accuracy().unwrap() < 0.58);
    }
}

#[test]
fn a_models_own_stages_are_never_targets() {
    let mut mouse = Mouse::new(0.2, 1, EEG_AND_EMG);
    let prediction = Arc::new(mouse.auto_scored());
    mouse.scored.scoring = mouse.labelled(&[]);
    mouse.scored.scoring.apply(Edit::Prediction(Some(prediction)));
    let dataset = dataset(&[mouse]);
    assert!(dataset.remarks()[0].contains("no person has labelled it"));
    assert!(train(&dataset, &Training::default(), None, &Progress::default()).is_err());
}

#[test]
fn training_can_be_cancelled() {
    let progress = Progress::default();
    progress.cancel();
    let outcome = train(&dataset(&[Mouse::new(0.2, 1, EEG_AND_EMG)]), &Training::default(), None, &progress);
    assert!(outcome.is_err_and(|error| error.is_cancelled()));
}

#[test]
fn a_library_keeps_every_version_and_can_go_back() {
    let folder = tempfile::tempdir().unwrap();
    let library = Library::in_folder(folder.path().join("models"));
    let current = || library.current(Species::Mouse).unwrap().title();
    let first = library.adopt(&bundled().named("A/B", "first")).unwrap();
    library.adopt(&bundled().named("A/B", "second")).unwrap();
    assert_eq!(current(), "A/B v2");
    library.adopt(&first).unwrap();
    assert_eq!((current(), library.list().models.len()), ("A/B v1".into(), 2));
    library.adopt(&bundled()).unwrap();
    assert_eq!(current(), bundled().title());
    assert_ne!(library.add(&bundled().named("mouse", "an impostor")).unwrap().title(), bundled().title());
}

#[test]
fn a_damaged_or_newer_model_file_is_refused_with_its_cause() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("model.json");
    bundled().save(&path).unwrap();
    let good = fs::read_to_string(&path).unwrap();
    for (text, cause) in [
        (good.replacen("\"format_version\":", "\"format_version\":9", 1), "newer version"),
        (good.replacen("\"context\":true", "\"context\":false", 1), "damaged"),
        (good.replacen("[\"Wake\",\"NREM\",\"REM\"]", "[\"Wake\"]", 1), "damaged"),
        (good[..good.len() / 2].to_owned(), "cut short"),
        ("{}".to_owned(), "not a Dormouse model"),
    ] {
        fs::write(&path, text).unwrap();
        let error = Model::load(&path).err().unwrap().to_string();
        assert!(error.contains("model.json") && error.contains(cause), "{error}");
    }
}
