//! How predictions compare with people's labels, and how much that varies.

use std::collections::BTreeMap;

use dormouse_core::{Agreement, Epoch, Prediction, Stage};
use dormouse_learn::{Calibration, Roc};

#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Figures {
    /// People's labels are the reference.
    pub agreement: Agreement,
    pub calibration: Calibration,
    /// Of each stage against the rest: the mean over the recordings that have both.
    pub rocs: BTreeMap<Stage, Roc>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Metric {
    Accuracy,
    Kappa,
    Precision(Stage),
    Recall(Stage),
    Specificity(Stage),
    F1(Stage),
    Auc(Stage),
}

impl Metric {
    /// Those that are measured for each stage.
    pub const OF_STAGE: [fn(Stage) -> Self; 5] =
        [Self::Precision, Self::Recall, Self::Specificity, Self::F1, Self::Auc];

    /// The F1 and then the AUC of each stage, with their headings in a summary.
    pub fn summing_up(stages: &[Stage]) -> impl Iterator<Item = (Self, String)> {
        [Self::F1, Self::Auc].into_iter().flat_map(move |metric| {
            stages.iter().map(move |&stage| (metric(stage), format!("{} {stage}", metric(stage).title())))
        })
    }

    /// Its name in tables and JSON, without the stage.
    pub fn key(self) -> &'static str {
        self.names().0
    }

    /// Its name for people, without the stage.
    pub fn title(self) -> &'static str {
        self.names().1
    }

    fn names(self) -> (&'static str, &'static str) {
        match self {
            Self::Accuracy => ("accuracy", "Accuracy"),
            Self::Kappa => ("kappa", "Cohen's κ"),
            Self::Precision(_) => ("precision", "Precision"),
            Self::Recall(_) => ("recall", "Recall"),
            Self::Specificity(_) => ("specificity", "Specificity"),
            Self::F1(_) => ("f1", "F1"),
            Self::Auc(_) => ("auc", "AUC"),
        }
    }
}

impl Figures {
    /// `labels` has one entry for each epoch of the prediction.
    pub(super) fn of(prediction: &Prediction, labels: &[Option<Stage>]) -> Self {
        let mut figures = Self::default();
        let mut scored = vec![Vec::new(); prediction.stages().len()];
        for (epoch, truth) in labelled(labels, prediction) {
            let Some(confidence) = prediction.confidence(epoch) else { continue };
            let mut of_truth = 0.0;
            for ((scored, &stage), &probability) in
                scored.iter_mut().zip(prediction.stages()).zip(prediction.probabilities(epoch))
            {
                scored.push((probability, stage == truth));
                of_truth = if stage == truth { probability } else { of_truth };
            }
            figures.agreement.add(truth, prediction.stage(epoch), 1);
            figures.calibration.add(confidence, prediction.stage(epoch) == truth, of_truth);
        }
        figures.rocs = prediction.stages().iter().copied().zip(scored.into_iter().map(Roc::of)).collect();
        figures
    }

    pub(super) fn merge(&mut self, more: &Self) {
        self.agreement.merge(&more.agreement);
        self.calibration.merge(&more.calibration);
        more.rocs.iter().for_each(|(&stage, roc)| self.rocs.entry(stage).or_default().merge(roc));
    }

    /// `None` where it is undefined, as is the precision of a stage that the model never gave.
    pub fn value(&self, metric: Metric) -> Option<f64> {
        match metric {
            Metric::Accuracy => self.agreement.accuracy(),
            Metric::Kappa => self.agreement.kappa(),
            Metric::Precision(stage) => self.agreement.precision(stage),
            Metric::Recall(stage) => self.agreement.recall(stage),
            Metric::Specificity(stage) => self.agreement.specificity(stage),
            Metric::F1(stage) => self.agreement.f1(stage),
            Metric::Auc(stage) => self.rocs.get(&stage)?.area(),
        }
    }
}

/// Each label, as it counts among the prediction's stages.
pub(super) fn labelled(
    labels: &[Option<Stage>],
    prediction: &Prediction,
) -> impl Iterator<Item = (Epoch, Stage)> {
    labels
        .iter()
        .enumerate()
        .filter_map(|(epoch, label)| Some((Epoch(epoch), label.as_ref()?.among(prediction.stages()))))
}

/// The mean of some values, and how they scatter.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Spread {
    pub mean: f64,
    /// The sample's standard deviation; `None` for a single value.
    pub sd: Option<f64>,
    pub n: usize,
}

impl Spread {
    pub fn of(values: impl IntoIterator<Item = f64>) -> Option<Self> {
        let values: Vec<f64> = values.into_iter().collect();
        let (n, mean) = (values.len(), values.iter().sum::<f64>() / values.len() as f64);
        let squares: f64 = values.iter().map(|value| (value - mean).powi(2)).sum();
        (n > 0).then(|| Self { mean, sd: (n > 1).then(|| (squares / (n - 1) as f64).sqrt()), n })
    }
}

/// As `0.953 ± 0.021`, with three decimals unless the format says otherwise.
impl std::fmt::Display for Spread {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let decimals = f.precision().unwrap_or(3);
        write!(f, "{:.decimals$}", self.mean)?;
        self.sd.iter().try_for_each(|sd| write!(f, " ± {sd:.decimals$}"))
    }
}
