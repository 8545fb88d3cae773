//! The bundled model on raw signals.

use dormouse_core::{Defect, Epoch, Progress, Role, Scoring, Stage};
use dormouse_staging::{Error, Measurements};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::{EEG_AND_EMG, Mouse, auto_score, bundled, stages, warns};

const THREE: &[Role] = &[Role::Eeg, Role::Cerebellar, Role::Emg];

#[test]
fn any_rate_epoch_length_and_set_of_channels_is_scored_without_fragments() {
    let eeg_and_cerebellum = &THREE[..2];
    for (roles, rate_hz, epoch_s) in [
        (THREE, 100, 2.0),
        (EEG_AND_EMG, 512, 2.5),
        (eeg_and_cerebellum, 250, 10.0),
        (&[Role::Eeg], 128, 4.0),
        (THREE, 200, 30.0),
    ] {
        let mouse = Mouse::sampled(2.0, 1, roles, rate_hz, epoch_s);
        let prediction = mouse.auto_scored();
        let changes = |stages: &[Stage]| stages.windows(2).filter(|pair| pair[0] != pair[1]).count();
        assert!(
            mouse.accuracy(&prediction) > 0.9,
            "{roles:?} at {epoch_s} s: {}",
            mouse.accuracy(&prediction)
        );
        let (found, real) = (changes(&stages(&prediction)), changes(&mouse.truth));
        assert!(4 * found <= 5 * real, "{roles:?} at {epoch_s} s: {found} changes of stage for {real}");
        assert_eq!(prediction.warnings, [""; 0]);
    }
}

#[test]
fn gain_and_sign_change_no_stage() {
    let mouse = Mouse::new(1.0, 2, THREE);
    let plain = stages(&mouse.auto_scored());
    for (&role, gain) in THREE.iter().flat_map(|role| [1000.0, -1.0, 1e-6].map(|gain| (role, gain))) {
        let scaled = mouse.spoiled(role, |_, samples| samples.iter_mut().for_each(|sample| *sample *= gain));
        assert_eq!(stages(&scaled.auto_scored()), plain, "{role} times {gain}");
    }
}

#[test]
fn a_flat_or_dead_channel_is_reported_and_left_out() {
    let mouse = Mouse::new(1.0, 3, THREE);
    let mut random = ChaCha8Rng::seed_from_u64(1);
    for &role in THREE {
        let mut without = mouse.clone();
        without.scored.setup.assignments.retain(|each| each.role != role);
        let flat = mouse.spoiled(role, |_, samples| samples.fill(7.0));
        let dead = mouse.spoiled(role, |_, samples| samples.fill_with(|| random.random_range(-1.0..1.0)));
        for (faulty, fault) in [(flat, "is flat"), (dead, "is dead")] {
            let prediction = faulty.auto_scored();
            assert!(warns(&prediction, fault), "{role} {fault}: {:?}", prediction.warnings);
            assert_eq!(stages(&prediction), stages(&without.auto_scored()));
        }
    }
}

#[test]
fn without_a_working_brain_channel_there_is_an_error_that_says_why() {
    let flat = Mouse::new(0.1, 1, EEG_AND_EMG).spoiled(Role::Eeg, |_, samples| samples.fill(0.0));
    let error = auto_score(&flat.measured(), &bundled()).unwrap_err().to_string();
    assert!(error.contains("needs a working EEG") && error.contains("\"EEG\" is flat"), "{error}");
    let silent = flat.spoiled(Role::Emg, |_, samples| samples.fill(0.0)).recording();
    assert!(matches!(Measurements::take(&silent, &Progress::default()), Err(Error::NoLiveChannel(_))));
}

#[test]
fn a_gap_is_left_unscored_and_a_passing_dropout_falls_back_on_the_other_channels() {
    let erase = |epoch: usize, samples: &mut [f32]| {
        samples.iter_mut().filter(|_| (100..120).contains(&epoch)).for_each(|sample| *sample = f32::NAN)
    };
    let mouse = Mouse::new(1.0, 4, EEG_AND_EMG).spoiled(Role::Eeg, erase).spoiled(Role::Emg, erase);
    let mouse = mouse.spoiled(Role::Emg, |epoch, samples| {
        samples.iter_mut().filter(|_| epoch > 700).for_each(|sample| *sample = 0.0)
    });
    let prediction = mouse.auto_scored();
    let unscored: Vec<usize> = (0..900).filter(|&epoch| prediction.call(Epoch(epoch)).is_none()).collect();
    assert_eq!(unscored, Vec::from_iter(100..120));
    assert_eq!(
        [110, 800].map(|epoch| prediction.defects.get(&Epoch(epoch))),
        [None, Some(&Defect::FlatLine)]
    );
    assert!(mouse.accuracy(&prediction) > 0.9);
}

/// The mouse's epochs of these stages, laid end to end.
pub(super) fn spliced(mouse: &Mouse, parts: &[(Stage, usize)]) -> Mouse {
    let of_stage = |&(stage, count): &(Stage, usize)| {
        (0..mouse.truth.len()).filter(move |&epoch| mouse.truth[epoch] == stage).take(count)
    };
    let epochs: Vec<usize> = parts.iter().flat_map(of_stage).collect();
    let mut spliced = mouse.clone();
    for signal in &mut spliced.signals {
        let samples = signal.len() / mouse.truth.len();
        *signal = epochs.iter().flat_map(|epoch| &signal[epoch * samples..][..samples]).copied().collect();
    }
    std::sync::Arc::make_mut(&mut spliced.scored.recording).duration_s =
        mouse.scored.setup.epoch_length.seconds() * epochs.len() as f64;
    spliced.truth = epochs.iter().map(|&epoch| mouse.truth[epoch]).collect();
    spliced.scored.scoring = Scoring::unscored(spliced.scored.setup.grid(&spliced.scored.recording).unwrap());
    spliced
}

#[test]
fn a_recording_of_one_stage_is_not_forced_into_three_and_says_so() {
    let mouse = Mouse::new(3.0, 5, EEG_AND_EMG);
    for (stage, warning) in [(Stage::Wake, "no sleep"), (Stage::Nrem, "no wake")] {
        let slice = spliced(&mouse, &[(stage, 450)]);
        let prediction = slice.auto_scored();
        assert!(slice.accuracy(&prediction) > 0.95, "{stage}: {}", slice.accuracy(&prediction));
        assert!(warns(&prediction, warning));
    }
    assert!(warns(&spliced(&mouse, &[(Stage::Wake, 1)]).auto_scored(), "too short"));
}

#[test]
fn rem_straight_from_wake_is_scored_as_rem() {
    let narcoleptic = spliced(
        &Mouse::new(3.0, 5, EEG_AND_EMG),
        &[(Stage::Nrem, 300), (Stage::Wake, 300), (Stage::Rem, 20), (Stage::Wake, 50)],
    );
    let stages = stages(&narcoleptic.auto_scored());
    assert_eq!((stages[595], stages[610]), (Stage::Wake, Stage::Rem));
}
