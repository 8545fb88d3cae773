//! The model lab: what to compare, the wait, and the findings as a report.

use std::sync::Arc;

use dormouse_analysis::Report;
use dormouse_formats::LoadOptions;
use dormouse_staging::{Dataset, Lab, LearnerKind, Protocol, Questions, Split};
use egui::{Button, ComboBox, DragValue, Frame, Grid, Margin, ScrollArea, Ui};

use super::method::{MethodForm, toggle, top_features};
use super::recordings::Recordings;
use super::{MEASURING, waiting};
use crate::analyse::export::Exporter;
use crate::analyse::page::Page;
use crate::jobs::{Job, Outcome};
use crate::message::Outbox;
use crate::theme::palette;
use crate::view_context::ViewContext;
use crate::widgets;

const LEARNERS_IN_A_ROW: usize = 7;

/// The choices of what to hold out. The last two are those of the deep-brain paper.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum HoldOut {
    Folds,
    LeaveOneOut,
    Ratio((u8, u8)),
    AllRatios,
    WithinRecordings,
}

impl HoldOut {
    fn all() -> impl Iterator<Item = Self> {
        [Self::Folds, Self::LeaveOneOut]
            .into_iter()
            .chain(Split::RATIOS.map(Self::Ratio))
            .chain([Self::AllRatios, Self::WithinRecordings])
    }

    fn name(self) -> String {
        match self {
            Self::Folds => "Groups of subjects in turn".into(),
            Self::LeaveOneOut => "Each subject in turn".into(),
            Self::Ratio((training, test)) => format!("Subjects at random, {training}:{test}"),
            Self::AllRatios => "Subjects at random, all three ratios".into(),
            Self::WithinRecordings => "A tenth of each recording".into(),
        }
    }
}

pub(super) struct LabPage {
    recordings: Recordings,
    form: MethodForm,
    questions: Questions,
    hold_out: HoldOut,
    folds: usize,
    repeats: usize,
    seed: u64,
    job: Option<Job<Report>>,
    failure: Option<String>,
    /// The last findings stay until there are new ones, since they may have taken minutes.
    report: Option<Arc<Report>>,
    shows_report: bool,
    page: Page,
    exporter: Exporter,
}

impl Default for LabPage {
    fn default() -> Self {
        Self {
            recordings: Recordings::default(),
            form: MethodForm::default(),
            questions: Questions::default(),
            hold_out: HoldOut::Folds,
            folds: 5,
            repeats: Split::REPEATS,
            seed: 1,
            job: None,
            failure: None,
            report: None,
            shows_report: false,
            page: Page::default(),
            exporter: Exporter::default(),
        }
    }
}

impl LabPage {
    /// How a comparison stands, if there is one.
    pub(super) fn standing(&self) -> Option<&'static str> {
        self.job.as_ref().map(|_| "Comparing…").or(self.shows_report.then_some("The comparison's findings"))
    }

    pub(super) fn visit(&mut self, cx: ViewContext) {
        self.recordings.refresh(cx);
    }

    pub(super) fn poll(&mut self) {
        match Job::take(&mut self.job) {
            Some(Outcome::Done(report)) => {
                (self.report, self.shows_report) = (Some(Arc::new(report)), true);
                self.page.start_afresh();
            }
            Some(Outcome::Failed(cause)) => self.failure = Some(cause),
            Some(Outcome::Cancelled) | None => {}
        }
    }

    /// Whether there were findings to show. They take the whole width.
    pub(super) fn show_findings(&mut self, ui: &mut Ui, cx: ViewContext, outbox: &mut Outbox) -> bool {
        self.exporter.show(ui.ctx(), cx, outbox);
        let (Some(report), true) = (&self.report, self.shows_report) else { return false };
        Frame::new().inner_margin(Margin { left: 16, right: 8, top: 10, bottom: 0 }).show(ui, |ui| {
            self.shows_report = !ui.link("← Another comparison").clicked();
            ScrollArea::vertical().id_salt("alerts").max_height(96.0).show(ui, |ui| {
                report.alerts.iter().for_each(|alert| widgets::warning_text(ui, alert));
            });
            if let Some(item) = self.page.show(ui, report, true) {
                self.exporter.begin(item, report, self.recordings.path().as_deref());
            }
        });
        true
    }

    pub(super) fn show_form(&mut self, ui: &mut Ui, cx: ViewContext) {
        // Fields have the colour of the page, on which they would not show.
        ui.visuals_mut().text_edit_bg_color = Some(palette(ui).control);
        ui.heading("Compare learners and channels");
        ui.label(
            "Which model to trust, and which electrodes are worth implanting. No model is kept or changed.",
        );
        if let Some(job) = &self.job {
            return waiting::show(ui, job.progress());
        }
        widgets::section(ui, "Recordings with people's labels");
        self.recordings.show(ui, cx);
        widgets::section(ui, "What to compare");
        Grid::new("lab").num_columns(2).min_col_width(60.0).spacing([16.0, 6.0]).show(ui, |ui| {
            self.form.recipe_rows(ui, cx);
            self.question_rows(ui);
            self.hold_out_row(ui);
            self.form.option_rows(ui);
        });
        ui.add_space(10.0);
        ui.horizontal(|ui| {
            let ready = self.recordings.is_ready();
            if ui.add_enabled(ready, widgets::primary(ui, "Compare")).clicked() {
                self.begin(self.lab(), cx);
            }
            let study = ui.add_enabled(ready, Button::new("Run the cerebellar study")).on_hover_text(
                "The method of Wang et al., whatever is chosen above: nine learners on psd90, the top 20 features, and each \
                 channel, at three ratios. It takes some minutes for 20 mice.",
            );
            if study.clicked() {
                self.begin(Lab::cerebellar_study(self.repeats, self.seed), cx);
            }
            self.shows_report = self.report.is_some() && ui.link("The last findings").clicked();
            if !ready {
                ui.weak("Choose recordings with labels first.");
            }
        });
        self.failure.iter().for_each(|cause| widgets::error_text(ui, format!("Cannot compare: {cause}")));
    }

    fn question_rows(&mut self, ui: &mut Ui) {
        let (questions, recipe) = (&mut self.questions, self.form.method().recipe);
        let suits = |learner: &LearnerKind| learner.recipe().is_none_or(|own| Some(own) == recipe);
        questions.learners.retain(suits);
        let learners: Vec<LearnerKind> = LearnerKind::ALL.iter().copied().filter(suits).collect();
        // A row that wraps by itself would run into the grid's next one.
        for (index, row) in learners.chunks(LEARNERS_IN_A_ROW).enumerate() {
            ui.label(if index == 0 { "Learners" } else { "" });
            ui.horizontal(|ui| {
                ui.spacing_mut().item_spacing.x = 14.0;
                for &learner in row {
                    toggle(ui, &mut questions.learners, learner).on_hover_text(learner.summary());
                }
            });
            ui.end_row();
        }
        ui.label("Features");
        ui.horizontal(|ui| {
            ui.checkbox(&mut questions.importance, "Rank them");
            ui.add_space(8.0);
            top_features(ui, "Train again on the best", &mut questions.top);
        });
        ui.end_row();
        ui.label("Channels");
        ui.horizontal(|ui| {
            ui.checkbox(&mut questions.ablation, "Each alone, and each added to the EEG")
                .on_hover_text("The EEG gets the best five features of one other channel at a time");
            ui.weak(
                questions
                    .learners
                    .first()
                    .map_or("With the usual learner.".to_owned(), |first| format!("With {first}.")),
            );
        });
        ui.end_row();
    }

    fn hold_out_row(&mut self, ui: &mut Ui) {
        ui.label("Test on");
        ui.horizontal(|ui| {
            let list = ComboBox::from_id_salt("hold out")
                .width(240.0)
                .selected_text(self.hold_out.name())
                .show_ui(ui, |ui| {
                    HoldOut::all().for_each(|choice| {
                        _ = ui.selectable_value(&mut self.hold_out, choice, choice.name())
                    });
                });
            list.response.accessible_name("What to test on");
            match self.hold_out {
                HoldOut::Folds => {
                    _ = ui
                        .add(DragValue::new(&mut self.folds).range(2..=50).speed(0.1).suffix(" folds"))
                        .accessible_name("Folds")
                }
                HoldOut::Ratio(_) | HoldOut::AllRatios => {
                    ui.add(DragValue::new(&mut self.repeats).range(1..=200).speed(0.2).suffix(" times"))
                        .accessible_name("Repeats");
                }
                HoldOut::LeaveOneOut => {}
                HoldOut::WithinRecordings => {
                    widgets::warning_text(ui, "At random, which flatters, and the last in time.")
                }
            }
            ui.add(DragValue::new(&mut self.seed).speed(0.05).prefix("seed ")).accessible_name("Seed");
        });
        ui.end_row();
    }

    fn lab(&self) -> Lab {
        let (mut protocol, mut questions) = (Protocol::default(), self.questions.clone());
        (protocol.training.method, protocol.training.seed) = (self.form.method(), self.seed);
        let repeated = |ratio| Split::Repeated { ratio, repeats: self.repeats };
        questions.splits = match self.hold_out {
            HoldOut::Folds => vec![Split::Folds(self.folds)],
            HoldOut::LeaveOneOut => vec![Split::LeaveOneOut],
            HoldOut::Ratio(ratio) => vec![repeated(ratio)],
            HoldOut::AllRatios => Split::RATIOS.map(repeated).to_vec(),
            HoldOut::WithinRecordings => vec![Split::Random, Split::Chronological],
        };
        Lab::new(&protocol, &questions)
    }

    fn begin(&mut self, lab: Lab, cx: ViewContext) {
        let (cohort, listing) = (self.recordings.cohort(), self.recordings.path());
        let (data, settings) = (cx.data.clone(), cx.settings.clone());
        self.failure = None;
        self.job = Some(cx.jobs.start("Comparing", move |progress| {
            let dataset =
                Dataset::load(&cohort, &data, &LoadOptions::default(), &progress.between(0.0, MEASURING))?;
            let mut found = lab.run(&dataset, &progress.between(MEASURING, 1.0))?;
            anyhow::ensure!(found.evaluations().next().is_some(), "{}", found.failures().join(". "));
            found.inputs.extend(listing.into_iter().flat_map(|path| [path.join("cohort.csv"), path]));
            Ok(Report::of_findings(&found, &|stage| {
                let colour = settings.colour(stage);
                [colour.r(), colour.g(), colour.b()]
            }))
        }));
    }
}
