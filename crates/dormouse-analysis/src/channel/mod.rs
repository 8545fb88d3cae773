//! One channel across a study: on common frequencies, in a common unit, and without the dead ones.
//!
//! `scaling` then sets each recording's power against its total, or against its subject's baseline.

mod scaling;

use std::collections::{BTreeMap, BTreeSet};

use dormouse_core::{Band, Role, Stage, microvolts_in};
use dormouse_signal::quantiles;

use self::scaling::Source;
use crate::design::Sample;
use crate::measure::columns::{SAME_HZ, extents, weights};
use crate::measure::{ChannelKey, ChannelPower, Power};
use crate::notes::Notes;
use crate::stats::Moments;
use crate::wording::significant;
use crate::{Scale, Study};

/// A channel is dead when it is this much fainter than the cohort's median...
const DEAD_BELOW_DB: f64 = 20.0;
/// ...and its stages lie this close together at nine frequencies in ten. Low gain alone is no fault.
const DEAD_WITHIN_DB: f32 = 1.5;

pub(crate) struct Channel {
    pub role: Role,
    pub title: String,
    /// Of the signal's amplitude; empty when unknown.
    unit: String,
    pub scale: Scale,
    pub columns: Vec<Band>,
    /// The stages whose total powers were averaged to make relative power's 100%.
    reference: Vec<Stage>,
    /// By index into the study's summaries.
    recordings: BTreeMap<usize, Stages>,
    /// The same before it was set against baseline, which changes a spectrum's shape; else empty.
    unscaled: BTreeMap<usize, Stages>,
}

/// For each stage, a density for each column and then a power for each of the protocol's bands.
type Stages = BTreeMap<Stage, Vec<Power>>;

/// One recording's channel, with its place in the study.
#[derive(Clone, Copy)]
struct Candidate<'a> {
    index: usize,
    recording: &'a str,
    power: &'a ChannelPower,
}

impl Channel {
    /// With `by_subject`, relative power has one 100% for all of a subject's recordings.
    pub(crate) fn all(
        study: &Study,
        scale: Scale,
        by_subject: bool,
        keep_dead: bool,
        notes: &mut Notes,
    ) -> Vec<Self> {
        let powers = study.summaries.iter().flat_map(|summary| &summary.channels);
        let keys: BTreeSet<&ChannelKey> = powers.map(|power| &power.key).collect();
        keys.into_iter()
            .filter_map(|key| Self::gather(study, key, scale, by_subject, keep_dead, notes))
            .collect()
    }

    /// One power of a sample, with its recordings' epochs pooled.
    pub(crate) fn power(&self, sample: &Sample, stage: Stage, index: usize) -> Power {
        pooled(&self.recordings, sample, stage, index)
    }

    /// As [`Self::power`], on a scale that keeps the shape of the spectrum.
    pub(crate) fn undistorted_power(&self, sample: &Sample, stage: Stage, index: usize) -> Power {
        pooled(
            if self.scale == Scale::Baseline { &self.unscaled } else { &self.recordings },
            sample,
            stage,
            index,
        )
    }

    pub(crate) fn has(&self, recording: usize) -> bool {
        self.recordings.contains_key(&recording)
    }

    /// The unit of the densities, or of the powers in bands.
    pub(crate) fn unit(&self, per_hz: bool) -> String {
        let squared = if self.unit.is_empty() { "a.u.".to_owned() } else { format!("{}²", self.unit) };
        let per = if per_hz { "/Hz" } else { "" };
        match self.scale {
            Scale::Absolute => format!("{squared}{per}"),
            Scale::Decibels => format!("dB re 1 {squared}{per}"),
            Scale::Relative => format!("%{per}"),
            Scale::Baseline => "% of baseline".to_owned(),
        }
    }

    fn gather(
        study: &Study,
        key: &ChannelKey,
        scale: Scale,
        by_subject: bool,
        keep_dead: bool,
        notes: &mut Notes,
    ) -> Option<Self> {
        let named =
            study.summaries.iter().flat_map(|summary| &summary.channels).find(|power| power.key == *key)?;
        let by_label = key.0.repeats() || (study.summaries.len() == 1 && study.summaries[0].has_traces);
        let title = if by_label { named.name.clone() } else { key.0.to_string() };
        let mut candidates = candidates(study, key, &title, notes);
        let unit = common_unit(&candidates)?;
        if matches!(scale, Scale::Absolute | Scale::Decibels) {
            let reason =
                format!("{title} is left out where its unit differs; relative power would include it");
            retain(&mut candidates, notes, &reason, |candidate| gain(&candidate.power.unit, &unit).is_some());
        }
        let columns = common_columns(study, &mut candidates, &title, notes);
        if columns.is_empty() {
            notes.say(format!("{title} is left out: it has no frequencies in the range"));
            return None;
        }
        let mut recordings = BTreeMap::new();
        let mut sources = BTreeMap::new();
        for Candidate { index, power, .. } in candidates {
            let gain = gain(&power.unit, &unit);
            let convert = |stages| regridded(power, stages, &columns, gain.unwrap_or(1.0).powi(2));
            recordings.insert(index, convert(&power.stages));
            let unit = if gain.is_some() { unit.clone() } else { power.unit.to_lowercase() };
            sources.insert(
                index,
                Source {
                    owner: (&study.summaries[index].subject, unit),
                    reference: convert(&power.reference),
                },
            );
        }
        let mut channel = Self {
            role: key.0,
            title,
            unit,
            scale,
            columns,
            reference: Vec::new(),
            recordings,
            unscaled: BTreeMap::new(),
        };
        for index in channel.dead() {
            let verdict = if keep_dead { "is kept as asked, although" } else { "is left out where" };
            let why =
                "it looks dead (under a hundredth of the cohort's median power, and alike in every stage)";
            notes.about(&study.summaries[index].name, format!("{} {verdict} {why}", channel.title));
            channel.recordings.retain(|&other, _| keep_dead || other != index);
        }
        for index in channel.faint().filter(|index| channel.recordings[index].len() == 1) {
            let why = "has under a hundredth of the cohort's median power, but one stage cannot show whether it is dead, so it is kept in";
            notes.about(&study.summaries[index].name, format!("{} {why}", channel.title));
        }
        if scale == Scale::Relative {
            channel.make_relative(&sources, by_subject);
            channel.note_narrow_reference(study, notes);
        } else if scale == Scale::Baseline {
            channel.set_against_baseline(&sources, study, notes);
        }
        Some(channel)
    }

    /// The mean of the total powers of those of `stages` that are `wanted`.
    fn total(&self, stages: &Stages, wanted: impl Fn(&Stage) -> bool) -> f64 {
        let widths = extents(&self.columns).into_iter().map(|[low, high]| high - low);
        let total = |powers: &Vec<Power>| {
            let parts = widths.clone().zip(powers).map(|(width, power)| width * power.linear.mean());
            parts.filter(|part| part.is_finite()).sum::<f64>()
        };
        let totals = stages.iter().filter(|(stage, _)| wanted(stage)).map(|(_, powers)| total(powers));
        totals.collect::<Moments>().mean()
    }

    fn faint(&self) -> impl Iterator<Item = usize> {
        let level_db = |stages| 10.0 * self.total(stages, |_| true).log10();
        let [median_db] = quantiles(self.recordings.values().map(|stages| level_db(stages) as f32), [0.5])
            .unwrap_or([f32::NAN]);
        let faint = self
            .recordings
            .iter()
            .filter(move |(_, stages)| level_db(stages) < f64::from(median_db) - DEAD_BELOW_DB);
        faint.map(|(&index, _)| index)
    }

    fn dead(&self) -> Vec<usize> {
        let is_dead = |stages: &Stages| {
            let spreads = (0..self.columns.len()).map(|index| {
                let levels = stages.values().map(|powers| powers[index].decibels.mean());
                (levels.clone().fold(f64::MIN, f64::max) - levels.fold(f64::MAX, f64::min)) as f32
            });
            stages.len() > 1 && quantiles(spreads, [0.9]).is_some_and(|[spread]| spread < DEAD_WITHIN_DB)
        };
        self.faint().filter(|index| is_dead(&self.recordings[index])).collect()
    }
}

fn pooled(recordings: &BTreeMap<usize, Stages>, sample: &Sample, stage: Stage, index: usize) -> Power {
    let own = sample.recordings.iter().filter_map(|recording| recordings.get(recording)?.get(&stage));
    own.fold(Power::default(), |sum, powers| sum.merged(powers[index]))
}

/// The recordings in which the channel exists and has a signal.
fn candidates<'a>(study: &'a Study, key: &ChannelKey, title: &str, notes: &mut Notes) -> Vec<Candidate<'a>> {
    let mut candidates = Vec::new();
    for (index, summary) in study.summaries.iter().enumerate() {
        let recording = summary.name.as_str();
        match summary.channels.iter().find(|power| power.key == *key) {
            None => notes.about(recording, format!("{title} was not recorded in")),
            Some(power) if power.blank > power.epochs() => {
                notes.about(
                    recording,
                    format!("{title} is left out where it is flat or missing in most epochs"),
                );
            }
            Some(power) if power.stages.is_empty() && power.reference.is_empty() => {
                notes.about(recording, "There are no spectra where no epoch meets the settings");
            }
            Some(power) => {
                if power.blank > 0 {
                    let name = format!("{recording} ({})", power.blank);
                    notes.about(
                        &name,
                        format!("Epochs in which {title} is flat or missing are left out of its spectra"),
                    );
                }
                candidates.push(Candidate { index, recording, power });
            }
        }
    }
    candidates
}

fn retain(
    candidates: &mut Vec<Candidate>,
    notes: &mut Notes,
    reason: &str,
    keep: impl Fn(&Candidate) -> bool,
) {
    for candidate in candidates.extract_if(.., |candidate| !keep(candidate)) {
        notes.about(candidate.recording, reason);
    }
}

/// The unit into which most recordings can be converted; the first such.
fn common_unit(candidates: &[Candidate]) -> Option<String> {
    let reach =
        |unit: &&str| candidates.iter().filter(|other| gain(&other.power.unit, unit).is_some()).count();
    let unit = candidates.iter().rev().map(|candidate| candidate.power.unit.as_str()).max_by_key(reach)?;
    Some(if microvolts_in(unit) == Some(1.0) { "µV" } else { unit }.to_owned())
}

/// What amplitudes in one unit are multiplied by to be in another.
fn gain(from: &str, to: &str) -> Option<f64> {
    if from.eq_ignore_ascii_case(to) { Some(1.0) } else { Some(microvolts_in(from)? / microvolts_in(to)?) }
}

/// The columns in the frequency range; densities only, if there are any.
fn in_range(study: &Study, power: &ChannelPower) -> Vec<Band> {
    let range = study.protocol.low_hz - SAME_HZ..=study.protocol.high_hz + SAME_HZ;
    let densities = power.columns.iter().any(|column| column.is_density());
    let wanted = |column: &Band| column.is_density() == densities && range.contains(&column.centre_hz());
    power.columns.iter().copied().filter(wanted).collect()
}

/// The coarsest columns of the more common kind, as far as every recording reaches.
fn common_columns(
    study: &Study,
    candidates: &mut Vec<Candidate>,
    title: &str,
    notes: &mut Notes,
) -> Vec<Band> {
    let own: Vec<Vec<Band>> = candidates
        .iter()
        .map(|candidate| in_range(study, candidate.power))
        .filter(|own| !own.is_empty())
        .collect();
    let densities = 2 * own.iter().filter(|columns| columns[0].is_density()).count() >= own.len();
    let spacing = |columns: &&Vec<Band>| extents(columns).last().map_or(0.0, |[low, high]| high - low);
    let of_kind = own.iter().filter(|columns| columns[0].is_density() == densities);
    let Some(mut columns) = of_kind.max_by(|a, b| spacing(a).total_cmp(&spacing(b))).cloned() else {
        return Vec::new();
    };
    let gives = |candidate: &Candidate, column: &Band| weights(&candidate.power.columns, *column).is_some();
    let reason = format!("{title} is left out where its frequencies do not match the other recordings'");
    retain(candidates, notes, &reason, |candidate| columns.iter().any(|column| gives(candidate, column)));
    columns.retain(|column| candidates.iter().all(|candidate| gives(candidate, column)));
    if let (Some(first), Some(last)) = (columns.first(), columns.last())
        && own.iter().any(|own| *own != columns)
    {
        let [low, high] = [first.low_hz, last.high_hz].map(|hz| significant(hz, 4));
        notes.say(format!(
            "The recordings' frequencies differ, so {title} is given at the {} that all can supply, from {low} to {high} Hz",
            columns.len()
        ));
    }
    columns
}

fn regridded(power: &ChannelPower, stages: &Stages, columns: &[Band], factor: f64) -> Stages {
    let sources: Vec<_> =
        columns.iter().map(|&column| weights(&power.columns, column).unwrap_or_default()).collect();
    let convert = |powers: &Vec<Power>| {
        let density = |(column, weights): (&Band, &Vec<_>)| {
            Power::blend(powers, weights).scaled(f64::from(column.density(1.0)))
        };
        let bands = powers[power.columns.len()..].iter().copied();
        columns.iter().zip(&sources).map(density).chain(bands).map(|power| power.scaled(factor)).collect()
    };
    stages.iter().map(|(&stage, powers)| (stage, convert(powers))).collect()
}
