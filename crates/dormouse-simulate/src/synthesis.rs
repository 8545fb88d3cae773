//! Samples on demand, as the sum of half-overlapping two-second frames of shaped noise.
//!
//! A frame depends only on the seed and its place, so reads agree however they are cut.

use std::f32::consts::PI;
use std::ops::Range;
use std::sync::Arc;

use dormouse_core::{ReadError, SampleSource};
use realfft::ComplexToReal;
use realfft::num_complex::Complex32;

use crate::chance::{Chance, Purpose};
use crate::events::{Frame, muscle_tone};
use crate::schedule::Schedule;
use crate::spectrum::Palette;
use crate::{Simulation, Site};

/// Where the simulated amplifier clips.
pub(crate) const LIMIT_UV: f32 = 1000.0;

/// Looking a coefficient up is several times faster than drawing it.
const COEFFICIENTS: usize = 4096;

/// How many times in a frame the muscle's tone is worked out.
const TONE_STEPS: usize = 16;

pub(crate) struct Synthesiser {
    seed: u64,
    sites: Vec<Site>,
    schedule: Arc<Schedule>,
    samples: u64,
    palette: Palette,
    fft: Arc<dyn ComplexToReal<f32>>,
    /// A sine, whose overlapping squares add up to one, so that the noise keeps its power.
    taper: Vec<f32>,
    coefficients: Vec<Complex32>,
}

struct Workspace {
    density: Vec<f32>,
    spectrum: Vec<Complex32>,
    scratch: Vec<Complex32>,
    frame: Vec<f32>,
}

impl Synthesiser {
    pub(crate) fn new(
        simulation: &Simulation,
        sites: &[Site],
        schedule: Arc<Schedule>,
        samples: u64,
    ) -> Self {
        let length = 2 * simulation.rate_hz as usize;
        let mut chance = Chance::new(simulation.seed, Purpose::Noise);
        // A bin of density d holds d / 2 of variance, and the inverse transform gives it 4 × each part's.
        let mut part = || (chance.normal() / 8.0_f64.sqrt()) as f32;
        let half: Vec<Complex32> = (0..COEFFICIENTS / 2).map(|_| Complex32::new(part(), part())).collect();
        Self {
            seed: simulation.seed,
            sites: sites.to_vec(),
            schedule,
            samples,
            palette: Palette::new(length / 2 + 1),
            fft: dormouse_signal::inverse_fft(length),
            taper: (0..length).map(|index| (PI * (index as f32 + 0.5) / length as f32).sin()).collect(),
            // With their opposites they average to zero, which keeps a pulse out of every frame.
            coefficients: half.iter().flat_map(|&coefficient| [coefficient, -coefficient]).collect(),
        }
    }

    /// Leaves in `work.frame` the two seconds centred on `second`.
    fn render(&self, site: Site, second: u64, work: &mut Workspace) -> Result<(), ReadError> {
        let state = self.schedule.state_at(second as f64);
        let theta_drift = Chance::new(self.seed, Purpose::Theta).wander(second as f64, 6.0);
        self.palette.mix(site, state, theta_drift, &mut work.density);
        let mut chance = Chance::new(self.seed, Purpose::Noise).at(second).at(site as u64);
        for (bin, density) in work.spectrum.iter_mut().zip(&work.density) {
            *bin = self.coefficients[chance.bits() as usize % COEFFICIENTS] * density.sqrt();
        }
        let nyquist = work.spectrum.len() - 1;
        (work.spectrum[0], work.spectrum[nyquist]) = Default::default();
        self.fft
            .process_with_scratch(&mut work.spectrum, &mut work.frame, &mut work.scratch)
            .map_err(|error| ReadError(format!("the simulation failed: {error}")))?;
        work.frame.iter_mut().zip(&self.taper).for_each(|(sample, weight)| *sample *= weight);
        if site == Site::Neck {
            self.apply_tone(second, &mut work.frame);
        }
        let mut frame = Frame { samples: &mut work.frame, second, seed: self.seed };
        frame.add_events(site, state);
        if self.schedule.has_artifact(second) {
            frame.add_artifact(site);
        }
        Ok(())
    }

    fn apply_tone(&self, second: u64, frame: &mut [f32]) {
        let tone_at = |step: usize| {
            let time_s = second as f64 - 1.0 + 2.0 * step as f64 / TONE_STEPS as f64;
            muscle_tone(self.seed, self.schedule.state_at(time_s), time_s) as f32
        };
        let length = frame.len();
        let mut from = tone_at(0);
        for step in 0..TONE_STEPS {
            let piece = &mut frame[step * length / TONE_STEPS..(step + 1) * length / TONE_STEPS];
            let to = tone_at(step + 1);
            let slope = (to - from) / piece.len() as f32;
            piece.iter_mut().enumerate().for_each(|(index, sample)| *sample *= from + slope * index as f32);
            from = to;
        }
    }
}

impl SampleSource for Synthesiser {
    fn read(&self, channel: usize, samples: Range<u64>, out: &mut Vec<f32>) -> Result<(), ReadError> {
        let site =
            self.sites.get(channel).ok_or_else(|| ReadError(format!("there is no channel {channel}")))?;
        let (start, end) = (samples.start, samples.end.min(self.samples));
        out.clear();
        if start < end {
            out.resize((end - start) as usize, 0.0);
            let mut work = Workspace {
                density: vec![0.0; self.taper.len() / 2 + 1],
                spectrum: self.fft.make_input_vec(),
                scratch: self.fft.make_scratch_vec(),
                frame: self.fft.make_output_vec(),
            };
            let rate = self.taper.len() as u64 / 2;
            for second in start / rate..=(end - 1) / rate + 1 {
                self.render(*site, second, &mut work)?;
                // Counted from one second before the recording, where the first frame begins.
                let (frame_start, out_start) = (second * rate, start + rate);
                let from = &work.frame[out_start.saturating_sub(frame_start) as usize..];
                let to = &mut out[frame_start.saturating_sub(out_start) as usize..];
                to.iter_mut().zip(from).for_each(|(sum, sample)| *sum += sample);
            }
            out.iter_mut().for_each(|sample| *sample = sample.clamp(-LIMIT_UV, LIMIT_UV));
        }
        out.resize(samples.end.saturating_sub(start) as usize, f32::NAN);
        Ok(())
    }
}
