use std::fs;

use dormouse_core::Stage::{Nrem, Rem, Wake};
use dormouse_core::{Epoch, Stage};
use egui::{Key, Modifiers, pos2};
use egui_kittest::kittest::Queryable as _;

use crate::document::Scale;
use crate::testing::Rig;

#[test]
fn open_score_correct_undo_reopen_and_export() {
    let mut rig = Rig::scored(0.5);
    let predicted = rig.stages();
    assert!(predicted.contains(&Wake) && predicted.contains(&Nrem) && !predicted.contains(&Stage::Unscored));

    rig.go_to("11");
    rig.press(&[Key::R, Key::N, Key::W, Key::A]);
    rig.press_with(Modifiers::COMMAND, &[Key::Z, Key::Z]);
    assert_eq!(rig.labels(10..13), [Some(Rem), Some(Nrem), None]);
    assert!(rig.shows("Undid scoring Wake on epoch 13"));
    rig.press_with(Modifiers::COMMAND | Modifiers::SHIFT, &[Key::Z, Key::Z]);
    rig.click("Auto-score");
    rig.go_to("7:10");
    let (scoring, path) = (rig.document().scored.scoring.clone(), rig.document().path.clone());

    rig.restart();
    rig.open(&path);
    assert_eq!(rig.labels(10..14), [Some(Rem), Some(Nrem), Some(Wake), None]);
    assert!(rig.document().scored.scoring.marks().eq(scoring.marks()));
    assert!(rig.stages().into_iter().eq(scoring.stages()));
    assert_eq!(rig.document().scored.scoring.predicted(Epoch(10)), predicted[10]);
    assert_eq!(rig.document().cursor.at, Epoch(150));

    rig.click("Export…");
    rig.fill("Export to", &rig.path("out.csv").display().to_string());
    rig.click("Export");
    let csv = fs::read_to_string(rig.path("out.csv")).unwrap();
    let rows: Vec<Vec<&str>> = csv.lines().map(|line| line.split(',').collect()).collect();
    assert_eq!(rows[0][..6], ["onset_s", "duration_s", "stage", "source", "confidence", "artifact"]);
    assert_eq!((rows.len(), &rows[11][..4]), (451, &["40", "4", "REM", "technician"][..]));
    assert_eq!((rows[14][3], rows[14][5], rows[15][5]), ("model", "1", "0"));
}

#[test]
fn a_correction_reaches_the_disk_while_the_window_stays_open() {
    let mut rig = Rig::with_recording(0.1);
    rig.press(&[Key::R]);
    rig.await_save();
    let (document, data) = (rig.document(), rig.app().state.view_context().data);
    let work =
        dormouse_formats::read_work(&document.path, &document.scored.recording, None, data).unwrap().unwrap();
    assert_eq!(work.scoring.label(Epoch(0)), Some(Rem));
}

#[test]
fn a_range_is_selected_by_keys_or_by_dragging_and_is_one_undo_step() {
    let mut rig = Rig::with_recording(0.1);
    rig.press_with(Modifiers::SHIFT, &[Key::ArrowRight, Key::ArrowRight]);
    rig.press(&[Key::N]);
    assert_eq!(rig.labels(0..4), [Some(Nrem), Some(Nrem), Some(Nrem), None]);

    // Seven epochs are on screen, with the fourth of the recording in the middle.
    let traces = rig.window.get_by_label("Traces").rect();
    let middle_of = |slot: f32| pos2(traces.left() + traces.width() * (slot + 0.5) / 7.0, traces.center().y);
    rig.window.hover_at(middle_of(6.0));
    rig.window.drag_at(middle_of(6.0));
    rig.window.hover_at(middle_of(5.0));
    rig.window.drop_at(middle_of(5.0));
    rig.press(&[Key::R]);
    assert_eq!(rig.labels(4..8), [None, Some(Rem), Some(Rem), None]);
    rig.press_with(Modifiers::COMMAND, &[Key::Z]);
    assert_eq!(rig.labels(2..7), [Some(Nrem), None, None, None, None]);
}

#[test]
fn a_click_on_the_whole_recording_takes_every_scale_there() {
    let mut rig = Rig::with_recording(2.0);
    let whole = rig.window.get_by_label("Whole recording").rect();
    let place = whole.lerp_inside(egui::vec2(0.75, 0.5));
    rig.window.hover_at(place);
    rig.window.drag_at(place);
    rig.window.drop_at(place);
    rig.settle();
    assert!(rig.document().cursor.at.0.abs_diff(1350) <= 1);
    for scale in [Scale::Context, Scale::Traces] {
        let span = rig.document().viewport.span(scale);
        assert!((span.start_s.midpoint(span.end_s) - 5400.0).abs() < 8.0, "{scale:?}");
    }
}

#[test]
fn channel_settings_and_notes_are_restored() {
    let mut rig = Rig::with_recording(0.1);
    rig.click("Cerebellar EEG");
    rig.click("Options of EMG");
    rig.click("50 Hz");
    rig.click("Move up");
    rig.press(&[Key::ArrowUp, Key::Minus, Key::T]);
    rig.fill("Note", "wake nurse");
    rig.press(&[Key::Enter]);
    let path = rig.document().path.clone();

    rig.restart();
    rig.open(&path);
    let document = rig.document();
    let shown: Vec<_> = document
        .tracks
        .iter()
        .map(|track| (&*track.display.name, track.display.hidden, track.display.notch_hz))
        .collect();
    assert_eq!(shown[1..3], [("EMG", false, Some(50.0)), ("Cerebellar EEG", true, None)]);
    assert_eq!(
        (document.tracks[0].display.gain, document.viewport.span(Scale::Traces).length_s()),
        (1.25, 36.0)
    );
    assert_eq!(document.scored.scoring.notes()[0].text, "wake nurse");
    assert_eq!(document.summary.labelled(), 0, "typing must not score");
}

#[test]
fn scoring_keys_do_nothing_where_the_epoch_cannot_be_seen() {
    let mut rig = Rig::with_recording(0.1);
    rig.click("Models");
    rig.press(&[Key::W]);
    rig.click("Score");
    rig.press(&[Key::Questionmark]);
    assert!(rig.shows("Next doubtful stretch"));
    rig.press(&[Key::W, Key::Escape]);
    assert_eq!(rig.document().summary.labelled(), 0);
}

#[test]
fn changing_the_epoch_length_carries_the_labels_over() {
    let mut rig = Rig::with_recording(0.1);
    rig.press(&[Key::R; 5]);
    rig.click("Roles and epochs…");
    rig.click("10 s");
    rig.click("Apply");
    assert_eq!(rig.labels(0..3), [Some(Rem), Some(Rem), None]);
}
