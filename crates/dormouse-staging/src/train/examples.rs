//! The examples for training, as each recipe makes them.

use dormouse_core::{Progress, Role, Stage};
use dormouse_learn::{Examples, Table};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use rayon::prelude::*;

use super::augment::{self, StageShares, Usual};
use super::excerpts::{Excerpt, excerpts, naps};
use super::fit::{FitContext, TrainingLabels};
use super::sampler::Sampler;
use crate::dataset::LabelledRecording;
use crate::features::{Features, LeadBands, Night, Powers, Recipe, View};
use crate::measure::{MeasuredLead, block_epochs};
use crate::{Error, Measurements};

/// Training takes two examples from each labelled epoch, but no more than this many in all.
const MAX_EXAMPLES: usize = 120_000;

/// And no more than fit in about 500 MB.
const MAX_VALUES: usize = 1 << 27;

/// Where an example comes from: the index of its lesson, and its epoch.
pub(super) type Origin = (usize, usize);

/// Rows of features, and the epoch that each is of.
pub(super) type Rows = (Table, Vec<usize>);

/// The share of excerpts that are shown as a very different rig would have them: of most, and of whole recordings
/// at their own epoch length, which are what a lab's own model will mostly score.
const OTHER_RIGS: [f64; 2] = [0.75, 0.3];
/// At their own epoch length, the filters of the other excerpts differ by only this share as much.
const SIMILAR_RIG: f32 = 0.5;

/// The share of excerpts whose short epochs get the minutes around another time, so that an epoch's own look can
/// outweigh them, as it must where REM follows Wake.
const FALSE_CONTEXT: f64 = 0.25;

const MAX_CLASS_WEIGHT: f32 = 3.0;

/// A night is shown as this many other rigs would have recorded it, each with its share of the epochs.
const RIGS: usize = 4;
/// The most, in log power, by which another rig's filters and electrodes tilt the spectrum from end to end.
const TILT: f32 = 0.8;
/// And by which they raise or lower a single band.
const RIPPLE: f32 = 0.15;

impl FitContext<'_> {
    /// In runs of `run` consecutive epochs, among which those without a label have no weight.
    pub(super) fn examples(&self, run: usize, progress: &Progress) -> Result<(Examples, Vec<Origin>), Error> {
        let (fitter, task) = (self.fitter, self.task);
        let width = self.recipe.width(&task.roles, task.view) + fitter.extras.width();
        let segments = if let Recipe::Lfp(_, lfp) = self.recipe { lfp.segments_in(fitter.length) } else { 1 };
        let per_label =
            (MAX_EXAMPLES.min(MAX_VALUES / width) as f32 / (self.labelled * segments) as f32).min(2.0);
        let sampler = Sampler { run, rebalance: fitter.method.rebalance };
        let parts = self.training.par_iter().enumerate().map(|(index, own)| {
            let progress = progress.part(index, self.training.len());
            progress.check()?;
            let mut random = ChaCha8Rng::seed_from_u64(fitter.seed);
            random.set_stream(index as u64);
            let extras = fitter.extras.columns(&own.recording.measurements, true);
            let parts = self
                .rows(own, per_label, sampler, &mut random, &progress)
                .map_err(|error| error.in_member(&own.recording.name))?;
            Ok(parts
                .into_iter()
                .map(|(table, epochs)| (extras.after(table, epochs.iter().copied()), epochs))
                .collect())
        });
        let mut examples = Examples::new(width, fitter.stages.len());
        let weights = self.class_weights();
        let mut origins = Vec::new();
        for (index, parts) in parts.collect::<Result<Vec<Vec<Rows>>, Error>>()?.into_iter().enumerate() {
            for (table, epochs) in parts {
                for (row, epoch) in table.rows().zip(epochs) {
                    let class = fitter.class(self.training[index].labels[epoch]);
                    examples.push(row, class.unwrap_or(0), class.map_or(0.0, |class| weights[class]));
                    origins.push((index, epoch));
                }
            }
        }
        Ok((examples, origins))
    }

    /// A nap may hold any stage, so the rare stages of a night count for more there: by the root of their rarity.
    fn class_weights(&self) -> Vec<f32> {
        let mut counts = vec![1.0_f32; self.fitter.stages.len()];
        if self.task.view == View::Nap {
            let labels = self.training.iter().flat_map(|own| &own.labels);
            labels.filter_map(|&label| self.fitter.class(label)).for_each(|class| counts[class] += 1.0);
        }
        let even = counts.iter().sum::<f32>() / counts.len() as f32;
        counts.into_iter().map(|count| (even / count).sqrt().min(MAX_CLASS_WEIGHT)).collect()
    }

    /// About `per_label` rows of features for each of one recording's labelled epochs that has a signal.
    fn rows(
        &self,
        own: &TrainingLabels<'_>,
        per_label: f32,
        sampler: Sampler,
        random: &mut ChaCha8Rng,
        progress: &Progress,
    ) -> Result<Vec<Rows>, Error> {
        let (task, TrainingLabels { recording, labels }) = (self.task, own);
        let levelled = self.fitter.levels().then(|| recording.measurements.levelled());
        let measurements = levelled.as_ref().unwrap_or(&recording.measurements);
        let leads: Vec<_> = match measurements.match_channels(&task.roles) {
            Some(leads) => leads.into_iter().map(Some).collect(),
            None => task.roles.iter().map(|&role| measurements.lead(role)).collect(),
        };
        let has_signal = |epoch: usize| leads.iter().flatten().any(|lead| lead.has_signal(epoch));
        let labels: Vec<Option<Stage>> = labels
            .iter()
            .enumerate()
            .map(|(epoch, &label)| if has_signal(epoch) { label } else { None })
            .collect();
        let rows = (labels.iter().flatten().count() as f32 * per_label).ceil() as usize;
        match self.recipe {
            _ if rows == 0 => Ok(Vec::new()),
            Recipe::Night(_) if task.view == View::Nap => {
                self.of_naps(measurements, &leads, &labels, (rows, sampler), random, progress)
            }
            Recipe::Bands(_) | Recipe::Contrasts(_) => {
                self.of_excerpts(recording, &leads, &labels, (rows, sampler), random, progress)
            }
            Recipe::Night(_) => {
                let matched: Vec<_> = self.bands().zip(leads).collect();
                of_night(
                    measurements,
                    &matched,
                    &sampler.draw(&labels, rows, random),
                    sampler.run,
                    random,
                    progress,
                )
            }
            _ => {
                let (leads, epochs): (Vec<_>, _) =
                    (leads.into_iter().flatten().collect(), sampler.draw(&labels, rows, random));
                let features =
                    self.recipe.features(measurements, &task.roles, &leads, task.view, progress)?;
                Ok(vec![(features.rows(&epochs, progress)?, features.epochs_of_rows(&epochs))])
            }
        }
    }

    /// The rows of the `bands` recipe, from excerpts that each stand for a whole recording.
    fn of_excerpts(
        &self,
        recording: &LabelledRecording,
        leads: &[Option<&MeasuredLead>],
        labels: &[Option<Stage>],
        (rows, sampler): (usize, Sampler),
        random: &mut ChaCha8Rng,
        progress: &Progress,
    ) -> Result<Vec<Rows>, Error> {
        let view = self.task.view;
        let block = block_epochs(recording.measurements.grid);
        let is_first_format = matches!(self.recipe, Recipe::Bands(_));
        let powers_of = |(bands, &lead)| match is_first_format {
            true => Powers::new(bands, lead, labels.len()),
            false => Powers::resolved(bands, lead, labels.len(), block),
        };
        let whole: Vec<Powers> = self.bands().zip(leads).map(powers_of).collect();
        let usual: Vec<Usual> = whole.iter().map(|powers| Usual::of(powers, labels)).collect();
        // Refining is for the lab's own rig. And unless nearly all stages are known, changing the labelled epochs
        // would give the labels away.
        let widens = !is_first_format
            && self.task.start.is_none()
            && recording.is_mostly_labelled()
            && !self.fitter.species.is_clinical();
        let whole_share = if self.is_shortened() { 0.25 } else { 0.5 };
        let mut tables = Vec::new();
        for excerpt in excerpts(labels, self.fitter.length, (rows, whole_share), random) {
            let own_labels: Vec<Option<Stage>> = excerpt.epochs.iter().map(|&epoch| labels[epoch]).collect();
            let is_whole_in_context = excerpt.epochs.len() == labels.len() && !self.is_shortened();
            let is_wide = widens && random.random_bool(OTHER_RIGS[usize::from(is_whole_in_context)]);
            let shares = is_wide.then(|| StageShares::of(&own_labels, random));
            let mut powers = Vec::new();
            for (whole, usual) in whole.iter().zip(&usual) {
                let mut part =
                    whole.map(|series| excerpt.epochs.iter().map(|&epoch| series[epoch]).collect());
                if let Some(shares) = &shares {
                    augment::with_other_stages(&mut part, usual, shares, random);
                    augment::with_heartbeat(&mut part, usual, &own_labels, random);
                }
                augment::with_other_filters(
                    &mut part,
                    usual,
                    if is_wide || self.is_shortened() { 1.0 } else { SIMILAR_RIG },
                    random,
                );
                if is_wide {
                    augment::as_another_table(&mut part, random);
                }
                powers.push(part);
            }
            let mut blocks: Vec<Powers> = powers.iter().map(|part| part.pooled(block)).collect();
            if self.is_shortened() {
                powers = powers
                    .iter()
                    .map(|part| augment::as_shorter_epochs(part, self.task.length, random))
                    .collect();
                if random.random_bool(FALSE_CONTEXT) {
                    let by = random.random_range(0..blocks[0].broad[0].len());
                    blocks.iter_mut().flat_map(|part| &mut part.broad).for_each(|band| band.rotate_left(by));
                }
            }
            let features = match is_first_format {
                true => Features::of_bands(&powers, &blocks, view),
                false => Features::of_contrasts(&powers, &blocks, block, view),
            };
            tables.push(excerpt.rows_of(&features, &own_labels, sampler, random, progress)?);
        }
        Ok(tables)
    }

    /// The rows of the experts for naps. A single EEG is any mix of the two, as from an electrode between them.
    fn of_naps(
        &self,
        measurements: &Measurements,
        leads: &[Option<&MeasuredLead>],
        labels: &[Option<Stage>],
        (rows, sampler): (usize, Sampler),
        random: &mut ChaCha8Rng,
        progress: &Progress,
    ) -> Result<Vec<Rows>, Error> {
        let whole: Vec<Powers> =
            self.bands().zip(leads).map(|(bands, &lead)| Powers::new(bands, lead, labels.len())).collect();
        let second = if self.task.roles.contains(&Role::Eeg2) { None } else { measurements.lead(Role::Eeg2) };
        let second = second.map(|lead| Powers::new(&whole[0].bands, Some(lead), labels.len()));
        let mut tables = Vec::new();
        for nap in naps(labels, self.fitter.length, rows, random) {
            let cut =
                |whole: &Powers| whole.map(|series| nap.epochs.iter().map(|&epoch| series[epoch]).collect());
            let mut powers: Vec<Powers> = whole.iter().map(cut).collect();
            if let Some(second) = &second {
                let share = random.random_range(-0.3..1.0_f32).max(0.0);
                let pairs = powers[0].broad.iter_mut().flatten().zip(cut(second).broad.concat());
                pairs
                    .filter(|(_, other)| other.is_finite())
                    .for_each(|(own, other)| *own += share * (other - *own));
            }
            let powers: Vec<Powers> = powers.into_iter().map(|part| tilted(part, random)).collect();
            let own_labels: Vec<Option<Stage>> = nap.epochs.iter().map(|&epoch| labels[epoch]).collect();
            tables.push(nap.rows_of(&Features::of_nap(&powers), &own_labels, sampler, random, progress)?);
        }
        Ok(tables)
    }

    fn bands(&self) -> impl Iterator<Item = &LeadBands> {
        self.recipe.bands_of(&self.task.roles)
    }
}

impl Excerpt {
    /// `labels` and `features` are of the excerpt's own epochs.
    fn rows_of(
        self,
        features: &Features,
        labels: &[Option<Stage>],
        sampler: Sampler,
        random: &mut ChaCha8Rng,
        progress: &Progress,
    ) -> Result<Rows, Error> {
        let rows = if sampler.is_plain() { self.rows } else { sampler.draw(labels, self.rows.len(), random) };
        Ok((features.rows(&rows, progress)?, rows.iter().map(|&row| self.epochs[row]).collect()))
    }
}

/// A classifier for a single EEG also sees the second one in its place, since labs choose other derivations.
fn of_night(
    measurements: &Measurements,
    matched: &[(&LeadBands, Option<&MeasuredLead>)],
    epochs: &[usize],
    run: usize,
    random: &mut ChaCha8Rng,
    progress: &Progress,
) -> Result<Vec<Rows>, Error> {
    let reads_second = matched.iter().any(|(bands, _)| bands.role == Role::Eeg2);
    let mut all = Vec::new();
    for (rig, epochs) in epochs.chunks(epochs.len().div_ceil(RIGS).max(1).next_multiple_of(run)).enumerate() {
        let lead_for = |&(bands, lead): &(&LeadBands, _)| {
            let takes_second = rig == 0 && bands.role == Role::Eeg && !reads_second;
            if takes_second { measurements.lead(Role::Eeg2).or(lead) } else { lead }
        };
        let Some(first) = matched.first().and_then(lead_for) else { continue };
        let powers = matched
            .iter()
            .map(|part| tilted(Powers::new(part.0, lead_for(part), measurements.grid.count), random));
        let features =
            Features::of_night(&powers.collect::<Vec<Powers>>(), &Night::of(first, measurements.grid.length));
        all.push((features.rows(epochs, progress)?, epochs.to_vec()));
    }
    Ok(all)
}

fn tilted(mut powers: Powers, random: &mut ChaCha8Rng) -> Powers {
    let slope = random.random_range(-TILT..TILT) / powers.broad.len() as f32;
    for (index, band) in powers.broad.iter_mut().enumerate() {
        let gain = slope * index as f32 + random.random_range(-RIPPLE..RIPPLE);
        band.iter_mut().for_each(|level| *level += gain);
    }
    powers
}
