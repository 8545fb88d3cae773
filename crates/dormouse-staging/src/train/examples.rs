//! The examples for training, as each recipe makes them.

use dormouse_core::{Progress, Role, Species, Stage};
use dormouse_learn::{Examples, Table};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use rayon::prelude::*;

use super::excerpts::excerpts;
use super::fit::{Lesson, Sitting};
use super::sampler::Sampler;
use super::{Specimen, disguise};
use crate::features::{Features, LeadBands, Night, Powers, Recipe, View, is_rhythmic};
use crate::measure::{MeasuredLead, block_epochs};
use crate::score::casting;
use crate::{Error, Measurements};

/// Training takes two examples from each labelled epoch, but no more than this many in all.
const MOST_EXAMPLES: usize = 120_000;

/// And no more than fit in about 500 MB.
const MOST_VALUES: usize = 1 << 27;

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

impl Sitting<'_> {
    /// In runs of `run` consecutive epochs, among which those without a label have no weight.
    pub(super) fn examples(&self, run: usize, progress: &Progress) -> Result<(Examples, Vec<Origin>), Error> {
        let (fitter, task) = (self.fitter, self.task);
        let width = self.recipe.width(&task.roles, task.view) + fitter.extras.width();
        let segments = if let Recipe::Lfp(_, lfp) = self.recipe { lfp.segments_in(fitter.length) } else { 1 };
        let per_label = (MOST_EXAMPLES.min(MOST_VALUES / width) as f32 / (self.labelled * segments) as f32)
            .min(2.0)
            * if self.is_shortened() { 0.5 } else { 1.0 };
        let sampler = Sampler { run, rebalance: fitter.method.rebalance };
        let parts = self.lessons.par_iter().enumerate().map(|(index, lesson)| {
            let progress = progress.part(index, self.lessons.len());
            progress.check()?;
            let mut random = ChaCha8Rng::seed_from_u64(fitter.seed);
            random.set_stream(index as u64);
            let extras = fitter.extras.columns(&lesson.specimen.measurements, true);
            let parts = self
                .rows(lesson, per_label, sampler, &mut random, &progress)
                .map_err(|error| error.in_member(&lesson.specimen.name))?;
            Ok(parts
                .into_iter()
                .map(|(table, epochs)| (extras.after(table, epochs.iter().copied()), epochs))
                .collect())
        });
        let (mut examples, mut origins) = (Examples::new(width, fitter.stages.len()), Vec::new());
        for (index, parts) in parts.collect::<Result<Vec<Vec<Rows>>, Error>>()?.into_iter().enumerate() {
            for (table, epochs) in parts {
                for (row, epoch) in table.rows().zip(epochs) {
                    let class = fitter.class(self.lessons[index].labels[epoch]);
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
        lesson: &Lesson<'_>,
        per_label: f32,
        sampler: Sampler,
        random: &mut ChaCha8Rng,
        progress: &Progress,
    ) -> Result<Vec<Rows>, Error> {
        let (task, Lesson { specimen, labels }) = (self.task, lesson);
        let measurements = &specimen.measurements;
        let leads: Vec<_> = match casting(measurements, &task.roles) {
            Some(leads) => leads.into_iter().map(Some).collect(),
            None => task.roles.iter().map(|&role| measurements.lead(role)).collect(),
        };
        let has_signal = |epoch: usize| leads.iter().flatten().any(|lead| lead.has_signal(epoch));
        let labels: Vec<Option<Stage>> =
            labels.iter().enumerate().map(|(epoch, label)| label.filter(|_| has_signal(epoch))).collect();
        let rows = (labels.iter().flatten().count() as f32 * per_label).ceil() as usize;
        match self.recipe {
            _ if rows == 0 => Ok(Vec::new()),
            Recipe::Bands(_) => {
                self.of_excerpts(specimen, &leads, &labels, (rows, sampler), random, progress)
            }
            Recipe::Night(_) => {
                let cast: Vec<_> = self.bands().zip(leads).collect();
                of_night(
                    measurements,
                    &cast,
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
        specimen: &Specimen,
        leads: &[Option<&MeasuredLead>],
        labels: &[Option<Stage>],
        (rows, sampler): (usize, Sampler),
        random: &mut ChaCha8Rng,
        progress: &Progress,
    ) -> Result<Vec<Rows>, Error> {
        let task = self.task;
        let measurements = &specimen.measurements;
        let whole: Vec<Powers> =
            self.bands().zip(leads).map(|(bands, &lead)| Powers::new(bands, lead, labels.len())).collect();
        let rises: Vec<Vec<f32>> =
            whole.iter().map(|powers| disguise::rem_over_wake(powers, labels)).collect();
        let mut tables = Vec::new();
        for excerpt in excerpts(labels, self.fitter.length, rows, random) {
            let own_labels: Vec<Option<Stage>> = excerpt.epochs.iter().map(|&epoch| labels[epoch]).collect();
            let has_theta = random.random_bool(self.theta_chance(specimen));
            let (mut powers, mut blocks) = (Vec::new(), Vec::new());
            for ((whole, rises), bands) in whole.iter().zip(&rises).zip(self.bands()) {
                let mut part =
                    whole.map(|series| excerpt.epochs.iter().map(|&epoch| series[epoch]).collect());
                if has_theta && is_rhythmic(bands.role) {
                    disguise::with_theta_in_wake(&mut part, rises, &own_labels, random);
                }
                disguise::as_another_rig(&mut part, bands, random);
                blocks.push(part.pooled(block_epochs(measurements.grid)));
                if self.is_shortened() {
                    part = disguise::as_shorter_epochs(&part, bands, task.length, random);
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
    fn theta_chance(&self, specimen: &Specimen) -> f64 {
        match self.task.view {
            _ if self.fitter.species != Species::Mouse || self.task.start.is_some() => 0.0,
            // Unless nearly all of Wake is known, the disguise itself would give the labels away.
            _ if !specimen.is_mostly_labelled() => 0.0,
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
    cast: &[(&LeadBands, Option<&MeasuredLead>)],
    epochs: &[usize],
    run: usize,
    random: &mut ChaCha8Rng,
    progress: &Progress,
) -> Result<Vec<Rows>, Error> {
    let understudy =
        measurements.lead(Role::Eeg2).filter(|_| cast.iter().all(|(bands, _)| bands.role != Role::Eeg2));
    let mut all = Vec::new();
    for (rig, epochs) in epochs.chunks(epochs.len().div_ceil(RIGS).max(1).next_multiple_of(run)).enumerate() {
        let lead_for = |&(bands, lead): &(&LeadBands, _)| {
            understudy.filter(|_| rig == 0 && bands.role == Role::Eeg).or(lead)
        };
        let Some(first) = cast.first().and_then(lead_for) else { continue };
        let powers = cast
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
