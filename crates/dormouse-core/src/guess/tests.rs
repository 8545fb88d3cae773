use std::sync::Arc;

use crate::Species::{Human, Mouse};
use crate::{Body, Channel, MemorySamples, Recording, Setup, Species};

fn recording(labels: &str, samples: Vec<Vec<f32>>) -> Recording {
    let channel = |label: &str| Channel {
        label: label.to_owned(),
        unit: "uV".to_owned(),
        rate_hz: 200.0,
        stored_samples: 12_000,
        limits: None,
        usable: true,
    };
    Recording::new(
        "test",
        60.0,
        labels.split(", ").map(channel).collect(),
        Body::Signals(Arc::new(MemorySamples(samples))),
    )
}

fn describe(setup: &Setup) -> String {
    let roles: Vec<String> =
        setup.assignments.iter().map(|each| format!("{}={}", each.role.key(), each.label)).collect();
    format!(
        "{}{}",
        setup.animal.as_ref().map(|name| format!("{name}: ")).unwrap_or_default(),
        roles.join(", ")
    )
}

fn guessed(labels: &str, species: Species) -> Vec<String> {
    Setup::guess_animals(&recording(labels, Vec::new()), species).iter().map(describe).collect()
}

#[test]
fn labels_of_mouse_labs() {
    for (labels, roles) in [
        ("EEG1, EEG2, EMG", "eeg=EEG1, eeg2=EEG2, emg=EMG"),
        ("EEG EEG1A-B, EEG EEG2A-B, EMG EMG", "eeg=EEG EEG1A-B, eeg2=EEG EEG2A-B, emg=EMG EMG"),
        ("nuchal, FFC, parietal, Cb", "eeg=FFC, eeg2=parietal, cerebellar=Cb, emg=nuchal"),
        (
            "EEG Cerebellum, ECoG, NeckEMG, Eye sensor",
            "eeg=ECoG, cerebellar=EEG Cerebellum, emg=NeckEMG, eye=Eye sensor",
        ),
        ("Rat EEG, LFP CA1, dHPC, Temp, TTL", "eeg=Rat EEG, trigger=TTL, lfp=LFP CA1, lfp=dHPC, other=Temp"),
        ("EEG1, EEG2, EMG1, EMG2", "eeg=EEG1, eeg2=EEG2, emg=EMG1, other=EMG2"),
        ("eeg2, eeg, eye", "eeg=eeg, eeg2=eeg2, eye=eye"),
        ("Channel1, Channel2", ""),
    ] {
        assert_eq!(guessed(labels, Mouse), [roles]);
    }
}

#[test]
fn labels_of_clinics() {
    for (labels, roles) in [
        (
            "F4-M1, C3-M2, C4-M1, O2-M1, E1-M2, E2-M1, Leg EMG, Chin1-Chin2, ECG, Airflow",
            "eeg=C4-M1, eeg2=O2-M1, emg=Chin1-Chin2, eye=E1-M2, other=E2-M1, other=Leg EMG, other=ECG, other=Airflow",
        ),
        (
            "EEG Fpz-Cz, EEG Pz-Oz, EOG horizontal, Resp oro-nasal, EMG submental, Event marker",
            "eeg=EEG Fpz-Cz, eeg2=EEG Pz-Oz, emg=EMG submental, eye=EOG horizontal, other=Resp oro-nasal",
        ),
        ("LOC, ROC, C3A2, EMG, SpO2", "eeg=C3A2, emg=EMG, eye=LOC, other=ROC, other=SpO2"),
    ] {
        assert_eq!(guessed(labels, Human), [roles]);
        assert_eq!(Species::guess(&recording(labels, Vec::new())), Some(Human));
    }
    assert_eq!(Species::guess(&recording("EEG, EMG", Vec::new())), None);
}

#[test]
fn the_best_channel_of_each_kind_gets_the_role() {
    for (labels, species, roles) in [
        (
            "1, 1-2, 1-F, C3, C3-M2, C4, C4-M1, E1, E1-M2, O2, O2-M1",
            Human,
            "eeg=C4-M1, eeg2=O2-M1, emg=1-2, eye=E1-M2",
        ),
        (
            "Fp2-F4, C4-P4, P4-O2, C4-A1, ROC-LOC, EMG1-EMG2",
            Human,
            "eeg=C4-A1, eeg2=P4-O2, emg=EMG1-EMG2, eye=ROC-LOC",
        ),
        ("EEG A1, EEG O1, EEG F3-A2, EEG C3-A2", Human, "eeg=EEG C3-A2, eeg2=EEG F3-A2"),
        ("C3-M2, EMG LAT, EMG RAT, EMG", Human, "eeg=C3-M2, emg=EMG"),
        ("EMG Bein li, Kinn 1, Kinn 1-2, C3:A2", Human, "eeg=C3:A2, emg=Kinn 1-2"),
        ("EEG Fro-Cer, EEG Occ-Cer, EMG", Mouse, "eeg=EEG Fro-Cer, eeg2=EEG Occ-Cer, emg=EMG"),
        ("EEG (ref Cb), Cb-Fro, EMG-Cb", Mouse, "eeg=EEG (ref Cb), cerebellar=Cb-Fro, emg=EMG-Cb"),
        ("EMG rms, EEG delta, EEG theta, EEG, EMG", Mouse, "eeg=EEG, emg=EMG"),
        ("EEG, EMG, EEG filtered, EMG envelope", Mouse, "eeg=EEG, emg=EMG"),
        ("Rat EEG, Rat EMG rms", Mouse, "eeg=Rat EEG, emg=Rat EMG rms"),
    ] {
        let scored: Vec<String> =
            guessed(labels, species).iter().map(|all| all.split(", other=").take(1).collect()).collect();
        assert_eq!(scored, [roles]);
    }
}

#[test]
fn each_animal_of_a_file_gets_its_own_channels() {
    for (labels, animals) in [
        ("EEG1, EMG1, EEG2, EMG2", ["1: eeg=EEG1, emg=EMG1", "2: eeg=EEG2, emg=EMG2"]),
        ("M7 EEG, M9 EEG, M7 EMG, M9 EMG", ["M7: eeg=M7 EEG, emg=M7 EMG", "M9: eeg=M9 EEG, emg=M9 EMG"]),
        (
            "CB1 EEG, CB1 EMG, WT1 EEG, WT1 EMG",
            ["CB1: eeg=CB1 EEG, emg=CB1 EMG", "WT1: eeg=WT1 EEG, emg=WT1 EMG"],
        ),
        ("EEG, EMG, EEG (2), EMG (2)", ["1: eeg=EEG, emg=EMG", "2: eeg=EEG (2), emg=EMG (2)"]),
        (
            "EEG1_A, EEG2_A, EMG_A, EEG1_B, EEG2_B, EMG_B",
            ["A: eeg=EEG1_A, eeg2=EEG2_A, emg=EMG_A", "B: eeg=EEG1_B, eeg2=EEG2_B, emg=EMG_B"],
        ),
        (
            "EEG1, EEG2, EMG1, EEG3, EEG4, EMG2",
            ["1: eeg=EEG1, eeg2=EEG2, emg=EMG1", "2: eeg=EEG3, eeg2=EEG4, emg=EMG2"],
        ),
    ] {
        assert_eq!(guessed(labels, Mouse), animals);
    }
}

#[test]
fn nameless_channels_are_told_apart_by_their_spectra() {
    let mut state = 1_u32;
    let mut noise = move || {
        state = state.wrapping_mul(1_664_525).wrapping_add(1_013_904_223);
        (state >> 8) as f32 / (1 << 24) as f32 - 0.5
    };
    let white: Vec<f32> = (0..12_000).map(|_| noise()).collect();
    let falling = (0..12_000).scan(0.0, |level, _| {
        *level = 0.95 * *level + noise();
        Some(*level)
    });
    let samples = vec![white.clone(), vec![0.0; 12_000], falling.collect()];
    let setup = Setup::suggest(&recording("Ch1, Ch2, Ch3", samples), Mouse).unwrap();
    assert_eq!(describe(&setup), "eeg=Ch3, emg=Ch1");
    assert_eq!(Setup::suggest(&recording("Ch1", vec![white]), Mouse), None);
}
