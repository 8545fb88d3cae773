//! Random numbers that can be looked up by place, so that no stretch of signal depends on an earlier read.

use std::f64::consts::TAU;

/// What numbers are drawn for. Each purpose has its own independent sequence.
#[derive(Clone, Copy)]
pub(crate) enum Purpose {
    Bouts,
    Artifacts,
    Noise,
    Events,
    Activity,
    Depth,
    Theta,
    Phasic,
    Movement,
    Heart,
}

/// SplitMix64: it can be started anywhere at no cost, and gives the same numbers on every machine.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Chance(u64);

impl Chance {
    pub(crate) fn new(seed: u64, purpose: Purpose) -> Self {
        Self(seed).at(purpose as u64)
    }

    /// An independent sequence for each `place`.
    pub(crate) fn at(mut self, place: u64) -> Self {
        Self(Self(self.bits() ^ place).bits())
    }

    pub(crate) fn bits(&mut self) -> u64 {
        self.0 = self.0.wrapping_add(0x9E37_79B9_7F4A_7C15);
        let mixed = (self.0 ^ (self.0 >> 30)).wrapping_mul(0xBF58_476D_1CE4_E5B9);
        let mixed = (mixed ^ (mixed >> 27)).wrapping_mul(0x94D0_49BB_1331_11EB);
        mixed ^ (mixed >> 31)
    }

    /// From 0 up to 1.
    pub(crate) fn unit(&mut self) -> f64 {
        (self.bits() >> 11) as f64 / (1_u64 << 53) as f64
    }

    pub(crate) fn between(&mut self, low: f64, high: f64) -> f64 {
        low + (high - low) * self.unit()
    }

    pub(crate) fn happens(&mut self, probability: f64) -> bool {
        self.unit() < probability
    }

    pub(crate) fn sign(&mut self) -> f64 {
        if self.happens(0.5) { 1.0 } else { -1.0 }
    }

    pub(crate) fn normal(&mut self) -> f64 {
        (-2.0 * (1.0 - self.unit()).ln()).sqrt() * (TAU * self.unit()).cos()
    }

    pub(crate) fn log_normal(&mut self, median: f64, sigma: f64) -> f64 {
        median * (sigma * self.normal()).exp()
    }

    /// A smooth curve between 0 and 1 that takes a new direction every `period_s`.
    pub(crate) fn wander(self, time_s: f64, period_s: f64) -> f64 {
        let position = time_s.max(0.0) / period_s;
        let knot = position as u64;
        let (from, to) = (self.at(knot).unit(), self.at(knot + 1).unit());
        from + (to - from) * ease(position - knot as f64)
    }
}

/// Rises smoothly from 0 to 1 as `x` does, and stays level outside.
pub(crate) fn ease(x: f64) -> f64 {
    let x = x.clamp(0.0, 1.0);
    x * x * (3.0 - 2.0 * x)
}
