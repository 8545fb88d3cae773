//! Models, each with the labels that it has not seen.

use dormouse_core::{Agreement, Epoch, Prediction, Progress, Stage};
use dormouse_learn::{Calibration, Table, temperature};

use super::folds::{Fold, folds};
use crate::features::View;
use crate::train::{Fitter, Scope, Specimen};
use crate::{Dataset, Error, Measurements, Model, auto_score};

/// With fewer errors than this to go by, confidence is left as it is.
const FEWEST_ERRORS: usize = 20;

/// How predictions compare with people's labels.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Figures {
    /// People's labels are the reference.
    pub agreement: Agreement,
    pub calibration: Calibration,
}

impl Figures {
    /// `labels` has one entry for each epoch of the prediction.
    pub(super) fn of(prediction: &Prediction, labels: &[Option<Stage>]) -> Self {
        let mut figures = Self::default();
        for (epoch, truth) in labelled(labels) {
            let Some(confidence) = prediction.confidence(epoch) else { continue };
            let class = prediction.stages().iter().position(|&stage| stage == truth);
            let of_truth = class.map_or(0.0, |class| prediction.probabilities(epoch)[class]);
            figures.agreement.add(truth, prediction.stage(epoch), 1);
            figures.calibration.add(confidence, prediction.stage(epoch) == truth, of_truth);
        }
        figures
    }

    pub(super) fn merge(&mut self, more: &Self) {
        self.agreement.merge(&more.agreement);
        self.calibration.merge(&more.calibration);
    }
}

pub(super) fn labelled(labels: &[Option<Stage>]) -> impl Iterator<Item = (Epoch, Stage)> {
    labels.iter().enumerate().filter_map(|(epoch, label)| Some((Epoch(epoch), (*label)?)))
}

/// A recording, a model, and those of its labels that the model has not seen.
pub(super) struct Case<'a> {
    pub specimen: &'a Specimen,
    pub labels: Vec<Option<Stage>>,
    pub model: Model,
    fold: usize,
}

impl Case<'_> {
    /// `None` when the model has nothing to go by in these measurements.
    pub(super) fn predict(&self, measurements: &Measurements) -> Option<Prediction> {
        auto_score(measurements, &self.model).ok()
    }
}

pub(crate) struct Trial<'a> {
    dataset: &'a Dataset,
    pub method: String,
    pub(super) cases: Vec<Case<'a>>,
    /// What calibrates the predictions of all folds together.
    pub temperature: f32,
}

impl<'a> Trial<'a> {
    pub(crate) fn of_model(dataset: &'a Dataset, model: &Model) -> Self {
        let cases = cases(dataset, 0, &Fold::of_recordings(dataset, |_| true), model);
        Self { dataset, method: format!("{} as it is", model.title()), cases, temperature: 1.0 }
    }

    /// Each fold's model is calibrated on the other folds' predictions.
    pub(crate) fn in_folds(
        dataset: &'a Dataset,
        fitter: &Fitter<'_>,
        count: usize,
        scope: Scope,
        progress: &Progress,
    ) -> Result<Self, Error> {
        let (method, folds) = folds(dataset, count)?;
        let mut all = Vec::new();
        for (index, fold) in folds.iter().enumerate() {
            progress.say(format!("Training fold {} of {}", index + 1, folds.len()));
            let model = fitter.fit(fold, scope, &progress.part(index, folds.len()))?;
            all.extend(cases(dataset, index, fold, &model));
        }
        let answers: Vec<Vec<(Vec<f32>, usize)>> = all.iter().map(answers).collect();
        let temperature_without = |fold: Option<usize>| {
            let others = all.iter().zip(&answers).filter(|(case, _)| Some(case.fold) != fold);
            fitted_temperature(others.flat_map(|(_, answers)| answers))
        };
        let temperature = temperature_without(None);
        let of_folds: Vec<f32> = (0..folds.len()).map(Some).map(temperature_without).collect();
        all.iter_mut()
            .for_each(|case| case.model = warmed(&case.model, fitter.own_view(), of_folds[case.fold]));
        Ok(Self { dataset, method, cases: all, temperature })
    }

    /// The figures of each subject, in order, from what `adjust` leaves of the measurements.
    pub(super) fn by_subject(
        &self,
        adjust: impl Fn(&Measurements) -> Option<Measurements>,
        progress: &Progress,
    ) -> Result<Vec<(String, Figures)>, Error> {
        let mut subjects = std::collections::BTreeMap::<String, Figures>::new();
        for case in &self.cases {
            progress.check()?;
            if let Some(prediction) =
                adjust(&case.specimen.measurements).and_then(|measurements| case.predict(&measurements))
            {
                subjects
                    .entry(case.specimen.subject.clone())
                    .or_default()
                    .merge(&Figures::of(&prediction, &case.labels));
            }
        }
        Ok(subjects.into_iter().collect())
    }

    pub(crate) fn figures(&self, progress: &Progress) -> Result<Figures, Error> {
        Ok(pooled(&self.by_subject(|all| Some(all.clone()), progress)?))
    }

    /// What could make the figures mislead. `trained` is a model that was trained before this trial.
    pub(crate) fn cautions(&self, trained: Option<&Model>) -> Vec<String> {
        let mut cautions = Vec::from_iter(self.dataset.caution_if_simulated());
        if let Some(model) = trained {
            let seen = self
                .dataset
                .subjects()
                .iter()
                .filter(|subject| model.card().subjects.contains(subject))
                .count();
            if seen > 0 {
                let title = model.title();
                cautions.push(format!("{title} was trained on {seen} of these subjects, going by their names, which flatters it and what is refined from it."));
            }
        }
        let unfit = |case: &&Case<'_>| !crate::score::fits(&case.specimen.measurements, &case.model);
        let mut unfit: Vec<&str> =
            self.cases.iter().filter(unfit).map(|case| case.specimen.name.as_str()).collect();
        unfit.dedup();
        if let Some(case) = self.cases.first().filter(|_| !unfit.is_empty()) {
            let model =
                if case.model.name().is_empty() { "The new model".into() } else { case.model.title() };
            cautions.push(format!(
                "{model} lacks the channels or bands to score {}, which its figures leave out.",
                unfit.join(", ")
            ));
        }
        let count = |keep: fn(&&Option<Stage>) -> bool| {
            self.dataset.specimens.iter().flat_map(|specimen| &specimen.labels).filter(keep).count()
        };
        if count(|label| label.is_some()) * 4 < count(|_| true) {
            cautions.push("Few epochs have labels. If they are corrections, they are the hardest, and every model looks worse than it is.".into());
        }
        cautions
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
            expert.temperature = (expert.temperature * temperature).clamp(0.7, 4.0);
        }
    })
}

fn cases<'a>(dataset: &'a Dataset, index: usize, fold: &Fold, model: &Model) -> Vec<Case<'a>> {
    let case = |(recording, epochs): &(usize, std::ops::Range<usize>)| {
        let specimen = &dataset.specimens[*recording];
        let labels = specimen
            .labels
            .iter()
            .enumerate()
            .map(|(epoch, label)| label.filter(|_| epochs.contains(&epoch)))
            .collect();
        Case { specimen, labels, model: model.clone(), fold: index }
    };
    fold.held_out.iter().map(case).collect()
}

/// Each held-out epoch's log probability of every stage of the model, and its true class.
fn answers(case: &Case<'_>) -> Vec<(Vec<f32>, usize)> {
    let Some(prediction) = case.predict(&case.specimen.measurements) else { return Vec::new() };
    let answer = |(epoch, truth): (Epoch, Stage)| {
        prediction.call(epoch)?;
        let mut logs: Vec<f32> = prediction.probabilities(epoch).iter().map(|p| p.max(1e-9).ln()).collect();
        logs.resize(case.model.stages().len(), 1e-9_f32.ln());
        Some((logs, prediction.stages().iter().position(|&stage| stage == truth)?))
    };
    labelled(&case.labels).filter_map(answer).collect()
}

fn fitted_temperature<'a>(answers: impl Iterator<Item = &'a (Vec<f32>, usize)>) -> f32 {
    let (rows, classes): (Vec<&[f32]>, Vec<usize>) = answers.map(|(logs, class)| (&logs[..], *class)).unzip();
    let errors =
        rows.iter().zip(&classes).filter(|&(row, &class)| dormouse_learn::most_likely(row) != class).count();
    if errors < FEWEST_ERRORS {
        1.0
    } else {
        temperature(&Table::new(rows[0].len(), rows.concat()), &classes)
    }
}
