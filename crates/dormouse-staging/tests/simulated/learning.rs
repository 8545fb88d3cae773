//! Learning from corrections on one recording.

use std::sync::Arc;

use dormouse_core::Stage::{Nrem, Rem, Wake};
use dormouse_core::{Edit, Epoch, Role, Stage};
use dormouse_staging::Error;

use crate::{EEG_AND_EMG, Mouse, auto_score, bundled, cataplexy, learn, stages, warns};

#[test]
fn learning_depends_on_the_model_and_the_labels_alone() {
    let mouse = Mouse::new(0.5, 1, EEG_AND_EMG);
    let (measurements, model) = (mouse.measured(), bundled());
    assert_eq!(
        learn(&measurements, Some(&model), &mouse.labelled(&[])).unwrap(),
        auto_score(&measurements, &model).unwrap()
    );
    let mut scoring = mouse.labelled(&mouse.some(4, Nrem));
    let first = learn(&measurements, Some(&model), &scoring).unwrap();
    assert_eq!(first.learned_from, 4);
    scoring.apply(Edit::Prediction(Some(Arc::new(first.clone()))));
    assert_eq!(learn(&measurements, Some(&model), &scoring).unwrap(), first);
}

#[test]
fn the_models_own_opinion_stays_beside_a_correction() {
    let mouse = Mouse::new(0.5, 1, EEG_AND_EMG);
    let untaught = mouse.auto_scored();
    let overruled: Vec<(usize, Stage)> = (100..140).map(|epoch| (epoch, Wake)).collect();
    let taught = learn(&mouse.measured(), Some(&bundled()), &mouse.labelled(&overruled)).unwrap();
    assert!((100..140).map(Epoch).all(|epoch| taught.probabilities(epoch) == untaught.probabilities(epoch)));
    assert_ne!(taught.probabilities(Epoch(140)), untaught.probabilities(Epoch(140)));
}

#[test]
fn labels_of_one_stage_or_a_few_wrong_ones_leave_the_rest_alone() {
    let mouse = Mouse::new(2.0, 2, EEG_AND_EMG);
    let (measurements, model) = (mouse.measured(), bundled());
    let before = mouse.accuracy(&auto_score(&measurements, &model).unwrap());
    let wrong =
        |of: Stage, called: Stage| mouse.some(5, of).into_iter().map(|(epoch, _)| (epoch, called)).collect();
    for labels in [
        mouse.some(30, Wake),
        mouse.some(5, Rem),
        wrong(Nrem, Wake),
        wrong(Wake, Rem),
        wrong(Wake, cataplexy())[..1].to_vec(),
    ] {
        let after = mouse.accuracy(&learn(&measurements, Some(&model), &mouse.labelled(&labels)).unwrap());
        assert!(after > before - 0.01, "{:?}: from {before} to {after}", labels[0]);
    }
}

#[test]
fn a_labs_own_stage_is_learned_from_a_channel_that_the_model_does_not_know() {
    let mouse = Mouse::with_cataplexy(2.0, 3);
    let prediction =
        learn(&mouse.measured(), Some(&bundled()), &mouse.labelled(&mouse.some(8, cataplexy()))).unwrap();
    assert!(mouse.agreement(&prediction).f1(cataplexy()).unwrap() > 0.9);
    assert!(mouse.accuracy(&prediction) > 0.93);
}

#[test]
fn a_few_labels_of_each_stage_start_a_model_from_scratch() {
    let mouse = Mouse::new(2.0, 4, EEG_AND_EMG);
    let measurements = mouse.measured();
    assert!(matches!(
        learn(&measurements, None, &mouse.labelled(&mouse.some(5, Wake))),
        Err(Error::TooFewLabels)
    ));
    let scoring = mouse.labelled(&[Wake, Nrem, Rem].map(|stage| mouse.some(4, stage)).concat());
    assert!(mouse.accuracy(&learn(&measurements, None, &scoring).unwrap()) > 0.93);

    let muscle = Mouse::new(2.0, 4, &[Role::Emg, Role::Eye]);
    let prediction = learn(&muscle.measured(), Some(&bundled()), &scoring).unwrap();
    assert!(warns(&prediction, "from the labels alone") && stages(&prediction).contains(&Nrem));
}
