//! Tests of whether several conditions share a mean, and of which pairs do not.

use std::f64::consts::SQRT_2;

use statrs::function::beta::checked_beta_reg;

use super::{ALPHA, Moments, range};

/// A variance this small beside the whole is rounding error: the values are copies of one another.
const NEGLIGIBLE: f64 = 1e-12;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Test {
    OneWay,
    Welch,
    Repeated,
    Paired,
}

#[derive(Clone, Debug)]
pub(crate) struct Comparison {
    pub test: Test,
    /// For the two t tests, the square of t.
    pub f: f64,
    /// Before any correction by `epsilon`.
    pub df: [f64; 2],
    /// Greenhouse and Geisser's; NaN unless measures are repeated.
    pub epsilon: f64,
    pub p: f64,
    /// `p` corrected for false discoveries; NaN until it is.
    pub q: f64,
    pub pairs: Vec<Pair>,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Pair {
    pub conditions: [usize; 2],
    pub counts: [usize; 2],
    /// The first's mean less the second's.
    pub difference: f64,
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
        let pairs = pairs(conditions, &tested, |[a, b], difference| {
            let variance = error / conditions[a].count() as f64 + error / conditions[b].count() as f64;
            range::upper_tail(SQRT_2 * difference.abs() / variance.sqrt(), tested.len(), df[1])
        });
        Some(Self { test: Test::OneWay, f, df, epsilon: f64::NAN, p: f_tail(f, df), q: f64::NAN, pairs })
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
        let p = f_tail(f, df);
        let pairs = pairs(groups, &tested, |_, _| p);
        Some(Self { test: Test::Welch, f, df, epsilon: f64::NAN, p, q: f64::NAN, pairs })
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
        let pairs = pairs(&conditions, tested, |[a, b], difference| {
            let differences: Moments = whole.iter().map(|values| values[a] - values[b]).collect();
            nonzero(differences.squares(), between).map_or(f64::NAN, |_| {
                range::upper_tail(SQRT_2 * difference.abs() / differences.sem(), count, subjects_df)
            })
        });
        let test = if count == 2 { Test::Paired } else { Test::Repeated };
        Some(Self { test, f, df, epsilon, p: f_tail(f, df.map(|df| df * epsilon)), q: f64::NAN, pairs })
    }

    /// Whether both the overall test and this pair's survive correction.
    pub(crate) fn separates(&self, pair: &Pair) -> bool {
        self.q < ALPHA && pair.q < ALPHA
    }
}

/// The indices of the conditions with two values or more, if there are two such.
fn testable(conditions: &[Moments]) -> Option<Vec<usize>> {
    let tested: Vec<usize> = (0..conditions.len()).filter(|&index| conditions[index].count() > 1).collect();
    (tested.len() > 1).then_some(tested)
}

fn nonzero(squares: f64, whole: f64) -> Option<f64> {
    (squares > NEGLIGIBLE * whole).then_some(squares)
}

fn pairs(conditions: &[Moments], tested: &[usize], p: impl Fn([usize; 2], f64) -> f64) -> Vec<Pair> {
    let indices =
        tested.iter().enumerate().flat_map(|(at, &a)| tested[at + 1..].iter().map(move |&b| [a, b]));
    let pair = |indices: [usize; 2]| {
        let [a, b] = indices.map(|index| conditions[index]);
        let (difference, df) = (a.mean() - b.mean(), (a.count() + b.count() - 2) as f64);
        let effect = difference / ((a.squares() + b.squares()) / df).sqrt() * (1.0 - 3.0 / (4.0 * df - 1.0));
        let counts = [a.count(), b.count()];
        Pair { conditions: indices, counts, difference, effect, p: p(indices, difference), q: f64::NAN }
    };
    indices.map(pair).collect()
}

fn f_tail(f: f64, [over, under]: [f64; 2]) -> f64 {
    checked_beta_reg(under / 2.0, over / 2.0, under / (under + over * f)).unwrap_or(f64::NAN)
}
