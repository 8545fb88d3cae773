//! Short pieces, steps in gain, wrong setups, and what the model then says of itself.

use std::sync::Arc;

use dormouse_core::Stage::{Nrem, Rem, Wake};
use dormouse_core::{Edit, Epoch, Label, Mark, Prediction, Role, Scoring, Species, Stage};
use dormouse_staging::{
    AccuracyEstimate, Error, Library, Model, SetupProblem, blind_spot_check, estimate_accuracy,
    expected_accuracy, record_blind_answers, review_queue,
};

use crate::scoring::spliced;
use crate::{EEG_AND_EMG, Mouse, auto_score, bundled, learn, stages, warns};

fn amplified(mouse: &Mouse, role: Role, gain: impl Fn(usize) -> f32) -> Mouse {
    mouse.spoiled(role, |epoch, samples| samples.iter_mut().for_each(|sample| *sample *= gain(epoch)))
}

fn swapped(mouse: &Mouse) -> Mouse {
    let mut swapped = mouse.clone();
    swapped.signals.swap(0, 1);
    swapped
}

fn with_prediction(mouse: &Mouse, labels: &[(usize, Stage)], prediction: Prediction) -> Scoring {
    let mut scoring = mouse.labelled(labels);
    scoring.apply(Edit::Prediction(Some(Arc::new(prediction))));
    scoring
}

fn mean_confidence(prediction: &Prediction) -> f32 {
    let epochs = (0..prediction.epochs()).map(Epoch);
    epochs.map(|epoch| prediction.confidence(epoch).unwrap()).sum::<f32>() / prediction.epochs() as f32
}

#[test]
fn a_step_in_gain_is_found_named_and_allowed_for() {
    let mouse = Mouse::new(4.0, 1, EEG_AND_EMG);
    let plain = mouse.accuracy(&mouse.auto_scored());
    assert_eq!(mouse.measured().level_steps(), []);
    for (role, factor) in [(Role::Eeg, 0.25), (Role::Eeg, 2.0), (Role::Emg, 0.25), (Role::Emg, 3.0)] {
        let stepped = amplified(&mouse, role, |epoch| if epoch < 1500 { 1.0 } else { factor });
        let measurements = stepped.measured();
        let [step] = &measurements.level_steps()[..] else { panic!("{:?}", measurements.level_steps()) };
        assert!(step.epoch.0.abs_diff(1500) < 100 && (step.factor / factor - 1.0).abs() < 0.2, "{step:?}");
        let prediction = auto_score(&measurements, &bundled()).unwrap();
        assert!(warns(&prediction, &format!("epoch {}", step.epoch.number())), "{:?}", prediction.warnings);
        assert!(mouse.accuracy(&prediction) > plain - 0.02, "{role} times {factor}");

        let last = |mouse: &Mouse| {
            let powers = mouse.measured().log_power(&step.lead, 10.0, 30.0).unwrap();
            powers[3000] - powers[0]
        };
        assert!((last(&stepped) - last(&mouse) - 2.0 * factor.ln()).abs() < 1e-3, "amplitudes are kept");
    }
}

#[test]
fn drift_is_followed_and_deeper_sleep_is_no_step() {
    let mouse = Mouse::new(6.0, 2, EEG_AND_EMG);
    let plain = mouse.accuracy(&mouse.auto_scored());
    let ageing = amplified(&mouse, Role::Eeg, |epoch| 0.3_f32.powf(epoch as f32 / 5400.0));
    assert!(mouse.accuracy(&ageing.auto_scored()) > plain - 0.02);

    let rebound = mouse.spoiled(Role::Eeg, |epoch, samples| {
        let mut slow = 0.0;
        for sample in
            samples.iter_mut().take(if epoch > 2700 && mouse.truth[epoch] == Nrem { usize::MAX } else { 0 })
        {
            slow += 0.15 * (*sample - slow);
            *sample += 0.8 * slow;
        }
    });
    assert_eq!(rebound.measured().level_steps(), []);
    assert!(mouse.accuracy(&rebound.auto_scored()) > plain - 0.02);
}

#[test]
fn a_reference_settles_a_recording_of_one_stage_in_any_unit() {
    let day = Mouse::new(4.0, 3, EEG_AND_EMG);
    let in_volts = amplified(&amplified(&day, Role::Eeg, |_| 1e-6), Role::Emg, |_| 1e-6);
    for (stage, reference) in [(Wake, &day), (Nrem, &day), (Rem, &day), (Nrem, &in_volts)] {
        let piece = spliced(&day, &[(stage, 60)]);
        let measurements = piece.measured().with_reference(&reference.measured()).unwrap();
        let prediction = auto_score(&measurements, &bundled()).unwrap();
        assert_eq!(prediction.epochs(), 60);
        assert!(piece.accuracy(&prediction) > 0.9, "{stage}: {}", piece.accuracy(&prediction));
        assert!(prediction.key_epochs.is_empty() && !warns(&prediction, "too short"));
    }
}

#[test]
fn a_reference_that_does_not_fit_is_refused_with_the_cause() {
    let piece = Mouse::new(0.2, 1, EEG_AND_EMG).measured();
    for (reference, cause) in [
        (Mouse::new(0.1, 1, EEG_AND_EMG), "shorter"),
        (Mouse::new(0.5, 1, &[Role::Eeg]), "no working EMG"),
        (amplified(&Mouse::new(0.5, 1, EEG_AND_EMG), Role::Eeg, |_| 5.0), "another gain"),
        (amplified(&Mouse::new(0.5, 1, EEG_AND_EMG), Role::Eeg, |_| 0.3), "another gain"),
        (Mouse::sampled(0.5, 1, EEG_AND_EMG, 128, 10.0), "epochs of 10 s"),
    ] {
        let error = piece.clone().with_reference(&reference.measured()).unwrap_err();
        assert!(matches!(&error, Error::Reference(words) if words.contains(cause)), "{error}");
    }
}

#[test]
fn swapped_channels_are_named_and_leave_the_model_unsure_until_labels_overrule_it() {
    let mouse = Mouse::new(2.0, 4, EEG_AND_EMG);
    assert_eq!(mouse.measured().check_setup(), []);
    let measurements = swapped(&mouse).measured();
    assert_eq!(measurements.check_setup(), [SetupProblem::Swapped { eeg: "EEG".into(), emg: "EMG".into() }]);
    let prediction = auto_score(&measurements, &bundled()).unwrap();
    assert!(warns(&prediction, "swapped") && mean_confidence(&prediction) < 0.5);

    let scoring = with_prediction(&mouse, &[], prediction.clone());
    assert_eq!(estimate_accuracy(&scoring), Some(AccuracyEstimate::Unknown));
    let first: Vec<Epoch> = review_queue(&scoring).iter().take(6).map(|doubt| doubt.epochs.start).collect();
    assert_eq!(first, prediction.key_epochs);

    let labels = [mouse.some(4, Wake), mouse.some(4, Nrem), mouse.some(2, Rem)].concat();
    let learned = learn(&measurements, Some(&bundled()), &mouse.labelled(&labels)).unwrap();
    assert!(mouse.accuracy(&learned) > 0.9, "{}", mouse.accuracy(&learned));
}

#[test]
fn a_mouse_set_up_as_a_person_is_remarked_on() {
    let mut mouse = Mouse::sampled(2.0, 4, EEG_AND_EMG, 128, 30.0);
    mouse = spliced(&mouse, &[(Wake, 60), (Rem, 10)]);
    mouse.scored.setup.species = Species::Human;
    assert_eq!(mouse.measured().check_setup(), [SetupProblem::UnlikeSpecies { given: Species::Human }]);
}

#[test]
fn a_few_labels_overrule_the_model_on_a_piece_of_one_stage() {
    let piece = spliced(&Mouse::new(3.0, 5, EEG_AND_EMG), &[(Nrem, 450)]);
    let labels: Vec<(usize, Stage)> = (0..10).map(|index| (20 + 45 * index, Wake)).collect();
    let learned = learn(&piece.measured(), Some(&bundled()), &piece.labelled(&labels)).unwrap();
    let awake = stages(&learned).iter().filter(|&&stage| stage == Wake).count();
    assert!(awake > 400, "{awake}");
}

#[test]
fn correcting_only_the_errors_does_not_overrule_the_model() {
    let mouse = Mouse::new(2.0, 6, &[Role::Eeg]);
    let first = stages(&mouse.auto_scored());
    let wrong = |epoch: &usize| first[*epoch] != mouse.truth[*epoch];
    let corrections: Vec<(usize, Stage)> =
        (0..first.len()).filter(wrong).step_by(2).map(|epoch| (epoch, mouse.truth[epoch])).collect();
    assert!(corrections.len() >= 6);
    let learned = learn(&mouse.measured(), Some(&bundled()), &mouse.labelled(&corrections)).unwrap();
    assert!(!warns(&learned, "labels alone"));
    assert!(mouse.accuracy(&learned) > mouse.accuracy(&mouse.auto_scored()) - 0.01);
}

#[test]
fn a_long_bout_of_rem_costs_no_rem_elsewhere() {
    let mouse = Mouse::new(6.0, 5, &[Role::Eeg]);
    let rebound = spliced(
        &mouse,
        &[(Wake, 900), (Nrem, 600), (Rem, 150), (Wake, 50), (Nrem, 300), (Rem, 20), (Wake, 200)],
    );
    let prediction = rebound.auto_scored();
    assert!(rebound.agreement(&prediction).recall(Rem) > Some(0.85));
    assert!(warns(&prediction, "bout of REM from epoch"), "{:?}", prediction.warnings);
}

#[test]
fn expected_accuracy_falls_and_then_goes_as_labels_overrule_sure_epochs() {
    let mouse = Mouse::new(2.0, 1, EEG_AND_EMG);
    let prediction = mouse.auto_scored();
    let expected = |overruled: usize| {
        let labels: Vec<(usize, Stage)> =
            mouse.some(overruled, Nrem).into_iter().map(|(epoch, _)| (epoch, Wake)).collect();
        expected_accuracy(&with_prediction(&mouse, &labels, prediction.clone()))
    };
    assert!(expected(4).unwrap() < expected(0).unwrap());
    assert_eq!(expected(33), None);
}

#[test]
fn a_blind_spot_check_gives_wilsons_interval_and_a_sentence_for_the_methods() {
    let mouse = Mouse::new(0.5, 1, EEG_AND_EMG);
    let prediction = Arc::new(mouse.auto_scored());
    let checks =
        blind_spot_check(&with_prediction(&mouse, &[(7, Wake)], (*prediction).clone()), usize::MAX, 1);
    assert_eq!(checks.len(), 449);
    assert!(!checks.is_sorted());
    let after = |answers: usize| {
        let answer = |(index, &epoch): (usize, &Epoch)| match prediction.stage(epoch) {
            call if index >= 3 => (epoch, call),
            call => (epoch, if call == Wake { Nrem } else { Wake }),
        };
        let given: Vec<_> = checks[..answers].iter().enumerate().map(answer).collect();
        let mut scoring = with_prediction(&mouse, &[], (*prediction).clone());
        scoring.apply(record_blind_answers(&scoring, &given));
        estimate_accuracy(&scoring).unwrap()
    };
    assert_eq!(after(9).methods(), None);
    let AccuracyEstimate::Checked { agreed: 47, checked: 50, interval: [low, high] } = after(50) else {
        panic!()
    };
    assert!((low - 0.8378).abs() < 1e-3 && (high - 0.9794).abs() < 1e-3, "{low} to {high}");
    assert!(after(50).methods().unwrap().contains("83 to 98%"));
}

#[test]
fn version_1_stays_selectable_and_each_card_validates_the_experts_in_use() {
    let titles = |species| Model::bundled_versions(species).iter().map(Model::title).collect::<Vec<String>>();
    assert_eq!(titles(Species::Mouse), ["mouse v2", "mouse v1"]);
    assert_eq!(titles(Species::Human), ["human v2", "human v1"]);
    assert!(Model::bundled(Species::Human).card().naps.is_some());
    let folder = tempfile::tempdir().unwrap();
    let library = Library::in_folder(folder.path().into());
    let first = library.titled("mouse v1", Species::Mouse).unwrap();
    library.adopt(&first).unwrap();
    assert_eq!(library.current(Species::Mouse).unwrap().title(), "mouse v1");

    let short = Species::Mouse.usual_epoch_length();
    assert!(bundled().validation_for(short).unwrap().method.contains("experts for short epochs"));
    assert_eq!(first.validation_for(short), None);
}

#[test]
fn the_shortest_recordings_are_scored_and_learned_from() {
    let mouse = Mouse::new(1.0, 1, EEG_AND_EMG);
    for (epochs, species) in
        [1, 2, 9, 17].into_iter().flat_map(|epochs| Species::all().map(move |own| (epochs, own)))
    {
        let mut piece = spliced(&mouse, &[(Nrem, epochs)]);
        piece.scored.setup.species = species;
        let measurements = piece.measured();
        let grid = piece.scored.setup.grid(&piece.scored.recording).unwrap();
        let mut marks = vec![Mark::default(); epochs];
        marks[0].label = Some(Label::Technician(Wake));
        let learned =
            learn(&measurements, Some(&Model::bundled(species)), &Scoring::with_marks(grid, marks)).unwrap();
        assert!(
            (0..epochs).all(|epoch| learned.confidence(Epoch(epoch)).is_some()),
            "{epochs} of {species:?}"
        );
    }
}
