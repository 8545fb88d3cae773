//! Seeded properties: what is written reads back the same, and no damage panics or hangs a reader.

use std::fs;
use std::path::Path;

use dormouse_core::{Body, Progress, Scoring};
use dormouse_formats::{
    Blanks, Column, ColumnRole, Export, ExportFormat, Layout, OpenOptions, TimeUnit, is_scores,
    open_recording_with, read_annotations, read_cohort, read_scores,
};
use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::support::{Folder, RawEdf, RawSignal, codes, fixture, letters, samples, scoring};

/// The letters of the stages and flags that a format can hold.
fn alphabet(format: ExportFormat, is_human: bool) -> &'static [u8] {
    use ExportFormat::{AccuSleePy, Bouts, Luna, Sirenia, Visbrain};
    match (format, is_human) {
        (Sirenia, _) => b"WNRwnr.",
        (AccuSleePy, _) | (Luna, false) => b"WNR.",
        (Luna, true) => b"W123R.",
        (Visbrain, true) => b"123A",
        (Visbrain, false) => b"WNRwnr.",
        (Bouts, _) => b"WN123RCA.",
        _ => b"WN123RCwnrcA.",
    }
}

fn random_scoring(random: &mut ChaCha8Rng, alphabet: &[u8]) -> Scoring {
    let mut stages = char::from(alphabet[0]).to_string();
    for _ in 0..random.random_range(0..40) {
        stages.extend(std::iter::repeat_n(
            char::from(*alphabet.choose(random).unwrap()),
            random.random_range(1..6),
        ));
    }
    scoring(*[2.0, 2.5, 2.56, 4.0, 10.0, 30.0].choose(random).unwrap(), &stages)
}

#[test]
fn every_format_reads_back_what_was_written() {
    let (folder, mut random) = (Folder::new(), ChaCha8Rng::seed_from_u64(1));
    let edf =
        RawEdf { records: 3, record_s: "30", signals: vec![RawSignal::new(b"EEG", 1)], ..RawEdf::default() };
    let recording = folder.write("mouse.edf", edf.bytes());
    for &format in ExportFormat::ALL {
        for round in 0..40 {
            let scoring = random_scoring(&mut random, alphabet(format, round % 2 == 0));
            let path = folder.path(&format.file_name(&recording, None));
            let mut export = Export::new(&scoring, format);
            export.recording = Some(&recording);
            export.start = (round % 3 > 0).then(|| "2024-02-29T23:58:01".parse().unwrap());
            export.write(&path, &Progress::default()).unwrap();
            let read = read_scores(&path, None, Some(scoring.grid().length), &codes(""))
                .unwrap_or_else(|error| panic!("{format}, round {round}: {error}"));
            assert_eq!(letters(&read.scoring), letters(&scoring), "{format}, round {round}");
            assert_eq!(read.scoring, scoring, "{format}, round {round}");
            if matches!(format, ExportFormat::Edf | ExportFormat::Sirenia) {
                assert_eq!(read.start, export.start, "{format}, round {round}");
            }
        }
    }
}

fn mutated(bytes: &[u8], within: usize, random: &mut ChaCha8Rng) -> Vec<u8> {
    const PIECES: [&[u8]; 16] = [
        b"0",
        b"-1",
        b"99999999",
        b"1e308",
        b"1e-9",
        b"nan",
        b" ",
        b"\0",
        b"\n",
        b"\"",
        b",",
        b"\t",
        b"\x14",
        b"\xFF\xFE",
        b":",
        "é".as_bytes(),
    ];
    let mut bytes = bytes.to_vec();
    for _ in 0..random.random_range(1..4) {
        let (at, piece) = (random.random_range(0..=within.min(bytes.len())), *PIECES.choose(random).unwrap());
        let end = |length: usize| (at + length).min(bytes.len());
        match random.random_range(0..10) {
            0 => bytes.truncate(at),
            1 => drop(bytes.drain(at..end(piece.len()))),
            2 | 3 => drop(bytes.splice(at..at, piece.iter().copied())),
            4 => drop(bytes.splice(at..end(1), [random.random()])),
            _ => drop(bytes.splice(at..end(piece.len()), piece.iter().copied())),
        }
    }
    bytes
}

/// Gives the file to every reader, and says whether any took it.
fn read_in_every_way(path: &Path, folder: &Folder) -> bool {
    let recording = open_recording_with(path, &OpenOptions { rate_hz: Some(100.0) });
    if let Some(recording) =
        recording.as_ref().ok().filter(|recording| matches!(recording.body, Body::Signals(_)))
    {
        (0..recording.channels.len())
            .for_each(|channel| assert_eq!(samples(recording, channel, 5..700).len(), 695));
    }
    let _ =
        (read_annotations(path, &Progress::default()), read_cohort(path, &folder.data()), is_scores(path));
    let scores = read_scores(path, None, Some(crate::support::grid(30.0, 0).length), &codes(""));
    for error in [recording.as_ref().err(), scores.as_ref().err()].into_iter().flatten() {
        assert!(error.to_string().contains("mutant"), "{error}");
    }
    recording.is_ok() || scores.is_ok()
}

#[test]
fn no_layout_that_a_user_gives_panics_the_reader() {
    let mut random = ChaCha8Rng::seed_from_u64(3);
    let tables: Vec<&str> =
        crate::scores::SAMPLES.map(|sample| sample.0).into_iter().chain(crate::layouts::BOUTS).collect();
    let mut taken = 0;
    for _ in 0..rounds() * 20 {
        let column = |_| {
            let mut column = Column::from(*ColumnRole::ALL.choose(&mut random).unwrap());
            column.unit = TimeUnit::ALL.get(random.random_range(0..2 * TimeUnit::ALL.len())).copied();
            column
        };
        let mut layout = Layout((0..3).map(column).collect());
        layout.0[random.random_range(0..3)] = ColumnRole::Stage.into();
        let mut options = codes("sirenia");
        options.layout = Some(layout);
        options.blanks =
            [Blanks::Unscored, Blanks::Ignored, Blanks::Repeat].get(random.random_range(0..6)).copied();
        let text = mutated(tables.choose(&mut random).unwrap().as_bytes(), 1500, &mut random);
        taken += usize::from(crate::support::read_text(text, Some(30.0), &options).is_ok());
    }
    assert!(taken > 0, "some layouts must fit, or the reader's depths go untested");
}

fn rounds() -> usize {
    std::env::var("DORMOUSE_MUTATIONS").map_or(80, |rounds| rounds.parse().unwrap())
}

#[test]
fn no_mutation_panics_or_hangs_a_reader() {
    let (folder, mut random) = (Folder::new(), ChaCha8Rng::seed_from_u64(2));
    let mut edf = RawEdf::stamped("EDF+D", &[0.5, 1.5, 7.0]);
    edf.annotations[0][0].extend(b"+1\x1530\x14Sleep stage W\x14\0+2\x153\x14Artifact flag\x14\0");
    let mut originals = vec![edf.bytes(), edf.bytes(), RawEdf { is_bdf: true, ..edf }.bytes()];
    originals.extend(
        ["together.mat", "mouse_EMG.mat", "version-1.dormouse.json"]
            .map(|name| fs::read(fixture(name)).unwrap()),
    );
    originals.extend(
        [crate::signals::TABLE, "recording,subject\na.edf,1\n", "EEG,EMG\n1,2\n3,4\n"].map(Vec::from),
    );
    originals.extend(crate::scores::SAMPLES.map(|sample| sample.0.into()));
    originals.extend(crate::samples::TIMED.map(Vec::from));
    originals.extend(crate::samples::labchart_and_struct());
    originals.extend(crate::layouts::BOUTS.map(Vec::from));
    let rounds = rounds();
    let mut taken = 0;
    for original in &originals {
        for _ in 0..rounds {
            taken += usize::from(read_in_every_way(
                &folder.write("mutant", mutated(original, 1500, &mut random)),
                &folder,
            ));
        }
    }
    assert!(
        taken > rounds,
        "the mutations must leave some files readable, or the readers' depths go untested"
    );
}
