//! The choice among a learner's settings, by log loss on inner folds of the training subjects.

use std::collections::BTreeSet;

use dormouse_core::Progress;
use dormouse_learn::Examples;

use super::examples::Origin;
use super::fit::FitContext;
use super::settings::Setting;
use crate::Error;
use crate::parallel::parallel_map;

const INNER_FOLDS: usize = 3;

/// A search fits a dozen times, so it makes do with this many rows to learn from, and as many to test on.
const MAX_ROWS: usize = 8000;
const MAX_STEPS: usize = 200;

/// The least log probability that counts, so that one sure mistake does not decide.
const FLOOR: f32 = -12.0;

impl FitContext<'_> {
    /// For each of the learner's settings, the best of its candidates: its index and its words.
    pub(super) fn search(&self, progress: &Progress) -> Result<Vec<(usize, String)>, Error> {
        let settings = self.settings();
        let search = |(index, setting): (usize, &Setting)| {
            self.best_candidate(setting, &progress.part(index, settings.len()))
        };
        settings.iter().enumerate().map(search).collect()
    }

    fn best_candidate(&self, usual: &Setting, progress: &Progress) -> Result<(usize, String), Error> {
        let (examples, origins) = self.examples(usual.run(), &progress.between(0.0, 0.1))?;
        let folds = self.inner_folds(&origins.iter().step_by(usual.run()).copied().collect::<Vec<Origin>>());
        let part = |keep: &dyn Fn(usize) -> bool| {
            let runs: Vec<usize> = (0..folds.len()).filter(|&run| keep(folds[run])).collect();
            let count = runs.len().min(MAX_ROWS / usual.run());
            let starts = (0..count).map(|index| runs[index * runs.len() / count] * usual.run());
            examples.select(starts.flat_map(|start| start..start + usual.run()))
        };
        let candidates = usual.candidates();
        let losses = parallel_map(INNER_FOLDS, |fold| {
            let (training, test) = (part(&|own| own != fold), part(&|own| own == fold));
            if training.is_empty() || test.is_empty() {
                return Ok(vec![0.0; candidates.len()]);
            }
            let progress = progress.between(0.1, 1.0).part(fold, INNER_FOLDS);
            let columns = self.best_columns(&training, &progress.between(0.0, 0.0))?;
            let loss = |(index, (_, setting)): (usize, &(String, Setting))| {
                self.log_loss(
                    setting.clone(),
                    columns.clone(),
                    (&training, &test),
                    &progress.part(index, candidates.len()),
                )
            };
            candidates.iter().enumerate().map(loss).collect()
        })?;
        let total = |index: usize| losses.iter().map(|losses| losses[index]).sum::<f64>();
        let best = (0..candidates.len()).min_by(|&a, &b| total(a).total_cmp(&total(b))).unwrap_or(0);
        Ok((best, candidates[best].0.clone()))
    }

    /// By subject, or by blocks of time if training has only one.
    fn inner_folds(&self, origins: &[Origin]) -> Vec<usize> {
        let subject = |origin: &Origin| self.training[origin.0].recording.subject.as_str();
        let subjects = Vec::from_iter(origins.iter().map(subject).collect::<BTreeSet<&str>>());
        let moments = Vec::from_iter(origins.iter().collect::<BTreeSet<&Origin>>());
        let fold = |origin: &Origin| match subjects.len() {
            1 => moments.partition_point(|moment| *moment < origin) * INNER_FOLDS / moments.len(),
            _ => subjects.partition_point(|own| *own < subject(origin)) % INNER_FOLDS,
        };
        origins.iter().map(fold).collect()
    }

    /// Summed over the test rows.
    fn log_loss(
        &self,
        mut setting: Setting,
        columns: Option<Vec<usize>>,
        (training, test): (&Examples, &Examples),
        progress: &Progress,
    ) -> Result<f64, Error> {
        if let Setting::Network(trainer) = &mut setting {
            trainer.steps = trainer.steps.min(MAX_STEPS);
        }
        let mut predictor = crate::model::Predictor { columns, ..Default::default() };
        self.fit(&mut predictor, &setting, training.clone(), progress)?;
        let logs = predictor.log_probabilities(test.table());
        let rows = logs.rows().zip(test.classes()).zip(test.weights());
        Ok(rows.map(|((logs, &class), &weight)| f64::from(-weight * logs[class].max(FLOOR))).sum())
    }
}
