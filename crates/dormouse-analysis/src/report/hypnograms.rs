//! The hypnograms themselves: one with its spectrogram and EMG, or a cohort's as a raster.

use std::collections::BTreeMap;

use dormouse_core::{Role, Stage};
use dormouse_signal::quantiles;

use super::basis::Basis;
use super::courses::{dark_phases, time_axis};
use crate::figure::{Axis, Figure, Layer, Panel, Point, Series};
use crate::measure::{HOUR_S, Overview, Summary};
use crate::wording::{duration, significant};

const SHADES: usize = 32;
/// About one for each half point of a page's width.
const RASTER_COLUMNS: f64 = 900.0;
/// More would not fit a poster.
const MAX_RASTER_ROWS: usize = 130;

type Block = [[f64; 2]; 2];

/// Without panels for a cohort.
pub(super) fn single(basis: &Basis) -> Figure {
    let [summary] = &basis.study.summaries[..] else { return Figure::default() };
    let hours = |time_s| basis.timeline.hours_at(&summary.timing, time_s);
    let ends = summary.timing.period().map(hours);
    let mut lanes = basis.stages.clone();
    lanes.sort_by_key(|&stage| (stage != Stage::Wake, stage != Stage::Rem, stage));
    let lane = |(place, &stage): (usize, &Stage)| {
        let bouts = summary.bouts.iter().filter(|bout| bout.stage == stage);
        let blocks = bouts
            .map(|bout| [[bout.from_s, bout.to_s].map(hours), [place as f64 - 0.42, place as f64 + 0.42]]);
        Layer::Blocks {
            series: Series::new("", basis.presentation.colour(stage), Vec::new()),
            blocks: blocks.collect(),
        }
    };
    let x = || time_axis(basis.timeline, ends).within(ends[0], ends[1]);
    let mut panels = vec![Panel::new(
        "Hypnogram",
        x(),
        Axis::categories("", &lanes),
        lanes.iter().enumerate().map(lane).collect(),
    )];
    panels[0].shaded = dark_phases(basis, basis.timeline, ends[1]);
    let mut caption = format!("{}.", summary.name);
    if basis.timeline.is_zeitgeber() {
        caption += " The dark phase is shaded.";
    }
    let with_rows = || summary.overviews.iter().filter(|own| !own.rows_hz.is_empty());
    if let Some(brain) =
        with_rows().filter(|own| !matches!(own.role, Role::Emg | Role::Eye)).min_by_key(|own| own.role)
        && let Some((layers, span_db)) = spectrogram(brain, &hours)
    {
        let top_hz = brain.rows_hz[brain.rows_hz.len() - 1][1].floor();
        panels.push(Panel::new(
            format!("{} spectrogram", brain.role),
            x(),
            Axis::numbers("Frequency (Hz)").including(0.0, top_hz),
            layers,
        ));
        caption += &format!(
            " The spectrogram spans {} dB of power density, from dark blue to yellow.",
            significant(span_db, 2)
        );
    }
    if let Some(emg) = with_rows().find(|own| own.role == Role::Emg) {
        let [median] = quantiles(emg.columns().map(|(_, levels)| levels[0] as f32), [0.5]).unwrap_or([0.0]);
        let point = |([from_s, to_s], levels): ([f64; 2], Vec<f64>)| {
            Point::new(hours(f64::midpoint(from_s, to_s)), levels[0] - f64::from(median))
        };
        let [low, high] = emg.rows_hz[0].map(|hz| significant(hz, 2));
        let line = Layer::Line(Series::new("", [0x6B, 0x72, 0x80], emg.columns().map(point).collect()));
        panels.push(Panel::new(
            format!("EMG power, {low}–{high} Hz"),
            x(),
            Axis::numbers("dB from its median"),
            vec![line],
        ));
    }
    let mut figure = basis.figure("hypnogram", "The recording at a glance", &caption, panels);
    figure.columns = 1;
    figure
}

/// A layer for each shade, and the decibels from the darkest to the brightest.
fn spectrogram(overview: &Overview, hours: &impl Fn(f64) -> f64) -> Option<(Vec<Layer>, f64)> {
    let levels = overview.columns().flat_map(|(_, levels)| levels).filter(|level| level.is_finite());
    let [low, high] = quantiles(levels.map(|level| level as f32), [0.02, 0.995])?.map(f64::from);
    let mut blocks = Vec::new();
    for (span_s, levels) in overview.columns() {
        blocks.extend(overview.rows_hz.iter().map(|&hz| [span_s.map(hours), hz]).zip(levels));
    }
    Some((shaded_blocks(blocks, [low, high], colorous::VIRIDIS), high - low))
}

/// A layer for each shade of `gradient`, which runs from the first of `limits` to the second.
pub(super) fn shaded_blocks(
    blocks: Vec<(Block, f64)>,
    limits: [f64; 2],
    gradient: colorous::Gradient,
) -> Vec<Layer> {
    let mut shades: Vec<Vec<Block>> = vec![Vec::new(); SHADES];
    for (block, level) in blocks.into_iter().filter(|(_, level)| level.is_finite()) {
        let shade = ((level - limits[0]) / (limits[1] - limits[0]) * SHADES as f64) as usize;
        shades[shade.min(SHADES - 1)].push(block);
    }
    let layer = |(shade, blocks)| Layer::Blocks {
        series: Series::new("", gradient.eval_rational(shade, SHADES).as_array(), Vec::new()),
        blocks,
    };
    shades.into_iter().enumerate().map(layer).collect()
}

/// A row for each recording, by group. Without panels for one recording.
pub(super) fn raster(basis: &Basis) -> Figure {
    if basis.study.summaries.len() < 2 {
        return Figure::default();
    }
    let mut rows: Vec<(String, &Summary)> = Vec::new();
    for group in basis.groups() {
        for sample in &group.samples {
            for summary in sample.recordings.iter().map(|&index| &basis.study.summaries[index]) {
                let name = if sample.recordings.len() > 1 { &summary.name } else { &sample.subject };
                rows.push((
                    if basis.grouping.is_some() { format!("{}: {name}", group.name) } else { name.clone() },
                    summary,
                ));
            }
        }
    }
    let left_out = rows.len().saturating_sub(MAX_RASTER_ROWS);
    rows.truncate(MAX_RASTER_ROWS);
    let edges = || {
        rows.iter().flat_map(|(_, own)| {
            own.timing.period().map(|time_s| basis.timeline.hours_at(&own.timing, time_s))
        })
    };
    let ends = [edges().fold(f64::MAX, f64::min), edges().fold(0.0, f64::max)];
    let column_s = ((ends[1] - ends[0]) * HOUR_S / RASTER_COLUMNS / 30.0).ceil().max(1.0) * 30.0;
    let mut stages: BTreeMap<Stage, Vec<Block>> = BTreeMap::new();
    for (place, (_, summary)) in rows.iter().enumerate() {
        let timeline = basis.timeline.with(column_s, false);
        let y = [place as f64 - 0.42, place as f64 + 0.42];
        for (column, seconds) in crate::course::seconds_by_bin([*summary], timeline) {
            let Some((stage, _)) = seconds.into_iter().max_by(|a, b| a.1.total_cmp(&b.1)) else { continue };
            let x = [column, column + 1].map(|edge| timeline.hour_of(edge));
            let blocks = stages.entry(stage).or_default();
            match blocks.last_mut() {
                Some([last_x, last_y]) if *last_y == y && last_x[1] == x[0] => last_x[1] = x[1],
                _ => blocks.push([x, y]),
            }
        }
    }
    let layer = |(stage, blocks): (Stage, _)| Layer::Blocks {
        series: Series::new(stage.name(), basis.presentation.colour(stage), Vec::new()),
        blocks,
    };
    let mut layers: Vec<Layer> = stages.into_iter().map(layer).collect();
    let mut names: Vec<&str> = rows.iter().map(|(name, _)| name.as_str()).collect();
    if basis.timeline.is_zeitgeber() {
        let y = [-0.2, 0.2].map(|side| rows.len() as f64 + side);
        let blocks = dark_phases(basis, basis.timeline, ends[1])
            .into_iter()
            .filter(|[from, to]| *from < ends[1] && *to > ends[0])
            .map(|x| [x, y])
            .collect();
        layers.push(Layer::Blocks { series: Series::new("", [0x55, 0x5C, 0x6B], Vec::new()), blocks });
        names.push("Dark phase");
    }
    let panel = Panel::new("", time_axis(basis.timeline, ends), Axis::categories("", names), layers);
    let mut caption =
        format!("The commonest stage in each {}; time that is not scored is blank.", duration(column_s));
    if left_out > 0 {
        caption += &format!(" The last {left_out} recordings are not shown.");
    }
    let mut figure = basis.figure("raster", "Every hypnogram", &caption, vec![panel]);
    figure.columns = 1;
    figure
}
