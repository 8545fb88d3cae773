//! What users make their own: keys, sizes and the spectrogram. And the manual.

use dormouse_core::Stage;
use egui::{Key, Modifiers, PointerButton, pos2, vec2};

use crate::document::Overview;
use crate::message::Message;
use crate::settings::Shading;
use crate::testing::Rig;

#[test]
fn a_changed_key_replaces_the_usual_one_and_outlives_a_restart() {
    let mut rig = Rig::with_recording(0.1);
    rig.press(&[Key::Questionmark]);
    rig.click("Key of Wake");
    rig.press(&[Key::A]);
    assert!(rig.shows("taken from “Flag an artifact”"));
    rig.click("Key of REM");
    rig.press(&[Key::Escape]);
    assert!(rig.shows("Back to the usual keys"));
    rig.restart();
    rig.open(&rig.path("mouse.edf"));
    rig.press(&[Key::W, Key::A, Key::R, Key::Num1]);
    assert_eq!(rig.labels(0..4), [Some(Stage::Wake), Some(Stage::Rem), Some(Stage::Wake), None]);
    assert!(rig.document().summary.artifacts.is_empty());
}

#[test]
fn panes_text_and_the_spectrogram_stay_as_they_were_set() {
    let mut rig = Rig::with_recording(0.1);
    let shading = |rig: &Rig| match &rig.document().tracks[0].overview {
        Some(Overview::Spectra { picture, .. }) => (picture.top_hz, picture.limits),
        _ => panic!("no spectrogram"),
    };
    let before = rig.point("Traces", 0.0, 0.0);
    let divider = rig.point("Divider above the traces", 0.5, 0.5);
    rig.drag(PointerButton::Primary, Modifiers::NONE, divider, divider + vec2(0.0, 60.0));
    let edge = pos2(rig.point("Divider above the traces", 0.0, 0.5).x - 1.0, 600.0);
    rig.drag(PointerButton::Primary, Modifiers::NONE, edge, edge + vec2(90.0, 0.0));
    let [(_, [low, high]), shifted] = [[0, 0], [3, -4]].map(|shift_db| {
        let mut settings = rig.settings().clone();
        settings.looks.spectrogram = Shading { top_hz: 12, shift_db };
        rig.send(Message::Settings(Box::new(settings)));
        shading(&rig)
    });
    assert_eq!(shifted, (12.0, [low + 3.0, high - 4.0]));

    rig.restart();
    rig.open(&rig.path("mouse.edf"));
    let moved = rig.point("Traces", 0.0, 0.0) - before;
    assert!((moved - vec2(90.0, 60.0)).length() < 3.0 && shading(&rig).0 == 12.0, "{moved}");
    rig.press_with(Modifiers::COMMAND, &[Key::Plus, Key::Plus]);
    rig.restart();
    assert_eq!(rig.window.ctx.zoom_factor(), 1.2);
}

#[test]
fn the_manual_opens_and_follows_its_links() {
    let mut rig = Rig::new();
    rig.press(&[Key::F1]);
    assert!(rig.shows("From a file to a figure"));
    // A letter that the fonts lack fails a test.
    for (title, ..) in crate::dialogs::MANUAL_PAGES {
        rig.click(&format!("Page {title}"));
    }
    rig.click("Page Cohorts");
    rig.click("analysis");
    assert!(rig.shows("Against baseline") && !rig.shows("]("));
}
