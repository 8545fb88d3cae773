//! What other rigs, and mishaps, do to a recording's spectra.

use std::fmt;

use dormouse_core::Role;
use dormouse_learn::Table;

use crate::Measurements;
use crate::measure::MeasuredLead;
use crate::series::{Range, running_mean};
use crate::span::Span;

const STEPS: [f32; 4] = [0.25, 0.5, 2.0, 3.0];

/// The amplitude at the end of a drift.
const DRIFT: f32 = 0.33;

const HIGH_PASS_HZ: f32 = 3.0;

/// The bands of a common kind of table.
const COARSE: [Span; 4] = [Span(0.5, 4.0), Span(4.0, 10.0), Span(10.0, 15.0), Span(15.0, 29.5)];

/// A smoothed table averages each epoch with those within this time, and at least its two neighbours.
const SMOOTHING_S: f64 = 8.0;

/// The heartbeat's power over that of resting muscle, how much posture changes it, and how often.
const HEARTBEAT: f32 = 4.0;
const POSTURE: f32 = 0.3;
const POSTURE_S: f64 = 600.0;

#[derive(Clone, Copy, Debug)]
pub(super) enum Distortion {
    /// The amplitude is multiplied from the middle of the recording on.
    Step(Role, f32),
    /// Of all channels.
    Drift,
    /// Of second order.
    HighPass,
    /// The EEG's power is multiplied by the frequency to this power.
    Tilt(i8),
    CoarseBands,
    Smoothed,
    Heartbeat,
    Swapped,
}

impl fmt::Display for Distortion {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Step(role, factor) => write!(f, "{role} times {factor} from halfway"),
            Self::Drift => write!(f, "all channels drift to {DRIFT} times"),
            Self::HighPass => write!(f, "EEG high-passed at {HIGH_PASS_HZ} Hz"),
            Self::Tilt(power) => write!(f, "EEG tilted by {:+} dB an octave", 3 * power),
            Self::CoarseBands => write!(f, "EEG in {} bands", COARSE.len()),
            Self::Smoothed => f.write_str("powers smoothed in time"),
            Self::Heartbeat => f.write_str("heartbeat in the EMG"),
            Self::Swapped => f.write_str("EEG and EMG swapped"),
        }
    }
}

impl Distortion {
    pub(super) fn all() -> impl Iterator<Item = Self> {
        let steps = Role::ALL.into_iter().flat_map(|role| STEPS.map(|factor| Self::Step(role, factor)));
        steps.chain([
            Self::Drift,
            Self::HighPass,
            Self::Tilt(-1),
            Self::Tilt(1),
            Self::CoarseBands,
            Self::Smoothed,
            Self::Heartbeat,
            Self::Swapped,
        ])
    }

    /// `None` if the recording lacks the channels for it.
    pub(super) fn applied(self, measurements: &Measurements) -> Option<Measurements> {
        let roles: &[Role] = match &self {
            Self::Step(role, _) => std::slice::from_ref(role),
            Self::Drift | Self::Smoothed => &[],
            Self::HighPass | Self::Tilt(_) | Self::CoarseBands => &[Role::Eeg],
            Self::Heartbeat => &[Role::Emg],
            Self::Swapped => &[Role::Eeg, Role::Emg],
        };
        roles.iter().all(|&role| measurements.lead(role).is_some()).then(|| {
            measurements.map_leads(|lead| {
                if roles.is_empty() || roles.contains(&lead.role) {
                    self.of_lead(lead, measurements)
                } else {
                    lead.clone()
                }
            })
        })
    }

    fn of_lead(self, lead: &MeasuredLead, measurements: &Measurements) -> MeasuredLead {
        let grid = measurements.grid;
        let columns =
            || (0..lead.spans.len()).map(|column| lead.densities().column(column).collect::<Vec<f32>>());
        let with_columns =
            |columns: Vec<Vec<f32>>| lead.with_spectra(lead.spans.clone(), Table::from_columns(&columns));
        let multiplied = |gain: &dyn Fn(usize, f32) -> f32| {
            let column = |(column, span): (Vec<f32>, &Span)| {
                column
                    .iter()
                    .enumerate()
                    .map(|(epoch, density)| density * gain(epoch, span.centre()))
                    .collect()
            };
            with_columns(columns().zip(&lead.spans).map(column).collect())
        };
        match self {
            Self::Step(_, factor) => {
                multiplied(&|epoch, _| if epoch < grid.count / 2 { 1.0 } else { factor * factor })
            }
            Self::Drift => multiplied(&|epoch, _| DRIFT.powf(2.0 * epoch as f32 / grid.count as f32)),
            Self::HighPass => multiplied(&|_, hz| 1.0 / (1.0 + (HIGH_PASS_HZ / hz).powi(4))),
            Self::Tilt(power) => multiplied(&|_, hz| (hz / 10.0).powi(power.into())),
            Self::CoarseBands => {
                let band =
                    |span: &Span| lead.log_power(*span).into_iter().map(f32::exp).collect::<Vec<f32>>();
                lead.with_spectra(
                    COARSE.to_vec(),
                    Table::from_columns(&COARSE.iter().map(band).collect::<Vec<_>>()),
                )
            }
            Self::Smoothed => {
                let reach = ((SMOOTHING_S / grid.length.seconds()) as usize).max(1);
                with_columns(columns().map(|column| running_mean(&column, reach)).collect())
            }
            Self::Heartbeat => {
                // The sine of whole numbers wanders without a period.
                let posture =
                    |epoch: usize| (epoch as f64 * grid.length.seconds() / POSTURE_S).floor() as f32;
                let with_beat = |column: Vec<f32>| {
                    let beat = HEARTBEAT * Range::of(&column).low;
                    let add = |(epoch, density): (usize, &f32)| {
                        density + beat * (POSTURE * (2.4 * posture(epoch)).sin()).exp()
                    };
                    column.iter().enumerate().map(add).collect()
                };
                with_columns(columns().map(with_beat).collect())
            }
            Self::Swapped => {
                let mut swapped = lead.clone();
                swapped.role = if lead.role == Role::Eeg { Role::Emg } else { Role::Eeg };
                swapped
            }
        }
    }
}
