//! The Models view.

use crate::message::Outbox;
use crate::shell::Shell;

#[derive(Default)]
pub(crate) struct ModelsView {}

impl ModelsView {
    pub(crate) fn show(&mut self, _ui: &mut egui::Ui, _shell: Shell, _outbox: &mut Outbox) {}
}
