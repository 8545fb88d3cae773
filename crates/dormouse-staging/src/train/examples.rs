//! The examples for training, as each recipe makes them.

use dormouse_core::{Progress, Role, Stage};
use dormouse_learn::{Examples, Table};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use rayon::prelude::*;

use super::augment;
use super::excerpts::excerpts;
use super::fit::{FitContext, TrainingLabels};
use super::sampler::Sampler;
use crate::dataset::LabelledRecording;
use crate::features::{Features, LeadBands, Night, Powers, Recipe, View};
use crate::measure::{MeasuredLead, block_epochs};
use crate::roles::is_rhythmic;
use crate::{Error, Measurements};

/// Training takes two examples from each labelled epoch, but no more than this many in all.
const MAX_EXAMPLES: usize = 120_000;

/// And no more than fit in about 500 MB.
const MAX_VALUES: usize = 1 << 27;

/// Where an example comes from: the index of its lesson, and its epoch.
pub(super) type Origin = (usize, usize);

/// Rows of features, and the epoch that each is of.
pub(super) type Rows = (Table, Vec<usize>);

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
        let per_label = (MAX_EXAMPLES.min(MAX_VALUES / width) as f32 / (self.labelled * segments) as f32)
            .min(2.0)
            * if self.is_shortened() { 0.5 } else { 1.0 };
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
        let mut origins = Vec::new();
        for (index, parts) in parts.collect::<Result<Vec<Vec<Rows>>, Error>>()?.into_iter().enumerate() {
            for (table, epochs) in parts {
                for (row, epoch) in table.rows().zip(epochs) {
                    let class = fitter.class(self.training[index].labels[epoch]);
                    examples.push(row, class.unwrap_or(0), f32::from(class.is_some()));
                    origins.push((index, epoch));
                }
            }
        }
        Ok((examples, origins))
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
        let measurements = &recording.measurements;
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
            Recipe::Bands(_) => {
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
        let task = self.task;
        let measurements = &recording.measurements;
        let whole: Vec<Powers> =
            self.bands().zip(leads).map(|(bands, &lead)| Powers::new(bands, lead, labels.len())).collect();
        let rises: Vec<Vec<f32>> =
            whole.iter().map(|powers| augment::rem_over_wake(powers, labels)).collect();
        let mut tables = Vec::new();
        for excerpt in excerpts(labels, self.fitter.length, rows, random) {
            let own_labels: Vec<Option<Stage>> = excerpt.epochs.iter().map(|&epoch| labels[epoch]).collect();
            let has_theta = random.random_bool(self.theta_chance(recording));
            let (mut powers, mut blocks) = (Vec::new(), Vec::new());
            for ((whole, rises), bands) in whole.iter().zip(&rises).zip(self.bands()) {
                let mut part =
                    whole.map(|series| excerpt.epochs.iter().map(|&epoch| series[epoch]).collect());
                if has_theta && is_rhythmic(bands.role) {
                    augment::with_theta_in_wake(&mut part, rises, &own_labels, random);
                }
                augment::as_another_rig(&mut part, bands, random);
                blocks.push(part.pooled(block_epochs(measurements.grid)));
                if self.is_shortened() {
                    part = augment::as_shorter_epochs(&part, bands, task.length, random);
                }
                powers.push(part);
            }
            let rows = if sampler.is_plain() {
                excerpt.rows
            } else {
                sampler.draw(&own_labels, excerpt.rows.len(), random)
            };
            let epochs = rows.iter().map(|&row| excerpt.epochs[row]).collect();
            tables.push((Features::of_bands(&powers, &blocks, task.view).rows(&rows, progress)?, epochs));
        }
        Ok(tables)
    }

    /// The share of excerpts whose waking EEG is made more like REM.
    fn theta_chance(&self, recording: &LabelledRecording) -> f64 {
        match self.task.view {
            _ if self.fitter.species.is_clinical() || self.task.start.is_some() => 0.0,
            // Unless nearly all of Wake is known, the augmentation itself would give the labels away.
            _ if !recording.is_mostly_labelled() => 0.0,
            View::InContext => 0.2,
            View::Alone => 0.7,
        }
    }

    fn bands(&self) -> impl Iterator<Item = &LeadBands> {
        self.recipe.bands_of(&self.task.roles)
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
