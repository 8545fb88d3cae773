//! The `mls` recipe of Jiang et al.: ten features of the EEG, the EMG and eye movements.

use dormouse_core::{EpochLength, Progress, Role, Stage};
use dormouse_neural::Waveform;

use super::{Aspect, Features, Meaning, OnDemand, Quantity, Topic};
use crate::measure::{BANDS_HZ, EMG_HZ, EpochSummary, MeasuredLead, samples_per_epoch};
use crate::series::{Series, difference, less, mean};
use crate::span::Span;
use crate::{Error, Measurements, RecipeKind};

/// An eye movement leaves the range that holds 95% of a stage's samples.
const DEVIATIONS: f32 = 1.96;
const THRESHOLD_STAGES: [Stage; 2] = [Stage::Wake, Stage::Rem];

/// The lowest and highest value of the z-scored eye signal that is not yet a movement.
type Threshold = [f32; 2];

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Mls {
    /// Of Wake and of REM, if training saw the eyes in that stage.
    pub thresholds: [Option<Threshold>; 2],
    /// For networks that also read the signals themselves, in epochs of this length.
    pub raw: Option<EpochLength>,
}

impl Mls {
    /// With the thresholds that these recordings' labelled epochs give.
    pub(crate) fn fitted<'a>(
        self,
        lessons: impl Iterator<Item = (&'a Measurements, &'a [Option<Stage>])>,
        progress: &Progress,
    ) -> Result<Self, Error> {
        let mut seen: [Vec<EpochSummary>; 2] = Default::default();
        for (measurements, labels) in lessons.filter(|(_, labels)| labels.iter().any(Option::is_some)) {
            let Some(samples) = measurements.lead(Role::Eye).and_then(|lead| lead.samples.as_ref()) else {
                continue;
            };
            let summaries = samples.summaries(Role::Eye, progress)?;
            for (seen, stage) in seen.iter_mut().zip(THRESHOLD_STAGES) {
                seen.extend(
                    summaries
                        .iter()
                        .zip(labels)
                        .filter(|(_, label)| **label == Some(stage))
                        .map(|(own, _)| *own),
                );
            }
        }
        let threshold = |seen: Vec<EpochSummary>| {
            let centre = mean(seen.iter().map(|epoch| epoch.mean));
            let reach =
                DEVIATIONS * (mean(seen.iter().map(|epoch| epoch.mean_square)) - centre * centre).sqrt();
            reach.is_finite().then_some([centre - reach, centre + reach])
        };
        Ok(Self { thresholds: seen.map(threshold), ..self })
    }

    pub(crate) fn waveform(self, roles: &[Role]) -> Option<Waveform> {
        self.raw.map(|length| Waveform { samples: samples_per_epoch(length), channels: roles.len() })
    }

    pub(super) fn meanings() -> [Meaning; 10] {
        let [delta, theta, alpha, gamma] = BANDS_HZ;
        [
            (Role::Eeg, Quantity::Power(delta)),
            (Role::Eeg, Quantity::Power(theta)),
            (Role::Eeg, Quantity::Power(alpha)),
            (Role::Eeg, Quantity::Power(gamma)),
            (Role::Eeg, Quantity::Ratio(theta, delta)),
            (Role::Eeg, Quantity::Named("amplitude")),
            (Role::Emg, Quantity::Named("RMS")),
            (Role::Eye, Quantity::Named("amplitude")),
            (Role::Eye, Quantity::Named("above the Wake threshold")),
            (Role::Eye, Quantity::Named("above the REM threshold")),
        ]
        .map(|(role, quantity)| Meaning { topic: Topic::new(role, quantity), aspect: Aspect::Itself })
    }

    /// Powers and amplitudes are logarithms. What `cast` cannot give is NaN.
    pub(super) fn features(
        self,
        measurements: &Measurements,
        matched: &[(Role, &MeasuredLead)],
        progress: &Progress,
    ) -> Result<Features, Error> {
        let masked = || vec![f32::NAN; measurements.grid.count];
        let lead = |role: Role| matched.iter().find(|(own, _)| *own == role).map(|(_, lead)| *lead);
        let levels = |role: Role, part: usize| {
            lead(role).map(|lead| Levels::of(lead, role, &progress.part(part, 4))).transpose()
        };
        let (eeg, emg, eye) = (levels(Role::Eeg, 0)?, levels(Role::Emg, 1)?, levels(Role::Eye, 2)?);
        let mut columns =
            eeg.as_ref().map_or_else(|| vec![masked(); BANDS_HZ.len()], |eeg| eeg.bands.clone());
        columns.push(difference(&columns[1], &columns[0]));
        columns.extend([eeg, emg, eye].map(|levels| levels.map_or_else(masked, |levels| levels.amplitude)));
        columns.extend(match lead(Role::Eye).and_then(|lead| lead.samples.as_ref()) {
            Some(samples) => samples.movement_rates(self.thresholds, &progress.part(3, 4))?,
            None => [masked(), masked()],
        });
        let on_demand = self.raw.map(|length| waveforms(matched, length, progress)).transpose()?;
        Ok(Features {
            on_demand,
            by_epoch: Self::meanings().into_iter().zip(columns).collect(),
            ..Features::default()
        })
    }
}

/// One lead's logarithms, on the scale of its z-scores.
struct Levels {
    bands: Vec<Series>,
    /// The root mean square of an EMG or a table, and otherwise the mean absolute value.
    amplitude: Series,
}

impl Levels {
    fn of(lead: &MeasuredLead, role: Role, progress: &Progress) -> Result<Self, Error> {
        let mut levels = match &lead.samples {
            Some(samples) => {
                let summaries = samples.summaries(role, progress)?;
                let log = |value: f32| if value > 0.0 { value.ln() } else { f32::NAN };
                let logs =
                    |value: &dyn Fn(&EpochSummary) -> f32| summaries.iter().map(value).map(log).collect();
                Self {
                    bands: (0..BANDS_HZ.len()).map(|band| logs(&|epoch| epoch.powers[band])).collect(),
                    amplitude: logs(&|epoch| {
                        if role == Role::Emg { epoch.mean_square.sqrt() } else { epoch.mean_size }
                    }),
                }
            }
            None => Self::of_table(lead, role),
        };
        for (series, _) in levels.bands.iter_mut().zip(BANDS_HZ).filter(|(_, span)| span.1 > lead.limit_hz())
        {
            series.fill(f32::NAN);
        }
        if role == Role::Emg && is_emg_masked(lead) {
            levels.amplitude.fill(f32::NAN);
        }
        Ok(levels)
    }

    /// Dividing a signal by its standard deviation divides its spectrum by the mean power.
    fn of_table(lead: &MeasuredLead, role: Role) -> Self {
        let whole = if role == Role::Emg {
            Span(EMG_HZ.0, EMG_HZ.1.min(lead.limit_hz()))
        } else {
            Span(0.0, lead.limit_hz())
        };
        let power = |span: Span| less(&lead.log_power(span), -span.width().ln());
        let variance = mean(power(whole).into_iter().map(f32::exp)).ln();
        Self {
            bands: BANDS_HZ.map(|span| less(&power(span), variance)).to_vec(),
            amplitude: less(&power(whole), variance).into_iter().map(|log| log / 2.0).collect(),
        }
    }
}

/// Part of the EMG's band still shows muscle tone, unless it is under half.
fn is_emg_masked(lead: &MeasuredLead) -> bool {
    lead.limit_hz() <= EMG_HZ.centre()
}

/// What the recipe has to do without in this recording, in words for the user.
pub(crate) fn masks(measurements: &Measurements, left_out: &[Role]) -> Vec<String> {
    let mut masks = Vec::new();
    for role in [Role::Eeg, Role::Emg, Role::Eye].into_iter().filter(|role| !left_out.contains(role)) {
        let Some(lead) = measurements.match_channels(&[role]).and_then(|mut leads| leads.pop()) else {
            masks.push(format!(
                "There is no working channel with the role {role}, so its features are masked."
            ));
            continue;
        };
        let limit_hz = lead.limit_hz();
        let beyond = |Span(low, high): Span, outcome: &str| {
            format!("The {role} reaches only {limit_hz} Hz, so its band of {low} to {high} Hz is {outcome}.")
        };
        match role {
            Role::Eeg => masks.extend(
                BANDS_HZ.into_iter().filter(|span| span.1 > limit_hz).map(|span| beyond(span, "masked")),
            ),
            Role::Emg if is_emg_masked(lead) => masks.push(beyond(EMG_HZ, "masked")),
            Role::Emg if limit_hz < EMG_HZ.1 => masks.push(beyond(EMG_HZ, "cut short")),
            Role::Eye if lead.samples.is_none() => {
                masks.push("A power table shows no single eye movements, so their rates are masked.".into())
            }
            _ => {}
        }
    }
    masks
}

/// Each epoch's moments, with a value for every lead in each.
fn waveforms(
    matched: &[(Role, &MeasuredLead)],
    length: EpochLength,
    progress: &Progress,
) -> Result<OnDemand, Error> {
    let reader = |&(role, lead): &(Role, &MeasuredLead)| {
        lead.samples_in(length)
            .ok_or(Error::NeedsSamples { recipe: RecipeKind::Mls, length: Some(length) })?
            .waveforms(role, progress)
    };
    let readers = matched.iter().map(reader).collect::<Result<Vec<_>, _>>()?;
    let read = move |epochs: &[usize], progress: &Progress| {
        let leads = readers.iter().map(|read| read(epochs, progress)).collect::<Result<Vec<_>, _>>()?;
        Ok((0..epochs.len() * samples_per_epoch(length))
            .flat_map(|moment| leads.iter().map(move |lead| lead[moment]))
            .collect())
    };
    Ok(OnDemand { width: samples_per_epoch(length) * matched.len(), rows_per_epoch: 1, read: Box::new(read) })
}
