use dormouse_analysis::{Phase, Protocol};
use dormouse_core::{Annotation, Edit, ScoredRecording, Setup, Species};
use dormouse_simulate::Simulation;

use super::{Lab, assert_noted, assert_value, find, report_on};

fn hypnogram(stages: &str) -> ScoredRecording {
    let lab = Lab::new();
    lab.load(lab.table("night.csv", &["eeg:0.5-4", "eeg:4-8"], stages, |epoch, _, _| 1.0 + epoch as f64))
}

#[test]
fn bouts_transitions_and_latencies() {
    let report = report_on(&hypnogram("?WWNNNRWNANNRRWW"), &Protocol::default());
    for (keys, expected) in [
        (["NREM", "Time"], 3.0),
        (["NREM", "Share"], 100.0 * 6.0 / 14.0),
        (["NREM", "Bouts"], 3.0),
        (["REM", "Mean bout"], 45.0),
        (["Wake", "Median bout"], 60.0),
    ] {
        assert_value(&report, "stages", &keys, "mean", expected);
    }
    assert_value(&report, "transitions", &["NREM", "REM", "Transitions"], "mean", 2.0);
    assert_value(&report, "transitions", &["REM", "NREM", "Share"], "mean", 0.0);
    assert_value(&report, "bout_lengths", &["REM", "60 to under 120 s"], "mean", 50.0);
    assert_value(&report, "sleep_summary", &["Sleep latency"], "mean", 1.0);
    assert_value(&report, "sleep_summary", &["REM latency"], "mean", 1.5);
    assert_noted(&report, &["want of a start time"]);
}

#[test]
fn time_is_divided_at_lights_off_and_on_the_zeitgeber_hour() {
    let scored = hypnogram(&("N".repeat(80) + &"W".repeat(40)));
    let mut protocol = Protocol::default();
    (protocol.assumed_start_s, protocol.phase) = (Some(18.5 * 3600.0), Some(Phase::Dark));
    let report = report_on(&scored, &protocol);
    assert_value(&report, "stages", &["Light", "NREM", "Time"], "mean", 30.0);
    assert_value(&report, "stages", &["Dark", "NREM", "Time"], "mean", 10.0);
    assert_value(&report, "stages", &["Dark", "NREM", "Bouts"], "mean", 0.0);
    assert_value(&report, "hourly", &["12", "Wake", "Share"], "mean", 200.0 / 3.0);
    assert_value(&report, "nrem_delta", &["11"], "mean", 100.0 * 30.5 / 40.5);
    assert_value(&report, "bands", &["NREM", "Delta 0.5–4 Hz"], "mean", 70.5);

    (protocol.from_h, protocol.to_h, protocol.phase) = (0.25, Some(0.75), None);
    let report = report_on(&scored, &protocol);
    assert_value(&report, "stages", &["Whole", "Wake", "Time"], "mean", 5.0);
    assert_value(&report, "bands", &["NREM", "Delta 0.5–4 Hz"], "n", 50.0);
}

#[test]
fn a_night_is_summed_up_between_its_lights() {
    let mut scored = hypnogram("22WWWW12233WW2RRWW22");
    assert_value(&report_on(&scored, &Protocol::default()), "sleep_summary", &["Time in bed"], "mean", 10.0);

    let note = |onset_s, text: &str| Annotation { onset_s, duration_s: 0.0, text: text.to_owned() };
    scored.scoring.apply(Edit::Notes(vec![note(90.0, "LIGHTS OFF"), note(510.0, "Lights on")]));
    let report = report_on(&scored, &Protocol::default());
    for (measure, expected) in [
        ("Time in bed", 7.0),
        ("Total sleep time", 4.0),
        ("Sleep efficiency", 400.0 / 7.0),
        ("Sleep latency", 1.5),
        ("REM latency", 4.0),
        ("WASO", 1.5),
        ("N2 share of sleep", 37.5),
    ] {
        assert_value(&report, "sleep_summary", &[measure], "mean", expected);
    }
}

#[test]
fn simulated_eyes_move_in_rem_and_not_in_nrem() {
    let mouse = Simulation::new(1.0, 2).run().unwrap();
    let setup = Setup { assignments: mouse.assignments(), ..Setup::guess(mouse.recording(), Species::Mouse) };
    let scoring = mouse.scoring(setup.epoch_length);
    let report = report_on(
        &ScoredRecording { recording: mouse.recording().clone(), setup, scoring },
        &Protocol::default(),
    );
    let rate = |stage| find(&report, "eye_movements", &[stage], "mean").unwrap();
    // The simulator makes about 45 a minute in REM, and in NREM only those that spill over a transition.
    assert!((30.0..60.0).contains(&rate("REM")) && rate("NREM") < 2.0, "{} {}", rate("REM"), rate("NREM"));
    assert!(report.figures().all(|figure| figure.title.ends_with("(simulated data)")));
    assert!((7.0..8.2).contains(&find(&report, "bands", &["EEG", "REM", "Theta peak"], "mean").unwrap()));
}
