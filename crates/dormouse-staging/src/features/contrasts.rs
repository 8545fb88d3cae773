//! The `bands` recipe from model format 2 on: only what survives a change of rig.
//!
//! No column holds the absolute shape of the spectrum, which filters and electrodes change as much as sleep does.
//! Each power is set against the recording's own quantiles, and against its quietest and most active blocks. What
//! the recording is as a whole shows in how far its bands range, how restless they are and how they move together.

use dormouse_core::Role;
use dormouse_signal::quantiles;

use super::Aspect::{Around, Following, Itself, Own, Whole};
use super::{Features, LeadBands, Powers, Quantity, Topic, View};
use crate::measure::MeasuredLead;
use crate::series::{
    Range, Series, across, correlation, difference, less, median, pooled, running_mean, shifted,
};
use crate::span::{BROAD, Span};

/// Below this, an EMG holds movement of the cable and drift more than muscle tone.
const MIN_TONE_HZ: f32 = 9.0;

/// From so many blocks on, length makes no difference.
const MAX_BLOCKS: usize = 1000;

impl Powers {
    /// As [`Self::new`], but narrow bands that the lead does not resolve are missing and not interpolated. An EMG is
    /// read above 30 Hz if it varies more there, since the heartbeat lies below that.
    pub(crate) fn resolved(
        bands: &LeadBands,
        lead: Option<&MeasuredLead>,
        epochs: usize,
        block: usize,
    ) -> Self {
        let mut powers = Self::new(bands, lead, epochs);
        let Some(lead) = lead else { return powers };
        if !bands.narrow.iter().all(|span| span.0 == 0.0 || span.is_resolved_by(&lead.spans)) {
            powers.narrow.iter_mut().for_each(|band| band.fill(f32::NAN));
        }
        if bands.reads_fast_muscle(lead) {
            let fast = across(&BROAD[5..].iter().map(|&span| lead.log_power(span)).collect::<Vec<Series>>());
            let width = |series: &[f32]| Range::of(&pooled(series, block)).width();
            let slow_width = width(&powers.tone());
            if slow_width.is_nan() || width(&fast) > slow_width {
                powers.set_tone(&fast);
            }
        }
        powers
    }

    /// The mean of the bands that show muscle tone.
    pub(crate) fn tone(&self) -> Series {
        let first = self.bands.broad.iter().position(|span| span.0 >= MIN_TONE_HZ).unwrap_or(0);
        across(&self.broad[first..])
    }

    /// As if one band of muscle tone were all that had been recorded.
    pub(crate) fn set_tone(&mut self, tone: &[f32]) {
        let has_upper = self.bands.broad.iter().any(|span| span.0 >= MIN_TONE_HZ);
        for (band, span) in self.broad.iter_mut().zip(&self.bands.broad) {
            if span.0 < MIN_TONE_HZ && has_upper {
                band.fill(f32::NAN);
            } else {
                band.copy_from_slice(tone);
            }
        }
    }

    /// The series that stand for the lead, with their topics.
    fn summary(&self) -> Vec<(Topic, Series)> {
        let tone = || (self.topic(Quantity::Named("tone")), self.tone());
        match self.bands.role {
            _ if self.is_rhythmic() => self.trait_topics().into_iter().zip(self.traits()).collect(),
            Role::Emg => vec![tone()],
            _ => self.trait_topics().into_iter().zip(self.broad.clone()).chain([tone()]).collect(),
        }
    }
}

impl LeadBands {
    /// Whether an EMG reaches above these bands.
    pub(crate) fn reads_fast_muscle(&self, lead: &MeasuredLead) -> bool {
        let is_fast = |span: &Span| span.1 > BROAD[5].0;
        self.role == Role::Emg
            && !self.broad.iter().any(is_fast)
            && BROAD[5..].iter().any(|span| span.blend_of(&lead.spans).is_some())
    }
}

/// The quarters of a recording's blocks in which the animal moves least and most.
struct Activity {
    topic: Topic,
    by_block: Series,
    quiet: Vec<usize>,
    active: Vec<usize>,
}

impl Activity {
    /// By the EMG, or else the cerebellar EEG, or else by how far the EEG's fast waves stand above its slow ones.
    fn of(blocks: &[Powers]) -> Option<Self> {
        let with_role = |role: Role| blocks.iter().find(|lead| lead.bands.role == role);
        let (topic, by_block) = match with_role(Role::Emg).or(with_role(Role::Cerebellar)) {
            Some(lead) => (lead.topic(Quantity::Named("tone")), lead.tone()),
            None => {
                let lead = blocks.first()?;
                let (slow, fast) = (lead.broad.len().saturating_sub(1) / 2, lead.broad.len() - 1);
                let topic = lead.topic(Quantity::Ratio(lead.bands.broad[fast], lead.bands.broad[slow]));
                (topic, difference(&lead.broad[fast], &lead.broad[slow]))
            }
        };
        let mut order: Vec<usize> =
            (0..by_block.len()).filter(|&block| by_block[block].is_finite()).collect();
        order.sort_by(|&a, &b| by_block[a].total_cmp(&by_block[b]));
        let quarter = order.len().div_ceil(4);
        Some(Self {
            topic,
            by_block,
            quiet: order[..quarter].to_vec(),
            active: order[order.len() - quarter..].to_vec(),
        })
    }
}

impl Features {
    /// `blocks` has the same leads in blocks of `block` epochs.
    pub(crate) fn of_contrasts(leads: &[Powers], blocks: &[Powers], block: usize, view: View) -> Self {
        let mut features = Self::default();
        let Some(activity) = Activity::of(blocks) else { return features };
        let count = blocks[0].broad[0].iter().filter(|power| power.is_finite()).count();
        features.add_constant(
            Topic::general("length"),
            Whole("of the recording"),
            count.min(MAX_BLOCKS) as f32,
        );
        for (lead, blocks) in leads.iter().zip(blocks) {
            for (index, ((topic, series), (_, by_block))) in
                lead.summary().into_iter().zip(blocks.summary()).enumerate()
            {
                let range = features.add_contrasts(topic, &series, &by_block, &activity);
                let bands = lead.broad.len();
                // Every other band, the two ratios that hold theta, and muscle tone.
                let has_context = match topic.quantity {
                    _ if !lead.is_rhythmic() => topic.quantity == Quantity::Named("tone"),
                    Quantity::Power(_) => index % 2 == 0,
                    _ => index < bands + 2,
                };
                match view {
                    View::Alone if has_context => features.add_minutes_around(
                        topic,
                        &less(&by_block, range.middle),
                        block,
                        series.len(),
                    ),
                    View::InContext if has_context && lead.is_rhythmic() => {
                        features.add_context(topic, &less(&series, range.middle))
                    }
                    _ => {}
                }
                if !lead.is_rhythmic() && has_context {
                    features.add(topic, [(Own("scaled to its range"), range.scaled(&series))]);
                }
            }
            if lead.is_rhythmic() {
                features.add_band_correlations(blocks);
            }
            if view == View::InContext && lead.is_rhythmic() {
                features.add_details(lead, blocks, false);
            } else if view == View::InContext {
                let ranges: Vec<Range> = blocks.traits().iter().map(|series| Range::of(series)).collect();
                features.add_activity(lead, &ranges, view);
            }
        }
        features
    }

    fn add_contrasts(
        &mut self,
        topic: Topic,
        series: &[f32],
        by_block: &[f32],
        activity: &Activity,
    ) -> Range {
        let range = Range::of(by_block);
        let within = |values: &[f32], blocks: &[usize]| median(blocks.iter().map(|&block| values[block]));
        let quiet = within(by_block, &activity.quiet);
        let active = within(by_block, &activity.active);
        let [low, middle, high] = range.distances(series);
        self.add(
            topic,
            [
                (Own("against its low level"), low),
                (Itself, middle),
                (Own("against its high level"), high),
                (Own("against the quietest blocks"), less(series, quiet)),
                (Own("against the most active blocks"), less(series, active)),
            ],
        );
        let changes: Series = difference(by_block, &shifted(by_block, 1)).into_iter().map(f32::abs).collect();
        let [lower_quartile] = quantiles(by_block.iter().copied(), [0.25]).unwrap_or([f32::NAN]);
        for (aspect, value) in [
            (Whole("range in the recording"), range.width()),
            (Whole("place of the median in its range"), (range.middle - range.low) / (range.width() + 1e-3)),
            (Whole("range of its lowest quarter"), lower_quartile - range.low),
            (Whole("usual change between blocks"), median(changes.iter().copied())),
            (Whole("usual change between quiet blocks"), within(&changes, &activity.quiet)),
            (Whole("active against quiet blocks"), active - quiet),
            (Following(activity.topic), correlation(by_block, &activity.by_block)),
        ] {
            self.add_constant(topic, aspect, value);
        }
        range
    }

    pub(super) fn add_band_correlations(&mut self, blocks: &Powers) {
        let topics = blocks.trait_topics();
        for (first, band) in blocks.broad.iter().enumerate() {
            for (other, &faster) in blocks.broad.iter().zip(&topics).skip(first + 1) {
                self.add_constant(topics[first], Following(faster), correlation(band, other));
            }
        }
    }

    /// Blocks are the same at any epoch length, so what long epochs teach of them holds for short ones. The nearest
    /// are left out, or they would drown a brief arousal.
    fn add_minutes_around(&mut self, topic: Topic, by_block: &[f32], block: usize, epochs: usize) {
        let nearby = running_mean(by_block, 2);
        let by_epoch =
            |series: Series| (0..epochs).map(|epoch| series[(epoch / block).min(series.len() - 1)]).collect();
        self.add(
            topic,
            [
                (Around("the minutes before"), by_epoch(shifted(&nearby, -4))),
                (Around("the minutes after"), by_epoch(shifted(&nearby, 4))),
            ],
        );
    }
}
