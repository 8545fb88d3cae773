//! The lab's numbers: one table to read, and tidy ones that hold everything in the figures.

use dormouse_staging::{Evaluation, Finding, Findings, Metric, Spread};

use super::Contest;
use crate::table::row;
use crate::{Cell, Table};

/// The mean, its standard deviation and n.
pub(super) fn spread_cells(spread: Option<Spread>) -> Vec<Cell> {
    spread.map_or_else(Vec::new, |own| row![own.mean, own.sd.unwrap_or(f64::NAN), own.n])
}

impl Contest<'_> {
    pub(super) fn tables(&self) -> Vec<Table> {
        let metrics = || {
            let of_stages = Metric::OF_STAGE
                .into_iter()
                .flat_map(|metric| self.stages.iter().map(move |&stage| (metric(stage), Cell::from(stage))));
            [(Metric::Accuracy, Cell::Empty), (Metric::Kappa, Cell::Empty)].into_iter().chain(of_stages)
        };
        let scores =
            self.tidy("scores", "Means and spreads", &["metric", "stage", "mean", "sd", "n"], |own| {
                let rows = metrics().map(|(metric, stage)| {
                    [row![metric.key(), stage], spread_cells(own.spread(metric))].concat()
                });
                let seconds = [
                    row!["training_s", Cell::Empty],
                    spread_cells(Spread::of(own.training_s.iter().copied())),
                ]
                .concat();
                rows.chain([seconds]).collect()
            });
        let subjects =
            self.tidy("subjects", "Each subject", &["subject", "metric", "stage", "value"], |own| {
                let rows = own.subjects.iter().flat_map(|(subject, figures)| {
                    metrics().map(move |(metric, stage)| {
                        row![subject.as_str(), metric.key(), stage, figures.value(metric).unwrap_or(f64::NAN)]
                    })
                });
                rows.collect()
            });
        let confusion = self.tidy("confusion", "Confusion matrices", &["people", "model", "epochs"], |own| {
            let pairs =
                self.stages.iter().flat_map(|&truth| self.stages.iter().map(move |&call| (truth, call)));
            pairs.map(|(truth, call)| row![truth, call, own.overall.agreement.count(truth, call)]).collect()
        });
        let rocs =
            self.tidy("roc", "ROC curves", &["stage", "false_positive_rate", "true_positive_rate"], |own| {
                self.stages
                    .iter()
                    .flat_map(|&stage| {
                        own.roc(stage).points().map(|(x, y)| row![stage, x, y]).collect::<Vec<_>>()
                    })
                    .collect()
            });
        vec![self.summary(), scores, subjects, confusion, rocs]
    }

    /// Each row begins with the entry's name and split.
    fn tidy(
        &self,
        file: &str,
        title: &str,
        columns: &[&str],
        rows: impl Fn(&Evaluation) -> Vec<Vec<Cell>>,
    ) -> Table {
        let mut table = Table::new(&self.file(file), title, &[&["name", "split"], columns].concat());
        for (finding, own) in &self.entries {
            rows(own).into_iter().for_each(|cells| table.push([key(finding), cells].concat()));
        }
        table
    }

    fn summary(&self) -> Table {
        let metrics: Vec<(Metric, String)> = [Metric::Accuracy, Metric::Kappa]
            .map(|metric| (metric, metric.title().to_owned()))
            .into_iter()
            .chain(Metric::summing_up(&self.stages))
            .collect();
        let columns: Vec<&str> = metrics.iter().map(|(_, title)| title.as_str()).collect();
        let cell = |own: &Evaluation, metric: Metric| {
            own.spread(metric).map_or(Cell::Empty, |spread| spread.to_string().into())
        };
        let title = format!("{}: mean ± SD of the subjects", self.question);
        self.tidy("summary", &title, &columns, |own| {
            vec![metrics.iter().map(|(metric, _)| cell(own, *metric)).collect()]
        })
        .for_reading()
    }
}

/// The split is written out, since a spreadsheet would take `3:2` for a time of day.
fn key(finding: &Finding) -> Vec<Cell> {
    row![finding.name.as_str(), finding.split.to_string().replace(':', " to ")]
}

pub(super) fn methods(found: &Findings) -> Table {
    let mut table =
        Table::new("training", "How each was trained", &["name", "split", "method", "settings_chosen"])
            .for_reading();
    for (finding, own) in found.evaluations() {
        let count = |choice: &String| own.tuned.iter().filter(|other| *other == choice).count();
        let commonest = own.tuned.iter().max_by_key(|choice| count(choice));
        let chosen =
            commonest.map(|choice| format!("{choice} (in {} of {})", count(choice), own.tuned.len()));
        table.push([key(finding), row![own.training.as_str(), chosen.unwrap_or_default()]].concat());
    }
    table
}
