//! Fits one expert: choosing its features, fitting its predictor, and counting how stages follow each other.

use std::time::Instant;

use dormouse_core::Progress;
use dormouse_learn::{Examples, importance};

use super::Selection;
use super::fit::FitContext;
use super::settings::Setting;
use crate::Error;
use crate::dataset::LabelledRecording;
use crate::features::Meaning;
use crate::model::{Expert, Predictor, Transitions};

/// Short epochs made from long ones are too alike, and a classifier of them too sure by about this much.
const SHORTENED_TEMPERATURE: f32 = 1.5;

/// Features are ranked on no more examples than this.
const MAX_RANKED: usize = 20_000;

impl FitContext<'_> {
    /// The expert and the seconds that its learner took; `None` if the recordings have no examples for it.
    /// `choices` are a search's, or empty.
    pub(super) fn expert(
        &self,
        choices: &[(usize, String)],
        progress: &Progress,
    ) -> Result<Option<(Expert, f64)>, Error> {
        let (task, settings) = (self.task, self.settings());
        let columns = task.start.and_then(|start| start.predictor.columns.clone());
        let mut predictor = Predictor { columns, ..Predictor::default() };
        let mut shares = Vec::new();
        let mut seconds = 0.0;
        for (index, usual) in settings.iter().enumerate() {
            let progress = progress.part(index, settings.len());
            let setting = choices
                .get(index)
                .map_or_else(|| usual.clone(), |(best, _)| usual.candidates().swap_remove(*best).1);
            let (examples, _) = self.examples(setting.run(), &progress.between(0.0, 0.2))?;
            if examples.is_empty() {
                return Ok(None);
            }
            if predictor.columns.is_none() {
                predictor.columns = self.best_columns(&examples, &progress.between(0.2, 0.2))?;
            }
            let started = Instant::now();
            let own_shares = self.fit(&mut predictor, &setting, examples, &progress.between(0.2, 1.0))?;
            seconds += started.elapsed().as_secs_f64();
            shares = if index == 0 { own_shares } else { shares };
        }
        task.start.iter().for_each(|start| shares[..start.shares.len()].copy_from_slice(&start.shares));
        let usual_temperature = if self.is_shortened() { SHORTENED_TEMPERATURE } else { 1.0 };
        let expert = Expert {
            roles: task.roles.clone(),
            view: task.view,
            epoch_length: task.length,
            predictor,
            shares,
            transitions: self.transitions(),
            temperature: task.start.map_or(usual_temperature, |start| start.temperature),
        };
        Ok(Some((expert, seconds)))
    }

    /// Fits the predictor's classifier or network, and returns the classes' shares in what that learned from.
    pub(super) fn fit(
        &self,
        predictor: &mut Predictor,
        setting: &Setting,
        mut examples: Examples,
        progress: &Progress,
    ) -> Result<Vec<f32>, Error> {
        let (fitter, method) = (self.fitter, &self.fitter.method);
        if let Some(columns) = &predictor.columns {
            examples = examples.select_columns(columns);
        }
        match setting {
            Setting::Table(learner) => {
                method.balance(self.recipe.kind(), &mut examples, &fitter.stages, fitter.seed);
                let learner = method.wrapped(
                    learner.clone(),
                    &fitter.stages,
                    self.recipe.coefficients(&self.task.roles),
                );
                let watch = |done: f32| progress.advance(done).is_ok();
                // An ensemble's trees stand on their own, and go on without its network.
                predictor.classifier =
                    Some(match self.task.start.map(|start| start.predictor.classifier.as_ref()) {
                        Some(start) => learner.refine(
                            start.ok_or(dormouse_learn::FitError::NotRefinable)?,
                            &examples,
                            fitter.seed,
                            &watch,
                        )?,
                        None => learner.fit(&examples, fitter.seed, &watch)?,
                    });
            }
            Setting::Network(trainer) => {
                let curve = progress.new_curve();
                let watch = |done: f32, loss: f32| {
                    curve.add(done, loss);
                    progress.advance(done).is_ok()
                };
                predictor.network = Some(trainer.fit(&examples, fitter.seed, &watch)?);
            }
        }
        Ok(examples.shares())
    }

    /// Every feature with its share of the gain, in the order of the columns.
    pub(super) fn ranked(
        &self,
        examples: &Examples,
        progress: &Progress,
    ) -> Result<Vec<(Meaning, f64)>, Error> {
        if self.recipe.unnamed_columns(&self.task.roles) > 0 {
            return Err(Error::Cohort(
                "this method reads the signals themselves, and has no features to rank".into(),
            ));
        }
        let watch = |done: f32| progress.advance(done).is_ok();
        let shares = importance(&examples.thinned(MAX_RANKED), &self.ranker(), self.fitter.seed, &watch)?;
        let meanings = self
            .recipe
            .meanings(&self.task.roles, self.task.view)
            .into_iter()
            .chain(self.fitter.extras.meanings());
        Ok(meanings.zip(shares).collect())
    }

    /// `None` if all are kept.
    pub(super) fn best_columns(
        &self,
        examples: &Examples,
        progress: &Progress,
    ) -> Result<Option<Vec<usize>>, Error> {
        let (role, count) = match self.fitter.method.selection {
            None => return Ok(None),
            Some(Selection::Top(count)) => (None, count),
            Some(Selection::BestOf(role, count)) => (Some(role), count),
        };
        let ranked = self.ranked(examples, progress)?;
        // The column that chooses the half of the night stays, and stays last.
        let competes = |&column: &usize| {
            (role.is_none() || ranked[column].0.topic.role == role)
                && !(self.fitter.extras.halves && column + 1 == ranked.len())
        };
        let (mut best, mut kept): (Vec<usize>, Vec<usize>) = (0..ranked.len()).partition(competes);
        best.sort_by(|&a, &b| ranked[b].1.total_cmp(&ranked[a].1));
        kept.extend(best.into_iter().take(count.max(1)));
        kept.sort_unstable();
        Ok(Some(kept))
    }

    fn transitions(&self) -> Transitions {
        let (fitter, stages) = (self.fitter, &self.fitter.stages);
        let usual = self
            .task
            .start
            .map_or_else(|| Transitions::usual(stages), |start| start.transitions.extended(stages));
        // Long epochs hide the brief bouts of short ones, and scattered corrections gather where stages change.
        let is_informative =
            |recording: &LabelledRecording| !self.is_shortened() && recording.is_mostly_labelled();
        let pairs = self
            .training
            .iter()
            .filter(|own| is_informative(own.recording))
            .flat_map(|own| own.labels.windows(2));
        usual
            .updated(pairs.filter_map(|pair| fitter.class(pair[0]).zip(fitter.class(pair[1]))), fitter.length)
    }
}
