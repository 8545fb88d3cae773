//! What an import would do, worked out before it is done.

use std::collections::BTreeMap;

use dormouse_core::{Edit, Epoch, Mark, Scoring, Source, Stage};
use egui::{Grid, Rect, Sense, Ui, vec2};

use crate::document::{Document, Revision};
use crate::theme::palette;
use crate::view_context::ViewContext;
use crate::widgets::{self, counted, grouped};

/// The slices of time in a strip.
const SLICES: usize = 240;

pub(super) struct Preview {
    /// The state of the document that all this holds for.
    pub(super) revision: Revision,
    pub(super) edit: Edit,
    /// Labels given in this window to which the file gives another stage.
    pub(super) contested: usize,
    /// The epochs whose stage would change, by who gave the present one.
    replaced: Vec<(Option<Source>, usize)>,
    replaces_prediction: bool,
    new_notes: usize,
    totals: BTreeMap<Stage, usize>,
    /// The commonest stage of each slice: in the document, and in the file.
    strips: [Vec<Stage>; 2],
}

impl Preview {
    pub(super) fn of(document: &Document, file: &Scoring, keeps_corrections: bool) -> Self {
        let own = &document.scored.scoring;
        let epochs = || own.grid().all().iter();
        let is_corrected = |epoch| own.source(epoch) == Some(Source::Technician);
        let mut edits = vec![own.map_marks(own.grid().all(), |epoch, mark| {
            let theirs = file.mark(epoch);
            // A label that the file agrees with keeps its source.
            let stays = keeps_corrections && is_corrected(epoch) || own.label(epoch) == file.label(epoch);
            Mark {
                label: if stays { mark.label } else { theirs.label.or(mark.label) },
                artifact: mark.artifact || theirs.artifact,
            }
        })];
        let has_models_stages = epochs().any(|epoch| file.source(epoch) == Some(Source::Model));
        if has_models_stages {
            edits.push(Edit::Prediction(file.prediction().cloned()));
        }
        let is_known = |note: &&dormouse_core::Annotation| {
            let epoch_of = |onset_s| own.grid().nearest(onset_s);
            own.notes()
                .iter()
                .any(|known| known.text == note.text && epoch_of(known.onset_s) == epoch_of(note.onset_s))
        };
        let notes: Vec<_> = file.notes().iter().filter(|note| !is_known(note)).cloned().collect();
        if !notes.is_empty() {
            edits.push(Edit::Notes([own.notes(), &notes].concat()));
        }
        let edit = Edit::Together(edits);
        let mut after = own.clone();
        after.apply(edit.clone());
        let changed = |source| {
            epochs()
                .filter(|&epoch| own.source(epoch) == source && own.stage(epoch) != after.stage(epoch))
                .count()
        };
        let is_contested = |&epoch: &Epoch| {
            is_corrected(epoch) && file.label(epoch).is_some_and(|stage| stage != own.stage(epoch))
        };
        Self {
            revision: document.revision,
            edit,
            contested: epochs().filter(is_contested).count(),
            replaced: [Some(Source::Technician), Some(Source::Imported), Some(Source::Model), None]
                .map(|source| (source, changed(source)))
                .into(),
            replaces_prediction: has_models_stages && own.prediction().is_some(),
            new_notes: notes.len(),
            totals: tally(file.stages()),
            strips: [own, file].map(strip),
        }
    }

    pub(super) fn changes_anything(&self) -> bool {
        !self.edit.is_empty()
    }

    /// The epochs to which the file gives a stage.
    pub(super) fn staged(&self) -> usize {
        self.totals.iter().filter(|(stage, _)| **stage != Stage::Unscored).map(|(_, epochs)| epochs).sum()
    }

    pub(super) fn show_contents(&self, ui: &mut Ui, cx: ViewContext, document: &Document) {
        Grid::new("strips").num_columns(2).min_row_height(16.0).spacing([10.0, 4.0]).show(ui, |ui| {
            for (name, strip) in ["Now", "The file"].into_iter().zip(&self.strips) {
                ui.weak(name);
                paint_strip(ui, cx, strip);
                ui.end_row();
            }
        });
        ui.horizontal_wrapped(|ui| {
            ui.spacing_mut().item_spacing.x = 5.0;
            for (&stage, &epochs) in &self.totals {
                widgets::swatch(ui, colour(ui, cx, stage));
                ui.add(egui::Label::new(format!("{stage} {}", grouped(epochs))).extend());
                ui.add_space(8.0);
            }
        });
        let species = document.scored.setup.species;
        let is_foreign = |stage: &&Stage| stage.is_foreign_to(species);
        if let Some(stage) = self.totals.keys().find(is_foreign) {
            widgets::warning_text(
                ui,
                format!("The file has the stage {stage}, but this recording is set up as {}.", species.key()),
            );
        }
    }

    pub(super) fn show_effect(&self, ui: &mut Ui) {
        if !self.changes_anything() {
            ui.label("The scoring already has all that this file says.");
            return;
        }
        for &(source, count) in self.replaced.iter().filter(|(_, count)| *count > 0) {
            let epochs = counted(count, "epoch", "epochs");
            match source {
                Some(Source::Technician) => {
                    widgets::warning_text(
                        ui,
                        format!("Replaces {} of your own labels with another stage.", grouped(count)),
                    );
                }
                Some(Source::Imported) => {
                    ui.label(format!("Replaces an earlier import in {epochs}."));
                }
                Some(Source::Model) => {
                    ui.label(format!("Changes the model's stage in {epochs}."));
                }
                None => {
                    ui.label(format!(
                        "Gives a stage to {}.",
                        counted(count, "unscored epoch", "unscored epochs")
                    ));
                }
            }
        }
        if self.replaces_prediction {
            ui.label("Replaces the model's prediction with the one in the file.");
        }
        if self.new_notes > 0 {
            ui.label(format!("Adds {}.", counted(self.new_notes, "note", "notes")));
        }
        let changes_no_stage = self.replaced.iter().all(|(_, count)| *count == 0);
        ui.weak(format!(
            "{}One Undo takes the import back.",
            if changes_no_stage { "No epoch changes its stage. " } else { "" }
        ));
    }
}

fn tally(stages: impl Iterator<Item = Stage>) -> BTreeMap<Stage, usize> {
    let mut totals = BTreeMap::new();
    stages.for_each(|stage| *totals.entry(stage).or_default() += 1);
    totals
}

fn strip(scoring: &Scoring) -> Vec<Stage> {
    let count = scoring.grid().count;
    let slices = count.min(SLICES);
    let commonest = |slice: usize| {
        let stages =
            (slice * count / slices..(slice + 1) * count / slices).map(|epoch| scoring.stage(Epoch(epoch)));
        tally(stages)
            .into_iter()
            .max_by_key(|&(_, epochs)| epochs)
            .map_or(Stage::Unscored, |(stage, _)| stage)
    };
    (0..slices).map(commonest).collect()
}

fn colour(ui: &Ui, cx: ViewContext, stage: Stage) -> egui::Color32 {
    if stage == Stage::Unscored { palette(ui).control } else { cx.settings.colour(stage) }
}

fn paint_strip(ui: &mut Ui, cx: ViewContext, strip: &[Stage]) {
    let (rect, _) = ui.allocate_exact_size(vec2(ui.available_width(), 14.0), Sense::hover());
    let x_at = |slice: usize| (rect.left() + rect.width() * slice as f32 / strip.len() as f32).round();
    let mut first = 0;
    for run in strip.chunk_by(|a, b| a == b) {
        let part = Rect::from_x_y_ranges(x_at(first)..=x_at(first + run.len()), rect.y_range());
        ui.painter().rect_filled(part, 0.0, colour(ui, cx, run[0]));
        first += run.len();
    }
}
