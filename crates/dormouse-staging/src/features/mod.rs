//! From band powers to the columns that a classifier reads.
//!
//! Gain cancels in every column. Each power is set against the recording's own low, middle and high, which
//! also cancels the rig's filters; and since those depend on how much the animal slept, further columns
//! describe the recording as a whole, so that the classifier can tell one without sleep from a day.

mod extras;
mod local;
mod night;
mod recipe;
mod wavelets;

use dormouse_core::Role;
use dormouse_learn::Table;
use dormouse_signal::quantiles;

pub(crate) use self::extras::Extras;
pub(crate) use self::local::local_features;
pub(crate) use self::night::Night;
pub(crate) use self::recipe::{LeadBands, Recipe, is_brain, is_rhythmic};
pub use self::wavelets::WaveletFeatures;
pub(crate) use self::wavelets::{RATE_HZ, Transform};
use crate::measure::{MeasuredLead, Waves};
use crate::series::{
    Series, across, correlation, difference, less, pooled, running_least, running_mean, shifted,
};

/// A range of log power narrower than this is not stretched to fill the scale.
const NARROWEST_RANGE: f32 = 0.5;

/// What a classifier sees of an epoch.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum View {
    /// The epoch in detail, with its neighbours: for epochs about as long as those trained on.
    InContext,
    /// The epoch's broad bands alone: for shorter epochs, whose neighbours in training are unknown.
    Alone,
}

/// One lead's log power in each of a recipe's bands.
#[derive(Clone, Debug)]
pub(crate) struct Powers {
    pub role: Role,
    pub broad: Vec<Series>,
    pub narrow: Vec<Series>,
}

impl Powers {
    /// Without a lead, every value is missing.
    pub(crate) fn new(bands: &LeadBands, lead: Option<&MeasuredLead>, epochs: usize) -> Self {
        let power = |&span| lead.map_or_else(|| vec![f32::NAN; epochs], |lead| lead.log_power(span));
        let (broad, narrow) =
            (bands.broad.iter().map(power).collect(), bands.narrow.iter().map(power).collect());
        Self { role: bands.role, broad, narrow }
    }

    pub(crate) fn map(&self, mut change: impl FnMut(&[f32]) -> Series) -> Self {
        let broad = self.broad.iter().map(|series| change(series)).collect();
        Self { role: self.role, broad, narrow: self.narrow.iter().map(|series| change(series)).collect() }
    }

    /// In blocks of epochs.
    pub(crate) fn pooled(&self, block: usize) -> Self {
        self.map(|series| pooled(series, block))
    }

    /// The broad bands, and after them their ratios if the lead is rhythmic, or else their mean.
    fn traits(&self) -> Vec<Series> {
        let mut traits = self.broad.clone();
        if is_rhythmic(self.role) {
            traits.extend(self.broad.windows(2).map(|pair| difference(&pair[1], &pair[0])));
            if let [lower @ .., _, highest] = &self.broad[..] {
                traits.extend(lower.iter().step_by(2).map(|band| difference(band, highest)));
            }
        } else {
            traits.push(across(&self.broad));
        }
        traits
    }

    /// Each narrow band against the mean of all.
    fn shape(&self) -> Vec<Series> {
        let level = across(&self.narrow);
        self.narrow.iter().map(|band| difference(band, &level)).collect()
    }

    /// How far each narrow band from 6 to 9 Hz, if those are the usual ones, stands above its flanks.
    fn peaks(&self) -> Vec<Series> {
        let peak = |bands: &[Series]| difference(&bands[3], &across(&[bands[0].clone(), bands[6].clone()]));
        self.narrow.windows(7).skip(3).take(4).map(peak).collect()
    }
}

/// The features of a recording.
#[derive(Default)]
pub(crate) struct Features {
    /// Each lead's, and the widths of their two parts. All leads' coefficients come before any descriptors.
    waves: (Vec<Waves>, [usize; 2]),
    by_epoch: Vec<Series>,
    of_recording: Vec<f32>,
}

impl Features {
    /// `blocks` has the same leads in blocks of half a minute, which are what each epoch is set against.
    pub(crate) fn new(leads: &[Powers], blocks: &[Powers], view: View) -> Self {
        let mut features = Self::default();
        let first_traits = blocks.first().map(Powers::traits).unwrap_or_default();
        for (lead, blocks) in leads.iter().zip(blocks) {
            let block_traits = blocks.traits();
            let ranges: Vec<Range> = block_traits.iter().map(|series| Range::of(series)).collect();
            features.of_recording.extend(ranges.iter().map(|range| range.width()));
            if is_rhythmic(lead.role) {
                features.add_rhythms(lead, &ranges, view);
                let bands = &blocks.broad;
                for first in (0..bands.len()).step_by(2) {
                    features
                        .of_recording
                        .extend(bands[first + 1..].iter().map(|other| correlation(&bands[first], other)));
                }
            } else {
                features.add_activity(lead, &ranges, view);
                let level = across(&blocks.broad);
                features
                    .of_recording
                    .extend(first_traits.iter().step_by(2).map(|other| correlation(&level, other)));
            }
            if view == View::InContext {
                features.add_details(lead, blocks);
            } else if is_rhythmic(lead.role) {
                // In a recording of one stage, only the shape of its usual spectrum says which.
                features.of_recording.extend(ranges[lead.broad.len()..].iter().map(|range| range.middle));
                features.of_recording.extend(blocks.peaks().iter().map(|peak| Range::of(peak).middle));
            }
        }
        features
    }

    pub(crate) fn of_waves(leads: Vec<Waves>, widths: [usize; 2]) -> Self {
        Self { waves: (leads, widths), ..Self::default() }
    }

    pub(crate) fn width(&self) -> usize {
        let (leads, [coefficients, descriptors]) = &self.waves;
        leads.len() * (coefficients + descriptors) + self.by_epoch.len() + self.of_recording.len()
    }

    pub(crate) fn rows(&self, epochs: &[usize]) -> Table {
        let mut values = Vec::with_capacity(epochs.len() * self.width());
        for &epoch in epochs {
            for (part, width) in self.waves.1.into_iter().enumerate() {
                values.extend(self.waves.0.iter().flat_map(|lead| &lead[part][epoch * width..][..width]));
            }
            values.extend(self.by_epoch.iter().map(|series| series[epoch]));
            values.extend(&self.of_recording);
        }
        Table::new(self.width(), values)
    }

    fn add_rhythms(&mut self, lead: &Powers, ranges: &[Range], view: View) {
        let bands = lead.broad.len();
        for (index, (series, range)) in lead.traits().into_iter().zip(ranges).enumerate() {
            self.by_epoch.extend(range.distances(&series));
            // Every other band, and the two ratios that hold theta.
            let telling = if index < bands { index % 2 == 0 } else { index < bands + 2 };
            if view == View::InContext && telling {
                self.add_context(&less(&series, range.middle));
            }
            if index >= bands {
                self.by_epoch.push(series);
            }
        }
    }

    fn add_activity(&mut self, lead: &Powers, ranges: &[Range], view: View) {
        let traits = lead.traits();
        let (level, fast) = (lead.broad.len(), lead.broad.len().saturating_sub(2));
        for (index, (series, range)) in traits.iter().zip(ranges).enumerate() {
            if ![0, fast, level].contains(&index) {
                self.by_epoch.push(less(series, range.low));
                continue;
            }
            self.by_epoch.extend(range.distances(series));
            self.by_epoch.push(range.scaled(series));
            if view == View::InContext && index >= fast {
                // Above the floor nearby, which follows an electrode's drift.
                self.by_epoch
                    .extend([2, 10, 60].map(|reach| difference(series, &running_least(series, reach))));
                self.add_context(&if index == level {
                    range.scaled(series)
                } else {
                    less(series, range.low)
                });
            }
        }
        self.by_epoch.push(difference(&traits[0], &traits[fast]));
    }

    fn add_details(&mut self, lead: &Powers, blocks: &Powers) {
        for (shape, usual) in lead.shape().into_iter().zip(blocks.shape()) {
            self.by_epoch.push(less(&shape, Range::of(&usual).middle));
            self.by_epoch.push(shape);
        }
        let (peaks, usual) = (lead.peaks(), blocks.peaks());
        if !peaks.is_empty() {
            let (theta, range) = (across(&peaks), Range::of(&across(&usual)));
            self.by_epoch.extend(range.distances(&theta));
            self.add_context(&range.scaled(&theta));
            self.by_epoch.extend(peaks);
        }
    }

    fn add_context(&mut self, series: &[f32]) {
        let (before, after, nearby) = (shifted(series, -1), shifted(series, 1), running_mean(series, 2));
        self.by_epoch.extend([difference(series, &before), difference(series, &after), before, after]);
        self.by_epoch.extend([
            shifted(series, -2),
            shifted(series, 2),
            shifted(&nearby, -3),
            shifted(&nearby, 3),
        ]);
        self.by_epoch.push(running_mean(series, 15));
    }
}

/// Where a recording's values lie. The ends are near enough to the extremes to find a stage that is rare.
#[derive(Clone, Copy)]
pub(crate) struct Range {
    pub low: f32,
    pub middle: f32,
    high: f32,
}

impl Range {
    pub(crate) fn of(series: &[f32]) -> Self {
        let [low, middle, high] =
            quantiles(series.iter().copied(), [0.03, 0.5, 0.97]).unwrap_or([f32::NAN; 3]);
        Self { low, middle, high }
    }

    pub(crate) fn width(self) -> f32 {
        self.high - self.low
    }

    fn distances(self, series: &[f32]) -> [Series; 3] {
        [self.low, self.middle, self.high].map(|origin| less(series, origin))
    }

    fn scaled(self, series: &[f32]) -> Series {
        let width = self.width().max(NARROWEST_RANGE);
        series.iter().map(|value| (value - self.low) / width).collect()
    }
}
