use std::sync::Arc;

use dormouse_core::{Body, Channel, EventSource, MemorySamples, Recording, Verdict};
use egui::{Key, Modifiers};

use crate::command::Command;
use crate::document::Footage;
use crate::message::{EventWork, Message};
use crate::testing::Rig;

impl Rig {
    fn counting_onsets_s(&self) -> Vec<f64> {
        let events = &self.document().chosen_lane().unwrap().events;
        events.iter().filter(|event| event.counts()).map(|event| event.span.onset_s).collect()
    }

    fn find_slow_waves(&mut self) {
        self.press(&[Key::F]);
        self.click("Slow waves");
        self.click("Find");
    }
}

#[test]
fn keys_review_events_and_neither_a_new_search_nor_a_restart_undoes_that() {
    let mut rig = Rig::scored(0.3);
    rig.find_slow_waves();
    let found = rig.counting_onsets_s();
    rig.press(&[Key::E, Key::X, Key::Q]);
    rig.press_with(Modifiers::COMMAND, &[Key::ArrowLeft]);
    let resized = rig.document().selected_event().unwrap().clone();
    assert!(resized.span.onset_s < found[2] && resized.source == EventSource::Technician);
    rig.press(&[Key::Home, Key::I]);
    let reviewed = rig.counting_onsets_s();
    assert_eq!(reviewed, [&[1.5, found[1], resized.span.onset_s], &found[3..]].concat());

    rig.find_slow_waves();
    rig.await_save();
    rig.restart();
    rig.open(&rig.path("mouse.edf"));
    assert_eq!(rig.counting_onsets_s(), reviewed);
    let verdicts = rig.document().scored.scoring.events().entries().iter().map(|own| own.verdict);
    assert!(verdicts.eq([Verdict::Accepted, Verdict::Rejected, Verdict::Accepted, Verdict::Accepted]));

    rig.send(Command::ExportEvents);
    rig.click("Export");
    let table = std::fs::read_to_string(rig.path("mouse.events.csv")).unwrap();
    assert_eq!(table.matches(",slow-waves,").count(), reviewed.len());
}

#[test]
fn a_kind_of_ones_own_is_marked_over_the_selection_and_stays_begun_without_any() {
    let mut rig = Rig::with_recording(0.1);
    rig.press(&[Key::F]);
    rig.click("Your own");
    rig.fill("Name of the kind", "Seizures");
    rig.click("Begin marking");
    rig.press_with(Modifiers::SHIFT, &[Key::ArrowRight; 2]);
    rig.press(&[Key::I]);
    let event = rig.document().selected_event().unwrap();
    assert_eq!((event.kind.key(), event.span.duration_s), ("seizures", 12.0));
    rig.press_with(Modifiers::COMMAND, &[Key::Z]);
    rig.await_save();
    rig.restart();
    rig.open(&rig.path("mouse.edf"));
    let begun = rig.document().scored.scoring.events().kinds();
    assert!(rig.document().scored.scoring.events().entries().is_empty() && begun[0].key() == "seizures");
}

#[test]
fn changing_the_stages_marks_what_was_found_in_them_as_outdated() {
    let mut rig = Rig::scored(0.3);
    rig.find_slow_waves();
    assert!(!rig.shows("Find Slow waves again"));
    rig.press(&[Key::E, Key::W]);
    assert!(rig.shows("Find Slow waves again"));
}

#[test]
fn a_rare_pulse_fits_the_triggers_lane_and_outlasts_an_import() {
    let mut rig = Rig::new();
    let line = (0..120_000).map(|index| if (300..310).contains(&index) { 0.0 } else { 5.0 }).collect();
    let channel = Channel {
        label: "Laser".into(),
        unit: "V".into(),
        rate_hz: 20.0,
        stored_samples: 120_000,
        limits: None,
        usable: true,
    };
    let eeg = Channel { label: "EEG".into(), ..channel.clone() };
    let samples = MemorySamples(vec![(0..120_000).map(|index| (index % 7) as f32).collect(), line]);
    let recording = Recording::new("a", 6000.0, vec![eeg, channel], Body::Signals(Arc::new(samples)));
    dormouse_formats::write_edf(&rig.path("a.edf"), &recording, &Default::default()).unwrap();
    rig.open(&rig.path("a.edf"));
    rig.click("Open");
    let fit = rig.document().tracks[1].trace.as_ref().unwrap().fit().unwrap();
    assert!(fit.centre - fit.reach < 0.01 && fit.centre + fit.reach > 4.99, "{fit:?}");
    assert_eq!(rig.counting_onsets_s(), [15.0]);

    std::fs::write(rig.path("more.csv"), "onset,duration,kind\n400,10,Train\n").unwrap();
    rig.send(Message::Events(EventWork::Import(rig.path("more.csv"))));
    assert_eq!(rig.counting_onsets_s(), [15.0, 400.0]);
}

#[test]
fn without_a_clip_the_video_says_so_and_scoring_goes_on() {
    let mut rig = Rig::with_recording(0.1);
    rig.press(&[Key::V, Key::P, Key::W]);
    assert!(matches!(rig.document().video.footage, Footage::None) && rig.shows("No clip of this recording"));
    assert_eq!(rig.labels(0..1), [Some(dormouse_core::Stage::Wake)]);
}
