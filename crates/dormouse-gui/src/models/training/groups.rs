//! Who such a model would work for: trained on each group of the recordings, and tested on each.

use std::collections::BTreeSet;

use dormouse_core::{Agreement, Stage};
use dormouse_staging::{Grouping, Matrix};
use dormouse_workflow::CohortFile;
use egui::{Button, ComboBox, Frame, Grid, Margin, TextEdit, Ui};

use crate::models::State;
use crate::theme::palette;
use crate::widgets;

const HALVES: &str = "Early and late night";

#[derive(Clone, Copy, Default, PartialEq)]
enum Figure {
    #[default]
    Accuracy,
    Kappa,
    F1(Stage),
}

impl Figure {
    fn name(self) -> String {
        match self {
            Self::Accuracy => "Accuracy".to_owned(),
            Self::Kappa => "Cohen's κ".to_owned(),
            Self::F1(stage) => format!("F1 of {stage}"),
        }
    }

    fn of(self, agreement: &Agreement) -> Option<f64> {
        match self {
            Self::Accuracy => agreement.accuracy(),
            Self::Kappa => agreement.kappa(),
            Self::F1(stage) => agreement.f1(stage),
        }
    }
}

#[derive(Default)]
pub(super) struct Groups {
    /// The cohort's column to group by; without one, the halves of the night.
    column: Option<String>,
    edges: String,
    figure: Figure,
}

impl Groups {
    /// Returns the groups to compare, when that is asked for.
    pub(super) fn show(&mut self, ui: &mut Ui, state: &State, file: Option<&CohortFile>) -> Option<Grouping> {
        let task = &state.groups;
        widgets::section(ui, "Who would such a model work for?");
        let asked = ui.horizontal(|ui| {
            self.choose_groups(ui, file);
            let ready = self.grouping().is_some() && task.job.is_none() && file.is_some();
            let button = ui.add_enabled(ready, Button::new("Train on each, test on each"));
            if let Some(job) = &task.job {
                widgets::meter(ui, job.progress().fraction(), 120.0, palette(ui).accent);
            }
            button.clicked()
        });
        if let Some(matrix) = &task.result {
            table(ui, matrix, &mut self.figure);
        }
        if let Some(cause) = &task.failure {
            widgets::error_text(ui, format!("Cannot compare: {cause}"));
        }
        if state.has_new_matrix {
            ui.scroll_to_cursor(None);
        }
        if asked.inner { self.grouping() } else { None }
    }

    fn choose_groups(&mut self, ui: &mut Ui, file: Option<&CohortFile>) {
        let members = file.iter().flat_map(|file| &file.cohort.members);
        let columns: BTreeSet<&String> = members.flat_map(|member| member.traits.keys()).collect();
        let list = ComboBox::from_id_salt("groups")
            .width(180.0)
            .selected_text(self.column.as_deref().unwrap_or(HALVES));
        let list = list.show_ui(ui, |ui| {
            ui.selectable_value(&mut self.column, None, HALVES);
            for column in columns {
                ui.selectable_value(&mut self.column, Some(column.clone()), column);
            }
        });
        list.response.accessible_name("Groups to compare");
        if self.column.is_some() {
            let field = TextEdit::singleline(&mut self.edges)
                .hint_text("Numbers: cut at 50 66 85, or quartiles")
                .desired_width(250.0);
            ui.add(field.margin(egui::vec2(6.0, 4.0))).accessible_name("Where groups begin");
        }
    }

    /// `None` while the edges are not numbers.
    fn grouping(&self) -> Option<Grouping> {
        let Some(name) = self.column.clone() else { return Some(Grouping::Halves) };
        let edges =
            self.edges.split([' ', ',', ';']).filter(|edge| !edge.is_empty()).map(|edge| edge.parse().ok());
        Some(Grouping::Column { name, edges: edges.collect::<Option<_>>()? })
    }
}

/// The best model for each group that is tested stands out.
fn table(ui: &mut Ui, matrix: &Matrix, figure: &mut Figure) {
    ui.horizontal_wrapped(|ui| {
        for choice in
            [Figure::Accuracy, Figure::Kappa].into_iter().chain(matrix.stages().into_iter().map(Figure::F1))
        {
            ui.selectable_value(figure, choice, choice.name());
        }
    });
    let palette = palette(ui);
    let best = |column: usize| matrix.cells.iter().filter_map(|row| figure.of(&row[column])).reduce(f64::max);
    Grid::new("matrix").min_col_width(90.0).spacing([8.0, 3.0]).show(ui, |ui| {
        ui.weak("Trained on ↓, tested on →");
        for (name, _) in &matrix.groups {
            ui.label(widgets::strong(name));
        }
        ui.end_row();
        for ((name, subjects), row) in matrix.groups.iter().zip(&matrix.cells) {
            ui.label(widgets::strong(format!("{name} (n = {subjects})")));
            for (column, value) in row.iter().map(|cell| figure.of(cell)).enumerate() {
                let fill = if value.is_some() && value == best(column) {
                    ui.visuals().selection.bg_fill
                } else {
                    palette.panel
                };
                let text = value.map_or("–".to_owned(), |value| format!("{value:.3}"));
                Frame::new()
                    .fill(fill)
                    .corner_radius(3)
                    .inner_margin(Margin::symmetric(12, 3))
                    .show(ui, |ui| ui.label(text));
            }
            ui.end_row();
        }
    });
    ui.weak(format!("Measured by {}: nobody is on both sides. Each column's best is shaded.", matrix.method));
    matrix.cautions.iter().for_each(|caution| widgets::warning_text(ui, caution));
}
