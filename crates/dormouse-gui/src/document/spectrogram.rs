//! A spectrogram as shades, at every zoom, from which the part on screen becomes a texture.

use std::cell::RefCell;
use std::ops::Range;
use std::sync::LazyLock;

use dormouse_core::{Band, Epoch, EpochRange, Spectra};
use dormouse_signal::quantiles;
use egui::{Color32, ColorImage, Context, Rect, TextureHandle, TextureId, TextureOptions, pos2};
use rayon::prelude::*;

use super::decibels;
use crate::settings::Shading;

const ROWS: usize = 61;
/// Within the smallest texture that any graphics driver allows, with room for the edges.
const MAX_COLUMNS: usize = 2000;
/// The shade of a missing value.
const MISSING: u8 = 0;

/// Viridis: perceptually even, and readable with any colour vision.
static COLOURS: LazyLock<[Color32; 256]> = LazyLock::new(|| {
    std::array::from_fn(|shade| match shade.checked_sub(1) {
        Some(step) => {
            let colour = colorous::VIRIDIS.eval_rational(step, 255);
            Color32::from_rgb(colour.r, colour.g, colour.b)
        }
        None => Color32::TRANSPARENT,
    })
});

/// The shades of one epoch, or of several averaged, from 0 Hz upward.
type Column = [u8; ROWS];

pub(crate) struct Spectrogram {
    /// Level `n` has a column for every `2ⁿ` epochs.
    levels: Vec<Vec<Column>>,
    /// The decibels of the darkest and the brightest shade.
    pub(crate) limits: [f32; 2],
    pub(crate) top_hz: f64,
    pub(super) shading: Shading,
    on_screen: RefCell<Option<(usize, Range<usize>, TextureHandle)>>,
}

impl Spectrogram {
    /// The part of a texture that runs from 0 Hz to `top_hz`, which are the middles of its outer rows.
    pub(crate) const UV: Rect =
        Rect { min: pos2(0.0, 0.5 / ROWS as f32), max: pos2(1.0, 1.0 - 0.5 / ROWS as f32) };

    pub(super) fn of(spectra: &Spectra, shading: Shading) -> Self {
        let bands = spectra.bands();
        let top_hz = bands.last().map_or(f64::MAX, |band| band.high_hz).min(shading.top_hz.into()).max(0.1);
        let sources: Vec<Option<usize>> =
            (0..ROWS).map(|row| nearest_band(bands, top_hz * row as f64 / (ROWS - 1) as f64)).collect();
        let level = |row: &[f32], source: Option<usize>| {
            source.map_or(f32::NAN, |at| decibels(bands[at].density(row[at])))
        };

        let sampled = spectra.rows().step_by(spectra.epochs() / 4000 + 1);
        let levels = sampled.flat_map(|row| sources.iter().map(|&source| level(row, source)));
        let [low, high] = quantiles(levels, [0.05, 0.995]).unwrap_or([0.0, 1.0]);
        let low = low.floor() + f32::from(shading.shift_db[0]);
        let limits = [low, (high.ceil() + f32::from(shading.shift_db[1])).max(low + 1.0)];
        let shade = |level: f32| match (level - limits[0]) / (limits[1] - limits[0]) {
            share if share.is_nan() => MISSING,
            share => 1 + (share.clamp(0.0, 1.0) * 254.0) as u8,
        };

        let column = |epoch: usize| {
            let row = spectra.row(Epoch(epoch));
            std::array::from_fn(|at| shade(level(row, sources[at])))
        };
        Self::of_shades((0..spectra.epochs()).into_par_iter().map(column).collect(), limits, top_hz, shading)
    }

    /// Every epoch's, end to end.
    pub(super) fn shades(&self) -> &[u8] {
        self.levels[0].as_flattened()
    }

    pub(super) fn of_shades(finest: Vec<Column>, limits: [f32; 2], top_hz: f64, shading: Shading) -> Self {
        let mut levels = vec![finest];
        while let Some(finer) = levels.last().filter(|finer| finer.len() > 1) {
            levels.push(finer.par_chunks(2).map(|pair| blend(pair[0], pair[pair.len() - 1])).collect());
        }
        Self { levels, limits, top_hz, shading, on_screen: RefCell::new(None) }
    }

    /// The colour at `share` of the way from the lower limit to the upper.
    pub(crate) fn colour(share: f32) -> Color32 {
        COLOURS[1 + (share.clamp(0.0, 1.0) * 254.0) as usize]
    }

    /// A texture of about `pixels` columns that holds `epochs`, and the epochs it really spans.
    pub(crate) fn texture(
        &self,
        ctx: &Context,
        epochs: EpochRange,
        pixels: f32,
    ) -> Option<(TextureId, EpochRange)> {
        let most = (pixels as usize * 3 / 2).clamp(1, MAX_COLUMNS);
        let level = (0..self.levels.len()).find(|level| epochs.len() >> level <= most)?;
        let columns = epochs.start.0 >> level..epochs.end.0.div_ceil(1 << level);
        let shades = self.levels[level].get(columns.clone()).filter(|shades| !shades.is_empty())?;

        let mut on_screen = self.on_screen.borrow_mut();
        on_screen.take_if(|(shown_level, shown, _)| (*shown_level, &*shown) != (level, &columns));
        let (.., texture) = on_screen.get_or_insert_with(|| {
            let mut pixels = Vec::with_capacity(shades.len() * ROWS);
            for row in (0..ROWS).rev() {
                pixels.extend(shades.iter().map(|column| COLOURS[usize::from(column[row])]));
            }
            let image = ColorImage::new([shades.len(), ROWS], pixels);
            (level, columns.clone(), ctx.load_texture("spectrogram", image, TextureOptions::LINEAR))
        });
        Some((texture.id(), (columns.start << level..columns.end << level).into()))
    }
}

fn nearest_band(bands: &[Band], hz: f64) -> Option<usize> {
    let distance = |at: &usize| (bands[*at].low_hz - hz).max(hz - bands[*at].high_hz).max(0.0);
    (0..bands.len()).min_by(|a, b| distance(a).total_cmp(&distance(b)))
}

fn blend(a: Column, b: Column) -> Column {
    std::array::from_fn(|row| match (a[row], b[row]) {
        (MISSING, only) | (only, MISSING) => only,
        (a, b) => a.midpoint(b),
    })
}
