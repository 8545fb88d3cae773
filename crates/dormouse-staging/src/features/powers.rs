//! A lead's band powers over time, and where they lie in its recording.

use super::{LeadBands, Quantity, Topic};
use crate::measure::MeasuredLead;
use crate::roles::is_rhythmic;
use crate::series::{Series, across, difference, pooled};

/// One lead's log power in each of a recipe's bands.
#[derive(Clone, Debug)]
pub(crate) struct Powers {
    pub bands: LeadBands,
    pub broad: Vec<Series>,
    pub narrow: Vec<Series>,
}

impl Powers {
    /// Without a lead, every value is missing.
    pub(crate) fn new(bands: &LeadBands, lead: Option<&MeasuredLead>, epochs: usize) -> Self {
        let power = |&span| lead.map_or_else(|| vec![f32::NAN; epochs], |lead| lead.log_power(span));
        let (broad, narrow) =
            (bands.broad.iter().map(power).collect(), bands.narrow.iter().map(power).collect());
        Self { bands: bands.clone(), broad, narrow }
    }

    pub(crate) fn map(&self, mut change: impl FnMut(&[f32]) -> Series) -> Self {
        let broad = self.broad.iter().map(|series| change(series)).collect();
        Self {
            bands: self.bands.clone(),
            broad,
            narrow: self.narrow.iter().map(|series| change(series)).collect(),
        }
    }

    /// In blocks of epochs.
    pub(crate) fn pooled(&self, block: usize) -> Self {
        self.map(|series| pooled(series, block))
    }

    pub(super) fn is_rhythmic(&self) -> bool {
        is_rhythmic(self.bands.role)
    }

    pub(super) fn topic(&self, quantity: Quantity) -> Topic {
        Topic::new(self.bands.role, quantity)
    }

    /// What each of [`Self::traits`] is.
    pub(super) fn trait_topics(&self) -> Vec<Topic> {
        let spans = &self.bands.broad;
        let mut quantities: Vec<Quantity> = spans.iter().copied().map(Quantity::Power).collect();
        if self.is_rhythmic() {
            quantities.extend(spans.windows(2).map(|pair| Quantity::Ratio(pair[1], pair[0])));
            if let [lower @ .., _, highest] = &spans[..] {
                quantities.extend(lower.iter().step_by(2).map(|&span| Quantity::Ratio(span, *highest)));
            }
        } else {
            quantities.push(Quantity::Named("power"));
        }
        quantities.into_iter().map(|quantity| self.topic(quantity)).collect()
    }

    /// The broad bands, and after them their ratios if the lead is rhythmic, or else their mean.
    pub(super) fn traits(&self) -> Vec<Series> {
        let mut traits = self.broad.clone();
        if self.is_rhythmic() {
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
    pub(super) fn shape(&self) -> Vec<Series> {
        let level = across(&self.narrow);
        self.narrow.iter().map(|band| difference(band, &level)).collect()
    }

    /// How far each narrow band from 6 to 9 Hz, if those are the usual ones, stands above its flanks.
    pub(super) fn peaks(&self) -> Vec<Series> {
        let peak = |bands: &[Series]| difference(&bands[3], &across(&[bands[0].clone(), bands[6].clone()]));
        self.narrow.windows(7).skip(3).take(4).map(peak).collect()
    }
}
