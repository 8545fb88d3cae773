//! Paints egui's triangles without a graphics driver.

use std::collections::HashMap;

use egui::epaint::{Primitive, Vertex};
use egui::{
    ClippedPrimitive, Color32, ColorImage, ImageData, Pos2, Rect, TextureId, TexturesDelta, pos2, vec2,
};
use rayon::prelude::*;

/// The picture is painted in so many bands at once.
const BANDS: usize = 8;
/// A little off a pixel's middle, so that it never lies on the edge between two triangles.
const MIDDLE: Pos2 = pos2(0.5013, 0.5031);

#[derive(Default)]
pub(crate) struct Raster {
    textures: HashMap<TextureId, ColorImage>,
    /// Those that the last frame was the last to need.
    outdated: Vec<TextureId>,
}

impl Raster {
    /// Takes a frame's changes, before it is painted.
    pub(crate) fn update(&mut self, changes: &mut TexturesDelta) {
        for id in std::mem::replace(&mut self.outdated, changes.free.drain().collect()) {
            self.textures.remove(&id);
        }
        for (id, deltas) in changes.set.drain() {
            for delta in deltas {
                let ImageData::Color(patch) = &delta.image;
                let (Some([left, top]), Some(texture)) = (delta.pos, self.textures.get_mut(&id)) else {
                    self.textures.insert(id, ColorImage::clone(patch));
                    continue;
                };
                for (index, &pixel) in patch.pixels.iter().enumerate() {
                    texture[(left + index % patch.width(), top + index / patch.width())] = pixel;
                }
            }
        }
    }

    pub(crate) fn paint(
        &self,
        primitives: &[ClippedPrimitive],
        size: [usize; 2],
        pixels_per_point: f32,
    ) -> ColorImage {
        let mut image = ColorImage::filled(size, Color32::BLACK);
        let rows = size[1].div_ceil(BANDS).max(1);
        image.pixels.par_chunks_mut(rows * size[0].max(1)).enumerate().for_each(|(index, pixels)| {
            let area = Rect::from_min_size(
                pos2(0.0, (index * rows) as f32),
                vec2(size[0] as f32, (pixels.len() / size[0]) as f32),
            );
            let mut band = Band { pixels, top: index * rows, width: size[0] };
            for ClippedPrimitive { clip_rect, primitive } in primitives {
                let clip = (*clip_rect * pixels_per_point).intersect(area);
                if let Primitive::Mesh(mesh) = primitive
                    && let Some(texture) = self.textures.get(&mesh.texture_id).filter(|_| clip.is_positive())
                {
                    for corners in mesh.triangles() {
                        let corners = corners.map(|index| mesh.vertices[index as usize]);
                        band.fill(
                            corners.map(|own| Vertex { pos: own.pos * pixels_per_point, ..own }),
                            texture,
                            clip,
                        );
                    }
                }
            }
        });
        image
    }
}

struct Band<'a> {
    pixels: &'a mut [Color32],
    top: usize,
    width: usize,
}

impl Band<'_> {
    fn fill(&mut self, [a, b, c]: [Vertex; 3], texture: &ColorImage, clip: Rect) {
        let area = |from: Pos2, to: Pos2, at: Pos2| {
            (to.x - from.x) * (at.y - from.y) - (to.y - from.y) * (at.x - from.x)
        };
        let (whole, bounds) =
            (area(a.pos, b.pos, c.pos), Rect::from_points(&[a.pos, b.pos, c.pos]).intersect(clip));
        if whole == 0.0 || !bounds.is_positive() {
            return;
        }
        // Each corner's weight is zero on the edge across from it, and changes evenly along a row.
        let edges = [(b.pos, c.pos), (c.pos, a.pos), (a.pos, b.pos)];
        let slopes = edges.map(|(from, to)| (from.y - to.y) / whole);
        let (is_one_colour, is_one_texel) =
            (a.color == b.color && a.color == c.color, a.uv == b.uv && a.uv == c.uv);
        let (left, right) = (bounds.left().floor(), bounds.right().ceil());
        for y in bounds.top().floor() as usize..bounds.bottom().ceil() as usize {
            let weights = edges.map(|(from, to)| area(from, to, MIDDLE + vec2(left, y as f32)) / whole);
            let (mut first, mut end) = (0.0_f32, right - left);
            for (weight, slope) in weights.into_iter().zip(slopes) {
                if slope > 0.0 {
                    first = first.max((-weight / slope).ceil());
                } else if slope < 0.0 {
                    end = end.min((-weight / slope).floor() + 1.0);
                } else if weight < 0.0 {
                    end = 0.0;
                }
            }
            if first >= end {
                continue;
            }
            let row =
                &mut self.pixels[(y - self.top) * self.width + left as usize..][first as usize..end as usize];
            if is_one_colour && is_one_texel {
                if a.color.is_opaque() {
                    row.fill(a.color)
                } else {
                    row.iter_mut().for_each(|pixel| *pixel = pixel.blend(a.color))
                }
                continue;
            }
            for (step, pixel) in row.iter_mut().enumerate() {
                let [of_a, of_b, of_c] =
                    [0, 1, 2].map(|corner| weights[corner] + slopes[corner] * (first + step as f32));
                let mix = |a: f32, b: f32, c: f32| of_a * a + of_b * b + of_c * c;
                let [red, green, blue, alpha] = [0, 1, 2, 3]
                    .map(|at| (mix(a.color[at].into(), b.color[at].into(), c.color[at].into()) + 0.5) as u8);
                let place = |share: f32, size: usize| ((share * size as f32) as usize).min(size - 1);
                let texel = texture[(
                    place(mix(a.uv.x, b.uv.x, c.uv.x), texture.width()),
                    place(mix(a.uv.y, b.uv.y, c.uv.y), texture.height()),
                )];
                *pixel = pixel.blend(Color32::from_rgba_premultiplied(red, green, blue, alpha) * texel);
            }
        }
    }
}
