use dormouse_core::{Epoch, Role, Stage};
use egui::{Key, Modifiers};

use crate::testing::Rig;

#[test]
fn space_walks_the_queue_and_confirming_shortens_it() {
    let mut rig = Rig::scored(3.0);
    let queue = dormouse_staging::review_queue(&rig.document().scored.scoring);
    let pending = rig.document().review.pending().epochs();
    rig.press(&[Key::Space]);
    assert_eq!(rig.document().cursor.at, queue[0].epochs.start);
    rig.press(&[Key::Space]);
    assert_eq!(rig.document().cursor.at, queue[1].epochs.start);
    rig.press_with(Modifiers::SHIFT, &[Key::Space]);
    assert_eq!(rig.document().cursor.at, queue[0].epochs.start);

    let stages = rig.stages();
    rig.press_with(Modifiers::SHIFT, &[Key::Enter]);
    assert_eq!((rig.document().summary.confirmed.epochs(), rig.stages()), (queue[0].epochs.len(), stages));
    assert!(rig.document().review.pending().epochs() < pending);
    assert!(rig.shows("Mean confidence") && !rig.shows("Expected accuracy"), "it is simulated");
}

#[test]
fn a_stage_of_the_labs_own_is_learned_in_one_undo_step_that_keeps_the_labels() {
    let mut rig = Rig::scored(2.0);
    rig.press_with(Modifiers::COMMAND, &[Key::Comma]);
    rig.fill("Name of a new stage", "calm sleep");
    rig.click("Add the stage");
    rig.click("Save");
    let own = Stage::named("Calm sleep").unwrap();

    let sleeping: Vec<usize> =
        (0..1800).filter(|&index| rig.stages()[index] == Stage::Nrem).step_by(25).collect();
    for &index in &sleeping {
        rig.send(crate::document::Gesture::GoTo(Epoch(index)));
        rig.press(&[Key::C]);
    }
    let before = rig.stages();
    rig.press(&[Key::L]);
    let after = rig.stages();
    assert!(sleeping.iter().all(|&index| after[index] == own));
    assert!(after.iter().filter(|&&stage| stage == own).count() > sleeping.len());
    let changed = before.iter().zip(&after).filter(|(before, after)| before != after).count();
    assert_eq!(rig.document().changed.epochs(), changed);

    rig.press(&[Key::J]);
    let at = rig.document().cursor.at.0;
    assert_ne!(before[at], after[at]);
    rig.press_with(Modifiers::COMMAND, &[Key::Z]);
    assert_eq!(rig.stages(), before);
}

#[test]
fn scoring_again_keeps_what_was_learned() {
    let mut rig = Rig::scored(0.5);
    rig.press(&[Key::R; 6]);
    rig.press(&[Key::L]);
    let learned = rig.stages();
    rig.press(&[Key::F5]);
    assert_eq!(rig.document().scored.scoring.prediction().unwrap().learned_from, 6);
    assert_eq!(rig.stages(), learned);
}

#[test]
fn the_model_learns_by_itself_after_a_pause_when_asked_to() {
    let mut rig = Rig::scored(0.5);
    rig.click("Learn when I pause");
    rig.press(&[Key::Enter, Key::Enter]);
    rig.run_until(|rig| {
        rig.document().scored.scoring.prediction().is_some_and(|prediction| prediction.learned_from > 0)
    });
    assert_eq!(rig.document().scored.scoring.prediction().unwrap().learned_from, 2);
}

#[test]
fn a_spot_check_is_blind_and_its_answers_stand_and_reach_the_methods() {
    let mut rig = Rig::scored(1.0);
    rig.press(&[Key::K]);
    let first = rig.document().cursor.at;
    assert!(rig.shows("Spot check 1 of 20") && !rig.shows("by the model") && !rig.shows("Why "));
    rig.press(&[Key::Enter, Key::CloseBracket, Key::Space]);
    assert_eq!((rig.document().cursor.at, rig.document().summary.labelled()), (first, 0));

    let key = |stage: Stage| {
        [(Stage::Wake, Key::W), (Stage::Nrem, Key::N)]
            .into_iter()
            .find(|own| own.0 == stage)
            .map_or(Key::R, |own| own.1)
    };
    let answer = |rig: &mut Rig, agrees: bool| {
        let own = key(rig.document().scored.scoring.predicted(rig.document().cursor.at));
        rig.press(&[if agrees {
            own
        } else if own == Key::W {
            Key::N
        } else {
            Key::W
        }]);
    };
    // A slip is undone, and an artifact is passed over.
    answer(&mut rig, true);
    rig.press_with(Modifiers::COMMAND, &[Key::Z]);
    (0..12).for_each(|index| answer(&mut rig, index >= 6));
    rig.press(&[Key::A]);
    assert!(rig.shows("Spot check 14 of 20"));
    rig.press(&[Key::Escape]);
    const RESULT: &str = "Accuracy 25 to 75% (6 of 12 checked)";
    assert!(rig.shows(RESULT) && rig.shows("often wrong"));

    rig.send(crate::document::Gesture::GoTo(first));
    rig.press(&[key(rig.document().scored.scoring.predicted(first)), Key::L]);
    let path = rig.document().path.clone();
    rig.restart();
    rig.open(&path);
    assert!(rig.shows(RESULT) && rig.shows("before it last learned"));
    rig.press_with(Modifiers::COMMAND, &[Key::Num2]);
    rig.click("Methods");
    assert!(rig.shows("blind check of 12 epochs") && rig.shows("agreed with the scorer on 6"));
}

#[test]
fn swapped_roles_are_offered_for_exchange_and_then_scored_again() {
    let mut rig = Rig::scored(1.0);
    let (setup, stages) = (rig.document().scored.setup.clone(), rig.stages());
    let filters = |rig: &Rig| {
        let eeg = rig.document().tracks.iter().find(|track| track.lead.role() == Role::Eeg).unwrap();
        (eeg.display.high_pass_hz, eeg.display.low_pass_hz)
    };
    let usual = filters(&rig);
    assert!(!rig.shows("Swap them"));
    let mut swapped = setup.clone();
    for own in &mut swapped.assignments {
        own.role = match own.role {
            Role::Eeg => Role::Emg,
            Role::Emg => Role::Eeg,
            other => other,
        };
    }
    rig.send(crate::message::Message::Open(rig.document().request(Some(swapped))));
    assert_eq!(filters(&rig), usual);
    assert_ne!(rig.stages(), stages);
    rig.click("Swap them");
    assert!(!rig.shows("seem to be swapped"));
    assert_eq!((rig.stages(), filters(&rig)), (stages, usual));
}

#[test]
fn a_reference_is_kept_for_learning_until_it_is_taken_away() {
    let mut rig = Rig::with_recording(0.2);
    rig.simulate("day.edf", 2.0, 1);
    let choose = |rig: &mut Rig, name: &str| {
        rig.send(crate::command::Command::Reference);
        rig.fill("Reference recording", name);
        rig.press(&[Key::Enter]);
    };
    choose(&mut rig, "day.edf");
    rig.press(&[Key::Enter, Key::L]);
    assert!(rig.shows("scaled by day.edf, adapted to 1 label"));
    choose(&mut rig, "missing.edf");
    assert!(rig.shows("the reference cannot be opened"));
    rig.press(&[Key::Escape]);
    choose(&mut rig, " ");
    assert!(rig.shows("adapted to 1 label") && !rig.shows("scaled by"));
}

#[test]
fn the_current_epoch_is_explained_and_eye_movements_are_found() {
    let mut rig = Rig::with_recording(1.0);
    rig.send(crate::command::Action::AutoScore);
    let stages = rig.stages();
    let asleep = (0..stages.len()).find(|&epoch| stages[epoch..][..9] == [Stage::Nrem; 9]).unwrap() + 4;
    rig.press(&vec![Key::ArrowRight; asleep]);
    assert!(rig.shows("Why NREM: ") && rig.shows("delta high"));

    let stage_at = |time_s: &f64| stages[(time_s / 4.0) as usize];
    let during = |stage: Stage| {
        rig.document().lanes()[0].events.iter().filter(|own| stage_at(&own.span.onset_s) == stage).count()
    };
    assert!(during(Stage::Wake) + during(Stage::Rem) > 5 * during(Stage::Nrem) + 100);
}
