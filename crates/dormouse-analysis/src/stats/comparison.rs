//! Tests of whether several conditions share a mean, and of which pairs do not.

use std::collections::BTreeSet;
use std::f64::consts::SQRT_2;

use statrs::function::beta::checked_beta_reg;

use super::factorial::{self, Effect, Factor, Subject};
use super::{ALPHA, Moments, range};

/// A variance this small beside the whole is rounding error: the values are copies of one another.
const NEGLIGIBLE: f64 = 1e-12;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Test {
    OneWay,
    Welch,
    Repeated,
    Paired,
    Factorial,
    Mixed,
    RepeatedFactorial,
}

#[derive(Clone, Debug)]
pub(crate) struct Comparison {
    pub test: Test,
    /// With one factor there is one, without a name; for a t test, its F is the square of t.
    pub effects: Vec<Effect>,
    pub pairs: Vec<Pair>,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Pair {
    pub test: Test,
    pub conditions: [usize; 2],
    pub counts: [usize; 2],
    /// The first's mean less the second's.
    pub difference: f64,
    /// How far the 95% interval of `difference` reaches either way. Tukey's intervals hold for all pairs at once.
    pub margin: f64,
    /// Hedges' g.
    pub effect: f64,
    pub p: f64,
    pub q: f64,
}

impl Test {
    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::OneWay => "one-way ANOVA with Tukey's pairs",
            Self::Welch => "Welch's t test",
            Self::Repeated => "repeated-measures ANOVA (Greenhouse–Geisser) with Tukey's pairs",
            Self::Paired => "paired t test",
            Self::Factorial => "two-way ANOVA",
            Self::Mixed => "mixed ANOVA (Greenhouse–Geisser)",
            Self::RepeatedFactorial => "factorial repeated-measures ANOVA (Greenhouse–Geisser)",
        }
    }
}

impl Comparison {
    /// One-way ANOVA with Tukey–Kramer pairs, among the conditions that have two values or more.
    pub(crate) fn one_way(conditions: &[Moments]) -> Option<Self> {
        let tested = testable(conditions)?;
        let whole = tested.iter().fold(Moments::default(), |whole, &index| whole.merged(conditions[index]));
        let within: f64 = tested.iter().map(|&index| conditions[index].squares()).sum();
        let df = [(tested.len() - 1) as f64, (whole.count() - tested.len()) as f64];
        let error = nonzero(within, whole.squares())? / df[1];
        let f = (whole.squares() - within).max(0.0) / df[0] / error;
        let standard_error = |[a, b]: [usize; 2]| {
            (error / conditions[a].count() as f64 + error / conditions[b].count() as f64).sqrt()
        };
        let pairs = pairs(Test::OneWay, conditions, &tested, df[1], standard_error);
        Some(Self::of_one_factor(Test::OneWay, f, df, f64::NAN, pairs))
    }

    /// Welch's t test for two independent groups, and [`Self::one_way`] for more.
    pub(crate) fn independent(groups: &[Moments]) -> Option<Self> {
        let tested = testable(groups)?;
        let &[a, b] = tested.as_slice() else { return Self::one_way(groups) };
        let [a, b] = [groups[a], groups[b]];
        nonzero(a.squares() + b.squares(), a.merged(b).squares())?;
        let variance = a.sem().powi(2) + b.sem().powi(2);
        let share = |group: Moments| group.sem().powi(4) / (group.count() - 1) as f64;
        let f = (a.mean() - b.mean()).powi(2) / variance;
        let df = [1.0, variance.powi(2) / (share(a) + share(b))];
        let pairs = pairs(Test::Welch, groups, &tested, df[1], |_| variance.sqrt());
        Some(Self::of_one_factor(Test::Welch, f, df, f64::NAN, pairs))
    }

    /// Repeated-measures ANOVA on `subjects[subject][condition]`, among the `tested` conditions and the
    /// subjects that have them all. Sphericity is not assumed: the degrees of freedom are corrected, and
    /// each of Tukey's pairs uses the error of its own differences.
    pub(crate) fn repeated(subjects: &[Vec<f64>], tested: &[usize]) -> Option<Self> {
        let whole: Vec<&Vec<f64>> =
            subjects.iter().filter(|values| tested.iter().all(|&index| values[index].is_finite())).collect();
        if whole.len() < 2 || tested.len() < 2 {
            return None;
        }
        let conditions: Vec<Moments> =
            (0..whole[0].len()).map(|index| whole.iter().map(|values| values[index]).collect()).collect();
        let means: Moments = tested.iter().map(|&index| conditions[index].mean()).collect();
        let residuals: Vec<Vec<f64>> = whole
            .iter()
            .map(|values| {
                let own = tested.iter().map(|&index| values[index] - conditions[index].mean());
                let level = own.clone().collect::<Moments>().mean();
                own.map(|deviation| deviation - level).collect()
            })
            .collect();
        let product = |a: usize, b: usize| residuals.iter().map(|row| row[a] * row[b]).sum::<f64>();
        let (count, subjects_df) = (tested.len(), (whole.len() - 1) as f64);
        let between = means.squares() * whole.len() as f64;
        let error = nonzero((0..count).map(|index| product(index, index)).sum(), between)?;
        let products: f64 = (0..count * count).map(|cell| product(cell / count, cell % count).powi(2)).sum();
        let df = [(count - 1) as f64, (count - 1) as f64 * subjects_df];
        let (f, epsilon) = (between / df[0] / (error / df[1]), error * error / (df[0] * products));
        let test = if count == 2 { Test::Paired } else { Test::Repeated };
        let pairs = pairs(test, &conditions, tested, subjects_df, |[a, b]| {
            let differences: Moments = whole.iter().map(|values| values[a] - values[b]).collect();
            nonzero(differences.squares(), between).map_or(f64::NAN, |_| differences.sem())
        });
        Some(Self::of_one_factor(test, f, df, epsilon, pairs))
    }

    /// Among the subjects that have every value. The caller adds the pairs that matter.
    pub(crate) fn factorial(
        between: &[Factor],
        within: &[Factor],
        mut subjects: Vec<Subject>,
    ) -> Option<Self> {
        subjects.retain(|subject| subject.values.iter().all(|value| value.is_finite()));
        let test = match (between, within) {
            (_, []) => Test::Factorial,
            ([], _) => Test::RepeatedFactorial,
            _ => Test::Mixed,
        };
        let effects = factorial::effects(between, within, &subjects);
        (!effects.is_empty()).then_some(Self { test, effects, pairs: Vec::new() })
    }

    fn of_one_factor(test: Test, f: f64, df: [f64; 2], epsilon: f64, pairs: Vec<Pair>) -> Self {
        let p = f_tail(f, if epsilon.is_nan() { df } else { df.map(|df| df * epsilon) });
        Self { test, effects: vec![Effect { name: String::new(), f, df, epsilon, p, q: f64::NAN }], pairs }
    }

    /// With the tests of its pairs, where those are others.
    pub(crate) fn name(&self) -> String {
        let others: BTreeSet<Test> =
            self.pairs.iter().map(|pair| pair.test).filter(|test| *test != self.test).collect();
        match Vec::from_iter(others.into_iter().map(Test::name)).join(" and ") {
            names if names.is_empty() => self.test.name().to_owned(),
            names => format!("{} with simple effects by {names}", self.test.name()),
        }
    }

    /// Whether both an overall test and this pair's survive correction.
    pub(crate) fn separates(&self, pair: &Pair) -> bool {
        self.effects.iter().any(|effect| effect.q < ALPHA) && pair.q < ALPHA
    }
}

/// The indices of the conditions with two values or more, if there are two such.
fn testable(conditions: &[Moments]) -> Option<Vec<usize>> {
    let tested: Vec<usize> = (0..conditions.len()).filter(|&index| conditions[index].count() > 1).collect();
    (tested.len() > 1).then_some(tested)
}

pub(super) fn nonzero(squares: f64, whole: f64) -> Option<f64> {
    (squares > NEGLIGIBLE * whole).then_some(squares)
}

/// By the studentized range, which for two conditions is the t test.
fn pairs(
    test: Test,
    conditions: &[Moments],
    tested: &[usize],
    error_df: f64,
    standard_error: impl Fn([usize; 2]) -> f64,
) -> Vec<Pair> {
    let critical = range::critical(tested.len(), error_df) / SQRT_2;
    let indices =
        tested.iter().enumerate().flat_map(|(at, &a)| tested[at + 1..].iter().map(move |&b| [a, b]));
    let pair = |indices: [usize; 2]| {
        let [a, b] = indices.map(|index| conditions[index]);
        let difference = a.mean() - b.mean();
        // A baseline is 100% for everyone, and pooling its spread of zero would inflate the effect.
        let varying =
            [a, b].into_iter().filter(|own| nonzero(own.squares(), a.squares() + b.squares()).is_some());
        let df: f64 = varying.map(|own| (own.count() - 1) as f64).sum();
        // With one degree of freedom the correction is zero, which would pass for no effect.
        let correction = if df > 1.0 { 1.0 - 3.0 / (4.0 * df - 1.0) } else { f64::NAN };
        let effect = difference / ((a.squares() + b.squares()) / df).sqrt() * correction;
        let counts = [a.count(), b.count()];
        let error = standard_error(indices);
        let p = match (difference / error).abs() {
            t if t.is_nan() => f64::NAN,
            t if tested.len() == 2 => f_tail(t * t, [1.0, error_df]),
            t => range::upper_tail(SQRT_2 * t, tested.len(), error_df),
        };
        Pair {
            test,
            conditions: indices,
            counts,
            difference,
            margin: critical * error,
            effect,
            p,
            q: f64::NAN,
        }
    };
    indices.map(pair).collect()
}

pub(super) fn f_tail(f: f64, [over, under]: [f64; 2]) -> f64 {
    checked_beta_reg(under / 2.0, over / 2.0, under / (under + over * f)).unwrap_or(f64::NAN)
}
