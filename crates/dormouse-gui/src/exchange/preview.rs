//! What an import would do, worked out before it is done.

use std::collections::BTreeMap;

use dormouse_core::{Edit, Epoch, Mark, Source, Stage};
use dormouse_formats::Imported;
use dormouse_workflow::import_doubts;
use egui::{Align2, FontId, Grid, Label, Rect, RichText, Sense, Ui, vec2};

use crate::document::{Document, Revision};
use crate::strip::Strip;
use crate::theme::palette;
use crate::view_context::ViewContext;
use crate::widgets::{self, counted, grouped};

pub(super) struct Preview {
    /// The state of the document that all this holds for.
    pub(super) revision: Revision,
    pub(super) edit: Edit,
    /// Labels given in this window to which the file gives another stage.
    pub(super) contested: usize,
    /// Why the file may be another recording's.
    pub(super) doubts: Vec<String>,
    /// The epochs whose stage would change, by who gave the present one.
    replaced: Vec<(Option<Source>, usize)>,
    replaces_prediction: bool,
    new_notes: usize,
    totals: BTreeMap<Stage, usize>,
    /// The commonest stage of each slice of the document's scoring.
    now: Vec<Stage>,
    /// The share of each stage in each slice of the file's.
    shares: Vec<BTreeMap<Stage, f32>>,
}

impl Preview {
    pub(super) fn of(document: &Document, imported: &Imported, keeps_corrections: bool) -> Self {
        let (own, file) = (&document.scored.scoring, &imported.scoring);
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
            now: Strip::of(own).0.iter().map(commonest).collect(),
            shares: Strip::of(file).0,
            doubts: import_doubts(imported, own),
        }
    }

    pub(super) fn changes_anything(&self) -> bool {
        !self.edit.is_empty()
    }

    /// The epochs to which the file gives a stage.
    pub(super) fn staged(&self) -> usize {
        self.totals.iter().filter(|(stage, _)| **stage != Stage::Unscored).map(|(_, epochs)| epochs).sum()
    }

    /// A lane for each stage, above the present scoring and the time.
    fn show_hypnogram(&self, ui: &mut Ui, cx: ViewContext, document: &Document) {
        const LABEL_WIDTH: f32 = 56.0;
        let mut stages: Vec<Stage> = self.totals.keys().copied().collect();
        stages.sort_by_key(|&stage| (stage != Stage::Wake, stage != Stage::Rem));
        let width = ui.available_width() - 2.0 * LABEL_WIDTH - 24.0;
        let grid = Grid::new("hypnogram").num_columns(3).min_row_height(16.0).min_col_width(LABEL_WIDTH);
        grid.spacing([8.0, 2.0]).show(ui, |ui| {
            for stage in stages {
                ui.add(Label::new(RichText::new(stage.name()).size(12.0)).truncate());
                let shares =
                    self.shares.iter().map(|slice| (stage, slice.get(&stage).copied().unwrap_or(0.0)));
                paint_lane(ui, cx, width, &Vec::from_iter(shares));
                let share =
                    format!("{:.1}%", 100.0 * self.totals[&stage] as f64 / document.grid().count as f64);
                ui.label(RichText::new(share).size(12.0).weak()).on_hover_text(counted(
                    self.totals[&stage],
                    "epoch",
                    "epochs",
                ));
                ui.end_row();
            }
            ui.label("");
            paint_axis(ui, width, document.grid().duration_s());

            ui.end_row();
            ui.label(RichText::new("Now").size(12.0).weak())
                .on_hover_text("The scoring as it is before the import");
            paint_lane(ui, cx, width, &Vec::from_iter(self.now.iter().map(|&stage| (stage, 1.0))));
            ui.end_row();
        });
    }

    pub(super) fn show_contents(&self, ui: &mut Ui, cx: ViewContext, document: &Document) {
        self.show_hypnogram(ui, cx, document);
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
            "{}Undo or the History takes the import back.",
            if changes_no_stage { "No epoch changes its stage. " } else { "" }
        ));
    }
}

fn tally(stages: impl Iterator<Item = Stage>) -> BTreeMap<Stage, usize> {
    let mut totals = BTreeMap::new();
    stages.for_each(|stage| *totals.entry(stage).or_default() += 1);
    totals
}

fn commonest(shares: &BTreeMap<Stage, f32>) -> Stage {
    shares.iter().max_by(|a, b| a.1.total_cmp(b.1)).map_or(Stage::Unscored, |(&stage, _)| stage)
}

/// Each slice is as high as its share, so that short bouts of a long recording still show.
fn paint_lane(ui: &mut Ui, cx: ViewContext, width: f32, slices: &[(Stage, f32)]) {
    let (rect, _) = ui.allocate_exact_size(vec2(width, 14.0), Sense::hover());
    ui.painter().rect_filled(rect, 0.0, palette(ui).control.gamma_multiply(0.5));
    let x_at = |slice: usize| (rect.left() + rect.width() * slice as f32 / slices.len() as f32).round();
    let mut first = 0;
    for run in slices.chunk_by(|a, b| a == b) {
        let (stage, share) = run[0];
        if share > 0.0 {
            let top = rect.bottom() - (share * rect.height()).ceil();
            let part = Rect::from_x_y_ranges(x_at(first)..=x_at(first + run.len()), top..=rect.bottom());
            let colour = if stage == Stage::Unscored {
                palette(ui).weak.gamma_multiply(0.4)
            } else {
                cx.settings.colour(stage)
            };
            ui.painter().rect_filled(part, 0.0, colour);
        }
        first += run.len();
    }
}

fn paint_axis(ui: &mut Ui, width: f32, duration_s: f64) {
    let (rect, _) = ui.allocate_exact_size(vec2(width, 16.0), Sense::hover());
    let (unit, unit_s) = if duration_s > 3.0 * 3600.0 { ("h", 3600.0) } else { ("min", 60.0) };
    let length = duration_s / unit_s;
    let step = [1.0, 2.0, 3.0, 6.0, 10.0, 30.0, 48.0, 120.0]
        .into_iter()
        .find(|step| length / step <= 6.0)
        .unwrap_or(480.0);
    for tick in (0..).map(|tick| f64::from(tick) * step).take_while(|&tick| tick <= length) {
        let x = rect.left() + width * (tick / length) as f32;
        let text = if tick == 0.0 { format!("0 {unit}") } else { tick.to_string() };
        ui.painter().vline(x, rect.top()..=rect.top() + 3.0, (1.0, palette(ui).weak));
        ui.painter().text(
            egui::pos2(x, rect.top() + 3.0),
            Align2::CENTER_TOP,
            text,
            FontId::proportional(11.0),
            palette(ui).weak,
        );
    }
}
