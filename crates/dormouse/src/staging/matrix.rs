//! `dormouse evaluate --by` and `--halves`: trained on each group, tested on each.

use dormouse_core::{Agreement, Stage};
use dormouse_staging::{Grouping, Matrix};
use serde_json::{Map, Value, json};

use super::figures::{decimal, table};

#[derive(clap::Args)]
#[group(conflicts_with_all = ["model", "channel_sets", "slices", "stress", "review", "top", "importance", "ablation", "study", "out"])]
pub(super) struct MatrixFlags {
    /// Train on each group of this cohort column in turn, and test on every group
    #[arg(long, value_name = "COLUMN")]
    by: Option<String>,
    /// The numbers at which a new group begins [default: the quartiles]
    #[arg(long, value_name = "N,...", value_delimiter = ',', requires = "by")]
    bins: Vec<f64>,
    /// Train on the early and on the late half of the night in turn, and test on both
    #[arg(long, conflicts_with = "by")]
    halves: bool,
}

impl MatrixFlags {
    pub(super) fn grouping(&self) -> Option<Grouping> {
        let by_column = self.by.clone().map(|name| Grouping::Column { name, edges: self.bins.clone() });
        by_column.or(self.halves.then_some(Grouping::Halves))
    }
}

pub(super) fn report(matrix: &Matrix) -> Value {
    let cell = |agreement: &Agreement| {
        let f1: Map<String, Value> = agreement
            .stages()
            .into_iter()
            .map(|stage| (stage.to_string(), json!(agreement.f1(stage))))
            .collect();
        json!({"epochs": agreement.epochs(), "accuracy": agreement.accuracy(), "kappa": agreement.kappa(), "f1": f1})
    };
    json!({
        "method": matrix.method,
        "cautions": matrix.cautions,
        "groups": matrix.groups.iter().map(|(name, subjects)| json!({"name": name, "subjects": subjects})).collect::<Value>(),
        "matrix": matrix.cells.iter().map(|row| row.iter().map(cell).collect::<Value>()).collect::<Value>(),
    })
}

pub(super) fn text(matrix: &Matrix) -> String {
    let of = |title: &str, figure: &dyn Fn(&Agreement) -> Option<f64>| {
        let header = [title.to_owned()]
            .into_iter()
            .chain(matrix.groups.iter().map(|(name, _)| name.clone()))
            .collect();
        let row = |((name, subjects), cells): (&(String, usize), &Vec<Agreement>)| {
            [format!("{name} ({subjects})")]
                .into_iter()
                .chain(cells.iter().map(figure).map(decimal))
                .collect()
        };
        table([header].into_iter().chain(matrix.groups.iter().zip(&matrix.cells).map(row)))
    };
    let intro = format!(
        "Measured with {}. Rows are trained on (with their subjects), and columns tested on.",
        matrix.method
    );
    let f1 = |stage: Stage| of(&format!("F1 {stage}"), &|agreement| agreement.f1(stage));
    let parts = [intro, of("Accuracy", &Agreement::accuracy), of("Kappa", &Agreement::kappa)];
    parts.into_iter().chain(matrix.stages().into_iter().map(f1)).collect::<Vec<String>>().join("\n\n")
}
