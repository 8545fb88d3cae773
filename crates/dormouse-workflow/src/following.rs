//! Following a recording that is still being written.

use std::sync::Arc;
use std::time::Duration;

use anyhow::bail;
use dormouse_core::{Annotation, Progress, ScoredRecording};
use dormouse_formats::{Growth, resample};

use crate::RecordingFile;

#[derive(Clone, Debug)]
pub struct Follower(Growth);

impl Follower {
    /// How long to wait between two looks.
    pub const PAUSE: Duration = Duration::from_secs(2);

    pub fn new(file: &RecordingFile) -> Self {
        Self(Growth::of(&file.path))
    }

    /// The recording's events as they are now.
    pub fn annotations(&self, progress: &Progress) -> anyhow::Result<Vec<Annotation>> {
        Ok(self.0.annotations(progress)?)
    }

    /// The recording as it is now, if it has gained a whole epoch. The scoring is kept, and the new epochs are
    /// unscored. Fails if it cannot be followed further.
    pub fn look(&self, scored: &ScoredRecording) -> anyhow::Result<Option<ScoredRecording>> {
        let recording = self.0.reopen(&scored.recording)?;
        let grid = scored.setup.grid(&recording)?;
        if grid.count > scored.scoring.grid().count {
            let scoring = resample(&scored.scoring, grid);
            return Ok(Some(ScoredRecording {
                recording: Arc::new(recording),
                setup: scored.setup.clone(),
                scoring,
            }));
        }
        if let Some(next) = self.0.next_file() {
            bail!(
                "{} has ended, and {} begins after it. If they belong together, join them and follow that",
                recording.name,
                next.file_name().unwrap_or_default().display()
            );
        }
        Ok(None)
    }
}
