//! One recording's rows for training, as each recipe makes them.

use dormouse_core::{Role, Species, Stage};
use dormouse_learn::Table;
use rand::RngExt;
use rand::seq::SliceRandom;
use rand_chacha::ChaCha8Rng;

use super::excerpts::excerpts;
use super::plan::Task;
use super::{Fitter, Specimen, disguise};
use crate::features::{Features, LeadBands, Night, Powers, Recipe, View, is_rhythmic};
use crate::measure::{MeasuredLead, block_epochs};
use crate::score::casting;
use crate::{Error, Measurements};

/// Rows of features, and the epoch that each is of.
pub(super) type Rows = (Table, Vec<usize>);

/// A night is shown as this many other rigs would have recorded it, each with its share of the epochs.
const RIGS: usize = 4;
/// The most, in log power, by which another rig's filters and electrodes tilt the spectrum from end to end.
const TILT: f32 = 0.8;
/// And by which they raise or lower a single band.
const RIPPLE: f32 = 0.15;

impl Fitter<'_> {
    /// About `per_label` rows of features for each of one recording's labelled epochs that has a signal.
    pub(super) fn rows(
        &self,
        task: &Task<'_>,
        specimen: &Specimen,
        labels: &[Option<Stage>],
        per_label: f32,
        random: &mut ChaCha8Rng,
    ) -> Result<Vec<Rows>, Error> {
        let measurements = &specimen.measurements;
        let leads: Vec<_> = match casting(measurements, &task.roles) {
            Some(leads) => leads.into_iter().map(Some).collect(),
            None => task.roles.iter().map(|&role| measurements.lead(role)).collect(),
        };
        let has_signal = |epoch: usize| leads.iter().flatten().any(|lead| lead.has_signal(epoch));
        let labels: Vec<Option<Stage>> =
            labels.iter().enumerate().map(|(epoch, label)| label.filter(|_| has_signal(epoch))).collect();
        let rows = (labels.iter().flatten().count() as f32 * per_label).ceil() as usize;
        Ok(match self.recipe {
            _ if rows == 0 => Vec::new(),
            Recipe::Bands(_) => self.of_excerpts(task, specimen, &leads, &labels, rows, random),
            Recipe::Night(_) => {
                let cast: Vec<_> = self.bands(task).zip(leads).collect();
                of_night(measurements, &cast, &sampled(&labels, rows, random), random)
            }
            Recipe::Waves(..) => {
                let (leads, epochs): (Vec<_>, _) =
                    (leads.into_iter().flatten().collect(), sampled(&labels, rows, random));
                vec![(
                    self.recipe.features(measurements, &task.roles, &leads, task.view)?.rows(&epochs),
                    epochs,
                )]
            }
        })
    }

    /// The rows of the `bands` recipe, from excerpts that each stand for a whole recording.
    fn of_excerpts(
        &self,
        task: &Task<'_>,
        specimen: &Specimen,
        leads: &[Option<&MeasuredLead>],
        labels: &[Option<Stage>],
        rows: usize,
        random: &mut ChaCha8Rng,
    ) -> Vec<Rows> {
        let measurements = &specimen.measurements;
        let whole: Vec<Powers> = self
            .bands(task)
            .zip(leads)
            .map(|(bands, &lead)| Powers::new(bands, lead, labels.len()))
            .collect();
        let rises: Vec<Vec<f32>> =
            whole.iter().map(|powers| disguise::rem_over_wake(powers, labels)).collect();
        let mut tables = Vec::new();
        for excerpt in excerpts(labels, self.length, rows, random) {
            let own_labels: Vec<Option<Stage>> = excerpt.epochs.iter().map(|&epoch| labels[epoch]).collect();
            let has_theta = random.random_bool(self.theta_chance(task, specimen));
            let (mut powers, mut blocks) = (Vec::new(), Vec::new());
            for ((whole, rises), bands) in whole.iter().zip(&rises).zip(self.bands(task)) {
                let mut part =
                    whole.map(|series| excerpt.epochs.iter().map(|&epoch| series[epoch]).collect());
                if has_theta && is_rhythmic(bands.role) {
                    disguise::with_theta_in_wake(&mut part, rises, &own_labels, random);
                }
                disguise::as_another_rig(&mut part, bands, random);
                blocks.push(part.pooled(block_epochs(measurements.grid)));
                if task.view != self.own_view() {
                    part = disguise::as_shorter_epochs(&part, bands, task.length, random);
                }
                powers.push(part);
            }
            let epochs = excerpt.rows.iter().map(|&row| excerpt.epochs[row]).collect();
            tables.push((Features::new(&powers, &blocks, task.view).rows(&excerpt.rows), epochs));
        }
        tables
    }

    /// The share of excerpts whose waking EEG is made more like REM.
    fn theta_chance(&self, task: &Task<'_>, specimen: &Specimen) -> f64 {
        match task.view {
            _ if self.species != Species::Mouse || task.start.is_some() => 0.0,
            // Unless nearly all of Wake is known, the disguise itself would give the labels away.
            _ if !specimen.is_mostly_labelled() => 0.0,
            View::InContext => 0.2,
            View::Alone => 0.7,
        }
    }

    fn bands<'b>(&'b self, task: &'b Task<'_>) -> impl Iterator<Item = &'b LeadBands> {
        self.recipe.bands_of(&task.roles)
    }
}

/// Up to `most` of the labelled epochs, at random.
fn sampled(labels: &[Option<Stage>], most: usize, random: &mut ChaCha8Rng) -> Vec<usize> {
    let mut epochs: Vec<usize> = (0..labels.len()).filter(|&epoch| labels[epoch].is_some()).collect();
    epochs.shuffle(random);
    epochs.truncate(most);
    epochs
}

/// A classifier for a single EEG also sees the second one in its place, since labs choose other derivations.
fn of_night(
    measurements: &Measurements,
    cast: &[(&LeadBands, Option<&MeasuredLead>)],
    epochs: &[usize],
    random: &mut ChaCha8Rng,
) -> Vec<Rows> {
    let understudy =
        measurements.lead(Role::Eeg2).filter(|_| cast.iter().all(|(bands, _)| bands.role != Role::Eeg2));
    let mut all = Vec::new();
    for (rig, epochs) in epochs.chunks(epochs.len().div_ceil(RIGS).max(1)).enumerate() {
        let lead_for = |&(bands, lead): &(&LeadBands, _)| {
            understudy.filter(|_| rig == 0 && bands.role == Role::Eeg).or(lead)
        };
        let Some(first) = cast.first().and_then(lead_for) else { continue };
        let powers = cast
            .iter()
            .map(|part| tilted(Powers::new(part.0, lead_for(part), measurements.grid.count), random));
        let features =
            Features::of_night(&powers.collect::<Vec<Powers>>(), &Night::of(first, measurements.grid.length));
        all.push((features.rows(epochs), epochs.to_vec()));
    }
    all
}

fn tilted(mut powers: Powers, random: &mut ChaCha8Rng) -> Powers {
    let slope = random.random_range(-TILT..TILT) / powers.broad.len() as f32;
    for (index, band) in powers.broad.iter_mut().enumerate() {
        let gain = slope * index as f32 + random.random_range(-RIPPLE..RIPPLE);
        band.iter_mut().for_each(|level| *level += gain);
    }
    powers
}
