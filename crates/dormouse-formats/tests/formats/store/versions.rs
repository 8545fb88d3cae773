//! What a scoring file holds comes back, from the fixture of every version too.

use std::fs;
use std::sync::Arc;

use dormouse_core::{
    Annotation, Assignment, Defect, Detection, Edit, Epoch, EventKind, EventSource, Interval, Label,
    LeadDisplay, Mark, Prediction, Role, Search, Species, Stage, Verdict, VideoLink, VideoSync, Viewing,
};
use dormouse_formats::{RecordingState, SavedScoring, recording_state};

use super::{Lab, marked, work};
use crate::support::{fixture, prediction};

/// Work with something in every field. `tests/fixtures/version-1.dormouse.json` holds it.
fn full_work() -> SavedScoring {
    let mut work = work("..nC.....A");
    work.setup
        .assignments
        .push(Assignment { minus: Some("EEG".into()), ..Assignment::new(Role::Emg, "EMG") });
    let Edit::Prediction(Some(plain)) = prediction("WWNNNRRWWW") else { unreachable!() };
    let mut prediction = Prediction::clone(&plain);
    (prediction.learned_from, prediction.warnings) = (3, vec!["The EMG is flat.".into()]);
    prediction.defects.extend([
        (Epoch(1), Defect::Clipping),
        (Epoch(4), Defect::FlatLine),
        (Epoch(7), Defect::ExtremeAmplitude),
    ]);
    let correction = work.scoring.map_marks((5..7).into(), |_, _| Mark {
        label: Some(Label::Technician(Stage::Wake)),
        artifact: false,
    });
    let notes =
        Edit::Notes(vec![Annotation { onset_s: 1.5, duration_s: 2.0, text: "=注射 \"saline\"".into() }]);
    work.scoring.apply(Edit::Together(vec![Edit::Prediction(Some(Arc::new(prediction))), correction, notes]));
    let lead = LeadDisplay {
        name: "EEG".into(),
        gain: 1.5,
        hidden: true,
        high_pass_hz: Some(0.5),
        low_pass_hz: None,
        notch_hz: Some(50.0),
    };
    work.viewing =
        Viewing { position: Epoch(6), trace_span_s: Some(20.0), context_span_s: None, leads: vec![lead] };
    (work.scorer, work.done) = ("Zoë".into(), true);
    work
}

#[test]
fn everything_comes_back_and_opening_writes_nothing() {
    let lab = Lab::new();
    let mut opened = lab.open();
    assert!(opened.work.is_none() && fs::read_dir(lab.folder.path("drive")).unwrap().count() == 1);
    assert_eq!(recording_state(&lab.recording, None, &lab.folder.data()), RecordingState::Unscored);
    let saved = opened.store.save(&full_work()).unwrap();
    assert!(
        saved.path == lab.file()
            && saved.diverted.is_none()
            && saved.incoming.is_none()
            && saved.notices.is_empty()
    );
    let again = lab.open();
    assert_eq!((again.work, again.notices), (Some(full_work()), Vec::new()));
    let RecordingState::Scored(summary) = recording_state(&lab.recording, None, &lab.folder.data()) else {
        panic!()
    };
    assert_eq!((summary.scored, summary.labelled_share(), summary.done), (10, 0.5, true));
}

#[test]
fn version_1_opens_for_ever() {
    let lab = Lab::new();
    fs::copy(fixture("version-1.dormouse.json"), lab.file()).unwrap();
    let opened = lab.open();
    assert_eq!((opened.work, opened.notices), (Some(full_work()), Vec::new()));
}

/// With all that version 2 added. `tests/fixtures/version-2.dormouse.json` holds it.
fn work_with_events() -> SavedScoring {
    let (mut work, mut link) = (full_work(), VideoLink::default());
    work.setup.species = Species::Rat;
    work.setup.assignments.push(Assignment::new(Role::Trigger, "Laser"));
    let mut search = Search::of(EventKind::named("spindles").unwrap());
    (search.channel, search.settings) = (Some("EEG".into()), [("peak".into(), 3.25)].into());
    let spans =
        [[0.1, 1.3], [9.000001, 9.7], [20.0, 21.0]].map(|[from_s, to_s]| Interval::between(from_s, to_s));
    let detection = Edit::Detection(
        search.kind.clone(),
        Some(Arc::new(Detection::new(search, u64::MAX - 1, spans.into()))),
    );
    (link.path, link.camera, link.pulses) =
        (Some("videos/頂".into()), Some("cam1".into()), Some("TTL".into()));
    (link.sync, link.offset_s, link.rate_hz) = (Some(VideoSync::Pulses), -1.25, Some(29.9927));
    work.scoring.apply(Edit::Together(vec![
        detection,
        marked(9.0, EventSource::Detector, Verdict::Rejected),
        marked(12.3, EventSource::Technician, Verdict::Accepted),
        marked(30.0, EventSource::Imported, Verdict::Unreviewed),
        Edit::Video(link),
    ]));
    work
}

#[test]
fn version_2_opens_for_ever_and_is_written_only_when_it_is_needed() {
    let version = |lab: &Lab| {
        serde_json::from_slice::<serde_json::Value>(&fs::read(lab.file()).unwrap()).unwrap()["version"]
            .clone()
    };
    let (plain, lab) = (Lab::scored("WWWWWNNNNN"), Lab::new());
    lab.open().store.save(&work_with_events()).unwrap();
    assert_eq!((version(&plain), version(&lab)), (1.into(), 2.into()));
    assert_eq!(lab.open().work, Some(work_with_events()));
    fs::copy(fixture("version-2.dormouse.json"), lab.file()).unwrap();
    let opened = lab.open();
    assert_eq!((opened.work, opened.notices), (Some(work_with_events()), Vec::new()));
}
