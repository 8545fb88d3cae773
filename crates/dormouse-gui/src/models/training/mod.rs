//! Training a lab model: the form, the wait, and the comparison on which it is adopted or not.
//! `groups` is the part of the form that asks whom such a model would work for.

mod groups;

use dormouse_staging::{Model, Trained, Training};
use dormouse_workflow::library::Catalogue;
use egui::{ComboBox, Grid, TextEdit, Ui};

use self::groups::Groups;
use super::method::MethodForm;
use super::recordings::Recordings;
use super::{Change, State, figures, waiting};
use crate::message::Outbox;
use crate::view_context::ViewContext;
use crate::widgets;

#[derive(Default)]
pub(super) struct TrainingForm {
    recordings: Recordings,
    name: String,
    notes: String,
    refine: Option<Model>,
    form: MethodForm,
    groups: Groups,
}

impl TrainingForm {
    pub(super) fn visit(&mut self, cx: ViewContext) {
        self.recordings.refresh(cx);
        if self.name.is_empty() {
            self.name = "Lab model".to_owned();
        }
    }

    pub(super) fn show(&mut self, ui: &mut Ui, state: &State, cx: ViewContext, outbox: &mut Outbox) {
        if let Some((trained, remarks)) = &state.training.result {
            return show_trained(ui, trained, remarks, cx, outbox);
        }
        ui.heading("Train a model");
        ui.label(
            "It learns only from people's labels: corrected, confirmed, imported, or marked as reviewed.",
        );
        if let Some(job) = &state.training.job {
            return waiting::show(ui, job.progress());
        }
        widgets::section(ui, "Recordings to learn from");
        self.recordings.show(ui, cx);
        widgets::section(ui, "The new model");
        self.choices(ui, &state.catalogue, cx);
        ui.add_space(10.0);
        let cohort = self.recordings.cohort();
        let ready = cohort.is_some() && !self.name.trim().is_empty();
        if ui.add_enabled(ready, widgets::primary(ui, "Train and compare")).clicked()
            && let Some(cohort) = cohort.clone()
        {
            outbox.send(Change::Train {
                cohort,
                training: self.training(),
                name: self.name.clone(),
                notes: self.notes.clone(),
            });
        }
        if let Some(cause) = &state.training.failure {
            widgets::error_text(ui, format!("Cannot train: {cause}"));
        }
        ui.add_space(10.0);
        if let Some(grouping) = self.groups.show(ui, state, cohort.as_ref())
            && let Some(cohort) = cohort
        {
            outbox.send(Change::CrossGroups(cohort, self.training(), grouping));
        }
    }

    fn choices(&mut self, ui: &mut Ui, catalogue: &Catalogue, cx: ViewContext) {
        let way = |start: Option<&Model>| {
            start.map_or("From scratch".to_owned(), |model| format!("Refine {}", model.title()))
        };
        let field = |text, hint| TextEdit::singleline(text).hint_text(hint).margin(egui::vec2(6.0, 4.0));
        Grid::new("choices").num_columns(2).min_col_width(60.0).spacing([16.0, 6.0]).show(ui, |ui| {
            ui.label("Name");
            ui.horizontal(|ui| {
                ui.add(field(&mut self.name, "").desired_width(240.0).char_limit(60))
                    .accessible_name("Model name");
                ui.weak("A name that is taken gets its next version.");
            });
            ui.end_row();
            ui.label("Start");
            ui.horizontal(|ui| {
                let chosen = way(self.refine.as_ref());
                let list =
                    ComboBox::from_id_salt("start").width(240.0).selected_text(&chosen).show_ui(ui, |ui| {
                        for start in [None].into_iter().chain(catalogue.models.iter().map(Some)) {
                            if ui.selectable_label(way(start) == chosen, way(start)).clicked() {
                                self.refine = start.cloned();
                            }
                        }
                    });
                list.response.accessible_name("Start from");
                ui.weak("Refine with few labels or animals; start from scratch with several whole days.");
            });
            ui.end_row();
            if self.refine.is_none() {
                self.form.recipe_rows(ui, cx);
                self.form.learner_rows(ui);
                self.form.option_rows(ui);
            }
            ui.label("Notes");
            ui.add(field(&mut self.notes, "Strain, rig, who scored…").desired_width(f32::INFINITY))
                .accessible_name("Model notes");
            ui.end_row();
        });
    }

    fn training(&self) -> Box<Training> {
        let mut training = Box::<Training>::default();
        match &self.refine {
            Some(start) => training.refine = Some(start.clone()),
            None => training.method = self.form.method(),
        }
        training
    }
}

fn show_trained(ui: &mut Ui, trained: &Trained, remarks: &[String], cx: ViewContext, outbox: &mut Outbox) {
    ui.heading(format!("{} is trained", trained.model.name()));
    ui.label(format!("Measured on labels that it had not seen, by {}.", trained.method));
    if trained.current.is_none() {
        ui.label("No model in use can score these recordings, so there is none to compare it with.");
    }
    trained.cautions.iter().for_each(|caution| widgets::warning_text(ui, caution));
    let current =
        trained.current.iter().map(|(title, figures)| (format!("In use: {title}"), &figures.agreement));
    let models: Vec<_> = [("New".to_owned(), &trained.new.agreement)].into_iter().chain(current).collect();
    // The button that stands out is the one that the figures support.
    let is_better = models.iter().all(|(_, other)| trained.new.agreement.accuracy() >= other.accuracy());
    ui.add_space(4.0);
    ui.horizontal(|ui| {
        for (text, adopt) in [("Use the new model", true), ("Keep it without using it", false)] {
            let button =
                if adopt == is_better { widgets::primary(ui, text) } else { egui::Button::new(text) };
            if ui.add(button).clicked() {
                outbox.send(Change::Keep(trained.model.clone(), adopt.then(|| trained.model.species())));
            }
        }
        if ui.button("Discard it").clicked() {
            outbox.send(Change::DiscardTrained);
        }
    });
    ui.add_space(6.0);
    figures::show(ui, &models, cx.settings);
    figures::attention(ui, &trained.model);
    if !remarks.is_empty() {
        ui.add_space(8.0);
        widgets::section(ui, "Noticed in the recordings");
        for remark in remarks {
            ui.label(remark);
        }
    }
}
