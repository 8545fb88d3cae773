//! Reports on small made-up recordings, whose right values can be worked out by hand.

mod architecture;
mod cohorts;
mod designs;
mod events;
mod spectra;

use std::fs;
use std::path::{Path, PathBuf};

use dormouse_analysis::{Cell, Measured, Presentation, Protocol, Report, Study};
use dormouse_core::{Member, Progress, ScoredRecording};
use dormouse_formats::{DataFolder, load_member};

/// A folder of power tables with 30 s epochs.
struct Lab(tempfile::TempDir);

impl Lab {
    fn new() -> Self {
        Self(tempfile::tempdir().expect("a temporary folder"))
    }

    fn write(&self, name: &str, text: &str) -> PathBuf {
        let path = self.0.path().join(name);
        fs::write(&path, text).expect("a writable folder");
        path
    }

    /// An epoch for each letter of `stages`, whose power is `power(epoch, letter, column)`.
    fn table(
        &self,
        name: &str,
        columns: &[&str],
        stages: &str,
        power: impl Fn(usize, char, usize) -> f64,
    ) -> PathBuf {
        let mut text = format!("onset_s,stage,{}\n", columns.join(","));
        for (epoch, letter) in stages.chars().enumerate() {
            let stage = match letter {
                'W' => "Wake",
                'N' => "NREM",
                'R' => "REM",
                '1' => "N1",
                '2' => "N2",
                '3' => "N3",
                'A' => "Artifact",
                _ => "Unscored",
            };
            let powers: Vec<String> =
                (0..columns.len()).map(|column| power(epoch, letter, column).to_string()).collect();
            text += &format!("{},{stage},{}\n", 30 * epoch, powers.join(","));
        }
        self.write(name, &text)
    }

    fn study(&self, path: &Path, protocol: &Protocol) -> Study {
        Study::read(path, &self.data(), protocol, &Progress::default()).expect("a study")
    }

    fn report(&self, path: &Path, presentation: &Presentation) -> Report {
        Report::new(&self.study(path, &Protocol::default()), presentation).expect("a report")
    }

    fn load(&self, recording: PathBuf) -> ScoredRecording {
        load_member(&Member { recording, ..Default::default() }, &self.data()).expect("a recording")
    }

    fn data(&self) -> DataFolder {
        DataFolder::at(self.0.path().join("data"))
    }
}

fn report_on(scored: &ScoredRecording, protocol: &Protocol) -> Report {
    let progress = Progress::default();
    let measured = Measured::take(scored, protocol, &progress).expect("signals");
    let study = Study::of_recording(Path::new("open"), scored, &measured, &[], protocol, &progress);
    Report::new(&study.expect("a study"), &Presentation::default()).expect("a report")
}

/// The number in `column` of the first row of `table` that has `keys` among its cells, in that order.
fn find(report: &Report, table: &str, keys: &[&str], column: &str) -> Option<f64> {
    let table = report.tables().find(|own| own.name() == table)?;
    let is = |cell: &Cell, key: &str| *cell == Cell::from(key) || key.parse() == Ok(cell.number());
    let row = table.rows().iter().find(|row| {
        let mut cells = row.iter();
        keys.iter().all(|key| cells.any(|cell| is(cell, key)))
    })?;
    Some(row[table.columns().iter().position(|own| own == column)?].number())
}

#[track_caller]
fn assert_value(report: &Report, table: &str, keys: &[&str], column: &str, expected: f64) {
    let value = find(report, table, keys, column);
    assert!(
        value.is_some_and(|value| (value - expected).abs() <= 1e-5 * expected.abs()),
        "{keys:?}: {value:?}"
    );
}

#[track_caller]
fn assert_noted(report: &Report, parts: &[&str]) {
    let says = |note: &String| parts.iter().all(|part| note.contains(part));
    assert!(report.notes.iter().any(says), "{:#?}", report.notes);
}
