//! Accuracy, κ, F1 and the confusion matrix, of one model or of two side by side.

use dormouse_core::{Agreement, Stage};
use dormouse_staging::Model;
use egui::{Align, Color32, Frame, Grid, Layout, RichText, Ui, vec2};

use crate::analyse::chart::Chart;
use crate::settings::Settings;
use crate::theme::palette;
use crate::widgets::{self, grouped};

const CELL_WIDTH: f32 = 72.0;

pub(super) fn stage(ui: &mut Ui, stage: Stage, settings: &Settings) {
    widgets::swatch(ui, settings.colour(stage));
    ui.label(stage.name());
}

/// With two models, the first is the one in question, and a column says how it differs from the second.
pub(super) fn show(ui: &mut Ui, models: &[(String, &Agreement)], settings: &Settings) {
    let mut all = Agreement::default();
    models.iter().for_each(|(_, agreement)| all.merge(agreement));
    let stages = all.stages();
    ui.add_space(4.0);
    Grid::new("figures").striped(true).min_col_width(110.0).spacing([16.0, 2.0]).show(ui, |ui| {
        if models.len() > 1 {
            ui.label("");
            for (name, _) in models {
                ui.label(widgets::strong(name));
            }
            ui.label(widgets::strong("Difference"));
            ui.end_row();
        }
        row(ui, "Accuracy", models, Agreement::accuracy);
        row(ui, "Cohen's κ", models, Agreement::kappa);
        stages
            .iter()
            .for_each(|&stage| row(ui, &format!("F1 of {stage}"), models, |agreement| agreement.f1(stage)));
    });
    ui.add_space(8.0);
    widgets::section(ui, "Epochs by people's stage (rows) and the model's (columns)");
    let fit_side_by_side =
        (stages.len() + 2) as f32 * CELL_WIDTH * models.len() as f32 <= ui.available_width();
    let matrices = |ui: &mut Ui| {
        for (name, agreement) in models {
            ui.vertical(|ui| {
                if models.len() > 1 {
                    ui.label(widgets::strong(name));
                }
                confusion(ui, name, agreement, &stages, settings);
            });
            ui.add_space(24.0);
        }
    };
    if fit_side_by_side {
        ui.horizontal_top(matrices)
    } else {
        ui.vertical(matrices)
    };
}

/// The weights of the contacts, if the model has attention.
pub(super) fn attention(ui: &mut Ui, model: &Model) {
    for figure in model.card().attention.iter().flat_map(dormouse_analysis::attention_figures) {
        ui.add_space(10.0);
        Chart::new(&figure, vec2(ui.available_width(), 170.0)).show(ui, &figure);
    }
}

fn row(ui: &mut Ui, name: &str, models: &[(String, &Agreement)], figure: impl Fn(&Agreement) -> Option<f64>) {
    ui.label(name);
    let values: Vec<Option<f64>> = models.iter().map(|(_, agreement)| figure(agreement)).collect();
    for value in &values {
        ui.label(value.map_or("–".to_owned(), |value| format!("{value:.3}")));
    }
    if let [Some(new), Some(old)] = values[..] {
        let palette = palette(ui);
        match ((new * 1000.0).round() - (old * 1000.0).round()) / 1000.0 {
            0.0 => ui.weak("none"),
            gain @ 0.0.. => ui.colored_label(palette.accent, format!("+{gain:.3} better")),
            loss => ui.colored_label(palette.error, format!("−{:.3} worse", -loss)),
        };
    }
    ui.end_row();
}

/// Each cell is shaded by its share of the row.
fn confusion(ui: &mut Ui, name: &str, agreement: &Agreement, stages: &[Stage], settings: &Settings) {
    let cell = |ui: &mut Ui, text: RichText, fill: Color32| {
        Frame::new().fill(fill).corner_radius(3).inner_margin(egui::Margin::symmetric(8, 2)).show(ui, |ui| {
            let size = vec2(CELL_WIDTH - 16.0, 22.0);
            ui.allocate_ui_with_layout(size, Layout::right_to_left(Align::Center), |ui| {
                ui.set_min_size(size);
                ui.add(egui::Label::new(text).truncate());
            });
        });
    };
    Grid::new(("confusion", name)).spacing([3.0, 3.0]).show(ui, |ui| {
        ui.label("");
        stages.iter().for_each(|call| cell(ui, RichText::new(call.name()).weak(), Color32::TRANSPARENT));
        ui.end_row();
        for &truth in stages {
            ui.horizontal(|ui| {
                stage(ui, truth, settings);
                ui.add_space(8.0);
            });
            let total: usize = stages.iter().map(|&call| agreement.count(truth, call)).sum();
            for &call in stages {
                let (count, palette) = (agreement.count(truth, call), palette(ui));
                let hue = if call == truth { palette.accent } else { palette.error };
                let share = count as f32 / total.max(1) as f32;
                cell(
                    ui,
                    RichText::new(grouped(count)),
                    palette.panel.lerp_to_gamma(hue, 0.35 * share.sqrt()),
                );
            }
            ui.end_row();
        }
    });
}
