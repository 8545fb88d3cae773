//! The dialog that says where a recording's video is, and how its frames get their times.

use dormouse_core::{Edit, VideoLink, VideoSync};
use dormouse_formats::resolved;
use egui::{Context, Ui};

use super::find_events::marker_texts;
use crate::document::{Document, Footage, Gesture};
use crate::exchange::{chosen_path, folder_of};
use crate::fields::{choice, decimal};
use crate::message::{Message, Outbox};
use crate::path_field::{PathField, Pick};
use crate::view_context::ViewContext;
use crate::widgets::{self, Answer};

const WAYS: [(Option<VideoSync>, &str); 5] = [
    (None, "Automatic: the first of these that is found"),
    (Some(VideoSync::Timestamps), "A file with each frame's time, such as NAME_timestamps.npy or .csv"),
    (Some(VideoSync::Pulses), "A pulse for each frame, on"),
    (Some(VideoSync::Name), "The date and time in each clip's name"),
    (Some(VideoSync::Offset), "The offset alone"),
];

pub(crate) struct SyncVideo {
    link: VideoLink,
    field: PathField,
    is_folder: bool,
    /// The channels and markers that could hold the pulses.
    lines: Vec<String>,
}

impl SyncVideo {
    pub(crate) fn new(document: &Document) -> Self {
        let link = document.scored.scoring.video().clone();
        Self {
            field: link.path.as_deref().map(PathField::new).unwrap_or_default(),
            is_folder: link.path.as_ref().is_some_and(|path| path.extension().is_none()),
            lines: [document.scored.recording.labels(), marker_texts(document)].concat(),
            link,
        }
    }

    pub(super) fn show(
        &mut self,
        ctx: &Context,
        cx: ViewContext,
        document: &Document,
        outbox: &mut Outbox,
    ) -> Answer {
        let answer = widgets::dialog(ctx, "Choose and sync the video", 580.0, |ui| {
            self.clips(ui, cx, document);
            self.timing(ui);
            widgets::accept_or_cancel(
                ui,
                "Use",
                self.link.sync != Some(VideoSync::Pulses) || self.link.pulses.is_some(),
            )
        });
        if answer == Answer::Accept {
            // So that the two can move together.
            let folder = resolved(&folder_of(document).join("."));
            let relative = |path: std::path::PathBuf| {
                resolved(&path).strip_prefix(&folder).map_or(resolved(&path), ToOwned::to_owned)
            };
            self.link.path = chosen_path(&self.field, document).map(relative);
            if self.link != *document.scored.scoring.video() {
                outbox.send(Message::Edit {
                    edit: Edit::Video(self.link.clone()),
                    name: "syncing the video".to_owned(),
                });
            }
            outbox.send(Gesture::RetryVideo);
        }
        answer
    }

    fn clips(&mut self, ui: &mut Ui, cx: ViewContext, document: &Document) {
        ui.horizontal(|ui| {
            ui.radio_value(&mut self.is_folder, false, "One clip");
            ui.radio_value(&mut self.is_folder, true, "A folder of clips");
            ui.weak("Leave it empty for those beside the recording.");
        });
        self.field.show(
            ui,
            cx.jobs,
            "Clip or folder",
            if self.is_folder { Pick::Folder } else { Pick::File },
        );
        if let Footage::Opened(opened) = &document.video.footage {
            let camera = self.link.camera.get_or_insert_with(|| opened.camera.clone());
            ui.horizontal(|ui| {
                ui.label("Camera");
                choice(ui, "Camera", camera, opened.cameras.iter().cloned(), String::clone);
            });
        }
    }

    fn timing(&mut self, ui: &mut Ui) {
        widgets::section(ui, "Sync by");
        for (sync, text) in WAYS {
            ui.horizontal(|ui| {
                ui.radio_value(&mut self.link.sync, sync, text);
                if sync == Some(VideoSync::Pulses) {
                    let lines = [None].into_iter().chain(self.lines.iter().cloned().map(Some));
                    choice(ui, "Channel with the pulses", &mut self.link.pulses, lines, |own| {
                        own.clone().unwrap_or("No channel".to_owned())
                    });
                }
            });
        }
        widgets::section(ui, "Corrections");
        ui.horizontal(|ui| {
            ui.label("Offset");
            decimal(ui, &mut self.link.offset_s, -1e7..=1e7, 3, " s", "Offset of the video");
            ui.weak("Positive if the video began later. It is added whatever the way of syncing.");
        });
        ui.horizontal(|ui| {
            let mut is_given = self.link.rate_hz.is_some();
            let why = "A camera's nominal 30 frames a second may be 29.9927, which is 21 s in a day. Frames with times or pulses need none.";
            if ui.checkbox(&mut is_given, "Give the true frame rate").on_hover_text(why).changed() {
                self.link.rate_hz = is_given.then_some(30.0);
            }
            if let Some(rate_hz) = &mut self.link.rate_hz {
                decimal(ui, rate_hz, 0.01..=2000.0, 6, " a second", "True frame rate");
            }
        });
    }
}
