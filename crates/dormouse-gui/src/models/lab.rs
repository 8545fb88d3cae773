//! The model lab: what to compare, the wait, and the findings as a report.

use dormouse_staging::{Lab, LearnerKind, Protocol, Questions, Split};
use egui::{Button, ComboBox, DragValue, Frame, Grid, Margin, Ui};

use super::method::{MethodForm, toggle, top_features};
use super::recordings::Recordings;
use super::{Change, Page, State, waiting};
use crate::message::Outbox;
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

pub(super) struct LabForm {
    recordings: Recordings,
    form: MethodForm,
    questions: Questions,
    hold_out: HoldOut,
    folds: usize,
    repeats: usize,
    seed: u64,
}

impl Default for LabForm {
    fn default() -> Self {
        Self {
            recordings: Recordings::default(),
            form: MethodForm::default(),
            questions: Questions::default(),
            hold_out: HoldOut::Folds,
            folds: 5,
            repeats: Split::REPEATS,
            seed: 1,
        }
    }
}

impl LabForm {
    pub(super) fn visit(&mut self, cx: ViewContext) {
        self.recordings.refresh(cx);
    }

    /// They take the whole width.
    pub(super) fn show_findings(&self, ui: &mut Ui, state: &State, outbox: &mut Outbox) {
        let Some(report) = &state.comparison.result else { return };
        Frame::new().inner_margin(Margin { left: 16, right: 8, top: 10, bottom: 0 }).show(ui, |ui| {
            if ui.link("← Another comparison").clicked() {
                outbox.send(Change::Show(Page::Lab));
            }
            if let Some(topic) =
                state.findings.show(ui, report, true, self.recordings.path().as_deref(), outbox)
            {
                outbox.send(Change::Topic(topic));
            }
        });
    }

    pub(super) fn show(&mut self, ui: &mut Ui, state: &State, cx: ViewContext, outbox: &mut Outbox) {
        ui.heading("Compare learners and channels");
        ui.label(
            "Which model to trust, and which electrodes are worth implanting. No model is kept or changed.",
        );
        if let Some(job) = &state.comparison.job {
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
        ui.horizontal(|ui| self.buttons(ui, state, outbox));
        if let Some(cause) = &state.comparison.failure {
            widgets::error_text(ui, format!("Cannot compare: {cause}"));
        }
    }

    fn buttons(&self, ui: &mut Ui, state: &State, outbox: &mut Outbox) {
        let cohort = self.recordings.cohort();
        let compare = ui.add_enabled(cohort.is_some(), widgets::primary(ui, "Compare"));
        let study = ui.add_enabled(cohort.is_some(), Button::new("Run the cerebellar study")).on_hover_text(
            "The method of Wang et al., whatever is chosen above: nine learners on psd90, the top 20 features, and each \
             channel, at three ratios. It takes some minutes for 20 mice.",
        );
        if state.comparison.result.is_some() && ui.link("The last findings").clicked() {
            outbox.send(Change::Show(Page::Findings));
        }
        let Some(cohort) = cohort else {
            ui.weak("Choose recordings with labels first.");
            return;
        };
        if compare.clicked() {
            outbox.send(Change::Compare(cohort, Box::new(self.lab())));
        } else if study.clicked() {
            outbox.send(Change::Compare(cohort, Box::new(Lab::cerebellar_study(self.repeats, self.seed))));
        }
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
                    for choice in HoldOut::all() {
                        ui.selectable_value(&mut self.hold_out, choice, choice.name());
                    }
                });
            list.response.accessible_name("What to test on");
            match self.hold_out {
                HoldOut::Folds => {
                    ui.add(DragValue::new(&mut self.folds).range(2..=50).speed(0.1).suffix(" folds"))
                        .accessible_name("Folds");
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
        protocol.training.method = self.form.method();
        protocol.training.seed = self.seed;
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
}
