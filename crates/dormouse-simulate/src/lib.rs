//! A seeded, simulated mouse. Any stretch of its signals is made on demand and is always the same.
//!
//! It is for demonstrations, tests and benchmarks, and supports no claim about accuracy.

mod chance;
mod events;
mod schedule;
mod spectrum;
mod synthesis;

use std::ops::RangeInclusive;
use std::sync::Arc;

use chrono::NaiveDate;
use dormouse_core::{
    Assignment, Body, Channel, EpochGrid, EpochLength, Label, Mark, Recording, Role, Scoring, Stage,
};

use crate::schedule::Schedule;
use crate::synthesis::{LIMIT_UV, Synthesiser};

const HOURS: RangeInclusive<f64> = 0.001..=2400.0;
const RATES_HZ: RangeInclusive<u32> = 100..=10_000;

/// What to simulate. The default is one day at 200 Hz with all four channels.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Simulation {
    /// Rounded to whole seconds. A longer simulation begins as a shorter one does.
    pub hours: f64,
    pub seed: u64,
    pub rate_hz: u32,
    /// The channels, in order: any of EEG, cerebellar EEG, EMG and eye movements.
    pub roles: Vec<Role>,
}

#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum SimulationError {
    #[error("a simulation must last from {} to {} hours, not {hours}", HOURS.start(), HOURS.end())]
    Length { hours: f64 },
    #[error("the sampling rate must be from {} to {} Hz, not {rate_hz}", RATES_HZ.start(), RATES_HZ.end())]
    Rate { rate_hz: u32 },
    #[error("the channels must be one or more of eeg, cerebellar, emg and eye, each at most once")]
    Channels,
}

/// A simulated recording with the truth behind it.
#[derive(Clone, Debug)]
pub struct SimulatedMouse {
    recording: Arc<Recording>,
    schedule: Arc<Schedule>,
    sites: Vec<Site>,
}

/// Where an electrode sits.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Site {
    Cortex,
    Cerebellum,
    Neck,
    Eye,
}

impl Site {
    const ALL: [Self; 4] = [Self::Cortex, Self::Cerebellum, Self::Neck, Self::Eye];

    fn assignment(self) -> Assignment {
        match self {
            Self::Cortex => Assignment::new(Role::Eeg, "EEG"),
            Self::Cerebellum => Assignment::new(Role::Cerebellar, "Cerebellar EEG"),
            Self::Neck => Assignment::new(Role::Emg, "EMG"),
            Self::Eye => Assignment::new(Role::Eye, "Eye"),
        }
    }
}

impl Default for Simulation {
    fn default() -> Self {
        Self::new(24.0, 1)
    }
}

impl Simulation {
    /// All four channels at 200 Hz.
    pub fn new(hours: f64, seed: u64) -> Self {
        Self { hours, seed, rate_hz: 200, roles: Site::ALL.map(|site| site.assignment().role).to_vec() }
    }

    /// Draws the mouse's bouts, which takes about a millisecond. No samples are made until they are read.
    pub fn run(&self) -> Result<SimulatedMouse, SimulationError> {
        if !HOURS.contains(&self.hours) {
            return Err(SimulationError::Length { hours: self.hours });
        }
        if !RATES_HZ.contains(&self.rate_hz) {
            return Err(SimulationError::Rate { rate_hz: self.rate_hz });
        }
        let sites = self.sites().ok_or(SimulationError::Channels)?;
        let duration_s = (self.hours * 3600.0).round();
        let samples = duration_s as u64 * u64::from(self.rate_hz);
        let channels = sites.iter().map(|site| Channel {
            label: site.assignment().label,
            unit: "uV".to_owned(),
            rate_hz: f64::from(self.rate_hz),
            stored_samples: samples,
            limits: Some((-LIMIT_UV, LIMIT_UV)),
            usable: true,
        });
        let schedule = Arc::new(Schedule::draw(self.seed, duration_s));
        let source = Synthesiser::new(self, &sites, Arc::clone(&schedule), samples);
        let body = Body::Signals(Arc::new(source));
        let mut recording = Recording::new("Simulated mouse", duration_s, channels.collect(), body);
        recording.start = NaiveDate::from_ymd_opt(2025, 1, 6).and_then(|day| day.and_hms_opt(7, 0, 0));
        recording.simulated = true;
        Ok(SimulatedMouse { recording: Arc::new(recording), schedule, sites })
    }

    fn sites(&self) -> Option<Vec<Site>> {
        let mut sites = Vec::new();
        for &role in &self.roles {
            let is_free = |site: &Site| site.assignment().role == role && !sites.contains(site);
            sites.push(Site::ALL.into_iter().find(is_free)?);
        }
        (!sites.is_empty()).then_some(sites)
    }
}

impl SimulatedMouse {
    /// Starts at 07:00, when the lights come on for twelve hours.
    pub fn recording(&self) -> &Arc<Recording> {
        &self.recording
    }

    /// Each channel's true role.
    pub fn assignments(&self) -> Vec<Assignment> {
        self.sites.iter().map(|site| site.assignment()).collect()
    }

    /// The true stage at the middle of each epoch.
    pub fn stages(&self, length: EpochLength) -> Vec<Stage> {
        let grid = EpochGrid::covering(self.recording.duration_s, length);
        let middles = grid.all().iter().map(|epoch| grid.onset_s(epoch) + length.seconds() / 2.0);
        middles.map(|time_s| self.schedule.stage_at(time_s)).collect()
    }

    /// The true stages as imported labels, with the artifacts flagged.
    pub fn scoring(&self, length: EpochLength) -> Scoring {
        let grid = EpochGrid::covering(self.recording.duration_s, length);
        let mark = |stage| Mark { label: Some(Label::Imported(stage)), artifact: false };
        let mut marks: Vec<Mark> = self.stages(length).into_iter().map(mark).collect();
        for artifact in self.schedule.artifacts_s() {
            let spoiled = grid.overlapping(artifact.start, artifact.end).indices();
            marks[spoiled].iter_mut().for_each(|mark| mark.artifact = true);
        }
        Scoring::with_marks(grid, marks)
    }
}
