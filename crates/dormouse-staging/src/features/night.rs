//! The `night` recipe, for people: band powers set against the night's own, whatever wake surrounds it.

use dormouse_core::{EpochLength, Role};
use dormouse_signal::quantiles;

use super::Aspect::{Around, Itself, Own};
use super::{Features, LeadBands, Powers, Quantity, Topic};
use crate::measure::MeasuredLead;
use crate::series::{Series, across, difference, less, running_mean, shifted};
use crate::span::Span;

/// Theta and sigma rise with sleep and beta falls, at any electrode. Delta would count eye movements.
const RISING: [Span; 2] = [Span(4.0, 8.0), Span(12.0, 16.0)];
const FALLING: Span = Span(16.0, 30.0);

/// The soundest sleep is this much of a recording: a fixed time, so that more wake does not dilute it.
const SOUNDEST_S: f64 = 2.5 * 3600.0;
/// It is judged over this time on either side, so that a drowsy moment by day does not count.
const SOUNDNESS_REACH_S: f64 = 150.0;
/// Light sleep and REM go on for about this long before and after the soundest sleep.
const FRINGE_S: f64 = 45.0 * 60.0;

/// Where in a recording the sleep is, found without a model and without labels.
pub(crate) struct Night {
    /// The epochs of the soundest sleep, in order of time.
    soundest: Vec<usize>,
    epochs: std::ops::Range<usize>,
}

impl Night {
    pub(crate) fn of(lead: &MeasuredLead, length: EpochLength) -> Self {
        let epochs_in = |seconds: f64| (seconds / length.seconds()) as usize;
        let soundness =
            difference(&across(&RISING.map(|span| lead.log_power(span))), &lead.log_power(FALLING));
        let soundness = running_mean(&soundness, epochs_in(SOUNDNESS_REACH_S));
        let count = soundness.len();
        let mut soundest: Vec<usize> = (0..count).filter(|&epoch| soundness[epoch].is_finite()).collect();
        soundest.sort_by(|&a, &b| soundness[b].total_cmp(&soundness[a]));
        // A recording of several days has several nights' worth.
        soundest.truncate(epochs_in(SOUNDEST_S).max(count / 10).min(soundest.len().div_ceil(2)));
        if soundest.is_empty() {
            soundest.extend(0..count);
        }
        soundest.sort_unstable();
        let at = |share: usize| soundest.get(soundest.len() * share / 100).copied().unwrap_or(0);
        let epochs = at(2).saturating_sub(epochs_in(FRINGE_S))..(at(98) + 1 + epochs_in(FRINGE_S)).min(count);
        Self { soundest, epochs }
    }

    pub(super) fn of_one_epoch() -> Self {
        Self { soundest: vec![0], epochs: 0..1 }
    }

    /// The first epoch of its second half.
    pub(crate) fn middle(&self) -> usize {
        self.epochs.start.midpoint(self.epochs.end)
    }

    /// `series` less its median in the soundest sleep.
    fn against_sleep(&self, series: &[f32]) -> Series {
        let [median] =
            quantiles(self.soundest.iter().map(|&epoch| series[epoch]), [0.5]).unwrap_or([f32::NAN]);
        less(series, median)
    }

    /// `series` on a scale from the night's low values, at zero, to its high ones, at one.
    fn within(&self, series: &[f32]) -> Series {
        let [low, high] =
            quantiles(series[self.epochs.clone()].iter().copied(), [0.1, 0.9]).unwrap_or([f32::NAN; 2]);
        series.iter().map(|value| (value - low) / (high - low).max(0.2)).collect()
    }

    /// How much of the night has passed at each of `count` epochs: by the clock, and by its soundest sleep.
    fn progress(&self, count: usize) -> [Series; 2] {
        let by_clock = |epoch: usize| {
            (epoch.saturating_sub(self.epochs.start) as f32 / self.epochs.len() as f32).min(1.0)
        };
        let by_sleep = |epoch: usize| {
            self.soundest.partition_point(|&sound| sound < epoch) as f32 / self.soundest.len() as f32
        };
        [(0..count).map(by_clock).collect(), (0..count).map(by_sleep).collect()]
    }
}

impl LeadBands {
    /// Without the bands that clinical recordings have commonly had filtered away.
    pub(crate) fn for_night(mut self) -> Self {
        let highest_hz = match self.role {
            Role::Emg => f32::MAX,
            Role::Eye => 16.0,
            _ => 30.0,
        };
        self.broad.truncate(self.broad.iter().take_while(|span| span.1 <= highest_hz).count().max(1));
        self.narrow.clear();
        self
    }
}

impl Features {
    pub(crate) fn of_night(leads: &[Powers], night: &Night) -> Self {
        let mut features = Self::default();
        let levels: Vec<Vec<Series>> = leads
            .iter()
            .map(|lead| lead.broad.iter().map(|band| night.against_sleep(band)).collect())
            .collect();
        let power = |lead: &Powers, band: usize| lead.topic(Quantity::Power(lead.bands.broad[band]));
        for (lead, own) in leads.iter().zip(&levels) {
            for (index, band) in lead.broad.iter().enumerate() {
                features.add_course(power(lead, index), night.within(band));
            }
            for (low, lower) in lead.broad.iter().enumerate() {
                for (high, higher) in lead.broad.iter().enumerate().skip(low + 1) {
                    // Gain cancels in a ratio, so it also means something as it is.
                    let ratio = difference(lower, higher);
                    let topic = lead.topic(Quantity::Ratio(lead.bands.broad[low], lead.bands.broad[high]));
                    if high == low + 1 || (low == 0 && high + 1 == lead.broad.len()) {
                        features.add_course(topic, night.within(&ratio));
                    }
                    features.add(topic, [(Itself, night.against_sleep(&ratio)), (Own("unscaled"), ratio)]);
                }
            }
            own.iter()
                .enumerate()
                .for_each(|(index, level)| features.add(power(lead, index), [(Itself, level.clone())]));
        }
        // What one channel has and the first lacks: eye movements, or the alpha of the back of the head.
        for (lead, other) in leads.iter().zip(&levels).skip(1) {
            for (index, contrast) in
                other.iter().zip(&levels[0]).map(|(own, first)| difference(own, first)).enumerate()
            {
                let around =
                    (Around("against the first channel, in the 7 epochs around"), running_mean(&contrast, 3));
                features.add(power(lead, index), [around, (Own("against the first channel"), contrast)]);
            }
        }
        let progress = night.progress(levels.first().and_then(|first| first.first()).map_or(0, Vec::len));
        features.add(
            Topic::general("time of night"),
            [Own("by the clock"), Own("by sleep")].into_iter().zip(progress),
        );
        features
    }

    /// The series, its neighbours, its means before, around and after, and how restless it is.
    fn add_course(&mut self, topic: Topic, series: Series) {
        let (near, far) = (running_mean(&series, 2), running_mean(&series, 8));
        let steps: Series = difference(&series, &shifted(&series, -1)).into_iter().map(f32::abs).collect();
        self.add(
            topic,
            [
                (Around("the epoch before"), shifted(&series, -1)),
                (Around("the epoch after"), shifted(&series, 1)),
                (Around("the 5 epochs before"), shifted(&near, -3)),
                (Around("the 5 epochs after"), shifted(&near, 3)),
                (Around("the 17 epochs before"), shifted(&far, -9)),
                (Around("the 17 epochs after"), shifted(&far, 9)),
                (Own("against the 17 epochs around"), difference(&series, &far)),
                (Around("restlessness"), running_mean(&steps, 4)),
                (Around("the 5 epochs around"), near),
                (Own("within the night's range"), series),
            ],
        );
    }
}
