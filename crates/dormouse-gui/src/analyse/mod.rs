//! The Analyse view: the report on the open recording or on a cohort, with its settings beside it.

pub(crate) mod chart;
mod controls;
pub(crate) mod export;
pub(crate) mod page;
mod source;
mod work;

use std::path::PathBuf;

use dormouse_analysis::{Presentation, Protocol};
use egui::{CentralPanel, Frame, Margin, Panel, ProgressBar, ScrollArea, Ui};

use crate::message::Outbox;
use crate::theme::palette;
use crate::view_context::ViewContext;
use crate::widgets;
use export::Exporter;
use page::Page;
use source::Chooser;
use work::{Analysis, Status};

#[derive(Default)]
pub(crate) struct AnalyseView {
    chooser: Chooser,
    protocol: Protocol,
    presentation: Presentation,
    analysis: Analysis,
    page: Page,
    exporter: Exporter,
}

impl AnalyseView {
    /// Analyses the cohort listed in the file at `path`.
    pub(crate) fn open_cohort(&mut self, path: PathBuf, _cx: ViewContext) {
        self.chooser.choose_cohort(path);
    }

    pub(crate) fn show(&mut self, ui: &mut Ui, cx: ViewContext, outbox: &mut Outbox) {
        self.chooser.show_dialog(ui.ctx(), cx);
        self.exporter.show(ui.ctx(), cx, outbox);
        self.update(ui, cx);
        if matches!(self.analysis.status(), Status::Idle) {
            return self.chooser.show_invitation(ui, cx);
        }
        let side = Frame::new().fill(palette(ui).panel).inner_margin(Margin::symmetric(12, 6));
        Panel::left("analysis settings").resizable(false).exact_size(268.0).frame(side).show(ui, |ui| {
            ScrollArea::vertical().auto_shrink(false).show(ui, |ui| {
                self.chooser.show(ui, cx);
                if let Some(study) = self.analysis.study() {
                    controls::show(ui, study, &mut self.protocol, &mut self.presentation, cx, outbox);
                } else {
                    controls::show_reset(ui, &mut self.protocol);
                }
            });
        });
        // Whatever was just changed is under way before the frame ends.
        self.update(ui, cx);
        let page = Frame::new().inner_margin(Margin { left: 16, right: 8, top: 10, bottom: 0 });
        CentralPanel::no_frame().frame(page).show(ui, |ui| self.show_report(ui, cx));
    }

    fn update(&mut self, ui: &Ui, cx: ViewContext) {
        let (source, settings) = (self.chooser.source(cx), cx.settings);
        if !self.analysis.is_of(source.as_ref()) {
            // Columns and credit belong to the data that they were chosen for.
            (self.presentation.by, self.presentation.credit) = (None, String::new());
        }
        self.protocol.lights_on_s = settings.lights.on_s;
        self.protocol.light_hours = settings.lights.duration_s / 3600.0;
        self.presentation.colours = settings.own_stages.iter().map(|own| (own.stage, own.colour)).collect();
        // A value that is being dragged is not yet chosen.
        if ui.ctx().dragged_id().is_none() {
            self.analysis.ask(source, &self.protocol, &self.presentation, cx);
        }
        self.analysis.poll();
    }

    fn show_report(&mut self, ui: &mut Ui, cx: ViewContext) {
        let (report, current) = match self.analysis.status() {
            Status::Ready { report, current } => (report, current),
            Status::Idle => return,
            Status::Working(progress) => {
                return widgets::empty_state(ui, "Analysing…", &progress.message(), |ui| {
                    ui.add(ProgressBar::new(progress.fraction()).desired_width(280.0).desired_height(6.0));
                });
            }
            Status::Failed(cause) => {
                let mut again = false;
                widgets::empty_state(ui, "There is nothing to show yet", cause, |ui| {
                    again = ui.button("Try again").clicked();
                });
                return if again {
                    self.chooser.read_again()
                };
            }
        };
        if let Some(item) = self.page.show(ui, report, current) {
            self.exporter.begin(item, report, self.chooser.path(cx));
        }
    }
}

#[cfg(test)]
mod tests;
