//! Accuracy and its companions, for scripts and for people.

use std::collections::BTreeMap;

use dormouse_core::{Agreement, Stage};
use dormouse_staging::{Figures, Metric};
use serde::Serialize;

#[derive(Serialize)]
pub(super) struct Summary {
    epochs: usize,
    accuracy: Option<f64>,
    kappa: Option<f64>,
    /// `precision`, `recall`, `specificity`, `f1` and `auc`, each by stage.
    #[serde(flatten)]
    by_stage: BTreeMap<&'static str, BTreeMap<String, Option<f64>>>,
    /// Expected calibration error.
    ece: Option<f64>,
    log_loss: Option<f64>,
    stages: Vec<String>,
    /// A row for each of people's stages, and a column for each of the model's.
    confusion: Vec<Vec<usize>>,
}

impl Summary {
    pub(super) fn of(figures: &Figures) -> Self {
        let agreement = &figures.agreement;
        let stages = agreement.stages();
        let counts = |&truth: &Stage| stages.iter().map(|&call| agreement.count(truth, call)).collect();
        Self {
            epochs: agreement.epochs(),
            accuracy: agreement.accuracy(),
            kappa: agreement.kappa(),
            by_stage: Metric::OF_STAGE
                .into_iter()
                .map(|metric| {
                    (
                        metric(Stage::Wake).key(),
                        stages
                            .iter()
                            .map(|&stage| (stage.to_string(), figures.value(metric(stage))))
                            .collect(),
                    )
                })
                .collect(),
            ece: figures.calibration.expected_error(),
            log_loss: figures.calibration.log_loss(),
            stages: stages.iter().map(Stage::to_string).collect(),
            confusion: stages.iter().map(counts).collect(),
        }
    }
}

pub(super) fn decimal(value: impl Into<Option<f64>>) -> String {
    value.into().map_or("-".to_owned(), |value| format!("{value:.4}"))
}

/// Rows of cells in columns: the first to the left and the others to the right.
pub(super) fn table(rows: impl IntoIterator<Item = Vec<String>>) -> String {
    let rows: Vec<Vec<String>> = rows.into_iter().collect();
    let width =
        |column: usize| rows.iter().filter_map(|row| row.get(column)).map(|cell| cell.chars().count()).max();
    let cell = |(column, cell): (usize, &String)| {
        let width = width(column).unwrap_or(0);
        if column == 0 { format!("{cell:width$}") } else { format!("  {cell:>width$}") }
    };
    rows.iter().map(|row| row.iter().enumerate().map(cell).collect()).collect::<Vec<String>>().join("\n")
}

/// A row of figures for each name.
pub(super) fn figures_table<'a>(
    heading: &str,
    rows: impl IntoIterator<Item = (String, &'a Figures)>,
) -> String {
    let rows: Vec<(String, &Figures)> = rows.into_iter().collect();
    let mut all = Agreement::default();
    rows.iter().for_each(|(_, figures)| all.merge(&figures.agreement));
    let stages = all.stages();
    let mut header = [heading, "Epochs", "Accuracy", "Kappa", "ECE"].map(String::from).to_vec();
    header.extend(stages.iter().map(|stage| format!("F1 {stage}")));
    let row = |(name, Figures { agreement, calibration, .. }): (String, &Figures)| {
        let values = [agreement.accuracy(), agreement.kappa(), calibration.expected_error()];
        let values = values.into_iter().chain(stages.iter().map(|&stage| agreement.f1(stage)));
        [name, agreement.epochs().to_string()].into_iter().chain(values.map(decimal)).collect()
    };
    table([header].into_iter().chain(rows.into_iter().map(row)))
}

pub(super) fn confusion_table(model: &str, figures: &Figures) -> String {
    let Summary { stages, confusion, .. } = Summary::of(figures);
    let header = [format!("People \\ {model}")].into_iter().chain(stages.clone()).collect();
    let row = |(stage, counts): (String, Vec<usize>)| {
        [stage].into_iter().chain(counts.iter().map(usize::to_string)).collect()
    };
    table([header].into_iter().chain(stages.into_iter().zip(confusion).map(row)))
}
