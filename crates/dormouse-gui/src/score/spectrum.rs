//! The current epoch's power spectrum over each stage's mean.

use dormouse_core::{Band, Spectra, Stage};
use egui::{Align2, Color32, Pos2, Rect, Sense, Shape, Stroke, Ui, pos2, remap, vec2};

use crate::document::{Document, Overview, decibels};
use crate::settings::Settings;
use crate::theme::{palette, plot_font};
use crate::widgets;

pub(super) fn show(ui: &mut Ui, document: &Document, settings: &Settings, height: f32) {
    let choices: Vec<_> = document
        .tracks
        .iter()
        .filter_map(|track| match &track.overview {
            Some(Overview::Spectra { spectra, picture }) => Some((track, spectra, picture.limits)),
            _ => None,
        })
        .collect();
    let id = ui.scope_id().with("spectrum of");
    let mut chosen = ui.data(|data| data.get_temp(id)).filter(|&chosen| chosen < choices.len()).unwrap_or(0);
    let Some(&(track, spectra, limits)) = choices.get(chosen) else { return };
    widgets::section(ui, "Spectrum");
    if choices.len() > 1 {
        let choice = egui::ComboBox::from_id_salt(id).width(ui.available_width()).truncate();
        choice
            .show_index(ui, &mut chosen, choices.len(), |at| choices[at].0.title())
            .accessible_name("Channel of the spectrum");
        ui.data_mut(|data| data.insert_temp(id, chosen));
    }

    let (rect, response) = ui.allocate_exact_size(vec2(ui.available_width(), height), Sense::hover());
    let means = document.review.stage_means(track.lead.name());
    let chart = Chart::new(rect, spectra, means, limits);
    chart.axes(ui);
    for (stage, mean) in means {
        chart.curve(ui, mean, 2.0, settings.colour(*stage));
    }
    chart.curve(ui, spectra.row(document.cursor.at), 1.3, palette(ui).text);
    response.on_hover_text(format!(
        "This epoch (thin line) over each stage's mean, in dB re 1 {}²/Hz",
        unit_or_placeholder(track.lead.unit())
    ));
}

fn unit_or_placeholder(unit: &str) -> &str {
    if unit.is_empty() { "unit" } else { unit }
}

struct Chart<'a> {
    area: Rect,
    bands: &'a [Band],
    top_hz: f32,
    low_db: f32,
    high_db: f32,
}

impl<'a> Chart<'a> {
    /// The limits come from the whole recording, so that they hold still from epoch to epoch.
    fn new(rect: Rect, spectra: &'a Spectra, means: &[(Stage, Vec<f32>)], [low, high]: [f32; 2]) -> Self {
        let bands = spectra.bands();
        let levels = means
            .iter()
            .flat_map(|(_, mean)| mean.iter().zip(bands).map(|(&power, band)| decibels(band.density(power))));
        Self {
            area: Rect::from_min_max(rect.min + vec2(26.0, 0.0), rect.max - vec2(0.0, 16.0)),
            bands,
            top_hz: bands.last().map_or(1.0, |band| band.high_hz as f32).clamp(0.1, 25.0),
            low_db: low - 5.0,
            high_db: levels.fold(high, f32::max) + 4.0,
        }
    }

    fn screen_from(&self, hz: f32, db: f32) -> Pos2 {
        pos2(
            remap(hz, 0.0..=self.top_hz, self.area.x_range()),
            remap(db, self.high_db..=self.low_db, self.area.y_range()),
        )
    }

    fn axes(&self, ui: &Ui) {
        let (painter, palette) = (ui.painter(), palette(ui));
        let rule = Stroke::new(1.0, palette.panel.lerp_to_gamma(palette.rule, 0.4));
        painter.rect_filled(self.area, 4.0, palette.page);
        for hz in (0..(self.top_hz - 2.0) as u32).step_by(5) {
            let foot = self.screen_from(hz as f32, self.low_db);
            painter.vline(foot.x, self.area.y_range(), rule);
            painter.text(foot + vec2(0.0, 2.0), Align2::CENTER_TOP, hz, plot_font(), palette.weak);
        }
        let step = 10 * ((self.high_db - self.low_db) as i32 / 60 + 1);
        for db in (self.low_db.ceil() as i32..=self.high_db as i32).filter(|db| db % step == 0) {
            let side = self.screen_from(0.0, db as f32);
            painter.hline(self.area.x_range(), side.y, rule);
            if side.y > self.area.top() + 19.0 {
                painter.text(side - vec2(4.0, 0.0), Align2::RIGHT_CENTER, db, plot_font(), palette.weak);
            }
        }
        painter.text(
            self.area.right_bottom() + vec2(0.0, 2.0),
            Align2::RIGHT_TOP,
            "Hz",
            plot_font(),
            palette.weak,
        );
        painter.text(
            self.area.left_top() - vec2(4.0, 0.0),
            Align2::RIGHT_TOP,
            "dB",
            plot_font(),
            palette.weak,
        );
    }

    fn curve(&self, ui: &Ui, powers: &[f32], width: f32, colour: Color32) {
        let point = |(&power, band): (&f32, &Band)| {
            self.screen_from(band.centre_hz() as f32, decibels(band.density(power)))
        };
        // Removing each segment's mean leaves nothing of interest at 0 Hz.
        let points = powers.iter().zip(self.bands).filter(|(_, band)| band.high_hz > 0.0).map(point);
        let points = points.filter(|point| point.is_finite()).collect();
        ui.painter_at(self.area).add(Shape::line(points, Stroke::new(width, colour)));
    }
}
