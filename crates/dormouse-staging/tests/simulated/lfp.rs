//! Deep-brain LFP, on made-up electrodes in which one contact carries the stage.

use std::f32::consts::TAU;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use dormouse_core::Stage::{self, N1, N2, N2N3, N3, Rem, Wake};
use dormouse_core::{
    Assignment, Body, Channel, EpochGrid, EpochLength, MemorySamples, Progress, Recording, Role,
    ScoredRecording, Scoring, Setup, Species,
};
use dormouse_staging::{Attention, LearnerKind, Library, RecipeKind, Split, Training, train};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::{Mouse, auto_score, dataset, evaluated, stages, stored_model, training};

const RATE_HZ: usize = 250;
const EPOCH_S: usize = 10;
const EPOCHS: usize = 150;
const RHYTHMS: [(Stage, f32); 5] = [(Wake, 22.0), (N1, 9.0), (N2, 3.0), (N3, 3.0), (Rem, 15.0)];

/// The `carrier` has its stage's rhythm. The others have one at random: the very same ones if they are `decoys`.
pub(super) fn patient(seed: u64, contacts: usize, carrier: usize, decoys: bool) -> Mouse {
    let mut random = ChaCha8Rng::seed_from_u64(seed);
    let truth: Vec<(Stage, f32)> =
        (0..EPOCHS).map(|epoch| RHYTHMS[(epoch / 5 + seed as usize) % 5]).collect();
    let mut signal = |contact: usize| -> Vec<f32> {
        let (gain, mut drift, mut samples) = (random.random_range(1e-6..1e-4), 0.0, Vec::new());
        for (_, own_hz) in &truth {
            let other_hz =
                if decoys { RHYTHMS[random.random_range(0..5)].1 } else { random.random_range(30.0..45.0) };
            let (hz, size) =
                (if contact == carrier { *own_hz } else { other_hz }, random.random_range(1.0..3.0));
            for index in 0..EPOCH_S * RATE_HZ {
                drift = 0.95 * drift + random.random_range(-0.5..0.5_f32);
                samples.push(gain * (drift + size * (TAU * hz * index as f32 / RATE_HZ as f32).sin()));
            }
        }
        samples
    };
    let signals: Vec<Vec<f32>> = (0..contacts).map(&mut signal).collect();
    let label = |contact: usize| format!("STN {contact}");
    let channel = |contact| Channel {
        label: label(contact),
        unit: "V".into(),
        rate_hz: RATE_HZ as f64,
        stored_samples: signals[0].len() as u64,
        limits: None,
        usable: true,
    };
    let body = Body::Signals(Arc::new(MemorySamples(Vec::new())));
    let mut recording = Recording::new(
        format!("patient {seed}"),
        (EPOCHS * EPOCH_S) as f64,
        (0..contacts).map(channel).collect(),
        body,
    );
    recording.simulated = true;
    let epoch_length = EpochLength::chosen(EPOCH_S as f64).unwrap();
    let assignments = (0..contacts).map(|contact| Assignment::new(Role::Lfp, label(contact))).collect();
    let setup = Setup { species: Species::Human, epoch_length, assignments, animal: None, age_years: None };
    let scored = ScoredRecording {
        recording: Arc::new(recording),
        setup,
        scoring: Scoring::unscored(EpochGrid { length: epoch_length, count: EPOCHS }),
    };
    Mouse { scored, signals, truth: Vec::new() }.staged(truth.into_iter().map(|(stage, _)| stage).collect())
}

fn share_right(patient: &Mouse, model: &dormouse_staging::Model) -> f64 {
    let found = stages(&auto_score(&patient.measured(), model).unwrap());
    found.iter().zip(&patient.truth).filter(|(found, truth)| **found == truth.among(&[N2N3])).count() as f64
        / EPOCHS as f64
}

/// Each recording's contact with the most weight, if that is more than half.
fn favourites(attention: &Attention) -> Vec<&str> {
    attention
        .recordings
        .iter()
        .filter_map(|(_, own)| Some(own.iter().find(|(_, share)| *share > 0.5)?.0.as_str()))
        .collect()
}

#[test]
fn attention_finds_each_patients_own_contact_among_any_number() {
    let patients = dataset(&[patient(1, 4, 0, false), patient(2, 3, 2, false), patient(3, 4, 1, false)]);
    let model = stored_model(&patients, &Training::default());
    assert_eq!((model.recipe(), model.stages()), (RecipeKind::Lfp, &[Wake, N1, N2N3, Rem][..]));
    let attention = model.card().attention.as_ref().unwrap();
    assert_eq!(favourites(attention), ["STN 0", "STN 2", "STN 1"], "{attention:?}");
    assert!(share_right(&patient(4, 6, 5, false), &model) > 0.9);

    let folder = tempfile::tempdir().unwrap();
    let library = Library::in_folder(folder.path().into());
    library.adopt(&model.named("deep", "")).unwrap();
    let mut night = Mouse::sampled(0.25, 1, &[Role::Eeg], 128, 30.0);
    night.scored.setup.species = Species::Human;
    let chosen =
        [patient(4, 1, 0, false), night].map(|own| library.current_for(&own.measured()).unwrap().title());
    assert_eq!(chosen, ["deep v1", "human v2"]);
}

#[test]
fn among_contacts_that_look_alike_attention_finds_the_one_that_follows_the_stages() {
    let patients = dataset(&[1, 2].map(|seed| patient(seed, 4, 2, true)));
    let mut training = training(RecipeKind::Lfp, LearnerKind::Attention);
    for (split, caution) in [(Split::Random, "flatters"), (Split::Chronological, "says nothing of new ones")]
    {
        training.split = split;
        let evaluation = evaluated(&patients, &training);
        assert_eq!(evaluation.overall.agreement.epochs(), 2 * EPOCHS / 10);
        assert!(
            evaluation.overall.agreement.accuracy() > Some(0.9),
            "{split}: {:?}",
            evaluation.overall.agreement
        );
        assert_eq!(favourites(evaluation.attention.as_ref().unwrap()), ["STN 2"; 2]);
        assert!(evaluation.cautions.iter().any(|own| own.contains(caution)));
    }
    training.method.learner = Some(LearnerKind::Svm);
    let benchmark = evaluated(&patients, &training);
    assert!(benchmark.overall.agreement.accuracy() > Some(0.8) && benchmark.attention.is_none());
}

fn tiny_wavlm(layout: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../dormouse-neural/tests/wavlm").join(layout)
}

#[test]
fn a_model_through_wavlm_learns_and_needs_that_very_encoder() {
    let folder = tempfile::tempdir().unwrap();
    let fill = |layout: &str| {
        for file in ["config.json", "model.safetensors"] {
            std::fs::write(folder.path().join(file), std::fs::read(tiny_wavlm(layout).join(file)).unwrap())
                .unwrap();
        }
    };
    let (patients, unseen) =
        (dataset(&[1, 2].map(|seed| patient(seed, 1, 0, false))), patient(3, 1, 0, false));
    let mut training = Training::default();
    (training.method.wavlm, training.split) = (Some(folder.path().into()), Split::Chronological);
    let refusal = train(&patients, &training, None, &Progress::default()).unwrap_err();
    assert!(refusal.to_string().contains("config.json cannot be read"), "{refusal}");

    fill("large");
    let model = stored_model(&patients, &training);
    assert_eq!(model.card().attention.as_ref().unwrap().layers.len(), 3);
    fill("base");
    let refusal = auto_score(&unseen.measured(), &model).unwrap_err().to_string();
    assert!(refusal.contains("it holds another WavLM"), "{refusal}");
    fill("large");
    assert!(share_right(&unseen, &model) > 0.7, "{}", share_right(&unseen, &model));
}
