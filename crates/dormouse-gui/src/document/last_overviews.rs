//! The spectrograms and powers as they were last drawn, kept in the data folder so that a long recording reopens at once.
//!
//! They are only looked at: every opening measures the signals anew and replaces them, so no number ever comes from here.

use std::fs;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::io::Write;
use std::path::PathBuf;

use dormouse_core::ScoredRecording;
use dormouse_signal::Pyramid;
use dormouse_workflow::RecordingFile;

use super::{Overview, Spectrogram};
use crate::settings::Shading;

/// A shorter recording is measured as quickly as this is read.
const MIN_DURATION_S: f64 = 36.0 * 3600.0;
/// The oldest go when all together take more.
const MAX_BYTES: u64 = 400 << 20;

#[derive(Clone)]
pub(super) struct LastOverviews {
    folder: PathBuf,
    /// Stands for the file as it is, its setup and the shading.
    key: u64,
    epochs: usize,
    shading: Shading,
}

impl LastOverviews {
    pub(super) fn of(file: &RecordingFile, scored: &ScoredRecording, shading: Shading) -> Option<Self> {
        let is_long =
            scored.recording.duration_s >= MIN_DURATION_S && scored.recording.power_table().is_none();
        let metadata = is_long.then(|| file.path.metadata().ok())??;
        let mut hasher = DefaultHasher::new();
        (dormouse_formats::resolved(&file.path), metadata.len(), metadata.modified().ok()).hash(&mut hasher);
        format!("{:?} {shading:?} {}", scored.setup, env!("CARGO_PKG_VERSION")).hash(&mut hasher);
        Some(Self {
            folder: file.data.path().join("overviews"),
            key: hasher.finish(),
            epochs: scored.scoring.grid().count,
            shading,
        })
    }

    fn path(&self, lead: &str) -> PathBuf {
        let mut hasher = DefaultHasher::new();
        (self.key, lead).hash(&mut hasher);
        self.folder.join(format!("{:016x}", hasher.finish()))
    }

    /// The file has three numbers, the limits and the top frequency or NaN, and then the shades or the levels.
    pub(super) fn read(&self, lead: &str) -> Option<Overview> {
        let bytes = fs::read(self.path(lead)).ok()?;
        let (head, body) = bytes.split_first_chunk::<12>()?;
        let [low, high, top_hz] = [0, 1, 2].map(|index| f32::from_le_bytes(head.as_chunks().0[index]));
        if top_hz.is_nan() {
            let levels: Vec<f32> = body.as_chunks().0.iter().copied().map(f32::from_le_bytes).collect();
            return (levels.len() == self.epochs)
                .then(|| Overview::Power { levels: Pyramid::new(levels), limits: [low, high] });
        }
        let columns = Some(body.as_chunks().0).filter(|columns| columns.len() == self.epochs)?;
        Some(Overview::Spectra {
            spectra: None,
            picture: Spectrogram::of_shades(columns.to_vec(), [low, high], top_hz.into(), self.shading),
        })
    }

    /// If it cannot be kept, the next opening takes as long as the first.
    pub(super) fn keep(&self, lead: &str, overview: &Overview) {
        let path = self.path(lead);
        let (head, body) = match overview {
            Overview::Spectra { picture, .. } => {
                ([picture.limits[0], picture.limits[1], picture.top_hz as f32], picture.shades().to_vec())
            }
            Overview::Power { levels, limits } => (
                [limits[0], limits[1], f32::NAN],
                levels.values().iter().flat_map(|own| own.to_le_bytes()).collect(),
            ),
        };
        // A file that was cut short is told by its length, so it needs no flush.
        let written =
            fs::create_dir_all(&self.folder).and_then(|()| fs::File::create(&path)).and_then(|mut file| {
                file.write_all(head.map(f32::to_le_bytes).as_flattened()).and_then(|()| file.write_all(&body))
            });
        if written.is_err() {
            let _ = fs::remove_file(path);
        }
        let entries = fs::read_dir(&self.folder).into_iter().flatten().flatten();
        let mut files: Vec<_> = entries
            .filter_map(|own| {
                own.metadata().ok().map(|about| (about.modified().ok(), about.len(), own.path()))
            })
            .collect();
        files.sort();
        let mut total = 0;
        for (_, bytes, path) in files.into_iter().rev() {
            total += bytes;
            if total > MAX_BYTES {
                let _ = fs::remove_file(path);
            }
        }
    }
}
