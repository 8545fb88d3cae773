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
use crate::shell::Shell;
use crate::theme::palette;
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
    pub(crate) fn open_cohort(&mut self, path: PathBuf, _shell: Shell) {
        self.chooser.choose_cohort(path);
    }

    pub(crate) fn show(&mut self, ui: &mut Ui, shell: Shell, outbox: &mut Outbox) {
        self.chooser.show_dialog(ui.ctx(), shell);
        self.exporter.show(ui.ctx(), shell, outbox);
        self.update(ui, shell);
        if matches!(self.analysis.status(), Status::Idle) {
            return self.chooser.show_invitation(ui, shell);
        }
        let side = Frame::new().fill(palette(ui).panel).inner_margin(Margin::symmetric(12, 6));
        Panel::left("analysis settings").resizable(false).exact_size(268.0).frame(side).show(ui, |ui| {
            ScrollArea::vertical().auto_shrink(false).show(ui, |ui| {
                self.chooser.show(ui, shell);
                if let Some(study) = self.analysis.study() {
                    controls::show(ui, study, &mut self.protocol, &mut self.presentation, shell, outbox);
                } else {
                    controls::show_reset(ui, &mut self.protocol);
                }
            });
        });
        // Whatever was just changed is under way before the frame ends.
        self.update(ui, shell);
        let page = Frame::new().inner_margin(Margin { left: 16, right: 8, top: 10, bottom: 0 });
        CentralPanel::no_frame().frame(page).show(ui, |ui| self.show_report(ui, shell));
    }

    fn update(&mut self, ui: &Ui, shell: Shell) {
        let (source, settings) = (self.chooser.source(shell), shell.settings);
        if !self.analysis.is_of(source.as_ref()) {
            // Columns and credit belong to the data that they were chosen for.
            (self.presentation.by, self.presentation.credit) = (None, String::new());
        }
        self.protocol.lights_on_s = settings.lights.on_s;
        self.protocol.light_hours = settings.lights.duration_s / 3600.0;
        self.presentation.colours = settings.own_stages.iter().map(|own| (own.stage, own.colour)).collect();
        // A value that is being dragged is not yet chosen.
        if ui.ctx().dragged_id().is_none() {
            self.analysis.ask(source, &self.protocol, &self.presentation, shell);
        }
        self.analysis.poll();
    }

    fn show_report(&mut self, ui: &mut Ui, shell: Shell) {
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
            self.exporter.begin(item, report, self.chooser.path(shell));
        }
    }
}

#[cfg(test)]
mod tests;
