//! The rows that show one channel around the cursor: a spectrogram, or muscle or eye activity.

use dormouse_core::{EpochRange, Role};
use dormouse_signal::Pyramid;
use egui::{Align2, Color32, Mesh, Rangef, Rect, pos2};

use super::plot::Plot;
use crate::document::{Document, Overview, Spectrogram, Track};

pub(super) fn draw(plot: &Plot, y: Rangef, track: &Track, document: &Document) {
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
