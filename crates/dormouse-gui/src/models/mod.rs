//! The Models view: the lab's models on the left, and a model's card, a training or the model lab on the right.
//!
//! `state` holds the models and all running work, and changes only by a [`Change`]. `list` and `card` show it. The
//! forms, `training` and `lab` with `recordings` and `method` in both, hold what is being typed, as a dialog does.

mod card;
mod figures;
mod lab;
mod list;
mod method;
mod recordings;
mod state;
#[cfg(test)]
mod tests;
mod training;
mod transfer;
mod waiting;

use egui::{CentralPanel, Frame, Panel, ScrollArea, Ui};

use self::lab::LabForm;
pub(crate) use self::state::Change;
pub(crate) use self::state::Page;
use self::state::State;
use self::training::TrainingForm;
pub(crate) use self::transfer::Transfer;
use crate::message::Outbox;
use crate::theme::palette;
use crate::view_context::ViewContext;

/// Lines of text longer than this are hard to read.
const PAGE_WIDTH: f32 = 860.0;

#[derive(Default)]
pub(crate) struct ModelsView {
    state: State,
    training: TrainingForm,
    lab: LabForm,
}

impl ModelsView {
    pub(crate) fn update(&mut self, change: Change, cx: ViewContext) {
        match change {
            Change::Show(Page::Training) => self.training.visit(cx),
            Change::Show(Page::Lab | Page::Findings) => self.lab.visit(cx),
            _ => {}
        }
        self.state.update(change, cx);
    }

    /// Whether quitting would lose a model that is trained or in training.
    pub(crate) fn has_unkept_model(&self) -> bool {
        self.state.training.result.is_some() || self.state.training.job.is_some()
    }

    pub(crate) fn poll(&mut self, cx: ViewContext, outbox: &mut Outbox) {
        self.state.poll(cx, outbox);
    }

    pub(crate) fn show(&mut self, ui: &mut Ui, cx: ViewContext, outbox: &mut Outbox) {
        let state = &self.state;
        let side = Frame::new().fill(palette(ui).panel).inner_margin(12);
        Panel::left("models")
            .frame(side)
            .resizable(false)
            .exact_size(270.0)
            .show(ui, |ui| list::show(ui, state, outbox));
        CentralPanel::no_frame().show(ui, |ui| {
            if state.page == Page::Findings {
                return self.lab.show_findings(ui, state, outbox);
            }
            ScrollArea::vertical().id_salt(&state.page).auto_shrink(false).show(ui, |ui| {
                Frame::new().inner_margin(24).show(ui, |ui| {
                    ui.set_max_width(ui.available_width().min(PAGE_WIDTH));
                    // Fields have the colour of the page, on which they would not show.
                    ui.visuals_mut().text_edit_bg_color = Some(palette(ui).control);
                    match (&state.page, state.chosen()) {
                        (Page::Training, _) => self.training.show(ui, state, cx, outbox),
                        (Page::Lab, _) => self.lab.show(ui, state, cx, outbox),
                        (_, Some(model)) => card::show(ui, model, &state.catalogue, cx, outbox),
                        (_, None) => {}
                    }
                });
            });
        });
    }
}
