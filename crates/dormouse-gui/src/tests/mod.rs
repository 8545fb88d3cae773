//! The window driven from end to end, on simulated recordings.

mod blind;
mod events;
mod history;
mod human;
mod looks;
mod measuring;
mod opening;
mod parts;
mod pictures;
mod review;
mod safety;
mod scoring;

use dormouse_core::{Epoch, Stage};
use egui::Key;

use crate::testing::Rig;

impl Rig {
    fn scored(hours: f64) -> Self {
        let mut rig = Self::with_recording(hours);
        rig.click("Auto-score");
        rig
    }

    fn stages(&self) -> Vec<Stage> {
        self.document().scored.scoring.stages().collect()
    }

    fn labels(&self, epochs: std::ops::Range<usize>) -> Vec<Option<Stage>> {
        epochs.map(|index| self.document().scored.scoring.label(Epoch(index))).collect()
    }

    fn go_to(&mut self, place: &str) {
        self.press(&[Key::G]);
        self.fill("Time or epoch", place);
        self.press(&[Key::Enter]);
    }
}
