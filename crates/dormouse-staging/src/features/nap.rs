//! The `night` recipe for a recording too short to hold a night's range of stages.
//!
//! The deepest sleep of a nap may be N1 or N3, so the ratios of the bands count as they are, and further columns
//! say how much the nap varies.

use super::Aspect::{Around, Itself, Own, Whole};
use super::{Features, Powers, Quantity, Topic};
use crate::series::{Range, Series, difference, less, running_mean, shifted};

impl Features {
    pub(crate) fn of_nap(leads: &[Powers]) -> Self {
        let mut features = Self::default();
        for lead in leads {
            let spans = &lead.bands.broad;
            for (low, lower) in lead.broad.iter().enumerate() {
                features.add_within_nap(lead.topic(Quantity::Power(spans[low])), lower);
                for (high, higher) in lead.broad.iter().enumerate().skip(low + 1) {
                    let topic = lead.topic(Quantity::Ratio(spans[low], spans[high]));
                    let ratio = difference(lower, higher);
                    if low == 0 || high == low + 1 {
                        let near = (Around("unscaled, in the 5 epochs around"), running_mean(&ratio, 2));
                        let far = (Around("unscaled, in the 17 epochs around"), running_mean(&ratio, 8));
                        features.add(topic, [near, far]);
                    }
                    if high + 1 == spans.len() && (low == 0 || high == low + 1) || (low, high) == (0, 1) {
                        features.add_within_nap(topic, &ratio);
                    } else {
                        features.add(topic, [(Itself, less(&ratio, Range::of(&ratio).middle))]);
                    }
                    features.add(topic, [(Own("unscaled"), ratio)]);
                }
            }
            features.add_band_correlations(lead);
        }
        let epochs = leads.first().map_or(0, |lead| lead.broad[0].len());
        features.add_constant(Topic::general("length"), Whole("of the recording"), epochs as f32);
        features
    }

    fn add_within_nap(&mut self, topic: Topic, series: &[f32]) {
        let range = Range::of(series);
        self.add_distances(topic, range, series);
        self.add_constant(topic, Whole("range in the recording"), range.width());
        let centred = less(series, range.middle);
        let near = running_mean(&centred, 2);
        let steps: Series = difference(series, &shifted(series, -1)).into_iter().map(f32::abs).collect();
        self.add(
            topic,
            [
                (Around("the epoch before"), shifted(&centred, -1)),
                (Around("the epoch after"), shifted(&centred, 1)),
                (Around("the 5 epochs before"), shifted(&near, -3)),
                (Around("the 5 epochs after"), shifted(&near, 3)),
                (Around("restlessness"), running_mean(&steps, 4)),
                (Around("the 5 epochs around"), near),
            ],
        );
    }
}
