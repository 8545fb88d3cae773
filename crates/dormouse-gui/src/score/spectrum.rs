//! The current epoch's power spectrum over each stage's mean.

use dormouse_core::{Band, Spectra};
use egui::{TextStyle, Ui};
use egui_plot::{AxisHints, GridInput, GridMark, HoverPosition, Legend, Line, Plot};

use crate::document::{Document, Overview, decibels};
use crate::settings::Settings;
use crate::theme::{palette, plot_font};
use crate::widgets;

/// How far the spectrum is shown until the user zooms. All that was computed is drawn.
pub(super) const USUAL_TOP_HZ: f64 = 30.0;

pub(super) fn show(ui: &mut Ui, document: &Document, settings: &Settings, height: f32) {
    let choices: Vec<_> = document
        .tracks
        .iter()
        .filter_map(|track| match &track.overview {
            Some(Overview::Spectra { spectra: Some(spectra), picture }) => {
                Some((track, spectra, picture.limits))
            }
            _ => None,
        })
        .collect();
    let id = ui.scope_id().with("spectrum of");
    let mut chosen = ui.data(|data| data.get_temp(id)).filter(|&chosen| chosen < choices.len()).unwrap_or(0);
    let Some(&(track, spectra, limits)) = choices.get(chosen) else { return };
    widgets::section(ui, "Spectrum (dB against Hz)");
    if choices.len() > 1 {
        let choice = egui::ComboBox::from_id_salt(id).width(ui.available_width()).truncate();
        choice
            .show_index(ui, &mut chosen, choices.len(), |at| choices[at].0.title())
            .accessible_name("Channel of the spectrum");
        ui.data_mut(|data| data.insert_temp(id, chosen));
    }

    let means = document.review.stage_means(track.lead.name());
    // The limits come from the whole recording, so that they hold still from epoch to epoch.
    let [low_db, high_db] = limits.map(f64::from);
    let highest_db =
        means.iter().flat_map(|(_, mean)| points(spectra, mean)).fold(high_db, |most, [_, db]| most.max(db));
    let top_hz = spectra.bands().last().map_or(1.0, |band| band.high_hz).clamp(0.1, USUAL_TOP_HZ);
    let legend =
        Legend::default().text_style(TextStyle::Small).background_alpha(0.0).follow_insertion_order(true);
    let plot = plot(ui, (&document.path, track.lead.name()), track.lead.unit(), height)
        .default_x_bounds(0.0, top_hz)
        .default_y_bounds(low_db - 5.0, highest_db + 4.0)
        .legend(legend);
    let ink = palette(ui).text;
    ui.scope(|ui| {
        // Keeps the legend in the corner that a spectrum leaves empty.
        ui.spacing_mut().item_spacing.y = 0.0;
        ui.spacing_mut().interact_size.y = 0.0;
        plot.show(ui, |plot| {
            for (stage, mean) in means {
                plot.line(
                    Line::new(stage.name(), points(spectra, mean)).stroke((2.0, settings.colour(*stage))),
                );
            }
            plot.line(
                Line::new("Epoch", points(spectra, spectra.row(document.cursor.at))).stroke((1.3, ink)),
            );
        });
    });
}

/// Empty axes of decibels against hertz, for a signal in `unit`.
pub(super) fn plot<'a>(ui: &Ui, id: impl egui::AsIdSalt, unit: &'a str, height: f32) -> Plot<'a> {
    let unit = if unit.is_empty() { "unit" } else { unit };
    let read_out = move |hovered: &HoverPosition| match hovered {
        HoverPosition::NearDataPoint { plot_name, position, .. } => {
            Some(format!("{plot_name}\n{:.1} Hz\n{:.1} dB re 1 {unit}²/Hz", position.x, position.y))
        }
        HoverPosition::Elsewhere { .. } => {
            Some("Ctrl+wheel zooms, a drag moves,\nand a double click resets".to_owned())
        }
    };
    let axis = |hints: AxisHints<'static>| {
        hints.label_spacing(14.0..=15.0).tick_label_font(plot_font()).tick_label_color(palette(ui).weak)
    };
    Plot::new(id)
        .height(height)
        .label_formatter(read_out)
        .custom_x_axes(vec![axis(AxisHints::new_x())])
        .custom_y_axes(vec![axis(AxisHints::new_y())])
        .x_grid_spacer(grid)
        .y_grid_spacer(grid)
        .grid_color(palette(ui).rule)
        // The wheel scrolls the panel, and the keys are for scoring.
        .allow_scroll(false)
        .sense(egui::Sense::CLICK | egui::Sense::DRAG)
}

/// One level of lines, since finer ones crowd so small a plot.
fn grid(GridInput { bounds: (low, high), .. }: GridInput) -> Vec<GridMark> {
    let step_size =
        [0.1, 0.5, 1.0, 2.0, 5.0, 10.0, 20.0, 50.0].into_iter().find(|step| (high - low) / step <= 6.5);
    let Some(step_size) = step_size else { return Vec::new() };
    let steps = (low / step_size).ceil() as i32..=(high / step_size).floor() as i32;
    steps.map(|step| GridMark { value: f64::from(step) * step_size, step_size }).collect()
}

/// Hertz and decibels. Removing each segment's mean leaves nothing of interest at 0 Hz.
fn points(spectra: &Spectra, powers: &[f32]) -> Vec<[f64; 2]> {
    let point = |(&power, band): (&f32, &Band)| [band.centre_hz(), decibels(band.density(power)).into()];
    let points = powers.iter().zip(spectra.bands()).filter(|(_, band)| band.high_hz > 0.0).map(point);
    points.filter(|[_, db]| db.is_finite()).collect()
}
