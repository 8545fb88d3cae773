//! The `bands` recipe of model format 1. New trees and networks get `contrasts`, which shares some of these columns.
//!
//! Gain cancels in every column. Each power is set against the recording's own low, middle and high, which
//! also cancels the rig's filters; and since those depend on how much the animal slept, further columns
//! describe the recording as a whole, so that the classifier can tell one without sleep from a day.

use super::Aspect::{Around, Following, Itself, Own, Whole};
use super::{Features, Powers, Quantity, Topic, View};
use crate::series::{Range, across, correlation, difference, less, running_least, running_mean, shifted};

impl Features {
    /// `blocks` has the same leads in blocks of half a minute, which are what each epoch is set against.
    pub(crate) fn of_bands(leads: &[Powers], blocks: &[Powers], view: View) -> Self {
        let mut features = Self::default();
        let first_traits = blocks.first().map(Powers::traits).unwrap_or_default();
        let first_topics = blocks.first().map(Powers::trait_topics).unwrap_or_default();
        for (lead, blocks) in leads.iter().zip(blocks) {
            let ranges: Vec<Range> = blocks.traits().iter().map(|series| Range::of(series)).collect();
            let topics = lead.trait_topics();
            for (&topic, range) in topics.iter().zip(&ranges) {
                features.add_constant(topic, Whole("range in the recording"), range.width());
            }
            if lead.is_rhythmic() {
                features.add_rhythms(lead, &ranges, view);
                let bands = &blocks.broad;
                for first in (0..bands.len()).step_by(2) {
                    for (other, &faster) in bands.iter().zip(&topics).skip(first + 1) {
                        features.add_constant(
                            topics[first],
                            Following(faster),
                            correlation(&bands[first], other),
                        );
                    }
                }
            } else {
                features.add_activity(lead, &ranges, view);
                let level = across(&blocks.broad);
                for (other, &topic) in first_traits.iter().zip(&first_topics).step_by(2) {
                    features.add_constant(
                        topics[lead.broad.len()],
                        Following(topic),
                        correlation(&level, other),
                    );
                }
            }
            if view == View::InContext {
                features.add_details(lead, blocks, true);
            } else if lead.is_rhythmic() {
                // In a recording of one stage, only the shape of its usual spectrum says which.
                for (&topic, range) in topics.iter().zip(&ranges).skip(lead.broad.len()) {
                    features.add_constant(topic, Whole("median of the recording"), range.middle);
                }
                for peak in blocks.peaks() {
                    features.add_constant(
                        lead.topic(Quantity::ThetaPeak),
                        Whole("median of the recording"),
                        Range::of(&peak).middle,
                    );
                }
            }
        }
        features
    }

    fn add_rhythms(&mut self, lead: &Powers, ranges: &[Range], view: View) {
        let bands = lead.broad.len();
        for (index, ((series, range), topic)) in
            lead.traits().into_iter().zip(ranges).zip(lead.trait_topics()).enumerate()
        {
            self.add_distances(topic, *range, &series);
            // Every other band, and the two ratios that hold theta.
            let is_informative = if index < bands { index % 2 == 0 } else { index < bands + 2 };
            if view == View::InContext && is_informative {
                self.add_context(topic, &less(&series, range.middle));
            }
            if index >= bands {
                self.add(topic, [(Own("unscaled"), series)]);
            }
        }
    }

    pub(super) fn add_activity(&mut self, lead: &Powers, ranges: &[Range], view: View) {
        let (traits, spans) = (lead.traits(), &lead.bands.broad);
        let (level, fast) = (spans.len(), spans.len().saturating_sub(2));
        for (index, ((series, range), topic)) in
            traits.iter().zip(ranges).zip(lead.trait_topics()).enumerate()
        {
            if ![0, fast, level].contains(&index) {
                self.add(topic, [(Itself, less(series, range.low))]);
                continue;
            }
            self.add_distances(topic, *range, series);
            self.add(topic, [(Own("scaled to its range"), range.scaled(series))]);
            if view == View::InContext && index >= fast {
                // Above the floor nearby, which follows an electrode's drift.
                let floors = [
                    (2, "above the least of 5 epochs"),
                    (10, "above the least of 21 epochs"),
                    (60, "above the least of 121 epochs"),
                ];
                self.add(
                    topic,
                    floors.map(|(reach, words)| {
                        (Own(words), difference(series, &running_least(series, reach)))
                    }),
                );
                self.add_context(
                    topic,
                    &if index == level { range.scaled(series) } else { less(series, range.low) },
                );
            }
        }
        self.add(
            lead.topic(Quantity::Ratio(spans[0], spans[fast])),
            [(Itself, difference(&traits[0], &traits[fast]))],
        );
    }

    /// The narrow bands. Only `with_absolute` does each one's share of the power count as it is.
    pub(super) fn add_details(&mut self, lead: &Powers, blocks: &Powers, with_absolute: bool) {
        for ((shape, usual), &span) in lead.shape().into_iter().zip(blocks.shape()).zip(&lead.bands.narrow) {
            let against_usual = less(&shape, Range::of(&usual).middle);
            let topic = lead.topic(Quantity::Power(span));
            self.add(topic, [(Own("share of the power, against its median"), against_usual)]);
            self.add(topic, with_absolute.then_some((Own("share of the power"), shape)));
        }
        let peaks = lead.peaks();
        let usual = blocks.peaks();
        let topic = lead.topic(Quantity::ThetaPeak);
        if !peaks.is_empty() {
            let theta = across(&peaks);
            let range = Range::of(&across(&usual));
            self.add_distances(topic, range, &theta);
            self.add_context(topic, &range.scaled(&theta));
            self.add(topic, ["at 6 Hz", "at 7 Hz", "at 8 Hz", "at 9 Hz"].map(Own).into_iter().zip(peaks));
        }
    }

    pub(super) fn add_distances(&mut self, topic: Topic, range: Range, series: &[f32]) {
        self.add(
            topic,
            [Own("against its low level"), Itself, Own("against its high level")]
                .into_iter()
                .zip(range.distances(series)),
        );
    }

    pub(super) fn add_context(&mut self, topic: Topic, series: &[f32]) {
        let (before, after, nearby) = (shifted(series, -1), shifted(series, 1), running_mean(series, 2));
        self.add(
            topic,
            [
                (Around("against the epoch before"), difference(series, &before)),
                (Around("against the epoch after"), difference(series, &after)),
                (Around("the epoch before"), before),
                (Around("the epoch after"), after),
                (Around("two epochs before"), shifted(series, -2)),
                (Around("two epochs after"), shifted(series, 2)),
                (Around("the 5 epochs before"), shifted(&nearby, -3)),
                (Around("the 5 epochs after"), shifted(&nearby, 3)),
                (Around("the 31 epochs around"), running_mean(series, 15)),
            ],
        );
    }
}
