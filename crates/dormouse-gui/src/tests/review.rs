use dormouse_core::{Epoch, Stage};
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
    rig.fill("Name of a new stage", "quiet sleep");
    rig.click("Add the stage");
    rig.click("Save");
    let own = Stage::named("Quiet sleep").unwrap();

    let sleeping: Vec<usize> =
        (0..1800).filter(|&index| rig.stages()[index] == Stage::Nrem).step_by(25).collect();
    for &index in &sleeping {
        rig.send(crate::document::Gesture::GoTo(Epoch(index)));
        rig.press(&[Key::Q]);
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
fn a_spot_check_leads_from_epoch_to_epoch_and_warns_of_confident_errors() {
    let mut rig = Rig::scored(1.0);
    rig.press(&[Key::K, Key::Enter]);
    for _ in 0..2 {
        let document = rig.document();
        let contradiction =
            if document.scored.scoring.stage(document.cursor.at) == Stage::Wake { Key::N } else { Key::W };
        rig.press(&[contradiction]);
    }
    assert!(rig.shows("Checked 3 of 20: 2 wrong") && rig.shows("wrong where it is sure"));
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
        rig.document().eye_movements_s.iter().filter(|time_s| stage_at(time_s) == stage).count()
    };
    assert!(during(Stage::Wake) + during(Stage::Rem) > 5 * during(Stage::Nrem) + 100);
}
