//! Where `--out` puts each Scores CSV.

use std::collections::HashSet;
use std::path::{self, Path, PathBuf};

use anyhow::ensure;
use dormouse_core::{Recording, Scoring};
use dormouse_formats::{ExportFormat, labels_lacking, protect_inputs, write_scores_csv};

use crate::staging::options::make_folder_of;

pub(super) struct Destination {
    out: PathBuf,
    is_folder: bool,
    inputs: Vec<PathBuf>,
    /// The names given out so far, in lower case.
    taken: HashSet<String>,
}

impl Destination {
    pub(super) fn new<'a>(
        out: &Path,
        recordings: usize,
        inputs: impl Iterator<Item = &'a Path>,
    ) -> anyhow::Result<Self> {
        ensure!(
            out != Path::new("-"),
            "--out takes a file or a folder; scores are not written to standard output"
        );
        let is_csv = out.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("csv"));
        let ends_as_folder = out.to_string_lossy().ends_with(path::is_separator);
        let could_be_folder = !is_csv && !out.exists() && (recordings > 1 || out.extension().is_none());
        let is_folder = out.is_dir() || ends_as_folder || could_be_folder;
        ensure!(
            is_folder || recordings <= 1,
            "{}: several recordings need a folder for --out, not a file",
            out.display()
        );
        Ok(Self {
            out: out.to_owned(),
            is_folder,
            inputs: inputs.map(Path::to_owned).collect(),
            taken: HashSet::new(),
        })
    }

    /// The file for one animal of a recording, which may hold `several`. No two get the same.
    pub(super) fn file(
        &mut self,
        recording: &Path,
        animal: Option<&str>,
        several: bool,
    ) -> anyhow::Result<PathBuf> {
        let file = if self.is_folder {
            let usual = ExportFormat::default().file_name(recording, animal);
            let numbered = (2..).map(|number| format!("{number}-{usual}"));
            let free = [usual.clone()]
                .into_iter()
                .chain(numbered)
                .find(|name| self.taken.insert(name.to_lowercase()));
            self.out.join(free.unwrap_or(usual))
        } else if several {
            self.out.with_file_name(ExportFormat::default().file_name(&self.out, animal))
        } else {
            self.out.clone()
        };
        protect_inputs(&file, &self.inputs)?;
        Ok(file)
    }

    pub(super) fn write(&self, file: &Path, recording: &Recording, scoring: &Scoring) -> anyhow::Result<()> {
        // A name that the user did not choose may be that of someone's manual scores.
        ensure!(
            file == self.out || labels_lacking(scoring, file, recording) == 0,
            "{}: it holds people's labels, which would be lost; choose another --out",
            file.display()
        );
        make_folder_of(file)?;
        Ok(write_scores_csv(file, scoring)?)
    }
}
