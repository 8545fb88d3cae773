//! Training a lab model: the form, the wait, and the comparison on which it is adopted or not.

mod groups;

use dormouse_formats::LoadOptions;
use dormouse_staging::{Dataset, Library, Model, Trained, Training, train};
use egui::{ComboBox, Grid, TextEdit, Ui};

use self::groups::Groups;
use super::method::MethodForm;
use super::recordings::Recordings;
use super::{Catalogue, MEASURING, Request, figures, waiting};
use crate::jobs::{Job, Outcome};
use crate::theme::palette;
use crate::view_context::ViewContext;
use crate::widgets;

/// A model that awaits the user's decision, and what was remarked of its recordings.
type Candidate = (Trained, Vec<String>);

#[derive(Default)]
pub(super) struct TrainingPage {
    recordings: Recordings,
    name: String,
    notes: String,
    refine: Option<Model>,
    form: MethodForm,
    groups: Groups,
    job: Option<Job<Candidate>>,
    failure: Option<String>,
    candidate: Option<Candidate>,
}

impl TrainingPage {
    /// How a training stands, if there is one.
    pub(super) fn standing(&self) -> Option<&'static str> {
        self.job.as_ref().map(|_| "Training…").or(self.candidate.as_ref().map(|_| "A new model awaits you"))
    }

    pub(super) fn visit(&mut self, cx: ViewContext) {
        self.recordings.refresh(cx);
        if self.name.is_empty() {
            self.name = "Lab model".to_owned();
        }
    }

    pub(super) fn poll(&mut self) {
        match Job::take(&mut self.job) {
            Some(Outcome::Done(candidate)) => self.candidate = Some(candidate),
            Some(Outcome::Failed(cause)) => self.failure = Some(cause),
            Some(Outcome::Cancelled) | None => {}
        }
    }

    /// The new model is dropped only when the library has it, so that a failed save loses nothing.
    pub(super) fn forget_if_kept(&mut self, kept: &Model) {
        self.candidate.take_if(|(trained, _)| {
            trained.model.name() == kept.name() && trained.model.card() == kept.card()
        });
    }

    pub(super) fn show(&mut self, ui: &mut Ui, catalogue: &Catalogue, cx: ViewContext) -> Option<Request> {
        if self.candidate.is_some() {
            return self.verdict(ui, cx);
        }
        // Fields have the colour of the page, on which they would not show.
        ui.visuals_mut().text_edit_bg_color = Some(palette(ui).control);
        ui.heading("Train a model");
        ui.label(
            "It learns only from people's labels: corrected, confirmed, imported, or marked as reviewed.",
        );
        if let Some(job) = &self.job {
            waiting::show(ui, job.progress());
            return None;
        }
        widgets::section(ui, "Recordings to learn from");
        self.recordings.show(ui, cx);
        widgets::section(ui, "The new model");
        self.choices(ui, catalogue, cx);
        ui.add_space(10.0);
        let ready = self.recordings.is_ready() && !self.name.trim().is_empty();
        if ui.add_enabled(ready, widgets::primary(ui, "Train and compare")).clicked() {
            self.begin(cx);
        }
        self.failure.iter().for_each(|cause| widgets::error_text(ui, format!("Cannot train: {cause}")));
        ui.add_space(10.0);
        self.groups.show(ui, cx, self.recordings.cohort(), self.training());
        None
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

    fn training(&self) -> Training {
        let mut training = Training::default();
        match &self.refine {
            Some(start) => training.refine = Some(start.clone()),
            None => training.method = self.form.method(),
        }
        training
    }

    fn begin(&mut self, cx: ViewContext) {
        let (cohort, data) = (self.recordings.cohort(), cx.data.clone());
        let (name, notes) = (self.name.clone(), self.notes.clone());
        let training = self.training();
        self.failure = None;
        self.job = Some(cx.jobs.start("New model", move |progress| {
            let dataset =
                Dataset::load(&cohort, &data, &LoadOptions::default(), &progress.between(0.0, MEASURING))?;
            // One that does not open is reported in the list of models.
            let current = dataset.species().and_then(|species| Library::of(&data).current(species).ok());
            let mut trained =
                train(&dataset, &training, current.as_ref(), &progress.between(MEASURING, 1.0))?;
            trained.model = trained.model.named(&name, &notes);
            Ok((trained, dataset.remarks().to_vec()))
        }));
    }

    fn verdict(&mut self, ui: &mut Ui, cx: ViewContext) -> Option<Request> {
        let (trained, remarks) = self.candidate.as_ref()?;
        ui.heading(format!("{} is trained", trained.model.name()));
        ui.label(format!("Measured on labels that it had not seen, by {}.", trained.method));
        if trained.current.is_none() {
            ui.label("No model in use can score these recordings, so there is none to compare it with.");
        }
        trained.cautions.iter().for_each(|caution| widgets::warning_text(ui, caution));
        let current =
            trained.current.iter().map(|(title, figures)| (format!("In use: {title}"), &figures.agreement));
        let models: Vec<_> =
            [("New".to_owned(), &trained.new.agreement)].into_iter().chain(current).collect();
        // The button that stands out is the one that the figures support.
        let is_better = models.iter().all(|(_, other)| trained.new.agreement.accuracy() >= other.accuracy());
        let (mut request, mut discarded) = (None, false);
        ui.add_space(4.0);
        ui.horizontal(|ui| {
            for (text, adopt) in [("Use the new model", true), ("Keep it without using it", false)] {
                let button =
                    if adopt == is_better { widgets::primary(ui, text) } else { egui::Button::new(text) };
                if ui.add(button).clicked() {
                    request = Some(Request::Keep { model: trained.model.clone(), adopt });
                }
            }
            discarded = ui.button("Discard it").clicked();
        });
        ui.add_space(6.0);
        figures::show(ui, &models, cx.settings);
        figures::attention(ui, &trained.model);
        if !remarks.is_empty() {
            ui.add_space(8.0);
            widgets::section(ui, "Noticed in the recordings");
            remarks.iter().for_each(|remark| _ = ui.label(remark));
        }
        self.candidate.take_if(|_| discarded);
        request
    }
}
