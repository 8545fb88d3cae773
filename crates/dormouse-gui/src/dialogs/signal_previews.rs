//! A few seconds of each channel, by which a user tells an EEG from an EMG.

use std::sync::Arc;

use dormouse_core::{Body, Recording};
use egui::{Sense, Shape, Ui, Vec2, WidgetInfo, pos2, vec2};

use crate::jobs::{Jobs, Task};
use crate::theme::palette;

pub(super) const SIZE: Vec2 = vec2(260.0, 28.0);
const SECONDS: f64 = 4.0;
/// Two for each point of the width.
const MAX_POINTS: usize = 520;

/// For each channel, its samples scaled to lie between 0 and 1.
#[derive(Default)]
pub(super) struct SignalPreviews(Task<Vec<Vec<f32>>>);

impl SignalPreviews {
    pub(super) fn poll(&mut self, recording: &Arc<Recording>, jobs: &Jobs) {
        self.0.poll();
        if self.0.job.is_none() && self.0.result.is_none() && self.0.failure.is_none() {
            let recording = Arc::clone(recording);
            self.0.start(jobs.start_quietly(move |progress| {
                (0..recording.channels.len())
                    .map(|channel| Ok(progress.check().map(|()| read(&recording, channel))?))
                    .collect()
            }));
        }
    }

    pub(super) fn show(&self, ui: &mut Ui, channel: usize, label: &str) {
        let (rect, response) = ui.allocate_exact_size(SIZE, Sense::hover());
        let Some(values) = self.0.result.as_ref().map(|all| &all[channel]).filter(|own| own.len() > 1) else {
            return;
        };
        let point = |(index, value): (usize, &f32)| {
            pos2(
                rect.left() + rect.width() * index as f32 / values.len() as f32,
                rect.bottom() - value * rect.height(),
            )
        };
        ui.painter()
            .add(Shape::line(values.iter().enumerate().map(point).collect(), (0.7, palette(ui).trace)));
        response.widget_info(|| WidgetInfo::labeled(egui::Role::Image, true, format!("Signal of {label}")));
        response.on_hover_text(format!("{SECONDS} s of {label}, unfiltered and scaled to fit"));
    }
}

/// From the middle, or from elsewhere if that is a gap. Empty if nothing can be read.
fn read(recording: &Recording, channel: usize) -> Vec<f32> {
    let (Body::Signals(source), own) = (&recording.body, &recording.channels[channel]) else {
        return Vec::new();
    };
    let mut samples = Vec::new();
    for share in [0.5, 0.25, 0.75, 0.0].into_iter().filter(|_| own.usable) {
        let first = (share * (recording.duration_s - SECONDS).max(0.0) * own.rate_hz) as u64;
        let is_read =
            source.read(channel, first..first + (SECONDS * own.rate_hz) as u64, &mut samples).is_ok();
        samples.retain(|sample| is_read && sample.is_finite());
        if !samples.is_empty() {
            break;
        }
    }
    let (low, high) =
        samples.iter().fold((f32::MAX, f32::MIN), |(low, high), &own| (low.min(own), high.max(own)));
    let scaled = |sample: &f32| if high > low { (sample - low) / (high - low) } else { 0.5 };
    samples.iter().step_by(samples.len().div_ceil(MAX_POINTS).max(1)).map(scaled).collect()
}
