//! One signal drawn across a row, with its scale bar.

use dormouse_core::{Lead, Role, Species, microvolts_in};
use dormouse_signal::Extent;
use egui::epaint::Vertex;
use egui::{Align2, Color32, Mesh, Pos2, Rangef, Rect, Shape, Stroke, pos2};

use super::plot::Plot;
use crate::document::{Span, Trace, Track};

/// With more samples than this to a pixel, a line would cost more than the envelope and show no more.
const DENSEST_LINE: f64 = 1.5;
/// A mean over longer than this would flatten even the slow waves.
const LONGEST_MEAN_S: f64 = 0.1;
/// A signal is not stretched to fill a taller row than this, since its waves would lose their shape.
const TALLEST_FIT: f32 = 240.0;
/// Slow waves of N3 must span this, peak to peak.
const SLOW_WAVE_MICROVOLTS: f32 = 75.0;

/// Maps a signal's values into a row.
#[derive(Clone, Copy)]
struct Ruler {
    y: Rangef,
    centre: f32,
    points_per_unit: f32,
}

impl Ruler {
    fn screen_from_value(self, value: f32) -> f32 {
        // Far off the screen, since huge coordinates lose precision on the graphics card.
        self.y.center() - ((value - self.centre) * self.points_per_unit).clamp(-2e4, 2e4)
    }
}

/// What overflows the lane `y` goes on across `all` lanes, since a trace cut flat would look saturated.
pub(super) fn draw(plot: &Plot, y: Rangef, all: Rangef, track: &Track, species: Species) {
    let Some(trace) = &track.trace else { return };
    if let Some(cause) = trace.failure() {
        plot.say(y, cause, plot.palette.error);
    }
    let Some(fit) = trace.fit() else { return };
    let fixed = track.fixed_microvolts.zip(microvolts_in(track.lead.unit()));
    let points_per_unit = fixed
        .map_or(0.42 * y.span().min(TALLEST_FIT) / fit.reach * track.display.gain, |(size, microvolts)| {
            0.5 * y.span() * microvolts as f32 / size as f32
        });
    let ruler = Ruler { y, centre: fit.centre, points_per_unit };
    if species.is_clinical() && matches!(track.lead.role(), Role::Eeg | Role::Eeg2) {
        slow_wave_guide(plot, ruler, &track.lead);
    }
    let lanes = plot.inside.with_clip_rect(Rect::from_x_y_ranges(plot.area.x_range(), all));
    lanes.extend(shapes(plot, ruler, trace, &track.lead));
    name_filters(plot, y, track);
    scale_bar(plot, ruler, &track.lead);
    if !track.lead.role().is_scored() && track.display.high_pass_hz.is_none() {
        level(plot, y, trace, &track.lead);
    }
}

/// Dense samples are a pale band from the lowest to the highest in each column, with a line through their means.
/// An EMG is all fast waves, which a mean would shrink, so its line goes through one sample of each column.
fn shapes(plot: &Plot, ruler: Ruler, trace: &Trace, lead: &Lead) -> Vec<Shape> {
    let rate_hz = lead.rate_hz();
    let column_s = plot.span.length_s() / f64::from(plot.area.width() / plot.pixel());
    let point = |x: f32, value: f32| pos2(x, ruler.screen_from_value(value));
    if rate_hz * column_s <= DENSEST_LINE {
        let samples = (plot.span.start_s * rate_hz) as u64..=(plot.span.end_s * rate_hz).ceil() as u64;
        return lines(
            plot,
            samples.map(|index| point(plot.screen_from_time(index as f64 / rate_hz), trace.sample(index))),
        );
    }
    let has_line = column_s <= LONGEST_MEAN_S && lead.role() != Role::Trigger;
    let ink = plot.palette.trace.gamma_multiply(if has_line { 0.36 } else { 0.7 });
    let mut shapes = vec![envelope(plot, ruler, trace, rate_hz, grain(rate_hz * column_s), ink).into()];
    if has_line {
        let sample = |time_s: f64| (time_s * rate_hz).ceil() as u64;
        let value = |span: Span| match lead.role() {
            Role::Emg => trace.sample(sample(span.start_s)),
            _ => trace.mean(sample(span.start_s)..sample(span.end_s)),
        };
        shapes.extend(lines(plot, plot.columns().map(|(x, span)| point(x.center(), value(span)))));
    }
    shapes
}

/// Broken where samples are missing.
fn lines(plot: &Plot, points: impl Iterator<Item = Pos2>) -> Vec<Shape> {
    let points: Vec<Pos2> = points.collect();
    let runs = points.split(|point| point.any_nan()).filter(|run| run.len() > 1);
    runs.map(|run| Shape::line(run.to_vec(), Stroke::new(0.9, plot.palette.trace))).collect()
}

fn name_filters(plot: &Plot, y: Rangef, track: &Track) {
    let filters = track.filters();
    if !filters.is_empty() {
        let galley = plot.inside.layout_no_wrap(filters, egui::FontId::proportional(10.0), plot.palette.weak);
        let rect =
            Align2::RIGHT_BOTTOM.anchor_size(pos2(plot.area.right() - 4.0, y.max - 2.0), galley.size());
        plot.inside.rect_filled(
            rect.expand2(egui::vec2(2.0, 0.0)),
            2.0,
            plot.palette.page.gamma_multiply(0.6),
        );
        plot.inside.galley(rect.min, galley, plot.palette.weak);
    }
}

/// Each column of pixels spans all that the signal does within it, so no spike is lost. Its ends fade
/// over a pixel, which smooths the outline as a line's would be.
fn envelope(plot: &Plot, ruler: Ruler, trace: &Trace, rate_hz: f64, grain: u64, ink: Color32) -> Mesh {
    let between_samples = |position: f64| {
        let (before, after) = (trace.sample(position as u64), trace.sample(position as u64 + 1));
        before + (after - before) * position.fract() as f32
    };
    let (mut mesh, columns) = (Mesh::default(), (plot.area.width() / plot.pixel()) as usize + 1);
    mesh.reserve_vertices(8 * columns);
    mesh.reserve_triangles(6 * columns);
    for (x, span) in plot.columns().filter(|(_, span)| span.start_s >= 0.0) {
        let (start, end) = (span.start_s * rate_hz, span.end_s * rate_hz);
        // Either way a column reaches its neighbour, so that a step in the signal leaves no gap.
        let extent = match grain {
            1 => trace.extent(start.ceil() as u64..end.ceil() as u64).map(|within| {
                let edges = [start, end].map(between_samples).map(|edge| Extent { min: edge, max: edge });
                edges.into_iter().fold(within, Extent::union)
            }),
            _ => trace.extent(start as u64 / grain * grain..(end as u64 / grain + 1) * grain),
        };
        let Some(extent) = extent else { continue };
        let (top, bottom) = (ruler.screen_from_value(extent.max), ruler.screen_from_value(extent.min));
        let first = mesh.vertices.len() as u32;
        let stops = [
            (top - plot.pixel(), Color32::TRANSPARENT),
            (top, ink),
            (bottom, ink),
            (bottom + plot.pixel(), Color32::TRANSPARENT),
        ];
        let corners = stops.map(|(y, colour)| [x.min, x.max].map(|x| Vertex::untextured(pos2(x, y), colour)));
        mesh.vertices.extend_from_slice(corners.as_flattened());
        let triangles = [0, 1, 2, 3, 4, 5].map(|corner| [0, 1, 2].map(|step| first + corner + step));
        mesh.indices.extend_from_slice(triangles.as_flattened());
    }
    mesh
}

/// How many samples a column's ends are rounded to: under a quarter of a pixel, and whole runs of the trace's pyramid,
/// so that a wide view never reads the samples themselves.
fn grain(samples_in_column: f64) -> u64 {
    [512, 64, 8].into_iter().find(|&grain| 4.0 * grain as f64 <= samples_in_column).unwrap_or(1)
}

fn slow_wave_guide(plot: &Plot, ruler: Ruler, lead: &Lead) {
    let Some(microvolts) = microvolts_in(lead.unit()) else { return };
    let half = SLOW_WAVE_MICROVOLTS / 2.0 / microvolts as f32 * ruler.points_per_unit;
    if half < ruler.y.span() / 2.0 {
        let stroke = Stroke::new(1.0, plot.palette.accent.gamma_multiply(0.7));
        for y in [ruler.y.center() - half, ruler.y.center() + half] {
            plot.inside.extend(Shape::dashed_line(
                &[pos2(plot.area.left(), y), pos2(plot.area.right(), y)],
                stroke,
                5.0,
                5.0,
            ));
        }
        let corner = pos2(plot.area.left() + 4.0, ruler.y.max - 2.0);
        let legend = format!("dashes {SLOW_WAVE_MICROVOLTS} µV apart");
        plot.inside.text(corner, Align2::LEFT_BOTTOM, legend, crate::theme::plot_font(), plot.palette.accent);
    }
}

/// For a signal such as SpO2, whose level matters more than its swings: the range that it has on screen.
fn level(plot: &Plot, y: Rangef, trace: &Trace, lead: &Lead) {
    if let Some(extent) = trace.extent(lead.sample_at(plot.span.start_s)..lead.sample_at(plot.span.end_s) + 1)
    {
        let decimals = if extent.min.abs().max(extent.max.abs()) < 1.0 { 3 } else { 1 };
        let text = format!("{:.decimals$} to {:.decimals$} {}", extent.min, extent.max, lead.unit());
        let corner = pos2(plot.area.left() + 4.0, y.max - 2.0);
        plot.inside.text(corner, Align2::LEFT_BOTTOM, text, crate::theme::plot_font(), plot.palette.weak);
    }
}

fn scale_bar(plot: &Plot, ruler: Ruler, lead: &Lead) {
    let size = round_down(f64::from((0.5 * ruler.y.span()).min(70.0) / ruler.points_per_unit));
    let half = size as f32 * ruler.points_per_unit / 2.0;
    let middle = ruler.y.center();
    plot.margins.vline(
        plot.area.right() + 7.0,
        middle - half..=middle + half,
        Stroke::new(2.0, plot.palette.text),
    );
    let (size, unit) = match (microvolts_in(lead.unit()).map(|microvolts| microvolts * size), lead.unit()) {
        (Some(microvolts @ ..999.0), _) => (microvolts, "µV"),
        (Some(microvolts @ ..999e3), _) => (microvolts / 1e3, "mV"),
        (Some(microvolts), _) => (microvolts / 1e6, "V"),
        (None, "") => (size, "a.u."),
        (None, unit) => (size, unit),
    };
    let number = if (1e-3..1e5).contains(&size) { format!("{}", size as f32) } else { format!("{size:.0e}") };
    let separator = if number.len() + unit.chars().count() > 7 { '\n' } else { ' ' };
    plot.annotate(12.0, middle, Align2::LEFT_CENTER, format!("{number}{separator}{unit}"));
}

/// The largest of 1, 2 and 5 times a power of ten that is no more than `value`.
pub(super) fn round_down(value: f64) -> f64 {
    let decade = 10.0_f64.powf(value.log10().floor());
    [5.0, 2.0].into_iter().map(|step| step * decade).find(|&size| size <= value).unwrap_or(decade)
}
