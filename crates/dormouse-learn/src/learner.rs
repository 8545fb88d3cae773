//! The one interface through which every learner trains, predicts and is stored.

use crate::boost::{BoostSettings, Booster};
use crate::compound::{Cascade, Projection, Switch};
use crate::forest::{Forest, ForestSettings};
use crate::logistic::Logistic;
use crate::neighbours::Neighbours;
use crate::svm::{Svm, SvmSettings};
use crate::{Examples, Table};

/// Is told the fraction of the work that is done, and answers whether to go on.
pub type Watcher<'a> = &'a (dyn Fn(f32) -> bool + Sync);

#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum FitError {
    #[error("cancelled")]
    Stopped,
    #[error("there are no examples to learn from")]
    NoExamples,
    #[error("the examples do not have the columns and classes of the classifier")]
    Mismatch,
    #[error("only plain boosted trees can be refined; train this kind from scratch")]
    NotRefinable,
    #[error("it needs at least {0} examples of each of two classes")]
    TooFew(usize),
    #[error("the solver failed: {0}")]
    Solver(String),
}

/// A way to learn, with its settings.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Learner {
    Boost(BoostSettings),
    /// This and the next three are linfa's, and take no account of weights.
    Forest(ForestSettings),
    /// With this L2 penalty.
    Logistic {
        ridge: f32,
    },
    Svm(SvmSettings),
    /// So many of the nearest examples vote.
    Neighbours {
        count: usize,
    },
    /// The classes in `second` against the rest, and then the classes within each of the two.
    Cascade {
        inner: Box<Self>,
        second: Vec<usize>,
    },
    /// The first `columns` are replaced by their principal `components`.
    Projection {
        inner: Box<Self>,
        columns: usize,
        components: usize,
    },
    /// One classifier for the rows whose last column is above zero, and one for the rest.
    Switch {
        inner: Box<Self>,
    },
}

impl Learner {
    /// The same examples and seed give the same classifier, on any number of threads.
    pub fn fit(&self, examples: &Examples, seed: u64, watch: Watcher<'_>) -> Result<Classifier, FitError> {
        if examples.is_empty() {
            return Err(FitError::NoExamples);
        }
        match self {
            Self::Boost(settings) => {
                Ok(Classifier::Boost(Booster::of_shares(examples).grown(examples, settings, seed, watch)?.0))
            }
            Self::Forest(settings) => Forest::fit(examples, settings, seed, watch).map(Classifier::Forest),
            Self::Logistic { ridge } => {
                Logistic::fit(examples, *ridge, seed, watch).map(Classifier::Logistic)
            }
            Self::Svm(settings) => Svm::fit(examples, settings, seed, watch).map(Classifier::Svm),
            Self::Neighbours { count } => {
                Neighbours::fit(examples, *count, seed, watch).map(Classifier::Neighbours)
            }
            Self::Cascade { inner, second } => Cascade::fit(inner, second, examples, seed, watch),
            Self::Projection { inner, columns, components } => {
                Projection::fit(inner, (*columns, *components), examples, seed, watch)
            }
            Self::Switch { inner } => Switch::fit(inner, examples, seed, watch),
        }
    }

    /// Goes on from `start`, without the examples that it was fitted to. Classes may be added after its own.
    pub fn refine(
        &self,
        start: &Classifier,
        examples: &Examples,
        seed: u64,
        watch: Watcher<'_>,
    ) -> Result<Classifier, FitError> {
        match (self, start) {
            (Self::Boost(settings), Classifier::Boost(booster)) => {
                Ok(Classifier::Boost(booster.clone().grown(examples, settings, seed, watch)?.0))
            }
            _ => Err(FitError::NotRefinable),
        }
    }
}

/// What a learner has learned. One that was deserialised is safe to use if it [`Self::is_sound`].
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Classifier {
    Boost(Booster),
    Forest(Forest),
    Logistic(Logistic),
    Svm(Svm),
    Neighbours(Neighbours),
    Cascade(Box<Cascade>),
    Projection(Box<Projection>),
    Switch(Box<Switch>),
}

/// Calls the same method of whichever kind of classifier it is.
macro_rules! of_any_kind {
    ($classifier:expr, $kind:ident => $call:expr) => {
        match $classifier {
            Classifier::Boost($kind) => $call,
            Classifier::Forest($kind) => $call,
            Classifier::Logistic($kind) => $call,
            Classifier::Svm($kind) => $call,
            Classifier::Neighbours($kind) => $call,
            Classifier::Cascade($kind) => $call,
            Classifier::Projection($kind) => $call,
            Classifier::Switch($kind) => $call,
        }
    };
}

impl Classifier {
    /// The number of columns that it reads.
    pub fn width(&self) -> usize {
        of_any_kind!(self, kind => kind.width())
    }

    pub fn class_count(&self) -> usize {
        of_any_kind!(self, kind => kind.class_count())
    }

    /// Whether its parts fit together, which those read from a damaged file may not.
    pub fn is_sound(&self) -> bool {
        of_any_kind!(self, kind => kind.is_sound())
    }

    /// For each row, the logarithm of each class's probability, up to a constant. See [`crate::softmax`].
    ///
    /// # Panics
    /// If the table has fewer than [`Self::width`] columns.
    pub fn logits(&self, table: &Table) -> Table {
        of_any_kind!(self, kind => kind.logits(table))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::most_likely;

    /// The class is the quadrant of the first two columns, counted the other way round where the last is one.
    fn quadrants(rows: std::ops::Range<usize>) -> Examples {
        let mut examples = Examples::new(3, 4);
        for index in rows {
            let (x, y, side) = ((index as f32 * 1.7).sin(), (index as f32 * 0.37).cos(), index % 2);
            let quadrant = 2 * usize::from(x > 0.0) + usize::from(y > 0.0);
            examples.push(&[3.0 * x, y, side as f32], if side == 1 { 3 - quadrant } else { quadrant }, 1.0);
        }
        examples
    }

    #[test]
    fn every_learner_predicts_unseen_rows_and_survives_storage() {
        let boost = || Box::new(Learner::Boost(BoostSettings::default()));
        let forest = || Box::new(Learner::Forest(ForestSettings::default()));
        let switched = |inner| Box::new(Learner::Switch { inner });
        for learner in [
            switched(boost()),
            switched(forest()),
            switched(Box::new(Learner::Logistic { ridge: 0.1 })),
            switched(Box::new(Learner::Svm(SvmSettings::default()))),
            switched(Box::new(Learner::Neighbours { count: 5 })),
            switched(Box::new(Learner::Cascade { inner: forest(), second: vec![1, 2] })),
            switched(Box::new(Learner::Cascade { inner: boost(), second: vec![3] })),
            Box::new(Learner::Projection { inner: switched(boost()), columns: 2, components: 2 }),
        ] {
            let fitted = learner.fit(&quadrants(0..600), 1, &|_| true).unwrap();
            let stored: Classifier = serde_json::from_str(&serde_json::to_string(&fitted).unwrap()).unwrap();
            assert!(stored == fitted && stored.is_sound(), "{learner:?}");
            assert!(learner.fit(&quadrants(0..600), 1, &|_| true).unwrap() == fitted, "{learner:?} varies");
            assert_eq!((stored.width(), stored.class_count()), (3, 4));
            let unseen = quadrants(600..800);
            let right = stored
                .logits(&unseen.table)
                .rows()
                .zip(&unseen.classes)
                .filter(|&(row, &class)| most_likely(row) == class)
                .count();
            assert!(right >= 184, "{learner:?}: {right}");
            assert_eq!(learner.fit(&quadrants(0..600), 1, &|_| false), Err(FitError::Stopped));
        }
    }

    #[test]
    fn missing_values_constant_columns_and_absent_classes_trouble_no_learner() {
        let mut examples = Examples::new(3, 4);
        for index in 0..200 {
            let value = if index % 9 == 0 { f32::NAN } else { (index % 2) as f32 };
            examples.push(&[value, 7.0, f32::NAN], 1 + 2 * (index % 2), 1.0);
        }
        for learner in [
            Learner::Forest(ForestSettings::default()),
            Learner::Logistic { ridge: 1.0 },
            Learner::Svm(SvmSettings::default()),
            Learner::Neighbours { count: 500 },
        ] {
            let unseen = Table::new(3, vec![1.0, 7.0, f32::NAN, f32::INFINITY, f32::NAN, 1e30]);
            let logits = learner.fit(&examples, 1, &|_| true).unwrap().logits(&unseen);
            assert!(logits.values().iter().all(|logit| logit.is_finite()), "{learner:?}");
            assert_eq!(most_likely(logits.row(0)), 3, "{learner:?}");
        }
        let one_class = examples.select((0..200).step_by(2));
        let refusal = Learner::Svm(SvmSettings::default()).fit(&one_class, 1, &|_| true);
        assert!(matches!(refusal, Err(FitError::TooFew(_))));
    }

    #[test]
    fn a_forest_that_loops_is_unsound() {
        let forest = r#"{"forest":{"classes":2,"means":[0.0],"trees":[[[0,0.5,0],1]]}}"#;
        assert!(!serde_json::from_str::<Classifier>(forest).unwrap().is_sound());
    }
}
