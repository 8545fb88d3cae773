//! The earlier versions of the open scoring, each of which can be previewed, compared and restored.

use dormouse_formats::{KeptVersion, SavedScoring, kept_versions, resample};
use egui::{Button, Context, Grid, Label, ScrollArea, Ui, vec2};

use crate::document::Document;
use crate::jobs::Task;
use crate::message::{Message, Outbox};
use crate::strip::Strip;
use crate::view_context::ViewContext;
use crate::widgets::{self, Answer, counted, grouped};

struct Preview {
    version: SavedScoring,
    /// The version's hypnogram, and the present one.
    strips: [Strip; 2],
    other_stages: usize,
    /// The present labels that it lacks.
    lost_labels: usize,
}

pub(crate) struct HistoryDialog {
    versions: Task<Vec<KeptVersion>>,
    chosen: usize,
    preview: Task<Preview>,
}

impl HistoryDialog {
    pub(crate) fn new(document: &Document, cx: ViewContext) -> Self {
        let (path, animal, data) =
            (document.file.path.clone(), document.scored.setup.animal.clone(), cx.data.clone());
        let mut versions = Task::default();
        versions.start(cx.jobs.start_quietly(move |_| Ok(kept_versions(&path, animal.as_deref(), &data))));
        Self { versions, chosen: 0, preview: Task::default() }
    }

    fn version(&self) -> Option<&KeptVersion> {
        self.versions.result.as_ref()?.get(self.chosen)
    }

    fn choose(&mut self, index: usize, document: &Document, cx: ViewContext) {
        self.chosen = index;
        self.preview = Task::default();
        let (Some(kept), now) = (self.version().cloned(), document.scored.scoring.clone()) else { return };
        self.preview.start(cx.jobs.start_quietly(move |_| {
            let version = kept.read()?;
            let then = resample(&version.scoring, now.grid());
            let epochs = || now.grid().all().iter();
            Ok(Preview {
                strips: [Strip::of(&then), Strip::of(&now)],
                other_stages: epochs().filter(|&epoch| then.stage(epoch) != now.stage(epoch)).count(),
                lost_labels: epochs()
                    .filter(|&epoch| now.label(epoch).is_some_and(|own| then.label(epoch) != Some(own)))
                    .count(),
                version,
            })
        }));
    }

    pub(super) fn show(
        &mut self,
        ctx: &Context,
        cx: ViewContext,
        document: &Document,
        outbox: &mut Outbox,
    ) -> Answer {
        if self.versions.poll() {
            self.choose(0, document, cx);
        }
        self.preview.poll();
        widgets::dialog(ctx, "History", 760.0, |ui| {
            if self.version().is_none() {
                ui.label("No earlier version is kept yet. One is added for each sitting, and before every import or other sweeping change.");
                return widgets::close_button(ui);
            }
            let height = (ctx.content_rect().height() - 380.0).clamp(80.0, 240.0);
            ScrollArea::vertical()
                .max_height(height)
                .min_scrolled_height(height)
                .auto_shrink(false)
                .show(ui, |ui| self.list(ui, cx, document));
            ui.separator();
            // One height for every version, so that the buttons hold still.
            ui.allocate_ui(vec2(ui.available_width(), 104.0), |ui| {
                ui.set_min_height(104.0);
                self.show_preview(ui, cx, document);
            });
            widgets::button_row(ui, |ui| self.buttons(ui, document, outbox))
        })
    }

    fn list(&mut self, ui: &mut Ui, cx: ViewContext, document: &Document) {
        let mut clicked = None;
        Grid::new("versions")
            .striped(true)
            .min_col_width(70.0)
            .max_col_width(360.0)
            .spacing([18.0, 4.0])
            .show(ui, |ui| {
                ["When", "Who", "Labels", "Kept"].into_iter().for_each(|title| drop(ui.weak(title)));
                ui.end_row();
                for (index, version) in self.versions.result.iter().flatten().enumerate() {
                    let button = Button::selectable(index == self.chosen, when(version))
                        .wrap_mode(egui::TextWrapMode::Extend);
                    if ui.add(button).accessible_name(format!("Version {}", index + 1)).clicked() {
                        clicked = Some(index);
                    }
                    ui.label(if version.scorer.is_empty() { "–" } else { &version.scorer });
                    ui.label(grouped(version.labelled));
                    ui.add(Label::new(&version.reason).extend());
                    ui.end_row();
                }
            });
        if let Some(index) = clicked {
            self.choose(index, document, cx);
        }
    }

    fn show_preview(&self, ui: &mut Ui, cx: ViewContext, document: &Document) {
        self.preview.failure.iter().for_each(|cause| widgets::error_text(ui, cause));
        let Some(preview) = &self.preview.result else { return };
        let width = ui.available_width() - 60.0;
        Grid::new("strips").min_col_width(48.0).show(ui, |ui| {
            for (name, strip) in ["Then", "Now"].into_iter().zip(&preview.strips) {
                ui.weak(name);
                strip.show(ui, vec2(width, 22.0), cx.settings);
                ui.end_row();
            }
        });
        let length = preview.version.setup.epoch_length;
        let other_length = if length == document.grid().length {
            String::new()
        } else {
            format!(" It has epochs of {length}.")
        };
        ui.label(format!(
            "It has another stage in {}, and lacks {} of the present labels.{other_length}",
            counted(preview.other_stages, "epoch", "epochs"),
            grouped(preview.lost_labels)
        ));
    }

    fn buttons(&mut self, ui: &mut Ui, document: &Document, outbox: &mut Outbox) -> Answer {
        let is_ready = self.preview.result.is_some();
        let restores = ui
            .add_enabled(is_ready, widgets::primary(ui, "Restore"))
            .on_hover_text("The present scoring is kept here too")
            .clicked();
        let compares = ui
            .add_enabled(is_ready, Button::new("Compare"))
            .on_hover_text("Show it as a second scoring")
            .clicked();
        let name = self.version().map(|version| format!("Version of {}", when(version))).unwrap_or_default();
        match self.preview.result.take_if(|_| restores || compares) {
            Some(Preview { version, .. }) if restores => outbox.send(Message::Restore(Box::new(version))),
            Some(Preview { version, .. }) => outbox
                .send(Message::SecondScoring { name, scoring: resample(&version.scoring, document.grid()) }),
            None if ui.button("Close").clicked() => {}
            None => return Answer::Pending,
        }
        Answer::Accept
    }
}

fn when(version: &KeptVersion) -> String {
    let saved = version.saved.parse::<chrono::NaiveDateTime>();
    saved.map_or("unknown".to_owned(), |saved| saved.format("%-d %b %Y, %H:%M:%S").to_string())
}
