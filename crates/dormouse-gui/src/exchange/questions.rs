//! Asking what a score file leaves open. A question stays in view once answered, so that it can be answered again.

use dormouse_core::{EpochLength, Species, Stage};
use dormouse_formats::{Codes, DateOrder, ImportOptions, Imported, Question, UnknownCode};
use egui::{ComboBox, DragValue, Grid, Ui};

use crate::document::Document;
use crate::view_context::ViewContext;
use crate::widgets::{self, counted};

const USUAL_EPOCHS_S: [f64; 5] = [2.5, 4.0, 5.0, 10.0, 30.0];

#[derive(Default)]
pub(super) struct Questions {
    asked: Vec<Question>,
    options: ImportOptions,
    assumed_epoch_length: Option<EpochLength>,
    stage_columns: usize,
}

impl Questions {
    pub(super) fn options(&self) -> &ImportOptions {
        &self.options
    }

    pub(super) fn ask(&mut self, questions: &[Question]) {
        for question in questions {
            let same_kind =
                |asked: &&mut Question| std::mem::discriminant(&**asked) == std::mem::discriminant(question);
            match (self.asked.iter_mut().find(same_kind), question) {
                (Some(Question::Codes(asked)), Question::Codes(more)) => {
                    let new: Vec<UnknownCode> = more
                        .iter()
                        .filter(|code| asked.iter().all(|own| own.text != code.text))
                        .cloned()
                        .collect();
                    asked.extend(new);
                }
                (Some(asked), _) => asked.clone_from(question),
                (None, _) => self.asked.push(question.clone()),
            }
        }
    }

    /// Lets the user overrule what was chosen without asking.
    pub(super) fn offer_choices(&mut self, imported: &Imported) {
        self.stage_columns = imported.stage_columns;
        self.assumed_epoch_length = imported.assumed_epoch_length;
        if imported.assumed_epoch_length.is_some() {
            self.ask(&[Question::EpochLength]);
        }
    }

    /// Says whether an answer has changed.
    pub(super) fn show(&mut self, ui: &mut Ui, cx: ViewContext, document: &Document) -> bool {
        let before = self.options.clone();
        let options = &mut self.options;
        for question in &self.asked {
            match question {
                Question::Codes(unknown) => codes(ui, unknown, &mut options.codes, &stages(cx, document)),
                Question::EpochLength => {
                    epoch_length(ui, &mut options.epoch_length, self.assumed_epoch_length)
                }
                Question::DateOrder { day_first, month_first } => {
                    widgets::section(ui, "On which day do the scores start?");
                    ui.horizontal(|ui| {
                        for (order, date) in
                            [(DateOrder::DayFirst, day_first), (DateOrder::MonthFirst, month_first)]
                        {
                            ui.radio_value(
                                &mut options.date_order,
                                Some(order),
                                date.format("%-d %B %Y").to_string(),
                            );
                        }
                    });
                }
                Question::Alignment { scores, recording } => {
                    let [scores, recording] =
                        [scores, recording].map(|start| start.format("%-d %B %Y at %H:%M:%S"));
                    widgets::section(ui, "Do these scores belong to this recording?");
                    widgets::warning_text(
                        ui,
                        format!(
                            "They start on {scores}, and do not overlap the recording, which starts on {recording}."
                        ),
                    );
                    ui.checkbox(&mut options.ignore_timestamps, "They do: start them with the recording");
                }
                other => widgets::error_text(ui, other.to_string()),
            }
        }
        if self.stage_columns > 1 {
            column(ui, &mut options.column, self.stage_columns);
        }
        self.options != before
    }
}

/// The recording's own species first, though a file may use the other's stages.
fn stages(cx: ViewContext, document: &Document) -> Vec<Stage> {
    let own = cx.settings.own_stages.iter().map(|own| own.stage);
    let mut stages: Vec<Stage> = document.scored.setup.species.stages().iter().copied().chain(own).collect();
    stages.extend([Stage::Artifact, Stage::Unscored]);
    for &other in Species::all().flat_map(Species::stages) {
        if !stages.contains(&other) {
            stages.push(other);
        }
    }
    stages
}

fn codes(ui: &mut Ui, unknown: &[UnknownCode], codes: &mut Codes, stages: &[Stage]) {
    widgets::section(ui, "Which stage does each code stand for?");
    let tools = Codes::TOOLS.into_iter().filter_map(|name| Some((name, Codes::of_tool(name)?)));
    let fitting: Vec<_> =
        tools.filter(|(_, tool)| unknown.iter().all(|code| tool.get(&code.text).is_some())).collect();
    if !fitting.is_empty() {
        ui.horizontal_wrapped(|ui| {
            ui.label("Every tool numbers them differently. Fill in as");
            for (name, tool) in fitting {
                if ui.button(name).clicked() {
                    *codes = tool;
                }
            }
        });
    }
    Grid::new("codes").num_columns(4).spacing([14.0, 6.0]).show(ui, |ui| {
        for code in unknown {
            ui.label(widgets::strong(&code.text));
            meaning(ui, &code.text, codes, stages);
            ui.weak(counted(code.rows, "row", "rows"));
            ui.end_row();
        }
    });
}

fn meaning(ui: &mut Ui, code: &str, codes: &mut Codes, stages: &[Stage]) {
    let given = codes.get(code);
    let (mut stage, mut flagged) = (given.map(|given| given.0), given.is_some_and(|given| given.1));
    let choice = ComboBox::from_id_salt(code)
        .width(150.0)
        .selected_text(stage.map_or("Choose…".to_owned(), |stage| stage.to_string()));
    let choice = choice.height(360.0).show_ui(ui, |ui| {
        for &known in stages {
            ui.selectable_value(&mut stage, Some(known), known.name());
        }
        if let Some(own) = Stage::named(code).filter(|own| !stages.contains(own)) {
            ui.selectable_value(&mut stage, Some(own), format!("A stage of our own, {own}"));
        }
    });
    choice.response.accessible_name(format!("Stage of {code}"));
    ui.add_enabled(stage.is_some_and(Stage::is_state), egui::Checkbox::new(&mut flagged, "with artifact"));
    if let Some(stage) = stage {
        codes.set(code, stage, flagged && stage.is_state());
    }
}

fn epoch_length(ui: &mut Ui, chosen: &mut Option<EpochLength>, assumed: Option<EpochLength>) {
    widgets::section(ui, "How long are the file's epochs?");
    let shown_s = chosen.or(assumed).map(EpochLength::seconds);
    ui.horizontal(|ui| {
        for seconds in USUAL_EPOCHS_S {
            if ui.radio(shown_s == Some(seconds), format!("{seconds} s")).clicked() {
                *chosen = EpochLength::from_seconds(seconds).ok();
            }
        }
        ui.label("or");
        let mut seconds = shown_s.unwrap_or(1.0);
        let field = DragValue::new(&mut seconds).range(0.1..=3600.0).speed(0.1).max_decimals(3).suffix(" s");
        if ui.add(field).accessible_name("Seconds per epoch").changed() {
            *chosen = EpochLength::from_seconds(seconds).ok();
        }
    });
}

fn column(ui: &mut Ui, chosen: &mut Option<String>, columns: usize) {
    widgets::section(ui, "Which scorer's column?");
    ui.horizontal_wrapped(|ui| {
        for number in (1..=columns).map(|number| number.to_string()) {
            if ui.radio(chosen.as_deref().unwrap_or("1") == number, format!("Column {number}")).clicked() {
                *chosen = Some(number);
            }
        }
    });
}
