use std::f64::consts::TAU;
use std::sync::Arc;

use dormouse_analysis::{Protocol, psd};
use dormouse_core::{
    Body, Channel, Defect, Edit, Epoch, Label, Mark, MemorySamples, Prediction, Progress, Recording,
    ScoredRecording, Scoring, Setup, Species, Stage,
};

use super::{assert_noted, assert_value, find, report_on};

/// A 7 Hz sine in 4 s epochs, each with its stage, its amplitude and whether it is flagged.
fn sine(epochs: &[(Stage, f64, bool)]) -> ScoredRecording {
    let wave = |&(_, amplitude, _): &(_, f64, _)| {
        (0..400).map(move |i| (amplitude * (TAU * 0.07 * f64::from(i)).sin()) as f32)
    };
    let samples: Vec<f32> = epochs.iter().flat_map(wave).collect();
    let (label, unit, stored_samples) = ("EEG".to_owned(), "uV".to_owned(), samples.len() as u64);
    let channel = Channel { label, unit, rate_hz: 100.0, stored_samples, limits: None, usable: true };
    let body = Body::Signals(Arc::new(MemorySamples(vec![samples])));
    let recording = Recording::new("sine", 4.0 * epochs.len() as f64, vec![channel], body);
    let setup = Setup::guess(&recording, Species::Mouse);
    let marks =
        epochs.iter().map(|&(stage, _, artifact)| Mark { label: Some(Label::Technician(stage)), artifact });
    let scoring = Scoring::with_marks(setup.grid(&recording).expect("whole epochs"), marks.collect());
    ScoredRecording { recording: Arc::new(recording), setup, scoring }
}

#[test]
fn psd_is_the_mean_density_of_clean_epochs() {
    // Long enough to be read in several rounds.
    let epochs = [
        (Stage::Rem, 3.0, false),
        (Stage::Rem, 6.0, false),
        (Stage::Rem, 9.0, true),
        (Stage::Wake, f64::NAN, false),
    ];
    let (scored, mut protocol) = (sine(&epochs.repeat(1400)), Protocol::default());
    // Under a 2 s Hann window, a sine's power of a²/2 is spread over 0.75 Hz.
    for (keep_artifacts, density, count) in [(false, 15.0, 2800.0), (true, 28.0, 4200.0)] {
        protocol.keep_artifacts = keep_artifacts;
        let table = psd(&scored, &protocol, &Progress::default()).unwrap().table;
        assert_eq!(table.rows().len(), 101, "a row for each bin of REM, and none for the gaps");
        let peak = &table.rows()[14];
        assert_eq!((peak[2].number(), peak[5].number()), (7.0, count));
        assert!((peak[3].number() - density).abs() < 1e-4);
    }
}

#[test]
fn bands_hold_the_power_and_any_stage_is_analysed() {
    let own = Stage::named("cataplexy").unwrap();
    let epochs =
        [(Stage::Wake, 2.0), (Stage::Wake, 0.0), (Stage::Wake, 4.0), (own, 10.0), (own, 20.0), (own, 20.0)];
    let (scored, mut protocol) =
        (sine(&epochs.map(|(stage, size)| (stage, size, false))), Protocol::default());
    let report = report_on(&scored, &protocol);
    assert_value(&report, "bands", &["Wake", "Theta 6–9 Hz"], "mean", 5.0);
    assert_value(&report, "bands", &["Wake", "Theta 6–9 Hz"], "sem", 3.0);
    assert_value(&report, "bands", &["Cataplexy", "Theta peak"], "mean", 7.0);
    assert_value(&report, "stage_pairs", &["7", "Wake", "Cataplexy"], "n_second", 3.0);
    assert_noted(&report, &["flat or missing", "sine (1)"]);
    assert_noted(&report, &["no epochs of NREM"]);
    assert!(report.figures().next().unwrap().caption.contains("descriptive"));
    assert!(report.methods.contains("100% were reviewed by a person") && report.methods.contains("2 s Hann"));
    assert_eq!(find(&report, "spectra", &["REM"], "mean"), None);

    protocol.skip_transitions = true;
    assert_value(&report_on(&scored, &protocol), "bands", &["Cataplexy", "Theta 6–9 Hz"], "mean", 200.0);
}

#[test]
fn epochs_that_only_the_model_suspects_are_noted_and_left_out_on_request() {
    let mut scored = sine(&[2.0, 2.0, 10.0].map(|size| (Stage::Wake, size, false)));
    let mut prediction =
        Prediction::new("test".to_owned(), vec![Stage::Wake], vec![Some(0); 3], vec![1.0; 3]);
    prediction.defects.insert(Epoch(2), Defect::Clipping);
    scored.scoring.apply(Edit::Prediction(Some(Arc::new(prediction))));
    let mut protocol = Protocol::default();
    for (skip_suspect, power, fate) in [(false, 18.0, "kept"), (true, 2.0, "left out")] {
        protocol.skip_suspect = skip_suspect;
        let report = report_on(&scored, &protocol);
        assert_value(&report, "bands", &["Wake", "Theta 6–9 Hz"], "mean", power);
        assert_noted(&report, &["1 epoch", "suspect", fate]);
    }
}
