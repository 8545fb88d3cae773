//! The encoder against Python's `transformers`, on the tiny random models of `scripts/wavlm_reference.py`.
#![cfg(test)]

use std::fs;
use std::path::{Path, PathBuf};

use dormouse_learn::Table;
use dormouse_neural::WavLm;

#[derive(serde::Deserialize)]
struct Case {
    clips: Vec<Vec<f32>>,
    states: Vec<Vec<f32>>,
}

fn fixture(layout: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/wavlm").join(layout)
}

#[test]
fn hidden_states_match_transformers_in_both_layouts() {
    for layout in ["base", "large"] {
        let encoder = WavLm::load(&fixture(layout)).unwrap();
        let cases: Vec<Case> =
            serde_json::from_slice(&fs::read(fixture(layout).join("expected.json")).unwrap()).unwrap();
        assert_eq!(cases.len(), 2, "one is longer than the positional kernel, and one shorter");
        for Case { clips, states } in cases {
            let ours = encoder.hidden_states(&Table::new(clips[0].len(), clips.concat())).unwrap();
            assert_eq!((ours.len(), ours.len()), (states.len(), encoder.layers()));
            for (layer, (ours, theirs)) in ours.iter().zip(states).enumerate() {
                assert_eq!(
                    (ours.values().len(), ours.height()),
                    (theirs.len(), clips.len() * encoder.frames(clips[0].len()))
                );
                let differences =
                    ours.values().iter().zip(theirs).map(|(ours, theirs)| (ours - theirs).abs());
                let worst = differences.max_by(f32::total_cmp).unwrap();
                println!("{layout}, layer {layer}: {worst:e}");
                assert!(worst < 1e-4, "{layout}, layer {layer}: {worst}");
            }
        }
    }
}

#[test]
fn a_missing_or_wrong_folder_is_named_with_its_fault() {
    let folder = tempfile::tempdir().unwrap();
    let refusal = |path: &Path, words: &str| {
        let message = WavLm::load(path).err().unwrap().to_string();
        assert!(message.contains(words) && message.contains(&*path.to_string_lossy()), "{message}");
    };
    refusal(&folder.path().join("nowhere"), "cannot be opened");
    refusal(folder.path(), "config.json cannot be read");
    refusal(&fixture("base/config.json"), "it is a file");

    let config = fs::read_to_string(fixture("base/config.json")).unwrap();
    let weights = fs::read(fixture("base/model.safetensors")).unwrap();
    fs::write(folder.path().join("config.json"), &config).unwrap();
    refusal(folder.path(), "no .safetensors file");
    fs::write(folder.path().join("model.safetensors"), &weights[..weights.len() / 2]).unwrap();
    refusal(folder.path(), "not wholly downloaded");
    fs::write(folder.path().join("model.safetensors"), weights).unwrap();
    for (from, to, words) in [
        ("\"wavlm\"", "\"bert\"", "\"bert\", not a WavLM"),
        ("\"num_attention_heads\": 2", "\"num_attention_heads\": 0", "do not fit together"),
        ("\"num_hidden_layers\": 2", "\"num_hidden_layers\": 3", "encoder.layers.2"),
        ("\"hidden_size\": 8", "\"hidden_size\": 16", "do not fit its config.json"),
    ] {
        fs::write(folder.path().join("config.json"), config.replace(from, to)).unwrap();
        refusal(folder.path(), words);
    }
}
