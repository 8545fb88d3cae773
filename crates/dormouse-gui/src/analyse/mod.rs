//! The Analyse view.

use crate::message::Outbox;
use crate::shell::Shell;

#[derive(Default)]
pub(crate) struct AnalyseView {}

impl AnalyseView {
    /// Analyses the cohort listed in the file at `path`.
    pub(crate) fn open_cohort(&mut self, _path: std::path::PathBuf, _shell: Shell) {}

    pub(crate) fn show(&mut self, _ui: &mut egui::Ui, _shell: Shell, _outbox: &mut Outbox) {}
}
