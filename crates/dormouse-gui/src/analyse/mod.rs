//! The Analyse view: the report on the open recording or on a cohort, with its settings beside it.
//!
//! `source` and `cohort_editor` choose the data, and `design`, `controls` and `event_controls` the settings,
//! all by sending a [`Change`].
//! `work` then brings the report up to date in the background. `page` shows it, with `chart` for figures, and `export` saves it.

pub(crate) mod chart;
mod cohort_editor;
mod controls;
mod design;
mod event_controls;
pub(crate) mod export;
pub(crate) mod page;
mod source;
mod work;

use std::path::PathBuf;

use dormouse_analysis::{Presentation, Protocol, Study, Topic};
use egui::{CentralPanel, Frame, Margin, Panel, ProgressBar, ScrollArea, Ui};

use crate::message::Outbox;
use crate::theme::palette;
use crate::view_context::ViewContext;
use crate::widgets;
pub(crate) use cohort_editor::CohortEditor;
use page::Page;
use source::Chooser;
pub(crate) use source::CohortDialog;
use work::{Analysis, Status};

pub(crate) enum Change {
    /// Analyse the cohort that this file or folder lists.
    Cohort(PathBuf),
    OpenRecording,
    ReadAgain,
    Settings(Box<(Protocol, Presentation)>),
    Topic(Topic),
}

#[derive(Default)]
pub(crate) struct AnalyseView {
    chooser: Chooser,
    protocol: Protocol,
    presentation: Presentation,
    analysis: Analysis,
    page: Page,
}

impl AnalyseView {
    pub(crate) fn update(&mut self, change: Change) {
        match change {
            Change::Cohort(path) => self.chooser.choose_cohort(path),
            Change::OpenRecording => self.chooser.prefers_cohort = false,
            Change::ReadAgain => self.chooser.readings += 1,
            Change::Settings(settings) => (self.protocol, self.presentation) = *settings,
            Change::Topic(topic) => self.page.topic = topic,
        }
    }

    /// Takes in a finished report, and starts the one that is now wanted.
    pub(crate) fn poll(&mut self, cx: ViewContext) {
        let source = self.chooser.source(cx);
        if !self.analysis.is_of(source.as_ref()) {
            // Columns and credit belong to the data that they were chosen for.
            self.presentation.by = None;
            self.protocol.baseline = None;
            self.presentation.credit.clear();
        }
        // The detectors' settings are the same as in the Score view. A cohort's species is known once it has been read.
        let of_open = cx
            .document
            .filter(|_| source.as_ref().is_some_and(|own| !own.is_cohort))
            .map(|own| own.scored.setup.species);
        let species = of_open.or(self
            .analysis
            .study()
            .filter(|_| self.analysis.is_of(source.as_ref()))
            .map(Study::species));
        let searches = cx.settings.searches.iter().filter(|(own, _)| Some(*own) == species);
        self.protocol.searches = searches.map(|(_, search)| search.clone()).collect();
        self.protocol.lights_on_s = cx.settings.lights.on_s;
        self.protocol.light_hours = cx.settings.lights.duration_s / 3600.0;
        self.presentation.colours =
            cx.settings.own_stages.iter().map(|own| (own.stage, own.colour)).collect();
        // A value that is being dragged is not yet chosen.
        if cx.jobs.ctx().dragged_id().is_none() {
            self.analysis.ask(source, &self.protocol, &self.presentation, cx);
        }
        self.analysis.poll();
    }

    pub(crate) fn show(&self, ui: &mut Ui, cx: ViewContext, outbox: &mut Outbox) {
        if matches!(self.analysis.status(), Status::Idle) {
            return self.chooser.show_invitation(ui, cx, outbox);
        }
        let side = Frame::new().fill(palette(ui).panel).inner_margin(Margin::symmetric(12, 6));
        Panel::left("analysis settings").resizable(false).exact_size(268.0).frame(side).show(ui, |ui| {
            ScrollArea::vertical().auto_shrink(false).show(ui, |ui| self.show_settings(ui, cx, outbox));
        });
        let page = Frame::new().inner_margin(Margin { left: 16, right: 8, top: 10, bottom: 0 });
        CentralPanel::no_frame().frame(page).show(ui, |ui| self.show_report(ui, cx, outbox));
    }

    fn show_settings(&self, ui: &mut Ui, cx: ViewContext, outbox: &mut Outbox) {
        self.chooser.show(ui, cx, outbox);
        let mut protocol = self.protocol.clone();
        let mut presentation = self.presentation.clone();
        if let Some(study) = self.analysis.study() {
            controls::show(ui, study, &mut protocol, &mut presentation, cx, outbox);
        }
        controls::show_reset(ui, &mut protocol, &mut presentation);
        if protocol != self.protocol || presentation != self.presentation {
            outbox.send(Change::Settings(Box::new((protocol, presentation))));
        }
    }

    fn show_report(&self, ui: &mut Ui, cx: ViewContext, outbox: &mut Outbox) {
        match self.analysis.status() {
            Status::Idle => {}
            Status::Ready { report, current } => {
                if let Some(topic) = self.page.show(ui, report, current, self.chooser.path(cx), outbox) {
                    outbox.send(Change::Topic(topic));
                }
            }
            Status::Working(progress) => widgets::empty_state(ui, "Analysing…", &progress.message(), |ui| {
                ui.add(ProgressBar::new(progress.fraction()).desired_width(280.0).desired_height(6.0));
            }),
            Status::Failed(cause) => widgets::empty_state(ui, "There is nothing to show yet", cause, |ui| {
                if ui.button("Try again").clicked() {
                    outbox.send(Change::ReadAgain);
                }
            }),
        }
    }
}

#[cfg(test)]
mod tests;
