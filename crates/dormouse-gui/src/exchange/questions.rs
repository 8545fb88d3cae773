//! Asking what a score file leaves open. A question stays in view once answered, so that it can be answered again.

use std::mem::discriminant;

use dormouse_core::EpochLength;
use dormouse_formats::{Blanks, DateOrder, ImportOptions, Imported, Question, TablePreview};
use egui::{DragValue, Ui};

use super::codes::CodeList;
use super::columns;
use crate::document::Document;
use crate::view_context::ViewContext;
use crate::widgets;

const USUAL_EPOCHS_S: [f64; 5] = [2.5, 4.0, 5.0, 10.0, 30.0];

#[derive(Default)]
pub(super) struct Questions {
    asked: Vec<Question>,
    options: ImportOptions,
    table: Option<TablePreview>,
    /// Why the table's layout is not taken as it is shown.
    layout_doubt: Option<String>,
    codes: CodeList,
    assumed_epoch_length: Option<EpochLength>,
    stage_columns: usize,
}

impl Questions {
    /// Starts from the answers that were given for an earlier file.
    pub(super) fn answered(options: ImportOptions) -> Self {
        let asked = Vec::from_iter(options.epoch_length.and(Some(Question::EpochLength)));
        Self { asked, options, ..Self::default() }
    }

    pub(super) fn options(&self) -> &ImportOptions {
        &self.options
    }

    pub(super) fn table(&self) -> Option<&TablePreview> {
        self.table.as_ref()
    }

    /// Begins each new reading of the file.
    pub(super) fn set_table(&mut self, table: Option<TablePreview>) {
        self.table = table;
        self.layout_doubt = None;
    }

    pub(super) fn ask(&mut self, questions: &[Question]) {
        for question in questions {
            match question {
                Question::Codes(unknown) => self.codes.ask(unknown),
                Question::Layout { doubt, .. } => self.layout_doubt = Some(doubt.clone()),
                _ => {
                    let same_kind =
                        self.asked.iter_mut().find(|asked| discriminant(&**asked) == discriminant(question));
                    match same_kind {
                        Some(asked) => asked.clone_from(question),
                        None => self.asked.push(question.clone()),
                    }
                }
            }
        }
    }

    /// Lets the user overrule what was chosen without asking.
    pub(super) fn offer_choices(&mut self, imported: &Imported) {
        self.stage_columns = imported.stage_columns;
        self.assumed_epoch_length = imported.assumed_epoch_length;
        self.codes.offer(&imported.codes);
        if imported.assumed_epoch_length.is_some() {
            self.ask(&[Question::EpochLength]);
        }
    }

    fn show_table(&mut self, ui: &mut Ui) {
        let Some(table) = &mut self.table else { return };
        widgets::section(ui, "What does each column hold?");
        if let Some(layout) = columns::show(ui, table) {
            table.layout.clone_from(&layout);
            self.options.layout = Some(layout);
            // Other columns have other words and other scorers.
            self.codes = CodeList::default();
            self.options.column = None;
            self.stage_columns = 0;
        }
        if let Some(doubt) = &self.layout_doubt {
            widgets::warning_text(ui, sentence(doubt));
            if self.options.layout.as_ref() != Some(&table.layout)
                && ui.button("The columns are as shown").clicked()
            {
                self.options.layout = Some(table.layout.clone());
            }
        }
    }

    /// Says whether an answer has changed.
    pub(super) fn show(&mut self, ui: &mut Ui, cx: ViewContext, document: &Document) -> bool {
        let before = self.options.clone();
        self.show_table(ui);
        let options = &mut self.options;
        if self.stage_columns > 1 {
            column(ui, &mut options.column, self.stage_columns);
        }
        self.codes.show(ui, &mut options.codes, cx, document);
        let blanks_doubt = self.asked.iter().find_map(|asked| match asked {
            Question::Blanks { doubt, .. } => Some(doubt.as_str()),
            _ => None,
        });
        if blanks_doubt.is_some() || options.blanks.is_some() {
            blanks(ui, &mut options.blanks, blanks_doubt);
        }
        for question in &self.asked {
            match question {
                Question::Blanks { .. } => {}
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
        self.options != before
    }
}

/// A cause as a sentence of its own.
fn sentence(cause: &str) -> String {
    let mut letters = cause.chars();
    letters.next().into_iter().flat_map(char::to_uppercase).chain(letters).chain(['.']).collect()
}

fn blanks(ui: &mut Ui, chosen: &mut Option<Blanks>, doubt: Option<&str>) {
    widgets::section(ui, "What does a blank mean?");
    if let Some(doubt) = doubt {
        ui.label(sentence(doubt));
    }
    ui.horizontal_wrapped(|ui| {
        ui.radio_value(chosen, Some(Blanks::Unscored), "Unscored time");
        ui.radio_value(chosen, Some(Blanks::Repeat), "The stage before goes on");
        ui.radio_value(chosen, Some(Blanks::Ignored), "Nothing");
    });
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
            if ui.radio(chosen.as_deref().unwrap_or("1") == number, format!("Scorer {number}")).clicked() {
                *chosen = Some(number);
            }
        }
    });
}
