//! Reading values off the traces, and how they are drawn.

use dormouse_core::{Progress, Recording, Stage};
use egui::{Key, Modifiers, PointerButton};

use crate::document::Scale;
use crate::testing::Rig;

/// Two minutes of an EEG that is a wave of 7 Hz and ±0.1 mV.
fn with_wave() -> Rig {
    let mut rig = Rig::new();
    let value = |index: u32| 0.1 * (std::f64::consts::TAU * 7.0 * f64::from(index) / 256.0).sin();
    let rows: String =
        (0..120 * 256).map(|index| format!("{},{:.5}\n", f64::from(index) / 256.0, value(index))).collect();
    std::fs::write(rig.path("wave.csv"), format!("time_s,EEG (mV)\n{rows}")).unwrap();
    let recording: Recording = dormouse_formats::open_recording(&rig.path("wave.csv")).unwrap();
    for name in ["a.edf", "z.edf"] {
        dormouse_formats::write_edf(&rig.path(name), &recording, &Progress::default()).unwrap();
    }
    std::fs::remove_file(rig.path("wave.csv")).unwrap();
    rig.open(&rig.path("a.edf"));
    rig.click("Open");
    rig
}

#[test]
fn the_pointer_reads_a_sample_and_a_drag_measures_a_stretch_without_selecting() {
    let mut rig = with_wave();
    let (from, to) = (rig.point("Traces", 0.25, 0.5), rig.point("Traces", 0.5, 0.5));
    rig.drag(PointerButton::Primary, Modifiers::COMMAND, to, from);
    assert!(
        rig.shows("7.000 s") && rig.shows("7.0 Hz") && rig.shows("200 µV"),
        "{:?}",
        rig.document().measurement().map(|own| (own.1, own.2.peak_to_peak))
    );
    assert_eq!(rig.document().cursor.selection(), (0..1).into());
    // A quarter of a wave after the seventh second.
    rig.window.hover_at(rig.point("Traces", (7.0 + 9.2 / 256.0) / 28.0, 0.5));
    rig.settle();
    assert!(rig.shows(":07.035   99.") || rig.shows(":07.035   100"));
    rig.press(&[Key::Escape]);
    assert!(!rig.shows("Peak to peak"));
}

#[test]
fn a_right_click_scores_and_sets_a_scale_and_filter_that_the_next_file_takes_over() {
    let mut rig = with_wave();
    let point = rig.point("Traces", 0.5, 0.5);
    rig.drag(PointerButton::Secondary, Modifiers::NONE, point, point);
    rig.click("REM");
    assert_eq!(rig.labels(3..4), [Some(Stage::Rem)]);
    rig.drag(PointerButton::Secondary, Modifiers::NONE, point, point);
    for label in ["Scale and filters of EEG", "200", "50 Hz"] {
        rig.click(label);
    }
    rig.restart();
    rig.open(&rig.path("z.edf"));
    let track = &rig.document().tracks[0];
    assert_eq!(track.fixed_microvolts, Some(200));
    assert!(track.filters().ends_with("Hz, notch 50 Hz"), "{}", track.filters());
}

#[test]
fn the_traces_are_full_at_both_ends_and_a_short_recording_has_one_hypnogram() {
    let mut rig = with_wave();
    assert_eq!(rig.document().viewport.span(Scale::Traces).start_s, 0.0);
    rig.press(&[Key::End]);
    assert_eq!(rig.document().viewport.span(Scale::Traces).end_s, 120.0);
    assert!(!rig.shows("Whole recording"));
    rig.press_with(Modifiers::SHIFT, &[Key::ArrowUp]);
    assert!(rig.shows("Whole recording"));
}
