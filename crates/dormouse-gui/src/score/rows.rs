//! The rows of the whole recording and of the context around the cursor. A new one is a variant of [`Row`].

use dormouse_core::EpochRange;
use egui::{Rangef, Stroke};

use super::plot::{AXIS_HEIGHT, Plot, Stack};
use super::{Scene, event_marks, hypnogram, overlays, overviews};
use crate::document::{Lane, OverviewKind, Scale, Track};

const SPECTROGRAM_HEIGHT: f32 = 50.0;
const POWER_HEIGHT: f32 = 24.0;
const GAP: f32 = 2.5;

#[derive(Clone, Copy)]
enum Row<'a> {
    Lights,
    Stages,
    SecondScoring,
    Confidence,
    Edits,
    Events(&'a Lane),
    Overview(&'a Track),
}

impl<'a> Row<'a> {
    /// From top to bottom, each with its usual height.
    fn shown(scene: &Scene<'a>, scale: Scale) -> Vec<(Self, f32)> {
        let overviews = scene.document.shown_tracks().map(Self::Overview);
        let all = [Self::Lights, Self::Stages, Self::SecondScoring, Self::Confidence, Self::Edits]
            .into_iter()
            .chain(scene.document.lanes().iter().map(Self::Events))
            .chain(overviews);
        all.filter_map(|row| Some((row, row.height(scene, scale)?))).collect()
    }

    /// `None` where the row is not shown.
    fn height(self, scene: &Scene, scale: Scale) -> Option<f32> {
        let is_whole = scale == Scale::Whole;
        match self {
            Self::Lights => (is_whole || scene.document.viewport.is_context_whole()).then_some(5.0),
            Self::Confidence if scene.document.blind.is_some() => None,
            Self::Stages | Self::SecondScoring | Self::Confidence | Self::Edits
                if scene.document.is_spot_checking() =>
            {
                None
            }
            Self::Stages => Some(
                scene.lanes.len() as f32 * (if is_whole { 10.0 } else { 11.0 } * scene.row_scale).round(),
            ),
            Self::SecondScoring => scene.document.second.is_some().then_some(15.0),
            Self::Confidence => Some(12.0 * scene.row_scale),
            Self::Edits => Some(9.0),
            Self::Events(_) | Self::Overview(_) if is_whole => None,
            Self::Events(_) => Some(10.0),
            Self::Overview(track) => match OverviewKind::of(track.lead.role())? {
                OverviewKind::Spectra => Some(SPECTROGRAM_HEIGHT),
                OverviewKind::Power(_) => Some(POWER_HEIGHT),
            },
        }
    }

    /// Whether it takes a share of the height that the others leave.
    fn stretches(self) -> bool {
        matches!(self, Self::Overview(_))
    }

    fn draw(self, plot: &Plot, y: Rangef, scene: &Scene) {
        let Scene { document, settings, .. } = *scene;
        match self {
            Self::Lights => hypnogram::lights(plot, y, document, settings),
            Self::Stages => hypnogram::stages(plot, y, &scene.lanes, &document.summary, settings),
            Self::SecondScoring => hypnogram::second_scoring(plot, y, document, settings),
            Self::Confidence => hypnogram::confidence(plot, y, document),
            Self::Edits => hypnogram::edits(plot, y, document),
            Self::Events(lane) => event_marks::lane(plot, y, lane, document),
            Self::Overview(track) => overviews::draw(plot, y, track, document),
        }
    }
}

/// The height of the rows that are fixed, with the gaps and the axis; and the usual height of those that stretch.
fn heights(rows: &[(Row, f32)]) -> (f32, f32) {
    let sum = |stretches: bool| {
        rows.iter().filter(|(row, _)| row.stretches() == stretches).map(|(_, height)| height).sum::<f32>()
    };
    (sum(false) + rows.len() as f32 * GAP + AXIS_HEIGHT, sum(true))
}

pub(super) fn least_height(scene: &Scene, scale: Scale) -> f32 {
    let (fixed, usual) = heights(&Row::shown(scene, scale));
    fixed + usual / 2.0
}

pub(super) fn height(scene: &Scene, scale: Scale) -> f32 {
    let (fixed, usual) = heights(&Row::shown(scene, scale));
    // With few channels there is room to draw them taller.
    fixed + usual.max((1.6 * usual).min(2.0 * (SPECTROGRAM_HEIGHT + POWER_HEIGHT))) * scene.row_scale
}

pub(super) fn draw(plot: &Plot, scene: &Scene, scale: Scale) {
    let document = scene.document;
    let rows = Row::shown(scene, scale);
    let (fixed, usual) = heights(&rows);
    let stretch = (plot.area.height() - fixed).max(0.0) / usual;
    let mut stack = Stack(plot.area.top());
    for (row, height) in rows {
        row.draw(plot, stack.take(if row.stretches() { height * stretch } else { height }, GAP), scene);
    }
    plot.axis(stack.0, document.clock(scene.settings));

    let y = Rangef::new(plot.area.top(), stack.0 - GAP);
    overlays::gaps(plot, y, document);
    overlays::note_pointers(plot, y.min, document);
    overlays::selection(plot, y, document.cursor.selection());
    let current = plot.screen_from_epochs(EpochRange::spanning(document.cursor.at, document.cursor.at));
    if scale == Scale::Whole {
        overlays::window(plot, y, document.viewport.span(Scale::Context));
        plot.inside.vline(current.center(), y, Stroke::new(1.0, plot.palette.text));
    } else if document.has_traces() {
        overlays::window(plot, y, document.viewport.span(Scale::Traces));
    } else {
        overlays::frame(plot, current, y, 1.0);
    }
    overlays::hairline(plot, y, scene.pointed_s);
}
