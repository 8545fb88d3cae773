//! Pictures of the window, painted without a graphics driver so that they are the same on every machine.

use std::cell::RefCell;
use std::path::Path;
use std::rc::Rc;

use egui::{Color32, ColorImage, TexturesDelta};

use super::Rig;
use crate::window::raster::Raster;

/// A pixel differs if one of its colours does by more than this.
const TOLERANCE: u8 = 24;
/// Leaves room for a temporary folder's name, and is less than one trace or one row of a table.
const MAX_DIFFERING: usize = 1200;

#[derive(Clone, Default)]
pub(super) struct Textures(Rc<RefCell<Raster>>);

impl egui_kittest::TestRenderer for Textures {
    fn handle_delta(&mut self, changes: &mut TexturesDelta) {
        self.0.borrow_mut().update(changes);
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
        let (ctx, screen) = (&self.window.ctx, self.window.ctx.content_rect());
        let primitives = ctx.tessellate(self.window.output().shapes.clone(), 1.0);
        self.textures.0.borrow().paint(&primitives, [screen.width() as usize, screen.height() as usize], 1.0)
    }
}
