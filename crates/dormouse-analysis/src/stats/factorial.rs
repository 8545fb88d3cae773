//! ANOVA with any factors between and within subjects, and all their interactions.
//!
//! Each effect is a set of contrasts of the cell means, so cells weigh equally whatever their size (type III).

use super::comparison::{f_tail, nonzero};

#[derive(Clone, Copy, Debug)]
pub(crate) struct Factor<'a> {
    pub name: &'a str,
    pub levels: usize,
}

/// Cells are numbered with the last factor running fastest.
#[derive(Clone, Debug)]
pub(crate) struct Subject {
    /// Among the cells of the factors between subjects.
    pub cell: usize,
    /// One for each cell of the factors within subjects.
    pub values: Vec<f64>,
}

/// One factor's main effect, or an interaction.
#[derive(Clone, Debug)]
pub(crate) struct Effect {
    pub name: String,
    pub f: f64,
    /// Before any correction by `epsilon`.
    pub df: [f64; 2],
    /// Greenhouse and Geisser's, from the covariance pooled within the groups; NaN between subjects.
    pub epsilon: f64,
    pub p: f64,
    /// `p` corrected for false discoveries; NaN until it is.
    pub q: f64,
}

/// Empty if a cell has no subject, or none has two. An effect without any error to test it by is left out.
pub(crate) fn effects(between: &[Factor], within: &[Factor], subjects: &[Subject]) -> Vec<Effect> {
    let mut sizes = vec![0.0; between.iter().map(|factor| factor.levels).product()];
    subjects.iter().for_each(|subject| sizes[subject.cell] += 1.0);
    if sizes.contains(&0.0) || subjects.len() <= sizes.len() {
        return Vec::new();
    }
    let total_squares: f64 = subjects.iter().map(|subject| dot(&subject.values, &subject.values)).sum();
    let mut effects = Vec::new();
    for within_term in terms(within) {
        let scores: Vec<Scores> = contrasts(within, &within_term)
            .iter()
            .map(|contrast| Scores::of(contrast, subjects, &sizes))
            .collect();
        let error = scores.iter().map(|own| dot(&own.residuals, &own.residuals)).sum();
        let Some(error) = nonzero(error, total_squares) else { continue };
        let products: f64 =
            scores.iter().flat_map(|a| scores.iter().map(|b| dot(&a.residuals, &b.residuals).powi(2))).sum();
        let within_df = scores.len() as f64;
        let epsilon = error * error / (within_df * products);
        for between_term in terms(between) {
            let names: Vec<&str> = names(between, &between_term).chain(names(within, &within_term)).collect();
            if names.is_empty() {
                continue;
            }
            let hypothesis = weighted_basis(contrasts(between, &between_term), &sizes);
            let squares: f64 = scores
                .iter()
                .flat_map(|own| hypothesis.iter().map(|row| dot(row, &own.weighted_means).powi(2)))
                .sum();
            let df = [hypothesis.len() as f64 * within_df, (subjects.len() - sizes.len()) as f64 * within_df];
            let f = squares / df[0] / (error / df[1]);
            effects.push(Effect {
                name: names.join(" × "),
                f,
                df,
                epsilon: if within_term.contains(&true) { epsilon } else { f64::NAN },
                p: f_tail(f, df.map(|df| df * epsilon)),
                q: f64::NAN,
            });
        }
    }
    effects
}

/// The subjects' scores on one contrast of their own values.
struct Scores {
    /// Each cell's mean, times the root of its size.
    weighted_means: Vec<f64>,
    residuals: Vec<f64>,
}

impl Scores {
    fn of(contrast: &[f64], subjects: &[Subject], sizes: &[f64]) -> Self {
        let mut means = vec![0.0; sizes.len()];
        for subject in subjects {
            means[subject.cell] += dot(contrast, &subject.values) / sizes[subject.cell];
        }
        Self {
            residuals: subjects
                .iter()
                .map(|subject| dot(contrast, &subject.values) - means[subject.cell])
                .collect(),
            weighted_means: means.iter().zip(sizes).map(|(mean, size)| mean * size.sqrt()).collect(),
        }
    }
}

/// Every subset of the factors, as whether each is in it.
fn terms(factors: &[Factor]) -> impl Iterator<Item = Vec<bool>> {
    (0..1_usize << factors.len()).map(|bits| (0..factors.len()).map(|at| bits >> at & 1 == 1).collect())
}

fn names<'a>(factors: &[Factor<'a>], term: &[bool]) -> impl Iterator<Item = &'a str> {
    factors.iter().zip(term).filter(|(_, is_in)| **is_in).map(|(factor, _)| factor.name)
}

/// Orthonormal rows over the cells, which contrast the factors in `term` and average over the others.
fn contrasts(factors: &[Factor], term: &[bool]) -> Vec<Vec<f64>> {
    let mut rows = vec![vec![1.0]];
    for (&Factor { levels, .. }, &is_in) in factors.iter().zip(term) {
        // Helmert's: each level against those before it.
        let helmert = |level: usize| {
            let mut row = vec![0.0; levels];
            row[..level].fill(1.0);
            row[level] = -(level as f64);
            unit(row)
        };
        let own: Vec<Vec<f64>> =
            if is_in { (1..levels).map(helmert).collect() } else { vec![unit(vec![1.0; levels])] };
        let kronecker =
            |a: &[f64], b: &[f64]| a.iter().flat_map(|a| b.iter().map(move |b| a * b)).collect::<Vec<f64>>();
        rows = rows.iter().flat_map(|row| own.iter().map(|other| kronecker(row, other))).collect();
    }
    rows
}

/// The same hypothesis, orthonormal again after each cell is divided by the root of its size.
fn weighted_basis(contrasts: Vec<Vec<f64>>, sizes: &[f64]) -> Vec<Vec<f64>> {
    let mut basis: Vec<Vec<f64>> = Vec::new();
    for contrast in contrasts {
        let mut row: Vec<f64> =
            contrast.iter().zip(sizes).map(|(weight, size)| weight / size.sqrt()).collect();
        for earlier in &basis {
            let overlap = dot(&row, earlier);
            row.iter_mut().zip(earlier).for_each(|(own, other)| *own -= overlap * other);
        }
        basis.push(unit(row));
    }
    basis
}

fn unit(row: Vec<f64>) -> Vec<f64> {
    let length = dot(&row, &row).sqrt();
    row.into_iter().map(|value| value / length).collect()
}

fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}
