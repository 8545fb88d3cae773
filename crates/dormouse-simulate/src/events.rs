//! What stands out from the background: spindles, twitches, heartbeats, eye movements and artifacts.

use std::f64::consts::{PI, TAU};

use crate::Site;
use crate::chance::{Chance, Purpose, ease};
use crate::schedule::State;

/// Two seconds of one channel, centred on a whole second. Every event lies wholly within its frame.
pub(crate) struct Frame<'a> {
    pub samples: &'a mut [f32],
    pub second: u64,
    pub seed: u64,
}

impl Frame<'_> {
    /// Adds the events that begin in the second around the frame's centre.
    pub(crate) fn add_events(&mut self, site: Site, state: State) {
        let mut chance = Chance::new(self.seed, Purpose::Events).at(self.second).at(site as u64);
        match site {
            Site::Cortex => self.add_spindle(&mut chance, state),
            Site::Cerebellum => {}
            Site::Neck => {
                self.add_heartbeats();
                self.add_twitch(&mut chance, state);
            }
            Site::Eye => self.add_eye_movements(&mut chance, state),
        }
    }

    /// A knock on the cable: a large slow swing on every channel, which may reach the amplifier's limit.
    pub(crate) fn add_artifact(&mut self, site: Site) {
        let mut chance = Chance::new(self.seed, Purpose::Artifacts).at(self.second);
        let (size_uv, cycles) = (chance.between(650.0, 1700.0), chance.between(1.2, 3.5));
        let mut own = chance.at(site as u64);
        let size_uv = size_uv * own.sign() * own.between(0.6, 1.0);
        self.add(-0.8, 1.6, |x| {
            size_uv * (PI * x).sin() * ((TAU * cycles * x * x).sin() + 0.1 * own.normal())
        });
    }

    /// Spindles crowd the passage from NREM to REM.
    fn add_spindle(&mut self, chance: &mut Chance, state: State) {
        if chance.happens(state.nrem * (0.07 + 1.2 * state.rem)) {
            let (duration_s, hz) = (chance.between(0.7, 1.4), chance.between(10.0, 13.5));
            let size_uv = chance.between(80.0, 150.0);
            self.add(chance.between(-1.0, -0.4), duration_s, |x| {
                size_uv * (PI * x).sin().powi(2) * (TAU * hz * duration_s * x).sin()
            });
        }
    }

    /// The heart shows in the neck's EMG whenever the muscle is quiet.
    fn add_heartbeats(&mut self) {
        const BEATS_PER_S: u64 = 9;
        let heart = Chance::new(self.seed, Purpose::Heart);
        for beat in 0..BEATS_PER_S {
            let due_s = beat as f64 / BEATS_PER_S as f64;
            let onset_s = due_s - 0.7 + 0.4 * heart.wander(self.second as f64 + due_s, 5.0);
            self.add(onset_s, 0.025, |x| 130.0 * x * (1.0 - x) * (1.0 - 2.0 * x));
        }
    }

    fn add_twitch(&mut self, chance: &mut Chance, state: State) {
        if chance.happens(state.rem * 0.12 * state.phasic) {
            let (onset_s, duration_s) = (chance.between(-0.5, 0.5), chance.between(0.04, 0.12));
            let size_uv = chance.between(20.0, 55.0);
            self.add(onset_s, duration_s, |x| size_uv * (PI * x).sin() * chance.normal());
        }
    }

    /// Each is a fast step that the amplifier's coupling lets fall back.
    fn add_eye_movements(&mut self, chance: &mut Chance, state: State) {
        const SLOTS: u32 = 3;
        let per_s = state.wake * (0.08 + 0.55 * state.activity) + state.rem * (0.08 + 2.2 * state.phasic);
        for slot in 0..SLOTS {
            if chance.happens(per_s / f64::from(SLOTS)) {
                let onset_s = (f64::from(slot) + chance.between(0.0, 0.5)) / f64::from(SLOTS) - 0.7;
                let size_uv = chance.sign() * chance.between(130.0, 320.0);
                self.add(onset_s, 0.7, |x| size_uv * ease(x / 0.06) * (1.0 - x).powi(4));
            }
        }
    }

    /// Adds `shape`, which is given 0 to 1, from `onset_s` after the frame's centre.
    fn add(&mut self, onset_s: f64, duration_s: f64, mut shape: impl FnMut(f64) -> f64) {
        let rate_hz = self.samples.len() as f64 / 2.0;
        let (first, length) = ((onset_s + 1.0) * rate_hz, duration_s * rate_hz);
        let covered = self.samples.iter_mut().enumerate().take((first + length) as usize + 1);
        for (index, sample) in covered.skip(first as usize + 1) {
            *sample += shape((index as f64 - first) / length) as f32;
        }
    }
}

/// The neck muscle's amplitude: atonia in REM, a low tone in NREM, and bursts of movement in wake.
pub(crate) fn muscle_tone(seed: u64, state: State, time_s: f64) -> f64 {
    let mut awake = 0.0;
    if state.wake > 0.0 {
        let movement = Chance::new(seed, Purpose::Movement);
        let urge = 0.6 * movement.wander(time_s, 1.3) + 0.4 * movement.at(1).wander(time_s, 0.27);
        awake = 1.7 + 1.6 * state.activity + 8.0 * ease((urge - 0.8 + 0.5 * state.activity) * 2.0);
    }
    state.wake * awake + state.nrem * (1.0 - 0.25 * state.depth) + state.rem * 0.45
}
