//! Detectors on simulated signals, into which events were put at known times.

use std::f64::consts::{PI, TAU};
use std::sync::Arc;

use dormouse_analysis::events::EventList;
use dormouse_analysis::{Around, Protocol};
use dormouse_core::{
    Annotation, Body, Channel, Detection, Edit, Event, EventKind, EventSource, Interval, Label, Mark,
    MemorySamples, Progress, Recording, ScoredRecording, Scoring, Search, Setup, Species, Stage, Verdict,
};
use rand::{RngExt, SeedableRng};

use super::{assert_value, find, report_on};

const SECONDS: f64 = 1200.0;

/// A label, a unit, and the value at each second.
type Signal<'a> = (&'a str, &'a str, &'a dyn Fn(f64) -> f64);

/// Each signal gets noise of `noise` in its unit. `stage` is asked for the onset of each epoch.
fn simulated(
    species: Species,
    rate_hz: f64,
    noise: f64,
    signals: &[Signal],
    stage: impl Fn(f64) -> Stage,
) -> ScoredRecording {
    let (mut random, stored_samples) =
        (rand_chacha::ChaCha8Rng::seed_from_u64(1), (SECONDS * rate_hz) as u64);
    let (mut channels, mut samples) = (Vec::new(), Vec::new());
    for &(label, unit, value) in signals {
        channels.push(Channel {
            label: label.into(),
            unit: unit.into(),
            rate_hz,
            stored_samples,
            limits: None,
            usable: true,
        });
        samples.push(
            (0..stored_samples)
                .map(|index| (value(index as f64 / rate_hz) + noise * random.random_range(-1.7..1.7)) as f32)
                .collect(),
        );
    }
    let recording =
        Recording::new("simulated", SECONDS, channels, Body::Signals(Arc::new(MemorySamples(samples))));
    let setup = Setup::guess(&recording, species);
    let grid = setup.grid(&recording).expect("whole epochs");
    let mark = |epoch| Mark { label: Some(Label::Technician(stage(grid.onset_s(epoch)))), artifact: false };
    let scoring = Scoring::with_marks(grid, grid.all().iter().map(mark).collect());
    ScoredRecording { recording: Arc::new(recording), setup, scoring }
}

fn search(kind: &str) -> Search {
    Search::of(EventKind::named(kind).expect("a name"))
}

fn try_list(search: &Search, scored: &ScoredRecording) -> Result<EventList, String> {
    EventList::of(search, scored, &[], &Progress::default()).map_err(|error| error.to_string())
}

fn list(kind: &str, scored: &ScoredRecording) -> EventList {
    try_list(&search(kind), scored).expect("a list")
}

fn onsets_s(list: &EventList) -> Vec<f64> {
    list.rows.iter().map(|row| row.event.span.onset_s).collect()
}

#[track_caller]
fn assert_measures(list: &EventList, name: &str, expected: f64, tolerance: f64) {
    for row in &list.rows {
        let value = row.measures.iter().find(|own| own.0 == name).expect("a column").1;
        assert!((value - expected).abs() <= tolerance, "{name} at {} s is {value}", row.event.span.onset_s);
    }
}

/// From 19 to 21 s of every 20, so that each lies on a border of epochs: 13 Hz, and 80 from peak to peak.
fn spindle(time_s: f64) -> f64 {
    let within_s = (time_s + 1.0) % 20.0;
    if within_s < 2.0 && time_s > 10.0 {
        40.0 * (PI * within_s / 2.0).sin().powi(2) * (TAU * 13.0 * time_s).sin()
    } else {
        0.0
    }
}

/// One wave of 1 s every 10 s, 160 from peak to peak, on a small rhythm.
fn slow_wave(time_s: f64) -> f64 {
    -(TAU * time_s).sin() * if (5.0..6.0).contains(&(time_s % 10.0)) { 80.0 } else { 8.0 }
}

fn first_half(asleep: Stage) -> impl Fn(f64) -> Stage {
    move |onset_s| if (0.0..610.0).contains(&onset_s) { asleep } else { Stage::Wake }
}

#[test]
fn spindles_are_found_in_sleep_at_any_rate_and_in_any_unit() {
    for (species, asleep, count) in [(Species::Mouse, Stage::Nrem, 30), (Species::Human, Stage::N2, 31)] {
        for (rate_hz, unit, per_microvolt) in [(128.0, "uV", 1.0), (1017.25, "mV", 1e-3), (50.0, "V", 1e-6)] {
            let eeg = |time_s| per_microvolt * (spindle(time_s) + 12.0 * (TAU * 0.9 * time_s).sin());
            let found = list(
                "spindles",
                &simulated(species, rate_hz, 3.0 * per_microvolt, &[("EEG", unit, &eeg)], first_half(asleep)),
            );
            assert_eq!(
                (found.rows.len(), &*found.rows[0].unit),
                (count, "µV"),
                "{species:?} at {rate_hz} Hz"
            );
            assert!(
                found.rows.iter().all(|row| ((row.event.span.middle_s() + 10.0) % 20.0 - 10.0).abs() < 0.3)
            );
            assert_measures(&found, "frequency_hz", 13.0, 0.3);
            assert_measures(&found, "amplitude", 80.0, 9.0);
        }
    }
}

#[test]
fn thresholds_in_microvolts_are_not_applied_to_a_signal_of_another_size() {
    let eeg = |time_s| 1e-6 * (spindle(time_s) + 12.0 * (TAU * 0.9 * time_s).sin());
    let (scored, mut search) = (
        simulated(Species::Human, 100.0, 3e-6, &[("EEG", "", &eeg)], first_half(Stage::N2)),
        search("spindles"),
    );
    assert!(try_list(&search, &scored).unwrap_err().contains("no person's EEG in µV"));
    search.settings.insert("microvolts".into(), 1e6);
    assert_eq!(try_list(&search, &scored).unwrap().rows.len(), 31);
    search.settings.insert("low_hz".into(), 19.0);
    assert!(try_list(&search, &scored).unwrap_err().contains("low_hz must be below high_hz"));
}

#[test]
fn slow_waves_are_counted_per_minute_of_the_signal_that_there_is() {
    for (species, asleep) in [(Species::Mouse, Stage::Nrem), (Species::Human, Stage::N3)] {
        let eeg = |time_s| if (120.0..240.0).contains(&time_s) { f64::NAN } else { slow_wave(time_s) };
        let scored = simulated(species, 250.0, 2.0, &[("EEG", "uV", &eeg)], |onset_s| {
            if onset_s < 600.0 { asleep } else { Stage::Wake }
        });
        let found = list("slow-waves", &scored);
        assert_eq!(found.rows.len(), 48, "{species:?}");
        assert!(onsets_s(&found).iter().all(|onset_s| (onset_s % 10.0 - 5.0).abs() < 0.2));
        assert_value(
            &report_on(&scored, &Protocol::default()),
            "events",
            &["slow-waves", asleep.name(), "Density"],
            "mean",
            6.0,
        );
    }
}

#[test]
fn what_a_person_decided_stands_over_the_detector() {
    let mut scored =
        simulated(Species::Mouse, 128.0, 3.0, &[("EEG", "uV", &spindle)], first_half(Stage::Nrem));
    let detected = list("spindles", &scored);
    let (kind, mut rejected) = (detected.kind.clone(), detected.rows[0].event.clone());
    rejected.verdict = Verdict::Rejected;
    let own = |from_s, to_s| {
        Event::new(kind.clone(), Interval::between(from_s, to_s), "EEG", EventSource::Technician)
    };
    let found = dormouse_analysis::events::Found::by(&search("spindles"), &scored, &[], &Progress::default())
        .unwrap();
    scored.scoring.apply(Edit::Detection(kind.clone(), Some(Arc::new(found.detection))));
    scored
        .scoring
        .apply(Edit::Events { removed: Vec::new(), added: vec![rejected, own(30.0, 31.0), own(39.9, 40.2)] });
    let reviewed = list("spindles", &scored);
    assert_eq!((&onsets_s(&reviewed)[..2], &reviewed.rows[2..]), (&[30.0, 39.9][..], &detected.rows[2..]));
}

#[test]
fn a_kind_that_was_begun_counts_as_zero_and_imported_events_are_named_as_such() {
    let mut scored = simulated(Species::Mouse, 64.0, 1.0, &[("EEG", "uV", &|_| 0.0)], |_| Stage::Nrem);
    let kind = search("Seizures").kind;
    scored.scoring.apply(Edit::Detection(
        kind.clone(),
        Some(Arc::new(Detection::new(search("seizures"), 0, Vec::new()))),
    ));
    assert_value(
        &report_on(&scored, &Protocol::default()),
        "events",
        &["seizures", "NREM", "Density"],
        "mean",
        0.0,
    );
    let added = vec![Event::new(kind, Interval::between(5.0, 9.0), "", EventSource::Imported)];
    scored.scoring.apply(Edit::Events { removed: Vec::new(), added });
    let report = report_on(&scored, &Protocol::default());
    assert_value(&report, "events", &["seizures", "NREM", "Density"], "mean", 3.0);
    assert!(report.methods.contains("includes 1 imported event"), "{}", report.methods);
}

#[test]
fn a_microarousal_has_nrem_on_both_sides_and_a_longest_duration() {
    let stage = |onset_s: f64| match onset_s as u32 {
        0..8 | 100..104 | 200..212 | 300..316 | 440..444 | 1196.. => Stage::Wake,
        400..440 => Stage::Rem,
        _ => Stage::Nrem,
    };
    let (scored, mut search) =
        (simulated(Species::Mouse, 64.0, 1.0, &[("EEG", "uV", &|_| 0.0)], stage), search("microarousals"));
    assert_eq!(onsets_s(&list("microarousals", &scored)), [100.0, 200.0]);
    assert_value(
        &report_on(&scored, &Protocol::default()),
        "events",
        &["microarousals", "NREM", "Density"],
        "mean",
        2.0 * 3600.0 / 1112.0,
    );
    search.settings.insert("longest_s".into(), 20.0);
    assert_eq!(onsets_s(&try_list(&search, &scored).unwrap()), [100.0, 200.0, 300.0]);
}

#[test]
fn an_eye_movement_on_a_border_counts_once() {
    let eye = |time_s: f64| {
        100.0
            * ((time_s + 20.02) % 80.0 / 0.04 - 1000.0).clamp(0.0, 1.0)
            * (1.0 - ((time_s + 20.02) % 80.0 - 45.0).max(0.0) / 35.0)
    };
    let scored =
        simulated(Species::Mouse, 250.0, 1.0, &[("EEG", "uV", &|_| 0.0), ("EOG", "uV", &eye)], |_| {
            Stage::Rem
        });
    let found = onsets_s(&list("eye-movements", &scored));
    assert!(
        found.len() == 15 && found.iter().all(|onset_s| (onset_s % 80.0 - 20.0).abs() < 0.1),
        "{found:?}"
    );
}

/// From 100 s on and every 200 s, 20 s of pulses of 10 ms at 20 Hz.
fn laser(time_s: f64) -> f64 {
    let step = (time_s * 1000.0).round() as u64;
    if (100_000..120_000).contains(&(step % 200_000)) && step % 50 < 10 { 5.0 } else { 0.0 }
}

#[test]
fn trains_come_from_a_line_of_either_sign_and_any_name_or_from_markers() {
    let expected = [100.0, 300.0, 500.0, 700.0, 900.0, 1100.0];
    let with = |line: Signal| {
        simulated(Species::Mouse, 1000.0, 0.01, &[("EEG", "uV", &spindle), line], |_| Stage::Nrem)
    };
    for line in [
        ("Laser", "V", &laser as &dyn Fn(f64) -> f64),
        ("Ch 4", "V", &laser),
        ("TTL", "V", &|time_s| 5.0 - laser(time_s)),
    ] {
        let found = list("trains", &with(line));
        assert_eq!(onsets_s(&found), expected, "{}", line.0);
        assert_measures(&found, "pulses", 400.0, 0.0);
        assert_measures(&found, "frequency_hz", 20.0, 1e-6);
        assert_measures(&found, "pulse_s", 0.01, 1e-6);
    }
    let shutter = |time_s: f64| if (100.0..130.0).contains(&(time_s % 200.0)) { 0.0 } else { 5.0 };
    assert_eq!(onsets_s(&list("trains", &with(("Laser", "V", &shutter)))), expected);
    assert!(
        list("trains", &with(("Wheel", "V", &laser))).remarks[0]
            .contains("\"Wheel\" are taken for the stimulus")
    );
    let two = simulated(
        Species::Mouse,
        100.0,
        0.01,
        &[("EEG", "uV", &spindle), ("Laser1", "V", &|_| 0.0), ("Laser2", "V", &shutter)],
        |_| Stage::Nrem,
    );
    assert!(list("trains", &two).remarks[0].contains("and not Laser2"));
    let unplugged = list("trains", &with(("Laser", "V", &|_| 0.0)));
    assert!(unplugged.rows.is_empty() && unplugged.remarks[0].contains("no pulses"));

    let marker = |onset_s: f64, text: &str| Annotation { onset_s, duration_s: 0.0, text: text.into() };
    let markers = expected
        .map(|onset_s| {
            [marker(onset_s, "Laser ON"), marker(onset_s + 20.0, "laser off"), marker(onset_s + 50.0, "Fed")]
        })
        .concat();
    let found =
        EventList::of(&search("trains"), &with(("EMG", "uV", &|_| 0.0)), &markers, &Progress::default())
            .unwrap();
    assert_eq!((onsets_s(&found), found.rows[5].event.span.duration_s), (expected.into(), 20.0));
}

#[test]
fn around_trains_the_stage_the_spectrum_and_the_photometry_change_at_the_onset() {
    let is_lit = |time_s: f64| (100.0..120.0).contains(&(time_s % 200.0));
    let eeg = |time_s: f64| (TAU * 8.0 * time_s).sin() * if is_lit(time_s) { 100.0 } else { 10.0 };
    let photometry = |time_s: f64| (time_s / 200.0).floor() + if is_lit(time_s) { 3.0 } else { 0.0 };
    // Every other train wakes it.
    let stage =
        |onset_s: f64| if is_lit(onset_s) && onset_s % 400.0 < 200.0 { Stage::Wake } else { Stage::Nrem };
    let scored = simulated(
        Species::Mouse,
        500.0,
        0.001,
        &[("EEG", "uV", &eeg), ("Laser", "V", &laser), ("dF/F", "%", &photometry)],
        stage,
    );
    let (mut protocol, mut around) = (Protocol::default(), Around::new(search("trains").kind));
    (around.before_s, around.after_s) = (Some(60.0), Some(90.0));
    protocol.around = Some(around);
    let report = report_on(&scored, &protocol);
    for (time_s, wake, change) in
        [("-0.5", 0.0, 0.0), ("0.5", 50.0, 3.0), ("19.5", 50.0, 3.0), ("20.5", 0.0, 0.0)]
    {
        assert_value(&report, "around_stages", &["Wake", time_s], "mean", wake);
        assert!(
            (find(&report, "around_channels", &["dF/F", "Change", time_s], "mean").unwrap() - change).abs()
                < 1e-3
        );
    }
    assert!((find(&report, "around_spectrogram", &["4.5", "8"], "mean").unwrap() - 20.0).abs() < 0.01);
}
