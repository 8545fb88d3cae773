//! The scores that a PVFS recording brings with it.

use dormouse_formats::{ImportOptions, holds_sirenia_scores, import_scores};

use crate::Session;

impl Session {
    /// A new scoring starts from them, since it takes over from them once it is saved.
    pub(crate) fn take_sirenia_scores(&mut self) {
        let path = &self.file.path;
        if !self.is_new || !holds_sirenia_scores(path) {
            return;
        }
        let name = self.file.recording.name.clone();
        match import_scores(path, &self.file.recording, self.work.scoring.grid(), &ImportOptions::default()) {
            Ok(imported) => {
                self.correct(&imported.scoring);
                self.warnings.push(format!("{name}: The scores that Sirenia saved in it are taken in as labels."));
                self.warnings.extend(imported.remarks.iter().map(|remark| format!("{name}: {remark}")));
            }
            Err(error) => self.warnings.push(format!(
                "{name} holds scores, which were not taken in: {}. Import scores (File menu) can read them from it.",
                error.cause()
            )),
        }
    }
}
