//! Which entry is the most accurate, and which others are too close to call.

use dormouse_staging::{Evaluation, Metric, Spread};
use statrs::distribution::{ContinuousCDF, StudentsT};

use super::Contest;
use crate::Table;
use crate::table::row;

impl Contest<'_> {
    /// The entries of the last split by their accuracy, the best first. `None` unless there are several.
    pub(super) fn verdict(&self) -> Option<Table> {
        let accuracy = |own: &Evaluation| own.spread(Metric::Accuracy).map_or(0.0, |spread| spread.mean);
        let mut entries = self.shown();
        entries.sort_by(|(_, a), (_, b)| accuracy(b).total_cmp(&accuracy(a)));
        let [(_, best), _, ..] = entries[..] else { return None };
        let columns = ["name", "accuracy", "behind the best (95% interval)", "verdict", "worst subject"];
        let mut table =
            Table::new(&self.file("ranking"), format!("{}: by accuracy", self.question), &columns)
                .for_reading();
        for (rank, (name, own)) in entries.into_iter().enumerate() {
            let (behind, verdict) = match (rank, interval(shortfalls(own, best))) {
                (0, _) => (String::new(), "the best"),
                (_, None) => (String::new(), "one subject cannot tell"),
                (_, Some([low, mean, high])) => (
                    format!("{mean:.3} ({low:.3} to {high:.3})"),
                    if low > 0.0 { "worse" } else { "too close to call" },
                ),
            };
            let worst = accuracies(own).min_by(|(_, a), (_, b)| a.total_cmp(b));
            let worst =
                worst.map(|(subject, accuracy)| format!("{subject} ({accuracy:.3})")).unwrap_or_default();
            table.push(row![name, format!("{:.3}", accuracy(own)), behind, verdict, worst]);
        }
        Some(table)
    }
}

fn accuracies(own: &Evaluation) -> impl Iterator<Item = (&str, f64)> {
    own.subjects
        .iter()
        .filter_map(|(subject, figures)| Some((subject.as_str(), figures.value(Metric::Accuracy)?)))
}

/// How far `own` is behind `best` in each subject that both were tested on.
fn shortfalls<'a>(own: &'a Evaluation, best: &'a Evaluation) -> impl Iterator<Item = f64> + 'a {
    accuracies(own)
        .filter_map(|(subject, own)| Some(accuracies(best).find(|(other, _)| *other == subject)?.1 - own))
}

/// The mean, between the ends of its 95% interval by Student's t.
fn interval(values: impl IntoIterator<Item = f64>) -> Option<[f64; 3]> {
    let Spread { mean, sd, n, .. } = Spread::of(values)?;
    let reach = sd? / (n as f64).sqrt() * StudentsT::new(0.0, 1.0, (n - 1) as f64).ok()?.inverse_cdf(0.975);
    Some([mean - reach, mean, mean + reach])
}

#[cfg(test)]
mod tests {
    use super::interval;

    #[test]
    fn the_interval_is_students() {
        // The standard error is 0.6455, and t with three degrees of freedom 3.1824.
        let [low, mean, high] = interval([1.0, 2.0, 3.0, 4.0]).unwrap();
        assert!((low - 0.4457).abs() < 1e-4 && mean == 2.5 && (high - 4.5543).abs() < 1e-4, "{low}, {high}");
        assert_eq!(interval([1.0]), None);
    }
}
