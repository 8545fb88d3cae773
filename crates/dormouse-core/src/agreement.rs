//! How far two sets of stages agree.

use std::collections::{BTreeMap, BTreeSet};

use crate::Stage;

/// A confusion matrix of a reference against another scorer. Each figure is `None` where it is undefined.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Agreement {
    counts: BTreeMap<(Stage, Stage), usize>,
}

/// Collects `(reference, other)` pairs.
impl FromIterator<(Stage, Stage)> for Agreement {
    fn from_iter<Pairs: IntoIterator<Item = (Stage, Stage)>>(pairs: Pairs) -> Self {
        let mut agreement = Self::default();
        pairs.into_iter().for_each(|(reference, other)| agreement.add(reference, other, 1));
        agreement
    }
}

impl Agreement {
    /// Counts `epochs` with these two stages, unless either side is unscored or staged as an artifact.
    pub fn add(&mut self, reference: Stage, other: Stage, epochs: usize) {
        if reference.is_state() && other.is_state() && epochs > 0 {
            *self.counts.entry((reference, other)).or_default() += epochs;
        }
    }

    pub fn merge(&mut self, more: &Self) {
        more.counts.iter().for_each(|(&(reference, other), &epochs)| self.add(reference, other, epochs));
    }

    /// As scorers who use `stages` would count it, which joins N2 and N3 if those have only N2/N3.
    #[must_use]
    pub fn among(&self, stages: &[Stage]) -> Self {
        let mut joined = Self::default();
        self.counts
            .iter()
            .for_each(|(&(a, b), &epochs)| joined.add(a.among(stages), b.among(stages), epochs));
        joined
    }

    /// The stages that either side used, in order.
    pub fn stages(&self) -> Vec<Stage> {
        let stages: BTreeSet<Stage> = self.counts.keys().flat_map(|&(a, b)| [a, b]).collect();
        stages.into_iter().collect()
    }

    pub fn count(&self, reference: Stage, other: Stage) -> usize {
        self.counts.get(&(reference, other)).copied().unwrap_or(0)
    }

    /// The number of epochs compared.
    pub fn epochs(&self) -> usize {
        self.total(|_, _| true)
    }

    pub fn accuracy(&self) -> Option<f64> {
        share(self.total(|reference, other| reference == other), self.epochs())
    }

    /// Cohen's κ.
    pub fn kappa(&self) -> Option<f64> {
        let accuracy = self.accuracy()?;
        let pairs = |stage| self.in_reference(stage) as f64 * self.in_other(stage) as f64;
        let chance = self.stages().into_iter().map(pairs).sum::<f64>() / (self.epochs() as f64).powi(2);
        (chance < 1.0).then(|| (accuracy - chance) / (1.0 - chance))
    }

    pub fn precision(&self, stage: Stage) -> Option<f64> {
        share(self.count(stage, stage), self.in_other(stage))
    }

    pub fn recall(&self, stage: Stage) -> Option<f64> {
        share(self.count(stage, stage), self.in_reference(stage))
    }

    /// The share of the other stages' epochs that were not given this one.
    pub fn specificity(&self, stage: Stage) -> Option<f64> {
        share(
            self.total(|reference, other| reference != stage && other != stage),
            self.epochs() - self.in_reference(stage),
        )
    }

    pub fn f1(&self, stage: Stage) -> Option<f64> {
        share(2 * self.count(stage, stage), self.in_reference(stage) + self.in_other(stage))
    }

    fn in_reference(&self, stage: Stage) -> usize {
        self.total(|reference, _| reference == stage)
    }

    fn in_other(&self, stage: Stage) -> usize {
        self.total(|_, other| other == stage)
    }

    fn total(&self, include: impl Fn(Stage, Stage) -> bool) -> usize {
        self.counts.iter().filter(|&(&(a, b), _)| include(a, b)).map(|(_, epochs)| epochs).sum()
    }
}

fn share(part: usize, whole: usize) -> Option<f64> {
    (whole > 0).then(|| part as f64 / whole as f64)
}

#[cfg(test)]
mod tests {
    use super::Agreement;
    use crate::Stage::{Nrem, Rem, Unscored, Wake};

    #[test]
    fn figures_match_a_worked_example() {
        let mut agreement = Agreement::default();
        for (reference, other, epochs) in
            [(Wake, Wake, 20), (Wake, Nrem, 5), (Nrem, Wake, 10), (Nrem, Nrem, 15), (Unscored, Wake, 9)]
        {
            agreement.add(reference, other, epochs);
        }
        assert_eq!((agreement.epochs(), agreement.accuracy()), (50, Some(0.7)));
        assert!((agreement.kappa().unwrap() - 0.4).abs() < 1e-12);
        assert_eq!((agreement.recall(Wake), agreement.precision(Nrem)), (Some(0.8), Some(0.75)));
        assert_eq!((agreement.specificity(Wake), agreement.specificity(Nrem)), (Some(0.6), Some(0.8)));
        assert_eq!((agreement.f1(Wake), agreement.f1(Rem)), (Some(40.0 / 55.0), None));
    }

    #[test]
    fn n2_and_n3_both_agree_with_a_scorer_who_joins_them() {
        use crate::Stage::{N2, N2N3, N3};
        let joined = Agreement::from_iter([(N2, N2N3), (N3, N2N3), (N3, Wake), (Wake, Wake)]);
        assert_eq!(joined.among(&joined.stages()).recall(N2N3), Some(2.0 / 3.0));
        assert_eq!(Agreement::from_iter([(N2, N3)]).among(&[N2, N3]).accuracy(), Some(0.0));
    }

    #[test]
    fn kappa_is_undefined_when_both_sides_use_one_stage() {
        assert_eq!(Agreement::from_iter([(Wake, Wake); 4]).kappa(), None);
    }
}
