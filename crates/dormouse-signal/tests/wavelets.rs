//! Wavelets against PyWavelets, and descriptors against AntroPy, NeuroKit2 and SciPy.
//! `scripts/wavelet_reference.py` writes the values.

use dormouse_signal::{Wavelet, complexities, statistics};
use serde_json::Value;

fn reference(name: &str) -> Value {
    serde_json::from_str::<Value>(include_str!("wavelets.json")).expect("valid JSON")[name].take()
}

fn numbers(name: &str) -> Vec<f32> {
    serde_json::from_value(reference(name)).expect("a list of numbers")
}

fn assert_close(ours: &[f32], theirs: &[f32], what: &str) {
    assert_eq!(ours.len(), theirs.len(), "{what}");
    for (index, (ours, theirs)) in ours.iter().zip(theirs).enumerate() {
        assert!(
            (ours - theirs).abs() <= 1e-5 * theirs.abs().max(1.0),
            "{what}[{index}]: {ours} against {theirs}"
        );
    }
}

#[test]
fn coefficients_match_wavedec() {
    let transforms: Vec<(String, Vec<Vec<f32>>)> = serde_json::from_value(reference("transforms")).unwrap();
    assert_eq!(transforms.len(), 7);
    for (name, theirs) in transforms {
        let ours = Wavelet::named(&name).unwrap().decompose(&numbers("samples"), theirs.len() - 1);
        assert!(ours.iter().map(Vec::len).eq(theirs.iter().map(Vec::len)), "{name}");
        assert_close(&ours.concat(), &theirs.concat(), &name);
    }
}

#[test]
fn descriptors_match_independent_libraries() {
    assert_close(&statistics(&numbers("samples")), &numbers("statistics"), "statistics");
    assert_close(&complexities(&numbers("samples")), &numbers("complexities"), "complexities");
}
