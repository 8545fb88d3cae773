//! The middle time scale: the hypnogram, spectrograms and muscle and eye activity around the cursor.

use dormouse_core::{EpochRange, Role};
use dormouse_signal::Pyramid;
use egui::{Align2, Color32, Mesh, Rangef, Rect, pos2};

use super::plot::{AXIS_HEIGHT, Plot, Rows};
use super::whole::SECOND_SCORING;
use super::{Scene, hypnogram, overlays};
use crate::document::{Overview, OverviewKind, Scale, Spectrogram, Track};

const SPECTROGRAM: f32 = 50.0;
const POWER: f32 = 24.0;
const CONFIDENCE: f32 = 12.0;
const EDITS: f32 = 8.0;
const GAP: f32 = 3.0;

/// The tracks that have a row here, each with its usual height.
fn rows<'a>(scene: &Scene<'a>) -> impl Iterator<Item = (&'a Track, f32)> {
    scene.document.shown_tracks().filter_map(|track| match OverviewKind::of(track.lead.role())? {
        OverviewKind::Spectra => Some((track, SPECTROGRAM)),
        OverviewKind::Power(_) => Some((track, POWER)),
    })
}

fn lanes_height(scene: &Scene) -> f32 {
    scene.lanes.len() as f32 * (11.0 * scene.row_scale).round()
}

/// The height of all but the tracks' rows.
fn fixed_height(scene: &Scene) -> f32 {
    let second = if scene.document.second.is_some() { SECOND_SCORING + GAP } else { 0.0 };
    lanes_height(scene)
        + second
        + CONFIDENCE * scene.row_scale
        + EDITS
        + (3 + rows(scene).count()) as f32 * GAP
        + AXIS_HEIGHT
}

/// With few channels there is room to draw them taller.
pub(super) fn height(scene: &Scene) -> f32 {
    let usual: f32 = rows(scene).map(|(_, height)| height).sum();
    fixed_height(scene) + usual.max((1.6 * usual).min(2.0 * (SPECTROGRAM + POWER))) * scene.row_scale
}

pub(super) fn draw(plot: &Plot, scene: &Scene) {
    let Scene { document, settings, .. } = *scene;
    let mut stack = Rows(plot.area.top());
    hypnogram::stages(plot, stack.take(lanes_height(scene), GAP), &scene.lanes, &document.summary, settings);
    if document.second.is_some() {
        hypnogram::second_scoring(plot, stack.take(SECOND_SCORING, GAP), document, settings);
    }
    hypnogram::confidence(plot, stack.take(CONFIDENCE * scene.row_scale, GAP), document);
    hypnogram::edits(plot, stack.take(EDITS, GAP), document);

    let stretch = (plot.area.height() - fixed_height(scene)).max(0.0)
        / rows(scene).map(|(_, height)| height).sum::<f32>();
    for (track, height) in rows(scene) {
        let y = stack.take(height * stretch, GAP);
        plot.fill(plot.area.x_range(), y, plot.palette.panel);
        match &track.overview {
            Some(Overview::Spectra { picture, .. }) => spectrogram(plot, y, picture, &track.title()),
            Some(Overview::Power { levels, limits }) => power(plot, y, levels, *limits, track),
            None => {
                plot.name_row(y, &track.title(), plot.palette.text);
                plot.say(
                    y,
                    if document.is_measuring() { "Computing…" } else { "Not computed" },
                    plot.palette.weak,
                );
            }
        }
    }
    plot.axis(stack.0, document.clock(settings));

    let y = Rangef::new(plot.area.top(), stack.0 - GAP);
    overlays::gaps(plot, y, document);
    overlays::event_pointers(plot, y.min, document);
    overlays::selection(plot, y, document.cursor.selection());
    if document.has_traces() {
        overlays::window(plot, y, document.viewport.span(Scale::Traces));
    } else {
        overlays::frame(
            plot,
            plot.screen_from_epochs(EpochRange::spanning(document.cursor.at, document.cursor.at)),
            y,
            1.0,
        );
    }
    overlays::hairline(plot, y, scene.pointed_s);
}

fn spectrogram(plot: &Plot, y: Rangef, picture: &Spectrogram, title: &str) {
    let pixels = plot.area.width() / plot.pixel();
    if let Some((texture, epochs)) = picture.texture(plot.inside.ctx(), plot.visible_epochs(), pixels) {
        let rect = Rect::from_x_y_ranges(plot.screen_from_epochs(epochs), y);
        plot.inside.image(texture, rect, Spectrogram::UV, Color32::WHITE);
    }
    let labelled = y.span() >= 30.0;
    plot.name_row(if labelled { y.shrink(10.0) } else { y }, title, plot.palette.text);
    if labelled {
        frequency_ticks(plot, y, picture.top_hz);
        colour_bar(plot, y, picture.limits);
    }
}

fn frequency_ticks(plot: &Plot, y: Rangef, top_hz: f64) {
    let font = egui::FontId::proportional(9.5);
    let x = plot.area.left() - 4.0;
    plot.margins.text(
        pos2(x, y.min - 1.0),
        Align2::RIGHT_TOP,
        format!("{} Hz", (top_hz * 10.0).round() / 10.0),
        font.clone(),
        plot.palette.weak,
    );
    plot.margins.text(pos2(x, y.max + 1.0), Align2::RIGHT_BOTTOM, "0", font.clone(), plot.palette.weak);
    for hz in (5..top_hz.ceil() as u32).step_by(5) {
        let at = y.max - (f64::from(hz) / top_hz) as f32 * y.span();
        plot.margins.hline(plot.area.left() - 3.0..=plot.area.left(), at, (1.0, plot.palette.weak));
        if y.span() >= 110.0 {
            plot.inside.text(
                pos2(plot.area.left() + 3.0, at),
                Align2::LEFT_CENTER,
                hz,
                font.clone(),
                Color32::WHITE,
            );
        }
    }
}

fn colour_bar(plot: &Plot, y: Rangef, [low, high]: [f32; 2]) {
    const STEPS: usize = 24;
    let x = Rangef::new(plot.area.right() + 5.0, plot.area.right() + 11.0);
    let mut mesh = Mesh::default();
    for step in 0..STEPS {
        let at = |step: usize| y.max - y.span() * step as f32 / STEPS as f32;
        let colour = Spectrogram::colour(step as f32 / (STEPS - 1) as f32);
        mesh.add_colored_rect(Rect::from_x_y_ranges(x, at(step + 1)..=at(step)), colour);
    }
    plot.margins.add(mesh);
    plot.annotate(15.0, y.min - 1.0, Align2::LEFT_TOP, format!("{high} dB"));
    plot.annotate(15.0, y.max + 1.0, Align2::LEFT_BOTTOM, low);
}

/// The range within each column is drawn paler, so that a brief burst still shows when zoomed out.
fn power(plot: &Plot, y: Rangef, levels: &Pyramid, [low, high]: [f32; 2], track: &Track) {
    let share = |level: f32| (level - low) / (high - low);
    let extent = |epochs: EpochRange| levels.extent(epochs.indices());
    plot.bars(y, plot.palette.weak.gamma_multiply(0.5), |epochs| {
        extent(epochs).map(|extent| share(extent.max))
    });
    plot.bars(y, plot.palette.weak, |epochs| extent(epochs).map(|extent| share(extent.min)));
    plot.name_row(
        y,
        if track.lead.role() == Role::Emg { "EMG power" } else { "Eye activity" },
        plot.palette.text,
    );
    plot.annotate(6.0, y.center(), Align2::LEFT_CENTER, format!("↕ {:.0} dB", high - low));
}
