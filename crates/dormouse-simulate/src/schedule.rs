//! When the mouse sleeps, how deeply, and how one state gives way to the next.
//!
//! Bout lengths and transitions follow the manual hypnograms of Rose et al. (OpenNeuro ds006366).

use std::ops::Range;

use dormouse_core::Stage;

use crate::chance::{Chance, Purpose, ease};

const DAY_S: f64 = 86_400.0;

/// The first bouts are set, so that even ten minutes show every stage and an arousal.
const OPENING: [(Stage, f64); 6] = [
    (Stage::Wake, 70.0),
    (Stage::Nrem, 130.0),
    (Stage::Wake, 9.0),
    (Stage::Nrem, 160.0),
    (Stage::Rem, 85.0),
    (Stage::Wake, 20.0),
];

#[derive(Clone, Copy, Debug)]
struct Bout {
    stage: Stage,
    start_s: f64,
    duration_s: f64,
    /// Sleep pressure at the start, from 0 to 1: it builds in wake and drains in NREM.
    pressure: f64,
}

/// The mouse at one moment. All values run from 0 to 1.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct State {
    /// The three stages' shares add up to one; near a transition two are mixed.
    pub wake: f64,
    pub nrem: f64,
    pub rem: f64,
    /// From sitting still to running, while awake.
    pub activity: f64,
    /// The strength of slow waves, while in NREM.
    pub depth: f64,
    /// From tonic to phasic, while in REM.
    pub phasic: f64,
}

#[derive(Debug)]
pub(crate) struct Schedule {
    seed: u64,
    bouts: Vec<Bout>,
    /// The whole seconds at which an artifact is centred, rising.
    artifacts: Vec<u64>,
}

impl Schedule {
    pub(crate) fn draw(seed: u64, duration_s: f64) -> Self {
        // A margin past the end keeps the last transition the same whatever the length.
        let bouts = draw_bouts(Chance::new(seed, Purpose::Bouts), duration_s + 300.0);
        let mut schedule = Self { seed, bouts, artifacts: Vec::new() };
        let mut chance = Chance::new(seed, Purpose::Artifacts);
        let mut second = 0;
        while (second as f64) < duration_s {
            second += chance.between(20.0, 3000.0) as u64;
            // Cables are knocked by a mouse that moves, and seldom otherwise.
            if chance.happens(0.08) | (schedule.stage_at(second as f64) == Stage::Wake) {
                schedule.artifacts.push(second);
            }
        }
        schedule
    }

    pub(crate) fn stage_at(&self, time_s: f64) -> Stage {
        self.bouts[self.index_at(time_s)].stage
    }

    pub(crate) fn has_artifact(&self, second: u64) -> bool {
        self.artifacts.binary_search(&second).is_ok()
    }

    pub(crate) fn artifacts_s(&self) -> impl Iterator<Item = Range<f64>> {
        self.artifacts.iter().map(|&second| second as f64 - 0.8..second as f64 + 0.8)
    }

    pub(crate) fn state_at(&self, time_s: f64) -> State {
        let index = self.index_at(time_s);
        let bout = self.bouts[index];
        // Blend across whichever end of the bout is nearer.
        let later = index + usize::from(time_s - bout.start_s > bout.duration_s / 2.0);
        let before = self.bouts[later.saturating_sub(1)];
        let after = self.bouts.get(later).copied().unwrap_or(bout);
        let progress = ease(0.5 + (time_s - after.start_s) / transition_s(before, after));
        let mut state = State::default();
        self.blend(&mut state, before, 1.0 - progress, time_s);
        self.blend(&mut state, after, progress, time_s);
        state
    }

    fn blend(&self, state: &mut State, bout: Bout, share: f64, time_s: f64) {
        if share == 0.0 {
            return;
        }
        let wander = |purpose, period_s| Chance::new(self.seed, purpose).wander(time_s, period_s);
        let elapsed_s = (time_s - bout.start_s).max(0.0);
        match bout.stage {
            Stage::Wake => {
                let mood = 0.6 * wander(Purpose::Activity, 70.0) + 0.4 * wander(Purpose::Activity, 7.0);
                let settling = ease((bout.duration_s - elapsed_s) / 60.0);
                let startle = 0.6 * (1.0 - ease(elapsed_s / 10.0));
                state.wake += share;
                state.activity = (ease(mood * 1.5 - 0.15) * settling).max(startle);
            }
            Stage::Nrem => {
                let sinking = 0.45 + 0.55 * ease(elapsed_s / 50.0);
                state.nrem += share;
                state.depth = sinking * (0.15 + 0.6 * bout.pressure + 0.25 * wander(Purpose::Depth, 12.0));
            }
            _ => {
                state.rem += share;
                state.phasic = ease((wander(Purpose::Phasic, 3.5) - 0.5) * 4.0);
            }
        }
    }

    fn index_at(&self, time_s: f64) -> usize {
        self.bouts.partition_point(|bout| bout.start_s <= time_s).saturating_sub(1)
    }
}

/// Waking is abrupt; falling asleep and entering REM take several epochs.
fn transition_s(before: Bout, after: Bout) -> f64 {
    let usual_s: f64 = match after.stage {
        Stage::Wake => 1.5,
        Stage::Rem => 30.0,
        _ => 22.0,
    };
    usual_s.min(0.7 * before.duration_s).min(0.7 * after.duration_s)
}

fn draw_bouts(mut chance: Chance, until_s: f64) -> Vec<Bout> {
    let mut bouts: Vec<Bout> = Vec::new();
    let (mut start_s, mut pressure, mut nrem_since_rem_s) = (0.0, 0.85, 0.0);
    while bouts.last().is_none_or(|last| last.start_s < until_s) {
        let (stage, duration_s) = match OPENING.get(bouts.len()) {
            Some(&(stage, usual_s)) => (stage, usual_s * chance.between(0.8, 1.15)),
            None => next_bout(&mut chance, bouts[bouts.len() - 1].stage, start_s, nrem_since_rem_s),
        };
        bouts.push(Bout { stage, start_s, duration_s, pressure });
        start_s += duration_s;
        match stage {
            Stage::Wake => pressure = 1.0 - (1.0 - pressure) * (-duration_s / 14_000.0).exp(),
            Stage::Nrem => {
                pressure *= (-duration_s / 9000.0).exp();
                nrem_since_rem_s += duration_s;
            }
            _ => nrem_since_rem_s = 0.0,
        }
    }
    bouts
}

fn next_bout(chance: &mut Chance, last: Stage, start_s: f64, nrem_since_rem_s: f64) -> (Stage, f64) {
    let zeitgeber_h = start_s % DAY_S / 3600.0;
    // How likely an awakening is to last, and for how long: most of all just after the lights go off.
    let (stays_up, usual_wake_s, rem_appetite) = match zeitgeber_h {
        ..11.7 => (0.09, 600.0, 0.42),
        ..17.0 => (0.26, 1600.0, 0.25),
        ..21.5 => (0.13, 900.0, 0.3),
        _ => (0.2, 1100.0, 0.25),
    };
    match last {
        Stage::Wake => (Stage::Nrem, chance.log_normal(88.0, 0.75).clamp(16.0, 600.0)),
        Stage::Nrem if chance.happens(rem_appetite * ease(nrem_since_rem_s / 450.0)) => {
            (Stage::Rem, chance.log_normal(62.0, 0.55).clamp(16.0, 210.0))
        }
        _ if chance.happens(stays_up) => {
            (Stage::Wake, chance.log_normal(usual_wake_s, 0.7).clamp(60.0, 4.0 * usual_wake_s))
        }
        _ => (Stage::Wake, chance.log_normal(9.0, 0.7).clamp(3.5, 90.0)),
    }
}
