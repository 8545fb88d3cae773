//! Steps and drift in a channel's level, as from a gain switch, a reconnection or an ageing electrode.
//!
//! Power also changes with the stage, so like is compared with like. Blocks are clustered by the shape of the
//! EEG's spectrum, which no gain changes. A block's level is then its cluster's usual one plus the gain of the
//! moment, and the Viterbi algorithm finds the course of that gain. More deep sleep only means more blocks of one
//! cluster, so rebound is left as it is.

use std::fmt;
use std::sync::Arc;

use dormouse_core::{Epoch, Role};
use dormouse_learn::Table;
use dormouse_signal::quantiles;

use super::clusters::k_means;
use super::{BLOCK_S, MeasuredLead, Measurements, block_epochs};
use crate::roles::{is_brain, is_rhythmic};
use crate::series::{Range, Series, across, difference, mean, median, pooled, standardised};
use crate::span::{BROAD, Span};

const BLOCKS_PER_CLUSTER: usize = 15;
const MAX_CLUSTERS: usize = 8;

/// The resolution of the gain in log power, and how far it may lie from the usual one.
const GAIN_UNIT: f32 = 0.1;
const MAX_GAIN: f32 = 8.0;

/// The negative log prior of a step of any size, and of drifting by one unit.
const STEP_COST: f32 = 25.0;
const DRIFT_COST: f32 = 10.0;

/// Posture moves the floor of an EMG or a cerebellar EEG for an hour or two, and levelling that does harm. So their
/// gain changes only on evidence that lasts: its costs grow with the recording, up to this factor.
const BLOCKS_PER_CAUTION: f32 = 400.0;
const MAX_CAUTION: f32 = 6.0;

/// The peaks of activity are taken over four hours, in which an animal is nearly always up for a while.
const PEAK_BLOCKS: usize = 480;

/// A person's wake before sleep, and each cycle of it, also keep a level of their own for an hour.
const CLINICAL_CAUTION: f32 = 5.0;

/// Without a step, a gain that varies by less than this in log power is taken to be steady.
const MIN_DRIFT: f32 = 0.95;

/// In a recording this short, a step may fall on the only change of stage. The clusters' usual levels are then held
/// within a bound, since a rodent's beta power differs little between stages.
const SHORT_S: f64 = 2.0 * 3600.0;
const MAX_STAGE_EFFECT: f32 = 0.35;

/// A sudden and lasting change in a channel's amplitude that no change of stage explains.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct LevelStep {
    /// The lead's name.
    pub lead: String,
    /// The first epoch at the new level.
    pub epoch: Epoch,
    /// The amplitude after the step, over that before it.
    pub factor: f32,
}

impl fmt::Display for LevelStep {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { lead, epoch, factor } = self;
        write!(f, "The amplitude of \"{lead}\" steps to {factor:.2} times at epoch {}", epoch.number())
    }
}

/// Leads differ in how much their level moves of itself.
#[derive(Clone, Copy, PartialEq)]
enum Kind {
    RodentEeg,
    ClinicalEeg,
    /// An EMG or a cerebellar EEG.
    Activity,
}

impl Kind {
    /// The smallest step that can be told from the subject's own changes, in log power.
    fn min_step(self) -> f32 {
        match self {
            Self::RodentEeg => 0.45,
            Self::Activity => 0.65,
            Self::ClinicalEeg => 0.95,
        }
    }

    /// The smallest step that the user is told of.
    fn min_reported(self) -> f32 {
        match self {
            Self::RodentEeg => 0.55,
            Self::ClinicalEeg | Self::Activity => 1.0,
        }
    }
}

/// The logarithm of a lead's power gain in each epoch.
pub(super) type Gains = Arc<[f32]>;

impl Measurements {
    /// The steps of each lead, in order of time.
    pub fn level_steps(&self) -> Vec<LevelStep> {
        let mut steps = Vec::new();
        for (lead, gains) in self.leads.iter().zip(self.gains()) {
            let smallest = self.kind(lead).min_reported();
            for (before, pair) in gains.iter().flat_map(|gains| gains.windows(2)).enumerate() {
                let change = pair[1] - pair[0];
                if change.abs() >= smallest {
                    let factor = (change / 2.0).exp();
                    steps.push(LevelStep { lead: lead.name.clone(), epoch: Epoch(before + 1), factor });
                }
            }
        }
        steps
    }

    /// As if no gain had changed.
    pub(crate) fn levelled(&self) -> Self {
        let level = |(lead, gains): (&MeasuredLead, &Option<Gains>)| MeasuredLead {
            gains: gains.clone(),
            ..lead.clone()
        };
        Self { leads: self.leads.iter().zip(self.gains()).map(level).collect(), ..self.clone() }
    }

    fn kind(&self, lead: &MeasuredLead) -> Kind {
        match is_rhythmic(lead.role) {
            true if self.species.is_clinical() => Kind::ClinicalEeg,
            true => Kind::RodentEeg,
            false => Kind::Activity,
        }
    }

    /// For each lead; `None` where its gain is steady.
    fn gains(&self) -> &[Option<Gains>] {
        self.gains.get_or_init(|| {
            let clusters = self.shape_clusters();
            let follow = |lead: &MeasuredLead| {
                // The eyes rest at nothing, so they have no level to follow.
                if lead.role == Role::Eye || !self.is_live(lead) {
                    return None;
                }
                self.follow(lead, clusters.as_ref()?)
            };
            self.leads.iter().map(follow).collect()
        })
    }

    /// Each block's cluster, if it has a signal.
    fn shape_clusters(&self) -> Option<Vec<Option<usize>>> {
        let lead =
            self.live().filter(|lead| is_brain(lead.role)).min_by_key(|lead| !is_rhythmic(lead.role))?;
        let spans = BROAD[..5].iter().filter(|span| span.blend_of(&lead.spans).is_some());
        let bands: Vec<Series> =
            spans.map(|&span| pooled(&lead.log_power(span), block_epochs(self.grid))).collect();
        let ratios: Vec<Series> = bands.windows(2).map(|pair| difference(&pair[1], &pair[0])).collect();
        let known: Vec<usize> =
            (0..ratios.first()?.len()).filter(|&block| ratios[0][block].is_finite()).collect();
        let mut shapes =
            Table::from_columns(&ratios.iter().map(|ratio| standardised(ratio)).collect::<Vec<_>>());
        shapes.values_mut().iter_mut().for_each(|value| *value = value.clamp(-3.0, 3.0));
        let count = (known.len() / BLOCKS_PER_CLUSTER).clamp(2, MAX_CLUSTERS);
        let mut clusters = vec![None; shapes.height()];
        for (&block, cluster) in known.iter().zip(k_means(&shapes.select(known.iter().copied()), count)) {
            clusters[block] = Some(cluster);
        }
        Some(clusters)
    }

    fn follow(&self, lead: &MeasuredLead, clusters: &[Option<usize>]) -> Option<Gains> {
        let block = block_epochs(self.grid);
        let kind = self.kind(lead);
        let by_epoch = level(lead, kind);
        let is_short = clusters.len() as f64 * BLOCK_S < SHORT_S;
        let is_bounded = is_short && kind == Kind::RodentEeg && BROAD[3].blend_of(&lead.spans).is_some();
        let mut blocks = Blocks { levels: pooled(&by_epoch, block), clusters, kind, is_bounded };
        let mut by_block = blocks.gains();
        // Several steps show that the stages do differ by more than the bound.
        if is_bounded && steps(&by_block).count() > 1 {
            blocks.is_bounded = false;
            by_block = blocks.gains();
        }
        if kind == Kind::Activity {
            by_block = blocks.borne_out_by_peaks(by_block)?;
        }
        let (lowest, highest) =
            by_block.iter().fold((f32::MAX, f32::MIN), |(low, high), &gain| (low.min(gain), high.max(gain)));
        let has_step = by_block.windows(2).any(|pair| (pair[1] - pair[0]).abs() >= kind.min_step());
        if highest - lowest < MIN_DRIFT && !has_step {
            return None;
        }
        let last = by_block.len() - 1;
        let mut gains: Series =
            (0..by_epoch.len()).map(|epoch| by_block[(epoch / block).min(last)]).collect();
        for at in steps(&by_block) {
            if block == 1 {
                break;
            }
            let epochs = (at - 1) * block..((at + 1) * block).min(by_epoch.len());
            place_step(&by_epoch[epochs.clone()], &mut gains[epochs]);
        }
        Some(gains.into())
    }
}

/// The first block after each change that is more than drift.
fn steps(gains: &[f32]) -> impl Iterator<Item = usize> {
    (1..gains.len()).filter(|&at| (gains[at] - gains[at - 1]).abs() > 1.5 * GAIN_UNIT)
}

/// Log power in the bands that depend least on the stage or on sleep pressure, or else in whatever the lead has.
fn level(lead: &MeasuredLead, kind: Kind) -> Series {
    let wanted = match kind {
        Kind::RodentEeg => &BROAD[3..5],
        Kind::ClinicalEeg => &BROAD[1..4],
        Kind::Activity => &BROAD[2..],
    };
    let mut spans: Vec<Span> =
        wanted.iter().copied().filter(|span| span.blend_of(&lead.spans).is_some()).collect();
    if spans.is_empty() {
        spans.extend(lead.spans.last());
    }
    if spans.is_empty() {
        return lead.log_power(BROAD[0]);
    }
    across(&spans.into_iter().map(|span| lead.log_power(span)).collect::<Vec<Series>>())
}

/// Moves the step within two blocks' `gains` to the epoch where it leaves their `levels` most even.
fn place_step(levels: &[f32], gains: &mut [f32]) {
    let (before, after) = (gains[0], gains[gains.len() - 1]);
    let unevenness = |at: usize| {
        let levelled =
            levels.iter().enumerate().map(|(epoch, level)| level - if epoch < at { before } else { after });
        let usual = median(levelled.clone());
        levelled.map(|level| (level - usual).abs()).filter(|distance| distance.is_finite()).sum::<f32>()
    };
    let best = (1..levels.len()).min_by(|&a, &b| unevenness(a).total_cmp(&unevenness(b))).unwrap_or(1);
    gains[..best].fill(before);
    gains[best..].fill(after);
}

/// One lead's level in each block.
struct Blocks<'a> {
    levels: Series,
    clusters: &'a [Option<usize>],
    kind: Kind,
    is_bounded: bool,
}

/// A block's level less its cluster's usual one, how much those scatter, and how much the block counts.
struct Residual {
    value: f32,
    scatter: f32,
    weight: f32,
    max_misfit: f32,
}

impl Blocks<'_> {
    /// The clusters' levels and the gains each need the other, so they are estimated in turn. A running median gives
    /// the first gains, since it lets the clusters be compared where they lie side by side in time.
    fn gains(&self) -> Series {
        let count = self.levels.len();
        let reach = (count / 6).clamp(1, 20);
        let mut gains = vec![0.0; count];
        for round in 0..6 {
            // A step splits each cluster in two, and their medians may lie on either side of it. Means cannot.
            let residuals = self.residuals(&gains, if round < 4 { mean } else { median });
            let values: Series = residuals.iter().map(|residual| residual.value).collect();
            let around =
                |block: usize| values[block.saturating_sub(reach)..(block + reach + 1).min(count)].iter();
            gains = (0..count).map(|block| median(around(block).copied())).collect();
        }
        let caution = match self.kind {
            Kind::RodentEeg => 1.0,
            Kind::ClinicalEeg => CLINICAL_CAUTION,
            Kind::Activity => (count as f32 / BLOCKS_PER_CAUTION).clamp(1.0, MAX_CAUTION),
        };
        for _ in 0..2 {
            gains = viterbi(&self.residuals(&gains, median), caution);
        }
        gains
    }

    /// Hours without sleep, or interference, move the floor of muscle tone alone, but a gain moves its peaks too.
    /// So a step is dropped unless the peaks follow it, and all of `gains` unless they leave the peaks more even.
    fn borne_out_by_peaks(&self, mut gains: Series) -> Option<Series> {
        let peak = |levels: &[f32]| quantiles(levels.iter().copied(), [0.95]).map_or(f32::NAN, |[peak]| peak);
        let count = self.levels.len();
        for at in steps(&gains).collect::<Vec<usize>>() {
            let step = gains[at] - gains[at - 1];
            let before = peak(&self.levels[at.saturating_sub(PEAK_BLOCKS)..at]);
            let after = peak(&self.levels[at..(at + PEAK_BLOCKS).min(count)]);
            if (after - before) / step < 0.5 {
                gains[at..].iter_mut().for_each(|gain| *gain -= step);
            }
        }
        let unevenness = |levels: &[f32]| {
            let peaks: Series =
                levels.chunks(count.div_ceil(count.div_ceil(PEAK_BLOCKS).max(2))).map(peak).collect();
            let usual = mean(peaks.iter().copied());
            mean(peaks.iter().map(|peak| (peak - usual).abs()))
        };
        (unevenness(&difference(&self.levels, &gains)) < unevenness(&self.levels)).then_some(gains)
    }

    fn residuals(&self, gains: &[f32], centre: fn(Series) -> f32) -> Vec<Residual> {
        let levelled = difference(&self.levels, gains);
        let members = |cluster: usize| {
            levelled
                .iter()
                .zip(self.clusters)
                .filter(move |(_, own)| **own == Some(cluster))
                .map(|(&level, _)| level)
        };
        let mut usual: Series = (0..MAX_CLUSTERS).map(|cluster| centre(members(cluster).collect())).collect();
        let scatter =
            |cluster: usize| 1.48 * median(members(cluster).map(|level| (level - usual[cluster]).abs()));
        let scatters: Series = (0..MAX_CLUSTERS).map(scatter).collect();
        if self.is_bounded {
            let middle = mean(usual.iter().copied());
            for level in usual.iter_mut().filter(|level| level.is_finite()) {
                *level = level.clamp(middle - MAX_STAGE_EFFECT, middle + MAX_STAGE_EFFECT);
            }
        }
        let residual = |(level, cluster): (&f32, &Option<usize>)| {
            let Some(cluster) = *cluster else {
                return Residual { value: f32::NAN, scatter: 1.0, weight: 0.0, max_misfit: 0.0 };
            };
            // Muscle tone shows the gain only where it is steady. In wake it stays high or low for many blocks.
            let (least_scatter, weight) = match scatters[cluster] {
                _ if self.kind != Kind::Activity => (0.12, 1.0),
                ..0.35 => (0.2, 0.5),
                _ => (0.2, 0.15),
            };
            let max_misfit = if self.kind == Kind::RodentEeg { f32::MAX } else { 1.0 };
            Residual {
                value: level - usual[cluster],
                scatter: scatters[cluster].max(least_scatter),
                weight,
                max_misfit,
            }
        };
        self.levels.iter().zip(self.clusters).map(residual).collect()
    }
}

/// The likeliest gain of each block, if residuals follow Student's t with four degrees of freedom about it.
/// A change of gain costs `caution` times the usual.
fn viterbi(residuals: &[Residual], caution: f32) -> Series {
    let range = Range::of(&residuals.iter().map(|residual| residual.value).collect::<Series>());
    let lowest = (range.low - 3.0).max(range.middle - MAX_GAIN);
    let highest = (range.low + range.width() + 3.0).min(range.middle + MAX_GAIN);
    let states = ((highest - lowest) / GAIN_UNIT) as usize + 1;
    let gain = |state: usize| lowest + state as f32 * GAIN_UNIT;
    let cheapest = |costs: &[f32]| (0..states).min_by(|&a, &b| costs[a].total_cmp(&costs[b])).unwrap_or(0);

    let mut costs = vec![0.0_f32; states];
    let mut origins: Vec<u8> = Vec::with_capacity(residuals.len() * states);
    for Residual { value, scatter, weight, max_misfit } in residuals {
        let best = cheapest(&costs);
        let arrive = |state: usize| {
            let ways = [
                (state, 0.0),
                (state.saturating_sub(1), DRIFT_COST),
                ((state + 1).min(states - 1), DRIFT_COST),
                (best, STEP_COST),
            ];
            let ways =
                ways.into_iter().map(|(from, cost)| (from, costs[from] - costs[best] + caution * cost));
            let (from, cost) = ways.min_by(|a, b| a.1.total_cmp(&b.1)).unwrap_or_default();
            origins.push(from as u8);
            let misfit = weight * 2.5 * (1.0 + ((value - gain(state)) / scatter).powi(2) / 4.0).ln();
            if misfit.is_finite() { cost + misfit.min(*max_misfit) } else { cost }
        };
        costs = (0..states).map(arrive).collect();
    }
    let mut state = cheapest(&costs);
    let mut gains = vec![0.0; residuals.len()];
    for (own, origins) in gains.iter_mut().zip(origins.chunks(states)).rev() {
        *own = gain(state);
        state = origins[state].into();
    }
    gains
}
