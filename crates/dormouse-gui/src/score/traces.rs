//! The finest time scale: the signals themselves, under a strip that gives each epoch's stage.

use dormouse_core::{Epoch, EpochRange, Source, Stage};
use egui::{Align2, Color32, Rangef, Rect, Shape, Stroke, StrokeKind, pos2};

use super::plot::{AXIS_HEIGHT, Plot, Stack};
use super::{Scene, event_marks, overlays, video_pane, waveform};
use crate::theme::{ink_on, plot_font, semibold};

const STRIP: f32 = 22.0;
/// Narrower epochs are drawn as runs, without borders or names.
const MIN_CELL_WIDTH: f32 = 14.0;

/// The row of each shown track, by the track's index.
pub(super) fn rows(plot: &Plot, scene: &Scene) -> Vec<(usize, Rangef)> {
    let shown: Vec<usize> =
        (0..scene.document.tracks.len()).filter(|&at| !scene.document.tracks[at].display.hidden).collect();
    let height = (plot.area.height() - STRIP - AXIS_HEIGHT).max(0.0) / shown.len() as f32;
    let mut stack = Stack(plot.area.top() + STRIP);
    shown.into_iter().map(|index| (index, stack.take(height, 0.0))).collect()
}

pub(super) fn draw(plot: &Plot, scene: &Scene) {
    let Scene { document, settings, .. } = *scene;
    let strip = Rangef::new(plot.area.top(), plot.area.top() + STRIP);
    let signals = Rangef::new(strip.max, (plot.area.bottom() - AXIS_HEIGHT).round().max(strip.max));
    let all = Rangef::new(strip.min, signals.max);
    let current = EpochRange::spanning(document.cursor.at, document.cursor.at);

    let has_cells = plot.screen_from_epochs(current).span() >= MIN_CELL_WIDTH;
    for (stage, runs) in document.summary.stages().filter(|_| !document.is_spot_checking()) {
        plot.runs(runs, signals, settings.colour(stage).gamma_multiply(0.13), 0.0);
        if !has_cells {
            plot.runs(runs, strip.shrink(3.0), settings.colour(stage), 0.25);
        }
    }
    if has_cells {
        plot.visible_epochs().iter().for_each(|epoch| cell(plot, epoch, strip, signals, scene));
    }
    if settings.looks.second_grid {
        second_grid(plot, signals);
    }
    overlays::gaps(plot, signals, document);
    overlays::selection(plot, all, document.cursor.selection());

    let rows = rows(plot, scene);
    if rows.is_empty() {
        plot.say(
            signals,
            "Every channel is hidden. Tick one under Channels in the sidebar.",
            plot.palette.weak,
        );
    }
    event_marks::on_traces(plot, &rows, document);
    for (index, y) in rows {
        let track = &document.tracks[index];
        plot.name_row(y, &track.caption(), plot.palette.text);
        waveform::draw(plot, y, signals, track, document.scored.setup.species);
    }
    plot.axis(signals.max, document.clock(settings));
    overlays::note_lines(plot, signals, document);
    overlays::frame(plot, plot.screen_from_epochs(current), all, 2.0);
    video_pane::line(plot, all, scene);
    overlays::hairline(plot, all, scene.pointed_s);
}

/// Left out where the lines would be too close to count.
fn second_grid(plot: &Plot, y: Rangef) {
    if f64::from(plot.area.width()) / plot.span.length_s() >= 8.0 {
        for second in plot.span.start_s.ceil() as i64..=plot.span.end_s as i64 {
            plot.inside.vline(
                plot.screen_from_time(second as f64),
                y,
                Stroke::new(1.0, plot.palette.weak.gamma_multiply(0.22)),
            );
        }
    }
}

/// A person's label is a solid tag with a tick; the model's stage is a pale one with its confidence.
fn cell(plot: &Plot, epoch: Epoch, strip: Rangef, signals: Rangef, scene: &Scene) {
    let (document, palette) = (scene.document, plot.palette);
    let scoring = &document.scored.scoring;
    let x = plot.screen_from_epochs(EpochRange::spanning(epoch, epoch));
    plot.inside.vline(x.min, signals, Stroke::new(1.0, palette.rule));
    if scoring.is_artifact(epoch) {
        hatch(plot, Rect::from_x_y_ranges(x.intersection(plot.area.x_range()), signals));
    }

    let is_hidden = document.is_spot_checking() && scoring.label(epoch).is_none();
    let stage = scoring.stage(epoch);
    let colour = scene.settings.colour(stage);
    let tag = Rect::from_x_y_ranges(x.intersection(plot.area.x_range()), strip).shrink2(egui::vec2(1.5, 2.0));
    let (fill, ink, font) = match scoring.source(epoch).filter(|_| !is_hidden) {
        Some(Source::Technician | Source::Imported) => (colour, ink_on(colour), semibold(11.5)),
        Some(Source::Model) => (colour.gamma_multiply(0.24), palette.text, plot_font()),
        None => (palette.panel, palette.weak, plot_font()),
    };
    plot.inside.rect_filled(tag, 4.0, fill);
    if let Some(outline) = outline(epoch, scene, plot) {
        // A gap inside the outline lets it show on a solid tag of any colour.
        plot.inside.rect_stroke(tag, 4.0, Stroke::new(3.0, palette.page), StrokeKind::Inside);
        plot.inside.rect_stroke(tag, 4.0, Stroke::new(2.0, outline), StrokeKind::Inside);
    }
    let galleys = captions(epoch, stage, scene)
        .into_iter()
        .map(|text| plot.inside.layout_no_wrap(text, font.clone(), ink));
    if let Some(galley) = galleys.into_iter().find(|galley| galley.size().x <= tag.width() - 2.0) {
        plot.inside.galley(Align2::CENTER_CENTER.anchor_size(tag.center(), galley.size()).min, galley, ink);
    }
}

/// Picks out the epochs that want a look.
fn outline(epoch: Epoch, scene: &Scene, plot: &Plot) -> Option<Color32> {
    let document = scene.document;
    if document.is_spot_checking() {
        (document.spot() == Some(epoch)).then_some(plot.palette.accent)
    } else if document.second.as_ref().is_some_and(|second| second.disagreements.contains(epoch)) {
        Some(plot.palette.error)
    } else if document.scored.scoring.label(epoch).is_some() {
        None
    } else if document.review.pending().contains(epoch) {
        Some(plot.palette.error)
    } else {
        document.changed.contains(epoch).then_some(plot.palette.accent)
    }
}

/// What the tag could say, from the most to the least that might fit.
fn captions(epoch: Epoch, stage: Stage, scene: &Scene) -> [String; 3] {
    let scoring = &scene.document.scored.scoring;
    let other = scene.document.second.as_ref().map(|second| second.scoring.stage(epoch));
    let predicted = scoring.predicted(epoch);
    let name = if scoring.source(epoch) == Some(Source::Technician) {
        format!("✓ {stage}")
    } else {
        stage.to_string()
    };
    if scene.document.is_spot_checking() && scoring.label(epoch).is_none() {
        let texts = if scene.document.spot() == Some(epoch) { ["Which stage?", "?", "?"] } else { [""; 3] };
        return texts.map(str::to_owned);
    }
    let detail = match (other, scoring.source(epoch)) {
        _ if scene.document.is_spot_checking() => String::new(),
        (Some(other), _) if other.among(&[stage]) != stage.among(&[other]) && other.is_state() => {
            format!("2nd: {other}")
        }
        (_, Some(Source::Model)) => {
            let confidence = scoring.prediction().and_then(|prediction| prediction.confidence(epoch));
            confidence.map(crate::widgets::percent).unwrap_or_default()
        }
        (_, Some(_)) if predicted != stage && predicted.is_state() => format!("not {predicted}"),
        _ => String::new(),
    };
    let full = if detail.is_empty() { name.clone() } else { format!("{name} · {detail}") };
    let short = if stage.name().len() <= 2 { 2 } else { 1 };
    [full, name, stage.name().chars().take(short).collect()]
}

fn hatch(plot: &Plot, rect: Rect) {
    const SPACING: f32 = 12.0;
    let painter = plot.inside.with_clip_rect(rect);
    let stroke = Stroke::new(1.0, plot.palette.error.gamma_multiply(0.3));
    painter.extend((0..((rect.width() + rect.height()) / SPACING) as usize + 1).map(|line| {
        let x = rect.left() + line as f32 * SPACING;
        Shape::line_segment([pos2(x, rect.top()), pos2(x - rect.height(), rect.bottom())], stroke)
    }));
}
