//! Filters and Welch against SciPy. `scripts/signal_reference.py` writes the values.

use dormouse_signal::{Average, Filter, Taper, Welch};

const RATE_HZ: f64 = 200.0;

fn reference(name: &str) -> Vec<f32> {
    let all: serde_json::Value = serde_json::from_str(include_str!("scipy.json")).expect("valid JSON");
    serde_json::from_value(all[name].clone()).expect("a list of numbers")
}

#[test]
fn filters_match_sosfiltfilt() {
    let none = || Filter::new(RATE_HZ);
    for (name, filter) in [
        ("high_pass", none().high_pass(0.5, 2)),
        ("low_pass", none().low_pass(30.0, 4)),
        ("notch", none().notch(50.0)),
        ("cascade", none().high_pass(0.5, 2).low_pass(30.0, 4).notch(50.0)),
    ] {
        let mut samples = reference("samples");
        filter.apply(&mut samples);
        for (index, (ours, theirs)) in samples.iter().zip(reference(name)).enumerate() {
            assert!((ours - theirs).abs() < 1e-4, "{name}[{index}]: {ours} against {theirs}");
        }
    }
}

#[test]
fn densities_match_welch() {
    for (name, segment, taper, average) in [
        ("welch_hann_200", 200, Taper::Hann, Average::Mean),
        ("welch_hann_125", 125, Taper::Hann, Average::Mean),
        ("welch_hamming_median_200", 200, Taper::Hamming, Average::Median),
    ] {
        let (mut welch, expected) = (Welch::new(RATE_HZ, segment, taper, average), reference(name));
        assert_eq!(welch.bins(), expected.len());
        let mut density = vec![0.0; welch.bins()];
        welch.density(&reference("samples"), &mut density);
        for (bin, (ours, theirs)) in density.iter().zip(expected).enumerate() {
            assert!((ours / theirs - 1.0).abs() < 1e-4, "{name}[{bin}]: {ours} against {theirs}");
        }
    }
}
