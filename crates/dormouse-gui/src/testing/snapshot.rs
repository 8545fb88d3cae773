//! Pictures of the window, painted without a graphics driver so that they are the same on every machine.

use std::cell::RefCell;
use std::collections::HashMap;
use std::path::Path;
use std::rc::Rc;

use egui::epaint::{Primitive, Vertex};
use egui::{Color32, ColorImage, ImageData, Pos2, Rect, TextureId, TexturesDelta, pos2};

use super::Rig;

/// A pixel differs if one of its colours does by more than this.
const TOLERANCE: u8 = 24;
/// Leaves room for a temporary folder's name, and is less than one trace or one row of a table.
const MAX_DIFFERING: usize = 1200;

#[derive(Clone, Default)]
pub(super) struct Textures(Rc<RefCell<HashMap<TextureId, ColorImage>>>);

impl egui_kittest::TestRenderer for Textures {
    fn handle_delta(&mut self, changes: &mut TexturesDelta) {
        let mut textures = self.0.borrow_mut();
        changes.free.clear();
        for (id, deltas) in changes.set.drain() {
            for delta in deltas {
                let ImageData::Color(patch) = &delta.image;
                let (Some([left, top]), Some(texture)) = (delta.pos, textures.get_mut(&id)) else {
                    textures.insert(id, ColorImage::clone(patch));
                    continue;
                };
                for (index, &pixel) in patch.pixels.iter().enumerate() {
                    texture[(left + index % patch.width(), top + index / patch.width())] = pixel;
                }
            }
        }
    }
}

impl Rig {
    /// Compares the window with `snapshots/NAME.png`, or writes that if `UPDATE_SNAPSHOTS` is set.
    pub(crate) fn assert_looks_like(&self, name: &str) {
        let image = self.paint();
        let file = Path::new(env!("CARGO_MANIFEST_DIR")).join(format!("snapshots/{name}.png"));
        let write = |path: &Path| std::fs::write(path, crate::picture::png(&image).unwrap()).unwrap();
        if std::env::var_os("UPDATE_SNAPSHOTS").is_some() {
            write(&file);
        }
        let mut reader = png::Decoder::new(std::fs::File::open(&file).unwrap()).read_info().unwrap();
        let mut stored = vec![0; reader.output_buffer_size()];
        reader.next_frame(&mut stored).unwrap();
        assert_eq!(stored.len(), 3 * image.pixels.len());
        let differs =
            |(stored, now): &(&[u8], &Color32)| (0..3).any(|at| stored[at].abs_diff(now[at]) > TOLERANCE);
        let differing = stored.chunks(3).zip(&image.pixels).filter(differs).count();
        if differing > MAX_DIFFERING {
            let now = std::env::temp_dir().join(format!("dormouse-{name}.png"));
            write(&now);
            panic!("{differing} pixels differ between {} and {}", file.display(), now.display());
        }
    }

    fn paint(&self) -> ColorImage {
        let (ctx, textures) = (&self.window.ctx, self.textures.0.borrow());
        let screen = ctx.content_rect();
        let mut image =
            ColorImage::filled([screen.width() as usize, screen.height() as usize], Color32::BLACK);
        for clipped in ctx.tessellate(self.window.output().shapes.clone(), 1.0) {
            let Primitive::Mesh(mesh) = &clipped.primitive else { continue };
            for corners in mesh.triangles() {
                let corners = corners.map(|index| mesh.vertices[index as usize]);
                fill(&mut image, corners, &textures[&mesh.texture_id], clipped.clip_rect.intersect(screen));
            }
        }
        image
    }
}

fn fill(image: &mut ColorImage, [a, b, c]: [Vertex; 3], texture: &ColorImage, clip: Rect) {
    let area = |from: Pos2, to: Pos2, at: Pos2| {
        (to.x - from.x) * (at.y - from.y) - (to.y - from.y) * (at.x - from.x)
    };
    let (whole, bounds) =
        (area(a.pos, b.pos, c.pos), Rect::from_points(&[a.pos, b.pos, c.pos]).intersect(clip));
    if whole == 0.0 || !bounds.is_positive() {
        return;
    }
    let is_plain = a.color == b.color && a.color == c.color && a.uv == b.uv && a.uv == c.uv;
    for y in bounds.top().floor() as usize..bounds.bottom().ceil() as usize {
        for x in bounds.left().floor() as usize..bounds.right().ceil() as usize {
            // A little off the pixel's middle, so that it never lies on the edge between two triangles.
            let at = pos2(x as f32 + 0.5013, y as f32 + 0.5031);
            let (of_a, of_b) = (area(b.pos, c.pos, at) / whole, area(c.pos, a.pos, at) / whole);
            if of_a < 0.0 || of_b < 0.0 || of_a + of_b > 1.0 {
                continue;
            }
            let mix = |a: f32, b: f32, c: f32| of_a * a + of_b * b + (1.0 - of_a - of_b) * c;
            let colour = if is_plain {
                a.color
            } else {
                let texel = |share: f32, size: usize| ((share * size as f32) as usize).min(size - 1);
                let texel = texture[(
                    texel(mix(a.uv.x, b.uv.x, c.uv.x), texture.width()),
                    texel(mix(a.uv.y, b.uv.y, c.uv.y), texture.height()),
                )];
                let [r, g, b, alpha] = [0, 1, 2, 3]
                    .map(|at| mix(a.color[at].into(), b.color[at].into(), c.color[at].into()).round() as u8);
                Color32::from_rgba_premultiplied(r, g, b, alpha) * texel
            };
            image[(x, y)] = image[(x, y)].blend(colour);
        }
    }
}
