//! The rows that show a scoring: its stages, the model's confidence, and what people have done.

use dormouse_core::Stage;
use egui::{Align2, Rangef, pos2};

use super::plot::Plot;
use crate::document::{Document, Summary};
use crate::settings::Settings;
use crate::theme::plot_font;

/// The stages from top to bottom, as hypnograms have them: Wake, REM, then ever deeper sleep.
pub(super) fn lanes(document: &Document) -> Vec<Stage> {
    let summaries = [Some(&document.summary), document.second.as_ref().map(|second| &second.summary)];
    let in_use: Vec<Stage> =
        summaries.into_iter().flatten().flat_map(Summary::stages).map(|(stage, _)| stage).collect();
    let mut lanes: Vec<Stage> = document
        .scored
        .setup
        .species
        .stages()
        .iter()
        .map(|stage| stage.among(&in_use))
        .chain(in_use.iter().copied())
        .filter(|stage| stage.is_state())
        .collect();
    lanes.sort_by_key(|&stage| (stage != Stage::Wake, stage != Stage::Rem, stage));
    lanes.dedup();
    lanes
}

pub(super) fn stages(plot: &Plot, y: Rangef, lanes: &[Stage], summary: &Summary, settings: &Settings) {
    let height = y.span() / lanes.len() as f32;
    let lane = |index: usize| {
        Rangef::new((y.min + index as f32 * height).round(), (y.min + (index + 1) as f32 * height).round())
    };
    plot.fill(plot.area.x_range(), y, plot.palette.panel);
    if height >= 9.5 {
        for (index, stage) in lanes.iter().enumerate() {
            plot.name_row(lane(index), stage.name(), plot.palette.weak);
        }
    }
    for (stage, runs) in summary.stages() {
        let y = lanes.iter().position(|&known| known == stage).map_or(y, lane);
        plot.runs(runs, y, settings.colour(stage), 0.25);
    }
}

/// The second scorer's stages in a single band, under the places where the two scorings differ.
pub(super) fn second_scoring(plot: &Plot, y: Rangef, document: &Document, settings: &Settings) {
    let Some(second) = &document.second else { return };
    let (differences, band) = (Rangef::new(y.min, y.min + 4.0), Rangef::new(y.min + 5.0, y.max));
    plot.runs(&second.disagreements, differences, plot.palette.error, 0.5);
    plot.fill(plot.area.x_range(), band, plot.palette.panel);
    for (stage, runs) in second.summary.stages() {
        plot.runs(runs, band, settings.colour(stage), 0.1);
    }
    plot.name_row(y, "2nd scorer", plot.palette.weak);
}

/// The model's confidence, with the stretches still to review picked out.
pub(super) fn confidence(plot: &Plot, y: Rangef, document: &Document) {
    plot.name_row(y, "Confidence", plot.palette.weak);
    plot.fill(plot.area.x_range(), y, plot.palette.panel);
    // Below a half there is no more to tell: the epoch needs a look.
    plot.bars(y, plot.palette.rule, |epochs| document.confidence.mean(epochs).map(|mean| 2.0 * mean - 1.0));
    plot.runs(document.review.pending(), y, plot.palette.error.gamma_multiply(0.75), 0.12);
    plot.annotate(6.0, y.center(), Align2::LEFT_CENTER, "50–100%");
}

/// People's labels and artifact flags, and below them what the model last changed.
pub(super) fn edits(plot: &Plot, y: Rangef, document: &Document) {
    let (summary, palette) = (&document.summary, plot.palette);
    let lower = Rangef::new(y.center().round(), y.max);
    plot.name_row(y, "Corrections", palette.weak);
    plot.fill(plot.area.x_range(), y, palette.panel);
    plot.runs(&summary.imported, lower, palette.rule, 0.5);
    plot.runs(&summary.confirmed, lower, palette.weak, 0.8);
    plot.runs(&document.changed, lower, palette.accent, 0.7);
    plot.runs(&summary.corrected, y, palette.text, 0.9);
    plot.runs(&summary.artifacts, Rangef::new(y.min, lower.min), palette.error, 0.8);
}

/// The room's light and dark periods, where the recording's start places them.
pub(super) fn lights(plot: &Plot, y: Rangef, document: &Document, settings: &Settings) {
    const DARK: egui::Color32 = egui::Color32::from_rgb(0x3B, 0x42, 0x55);
    const LIGHT: egui::Color32 = egui::Color32::from_rgb(0xFA, 0xE9, 0xA8);
    let Some(periods) = document.clock(settings).light_periods(plot.span.end_s) else { return };
    plot.fill(plot.area.x_range(), y, DARK);
    for (on_s, off_s) in periods {
        plot.fill(Rangef::new(plot.screen_from_time(on_s), plot.screen_from_time(off_s)), y, LIGHT);
    }
    let corner = pos2(plot.area.right() + 6.0, y.center());
    plot.margins.text(corner, Align2::LEFT_CENTER, "light/dark", plot_font(), plot.palette.weak);
}
