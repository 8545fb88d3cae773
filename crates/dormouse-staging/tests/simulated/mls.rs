//! MLS-Net, on a mouse in which only the eyes tell REM from NREM.

use dormouse_core::{Role, Stage};
use dormouse_staging::{LearnerKind, Metric, RecipeKind, Split};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::{EEG_AND_EMG, Mouse, auto_score, dataset, evaluated, stored_model, training, warns};

/// Half of its sleep, in bouts at random, is called REM, and there the eye makes a few brief movements in each epoch.
pub(super) fn with_telling_eyes(hours: f64, seed: u64) -> Mouse {
    let (mouse, mut random) = (
        Mouse::sampled(hours, seed, &[Role::Eeg, Role::Emg, Role::Eye], 200, 4.0),
        ChaCha8Rng::seed_from_u64(seed),
    );
    let mut truth = mouse.truth.clone();
    for bout in truth.chunks_mut(6) {
        let sleep = if random.random() { Stage::Rem } else { Stage::Nrem };
        bout.iter_mut().filter(|stage| stage.is_sleep()).for_each(|stage| *stage = sleep);
    }
    let mouse = mouse.staged(truth);
    mouse.spoiled(Role::Eye, |epoch, samples| {
        samples.iter_mut().for_each(|sample| *sample = random.random_range(-10.0..10.0));
        for _ in 0..3 * usize::from(mouse.truth[epoch] == Stage::Rem) {
            let (start, size) = (random.random_range(0..780), if random.random() { 80.0 } else { -80.0 });
            samples[start..start + 20].iter_mut().for_each(|sample| *sample += size);
        }
    })
}

#[test]
fn the_eye_channel_alone_separates_two_stages_and_excluding_it_loses_them() {
    let mice = dataset(&[1, 2, 3].map(|seed| with_telling_eyes(4.0, seed)));
    let mut training = training(RecipeKind::Mls, LearnerKind::BiLstm);
    (training.split, training.method.rebalance) = (Split::LeaveOneOut, true);
    let with_eyes = evaluated(&mice, &training);
    training.method.without = vec![Role::Eye];
    let without = evaluated(&mice, &training);
    let f1 = |evaluation: &dormouse_staging::Evaluation, stage| {
        evaluation.overall.value(Metric::F1(stage)).unwrap()
    };
    assert!(
        f1(&with_eyes, Stage::Rem) > 0.95 && f1(&with_eyes, Stage::Nrem) > 0.9,
        "{:?}",
        with_eyes.overall.agreement
    );
    assert!(
        f1(&without, Stage::Rem) + f1(&without, Stage::Nrem) < 1.15 && f1(&without, Stage::Wake) > 0.85,
        "{:?}",
        without.overall.agreement
    );
    assert!(without.training.ends_with("without Eye movements"), "{}", without.training);
    assert_eq!(without.cautions, with_eyes.cautions);
}

#[test]
fn the_networks_on_the_raw_signals_see_the_eyes_move() {
    let (mice, unseen) =
        (dataset(&[1, 2].map(|seed| with_telling_eyes(0.75, seed))), with_telling_eyes(0.75, 3));
    for learner in [LearnerKind::RawCnn, LearnerKind::RawCnnBiLstm] {
        let model = stored_model(&mice, &training(RecipeKind::Mls, learner));
        let agreement = unseen.agreement(&auto_score(&unseen.measured(), &model).unwrap());
        assert!(
            agreement.f1(Stage::Rem) > Some(0.9) && agreement.accuracy() > Some(0.85),
            "{learner}: {agreement:?}"
        );
        let other_epochs = auto_score(&Mouse::sampled(0.2, 1, EEG_AND_EMG, 200, 10.0).measured(), &model);
        assert!(other_epochs.unwrap_err().to_string().contains("in epochs of 4 s"));
    }
}

#[test]
fn a_missing_channel_and_a_band_above_the_nyquist_limit_are_masked_and_reported() {
    let roles = [Role::Eeg, Role::Emg, Role::Eye];
    let model = stored_model(
        &dataset(&[Mouse::sampled(2.0, 1, &roles, 200, 4.0)]),
        &training(RecipeKind::Mls, LearnerKind::Boost),
    );
    let slow = Mouse::sampled(1.0, 2, EEG_AND_EMG, 128, 4.0);
    let prediction = auto_score(&slow.measured(), &model).unwrap();
    assert!(
        warns(&prediction, "reaches only 64 Hz, so its band of 52 to 70 Hz is masked"),
        "{:?}",
        prediction.warnings
    );
    assert!(
        warns(&prediction, "30 to 70 Hz is cut short")
            && warns(&prediction, "Eye movements, so its features are masked")
    );
    assert!(slow.accuracy(&prediction) > 0.85, "{}", slow.accuracy(&prediction));
}
