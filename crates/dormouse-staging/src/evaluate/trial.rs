//! Models, each with the labels that it has not seen.

use std::collections::{BTreeMap, BTreeSet};

use dormouse_core::{Epoch, Prediction, Progress, Role, Stage};
use dormouse_learn::{Table, most_likely, normalise, temperature};

use super::figures::{Figures, labelled};
use super::folds::{Fold, Split, folds};
use crate::features::View;
use crate::parallel::side_by_side;
use crate::train::{Fitter, Scope, Specimen};
use crate::{Dataset, Error, Measurements, Model, Training, auto_score};

/// With fewer errors than this to go by, confidence is left as it is.
const FEWEST_ERRORS: usize = 20;

/// A recording, a model, and those of its labels that the model has not seen.
pub(super) struct Case<'a> {
    pub specimen: &'a Specimen,
    pub labels: Vec<Option<Stage>>,
    pub model: Model,
    /// `None` when the model has nothing to go by in the recording.
    pub prediction: Option<Prediction>,
    fold: usize,
}

/// `None` when the model has nothing to go by in these measurements of the specimen.
pub(super) fn predicted(
    specimen: &Specimen,
    measurements: &Measurements,
    model: &Model,
    progress: &Progress,
) -> Result<Option<Prediction>, Error> {
    match auto_score(measurements, model, &progress.between(0.0, 0.0)) {
        Err(Error::NoFit { .. } | Error::NeedsSamples { .. }) => Ok(None),
        other => other.map(Some).map_err(|error| error.in_member(&specimen.name)),
    }
}

pub(crate) struct Trial<'a> {
    pub(super) dataset: &'a Dataset,
    pub method: String,
    pub(super) split: Option<Split>,
    /// The stages that some fold tested without having trained on them.
    pub(super) untaught: BTreeSet<Stage>,
    pub(super) cases: Vec<Case<'a>>,
    /// For each case, before it was calibrated.
    answers: Vec<Answers>,
    pub(super) training_s: Vec<f64>,
    pub(super) tuned: Vec<String>,
}

impl<'a> Trial<'a> {
    fn new(dataset: &'a Dataset, method: String, cases: Vec<Case<'a>>) -> Self {
        Self {
            dataset,
            method,
            split: None,
            untaught: BTreeSet::new(),
            cases,
            answers: Vec::new(),
            training_s: Vec::new(),
            tuned: Vec::new(),
        }
    }

    pub(crate) fn of_model(dataset: &'a Dataset, model: &Model, progress: &Progress) -> Result<Self, Error> {
        let cases = cases(dataset, 0, &Fold::of_subjects(dataset, |_| true), model, progress)?;
        Ok(Self::new(dataset, format!("{} as it is", model.title()), cases))
    }

    /// Where every label is held out once, each fold's model is calibrated on the other folds' predictions.
    pub(crate) fn in_folds(
        dataset: &'a Dataset,
        fitter: &Fitter<'_>,
        training: &Training,
        scope: Scope,
        progress: &Progress,
    ) -> Result<Self, Error> {
        let (method, folds) = folds(dataset, training.split, training.seed)?;
        let outcomes = side_by_side(folds.len(), |index| {
            let progress = progress.part(index, folds.len());
            progress.detail(format!("split {} of {}", index + 1, folds.len()));
            let fitted = fitter.fit(&folds[index], scope, &progress.between(0.0, 0.9))?;
            Ok((
                cases(dataset, index, &folds[index], &fitted.model, &progress.between(0.9, 1.0))?,
                fitted.seconds,
                fitted.tuned,
            ))
        })?;
        let mut trial = Self { split: Some(training.split), ..Self::new(dataset, method, Vec::new()) };
        for (cases, seconds, tuned) in outcomes {
            trial.cases.extend(cases);
            trial.training_s.push(seconds);
            trial.tuned.extend(tuned);
        }
        if training.refine.is_none() {
            trial.untaught = folds.iter().flat_map(|fold| fold.untaught(dataset)).collect();
        }
        trial.answers = trial.cases.iter().map(Answers::of).collect();
        if training.split.holds_out_all_once() {
            let of_folds: Vec<f32> =
                (0..folds.len()).map(|fold| trial.temperature_without(Some(fold))).collect();
            trial.cases.iter_mut().for_each(|case| case.warm(fitter.own_view(), of_folds[case.fold]));
        }
        Ok(trial)
    }

    /// What calibrates the predictions of all folds together.
    pub(crate) fn temperature(&self) -> f32 {
        self.temperature_without(None)
    }

    fn temperature_without(&self, fold: Option<usize>) -> f32 {
        let others = || {
            self.cases
                .iter()
                .zip(&self.answers)
                .filter(|(case, _)| Some(case.fold) != fold)
                .map(|(_, own)| own)
        };
        let classes: Vec<usize> = others().flat_map(|own| &own.classes).copied().collect();
        let logs: Vec<f32> = others().flat_map(|own| &own.logs).copied().collect();
        let logs = Table::new(logs.len() / classes.len().max(1), logs);
        let errors = logs.rows().zip(&classes).filter(|&(row, &class)| most_likely(row) != class).count();
        if errors < FEWEST_ERRORS { 1.0 } else { temperature(&logs, &classes) }
    }

    /// The figures of each subject, in order.
    pub(super) fn by_subject(&self) -> Vec<(String, Figures)> {
        merged(
            self.cases
                .iter()
                .filter_map(|case| Some((case, Figures::of(case.prediction.as_ref()?, &case.labels)))),
        )
    }

    /// The same from only these channels, of the subjects in which all of them work.
    pub(super) fn by_subject_from(
        &self,
        roles: &[Role],
        progress: &Progress,
    ) -> Result<Vec<(String, Figures)>, Error> {
        let mut all = Vec::new();
        for case in &self.cases {
            let measurements = &case.specimen.measurements;
            if roles.iter().all(|&role| measurements.lead(role).is_some()) {
                let prediction =
                    predicted(case.specimen, &measurements.of_roles(roles), &case.model, progress)?;
                all.extend(prediction.map(|prediction| (case, Figures::of(&prediction, &case.labels))));
            }
        }
        Ok(merged(all.into_iter()))
    }

    pub(crate) fn figures(&self) -> Figures {
        pooled(&self.by_subject())
    }
}

pub(super) fn pooled(subjects: &[(String, Figures)]) -> Figures {
    let mut pooled = Figures::default();
    subjects.iter().for_each(|(_, figures)| pooled.merge(figures));
    pooled
}

/// With the confidence of the experts of one view softened by `temperature`.
pub(crate) fn warmed(model: &Model, view: View, temperature: f32) -> Model {
    model.with(|parts| {
        for expert in parts.experts.iter_mut().filter(|expert| expert.view == view) {
            expert.temperature = warmer(expert.temperature, temperature);
        }
    })
}

fn warmer(own: f32, temperature: f32) -> f32 {
    (own * temperature).clamp(0.7, 4.0)
}

fn merged<'a>(figures: impl Iterator<Item = (&'a Case<'a>, Figures)>) -> Vec<(String, Figures)> {
    let mut subjects = BTreeMap::<String, Figures>::new();
    figures.for_each(|(case, figures)| {
        subjects.entry(case.specimen.subject.clone()).or_default().merge(&figures)
    });
    subjects.into_iter().collect()
}

fn cases<'a>(
    dataset: &'a Dataset,
    index: usize,
    fold: &Fold,
    model: &Model,
    progress: &Progress,
) -> Result<Vec<Case<'a>>, Error> {
    let case = |(done, (&recording, is_held_out)): (usize, (&usize, &Vec<bool>))| {
        progress.advance(done as f32 / fold.held_out.len() as f32)?;
        let specimen = &dataset.specimens[recording];
        let labels = specimen
            .labels
            .iter()
            .zip(is_held_out)
            .map(|(label, &is_held_out)| label.filter(|_| is_held_out));
        let prediction = predicted(specimen, &specimen.measurements, model, progress)?;
        Ok(Case { specimen, labels: labels.collect(), model: model.clone(), prediction, fold: index })
    };
    fold.held_out.iter().enumerate().map(case).collect()
}

impl Case<'_> {
    /// A temperature is the last step of scoring, so the recording need not be scored again.
    fn warm(&mut self, view: View, temperature: f32) {
        let own = self
            .model
            .0
            .experts
            .iter()
            .find(|expert| expert.view == view)
            .map_or(1.0, |expert| expert.temperature);
        self.model = warmed(&self.model, view, temperature);
        let Some(old) = &mut self.prediction else { return };
        let (mut probabilities, epochs) = (Vec::new(), || (0..old.epochs()).map(Epoch));
        for epoch in epochs() {
            let start = probabilities.len();
            probabilities
                .extend(old.probabilities(epoch).iter().map(|p| p.powf(own / warmer(own, temperature))));
            normalise(&mut probabilities[start..]);
        }
        let calls = epochs().map(|epoch| old.call(epoch).map(|call| call as u8)).collect();
        let mut new = Prediction::new(old.model.clone(), old.stages().to_vec(), calls, probabilities);
        new.warnings = std::mem::take(&mut old.warnings);
        *old = new;
    }
}

/// Each held-out epoch's log probability of every stage of the model, end to end, and its true class.
#[derive(Default)]
struct Answers {
    logs: Vec<f32>,
    classes: Vec<usize>,
}

impl Answers {
    fn of(case: &Case<'_>) -> Self {
        let mut answers = Self::default();
        let Some(prediction) = &case.prediction else { return answers };
        for (epoch, truth) in
            labelled(&case.labels, prediction).filter(|&(epoch, _)| prediction.call(epoch).is_some())
        {
            let Some(class) = prediction.stages().iter().position(|&stage| stage == truth) else { continue };
            let probabilities = prediction.probabilities(epoch).iter().chain(std::iter::repeat(&0.0));
            answers.logs.extend(probabilities.take(case.model.stages().len()).map(|p| p.max(1e-9).ln()));
            answers.classes.push(class);
        }
        answers
    }
}
