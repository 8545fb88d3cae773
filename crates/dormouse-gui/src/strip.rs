//! A hypnogram small enough for a row of a table.

use std::collections::BTreeMap;

use dormouse_core::{Epoch, Scoring, Stage};
use egui::{Mesh, Rect, Sense, Ui, Vec2};

use crate::settings::Settings;
use crate::theme::palette;

const SLICES: usize = 240;

/// The share of each stage in each slice of time.
#[derive(Default)]
pub(crate) struct Strip(pub(crate) Vec<BTreeMap<Stage, f32>>);

impl Strip {
    pub(crate) fn of(scoring: &Scoring) -> Self {
        let count = scoring.grid().count;
        let slices = count.min(SLICES);
        let shares = |slice: usize| {
            let (epochs, mut shares) =
                (slice * count / slices..(slice + 1) * count / slices, BTreeMap::new());
            epochs.clone().for_each(|epoch| *shares.entry(scoring.stage(Epoch(epoch))).or_insert(0.0) += 1.0);
            shares.values_mut().for_each(|share| *share /= epochs.len() as f32);
            shares
        };
        Self((0..slices).map(shares).collect())
    }

    /// The stages of a slice are stacked, so that short bouts of a long recording still show.
    pub(crate) fn show(&self, ui: &mut Ui, size: Vec2, settings: &Settings) {
        let (rect, _) = ui.allocate_exact_size(size, Sense::hover());
        let mut mesh = Mesh::default();
        mesh.add_colored_rect(rect, palette(ui).control.gamma_multiply(0.5));
        let x_at = |slice: usize| rect.left() + rect.width() * slice as f32 / self.0.len() as f32;
        for (slice, shares) in self.0.iter().enumerate() {
            let mut top = rect.top();
            for (&stage, share) in shares {
                let part =
                    Rect::from_x_y_ranges(x_at(slice)..=x_at(slice + 1), top..=top + share * rect.height());
                if stage != Stage::Unscored {
                    mesh.add_colored_rect(part, settings.colour(stage));
                }
                top = part.bottom();
            }
        }
        ui.painter().add(mesh);
    }
}
