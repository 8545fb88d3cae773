//! Comparisons as tables, and as bars under a plot.

use std::collections::{BTreeMap, BTreeSet};

use crate::figure::{Colour, Significance};
use crate::stats::{ALPHA, Comparison};
use crate::table::row;
use crate::{Cell, Table};

/// The name and colour of each condition that is compared.
pub(super) type Conditions = [(String, Colour)];

/// A row for each overall test in one table, and a row for each pair in another.
pub(super) struct TestTables {
    overall: Table,
    pairs: Table,
}

impl TestTables {
    pub(super) fn new(name: &str, title: &str, keys: &[&str]) -> Self {
        let overall = ["test", "f", "df1", "df2", "epsilon", "p", "q", "effect"];
        let pairs = [
            "first",
            "second",
            "n_first",
            "n_second",
            "difference",
            "unit",
            "hedges_g",
            "p",
            "q",
            "significant",
            "ci_low",
            "ci_high",
        ];
        Self {
            overall: Table::new(
                &format!("{name}_tests"),
                format!("{title}: overall tests"),
                &[keys, &overall].concat(),
            ),
            pairs: Table::new(&format!("{name}_pairs"), format!("{title}: pairs"), &[keys, &pairs].concat()),
        }
    }

    pub(super) fn push(
        &mut self,
        keys: &[Cell],
        comparison: &Comparison,
        conditions: &Conditions,
        unit: &str,
    ) {
        for effect in &comparison.effects {
            let [df1, df2] = effect.df;
            let cells = row![
                comparison.test.name(),
                effect.f,
                df1,
                df2,
                effect.epsilon,
                effect.p,
                effect.q,
                effect.name.as_str()
            ];
            self.overall.push([keys, &cells].concat());
        }
        for pair in &comparison.pairs {
            let ([first, second], [n_first, n_second]) =
                (pair.conditions.map(|at| conditions[at].0.as_str()), pair.counts);
            let significant = if comparison.separates(pair) { "yes" } else { "no" };
            let cells = row![
                first,
                second,
                n_first,
                n_second,
                pair.difference,
                unit,
                pair.effect,
                pair.p,
                pair.q,
                significant,
                pair.difference - pair.margin,
                pair.difference + pair.margin
            ];
            self.pairs.push([keys, &cells].concat());
        }
    }

    pub(super) fn finish(self, for_reading: bool) -> [Table; 2] {
        // With one factor, the pairs say all that a reader needs.
        let has_factors = self.overall.rows().iter().any(|row| row.last() != Some(&Cell::from("")));
        let overall = if for_reading && has_factors { self.overall.for_reading() } else { self.overall };
        [overall, if for_reading { self.pairs.for_reading() } else { self.pairs }]
    }
}

/// A row for every pair that differs anywhere, with a bar over each stretch of x in which it does.
pub(super) fn bars<'a>(
    comparisons: impl IntoIterator<Item = ([f64; 2], Option<&'a Comparison>)>,
    conditions: &Conditions,
) -> Vec<Significance> {
    let mut rows: BTreeMap<[usize; 2], Vec<[f64; 2]>> = BTreeMap::new();
    for ([from, to], comparison) in comparisons {
        let Some(comparison) = comparison else { continue };
        for pair in &comparison.pairs {
            let spans = rows.entry(pair.conditions).or_default();
            match spans.last_mut() {
                _ if !comparison.separates(pair) => {}
                Some(last) if from - last[1] < 1e-6 => last[1] = to,
                _ => spans.push([from, to]),
            }
        }
    }
    let row = |(pair, spans): ([usize; 2], _)| {
        let [first, second] = pair.map(|at| &conditions[at]);
        let is_word =
            |name: &str| name.starts_with(char::is_alphabetic) && name.chars().all(char::is_alphanumeric);
        let between = if is_word(&first.0) && is_word(&second.0) { "–" } else { " vs " };
        Significance::new(format!("{}{between}{}", first.0, second.0), [first.1, second.1], spans)
    };
    rows.into_iter().filter(|(_, spans)| !spans.is_empty()).map(row).collect()
}

/// A sentence for a caption on the bars that mark `what`, such as "the stages". It starts with a space.
pub(super) fn explanation<'a>(
    comparisons: impl IntoIterator<Item = &'a Comparison>,
    what: &str,
    of: &str,
) -> String {
    let comparisons = Vec::from_iter(comparisons);
    let names: BTreeSet<String> = comparisons.iter().map(|comparison| comparison.name()).collect();
    let how = format!(
        "{}{of}, with Benjamini–Hochberg correction across {what} (q < {ALPHA})",
        Vec::from_iter(names).join(", or ")
    );
    if comparisons.is_empty() {
        String::new()
    } else if comparisons.iter().any(|own| own.pairs.iter().any(|pair| own.separates(pair))) {
        format!(" Bars below mark the {what} in which a pair differs: {how}.")
    } else {
        format!(" No pair differs: {how}.")
    }
}
