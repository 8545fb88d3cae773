//! Models, each with the labels that it has not seen.

use std::collections::{BTreeMap, BTreeSet};

use dormouse_core::{Agreement, Epoch, Prediction, Progress, Role, Stage};
use dormouse_learn::{Table, most_likely, normalise, temperature};

use super::figures::{Figures, labelled};
use crate::dataset::{Fold, LabelledRecording, Split, folds};
use crate::features::View;
use crate::parallel::parallel_map;
use crate::train::{Fitter, Scope};
use crate::{Dataset, Error, Measurements, Model, Training, Validation, auto_score};

/// The length of the pieces that experts for naps are validated on.
const NAP_S: f64 = 1800.0;

/// With fewer errors than this to go by, confidence is left as it is.
const MIN_ERRORS: usize = 20;

/// A recording, a model, and those of its labels that the model has not seen.
pub(super) struct HeldOut<'a> {
    pub recording: &'a LabelledRecording,
    pub labels: Vec<Option<Stage>>,
    pub model: Model,
    /// `None` when the model has nothing to go by in the recording.
    pub prediction: Option<Prediction>,
    fold: usize,
}

/// `None` when the model has nothing to go by in these measurements of the specimen.
pub(super) fn predicted(
    recording: &LabelledRecording,
    measurements: &Measurements,
    model: &Model,
    progress: &Progress,
) -> Result<Option<Prediction>, Error> {
    match auto_score(measurements, model, &progress.between(0.0, 0.0)) {
        Err(Error::NoFit { .. } | Error::NeedsSamples { .. }) => Ok(None),
        other => other.map(Some).map_err(|error| error.in_member(&recording.name)),
    }
}

pub(crate) struct CrossValidation<'a> {
    pub(super) dataset: &'a Dataset,
    pub method: String,
    pub(super) split: Option<Split>,
    /// The stages that some fold tested without having trained on them.
    pub(super) unlearned: BTreeSet<Stage>,
    pub(super) held_out: Vec<HeldOut<'a>>,
    /// For each case, before it was calibrated.
    outcomes: Vec<Outcomes>,
    pub(super) training_s: Vec<f64>,
    pub(super) tuned: Vec<String>,
}

impl<'a> CrossValidation<'a> {
    fn new(dataset: &'a Dataset, method: String, held_out: Vec<HeldOut<'a>>) -> Self {
        Self {
            dataset,
            method,
            split: None,
            unlearned: BTreeSet::new(),
            held_out,
            outcomes: Vec::new(),
            training_s: Vec::new(),
            tuned: Vec::new(),
        }
    }

    pub(crate) fn of_model(dataset: &'a Dataset, model: &Model, progress: &Progress) -> Result<Self, Error> {
        let held_out = held_out(dataset, 0, &Fold::of_subjects(dataset, |_| true), model, progress)?;
        Ok(Self::new(dataset, format!("{} as it is", model.title()), held_out))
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
        let results = parallel_map(folds.len(), |index| {
            let progress = progress.part(index, folds.len());
            progress.detail(format!("split {} of {}", index + 1, folds.len()));
            let fitted = fitter.fit(&folds[index], scope, &progress.between(0.0, 0.9))?;
            Ok((
                held_out(dataset, index, &folds[index], &fitted.model, &progress.between(0.9, 1.0))?,
                fitted.seconds,
                fitted.tuned,
            ))
        })?;
        let mut validation = Self { split: Some(training.split), ..Self::new(dataset, method, Vec::new()) };
        for (held_out, seconds, tuned) in results {
            validation.held_out.extend(held_out);
            validation.training_s.push(seconds);
            validation.tuned.extend(tuned);
        }
        if training.refine.is_none() {
            validation.unlearned = folds.iter().flat_map(|fold| fold.unlearned(dataset)).collect();
        }
        validation.outcomes = validation.held_out.iter().map(Outcomes::of).collect();
        if training.split.holds_out_all_once() {
            let of_folds: Vec<f32> =
                (0..folds.len()).map(|fold| validation.temperature_without(Some(fold))).collect();
            validation
                .held_out
                .iter_mut()
                .for_each(|held| held.calibrate(fitter.own_view(), of_folds[held.fold]));
        }
        Ok(validation)
    }

    /// What calibrates the predictions of all folds together.
    pub(crate) fn temperature(&self) -> f32 {
        self.temperature_without(None)
    }

    fn temperature_without(&self, fold: Option<usize>) -> f32 {
        let others = || {
            self.held_out
                .iter()
                .zip(&self.outcomes)
                .filter(|(held, _)| Some(held.fold) != fold)
                .map(|(_, own)| own)
        };
        let classes: Vec<usize> = others().flat_map(|own| &own.classes).copied().collect();
        let logs: Vec<f32> = others().flat_map(|own| &own.logs).copied().collect();
        let logs = Table::new(logs.len() / classes.len().max(1), logs);
        let errors = logs.rows().zip(&classes).filter(|&(row, &class)| most_likely(row) != class).count();
        if errors < MIN_ERRORS { 1.0 } else { temperature(&logs, &classes) }
    }

    /// The figures of each subject, in order.
    pub(super) fn by_subject(&self) -> Vec<(String, Figures)> {
        merged(
            self.held_out
                .iter()
                .filter_map(|held| Some((held, Figures::of(held.prediction.as_ref()?, &held.labels)))),
        )
    }

    /// The same from only these channels, of the subjects in which all of them work.
    pub(super) fn by_subject_from(
        &self,
        roles: &[Role],
        progress: &Progress,
    ) -> Result<Vec<(String, Figures)>, Error> {
        let mut all = Vec::new();
        for held in &self.held_out {
            let measurements = &held.recording.measurements;
            if roles.iter().all(|&role| measurements.lead(role).is_some()) {
                let prediction =
                    predicted(held.recording, &measurements.of_roles(roles), &held.model, progress)?;
                all.extend(prediction.map(|prediction| (held, Figures::of(&prediction, &held.labels))));
            }
        }
        Ok(merged(all.into_iter()))
    }

    /// How the experts for short epochs did on the held-out epochs as they are; `None` unless those are long ones.
    pub(crate) fn of_short_epochs(&self, progress: &Progress) -> Result<Option<Validation>, Error> {
        let (_, length) = self.dataset.kind()?;
        let mut agreement = Agreement::default();
        for held in &self.held_out {
            let model = held.model.with(|parts| parts.experts.retain(|expert| expert.view == View::Alone));
            if model.0.experts.is_empty() || held.model.view_for(length) == View::Alone {
                continue;
            }
            if let Some(prediction) =
                predicted(held.recording, &held.recording.measurements, &model, progress)?
            {
                agreement.merge(&Figures::of(&prediction, &held.labels).agreement);
            }
        }
        let method = format!(
            "{}, with the experts for short epochs tried on epochs of {length}, as there were no shorter ones",
            self.method
        );
        Ok((agreement.epochs() > 0).then_some(Validation { method, agreement }))
    }

    /// How the experts for naps did on the held-out nights, cut into half hours; `None` without such experts.
    pub(crate) fn of_naps(&self, progress: &Progress) -> Result<Option<Validation>, Error> {
        let mut agreement = Agreement::default();
        for held in self
            .held_out
            .iter()
            .filter(|held| held.model.0.experts.iter().any(|expert| expert.view == View::Nap))
        {
            let whole = &held.recording.measurements;
            let epochs: Vec<usize> = (0..whole.grid.count).collect();
            let count = (NAP_S / whole.grid.length.seconds()).ceil() as usize;
            for (nap, labels) in epochs.chunks_exact(count).zip(held.labels.chunks_exact(count)) {
                if let Some(prediction) =
                    predicted(held.recording, &whole.of_epochs(nap), &held.model, progress)?
                {
                    agreement.merge(&Figures::of(&prediction, labels).agreement);
                }
            }
        }
        let method = format!("{}, with each half hour scored alone", self.method);
        Ok((agreement.epochs() > 0).then_some(Validation { method, agreement }))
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

fn merged<'a>(figures: impl Iterator<Item = (&'a HeldOut<'a>, Figures)>) -> Vec<(String, Figures)> {
    let mut subjects = BTreeMap::<String, Figures>::new();
    figures.for_each(|(held, figures)| {
        subjects.entry(held.recording.subject.clone()).or_default().merge(&figures)
    });
    subjects.into_iter().collect()
}

fn held_out<'a>(
    dataset: &'a Dataset,
    index: usize,
    fold: &Fold,
    model: &Model,
    progress: &Progress,
) -> Result<Vec<HeldOut<'a>>, Error> {
    let held = |(done, (&member, is_held_out)): (usize, (&usize, &Vec<bool>))| {
        progress.advance(done as f32 / fold.held_out.len() as f32)?;
        let recording = &dataset.recordings[member];
        let labels = recording
            .labels
            .iter()
            .zip(is_held_out)
            .map(|(&label, &is_held_out)| if is_held_out { label } else { None });
        let prediction = predicted(recording, &recording.measurements, model, progress)?;
        Ok(HeldOut { recording, labels: labels.collect(), model: model.clone(), prediction, fold: index })
    };
    fold.held_out.iter().enumerate().map(held).collect()
}

impl HeldOut<'_> {
    /// A temperature is the last step of scoring, so the recording need not be scored again.
    fn calibrate(&mut self, view: View, temperature: f32) {
        let before = self.model.temperature(view);
        self.model = self.model.with_temperature(view, temperature);
        let exponent = before / self.model.temperature(view);
        let Some(old) = &mut self.prediction else { return };
        let mut probabilities = Vec::new();
        let epochs = || (0..old.epochs()).map(Epoch);
        for epoch in epochs() {
            let start = probabilities.len();
            probabilities.extend(old.probabilities(epoch).iter().map(|p| p.powf(exponent)));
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
struct Outcomes {
    logs: Vec<f32>,
    classes: Vec<usize>,
}

impl Outcomes {
    fn of(held: &HeldOut<'_>) -> Self {
        let mut outcomes = Self::default();
        let Some(prediction) = &held.prediction else { return outcomes };
        for (epoch, truth) in
            labelled(&held.labels, prediction).filter(|&(epoch, _)| prediction.call(epoch).is_some())
        {
            let Some(class) = prediction.stages().iter().position(|&stage| stage == truth) else { continue };
            let probabilities = prediction.probabilities(epoch).iter().chain(std::iter::repeat(&0.0));
            outcomes.logs.extend(probabilities.take(held.model.stages().len()).map(|p| p.max(1e-9).ln()));
            outcomes.classes.push(class);
        }
        outcomes
    }
}
