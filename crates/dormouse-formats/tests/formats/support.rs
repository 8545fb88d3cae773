//! Files and scorings to test with.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use dormouse_core::{
    Body, Channel, Edit, EpochGrid, EpochLength, Label, Mark, MemorySamples, Prediction, Recording, Scoring,
    Stage,
};
use dormouse_formats::{DataFolder, FileError, ImportOptions, Imported, read_scores};

/// A folder that goes away with the test.
pub(crate) struct Folder(tempfile::TempDir);

impl Folder {
    pub(crate) fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    pub(crate) fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub(crate) fn write(&self, name: &str, content: impl AsRef<[u8]>) -> PathBuf {
        let path = self.path(name);
        std::fs::create_dir_all(path.parent().unwrap()).unwrap();
        std::fs::write(&path, content).unwrap();
        path
    }

    pub(crate) fn data(&self) -> DataFolder {
        DataFolder::at(self.path("data"))
    }
}

pub(crate) fn fixture(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/fixtures").join(name)
}

/// An EDF file built field by field, without our writer. Sample `i` of each channel is stored as `i % 30000`.
#[derive(Clone)]
pub(crate) struct RawEdf {
    pub(crate) is_bdf: bool,
    pub(crate) recording: &'static str,
    pub(crate) start: [&'static str; 2],
    pub(crate) reserved: &'static str,
    pub(crate) claimed_records: Option<&'static str>,
    pub(crate) records: usize,
    pub(crate) record_s: &'static str,
    pub(crate) signals: Vec<RawSignal>,
    /// For each annotation signal, its bytes in each record.
    pub(crate) annotations: Vec<Vec<Vec<u8>>>,
    pub(crate) padding: u8,
}

#[derive(Clone)]
pub(crate) struct RawSignal {
    pub(crate) label: &'static [u8],
    pub(crate) unit: &'static [u8],
    /// The physical minimum and maximum, then the digital ones.
    pub(crate) limits: [&'static str; 4],
    pub(crate) per_record: usize,
}

impl RawSignal {
    pub(crate) fn new(label: &'static [u8], per_record: usize) -> Self {
        Self { label, unit: b"uV", limits: ["-32768", "32767", "-32768", "32767"], per_record }
    }
}

impl Default for RawEdf {
    fn default() -> Self {
        Self {
            is_bdf: false,
            recording: "",
            start: ["02.01.19", "09.00.00"],
            reserved: "",
            claimed_records: None,
            records: 40,
            record_s: "1",
            signals: vec![RawSignal::new(b"EEG", 100), RawSignal::new(b"EMG", 50)],
            annotations: Vec::new(),
            padding: b' ',
        }
    }
}

impl RawEdf {
    const ANNOTATION_SAMPLES: usize = 40;

    /// EDF+ with records that start at these times.
    pub(crate) fn stamped(reserved: &'static str, onsets_s: &[f64]) -> Self {
        let stamps = onsets_s.iter().map(|onset_s| format!("+{onset_s}\x14\x14\0").into_bytes()).collect();
        Self { reserved, records: onsets_s.len(), annotations: vec![stamps], ..Self::default() }
    }

    pub(crate) fn bytes(&self) -> Vec<u8> {
        let width = if self.is_bdf { 3 } else { 2 };
        let extra =
            self.annotations.iter().map(|_| RawSignal::new(b"EDF Annotations", Self::ANNOTATION_SAMPLES));
        let signals: Vec<RawSignal> = self.signals.iter().cloned().chain(extra).collect();
        let mut bytes = Vec::new();
        let mut put = |field: &[u8], width: usize| {
            bytes.extend(field.iter().copied().chain(std::iter::repeat(self.padding)).take(width))
        };
        put(if self.is_bdf { b"\xFFBIOSEMI" } else { b"0" }, 8);
        put(b"M\xFCller", 80);
        put(self.recording.as_bytes(), 80);
        self.start.iter().for_each(|field| put(field.as_bytes(), 8));
        put((256 * (signals.len() + 1)).to_string().as_bytes(), 8);
        put(self.reserved.as_bytes(), 44);
        put(self.claimed_records.map_or(self.records.to_string(), str::to_owned).as_bytes(), 8);
        put(self.record_s.as_bytes(), 8);
        put(signals.len().to_string().as_bytes(), 4);
        signals.iter().for_each(|signal| put(signal.label, 16));
        signals.iter().for_each(|_| put(b"", 80));
        signals.iter().for_each(|signal| put(signal.unit, 8));
        (0..4).for_each(|limit| signals.iter().for_each(|signal| put(signal.limits[limit].as_bytes(), 8)));
        signals.iter().for_each(|_| put(b"", 80));
        signals.iter().for_each(|signal| put(signal.per_record.to_string().as_bytes(), 8));
        signals.iter().for_each(|_| put(b"", 32));
        for record in 0..self.records {
            for signal in &self.signals {
                let samples = record * signal.per_record..(record + 1) * signal.per_record;
                samples.for_each(|sample| bytes.extend(&(sample as i32 % 30_000).to_le_bytes()[..width]));
            }
            for lists in &self.annotations {
                let own = lists.get(record).into_iter().flatten().copied();
                bytes.extend(own.chain(std::iter::repeat(0)).take(Self::ANNOTATION_SAMPLES * width));
            }
        }
        bytes
    }
}

pub(crate) fn samples(recording: &Recording, channel: usize, range: std::ops::Range<u64>) -> Vec<f32> {
    let Body::Signals(source) = &recording.body else { panic!("a power table has no samples") };
    let mut samples = Vec::new();
    source.read(channel, range, &mut samples).unwrap();
    samples
}

/// A recording in memory with one channel at 100 Hz.
pub(crate) fn recording(duration_s: usize, start: Option<&str>) -> Recording {
    let samples: Vec<f32> = (0..duration_s * 100).map(|sample| (sample as f32 * 0.37).sin() * 80.0).collect();
    let channel = Channel {
        label: "EEG".into(),
        unit: "uV".into(),
        rate_hz: 100.0,
        stored_samples: samples.len() as u64,
        limits: None,
        usable: true,
    };
    let body = Body::Signals(Arc::new(MemorySamples(vec![samples])));
    let mut recording = Recording::new("memory", duration_s as f64, vec![channel], body);
    recording.start = start.map(|start| start.parse().unwrap());
    recording
}

pub(crate) fn grid(epoch_s: f64, count: usize) -> EpochGrid {
    EpochGrid { length: EpochLength::from_seconds(epoch_s).unwrap(), count }
}

const LETTERS: [(char, Stage); 8] = [
    ('W', Stage::Wake),
    ('N', Stage::Nrem),
    ('R', Stage::Rem),
    ('1', Stage::N1),
    ('2', Stage::N2),
    ('3', Stage::N3),
    ('A', Stage::Artifact),
    ('.', Stage::Unscored),
];

fn stage_of(letter: char) -> Stage {
    let known = LETTERS.iter().find(|known| known.0 == letter.to_ascii_uppercase());
    known.map_or(Stage::named("Cataplexy").unwrap(), |known| known.1)
}

/// A scoring from a letter for each epoch. A small letter is flagged, and `C` is a stage of the lab's own.
pub(crate) fn scoring(epoch_s: f64, letters: &str) -> Scoring {
    let mark = |letter: char| Mark {
        label: Some(Label::Imported(stage_of(letter))).filter(|_| letter != '.'),
        artifact: letter.is_lowercase(),
    };
    Scoring::with_marks(grid(epoch_s, letters.len()), letters.chars().map(mark).collect())
}

/// The inverse of [`scoring`].
pub(crate) fn letters(scoring: &Scoring) -> String {
    let letter = |(stage, mark): (Stage, &Mark)| {
        let letter = LETTERS.iter().find(|known| known.1 == stage).map_or('C', |known| known.0);
        if mark.artifact { letter.to_ascii_lowercase() } else { letter }
    };
    scoring.stages().zip(scoring.marks()).map(letter).collect()
}

/// A mouse model's opinion, which is 0.75 sure of each of these letters.
pub(crate) fn prediction(letters: &str) -> Edit {
    let stages = vec![Stage::Wake, Stage::Nrem, Stage::Rem];
    let calls: Vec<Option<u8>> =
        letters.chars().map(|letter| "WNR".find(letter).map(|call| call as u8)).collect();
    let row = |call: Option<u8>| {
        (0..3).map(move |column| call.map_or(f32::NAN, |call| if call == column { 0.75 } else { 0.125 }))
    };
    let probabilities = calls.iter().copied().flat_map(row).collect();
    Edit::Prediction(Some(Arc::new(Prediction::new("mouse v1".into(), stages, calls, probabilities))))
}

/// The options that say what these codes mean.
pub(crate) fn codes(codes: &str) -> ImportOptions {
    let mut options = ImportOptions::default();
    options.codes = codes.parse().unwrap();
    options
}

pub(crate) fn read_text(
    text: impl AsRef<[u8]>,
    epoch_s: Option<f64>,
    options: &ImportOptions,
) -> Result<Imported, FileError> {
    let folder = Folder::new();
    read_scores(
        &folder.write("scores.txt", text),
        None,
        epoch_s.map(|epoch_s| grid(epoch_s, 0).length),
        options,
    )
}

/// A recording without channels, for scores to be aligned with.
pub(crate) fn silent_recording(duration_s: f64, start: Option<chrono::NaiveDateTime>) -> Recording {
    let body = Body::Signals(Arc::new(MemorySamples(Vec::new())));
    let mut recording = Recording::new("memory", duration_s, Vec::new(), body);
    recording.start = start;
    recording
}

/// An EDF+ file of annotations only, from lines of an onset, a duration or `-`, and a text.
pub(crate) fn hypnogram_edf(lines: &str) -> Vec<u8> {
    let list = |line: &str| {
        let [onset, duration, text] = line.trim().splitn(3, ' ').collect::<Vec<_>>()[..] else {
            panic!("{line}")
        };
        let duration = if duration == "-" { String::new() } else { format!("\x15{duration}") };
        format!("+0\x14\x14\0+{onset}{duration}\x14{text}\x14\0").into_bytes()
    };
    let lists: Vec<Vec<u8>> = lines.lines().map(list).collect();
    let start = ["15.03.21", "22.00.00"];
    RawEdf {
        start,
        records: lists.len(),
        record_s: "0",
        signals: Vec::new(),
        annotations: vec![lists],
        ..RawEdf::default()
    }
    .bytes()
}

/// A MATLAB array, built element by element.
pub(crate) enum Mat {
    /// The number of rows, and the values column by column.
    Numbers(usize, Vec<f64>),
    Text(&'static [&'static str]),
    Cell(Vec<Mat>),
    Struct(Vec<(&'static str, Mat)>),
}

impl Mat {
    pub(crate) fn row(values: impl IntoIterator<Item = impl Into<f64>>) -> Self {
        Self::Numbers(1, values.into_iter().map(Into::into).collect())
    }

    pub(crate) fn file(variables: Vec<(&str, Self)>) -> Vec<u8> {
        let mut bytes = format!("{:124}\0\x01IM", "MATLAB 5.0 MAT-file").into_bytes();
        bytes.extend(variables.iter().flat_map(|(name, array)| array.bytes(name)));
        bytes
    }

    fn bytes(&self, name: &str) -> Vec<u8> {
        let words =
            |words: &[usize]| words.iter().flat_map(|&word| (word as u32).to_le_bytes()).collect::<Vec<u8>>();
        let element = |kind: usize, content: &[u8]| {
            [
                &words(&[kind, content.len()]),
                content,
                &vec![0; content.len().next_multiple_of(8) - content.len()],
            ]
            .concat()
        };
        let (class, shape, content) = match self {
            Self::Numbers(rows, values) => (
                6,
                [*rows, values.len() / rows],
                element(9, &Vec::from_iter(values.iter().flat_map(|value| value.to_le_bytes()))),
            ),
            Self::Text(rows) => {
                let letters = (0..rows[0].len())
                    .flat_map(|column| rows.iter().flat_map(move |row| [row.as_bytes()[column], 0]));
                (4, [rows.len(), rows[0].len()], element(4, &Vec::from_iter(letters)))
            }
            Self::Cell(cells) => {
                (1, [1, cells.len()], cells.iter().flat_map(|cell| cell.bytes("")).collect())
            }
            Self::Struct(fields) => {
                let names: String = fields.iter().map(|(name, _)| format!("{name:\0<32}")).collect();
                let values: Vec<u8> = fields.iter().flat_map(|(_, value)| value.bytes("")).collect();
                (2, [1, 1], [element(5, &words(&[32])), element(1, names.as_bytes()), values].concat())
            }
        };
        element(
            14,
            &[
                element(6, &words(&[class, 0])),
                element(5, &words(&shape)),
                element(1, name.as_bytes()),
                content,
            ]
            .concat(),
        )
    }
}
